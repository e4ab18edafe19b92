//! What the runtime needs to choose between the ways of a fork.

use super::writer::Writer;
use crate::model::{Alternative, Grammar, RuleKind, Symbol};
use crate::support::graph::Components;
use crate::support::ids::{Id, ProductionId, RuleId};
use grammar_format::sections::{Section, choice};

pub(super) fn write(writer: &mut Writer, grammar: &Grammar) {
    // Components come after those that they point to, which is the order in which one stretch must be reduced.
    writer.words(Section::RuleRanks, Components::new(&grammar.unit_graph()).of);
    if grammar.has_weights() {
        grammar.productions.ids().for_each(|id| writer.long(Section::Weights, grammar.weight(id) as u32 as usize));
    }
    if grammar.options.first_reading_wins {
        for production in grammar.productions.ids() {
            writer.long(Section::ChoiceOffsets, writer.length(Section::Choices));
            write_choices(writer, grammar, production);
        }
        writer.long(Section::ChoiceOffsets, writer.length(Section::Choices));
    }
    if ranks_operators(grammar) {
        for (id, production) in grammar.productions.entries() {
            let alternative = &grammar.alternatives[production.alternative];
            let own = if grammar.extends_operand(id) { alternative.rank + 1 } else { 0 };
            let admitted = if grammar.ends_in_operand(id) { alternative.admitted_operators() } else { u16::MAX.into() };
            writer.words(Section::Operators, [own, admitted]);
        }
    }
}

/// Whether a fork must know the order of operators. Taking the longest operand would otherwise override it.
pub(super) fn ranks_operators(grammar: &Grammar) -> bool {
    grammar.options.first_reading_wins && grammar.has_operators()
}

/// Whether `#![ambiguity(first)]` may have to look into what was parsed before a fork opened. Only left recursion makes
/// it do so, and of two repetitions that start alike it knows that the longer comes first.
pub(super) fn needs_log(grammar: &Grammar) -> bool {
    let nullable = grammar.nullable();
    let is_solid = |symbol: &Symbol| symbol.rule().is_none_or(|rule| !nullable[rule]);
    let mut corners =
        grammar.rule_graph(|symbols| &symbols[..symbols.iter().position(is_solid).map_or(symbols.len(), |at| at + 1)]);
    for (id, _) in grammar.rules.entries().filter(|(_, rule)| matches!(rule.kind, RuleKind::List { .. })) {
        corners[id.index()].retain(|&corner| corner != id.index());
    }
    grammar.options.first_reading_wins && Components::new(&corners).cyclic.contains(&true)
}

/// The choices that a top-down parser makes in a production, each with the position of the symbol that it comes before.
///
/// It parses a repetition as a loop, and also a rule with `#[operators]`: first an operand, and then the operators.
fn write_choices(writer: &mut Writer, grammar: &Grammar, id: ProductionId) {
    let production = &grammar.productions[id];
    let is_list = |rule: RuleId| matches!(grammar.rules[rule].kind, RuleKind::List { .. });
    let is_loop = |symbol: Symbol| symbol.rule().is_some_and(|it| is_list(it) || grammar.rules[it].has_operators);
    let is_lazy = |rule: RuleId| {
        grammar.rules[rule].productions.iter().any(|&id| grammar.alternatives[grammar.productions[id].alternative].lazy)
    };
    let is_operator = grammar.extends_operand(id);
    // A list's own two productions are no choice: it chooses after each item whether to go on.
    let outermost = (!is_list(production.rule)).then_some((usize::from(is_operator), production.alternative));
    let inlined = production.inlined.iter().map(|inlined| (inlined.start, inlined.alternative));
    let alternatives = outermost.into_iter().chain(inlined).map(|(start, id)| (start, &grammar.alternatives[id]));
    for position in 0..=production.symbols.len() {
        if let Some(&before) = production.symbols[..position].last().filter(|&&before| is_loop(before)) {
            let is_own = position == 1 && before == Symbol::Rule(production.rule);
            let extends = is_own && (is_operator || is_list(production.rule));
            let stop = if before.rule().is_some_and(is_lazy) { choice::STOP_EARLY } else { choice::STOP };
            writer.words(Section::Choices, [position, if extends { choice::GO_ON } else { stop }.into()]);
        }
        for (_, chosen) in alternatives.clone().filter(|(start, it)| start + it.chosen_after == position) {
            writer.words(Section::Choices, [position, place_in_order(grammar, chosen)]);
        }
    }
}

/// A number that orders the alternatives of one choice. As in ANTLR, binary operators come before postfix ones.
fn place_in_order(grammar: &Grammar, alternative: &Alternative) -> usize {
    if alternative.lazy {
        usize::from(alternative.rank == 0)
    } else if alternative.operands.first && !alternative.operands.last {
        grammar.alternatives.len() + alternative.rank
    } else {
        alternative.rank
    }
}
