//! The places before an error where a repair may start, and going back to them.

use super::history::{Mark, WINDOW};
use super::run::Run;
use super::search::Scope;
use super::trial::{Outcome, Trial};
use crate::lexer::Cursor;
use crate::parser::{Parser, Progress};
use crate::sink::Halt;
use crate::tables::grammar;
use alloc::vec::Vec;

/// Each error in an open fork takes time for all its tokens. So a fork with more tokens and more errors than these is
/// closed on one of its ways, which keeps the time linear.
const LONG_FORK: usize = 2048;
const MOST_ERRORS_IN_LONG_FORK: usize = 8;

/// The parser at an error and before the tokens that led up to it, latest first.
#[derive(Default)]
pub(super) struct Past {
    pub trials: Vec<Trial>,
    /// The marks of the last trials. Those before them are levels of the open fork, or the parser as it is.
    pub marks: Vec<Mark>,
    /// The trials that lie in a fork which has closed since. Only reading it again brings its other ways back.
    pub reopened: Vec<usize>,
}

impl Run<'_> {
    /// The places where a repair may start. There are none in a fork that is too large to repair.
    pub fn past(&mut self, scope: Scope) -> Past {
        let reach = if self.skipped.is_empty() && scope.most_edits > 0 { WINDOW + 1 } else { 1 };
        let Parser { stack, extension, cursor, .. } = &mut self.prober.parser;
        let (forks, below) = extension.split(stack);
        let mut past = Past::default();
        if forks.is_open() {
            self.errors_in_fork += 1;
            if self.errors_in_fork <= MOST_ERRORS_IN_LONG_FORK || forks.length() <= LONG_FORK {
                let levels = (0..reach).map_while(|back| forks.ways_at(&below, back));
                past.trials.extend(levels.map(|(cursor, ways)| Trial::new(cursor, ways)));
            }
            if past.trials.len() < forks.levels() {
                return past;
            }
        } else {
            past.trials.push(Trial::new(*cursor, stack.branch()));
        }
        // Without a fork, the latest mark is the parser as it is.
        let marks = self.history.marks(self.tables, stack).skip(usize::from(!forks.is_open()));
        let worlds = below.effects.as_deref().map(|effects| &effects.worlds);
        let is_kept = |(mark, _): &(Mark, _)| {
            scope.horizon.is_some() || worlds.is_none_or(|it| it.can_return_to(mark.checkpoint.effects.world))
        };
        for (mark, branch) in marks.take(reach - past.trials.len()).take_while(is_kept) {
            past.trials.push(Trial::new(mark.checkpoint.cursor, branch));
            past.marks.push(mark);
        }
        let is_behind = below.effects.as_ref().is_some_and(|effects| effects.world != effects.worlds.main());
        past.trials.iter_mut().for_each(|trial| trial.is_unsure = is_behind);
        let earlier = past.trials.iter_mut().rev().zip(past.marks.iter().rev());
        for (trial, mark) in earlier {
            trial.is_unsure |= worlds.is_some_and(|worlds| worlds.main() != mark.checkpoint.effects.world);
        }
        if self.tables.has(grammar::FORKS) && scope.horizon.is_some() {
            self.reopen_forks(&mut past);
        }
        past
    }

    /// Gives the trials of `past` that come from marks the ways that have died since. In `(a, b => c`, the way on which
    /// `(` starts parameters dies at `=>`, and it is the one that a `)` would save.
    fn reopen_forks(&mut self, past: &mut Past) {
        let first = past.trials.len() - past.marks.len();
        let Some(mut trial) = past.trials.last().filter(|_| !past.marks.is_empty()).cloned() else { return };
        for back in (first..past.trials.len() - 1).rev() {
            if self.prober.advance(&mut trial) != Outcome::Shifted || trial.cursor != past.trials[back].cursor {
                trial = past.trials[back].clone();
            } else if trial.ways.count() > 1 && self.history.milestone_before(trial.cursor).is_some() {
                past.trials[back].ways = trial.ways.clone();
                past.reopened.push(back);
            }
        }
    }

    /// Takes the parser so many tokens `back`.
    pub fn rewind(&mut self, past: &Past, back: usize) -> Result<(), Halt> {
        let parser = &mut self.prober.parser;
        let Some(index) = back.checked_sub(past.trials.len() - past.marks.len()) else {
            parser.extension.forks.rewind(back);
            parser.cursor = past.trials[back].cursor;
            return Ok(());
        };
        self.history.journal.truncate(past.marks[index].place);
        let world = past.marks[index].checkpoint.effects.world;
        if let Some(effects) = parser.extension.effects.as_ref().filter(|it| !it.worlds.can_return_to(world)) {
            self.prober.budget.spend_on_effects(effects.worlds.depth(world));
        }
        parser.rewind(past.marks[index].checkpoint, &past.trials[back].ways.first)?;
        self.forget_undone_tie();
        Ok(())
    }

    /// Takes the parser to `cursor`, by way of a milestone before it.
    pub fn rewind_far(&mut self, milestone: usize, cursor: Cursor) -> Result<(), Halt> {
        self.prober.budget.spend_on_effects(self.cost_of_return());
        self.history.return_to(&mut self.prober.parser, milestone)?;
        self.forget_undone_tie();
        while self.cursor().position < cursor.position && self.step()? == Progress::Moved {}
        Ok(())
    }
}
