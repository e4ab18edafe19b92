//! Patterns to one Thompson automaton, whose edges are sets of characters (or of bytes).

use super::pattern::Regex;
use crate::diagnostic::limits::{self, Exceeded};
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::TokenId;
use regex_syntax::hir::{self, Class, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;
use std::ops::Range;

/// What the pattern of a `#[before]` or `#[not_before]` accepts. No token's pattern does.
pub(super) const LOOKAHEAD: TokenId = TokenId::INVALID;

/// Inclusive ranges, in ascending order.
pub(super) type Ranges = Vec<(u32, u32)>;

#[derive(Clone)]
pub(super) enum Node {
    Read {
        set: usize,
        next: usize,
    },
    /// Goes to any of these without reading. A lazy pattern prefers the last.
    Split(Vec<usize>),
    Accept(TokenId),
}

pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    pub sets: Vec<Ranges>,
    set_ids: Map<Ranges, usize>,
    /// Whether edges read characters, not bytes.
    unicode: bool,
    /// The first node of each token.
    pub starts: Vec<(TokenId, usize)>,
    /// The first node of each pattern of a `#[before]` or `#[not_before]`.
    pub lookaheads: Vec<usize>,
    /// The nodes of each pattern with lazy repetition, in order.
    pub lazy: Vec<Range<usize>>,
}

impl Nfa {
    pub fn new(unicode: bool) -> Self {
        Self {
            nodes: Vec::new(),
            sets: Vec::new(),
            set_ids: Map::new(),
            unicode,
            starts: Vec::new(),
            lookaheads: Vec::new(),
            lazy: Vec::new(),
        }
    }

    /// Adds the pattern of `token`, which may be [`LOOKAHEAD`].
    pub fn add(&mut self, token: TokenId, regex: &Regex) -> Result<(), Exceeded> {
        let accept = self.push(Node::Accept(token))?;
        let start = self.compile(&regex.hir, accept)?;
        if token == LOOKAHEAD {
            self.lookaheads.push(start);
            return Ok(());
        }
        self.starts.push((token, start));
        self.lazy.extend(regex.is_lazy.then_some(accept..self.nodes.len()));
        Ok(())
    }

    fn push(&mut self, node: Node) -> Result<usize, Exceeded> {
        self.nodes.push(node);
        limits::check(self.nodes.len(), limits::NFA_STATES, "NFA states")?;
        Ok(self.nodes.len() - 1)
    }

    fn read(&mut self, ranges: Ranges, next: usize) -> Result<usize, Exceeded> {
        let set = *self.set_ids.get_or_make(ranges, |ranges| {
            self.sets.push(ranges.clone());
            self.sets.len() - 1
        });
        self.push(Node::Read { set, next })
    }

    fn read_each(
        &mut self,
        units: impl DoubleEndedIterator<Item = (u32, u32)>,
        next: usize,
    ) -> Result<usize, Exceeded> {
        units.rev().try_fold(next, |next, range| self.read(vec![range], next))
    }

    /// The node from which reading `hir` leads to `next`.
    fn compile(&mut self, hir: &Hir, next: usize) -> Result<usize, Exceeded> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.push(Node::Split(vec![next])),
            HirKind::Literal(literal) if self.unicode => {
                self.read_each(String::from_utf8_lossy(&literal.0).chars().map(|c| (c.into(), c.into())), next)
            }
            HirKind::Literal(literal) => self.read_each(literal.0.iter().map(|&byte| (byte.into(), byte.into())), next),
            HirKind::Class(Class::Bytes(class)) => {
                self.read(class.iter().map(|range| (range.start().into(), range.end().into())).collect_vec(), next)
            }
            HirKind::Class(Class::Unicode(class)) if self.unicode || class.is_ascii() => {
                // No text holds a surrogate, so they join the character before them and need no class.
                let end = |end: char| if end == '\u{D7FF}' { 0xDFFF } else { end.into() };
                self.read(class.iter().map(|range| (range.start().into(), end(range.end()))).collect_vec(), next)
            }
            HirKind::Class(Class::Unicode(class)) => {
                let mut encodings = Vec::new();
                for sequence in class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())) {
                    let bytes = sequence.as_slice().iter().map(|range| (range.start.into(), range.end.into()));
                    encodings.push(self.read_each(bytes, next)?);
                }
                self.push(Node::Split(encodings))
            }
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => parts.iter().rev().try_fold(next, |next, part| self.compile(part, next)),
            HirKind::Alternation(cases) => {
                let starts = cases.iter().rev().map(|case| self.compile(case, next)).collect::<Result<_, _>>()?;
                self.push(Node::Split(starts))
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(&mut self, repetition: &hir::Repetition, next: usize) -> Result<usize, Exceeded> {
        let choice = |again: usize| Node::Split(if repetition.greedy { vec![next, again] } else { vec![again, next] });
        let mut start = next;
        let mut required = repetition.min;
        if let Some(max) = repetition.max {
            for _ in repetition.min..max {
                let once_more = self.compile(&repetition.sub, start)?;
                start = self.push(choice(once_more))?;
            }
        } else {
            let again = self.push(Node::Split(Vec::new()))?;
            let body = self.compile(&repetition.sub, again)?;
            self.nodes[again] = choice(body);
            // Where `x` can be empty, the order of preference depends on the exact nodes. These are the `regex` crate's,
            // which builds such an `x*` as `(x+)?`.
            start = match repetition.sub.properties().minimum_len() {
                _ if required > 0 => body,
                Some(0) => self.push(choice(body))?,
                _ => again,
            };
            required = required.saturating_sub(1);
        }
        (0..required).try_fold(start, |start, _| self.compile(&repetition.sub, start))
    }
}
