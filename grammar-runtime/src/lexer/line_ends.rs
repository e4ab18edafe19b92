//! Which line feeds in skipped text end a line, for layout.
//!
//! One does if the skipped text could have stopped after it, and so not in the middle of a block comment. It must
//! also follow complete skipped text, or close a comment that runs to the end of its line. That leaves out a
//! continuation, such as a backslash and a line feed.

use super::matcher::Matcher;
use crate::tables::{Section, TokenField, token};
use crate::token::Token;

/// The offsets after the first and the last line feed that count.
#[derive(Clone, Copy)]
pub(super) struct LineEnds {
    pub first: usize,
    pub last: usize,
}

impl Matcher<'_> {
    /// The line ends of some text that is `skipped` in `main`.
    pub(super) fn line_ends(&self, skipped @ Token { kind, start, end, .. }: Token) -> Option<LineEnds> {
        let text = &self.input.bytes[start..end];
        let first = text.iter().position(|&byte| byte == b'\n')?;
        let last = text.iter().rposition(|&byte| byte == b'\n')?;
        if text.iter().all(u8::is_ascii_whitespace) {
            Some(LineEnds { first: start + first + 1, last: start + last + 1 })
        } else if self.tables.token_is(kind, token::SCAN) || self.tables.token(kind, TokenField::Push) != 0 {
            // The pattern has matched only the start of this text.
            text.ends_with(b"\n").then_some(LineEnds { first: end, last: end })
        } else {
            self.line_ends_in_match(skipped)
        }
    }

    fn line_ends_in_match(&self, Token { kind, start, end, .. }: Token) -> Option<LineEnds> {
        let is_complete = |state| self.accepted(state).any(|accepted| accepted == kind);
        let takes_any_line = |state| {
            let step = |state, &byte: &u8| self.successor(state, self.tables.word(Section::ByteClasses, byte.into()));
            [&b"a\n"[..], b"a\r\n"].iter().any(|rest| rest.iter().try_fold(state, step).is_some_and(is_complete))
        };
        let mut state = self.start_state(0);
        let mut at = start;
        let mut found = None::<LineEnds>;
        // The state before any carriage return, and whether all the text so far is blank.
        let mut in_line = state;
        let mut is_blank = true;
        while let Some((next, after)) = self.step(state, at).filter(|_| at < end) {
            let byte = self.input.bytes[at];
            if byte == b'\n' && is_complete(next) && (is_blank || is_complete(in_line) || takes_any_line(in_line)) {
                found = Some(LineEnds { first: found.map_or(after, |found| found.first), last: after });
            }
            in_line = if byte == b'\r' { in_line } else { next };
            state = next;
            at = after;
            is_blank = is_blank && byte.is_ascii_whitespace();
        }
        found
    }
}
