//! What the generated functions call: each joins a parser to what is made of its steps, a tree or a value.

use crate::diagnose::{backtrack, explain};
use crate::error::{Details, ParseError};
use crate::input::Source;
use crate::journal::Journal;
use crate::lexer::Lexer;
use crate::lr::{Dense, Sparse};
use crate::parser::{self, Extension};
use crate::recovery::{self, Compiled, Recovered};
use crate::replay::{self, OnFailure};
use crate::request::Request;
use crate::sink::Event;
use crate::tables::{Section, Tables, grammar};
use crate::token::Token;
use crate::topdown::predictive;
use crate::tree::{Builder, Tree};
use crate::values::{Driver, Evaluator, Operands, Task};
use alloc::boxed::Box;
use alloc::vec::Vec;

impl<'a> Request<'a> {
    /// The tree of `source`, the request's input. `kinds` lists the generated enum's variants.
    #[inline(always)]
    pub fn tree<'input, K, S: Source + ?Sized, E, X: Extension<'a>>(
        self,
        source: &'input S,
        kinds: &'static [K],
        lex: impl Fn(&mut Lexer, usize) -> Token,
    ) -> Result<Tree<'input, K, S>, ParseError<E>> {
        let mut builder = Builder::new(self)?;
        if self.tables.has(grammar::BACKTRACK) {
            builder.replay(self.tables, &self.backtracked()?);
        } else {
            parser::run(self, self.tables, Sparse(self.tables), X::new(self), lex, &mut builder.sink(self.tables))
                .map_err(|halt| explain::<X, E>(self, halt, 0, None))?;
        }
        Ok(Tree::new(self, source, kinds, builder.finish()?))
    }

    fn backtracked(self) -> Result<Journal, Box<Details>> {
        Ok(Journal::new(self.tables, self.input.bytes.len()).with(&backtrack(self)?))
    }

    /// The tree of `source` with every error in it, by the tables alone.
    pub fn tree_recovering<'input, K, S: Source + ?Sized, E>(
        self,
        source: &'input S,
        kinds: &'static [K],
    ) -> (Tree<'input, K, S>, Vec<ParseError<E>>) {
        self.recovered_tree(source, kinds, Compiled::NONE)
    }

    /// The same with the grammar's code. Most inputs are valid, so it first tries what [`Self::tree`] does.
    #[inline(always)]
    pub fn tree_recovering_by<'input, K, S: Source + ?Sized, E, X: Extension<'a>>(
        self,
        source: &'input S,
        kinds: &'static [K],
        lex: impl Fn(&mut Lexer, usize) -> Token,
        compiled: Compiled,
    ) -> (Tree<'input, K, S>, Vec<ParseError<E>>) {
        if !self.tables.has(grammar::BACKTRACK)
            && let Ok(mut builder) = Builder::new(self)
            && parser::run(self, self.tables, Sparse(self.tables), X::new(self), lex, &mut builder.sink(self.tables))
                .is_ok()
            && let Ok(nodes) = builder.finish()
        {
            return (Tree::new(self, source, kinds, nodes), Vec::new());
        }
        self.recovered_tree(source, kinds, compiled)
    }

    #[inline(always)]
    fn recovered_tree<'input, K, S: Source + ?Sized, E>(
        self,
        source: &'input S,
        kinds: &'static [K],
        compiled: Compiled,
    ) -> (Tree<'input, K, S>, Vec<ParseError<E>>) {
        let built = match Builder::new(self) {
            Ok(mut builder) => {
                let Recovered { journal, errors } = recovery::recover(self, compiled);
                builder.replay(self.tables, &journal);
                drop(journal);
                builder.finish().map(|nodes| (nodes, errors))
            }
            Err(too_large) => Err(too_large),
        };
        let (nodes, errors) = built.unwrap_or_else(|too_large| (Builder::error_root(), alloc::vec![too_large]));
        (Tree::new(self, source, kinds, nodes), errors.into_iter().map(ParseError::from).collect())
    }
}

/// `parse`, by the tables of `ll1`, `lalr`, `lr1` or `glr`.
pub struct Parse<'input, 'a, S: ?Sized, X, L> {
    /// What to parse.
    pub request: Request<'a>,
    /// Its input.
    pub source: &'input S,
    /// What the parser needs beside its stack.
    pub extension: X,
    /// The lexer's code.
    pub lex: L,
}

impl<'input, 'a, S: Source + ?Sized, E, X: Extension<'a>, L: Fn(&mut Lexer, usize) -> Token> Driver<'input, S, E>
    for Parse<'input, 'a, S, X, L>
{
    type Output = Result<Operands<'input, S>, ParseError<E>>;

    #[inline(always)]
    fn drive(
        self,
        tables: &'static Tables,
        perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        let Self { request, source, extension, lex } = self;
        let mut operands = Operands::new();
        let mut error = None;
        let mut sink = Evaluator { tables, source, operands: &mut operands, perform, error: &mut error };
        let result = match (tables.has(grammar::TOP_DOWN), tables.words(Section::Dense) > 0) {
            (false, true) => parser::run(request, tables, Dense(tables), extension, lex, &mut sink),
            (false, false) => parser::run(request, tables, Sparse(tables), extension, lex, &mut sink),
            (true, true) => predictive::parse(request, tables, predictive::Dense(tables), lex, &mut sink),
            (true, false) => predictive::parse(request, tables, predictive::Program(tables), lex, &mut sink),
        };
        match result {
            Ok(()) => Ok(operands),
            Err(halt) => Err(explain::<X, E>(request, halt, operands.fallible_runs, error)),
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

    #[inline(always)]
    fn drive(
        self,
        tables: &'static Tables,
        mut perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        let journal = self.request.backtracked()?;
        let mut replayed = replay::replay(self.request, tables, self.source, &journal, &mut perform, OnFailure::Stop);
        replayed.errors.pop().map_or(Ok(replayed.operands), Err)
    }
}

impl Request<'_> {
    /// Every production that the parse applies, for the command. Actions do not hear of those that only pass a value on.
    ///
    /// The journal of recovery serves every back end, and unlike a trace it builds no text.
    #[inline]
    pub fn reductions(self) -> Vec<u16> {
        let Recovered { journal, .. } = recovery::recover(self, Compiled::NONE);
        let applied = |event| if let Event::Reduce(production) = event { Some(production) } else { None };
        journal.events().filter_map(applied).collect()
    }
}

/// `parse_recovering`.
pub struct Recover<'input, 'a, S: ?Sized> {
    /// What to parse.
    pub request: Request<'a>,
    /// Its input.
    pub source: &'input S,
    /// The grammar's code.
    pub compiled: Compiled,
}

impl<'input, S: Source + ?Sized, E> Driver<'input, S, E> for Recover<'input, '_, S> {
    /// The operands if there is a value, and the errors in the order of the input.
    type Output = (Option<Operands<'input, S>>, Vec<ParseError<E>>);

    #[inline(always)]
    fn drive(
        self,
        tables: &'static Tables,
        mut perform: impl FnMut(Task, &mut Operands<'input, S>) -> Result<(), E>,
    ) -> Self::Output {
        let Recovered { journal, errors } = recovery::recover(self.request, self.compiled);
        let replayed = replay::replay(self.request, tables, self.source, &journal, &mut perform, OnFailure::GoOn);
        let mut errors: Vec<_> = errors.into_iter().map(ParseError::from).chain(replayed.errors).collect();
        errors.sort_by_key(|error| error.span().start);
        (replayed.has_value.then_some(replayed.operands), errors)
    }
}
