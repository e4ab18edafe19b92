//! Cuts the input into pieces, each a token or some skipped text. This is where a token's attributes take effect:
//! `#[scan]`, `#[before]`, `#[not_before]`, `#[push]` and `#[pop]`.

use super::cursor::{Cursor, Line, Scanned};
use super::matcher::{Match, Matcher};
use super::scanner::Scanner;
use super::stacks::Handle;
use crate::tables::{END, SPACE, Section, Tables, TokenField, grammar, token};
use crate::token::{Fault, Token};

/// The flags of the tokens whose match is not simply a token.
const ATTRIBUTES: u16 =
    token::IGNORED | token::SCAN | token::POP | token::KEYWORD_HOST | token::CANDIDATE | token::LOOKAHEAD;

/// What generated code has found, after passing over skipped text that has no effect.
///
/// It is made of plain numbers. An enum of tokens would be written by fields and read by words, which stalls the processor.
#[derive(Clone, Copy)]
pub struct Found {
    pub(super) sort: Sort,
    kind: u16,
    state: u16,
    start: usize,
    end: usize,
}

/// What is left to do about a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// It is a token that needs nothing more.
    Plain,
    /// It is a token that needs only its change of mode.
    Switching,
    /// It is skipped text that needs nothing more, but may hold a line end that counts.
    Skipped,
    /// Its attributes are still to be applied.
    Unsettled,
    /// Only its start is known, and the tables must find it.
    Unknown,
}

/// A token or some skipped text.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub scanned: Scanned,
    pub is_skipped: bool,
}

/// Where generated code has given a token over to the tables, and what it knew by then.
#[derive(Clone, Copy)]
pub(super) struct Handover {
    /// Where it began to look for the piece.
    pub from: usize,
    /// Where the piece starts.
    pub start: usize,
    pub found: Option<Match>,
}

impl Scanner<'_> {
    /// What `find` finds from `cursor` on. That is given a mode and a position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_by(
        &mut self,
        tables: &Tables,
        cursor: Cursor,
        find: &impl Fn(&mut Matcher, u16, usize) -> Found,
    ) -> Found {
        let mode = if tables.has(grammar::MODES) { self.mode(cursor) } else { 0 };
        find(&mut self.matcher, mode, cursor.position)
    }

    /// The piece for what generated code has `found` from `cursor` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn piece_of(&mut self, tables: &Tables, cursor: Cursor, found: Found) -> Result<Piece, Handover> {
        let token = found.token();
        let plain = |token, is_skipped| Ok(Piece { scanned: Scanned::plain(cursor, token), is_skipped });
        let handover = |found| Err(Handover { from: cursor.position, start: token.start, found });
        match found.sort {
            Sort::Plain => plain(token, false),
            Sort::Skipped => plain(token, true),
            Sort::Switching => match self.switch_mode(tables, Scanned::plain(cursor, token)) {
                Some(scanned) => Ok(Piece { scanned, is_skipped: false }),
                None => match self.plain_stand_in(tables, token) {
                    Some(token) => plain(token, false),
                    None => handover(Some(Match::of(token))),
                },
            },
            Sort::Unsettled => handover(Some(Match::of(token))),
            Sort::Unknown => handover(None),
        }
    }

    /// The token that `closer`, which has no mode to leave, yields to, if that has the same text and no attributes.
    /// Outside its f-strings, Python has one for each `:` and `}`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain_stand_in(&self, tables: &Tables, closer: Token) -> Option<Token> {
        let list = tables.word(Section::Accepts, closer.index as usize) as usize;
        let is_first =
            tables.token_is(closer.kind, token::SOFT) && tables.word(Section::AcceptLists, list) == closer.kind;
        let kind = is_first.then(|| tables.word(Section::AcceptLists, list + 1))?;
        let has_attributes = tables.token_is(kind, ATTRIBUTES) || tables.token(kind, TokenField::Push) != 0;
        (kind != END && !has_attributes && !tables.token_is(closer.kind, token::KEYWORD_HOST))
            .then_some(Token { kind, ..closer })
    }

    /// The piece that starts at `before`: the one for `found`, or else for the best match by the tables.
    #[inline(never)]
    pub(super) fn piece(&mut self, before: Cursor, found: Option<Match>) -> Piece {
        let scanned = self.settle(before, found);
        if !is_skipped(self.matcher.tables, scanned.token.kind) {
            return Piece { scanned, is_skipped: scanned.token.fault.is_some() && self.is_layout_space(&scanned) };
        }
        self.skipped_piece(scanned)
    }

    /// Layout needs line ends and indentation skipped even where white space is strict.
    pub(super) fn is_layout_space(&self, &Scanned { token, before, .. }: &Scanned) -> bool {
        let is_stray = token.fault == Some(Fault::NoMatch) && before.modes == Handle::EMPTY;
        is_stray
            && self.matcher.tables.has(grammar::LAYOUT)
            && match self.matcher.input.bytes[token.start] {
                b'\n' | b'\r' => true,
                b' ' | b'\t' | b'\x0C' => before.line < Line::Closing,
                _ => false,
            }
    }

    /// The piece for the skipped text `opener`. If that enters a mode, the piece goes on to the end of the mode.
    /// A comment made with modes is thus one piece, and without `#![open_modes]` an error if the input ends inside it.
    #[inline]
    pub(super) fn skipped_piece(&mut self, opener: Scanned) -> Piece {
        let Scanned { token, before, mut after } = opener;
        let enters_mode = self.modes.pop(after.modes) == Some(before.modes)
            && !self.matcher.tables.token_is(token.kind, token::SWITCH);
        // A stack has a later handle than those below it, and `#[pop(N)]` may lead to one of those.
        while enters_mode && after.modes > before.modes {
            let next = self.settle(after, None);
            if next.token.kind == END && !self.matcher.tables.has(grammar::OPEN_MODES) {
                let scanned = Scanned::faulty(before, Fault::Unterminated, token.kind, token.end);
                return Piece { scanned, is_skipped: false };
            }
            if !is_skipped(self.matcher.tables, next.token.kind) {
                break;
            }
            after = next.after;
        }
        Piece { scanned: Scanned { token: Token { end: after.position, ..token }, before, after }, is_skipped: true }
    }

    /// Applies the attributes of `found`, or of the best match at `before`. If they rule it out, it tries the next best.
    pub(super) fn settle(&mut self, before: Cursor, found: Option<Match>) -> Scanned {
        let tables = self.matcher.tables;
        let mode = self.mode(before);
        let Some(mut found) = found.or_else(|| self.best_match(mode, before.position)) else {
            return self.unmatched(before);
        };
        loop {
            let scanned = self.apply_attributes(before, found);
            let yields = match scanned.token.fault {
                None => false,
                Some(Fault::NoMatch) => true,
                Some(_) => tables.token_is(found.kind, token::SOFT | token::CANDIDATE),
            };
            match yields.then(|| self.ranking.next_best(&mut self.matcher, mode, before.position, found)).flatten() {
                Some(next_best) => found = next_best,
                None => return scanned,
            }
        }
    }

    #[inline]
    fn best_match(&mut self, mode: u16, start: usize) -> Option<Match> {
        if start < self.matcher.overshot && self.matcher.tables.has(grammar::YIELDS) {
            self.ranking.best(&mut self.matcher, mode, start)
        } else {
            self.matcher.longest(mode, start)
        }
    }

    #[inline]
    fn apply_attributes(&mut self, before: Cursor, found: Match) -> Scanned {
        let tables = self.matcher.tables;
        let scanned = self.stretched(before, found);
        let Token { kind, end, .. } = scanned.token;
        // The end of a token whose scan reads the state is not known until the parser confirms it.
        let looks_ahead = tables.token_is(kind, token::LOOKAHEAD) && !tables.token_is(kind, token::STATE_SCAN);
        if looks_ahead && !self.ranking.lookahead.allows(&mut self.matcher, kind, end) {
            return self.unmatched(before);
        }
        self.switch_mode(tables, scanned).unwrap_or_else(|| Scanned::faulty(before, Fault::LastMode, kind, end))
    }

    /// `scanned`, with the modes that its token leaves and enters. `None` if it would leave the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn switch_mode(&mut self, tables: &Tables, mut scanned: Scanned) -> Option<Scanned> {
        if tables.has(grammar::MODES) {
            let kind = scanned.token.kind;
            if tables.token_is(kind, token::POP) {
                let outermost = || tables.token_is(kind, token::SWITCH).then_some(Handle::EMPTY);
                let count = tables.token(kind, TokenField::Pops);
                scanned.after.modes = self.modes.pop_many(scanned.after.modes, count).or_else(outermost)?;
            }
            // The empty stack stands for `main`.
            if let Some(mode) = tables.token(kind, TokenField::Push).checked_sub(1)
                && !(mode == 0 && scanned.after.modes == Handle::EMPTY && tables.token_is(kind, token::SWITCH))
            {
                scanned.after.modes = self.modes.push(scanned.after.modes, mode);
            }
        }
        Some(scanned)
    }

    /// The first token from `cursor` on, among the pieces that `next_piece` gives, where line ends do not matter.
    #[inline(always)]
    pub(super) fn next_token(
        &mut self,
        mut cursor: Cursor,
        mut next_piece: impl FnMut(&mut Self, Cursor) -> Piece,
    ) -> Scanned {
        loop {
            let Piece { scanned, is_skipped } = next_piece(self, cursor);
            if !is_skipped {
                return scanned;
            }
            cursor = scanned.after;
        }
    }
}

impl Found {
    /// A match of the token `kind`, which has ended in the DFA's `state`.
    #[inline(always)]
    pub fn new(sort: Sort, kind: u16, start: usize, end: usize, state: u16) -> Self {
        Self { sort, kind, state, start, end }
    }

    /// A copy by fields, for what a call takes or returns. The paths without that call then need not pass through memory.
    #[inline(always)]
    pub fn copy(found: &Self) -> Self {
        Self::new(found.sort, found.kind, found.start, found.end, found.state)
    }

    /// The CR or LF at `at`, where that is skipped as white space.
    #[inline(always)]
    pub fn line_break(at: usize) -> Self {
        Self::new(Sort::Skipped, SPACE, at, at + 1, 0)
    }

    /// Whatever the tables find at `start`.
    #[inline(always)]
    pub fn unknown(start: usize) -> Self {
        Self::new(Sort::Unknown, END, start, start, 0)
    }

    #[inline(always)]
    pub(super) fn token(self) -> Token {
        Token::matched(self.kind, self.start, self.end, self.state)
    }
}

/// Whether the lexer itself skips the token `kind`. Skipped text that is a candidate must go to the parser first.
#[inline(always)]
pub(super) fn is_skipped(tables: &Tables, kind: u16) -> bool {
    tables.token_is(kind, token::IGNORED) && !tables.token_is(kind, token::CANDIDATE)
}
