//! The last few tokens that parsed, so that a repair can start before the error shows.

use super::trial::Trial;
use crate::error::Innermost;
use crate::lexer::Cursor;
use crate::lr::{Action, Branch, Stack};
use crate::sink::Event;
use crate::tables::Tables;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// How many tokens before an error a repair can start.
const WINDOW: usize = 64;
/// The most events that are undone. One token can end a right recursion of any length.
const LONGEST_UNDO: usize = 2048;

/// The parser between two tokens, but for its stack, which the events since can give back.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// The number of events before it.
    pub events: usize,
    pub cursor: Cursor,
    pub bracket: Innermost,
}

/// Marks since the last recovery, so with only shifts and reductions between them.
#[derive(Default)]
pub(super) struct History(VecDeque<Mark>);

impl History {
    pub fn push(&mut self, mark: Mark) {
        if self.0.len() > WINDOW {
            self.0.pop_front();
        }
        self.0.push_back(mark);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The mark so many tokens `back`.
    pub fn mark(&self, back: usize) -> Mark {
        self.0[self.0.len() - 1 - back]
    }

    /// The parser at each mark, latest first.
    pub fn trials(&self, tables: &Tables, stack: &Stack, events: &[Event]) -> Vec<Trial> {
        let mut branch = stack.branch();
        let mut done = events.len();
        let marks = self.0.iter().rev().take_while(|mark| events.len() - mark.events <= LONGEST_UNDO);
        let rewind = |mark: &Mark| {
            events[mark.events..done].iter().rev().for_each(|&event| undo(tables, stack, &mut branch, event));
            done = mark.events;
            Trial { cursor: mark.cursor, branch: branch.clone() }
        };
        marks.map(rewind).collect()
    }
}

fn undo(tables: &Tables, stack: &Stack, branch: &mut Branch, event: Event) {
    branch.pop(1);
    let Event::Reduce(production) = event else { return };
    for symbol in tables.symbols(production) {
        let below = stack.top_of(branch);
        branch.top.push(match tables.is_token(symbol).then(|| tables.action(below, symbol)) {
            None => tables.goto(below, symbol),
            Some(Action::Go(state)) => state,
            Some(_) => unreachable!("the parser shifted this token in this state"),
        });
    }
}
