//! Chooses the states of the DFA that become code.
//!
//! Each function gives nodes whose successors are positions in its result. The first node reads the first byte.

use super::node::{COLD, Classes, Node};
use crate::lexer::Lexer;
use crate::support::collections::{CollectVec, Map};

/// More states than this in one automaton take rustc too long.
pub const MOST_STATES: usize = 400;
/// Of the tokens that are too large to be code in full, this many states are, for each way to start.
const MOST_IN_PART: usize = 100;
/// The most states that the [`simple`] tokens may have.
const MOST_SIMPLE: usize = 96;

/// Takes nodes in the order in which they are found.
struct Search<'a> {
    lexer: &'a Lexer,
    classes: &'a Classes,
    nodes: Vec<Node>,
    /// The position of each state's node, or [`COLD`].
    positions: Map<usize, usize>,
}

impl<'a> Search<'a> {
    fn new(lexer: &'a Lexer, classes: &'a Classes, entry: Node) -> Self {
        Self { lexer, classes, nodes: vec![entry], positions: Map::new() }
    }

    /// Adds the node for `state`, unless it has been met before. Returns its position if it is new.
    fn add(&mut self, state: usize) -> Option<usize> {
        if self.positions.contains_key(&state) {
            return None;
        }
        self.positions.insert(state, self.nodes.len());
        self.nodes.push(Node::new(self.lexer, state, self.classes, None));
        Some(self.nodes.len() - 1)
    }

    fn successors(&self, position: usize) -> Vec<usize> {
        self.nodes[position].successors().collect_vec()
    }

    fn finish(mut self) -> Vec<Node> {
        for node in &mut self.nodes {
            node.redirect(|state| self.positions.get(&state).copied().unwrap_or(COLD));
        }
        self.nodes
    }
}

/// All that `entry` leads to, if that is within [`MOST_STATES`].
///
/// Otherwise each of its successors has a breadth-first search of its own, and these take turns. So one huge token cannot
/// crowd out those that start differently.
pub(super) fn affordable(lexer: &Lexer, classes: &Classes, entry: Node) -> Vec<Node> {
    let mut search = Search::new(lexer, classes, entry);
    let mut queues = search.successors(0).into_iter().filter_map(|it| Some(vec![search.add(it)?])).collect_vec();
    let mut turn = 0;
    while !queues.is_empty() && search.nodes.len() <= MOST_STATES {
        for queue in &mut queues {
            queue.extend(search.successors(queue[turn]).into_iter().filter_map(|state| search.add(state)));
        }
        turn += 1;
        queues.retain(|queue| turn < queue.len());
    }
    let share = MOST_IN_PART.min(MOST_STATES / queues.len().max(1));
    for &position in queues.iter().flat_map(|queue| queue.iter().skip(share.max(1))) {
        search.positions.insert(search.nodes[position].state, COLD);
    }
    search.finish()
}

/// What `entry` leads to by ASCII bytes, through states that all pass `is_simple`.
pub(super) fn simple(lexer: &Lexer, classes: &Classes, entry: Node, is_simple: &dyn Fn(usize) -> bool) -> Vec<Node> {
    let mut search = Search::new(lexer, classes, entry);
    let mut visited = 0;
    while let Some(node) = search.nodes.get_mut(visited) {
        if !node.wide.is_empty() {
            node.wide = [(COLD, Vec::new())].into_iter().collect();
            node.any_wide = true;
        }
        for state in search.successors(visited) {
            if is_simple(state) && search.nodes.len() < MOST_SIMPLE {
                search.add(state);
            }
        }
        visited += 1;
    }
    search.finish()
}
