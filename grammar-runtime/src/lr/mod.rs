//! The shift-reduce driver.

mod checked;
mod stack;

pub(crate) use checked::Checked;
pub(crate) use stack::Stack;

use crate::lexer::{Lexer, Token};
use crate::sink::{Halt, Sink};
use crate::tables::{END, Section, Setting, Tables, grammar, token};

/// A cell of an LR table. The start states, which nothing leads to, leave 0 free to mean an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// A syntax error.
    Error,
    /// Takes the symbol and enters a state.
    Go(u16),
    /// Applies a production.
    Reduce(u16),
    /// Takes the symbol, which ends this production, and applies it. Only dense tables have these.
    TakeAndReduce(u16),
}

impl Action {
    /// The number for this action in a table with so many states and productions.
    pub fn encode(self, states: usize, productions: usize) -> usize {
        match self {
            Self::Error => 0,
            Self::Go(state) => state.into(),
            Self::TakeAndReduce(production) => states + productions + usize::from(production),
            Self::Reduce(production) => states + usize::from(production),
        }
    }
}

impl Tables {
    #[inline(always)]
    fn decode(&self, cell: u16) -> Action {
        let (states, productions) = (self.setting(Setting::States), self.setting(Setting::Productions));
        match cell as usize {
            number if number >= states + productions => Action::TakeAndReduce((number - states - productions) as u16),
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

    #[inline(always)]
    fn dense(&self, state: u16, symbol: u16) -> Action {
        let symbols = self.setting(Setting::Tokens) + self.setting(Setting::Rules);
        self.decode(self.word(Section::Dense, state as usize * symbols + symbol as usize))
    }
}

/// Parses a whole input. It is inlined so that constant tables specialise it.
///
/// The `dense` table skips the productions that compute no value, so it cannot make a tree.
#[inline(always)]
pub(crate) fn run(
    tables: &'static Tables,
    dense: bool,
    entry: u16,
    lexer: &mut Lexer,
    lex: impl Fn(&mut Lexer, usize) -> Token,
    sink: &mut impl Sink,
) -> Result<(), Halt> {
    let mut stack = Stack::new(tables, entry);
    // These copies stay in registers. `height` counts the states, and `state` is the top one.
    let (mut height, mut state, mut previous_end) = (1, entry, lexer.start());
    loop {
        let mut token = lex(lexer, previous_end);
        while tables.has(grammar::SOFT)
            && tables.token_is(token.kind, token::SOFT)
            && !stack.at(height).can_shift(token.kind)
        {
            token = lexer.demote().ok_or(Halt::Syntax)?;
        }
        let mut taken = false;
        while !taken {
            let mut action = if dense { tables.dense(state, token.kind) } else { tables.action(state, token.kind) };
            if let Action::Go(_) | Action::TakeAndReduce(_) = action {
                if token.kind == END {
                    return Ok(());
                }
                sink.shift(token);
                (previous_end, taken) = (token.end, true);
            }
            loop {
                let (production, pending) = match action {
                    Action::Go(next) => {
                        stack.put(height, next).map_err(|_| Halt::TooDeep(token.start))?;
                        (height, state) = (height + 1, next);
                        break;
                    }
                    Action::TakeAndReduce(production) => (production, 1),
                    Action::Reduce(production) => (production, 0),
                    Action::Error => return Err(Halt::Syntax),
                };
                // No production is empty if the token was just taken, and only an empty one reads its start.
                sink.reduce(production, token.start)?;
                height = height + pending - tables.length(production);
                let (below, rule) = (stack.state(height - 1), tables.rule(production));
                action = if dense { tables.dense(below, rule) } else { Action::Go(tables.goto(below, rule)) };
            }
        }
    }
}
