//! Groups conflicts by their cause, and lists where to look for an example of each.
//!
//! One mistake in a grammar shows in many cells of its table: ten operators without precedence make a hundred
//! conflicts. Two conflicts get one message if they share an alternative, directly or through other conflicts.

use super::explanation::Kind;
use super::state_graph::StateGraph;
use crate::lr::Conflict;
use crate::model::{Grammar, Item, RuleKind, Symbol};
use crate::select::Analysis;
use crate::support::collections::{CollectVec, Map, Order, Set, SortedSet};
use crate::support::graph::Components;
use crate::support::ids::{AlternativeId, ChoiceId, ProductionId, RuleId, StateId, TokenId};
use crate::topdown::{self, TopDown};

/// The conflicts of one cause that examples are sought for.
const SAMPLED: usize = 12;
/// The items that are tried for one way on.
const ITEMS: usize = 6;

/// Two items of one state that both lead on with a token.
#[derive(Clone, Copy, Debug)]
pub(super) struct ItemPair {
    pub kind: Kind,
    pub state: StateId,
    pub token: TokenId,
    pub items: [Item; 2],
}

/// What tells a conflict from others, even after the grammar has been changed and analysed afresh.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Signature {
    pub top_down: bool,
    pub token: TokenId,
    pub alternatives: Vec<AlternativeId>,
}

/// Conflicts that belong in one message.
pub(super) struct Cause<'a> {
    pub kind: Kind,
    pub signatures: SortedSet<Signature>,
    /// The productions that take part.
    pub productions: SortedSet<ProductionId>,
    conflicts: Conflicts<'a>,
}

enum Conflicts<'a> {
    BottomUp(Vec<&'a Conflict>),
    TopDown(&'a TopDown, Vec<&'a topdown::Conflict>),
}

/// What conflicts with one cause have in common.
#[derive(PartialEq, Eq, Hash)]
enum Link {
    Alternative(Kind, AlternativeId),
    /// Equal sugar is one rule that serves in many places, each of which is a cause of its own.
    Use(AlternativeId, StateId),
    Arm(ChoiceId, usize),
    /// Where the rewriting of a routine gave up, it leaves a conflict at every choice that it did not get to.
    CutShort(RuleId),
}

impl Signature {
    pub fn of_bottom_up(grammar: &Grammar, conflict: &Conflict) -> Self {
        Self::new(grammar, false, conflict.token, conflict.survivors.reductions.iter().copied())
    }

    pub fn of_top_down(grammar: &Grammar, parser: &TopDown, conflict: &topdown::Conflict) -> Vec<Self> {
        let productions = || arm_items(parser, conflict).map(|item| item.production);
        conflict.tokens.iter().map(|token| Self::new(grammar, true, token, productions())).collect_vec()
    }

    fn new(grammar: &Grammar, top_down: bool, token: TokenId, of: impl Iterator<Item = ProductionId>) -> Self {
        let alternatives: SortedSet<_> = of.map(|production| grammar.productions[production].alternative).collect();
        Self { top_down, token, alternatives: alternatives.into_iter().collect_vec() }
    }
}

pub(super) fn is_named(grammar: &Grammar, production: ProductionId) -> bool {
    matches!(grammar.rules[grammar.productions[production].rule].kind, RuleKind::Named(_))
}

/// The items that shift the conflict's token and are under way, not merely predicted.
pub(super) fn shifted_items(analysis: &Analysis, conflict: &Conflict) -> impl Iterator<Item = Item> {
    shifts(analysis, conflict).filter(|item| item.dot > 0)
}

fn shifts(analysis: &Analysis, conflict: &Conflict) -> impl Iterator<Item = Item> {
    let items = analysis.table.automaton.items_before(conflict.state, Symbol::Token(conflict.token));
    items.filter(|_| conflict.survivors.shift)
}

fn bottom_up_kind(conflict: &Conflict) -> Kind {
    if conflict.survivors.shift { Kind::ShiftReduce } else { Kind::ReduceReduce }
}

fn top_down_kind(conflict: &topdown::Conflict) -> Kind {
    if conflict.through_follow { Kind::FirstFollow } else { Kind::FirstFirst }
}

fn arm_items(parser: &TopDown, conflict: &topdown::Conflict) -> impl Iterator<Item = Item> {
    conflict.arms.iter().flat_map(|&arm| &parser.plan.choices[conflict.choice].arms[arm].items).copied()
}

/// `members` in groups, where any two that share a link are in one group.
fn group<T: Copy>(members: &[T], links: impl Fn(T) -> Vec<Link>) -> Vec<Vec<T>> {
    let mut first_with = Map::new();
    let mut edges = vec![Vec::new(); members.len()];
    for (index, &member) in members.iter().enumerate() {
        for link in links(member) {
            let first = *first_with.get_or_insert(link, index);
            edges[index].push(first);
            edges[first].push(index);
        }
    }
    let mut groups = Components::new(&edges).members;
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups.into_iter().map(|group| group.into_iter().map(|index| members[index]).collect_vec()).collect_vec()
}

/// The productions that could be reduced, and those that are under way and could shift.
fn productions(analysis: &Analysis, conflict: &Conflict) -> Vec<ProductionId> {
    let shifted = shifted_items(analysis, conflict).map(|item| item.production);
    conflict.survivors.reductions.iter().copied().chain(shifted).collect_vec()
}

/// The causes of some conflicts of an LR table, in the order written.
pub(super) fn bottom_up<'a>(analysis: &Analysis, conflicts: impl Iterator<Item = &'a Conflict>) -> Vec<Cause<'a>> {
    let grammar = &analysis.grammar;
    let links = |conflict: &Conflict| {
        let link = |id: ProductionId| match grammar.productions[id].alternative {
            own if is_named(grammar, id) => Link::Alternative(bottom_up_kind(conflict), own),
            shared => Link::Use(shared, conflict.state),
        };
        productions(analysis, conflict).into_iter().map(link).collect_vec()
    };
    in_order(group(&conflicts.collect_vec(), links).into_iter().map(|group| Cause::of_bottom_up(analysis, group)))
}

/// The causes of a top-down parser's conflicts, in the order written.
pub(super) fn top_down<'a>(grammar: &Grammar, parser: &'a TopDown) -> Vec<Cause<'a>> {
    let links = |conflict: &topdown::Conflict| {
        let choice = &parser.plan.choices[conflict.choice];
        let arms = conflict.arms.iter().map(|&arm| Link::Arm(conflict.choice, arm));
        arms.chain(choice.is_cut_short.then_some(Link::CutShort(choice.routine))).collect_vec()
    };
    let cause = |conflicts: Vec<&'a topdown::Conflict>| Cause {
        kind: top_down_kind(conflicts[0]),
        signatures: conflicts.iter().flat_map(|conflict| Signature::of_top_down(grammar, parser, conflict)).collect(),
        productions: conflicts
            .iter()
            .flat_map(|conflict| arm_items(parser, conflict))
            .map(|item| item.production)
            .collect(),
        conflicts: Conflicts::TopDown(parser, conflicts),
    };
    in_order(group(&parser.conflicts.iter().collect_vec(), links).into_iter().map(cause))
}

fn in_order<'a>(causes: impl Iterator<Item = Cause<'a>>) -> Vec<Cause<'a>> {
    let mut causes = causes.collect_vec();
    causes.order_by_key(|cause| cause.productions.first().copied());
    causes
}

impl<'a> Cause<'a> {
    /// The cause of `conflicts`, of which there is at least one.
    pub fn of_bottom_up(analysis: &Analysis, conflicts: Vec<&'a Conflict>) -> Self {
        Self {
            kind: bottom_up_kind(conflicts[0]),
            signatures: conflicts.iter().map(|it| Signature::of_bottom_up(&analysis.grammar, it)).collect(),
            productions: conflicts.iter().flat_map(|conflict| productions(analysis, conflict)).collect(),
            conflicts: Conflicts::BottomUp(conflicts),
        }
    }

    /// The choice between a `#[fork]` token and the next best one. No cell of the table shows it.
    pub fn of_token(analysis: &Analysis, token: TokenId) -> Self {
        let productions = &analysis.grammar.productions;
        let productions =
            productions.ids().filter(|&id| productions[id].symbols.contains(&Symbol::Token(token))).collect();
        let signatures = [Signature { top_down: false, token, alternatives: Vec::new() }].into_iter().collect();
        Self { kind: Kind::Token, signatures, productions, conflicts: Conflicts::BottomUp(Vec::new()) }
    }

    /// One cell for each of the first few different pairs of items in an LR conflict, nearest to an entry first.
    pub fn distinct_pairs(&self, graph: &StateGraph) -> Vec<ItemPair> {
        let Conflicts::BottomUp(conflicts) = &self.conflicts else { return Vec::new() };
        let mut conflicts = conflicts.clone();
        conflicts.order_by_key(|conflict| graph.distance[conflict.state]);
        let mut seen = Set::new();
        let pairs = conflicts.into_iter().flat_map(|conflict| bottom_up_pairs(graph.analysis, conflict));
        pairs.filter(|pair| seen.insert(pair.items)).take(2 * SAMPLED).collect_vec()
    }

    /// Whether the productions are only those at which the rewriting for a top-down parser happened to give up.
    pub fn is_cut_short(&self) -> bool {
        matches!(&self.conflicts, Conflicts::TopDown(parser, all) if all.iter().any(|it| parser.plan.choices[it.choice].is_cut_short))
    }

    pub fn is_top_down(&self) -> bool {
        matches!(self.conflicts, Conflicts::TopDown(..))
    }

    /// Where to look for an example, nearest to an entry first.
    pub fn pairs(&self, graph: &StateGraph) -> Vec<ItemPair> {
        let mut pairs: Vec<_> = match &self.conflicts {
            Conflicts::BottomUp(conflicts) => {
                let mut conflicts = conflicts.clone();
                conflicts.order_by_key(|conflict| graph.distance[conflict.state]);
                conflicts
                    .into_iter()
                    .take(SAMPLED)
                    .flat_map(|conflict| bottom_up_pairs(graph.analysis, conflict))
                    .collect_vec()
            }
            Conflicts::TopDown(parser, conflicts) => {
                let cells = conflicts
                    .iter()
                    .flat_map(|conflict| conflict.tokens.iter().take(2).map(move |token| (conflict, token)));
                cells
                    .take(SAMPLED)
                    .flat_map(|(conflict, token)| top_down_pairs(graph, parser, conflict, token))
                    .collect_vec()
            }
        };
        pairs.order_by_key(|pair| graph.distance[pair.state]);
        pairs
    }
}

/// Reductions against shifts, then against each other.
pub(super) fn bottom_up_pairs(analysis: &Analysis, conflict: &Conflict) -> Vec<ItemPair> {
    let complete =
        |&production: &ProductionId| Item { production, dot: analysis.grammar.productions[production].symbols.len() };
    let reductions = conflict.survivors.reductions.iter().take(ITEMS).map(complete).collect_vec();
    let pair = |kind, items| ItemPair { kind, state: conflict.state, token: conflict.token, items };
    let mut pairs = Vec::new();
    for shift in shifts(analysis, conflict).take(2 * ITEMS) {
        pairs.extend(reductions.iter().map(|&reduction| pair(Kind::ShiftReduce, [reduction, shift])));
    }
    for (index, &later) in reductions.iter().enumerate() {
        pairs.extend(reductions[..index].iter().map(|&earlier| pair(Kind::ReduceReduce, [earlier, later])));
    }
    pairs
}

/// The LR states that hold an item of each of the conflict's first two arms.
fn top_down_pairs(graph: &StateGraph, parser: &TopDown, conflict: &topdown::Conflict, token: TokenId) -> Vec<ItemPair> {
    let Analysis { grammar, sets, table } = graph.analysis;
    let leads_on = |&item: &Item| {
        let mut first = grammar.token_set();
        sets.add_first(grammar.rest(item), &mut first) && sets.follow[graph.rule_of(item)].contains(token)
            || first.contains(token)
    };
    let arms = &parser.plan.choices[conflict.choice].arms;
    let mut ways =
        [0, 1].map(|way| arms[conflict.arms[way]].items.iter().copied().filter(leads_on).take(ITEMS).collect_vec());
    ways.order_by_key(Vec::is_empty);
    let mut pairs = Vec::new();
    for (id, state) in table.automaton.states.entries().filter(|&(id, _)| table.reachable[id]) {
        let holds = |&item: &Item| match item.dot {
            0 => state.predicted.binary_search(&graph.rule_of(item)).is_ok(),
            _ => state.kernel.binary_search(&item).is_ok(),
        };
        for ours in ways[0].iter().copied().filter(holds) {
            // An arm without items returns, and then any caller may go on.
            let is_caller = |item: &Item| arms.iter().all(|arm| !arm.items.contains(item));
            let others: Vec<_> = match &ways[1][..] {
                [] => state.kernel.iter().copied().filter(leads_on).filter(is_caller).take(ITEMS).collect_vec(),
                items => items.iter().copied().filter(holds).collect_vec(),
            };
            let pair = |theirs| ItemPair { kind: top_down_kind(conflict), state: id, token, items: [ours, theirs] };
            pairs.extend(others.into_iter().filter(|&theirs| theirs != ours).map(pair));
        }
    }
    pairs
}
