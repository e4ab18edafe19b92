//! Finds a stream's next record, and runs its actions or words its error.

use super::buffer::Buffer;
use super::waiting::{Verdict, Waiting};
use crate::chain::Chain;
use crate::error::{Comparison, Details, ErrorKind, ParseError, Reporter, TakeSpan};
use crate::input::Source;
use crate::journal::{Journal, Place};
use crate::lexer::{Cursor, InputEnd, Lexer};
use crate::lines::Lines;
use crate::parser::{Extension, Paused, Reader, Stop};
use crate::prefix::{Explanation, Failure};
use crate::request::Request;
use crate::sink::{Event, Halt, Sink, climb_stepwise};
use crate::tables::{Tables, grammar};
use crate::token::Token;
use crate::values::{Driver, Evaluator, Operands, Task};
use alloc::boxed::Box;
use alloc::format;
use core::marker::PhantomData;
use core::ops::Range;

/// The bytes that are kept before a record, and shown after an error: more than a rendered line has on either side.
const CONTEXT: usize = 128;
/// The window moves on by no fewer bytes than this, unless there has been an error.
const LEAST_ADVANCE: usize = 4096;
/// A journal that has grown past so many words is not kept for the next record.
const LARGE_JOURNAL: usize = 1 << 18;

/// A stream, but for the user's state and the generated code.
pub struct Records {
    buffer: Buffer,
    reading: Reading,
}

/// How far a stream has been read. Positions are in the buffer's window.
struct Reading {
    tables: &'static Tables,
    status: Status,
    paused: Paused,
    /// The steps of the record so far.
    journal: Journal,
    is_tied: bool,
    waiting: Waiting,
    /// The end of the last record in the stream.
    previous_end: usize,
    /// The most bytes in a record.
    limit: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Reading,
    /// There has been an error, in the line that holds this position.
    Failed(usize),
    /// All from this position to the next line is to be dropped.
    Skipping(usize),
}

impl Records {
    /// A stream of one entry of a grammar that reads `S`.
    pub fn new<S: Source + ?Sized>(tables: &'static Tables, entry: u16) -> Self {
        let is_text = S::literal(&[]).input().text.is_some();
        let reading = Reading {
            tables,
            status: Status::Reading,
            paused: Paused::for_each(tables, entry),
            journal: Journal::open_ended(tables),
            is_tied: false,
            waiting: Waiting::default(),
            previous_end: 0,
            limit: usize::MAX,
        };
        Self { buffer: Buffer::new(is_text, Lines::of(tables)), reading }
    }

    pub(super) fn feed(&mut self, chunk: &[u8]) {
        if !self.buffer.is_closed {
            self.buffer.push(chunk);
        }
    }

    pub(super) fn close(&mut self) {
        self.buffer.close();
    }

    pub(super) fn set_limit(&mut self, bytes: usize) {
        self.reading.limit = bytes;
    }

    pub(super) fn skip_line(&mut self) {
        self.reading.status = Status::Skipping(match self.reading.status {
            Status::Reading => self.reading.paused.cursor.position,
            Status::Failed(position) | Status::Skipping(position) => position,
        });
    }

    /// Whether more input could be of any use.
    #[cfg(feature = "std")]
    pub(super) fn is_open(&self) -> bool {
        !self.buffer.is_closed && !matches!(self.reading.status, Status::Failed(_))
    }

    /// Whether asking again, without more input, may give a record.
    #[cfg(feature = "std")]
    pub(super) fn has_put_off(&self) -> bool {
        self.reading.status == Status::Reading && self.reading.waiting.has_put_off()
    }

    /// The input that the next record is looked for in, and the means to do so. `None` if there can be no record.
    #[inline]
    pub fn turn<S: Source + ?Sized>(&mut self) -> Option<(&S, Turn<'_>)> {
        self.prepare()?;
        Some((S::of(self.buffer.window()), Turn { buffer: &self.buffer, reading: &mut self.reading }))
    }

    fn prepare(&mut self) -> Option<()> {
        let window = self.buffer.window().bytes;
        let start = self.reading.paused.start.position;
        match self.reading.status {
            Status::Failed(_) => return None,
            Status::Skipping(from) => {
                let line_end = (from..window.len()).find(|&at| self.buffer.lines.end_at(window, at));
                let position = line_end.map_or(window.len(), |at| at + 1);
                self.reading.previous_end = self.buffer.offset.saturating_add(position);
                // Wording an error takes time for all of the window before it, so that must not be left to grow.
                self.advance(Cursor { position, ..Cursor::default() });
                if line_end.is_none() {
                    self.reading.status = Status::Skipping(self.reading.paused.start.position);
                    return None;
                }
                self.reading.status = Status::Reading;
            }
            // The lexer then forgets what it knew of the rest, so reading that again must cost less than what is passed.
            Status::Reading if start >= LEAST_ADVANCE.max(window.len() / 2) && !self.reading.paused.has_started() => {
                self.advance(self.reading.paused.start);
            }
            Status::Reading => {}
        }
        Some(())
    }

    /// Starts a record at `start`, and moves the window up to it.
    fn advance(&mut self, start: Cursor) {
        let window = self.buffer.window();
        let count = (0..=start.position.saturating_sub(CONTEXT)).rfind(|&at| window.is_boundary(at)).unwrap_or(0);
        if count > 0 {
            self.buffer.advance(count);
        }
        self.reading.paused.memory.keep_only(start);
        self.reading.restart(Cursor { position: start.position - count, ..start });
        self.reading.waiting = Waiting::default();
    }
}

impl Reading {
    fn restart(&mut self, start: Cursor) {
        self.paused.restart(start);
        self.clear_journal();
    }

    fn clear_journal(&mut self) {
        self.is_tied = false;
        if self.journal.end().words > LARGE_JOURNAL {
            self.journal = Journal::open_ended(self.tables);
        }
        self.journal.truncate(Place::default());
    }

    /// Where the record's first token starts, as far as is known.
    fn first_token(&self) -> usize {
        let watch = self.waiting.watch().filter(|_| !self.paused.has_started());
        match self.journal.events().next_start() {
            usize::MAX => watch.map_or(self.paused.start, |watch| watch.cursor).position,
            start => start,
        }
    }
}

/// One call of a stream's `next`.
pub struct Turn<'r> {
    buffer: &'r Buffer,
    reading: &'r mut Reading,
}

/// How far a call has come with its record.
enum Found {
    Record,
    /// Nothing is left but skipped text, and the stream is closed.
    End,
    Unfinished(Verdict),
    Misled,
    Halted(Halt),
}

impl<'r> Turn<'r> {
    /// The driver that gives the next record of `source`, the input of `request`.
    ///
    /// The last two arguments are what a [`Probe`](crate::error::Probe) has found for the errors of actions.
    #[inline(always)]
    pub fn driver<'input, 'a, X, S: ?Sized, E, L: Fn(&mut Lexer, usize) -> Token>(
        self,
        request: Request<'a>,
        source: &'input S,
        lex: L,
        comparison: Comparison<E>,
        take_span: TakeSpan<E>,
    ) -> NextRecord<'input, 'a, 'r, X, S, E, L> {
        NextRecord { turn: self, request, source, lex, comparison, take_span, extension: PhantomData }
    }

    fn input_end(&self) -> InputEnd {
        if self.buffer.is_closed { InputEnd::Final } else { InputEnd::Pending }
    }

    /// Runs the parser as far as the input allows.
    #[inline(always)]
    fn find<'a, X: Extension<'a>>(
        &mut self,
        request: Request<'a>,
        tables: &'static Tables,
        lex: impl Fn(&mut Lexer, usize) -> Token,
    ) -> Found {
        let end = self.input_end();
        let Reading { paused, journal, waiting, is_tied, .. } = &mut *self.reading;
        let mut reader = Reader::<X>::new(paused, request, end);
        let lex = |lexer: &mut Lexer, previous_end| lexer.next_before_open_end(tables, previous_end, &lex);
        let mut is_worth_trying = end == InputEnd::Final || waiting.is_worth_trying(&mut reader);
        loop {
            if !is_worth_trying {
                match waiting.verdict(&mut reader) {
                    Verdict::Finished => reader.is_ending = true,
                    verdict => return Found::Unfinished(verdict),
                }
            }
            let result = reader.read_values(tables, lex, &mut ValueSteps(journal));
            *is_tied |= reader.tie.is_some();
            is_worth_trying = match result {
                Ok(Stop::Tied) => true,
                Ok(Stop::Starved) => waiting.note_starved(&mut reader),
                Ok(Stop::Complete) => return Found::Record,
                Ok(Stop::Exhausted) => return Found::End,
                Ok(Stop::Misled) => return Found::Misled,
                Err(halt) => return Found::Halted(halt),
            };
        }
    }

    /// The error that comes of `found`, if there is one.
    #[inline(never)]
    fn conclude<'a, X: Extension<'a>>(&mut self, request: Request<'a>, found: &Found) -> Option<Box<Details>> {
        let length = request.input.bytes.len();
        let end = self.reading.paused.cursor.position;
        match *found {
            Found::Record if self.reading.is_tied => self.spoilt(request, end, end).or_else(|| {
                let details = self.explain::<X>(request, Halt::Ambiguous, 0).details;
                Some(self.fail_in_record(details, end))
            }),
            Found::Record => self.spoilt(request, end, end),
            Found::End => self.spoilt(request, length, 0),
            Found::Unfinished(verdict) => self.unfinished(request, verdict),
            Found::Misled => self.start_again(request),
            Found::Halted(halt) => {
                let Explanation { details, reach, is_starved } = self.explain::<X>(request, halt, 0);
                if is_starved {
                    return self.start_again(request);
                }
                self.spoilt(request, reach, reach.min(length)).or_else(|| {
                    let line = details.span.start;
                    Some(self.fail(details, line))
                })
            }
        }
    }

    fn start_again(&mut self, request: Request) -> Option<Box<Details>> {
        let length = request.input.bytes.len();
        let start = self.reading.paused.start;
        let error = self.spoilt(request, length, length);
        self.reading.restart(start);
        self.reading.waiting.note_restart(start, length);
        error
    }

    /// Checks a record that is still waiting for input, and lets go of the skipped text before one.
    fn unfinished(&mut self, request: Request, verdict: Verdict) -> Option<Box<Details>> {
        let length = request.input.bytes.len();
        let end = self.reading.paused.cursor.position;
        let next = self.reading.waiting.watch().map_or(end, |watch| watch.cursor.position);
        if verdict == Verdict::Undecided {
            // What has come since the last token may belong to the next record, but it is kept too, and so has a limit.
            let is_too_large = (next - end).max(length - next) > self.reading.limit;
            let error = self.spoilt(request, end, end);
            return error.or_else(|| is_too_large.then(|| self.too_large(request, end, "the text after this record")));
        }
        let error = self.spoilt(request, length, length);
        if error.is_some() || self.reading.paused.has_started() {
            return error;
        }
        if let Some(start) = self.reading.waiting.pass_gap() {
            self.reading.restart(start);
        }
        let start = self.reading.paused.start.position;
        (next - start > self.reading.limit.saturating_add(CONTEXT))
            .then(|| self.too_large(request, start, "the text between two records"))
    }

    /// The error if the text up to `valid_end` is no UTF-8, or if a record that reached to `end` would be too large.
    #[inline]
    fn spoilt(&mut self, request: Request, valid_end: usize, end: usize) -> Option<Box<Details>> {
        let Reading { limit, ref paused, .. } = *self.reading;
        let invalid = self.buffer.invalid_from(paused.start.position).filter(|&(at, _)| at < valid_end);
        if invalid.is_none() && end.saturating_sub(paused.start.position) <= limit {
            return None;
        }
        let first = self.reading.first_token();
        match invalid.filter(|&(at, _)| at < first.saturating_add(limit)) {
            None if end.saturating_sub(first) > limit => Some(self.too_large(request, first, "this record")),
            _ => invalid.map(|(at, byte)| {
                let message = format!("invalid UTF-8: unexpected byte 0x{byte:02X}");
                let details = self.reporter(request).locator.details(ErrorKind::InvalidToken, at..at + 1, message);
                self.fail(details, at)
            }),
        }
    }

    fn too_large(&mut self, request: Request, first: usize, what: &str) -> Box<Details> {
        let limit = self.reading.limit;
        let message = format!("{what} is longer than the limit of {limit} bytes");
        let span = first..request.input.after_unit(first);
        let details = self.reporter(request).locator.details(ErrorKind::TooLarge, span, message);
        self.fail(details, first + limit)
    }

    fn reporter<'a>(&self, request: Request<'a>) -> Reporter<'a> {
        let mut reporter = Reporter::new(request);
        self.buffer.position.into_iter().for_each(|position| reporter.locator.start_at(position));
        reporter
    }

    fn explain<'a, X: Extension<'a>>(&mut self, request: Request<'a>, halt: Halt, fallible_runs: usize) -> Explanation {
        let previous_end = self.reading.previous_end.saturating_sub(self.buffer.offset);
        let reporter = self.reporter(request);
        let end = self.input_end();
        Failure { halt, fallible_runs, previous_end }.explain::<X>(&mut self.reading.paused, request, reporter, end)
    }

    /// The error of an action, at the `chosen` span of the stream or else at its alternative.
    #[cold]
    fn action_failed<'a, X: Extension<'a>>(
        &mut self,
        request: Request<'a>,
        fallible_runs: usize,
        chosen: Option<Range<usize>>,
    ) -> Box<Details> {
        let end = self.reading.paused.cursor.position;
        let details = match chosen {
            None => self.explain::<X>(request, Halt::Refused, fallible_runs).details,
            Some(span) => {
                let in_window = |at: usize| request.input.boundary_up_to(at.saturating_sub(self.buffer.offset));
                let start = in_window(span.start);
                self.reporter(request).locator.action_failed(start..in_window(span.end).max(start))
            }
        };
        self.fail_in_record(details, end)
    }

    /// Fails in a record that is complete up to `end`. Skipping a line then passes all of that record.
    fn fail_in_record(&mut self, details: Box<Details>, end: usize) -> Box<Details> {
        self.fail(details, end.saturating_sub(1))
    }

    /// Stops the stream, in the line that holds the position `line`.
    fn fail(&mut self, mut details: Box<Details>, line: usize) -> Box<Details> {
        self.reading.status = Status::Failed(line.max(self.reading.paused.start.position));
        details.move_to_stream(&self.buffer.original(details.span.start + CONTEXT), self.buffer.offset);
        details
    }
}

/// See [`Turn::driver`].
pub struct NextRecord<'input, 'a, 'r, X, S: ?Sized, E, L> {
    turn: Turn<'r>,
    request: Request<'a>,
    source: &'input S,
    lex: L,
    comparison: Comparison<E>,
    take_span: TakeSpan<E>,
    extension: PhantomData<X>,
}

impl<'input, 'a, X: Extension<'a>, S: Source + ?Sized, E, L: Fn(&mut Lexer, usize) -> Token> Driver<'input, S, E>
    for NextRecord<'input, 'a, '_, X, S, E, L>
{
    /// `None` if there is no record yet, or none left.
    type Output = Option<Result<Operands<'input, S>, ParseError<E>>>;

    #[inline(always)]
    fn drive(
        self,
        tables: &'static Tables,
        perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        let Self { mut turn, request, source, lex, comparison, take_span, .. } = self;
        let found = turn.find::<X>(request, tables, lex);
        if let Some(details) = turn.conclude::<X>(request, &found) {
            return Some(Err(details.into()));
        }
        let Found::Record = found else { return None };
        let offset = turn.buffer.offset;
        let mut operands = Operands::new();
        operands.boundaries.current.previous_end = turn.reading.previous_end;
        let mut error = None;
        let mut sink = Evaluator { tables, source, operands: &mut operands, perform, error: &mut error };
        let mut events = turn.reading.journal.events();
        while let Some(event) = events.next() {
            match event {
                Event::Shift(token) => sink.shift_at(token, offset),
                Event::Reduce(production) => {
                    let needs_start = tables.has(grammar::SPANS) && tables.length(production) == 0;
                    let next_start = if needs_start { events.next_start().saturating_add(offset) } else { 0 };
                    if sink.reduce(production, next_start).is_err() {
                        let chosen = error.as_mut().and_then(take_span);
                        let details = turn.action_failed::<X>(request, operands.fallible_runs, chosen);
                        return Some(Err(ParseError::with_action(details, error).compared_by(comparison)));
                    }
                }
                _ => {}
            }
        }
        let reading = turn.reading;
        reading.previous_end = offset.saturating_add(reading.paused.cursor.position);
        reading.paused.start_next(request);
        reading.clear_journal();
        reading.waiting = Waiting::default();
        Some(Ok(operands))
    }
}

/// Notes in a journal the steps that values are made from.
struct ValueSteps<'j>(&'j mut Journal);

impl Sink for ValueSteps<'_> {
    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.0.shift(token);
    }

    #[inline(always)]
    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        self.0.reduce(production, next_start)
    }

    #[inline(always)]
    fn climb(&mut self, tables: &Tables, chain: Chain, next_start: usize) -> Result<(), Halt> {
        if chain.is_idle(tables) { Ok(()) } else { climb_stepwise(self, tables, chain, next_start) }
    }
}
