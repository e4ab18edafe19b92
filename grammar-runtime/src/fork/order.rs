//! `#![ambiguity(first)]`: which of two derivations a top-down parser would meet first.
//!
//! Such a parser makes a choice at each rule, option and repetition, and tries the choices in order. So a derivation is
//! a sequence of choices, read from the top down and from left to right, and the first difference decides. For
//! `s -> "if" s ("else" s)? | "x"` and `if if x else x`, both readings start with the choices `if`, `if`, `x`. Then the
//! inner `if` chooses between an `else` and none, and takes the `else`.

use super::forest::{Child, Forest};
use crate::tables::{Section, Tables, choice};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// In [`Log::steps`]: a token was shifted.
const SHIFT: u16 = u16::MAX;
/// The number of verdicts that are remembered, once comparisons have taken [`STEPS_BEFORE_CACHE`].
const CACHE: usize = 1 << 18;
const STEPS_BEFORE_CACHE: usize = 1 << 14;
/// The steps of a comparison that do not count as work: those that it takes when the verdict is remembered.
const FREE_STEPS: usize = 3;

/// A symbol, as far as its choices are known.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phrase {
    /// A token, or a rule that was parsed before the fork and not logged.
    Opaque,
    /// One of [`Log::phrases`].
    Logged(u32),
    /// A derivation of the forest.
    Derived(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Item {
    /// The rank of the alternative that was taken.
    Choice(u16),
    Phrase(Phrase),
}

/// The steps of the plain stack. Left recursion needs them: in `1 + 2 + 3` the fork opens after `1 + 2`, and its two
/// readings differ in whether their first operand is `1 + 2` or the `1`, whose choices were made before the fork.
#[derive(Default)]
pub(super) struct Log {
    /// The productions and [`SHIFT`]s that have not been turned into phrases yet. Most never have to be.
    steps: Vec<u16>,
    /// A production, and where its symbols start in `children`.
    phrases: Vec<(u16, u32)>,
    children: Vec<Phrase>,
    /// The symbols on the stack, above the first `unknown`.
    slots: Vec<Phrase>,
    unknown: usize,
}

impl Log {
    #[inline(always)]
    pub fn shift(&mut self) {
        self.steps.push(SHIFT);
    }

    #[inline(always)]
    pub fn reduce(&mut self, production: u16) {
        self.steps.push(production);
    }

    /// Starts again on a stack of so many symbols, after recovery has changed it.
    pub fn forget(&mut self, symbols: usize) {
        *self = Self { unknown: symbols, ..Self::default() };
    }

    /// The symbol in a slot of the stack.
    fn phrase(&mut self, tables: &Tables, slot: u32) -> Phrase {
        for step in self.steps.drain(..) {
            if step == SHIFT {
                self.slots.push(Phrase::Opaque);
                continue;
            }
            let missing = tables.length(step).saturating_sub(self.slots.len());
            let first = self.slots.len() + missing - tables.length(step);
            self.unknown -= missing;
            self.phrases.push((step, self.children.len() as u32));
            self.children.extend(core::iter::repeat_n(Phrase::Opaque, missing).chain(self.slots.drain(first..)));
            self.slots.push(Phrase::Logged(self.phrases.len() as u32 - 1));
        }
        let index = (slot as usize - 1).checked_sub(self.unknown);
        index.and_then(|index| self.slots.get(index)).copied().unwrap_or(Phrase::Opaque)
    }
}

#[derive(Default)]
pub(super) struct Order {
    pub log: Log,
    /// What is left to read of each derivation, last first.
    unread: [Vec<Item>; 2],
    /// The pairs of derivations being read, each with the number of items after it. They all get the same verdict.
    open: Vec<([u32; 2], usize)>,
    /// Verdicts, each in the slot for its pair. Without them, a very ambiguous input would take a further power of time.
    cache: Vec<([u32; 2], Ordering)>,
    steps: usize,
}

impl Order {
    /// Forgets the verdicts, for a new forest.
    pub fn reset(&mut self) {
        self.cache = Vec::new();
        self.steps = 0;
    }

    fn slot([ours, theirs]: [u32; 2]) -> usize {
        (((ours as u64) << 32 | theirs as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize % CACHE
    }

    /// `Less` if the first of two derivations of one rule comes first. Adds its steps to `work`.
    pub fn compare(&mut self, tables: &Tables, forest: &Forest, pair: [u32; 2], work: &mut usize) -> Ordering {
        if self.steps > STEPS_BEFORE_CACHE && self.cache.is_empty() {
            self.cache = alloc::vec![([0; 2], Ordering::Equal); CACHE];
        }
        self.open.clear();
        for (unread, derivation) in self.unread.iter_mut().zip(pair) {
            unread.clear();
            unread.push(Item::Phrase(Phrase::Derived(derivation)));
        }
        let steps_before = self.steps;
        let verdict = self.first_difference(tables, forest);
        *work += (self.steps - steps_before).saturating_sub(FREE_STEPS);
        if !self.cache.is_empty() {
            // The derivation that is being offered may be dropped, and its number used again.
            for &(inner, _) in self.open.iter().filter(|&&(inner, _)| inner != pair) {
                self.cache[Self::slot(inner)] = (inner, verdict);
            }
        }
        verdict
    }

    fn first_difference(&mut self, tables: &Tables, forest: &Forest) -> Ordering {
        while let (Some(ours), Some(theirs)) = (self.unread[0].pop(), self.unread[1].pop()) {
            let after = self.unread[0].len();
            while self.open.pop_if(|&mut (_, items_after)| items_after > after).is_some() {}
            let phrases = match (ours, theirs) {
                _ if ours == theirs => continue,
                (Item::Choice(ours), Item::Choice(theirs)) => return ours.cmp(&theirs),
                (Item::Phrase(ours), Item::Phrase(theirs)) => [ours, theirs],
                _ => break,
            };
            self.steps += 1;
            if let [Phrase::Derived(ours), Phrase::Derived(theirs)] = phrases {
                match self.cache.get(Self::slot([ours, theirs])) {
                    Some(&(pair, verdict)) if pair == [ours, theirs] && verdict.is_ne() => return verdict,
                    _ => {}
                }
            }
            let extends = phrases.map(|phrase| self.extends_list(tables, forest, phrase));
            if extends == [false; 2] {
                match phrases {
                    // One starts with the other, by left recursion. The longer is what a loop would have taken.
                    [_, Phrase::Opaque] => return Ordering::Less,
                    [Phrase::Opaque, _] => return Ordering::Greater,
                    [Phrase::Derived(ours), Phrase::Derived(theirs)] => self.open.push(([ours, theirs], after)),
                    _ => {}
                }
            }
            // Two lists are taken apart from their ends, the longer first, so that a part which they share is not read.
            let ends = phrases.map(|phrase| end(forest, phrase));
            for side in 0..2 {
                let is_longer = extends[side] && (!extends[1 - side] || ends[side] >= ends[1 - side]);
                if is_longer || extends == [false; 2] {
                    self.expand(tables, forest, side, phrases[side]);
                } else {
                    self.unread[side].push(Item::Phrase(phrases[side]));
                }
            }
        }
        Ordering::Equal
    }

    fn production(&self, forest: &Forest, phrase: Phrase) -> Option<u16> {
        match phrase {
            Phrase::Opaque => None,
            Phrase::Logged(id) => Some(self.log.phrases[id as usize].0),
            Phrase::Derived(id) => Some(forest.derivations[id as usize].production),
        }
    }

    /// Whether `phrase` adds an item to a repetition, or an operator to an operand.
    fn extends_list(&self, tables: &Tables, forest: &Forest, phrase: Phrase) -> bool {
        let Some(production) = self.production(forest, phrase) else { return false };
        let choices = tables.record(Section::ChoiceOffsets, production);
        let word = |index: usize| tables.word(Section::Choices, choices.start + index);
        !choices.is_empty() && [word(0), word(1)] == [1, choice::GO_ON]
    }

    /// Puts the choices and symbols of `phrase` in front of what is unread on one `side`.
    fn expand(&mut self, tables: &Tables, forest: &Forest, side: usize, phrase: Phrase) {
        let Some(production) = self.production(forest, phrase) else { return };
        let mut choices = tables.record(Section::ChoiceOffsets, production);
        for position in (0..=tables.length(production)).rev() {
            if position < tables.length(production) {
                let child = self.child(tables, forest, phrase, position);
                self.unread[side].push(Item::Phrase(child));
            }
            while !choices.is_empty() && tables.word(Section::Choices, choices.end - 2) as usize == position {
                self.unread[side].push(Item::Choice(tables.word(Section::Choices, choices.end - 1)));
                choices.end -= 2;
            }
        }
    }

    fn child(&mut self, tables: &Tables, forest: &Forest, phrase: Phrase, position: usize) -> Phrase {
        match phrase {
            Phrase::Opaque => Phrase::Opaque,
            Phrase::Logged(id) => self.log.children[self.log.phrases[id as usize].1 as usize + position],
            Phrase::Derived(id) => match forest.edges[forest.edges_of(tables, id)[position] as usize].child {
                Child::Token(_) => Phrase::Opaque,
                Child::Derived(child) => Phrase::Derived(child),
                Child::Committed(slot) => self.log.phrase(tables, slot),
            },
        }
    }
}

/// A key that orders phrases by where they end.
fn end(forest: &Forest, phrase: Phrase) -> (u8, u32) {
    match phrase {
        Phrase::Opaque => (0, 0),
        Phrase::Logged(id) => (1, id),
        Phrase::Derived(id) => (2, forest.derivations[id as usize].end),
    }
}
