//! Turns the input into tokens, one at a time, as a parser asks for them.

mod layout;
mod matcher;
mod scanner;
mod stacks;

pub use matcher::{OVERSHOOT, keyword, wide_class};
pub(crate) use scanner::{Cursor, Scanned, Scanner, Stateful};

use crate::input::Input;
use crate::run::Indentation;
use crate::tables::{INVALID, ScanFn, Tables, grammar};

/// A token in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// Its number in the grammar.
    pub kind: u16,
    /// Why it is `INVALID`. The generated lexers leave this out: errors take a second pass.
    pub fault: Option<Fault>,
    /// Where its payload or its lexer's error is kept, or else the token that it failed to be.
    pub index: u32,
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
}

impl Token {
    /// A token without a fault or a payload.
    #[inline(always)]
    pub const fn new(kind: u16, start: usize, end: usize) -> Self {
        Self { kind, fault: None, index: 0, start, end }
    }
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// No pattern matches. The token covers one character.
    NoMatch,
    /// A `#[scan]` function returned `None`, or the input ended in a mode that skipped text entered.
    /// The token covers what the pattern matched.
    Unterminated,
    /// A `#[scan]` function returned an impossible length.
    BadScan,
    /// A `#[pop]` token came in the last mode.
    LastMode,
    /// A line is indented to no open level. The token is empty.
    BadDedent,
    /// Indentation depends on the width of a tab. The token is empty.
    MixedTabs,
    /// The outside lexer gave an error.
    Foreign,
    /// The outside lexer gave a token that the grammar does not map.
    Unmapped,
}

/// A lexer that only moves forward.
pub struct Lexer<'a> {
    scanner: Scanner<'a>,
    current: Scanned,
    /// The input, for generated code.
    pub bytes: &'a [u8],
    /// Generated code overshot up to here, and leaves this stretch to the tables, which remember dead ends.
    pub overshot: usize,
    /// What generated code has learnt about the input's indentation.
    pub indentation: Indentation,
}

impl<'a> Lexer<'a> {
    /// A lexer at the start of `input`.
    #[inline]
    pub fn new(tables: &'static Tables, input: Input<'a>) -> Self {
        let mut scanner = Scanner::new(tables, input);
        let current = Scanned { after: scanner.start(), ..Scanned::default() };
        Self { scanner, current, bytes: input.bytes, overshot: 0, indentation: Indentation::default() }
    }

    pub(crate) fn tables(&self) -> &'static Tables {
        self.scanner.matcher.tables
    }

    /// Where the first token is looked for.
    #[inline]
    pub fn start(&self) -> usize {
        self.current.after.position
    }

    /// The next token, by the tables. A lexer with state ignores `previous_end`, and goes on where it was.
    pub fn next_after(&mut self, previous_end: usize) -> Token {
        let mut cursor = self.current.after;
        if !self.scanner.matcher.tables.has(grammar::STATEFUL) {
            cursor.position = previous_end;
        }
        self.current = self.scanner.scan(cursor);
        self.current.token
    }

    /// Replaces the last token, if it is soft, with the next best match.
    pub fn demote(&mut self) -> Option<Token> {
        self.current = self.scanner.demote(&self.current)?;
        Some(self.current.token)
    }

    /// The kind and the end of the `#[scan]` token `kind` that starts at `start`.
    #[inline]
    pub fn scan(&self, kind: u16, start: usize, scan: ScanFn) -> (u16, usize) {
        let input = self.scanner.matcher.input;
        match scan(kind, input, start).map(|length| start.saturating_add(length)) {
            Some(end) if end > start && input.is_boundary(end) => (kind, end),
            _ => (INVALID, start),
        }
    }
}
