//! Chains of unit productions, such as `factor -> atom`, `term -> factor`, `sum -> term`, which are taken in one step.

use crate::tables::{Section, Setting, Tables};

/// A chain, by its offset in [`Section::Chains`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Chain(pub u16);

impl Tables {
    /// The chain that `rule` climbs on top of the state `below`, when `token` comes next.
    #[inline(always)]
    pub(crate) fn chain(&self, below: u16, rule: u16, token: u16) -> Option<Chain> {
        if self.words(Section::ChainStarts) == 0 {
            return None;
        }
        let before_first = self.setting(Setting::States) + self.setting(Setting::Rules) - 1;
        let by_state = self.word(Section::ChainStarts, rule as usize - self.setting(Setting::Tokens));
        if by_state == 0 {
            return None;
        }
        let by_token = self.cell(before_first + by_state as usize, below);
        if by_token == 0 {
            return None;
        }
        match self.cell(before_first + by_token as usize, token) {
            0 => None,
            offset => Some(Chain(offset)),
        }
    }
}

impl Chain {
    #[inline(always)]
    fn word(self, tables: &Tables, index: usize) -> u16 {
        tables.word(Section::Chains, self.0 as usize + index)
    }

    /// The symbol of the rule that it ends in.
    #[inline(always)]
    pub fn rule(self, tables: &Tables) -> u16 {
        self.word(tables, 0)
    }

    /// Its productions, in the order that they are applied.
    #[inline(always)]
    pub fn productions(self, tables: &Tables) -> impl DoubleEndedIterator<Item = u16> {
        (3..3 + self.word(tables, 1) as usize).map(move |index| self.word(tables, index))
    }

    /// How many of its productions leave a node in a tree.
    #[inline(always)]
    pub fn levels(self, tables: &Tables) -> u8 {
        self.word(tables, 2) as u8
    }

    /// One of those, counted from the outermost.
    #[inline]
    pub fn production_at(self, tables: &Tables, level: u8) -> u16 {
        self.word(tables, 3 + self.word(tables, 1) as usize + level as usize)
    }
}
