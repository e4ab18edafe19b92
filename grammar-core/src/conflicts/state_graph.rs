//! Finds paths through the LR automaton from an entry to a conflict, and from there to the end of an input.
//!
//! The shortest path to a conflict's state is not always an example of it: the conflict's token must also be able to
//! come next on that path. So we search backwards from the conflict, and carry along the items that the token has yet
//! to follow. This is the look-ahead-sensitive path of Isradisaikul and Myers (2015).
//!
//! Top-down conflicts use the same paths, because two items that such a parser cannot tell apart share an LR state.

use super::budget::Budget;
use super::openings::{OpeningTable, Openings};
use super::partial::{DerivationStep, Move, PartialDerivation};
use super::shortest::{Length, Shortest};
use crate::model::{Grammar, Item, RuleKind, Symbol, sets};
use crate::select::Analysis;
use crate::support::bitset::BitSet;
use crate::support::collections::{CollectVec, Order, SortedSet};
use crate::support::graph;
use crate::support::ids::{Id, IdVec, RuleId, StateId, TokenId};
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The automaton without the shifts that precedence removed, with its edges reversed.
pub(super) struct StateGraph<'a> {
    pub analysis: &'a Analysis,
    pub grammar: &'a Grammar,
    pub shortest: Shortest,
    /// The length of the shortest input that leads to each state.
    pub distance: IdVec<StateId, Length>,
    /// The states that lead to each, nearest to an entry first.
    pub predecessors: IdVec<StateId, Vec<StateId>>,
    opening_tables: IdVec<TokenId, OnceCell<OpeningTable>>,
    left_corners: OnceCell<Vec<BitSet<RuleId>>>,
}

/// A state, and items in it that the token must be able to follow.
pub(super) struct Demand {
    pub state: StateId,
    pub items: Vec<Item>,
}

/// A node of the search for a path.
struct Stop {
    state: StateId,
    /// For each item of the demand that is not yet met: the token must follow one of these.
    waiting: Vec<Vec<Item>>,
    /// The stop that this one leads to, and the length from here to the demand.
    next: Option<usize>,
    length: Length,
    demand: usize,
}

/// A node of the search for a spine.
#[derive(Clone, Copy)]
struct Level {
    item: Item,
    /// Where on the path the item's production starts.
    start: usize,
    lacks_token: bool,
    inner: Option<usize>,
}

impl<'a> StateGraph<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self::with_shifts(analysis, |state| &analysis.table.rows[state].shifts)
    }

    /// The automaton with all its shifts. LALR look-aheads come from this one, even where precedence has cut it off.
    pub fn uncut(analysis: &'a Analysis) -> Self {
        Self::with_shifts(analysis, |state| &analysis.table.automaton.states[state].shifts)
    }

    fn with_shifts(analysis: &'a Analysis, shifts: impl Fn(StateId) -> &'a Vec<(TokenId, StateId)>) -> Self {
        let Analysis { grammar, table, .. } = analysis;
        let shortest = Shortest::new(grammar);
        let mut distance = IdVec::filled(table.rows.len(), Length::MAX);
        let mut predecessors = IdVec::filled(table.rows.len(), Vec::new());
        let mut queue: BinaryHeap<_> =
            (0..grammar.entries.len()).map(|entry| Reverse((0, StateId::new(entry)))).collect();
        distance.iter_mut().take(grammar.entries.len()).for_each(|entry| *entry = 0);
        while let Some(Reverse((length, state))) = queue.pop() {
            // Every way into a state is over one symbol, so the first to be found is a shortest.
            let mut visit = |symbol, target: StateId| {
                predecessors[target].push(state);
                if distance[target] == Length::MAX {
                    distance[target] = length + shortest.symbol_length(symbol);
                    queue.push(Reverse((distance[target], target)));
                }
            };
            for &(token, target) in shifts(state) {
                visit(Symbol::Token(token), target);
            }
            for &(rule, target) in &table.automaton.states[state].gotos {
                visit(Symbol::Rule(rule), target);
            }
        }
        let opening_tables = IdVec::filled(grammar.tokens.len(), OnceCell::new());
        Self { analysis, grammar, shortest, distance, predecessors, opening_tables, left_corners: OnceCell::new() }
    }

    pub fn rule_of(&self, item: Item) -> RuleId {
        self.grammar.productions[item.production].rule
    }

    /// The items of `state` whose next symbol is `rule`.
    pub fn callers(&self, state: StateId, rule: RuleId) -> impl Iterator<Item = Item> + use<'a> {
        self.analysis.table.automaton.items_before(state, Symbol::Rule(rule))
    }

    /// The shortest inputs that start with `token`.
    pub fn openings(&self, token: TokenId) -> Openings<'_> {
        let Self { grammar, shortest, analysis: Analysis { sets, .. }, .. } = self;
        let best = self.opening_tables[token].get_or_init(|| Openings::table(grammar, sets, shortest, token));
        Openings { grammar, sets, shortest, token, best }
    }

    /// Whether `outer` can start with `inner`, after one expansion or more.
    pub fn starts_with(&self, outer: RuleId, inner: RuleId) -> bool {
        let corners = self.left_corners.get_or_init(|| {
            let edges = self.grammar.rule_graph(|symbols| sets::leading(&self.analysis.sets.nullable, symbols));
            let direct = |rules: &Vec<usize>| BitSet::of(edges.len(), rules.iter().map(|&rule| RuleId::new(rule)));
            let mut corners = edges.iter().map(direct).collect_vec();
            graph::propagate(&edges, &mut corners);
            corners
        });
        corners[outer.index()].contains(inner)
    }

    /// The two derivations in full, unless one is too long.
    pub fn moves(&self, [ours, theirs]: &[PartialDerivation; 2]) -> Option<[Vec<Move>; 2]> {
        Some([ours.moves(self.grammar, &self.shortest)?, theirs.moves(self.grammar, &self.shortest)?])
    }

    /// The length of the symbol that leads into `state`, which is not where an entry starts.
    pub fn entrance(&self, state: StateId) -> Length {
        self.distance[state] - self.distance[self.predecessors[state][0]]
    }

    /// A shortest path from an entry to `state`.
    pub fn path_to(&self, state: StateId) -> Vec<StateId> {
        let mut path = std::iter::successors(Some(state), |&at| self.predecessors[at].first().copied()).collect_vec();
        path.reverse();
        path
    }

    /// A shortest path that meets one of `demands`, and which one.
    pub fn path_for(
        &self,
        demands: &[Demand],
        openings: &Openings,
        budget: &mut Budget,
    ) -> Option<(usize, Vec<StateId>)> {
        let mut stops = Vec::new();
        let mut queue = BinaryHeap::new();
        let mut seen = SortedSet::new();
        for (demand, Demand { state, items }) in demands.iter().enumerate() {
            let waiting = items.iter().map(|&item| vec![item]).collect_vec();
            stops.push(Stop { state: *state, waiting, next: None, length: 0, demand });
            queue.push(Reverse((self.distance[*state], demand)));
        }
        while let Some(Reverse((_, index))) = queue.pop() {
            let Stop { state, length, demand, ref waiting, .. } = stops[index];
            let waiting = waiting.iter().filter_map(|items| self.still_waiting(state, items, openings)).collect_vec();
            if waiting.is_empty() {
                let mut path = self.path_to(state);
                path.extend(std::iter::successors(stops[index].next, |&at| stops[at].next).map(|at| stops[at].state));
                return Some((demand, path));
            }
            budget.spend(2)?;
            if waiting.iter().any(Vec::is_empty) || !seen.insert((state, waiting.clone())) {
                continue;
            }
            budget.spend(self.predecessors[state].len() / 4)?;
            let length = length + self.entrance(state);
            for &before in &self.predecessors[state] {
                queue.push(Reverse((length + self.distance[before], stops.len())));
                stops.push(Stop { state: before, waiting: waiting.clone(), next: Some(index), length, demand });
            }
        }
        None
    }

    /// The items, a state back, that the token must follow for it to follow one of `items`. `None` if it does already.
    fn still_waiting(&self, state: StateId, items: &[Item], openings: &Openings) -> Option<Vec<Item>> {
        let mut pending = items.to_vec();
        let mut climbed = SortedSet::new();
        let mut waiting = Vec::new();
        while let Some(item) = pending.pop() {
            let rule = self.rule_of(item);
            if !self.analysis.sets.follow[rule].contains(openings.token) {
                continue;
            }
            if item.dot > 0 {
                waiting.push(item.stepped_back());
            } else if climbed.insert(rule) {
                for caller in self.callers(state, rule) {
                    let after = &self.grammar.rest(caller)[1..];
                    if openings.of(after).is_some() {
                        return None;
                    }
                    pending.extend((self.shortest.length(after) == 0).then_some(caller));
                }
            }
        }
        waiting.order();
        Some(waiting)
    }

    /// Grows `partial`, whose outermost production starts at the end of `path`, to the shortest whole input.
    /// With `lacking`, that token must come next, and the focus widens to where it does.
    pub fn complete(
        &self,
        mut partial: PartialDerivation,
        path: &[StateId],
        lacking: Option<&Openings>,
    ) -> Option<PartialDerivation> {
        let levels = self.way_out(*partial.spine.last()?, path, lacking)?;
        for pair in levels.windows(2) {
            let after = &self.grammar.rest(pair[1].item)[1..];
            partial.spine.push(pair[1].item);
            match lacking.filter(|_| pair[0].lacks_token) {
                Some(openings) if !pair[1].lacks_token => {
                    openings.derive(after, &mut partial.tail);
                    partial.focus = partial.spine.len();
                }
                Some(_) => {
                    partial.tail.extend(after.iter().filter_map(|symbol| symbol.rule()).map(DerivationStep::Erase))
                }
                None => partial.tail.extend(after.iter().copied().map(DerivationStep::Keep)),
            }
        }
        Some(partial)
    }

    /// The items from `item` out to an entry, along `path`, that leave the least to read.
    fn way_out(&self, item: Item, path: &[StateId], lacking: Option<&Openings>) -> Option<Vec<Level>> {
        let mut levels = vec![Level { item, start: path.len() - 1, lacks_token: lacking.is_some(), inner: None }];
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        let mut seen = SortedSet::new();
        while let Some(Reverse((length, index))) = queue.pop() {
            let Level { item, start, lacks_token, .. } = levels[index];
            let rule = self.rule_of(item);
            if matches!(self.grammar.rules[rule].kind, RuleKind::Start) && !lacks_token {
                let inward = std::iter::successors(Some(levels[index]), |level| level.inner.map(|inner| levels[inner]));
                return Some(inward.collect_vec().into_iter().rev().collect_vec());
            }
            if !seen.insert((rule, start, lacks_token)) {
                continue;
            }
            for caller in self.callers(path[start], rule) {
                let after = &self.grammar.rest(caller)[1..];
                let plain = Some(self.shortest.length(after)).filter(|&plain| !lacks_token || plain == 0);
                let opened = lacking.filter(|_| lacks_token).and_then(|openings| openings.of(after));
                for (added, lacks_token) in [(plain, lacks_token), (opened.map(|(length, _)| length), false)] {
                    let Some(added) = added else { continue };
                    queue.push(Reverse((length + added, levels.len())));
                    levels.push(Level { item: caller, start: start - caller.dot, lacks_token, inner: Some(index) });
                }
            }
        }
        None
    }
}
