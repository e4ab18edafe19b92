//! The careful LR parser behind errors, traces and recovery.
//!
//! It asks whether a token can be shifted before it reduces anything. So at an error its stack still
//! holds all that the input so far allows, whatever default reductions and merged states would have done.

use super::{Action, Stack};
use crate::error::Brackets;
use crate::lexer::{Scanned, Scanner};
use crate::request::Request;
use crate::sink::{Halt, Sink};
use crate::tables::{END, Tables};
use crate::token::Token;

pub(crate) struct Checked<'a> {
    pub tables: &'static Tables,
    pub scanner: Scanner<'a>,
    pub stack: Stack,
    /// The next token.
    pub next: Scanned,
    pub brackets: Brackets,
}

impl<'a> Checked<'a> {
    pub fn new(request: Request<'a>) -> Self {
        let mut scanner = request.lexer().scanner;
        let start = scanner.start();
        let next = scanner.scan(start);
        let stack = Stack::new(request.tables, request.entry.into());
        Self { tables: request.tables, scanner, stack, next, brackets: Brackets::default() }
    }

    /// Lets soft tokens yield until the next token can be shifted, and tells whether it can.
    pub fn settle(&mut self) -> bool {
        while !self.stack.can_shift(self.next.token.kind) {
            let Some(fallback) = self.scanner.demote(&self.next) else { return false };
            self.next = fallback;
        }
        true
    }

    /// Makes the reductions that `token` calls for, and returns the state that it leads to.
    pub fn reduce_for(&mut self, token: Token, sink: &mut dyn Sink) -> Result<u16, Halt> {
        loop {
            match self.tables.action(self.stack.top(), token.kind) {
                Action::Reduce(production) => {
                    sink.reduce(production, token.start)?;
                    self.stack.reduce(production).map_err(|_| Halt::TooDeep(token.start))?;
                }
                Action::Go(state) => return Ok(state),
                _ => return Err(Halt::Syntax),
            }
        }
    }

    /// Pushes the `state` that `token` leads to.
    pub fn enter(&mut self, token: Token, state: u16) -> Result<(), Halt> {
        self.brackets.shift(self.tables, token, self.stack.height());
        self.stack.push(state).map_err(|_| Halt::TooDeep(token.start))
    }

    /// Parses to the end, or up to the first token that cannot be shifted.
    pub fn run(&mut self, sink: &mut dyn Sink) -> Result<(), Halt> {
        while self.settle() {
            let Scanned { token, after, .. } = self.next;
            let state = self.reduce_for(token, sink)?;
            if token.kind == END {
                return Ok(());
            }
            sink.shift(token);
            self.next = self.scanner.scan(after);
            self.enter(token, state)?;
        }
        Err(Halt::Syntax)
    }
}
