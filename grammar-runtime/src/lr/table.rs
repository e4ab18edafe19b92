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

/// What came of giving the automaton a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fed {
    /// It was shifted, and this slot is now on top.
    Shifted(u32),
    /// It is the end of the input, and the parse is complete.
    Accepted,
    /// It cannot come here. Reductions may have been made before that showed.
    Stuck,
    /// The state now on top has several actions for it.
    Forks,
}

/// What came of one step.
pub(crate) enum Stepped {
    /// The token is still to come, and this slot is now on top.
    Reduced(u32),
    Done(Fed),
}

/// A form of the LR table. Its methods are inlined, so that constant tables specialise them.
pub(crate) trait Table: Copy {
    /// What the stack holds for `state`.
    fn slot(self, state: u16) -> u32;

    /// Does what the slot on `top` of `states` says for `token`.
    fn step(
        self,
        states: &mut impl States,
        top: u32,
        token: Token,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<Stepped, Halt>;

    /// Makes the reductions that `token` calls for, and shifts it.
    #[inline(always)]
    fn feed(
        self,
        states: &mut impl States,
        mut top: u32,
        token: Token,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<Fed, Halt> {
        loop {
            match self.step(states, top, token, sink)? {
                Stepped::Reduced(slot) => top = slot,
                Stepped::Done(fed) => return Ok(fed),
            }
        }
    }
}

/// The table that every grammar has. A step is one shift, or one reduction and the chain of unit productions after it.
#[derive(Clone, Copy)]
pub(crate) struct Sparse(pub &'static Tables);

impl Table for Sparse {
    #[inline(always)]
    fn slot(self, state: u16) -> u32 {
        state.into()
    }

    #[inline(always)]
    fn step(
        self,
        states: &mut impl States,
        top: u32,
        token: Token,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<Stepped, Halt> {
        let too_deep = |_| Halt::TooDeep(token.start);
        Ok(match self.0.action(top as u16, token.kind) {
            Action::Reduce(production) => {
                sink.reduce(production, token.start)?;
                states.pop(self.0.length(production));
                let below = states.top() as u16;
                let mut rule = self.0.rule(production);
                if let Some(chain) = self.0.chain(below, rule, token.kind) {
                    sink.climb(self.0, chain, token.start)?;
                    rule = chain.rule(self.0);
                }
                let state = self.0.goto(below, rule);
                states.push(state.into()).map_err(too_deep)?;
                Stepped::Reduced(state.into())
            }
            Action::Go(_) if token.kind == END => Stepped::Done(Fed::Accepted),
            Action::Go(state) => {
                sink.shift(token);
                states.push(state.into()).map_err(too_deep)?;
                Stepped::Done(Fed::Shifted(state.into()))
            }
            Action::Fork(_) => Stepped::Done(Fed::Forks),
            Action::Error => Stepped::Done(Fed::Stuck),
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
        top: u32,
        token: Token,
        sink: &mut (impl Sink + ?Sized),
    ) -> Result<Stepped, Halt> {
        // A cell stays one number, so that it takes one register.
        let cell_at = |slot: u32, symbol: usize| self.0.dense_cell((slot >> ROW_SHIFT) as usize + symbol);
        let mut cell = cell_at(top, token.kind as usize);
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
                if is_taken {
                    return Ok(Stepped::Done(Fed::Shifted(operand)));
                }
                cell = cell_at(operand, token.kind as usize);
            } else if is(GOTO) {
                cell = cell_at(states.top(), operand as usize);
            } else if self.0.has(grammar::FORKS) && is(FORK) {
                return Ok(Stepped::Done(Fed::Forks));
            } else {
                return Ok(Stepped::Done(if is(ACCEPT) { Fed::Accepted } else { Fed::Stuck }));
            }
        }
    }
}

impl Tables {
    #[inline(always)]
    fn decode(&self, cell: u16) -> Action {
        let states = self.setting(Setting::States);
        let first_fork = states + self.setting(Setting::Productions);
        match cell as usize {
            number if self.has(grammar::FORKS) && number >= first_fork => Action::Fork((number - first_fork) as u16),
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

    /// The shifts and reductions of `state` on `token`: those of its fork, or else at most one. A shift comes first.
    #[inline(always)]
    pub(crate) fn actions(&self, state: u16, token: u16) -> Actions<'_> {
        match self.action(state, token) {
            Action::Fork(offset) => Actions { tables: self, only: Action::Error, offset: offset as usize },
            only => Actions { tables: self, only, offset: usize::MAX },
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

    /// Replaces the slots of a production's symbols with that of its rule, and returns that.
    #[inline(always)]
    pub(crate) fn reduce(&self, table: impl Table, states: &mut impl States, production: u16) -> Result<u32, TooDeep> {
        states.pop(self.length(production));
        let slot = table.slot(self.goto(states.top() as u16, self.rule(production)));
        states.push(slot)?;
        Ok(slot)
    }

    /// Whether `state` has a [`state`](crate::tables::state) flag.
    #[inline]
    pub(crate) fn state_is(&self, state: u16, flag: u16) -> bool {
        self.word(Section::StateFlags, state as usize) & flag != 0
    }
}

/// See [`Tables::actions`].
pub(crate) struct Actions<'t> {
    tables: &'t Tables,
    only: Action,
    /// Where the fork's next action is in [`Section::Forks`]; `usize::MAX` if the cell is no fork.
    offset: usize,
}

impl Iterator for Actions<'_> {
    type Item = Action;

    #[inline(always)]
    fn next(&mut self) -> Option<Action> {
        let action = if self.offset == usize::MAX {
            core::mem::replace(&mut self.only, Action::Error)
        } else {
            self.offset += 1;
            self.tables.decode(self.tables.word(Section::Forks, self.offset - 1))
        };
        if matches!(action, Action::Error) { None } else { Some(action) }
    }
}
