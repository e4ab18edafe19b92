//! The stacks of a trial that may fork, as recovery needs them: cheap to copy and to compare.
//!
//! The real parser follows every way, in a graph. A trial keeps a plain list, and drops some ways when it grows long. So
//! whatever a trial can parse, the real parser can too.

use super::stack::{Branch, Stack};
use super::table::Sparse;
use super::trial::{Overlay, Tried};
use crate::tables::END;
use alloc::vec::Vec;
use grammar_format::bottom_up::Action;

/// The most ways that a trial follows.
const MOST_WAYS: usize = 16;
/// The most forks that a trial takes for one token. With hidden left recursion they have no end.
const MOST_FORKS: usize = 8 * MOST_WAYS;

/// One or more branches. Without forks there is only the first, which takes no further memory.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ways {
    pub first: Branch,
    others: Vec<Branch>,
}

impl From<Branch> for Ways {
    fn from(first: Branch) -> Self {
        Self { first, others: Vec::new() }
    }
}

impl Ways {
    /// `None` if there are no `branches`.
    ///
    /// Of too many, those at both ends are kept. Nested forks, such as patterns or literals in `[a, [b, [c`, mostly turn
    /// out all one way or all the other.
    pub fn of(mut branches: Vec<Branch>) -> Option<Self> {
        if branches.len() > MOST_WAYS {
            branches.drain(MOST_WAYS / 2..branches.len() - MOST_WAYS / 2);
        }
        let first = (!branches.is_empty()).then(|| branches.remove(0))?;
        Some(Self { first, others: branches })
    }

    /// These ways and `other`'s.
    pub fn join(self, other: Self) -> Self {
        let first = self.first.clone();
        let all = [self.first].into_iter().chain(self.others).chain([other.first]).chain(other.others);
        Self::of(all.collect()).unwrap_or(first.into())
    }

    pub fn count(&self) -> usize {
        1 + self.others.len()
    }

    /// See [`Stack::normalise`].
    pub fn normalise(&mut self, stack: &Stack) {
        stack.normalise(&mut self.first);
        self.others.iter_mut().for_each(|branch| stack.normalise(branch));
    }

    /// Whether some way can take `token`.
    pub fn can_shift(&self, stack: &mut Stack, token: u16) -> bool {
        let mut forks = false;
        for branch in [&self.first].into_iter().chain(&self.others) {
            match stack.would_shift_on(branch, token) {
                Tried::Shifted(_) => return true,
                tried => forks |= tried == Tried::Forks,
            }
        }
        forks && self.clone().shift(stack, token)
    }

    /// Shifts `token` on each way that can take it, and drops the others. If none can, the ways are spoilt.
    pub fn shift(&mut self, stack: &mut Stack, token: u16) -> bool {
        if self.others.is_empty() {
            match stack.try_shift(&mut self.first, token) {
                Tried::Forks => {}
                tried => return tried != Tried::Stuck,
            }
        }
        let mut waiting: Vec<_> = self.others.drain(..).rev().chain([self.first.clone()]).collect();
        let mut shifted = Vec::new();
        let mut forked = Vec::new();
        while let Some(mut branch) = waiting.pop() {
            match stack.try_shift(&mut branch, token) {
                Tried::Shifted(_) if !shifted.contains(&branch) => shifted.push(branch),
                Tried::Forks if forked.len() < MOST_FORKS && !forked.contains(&branch) => {
                    fork(stack, &branch, token, &mut shifted, &mut waiting);
                    forked.push(branch);
                }
                _ => {}
            }
        }
        Self::of(shifted).map(|ways| *self = ways).is_some()
    }
}

/// Takes each action that the top of `branch` has for `token`.
fn fork(stack: &mut Stack, branch: &Branch, token: u16, shifted: &mut Vec<Branch>, reduced: &mut Vec<Branch>) {
    let tables = stack.tables;
    for action in tables.actions(stack.top_of(branch), token) {
        stack.forked += 1;
        let mut branch = branch.clone();
        if let Action::Reduce(production) = action {
            _ = tables.replace(
                Sparse(tables),
                &mut Overlay(stack, &mut branch),
                tables.length(production),
                tables.rule(production),
            );
            reduced.push(branch);
        } else if let Action::Go(state) = action {
            branch.top.extend((token != END).then_some(state));
            shifted.push(branch);
        }
    }
}
