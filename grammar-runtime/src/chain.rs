//! Chains of unit productions, such as `factor -> atom`, `term -> factor`, `sum -> term`, which are taken in one step.

use crate::tables::{Section, Setting, Tables, chain};
use core::num::NonZeroU16;
use core::ops::Range;

/// The words before a chain's productions.
const HEADER: usize = 4;

/// A chain, by its offset in [`Section::Chains`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Chain(pub NonZeroU16);

impl Tables {
    /// The chain that `rule` climbs on top of the state `below`, when `token` comes next.
    #[inline(always)]
    pub(crate) fn chain(&self, below: u16, rule: u16, token: u16) -> Option<Chain> {
        if self.words(Section::Chains) == 0 {
            return None;
        }
        let rules = self.setting(Setting::Rules);
        let first_rule_row = self.setting(Setting::States) + rules;
        let by_token = self.cell(first_rule_row + rule as usize - self.setting(Setting::Tokens), below);
        if by_token == 0 {
            return None;
        }
        NonZeroU16::new(self.cell(first_rule_row + rules + by_token as usize - 1, token)).map(Chain)
    }
}

impl Chain {
    /// A word of its header. They are all read behind one check of the bounds.
    #[inline(always)]
    fn word(self, tables: &Tables, index: usize) -> u16 {
        let offset = self.0.get() as usize;
        u16::from_le_bytes(tables.words_from(Section::Chains, 0)[offset..offset + HEADER][index])
    }

    /// The symbol of the rule that it ends in.
    #[inline(always)]
    pub fn rule(self, tables: &Tables) -> u16 {
        self.word(tables, 0)
    }

    /// Where its productions are in [`Section::Chains`].
    #[inline(always)]
    pub fn words(self, tables: &Tables) -> Range<usize> {
        let first = self.0.get() as usize + HEADER;
        first..first + self.word(tables, 1) as usize
    }

    /// Its productions, in the order that they are applied.
    #[inline(always)]
    pub fn productions(self, tables: &Tables) -> impl DoubleEndedIterator<Item = u16> {
        self.words(tables).map(move |index| tables.word(Section::Chains, index))
    }

    /// How many of its productions leave a node in a tree.
    #[inline(always)]
    pub fn levels(self, tables: &Tables) -> u8 {
        self.word(tables, 2) as u8
    }

    /// Whether none of its productions does anything to a value.
    #[inline(always)]
    pub fn is_idle(self, tables: &Tables) -> bool {
        self.word(tables, 3) & chain::IDLE != 0
    }

    /// Whether the rule that it starts on leaves a node in a tree, unlike a group.
    #[inline(always)]
    pub fn starts_on_node(self, tables: &Tables) -> bool {
        self.word(tables, 3) & chain::ON_NODE != 0
    }

    /// One of those with a node, counted from the outermost.
    #[inline]
    pub fn production_at(self, tables: &Tables, level: u8) -> u16 {
        let all = self.words(tables);
        let levels = usize::from(self.levels(tables));
        let end = if levels < all.len() { all.end + levels } else { all.end };
        tables.word(Section::Chains, end - 1 - usize::from(level))
    }
}
