//! Looks for one input with two derivations that part at a conflict, after Isradisaikul and Myers,
//! "Finding Counterexamples from Parsing Conflicts" (2015).
//!
//! Two derivations grow outward from the conflict. To its left they share a stack, which grows a state at a time
//! and only when one of them needs to know its caller. To its right each has symbols pending, which are expanded
//! until they match. They meet when both have nothing pending and are the same rule over the same stretch.
//!
//! We depart from the paper in ordering the search by the length of the input in tokens (A*), so the first
//! example is a shortest; and in replaying each find through the table, so that it respects precedence.
//! Two derivations of different weight are passed over, as `#[prefer]` has settled those.

use super::budget::Budget;
use super::causes::ItemPair;
use super::partial::{DerivationStep, LONGEST, PartialDerivation};
use super::proof::Judge;
use super::shortest::Length;
use super::state_graph::{Demand, StateGraph};
use crate::model::{Item, Symbol};
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Set};
use crate::support::ids::{Id, ProductionId, RuleId, StateId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many moves weigh as much as one token. Moves must count, or rules that read nothing would stall the search.
const MOVES_PER_TOKEN: Length = 32;

/// Whether to skip the orders of moves that cannot lead anywhere new.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pruning {
    None,
    /// If one side must move before the two can meet, only that side moves. To match `expr` with `atom`, the search
    /// goes down the ten rules between them in ten moves, and not through every pair of them.
    LeftCorners,
}

/// One of the two derivations.
#[derive(Clone)]
struct Side {
    /// Its outermost item, with the dot where the known part of the stack begins.
    item: Item,
    /// What it has yet to match, last symbol first.
    pending: Vec<Symbol>,
}

#[derive(Clone)]
struct Node {
    /// The index of the pair that it grew from.
    pair: usize,
    /// The deepest known state of the stack.
    state: StateId,
    sides: [Side; 2],
    has_read_token: bool,
    /// The length of the known part of the stack, and of what has been matched.
    length: Length,
    effort: Length,
    /// By how much the first side's productions outweigh the second's.
    advantage: i64,
}

#[derive(Clone, Copy)]
enum Move {
    /// Starts from this pair.
    Start(usize),
    /// Takes this one of the state's predecessors as the state under it.
    Retreat(usize),
    /// Takes this item as a side's caller.
    Climb(usize, Item),
    Expand(usize, ProductionId),
    Erase(usize, RuleId),
    Match(Symbol),
}

/// A move from a node that has been visited. Most are never made, so they are queued in this form.
#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    by: Move,
}

struct Search<'a> {
    graph: &'a StateGraph<'a>,
    judge: &'a Judge<'a>,
    pruning: Pruning,
    pairs: &'a [ItemPair],
    visited: Vec<(Node, Edge)>,
    edges: Vec<Edge>,
    /// Each edge's priority in the high half, and its index in the low.
    queue: BinaryHeap<Reverse<u128>>,
}

/// The first of `pairs` to be proven ambiguous, and its two derivations.
pub(super) fn unify(
    judge: &Judge,
    pairs: &[ItemPair],
    pruning: Pruning,
    budget: &mut Budget,
) -> Option<(ItemPair, [PartialDerivation; 2])> {
    let graph = judge.graph;
    let mut search =
        Search { graph, judge, pruning, pairs, visited: Vec::new(), edges: Vec::new(), queue: BinaryHeap::new() };
    for (index, pair) in pairs.iter().enumerate() {
        let ahead = pair.items.map(|item| graph.shortest.length(graph.grammar.rest(item)));
        let priority = (graph.distance[pair.state] + ahead[0].max(ahead[1])) * MOVES_PER_TOKEN;
        search.enqueue(priority, Edge { from: 0, by: Move::Start(index) });
    }
    let mut seen = Set::new();
    while let Some(Reverse(entry)) = search.queue.pop() {
        let edge = search.edges[entry as u64 as usize];
        let queued = search.edges.len();
        if let Move::Retreat(index) = edge.by {
            search.offer_retreat(edge.from, index + 1);
        }
        let node = search.follow(edge);
        let size = node.sides[0].pending.len() + node.sides[1].pending.len();
        if seen.insert(search.fingerprint(&node)) && search.is_viable(&node) {
            let is_settled = node.advantage != 0 && search.has_met(&node);
            if !is_settled {
                search.visited.push((node, edge));
                if let Some(found) = search.meeting(budget) {
                    return Some(found);
                }
                search.branch(search.visited.len() - 1);
            }
        }
        budget.spend(1 + (search.edges.len() - queued + size) / 8)?;
    }
    None
}

impl Search<'_> {
    fn enqueue(&mut self, priority: Length, edge: Edge) {
        self.queue.push(Reverse(u128::from(priority) << 64 | self.edges.len() as u128));
        self.edges.push(edge);
    }

    /// Queues a move, by a lower bound on the length of the input that it leads to.
    fn offer(&mut self, from: usize, by: Move) {
        let StateGraph { grammar, shortest, distance, .. } = self.graph;
        let node = &self.visited[from].0;
        let mut ahead = [shortest.length(&node.sides[0].pending), shortest.length(&node.sides[1].pending)];
        let mut behind = distance[node.state];
        match by {
            Move::Retreat(index) => {
                behind = self.graph.entrance(node.state) + distance[self.graph.predecessors[node.state][index]];
            }
            Move::Climb(side, caller) => ahead[side] += shortest.length(&grammar.rest(caller)[1..]),
            Move::Expand(side, production) => {
                let production = &grammar.productions[production];
                ahead[side] += shortest.length(&production.symbols);
                ahead[side] -= shortest.symbol_length(Symbol::Rule(production.rule));
            }
            Move::Start(_) | Move::Erase(..) | Move::Match(_) => {}
        }
        let tokens = behind + node.length + ahead[0].max(ahead[1]);
        self.enqueue(tokens * MOVES_PER_TOKEN + node.effort + effort(node, by), Edge { from, by });
    }

    /// A keyword's state can have thousands of predecessors, so each is offered when the one before is taken.
    fn offer_retreat(&mut self, from: usize, index: usize) {
        if index < self.graph.predecessors[self.visited[from].0.state].len() {
            self.offer(from, Move::Retreat(index));
        }
    }

    fn follow(&self, Edge { from, by }: Edge) -> Node {
        let grammar = self.graph.grammar;
        let mut node = match by {
            Move::Start(pair) => {
                let ItemPair { state, items, .. } = self.pairs[pair];
                let sides =
                    items.map(|item| Side { item, pending: grammar.rest(item).iter().rev().copied().collect_vec() });
                let advantage = self.gain(0, items[0].production) + self.gain(1, items[1].production);
                Node { pair, state, sides, has_read_token: false, length: 0, effort: 0, advantage }
            }
            _ => self.visited[from].0.clone(),
        };
        node.effort += effort(&node, by);
        match by {
            Move::Start(_) => {}
            Move::Retreat(index) => {
                node.length += self.graph.entrance(node.state);
                node.state = self.graph.predecessors[node.state][index];
                node.sides.iter_mut().for_each(|side| side.item = side.item.stepped_back());
            }
            Move::Climb(side, caller) => {
                node.advantage += self.gain(side, caller.production);
                node.sides[side].item = caller;
                node.sides[side].pending.splice(..0, grammar.rest(caller)[1..].iter().rev().copied());
            }
            Move::Expand(side, production) => {
                node.advantage += self.gain(side, production);
                node.sides[side].pending.pop();
                node.sides[side].pending.extend(grammar.productions[production].symbols.iter().rev());
            }
            Move::Erase(side, _) => _ = node.sides[side].pending.pop(),
            Move::Match(symbol) => {
                node.sides.iter_mut().for_each(|side| _ = side.pending.pop());
                node.length += self.graph.shortest.symbol_length(symbol);
                node.has_read_token = true;
            }
        }
        node
    }

    /// What it does to the first side's advantage if `side` uses `production`.
    fn gain(&self, side: usize, production: ProductionId) -> i64 {
        if side == 0 { self.judge.weight(production) } else { -self.judge.weight(production) }
    }

    /// A hash of all that decides a node's future. A collision could only hide an example.
    fn fingerprint(&self, node: &Node) -> u64 {
        let mut hash = 0u64;
        let mut add = |word: usize| hash = (hash.rotate_left(23) ^ word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        add(node.state.index() + 1);
        add(node.advantage as usize);
        add(if node.has_read_token { 0 } else { self.pairs[node.pair].token.index() + 1 });
        for side in &node.sides {
            add(self.graph.rule_of(side.item).index());
            add(side.item.dot);
            add(side.pending.len());
            for &symbol in &side.pending {
                add(match symbol {
                    Symbol::Token(token) => 2 * token.index(),
                    Symbol::Rule(rule) => 2 * rule.index() + 1,
                });
            }
        }
        hash
    }

    /// The tokens that could come next on both sides.
    fn next_tokens(&self, node: &Node) -> TokenSet {
        let grammar = self.graph.grammar;
        let sets = &self.graph.analysis.sets;
        let [ours, theirs] = node.sides.each_ref().map(|side| {
            let mut tokens = grammar.token_set();
            if side.pending.iter().rev().all(|&symbol| sets.add_first(&[symbol], &mut tokens)) {
                tokens.union(&sets.follow[self.graph.rule_of(side.item)]);
            }
            tokens
        });
        let both = ours.intersection(&theirs);
        let token = self.pairs[node.pair].token;
        if node.has_read_token {
            both
        } else {
            TokenSet::of(grammar.tokens.len(), both.contains(token).then_some(token))
        }
    }

    fn is_viable(&self, node: &Node) -> bool {
        self.has_met(node) || !self.next_tokens(node).is_empty()
    }

    fn has_met(&self, node: &Node) -> bool {
        let [ours, theirs] = &node.sides;
        ours.pending.is_empty()
            && theirs.pending.is_empty()
            && ours.item.dot == theirs.item.dot
            && self.graph.rule_of(ours.item) == self.graph.rule_of(theirs.item)
    }

    fn branch(&mut self, from: usize) {
        let node = &self.visited[from].0;
        let heads = node.sides.each_ref().map(|side| side.pending.last().copied());
        let dots = node.sides.each_ref().map(|side| side.item.dot);
        let has_read_token = node.has_read_token;
        for (side, head) in heads.into_iter().enumerate() {
            if let Some(Symbol::Rule(rule)) = head.filter(|&head| self.graph.shortest.symbol_length(head) == 0) {
                self.offer(from, Move::Erase(side, rule));
            }
        }
        match heads {
            [Some(ours), Some(theirs)] => {
                if ours == theirs && (has_read_token || ours.token().is_some()) {
                    self.offer(from, Move::Match(ours));
                }
                self.offer_expansions(from, [ours, theirs]);
            }
            // A side with nothing pending needs its caller, which is known only once both sides have stepped back.
            _ if dots[0] > 0 && dots[1] > 0 => self.offer_retreat(from, 0),
            _ => {
                let rules = self.visited[from].0.sides.each_ref().map(|side| self.graph.rule_of(side.item));
                let both_can_climb = heads == [None; 2] && dots == [0; 2];
                // A side can stay where it is only if the other can climb up to it.
                let can_stay = |side: usize| !both_can_climb || self.graph.starts_with(rules[side], rules[1 - side]);
                for side in self.sides_to_move(can_stay) {
                    let other_is_stuck = heads[1 - side].is_none() && dots[1 - side] > 0;
                    if dots[side] == 0 && (heads[side].is_none() || other_is_stuck) {
                        let node = &self.visited[from].0;
                        for caller in self.graph.callers(node.state, self.graph.rule_of(node.sides[side].item)) {
                            self.offer(from, Move::Climb(side, caller));
                        }
                    }
                }
            }
        }
    }

    /// A side that has to move sooner or later, or else both.
    fn sides_to_move(&self, can_stay: impl Fn(usize) -> bool) -> std::ops::Range<usize> {
        let forced = (0..2).find(|&side| self.pruning == Pruning::LeftCorners && !can_stay(side));
        forced.map_or(0..2, |side| side..side + 1)
    }

    fn offer_expansions(&mut self, from: usize, heads: [Symbol; 2]) {
        let grammar = self.graph.grammar;
        let sets = &self.graph.analysis.sets;
        let wanted = self.next_tokens(&self.visited[from].0);
        // A head can stay as it is only if the other can be expanded to start with it.
        let can_stay = |side: usize| match (heads[side], heads[1 - side]) {
            (Symbol::Rule(ours), Symbol::Rule(theirs)) => self.graph.starts_with(theirs, ours),
            (ours, _) => ours.token().is_some(),
        };
        for side in self.sides_to_move(can_stay) {
            for &production in heads[side].rule().map_or(&[][..], |rule| &grammar.rules[rule].productions) {
                let fits = match grammar.productions[production].symbols.first() {
                    Some(&Symbol::Token(token)) => wanted.contains(token),
                    Some(&Symbol::Rule(rule)) => sets.nullable[rule] || sets.first[rule].intersects(&wanted),
                    None => false,
                };
                if fits {
                    self.offer(from, Move::Expand(side, production));
                }
            }
        }
    }

    /// The derivations of a whole input, if the two sides have met at the last node and precedence allows both.
    fn meeting(&self, budget: &mut Budget) -> Option<(ItemPair, [PartialDerivation; 2])> {
        let (node, _) = self.visited.last().filter(|(node, _)| self.has_met(node))?;
        let graph = self.graph;
        let pair = self.pairs[node.pair];
        let grammar = graph.grammar;
        let item = node.sides[0].item;
        let mut lacking = None;
        let path = if node.has_read_token {
            graph.path_to(node.state)
        } else {
            budget.spend(grammar.productions.len() / 16)?;
            let openings = lacking.insert(graph.openings(pair.token));
            graph.path_for(&[Demand { state: node.state, items: vec![item] }], openings, budget)?.1
        };
        let [ours, theirs] = self.partials(pair).map(|partial| {
            let focus = partial.spine.len();
            Some(PartialDerivation {
                focus,
                ..graph.complete(partial, &path[..path.len() - item.dot], lacking.as_ref())?
            })
        });
        let partials = [ours?, theirs?];
        budget.spend(path.len() + partials[0].spine.len())?;
        let moves = graph.moves(&partials);
        budget.spend(moves.as_ref().map_or(LONGEST, |moves| moves[0].len()) / 2);
        self.judge.confirms(&moves?, budget).then_some((pair, partials))
    }

    /// What each side has derived, on the way to the last node.
    fn partials(&self, pair: ItemPair) -> [PartialDerivation; 2] {
        let earlier = |edge: &Edge| (!matches!(edge.by, Move::Start(_))).then(|| self.visited[edge.from].1);
        let edges = std::iter::successors(self.visited.last().map(|&(_, edge)| edge), earlier).collect_vec();
        let mut partials =
            pair.items.map(|item| PartialDerivation { spine: vec![item], ..PartialDerivation::default() });
        for edge in edges.into_iter().rev() {
            match edge.by {
                Move::Start(_) | Move::Retreat(_) => {}
                Move::Climb(side, caller) => partials[side].spine.push(caller),
                Move::Expand(side, production) => partials[side].tail.push(DerivationStep::Expand(production)),
                Move::Erase(side, rule) => partials[side].tail.push(DerivationStep::Erase(rule)),
                Move::Match(symbol) => {
                    partials.iter_mut().for_each(|partial| partial.tail.push(DerivationStep::Keep(symbol)))
                }
            }
        }
        partials
    }
}

/// What a move costs besides its tokens. Opening up a symbol that could be matched whole seldom helps.
fn effort(node: &Node, by: Move) -> Length {
    match by {
        Move::Start(_) | Move::Match(_) => 0,
        Move::Expand(..) if node.has_read_token && node.sides[0].pending.last() == node.sides[1].pending.last() => {
            MOVES_PER_TOKEN / 2
        }
        _ => 1,
    }
}
