//! `parse_prefix` and `parse_each`, and the second pass that explains why one of their entries failed.

use crate::ambiguity::Ambiguity;
use crate::diagnose::{self, failed_action};
use crate::error::{Details, ErrorKind, ParseError, Reporter};
use crate::input::Source;
use crate::lexer::{InputEnd, Lexer};
use crate::parser::{Extension, Observer, Parser, Paused, Reader, Stop};
use crate::request::Request;
use crate::sink::Halt;
use crate::tables::Tables;
use crate::token::{Fault, Token};
use crate::values::{Driver, Evaluator, Operands, Task};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// How far the entries of one input have been read.
pub struct Entries {
    paused: Paused,
    /// The end of the last entry's last token.
    previous_end: usize,
    has_ended: bool,
}

impl Entries {
    /// For `parse_prefix`. There is always a first entry, or an error.
    pub fn prefix(tables: &'static Tables, entry: u16) -> Self {
        Self { paused: Paused::for_prefix(tables, entry), previous_end: 0, has_ended: false }
    }

    /// For `parse_each`.
    pub fn each(tables: &'static Tables, entry: u16) -> Self {
        Self { paused: Paused::for_each(tables, entry), previous_end: 0, has_ended: false }
    }

    /// The driver that parses the next entry of `source`, the input of `request`.
    #[inline(always)]
    pub fn driver<'input, 'a, 'e, X, S: ?Sized, L: Fn(&mut Lexer, usize) -> Token>(
        &'e mut self,
        request: Request<'a>,
        source: &'input S,
        lex: L,
    ) -> NextEntry<'input, 'a, 'e, X, S, L> {
        NextEntry { entries: self, request, source, lex, extension: PhantomData }
    }

    /// What follows the last entry in `source`.
    pub fn rest<'input, S: Source + ?Sized>(&self, source: &'input S) -> &'input S {
        &source[self.previous_end..source.bytes().len()]
    }
}

/// See [`Entries::driver`].
pub struct NextEntry<'input, 'a, 'e, X, S: ?Sized, L> {
    entries: &'e mut Entries,
    request: Request<'a>,
    source: &'input S,
    lex: L,
    extension: PhantomData<X>,
}

impl<'input, 'a, X: Extension<'a>, S: Source + ?Sized, E, L: Fn(&mut Lexer, usize) -> Token> Driver<'input, S, E>
    for NextEntry<'input, 'a, '_, X, S, L>
{
    /// `None` after the last entry.
    type Output = Option<Result<Operands<'input, S>, ParseError<E>>>;

    #[inline(always)]
    fn drive(
        self,
        tables: &'static Tables,
        perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        let Self { entries: Entries { paused, previous_end, has_ended }, request, source, lex, .. } = self;
        if core::mem::replace(has_ended, true) {
            return None;
        }
        let mut operands = Operands::new();
        operands.boundaries.current.previous_end = *previous_end;
        let mut error = None;
        let mut sink = Evaluator { tables, source, operands: &mut operands, perform, error: &mut error };
        let mut reader = Reader::<X>::new(paused, request, InputEnd::Final);
        let result = reader.read_values(tables, lex, &mut sink);
        let is_tied = reader.tie.is_some();
        drop(reader);
        let halt = match result {
            Err(halt) => halt,
            Ok(_) if is_tied => Halt::Ambiguous,
            Ok(Stop::Complete) => {
                if paused.cursor != paused.start {
                    *previous_end = request.input.offset_of(paused.cursor.position);
                }
                if !paused.is_prefix() {
                    paused.start_next(request);
                    *has_ended = false;
                }
                return Some(Ok(operands));
            }
            Ok(_) => return None,
        };
        let failure = Failure { halt, fallible_runs: operands.fallible_runs, previous_end: *previous_end };
        let details = failure.explain::<X>(paused, request, Reporter::new(request), InputEnd::Final).details;
        Some(Err(ParseError::with_action(details, error)))
    }
}

/// What the first pass knows of an entry that has failed.
#[derive(Clone, Copy)]
pub(crate) struct Failure {
    pub halt: Halt,
    /// How many fallible actions had started.
    pub fallible_runs: usize,
    /// The end of the token before the entry.
    pub previous_end: usize,
}

/// What the second pass has found.
pub(crate) struct Explanation {
    pub details: Box<Details>,
    /// The end of the text that the error is about.
    pub reach: usize,
    /// Whether its wording depends on input that has not arrived.
    pub is_starved: bool,
}

impl From<Box<Details>> for Explanation {
    fn from(details: Box<Details>) -> Self {
        Self { reach: details.span.end, details, is_starved: false }
    }
}

impl Observer for () {}

impl Failure {
    /// Reads the entry of `paused` again. As in `parse`, a syntax error in it comes first, then an ambiguity, and then an
    /// action's error.
    #[cold]
    pub fn explain<'a, X: Extension<'a>>(
        self,
        paused: &mut Paused,
        request: Request<'a>,
        mut reporter: Reporter,
        end: InputEnd,
    ) -> Explanation {
        // A stream cannot wait for more tokens only to word an error, and must agree with `parse_each`.
        reporter.looks_ahead = paused.is_prefix();
        let halt = match self.halt {
            Halt::Refused | Halt::Ambiguous => match self.in_complete_entry::<X>(paused, request, &mut reporter) {
                Ok(details) => return details.into(),
                Err(halt) => halt,
            },
            halt => halt,
        };
        match reporter.past_limit(halt) {
            Some(details) => details.into(),
            None => syntax_error::<X>(paused, request, &mut reporter, end),
        }
    }

    /// The ambiguity or the action's error, unless the entry turns out not to be complete.
    fn in_complete_entry<'a, X: Extension<'a>>(
        self,
        paused: &mut Paused,
        request: Request<'a>,
        reporter: &mut Reporter,
    ) -> Result<Box<Details>, Halt> {
        paused.restart(paused.start);
        let mut reader = Reader::<X>::new(paused, request, InputEnd::Final);
        let mut events = Vec::new();
        let mut ambiguity = None;
        let mut stop = Stop::Tied;
        while stop == Stop::Tied {
            stop = reader.read_steps(&mut events)?;
            ambiguity = ambiguity.or_else(|| reader.tie.take().map(|tie| Ambiguity::new(tie, &events)));
        }
        Ok(match ambiguity {
            Some(ambiguity) => ambiguity.error(request.tables, request.input, &events, &mut reporter.locator),
            None => {
                let span = failed_action(request, &events, self.fallible_runs, self.previous_end);
                reporter.locator.action_failed(span)
            }
        })
    }
}

/// An entry fails only at a token where `parse` would too, so the careful parser need not know that it may end early.
fn syntax_error<'a, X: Extension<'a>>(
    paused: &mut Paused,
    request: Request<'a>,
    reporter: &mut Reporter,
    end: InputEnd,
) -> Explanation {
    paused.restart(paused.start);
    let mut parser = Parser::<X>::new(request);
    parser.lexer.scanner.trade(&mut paused.memory);
    parser.lexer.scanner.matcher.set_end(end);
    parser.cursor = paused.start;
    let details = loop {
        match diagnose::step(&mut parser, &mut (), reporter) {
            Ok(true) => {}
            Ok(false) => break parser.error(reporter),
            Err(details) => break details,
        }
    };
    let stuck = parser.notes.stuck;
    let scanner = &mut parser.lexer.scanner;
    let is_starved = scanner.matcher.is_starved();
    let reach = match stuck.token.fault.filter(|_| details.kind == ErrorKind::InvalidToken) {
        Some(Fault::Unterminated) => request.input.bytes.len(),
        Some(Fault::NoMatch) => scanner.follow(stuck.before, true) + 1,
        _ => details.span.end,
    };
    scanner.trade(&mut paused.memory);
    Explanation { details, reach, is_starved }
}
