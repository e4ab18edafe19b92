//! Checks a claim of ambiguity before it is made.

use super::budget::Budget;
use super::partial::{LONGEST, Move, PartialDerivation, tokens};
use super::state_graph::StateGraph;
use crate::lr::Table;
use crate::model::{Grammar, Symbol};
use crate::support::ids::{Id, StateId};

/// Whether these are different derivations of one input, and precedence rules out neither.
pub(super) fn prove_ambiguity(graph: &StateGraph, partials: &[PartialDerivation; 2], budget: &mut Budget) -> bool {
    let StateGraph { grammar, shortest, analysis, .. } = graph;
    let [ours, theirs] = partials.each_ref().map(|partial| partial.moves(grammar, shortest));
    budget.spend(ours.as_ref().map_or(LONGEST, Vec::len) / 2);
    let (Some(ours), Some(theirs)) = (ours, theirs) else { return false };
    ours != theirs
        && tokens(&ours).eq(tokens(&theirs))
        && [ours, theirs].iter().all(|moves| replay(grammar, &analysis.table, moves).is_some())
}

/// Makes `moves`, which parse a whole input, and fails at the first that precedence rules out.
fn replay(grammar: &Grammar, table: &Table, moves: &[Move]) -> Option<()> {
    let (&Move::Reduce(accept), moves) = moves.split_last()? else { return None };
    let entry = grammar.entries.iter().position(|entry| entry.start == grammar.productions[accept].rule)?;
    let mut stack = vec![StateId::new(entry)];
    let mut input = tokens(moves).peekable();
    for &step in moves {
        let next = (*stack.last()?, *input.peek()?);
        if let Ok(index) = table.all_conflicts.binary_search_by_key(&next, |conflict| (conflict.state, conflict.token))
        {
            let survivors = &table.all_conflicts[index].survivors;
            let survives = match step {
                Move::Shift(_) => survivors.shift,
                Move::Reduce(production) => survivors.reductions.contains(&production),
            };
            (survives && !survivors.error).then_some(())?;
        }
        let symbol = match step {
            Move::Shift(_) => Symbol::Token(input.next()?),
            Move::Reduce(production) => {
                let production = &grammar.productions[production];
                stack.truncate(stack.len() - production.symbols.len());
                Symbol::Rule(production.rule)
            }
        };
        stack.push(table.automaton.states[*stack.last()?].successor(symbol)?);
    }
    Some(())
}
