//! Finds the best evidence for a cause: one input with two derivations, or else two inputs that start alike.

use super::budget::Budget;
use super::causes::ItemPair;
use super::explanation::Verdict;
use super::openings::Openings;
use super::partial::PartialDerivation;
use super::proof::prove_ambiguity;
use super::state_graph::{Demand, StateGraph};
use super::unify::unify;
use crate::model::Item;
use crate::support::collections::CollectVec;
use crate::support::ids::StateId;

/// The most pairs that one unifying search starts from.
const PAIRS: usize = 48;
/// The steps that one unifying search may take.
pub(super) const UNIFY_STEPS: usize = 24_000;
/// The steps that one search for a common prefix may take.
const PREFIX_STEPS: usize = 16_000;

/// Two derivations that part at a pair.
pub(super) struct Example {
    pub pair: ItemPair,
    pub verdict: Verdict,
    pub partials: [PartialDerivation; 2],
}

/// One input with two derivations that part at one of `pairs`.
pub(super) fn ambiguous(graph: &StateGraph, pairs: &[ItemPair], steps: usize, budget: &mut Budget) -> Option<Example> {
    let (pair, partials) = budget.lend(steps, |budget| unify(graph, &pairs[..pairs.len().min(PAIRS)], budget))?;
    Some(Example { pair, verdict: Verdict::Ambiguous, partials })
}

/// Two inputs that reach one of `pairs`, by one prefix if there is one.
pub(super) fn divergent(graph: &StateGraph, pairs: &[ItemPair], budget: &mut Budget) -> Option<Example> {
    let token = pairs.first()?.token;
    let openings = Openings::new(graph.grammar, &graph.analysis.sets, &graph.shortest, token);
    let pairs = pairs.iter().filter(|pair| pair.token == token).collect_vec();
    let demand = |state, items: &[Item]| {
        let lacking = items.iter().filter(|&&item| openings.of(graph.grammar.rest(item)).is_none());
        Demand { state, items: lacking.copied().collect_vec() }
    };
    let demands = pairs.iter().map(|pair| demand(pair.state, &pair.items)).collect_vec();
    let (shared, exhausted) =
        budget.lend(PREFIX_STEPS, |budget| (graph.path_for(&demands, &openings, budget), budget.left() == 0));
    let (pair, verdict, paths) = match shared {
        Some((index, path)) => (*pairs[index], Verdict::CommonPrefix, [path.clone(), path]),
        None if exhausted => return None,
        None => {
            let [ours, theirs] = pairs[0].items.map(|item| {
                budget
                    .lend(PREFIX_STEPS, |budget| graph.path_for(&[demand(pairs[0].state, &[item])], &openings, budget))
            });
            (*pairs[0], Verdict::MergedContexts, [ours?.1, theirs?.1])
        }
    };
    let [ours, theirs] = [0, 1].map(|side| partial(graph, pair.items[side], &paths[side], &openings));
    let mut partials = [ours?, theirs?];
    if verdict == Verdict::CommonPrefix {
        align(&mut partials);
    }
    // Far from an entry, the shortest completions may prove what a unifying search has no steps for.
    let is_proof = budget.lend(PREFIX_STEPS, |budget| prove_ambiguity(graph, &partials, budget));
    Some(Example { pair, verdict: if is_proof { Verdict::Ambiguous } else { verdict }, partials })
}

/// The shortest input that reaches `item` by `path`, and has the token next.
fn partial(graph: &StateGraph, item: Item, path: &[StateId], openings: &Openings) -> Option<PartialDerivation> {
    let rest = graph.grammar.rest(item);
    let mut tail = Vec::new();
    openings.derive(rest, &mut tail);
    let lacking = openings.of(rest).is_none().then_some(openings);
    graph.complete(PartialDerivation { spine: vec![item], tail, focus: 1 }, &path[..path.len() - item.dot], lacking)
}

/// Widens the narrower focus, so that both drawings show the symbols that the inputs share.
fn align(partials: &mut [PartialDerivation; 2]) {
    let reach = |partial: &PartialDerivation| partial.spine[..partial.focus].iter().map(|item| item.dot).sum::<usize>();
    let widest = reach(&partials[0]).max(reach(&partials[1]));
    for partial in partials {
        let mut reached = reach(partial);
        while reached < widest {
            reached += partial.spine[partial.focus].dot;
            partial.focus += 1;
        }
    }
}
