//! Turns the input into tokens, one at a time, as a parser asks for them.

mod invalid;
mod layout;
mod line_ends;
mod matcher;
mod runs;
mod scanner;
mod stacks;

pub use matcher::{OVERSHOOT, keyword, wide_class};
pub use runs::{ByteSet, Indentation, skip};
pub(crate) use scanner::{Cursor, Scanned, Scanner, Stateful};

use crate::input::Input;
use crate::tables::{INVALID, SPACE, ScanFn, Tables, TokenField, grammar, token};
use crate::token::Token;
use layout::{Indent, Line};

/// A lexer that only moves forward.
pub struct Lexer<'a> {
    pub(crate) scanner: Scanner<'a>,
    /// The state at the start of the last token, but for its position. Kept only if some token is soft.
    before: Cursor,
    /// The state after the last token. Generated code keeps it only if there are modes or layout.
    after: Cursor,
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
    pub(crate) fn new(tables: &'static Tables, input: Input<'a>, stateful: Option<&'static Stateful>) -> Self {
        let mut scanner = Scanner::new(tables, input, stateful);
        let after = scanner.start();
        Self { scanner, before: after, after, bytes: input.bytes, overshot: 0, indentation: Indentation::default() }
    }

    pub(crate) fn tables(&self) -> &'static Tables {
        self.scanner.matcher.tables
    }

    /// Where the first token is looked for.
    #[inline]
    pub fn start(&self) -> usize {
        self.after.position
    }

    /// The lexer's state after the last token that it gave, which ended at `previous_end`.
    #[inline]
    pub(crate) fn cursor(&self, previous_end: usize) -> Cursor {
        let keeps_position = self.tables().has(grammar::MODES | grammar::LAYOUT | grammar::FOREIGN);
        if keeps_position { self.after } else { Cursor { position: previous_end, ..self.after } }
    }

    /// `token`, the last one, with the lexer's state around it.
    #[inline]
    pub(crate) fn scanned(&self, token: Token) -> Scanned {
        let is_foreign = self.tables().has(grammar::FOREIGN);
        let before = if is_foreign { self.before } else { Cursor { position: token.start, ..self.before } };
        Scanned { token, before, after: self.cursor(token.end) }
    }

    /// Goes to a saved place. The next token is then looked for with `cursor.position` as the previous end.
    #[inline]
    pub(crate) fn seek(&mut self, cursor: Cursor) {
        self.after = cursor;
    }

    fn take(&mut self, Scanned { token, before, after }: Scanned) -> Token {
        self.before = before;
        self.after = after;
        token
    }

    /// The next token, by the tables. A lexer with state ignores `previous_end`, and goes on where it was.
    pub fn next_after(&mut self, previous_end: usize) -> Token {
        if !self.tables().has(grammar::MODES | grammar::LAYOUT | grammar::FOREIGN) {
            self.after.position = previous_end;
        }
        let scanned = self.scanner.scan(self.after);
        self.take(scanned)
    }

    /// [`Self::next_after`] for a lexer with modes or layout, where generated code does the matching.
    ///
    /// `find` takes a mode and a position, and passes over skipped text that has no effect. It gives a line feed that
    /// layout must see as `SPACE`. Whatever is unusual it leaves to the tables, by [`Token::DEFERRED`].
    #[inline(always)]
    pub fn next_by(&mut self, tables: &Tables, find: impl Fn(&mut Self, u16, usize) -> Token) -> Token {
        let origin = self.after;
        let has_layout = tables.has(grammar::LAYOUT);
        if has_layout && origin.line != Line::Used && self.scanner.find_gap(origin).is_ok() {
            return self.next_after(origin.position);
        }
        let mode = if tables.has(grammar::MODES) { self.scanner.mode(origin) } else { 0 };
        let mut at = origin.position;
        let mut line_start = origin.position;
        let token = loop {
            let token = find(self, mode, at);
            if !has_layout || token.kind != SPACE {
                break token;
            }
            at = token.end;
            if origin.line_ends_count() && origin.line == Line::Used {
                self.after.position = at;
                self.after.line = Line::Fresh;
                return layout::newline(tables, self.bytes, origin.position..at);
            }
            line_start = if origin.line_ends_count() { at } else { line_start };
        };
        // The end of the input is unusual too: layout may have blocks to close.
        if token.kind <= INVALID {
            return self.next_after(origin.position);
        }
        let before = Cursor { position: token.start, ..origin };
        let mut piece = Scanned { token, before, after: Cursor { position: token.end, ..origin } };
        let switches = |kind| tables.token_is(kind, token::POP) || tables.token(kind, TokenField::Push) != 0;
        if tables.has(grammar::MODES) && switches(token.kind) {
            let Some(modes) = self.scanner.switch_mode(origin.modes, token.kind) else {
                return self.next_after(origin.position);
            };
            piece.after.modes = modes;
        }
        if has_layout {
            if origin.line == Line::Fresh
                && let Some(change) =
                    self.scanner.change_of_level(Indent::of(&self.bytes[line_start..token.start]), origin, before)
            {
                let is_long = self.scanner.repeats_much(origin, change, token);
                return if is_long { self.next_after(origin.position) } else { self.take(change) };
            }
            piece.join_line(tables);
        }
        if tables.has(grammar::SOFT) {
            self.before = piece.before;
        }
        self.after = piece.after;
        token
    }

    /// Replaces `token`, the last one, with the next best match, if it is soft.
    pub fn demote(&mut self, token: Token) -> Option<Token> {
        let scanned = self.scanner.demote(&self.scanned(token))?;
        Some(self.take(scanned))
    }

    /// The kind and the end of the longest match at `start`, by the tables. With none, the kind is `INVALID`.
    pub fn longest(&mut self, mode: u16, start: usize) -> (u16, usize) {
        self.scanner.matcher.longest(mode, start).map_or((INVALID, start), |found| (found.kind, found.end))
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
