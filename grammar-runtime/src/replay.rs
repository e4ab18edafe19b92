//! Runs the actions over a finished parse, which may have been repaired.
//!
//! A symbol is *broken* if it has no value: it was assumed or abandoned, or an action under it failed. No action sees
//! one. A production with a broken symbol is broken too, until a list is reached, which drops that element. So in
//! `a = ; b = 1;` the first statement is dropped, and the second is kept.

use crate::error::{Locator, ParseError};
use crate::input::Source;
use crate::journal::{Events, Journal, Left, Wants};
use crate::lines::Lines;
use crate::request::Request;
use crate::sink::{Boundaries, Event, Sink};
use crate::tables::{ERROR, NOTHING, ProductionField, SymbolField, Tables, TokenField, emptied, grammar, list, token};
use crate::token::Token;
use crate::values::{Evaluator, Operands, Perform, Task};
use alloc::vec::Vec;
use core::ops::Range;

/// What to do after an action fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnFailure {
    Stop,
    GoOn,
}

pub(crate) struct Replayed<'input, S: ?Sized, E> {
    pub operands: Operands<'input, S>,
    /// Whether the entry's value is on its stack.
    pub has_value: bool,
    /// The errors of the actions that failed.
    pub errors: Vec<ParseError<E>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Health {
    Whole,
    /// A repetition whose elements were all left out. Its value is an empty list.
    Emptied,
    Broken,
}

#[derive(Clone, Copy)]
struct Slot {
    symbol: u16,
    health: Health,
}

struct Replay<'input, 'r, S: ?Sized, E> {
    tables: &'static Tables,
    source: &'input S,
    perform: &'r mut dyn Perform<'input, S, E>,
    operands: Operands<'input, S>,
    slots: Vec<Slot>,
    /// The text skipped since the last symbol.
    skipped: Option<Range<usize>>,
    /// Present if the next event is a reduction that has been tried already.
    failed: Option<Failed<E>>,
}

/// A reduction whose action failed.
struct Failed<E> {
    error: E,
    /// How many fallible actions had started before the reduction.
    runs: usize,
}

/// Runs the actions. Until something is broken that is the work of `parse`, and is specialised by the constant `tables`.
#[inline(always)]
pub(crate) fn replay<'input, S: Source + ?Sized, E>(
    request: Request,
    tables: &'static Tables,
    source: &'input S,
    journal: &Journal,
    perform: &mut dyn Perform<'input, S, E>,
    on_failure: OnFailure,
) -> Replayed<'input, S, E> {
    let mut operands = Operands::new();
    let mut error = None;
    let mut runs = 0;
    let by_pointer = |task, operands: &mut Operands<'input, S>| {
        runs = operands.fallible_runs;
        perform.perform(task, operands)
    };
    let mut sink = Evaluator { tables, source, operands: &mut operands, perform: by_pointer, error: &mut error };
    let mut events = journal.events();
    let left = loop {
        // After a refusal the reduction still comes next, and so ends this loop.
        _ = events.feed(tables, &mut sink, Wants { starts: tables.has(grammar::SPANS), whole_chains: false });
        let left = events.left();
        match events.next() {
            Some(Event::Shift(token)) => sink.shift(token),
            // Most repairs break nothing.
            Some(Event::Skip(_)) => {}
            Some(Event::Insert(kind)) if tables.token_is(kind, token::LITERAL) => {
                push_literal(tables, sink.operands, kind);
                if tables.has(grammar::SPANS) {
                    sink.operands.boundaries.current.next_start = events.next_start();
                    sink.operands.boundaries.merge(0);
                }
            }
            Some(_) => break left,
            None => return Replayed { operands, has_value: true, errors: Vec::new() },
        }
    };
    let failed = error.map(|error| Failed { error, runs });
    let mut replay = Replay { tables, source, perform, operands, slots: Vec::new(), skipped: None, failed };
    let rest = replay.catch_up(journal, left);
    replay.finish(request, rest, on_failure)
}

/// Supplies the text of an assumed literal, if some action needs it.
fn push_literal<S: Source + ?Sized>(tables: &'static Tables, operands: &mut Operands<'_, S>, kind: u16) {
    if tables.token_is(kind, token::KEEP_TEXT) {
        operands.texts.push(S::literal(tables.bytes(tables.token(kind, TokenField::Text))));
    }
}

impl<'input, S: Source + ?Sized, E> Replay<'input, '_, S, E> {
    /// Works out the symbols on the stack where so much of `journal` is `left`, and returns those events.
    fn catch_up<'j>(&mut self, journal: &'j Journal, left: Left) -> Events<'j> {
        let mut boundaries = Boundaries::default();
        let mut events = journal.events();
        while events.left() > left {
            let symbol = match events.next() {
                Some(Event::Shift(token)) => {
                    boundaries.shift(token);
                    self.skipped = None;
                    token.kind
                }
                Some(Event::Insert(kind)) => {
                    boundaries.current.next_start = events.next_start();
                    boundaries.merge(0);
                    self.skipped = None;
                    kind
                }
                Some(Event::Skip(token)) => {
                    self.skip(token);
                    continue;
                }
                Some(Event::Reduce(production)) => {
                    let length = self.tables.length(production);
                    if length == 0 {
                        boundaries.current.next_start = events.next_start();
                    }
                    boundaries.merge(length);
                    self.slots.truncate(self.slots.len() - length);
                    self.tables.rule(production)
                }
                _ => break,
            };
            self.slots.push(Slot { symbol, health: Health::Whole });
        }
        self.operands.boundaries = boundaries;
        events
    }

    fn finish(mut self, request: Request, mut events: Events, on_failure: OnFailure) -> Replayed<'input, S, E> {
        let mut errors = Vec::new();
        let mut locator = Locator::new(request.input, Lines::of(request.tables));
        while let Some(event) = events.next() {
            if !matches!(event, Event::Shift(_)) {
                self.operands.boundaries.current.next_start = events.next_start();
            }
            match event {
                Event::Shift(token) => self.shift(token, self.source.slice(token.start, token.end)),
                Event::Insert(kind) => self.insert(kind),
                Event::Skip(token) => self.skip(token),
                Event::Abandon { count, symbol } => self.abandon(count, symbol),
                Event::Reduce(production) => {
                    if let Err((span, error)) = self.reduce(production) {
                        errors.push(ParseError::from_action(locator.action_failed(span), error));
                        if on_failure == OnFailure::Stop {
                            break;
                        }
                    }
                }
            }
        }
        let has_value = matches!(self.slots[..], [Slot { health: Health::Whole, .. }]);
        Replayed { has_value, operands: self.operands, errors }
    }

    /// Runs the actions of `production`, unless they have been run.
    fn run_actions(&mut self, production: u16) -> Result<(), Failed<E>> {
        self.failed.take().map_or(Ok(()), Err)?;
        let runs = self.operands.fallible_runs;
        self.perform.perform(Task::Reduce(production), &mut self.operands).map_err(|error| Failed { error, runs })
    }

    /// Performs a task that runs no action, and so cannot fail.
    fn housekeep(&mut self, task: Task) {
        _ = self.perform.perform(task, &mut self.operands);
    }

    fn shift(&mut self, token: Token, text: &'input S) {
        if self.tables.token_is(token.kind, token::KEEP_TEXT) {
            self.operands.texts.push(text);
        } else if self.tables.token_is(token.kind, token::PAYLOAD) {
            self.housekeep(Task::Payload { kind: token.kind, index: token.index });
        }
        self.operands.boundaries.shift(token);
        self.slots.push(Slot { symbol: token.kind, health: Health::Whole });
        self.skipped = None;
    }

    fn skip(&mut self, token: Token) {
        self.skipped = Some(self.skipped.take().map_or(token.start, |text| text.start)..token.end);
    }

    /// An assumed token takes no room, like an empty rule.
    fn insert(&mut self, kind: u16) {
        let is_literal = self.tables.token_is(kind, token::LITERAL);
        if is_literal {
            push_literal(self.tables, &mut self.operands, kind);
        }
        self.operands.boundaries.merge(0);
        self.slots.push(Slot { symbol: kind, health: if is_literal { Health::Whole } else { Health::Broken } });
        self.skipped = None;
    }

    fn abandon(&mut self, count: usize, symbol: u16) {
        let given_up = self.operands.span(count, 0..count);
        let span = match self.skipped.take() {
            Some(skipped) if given_up.is_empty() => skipped,
            Some(skipped) => given_up.start..skipped.end,
            None => given_up,
        };
        self.drop_values(count, None);
        self.slots.truncate(self.slots.len() - count);
        if symbol == NOTHING {
            return self.operands.boundaries.remove(count);
        }
        self.operands.boundaries.replace(count, span.clone());
        if symbol == ERROR && self.tables.token_is(ERROR, token::KEEP_TEXT) {
            self.operands.texts.push(self.source.slice(span.start, span.end));
        }
        self.slots.push(Slot { symbol, health: if symbol == ERROR { Health::Whole } else { Health::Broken } });
    }

    /// Drops the values of the last `count` symbols, but for the one at position `kept`.
    fn drop_values(&mut self, count: usize, kept: Option<usize>) {
        let first = self.slots.len() - count;
        let mut kept_stack = 0;
        for position in (0..count).rev() {
            let Slot { symbol, health } = self.slots[first + position];
            let stack = if health == Health::Broken { 0 } else { self.tables.symbol(symbol, SymbolField::Stack) };
            if kept == Some(position) {
                kept_stack = stack;
            } else if stack != 0 {
                self.housekeep(Task::Discard { stack, depth: usize::from(stack == kept_stack) });
            }
        }
    }

    /// What the last symbols would make of `production`, were its actions to succeed.
    fn health(&self, production: u16) -> Health {
        let slots = &self.slots[self.slots.len() - self.tables.length(production)..];
        // A repetition that gains an element is no longer empty.
        let own = usize::from(self.tables.production(production, ProductionField::List) == list::APPEND);
        let is_emptied = slots[own..].iter().any(|slot| slot.health == Health::Emptied);
        match self.tables.production(production, ProductionField::Emptied) {
            _ if slots.iter().any(|slot| slot.health == Health::Broken) => Health::Broken,
            emptied::BREAKS if is_emptied => Health::Broken,
            emptied::PASSES if is_emptied => Health::Emptied,
            _ => Health::Whole,
        }
    }

    /// Puts an empty list in place of a repetition that has lost its value.
    fn start_afresh(&mut self, rule: u16) -> Health {
        match self.tables.symbol(rule, SymbolField::Stack) {
            0 => Health::Whole,
            stack => {
                self.housekeep(Task::EmptyList(stack));
                Health::Emptied
            }
        }
    }

    /// Fails with the span of the action that failed, and its error.
    fn reduce(&mut self, production: u16) -> Result<(), (Range<usize>, E)> {
        let tables = self.tables;
        let length = self.tables.length(production);
        let rule = self.tables.rule(production);
        let first = self.slots.len() - length;
        let role = tables.production(production, ProductionField::List);
        // The position of the list that this production extends, if that list has a value.
        let mut kept = match role {
            list::APPEND | list::LEFT => Some(0),
            list::RIGHT => Some(length - 1),
            _ => None,
        };
        kept = kept.filter(|&position| self.slots[first + position].health != Health::Broken);
        let mut health = self.health(production);
        let mut result = Ok(());
        if health == Health::Broken {
            self.drop_values(length, kept);
        } else if let Err(Failed { error, runs }) = self.run_actions(production) {
            let positions = tables.fallible_actions(production).nth(self.operands.fallible_runs - runs - 1);
            result = Err((self.operands.span(length, positions.unwrap_or(0..length)), error));
            // The action took all the values with it, but a repetition stays on its stack.
            health = Health::Broken;
            kept = kept.filter(|_| role == list::APPEND);
        }
        let health = match kept {
            _ if health != Health::Broken => health,
            Some(position) => self.slots[first + position].health,
            None if matches!(role, list::SINGLE | list::APPEND) => self.start_afresh(rule),
            None => Health::Broken,
        };
        self.slots.truncate(first);
        self.slots.push(Slot { symbol: rule, health });
        self.operands.boundaries.merge(length);
        result
    }
}
