//! The LR stack, and trial parses on top of it.
//!
//! Depth and trials both need to look far down the stack at times. What they learn is kept in a [`Note`]
//! for as long as the states below stay, so a million-element right recursion is not walked twice.

use super::Action;
use crate::tables::{Setting, Tables, state};
use alloc::vec::Vec;

/// Marks a slot whose note is up to date. Writing a state clears it.
const NOTED: u32 = 1 << 16;
/// A trial notes its way once in this many slots.
const STRIDE: usize = 16;

pub(crate) struct Stack {
    tables: &'static Tables,
    /// Each has a state in its low half, and above [`NOTED`] any row of the dense table. Those from `height` on are stale.
    slots: Vec<u32>,
    height: usize,
    /// Below this height a state can be stored without growing, and without a look at the depth.
    easy_height: usize,
    notes: Vec<Note>,
    scratch: Branch,
}

#[derive(Default)]
struct Note {
    depth: usize,
    shortcuts: Vec<Shortcut>,
}

/// With `state` on this slot and `token` next, reductions lead to `to_state` on `to_base` slots.
#[derive(Clone, Copy)]
struct Shortcut {
    state: u16,
    token: u16,
    to_base: usize,
    to_state: u16,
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

/// The nesting passed its limit.
pub(crate) struct TooDeep;

impl Stack {
    pub fn new(tables: &'static Tables, start: u32) -> Self {
        let mut slots = alloc::vec![0; 32];
        slots[0] = start;
        let easy_height = slots.len().min(tables.setting(Setting::MaxDepth));
        Self { tables, slots, height: 1, easy_height, notes: Vec::new(), scratch: Branch::default() }
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// Sets the height: pops, or catches up with a driver that keeps its own.
    #[inline(always)]
    pub fn at(&mut self, height: usize) -> &mut Self {
        self.height = height;
        self
    }

    #[inline(always)]
    pub fn state(&self, index: usize) -> u16 {
        self.slots[index] as u16
    }

    pub fn top(&self) -> u16 {
        self.state(self.height - 1)
    }

    #[inline(always)]
    pub fn slot(&self, index: usize) -> u32 {
        self.slots[index]
    }

    /// Stores `slot` at `index`, on top of the states below it.
    #[inline(always)]
    pub fn put(&mut self, index: usize, slot: u32) -> Result<(), TooDeep> {
        if index < self.easy_height {
            self.slots[index] = slot;
            Ok(())
        } else {
            self.put_high(index, slot)
        }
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

    /// Pushes `state`, even if that is too deep.
    pub fn push(&mut self, state: u16) -> Result<(), TooDeep> {
        self.height += 1;
        self.put(self.height - 1, state.into())
    }

    /// Replaces the states of a production's symbols with that of its rule.
    pub fn reduce(&mut self, production: u16) -> Result<(), TooDeep> {
        self.height -= self.tables.length(production);
        self.push(self.tables.goto(self.top(), self.tables.rule(production)))
    }

    fn note(&mut self, index: usize) -> &mut Note {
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
    pub fn top_of(&self, branch: &Branch) -> u16 {
        branch.top.last().copied().unwrap_or_else(|| self.state(branch.base - 1))
    }

    /// Makes `branch` the real stack.
    pub fn adopt(&mut self, branch: &Branch) -> Result<(), TooDeep> {
        self.height = branch.base;
        branch.top.iter().try_for_each(|&state| self.push(state))
    }

    /// Lets `branch` share all that it can with the real stack, so that equal stacks compare equal.
    pub fn normalise(&self, branch: &mut Branch) {
        let real = (branch.base..self.height).map(|index| self.state(index));
        let shared = real.zip(&branch.top).take_while(|(real, own)| real == *own).count();
        branch.top.drain(..shared);
        branch.base += shared;
    }

    /// Whether `token` would be shifted, after any reductions. This is exact despite defaults and merged states.
    pub fn can_shift(&mut self, token: u16) -> bool {
        self.can_shift_on(&self.branch(), token)
    }

    /// The state that would shift `token`, after any reductions.
    pub fn shifting_state(&mut self, token: u16) -> Option<u16> {
        self.can_shift(token).then(|| {
            self.scratch.top.pop();
            self.top_of(&self.scratch)
        })
    }

    /// Whether `token` would be shifted on `from`.
    pub fn can_shift_on(&mut self, from: &Branch, token: u16) -> bool {
        let mut branch = core::mem::take(&mut self.scratch);
        branch.base = from.base;
        branch.top.clone_from(&from.top);
        let shifted = self.try_shift(&mut branch, token);
        self.scratch = branch;
        shifted
    }

    /// Reduces and shifts `token` on `branch`. If that fails, `branch` is left part way.
    pub fn try_shift(&mut self, branch: &mut Branch, token: u16) -> bool {
        let tables = self.tables;
        let mut passed = Vec::new();
        let mut lowest = (0, 0);
        let shifted = loop {
            let production = match tables.action(self.top_of(branch), token) {
                Action::Reduce(production) => production,
                Action::Go(next) => {
                    branch.top.push(next);
                    break true;
                }
                _ => break false,
            };
            let base = branch.base;
            branch.pop(tables.length(production));
            let mut state = tables.goto(self.top_of(branch), tables.rule(production));
            if base / STRIDE != branch.base / STRIDE {
                let shortcuts = &self.note(branch.base - 1).shortcuts;
                match shortcuts.iter().find(|shortcut| shortcut.state == state && shortcut.token == token) {
                    Some(shortcut) => (branch.base, state) = (shortcut.to_base, shortcut.to_state),
                    None => passed.push((branch.base, state)),
                }
                lowest = (branch.base, state);
            }
            branch.top.push(state);
        };
        for (base, state) in passed.into_iter().filter(|&place| place != lowest) {
            self.note(base - 1).shortcuts.push(Shortcut { state, token, to_base: lowest.0, to_state: lowest.1 });
        }
        shifted
    }
}
