//! The shift-reduce driver for small grammars, by a dense table whose cells do several steps at once.
//!
//! It skips the productions that compute no value, so it cannot make a tree.

use super::{Stack, settle};
use crate::lexer::Lexer;
use crate::sink::{Halt, Sink};
use crate::tables::{Setting, Tables};
use crate::token::Token;
use grammar_format::bottom_up::{ACCEPT, GOTO, PUSH, ROW_SHIFT, TAKE, slot};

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
    let mut height = 1;
    let mut previous_end = lexer.start();
    loop {
        let token = lex(lexer, previous_end);
        let token = settle(tables, &mut stack, height, lexer, token)?;
        previous_end = token.end;
        let mut cell = cell_at(row + token.kind as usize);
        let mut taken = false;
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
                height = height + 1;
                row = (cell as u32 >> ROW_SHIFT) as usize;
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
