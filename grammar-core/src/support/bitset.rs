//! Sets of small integers. The loops index slices, which costs no call in an unoptimised build.

use crate::support::ids::{Id, TokenId};
use std::marker::PhantomData;

/// A set of ids below a bound fixed at creation. Sets that meet must have the same bound.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BitSet<I> {
    words: Box<[u64]>,
    id: PhantomData<I>,
}

/// A set of tokens.
pub type TokenSet = BitSet<TokenId>;

impl Id for usize {
    #[inline(always)]
    fn new(index: usize) -> Self {
        index
    }

    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

impl<I: Id> BitSet<I> {
    /// An empty set for ids below `bound`.
    pub fn new(bound: usize) -> Self {
        Self { words: vec![0; bound.div_ceil(64)].into(), id: PhantomData }
    }

    /// The set of `ids`, all below `bound`.
    pub fn of(bound: usize, ids: impl IntoIterator<Item = I>) -> Self {
        let mut set = Self::new(bound);
        for id in ids {
            set.insert(id);
        }
        set
    }

    /// Adds `id`, and tells whether it was new.
    #[inline(always)]
    pub fn insert(&mut self, id: I) -> bool {
        let word = &mut self.words[id.index() / 64];
        let bit = 1 << (id.index() % 64);
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    /// Removes `id`.
    #[inline(always)]
    pub fn remove(&mut self, id: I) {
        self.words[id.index() / 64] &= !(1 << (id.index() % 64));
    }

    /// Whether `id` is a member.
    #[inline(always)]
    pub fn contains(&self, id: I) -> bool {
        self.words[id.index() / 64] >> (id.index() % 64) & 1 != 0
    }

    /// Adds every member of `other`, and tells whether any was new.
    pub fn union(&mut self, other: &Self) -> bool {
        let ours = &mut *self.words;
        let theirs = &*other.words;
        let mut index = ours.len();
        let mut new = 0;
        while index > 0 {
            index -= 1;
            new |= theirs[index] & !ours[index];
            ours[index] |= theirs[index];
        }
        new != 0
    }

    /// The members that `other` has too.
    pub fn intersection(&self, other: &Self) -> Self {
        let mut shared = self.clone();
        let mut index = shared.words.len();
        while index > 0 {
            index -= 1;
            shared.words[index] &= other.words[index];
        }
        shared
    }

    /// Removes every member of `other`.
    pub fn subtract(&mut self, other: &Self) {
        let mut index = self.words.len();
        while index > 0 {
            index -= 1;
            self.words[index] &= !other.words[index];
        }
    }

    /// Whether the sets share a member.
    pub fn intersects(&self, other: &Self) -> bool {
        let mut index = self.words.len();
        while index > 0 {
            index -= 1;
            if self.words[index] & other.words[index] != 0 {
                return true;
            }
        }
        false
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        !self.intersects(self)
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members, in ascending order.
    pub fn iter(&self) -> Members<'_, I> {
        Members { words: &self.words, next_word: 0, bits: 0, id: PhantomData }
    }
}

/// The members of a [`BitSet`].
pub struct Members<'a, I> {
    words: &'a [u64],
    next_word: usize,
    bits: u64,
    id: PhantomData<I>,
}

impl<I: Id> Iterator for Members<'_, I> {
    type Item = I;

    #[inline(always)]
    fn next(&mut self) -> Option<I> {
        while self.bits == 0 {
            if self.next_word == self.words.len() {
                return None;
            }
            self.bits = self.words[self.next_word];
            self.next_word += 1;
        }
        let bit = self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(I::new((self.next_word - 1) * 64 + bit))
    }
}
