//! The careful LR parser behind errors, traces and recovery.
//!
//! It asks whether a token can be shifted before it reduces anything. So at an error its stack still
//! holds all that the input so far allows, whatever default reductions and merged states would have done.

use super::{Action, Stack};
use crate::lexer::{Scanned, Scanner};
use crate::request::Request;
use crate::sink::{Halt, Sink};
use crate::tables::{END, Tables};

pub(crate) struct Checked<'a> {
    pub tables: &'static Tables,
    pub scanner: Scanner<'a>,
    pub stack: Stack,
    /// The next token.
    pub next: Scanned,
}

impl<'a> Checked<'a> {
    pub fn new(request: Request<'a>) -> Self {
        let mut scanner = Scanner::new(request.tables, request.input);
        let start = scanner.start();
        let next = scanner.scan(start);
        Self { tables: request.tables, scanner, stack: Stack::new(request.tables, request.entry.into()), next }
    }

    /// Lets soft tokens yield until the next token can be shifted, and tells whether it can.
    pub fn settle(&mut self) -> bool {
        while !self.stack.can_shift(self.next.token.kind) {
            let Some(fallback) = self.scanner.demote(&self.next) else { return false };
            self.next = fallback;
        }
        true
    }

    /// Reduces and shifts the next token, which must be possible.
    pub fn shift(&mut self, sink: &mut dyn Sink) -> Result<(), Halt> {
        let token = self.next.token;
        let too_deep = |_| Halt::TooDeep(token.start);
        loop {
            match self.tables.action(self.stack.top(), token.kind) {
                Action::Reduce(production) => {
                    sink.reduce(production, token.start)?;
                    self.stack.reduce(production).map_err(too_deep)?;
                }
                Action::Go(_) if token.kind == END => return Ok(()),
                Action::Go(state) => {
                    sink.shift(token);
                    self.next = self.scanner.scan(self.next.after);
                    return self.stack.push(state).map_err(too_deep);
                }
                _ => return Err(Halt::Syntax),
            }
        }
    }

    /// Parses to the end, or up to the first token that cannot be shifted.
    pub fn run(&mut self, sink: &mut dyn Sink) -> Result<(), Halt> {
        while self.settle() {
            let is_last = self.next.token.kind == END;
            self.shift(sink)?;
            if is_last {
                return Ok(());
            }
        }
        Err(Halt::Syntax)
    }
}
