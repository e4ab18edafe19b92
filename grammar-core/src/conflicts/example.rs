//! Finds the best evidence for a cause: one input with two derivations, or else two inputs that start alike.

use super::atlas::{Atlas, Demand};
use super::budget::Budget;
use super::causes::Fork;
use super::explanation::Verdict;
use super::shortest::Openings;
use super::sketch::{Sketch, prove_ambiguity};
use super::unify::unify;
use crate::model::Item;
use crate::support::collections::CollectVec;
use crate::support::ids::StateId;

/// The most forks that one unifying search starts from.
const FORKS: usize = 48;
/// The steps that one unifying search may take.
pub(super) const UNIFY_STEPS: usize = 24_000;
/// The steps that one search for a common prefix may take.
const PREFIX_STEPS: usize = 16_000;

/// Two derivations that part at a fork.
pub(super) struct Example {
    pub fork: Fork,
    pub verdict: Verdict,
    pub sketches: [Sketch; 2],
}

/// One input with two derivations that part at one of `forks`.
pub(super) fn ambiguous(atlas: &Atlas, forks: &[Fork], steps: usize, budget: &mut Budget) -> Option<Example> {
    let (fork, sketches) = budget.lend(steps, |budget| unify(atlas, &forks[..forks.len().min(FORKS)], budget))?;
    Some(Example { fork, verdict: Verdict::Ambiguous, sketches })
}

/// Two inputs that reach one of `forks`, by one prefix if there is one.
pub(super) fn divergent(atlas: &Atlas, forks: &[Fork], budget: &mut Budget) -> Option<Example> {
    let token = forks.first()?.token;
    let openings = Openings::new(atlas.grammar, &atlas.analysis.sets, &atlas.shortest, token);
    let forks = forks.iter().filter(|fork| fork.token == token).collect_vec();
    let demand = |state, items: &[Item]| {
        let lacking = items.iter().filter(|&&item| openings.of(atlas.grammar.rest(item)).is_none());
        Demand { state, items: lacking.copied().collect_vec() }
    };
    let demands = forks.iter().map(|fork| demand(fork.state, &fork.items)).collect_vec();
    let (shared, exhausted) =
        budget.lend(PREFIX_STEPS, |budget| (atlas.path_for(&demands, &openings, budget), budget.left() == 0));
    let (fork, verdict, paths) = match shared {
        Some((index, path)) => (*forks[index], Verdict::CommonPrefix, [path.clone(), path]),
        None if exhausted => return None,
        None => {
            let [ours, theirs] = forks[0].items.map(|item| {
                budget
                    .lend(PREFIX_STEPS, |budget| atlas.path_for(&[demand(forks[0].state, &[item])], &openings, budget))
            });
            (*forks[0], Verdict::MergedContexts, [ours?.1, theirs?.1])
        }
    };
    let [ours, theirs] = [0, 1].map(|side| sketch(atlas, fork.items[side], &paths[side], &openings));
    let mut sketches = [ours?, theirs?];
    if verdict == Verdict::CommonPrefix {
        align(&mut sketches);
    }
    // Far from an entry, the shortest completions may prove what a unifying search has no steps for.
    let is_proof = budget.lend(PREFIX_STEPS, |budget| prove_ambiguity(atlas, &sketches, budget));
    Some(Example { fork, verdict: if is_proof { Verdict::Ambiguous } else { verdict }, sketches })
}

/// The shortest input that reaches `item` by `path`, and has the token next.
fn sketch(atlas: &Atlas, item: Item, path: &[StateId], openings: &Openings) -> Option<Sketch> {
    let rest = atlas.grammar.rest(item);
    let mut tail = Vec::new();
    openings.derive(rest, &mut tail);
    let lacking = openings.of(rest).is_none().then_some(openings);
    atlas.complete(Sketch { spine: vec![item], tail, focus: 1 }, &path[..path.len() - item.dot], lacking)
}

/// Widens the narrower focus, so that both drawings show the symbols that the inputs share.
fn align(sketches: &mut [Sketch; 2]) {
    let reach = |sketch: &Sketch| sketch.spine[..sketch.focus].iter().map(|item| item.dot).sum::<usize>();
    let widest = reach(&sketches[0]).max(reach(&sketches[1]));
    for sketch in sketches {
        let mut reached = reach(sketch);
        while reached < widest {
            reached += sketch.spine[sketch.focus].dot;
            sketch.focus += 1;
        }
    }
}
