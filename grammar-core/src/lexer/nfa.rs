//! Patterns to one Thompson automaton, whose edges are sets of characters (or of bytes).

use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits::{self, Exceeded};
use crate::diagnostic::problems;
use crate::model::Grammar;
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::TokenId;
use crate::syntax::Pattern;
use regex_syntax::hir::{self, Class, Hir, HirKind, Look};
use regex_syntax::utf8::Utf8Sequences;

/// Inclusive ranges, in ascending order.
pub(super) type Ranges = Vec<(u32, u32)>;

#[derive(Clone)]
pub(super) enum Node {
    Read { set: usize, next: usize },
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
}

/// The syntax tree of a token's pattern, checked to mean something under longest match.
pub(super) fn parse(grammar: &Grammar, id: TokenId, pattern: &Pattern, text: bool) -> Result<Hir, Box<Diagnostic>> {
    let span = grammar.tokens[id].span;
    let hir = match pattern {
        Pattern::Literal { bytes, ignore_case: false } => Hir::literal(&bytes[..]),
        Pattern::Literal { bytes, ignore_case: true } => any_case(bytes),
        Pattern::Regex { source, unicode } => {
            let mut parser = regex_syntax::ParserBuilder::new().unicode(*unicode).utf8(text).nest_limit(100).build();
            parser.parse(source).map_err(|error| bad_regex(grammar, id, source, &error))?
        }
    };
    let looks = hir.properties().look_set();
    let anchors = [Look::Start, Look::End, Look::StartLF, Look::EndLF, Look::StartCRLF, Look::EndCRLF];
    let name = || format!("`{}`", grammar.token_name(id));
    Err(Box::new(match hir.properties().minimum_len() {
        _ if anchors.into_iter().any(|anchor| looks.contains(anchor)) => problems::regex_anchor(span),
        _ if !looks.is_empty() => problems::word_boundary(span),
        _ if is_lazy(&hir) => problems::lazy_repetition(span),
        Some(0) => problems::empty_token(span, &name()),
        None => problems::impossible_token(span, &name()),
        Some(_) => return Ok(hir),
    }))
}

fn bad_regex(grammar: &Grammar, id: TokenId, source: &str, error: &regex_syntax::Error) -> Diagnostic {
    let (reason, place) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(*error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(*error.span())),
        other => (other.to_string(), None),
    };
    let mut diagnostic = problems::bad_regex(grammar.tokens[id].span, &reason);
    if let Some(place) = place.filter(|_| source.len() < 200 && !source.contains(char::is_control)) {
        let carets = "^".repeat(place.end.column.saturating_sub(place.start.column).max(1));
        diagnostic.notes.push(format!("    {source}\n    {}{carets}", " ".repeat(place.start.column - 1)));
    }
    diagnostic
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy) || hir.kind().subs().iter().any(is_lazy)
}

/// Folds case within ASCII and outside it, never across: `k` must not match the Kelvin sign.
fn any_case(bytes: &[u8]) -> Hir {
    let mut parts = Vec::new();
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            let class = |start, end| hir::ClassUnicode::new([hir::ClassUnicodeRange::new(start, end)]);
            let mut cases = class(letter, letter);
            if letter.is_ascii() {
                cases = class(letter.to_ascii_lowercase(), letter.to_ascii_lowercase());
                cases.push(hir::ClassUnicodeRange::new(letter.to_ascii_uppercase(), letter.to_ascii_uppercase()));
            } else {
                cases.case_fold_simple();
                cases.difference(&class('\0', '\x7f'));
            }
            parts.push(Hir::class(Class::Unicode(cases)));
        }
        parts.push(Hir::literal(chunk.invalid()));
    }
    Hir::concat(parts)
}

impl Nfa {
    pub fn new(unicode: bool) -> Self {
        Self { nodes: Vec::new(), sets: Vec::new(), set_ids: Map::new(), unicode, starts: Vec::new() }
    }

    pub fn add(&mut self, token: TokenId, hir: &Hir) -> Result<(), Exceeded> {
        let accept = self.push(Node::Accept(token))?;
        let start = self.compile(hir, accept)?;
        self.starts.push((token, start));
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
                let starts = cases.iter().map(|case| self.compile(case, next)).collect::<Result<_, _>>()?;
                self.push(Node::Split(starts))
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(&mut self, repetition: &hir::Repetition, next: usize) -> Result<usize, Exceeded> {
        let mut start = next;
        let mut required = repetition.min;
        if let Some(max) = repetition.max {
            for _ in repetition.min..max {
                let once_more = self.compile(&repetition.sub, start)?;
                start = self.push(Node::Split(vec![once_more, next]))?;
            }
        } else {
            let again = self.push(Node::Split(Vec::new()))?;
            let body = self.compile(&repetition.sub, again)?;
            self.nodes[again] = Node::Split(vec![body, next]);
            start = if required > 0 { body } else { again };
            required = required.saturating_sub(1);
        }
        (0..required).try_fold(start, |start, _| self.compile(&repetition.sub, start))
    }
}
