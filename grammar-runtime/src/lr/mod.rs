//! The shift-reduce driver.

mod checked;
pub(crate) mod dense;
mod stack;

pub(crate) use checked::Checked;
pub(crate) use stack::{Branch, Stack};

use crate::lexer::Lexer;
use crate::sink::{Halt, Sink};
use crate::tables::{END, Section, Setting, Tables, grammar, token};
use crate::token::Token;
pub(crate) use grammar_format::bottom_up::Action;

impl Tables {
    #[inline(always)]
    fn decode(&self, cell: u16) -> Action {
        let states = self.setting(Setting::States);
        match cell as usize {
            number if number >= states => Action::Reduce((number - states) as u16),
            0 => Action::Error,
            _ => Action::Go(cell),
        }
    }

    /// What `state` does on `token`. A state may reduce by default on a token that turns out to be an error.
    #[inline(always)]
    pub(crate) fn action(&self, state: u16, token: u16) -> Action {
        self.decode(self.cell(state as usize, token))
    }

    /// The successor of `state` over the rule `symbol`, which it must have.
    #[inline(always)]
    pub(crate) fn goto(&self, state: u16, symbol: u16) -> u16 {
        self.cell(self.setting(Setting::States) + symbol as usize - self.setting(Setting::Tokens), state)
    }

    /// Whether `state` has a [`state`](crate::tables::state) flag.
    #[inline]
    pub(crate) fn state_is(&self, state: u16, flag: u16) -> bool {
        self.word(Section::StateFlags, state as usize) & flag != 0
    }
}

/// Lets a soft token yield until the stack of `height` states can take it.
#[inline(always)]
fn settle(
    tables: &Tables,
    stack: &mut Stack,
    height: usize,
    lexer: &mut Lexer,
    mut next: Token,
) -> Result<Token, Halt> {
    while tables.has(grammar::SOFT) && tables.token_is(next.kind, token::SOFT) && !stack.at(height).can_shift(next.kind)
    {
        next = lexer.demote(next).ok_or(Halt::Syntax)?;
    }
    Ok(next)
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
    let mut stack = Stack::new(tables, entry.into());
    // These copies stay in registers. `height` counts the states, and `state` is the top one.
    let mut height = 1;
    let mut state = entry;
    let mut previous_end = lexer.start();
    loop {
        let token = lex(lexer, previous_end);
        let token = settle(tables, &mut stack, height, lexer, token)?;
        let too_deep = |_| Halt::TooDeep(token.start);
        state = loop {
            match tables.action(state, token.kind) {
                Action::Reduce(production) => {
                    sink.reduce(production, token.start)?;
                    height -= tables.length(production);
                    state = tables.goto(stack.state(height - 1), tables.rule(production));
                    stack.put(height, state.into()).map_err(too_deep)?;
                    height += 1;
                }
                Action::Go(_) if token.kind == END => return Ok(()),
                Action::Go(next) => break next,
                Action::Error => return Err(Halt::Syntax),
            }
        };
        sink.shift(token);
        stack.put(height, state.into()).map_err(too_deep)?;
        height = height + 1;
        previous_end = token.end;
    }
}
