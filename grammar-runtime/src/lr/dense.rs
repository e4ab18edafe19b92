//! The shift-reduce driver for small grammars, by a dense table whose cells do several steps at once.
//!
//! It skips the productions that compute no value, so it cannot make a tree.

use super::{Stack, settle};
use crate::lexer::{Lexer, Token};
use crate::sink::{Halt, Sink};
use crate::tables::{Setting, Tables};

/// Where a stack slot keeps the first cell of its state's row.
const ROW_SHIFT: u32 = 17;

/// A cell, for a state and a token or rule. Its parts happen in this order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Move {
    /// Whether the token is shifted.
    pub take: bool,
    /// A production to apply.
    pub reduce: Option<u16>,
    /// How many states to pop.
    pub pop: u8,
    /// How it ends.
    pub then: Then,
}

/// How a [`Move`] ends.
#[derive(Clone, Copy, Debug, Default)]
pub enum Then {
    /// A syntax error.
    #[default]
    Fail,
    /// The input is done.
    Accept,
    /// Pushes a state.
    Push {
        /// Its number.
        state: u16,
        /// The first cell of its row.
        row: u16,
    },
    /// Makes the move that the state now on top has for this rule.
    Goto(u16),
}

const TAKE: u8 = 1;
const PUSH: u8 = 2;
const GOTO: u8 = 4;
const ACCEPT: u8 = 8;

impl Move {
    /// The words that stand for this in the tables.
    pub fn encode(self) -> [u16; 4] {
        let (operand, kind) = match self.then {
            Then::Fail => (0, 0),
            Then::Accept => (0, ACCEPT),
            Then::Push { state, row } => (slot(state, row.into()), PUSH),
            Then::Goto(symbol) => (symbol.into(), GOTO),
        };
        let flags = kind | if self.take { TAKE } else { 0 };
        [
            operand as u16,
            (operand >> 16) as u16,
            self.reduce.map_or(0, |production| production + 1),
            u16::from_le_bytes([self.pop, flags]),
        ]
    }
}

#[inline(always)]
fn slot(state: u16, row: usize) -> u32 {
    u32::from(state) | (row as u32) << ROW_SHIFT
}

/// Parses a whole input. It is inlined so that constant tables specialise it.
#[inline(always)]
pub(crate) fn run(
    tables: &'static Tables,
    entry: u16,
    lexer: &mut Lexer,
    lex: impl Fn(&mut Lexer, usize) -> Token,
    sink: &mut impl Sink,
) -> Result<(), Halt> {
    // A cell stays one number, so that it takes one register.
    let cell_at = |index| tables.dense_cell(index);
    let mut row = entry as usize * (tables.setting(Setting::Tokens) + tables.setting(Setting::Rules));
    let mut stack = Stack::new(tables, slot(entry, row));
    let (mut height, mut previous_end) = (1, lexer.start());
    loop {
        let token = lex(lexer, previous_end);
        let token = settle(tables, &mut stack, height, lexer, token)?;
        previous_end = token.end;
        let (mut cell, mut taken) = (cell_at(row + token.kind as usize), false);
        loop {
            let is = |flag: u8| cell & u64::from(flag) << 56 != 0;
            if is(TAKE) {
                sink.shift(token);
                taken = true;
            }
            if let Some(production) = ((cell >> 32) as u16).checked_sub(1) {
                // No production is empty once the token is taken, and only an empty one reads its start.
                sink.reduce(production, token.start)?;
            }
            height -= (cell >> 48) as u8 as usize;
            if is(PUSH) {
                stack.put(height, cell as u32).map_err(|_| Halt::TooDeep(token.start))?;
                (height, row) = (height + 1, (cell as u32 >> ROW_SHIFT) as usize);
                if taken {
                    break;
                }
                cell = cell_at(row + token.kind as usize);
            } else if is(GOTO) {
                cell = cell_at((stack.slot(height - 1) >> ROW_SHIFT) as usize + cell as u32 as usize);
            } else {
                return if is(ACCEPT) { Ok(()) } else { Err(Halt::Syntax) };
            }
        }
    }
}
