//! Remembers where a line's first token is, so that the text before it is skipped once and not for each DEDENT.
//!
//! Each DEDENT lies at the end of the token before, and the search for the next token starts there again. If a thousand
//! blocks end before a megabyte of comments, those must not be read a thousand times.

use super::blocks::Indent;
use super::cursor::{Cursor, Scanned};
use super::stacks::Handle;
use alloc::vec::Vec;

/// A gap and its token that together are no longer than this are simply read again.
const SHORT: usize = 64;

/// The skipped text between two tokens, and the second of them.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// Where it starts. An empty token goes here.
    pub origin: Cursor,
    /// The indentation of the line that it ends in, if that is still to be measured.
    pub indent: Indent,
    pub next: Scanned,
}

impl Gap {
    #[inline(always)]
    pub fn is_long(&self) -> bool {
        self.next.token.end - self.origin.position > SHORT
    }

    /// The same gap inside other blocks.
    fn inside(mut self, indents: Handle) -> Self {
        self.origin.indents = indents;
        self.next.before.indents = indents;
        self.next.after.indents = indents;
        self
    }
}

/// Long gaps, inside no block, in the order of their origins.
pub(super) struct Gaps(Vec<Gap>);

impl Gaps {
    #[inline]
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// A quick test, which is false while the lexer moves forward through new text.
    #[inline(always)]
    pub fn may_have(&self, origin: Cursor) -> bool {
        self.0.last().is_some_and(|last| last.origin.position >= origin.position)
    }

    fn place(&self, origin: Cursor) -> Result<usize, usize> {
        self.0.binary_search_by_key(&Cursor { indents: Handle::EMPTY, ..origin }, |gap| gap.origin)
    }

    pub fn get(&self, origin: Cursor) -> Option<Gap> {
        Some(self.0[self.place(origin).ok()?].inside(origin.indents))
    }

    #[cold]
    pub fn insert(&mut self, gap: Gap) {
        if let Err(place) = self.place(gap.origin) {
            self.0.insert(place, gap.inside(Handle::EMPTY));
        }
    }
}
