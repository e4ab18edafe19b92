//! Which line ends in skipped text count, for `indent` and for `implied … after`.
//!
//! | Skipped text | For `indent` | For `implied … after` |
//! | --- | --- | --- |
//! | White space, or a comment that takes in its line end, as `#.*\n` does | Yes | Yes |
//! | The middle of a block comment | No | Yes, as in Go |
//! | A continuation, such as a backslash and a line end | No | No |
//!
//! One pattern may match all three, so we ask its DFA. A line end is of the first sort only if the match could have
//! ended right after it, which rules out the middle of a comment. To rule out a continuation, the line end must also be
//! optional, as in `#.*\n?`, or the pattern must accept more text before it, as `#.*\n` does and `\\\n` does not.

use super::matcher::Matcher;
use super::runs::{ByteSet, skip};
use crate::lines::{ends_line, is_line_break};
use crate::tables::{Section, TokenField, token};
use crate::token::Token;

/// The offsets after the first and the last line end that count.
#[derive(Clone, Copy)]
pub(super) struct LineEnds {
    pub first: usize,
    pub last: usize,
}

impl LineEnds {
    /// The one line end before `end`, if there is one.
    #[inline(always)]
    fn before(bytes: &[u8], end: usize) -> Option<Self> {
        ends_line(bytes, end - 1).then_some(Self { first: end, last: end })
    }
}

/// Whether there is a CR or an LF from `start` to `end`.
#[inline]
pub fn has_line_break(bytes: &[u8], start: usize, end: usize) -> bool {
    // With some room after `end`, a short text is one vector's work.
    let near = &bytes[..bytes.len().min(end + 32)];
    skip(near, start, ByteSet { ranges: [(b'\n', b'\n'), (b'\r', b'\r')], negated: true }) < end
}

impl Matcher<'_> {
    /// The line ends that layout sees in some text that is `skipped` in `mode`.
    #[inline(always)]
    pub(super) fn line_ends(&self, mode: u16, skipped: Token) -> Option<LineEnds> {
        if skipped.end == skipped.start + 1 {
            LineEnds::before(self.input.bytes, skipped.end)
        } else {
            self.line_ends_in_text(mode, skipped.kind, skipped.start, skipped.end)
        }
    }

    /// Whether some text that is `skipped` in `mode` has a line end that implies a token.
    #[inline]
    pub(super) fn implies_token(&self, mode: u16, skipped: Token) -> bool {
        let inner_end = skipped.start + self.input.bytes[skipped.start..skipped.end].trim_ascii_end().len();
        let is_in_comment = || self.input.bytes[skipped.start..inner_end].iter().copied().any(is_line_break);
        self.line_ends(mode, skipped).is_some() || is_in_comment()
    }

    fn line_ends_in_text(&self, mode: u16, kind: u16, start: usize, end: usize) -> Option<LineEnds> {
        let bytes = self.input.bytes;
        if !has_line_break(bytes, start, end) {
            return None;
        }
        let is_stretched = self.tables.token_is(kind, token::SCAN | token::STATE_SCAN)
            || self.tables.token(kind, TokenField::Push) != 0;
        if bytes[start..end].iter().all(u8::is_ascii_whitespace) {
            let first = (start..end).find(|&at| ends_line(bytes, at))?;
            let last = (start..end).rfind(|&at| ends_line(bytes, at))?;
            Some(LineEnds { first: first + 1, last: last + 1 })
        } else if is_stretched {
            // The pattern has matched only the start of this text.
            LineEnds::before(bytes, end)
        } else {
            self.line_ends_in_match(mode, kind, start, end)
        }
    }

    fn line_ends_in_match(&self, mode: u16, kind: u16, start: usize, end: usize) -> Option<LineEnds> {
        let bytes = self.input.bytes;
        let is_complete = |state| self.accepted(state).any(|accepted| accepted == kind);
        let after_byte = |state, &byte: &u8| self.successor(state, self.tables.word(Section::ByteClasses, byte.into()));
        let takes_any_line = |state| {
            let lines = [&b"a\n"[..], b"a\r\n"];
            lines.iter().any(|line| line.iter().try_fold(state, after_byte).is_some_and(is_complete))
        };
        let mut state = self.start_state(mode, start);
        let mut at = start;
        let mut found = None::<LineEnds>;
        // The state before the line end that is being read, and whether all the text so far is blank.
        let mut in_line = state;
        let mut is_blank = true;
        while let Some((next, after)) = self.step(state, at).filter(|_| at < end) {
            let is_last_byte = ends_line(bytes, at);
            // To a pattern such as `#.*`, a lone CR is a character like any other.
            let is_line_end = is_last_byte && (after == end || after_byte(state, &b'\n') == Some(next));
            if is_line_end && is_complete(next) && (is_blank || is_complete(in_line) || takes_any_line(in_line)) {
                found = Some(LineEnds { first: found.map_or(after, |found| found.first), last: after });
            }
            if is_last_byte || bytes[at] != b'\r' {
                in_line = next;
            }
            is_blank = is_blank && bytes[at].is_ascii_whitespace();
            state = next;
            at = after;
        }
        found
    }
}
