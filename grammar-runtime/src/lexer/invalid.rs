//! How far text that is no token reaches, for errors and recovery.

use super::cursor::{Cursor, Scanned};
use super::scanner::Scanner;
use crate::input::Input;
use crate::lines::{ends_line, is_line_break};
use crate::token::Fault;

impl Scanner<'_> {
    #[inline(never)]
    fn start_state(&self, cursor: Cursor) -> usize {
        self.matcher.start_state(self.mode(cursor), cursor.position)
    }

    /// Where the match that starts at `cursor` can go no further, or else the line's end if it must not `cross_lines`.
    pub(crate) fn follow(&self, cursor: Cursor, cross_lines: bool) -> usize {
        let mut state = self.start_state(cursor);
        let mut at = cursor.position;
        while let Some(next) = self.matcher.rare_step(state, at) {
            if !cross_lines && ends_line(self.matcher.input.bytes, at) {
                break;
            }
            (state, at) = next;
        }
        at
    }

    /// The token whose pattern matches the invalid text from `cursor` to `end`. Its condition must have failed.
    pub(crate) fn ruled_out(&self, cursor: Cursor, end: usize) -> Option<u16> {
        let mut state = self.start_state(cursor);
        let mut at = cursor.position;
        while at < end {
            (state, at) = self.matcher.rare_step(state, at)?;
        }
        self.matcher.accepted(state).next()
    }

    /// Stretches an invalid token over the text that would only repeat its error.
    pub(crate) fn widen(&mut self, invalid: &mut Scanned) {
        let mut last = *invalid;
        loop {
            let end = self.end_of_fault(last);
            invalid.token.end = end;
            let is_foreign = self.matcher.input.foreign.is_some();
            invalid.after = Cursor { position: if is_foreign { last.after.position } else { end }, ..last.after };
            last = self.scan(invalid.after);
            let runs_on = matches!(last.token.fault, Some(Fault::NoMatch | Fault::Foreign));
            if !runs_on || last.token.start != end || last.token.fault != invalid.token.fault {
                return;
            }
        }
    }

    fn end_of_fault(&self, Scanned { token, before, .. }: Scanned) -> usize {
        let input = self.matcher.input;
        match token.fault {
            Some(Fault::Unterminated) => input.bytes.len(),
            Some(Fault::NoMatch) => {
                let stop = self.follow(before, false);
                match input.opening_quote(token.start..stop) {
                    Some(quote) => end_of_string(input.bytes, input.bytes[quote], stop),
                    None => self.follow(before, true).max(token.end),
                }
            }
            _ => token.end,
        }
    }
}

impl Input<'_> {
    /// The place of the quote that opens the failed match `matched`, after any prefix such as `r#`.
    pub(crate) fn opening_quote(&self, matched: core::ops::Range<usize>) -> Option<usize> {
        matched.take(4).find(|&at| matches!(self.bytes[at], b'"' | b'\'' | b'`'))
    }
}

/// Where a string that went wrong at `at` was meant to end: after its closing quote, or with its line.
fn end_of_string(bytes: &[u8], quote: u8, mut at: usize) -> usize {
    let mut escaped = false;
    while let Some(&byte) = bytes.get(at).filter(|&&byte| !is_line_break(byte)) {
        at += 1;
        if byte == quote && !escaped {
            break;
        }
        escaped = byte == b'\\' && !escaped;
    }
    at
}
