//! Chooses the functions that watch the machine stack, and estimates how much of it they need.
//!
//! A guarded function first looks at how deep the stack is. Past the budget it hands its rule to the predictive
//! table, whose stack is on the heap. The look costs time, so most functions go without.
//!
//! An optimised frame is small, and the budget leaves room for a chain of them. In a debug build every temporary of
//! every branch has a place of its own, and one frame can take tens of kilobytes. There a guard also asks for room for
//! all the frames that can come before the next look.

use crate::model::Grammar;
use crate::support::collections::{CollectVec, SortedMap};
use crate::support::ids::{IdVec, RuleId, TypeId};
use crate::topdown::{Step, TopDown};

/// A long chain of calls without a cycle can use up the stack too.
const LONGEST_UNGUARDED: usize = 64;
/// The fixed part of a frame takes about as much room as this many steps.
const STEPS_IN_A_FRAME: usize = 3;

/// A rule that the table can take over.
#[derive(Debug)]
pub struct Guard {
    /// The rule.
    pub rule: RuleId,
    /// The rule whose value it gives: its own, or for a start rule the entry's.
    pub returns: RuleId,
    /// What can be put on the stack after this look, up to the next.
    pub room: Room,
}

/// What unoptimised frames hold. Only rustc knows the sizes of the values.
#[derive(Clone, Debug, Default)]
pub struct Room {
    /// The steps in their code.
    pub steps: usize,
    /// How many of the steps give a value of each type.
    pub values: SortedMap<TypeId, usize>,
}

impl Room {
    fn of_frame(grammar: &Grammar, top_down: &TopDown, rule: RuleId) -> Self {
        let plan = &top_down.plan;
        let mut room = Self { steps: STEPS_IN_A_FRAME, ..Self::default() };
        for step in plan.choices_of(rule).flat_map(|choice| &plan.choices[choice].arms).flat_map(|arm| &arm.steps) {
            room.steps += 1;
            let ty = match *step {
                Step::Token(_) => continue,
                Step::Call { rule, .. } => grammar.rules[rule].ty,
                Step::Reduce(production) => grammar.rules[grammar.productions[production].rule].ty,
            };
            if ty != TypeId::UNIT {
                *room.values.get_or_default(ty) += 1;
            }
        }
        room
    }

    fn combine(&mut self, other: &Self, operation: fn(usize, usize) -> usize) {
        self.steps = operation(self.steps, other.steps);
        for &(ty, count) in other.values.iter() {
            let own = self.values.get_or_default(ty);
            *own = operation(*own, count);
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// The guards, in order of their rules.
///
/// Every cycle of calls passes through one: they are the targets of a depth-first search's back edges. Each start
/// rule has one too, for the public function to look at before any frame is made.
pub(super) fn guards(grammar: &Grammar, top_down: &TopDown) -> Vec<Guard> {
    let mut visits = IdVec::<RuleId, Visit>::filled(grammar.rules.len(), Visit::New);
    let mut is_guarded = IdVec::<RuleId, bool>::filled(grammar.rules.len(), false);
    let mut callees_first = Vec::new();
    let mut pending = grammar.entries.iter().map(|entry| (entry.start, Visit::Open)).collect_vec();
    let mut depth = 0;
    while let Some((rule, next)) = pending.pop() {
        match (visits[rule], next) {
            (_, Visit::Done) => {
                visits[rule] = Visit::Done;
                callees_first.push(rule);
                depth -= 1;
            }
            (Visit::Open, _) => is_guarded[rule] = true,
            (Visit::New, _) => {
                visits[rule] = Visit::Open;
                depth += 1;
                is_guarded[rule] = depth % LONGEST_UNGUARDED == 0;
                pending.push((rule, Visit::Done));
                pending.extend(top_down.plan.callees(rule).map(|callee| (callee, Visit::Open)));
            }
            _ => {}
        }
    }
    // For each rule, what a call of it puts on the stack before the next look.
    let mut costs: IdVec<RuleId, Room> =
        grammar.rules.ids().map(|rule| Room::of_frame(grammar, top_down, rule)).collect();
    let after_frame = |costs: &IdVec<RuleId, Room>, rule| {
        let mut most = Room::default();
        top_down.plan.callees(rule).for_each(|callee| most.combine(&costs[callee], usize::max));
        most
    };
    for rule in callees_first.into_iter().filter(|&rule| !is_guarded[rule]) {
        let callees = after_frame(&costs, rule);
        costs[rule].combine(&callees, usize::saturating_add);
    }
    let guard = |rule| match grammar.entries.iter().find(|entry| entry.start == rule) {
        Some(entry) => Some(Guard { rule, returns: entry.rule, room: costs[rule].clone() }),
        None => is_guarded[rule].then(|| Guard { rule, returns: rule, room: after_frame(&costs, rule) }),
    };
    grammar.rules.ids().filter_map(guard).collect_vec()
}
