//! The two forms of the LR table, and one step of the automaton by each.

use crate::sink::{Halt, Sink};
use crate::tables::{END, Section, Setting, Tables, grammar, token};
use crate::token::Token;
use grammar_format::bottom_up::{ACCEPT, Action, FORK, GOTO, PUSH, ROW_SHIFT, TAKE, slot};

/// The nesting passed its limit.
pub(crate) struct TooDeep;

/// A stack of slots. A slot has a state in its low half; the dense table keeps that state's row above it.
pub(crate) trait States {
    fn top(&self) -> u32;
    fn pop(&mut self, count: usize);
    fn push(&mut self, slot: u32) -> Result<(), TooDeep>;
}

/// What came of a step of the automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// It reduced, and the token is still to come.
    Reduced,
    Shifted,
    /// The token is the end of the input, and the parse is complete.
    Accepted,
    /// The token cannot come here.
    Stuck,
    /// The state has several actions for the token.
    Forks,
}

/// A form of the LR table. Its methods are inlined, so that constant tables specialise them.
pub(crate) trait Table: Copy {
    /// What the stack holds for `state`.
    fn slot(self, state: u16) -> u32;

    /// Does what the slot on `top` of `states` says for `token`, and keeps `top` up to date.
    fn step(
        self,
        states: &mut impl States,
        top: &mut u32,
        token: Token,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<Step, Halt>;

    /// Makes the reductions that `token` calls for, and shifts it. Gives its last step.
    #[inline(always)]
    fn feed(
        self,
        states: &mut impl States,
        top: &mut u32,
        token: Token,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<Step, Halt> {
        loop {
            match self.step(states, top, token, sink)? {
                Step::Reduced => {}
                last => return Ok(last),
            }
        }
    }
}

/// The table that every grammar has. A step is one shift, or one reduction and the chain of unit productions after it.
#[derive(Clone, Copy)]
pub(crate) struct Sparse(pub &'static Tables);

impl Sparse {
    /// Applies `production` and any chain after it, and returns the new top slot. If the next token may turn out to be
    /// of an `other` kind than `token`, a chain is taken only if it is the same for both.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduce(
        self,
        states: &mut impl States,
        production: u16,
        token: Token,
        other: Option<u16>,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<u32, Halt> {
        sink.reduce(production, token.start)?;
        states.pop(self.0.length(production));
        let below = states.top() as u16;
        let mut rule = self.0.rule(production);
        if let Some(chain) = self.0.chain(below, rule, token.kind)
            && other.is_none_or(|other| self.0.chain(below, rule, other) == Some(chain))
        {
            sink.climb(self.0, chain, token.start)?;
            rule = chain.rule(self.0);
        }
        let top = self.0.goto(below, rule).into();
        states.push(top).map_err(|_| Halt::TooDeep(token.start))?;
        Ok(top)
    }
}

impl Table for Sparse {
    #[inline(always)]
    fn slot(self, state: u16) -> u32 {
        state.into()
    }

    #[inline(always)]
    fn step(
        self,
        states: &mut impl States,
        top: &mut u32,
        token: Token,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<Step, Halt> {
        let too_deep = |_| Halt::TooDeep(token.start);
        Ok(match self.0.action(*top as u16, token.kind) {
            Action::Reduce(production) => {
                *top = self.reduce(states, production, token, None, sink)?;
                Step::Reduced
            }
            Action::Go(_) if token.kind == END => Step::Accepted,
            Action::Go(state) => {
                sink.shift(token);
                states.push(state.into()).map_err(too_deep)?;
                *top = state.into();
                Step::Shifted
            }
            Action::Fork(_) => Step::Forks,
            Action::Error => Step::Stuck,
        })
    }
}

/// The table of a small grammar, for `parse` alone. A step takes a whole token, in one or two cells. It leaves out
/// the productions that compute no value, so it cannot make a tree.
#[derive(Clone, Copy)]
pub(crate) struct Dense(pub &'static Tables);

impl Table for Dense {
    #[inline(always)]
    fn slot(self, state: u16) -> u32 {
        slot(state, state as usize * (self.0.setting(Setting::Tokens) + self.0.setting(Setting::Rules)))
    }

    #[inline(always)]
    fn step(
        self,
        states: &mut impl States,
        top: &mut u32,
        token: Token,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<Step, Halt> {
        // A cell stays one number, so that it takes one register.
        let cell_at = |slot: u32, symbol: usize| self.0.dense_cell((slot >> ROW_SHIFT) as usize + symbol);
        let mut cell = cell_at(*top, token.kind as usize);
        // Most tokens are only shifted. They need none of the tests below.
        if cell >> 32 == u64::from(TAKE | PUSH) << 24 {
            sink.shift(token);
            *top = cell as u32;
            return states.push(*top).map(|()| Step::Shifted).map_err(|_| Halt::TooDeep(token.start));
        }
        let mut is_taken = false;
        loop {
            let is = |flag: u8| cell & u64::from(flag) << 56 != 0;
            if is(TAKE) {
                sink.shift(token);
                is_taken = true;
            }
            if let Some(production) = ((cell >> 32) as u16).checked_sub(1) {
                // No production is empty once the token is taken, and only an empty one reads its start.
                sink.reduce(production, token.start)?;
            }
            states.pop((cell >> 48) as u8 as usize);
            let operand = cell as u32;
            if is(PUSH) {
                states.push(operand).map_err(|_| Halt::TooDeep(token.start))?;
                *top = operand;
                if is_taken {
                    return Ok(Step::Shifted);
                }
                cell = cell_at(operand, token.kind as usize);
            } else if is(GOTO) {
                cell = cell_at(states.top(), operand as usize);
            } else if self.0.has(grammar::FORKS) && is(FORK) {
                return Ok(Step::Forks);
            } else {
                return Ok(if is(ACCEPT) { Step::Accepted } else { Step::Stuck });
            }
        }
    }
}

impl Tables {
    #[inline(always)]
    fn decode(&self, cell: u16) -> Action {
        let states = self.setting(Setting::States);
        let productions = self.setting(Setting::Productions);
        // This comparison also serves as the check of the bounds for the production's record.
        let production = (cell as usize).wrapping_sub(states);
        match cell as usize {
            _ if production < productions => Action::Reduce(production as u16),
            number if self.has(grammar::FORKS) && number >= states => Action::Fork((production - productions) as u16),
            0 => Action::Error,
            _ => Action::Go(cell),
        }
    }

    /// What `state` does on `token`. A state may reduce by default on a token that turns out to be an error.
    #[inline(always)]
    pub(crate) fn action(&self, state: u16, token: u16) -> Action {
        self.decode(self.cell(state as usize, token))
    }

    /// The shifts and reductions of `state` on `token`: those of its fork, or else at most one. A shift comes first.
    #[inline(always)]
    pub(crate) fn actions(&self, state: u16, token: u16) -> Actions<'_> {
        match self.action(state, token) {
            Action::Fork(offset) => {
                let shift = self.listed_cell(self.setting(Setting::FirstForkRow) + state as usize, token);
                Actions { tables: self, first: shift.map_or(Action::Error, Action::Go), offset: offset as usize }
            }
            first => Actions { tables: self, first, offset: usize::MAX },
        }
    }

    /// The state that `state` enters by shifting `token`, if that is among its actions.
    #[inline]
    pub(crate) fn shift_target(&self, state: u16, token: u16) -> Option<u16> {
        if let Some(Action::Go(target)) = self.actions(state, token).next() { Some(target) } else { None }
    }

    /// False if one look at the table shows that `state` cannot take a token of `kind`.
    #[inline]
    pub(crate) fn may_take(&self, state: u16, kind: u16) -> bool {
        if self.token_is(kind, token::VARIANT) {
            self.listed_cell(state.into(), kind).is_some()
        } else {
            self.action(state, kind) != Action::Error
        }
    }

    /// The successor of `state` over the rule `symbol`, which it must have.
    #[inline(always)]
    pub(crate) fn goto(&self, state: u16, symbol: u16) -> u16 {
        self.cell(self.setting(Setting::States) + symbol as usize - self.setting(Setting::Tokens), state)
    }

    /// Replaces the last `count` slots with that of `rule`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn replace(
        &self,
        table: impl Table,
        states: &mut impl States,
        count: usize,
        rule: u16,
    ) -> Result<(), TooDeep> {
        states.pop(count);
        states.push(table.slot(self.goto(states.top() as u16, rule)))
    }

    /// Whether `state` has a [`state`](crate::tables::state) flag.
    #[inline]
    pub(crate) fn state_is(&self, state: u16, flag: u16) -> bool {
        self.row_flags(state as usize) & flag != 0
    }
}

/// See [`Tables::actions`].
pub(crate) struct Actions<'t> {
    tables: &'t Tables,
    /// The only action, or a fork's shift. It is `Error` once it has been given.
    first: Action,
    /// Where the fork's next reduction is in [`Section::Forks`]; `usize::MAX` if the cell is no fork.
    offset: usize,
}

impl Iterator for Actions<'_> {
    type Item = Action;

    #[inline(always)]
    fn next(&mut self) -> Option<Action> {
        let action = if self.offset == usize::MAX || !matches!(self.first, Action::Error) {
            core::mem::replace(&mut self.first, Action::Error)
        } else {
            self.offset += 1;
            self.tables.decode(self.tables.word(Section::Forks, self.offset - 1))
        };
        if matches!(action, Action::Error) { None } else { Some(action) }
    }
}
