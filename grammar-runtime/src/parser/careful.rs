//! The parser at its careful pace, which can be stepped, asked what it expects, and taken back.

use super::extension::{Extension, General};
use super::running::{Checkpoint, Fast, Pace, Progress, Running};
use crate::error::{Brackets, Details, Expected, Reporter};
use crate::fork::{Outcome, Replayed, Tie};
use crate::lexer::{Cursor, Lexer, Scanned};
use crate::lr::{Branch, Sparse, Stack, Tried};
use crate::request::Request;
use crate::sink::{Halt, Sink};
use crate::state::EffectsMark;
use crate::tables::{Tables, grammar};
use crate::token::Token;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// The sink of a careful parser.
pub(crate) trait Observer: Sink {
    /// Learns of a place that the parser can be taken back to, just after the token that was last shifted.
    fn checkpoint(&mut self, _: Checkpoint) {}
}

impl Observer for Vec<crate::sink::Event> {}

pub(crate) struct Parser<'a, X = General<'a>> {
    pub tables: &'static Tables,
    pub lexer: Lexer<'a>,
    pub stack: Stack,
    pub extension: X,
    /// Where the search for the next token starts.
    pub cursor: Cursor,
    pub notes: Notes,
}

/// What a careful parser keeps for errors.
pub(crate) struct Notes {
    tables: &'static Tables,
    pub brackets: Brackets,
    /// The token that the parser was last stuck at.
    pub stuck: Scanned,
    /// The ambiguity in the steps that it last reported, until that is taken.
    pub tie: Option<Tie>,
}

impl<S: Observer + ?Sized> Pace<S> for Notes {
    const IS_CAREFUL: bool = true;

    fn shifted(&mut self, token: Token, index: usize, cursor: Cursor, effects: EffectsMark, sink: &mut S) {
        self.brackets.shift(self.tables, token, index);
        sink.checkpoint(Checkpoint { cursor, bracket: self.brackets.innermost, effects });
    }

    fn stuck(&mut self, token: Scanned) {
        self.stuck = token;
    }

    fn tie(&mut self, tie: Tie) -> Result<(), Halt> {
        self.tie = Some(tie);
        Ok(())
    }
}

type Careful<'r, 'a, X> = Running<'r, 'a, Sparse, X, Notes>;

impl<'a, X: Extension<'a>> Parser<'a, X> {
    pub fn new(request: Request<'a>) -> Self {
        let tables = request.tables;
        let lexer = request.lexer();
        let cursor = lexer.cursor(lexer.start());
        let notes = Notes { tables, brackets: Brackets::default(), stuck: Scanned::default(), tie: None };
        Self {
            tables,
            lexer,
            stack: Stack::new(tables, request.entry.into()),
            extension: X::new(request),
            cursor,
            notes,
        }
    }

    #[inline(always)]
    fn work<R>(&mut self, work: impl FnOnce(&mut Careful<'_, 'a, X>) -> R) -> R {
        self.lexer.seek(self.cursor);
        let mut running = Running {
            tables: self.tables,
            table: Sparse(self.tables),
            slot: self.stack.top().into(),
            top: self.stack.open(),
            previous_end: self.cursor.position,
            lexer: &mut self.lexer,
            extension: &mut self.extension,
            pace: &mut self.notes,
        };
        let result = work(&mut running);
        running.top.stack();
        self.cursor = running.lexer.cursor(running.previous_end);
        result
    }

    /// Reads one token. While a fork is open, `sink` hears nothing.
    pub fn step(&mut self, sink: &mut dyn Observer) -> Result<Progress, Halt> {
        self.work(|running| running.advance(&|lexer, previous_end| lexer.next_after(previous_end), sink))
    }

    /// The error for a parser that is stuck.
    pub fn error(&mut self, reporter: &mut Reporter) -> Box<Details> {
        let expected = Expected::new(self.tables, &mut |kind| self.expecting_state(kind));
        let opener = self.opener();
        if let Some(General { forks, .. }) = self.extension.general().filter(|general| !general.forks.has_moved()) {
            forks.close();
        }
        reporter.unexpected(&mut self.lexer.scanner, self.notes.stuck, &expected, opener)
    }

    /// A state that could take a token of `kind` in place of the one that the parser is stuck at.
    fn expecting_state(&mut self, kind: u16) -> Option<u16> {
        if self.tables.has(grammar::FORKS | grammar::PLACED | grammar::STATE)
            && let Some(general) = self.extension.general()
        {
            let (forks, mut below) = general.split(&self.stack);
            if !forks.is_open() {
                forks.open(&below, self.cursor);
            }
            return forks.expecting_state(&mut below, &mut self.lexer.scanner, kind, self.notes.stuck.token.start);
        }
        if let Tried::Shifted(state) = self.stack.would_shift(kind) { Some(state) } else { None }
    }

    /// The innermost open bracket, also among the tokens that an open fork holds back.
    pub fn opener(&mut self) -> Option<Token> {
        let brackets = &mut self.notes.brackets;
        let innermost = brackets.innermost;
        if let Some(General { forks, .. }) = self.extension.general().filter(|general| general.forks.is_open()) {
            forks.unfold();
            for step in forks.steps.iter().rev() {
                if let &Replayed::Shift(token, _) = step {
                    brackets.shift(self.tables, token, 0);
                }
            }
        }
        let opener = brackets.opener();
        brackets.innermost = innermost;
        opener
    }
}

/// What recovery does to a parser.
impl<'a> Parser<'a> {
    /// Reads up to `count` tokens at the fast pace, which keeps no notes. No fork may be open.
    #[inline(always)]
    pub fn run_for<X: Extension<'a>>(
        &mut self,
        count: usize,
        tables: &'static Tables,
        lex: impl Fn(&mut Lexer, usize) -> Token,
        sink: &mut impl Sink,
    ) -> Result<Progress, Halt> {
        self.lexer.seek(self.cursor);
        X::within(
            &mut self.extension,
            #[inline(always)]
            |extension| {
                let mut running = Running {
                    tables,
                    table: Sparse(tables),
                    slot: self.stack.top().into(),
                    top: self.stack.open(),
                    previous_end: self.cursor.position,
                    lexer: &mut self.lexer,
                    extension,
                    pace: &mut Fast,
                };
                let mut left = count;
                let result = loop {
                    left -= 1;
                    match running.advance(&lex, sink) {
                        Ok(Progress::Moved) if left > 0 => {}
                        result => break result,
                    }
                };
                running.top.stack();
                self.cursor = running.lexer.cursor(running.previous_end);
                result
            },
        )
    }

    /// From now on, keeps what going back needs.
    pub fn keep_past(&mut self) {
        self.extension.forks.keep_past();
        self.extension.effects.iter_mut().for_each(|effects| effects.keep_past());
    }

    /// The parser as it is. No fork may be open.
    pub fn checkpoint(&mut self) -> Checkpoint {
        let effects = self.extension.effects.as_mut().map_or_else(EffectsMark::default, |effects| effects.mark());
        Checkpoint { cursor: self.cursor, bracket: self.notes.brackets.innermost, effects }
    }

    /// Goes back to a `checkpoint`, where the stack was as `branch` is.
    pub fn rewind(&mut self, checkpoint: Checkpoint, branch: &Branch) -> Result<(), Halt> {
        self.extension.forks.close();
        self.extension.effects.iter_mut().for_each(|effects| effects.rewind(checkpoint.effects));
        self.cursor = checkpoint.cursor;
        self.notes.brackets.innermost = checkpoint.bracket;
        self.adopt(branch)
    }

    /// Gives up the symbols above the base of `branch`, and puts its own in their place.
    pub fn abandon(&mut self, branch: &Branch) -> Result<(), Halt> {
        if let Some(effects) = self.extension.effects.as_mut().filter(|_| self.tables.has(grammar::EFFECT_TEXTS)) {
            effects.truncate(branch.base - 1);
            branch.top.iter().for_each(|_| effects.merge(0, self.notes.stuck.token.start));
        }
        self.notes.brackets.cut(branch.base);
        self.adopt(branch)
    }

    fn adopt(&mut self, branch: &Branch) -> Result<(), Halt> {
        self.extension.forks.forget_log(branch.height() - 1);
        self.stack.adopt(branch).map_err(|_| Halt::TooDeep(self.notes.stuck.token.start))
    }

    /// Moves the lexer, past text that is skipped.
    pub fn seek(&mut self, cursor: Cursor) {
        self.cursor = cursor;
        self.extension.forks.seek(cursor);
    }

    /// Takes a token that is not in the input, after which the lexer is at `after`. It may not fit.
    pub fn assume(&mut self, token: Token, after: Cursor, sink: &mut dyn Observer) -> Result<Progress, Halt> {
        let before = self.cursor;
        let (forks, mut below) = self.extension.split(&self.stack);
        if !forks.is_open() {
            forks.open(&below, before);
        }
        let outcome = forks.assume(&mut below, &self.lexer.scanner, Scanned { token, before, after });
        if !forks.has_moved() && matches!(outcome, Outcome::Stuck(_)) {
            forks.close();
            return Ok(Progress::Stuck);
        }
        self.work(|running| running.conclude(outcome, token.start, sink))
    }

    /// Closes any open fork on its first way.
    pub fn collapse(&mut self, sink: &mut dyn Observer) -> Result<(), Halt> {
        if self.extension.forks.is_open() {
            self.work(|running| running.conclude(Outcome::Closed, 0, sink))?;
        }
        Ok(())
    }
}
