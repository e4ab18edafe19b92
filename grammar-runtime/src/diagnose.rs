//! The second pass, which works out why a parse failed. The first tracks nothing for errors.

use crate::ambiguity::Ambiguity;
use crate::error::{Brackets, Details, ErrorKind, Expected, ParseError, Reporter};
use crate::parser::{Extension, General, Observer, Parser, Plain, Progress};
use crate::request::Request;
use crate::sink::{Boundaries, Event, Halt, NextStart, Sink};
use crate::tables::{Tables, grammar};
use crate::token::Token;
use crate::topdown::backtrack::{Failure, Search};
use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

/// Finds the span of the action that failed, by counting the fallible ones.
struct ActionFinder {
    tables: &'static Tables,
    boundaries: Boundaries,
    /// The fallible actions still to come, the failed one included.
    runs_left: usize,
    span: Range<usize>,
}

impl Sink for ActionFinder {
    fn shift(&mut self, token: Token) {
        self.boundaries.shift(token);
    }

    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        let length = self.tables.length(production);
        self.boundaries.current.next_start = next_start;
        for positions in self.tables.fallible_actions(production).take(self.runs_left) {
            self.runs_left -= 1;
            self.span = self.boundaries.span(length, positions);
        }
        self.boundaries.merge(length);
        Ok(())
    }
}

impl Observer for ActionFinder {}

/// The span of the last of so many fallible actions among `events`, whose tokens come after `previous_end`.
pub(crate) fn failed_action(request: Request, events: &[Event], runs: usize, previous_end: usize) -> Range<usize> {
    let mut finder =
        ActionFinder { tables: request.tables, boundaries: Boundaries::default(), runs_left: runs, span: 0..0 };
    finder.boundaries.current.previous_end = previous_end;
    let mut next_start = NextStart::new(request.input.bytes.len());
    for (index, &event) in events.iter().enumerate() {
        match event {
            Event::Shift(token) => finder.shift(token),
            Event::Reduce(production) => _ = finder.reduce(production, next_start.after(events, index)),
            _ => {}
        }
    }
    finder.span
}

/// The error for a parse that stopped with `halt`, after so many fallible actions had started.
#[cold]
pub(crate) fn explain<'a, X: Extension<'a>, E>(
    request: Request<'a>,
    halt: Halt,
    fallible_runs: usize,
    action_error: Option<E>,
) -> ParseError<E> {
    let diagnose = if X::IS_GENERAL { diagnose_general } else { diagnose_plain };
    ParseError::with_action(diagnose(request, halt, fallible_runs), action_error)
}

/// These two are not generic, so that they are compiled once, with the runtime.
#[cold]
fn diagnose_plain(request: Request, halt: Halt, fallible_runs: usize) -> Box<Details> {
    diagnose::<Plain>(request, halt, fallible_runs).unwrap_or_else(|details| details)
}

#[cold]
pub(crate) fn diagnose_general(request: Request, halt: Halt, fallible_runs: usize) -> Box<Details> {
    if halt == Halt::Ambiguous {
        return ambiguity(request);
    }
    match diagnose::<General>(request, halt, fallible_runs) {
        Ok(details) if details.kind == ErrorKind::Ambiguous => ambiguity(request),
        Ok(details) | Err(details) => details,
    }
}

/// A syntax error anywhere in the input is the `Err`, and comes first. Then comes an ambiguity, of which only the kind
/// is told here, and then an action's error.
fn diagnose<'a, X: Extension<'a>>(
    request: Request<'a>,
    halt: Halt,
    fallible_runs: usize,
) -> Result<Box<Details>, Box<Details>> {
    let mut reporter = Reporter::new(request);
    reporter.past_limit(halt).map_or(Ok(()), Err)?;
    let boundaries = Boundaries::default();
    let mut finder = ActionFinder { tables: request.tables, boundaries, runs_left: fallible_runs, span: 0..0 };
    let mut parser = Parser::<X>::new(request);
    while step(&mut parser, &mut finder, &mut reporter)? {}
    let mut details = reporter.locator.action_failed(finder.span);
    if parser.notes.tie.is_some() {
        details.kind = ErrorKind::Ambiguous;
    }
    Ok(details)
}

/// Reads a token, and tells whether there is more to read.
pub(crate) fn step<'a, X: Extension<'a>>(
    parser: &mut Parser<'a, X>,
    sink: &mut dyn Observer,
    reporter: &mut Reporter,
) -> Result<bool, Box<Details>> {
    match parser.step(sink) {
        Ok(Progress::Moved) => Ok(true),
        Ok(Progress::Accepted) => Ok(false),
        Ok(Progress::Stuck) => Err(parser.error(reporter)),
        Err(halt) => Err(reporter.past_limit(halt).unwrap_or_else(|| parser.error(reporter))),
    }
}

/// Parses with all steps kept in `events`, up to the first error.
pub(crate) fn record<'a>(
    request: Request<'a>,
    parser: &mut Parser<'a>,
    events: &mut Vec<Event>,
) -> Result<(), Box<Details>> {
    let mut reporter = Reporter::new(request);
    let mut first = None;
    let mut goes_on = true;
    while goes_on {
        goes_on = step(parser, events, &mut reporter)?;
        first = first.or_else(|| parser.notes.tie.take().map(|tie| Ambiguity::new(tie, events)));
    }
    first.map_or(Ok(()), |it| Err(it.error(request.tables, request.input, events, &mut reporter.locator)))
}

/// The error for an input that a first pass has found ambiguous.
fn ambiguity(request: Request) -> Box<Details> {
    let error = record(request, &mut Parser::new(request), &mut Vec::new()).err();
    // `backtrack` has no budget, so it can find an ambiguity that is too much work for the LR table to show.
    error.filter(|error| error.kind != ErrorKind::TooLarge).unwrap_or_else(|| {
        let rule = request.tables.name(request.tables.entry_rule(request.entry));
        let message = format!("ambiguous input: this is a `{rule}` in more than one way");
        Reporter::new(request).locator.details(ErrorKind::Ambiguous, 0..request.input.bytes.len(), message)
    })
}

/// The one derivation that backtracking finds.
pub(crate) fn backtrack(request: Request) -> Result<Vec<Event>, Box<Details>> {
    let mut search = Search::new(request);
    search.run(&mut |_, _| {}).map_err(|failure| explain_search(request, &mut search, failure))
}

pub(crate) fn explain_search(request: Request, search: &mut Search, failure: Failure) -> Box<Details> {
    let tables = request.tables;
    let mut reporter = Reporter::new(request);
    match failure {
        Failure::TooDeep(at) => reporter.too_deep(at),
        Failure::Ambiguous => ambiguity(request),
        Failure::Syntax if !tables.has(grammar::FORKS) => diagnose_plain(request, Halt::Syntax, 0),
        Failure::Syntax => {
            let expected = Expected::without_states(tables, |token| search.can_take(token));
            let mut brackets = Brackets::default();
            let taken = &search.tokens[..search.tokens.len() - 1];
            taken.iter().for_each(|&token| brackets.shift(tables, token, 0));
            reporter.unexpected(&mut search.scanner, search.next, &expected, brackets.opener())
        }
    }
}
