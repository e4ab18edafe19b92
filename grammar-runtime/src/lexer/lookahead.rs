//! `#[before(p)]` and `#[not_before(p)]`. Each `p` has a start of its own in the lexer's DFA.

use super::marks::{Marks, STRIDE};
use super::matcher::Matcher;
use crate::tables::Section;

/// Checks the text after a match. A pattern such as `[^;]*=` looks far, so long walks are remembered.
#[derive(Default)]
pub(super) struct Lookahead {
    /// The places from which a pattern is known to match. Those from which it fails are the matcher's dead ends.
    successes: Marks,
}

impl Lookahead {
    /// Whether the token `kind`, which has a `#[before]` or a `#[not_before]`, may end at `end`.
    pub fn allows(&mut self, matcher: &mut Matcher, kind: u16, end: usize) -> bool {
        let tables = matcher.tables;
        let wanted = tables.word(Section::Lookaheads, 2 * usize::from(kind)).into();
        let unwanted = tables.word(Section::Lookaheads, 2 * usize::from(kind) + 1).into();
        (wanted == 0 || self.matches(matcher, wanted, end)) && (unwanted == 0 || !self.matches(matcher, unwanted, end))
    }

    /// Whether the text at `start` begins with the pattern whose DFA state is `first`.
    fn matches(&mut self, matcher: &mut Matcher, first: usize, start: usize) -> bool {
        let mut state = first;
        let mut at = start;
        let matches = loop {
            let Some((next, end)) = matcher.step(state, at) else { break false };
            if matcher.accepts(next) || self.successes.has_step(next, at, end) {
                break true;
            } else if matcher.dead_ends.has_step(next, at, end) {
                break false;
            }
            state = next;
            at = end;
        };
        if at - start > STRIDE {
            if matches {
                matcher.mark(&mut self.successes, first, start, at);
            } else {
                matcher.note_dead_ends(first, start, at);
            }
        }
        matches
    }
}
