//! The steps of a recovering parse, and the places that it can go back to, so that a repair can start before the error
//! shows. There is a *mark* after each of the last few tokens, and a *milestone* after each lap since the last error.

use super::lap::{Compiled, Lap};
use crate::chain::Chain;
use crate::journal::{Events, Journal, Place};
use crate::lexer::Cursor;
use crate::lr::{Branch, Stack};
use crate::parser::{Checkpoint, Observer, Parser, Progress};
use crate::sink::{Event, Halt, Sink};
use crate::tables::Tables;
use crate::token::Token;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// How many tokens before an error have a mark.
pub(super) const WINDOW: usize = 64;
/// The most words of the journal that are undone for a mark. One token can end a right recursion of any length.
const LONGEST_UNDO: usize = 2048;

/// The parser between two tokens, but for its stack, which the events since can give back.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub place: Place,
    pub checkpoint: Checkpoint,
}

#[derive(Clone, Copy)]
pub(super) struct Milestone {
    pub mark: Mark,
    height: usize,
    fork_budget: usize,
}

pub(super) struct History {
    pub journal: Journal,
    /// The marks since the last recovery, so with only shifts and reductions between them.
    marks: VecDeque<Mark>,
    /// The same holds for these.
    pub milestones: Vec<Milestone>,
    /// What recovery has done that the parser has not yet reported: a token that it skipped, or one that it assumed with
    /// the event to record for that. Skipped text joins the events after the reductions that the next token calls for,
    /// and inside a fork all must wait until that closes.
    edits: VecDeque<(Token, Event)>,
    /// The end of the last token that was skipped.
    skipped_end: usize,
}

impl History {
    pub fn new(journal: Journal) -> Self {
        Self { journal, marks: VecDeque::new(), milestones: Vec::new(), edits: VecDeque::new(), skipped_end: 0 }
    }

    /// Whether the journal has all that `parser` has done.
    pub fn is_up_to_date(&self, parser: &Parser) -> bool {
        self.edits.is_empty() && !parser.extension.forks.is_open()
    }

    /// Notes where `parser` is. The journal must be up to date.
    pub fn add_milestone(&mut self, parser: &mut Parser) {
        let mark = Mark { place: self.journal.end(), checkpoint: parser.checkpoint() };
        let fork_budget = *parser.extension.forks.budget();
        self.milestones.push(Milestone { mark, height: parser.stack.height(), fork_budget });
    }

    /// Parses at full speed for as long as that works, and gives the result for the token that ended it.
    pub fn run_laps(&mut self, parser: &mut Parser, compiled: Compiled) -> Result<Progress, Halt> {
        self.marks.clear();
        loop {
            let mut lap = Lap { parser, journal: &mut self.journal, result: Ok(Progress::Moved) };
            (compiled.lap)(&mut lap);
            if lap.result != Ok(Progress::Moved) {
                return lap.result;
            }
            self.add_milestone(parser);
        }
    }

    /// Finds the open brackets at the milestones after the one at index `first`, since laps do not track them.
    pub fn find_brackets(&mut self, parser: &mut Parser, first: usize) {
        let brackets = &mut parser.notes.brackets;
        let mut from = self.milestones[first];
        for milestone in &mut self.milestones[first + 1..] {
            let kept = brackets.count();
            let mut height = from.height;
            for event in self.journal.between(from.mark.place, milestone.mark.place) {
                match event {
                    Event::Shift(token) => brackets.shift(parser.tables, token, height),
                    Event::Reduce(production) => height -= parser.tables.length(production),
                    _ => {}
                }
                height += 1;
                brackets.forget_closed(kept);
            }
            milestone.mark.checkpoint.bracket = brackets.innermost;
            from = *milestone;
        }
    }

    /// The lexer at the milestone at `index`.
    pub fn cursor_at(&self, index: usize) -> Cursor {
        self.milestones[index].mark.checkpoint.cursor
    }

    /// The index of the last milestone before `cursor`.
    pub fn milestone_before(&self, cursor: Cursor) -> Option<usize> {
        self.milestones.partition_point(|it| it.mark.checkpoint.cursor.position < cursor.position).checked_sub(1)
    }

    /// The events from the milestone at `index` to the next, or to the end.
    pub fn lap(&self, index: usize) -> Events<'_> {
        let end = self.milestones.get(index + 1).map_or(self.journal.end(), |next| next.mark.place);
        self.journal.between(self.milestones[index].mark.place, end)
    }

    /// The stack as it was at the milestone at `index`.
    pub fn branch_at(&self, parser: &Parser, index: usize) -> Branch {
        let Milestone { mark, height, .. } = self.milestones[index];
        if height == 1 {
            return Branch { base: 1, top: Vec::new() };
        }
        let mut branch = parser.stack.branch();
        self.undo(parser.tables, &parser.stack, &mut branch, mark.place, self.journal.end());
        branch
    }

    /// Takes `parser` back to the milestone at `index`.
    pub fn return_to(&mut self, parser: &mut Parser, index: usize) -> Result<(), Halt> {
        let branch = self.branch_at(parser, index);
        let Milestone { mark, fork_budget, .. } = self.milestones[index];
        self.milestones.truncate(index + 1);
        self.journal.truncate(mark.place);
        self.marks.clear();
        self.checkpoint(mark.checkpoint);
        *parser.extension.forks.budget() = fork_budget;
        parser.rewind(mark.checkpoint, &branch)
    }

    /// Turns `branch`, the stack at the place `to`, into the stack at the earlier place `from`.
    fn undo(&self, tables: &Tables, stack: &Stack, branch: &mut Branch, from: Place, to: Place) {
        // Most of the symbols that come back go again, so their states are left until the end.
        let mut symbols = Vec::new();
        self.journal.undo(from, to, |production| {
            if symbols.pop().is_none() {
                branch.pop(1);
            }
            if let Some(production) = production {
                symbols.extend(tables.symbols(production));
            }
        });
        for symbol in symbols {
            let below = stack.top_of(branch);
            branch.top.push(match tables.is_token(symbol) {
                false => tables.goto(below, symbol),
                true => tables.shift_target(below, symbol).expect("the parser shifted this token in this state"),
            });
        }
    }

    pub fn skip(&mut self, token: Token) {
        self.skipped_end = token.end;
        self.edits.push_back((token, Event::Skip(token)));
    }

    /// A token of `kind` for the parser to assume at `at`, which `event` will record.
    pub fn assume(&mut self, kind: u16, at: usize, event: Event) -> Token {
        let at = at.max(self.skipped_end);
        let token = Token::new(kind, at, at);
        self.edits.push_back((token, event));
        token
    }

    /// Takes back [`Self::assume`], as the token did not fit.
    pub fn retract(&mut self) {
        self.edits.pop_back();
    }

    /// Records the text that was skipped before the offset `end`.
    pub fn flush_skipped(&mut self, end: usize) {
        while let Some((_, skip)) =
            self.edits.pop_front_if(|(token, edit)| matches!(edit, Event::Skip(_)) && token.end <= end)
        {
            self.journal.push(skip);
            self.forget_marks();
        }
    }

    pub fn forget_marks(&mut self) {
        self.marks.clear();
        self.milestones.clear();
    }

    /// Each mark with its stack, latest first.
    pub fn marks<'h>(&'h self, tables: &'h Tables, stack: &'h Stack) -> impl Iterator<Item = (Mark, Branch)> {
        let mut branch = stack.branch();
        let end = self.journal.end();
        let mut done = end;
        let marks = self.marks.iter().rev().take_while(move |mark| end.words - mark.place.words <= LONGEST_UNDO);
        marks.take_while(|_| self.edits.is_empty()).map(move |&mark| {
            self.undo(tables, stack, &mut branch, mark.place, done);
            done = mark.place;
            (mark, branch.clone())
        })
    }
}

impl Sink for History {
    fn shift(&mut self, token: Token) {
        if self.edits.is_empty() {
            return self.journal.shift(token);
        }
        self.flush_skipped(token.start);
        let assumed = self.edits.pop_front_if(|(assumed, edit)| !matches!(edit, Event::Skip(_)) && *assumed == token);
        self.journal.push(assumed.map_or(Event::Shift(token), |(_, event)| event));
        self.forget_marks();
    }

    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        self.journal.reduce(production, next_start)
    }

    fn climb(&mut self, tables: &Tables, chain: Chain, next_start: usize) -> Result<(), Halt> {
        self.journal.climb(tables, chain, next_start)
    }
}

impl Observer for History {
    fn checkpoint(&mut self, checkpoint: Checkpoint) {
        if self.marks.len() > WINDOW {
            self.marks.pop_front();
        }
        if self.edits.is_empty() {
            self.marks.push_back(Mark { place: self.journal.end(), checkpoint });
        }
    }
}
