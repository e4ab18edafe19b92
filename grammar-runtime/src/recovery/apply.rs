//! Makes the real parser do what a search has found, and says so in the error.

use super::past::Past;
use super::repair::{Edit, Repair, Rereading, Start};
use super::resume::Landing;
use super::run::Run;
use super::wording::{self, Change};
use crate::error::{Details, Recovery};
use crate::lexer::{Cursor, Quoted};
use crate::parser::{Parser, Progress};
use crate::sink::{Event, Halt};
use crate::tables::{END, ERROR, INVALID, NOTHING, Setting, state};
use crate::token::Token;
use alloc::vec::Vec;
use core::fmt::Write;

impl Run<'_> {
    /// Makes the edits of `repair`, and adds them to the message of `error`.
    pub fn apply(&mut self, repair: &Repair, past: &Past, error: &mut Details) -> Result<(), Halt> {
        match repair.start {
            Start::Back(0) => {}
            Start::Back(back) if past.reopened.contains(&back) => {
                let cursor = past.trials[back].cursor;
                self.rewind_far(self.history.milestone_before(cursor).unwrap_or(0), cursor)?;
            }
            Start::Back(back) => self.rewind(past, back)?,
            Start::Distant { milestone, cursor } => self.rewind_far(milestone, cursor)?,
        }
        if let [Edit::Insert(kind)] = repair.edits[..]
            && self.tables.opens(kind) < 0
        {
            // The bracket that it closes is the one to blame, which need not be the innermost at the error.
            let opener = self.prober.parser.opener();
            self.reporter.blame_instead(opener, error);
        }
        if let Some(rereading) = repair.rereading {
            self.reread(rereading)?;
            wording::describe_rereading(rereading, &mut self.reporter, error);
        }
        // The tokens kept after the last edit are left to the main loop, for its history.
        let length = repair.edits.iter().rposition(|&edit| edit != Edit::Keep).map_or(0, |last| last + 1);
        for (index, edits) in repair.edits[..length].split(|&edit| edit == Edit::Keep).enumerate() {
            if index > 0 && self.step()? != Progress::Moved {
                break;
            }
            if !edits.is_empty() {
                let is_at_error = index == 0 && repair.start == Start::Back(0);
                let change = self.change(edits, repair, is_at_error)?;
                change.describe(self.tables, &mut self.reporter, error);
            }
        }
        Ok(())
    }

    fn reread(&mut self, rereading: Rereading) -> Result<(), Halt> {
        let end = self.prober.offset(self.cursor());
        // These tokens have no text, so the tree gets them as if the lexer had given them.
        let supply = |run: &mut Self, kind, at| run.assume(kind, at, Event::Shift(Token::new(kind, at, at)));
        match rereading {
            Rereading::Implied(kind) => _ = supply(self, kind, end)?,
            Rereading::Aligned(alignment) => {
                for kind in alignment.tokens(self.tables.setting(Setting::Newline) as u16) {
                    supply(self, kind, if alignment.dedents > 0 { end } else { alignment.after.position })?;
                }
                self.prober.parser.seek(alignment.after);
            }
            Rereading::Quoted(Quoted { kind, start, after, .. }) => {
                self.pass(Token::new(INVALID, start, after.position), after);
                self.assume(kind, after.position, Event::Insert(kind))?;
            }
        }
        Ok(())
    }

    /// Makes some deletions, and then some insertions, of `repair`.
    fn change(&mut self, edits: &[Edit], repair: &Repair, is_at_error: bool) -> Result<Change, Halt> {
        let previous_end = self.prober.offset(self.cursor());
        let next = self.prober.next_to_skip(self.cursor());
        let at = next.token.start;
        // A layout token without text stands for the token after it.
        let next_start = if self.tables.is_layout(next.token.kind) { self.prober.offset(next.before) } else { at };
        // An implied token needs a line end after it, unless a closer follows.
        let needs_line_end = matches!(edits[0], Edit::Insert(kind) if self.tables.opens(kind) >= 0);
        let starts_line = repair.starts_line || needs_line_end && self.follows_implied();
        let deleted = self.skipped.clone();
        let mut change = Change { previous_end, next_start, starts_line, is_at_error, deleted, inserted: Vec::new() };
        for &edit in edits {
            if let Edit::Insert(kind) = edit {
                self.blocks_are_unbalanced |= self.is_block_token(kind);
                if self.assume(kind, at, Event::Insert(kind))? {
                    change.inserted.push(kind);
                }
            } else {
                let next = self.prober.next_to_skip(self.cursor());
                let after = self.prober.parser.lexer.scanner.after_ignoring(next);
                self.skip(next, after, Recovery::Repair);
                change.deleted.push(next.token);
            }
        }
        if repair.starts_line && self.tables.lines_count() {
            self.prober.parser.seek(Cursor { position: at, ..self.cursor() });
        }
        Ok(change)
    }

    fn follows_implied(&mut self) -> bool {
        let Parser { stack, extension, .. } = &mut self.prober.parser;
        let (forks, below) = extension.split(stack);
        let ways = forks.is_open().then(|| forks.ways_at(&below, 0)).flatten();
        self.tables.state_is(ways.map_or(stack.top(), |(_, ways)| stack.top_of(&ways.first)), state::AFTER_IMPLIED)
    }

    /// Skips to `cursor`, and gives up what `landing` says.
    pub fn land(
        &mut self,
        landing: &Landing,
        cursor: Cursor,
        recovery: Recovery,
        error: &mut Details,
    ) -> Result<(), Halt> {
        error.recovery = Some(recovery);
        let skips = self.cursor() != cursor;
        while self.cursor() != cursor {
            let next = self.prober.next_to_skip(self.cursor());
            self.skip(next, next.after, recovery);
        }
        let resumed = self.prober.next_to_skip(cursor).token;
        if skips && resumed.kind == END {
            error.message.push_str("; skipped the rest of the input");
        } else if skips {
            let (line, column) = self.reporter.locator.locate(resumed.start);
            _ = write!(error.message, "; skipped to {line}:{column}");
        }
        let &Landing { count, symbol, .. } = landing;
        match (count, symbol) {
            (0, NOTHING) => Ok(()),
            (0, ERROR) => self.assume(ERROR, error.span.start, Event::Abandon { count, symbol }).map(drop),
            _ => {
                self.history.flush_skipped(usize::MAX);
                self.skipped.clear();
                self.history.journal.push(Event::Abandon { count, symbol });
                self.blocks_are_unbalanced |= self.tables.setting(Setting::Newline) != 0;
                self.prober.parser.abandon(&landing.branch)
            }
        }
    }
}
