//! Decides which conflicts are forks, where the parser follows every action until only one is left.
//!
//! A conflict is a fork if an alternative marked `#[fork]` takes part in it: the parser could reduce that alternative,
//! or shift the token inside it. Sugar counts as part of the alternative that it is written in. So in
//! `#[fork] call -> ID arg*`, a conflict over ending the repetition is a fork. The same `arg*` may also be written in
//! an unmarked alternative, and both share one rule, so we follow the automaton back to see whose it is here.

use super::automaton::Automaton;
use super::table::{Conflict, Table};
use crate::model::precedence::Survivors;
use crate::model::{Grammar, Item, RuleKind, Symbol};
use crate::support::collections::{Map, Order, Set};
use crate::support::ids::{AlternativeId, IdVec, StateId};

/// Which conflicts a back end takes as forks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forking {
    /// None.
    Never,
    /// Those in which a marked alternative takes part, and those between copies of a rule.
    WhereMarked,
    /// All.
    Always,
}

/// Sets `is_fork` on the conflicts of `table` that are forks.
pub(super) fn mark(grammar: &Grammar, table: &mut Table, forking: Forking) {
    let has_marks = grammar.alternatives.iter().any(|alternative| alternative.fork);
    let mut participants = Participants::new(grammar, &table.automaton);
    for conflict in table.all_conflicts.iter_mut().filter(|conflict| conflict.survivors.is_conflict()) {
        conflict.is_fork = match forking {
            Forking::Never => false,
            Forking::WhereMarked => {
                is_between_copies(grammar, conflict)
                    || has_marks && participants.of(conflict).iter().any(|&id| grammar.alternatives[id].fork)
            }
            Forking::Always => true,
        };
    }
}

/// Whether the only choice is between copies of one production, which the grammar as written does not have.
fn is_between_copies(grammar: &Grammar, conflict: &Conflict) -> bool {
    let Survivors { shift, reductions, .. } = &conflict.survivors;
    !shift && reductions[1..].iter().all(|&other| grammar.are_copies(reductions[0], other))
}

/// Finds the alternatives that take part in conflicts.
pub struct Participants<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    /// Made on first use, as most grammars never need it.
    predecessors: Option<IdVec<StateId, Vec<StateId>>>,
    known: Map<(StateId, Item), Vec<AlternativeId>>,
}

impl<'a> Participants<'a> {
    /// For the conflicts in the states of `automaton`.
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        Self { grammar, automaton, predecessors: None, known: Map::new() }
    }

    /// The alternatives, any one of which makes `conflict` a fork if it is marked. They are sorted.
    pub fn of(&mut self, conflict: &Conflict) -> Vec<AlternativeId> {
        let mut alternatives = Vec::new();
        for item in conflict.items(self.grammar, self.automaton) {
            alternatives.extend_from_slice(self.owners(conflict.state, item));
        }
        alternatives.order();
        alternatives.dedup();
        alternatives
    }

    /// The alternatives of `item` and, if it is sugar, those that it may be written in when the parser is in `state`.
    fn owners(&mut self, state: StateId, item: Item) -> &[AlternativeId] {
        let Self { grammar, automaton, predecessors, known } = self;
        known.get_or_make((state, item), |&start| {
            let mut owners = Vec::new();
            let mut seen = Set::new();
            let mut pending = vec![start];
            while let Some((state, item)) = pending.pop() {
                let production = &grammar.productions[item.production];
                if !seen.insert((state, item)) {
                    continue;
                }
                owners.extend(production.alternatives());
                if matches!(grammar.rules[production.rule].kind, RuleKind::Named(_) | RuleKind::Start) {
                    continue;
                }
                if item.dot > 0 {
                    let earlier = &predecessors.get_or_insert_with(|| automaton.predecessors())[state];
                    pending.extend(earlier.iter().map(|&before| (before, item.stepped_back())));
                } else {
                    pending.extend(automaton.items_before(state, Symbol::Rule(production.rule)).map(|it| (state, it)));
                }
            }
            owners.order();
            owners.dedup();
            owners
        })
    }
}
