//! Turns the input into tokens, one at a time, as a parser asks for them.
//!
//! Each rule of the lexer is stated once, in layers that each use only those before:
//!
//! | Module | Job |
//! | --- | --- |
//! | `keywords`, `matcher` | The longest match at a position |
//! | `lookahead`, `ranking` | The text after a match, and the next best match |
//! | `blocks`, `gaps`, `line_ends` | What layout remembers, and which line ends it sees |
//! | `scanner` | All that memory together, and the entry points |
//! | `pieces` | A token's attributes, and skipped text |
//! | `layout` | The tokens that line ends give |
//! | `stateful`, `alternative` | Those rules run on the tables, and yielding |
//! | `open_end`, `watch`, `caret` | An input that may go on: a stream, or a text that is being typed |
//!
//! Generated code replaces only the first layer, with the DFA as code. [`Lexer::next_by`] runs the same rules on that.

mod alternative;
mod blocks;
mod caret;
mod cursor;
mod gaps;
mod invalid;
mod keywords;
mod layout;
mod line_ends;
mod lookahead;
mod marks;
mod matcher;
mod open_end;
mod pieces;
mod ranking;
mod rereading;
mod runs;
mod scanner;
mod seldom;
mod skipped;
mod stacks;
mod stateful;
mod watch;

pub(crate) use caret::{CaretFinder, Surroundings};
pub(crate) use cursor::{Cursor, Scanned};
pub use keywords::keyword;
pub use line_ends::has_line_break;
pub(crate) use matcher::{InputEnd, Keywords};
pub use matcher::{Matcher, OVERSHOOT, wide_class};
pub(crate) use open_end::Memory;
pub use pieces::{Found, Sort};
pub(crate) use rereading::{Alignment, Quoted};
pub use runs::{ByteSet, Indentation, skip};
pub(crate) use scanner::{Scanner, Stateful};
pub(crate) use watch::{Seen, Watch};

use crate::input::Input;
use crate::tables::{END, Tables};
use crate::token::Token;
use cursor::Place;
use layout::FirstPiece;
use pieces::Handover;

/// A token from a call off the usual path.
///
/// Were it returned bare, the call would write it where the usual path builds its token, which would then have to be in
/// memory too. Taking it out of this is a copy, and keeps the two apart.
pub struct Detoured(Token);

/// A scanner that keeps its place, so that a parser need only handle tokens.
pub struct Lexer<'a> {
    pub(crate) scanner: Scanner<'a>,
    place: Place,
    /// The input, for generated code.
    pub bytes: &'a [u8],
}

impl<'a> Lexer<'a> {
    /// A lexer at the start of `input`.
    #[inline]
    pub(crate) fn new(
        tables: &'static Tables,
        input: Input<'a>,
        keywords: Keywords,
        stateful: Option<&'static Stateful>,
    ) -> Self {
        let mut scanner = Scanner::new(tables, input, keywords, stateful);
        let after = scanner.start();
        Self { scanner, place: Place { before: after, after }, bytes: input.bytes }
    }

    pub(crate) fn tables(&self) -> &'static Tables {
        self.scanner.matcher.tables
    }

    /// Its matcher, for generated code.
    #[inline(always)]
    pub fn matcher(&mut self) -> &mut Matcher<'a> {
        &mut self.scanner.matcher
    }

    /// Where the first token is looked for.
    #[inline]
    pub fn start(&self) -> usize {
        self.place.after.position
    }

    /// The lexer's state after the last token that it gave, which ended at `previous_end`.
    #[inline]
    pub(crate) fn cursor(&self, previous_end: usize) -> Cursor {
        if self.tables().has(Cursor::NEEDED) {
            self.place.after
        } else {
            Cursor { position: previous_end, ..self.place.after }
        }
    }

    /// [`Self::cursor`], with `tables` as a constant. It reads only the fields that the grammar uses.
    #[inline(always)]
    pub(crate) fn origin(&self, tables: &Tables, previous_end: usize) -> Cursor {
        self.place.origin(tables, previous_end)
    }

    /// `token`, the last one, with the lexer's state around it.
    #[inline]
    pub(crate) fn scanned(&self, token: Token) -> Scanned {
        if self.tables().has(Cursor::NEEDED) {
            Scanned { token, before: self.place.before, after: self.place.after }
        } else {
            Scanned::plain(Cursor::default(), token)
        }
    }

    /// Goes to a saved place. The next token is then looked for with `cursor.position` as the previous end.
    #[inline]
    pub(crate) fn seek(&mut self, cursor: Cursor) {
        self.place.after = cursor;
    }

    /// Moves on to `position`, past tokens that a parser has scanned itself. Those must have no effect on the lexer.
    #[inline(always)]
    pub fn catch_up(&mut self, position: usize) {
        if self.place.after.position != position {
            self.place.after.position = position;
            self.place.after.implied = 0;
        }
    }

    /// Makes `scanned`, which comes from this lexer's scanner, the last token.
    #[inline]
    pub(crate) fn take(&mut self, Scanned { token, before, after }: Scanned) -> Token {
        self.place = Place { before, after };
        token
    }

    /// The next token, by the tables. A lexer that keeps a cursor ignores `previous_end`, and goes on where it was.
    pub fn next_after(&mut self, previous_end: usize) -> Token {
        let scanned = self.scanner.scan(self.cursor(previous_end));
        self.take(scanned)
    }

    /// [`Self::next_after`], where generated code does the matching: `find` is given a mode and a position.
    ///
    /// `tables` are the lexer's own, as a constant. Line ends must give no tokens.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_by(
        &mut self,
        tables: &Tables,
        previous_end: usize,
        find: impl Fn(&mut Matcher, u16, usize) -> Found,
    ) -> Token {
        let origin = self.place.origin(tables, previous_end);
        let found = self.scanner.find_by(tables, origin, &find);
        if found.sort == Sort::Plain {
            return self.place.pass(tables, Scanned::plain(origin, found.token()));
        }
        // Without line ends to look for, `find` passes over all skipped text that it knows to be so.
        match self.scanner.piece_of(tables, origin, found) {
            Ok(piece) => self.place.pass(tables, piece.scanned),
            Err(handover) => self.next_after_handover(previous_end, handover).0,
        }
    }

    /// [`Self::next_by`] for a grammar in which line ends give tokens. Only such a grammar compiles the rules for them.
    ///
    /// Most tokens follow another on its line, and this is small enough to take them inside the parser's loop. For the
    /// others it calls `across_lines`, which must call [`Self::next_across_lines_by`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_in_lines_by(
        &mut self,
        tables: &Tables,
        find: impl Fn(&mut Matcher, u16, usize) -> Found,
        across_lines: impl FnOnce(&mut Self, Option<&Found>) -> Detoured,
    ) -> Token {
        let origin = self.place.after;
        if origin.is_at_margin(tables) {
            return across_lines(self, None).0;
        }
        let found = self.scanner.find_by(tables, origin, &find);
        if found.sort == Sort::Plain
            && let Some(scanned) = self.scanner.next_in_line(tables, self.place.origin(tables, 0), found.token())
        {
            return self.place.pass(tables, scanned);
        }
        across_lines(self, Some(&Found::copy(&found))).0
    }

    /// The rest of [`Self::next_in_lines_by`], which may have found the `first` piece.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_across_lines_by(
        &mut self,
        tables: &Tables,
        mut first: Option<&Found>,
        find: impl Fn(&mut Matcher, u16, usize) -> Found,
    ) -> Detoured {
        // Such a lexer keeps its cursor, and needs no previous end.
        let origin = self.place.origin(tables, 0);
        let next = self.scanner.next_token_in_lines(
            tables,
            origin,
            FirstPiece::Best,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |scanner, cursor| {
                let found = match first.take() {
                    Some(&found) => found,
                    None => scanner.find_by(tables, cursor, &find),
                };
                scanner.piece_of(tables, cursor, found)
            },
            #[cfg_attr(not(debug_assertions), inline(always))]
            |scanned| self.place.pass(tables, scanned),
        );
        match next {
            Ok(token) => Detoured(token),
            Err(handover) => self.next_after_handover(0, handover),
        }
    }

    /// The end of the input, as if that came straight after the last token.
    #[inline]
    pub(crate) fn end_after(&mut self, previous_end: usize) -> Token {
        let cursor = self.cursor(previous_end);
        let end = self.scanner.matcher.input.offset_of(cursor.position);
        self.take(Scanned { token: Token::new(END, end, end), before: cursor, after: cursor })
    }

    /// The next token of an input that may go on: by `lex` where its result is sure, and else by the tables, which note
    /// whether they have run into the end.
    #[inline(always)]
    pub(crate) fn next_before_open_end(
        &mut self,
        tables: &Tables,
        previous_end: usize,
        lex: impl Fn(&mut Lexer, usize) -> Token,
    ) -> Token {
        let origin = self.place.origin(tables, previous_end);
        if self.scanner.may_use_code(origin) {
            let token = lex(self, previous_end);
            if self.scanner.trusts_code(tables, token) {
                return token;
            }
        }
        let scanned = self.scanner.scan_with_care(origin);
        self.take(scanned)
    }

    #[inline(never)]
    fn next_after_handover(&mut self, previous_end: usize, handover: Handover) -> Detoured {
        let origin = self.cursor(previous_end);
        let scanned = stateful::scan_after_handover(&mut self.scanner, origin, handover);
        Detoured(self.take(scanned))
    }

    /// Replaces `token`, the last one, with the next best match, if it is soft or a candidate.
    pub fn demote(&mut self, token: Token) -> Option<Token> {
        let scanned = self.scanner.demote(&self.scanned(token))?;
        Some(self.take(scanned))
    }
}
