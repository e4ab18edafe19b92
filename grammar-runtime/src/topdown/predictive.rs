//! The predictive parser, with an explicit stack. One loop runs both forms of its table.

use super::program::Op;
use crate::lexer::Lexer;
use crate::request::Request;
use crate::sink::{Halt, Sink};
use crate::tables::{END, Setting, Tables, grammar};
use crate::token::Token;
use alloc::vec::Vec;
use grammar_format::top_down::DenseStep;

/// A form of the predictive table. Its methods are inlined, so that constant tables specialise them.
pub(crate) trait Table: Copy {
    /// Where an entry starts.
    fn start(self, entry: u16) -> u16;
    /// What to do at the place `at` when a token of `kind` comes next.
    fn step(self, at: u16, kind: u16) -> DenseStep;
    /// The next place, if it is quick to tell that the step takes the token and does nothing else.
    #[inline(always)]
    fn only_takes(self, _at: u16, _kind: u16) -> Option<u16> {
        None
    }
}

/// The program that every top-down grammar has. A place is the address of an instruction.
#[derive(Clone, Copy)]
pub(crate) struct Program(pub &'static Tables);

impl Table for Program {
    #[inline(always)]
    fn start(self, entry: u16) -> u16 {
        self.0.entry_address(entry)
    }

    #[inline(always)]
    fn step(self, at: u16, kind: u16) -> DenseStep {
        let to = |next| DenseStep { next, ..DenseStep::default() };
        match self.0.op(at) {
            Op::Predict(row) => match self.0.predict(row, kind) {
                0 => to(DenseStep::ERROR),
                arm => to(arm),
            },
            Op::Match(END) if kind == END => to(DenseStep::ACCEPT),
            Op::Match(wanted) if wanted == kind => DenseStep { take: true, ..to(at + 1) },
            Op::Reduce(production) => DenseStep { reduce: production + 1, ..to(at + 1) },
            Op::Call { address, nesting } => DenseStep { push: at + 1, nesting: nesting.min(255) as u8, ..to(address) },
            Op::Goto(next) => to(next),
            Op::Return => to(DenseStep::RETURN),
            _ => to(DenseStep::ERROR),
        }
    }
}

/// The table of a small grammar, whose cells do several instructions at once. A place is the first cell of a row.
#[derive(Clone, Copy)]
pub(crate) struct Dense(pub &'static Tables);

impl Table for Dense {
    #[inline(always)]
    fn start(self, entry: u16) -> u16 {
        entry * self.0.setting(Setting::Tokens) as u16
    }

    #[inline(always)]
    fn step(self, at: u16, kind: u16) -> DenseStep {
        DenseStep::decode(self.0.dense_cell(at as usize + kind as usize))
    }

    #[inline(always)]
    fn only_takes(self, at: u16, kind: u16) -> Option<u16> {
        let step = self.step(at, kind);
        (step.take && step.reduce == 0 && step.push == 0 && step.next < DenseStep::ACCEPT).then_some(step.next)
    }
}

/// Where in the input a predictive parser is.
pub(crate) struct Place {
    /// The next token, if it has been lexed.
    pub next: Option<Token>,
    pub previous_end: usize,
    /// The levels of nesting that may still be entered.
    pub depth_left: usize,
}

/// Parses a whole input.
#[inline(always)]
pub(crate) fn parse(
    request: Request,
    tables: &'static Tables,
    table: impl Table,
    lex: impl Fn(&mut Lexer, usize) -> Token,
    sink: &mut impl Sink,
) -> Result<(), Halt> {
    let mut lexer = request.lexer();
    let mut place = Place { next: None, previous_end: lexer.start(), depth_left: tables.setting(Setting::MaxDepth) };
    run(tables, table, table.start(request.entry), &mut place, &mut lexer, lex, sink)
}

/// Runs the routine that starts `at`, until it returns or accepts.
#[inline(always)]
pub(crate) fn run(
    tables: &'static Tables,
    table: impl Table,
    mut at: u16,
    place: &mut Place,
    lexer: &mut Lexer,
    lex: impl Fn(&mut Lexer, usize) -> Token,
    sink: &mut impl Sink,
) -> Result<(), Halt> {
    let mut calls = Vec::<(u16, u8)>::new();
    loop {
        let mut token = match place.next.take() {
            Some(token) => token,
            None => lex(lexer, place.previous_end),
        };
        // Most tokens are only taken. They need none of the tests below.
        if let Some(next) = table.only_takes(at, token.kind) {
            sink.shift(token);
            place.previous_end = token.end;
            at = next;
            continue;
        }
        loop {
            let step = table.step(at, token.kind);
            if step.take {
                sink.shift(token);
                place.previous_end = token.end;
            }
            if step.reduce != 0 {
                // No production is empty if the token was just taken, and only an empty one reads its start.
                sink.reduce(step.reduce - 1, token.start)?;
            }
            if step.push != 0 {
                place.depth_left =
                    place.depth_left.checked_sub(step.nesting.into()).ok_or(Halt::TooDeep(token.start))?;
                calls.push((step.push, step.nesting));
            }
            if step.next < DenseStep::ACCEPT {
                at = step.next;
            } else if step.next == DenseStep::RETURN {
                let Some((next, nesting)) = calls.pop() else {
                    place.next = Some(token);
                    return Ok(());
                };
                at = next;
                place.depth_left += usize::from(nesting);
            } else if step.next == DenseStep::ACCEPT {
                return Ok(());
            } else {
                token = if tables.has(grammar::SOFT) { lexer.demote(token) } else { None }.ok_or(Halt::Syntax)?;
            }
            if step.take {
                break;
            }
        }
    }
}
