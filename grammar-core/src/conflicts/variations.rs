//! Makes many short inputs that pass through given conflicts, to test a claim on.
//!
//! Each starts as the shortest input through one item of a conflict, or from an entry. Then a few of its rules get a
//! production that is picked at random.

use super::budget::Budget;
use super::example;
use super::parses::Sentence;
use super::partial::{DerivationStep, LONGEST, PartialDerivation};
use super::state_graph::StateGraph;
use crate::lr::Conflict;
use crate::model::Item;
use crate::support::collections::{CollectVec, Order, Set};

/// The most items of conflicts that inputs are led through.
const ITEMS: usize = 48;
/// How many inputs are made from each start, beyond the shortest.
const VARIATIONS: usize = 60;
/// The most productions in one input that are picked at random.
const RANDOM_CHOICES: usize = 8;

/// Different inputs, shortest first. Precedence may rule some of them out.
pub(super) fn sentences(graph: &StateGraph, conflicts: &[&Conflict], budget: &mut Budget) -> Vec<Sentence> {
    let grammar = graph.grammar;
    let starts = starts(graph, conflicts, budget);
    let mut random = Random(0);
    let mut seen = Set::new();
    let mut sentences = Vec::new();
    for (round, start) in (0..=VARIATIONS).flat_map(|round| starts.iter().map(move |start| (round, start))) {
        let mut choices = round.min(RANDOM_CHOICES);
        let moves = start.moves_by(grammar, &graph.shortest, |rule| {
            let productions = &grammar.rules[rule].productions;
            let varies = choices > 0 && productions.len() > 1 && random.below(2) == 0;
            choices -= usize::from(varies);
            varies.then(|| productions[random.below(productions.len())])
        });
        if budget.spend(1 + moves.as_ref().map_or(LONGEST, Vec::len) / 8).is_none() {
            break;
        }
        let sentence = moves.and_then(|moves| Sentence::of(grammar, &moves));
        sentences.extend(sentence.filter(|sentence| seen.insert(sentence.clone())));
    }
    sentences.order_by_key(|sentence| sentence.tokens.len());
    sentences
}

/// Derivations through each item of `conflicts`, and one from each entry.
fn starts(graph: &StateGraph, conflicts: &[&Conflict], budget: &mut Budget) -> Vec<PartialDerivation> {
    let grammar = graph.grammar;
    let mut conflicts = conflicts.to_vec();
    conflicts.order_by_key(|conflict| graph.distance[conflict.state]);
    let mut seen = Set::new();
    let cells = conflicts.iter().flat_map(|&conflict| {
        conflict.items(grammar, &graph.analysis.table.automaton).into_iter().map(move |item| (conflict, item))
    });
    let cells = cells.filter(|(conflict, item)| seen.insert((conflict.token, *item))).take(ITEMS);
    let mut starts = budget.lend(budget.left() / 2, |budget| {
        let through = |(conflict, item): (&Conflict, _)| {
            example::through(graph, conflict.state, item, &graph.openings(conflict.token), budget)
        };
        cells.filter_map(through).collect_vec()
    });
    for &production in grammar.entries.iter().flat_map(|entry| &grammar.rules[entry.start].productions) {
        let tail = grammar.productions[production].symbols.iter().copied().map(DerivationStep::Keep).collect_vec();
        starts.push(PartialDerivation { spine: vec![Item { production, dot: 0 }], tail, focus: 1 });
    }
    starts
}

/// Knuth's linear congruential generator. Its seed is fixed, so that every build says the same.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}
