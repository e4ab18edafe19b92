//! The fast pace of a recovering parse, which is the one part of it that is compiled for each grammar.

use crate::journal::Journal;
use crate::lexer::Lexer;
use crate::parser::{Extension, General, Parser, Progress};
use crate::sink::Halt;
use crate::tables::Tables;
use crate::token::Token;

/// The number of tokens in a lap. Between laps, recovery notes a place that it can go back to.
pub(super) const LAP: usize = 128;

/// A grammar's generated code, as far as recovery uses it.
#[derive(Clone, Copy)]
pub struct Compiled {
    /// Calls [`Lap::run`] with the grammar's constants.
    pub lap: fn(&mut Lap),
    /// The lexer's code.
    pub lex: fn(&mut Lexer, usize) -> Token,
}

impl Compiled {
    /// For a grammar that has only its tables.
    pub const NONE: Self = Self {
        lap: |lap| lap.run::<General>(lap.parser.tables, |lexer, previous_end| lexer.next_after(previous_end)),
        lex: |lexer, previous_end| lexer.next_after(previous_end),
    };
}

/// A stretch of the input that is parsed at full speed.
pub struct Lap<'l, 'a> {
    pub(super) parser: &'l mut Parser<'a>,
    pub(super) journal: &'l mut Journal,
    /// What came of its last token.
    pub(super) result: Result<Progress, Halt>,
}

impl<'a> Lap<'_, 'a> {
    /// Parses it.
    #[inline(always)]
    pub fn run<X: Extension<'a>>(&mut self, tables: &'static Tables, lex: impl Fn(&mut Lexer, usize) -> Token) {
        self.result = self.parser.run_for::<X>(LAP, tables, lex, self.journal);
    }
}
