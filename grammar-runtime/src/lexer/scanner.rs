//! The lexer's memory for one input, and its entry points from any saved [`Cursor`].
//!
//! A grammar without lexer state needs only this file and the matcher. All else is behind the pointers of [`Stateful`].

use super::blocks::Blocks;
use super::cursor::{Cursor, Scanned};
use super::gaps::Gaps;
use super::matcher::{Keywords, Match, Matcher};
use super::ranking::Ranking;
use super::seldom::Seldom;
use super::stacks::{Handle, Stacks};
use crate::input::Input;
use crate::lines::BOM;
use crate::tables::{END, INVALID, Section, Tables, TokenField, grammar, token};
use crate::token::{Fault, Token};

pub(crate) struct Scanner<'a> {
    pub matcher: Matcher<'a>,
    stateful: Option<&'static Stateful>,
    pub(super) ranking: Seldom<Ranking>,
    pub(super) modes: Stacks<u16>,
    pub(super) blocks: Blocks,
    pub(super) gaps: Gaps,
    /// The last piece that was read to find the latest layout token.
    pub(super) witness: Token,
    /// Whether generated code is left out, so that any hunger is noted.
    pub(super) is_careful: bool,
}

/// The code for yielding, modes and layout, behind pointers so that other grammars' programs do not link it.
pub(crate) struct Stateful {
    pub(super) scan: fn(&mut Scanner, Cursor) -> Scanned,
    pub(super) demote: fn(&mut Scanner, &Scanned) -> Option<Scanned>,
    pub(super) confirm: fn(&mut Scanner, &Scanned, usize) -> Scanned,
}

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(
        tables: &'static Tables,
        input: Input<'a>,
        keywords: Keywords,
        stateful: Option<&'static Stateful>,
    ) -> Self {
        Self {
            matcher: Matcher::new(tables, input, keywords),
            stateful,
            ranking: Seldom::default(),
            modes: Stacks::new(),
            blocks: Blocks::new(),
            gaps: Gaps::new(),
            witness: Token::default(),
            is_careful: false,
        }
    }

    /// The cursor at the start of the input, past a byte-order mark that no token matches.
    #[inline]
    pub fn start(&mut self) -> Cursor {
        let Matcher { tables, input, .. } = self.matcher;
        let may_skip = input.bytes.starts_with(BOM) && tables.has(grammar::SKIP_BOM);
        let skips = may_skip && self.matcher.longest(0, 0).is_none();
        Cursor { position: if skips { BOM.len() } else { 0 }, ..Cursor::default() }
    }

    /// The mode that `cursor` is in.
    #[inline]
    pub fn mode(&self, cursor: Cursor) -> u16 {
        self.modes.top(cursor.modes)
    }

    /// The next token that is not skipped. At the end it is always `END`.
    ///
    /// It may be a [candidate](token::CANDIDATE), even one for skipped text. The caller must then check it against the
    /// user's state, and call [`confirm`](Self::confirm), [`demote`](Self::demote) or [`refuse`](Self::refuse).
    pub fn scan(&mut self, mut cursor: Cursor) -> Scanned {
        if let Some(foreign) = self.matcher.input.foreign {
            let length = self.matcher.input.bytes.len();
            let token = foreign.tokens.get(cursor.position).copied().unwrap_or(Token::new(END, length, length));
            return Scanned { token, before: cursor, after: Cursor { position: cursor.position + 1, ..cursor } };
        }
        if let Some(stateful) = self.stateful {
            return (stateful.scan)(self, cursor);
        }
        loop {
            let Some(found) = self.matcher.longest(0, cursor.position) else { return self.unmatched(cursor) };
            let piece = self.stretched(cursor, found);
            if !self.matcher.tables.token_is(piece.token.kind, token::IGNORED) {
                return piece;
            }
            cursor = piece.after;
        }
    }

    /// What comes in place of `scanned` if it yields, which may be another candidate. `None` if it is neither soft nor
    /// a candidate, or if nothing else matches.
    pub fn demote(&mut self, scanned: &Scanned) -> Option<Scanned> {
        (self.stateful?.demote)(self, scanned)
    }

    /// Takes `candidate` as a token that ends at `end`, or as an invalid one if it cannot. If it is skipped text, this
    /// gives the token after it. That may be another candidate, and so may the next best match, which comes instead if
    /// the text at `end` fails a `#[before]` or a `#[not_before]`.
    pub fn confirm(&mut self, candidate: &Scanned, end: usize) -> Scanned {
        self.stateful.map_or(*candidate, |stateful| (stateful.confirm)(self, candidate, end))
    }

    /// The invalid token for a `candidate` that has failed, where nothing else matches. It covers the same text.
    pub fn refuse(&mut self, candidate: &Scanned, fault: Fault) -> Scanned {
        let mut invalid = Scanned::faulty(candidate.before, fault, candidate.token.kind, candidate.token.end);
        invalid.after.line = candidate.after.line;
        invalid.after.implied = 0;
        invalid
    }

    /// The lexer's state at `cursor`, had the token `kind` just come.
    pub fn after_assuming(&mut self, mut cursor: Cursor, kind: u16) -> Cursor {
        let tables = self.matcher.tables;
        if tables.token_is(kind, token::POP) {
            cursor.modes = self.modes.pop_many(cursor.modes, tables.token(kind, TokenField::Pops)).unwrap_or_default();
        }
        if let Some(mode) = tables.token(kind, TokenField::Push).checked_sub(1) {
            cursor.modes = self.modes.push(cursor.modes, mode);
        } else if tables.has(grammar::LAYOUT) && cursor.modes == Handle::EMPTY && !tables.token_is(kind, token::POP) {
            cursor.brackets = brackets_after(tables, cursor.brackets, kind);
        }
        Cursor { implied: implied_after(tables, kind), ..cursor }
    }

    /// The lexer's state after `scanned`, had that opened nothing.
    pub fn after_ignoring(&self, Scanned { token, before, after }: Scanned) -> Cursor {
        let tables = self.matcher.tables;
        let is_supplied = tables.is_layout(token.kind) || token.kind == before.implied;
        // A closer that leaves a mode for the same one only counts brackets, and a stray one must not.
        let leaves_mode = tables.token_is(token.kind, token::POP) && self.mode(before) != self.mode(after);
        let keeps_effects = is_supplied || leaves_mode;
        if keeps_effects { after } else { Cursor { position: after.position, line: after.line, ..before } }
    }

    /// What stands at `before` if no token does: the end of the input, or an invalid character.
    pub(super) fn unmatched(&self, before: Cursor) -> Scanned {
        let input = self.matcher.input;
        let start = before.position;
        if start == input.bytes.len() {
            Scanned::plain(before, Token::new(END, start, start))
        } else {
            Scanned::faulty(before, Fault::NoMatch, INVALID, input.after_unit(start))
        }
    }

    /// The token for the match at `before`. If it has a `#[scan]` function, that finds its end.
    #[inline]
    pub(super) fn stretched(&self, before: Cursor, found: Match) -> Scanned {
        let tables = self.matcher.tables;
        let end = match tables.scan {
            Some(scan) if tables.token_is(found.kind, token::SCAN) => {
                self.matcher.scanned_end(found.kind, before.position, scan)
            }
            _ => Ok(found.end),
        };
        match end {
            Ok(end) => Scanned::plain(before, Match { end, ..found }.token(before.position)),
            Err(fault) => Scanned::faulty(before, fault, found.kind, found.end),
        }
    }
}

/// The number of open brackets after the token `kind`, with `open` of them before it.
#[inline(always)]
pub(super) fn brackets_after(tables: &Tables, open: u32, kind: u16) -> u32 {
    (i64::from(open) + i64::from(tables.token(kind, TokenField::Brackets) as i16)).max(0) as u32
}

/// The token that a line end after the token `kind` implies; 0 for none.
#[inline(always)]
pub(super) fn implied_after(tables: &Tables, kind: u16) -> u16 {
    if tables.has(grammar::IMPLIED_AFTER) { tables.word(Section::ImpliedAfter, kind.into()) } else { 0 }
}
