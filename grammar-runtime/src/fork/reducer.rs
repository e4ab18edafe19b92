//! Makes all the reductions that the live ways have at one place, for one kind of next token.
//!
//! Reductions wait in a queue, and are made in Elkhound's order: the shorter stretch first, and for the same stretch the
//! rule that the other can consist of. So by the time a rule is pushed, all its derivations over that stretch have been
//! offered, and the best is known. Empty rules are handled as by Nozohoor-Farshi (1991): when a node gains an edge, the
//! paths through that edge are followed from every node that empty rules have put on top of it.

use super::forest::{Child, Derivation, NONE};
use super::graph::{Below, Graph};
use super::order::Order;
use crate::chain::Chain;
use crate::lr::{Action, Stack};
use crate::state::World;
use crate::tables::{Section, Setting, Tables, grammar};
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};

/// A derivation that is kept counts as this many steps of work, as it also takes memory.
const DERIVATION_COST: usize = 8;
/// What an operand with too loose an operator weighs. It is no error, as the table may have left no other reading.
const LOOSE_OPERAND: i64 = -(1 << 32);

/// The best derivation so far of `rule`, from the node `below` to here.
#[derive(Clone, Copy)]
struct Reduction {
    below: u32,
    rule: u16,
    derivation: u32,
    weight: i64,
    /// The reduction before this one that leads down to the same node.
    next: u32,
}

/// Which of the paths from a node are new.
#[derive(Clone, Copy, PartialEq, Eq)]
enum New {
    All,
    /// Those that start with its latest edge.
    Latest,
    /// Those that have this edge anywhere.
    Through(u32),
}

/// A node that can shift the token, and the state that this leads to.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub node: u32,
    pub state: u16,
}

pub(super) struct Reducer {
    tables: &'static Tables,
    pub graph: Graph,
    pub order: Order,
    /// What all runs at this place have found.
    pub shifts: Vec<Shift>,
    /// The steps of work so far, and the most that may be taken.
    pub work: usize,
    pub budget: usize,
    /// Whether a chain of unit productions is taken in one step. Two derivations then meet only at the top of it. That
    /// gives the same winner, but would make an error name the wrong rule, and hides choices that `order` must see.
    pub uses_chains: bool,
    /// The kind of the next token, and the position of new nodes.
    kind: u16,
    position: u32,
    reductions: Vec<Reduction>,
    /// The position below each reduction, its rule's rank, and its index.
    queue: BinaryHeap<(u32, Reverse<u16>, Reverse<u32>)>,
    /// The nodes that this run has made, and for each state the one in the newest world, which may be stale.
    made: Vec<u32>,
    by_state: Vec<u32>,
    has_empty_edges: bool,
    /// The edges of the path being followed, from the top down.
    path: Vec<u32>,
}

impl Reducer {
    pub fn new(tables: &'static Tables) -> Self {
        Self {
            tables,
            graph: Graph::default(),
            order: Order::default(),
            shifts: Vec::new(),
            work: 0,
            budget: 0,
            uses_chains: false,
            kind: 0,
            position: 0,
            reductions: Vec::new(),
            queue: BinaryHeap::new(),
            made: Vec::new(),
            by_state: Vec::new(),
            has_empty_edges: false,
            path: Vec::new(),
        }
    }

    /// Allows so many `steps` from now on.
    #[inline]
    pub fn renew_budget(&mut self, steps: usize) {
        self.work = 0;
        self.budget = steps;
    }

    pub fn is_over_budget(&self) -> bool {
        self.work > self.budget
    }

    /// Reduces from `heads`, which are at `position`, and adds to `shifts` the nodes that can then take a token of
    /// `kind`. The heads stay as they are, so another kind can be tried on them.
    pub fn run(&mut self, below: &mut Below, heads: &[u32], position: u32, kind: u16) {
        self.kind = kind;
        self.position = position;
        self.has_empty_edges = false;
        self.reductions.clear();
        self.queue.clear();
        self.made.clear();
        self.by_state.resize(self.tables.setting(Setting::States), NONE);
        for &head in heads {
            let node = if heads.len() == 1 { self.reduce_alone(below, head) } else { head };
            self.act(below.stack, node, New::All);
        }
        while let Some((_, _, Reverse(index))) = self.queue.pop().filter(|_| !self.is_over_budget()) {
            self.push_rule(below, self.reductions[index as usize]);
        }
        self.made.iter().for_each(|&node| self.graph.finish_node(node));
    }

    /// Makes reductions from the only head, for as long as each has one path and no other action beside it. Returns the
    /// node that they lead to.
    ///
    /// Such a reduction has no rival, so it needs no queue.
    #[inline]
    fn reduce_alone(&mut self, below: &mut Below, mut top: u32) -> u32 {
        while let Action::Reduce(production) = self.tables.action(self.graph.nodes[top as usize].state, self.kind)
            && !self.is_over_budget()
            && let Some(under) = self.only_path(below.stack, top, self.tables.length(production))
        {
            let state = self.graph.nodes[under as usize].state;
            let (rule, chain) = self.climb(state, production);
            let weight = self.weight(production);
            let derivation = self.derive(top, production, chain);
            let world = self.after_effects(below, derivation, under);
            top = self.graph.add_node(self.tables.goto(state, rule), world, self.position);
            self.graph.add_edge(top, under, Child::Derived(derivation), weight);
            self.graph.finish_node(top);
        }
        top
    }

    /// Takes the path of so many edges from `node`, and returns where it ends, unless there are several.
    #[inline(always)]
    fn only_path(&mut self, stack: &Stack, mut node: u32, length: usize) -> Option<u32> {
        self.path.clear();
        for _ in 0..length {
            let id = self.graph.first_edge(stack, node);
            node = self.graph.forest.edges.get(id as usize).filter(|edge| edge.next == NONE)?.below;
            self.path.push(id);
        }
        Some(node)
    }

    /// The rule that `production` gives on top of the state `below`, and any chain that leads to it.
    #[inline(always)]
    fn climb(&self, below: u16, production: u16) -> (u16, Option<Chain>) {
        let rule = self.tables.rule(production);
        let chain = if self.uses_chains { self.tables.chain(below, rule, self.kind) } else { None };
        (chain.map_or(rule, |chain| chain.rule(self.tables)), chain)
    }

    /// Makes a reduction, now that its best derivation is known.
    fn push_rule(&mut self, below: &mut Below, reduction: Reduction) {
        let world = self.after_effects(below, reduction.derivation, reduction.below);
        let under = self.graph.nodes[reduction.below as usize];
        let state = self.tables.goto(under.state, reduction.rule);
        let known = self.find_node(state, world);
        let is_newest = known.is_none() && self.newest_node(state).is_none_or(|(_, newest)| newest < world);
        let node = known.unwrap_or_else(|| self.graph.add_node(state, world, self.position));
        let edge = self.graph.add_edge(node, reduction.below, Child::Derived(reduction.derivation), reduction.weight);
        self.has_empty_edges |= under.position == self.position;
        if is_newest {
            self.by_state[state as usize] = node;
        }
        if known.is_none() {
            self.made.push(node);
            self.act(below.stack, node, New::All);
        } else if self.has_empty_edges {
            (0..self.made.len()).for_each(|index| self.act(below.stack, self.made[index], New::Through(edge)));
        } else {
            self.act(below.stack, node, New::Latest);
        }
    }

    /// Of the nodes that this run has made for `state`, the one in the newest world.
    #[inline]
    fn newest_node(&self, state: u16) -> Option<(u32, World)> {
        let id = self.by_state[state as usize];
        let node = self.graph.nodes.get(id as usize)?;
        (id >= *self.made.first()? && node.state == state && !node.is_committed).then_some((id, node.world))
    }

    /// The node that this run has made for `state`. Ways with different effects behind them do not merge.
    ///
    /// A world is newer than those that lead to it, so a long series of reductions with effects never has to search.
    #[inline]
    fn find_node(&self, state: u16, world: World) -> Option<u32> {
        let (newest, newest_world) = self.newest_node(state)?;
        let is_it =
            |&id: &u32| (self.graph.nodes[id as usize].state, self.graph.nodes[id as usize].world) == (state, world);
        match world.cmp(&newest_world) {
            Ordering::Greater => None,
            Ordering::Equal => Some(newest),
            Ordering::Less => self.made.iter().copied().find(is_it),
        }
    }

    /// Notes the effects of a `derivation` that lies on the node `under`, and returns the world after them.
    #[inline(always)]
    fn after_effects(&mut self, below: &mut Below, derivation: u32, under: u32) -> World {
        let Derivation { production, world, .. } = self.graph.forest.derivations[derivation as usize];
        if self.tables.has_effects(production) { self.note_effects(below, derivation, under) } else { world }
    }

    #[inline(never)]
    fn note_effects(&mut self, below: &mut Below, derivation: u32, under: u32) -> World {
        let Derivation { production, world, .. } = self.graph.forest.derivations[derivation as usize];
        let Some(effects) = below.effects.as_deref_mut() else { return world };
        // The node before each symbol, from the top down. An effect in the middle of an alternative is an empty rule,
        // whose bindings lie under it.
        let edges = self.graph.forest.edges_of(self.tables, derivation).iter().rev();
        let mut nodes: Vec<_> = edges.map(|&edge| self.graph.forest.edges[edge as usize].below).collect();
        while nodes.len() < self.tables.effects_reach(production) {
            let node = nodes.last().copied().unwrap_or(under);
            let latest = self.graph.first_edge(below.stack, node);
            nodes.push(self.graph.earliest_edge(node).unwrap_or(self.graph.forest.edges[latest as usize]).below);
        }
        let here = self.graph.boundaries[self.graph.boundaries.len() - 1];
        let earlier = nodes.iter().map(|&node| self.graph.boundary(effects, node));
        let boundaries: Vec<_> = [here].into_iter().chain(earlier).collect();
        let world = self.tables.after_effects(production, &mut effects.worlds, world, &|back| boundaries[back]);
        self.graph.forest.derivations[derivation as usize].world = world;
        world
    }

    /// Notes the shift that `node` has, and offers its reductions along the paths that are `new`.
    fn act(&mut self, stack: &Stack, node: u32, new: New) {
        let tables = self.tables;
        for action in tables.actions(self.graph.nodes[node as usize].state, self.kind) {
            match action {
                Action::Go(state) if new == New::All => self.shifts.push(Shift { node, state }),
                Action::Reduce(production) => self.follow_paths(stack, node, production, new),
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn follow_paths(&mut self, stack: &Stack, node: u32, production: u16, new: New) {
        let length = self.tables.length(production);
        self.path.clear();
        if length == 0 {
            if new == New::All {
                self.offer(node, production, node);
            }
            return;
        }
        let mut edge = self.graph.first_edge(stack, node);
        while self.work <= self.budget {
            if edge == NONE {
                let Some(last) = self.path.pop() else { return };
                edge = self.graph.forest.edges.as_slice()[last as usize].next;
            } else {
                let current = self.graph.forest.edges.as_slice()[edge as usize];
                // A path can reach the new edge only over empty rules.
                let lacks_new = matches!(new, New::Through(new) if edge != new && !self.path.contains(&new));
                let is_dead_end = lacks_new
                    && (self.path.len() + 1 == length
                        || self.graph.nodes[current.below as usize].position != self.position);
                self.path.push(edge);
                if !is_dead_end && self.path.len() < length {
                    edge = self.graph.first_edge(stack, current.below);
                    continue;
                }
                self.work += 1;
                if !is_dead_end {
                    self.offer(node, production, current.below);
                }
                self.path.pop();
                edge = current.next;
            }
            if self.path.is_empty() && matches!(new, New::Latest) {
                return;
            }
        }
    }

    /// Offers `production` over the current path, which leads from the node `top` to the node `below`.
    fn offer(&mut self, top: u32, production: u16, below: u32) {
        let node = self.graph.nodes.as_slice()[below as usize];
        let (rule, chain) = self.climb(node.state, production);
        let weight = self.weight(production);
        let reductions = self.reductions.as_slice();
        let is_fresh =
            (node.reduction as usize) < reductions.len() && reductions[node.reduction as usize].below == below;
        let latest = if is_fresh { node.reduction } else { NONE };
        let mut index = latest;
        while index != NONE && reductions[index as usize].rule != rule {
            index = reductions[index as usize].next;
        }
        if index != NONE {
            return self.challenge(index, top, production, chain, weight);
        }
        let index = reductions.len() as u32;
        let derivation = self.derive(top, production, chain);
        self.reductions.push(Reduction { below, rule, derivation, weight, next: latest });
        self.graph.nodes[below as usize].reduction = index;
        let rank = self.tables.word(Section::RuleRanks, rule as usize - self.tables.setting(Setting::Tokens));
        self.queue.push((node.position, Reverse(rank), Reverse(index)));
    }

    /// The weight of `production` over the current path.
    #[inline(always)]
    fn weight(&self, production: u16) -> i64 {
        if !self.tables.has(grammar::WEIGHTS | grammar::OPERATORS | grammar::PLACED) {
            return 0;
        }
        let forest = &self.graph.forest;
        let mut weight: i64 = self.path.iter().map(|&edge| forest.edges[edge as usize].weight).sum();
        if self.tables.has(grammar::WEIGHTS) {
            weight += i64::from(self.tables.long(Section::Weights, production.into()) as u32 as i32);
        }
        if self.tables.has(grammar::OPERATORS)
            && let Some(Child::Derived(operand)) = self.path.first().map(|&edge| forest.edges[edge as usize].child)
        {
            let field = |production: u16, index| self.tables.word(Section::Operators, 2 * production as usize + index);
            if field(forest.derivations[operand as usize].production, 0) > field(production, 1) {
                weight += LOOSE_OPERAND;
            }
        }
        weight
    }

    /// Lets `production` over the current path compete with the best derivation so far of the reduction at `index`.
    fn challenge(&mut self, index: u32, top: u32, production: u16, chain: Option<Chain>, weight: i64) {
        let best = self.reductions.as_slice()[index as usize];
        let has_rival = self.graph.forest.derivations.as_slice()[best.derivation as usize].rival != NONE;
        if weight < best.weight || weight == best.weight && has_rival {
            return;
        }
        let derivation = self.derive(top, production, chain);
        if weight > best.weight || self.wins_tie(derivation, best.derivation) {
            self.reductions[index as usize] = Reduction { derivation, weight, ..best };
        } else if self.tables.has(grammar::FIRST_WINS) {
            let dropped = self.graph.forest.derivations.pop();
            self.graph.forest.children.truncate(dropped.map_or(0, |dropped| dropped.children as usize));
            self.work -= DERIVATION_COST;
        }
    }

    /// Whether the derivation `new` beats `old`, which has the same weight. If nothing decides, it becomes its rival.
    pub fn wins_tie(&mut self, new: u32, old: u32) -> bool {
        if !self.tables.has(grammar::FIRST_WINS) {
            self.graph.forest.derivations[old as usize].rival = new;
            return false;
        }
        self.order.compare(self.tables, &self.graph.forest, [new, old], &mut self.work) == Ordering::Less
    }

    #[inline(always)]
    fn derive(&mut self, top: u32, production: u16, chain: Option<Chain>) -> u32 {
        let world = self.graph.nodes[top as usize].world;
        let forest = &mut self.graph.forest;
        let children = forest.children.len() as u32;
        // Most paths are too short for `extend` to pay.
        self.path.iter().rev().for_each(|&edge| forest.children.push(edge));
        forest.derivations.push(Derivation { production, chain, children, rival: NONE, end: self.position, world });
        self.work += DERIVATION_COST;
        forest.derivations.len() as u32 - 1
    }
}
