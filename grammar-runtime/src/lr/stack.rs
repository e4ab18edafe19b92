//! The LR stack, and cheap copies of it.
//!
//! Counting the depth of nesting and running a trial both need to look far down the stack at times. What they learn is
//! kept in a [`Note`] for as long as the states below stay, so a million-element right recursion is not walked twice.

use super::table::{States, TooDeep};
use crate::tables::{Setting, Tables, state};
use alloc::vec::Vec;

/// Marks a slot whose note is up to date. Writing a state clears it.
const NOTED: u32 = 1 << 16;

pub(crate) struct Stack {
    pub(super) tables: &'static Tables,
    /// Each has a state in its low half, and above [`NOTED`] any row of the dense table. Those from `height` on are stale.
    slots: Vec<u32>,
    height: usize,
    /// Below this height a state can be stored without growing, and without a look at the depth.
    easy_height: usize,
    notes: Vec<Note>,
    /// The branch of the last trial, kept for its memory.
    pub(super) scratch: Branch,
    /// The branches that forks have added to trials, since [`Self::take_forked`] last asked.
    pub(super) forked: usize,
}

#[derive(Default)]
pub(super) struct Note {
    depth: usize,
    pub shortcuts: Vec<Shortcut>,
}

/// With `state` on this slot and `token` next, reductions lead to `to_state` on `to_base` slots.
#[derive(Clone, Copy)]
pub(super) struct Shortcut {
    pub state: u16,
    pub token: u16,
    pub to_base: usize,
    pub to_state: u16,
}

/// A stack that might be: the first `base` states of the real one, and then `top`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Branch {
    pub base: usize,
    pub top: Vec<u16>,
}

impl Branch {
    pub fn height(&self) -> usize {
        self.base + self.top.len()
    }

    pub fn pop(&mut self, count: usize) {
        self.base -= count.saturating_sub(self.top.len());
        self.top.truncate(self.top.len().saturating_sub(count));
    }
}

/// The real stack while a parser works on it. The height is a copy, so that it can stay in a register.
pub(crate) struct Top<'s> {
    stack: &'s mut Stack,
    height: usize,
}

impl Top<'_> {
    /// The stack, brought up to date.
    #[inline(always)]
    pub fn stack(&mut self) -> &mut Stack {
        self.stack.height = self.height;
        self.stack
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.height
    }
}

impl States for Top<'_> {
    #[inline(always)]
    fn top(&self) -> u32 {
        self.stack.slots[self.height - 1]
    }

    #[inline(always)]
    fn pop(&mut self, count: usize) {
        self.height -= count;
    }

    /// Pushes `slot`, even if that is too deep.
    #[inline(always)]
    fn push(&mut self, slot: u32) -> Result<(), TooDeep> {
        let index = self.height;
        self.height += 1;
        if index < self.stack.easy_height {
            self.stack.slots[index] = slot;
            Ok(())
        } else {
            self.stack.put_high(index, slot)
        }
    }
}

impl Stack {
    pub fn new(tables: &'static Tables, start: u32) -> Self {
        let mut slots = alloc::vec![0; 32];
        slots[0] = start;
        let easy_height = slots.len().min(tables.setting(Setting::MaxDepth));
        Self { tables, slots, height: 1, easy_height, notes: Vec::new(), scratch: Branch::default(), forked: 0 }
    }

    /// How many branches trials have forked into since the last call. Each cost as much as a trial of its own.
    pub fn take_forked(&mut self) -> usize {
        core::mem::take(&mut self.forked)
    }

    /// Starts work on the stack. [`Top::stack`] must end it.
    #[inline(always)]
    pub fn open(&mut self) -> Top<'_> {
        Top { height: self.height, stack: self }
    }

    pub fn height(&self) -> usize {
        self.height
    }

    #[inline(always)]
    pub fn state(&self, index: usize) -> u16 {
        self.slots[index] as u16
    }

    pub fn top(&self) -> u16 {
        self.state(self.height - 1)
    }

    #[cold]
    fn put_high(&mut self, index: usize, slot: u32) -> Result<(), TooDeep> {
        let max_depth = self.tables.setting(Setting::MaxDepth);
        if index == self.slots.len() {
            self.slots.resize(2 * index, 0);
            self.easy_height = self.slots.len().min(max_depth);
        }
        self.slots[index] = slot;
        let deepens = index >= max_depth && self.tables.state_is(slot as u16, state::OPENS);
        if deepens && self.note(index).depth > max_depth { Err(TooDeep) } else { Ok(()) }
    }

    /// The note of the slot at `index`, once those up to it have been brought up to date.
    pub(super) fn note(&mut self, index: usize) -> &mut Note {
        let fresh = self.slots[..=index].iter().rposition(|slot| slot & NOTED != 0).map_or(0, |noted| noted + 1);
        if fresh <= index {
            self.notes.truncate(fresh);
        }
        for slot in fresh..=index {
            let is = |slot, flag| self.tables.state_is(self.state(slot), flag);
            let reopens = slot > 0 && is(slot, state::REOPENS) && is(slot - 1, state::CLOSES);
            let opened = self.notes.last().map_or(0, |note| note.depth)
                + usize::from(is(slot, state::OPENS))
                + usize::from(reopens);
            self.notes
                .push(Note { depth: opened.saturating_sub(is(slot, state::CLOSES).into()), shortcuts: Vec::new() });
            self.slots[slot] |= NOTED;
        }
        &mut self.notes[index]
    }

    /// The stack as it is.
    pub fn branch(&self) -> Branch {
        Branch { base: self.height, top: Vec::new() }
    }

    /// The top state of `branch`.
    #[inline]
    pub fn top_of(&self, branch: &Branch) -> u16 {
        branch.top.last().copied().unwrap_or_else(|| self.state(branch.base - 1))
    }

    /// Makes `branch` the real stack.
    pub fn adopt(&mut self, branch: &Branch) -> Result<(), TooDeep> {
        let mut top = Top { stack: self, height: branch.base };
        let result = branch.top.iter().try_for_each(|&state| top.push(state.into()));
        top.stack();
        result
    }

    /// Lets `branch` share all that it can with the real stack, so that equal stacks compare equal.
    pub fn normalise(&self, branch: &mut Branch) {
        let real = (branch.base..self.height).map(|index| self.state(index));
        let shared = real.zip(&branch.top).take_while(|(real, own)| real == *own).count();
        branch.top.drain(..shared);
        branch.base += shared;
    }
}
