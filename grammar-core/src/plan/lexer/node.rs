//! A state of the DFA as code sees it: edges by bytes, and a self-loop as a run.

use crate::lexer::{DEAD, Lexer};
use crate::support::collections::{CollectVec, SortedMap, SortedSet};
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
