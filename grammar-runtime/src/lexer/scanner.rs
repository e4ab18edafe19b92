//! The general lexer: skipped text, `#[scan]`, modes and soft tokens, from any saved place in the input.

use super::layout::{Gap, Level, Line};
use super::matcher::{Match, Matcher};
use super::stacks::{Handle, Stacks};
use crate::input::Input;
use crate::tables::{END, INVALID, Setting, Tables, TokenField, grammar, token};
use crate::token::{Fault, Token};
use alloc::vec::Vec;

/// All the state of the lexer between two tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cursor {
    /// A byte offset; with an outside lexer, the index of a token.
    pub position: usize,
    pub modes: Handle,
    pub indents: Handle,
    pub brackets: u32,
    pub line: Line,
}

/// A token, with the lexer's state around it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scanned {
    pub token: Token,
    /// At the token's start.
    pub before: Cursor,
    /// Where the search for the next token starts.
    pub after: Cursor,
}

pub(crate) struct Scanner<'a> {
    pub matcher: Matcher<'a>,
    stateful: Option<&'static Stateful>,
    pub(super) modes: Stacks<u16>,
    pub(super) indents: Stacks<Level>,
    /// The long gaps that a DEDENT was found after, in order. Each further DEDENT starts from the same place.
    pub(super) gaps: Vec<Gap>,
}

/// The code for soft tokens, modes and layout, behind pointers so that other grammars' programs do not link it.
pub(crate) struct Stateful {
    demote: fn(&mut Scanner, &Scanned) -> Option<Scanned>,
    piece: fn(&mut Scanner, Cursor, Match) -> Scanned,
    switch_mode: fn(&mut Scanner, Handle, u16) -> Option<Handle>,
    with_layout: fn(&mut Scanner, Cursor) -> Scanned,
}

impl Stateful {
    pub const CODE: Self = Self {
        demote: |scanner, scanned| scanner.yield_soft(scanned),
        piece: |scanner, before, found| scanner.stateful_piece(before, found),
        switch_mode: |scanner, modes, kind| scanner.switch_mode(modes, kind),
        with_layout: |scanner, origin| scanner.with_layout(origin),
    };
}

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(tables: &'static Tables, input: Input<'a>, stateful: Option<&'static Stateful>) -> Self {
        Self {
            matcher: Matcher::new(tables, input),
            stateful,
            modes: Stacks::new(),
            indents: Stacks::new(),
            gaps: Vec::new(),
        }
    }

    /// The cursor at the start of the input, past a byte-order mark that no token matches.
    #[inline]
    pub fn start(&mut self) -> Cursor {
        const BOM: &[u8] = "\u{FEFF}".as_bytes();
        let Matcher { tables, input, .. } = self.matcher;
        let skip =
            input.bytes.starts_with(BOM) && tables.has(grammar::SKIP_BOM) && self.matcher.longest(0, 0).is_none();
        Cursor { position: if skip { BOM.len() } else { 0 }, ..Cursor::default() }
    }

    /// The mode that `cursor` is in.
    #[inline]
    pub fn mode(&self, cursor: Cursor) -> u16 {
        self.modes.top(cursor.modes)
    }

    /// The next token that is not skipped. At the end it is always `END`.
    pub fn scan(&mut self, cursor: Cursor) -> Scanned {
        if let Some(foreign) = self.matcher.input.foreign {
            let length = self.matcher.input.bytes.len();
            let token = foreign.tokens.get(cursor.position).copied().unwrap_or(Token::new(END, length, length));
            return Scanned { token, before: cursor, after: Cursor { position: cursor.position + 1, ..cursor } };
        }
        if let Some(stateful) = self.stateful.filter(|_| self.matcher.tables.has(grammar::LAYOUT)) {
            return (stateful.with_layout)(self, cursor);
        }
        let first = self.piece(cursor);
        self.significant(first)
    }

    /// What comes in place of `scanned` if it yields; `None` if it is not soft, or nothing else matches.
    pub fn demote(&mut self, scanned: &Scanned) -> Option<Scanned> {
        (self.stateful?.demote)(self, scanned)
    }

    fn yield_soft(&mut self, scanned: &Scanned) -> Option<Scanned> {
        let Scanned { token, before, .. } = *scanned;
        if !self.matcher.tables.token_is(token.kind, token::SOFT) {
            return None;
        }
        let found = self.matcher.next_best(self.mode(before), token.start, token.kind)?;
        let piece = self.stateful_piece(before, found);
        Some(if self.matcher.tables.has(grammar::LAYOUT) {
            self.layout_after_yielding(piece)
        } else {
            self.significant(piece)
        })
    }

    /// The lexer's state at `cursor`, had the token `kind` just come. It must not enter a mode.
    pub fn after_assuming(&self, mut cursor: Cursor, kind: u16) -> Cursor {
        let tables = self.matcher.tables;
        if tables.token_is(kind, token::POP) {
            cursor.modes = self.modes.pop(cursor.modes).unwrap_or_default();
        } else if tables.setting(Setting::Newline) != 0 && cursor.modes == Handle::EMPTY {
            let opened = tables.token(kind, TokenField::Brackets) as i16;
            cursor.brackets = cursor.brackets.saturating_add_signed(opened.into());
        }
        cursor
    }

    /// The lexer's state after `scanned`, had that opened nothing.
    pub fn after_ignoring(&self, Scanned { token, before, after }: Scanned) -> Cursor {
        let tables = self.matcher.tables;
        let keeps_effects = tables.is_layout(token.kind) || tables.token_is(token.kind, token::POP);
        if keeps_effects { after } else { Cursor { position: after.position, line: after.line, ..before } }
    }

    fn significant(&mut self, mut piece: Scanned) -> Scanned {
        while self.matcher.tables.token_is(piece.token.kind, token::IGNORED) {
            piece = self.piece(piece.after);
        }
        piece
    }

    /// The token or skipped text that starts at `before`.
    pub(super) fn piece(&mut self, before: Cursor) -> Scanned {
        let complete = self.stateful.map(|stateful| stateful.piece);
        self.piece_by(before, complete.unwrap_or(|scanner, before, found| scanner.complete(before, found)))
    }

    fn stateful_piece(&mut self, before: Cursor, found: Match) -> Scanned {
        let piece = self.settle(before, found);
        self.with_skipped_mode(piece)
    }

    /// If `opener` is skipped and enters a mode, joins it with the skipped text up to the end of that mode.
    /// A comment made with modes is thus one piece, and an error if the input ends inside it.
    #[inline]
    fn with_skipped_mode(&mut self, opener: Scanned) -> Scanned {
        let Scanned { token, before, mut after } = opener;
        let tables = self.matcher.tables;
        if self.modes.pop(after.modes) != Some(before.modes) || !tables.token_is(token.kind, token::IGNORED) {
            return opener;
        }
        while after.modes != before.modes {
            let next = self.piece_by(after, |scanner, before, found| scanner.settle(before, found));
            if next.token.kind == END {
                return faulty(before, Fault::Unterminated, token.kind, token.end);
            }
            if !tables.token_is(next.token.kind, token::IGNORED) {
                break;
            }
            after = next.after;
        }
        Scanned { token: Token { end: after.position, ..token }, before, after }
    }

    fn piece_by(&mut self, before: Cursor, complete: fn(&mut Scanner, Cursor, Match) -> Scanned) -> Scanned {
        let start = before.position;
        let input = self.matcher.input;
        if start == input.bytes.len() {
            return Scanned { token: Token::new(END, start, start), before, after: before };
        }
        match self.matcher.longest(self.mode(before), start) {
            Some(found) => complete(self, before, found),
            None => faulty(before, Fault::NoMatch, INVALID, input.after_unit(start)),
        }
    }

    /// Completes a match. A soft token that fails, by its scan or by popping the last mode, yields if it can.
    fn settle(&mut self, before: Cursor, mut found: Match) -> Scanned {
        loop {
            let piece = self.complete(before, found);
            let yields = piece.token.fault.is_some() && self.matcher.tables.token_is(found.kind, token::SOFT);
            match yields.then(|| self.matcher.next_best(self.mode(before), before.position, found.kind)).flatten() {
                Some(next_best) => found = next_best,
                None => return piece,
            }
        }
    }

    /// Applies a token's attributes to its match.
    fn complete(&mut self, before: Cursor, Match { kind, mut end }: Match) -> Scanned {
        let Matcher { tables, input, .. } = &self.matcher;
        let start = before.position;
        if let Some(scan) = tables.scan.filter(|_| tables.token_is(kind, token::SCAN)) {
            end = match scan(kind, *input, start).map(|length| start.saturating_add(length)) {
                Some(scanned) if scanned > start && input.is_boundary(scanned) => scanned,
                Some(_) => return faulty(before, Fault::BadScan, kind, end),
                None => return faulty(before, Fault::Unterminated, kind, end),
            };
        }
        let mut after = Cursor { position: end, ..before };
        if let Some(stateful) = self.stateful {
            let Some(modes) = (stateful.switch_mode)(self, before.modes, kind) else {
                return faulty(before, Fault::LastMode, kind, end);
            };
            after.modes = modes;
        }
        Scanned { token: Token::new(kind, start, end), before, after }
    }

    /// The stack of modes after the token `kind`; `None` if it pops the last.
    pub(super) fn switch_mode(&mut self, modes: Handle, kind: u16) -> Option<Handle> {
        let tables = self.matcher.tables;
        let modes = if tables.token_is(kind, token::POP) { self.modes.pop(modes)? } else { modes };
        Some(tables.token(kind, TokenField::Push).checked_sub(1).map_or(modes, |mode| self.modes.push(modes, mode)))
    }
}

/// Text up to `end` that failed to be the token `kind`.
pub(super) fn faulty(before: Cursor, fault: Fault, kind: u16, end: usize) -> Scanned {
    let token = Token { fault: Some(fault), index: kind.into(), ..Token::new(INVALID, before.position, end) };
    Scanned { token, before, after: Cursor { position: end, ..before } }
}
