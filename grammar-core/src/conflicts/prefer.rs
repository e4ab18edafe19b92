//! Finds where `#[prefer]` would settle an ambiguity.
//!
//! A derivation weighs the sum of its alternatives. So a preference can only help on an alternative that one reading
//! uses more often than the other. The two readings of `1 + 1 + 1` use the same ones, and no preference parts them.

use super::budget::Budget;
use super::example::Example;
use super::parses::Sentence;
use super::partial::Move;
use super::proof::{Derivations, Judge, shared_moves};
use super::ties;
use crate::lr::Conflict;
use crate::model::Grammar;
use crate::support::collections::{CollectVec, Map, Order};
use crate::support::ids::AlternativeId;

/// The most alternatives that are tried for one reading.
const TRIED: usize = 3;
/// The steps that the search for other ties may take, for each of them.
const TRIAL_STEPS: usize = 3_000;

/// For each reading of `example`, an alternative that makes it win if it weighs one more.
///
/// One that leaves no provable tie at `conflicts` comes before one that only settles this input.
pub(super) fn preferences(judge: &Judge, example: &Example, conflicts: &[&Conflict]) -> [Option<AlternativeId>; 2] {
    let grammar = judge.graph.grammar;
    let Some(moves) = &example.moves else { return [None; 2] };
    let mut sentences = moves.iter().filter_map(|moves| Sentence::of(grammar, moves)).collect_vec();
    sentences.dedup();
    [0, 1].map(|side| {
        let settles_input = |&alternative: &AlternativeId| {
            let budget = &mut Budget::new(TRIAL_STEPS);
            let parting = shared_moves(&moves[0], &moves[1]);
            let same_place = |[ours, theirs]: [&[Move]; 2]| shared_moves(ours, theirs) == parting;
            judge.preferring(alternative).tie(&sentences, same_place, budget).is_none()
        };
        let settles_all = |&alternative: &AlternativeId| {
            let groups = ties::search(&judge.preferring(alternative), conflicts, &mut Budget::new(TRIAL_STEPS));
            groups.iter().all(|group| group.example.is_none())
        };
        let helpful = candidates(grammar, example, side).into_iter().filter(settles_input).take(TRIED).collect_vec();
        helpful.iter().copied().find(|only| helpful.len() == 1 || settles_all(only)).or(helpful.first().copied())
    })
}

/// Whether any weights could tell the two derivations apart.
pub(super) fn can_differ(grammar: &Grammar, moves: &Derivations) -> bool {
    surplus(grammar, moves).values().any(|&count| count != 0)
}

/// How much more often the first derivation uses each written alternative than the second does.
fn surplus(grammar: &Grammar, moves: &Derivations) -> Map<AlternativeId, isize> {
    let mut surplus = Map::new();
    for (moves, sign) in moves.iter().zip([1, -1]) {
        let used =
            moves.iter().filter_map(|step| step.production()).flat_map(|id| grammar.productions[id].alternatives());
        used.filter(|&id| grammar.alternatives[id].written).for_each(|id| *surplus.get_or_default(id) += sign);
    }
    surplus
}

/// The alternatives that one reading uses more often, the most telling first.
///
/// That is the outermost one round the conflict, as it names the construct: `declaration`, rather than `type -> ID`.
fn candidates(grammar: &Grammar, example: &Example, side: usize) -> Vec<AlternativeId> {
    let Some(moves) = &example.moves else { return Vec::new() };
    let surplus = surplus(grammar, moves);
    let sign = [1, -1][side];
    let mut candidates = surplus.keys().copied().filter(|id| surplus[id] * sign > 0).collect_vec();
    let spine = &example.partials[side].spine;
    let level = |id: &AlternativeId| {
        spine.iter().position(|item| grammar.productions[item.production].alternatives().any(|own| own == *id))
    };
    let is_in_group = |id: &AlternativeId| grammar.rules[grammar.alternatives[*id].rule].declared_name().is_none();
    candidates.order_by_key(|id| (is_in_group(id), std::cmp::Reverse(level(id))));
    candidates
}
