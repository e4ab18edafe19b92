//! The predictive parser, with an explicit stack.

use crate::lexer::Lexer;
use crate::sink::{Halt, Sink};
use crate::tables::{END, Setting, Tables, grammar};
use crate::token::Token;
use alloc::vec::Vec;
use grammar_format::top_down::{Op, Step};

/// Where in the input a predictive parser is.
pub(crate) struct Place {
    pub next: Token,
    pub previous_end: usize,
    /// The levels of nesting that may still be entered.
    pub depth_left: usize,
}

/// Runs the routine at `address`.
#[inline(always)]
pub(crate) fn run(
    tables: &'static Tables,
    mut address: u16,
    place: &mut Place,
    lexer: &mut Lexer,
    lex: impl Fn(&mut Lexer, usize) -> Token,
    sink: &mut impl Sink,
) -> Result<(), Halt> {
    let mut calls = Vec::new();
    loop {
        address = match tables.op(address) {
            Op::Predict(row) if tables.predict(row, place.next.kind) != 0 => tables.predict(row, place.next.kind),
            Op::Match(END) if place.next.kind == END => return Ok(()),
            Op::Match(kind) if place.next.kind == kind => {
                sink.shift(place.next);
                place.previous_end = place.next.end;
                place.next = lex(lexer, place.previous_end);
                address + 1
            }
            Op::Reduce(production) => {
                sink.reduce(production, place.next.start)?;
                address + 1
            }
            Op::Call { address: callee, nesting } => {
                place.depth_left =
                    place.depth_left.checked_sub(nesting.into()).ok_or(Halt::TooDeep(place.next.start))?;
                calls.push((address + 1, nesting));
                callee
            }
            Op::Goto(next) => next,
            Op::Return => {
                let Some((next, nesting)) = calls.pop() else { return Ok(()) };
                place.depth_left += usize::from(nesting);
                next
            }
            _ => {
                place.next = demote(tables, lexer, place.next)?;
                address
            }
        };
    }
}

#[inline(always)]
fn demote(tables: &Tables, lexer: &mut Lexer, token: Token) -> Result<Token, Halt> {
    if tables.has(grammar::SOFT) { lexer.demote(token) } else { None }.ok_or(Halt::Syntax)
}

/// Parses a whole input by the dense table, whose rows are named by their first cell. Entry `n` starts at row `n`.
#[inline(always)]
pub(crate) fn run_dense(
    tables: &'static Tables,
    entry: u16,
    lexer: &mut Lexer,
    lex: impl Fn(&mut Lexer, usize) -> Token,
    sink: &mut impl Sink,
) -> Result<(), Halt> {
    let mut calls = Vec::<(u16, u8)>::new();
    let mut depth_left = tables.setting(Setting::MaxDepth);
    let mut row = entry as usize * tables.setting(Setting::Tokens);
    let mut previous_end = lexer.start();
    loop {
        let mut token = lex(lexer, previous_end);
        loop {
            let step = Step::decode(tables.dense_cell(row + token.kind as usize));
            if step.take {
                sink.shift(token);
                previous_end = token.end;
            }
            if step.reduce != 0 {
                // No production is empty if the token was just taken, and only an empty one reads its start.
                sink.reduce(step.reduce - 1, token.start)?;
            }
            if step.push != 0 {
                depth_left = depth_left.checked_sub(step.nesting.into()).ok_or(Halt::TooDeep(token.start))?;
                calls.push((step.push, step.nesting));
            }
            if step.next < Step::ACCEPT {
                row = step.next.into();
            } else if step.next == Step::RETURN {
                let (next, nesting) = calls.pop().ok_or(Halt::Syntax)?;
                row = next.into();
                depth_left = depth_left + usize::from(nesting);
            } else if step.next == Step::ACCEPT {
                return Ok(());
            } else {
                token = demote(tables, lexer, token)?;
            }
            if step.take {
                break;
            }
        }
    }
}
