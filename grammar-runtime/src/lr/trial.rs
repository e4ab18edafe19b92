//! Runs the automaton on a [`Branch`], to learn whether a token can come without touching the real stack.
//!
//! The table alone cannot tell. It reduces by default, and LALR(1) merges states, so a wrong token may show only after
//! several reductions. A trial makes them, and its answer is exact.

use super::stack::{Branch, Shortcut, Stack};
use super::table::{Sparse, States, Step, Table, TooDeep};
use crate::chain::Chain;
use crate::sink::{Halt, Sink};
use crate::tables::Tables;
use crate::token::Token;
use alloc::vec::Vec;

/// A trial notes its way once in this many slots.
const STRIDE: usize = 16;

/// What came of a trial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tried {
    /// The token was shifted from this state. The end of the input is not pushed.
    Shifted(u16),
    Stuck,
    /// The state now on top of the branch has several actions.
    Forks,
}

/// A branch, with the stack that it lies on.
pub(super) struct Overlay<'a>(pub &'a Stack, pub &'a mut Branch);

impl States for Overlay<'_> {
    #[inline]
    fn top(&self) -> u32 {
        self.0.top_of(self.1).into()
    }

    #[inline]
    fn pop(&mut self, count: usize) {
        self.1.pop(count);
    }

    #[inline]
    fn push(&mut self, slot: u32) -> Result<(), TooDeep> {
        self.1.top.push(slot as u16);
        Ok(())
    }
}

/// The real stack with another state in place of its top one. A trial without empty productions needs no more, and this
/// fits in registers. That state is the `top` of [`Table::step`].
struct Shallow<'a> {
    stack: &'a Stack,
    height: usize,
}

impl States for Shallow<'_> {
    /// It is asked only after a pop, when the real stack shows.
    #[inline(always)]
    fn top(&self) -> u32 {
        self.stack.state(self.height - 1).into()
    }

    #[inline(always)]
    fn pop(&mut self, count: usize) {
        self.height -= count;
    }

    #[inline(always)]
    fn push(&mut self, _: u32) -> Result<(), TooDeep> {
        self.height += 1;
        Ok(())
    }
}

/// The sink that keeps empty productions from a [`Shallow`] stack.
struct RefusesEmpty(&'static Tables);

impl Sink for RefusesEmpty {
    #[inline(always)]
    fn shift(&mut self, _: Token) {}

    #[inline(always)]
    fn reduce(&mut self, production: u16, _: usize) -> Result<(), Halt> {
        if self.0.length(production) == 0 { Err(Halt::Refused) } else { Ok(()) }
    }

    #[inline(always)]
    fn climb(&mut self, _: &Tables, _: Chain, _: usize) -> Result<(), Halt> {
        Ok(())
    }
}

impl Stack {
    /// What would come of `token` on the real stack.
    pub fn would_shift(&mut self, token: u16) -> Tried {
        self.try_shallow(token).unwrap_or_else(|| self.would_shift_on(&self.branch(), token))
    }

    /// The same, unless it takes an empty production, or so many steps that shortcuts pay.
    #[inline]
    fn try_shallow(&self, token: u16) -> Option<Tried> {
        let mut states = Shallow { stack: self, height: self.height() };
        let mut top = self.top().into();
        for _ in 0..STRIDE {
            let state = top as u16;
            match Sparse(self.tables).step(
                &mut states,
                &mut top,
                Token::new(token, 0, 0),
                &mut RefusesEmpty(self.tables),
            ) {
                Ok(Step::Reduced) => {}
                Ok(Step::Shifted | Step::Accepted) => return Some(Tried::Shifted(state)),
                Ok(Step::Forks) => return Some(Tried::Forks),
                Ok(Step::Stuck) => return Some(Tried::Stuck),
                Err(_) => return None,
            }
        }
        None
    }

    /// What would come of `token` on `from`.
    pub fn would_shift_on(&mut self, from: &Branch, token: u16) -> Tried {
        let mut branch = core::mem::take(&mut self.scratch);
        branch.base = from.base;
        branch.top.clone_from(&from.top);
        let tried = self.try_shift(&mut branch, token);
        self.scratch = branch;
        tried
    }

    /// What would come of `first` and then `second` on the real stack.
    pub fn would_shift_both(&mut self, first: u16, second: u16) -> Tried {
        let mut branch = core::mem::take(&mut self.scratch);
        branch.base = self.height();
        branch.top.clear();
        let tried = match self.try_shift(&mut branch, first) {
            Tried::Shifted(_) => self.try_shift(&mut branch, second),
            other => other,
        };
        self.scratch = branch;
        tried
    }

    /// Reduces and shifts `token` on `branch`. If that fails, `branch` is left part way.
    pub fn try_shift(&mut self, branch: &mut Branch, token: u16) -> Tried {
        // The places on the way that have no shortcut yet, and the last place of all.
        let mut passed = Vec::new();
        let mut lowest = (0, 0);
        let mut state = self.top_of(branch);
        let tried = loop {
            let base = branch.base;
            let mut top = state.into();
            match Sparse(self.tables).step(&mut Overlay(self, branch), &mut top, Token::new(token, 0, 0), &mut ()) {
                Ok(Step::Reduced) => state = top as u16,
                Ok(Step::Shifted | Step::Accepted) => break Tried::Shifted(state),
                Ok(Step::Forks) => break Tried::Forks,
                _ => break Tried::Stuck,
            }
            if base / STRIDE != branch.base / STRIDE {
                let shortcuts = &self.note(branch.base - 1).shortcuts;
                match shortcuts.iter().find(|shortcut| shortcut.state == state && shortcut.token == token) {
                    Some(shortcut) => {
                        branch.base = shortcut.to_base;
                        state = shortcut.to_state;
                        // The reduction reached into the real stack, so its state is the branch's only one.
                        branch.top[0] = state;
                    }
                    None => passed.push((branch.base, state)),
                }
                lowest = (branch.base, state);
            }
        };
        for (base, state) in passed.into_iter().filter(|&place| place != lowest) {
            self.note(base - 1).shortcuts.push(Shortcut { state, token, to_base: lowest.0, to_state: lowest.1 });
        }
        tried
    }
}
