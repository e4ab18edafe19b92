//! What every driver reports: tokens and productions, children first, left to right.
//!
//! Values and trees are made from these reports alone, so they are the same on every back end.

use crate::chain::Chain;
use crate::tables::Tables;
use crate::token::Token;

/// Why a driver stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The input has a syntax error, which a second pass will find.
    Syntax,
    /// The nesting passed its limit at the token that starts here.
    TooDeep(usize),
    /// The forks spent their budget at the token that starts here.
    TooCostly(usize),
    /// Some stretch has two derivations, which a second pass will find.
    Ambiguous,
    /// The sink refused a reduction: an action failed.
    Refused,
}

pub(crate) trait Sink {
    /// Takes a token. The end of the input is not reported.
    fn shift(&mut self, token: Token);

    /// Applies a production to the last symbols. The next token starts at `next_start`.
    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt>;

    /// Applies a chain of unit productions to the last symbol.
    #[inline(always)]
    fn climb(&mut self, tables: &Tables, chain: Chain, next_start: usize) -> Result<(), Halt> {
        climb_stepwise(self, tables, chain, next_start)
    }
}

/// Reports each production of `chain`.
#[inline(never)]
pub(crate) fn climb_stepwise<S: Sink + ?Sized>(
    sink: &mut S,
    tables: &Tables,
    chain: Chain,
    next_start: usize,
) -> Result<(), Halt> {
    chain.productions(tables).try_for_each(|production| sink.reduce(production, next_start))
}

/// The sink of a trial, which keeps nothing.
impl Sink for () {
    #[inline(always)]
    fn shift(&mut self, _: Token) {}

    #[inline(always)]
    fn climb(&mut self, _: &Tables, _: Chain, _: usize) -> Result<(), Halt> {
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, _: u16, _: usize) -> Result<(), Halt> {
        Ok(())
    }
}

/// One step of a finished parse.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Shift(Token),
    Reduce(u16),
    /// Recovery assumed this token.
    Insert(u16),
    /// Recovery passed over this text. It comes just before the next `Shift` or `Insert`, or last.
    Skip(Token),
    /// Recovery gave up the last `count` symbols, and any text skipped since, and put `symbol` in their
    /// place: the token `error`, a rule that has no value, or [`NOTHING`](crate::tables::NOTHING).
    Abandon {
        count: usize,
        symbol: u16,
    },
}

impl Sink for alloc::vec::Vec<Event> {
    fn shift(&mut self, token: Token) {
        self.push(Event::Shift(token));
    }

    fn reduce(&mut self, production: u16, _: usize) -> Result<(), Halt> {
        self.push(Event::Reduce(production));
        Ok(())
    }
}

/// The place between two tokens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Boundary {
    /// The end of the token before.
    pub previous_end: usize,
    /// The start of the token after.
    pub next_start: usize,
}

impl Boundary {
    /// The span of nothing at this boundary.
    #[inline(always)]
    pub fn empty_span(self) -> core::ops::Range<usize> {
        self.previous_end..self.previous_end
    }

    /// From the first token after this boundary to the last before `end`. With none, it is empty at the token before.
    #[inline(always)]
    pub fn span_to(self, end: Boundary) -> core::ops::Range<usize> {
        self.next_start.min(end.previous_end)..end.previous_end
    }
}

/// The boundary before each symbol on a parser's stack.
#[derive(Default)]
pub(crate) struct Boundaries {
    before: alloc::vec::Vec<Boundary>,
    pub current: Boundary,
}

impl Boundaries {
    #[inline]
    pub fn shift(&mut self, token: Token) {
        self.before.push(Boundary { next_start: token.start, ..self.current });
        self.current.previous_end = token.end;
    }

    /// The span of some `positions` among the last `count` symbols.
    #[inline]
    pub fn span(&self, count: usize, positions: core::ops::Range<usize>) -> core::ops::Range<usize> {
        let at = |position| self.before.get(self.before.len() - count + position).copied().unwrap_or(self.current);
        let end = at(positions.end);
        if positions.is_empty() { end.empty_span() } else { at(positions.start).span_to(end) }
    }

    /// Puts a symbol that covers `span` in place of the last `count`.
    pub fn replace(&mut self, count: usize, span: core::ops::Range<usize>) {
        self.merge(count);
        if let Some(before) = self.before.last_mut().filter(|_| !span.is_empty()) {
            before.next_start = span.start;
            self.current.previous_end = span.end;
        }
    }

    /// Forgets the last `count` symbols, as if their text were not there.
    pub fn remove(&mut self, count: usize) {
        let kept = self.before.len() - count;
        if let Some(first) = self.before.get(kept) {
            self.current.previous_end = first.previous_end;
        }
        self.before.truncate(kept);
    }

    /// Makes one symbol of the last `count`.
    #[inline]
    pub fn merge(&mut self, count: usize) {
        if count == 0 { self.before.push(self.current) } else { self.before.truncate(self.before.len() + 1 - count) }
    }
}

/// Where the first token in `events` starts. Calls with ever shorter tails of one list take linear time in all.
pub(crate) struct NextStart {
    index: usize,
    end: usize,
}

impl NextStart {
    pub fn new(input_length: usize) -> Self {
        Self { index: 0, end: input_length }
    }

    /// The start of the first token shifted from `events[index]` on.
    pub fn after(&mut self, events: &[Event], index: usize) -> usize {
        self.index = self.index.max(index);
        while let Some(event) = events.get(self.index) {
            if let Event::Shift(token) = event {
                return token.start;
            }
            self.index += 1;
        }
        self.end
    }
}
