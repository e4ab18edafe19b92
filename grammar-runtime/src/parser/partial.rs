//! The parser at the pace for an entry that need not reach the end of the input: a prefix, or one record of many.
//!
//! A token that cannot go on is taken for the end. By the time that it is refused, the parser must have made no reduction
//! that the end would not call for too. So in the few states that [may miss the end](crate::tables::state::MAY_MISS_END) it
//! asks before it reduces, and elsewhere it runs at full speed.

use super::extension::{Extension, General};
use super::running::{Pace, Progress, Running};
use crate::fork::{Forks, Tie};
use crate::lexer::{Cursor, InputEnd, Lexer, Memory, Scanned};
use crate::lr::{Branch, Dense, Sparse, Stack, States, Table, Tried};
use crate::request::Request;
use crate::sink::{Halt, Sink};
use crate::state::{Effects, EffectsMark};
use crate::tables::{END, Section, Tables, grammar};
use crate::token::Token;
use alloc::vec::Vec;
use core::cell::Cell;
use core::mem::swap;

/// A parser between two calls. It borrows nothing, so the input may grow and move meanwhile.
pub(crate) struct Paused {
    tables: &'static Tables,
    /// Whether an entry may be without a token. One that is followed by others may not, or they would never end.
    may_be_empty: bool,
    pub memory: Memory,
    stack: Stack,
    forks: Forks,
    effects: Option<Effects<'static, ()>>,
    /// Where the entry starts.
    pub start: Cursor,
    /// Where its last token ends.
    pub cursor: Cursor,
}

/// Why a [`Reader`] has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The entry is complete.
    Complete,
    /// The input has ended before another entry began.
    Exhausted,
    /// The next token depends on input that has not arrived.
    Starved,
    /// The same, but that showed only after a fork had acted on the token. The entry must be read again.
    Misled,
    /// A fork has closed on a [tie](Reader::tie). Reading may go on.
    Tied,
}

impl Paused {
    /// A parser for the one entry at the start of an input.
    pub fn for_prefix(tables: &'static Tables, entry: u16) -> Self {
        Self { may_be_empty: true, ..Self::for_each(tables, entry) }
    }

    /// A parser for one entry after another.
    pub fn for_each(tables: &'static Tables, entry: u16) -> Self {
        Self {
            tables,
            may_be_empty: false,
            memory: Memory::new(),
            // The sparse table reads only the part of a slot that the two forms share.
            stack: Stack::new(tables, if has_dense(tables) { Dense(tables).slot(entry) } else { entry.into() }),
            forks: Forks::new(tables),
            effects: None,
            start: Cursor::default(),
            cursor: Cursor::default(),
        }
    }

    pub fn is_prefix(&self) -> bool {
        self.may_be_empty
    }

    /// Whether it has taken a token of the entry.
    #[inline]
    pub fn has_started(&self) -> bool {
        self.cursor != self.start || self.stack.height() > 1 || self.forks.is_open()
    }

    /// Starts an entry at `start`, with the user's state as the last complete entry left it.
    pub fn restart(&mut self, start: Cursor) {
        self.effects.take_if(|effects| effects.worlds.has_effects());
        self.begin(start);
    }

    /// Starts the entry after the one that is complete, whose effects on the state of `request` are there to stay.
    #[inline]
    pub fn start_next(&mut self, request: Request) {
        if let Some((effects, state)) = self.effects.take().zip(request.state) {
            let mut effects = effects.with_state(state);
            effects.commit();
            self.effects = Some(effects.with_state(&()));
        }
        self.begin(self.cursor);
    }

    fn begin(&mut self, start: Cursor) {
        self.start = start;
        self.cursor = start;
        // This only pops, and so cannot pass the limit on nesting.
        _ = self.stack.adopt(&Branch { base: 1, top: Vec::new() });
        self.forks.reset();
    }
}

#[inline(always)]
fn has_dense(tables: &Tables) -> bool {
    !tables.has(grammar::TOP_DOWN) && tables.words(Section::Dense) > 0
}

/// A [`Paused`] parser at work on its input. It is paused again when this is dropped.
pub(crate) struct Reader<'p, 'a, X: Extension<'a>> {
    pub paused: &'p mut Paused,
    pub lexer: Lexer<'a>,
    extension: X,
    /// The first ambiguity in the steps that it has reported, until that is taken.
    pub tie: Option<Tie>,
    /// Whether the entry is to end before the next token, whatever that is.
    pub is_ending: bool,
}

impl<'p, 'a, X: Extension<'a>> Reader<'p, 'a, X> {
    /// Goes on with `paused`, in the input of `request`, which has this sort of `end`.
    #[inline(always)]
    pub fn new(paused: &'p mut Paused, mut request: Request<'a>, end: InputEnd) -> Self {
        let mut lexer = request.lexer();
        lexer.scanner.trade(&mut paused.memory);
        lexer.scanner.matcher.set_end(end);
        if paused.cursor.position == 0 {
            // A byte-order mark may have arrived.
            paused.start.position = lexer.start();
            paused.cursor.position = lexer.start();
        }
        let state = request.state.take();
        let mut extension = X::new(request);
        if let Some(General { forks, effects }) = extension.general() {
            swap(forks, &mut paused.forks);
            let kept = paused.effects.take();
            *effects = state.map(|state| kept.map_or_else(|| Effects::new(state), |kept| kept.with_state(state)));
            if let Some(effects) = effects.as_mut().filter(|_| paused.stack.height() == 1) {
                effects.begin(request.input.offset_of(paused.start.position));
            }
        }
        Self { paused, lexer, extension, tie: None, is_ending: false }
    }

    /// Reads on, by the table that suits values. `tables` are the parser's own, as a constant.
    #[inline(always)]
    pub fn read_values(
        &mut self,
        tables: &'static Tables,
        lex: impl Fn(&mut Lexer, usize) -> Token,
        sink: &mut impl Sink,
    ) -> Result<Stop, Halt> {
        if has_dense(tables) {
            self.read(tables, Dense(tables), lex, sink)
        } else {
            self.read(tables, Sparse(tables), lex, sink)
        }
    }

    /// Reads on, and reports every step.
    pub fn read_steps(&mut self, sink: &mut impl Sink) -> Result<Stop, Halt> {
        let tables = self.paused.tables;
        self.read(tables, Sparse(tables), |lexer, previous_end| lexer.next_after(previous_end), sink)
    }

    #[inline(always)]
    fn read(
        &mut self,
        tables: &'static Tables,
        table: impl Table,
        lex: impl Fn(&mut Lexer, usize) -> Token,
        sink: &mut impl Sink,
    ) -> Result<Stop, Halt> {
        let Paused { stack, cursor, start, may_be_empty, .. } = &mut *self.paused;
        let needs_token_at = (!*may_be_empty).then_some(*start);
        let is_ending = Cell::new(self.is_ending);
        let lex = |lexer: &mut Lexer, previous_end| {
            if is_ending.get() { lexer.end_after(previous_end) } else { lex(lexer, previous_end) }
        };
        self.lexer.scanner.matcher.hunger.set(None);
        self.lexer.seek(*cursor);
        let top = stack.open();
        let mut running = Running {
            tables,
            table,
            slot: top.top(),
            top,
            previous_end: cursor.position,
            lexer: &mut self.lexer,
            extension: &mut self.extension,
            pace: &mut Partial { needs_token_at, obstacle: None, tie: None },
        };
        let (result, origin) = loop {
            let origin = running.lexer.origin(tables, running.previous_end);
            let progress = running.advance(&lex, sink);
            if !X::IS_GENERAL && matches!(progress, Ok(Progress::Moved)) {
                continue;
            }
            let is_empty = || needs_token_at == Some(origin);
            let stop = match (progress, running.pace.obstacle.take()) {
                (_, Some(Obstacle::Declined(stop))) => Ok(stop),
                _ if X::IS_GENERAL && running.lexer.scanner.matcher.is_starved() => Ok(Stop::Misled),
                (Ok(Progress::Moved), _) if running.pace.tie.is_some() => {
                    break (Ok(Stop::Tied), running.lexer.cursor(running.previous_end));
                }
                (Ok(Progress::Moved), _) => continue,
                (Ok(Progress::Accepted), _) => Ok(if is_empty() { Stop::Exhausted } else { Stop::Complete }),
                (Ok(Progress::Stuck), Some(Obstacle::Token(END))) if is_empty() => Ok(Stop::Exhausted),
                (Ok(Progress::Stuck), obstacle) if !is_ending.get() && !is_empty() => {
                    if obstacle.is_none() {
                        running.seek(origin);
                    }
                    if let Some(general) = running.extension.general().filter(|general| !general.forks.has_moved()) {
                        general.forks.close();
                    }
                    is_ending.set(true);
                    continue;
                }
                (Ok(Progress::Stuck), _) => Err(Halt::Syntax),
                (Err(halt), _) => Err(halt),
            };
            break (stop, origin);
        };
        running.top.stack();
        *cursor = origin;
        self.tie = running.pace.tie.take();
        self.is_ending = is_ending.get();
        result
    }

    /// Those of `kinds` that the parser can take next. `None` if its ways are at different places.
    pub fn takers(&mut self, kinds: impl Iterator<Item = u16>) -> Option<Vec<u16>> {
        let Paused { stack, cursor, .. } = &mut *self.paused;
        let Some(general) = self.extension.general() else {
            return Some(kinds.filter(|&kind| stack.would_shift(kind) != Tried::Stuck).collect());
        };
        let (forks, mut below) = general.split(stack);
        let survey = forks.survey(&mut below, &mut self.lexer.scanner, *cursor, cursor.position, kinds);
        survey.is_of_all_ways.then_some(survey.kinds)
    }

    /// Whether it has taken a token of the entry.
    pub fn has_started(&mut self) -> bool {
        self.paused.has_started() || self.extension.general().is_some_and(|general| general.forks.is_open())
    }
}

impl<'a, X: Extension<'a>> Drop for Reader<'_, 'a, X> {
    #[inline(always)]
    fn drop(&mut self) {
        self.lexer.scanner.trade(&mut self.paused.memory);
        if let Some(General { forks, effects }) = self.extension.general() {
            swap(forks, &mut self.paused.forks);
            self.paused.effects = effects.take().map(|effects| effects.with_state(&()));
        }
    }
}

/// The pace of a [`Reader`]. Like the fast one, it leaves errors to a second pass.
struct Partial {
    /// The start of an entry that may not be empty.
    needs_token_at: Option<Cursor>,
    obstacle: Option<Obstacle>,
    tie: Option<Tie>,
}

/// Why the parser has not moved, where it has found that out before taking the token.
#[derive(Clone, Copy)]
enum Obstacle {
    /// A token of this kind cannot come.
    Token(u16),
    Declined(Stop),
}

impl<S> Pace<S> for Partial {
    const IS_CAREFUL: bool = false;
    const IS_PARTIAL: bool = true;

    #[inline(always)]
    fn declines(&mut self, lexer: &Lexer, origin: Cursor, token: Token) -> bool {
        let stop = if lexer.scanner.matcher.is_starved() {
            Stop::Starved
        } else if token.kind == END && self.needs_token_at == Some(origin) {
            Stop::Exhausted
        } else {
            return false;
        };
        self.obstacle = Some(Obstacle::Declined(stop));
        true
    }

    #[inline(always)]
    fn shifted(&mut self, _: Token, _: usize, _: Cursor, _: EffectsMark, _: &mut S) {}

    #[inline(always)]
    fn stuck(&mut self, stuck: Scanned) {
        self.obstacle = Some(Obstacle::Token(stuck.token.kind));
    }

    fn tie(&mut self, tie: Tie) -> Result<(), Halt> {
        self.tie = Some(tie);
        Ok(())
    }
}
