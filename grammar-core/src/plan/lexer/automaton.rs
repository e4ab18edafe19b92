//! Part of the DFA, arranged so that it can be printed as structured code whose state is the program counter.
//!
//! `selection` chooses the states, and `structure` arranges them. An edge that cannot be printed leads to [`COLD`], where
//! the code gives the token over to the tables. A self-loop becomes a scan over a run of bytes.

use super::structure;
use crate::lexer::{DEAD, Lexer};
use crate::support::collections::{CollectVec, SortedMap, SortedSet};
use crate::support::graph::{self, Components};
use crate::support::ids::TokenId;

/// In place of a node: the tables must find this token.
pub const COLD: usize = usize::MAX;

/// A state as code.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// Its state in the DFA.
    pub state: usize,
    /// The best token that ends here.
    pub accepts: Option<TokenId>,
    /// The bytes that lead straight back here.
    pub run: Vec<usize>,
    /// For each other successor, the bytes that lead to it.
    pub bytes: SortedMap<usize, Vec<usize>>,
    /// For each successor, the classes of characters past ASCII that lead to it.
    pub wide: SortedMap<usize, Vec<usize>>,
    /// Whether all such characters lead to one successor, so that none need be decoded.
    pub any_wide: bool,
    /// The edges into it from earlier nodes. With only one, its code stands at that edge.
    pub ways_in: usize,
    /// The nodes with several ways in that it immediately dominates. Their code follows its own, in this order.
    pub joins: Vec<usize>,
    /// Whether an edge leads back to it, other than its run.
    pub heads_loop: bool,
    /// Whether its run is better read a byte at a time than by vectors.
    ///
    /// A vector scan waits for the one before it. The first of a token's runs, such as the digits before a decimal
    /// point, tends to be short, and predicted branches get through it sooner. They also
    /// teach the processor its length, for an action that then reads the same digits.
    pub has_short_run: bool,
    /// Whether a text that leads here may hold a CR or an LF.
    pub follows_line_break: bool,
}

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

/// The classes of characters, as code sees them.
pub(super) struct Classes {
    /// The class of each byte that is a whole character.
    pub narrow: Vec<usize>,
    /// The classes that characters past ASCII fall in. In a lexer of bytes there are none.
    pub wide: Vec<usize>,
}

impl Classes {
    pub fn new(lexer: &Lexer) -> Self {
        let alphabet = &lexer.dfa.alphabet;
        let narrow = (0..if lexer.unicode { 0x80 } else { 0x100 }).map(|byte| alphabet.class(byte)).collect_vec();
        let intervals = alphabet.starts.iter().zip(&alphabet.classes);
        let wide = intervals.filter(|&(&start, _)| lexer.unicode && start >= 0x80).map(|(_, &class)| class);
        Self { narrow, wide: wide.collect::<SortedSet<_>>().into_iter().collect_vec() }
    }
}

impl Node {
    /// The node for `state`, whose successors are still DFA states. Only an entry has `first_bytes`.
    pub(super) fn new(lexer: &Lexer, state: usize, classes: &Classes, first_bytes: Option<&[usize]>) -> Self {
        let row = &lexer.dfa.states[state];
        let leads_on =
            |byte, class: usize| row.next[class] != DEAD && first_bytes.is_none_or(|all| all.contains(&byte));
        let mut node = Self { state, accepts: row.accepts.first().copied(), ..Self::default() };
        for (byte, &class) in classes.narrow.iter().enumerate().filter(|&(byte, &class)| leads_on(byte, class)) {
            node.bytes.get_or_default(row.next[class]).push(byte);
        }
        for &class in classes.wide.iter().filter(|&&class| leads_on(0x80, class)) {
            node.wide.get_or_default(row.next[class]).push(class);
        }
        node.any_wide = node.wide.iter().any(|(_, members)| members.len() == classes.wide.len());
        if first_bytes.is_none() {
            node.run = node.bytes.remove(&state).unwrap_or_default();
            // Text is valid UTF-8, so a run of all other characters is a run of all their bytes.
            if node.any_wide && node.wide.remove(&state).is_some() {
                node.run.extend(0x80..0x100);
            }
        }
        node
    }

    /// Where its edges lead, but for [`COLD`].
    pub fn successors(&self) -> impl Iterator<Item = usize> {
        self.bytes.iter().chain(self.wide.iter()).map(|&(next, _)| next).filter(|&next| next != COLD)
    }

    /// Whether it has an edge other than its run.
    pub fn has_edges(&self) -> bool {
        !self.bytes.is_empty() || !self.wide.is_empty()
    }

    /// Replaces each successor with what `target` gives for it.
    pub(super) fn redirect(&mut self, target: impl Fn(usize) -> usize) {
        for edges in [&mut self.bytes, &mut self.wide] {
            for (next, members) in std::mem::take(edges) {
                edges.get_or_default(if next == COLD { COLD } else { target(next) }).extend(members);
            }
        }
    }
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
