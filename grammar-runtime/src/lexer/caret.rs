//! Finds what an editor's caret is in: a half-typed word, or a comment or a string.
//!
//! The parser reads the input only up to the *cut*, which lies before the letters and digits that precede the caret. A token
//! may start earlier and still reach the caret, as `@med` or `"two wor` do. So each match is tried again on the longer text.
//!
//! Its functions are `#[inline]` so that only the programs that call them compile them.

use super::cursor::Cursor;
use super::matcher::{Hunger, InputEnd, Keywords, Match, Matcher};
use super::scanner::Scanner;
use crate::input::Input;
use crate::tables::{END, INVALID, Section, Tables, token};
use crate::token::{Fault, Token};

/// What the caret is in.
#[derive(Clone, Copy)]
pub(crate) enum Surroundings {
    /// A word that starts here. It is empty if this is the caret.
    Word(usize),
    /// A comment or a string.
    Prose,
    /// A soft token of this kind, such as a regular expression, unless the parser makes it yield.
    SoftToken(u16),
    /// Nothing, unless the parser cannot take this sign before the caret. It may then be the start of a longer one.
    Sign(Token),
    /// A word that follows a number, as the unit in `10px` does. The cut belongs here, between the two.
    Suffix(usize),
}

pub(crate) struct CaretFinder<'a> {
    /// Reads the input up to the caret.
    typed: Matcher<'a>,
    /// Reads all of it.
    whole: Matcher<'a>,
}

impl<'a> CaretFinder<'a> {
    #[inline]
    pub fn new(tables: &'static Tables, typed: Input<'a>, whole: Input<'a>) -> Self {
        let keywords = Keywords::of(tables);
        let mut typed = Matcher::new(tables, typed, keywords);
        typed.end = InputEnd::Caret;
        Self { typed, whole: Matcher::new(tables, whole, keywords) }
    }

    /// What the caret is in, if that is the skipped text at `cursor` or the token after it. `scanner` reads up to the cut.
    #[inline]
    pub fn look(&mut self, scanner: &mut Scanner, mut cursor: Cursor) -> Option<Surroundings> {
        let cut = scanner.matcher.input.bytes.len();
        loop {
            let mode = scanner.mode(cursor);
            let piece = scanner.piece(cursor, None);
            let token = piece.scanned.token;
            if token.kind == END {
                return Some(if self.is_prose_mode(mode) { Surroundings::Prose } else { self.word(mode, cut) });
            } else if token.fault == Some(Fault::Unterminated) || token.end == cut && self.is_scanned_further(token) {
                return Some(Surroundings::Prose);
            }
            let found = self.judge(mode, token, cut);
            if found.is_some() || !piece.is_skipped {
                return found;
            }
            cursor = piece.scanned.after;
        }
    }

    /// The word from `start` to the caret, unless it starts with a number that is a token of its own.
    #[inline]
    fn word(&mut self, mode: u16, start: usize) -> Surroundings {
        let bytes = self.typed.input.bytes;
        let found = self.typed.longest(mode, start);
        let is_unfinished = self.typed.hunger.take().is_some();
        let is_number = !is_unfinished && bytes.get(start).is_some_and(u8::is_ascii_digit);
        let end = found.map(|found| found.end).filter(|&end| bytes.get(end).is_some_and(u8::is_ascii_alphabetic));
        end.filter(|_| is_number).map_or(Surroundings::Word(start), Surroundings::Suffix)
    }

    /// Whether `mode` is that of a string's inside: it has a token that may hold several words.
    #[inline]
    fn is_prose_mode(&self, mode: u16) -> bool {
        mode != 0 && self.goes_on(self.whole.start_state(mode, 0), b"a a")
    }

    #[inline]
    fn is_scanned_further(&self, token: Token) -> bool {
        let tables = self.whole.tables;
        let scan = tables.scan.filter(|_| tables.token_is(token.kind, token::SCAN));
        scan.is_some_and(|scan| self.whole.scanned_end(token.kind, token.start, scan).is_ok_and(|end| end > token.end))
    }

    /// Whether the DFA can read the ASCII `text` from `state`.
    #[inline]
    fn goes_on(&self, state: usize, text: &[u8]) -> bool {
        let class = |byte: u8| self.whole.tables.word(Section::ByteClasses, byte.into());
        text.iter().try_fold(state, |state, &byte| self.whole.successor(state, class(byte))).is_some()
    }

    /// What the caret is in, if the match that gave `token` would have gone on past the `cut`.
    #[inline]
    fn judge(&mut self, mode: u16, token: Token, cut: usize) -> Option<Surroundings> {
        let tables = self.typed.tables;
        let caret = self.typed.input.bytes.len();
        let text = &self.typed.input.bytes[token.start..];
        let found = self.typed.longest(mode, token.start);
        let covering = found.filter(|found| found.end > cut);
        let unfinished = match self.typed.hunger.take() {
            Some(Hunger::Walk(state)) => Some(usize::from(state)),
            _ => None,
        };
        if covering.is_none() && unfinished.is_none() || text.trim_ascii().is_empty() {
            return None;
        }
        let is_skipped = |kind| tables.token_is(kind, token::IGNORED);
        let is_prose = looks_like_prose(text);
        let word = self.word(mode, token.start);
        let word_or_prose = if is_prose { Surroundings::Prose } else { word };
        let is_invalid = token.kind == INVALID;
        let starts_literal = tables.input_tokens().any(|kind| tables.is_spelt_with(kind, text) && !is_skipped(kind));
        if starts_literal && (cut < caret || is_invalid) {
            return Some(word);
        } else if let Some(covering) = covering {
            return Some(if is_skipped(covering.kind) { Surroundings::Prose } else { word_or_prose });
        }
        let state = unfinished?;
        if let Some(kind) = self.typed.accepted(state).next() {
            // The match is complete at the caret, as a line comment always is.
            if (is_skipped(kind) || is_prose) && self.goes_on(state, b"a") {
                return Some(Surroundings::Prose);
            } else if is_skipped(kind) {
                return None;
            }
            // The caret may split a `/*`, or a doubled quote.
            let longer = self.longer_match(mode, token.start).filter(|found| {
                let text = &self.whole.input.bytes[token.start..found.end];
                let is = |flags| tables.token_is(found.kind, flags);
                is(token::IGNORED | token::SCAN) || !is(token::LITERAL) && (is(token::SOFT) || looks_like_prose(text))
            });
            let sign = starts_literal.then_some(Surroundings::Sign(token));
            return longer.map(|found| self.inside(found.kind)).or(sign);
        } else if !self.typed.leads_to(state, |kind| !is_skipped(kind)) {
            return Some(Surroundings::Prose);
        } else if is_invalid {
            return Some(word_or_prose);
        }
        // A shorter token has matched. Only the text after the caret can tell whether the longer one was meant.
        self.longer_match(mode, token.start).map(|found| self.inside(found.kind))
    }

    /// The match at `start` in the whole input, if it goes past the caret.
    #[inline]
    fn longer_match(&mut self, mode: u16, start: usize) -> Option<Match> {
        self.whole.longest(mode, start).filter(|found| found.end > self.typed.input.bytes.len())
    }

    #[inline]
    fn inside(&self, kind: u16) -> Surroundings {
        if self.whole.tables.token_is(kind, token::SOFT) { Surroundings::SoftToken(kind) } else { Surroundings::Prose }
    }
}

#[inline]
fn looks_like_prose(text: &[u8]) -> bool {
    text.iter().any(|&byte| byte.is_ascii_whitespace() || matches!(byte, b'"' | b'\'' | b'`'))
}
