//! Picks the fewest rules to mark `#[fork]`, so that given conflicts become forks.
//!
//! Marking any one rule that takes part in a conflict will do for that conflict, so this is a minimum hitting set.
//! Small ones are found exactly, by iterative deepening, and the others greedily.

use super::budget::Budget;
use crate::lr::{Conflict, Participants};
use crate::select::Analysis;
use crate::support::collections::{CollectVec, Map, Order, SortedSet};
use std::cmp::Reverse;

/// The steps that the exact search may take.
const EXACT_STEPS: usize = 20_000;

/// The names of rules. A mark goes on the declaration, so it reaches every instance of a rule with parameters.
pub(super) type Names = SortedSet<String>;

pub(super) struct Marker<'a> {
    analysis: &'a Analysis,
    participants: Participants<'a>,
    /// In how many of all the grammar's conflicts each rule takes part, and how many productions it has.
    merits: Map<&'a str, (usize, usize)>,
}

impl<'a> Marker<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let participants = Participants::new(&analysis.grammar, &analysis.table.automaton);
        let mut marker = Self { analysis, participants, merits: Map::new() };
        for conflict in analysis.table.unmarked_conflicts() {
            marker.candidates(conflict).into_iter().for_each(|name| marker.merits.get_or_default(name).0 += 1);
        }
        for rule in analysis.grammar.rules.iter() {
            rule.declared_name()
                .into_iter()
                .for_each(|name| marker.merits.get_or_default(name).1 += rule.productions.len());
        }
        marker
    }

    fn candidates(&mut self, conflict: &Conflict) -> Vec<&'a str> {
        let grammar = &self.analysis.grammar;
        let rules = self.participants.of(conflict).into_iter().map(|id| &grammar.rules[grammar.alternatives[id].rule]);
        let mut names = rules.filter_map(|rule| rule.declared_name()).collect_vec();
        names.order();
        names.dedup();
        names
    }

    /// The fewest rules that take part in all of `conflicts`.
    ///
    /// Of equally few, we take those that help with most other conflicts, and then the smallest, which allow the least.
    pub fn fewest(&mut self, conflicts: &[&Conflict]) -> Names {
        let mut needs = conflicts.iter().map(|conflict| self.candidates(conflict)).collect_vec();
        needs.retain(|names| !names.is_empty());
        needs.order_by_key(|names| (names.len(), names.clone()));
        needs.dedup();
        for names in &mut needs {
            names.order_by_key(|name| (Reverse(self.merits[name].0), self.merits[name].1));
        }
        let greedy = greedy(&needs);
        let budget = &mut Budget::new(EXACT_STEPS);
        let mut chosen = Vec::new();
        let is_exact = (0..=greedy.len()).any(|size| extend(&needs, &mut chosen, size, budget));
        if is_exact { chosen } else { greedy }.into_iter().map(str::to_owned).collect()
    }
}

/// Whether `chosen` can grow to `size` names that meet all `needs`. If so, it has.
fn extend<'a>(needs: &[Vec<&'a str>], chosen: &mut Vec<&'a str>, size: usize, budget: &mut Budget) -> bool {
    let Some(unmet) = needs.iter().position(|names| !names.iter().any(|name| chosen.contains(name))) else {
        return true;
    };
    if chosen.len() == size || budget.spend(1 + (unmet + chosen.len()) / 4).is_none() {
        return false;
    }
    needs[unmet].iter().any(|&name| {
        chosen.push(name);
        let is_enough = extend(&needs[unmet + 1..], chosen, size, budget);
        chosen.pop_if(|_| !is_enough);
        is_enough
    })
}

/// For each need that is still unmet, takes the name of it that meets the most.
fn greedy<'a>(needs: &[Vec<&'a str>]) -> Vec<&'a str> {
    let mut unmet = needs.iter().collect_vec();
    let mut chosen = Vec::new();
    while let Some(names) = unmet.first() {
        let reach = |name: &&&str| Reverse(unmet.iter().filter(|names| names.contains(name)).count());
        let Some(&name) = names.iter().min_by_key(reach) else { break };
        chosen.push(name);
        unmet.retain(|names| !names.contains(&name));
    }
    chosen
}
