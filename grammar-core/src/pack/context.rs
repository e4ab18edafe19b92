//! What the runtime needs for tokens that depend on the parser: effects, and `implied … before`.

use super::writer::Writer;
use crate::lr::Table;
use crate::model::{Grammar, Implied};
use crate::support::collections::CollectVec;
use crate::support::graph;
use crate::support::ids::{Id, IdVec, RuleId, StateId};
use grammar_format::sections::Section;

pub(super) fn write(writer: &mut Writer, grammar: &Grammar) {
    for (id, token) in grammar.tokens.entries() {
        if let Some(Implied::Before(listed)) = &token.implied {
            writer.words(Section::Implied, [id.index(), listed.len()]);
            writer.words(Section::Implied, listed.iter().map(|token| token.index()));
        }
    }
    if !grammar.has_state() {
        return;
    }
    for production in grammar.productions.iter() {
        writer.long(Section::EffectOffsets, writer.length(Section::Effects));
        if !production.effects.is_empty() {
            let slots = production.effects.iter().flat_map(|call| &call.arguments);
            writer.word(Section::Effects, slots.map(|slots| slots.end).max().unwrap_or(0));
        }
        for call in &production.effects {
            writer.words(Section::Effects, [call.effect.index(), call.arguments.len()]);
            writer.words(Section::Effects, call.arguments.iter().flat_map(|slots| [slots.end, slots.start]));
        }
    }
    writer.long(Section::EffectOffsets, writer.length(Section::Effects));
}

/// For each state, whether reductions alone may lead from it to an effect. It errs on the side of yes.
pub(super) fn states_before_effects(grammar: &Grammar, table: &Table) -> Vec<bool> {
    let states = &table.automaton.states;
    let acts =
        |&state: &StateId| states[state].reductions.iter().any(|&it| !grammar.productions[it].effects.is_empty());
    states_before(grammar, table, states.ids().filter(acts).collect_vec())
}

/// For each state, whether it is one of the `targets`, or reductions alone may lead from it to one.
pub(super) fn states_before(grammar: &Grammar, table: &Table, targets: Vec<StateId>) -> Vec<bool> {
    let states = &table.automaton.states;
    if targets.is_empty() {
        return vec![false; states.len()];
    }
    // The graph has the states and then the rules. It is walked backwards: from a state to the rule that leads to it,
    // and from a rule to the states that reduce to it.
    let mut edges = vec![Vec::new(); states.len() + grammar.rules.len()];
    let mut entering = IdVec::<StateId, Option<RuleId>>::filled(states.len(), None);
    for (id, state) in states.entries() {
        state.gotos.iter().for_each(|&(rule, target)| entering[target] = Some(rule));
        for &production in &state.reductions {
            edges[states.len() + grammar.productions[production].rule.index()].push(id.index());
        }
    }
    for (id, rule) in entering.entries() {
        edges[id.index()].extend(rule.map(|rule| states.len() + rule.index()));
    }
    graph::reachable(&edges, targets.into_iter().map(Id::index).collect_vec())
}
