//! Makes precedence mean to `backtrack` what it means to LR(1).
//!
//! A path matches tokens and applies productions in the order that an LR parser would. So each path carries the
//! LR stack that its moves lead to, and ends at the first move that precedence took out of the LR table.

use crate::lr::Action;
use crate::tables::{Tables, grammar};
use alloc::vec::Vec;

/// An LR stack, by the place of its top in a [`PrecedenceCheck`].
pub(super) type StackId = u32;

/// The stack that a parse starts with. Where precedence settles nothing, there is no other.
pub(super) const START: StackId = 0;

pub(super) struct PrecedenceCheck {
    tables: &'static Tables,
    /// A state, and the stack under it.
    pub stacks: Vec<(u16, StackId)>,
    is_idle: bool,
}

impl PrecedenceCheck {
    pub fn new(tables: &'static Tables, entry: u16) -> Self {
        Self { tables, stacks: alloc::vec![(entry, START)], is_idle: !tables.has(grammar::USES_PRECEDENCE) }
    }

    pub fn top(&self, stack: StackId) -> u16 {
        self.stacks[stack as usize].0
    }

    pub fn push(&mut self, stack: StackId, state: u16) -> StackId {
        if self.is_idle {
            return stack;
        }
        self.stacks.push((state, stack));
        self.stacks.len() as StackId - 1
    }

    /// The stack after shifting `token`, if that is allowed.
    pub fn shift(&mut self, stack: StackId, token: u16) -> Option<StackId> {
        if self.is_idle {
            return Some(stack);
        }
        let state = self.tables.shift_target(self.top(stack), token)?;
        Some(self.push(stack, state))
    }

    /// The stack after applying `production` before `token`, if that is allowed.
    pub fn reduce(&mut self, stack: StackId, production: u16, token: u16) -> Option<StackId> {
        if self.is_idle {
            return Some(stack);
        }
        if !self.tables.actions(self.top(stack), token).any(|action| action == Action::Reduce(production)) {
            return None;
        }
        let below = (0..self.tables.length(production)).fold(stack, |stack, _| self.stacks[stack as usize].1);
        Some(self.push(below, self.tables.goto(self.top(below), self.tables.rule(production))))
    }
}
