//! Finds inputs in which a soft token and the token that it yields to both fit.
//!
//! With `#[fork]` the parser follows both, and they may be ambiguous. Without it the soft token always wins, which
//! may reject good input: in `stmt -> NAME "=" NAME | MATCH NAME ":"`, the text `match = a` is a syntax error.

use super::budget::Budget;
use super::causes::ItemPair;
use super::example::{self, Example};
use super::explanation::{Kind, Verdict};
use super::parses::Sentence;
use super::partial::Move;
use super::proof::{Judge, shared_moves, tokens_read};
use crate::model::{Item, Symbol};
use crate::support::collections::{CollectVec, Order};
use crate::support::ids::TokenId;

/// What it costs to write out the shortest input through an item.
const EXAMPLE_STEPS: usize = 80;

/// An input in which either of two tokens can come at one position.
pub(super) struct Place {
    pub sentence: Sentence,
    pub position: usize,
}

/// The first that `pick` makes of the shortest inputs that have `token` where `other` would fit too.
pub(super) fn find<T>(
    judge: &Judge,
    [token, other]: [TokenId; 2],
    budget: &mut Budget,
    mut pick: impl FnMut(Place, &mut Budget) -> Option<T>,
) -> Option<T> {
    let graph = judge.graph;
    let table = &graph.analysis.table;
    let shifts = |state| table.rows[state].shifts.binary_search_by_key(&token, |&(own, _)| own).is_ok();
    let mut states = table.rows.ids().filter(|&state| table.reachable[state] && shifts(state)).collect_vec();
    states.order_by_key(|&state| graph.distance[state]);
    for state in states {
        let path = graph.path_to(state);
        for item in table.automaton.items_before(state, Symbol::Token(token)) {
            budget.spend(EXAMPLE_STEPS)?;
            let partial = example::along(graph, item, &path, &graph.openings(token))?;
            let Some(moves) = partial.moves(graph.grammar, &graph.shortest) else { continue };
            let sentence = Sentence::of(graph.grammar, &moves)?;
            let position = graph.distance[state] as usize;
            if sentence.tokens.get(position) != Some(&token) {
                continue;
            }
            if judge.simulator.reads(&sentence.prefix_and(position, other), budget) != Some(true) {
                break;
            }
            if let Some(found) = pick(Place { sentence, position }, budget) {
                return Some(found);
            }
        }
    }
    None
}

/// One text that has a best parse with `soft`, and an equally good one with its `fallback`.
pub(super) fn tie(judge: &Judge, [soft, fallback]: [TokenId; 2], budget: &mut Budget) -> Option<Example> {
    let pick = |Place { sentence, position }, budget: &mut Budget| {
        let sentences = [soft, fallback].map(|token| sentence.with(position, token));
        let part_at_token = |[ours, theirs]: [&[Move]; 2]| {
            let token = |moves: &[Move]| moves.iter().filter_map(|step| step.token()).nth(position);
            tokens_read(&ours[..shared_moves(ours, theirs)]) == position && token(ours) != token(theirs)
        };
        Example::of_tie(judge, judge.tie(&sentences, part_at_token, budget)?)
    };
    let half = budget.left() / 2;
    budget
        .lend(half, |budget| find(judge, [soft, fallback], budget, pick))
        .or_else(|| find(judge, [fallback, soft], budget, pick))
}

/// Two inputs that are the same text up to a token, which is `soft` in one and its `fallback` in the other.
pub(super) fn divergent(judge: &Judge, tokens: [TokenId; 2], budget: &mut Budget) -> Option<Example> {
    let graph = judge.graph;
    find(judge, tokens, budget, |Place { sentence, position }, budget| {
        let [ours, theirs] = tokens.map(|token| {
            let path = judge.simulator.stack_before_last(&sentence.prefix_and(position, token), budget)?;
            let items = graph.analysis.table.automaton.items_before(*path.last()?, Symbol::Token(token));
            let item = items.min_by_key(|&item| graph.shortest.length(graph.grammar.rest(item)))?;
            Some((example::along(graph, item, &path, &graph.openings(token))?, *path.last()?))
        });
        let (ours, state) = ours?;
        let (theirs, _) = theirs?;
        let pair = ItemPair { kind: Kind::Token, state, token: tokens[0], items: [ours.spine[0], theirs.spine[0]] };
        let mut partials = [ours, theirs];
        for partial in &mut partials {
            // One token says little, so show the alternative that goes on after it.
            let goes_on = |item: &Item| graph.grammar.rest(*item).len() > 1;
            partial.focus = partial.spine.iter().position(goes_on).map_or(1, |level| level + 1);
        }
        Some(Example::new(graph, pair, Verdict::CommonPrefix, partials))
    })
}

/// An input that would parse if `soft` yielded to its `fallback`, but does not parse because it never will.
pub(super) fn hidden(judge: &Judge, [soft, fallback]: [TokenId; 2], budget: &mut Budget) -> Option<Place> {
    find(judge, [fallback, soft], budget, |Place { sentence, position }, budget| {
        let as_lexed = sentence.with(position, soft);
        let is_lost = judge.simulator.reads(&sentence, budget)? && !judge.simulator.reads(&as_lexed, budget)?;
        is_lost.then_some(Place { sentence: as_lexed, position })
    })
}
