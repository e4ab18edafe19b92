//! Part of the DFA, arranged so that it can be printed as structured code whose state is the program counter.
//!
//! `selection` chooses the states, and `structure` arranges them. An edge that cannot be printed leads to [`COLD`], where
//! the code gives the token over to the tables. A self-loop becomes a scan over a run of bytes.

use super::node::{COLD, Node};
use super::structure;
use crate::support::collections::CollectVec;
use crate::support::graph::{self, Components};

/// The states that some first bytes lead to.
#[derive(Debug)]
pub struct Automaton {
    /// Its nodes, in reverse postorder. Node 0 reads the first byte.
    pub nodes: Vec<Node>,
    /// Whether a match can read on without bound and then have to back up.
    pub overshoots: bool,
    /// Whether some edge leads to [`COLD`].
    pub is_partial: bool,
}

impl Automaton {
    /// The automaton of `nodes`, of which the first reads the first byte.
    pub(super) fn new(nodes: Vec<Node>) -> Self {
        let mut nodes = structure::arrange(nodes);
        let edges = nodes.iter().map(|node| node.successors().collect_vec()).collect_vec();
        let after_run =
            graph::reachable(&edges, nodes.iter().filter(|node| !node.run.is_empty()).flat_map(Node::successors));
        for (node, is_after_run) in nodes.iter_mut().zip(after_run) {
            let may_be_indentation = node.run.contains(&0x20);
            node.has_short_run = node.run.len() <= 16 && !may_be_indentation && !is_after_run;
        }
        for (index, follows) in graph::reachable(&edges, after_line_breaks(&nodes)).into_iter().enumerate() {
            nodes[index].follows_line_break = follows;
        }
        let is_partial = nodes.iter().any(|node| node.bytes.get(&COLD).or(node.wide.get(&COLD)).is_some());
        Self { overshoots: overshoots(&nodes, &edges), nodes, is_partial }
    }

    /// The bytes that alone lead on from the node `index`, one after another, and the node after them. The rest of a word
    /// such as `true` can then be compared at once.
    pub fn word_from(&self, mut index: usize) -> (Vec<u8>, usize) {
        let mut word = Vec::new();
        loop {
            let node = &self.nodes[index];
            let only_reads = node.accepts.is_none() && node.run.is_empty() && node.wide.is_empty() && !node.heads_loop;
            match &node.bytes[..] {
                &[(next, ref bytes)] if only_reads && bytes.len() == 1 && self.is_nested(index, next) => {
                    word.push(bytes[0] as u8);
                    index = next;
                }
                _ => return (word, index),
            }
        }
    }

    /// Whether the code of the node `to` stands at the edge that leads to it `from` another.
    pub fn is_nested(&self, from: usize, to: usize) -> bool {
        to != COLD && to > from && self.nodes[to].ways_in == 1
    }
}

/// The nodes that a CR or an LF leads to.
fn after_line_breaks(nodes: &[Node]) -> Vec<usize> {
    let mut found = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let edges = node.bytes.iter().map(|(next, bytes)| (*next, bytes)).chain([(index, &node.run)]);
        let breaks = edges.filter(|&(next, bytes)| next != COLD && (bytes.contains(&0x0A) || bytes.contains(&0x0D)));
        found.extend(breaks.map(|(next, _)| next));
    }
    found
}

/// Whether a loop lies between one match and the next, as it does between `1` and `1000%` for `[0-9]|[0-9]+%`.
fn overshoots(nodes: &[Node], edges: &[Vec<usize>]) -> bool {
    let after_match = graph::reachable(edges, (0..nodes.len()).filter(|&index| nodes[index].accepts.is_some()));
    let is_doubtful = |index: usize| after_match[index] && nodes[index].accepts.is_none();
    let doubtful = edges.iter().map(|next| next.iter().copied().filter(|&to| is_doubtful(to)).collect_vec());
    let cyclic = Components::new(&doubtful.collect_vec()).cyclic;
    (0..nodes.len()).any(|index| is_doubtful(index) && (cyclic[index] || !nodes[index].run.is_empty()))
}
