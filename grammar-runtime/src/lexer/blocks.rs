//! The open blocks of `indent NEWLINE INDENT DEDENT;`, and how a line's indentation changes them, by Python's rules.
//!
//! INDENT is empty, at the token after it. DEDENT is empty at the end of the token before, so that it stretches no span.
//!
//! Under `#[in_brackets]`, a block remembers how many brackets it was opened in. Lines inside brackets close only the
//! blocks of those same brackets, and the closing bracket ends all that are left:
//!
//! ```text
//! call(first, do:      NEWLINE
//!     one              INDENT … NEWLINE
//!     two)             NEWLINE DEDENT, before the `)`
//! ```

use super::cursor::{Cursor, Line, Scanned};
use super::stacks::{Entry, Handle, Stacks};
use crate::lines::is_line_break;
use crate::tables::{INVALID, Setting, Tables, grammar};
use crate::token::Fault;

/// The layout tokens.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    Newline,
    Indent,
    Dedent,
}

impl Layout {
    /// Its number in the grammar.
    #[inline(always)]
    pub fn kind(self, tables: &Tables) -> u16 {
        tables.setting(Setting::Newline) as u16 + self as u16
    }
}

/// The width of a line's indentation, measured twice. If the measures disagree on which of two
/// lines is deeper, the answer would depend on the width of a tab.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Indent {
    tabs_as_eight: usize,
    tabs_as_one: usize,
}

impl Indent {
    /// As in Python, a form feed starts the count again, and a line that is only a backslash has the indentation of the
    /// line that continues it.
    #[inline]
    pub fn of(line: &[u8]) -> Self {
        let spaces = line.iter().take_while(|&&byte| byte == b' ').count();
        let mut indent = Self { tabs_as_eight: spaces, tabs_as_one: spaces };
        for (at, &byte) in line.iter().enumerate().skip(spaces) {
            let is_backslash_at_end = || byte == b'\\' && line.get(at + 1).copied().is_some_and(is_line_break);
            let tabs_as_one = indent.tabs_as_one + 1;
            indent = match byte {
                b' ' => Self { tabs_as_eight: indent.tabs_as_eight + 1, tabs_as_one },
                b'\t' => Self { tabs_as_eight: (indent.tabs_as_eight / 8 + 1) * 8, tabs_as_one },
                b'\x0C' => Self::default(),
                _ if indent == Self::default() && (is_line_break(byte) || is_backslash_at_end()) => indent,
                _ => break,
            };
        }
        indent
    }

    /// In columns, with a tab stop at every eighth.
    pub fn width(self) -> u32 {
        self.tabs_as_eight.try_into().unwrap_or(u32::MAX)
    }

    pub fn with_spaces(self, count: usize) -> Self {
        Self { tabs_as_eight: self.tabs_as_eight + count, tabs_as_one: self.tabs_as_one + count }
    }

    pub fn with_tab(self) -> Self {
        Self { tabs_as_eight: (self.tabs_as_eight / 8 + 1) * 8, tabs_as_one: self.tabs_as_one + 1 }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Block {
    indent: Indent,
    /// A wrong indentation that has had its error, and from then on counts as this block's.
    forgiven: Option<Indent>,
    /// The number of brackets that it was opened in.
    brackets: u32,
}

impl Entry for Block {
    fn digest(self) -> u64 {
        let digest = |indent: Indent| (indent.tabs_as_eight as u64) << 16 ^ indent.tabs_as_one as u64;
        digest(self.indent) ^ self.forgiven.map_or(0, digest).rotate_left(32) ^ u64::from(self.brackets) << 40
    }
}

/// Every stack of open blocks that has occurred. [`Cursor::indents`] names one of them.
pub(super) struct Blocks(Stacks<Block>);

impl Blocks {
    #[inline]
    pub const fn new() -> Self {
        Self(Stacks::new())
    }

    /// Whether a line with `indent` goes on in the innermost of the blocks `open`.
    #[inline]
    pub fn continues(&self, open: Handle, indent: Indent) -> bool {
        let block = self.0.top(open);
        indent == block.indent || Some(indent) == block.forgiven
    }

    /// The blocks `open` and each shorter stack of them, with the indentation of its innermost.
    pub fn around(&self, open: Handle) -> impl Iterator<Item = (Handle, Indent)> {
        core::iter::successors(Some(open), |&open| self.0.pop(open)).map(|open| (open, self.0.top(open).indent))
    }

    /// The blocks `open` with one more, outside all brackets.
    pub fn open(&mut self, open: Handle, indent: Indent) -> Handle {
        self.0.push(open, Block { indent, ..Block::default() })
    }

    /// The INDENT, DEDENT or error for a line that does not [continue](Self::continues) its block. Its first token is at
    /// `first`, and the one before ends at `origin`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn change(&mut self, tables: &Tables, indent: Indent, origin: Cursor, first: Cursor) -> Option<Scanned> {
        let brackets = if tables.has(grammar::LAYOUT_IN_BRACKETS) { first.brackets } else { 0 };
        let block = self.0.top(first.indents);
        let outer_blocks = self.0.pop(first.indents).unwrap_or_default();
        let outer = self.0.top(outer_blocks);
        let is_in_these_brackets = |block: Block| block.brackets >= brackets;
        let order = indent.tabs_as_eight.cmp(&block.indent.tabs_as_eight);
        let fits_outside = indent.tabs_as_eight <= outer.indent.tabs_as_eight || !is_in_these_brackets(outer);
        if order.is_lt() && is_in_these_brackets(block) && fits_outside {
            return Some(self.dedent(tables, origin, first));
        }
        let measured = |indents| Cursor { line: Line::Measured, indents, ..first };
        if order.is_gt() && indent.tabs_as_one > block.indent.tabs_as_one {
            let indents = self.0.push(first.indents, Block { indent, forgiven: None, brackets });
            return Some(Scanned::empty(Layout::Indent.kind(tables), first, measured(indents)));
        }
        if first.line == Line::Continued || !is_in_these_brackets(block) {
            return None;
        }
        let fault = if order.is_lt() { Fault::BadDedent } else { Fault::MixedTabs };
        let indents = self.0.push(outer_blocks, Block { forgiven: Some(indent), ..block });
        Some(Scanned::faulty(measured(indents), fault, INVALID, first.position))
    }

    /// The DEDENT between `origin` and the token at `next`. The search for that token then starts again.
    #[inline(always)]
    fn dedent(&self, tables: &Tables, origin: Cursor, next: Cursor) -> Scanned {
        let indents = self.0.pop(next.indents).unwrap_or_default();
        Scanned::empty(Layout::Dedent.kind(tables), next, Cursor { indents, ..origin })
    }

    /// Whether `cursor` is past the closing bracket of its innermost block.
    #[inline]
    pub fn is_outlived(&self, cursor: Cursor) -> bool {
        self.0.top(cursor.indents).brackets > cursor.brackets
    }

    /// The NEWLINE or DEDENT before a bracket at `closer` that ends a block, unless the grammar has refused the DEDENT.
    pub fn end_at_bracket(&self, tables: &Tables, origin: Cursor, closer: Cursor) -> Option<Scanned> {
        match closer.line {
            Line::Used => {
                Some(Scanned::empty(Layout::Newline.kind(tables), closer, Cursor { line: Line::Closing, ..origin }))
            }
            Line::Measured => None,
            Line::Fresh | Line::Continued | Line::Closing => Some(self.dedent(tables, origin, closer)),
        }
    }

    /// The blocks of `cursor`, without those whose brackets have been closed.
    pub fn surviving(&self, mut cursor: Cursor) -> Handle {
        while self.is_outlived(cursor) {
            cursor.indents = self.0.pop(cursor.indents).unwrap_or_default();
        }
        cursor.indents
    }
}
