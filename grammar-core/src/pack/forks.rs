//! What the runtime needs to choose between the ways of a fork.

use super::writer::Writer;
use crate::model::{Grammar, Production, RuleKind, Symbol};
use crate::support::graph::Components;
use crate::support::ids::Id;
use grammar_format::sections::Section;

/// The choices of a repetition: one more item comes before no more.
const GO_ON: usize = 0;
const STOP: usize = 1;

pub(super) fn write(writer: &mut Writer, grammar: &Grammar) {
    // Components come after those that they point to, which is the order in which one stretch must be reduced.
    writer.words(Section::RuleRanks, Components::new(&grammar.unit_graph()).of);
    if grammar.has_weights() {
        grammar.productions.ids().for_each(|id| writer.long(Section::Weights, grammar.weight(id) as u32 as usize));
    }
    if grammar.options.first_reading_wins {
        for production in grammar.productions.iter() {
            writer.long(Section::ChoiceOffsets, writer.length(Section::Choices));
            write_choices(writer, grammar, production);
        }
        writer.long(Section::ChoiceOffsets, writer.length(Section::Choices));
    }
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

/// The choices that a top-down parser makes in `production`, each with the position of the symbol that it comes before.
fn write_choices(writer: &mut Writer, grammar: &Grammar, production: &Production) {
    let is_list =
        |symbol: Symbol| symbol.rule().is_some_and(|it| matches!(grammar.rules[it].kind, RuleKind::List { .. }));
    let own = Symbol::Rule(production.rule);
    // A list's own two productions are no choice: it chooses after each item whether to go on.
    let outermost = (!is_list(own)).then_some((0, production.alternative));
    let inlined = production.inlined.iter().map(|inlined| (inlined.start, inlined.alternative));
    let alternatives = outermost.into_iter().chain(inlined).map(|(start, id)| (start, &grammar.alternatives[id]));
    for position in 0..=production.symbols.len() {
        if let Some(&before) = production.symbols[..position].last().filter(|&&before| is_list(before)) {
            let extends = position == 1 && before == own;
            writer.words(Section::Choices, [position, if extends { GO_ON } else { STOP }]);
        }
        for (_, chosen) in alternatives.clone().filter(|(start, it)| start + it.chosen_after == position) {
            writer.words(Section::Choices, [position, chosen.rank]);
        }
    }
}
