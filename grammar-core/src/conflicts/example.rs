//! Finds the best evidence for a conflict: one input with two derivations, or else two inputs that start alike.

use super::budget::Budget;
use super::causes::ItemPair;
use super::contrast::contrast;
use super::explanation::{Kind, Verdict};
use super::openings::Openings;
use super::parses::Sentence;
use super::partial::{Move, PartialDerivation};
use super::proof::{Derivations, Judge, shared_moves, tokens_read};
use super::state_graph::{Demand, StateGraph};
use super::unify::{Pruning, unify};
use crate::model::Item;
use crate::support::collections::CollectVec;
use crate::support::ids::{StateId, TokenId};

/// The most pairs of items that one unifying search starts from.
const PAIRS: usize = 48;
/// The steps that one unifying search may take.
pub(super) const UNIFY_STEPS: usize = 24_000;
/// What it costs to write out the two shortest inputs for a pair of items, once their path is found.
pub(super) const INPUTS_STEPS: usize = 150;
/// The steps that one search for a common prefix may take.
const PREFIX_STEPS: usize = 16_000;

/// Two derivations that part at a pair of items.
pub(super) struct Example {
    pub pair: ItemPair,
    pub verdict: Verdict,
    pub partials: [PartialDerivation; 2],
    /// The derivations in full, unless they are too long.
    pub moves: Option<Derivations>,
}

impl Example {
    pub fn new(graph: &StateGraph, pair: ItemPair, verdict: Verdict, partials: [PartialDerivation; 2]) -> Self {
        Self { pair, verdict, moves: graph.moves(&partials), partials }
    }

    /// The input of one reading. Where the readings take one text for two tokens, both show the first token's text.
    pub fn tokens(&self, graph: &StateGraph, side: usize) -> Option<Vec<TokenId>> {
        let side = if self.verdict == Verdict::Ambiguous { 0 } else { side };
        let mut tokens = self.moves.as_ref()?[side].iter().filter_map(|step| step.token()).collect_vec();
        if self.pair.kind == Kind::Token && side == 1 {
            let read =
                |item: &Item| graph.shortest.length(&graph.grammar.productions[item.production].symbols[..item.dot]);
            let position: u64 = self.partials[1].spine.iter().map(read).sum();
            *tokens.get_mut(position as usize)? = self.pair.token;
        }
        Some(tokens)
    }

    /// The example for two parses of one text, which part at a conflict or over a token.
    pub fn of_tie(judge: &Judge, mut moves: Derivations) -> Option<Self> {
        let grammar = judge.graph.grammar;
        let shared = shared_moves(&moves[0], &moves[1]);
        let position = tokens_read(&moves[0][..shared]);
        let next_shift = |moves: &[Move]| (shared..moves.len()).find(|&index| moves[index].token().is_some());
        let shifts = [next_shift(&moves[0])?, next_shift(&moves[1])?];
        let (kind, at) = if moves[0][shifts[0]] != moves[1][shifts[1]] {
            (Kind::Token, shifts)
        } else if shifts.contains(&shared) {
            (Kind::ShiftReduce, [shared; 2])
        } else {
            (Kind::ReduceReduce, [shared; 2])
        };
        if kind == Kind::ShiftReduce && shifts[0] == shared {
            moves.reverse();
        }
        let sentence = Sentence::of(grammar, &moves[0])?;
        let state = judge.simulator.replay(&sentence, &moves[0][..shared])?;
        let partials = contrast(grammar, [&moves[0], &moves[1]], at)?;
        let items = partials.each_ref().map(|partial| partial.spine[0]);
        let pair = ItemPair { kind, state, token: sentence.tokens[position], items };
        Some(Self { pair, verdict: Verdict::Ambiguous, partials, moves: Some(moves) })
    }
}

/// One input with two derivations that part at one of `pairs`, by a unifying search of at most `steps`.
pub(super) fn ambiguous(
    judge: &Judge,
    pairs: &[ItemPair],
    pruning: Pruning,
    steps: usize,
    budget: &mut Budget,
) -> Option<Example> {
    let pairs = &pairs[..pairs.len().min(PAIRS)];
    let (pair, partials) = budget.lend(steps, |budget| unify(judge, pairs, pruning, budget))?;
    Some(Example::new(judge.graph, pair, Verdict::Ambiguous, partials))
}

/// Two inputs that reach one of `pairs`, by one prefix if there is one.
pub(super) fn divergent(graph: &StateGraph, pairs: &[ItemPair], budget: &mut Budget) -> Option<Example> {
    let token = pairs.first()?.token;
    let openings = &graph.openings(token);
    let pairs = pairs.iter().filter(|pair| pair.token == token).collect_vec();
    let demands = pairs.iter().map(|pair| demand(graph, pair.state, &pair.items, openings)).collect_vec();
    let (shared, exhausted) =
        budget.lend(PREFIX_STEPS, |budget| (graph.path_for(&demands, openings, budget), budget.left() == 0));
    let (pair, verdict, partials) = match shared {
        Some((index, path)) => {
            let [ours, theirs] = pairs[index].items.map(|item| along(graph, item, &path, openings));
            let mut partials = [ours?, theirs?];
            align(&mut partials);
            (*pairs[index], Verdict::CommonPrefix, partials)
        }
        None if exhausted => return None,
        None => {
            let [ours, theirs] = pairs[0].items.map(|item| through(graph, pairs[0].state, item, openings, budget));
            (*pairs[0], Verdict::MergedContexts, [ours?, theirs?])
        }
    };
    Some(Example::new(graph, pair, verdict, partials))
}

/// An ambiguity at the conflict of `example`, in either of its two inputs.
///
/// This is much cheaper than a unifying search, and it does not mind how many rules lie between the readings.
pub(super) fn probe(judge: &Judge, example: &Example, budget: &mut Budget) -> Option<Example> {
    let moves = example.moves.as_ref()?;
    budget.spend((moves[0].len() + moves[1].len()) / 4)?;
    if judge.confirms(moves, budget) {
        let partials = example.partials.clone();
        return Some(Example { verdict: Verdict::Ambiguous, partials, moves: Some(moves.clone()), ..*example });
    }
    let table = &judge.graph.analysis.table;
    let own = &table.conflict_at(example.pair.state, example.pair.token)?.survivors;
    moves.iter().find_map(|moves| {
        let sentence = Sentence::of(judge.graph.grammar, moves)?;
        let parts_here = |[ours, theirs]: [&[Move]; 2]| {
            let shared = &ours[..shared_moves(ours, theirs)];
            let state = judge.simulator.replay(&sentence, shared);
            let conflict = state.and_then(|state| table.conflict_at(state, sentence.tokens[tokens_read(shared)]));
            conflict.is_some_and(|conflict| conflict.survivors == *own)
        };
        Example::of_tie(judge, judge.tie(std::slice::from_ref(&sentence), parts_here, budget)?)
    })
}

/// The shortest input that reaches `item` in `state`, and has the token of `openings` next.
pub(super) fn through(
    graph: &StateGraph,
    state: StateId,
    item: Item,
    openings: &Openings,
    budget: &mut Budget,
) -> Option<PartialDerivation> {
    let demands = [demand(graph, state, &[item], openings)];
    let (_, path) = budget.lend(PREFIX_STEPS, |budget| graph.path_for(&demands, openings, budget))?;
    along(graph, item, &path, openings)
}

/// Those of `items` that cannot go on with the token, so that it must come after them.
fn demand(graph: &StateGraph, state: StateId, items: &[Item], openings: &Openings) -> Demand {
    let lacking = items.iter().filter(|&&item| openings.of(graph.grammar.rest(item)).is_none());
    Demand { state, items: lacking.copied().collect_vec() }
}

/// The shortest input that reaches `item` by `path`, and has the token next.
pub(super) fn along(
    graph: &StateGraph,
    item: Item,
    path: &[StateId],
    openings: &Openings,
) -> Option<PartialDerivation> {
    let rest = graph.grammar.rest(item);
    let mut tail = Vec::new();
    openings.derive(rest, &mut tail);
    let lacking = openings.of(rest).is_none().then_some(openings);
    graph.complete(PartialDerivation { spine: vec![item], tail, focus: 1 }, &path[..path.len() - item.dot], lacking)
}

/// Widens the narrower focus, so that both drawings show the symbols that the inputs share.
pub(super) fn align(partials: &mut [PartialDerivation; 2]) {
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
