//! The steps of a recovering parse, and its last few tokens, so that a repair can start before the error shows.

use crate::lr::{Branch, Stack};
use crate::parser::{Checkpoint, Observer};
use crate::sink::{Event, Halt, Sink};
use crate::tables::Tables;
use crate::token::Token;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// How many tokens before an error a repair can start.
pub(super) const WINDOW: usize = 64;
/// The most events that are undone. One token can end a right recursion of any length.
const LONGEST_UNDO: usize = 2048;

/// The parser between two tokens, but for its stack, which the events since can give back.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// The number of events before it.
    pub events: usize,
    pub checkpoint: Checkpoint,
}

#[derive(Default)]
pub(super) struct History {
    pub events: Vec<Event>,
    /// The marks since the last recovery, so with only shifts and reductions between them.
    marks: VecDeque<Mark>,
    /// What recovery has done that the parser has not yet reported: a token that it skipped, or one that it assumed with
    /// the event to record for that. Skipped text joins the events after the reductions that the next token calls for,
    /// and inside a fork all must wait until that closes.
    edits: VecDeque<(Token, Event)>,
    /// The end of the last token that was skipped.
    skipped_end: usize,
}

impl History {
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
            self.events.push(skip);
            self.marks.clear();
        }
    }

    pub fn forget_marks(&mut self) {
        self.marks.clear();
    }

    /// Each mark with its stack, latest first.
    pub fn marks<'h>(&'h self, tables: &'h Tables, stack: &'h Stack) -> impl Iterator<Item = (Mark, Branch)> {
        let mut branch = stack.branch();
        let mut done = self.events.len();
        let marks = self.marks.iter().rev().take_while(|mark| self.events.len() - mark.events <= LONGEST_UNDO);
        marks.take_while(|_| self.edits.is_empty()).map(move |&mark| {
            self.events[mark.events..done].iter().rev().for_each(|&event| undo(tables, stack, &mut branch, event));
            done = mark.events;
            (mark, branch.clone())
        })
    }
}

impl Sink for History {
    fn shift(&mut self, token: Token) {
        if self.edits.is_empty() {
            return self.events.shift(token);
        }
        self.flush_skipped(token.start);
        let assumed = self.edits.pop_front_if(|(assumed, edit)| !matches!(edit, Event::Skip(_)) && *assumed == token);
        self.events.push(assumed.map_or(Event::Shift(token), |(_, event)| event));
        self.marks.clear();
    }

    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        self.events.reduce(production, next_start)
    }
}

impl Observer for History {
    fn checkpoint(&mut self, checkpoint: Checkpoint) {
        if self.marks.len() > WINDOW {
            self.marks.pop_front();
        }
        if self.edits.is_empty() {
            self.marks.push_back(Mark { events: self.events.len(), checkpoint });
        }
    }
}

fn undo(tables: &Tables, stack: &Stack, branch: &mut Branch, event: Event) {
    branch.pop(1);
    let Event::Reduce(production) = event else { return };
    for symbol in tables.symbols(production) {
        let below = stack.top_of(branch);
        branch.top.push(match tables.is_token(symbol) {
            false => tables.goto(below, symbol),
            true => tables.shift_target(below, symbol).expect("the parser shifted this token in this state"),
        });
    }
}
