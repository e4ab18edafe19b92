//! Watches the text that arrives after a stream's last token, and tells when the lexer is worth running again.
//!
//! The lexer can start only from a token's end. Running it for each new byte would read a long string, or a long run of
//! comments, again and again. The watch reads each byte once: it keeps the DFA's state in the match that is unfinished, and
//! moves on over each match that turns out to be skipped text.

use super::cursor::{Cursor, Line, Scanned};
use super::line_ends::has_line_break;
use super::matcher::{Hunger, Matcher};
use super::pieces::is_skipped;
use super::scanner::Scanner;
use super::stacks::Handle;
use crate::tables::{END, LONGEST_KEYWORD, TokenField, grammar, token};
use alloc::vec::Vec;

pub(crate) struct Watch {
    /// Where the parser's last token ends.
    pub origin: Cursor,
    /// Where the first match starts that has not been passed over.
    pub cursor: Cursor,
    /// The furthest place from which the lexer would find what it finds from `origin`. The text before it can be dropped.
    pub resting_place: Cursor,
    /// The state and the position of a walk that has run into the end. While it goes on, there is no token.
    walk: Option<(usize, usize)>,
    /// Whether it has come to a token. What the parser still lacks then lies beyond what a watch can follow.
    is_past_gap: bool,
    /// Whether it has passed over a line end that `#[same_line]` or `implied … before` would see.
    has_line_ended: bool,
    /// The states of the walk in which [`Self::may_give`] has said yes.
    judged: Vec<usize>,
}

/// What a [`Watch`] has found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Seen {
    /// There is no token yet.
    Nothing,
    /// The same, but finding out took a `#[scan]` function, which has read so many bytes in vain.
    Scanned(usize),
    /// There may be a token.
    Something,
}

impl Watch {
    pub fn new(origin: Cursor) -> Self {
        Self {
            origin,
            cursor: origin,
            resting_place: origin,
            walk: None,
            is_past_gap: false,
            has_line_ended: false,
            judged: Vec::new(),
        }
    }

    /// Reads what has arrived since the last call.
    pub fn advance(&mut self, scanner: &mut Scanner) -> Seen {
        loop {
            if self.is_walking(&scanner.matcher) {
                return Seen::Nothing;
            } else if self.is_past_gap {
                return Seen::Something;
            }
            let piece = scanner.settle(self.cursor, None);
            let length = scanner.matcher.input.bytes.len();
            match scanner.matcher.hunger.take() {
                Some(Hunger::Walk(state)) => {
                    self.walk = Some((state.into(), length));
                    return Seen::Nothing;
                }
                Some(Hunger::Unknown) => return Seen::Scanned(length - self.cursor.position),
                None if piece.token.kind == END => return Seen::Nothing,
                None => {}
            }
            if !is_skipped(scanner.matcher.tables, piece.token.kind) && !scanner.is_layout_space(&piece) {
                self.is_past_gap = true;
            } else if self.pass(&scanner.matcher, piece) {
                return Seen::Something;
            }
        }
    }

    /// Learns that the parser has been starved again, by `hunger`, with `length` bytes of input.
    /// Tells whether the watch has anything left to read.
    pub fn note_failure(&mut self, hunger: Option<Hunger>, length: usize) -> bool {
        if let Some(Hunger::Walk(state)) = hunger.filter(|_| self.is_past_gap) {
            self.walk = Some((state.into(), length));
        }
        !self.is_past_gap
    }

    /// Leaves it to the parser to find out when there is more.
    pub fn give_up(&mut self) {
        self.is_past_gap = true;
    }

    /// Takes the unfinished walk further, and tells whether it is still unfinished.
    fn is_walking(&mut self, matcher: &Matcher) -> bool {
        matcher.hunger.set(None);
        let Some((mut state, mut at)) = self.walk else { return false };
        while let Some(next) = matcher.long_step(state, at) {
            (state, at) = next;
        }
        self.walk = matcher.hunger.take().map(|_| (state, at));
        self.walk.is_some()
    }

    /// Moves past some skipped text, and tells whether a line end in it may give a token.
    fn pass(&mut self, matcher: &Matcher, Scanned { token, before, after }: Scanned) -> bool {
        let tables = matcher.tables;
        let origin = self.origin;
        self.cursor = after;
        self.judged.clear();
        let has_line_end = tables.has(grammar::PLACED) && matcher.input.has_line_end(token.start..token.end);
        self.has_line_ended |= has_line_end;
        if after.modes != origin.modes {
            return false;
        }
        let ends_comment = before.modes != after.modes;
        let owes_token = origin.implied != 0 || origin.line == Line::Used && origin.line_ends_count(tables);
        let is_between_lines = origin.line == Line::Fresh && origin.indents == Handle::EMPTY && !owes_token;
        let keeps_line_end = if tables.has(grammar::LAYOUT) {
            is_between_lines && matcher.line_ends(0, token).is_some()
        } else {
            has_line_end || !self.has_line_ended
        };
        if !owes_token && !tables.has(grammar::LAYOUT | grammar::PLACED) {
            self.resting_place = after;
        } else if !owes_token && !ends_comment && keeps_line_end {
            // The lexer must still see that there is a gap, and whether a line has ended in it.
            self.resting_place = before;
        }
        owes_token && (ends_comment || has_line_break(matcher.input.bytes, token.start, token.end))
    }

    /// False if the next token is surely none of `kinds`, however its unfinished text goes on.
    pub fn may_give(&mut self, scanner: &Scanner, kinds: &[u16]) -> bool {
        let matcher = &scanner.matcher;
        let tables = matcher.tables;
        let text = &matcher.input.bytes[self.cursor.position..];
        let is_in_token = !self.is_past_gap
            && self.cursor.modes == self.origin.modes
            && text.first().is_some_and(|first| !first.is_ascii_whitespace());
        let Some((last, _)) = self.walk.filter(|_| is_in_token) else { return !kinds.is_empty() };
        if text.len() > LONGEST_KEYWORD {
            if self.judged.contains(&last) {
                return true;
            }
            self.judged.push(last);
        }
        // The DFA knows neither keywords nor the tokens without text, and those agree with any text.
        let is_spelt_alike = |&kind: &u16| {
            let agrees = tables.spelling(kind).iter().zip(text).all(|(ours, theirs)| ours.eq_ignore_ascii_case(theirs));
            agrees && tables.token_is(kind, token::LITERAL)
        };
        let is_wanted = |kind| {
            let variants = [TokenField::Adjacent, TokenField::SameLine].map(|field| tables.token(kind, field));
            tables.token_is(kind, token::IGNORED) || kinds.iter().any(|it| *it == kind || variants.contains(it))
        };
        let mut state = matcher.start_state(scanner.mode(self.cursor), self.cursor.position);
        let mut at = self.cursor.position;
        while let Some(next) = matcher.long_step(state, at) {
            (state, at) = next;
            // A shorter match counts if the longer one comes to nothing.
            if matcher.accepted(state).any(is_wanted) {
                return !kinds.is_empty();
            }
        }
        kinds.iter().any(is_spelt_alike) || !kinds.is_empty() && matcher.leads_to(state, is_wanted)
    }
}
