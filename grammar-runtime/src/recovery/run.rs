//! One recovering parse: the parser, what it has done, and the small moves that all of recovery makes on it.

use super::history::History;
use super::lap::Compiled;
use super::trial::Prober;
use super::usage::Usage;
use crate::error::{Details, Recovery, Reporter};
use crate::fork::Tie;
use crate::journal::{Journal, Place};
use crate::lexer::{Cursor, Scanned};
use crate::parser::{Parser, Progress};
use crate::request::Request;
use crate::sink::{Event, Halt};
use crate::tables::{INVALID, Setting, Tables};
use crate::token::Token;
use alloc::boxed::Box;
use alloc::vec::Vec;

pub(super) struct Run<'a> {
    pub tables: &'static Tables,
    pub compiled: Compiled,
    pub prober: Prober<'a>,
    pub reporter: Reporter<'a>,
    pub history: History,
    pub usage: Option<Usage>,
    #[expect(clippy::vec_box, reason = "each becomes a `ParseError`, which holds the box")]
    pub errors: Vec<Box<Details>>,
    /// The first stretch that has two derivations, and the end of its fork. The parse goes on with one of them.
    pub tie: Option<(Tie, Place)>,
    /// The text that has been passed over since the last token.
    pub skipped: Vec<Token>,
    pub has_error_alternatives: Option<bool>,
    /// The states after `error` for which the rest of the input has no token to go on with.
    pub hopeless: Vec<u16>,
    /// Whether recovery has added or dropped an INDENT or a DEDENT, so that its partner will not fit either.
    pub blocks_are_unbalanced: bool,
    pub errors_in_fork: usize,
    /// The start of the furthest error, and how many errors since have not been further. Trials only guess at forks and
    /// at the user's state, so what they find may not work for the real parser.
    pub furthest: Option<usize>,
    pub stalls: usize,
}

impl<'a> Run<'a> {
    pub fn new(request: Request<'a>, compiled: Compiled, journal: Journal) -> Self {
        let mut parser = Parser::new(request);
        parser.keep_past();
        Self {
            tables: request.tables,
            compiled,
            prober: Prober::new(parser, compiled),
            reporter: Reporter::new(request),
            history: History::new(journal),
            usage: None,
            errors: Vec::new(),
            tie: None,
            skipped: Vec::new(),
            has_error_alternatives: None,
            hopeless: Vec::new(),
            blocks_are_unbalanced: false,
            errors_in_fork: 0,
            furthest: None,
            stalls: 0,
        }
    }

    pub fn cursor(&self) -> Cursor {
        self.prober.parser.cursor
    }

    pub fn is_forked(&self) -> bool {
        self.prober.parser.extension.forks.is_open()
    }

    /// The number of effects that going back may have to run again.
    pub fn cost_of_return(&self) -> usize {
        self.prober.parser.extension.effects.as_ref().map_or(0, |effects| effects.worlds.depth(effects.world))
    }

    /// Reads the next token of the input.
    pub fn step(&mut self) -> Result<Progress, Halt> {
        let before = self.cursor().position;
        let progress = self.prober.parser.step(&mut self.history)?;
        if progress != Progress::Stuck {
            self.prober.budget.earn_for_tokens(1, self.cursor().position.saturating_sub(before));
            self.moved();
        }
        Ok(progress)
    }

    /// Notes that the parser has taken a token.
    fn moved(&mut self) {
        self.skipped.clear();
        self.note_tie();
        if !self.is_forked() {
            self.errors_in_fork = 0;
        }
    }

    fn note_tie(&mut self) {
        if let Some(tie) = self.prober.parser.notes.tie.take() {
            self.tie.get_or_insert((tie, self.history.journal.end()));
        }
    }

    pub fn forget_undone_tie(&mut self) {
        self.tie.take_if(|(_, place)| place.words > self.history.journal.end().words);
    }

    pub fn collapse(&mut self) -> Result<(), Halt> {
        self.prober.parser.collapse(&mut self.history)?;
        self.note_tie();
        self.errors_in_fork = 0;
        Ok(())
    }

    /// Takes a token of `kind` that is not in the input, which `event` records. Tells whether it fits.
    pub fn assume(&mut self, kind: u16, at: usize, event: Event) -> Result<bool, Halt> {
        let token = self.history.assume(kind, at, event);
        let after = self.prober.parser.lexer.scanner.after_assuming(self.cursor(), kind);
        let fits = self.prober.parser.assume(token, after, &mut self.history)? != Progress::Stuck;
        if fits {
            self.moved()
        } else {
            self.history.retract()
        }
        Ok(fits)
    }

    pub fn is_block_token(&self, kind: u16) -> bool {
        self.tables.is_layout(kind) && usize::from(kind) != self.tables.setting(Setting::Newline)
    }

    /// Passes over `next`, and goes on at `after`.
    pub fn pass(&mut self, next: Token, after: Cursor) {
        self.blocks_are_unbalanced |= self.is_block_token(next.kind);
        self.skipped.push(next);
        self.history.skip(next);
        self.prober.parser.seek(after);
    }

    /// The same, and reports `next` if it is no token.
    pub fn skip(&mut self, next: Scanned, after: Cursor, recovery: Recovery) {
        if next.token.kind == INVALID {
            let cursor = self.cursor();
            let scanner = &mut self.prober.parser.lexer.scanner;
            // The message is about the text before it was widened.
            let found = Some(scanner.scan(cursor)).filter(|found| found.token.kind == INVALID).unwrap_or(next);
            let mut error = self.reporter.invalid(scanner, found);
            error.recovery = Some(recovery);
            self.errors.push(error);
        }
        self.pass(next.token, after);
    }
}
