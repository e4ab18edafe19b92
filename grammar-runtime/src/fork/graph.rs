//! The graph-structured stack: all the LR stacks of an open fork, which share what they have in common.
//!
//! A node is an LR state at a place in the input, and its edges lead to the states that can lie under it. The lowest
//! nodes stand for slots of the plain stack, and are made only when a reduction reaches down to them.

use super::forest::{Child, Edge, Forest, NONE};
use crate::lr::{Branch, Stack, Ways};
use crate::sink::Boundary;
use crate::state::{Effects, World};
use alloc::vec::Vec;

/// The node for the top of the plain stack.
pub(super) const BASE: u32 = 0;
/// In place of an edge: the slot under this node has no node yet.
const UNLINKED: u32 = NONE - 1;
/// Recovery sees no way that is further above the plain stack than this, and tries no more ways than this in all.
const TALLEST_BRANCH: usize = 256;
const MOST_BRANCHES: usize = 8;

/// What the graph lies on.
pub(crate) struct Below<'b, 'a> {
    pub stack: &'b Stack,
    pub effects: Option<&'b mut Effects<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub state: u16,
    /// Whether it stands for a slot of the plain stack.
    pub is_committed: bool,
    /// Whether only one path leads from it to the plain stack.
    pub is_linear: bool,
    pub world: World,
    /// The index of its slot; or for a node above those, a number that grows with its place in the input.
    pub position: u32,
    /// Its latest edge.
    pub edge: u32,
    /// For the reducer: the latest reduction that leads down to this node. It may be stale.
    pub reduction: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub forest: Forest,
    /// For effects, the boundary at each position from that of [`BASE`] on.
    pub boundaries: Vec<Boundary>,
}

impl Graph {
    /// Starts again, with only the top of the plain stack.
    pub fn reset(&mut self, below: &Below) {
        self.nodes.clear();
        self.forest.clear();
        self.boundaries.clear();
        let world = below.effects.as_ref().map_or(World::default(), |effects| effects.world);
        self.add_slot(below.stack, below.stack.height() - 1, world);
    }

    fn add_slot(&mut self, stack: &Stack, index: usize, world: World) -> u32 {
        let node = self.add_node(stack.state(index), world, index as u32);
        let edge = if index == 0 { NONE } else { UNLINKED };
        self.nodes[node as usize] = Node { is_committed: true, is_linear: true, edge, ..self.nodes[node as usize] };
        node
    }

    #[inline]
    pub fn add_node(&mut self, state: u16, world: World, position: u32) -> u32 {
        self.nodes.push(Node {
            state,
            is_committed: false,
            is_linear: false,
            world,
            position,
            edge: NONE,
            reduction: NONE,
        });
        self.nodes.len() as u32 - 1
    }

    #[inline]
    pub fn add_edge(&mut self, node: u32, below: u32, child: Child, weight: i64) -> u32 {
        let edge = self.forest.edges.len() as u32;
        let next = core::mem::replace(&mut self.nodes[node as usize].edge, edge);
        self.forest.edges.push(Edge { below, next, child, weight });
        edge
    }

    /// The latest edge of `node`.
    #[inline(always)]
    pub fn first_edge(&mut self, stack: &Stack, node: u32) -> u32 {
        match self.nodes.as_slice()[node as usize].edge {
            UNLINKED => self.link(stack, node),
            edge => edge,
        }
    }

    fn link(&mut self, stack: &Stack, node: u32) -> u32 {
        let Node { position, world, .. } = self.nodes[node as usize];
        let below = self.add_slot(stack, position as usize - 1, world);
        self.nodes[node as usize].edge = NONE;
        self.add_edge(node, below, Child::Committed(position), 0)
    }

    /// Works out [`Node::is_linear`], once `node` and the nodes under it have all their edges.
    #[inline]
    pub fn finish_node(&mut self, node: u32) {
        let edge = self.forest.edges[self.nodes[node as usize].edge as usize];
        self.nodes[node as usize].is_linear = edge.next == NONE && self.nodes[edge.below as usize].is_linear;
    }

    /// The edges of `node`, latest first.
    fn edges(&self, node: u32) -> impl Iterator<Item = Edge> {
        let at = |edge: u32| self.forest.edges.get(edge as usize).copied();
        core::iter::successors(at(self.nodes[node as usize].edge), move |edge| at(edge.next))
    }

    /// The earliest edge of a node above the plain stack. Following these always leads down, even where empty rules
    /// have made a circle of edges.
    pub fn earliest_edge(&self, node: u32) -> Option<Edge> {
        if self.nodes[node as usize].is_committed { None } else { self.edges(node).last() }
    }

    /// The place between two tokens where `node` is.
    pub fn boundary(&self, effects: &Effects, node: u32) -> Boundary {
        let position = self.nodes[node as usize].position as usize;
        match position.checked_sub(self.nodes[BASE as usize].position as usize) {
            Some(index) => self.boundaries[index.min(self.boundaries.len() - 1)],
            None => effects.boundary(position, 0),
        }
    }

    /// Some of the stacks that end in `heads`, for the trials of recovery. `None` if they are too tall for that.
    pub fn ways(&self, heads: &[u32]) -> Option<Ways> {
        let mut branches = self.branches(heads.iter().copied(), false)?;
        if branches.len() == MOST_BRANCHES {
            let from_other_end = self.branches(heads.iter().rev().copied(), true)?;
            let new: Vec<_> = from_other_end.into_iter().filter(|branch| !branches.contains(branch)).collect();
            branches.extend(new.into_iter().rev());
        }
        Ways::of(branches)
    }

    /// The first few paths of a depth-first search.
    fn branches(&self, heads: impl DoubleEndedIterator<Item = u32>, is_reversed: bool) -> Option<Vec<Branch>> {
        let mut branches = Vec::new();
        let mut path: Vec<u32> = Vec::new();
        let mut unvisited: Vec<_> = heads.rev().map(|head| (head, 0)).collect();
        while let Some((id, depth)) = unvisited.pop().filter(|_| branches.len() < MOST_BRANCHES) {
            let node = self.nodes[id as usize];
            path.truncate(depth);
            if node.is_committed {
                let top = path.iter().rev().map(|&node| self.nodes[node as usize].state).collect();
                branches.push(Branch { base: node.position as usize + 1, top });
            } else if depth == TALLEST_BRANCH {
                return None;
            } else if !path.contains(&id) {
                path.push(id);
                let first = unvisited.len();
                unvisited.extend(self.edges(id).map(|edge| (edge.below, depth + 1)));
                if is_reversed {
                    unvisited[first..].reverse();
                }
            }
        }
        Some(branches)
    }
}
