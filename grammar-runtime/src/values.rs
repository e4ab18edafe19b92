//! The runtime's side of computing values. The generated side owns a stack for each type.

use crate::chain::Chain;
use crate::input::Source;
use crate::sink::{Boundaries, Halt, Sink, climb_stepwise};
use crate::tables::{Tables, grammar, token};
use crate::token::Token;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::Range;

/// What the generated code is asked to do with its stacks.
#[derive(Clone, Copy)]
pub enum Task {
    /// Applies a production.
    Reduce(u16),
    /// Pushes the payload of an outside lexer's token.
    Payload {
        /// The token's kind.
        kind: u16,
        /// Where it is kept.
        index: u32,
    },
    /// Drops a value, for recovery.
    Discard {
        /// Its stack.
        stack: u16,
        /// How many values lie on it.
        depth: usize,
    },
    /// Pushes an empty list on a stack, for recovery.
    EmptyList(u16),
}

/// What actions read from the runtime.
pub struct Operands<'input, S: ?Sized> {
    /// The texts of the tokens that actions need.
    pub texts: Vec<&'input S>,
    /// How many fallible actions have started. A second pass finds the span of the one that failed by this number.
    pub fallible_runs: usize,
    pub(crate) boundaries: Boundaries,
}

impl<S: ?Sized> Operands<'_, S> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { texts: Vec::new(), fallible_runs: 0, boundaries: Boundaries::default() }
    }

    /// The span of some `positions` in the production being applied, which has `length` symbols.
    #[inline]
    pub fn span(&self, length: usize, positions: Range<usize>) -> Range<usize> {
        self.boundaries.span(length, positions)
    }
}

/// Something that parses, given the generated code that computes values.
pub trait Driver<'input, S: ?Sized + 'input, E> {
    /// What it gives back, beside the value that it leaves on a stack.
    type Output;
    /// False if it never asks for the tasks of recovery, whose code can then be left out.
    const MAY_RECOVER: bool = true;

    /// Parses. The tables come in here, where they are a constant that can specialise the driver.
    fn drive(
        self,
        tables: &'static Tables,
        perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output;
}

/// The sink that runs actions.
pub(crate) struct Evaluator<'input, 'o, S: ?Sized, E, F> {
    pub tables: &'static Tables,
    pub source: &'input S,
    pub operands: &'o mut Operands<'input, S>,
    pub perform: F,
    pub error: &'o mut Option<E>,
}

impl<'input, S: Source + ?Sized, E, F> Evaluator<'input, '_, S, E, F>
where
    F: FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
{
    /// Takes a token of the source, which starts at `offset` of the stream that spans count in.
    #[inline(always)]
    pub fn shift_at(&mut self, token: Token, offset: usize) {
        if self.tables.has(grammar::TEXTS) && self.tables.token_is(token.kind, token::KEEP_TEXT) {
            push(&mut self.operands.texts, self.source.slice(token.start, token.end));
        } else if self.tables.has(grammar::FOREIGN) && self.tables.token_is(token.kind, token::PAYLOAD) {
            _ = (self.perform)(Task::Payload { kind: token.kind, index: token.index }, self.operands);
        }
        if self.tables.has(grammar::SPANS) {
            let [start, end] = [token.start.saturating_add(offset), token.end.saturating_add(offset)];
            self.operands.boundaries.shift(Token { start, end, ..token });
        }
    }
}

impl<'input, S: Source + ?Sized, E, F> Sink for Evaluator<'input, '_, S, E, F>
where
    F: FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
{
    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.shift_at(token, 0);
    }

    #[inline(always)]
    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        if self.tables.has(grammar::SPANS) {
            self.operands.boundaries.current.next_start = next_start;
        }
        if let Err(error) = (self.perform)(Task::Reduce(production), self.operands) {
            *self.error = Some(error);
            return Err(Halt::Refused);
        }
        if self.tables.has(grammar::SPANS) {
            self.operands.boundaries.merge(self.tables.length(production));
        }
        Ok(())
    }

    #[inline(always)]
    fn climb(&mut self, tables: &Tables, chain: Chain, next_start: usize) -> Result<(), Halt> {
        // Most chains only pass a value on.
        if chain.is_idle(tables) { Ok(()) } else { climb_stepwise(self, tables, chain, next_start) }
    }
}

#[cold]
fn empty_stack() -> ! {
    unreachable!("the tables push a value for each symbol that has one")
}

/// Takes the top value of a stack. `Vec::pop` would split a value with a niche, to wrap it in an `Option`.
#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    match stack.len().checked_sub(1) {
        Some(last) => stack.swap_remove(last),
        None => empty_stack(),
    }
}

/// `Vec::push`, without first storing `item` on the machine stack in case growing unwinds. Reading that copy
/// back in other widths than it was written stalls the processor.
#[inline(always)]
pub fn push<T>(list: &mut Vec<T>, item: T) {
    #[cold]
    #[inline(never)]
    fn grow<T>(list: &mut Vec<T>) {
        list.reserve(1);
    }
    let item = ManuallyDrop::new(item);
    while list.len() == list.capacity() {
        grow(list);
    }
    list.push(ManuallyDrop::into_inner(item));
}

/// Adds `item` to the list on top of a stack.
#[inline(always)]
pub fn append<T>(stack: &mut [Vec<T>], item: T) {
    match stack.last_mut() {
        Some(list) => push(list, item),
        None => empty_stack(),
    }
}

/// An empty list, with the room that a first `push` would make.
#[inline(always)]
pub fn roomy_list<T>() -> Vec<T> {
    Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 })
}

/// A list of one item.
#[inline(always)]
pub fn single<T>(item: T) -> Vec<T> {
    let mut list = roomy_list();
    push(&mut list, item);
    list
}

/// Drops the value that lies under `depth` others.
pub fn discard<T>(stack: &mut Vec<T>, depth: usize) {
    stack.remove(stack.len() - 1 - depth);
}

/// Names a type that is left to inference, so that all places agree on it.
pub type Witness<T> = PhantomData<fn(T) -> T>;

/// A witness of any type.
#[inline(always)]
pub fn witness<T>() -> Witness<T> {
    PhantomData
}

/// The witness of `Option<T>`.
#[inline(always)]
pub fn option_of<T>(_: Witness<T>) -> Witness<Option<T>> {
    PhantomData
}

/// The witness of `Vec<T>`.
#[inline(always)]
pub fn list_of<T>(_: Witness<T>) -> Witness<Vec<T>> {
    PhantomData
}

/// `value`, which has the witness's type.
#[inline(always)]
pub fn of_type<T>(_: Witness<T>, value: T) -> T {
    value
}

/// An empty stack for values of the witness's type.
#[inline(always)]
pub fn stack_of<T>(_: Witness<T>) -> Vec<T> {
    Vec::new()
}

/// Makes two witnesses name one type.
#[inline(always)]
pub fn same<T>(_: Witness<T>, _: Witness<T>) {}

/// Takes an outside lexer's token, for its payload.
#[inline]
pub fn take_payload<T>(payloads: &mut [Option<T>], index: u32) -> T {
    payloads[index as usize].take().expect("a token is shifted once")
}

/// Stands for a value in generated code that never runs, such as that of a grammar with errors.
pub fn missing<T>() -> T {
    unreachable!("this code exists only to be type-checked")
}

/// The generated code behind a pointer, so that a slow path is compiled once for all grammars.
///
/// The table of a `dyn FnMut` would hold a second copy of that code, for `FnOnce`.
pub(crate) trait Perform<'input, S: ?Sized, E> {
    fn perform(&mut self, task: Task, operands: &mut Operands<'input, S>) -> Result<(), E>;
}

impl<'input, S: ?Sized + 'input, E, F> Perform<'input, S, E> for F
where
    F: FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
{
    fn perform(&mut self, task: Task, operands: &mut Operands<'input, S>) -> Result<(), E> {
        self(task, operands)
    }
}
