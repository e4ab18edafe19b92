//! What the generated recursive-descent functions share.

use crate::diagnose::explain;
use crate::error::ParseError;
use crate::input::Source;
use crate::lexer::Lexer;
use crate::machine_stack::Floor;
use crate::parser::Plain;
use crate::request::Request;
use crate::sink::{Boundary, Halt};
use crate::tables::Tables;
use crate::token::Token;
use crate::topdown::predictive::{self, Place, Program};
use crate::values::{Driver, Evaluator, Operands, Perform, Task};
use core::cell::Cell;
use core::num::NonZeroUsize;

/// The byte at `at`, or 256 at the end.
#[inline(always)]
pub fn byte(bytes: &[u8], at: usize) -> u32 {
    if at < bytes.len() { bytes[at] as u32 } else { 256 }
}

/// In place of a position: the next token has been lexed, and is in [`Descent::token`]. No slice reaches this far, so the
/// check of bounds that each look at a byte has anyway tells the two apart.
pub const LEXED: usize = usize::MAX >> 1;

/// Whether `bytes` has `text` at `at`.
#[inline(always)]
pub fn has<const N: usize>(bytes: &[u8], at: usize, text: &[u8; N]) -> bool {
    bytes.get(at..at.wrapping_add(N)).and_then(<[u8]>::first_chunk) == Some(text)
}

/// A rule's value, and where the token after it starts.
///
/// The offset has a niche, so that `Option<Parsed<i64>>` returns in two registers. The cell hides any niche
/// of the value's, which would make each `?` split it and copy it in odd pieces.
pub struct Parsed<T> {
    marked_next: NonZeroUsize,
    value: Cell<T>,
}

impl<T> Parsed<T> {
    /// No slice is long enough for an offset to have this bit.
    const MARK: NonZeroUsize = NonZeroUsize::new(1 << (usize::BITS - 1)).unwrap();

    /// A success.
    #[inline(always)]
    pub fn some(next: usize, value: T) -> Option<Self> {
        Some(Self { marked_next: Self::MARK | next, value: Cell::new(value) })
    }

    /// The offset and the value.
    #[inline(always)]
    pub fn split(self) -> (usize, T) {
        (self.marked_next.get() & !Self::MARK.get(), self.value.into_inner())
    }
}

/// The state that does not travel in registers.
pub struct Descent<'a, E> {
    /// For the tokens that the first byte does not give away.
    pub lexer: Lexer<'a>,
    /// The next token, if it was one of those. Where only some are, it has the kind of any other too.
    pub token: Token,
    /// The end of the last token taken. Kept only if some action binds a span.
    pub previous_end: usize,
    /// How many fallible actions have started.
    pub fallible_runs: usize,
    halt: Halt,
    error: Option<E>,
    stack_floor: Floor,
}

impl<'a, E> Descent<'a, E> {
    /// The state at the start of the input.
    #[inline]
    pub fn new(request: Request<'a>) -> Self {
        let lexer = request.lexer();
        let stack_floor = Floor::below_here();
        Self {
            lexer,
            token: Token::default(),
            previous_end: 0,
            fallible_runs: 0,
            halt: Halt::Syntax,
            error: None,
            stack_floor,
        }
    }

    /// Whether the stack budget is spent, or would be by the `unoptimised_frames` before the next look.
    #[inline(always)]
    pub fn is_deep(&self, unoptimised_frames: usize) -> bool {
        self.stack_floor.is_reached(unoptimised_frames)
    }

    /// Where the token at `at` starts.
    #[inline(always)]
    pub fn start(&self, at: usize) -> usize {
        if at == LEXED { self.token.start } else { at }
    }

    /// The boundary before the next token, which starts at `start`.
    #[inline(always)]
    pub fn boundary(&self, start: usize) -> Boundary {
        Boundary { previous_end: self.previous_end, next_start: start }
    }

    /// Lets the token at `at` yield. A lazy one has nothing to yield to.
    pub fn demote(&mut self, at: usize) -> Option<()> {
        (at == LEXED).then_some(())?;
        self.token = self.lexer.demote(self.token)?;
        Some(())
    }

    /// Fails because of nesting.
    #[cold]
    pub fn too_deep<T>(&mut self, at: usize) -> Option<T> {
        self.halt = Halt::TooDeep(self.start(at));
        None
    }

    /// The value of a fallible action; if it failed, its error is kept.
    #[inline(always)]
    pub fn attempt<T>(&mut self, result: Result<T, E>) -> Option<T> {
        self.fallible_runs += 1;
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                self.halt = Halt::Refused;
                self.error = Some(error);
                None
            }
        }
    }

    /// The error for a parse that failed.
    #[cold]
    pub fn into_error(self, request: Request) -> ParseError<E> {
        explain::<Plain, E>(request, self.halt, self.fallible_runs, self.error)
    }
}

/// Parses one rule by the predictive table, where the stack is too deep for its function.
pub struct Resume<'input, 'd, 'a, S: ?Sized, E> {
    /// The parser's state.
    pub descent: &'d mut Descent<'a, E>,
    /// The input.
    pub source: &'input S,
    /// Where the rule's routine starts in the program.
    pub address: u16,
    /// Where its first token starts, or [`LEXED`].
    pub at: usize,
    /// The levels of nesting that may still be entered.
    pub depth_left: u32,
}

impl<'input, S: Source + ?Sized, E> Driver<'input, S, E> for Resume<'input, '_, '_, S, E> {
    /// On success, the token after the rule is in [`Descent::token`].
    type Output = Option<Operands<'input, S>>;
    const MAY_RECOVER: bool = false;

    fn drive(
        self,
        _: &'static Tables,
        mut perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        self.resume(&mut perform)
    }
}

impl<'input, S: Source + ?Sized, E> Resume<'input, '_, '_, S, E> {
    /// This is rare, so it is built to be small: all grammars share it, and the tables do the lexing.
    #[cold]
    #[inline(never)]
    fn resume(self, perform: &mut dyn Perform<'input, S, E>) -> Option<Operands<'input, S>> {
        let tables = self.descent.lexer.tables();
        let lex = |lexer: &mut Lexer, at| lexer.next_after(at);
        let Self { descent, source, address, at, depth_left } = self;
        let next = if at == LEXED {
            descent.token
        } else {
            descent.lexer.catch_up(at);
            lex(&mut descent.lexer, at)
        };
        let mut place = Place { next: Some(next), previous_end: descent.previous_end, depth_left: depth_left as usize };
        let mut operands = Operands::new();
        operands.boundaries.current.previous_end = descent.previous_end;
        let perform = |task, operands: &mut Operands<'input, S>| perform.perform(task, operands);
        let mut sink = Evaluator { tables, source, operands: &mut operands, perform, error: &mut descent.error };
        let result = predictive::run(tables, Program(tables), address, &mut place, &mut descent.lexer, lex, &mut sink);
        descent.token = place.next.unwrap_or(next);
        descent.previous_end = place.previous_end;
        descent.fallible_runs += operands.fallible_runs;
        result.map_err(|halt| descent.halt = halt).ok()?;
        Some(operands)
    }
}
