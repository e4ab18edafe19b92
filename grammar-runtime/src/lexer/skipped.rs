//! Lexes again what is known to have been skipped, for the comments of a tree.
//!
//! The state of the lexer and of the parser at that place is gone. But it is known where the next token starts, and that
//! only skipped text comes before it, so every other match must have yielded.

use super::cursor::Cursor;
use super::scanner::Scanner;
use super::stacks::Handle;
use crate::tables::{Section, token};
use core::ops::Range;

impl Scanner<'_> {
    /// The end of the skipped text that starts `gap`, which a token or the end of the input follows.
    pub(crate) fn skipped_text_end(&mut self, gap: Range<usize>) -> Option<usize> {
        let modes = (self.matcher.tables.words(Section::ModeStarts) / 2) as u16;
        // The mode was one in which the next token matches, unless skipped text has changed it on the way.
        let likely = (0..modes).find_map(|mode| {
            let is_likely = modes == 1 || self.starts_token(mode, gap.end);
            is_likely.then(|| self.skipped_text_end_in(mode, gap.clone()))?
        });
        likely.or_else(|| (0..modes).find_map(|mode| self.skipped_text_end_in(mode, gap.clone())))
    }

    fn starts_token(&mut self, mode: u16, at: usize) -> bool {
        let tables = self.matcher.tables;
        self.matcher.longest(mode, at).is_some_and(|found| !tables.token_is(found.kind, token::IGNORED))
    }

    fn skipped_text_end_in(&mut self, mode: u16, gap: Range<usize>) -> Option<usize> {
        let tables = self.matcher.tables;
        // There is a mode below, in case the text leaves this one.
        let modes = self.modes.push(Handle::EMPTY, mode);
        let before = Cursor { position: gap.start, modes, ..Cursor::default() };
        let mut found = self.matcher.longest(mode, gap.start)?;
        loop {
            if tables.token_is(found.kind, token::IGNORED) && found.end <= gap.end {
                if tables.token_is(found.kind, token::STATE_SCAN) {
                    // Only the state could tell where it ends.
                    return Some(gap.start + self.matcher.input.bytes[gap].trim_ascii_end().len()).max(Some(found.end));
                }
                let skipped = self.piece(before, Some(found)).scanned.token;
                if tables.token_is(skipped.kind, token::IGNORED) && skipped.end <= gap.end {
                    return Some(skipped.end);
                }
            }
            found = self.ranking.next_best(&mut self.matcher, mode, gap.start, found)?;
        }
    }
}
