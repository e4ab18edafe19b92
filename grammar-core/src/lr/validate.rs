//! Checks what settling conflicts can break.
//!
//! Precedence may remove every reduction of an alternative, so that no input can use it. It may also keep only an empty
//! reduction that leads back to the same state, so that the parser never reads another token.

use super::table::{Action, Table};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::problems;
use crate::model::sets;
use crate::model::{Grammar, Symbol};
use crate::support::collections::Set;
use crate::support::graph::Components;
use crate::support::ids::{AlternativeId, Id, IdVec, ProductionId, StateId, TokenId};

/// Whether a rule can start with itself after something empty. No such grammar is LR(k).
pub fn has_hidden_left_recursion(grammar: &Grammar) -> bool {
    let nullable = grammar.nullable();
    let components = Components::new(&grammar.rule_graph(|symbols| sets::leading(&nullable, symbols)));
    grammar.productions.iter().any(|production| {
        let mut hidden =
            sets::leading(&nullable, &production.symbols).iter().skip(1).filter_map(|symbol| symbol.rule());
        hidden.any(|rule| components.of[rule.index()] == components.of[production.rule.index()])
    })
}

/// Checks a table whose conflicts are all settled, or forks.
pub fn validate(grammar: &Grammar, table: &Table, diagnostics: &mut Vec<Diagnostic>) {
    if table.all_conflicts.is_empty() {
        return;
    }
    let live_rows = || table.rows.entries().filter(|&(state, _)| table.reachable[state]);
    if has_hidden_left_recursion(grammar) {
        let mut cells = live_rows().flat_map(|(state, row)| {
            let empty = row.reductions.iter().filter(|(id, _)| grammar.productions[*id].symbols.is_empty());
            empty.flat_map(|(_, lookahead)| lookahead.iter()).map(move |token| (state, token))
        });
        if let Some(production) = cells.find_map(|(state, token)| endless(grammar, table, vec![state], token)) {
            let alternative = grammar.productions[production].alternative;
            let span = grammar.alternatives[alternative].span;
            diagnostics.push(problems::endless_reductions(span, &grammar.alternative_text(alternative)));
            return;
        }
    }

    let reachable = grammar.reachable();
    let count = grammar.alternatives.len();
    let mut unused = IdVec::<AlternativeId, bool>::filled(count, false);
    let mut mark = |id: ProductionId, value| {
        let production = &grammar.productions[id];
        production.alternatives().for_each(|alternative| unused[alternative] = value);
    };
    grammar.productions.ids().filter(|&id| reachable[grammar.productions[id].rule]).for_each(|id| mark(id, true));
    live_rows().flat_map(|(_, row)| &row.reductions).for_each(|&(id, _)| mark(id, false));
    table.forks(grammar).iter().flat_map(|fork| &fork.reductions).for_each(|&id| mark(id, false));
    for (id, alternative) in
        grammar.alternatives.entries().filter(|&(id, alternative)| unused[id] && alternative.written)
    {
        diagnostics.push(problems::impossible_alternative(alternative.span, &grammar.alternative_text(id)));
    }
}

/// The error for a cycle such as `a -> b; b -> a` that the parser would go round forever.
///
/// A cycle does no harm if a conflict on it is settled in favour of the way out, as a shift always is.
pub fn endless_cycle(grammar: &Grammar, table: &Table) -> Option<Diagnostic> {
    grammar.options.conflicts?;
    let on_cycle = Components::new(&grammar.unit_graph()).cyclic;
    for (below, state) in table.automaton.states.entries() {
        for &(_, top) in state.gotos.iter().filter(|(rule, _)| on_cycle[rule.index()]) {
            let mut tokens = table.rows[top].reductions.iter().flat_map(|(_, lookahead)| lookahead.iter());
            if let Some(production) = tokens.find_map(|token| endless(grammar, table, vec![below, top], token)) {
                let alternative = grammar.productions[production].alternative;
                let span = grammar.alternatives[alternative].span;
                return Some(problems::endless_cycle(span, &grammar.alternative_text(alternative)));
            }
        }
    }
    None
}

/// A production that the parser would go on reducing forever, with `stack` on top and `token` next. A fork is a
/// way out.
///
/// It either pushes a state above an earlier copy of itself, so that the stack grows without end, or puts the same
/// state in the same place twice.
fn endless(grammar: &Grammar, table: &Table, mut stack: Vec<StateId>, token: TokenId) -> Option<ProductionId> {
    let first_top = stack.len() - 1;
    // For each state on the stack, those that have stood directly on it.
    let mut placed = Vec::new();
    while let [Action::Reduce(id)] = table.actions(grammar, *stack.last()?, token)[..] {
        let production = &grammar.productions[id];
        stack.truncate(stack.len().checked_sub(production.symbols.len())?);
        let target = table.automaton.states[*stack.last()?].successor(Symbol::Rule(production.rule))?;
        placed.resize_with(stack.len(), Set::new);
        if stack[first_top..].contains(&target) || !placed.last_mut()?.insert(target) {
            return Some(id);
        }
        stack.push(target);
    }
    None
}
