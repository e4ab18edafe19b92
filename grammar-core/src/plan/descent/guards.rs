//! Chooses the functions that watch the machine stack.
//!
//! A guarded function first looks at how deep the stack is. Past the budget it hands its rule to the predictive
//! table, whose stack is on the heap. The look costs time, so most functions go without.

use crate::model::Grammar;
use crate::support::collections::{CollectVec, SortedSet};
use crate::support::ids::{IdVec, RuleId};
use crate::topdown::TopDown;

/// A long chain of calls without a cycle can use up the stack too.
const LONGEST_UNGUARDED: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// Rules such that every cycle of calls passes through one, in order: the targets of a depth-first search's back edges.
pub fn guarded_rules(grammar: &Grammar, top_down: &TopDown) -> Vec<RuleId> {
    let mut visits = IdVec::<RuleId, Visit>::filled(grammar.rules.len(), Visit::New);
    let mut guarded = SortedSet::new();
    let mut pending = grammar.entries.iter().map(|entry| (entry.start, Visit::Open)).collect_vec();
    let mut depth = 0;
    while let Some((rule, next)) = pending.pop() {
        match (visits[rule], next) {
            (_, Visit::Done) => {
                visits[rule] = Visit::Done;
                depth -= 1;
            }
            (Visit::Open, _) => _ = guarded.insert(rule),
            (Visit::New, _) => {
                visits[rule] = Visit::Open;
                depth += 1;
                guarded.extend((depth % LONGEST_UNGUARDED == 0).then_some(rule));
                pending.push((rule, Visit::Done));
                pending.extend(top_down.plan.callees(rule).map(|callee| (callee, Visit::Open)));
            }
            _ => {}
        }
    }
    guarded.into_iter().collect_vec()
}
