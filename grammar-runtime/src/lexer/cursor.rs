//! The lexer's state between two tokens. It is a small value, so a parser can save it and lex from there again.

use super::stacks::Handle;
use crate::tables::{INVALID, Tables, grammar};
use crate::token::{Fault, Token};

/// How far the lexer has come in a line. Only layout needs this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Line {
    /// Its indentation is still to be measured.
    #[default]
    Fresh,
    /// As `Fresh`, but inside brackets, after a NEWLINE that the grammar did not take. No indentation is wrong here.
    Continued,
    /// A closing bracket comes next, and ends the blocks that were opened inside it. The line has had its NEWLINE.
    Closing,
    /// It has its INDENT or DEDENTs, but no token yet. If a soft one yields to a comment, it will have none.
    Measured,
    /// It has a token, and so needs a NEWLINE.
    Used,
}

impl Line {
    /// Whether its indentation may still give an INDENT or a DEDENT.
    #[inline(always)]
    pub(super) fn is_unmeasured(self) -> bool {
        matches!(self, Self::Fresh | Self::Continued)
    }
}

/// All the state of the lexer between two tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cursor {
    /// A byte offset; with an outside lexer, the index of a token.
    pub position: usize,
    /// The modes that have been entered from `main`.
    pub modes: Handle,
    /// The open blocks.
    pub indents: Handle,
    /// The number of open brackets. Only layout counts them.
    pub brackets: u32,
    pub line: Line,
    /// The token that a line end would imply here, by `implied … after`; 0 for none.
    pub implied: u16,
}

impl Cursor {
    /// The flags of the grammars in which a cursor is more than the end of the last token.
    pub(super) const NEEDED: u32 = grammar::MODES | grammar::LAYOUT | grammar::IMPLIED_AFTER | grammar::FOREIGN;

    /// A copy for a call off the usual path. With a plain copy, the usual path would have to keep the original in memory.
    #[inline(always)]
    pub(crate) fn rebuilt(self) -> Self {
        let Self { position, modes, indents, brackets, line, implied } = self;
        Self { position, modes, indents, brackets, line, implied }
    }

    /// Takes from `other` the fields that the grammar uses. With constant tables, the others cost nothing.
    #[inline(always)]
    fn update(&mut self, other: Self, tables: &Tables) {
        self.position = other.position;
        if tables.has(grammar::MODES) {
            self.modes = other.modes;
        }
        if tables.has(grammar::LAYOUT) {
            self.indents = other.indents;
            self.brackets = other.brackets;
            self.line = other.line;
        }
        if tables.has(grammar::IMPLIED_AFTER) {
            self.implied = other.implied;
        }
    }

    /// Whether layout has yet to see a token on this line.
    #[inline(always)]
    pub(super) fn is_at_margin(self, tables: &Tables) -> bool {
        tables.has(grammar::LAYOUT) && self.line != Line::Used
    }

    /// Whether a line end here ends a line for layout.
    #[inline(always)]
    pub(super) fn line_ends_count(self, tables: &Tables) -> bool {
        let is_in_open = self.brackets == 0 || tables.has(grammar::LAYOUT_IN_BRACKETS);
        tables.has(grammar::LAYOUT) && is_in_open && self.modes == Handle::EMPTY
    }
}

/// A token, with the lexer's state around it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scanned {
    pub token: Token,
    /// At the token's start. For an empty layout token, it is at the token that follows.
    pub before: Cursor,
    /// Where the search for the next token starts.
    pub after: Cursor,
}

impl Scanned {
    /// `token`, which changes nothing in the state `cursor` but the position.
    #[inline(always)]
    pub(super) fn plain(cursor: Cursor, token: Token) -> Self {
        let before = Cursor { position: token.start, ..cursor };
        Self { token, before, after: Cursor { position: token.end, ..cursor } }
    }

    /// A token with no text, where `after` is.
    #[inline(always)]
    pub(super) fn empty(kind: u16, before: Cursor, after: Cursor) -> Self {
        Self { token: Token::new(kind, after.position, after.position), before, after }
    }

    /// The text from `before` to `end`, which failed to be the token `kind`.
    pub(super) fn faulty(before: Cursor, fault: Fault, kind: u16, end: usize) -> Self {
        Self::plain(
            before,
            Token { fault: Some(fault), index: kind.into(), ..Token::new(INVALID, before.position, end) },
        )
    }
}

/// The lexer's state around the last token. It is kept up only if a cursor is [needed](Cursor::NEEDED).
///
/// Its methods touch only what the grammar uses, for generated code.
pub(super) struct Place {
    pub before: Cursor,
    pub after: Cursor,
}

impl Place {
    /// Where the search for the next token starts, if the last one ended at `previous_end`.
    #[inline(always)]
    pub fn origin(&self, tables: &Tables, previous_end: usize) -> Cursor {
        let mut origin = Cursor { position: previous_end, ..Cursor::default() };
        if tables.has(Cursor::NEEDED) {
            origin.update(self.after, tables);
        }
        origin
    }

    /// Moves past a token.
    #[inline(always)]
    pub fn pass(&mut self, tables: &Tables, Scanned { token, before, after }: Scanned) -> Token {
        if tables.has(Cursor::NEEDED) {
            self.before.update(before, tables);
            self.after.update(after, tables);
        }
        token
    }
}
