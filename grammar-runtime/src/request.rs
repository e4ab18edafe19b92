//! One call of a parser: all that every part of the runtime needs to know of it.

use crate::input::{Foreign, Input, Source};
use crate::lexer::{Keywords, Lexer, Stateful};
use crate::state::State;
use crate::tables::{Tables, grammar};

/// A grammar, one of its entries, and an input.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub(crate) tables: &'static Tables,
    pub(crate) entry: u16,
    pub(crate) input: Input<'a>,
    /// Present if the grammar has `#![state]`.
    pub(crate) state: Option<&'a dyn State>,
    keywords: Keywords,
    stateful: Option<&'static Stateful>,
}

impl<'a> Request<'a> {
    /// A request to parse `source`, or the tokens that an outside lexer made of it.
    #[inline(always)]
    pub fn new<S: Source + ?Sized>(
        tables: &'static Tables,
        entry: u16,
        source: &'a S,
        foreign: Option<&'a Foreign>,
    ) -> Self {
        // The tables are a constant here, so a grammar without lexer state or keywords does not link that code.
        let stateful = if tables.has(grammar::STATEFUL) { Some(&Stateful::CODE) } else { None };
        Self {
            tables,
            entry,
            input: Input { foreign, ..source.input() },
            state: None,
            keywords: Keywords::of(tables),
            stateful,
        }
    }

    /// The same request, for a grammar with `#![state]`.
    #[inline(always)]
    pub fn with_state(self, state: &'a dyn State) -> Self {
        Self { state: Some(state), ..self }
    }

    /// A lexer at the start of the input.
    #[inline]
    pub(crate) fn lexer(self) -> Lexer<'a> {
        Lexer::new(self.tables, self.input, self.keywords, self.stateful)
    }
}
