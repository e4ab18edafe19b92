//! One call of a parser, and the drivers behind the generated functions.

use crate::error::{Details, ParseError};
use crate::input::{Foreign, Input, Source};
use crate::lexer::{Lexer, Stateful};
use crate::lr;
use crate::recovery::{self, Recovered};
use crate::replay::{self, OnFailure};
use crate::sink::Event;
use crate::tables::{Section, Setting, Tables, grammar};
use crate::token::Token;
use crate::topdown::backtrack::Search;
use crate::topdown::predictive::{self, Place};
use crate::tree::{Builder, Tree};
use crate::values::{Driver, Evaluator, Operands, Task};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// A grammar, one of its entries, and an input.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub(crate) tables: &'static Tables,
    pub(crate) entry: u16,
    pub(crate) input: Input<'a>,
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
        // The tables are a constant here, so a grammar without lexer state does not link that code.
        let stateful = if tables.has(grammar::STATEFUL) { Some(&Stateful::CODE) } else { None };
        Self { tables, entry, input: Input { foreign, ..source.input() }, stateful }
    }

    /// A lexer at the start of the input.
    #[inline]
    pub(crate) fn lexer(self) -> Lexer<'a> {
        Lexer::new(self.tables, self.input, self.stateful)
    }

    /// The one derivation that backtracking finds.
    pub(crate) fn backtrack(self) -> Result<Vec<Event>, Box<Details>> {
        let mut search = Search::new(self);
        search.run(&mut |_, _| {}).map_err(|failure| self.explain_search(&mut search, failure))
    }

    /// The tree of `source`, the request's input. `kinds` lists the generated enum's variants.
    #[inline(always)]
    pub fn tree<'input, K, S: Source + ?Sized, E>(
        self,
        source: &'input S,
        kinds: &'static [K],
        lex: impl Fn(&mut Lexer, usize) -> Token,
    ) -> Result<Tree<'input, K, S>, ParseError<E>> {
        let mut builder = Builder::new(self)?;
        if self.tables.has(grammar::BACKTRACK) {
            builder.replay(&self.backtrack()?);
        } else {
            let mut lexer = self.lexer();
            lr::run(self.tables, self.entry, &mut lexer, lex, &mut builder)
                .map_err(|halt| self.explain(halt, 0, None))?;
        }
        Ok(Tree::new(self, source, kinds, builder.finish()?))
    }

    /// The tree of `source` with every error in it.
    pub fn tree_recovering<'input, K, S: Source + ?Sized, E>(
        self,
        source: &'input S,
        kinds: &'static [K],
    ) -> (Tree<'input, K, S>, Vec<ParseError<E>>) {
        let built = Builder::new(self).and_then(|mut builder| {
            let Recovered { events, errors } = recovery::recover(self);
            builder.replay(&events);
            Ok((builder.finish()?, errors))
        });
        let (nodes, errors) = built.unwrap_or_else(|too_large| (Builder::error_root(), alloc::vec![too_large]));
        (Tree::new(self, source, kinds, nodes), errors.into_iter().map(ParseError::from).collect())
    }
}

/// `parse`, by the tables of `ll1`, `lalr` or `lr1`.
pub struct Parse<'input, 'a, S: ?Sized, L> {
    /// What to parse.
    pub request: Request<'a>,
    /// Its input.
    pub source: &'input S,
    /// The lexer's code.
    pub lex: L,
}

impl<'input, S: Source + ?Sized, E, L: Fn(&mut Lexer, usize) -> Token> Driver<'input, S, E>
    for Parse<'input, '_, S, L>
{
    type Output = Result<Operands<'input, S>, ParseError<E>>;

    #[inline(always)]
    fn drive(
        self,
        tables: &'static Tables,
        perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        let Self { request: request @ Request { entry, .. }, source, lex } = self;
        let mut lexer = request.lexer();
        let mut operands = Operands::new();
        let mut error = None;
        let mut sink = Evaluator { tables, source, operands: &mut operands, perform, error: &mut error };
        let dense = tables.words(Section::Dense) > 0;
        let result = if !tables.has(grammar::TOP_DOWN) && dense {
            lr::dense::run(tables, entry, &mut lexer, lex, &mut sink)
        } else if !tables.has(grammar::TOP_DOWN) {
            lr::run(tables, entry, &mut lexer, lex, &mut sink)
        } else if dense {
            predictive::run_dense(tables, entry, &mut lexer, lex, &mut sink)
        } else {
            let start = lexer.start();
            let mut place =
                Place { next: lex(&mut lexer, start), previous_end: 0, depth_left: tables.setting(Setting::MaxDepth) };
            predictive::run(tables, tables.entry_address(entry), &mut place, &mut lexer, lex, &mut sink)
        };
        match result {
            Ok(()) => Ok(operands),
            Err(halt) => Err(request.explain(halt, operands.fallible_runs, error)),
        }
    }
}

/// `parse`, by backtracking.
pub struct Backtrack<'input, 'a, S: ?Sized> {
    /// What to parse.
    pub request: Request<'a>,
    /// Its input.
    pub source: &'input S,
}

impl<'input, S: Source + ?Sized, E> Driver<'input, S, E> for Backtrack<'input, '_, S> {
    type Output = Result<Operands<'input, S>, ParseError<E>>;

    fn drive(
        self,
        _: &'static Tables,
        mut perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        let events = self.request.backtrack()?;
        let mut replayed = replay::replay(self.request, self.source, &events, &mut perform, OnFailure::Stop);
        replayed.errors.pop().map_or(Ok(replayed.operands), Err)
    }
}

/// `parse_recovering`.
pub struct Recover<'input, 'a, S: ?Sized> {
    /// What to parse.
    pub request: Request<'a>,
    /// Its input.
    pub source: &'input S,
}

impl<'input, S: Source + ?Sized, E> Driver<'input, S, E> for Recover<'input, '_, S> {
    /// The operands if there is a value, and the errors in the order of the input.
    type Output = (Option<Operands<'input, S>>, Vec<ParseError<E>>);

    fn drive(
        self,
        _: &'static Tables,
        mut perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        let Recovered { events, errors } = recovery::recover(self.request);
        let replayed = replay::replay(self.request, self.source, &events, &mut perform, OnFailure::GoOn);
        let mut errors: Vec<_> = errors.into_iter().map(ParseError::from).chain(replayed.errors).collect();
        errors.sort_by_key(|error| error.span().start);
        (replayed.has_value.then_some(replayed.operands), errors)
    }
}
