//! Comments. A tree does not store them: the text between two tokens is lexed again when someone asks.

use super::nodes::Nodes;
use super::record::RawNode;
use crate::input::Input;
use crate::lexer::{Keywords, Scanner};
use crate::lines::is_line_break;
use alloc::boxed::Box;
use core::fmt::{self, Debug};
use core::ops::{Index, Range};

/// Text that an `ignore` matched, and that is not all white space.
pub struct Comment<'input, S: ?Sized = str> {
    source: &'input S,
    start: usize,
    end: usize,
}

impl<'input, S: Index<Range<usize>, Output = S> + ?Sized> Comment<'input, S> {
    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// All that the `ignore` matched, such as `// note`.
    pub fn text(&self) -> &'input S {
        &self.source[self.span()]
    }
}

impl<'input, S: ?Sized> Comment<'input, S> {
    pub(super) fn new(source: &'input S, span: Range<usize>) -> Self {
        Self { source, start: span.start, end: span.end }
    }
}

impl<S: ?Sized> Copy for Comment<'_, S> {}

impl<S: ?Sized> Clone for Comment<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Debug + Index<Range<usize>, Output = S> + ?Sized> Debug for Comment<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.text(), self.span())
    }
}

/// Finds the comments in a *gap*: all between two tokens that the author typed. Layout tokens are part of a gap.
pub(super) struct Finder<'a> {
    nodes: &'a Nodes,
    input: Input<'a>,
    /// The spans of the ignored tokens of an outside lexer, which cannot be run again.
    foreign: Option<&'a [Range<usize>]>,
    /// It is made at the first gap that is not blank.
    scanner: Option<Box<Scanner<'a>>>,
    /// What is left of the gap.
    gap: Range<usize>,
}

impl<'a> Finder<'a> {
    pub fn new(nodes: &'a Nodes, input: Input<'a>, foreign: Option<&'a [Range<usize>]>) -> Self {
        Self { nodes, input, foreign, scanner: None, gap: 0..0 }
    }

    /// All comments, in order.
    pub fn all(mut self) -> impl Iterator<Item = Range<usize>> {
        let Self { nodes, input, .. } = self;
        let tokens = nodes.records.iter().filter_map(move |record| nodes.typed(record)).map(RawNode::span);
        let mut tokens = tokens.chain(core::iter::once(input.bytes.len()..input.bytes.len()));
        let mut previous_end = 0;
        core::iter::from_fn(move || {
            loop {
                if let Some(comment) = self.next() {
                    return Some(comment);
                }
                let token = tokens.next()?;
                self.gap = previous_end.min(token.start)..token.start;
                previous_end = token.end;
            }
        })
    }

    /// The comments after the last token of `node` that start on the line where that token ends.
    pub fn after(mut self, node: RawNode) -> impl Iterator<Item = Range<usize>> {
        let last = self.nodes.typed_before(node.end as usize).filter(|last| last.start >= node.start);
        if let Some(last) = last {
            let next = self.nodes.typed_from(last.end as usize);
            self.gap = last.end as usize..next.map_or(self.input.bytes.len(), |next| next.start as usize);
        }
        let line_end = self.line_end();
        let input = self.input;
        self.take_while(move |comment| text_start(input, comment) < line_end)
    }

    /// The comments before the first token of `node` that are not [`Self::after`] the token before.
    pub fn before(mut self, node: RawNode) -> impl Iterator<Item = Range<usize>> {
        if let Some(first) = self.nodes.typed_from(node.start as usize).filter(|first| first.start < node.end) {
            let previous = self.nodes.typed_before(first.start as usize);
            self.gap = previous.map_or(0, |previous| previous.end as usize)..first.start as usize;
        }
        let line_end = self.line_end();
        let input = self.input;
        self.skip_while(move |comment| text_start(input, comment) < line_end)
    }

    /// Where the line of the token before the gap ends, as far as the gap tells. That token may end with a line break.
    fn line_end(&self) -> usize {
        let Some(last_byte) = self.gap.start.checked_sub(1) else { return 0 };
        (last_byte..self.gap.end).find(|&at| is_line_break(self.input.bytes[at])).unwrap_or(self.gap.end)
    }

    /// The next stretch of the gap that an `ignore` matched.
    fn next_skipped(&mut self) -> Option<Range<usize>> {
        let Range { start, end } = self.gap;
        if let Some(spans) = self.foreign {
            return spans.get(spans.partition_point(|span| span.start < start)).filter(|span| span.end <= end).cloned();
        }
        let tables = self.nodes.tables;
        let scanner =
            self.scanner.get_or_insert_with(|| Box::new(Scanner::new(tables, self.input, Keywords::of(tables), None)));
        // Nothing matches a byte-order mark, or the white space that layout skips on its own.
        let mut starts = (start..end).filter(|&at| self.input.is_boundary(at));
        starts.find_map(|at| Some(at..scanner.skipped_text_end(at..end)?))
    }
}

impl Iterator for Finder<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        if text_start(self.input, &self.gap) == self.gap.end {
            return None;
        }
        loop {
            let skipped = self.next_skipped()?;
            self.gap.start = skipped.end;
            if text_start(self.input, &skipped) < skipped.end {
                return Some(skipped);
            }
        }
    }
}

/// The first position in `span` that is not white space, or its end.
fn text_start(input: Input, span: &Range<usize>) -> usize {
    span.end
        - match input.text {
            Some(text) => text[span.clone()].trim_start().len(),
            None => input.bytes[span.clone()].trim_ascii_start().len(),
        }
}
