//! Notes the effects of the productions that the LR stack applies, with the texts of their bindings.

use super::copies::State;
use super::worlds::{World, Worlds};
use crate::sink::Boundary;
use crate::tables::{Section, Tables, shape};
use crate::token::Token;
use alloc::vec::Vec;

pub(crate) struct Effects<'a, S: ?Sized = dyn State + 'a> {
    pub worlds: Worlds<'a, S>,
    /// The world of the LR stack.
    pub world: World,
    /// The boundary before each symbol on the stack, if any effect reads a text. Those from `height` on are stale.
    starts: Vec<Boundary>,
    height: usize,
    previous_end: usize,
    /// Each overwritten place of `starts` with what it held, if recovery may have to go back.
    trail: Option<Vec<(usize, Boundary)>>,
    /// How many of `starts` a mark needs that are not on the trail.
    unsaved: usize,
}

/// A moment that [`Effects`] can go back to.
#[derive(Clone, Copy, Default)]
pub(crate) struct EffectsMark {
    pub world: World,
    height: usize,
    previous_end: usize,
    trail: usize,
}

impl<S: ?Sized> Effects<'_, S> {
    /// The same, on another borrow of the same state.
    #[inline]
    pub fn with_state<'b, T: ?Sized>(self, state: &'b T) -> Effects<'b, T> {
        let Self { worlds, world, starts, height, previous_end, trail, unsaved } = self;
        Effects { worlds: worlds.with_state(state), world, starts, height, previous_end, trail, unsaved }
    }
}

impl<'a> Effects<'a> {
    pub fn new(state: &'a dyn State) -> Self {
        let worlds = Worlds::new(state);
        Self {
            worlds,
            world: World::default(),
            starts: Vec::new(),
            height: 0,
            previous_end: 0,
            trail: None,
            unsaved: 0,
        }
    }

    /// Starts an entry, after a token that ends at `previous_end`.
    pub fn begin(&mut self, previous_end: usize) {
        self.height = 0;
        self.previous_end = previous_end;
    }

    /// Keeps the effects of the entry that is complete, and forgets how they came about.
    pub fn commit(&mut self) {
        self.worlds.commit(core::mem::take(&mut self.world));
    }

    /// From now on, keeps what [`Self::rewind`] needs.
    pub fn keep_past(&mut self) {
        self.trail = Some(Vec::new());
    }

    pub fn mark(&mut self) -> EffectsMark {
        if self.trail.is_some() {
            self.unsaved = self.unsaved.max(self.height);
        }
        let trail = self.trail.as_ref().map_or(0, Vec::len);
        EffectsMark { world: self.world, height: self.height, previous_end: self.previous_end, trail }
    }

    pub fn rewind(&mut self, mark: EffectsMark) {
        for (index, boundary) in self.trail.iter_mut().flat_map(|trail| trail.drain(mark.trail..).rev()) {
            self.starts[index] = boundary;
            self.unsaved = self.unsaved.max(index + 1);
        }
        self.worlds.return_to(mark.world);
        self.world = mark.world;
        self.height = mark.height;
        self.previous_end = mark.previous_end;
    }

    /// The boundary after so many symbols of the stack, where the next token starts at `next_start`.
    #[inline]
    pub fn boundary(&self, symbols: usize, next_start: usize) -> Boundary {
        if symbols < self.height {
            self.starts[symbols]
        } else {
            Boundary { previous_end: self.previous_end, next_start }
        }
    }

    #[inline]
    fn push(&mut self, next_start: usize) {
        let boundary = Boundary { previous_end: self.previous_end, next_start };
        if self.height < self.unsaved {
            let saved = (self.height..self.unsaved).map(|index| (index, self.starts[index]));
            self.trail.get_or_insert_default().extend(saved);
            self.unsaved = self.height;
        }
        match self.starts.get_mut(self.height) {
            None => self.starts.push(boundary),
            Some(stale) => *stale = boundary,
        }
        self.height += 1;
    }

    #[inline]
    pub fn shift(&mut self, token: Token) {
        self.push(token.start);
        self.previous_end = token.end;
    }

    /// Notes the effects of `production`, which is about to be applied.
    #[inline(always)]
    pub fn apply(&mut self, tables: &Tables, production: u16, next_start: usize) {
        if tables.has_effects(production) {
            let current = Boundary { previous_end: self.previous_end, next_start };
            let starts = &self.starts[..self.height];
            let boundary = |back: usize| if back == 0 { current } else { starts[starts.len() - back] };
            self.world = tables.after_effects(production, &mut self.worlds, self.world, &boundary);
        }
    }

    /// Makes one symbol of the last `count`.
    #[inline(always)]
    pub fn merge(&mut self, count: usize, next_start: usize) {
        if count == 0 { self.push(next_start) } else { self.height -= count - 1 }
    }

    /// Forgets all but the first `symbols`, which recovery has given up.
    pub fn truncate(&mut self, symbols: usize) {
        self.height = symbols;
    }
}

impl Tables {
    #[inline(always)]
    pub(crate) fn has_effects(&self, production: u16) -> bool {
        self.shape_is(production, shape::EFFECTS)
    }

    /// How many symbols back from the stack's top the bindings of the effects of `production` start.
    pub(crate) fn effects_reach(&self, production: u16) -> usize {
        self.word(Section::Effects, self.record(Section::EffectOffsets, production).start).into()
    }

    /// The world after the effects of `production`. `boundary` gives the one so many symbols back from the stack's top.
    pub(crate) fn after_effects(
        &self,
        production: u16,
        worlds: &mut Worlds,
        mut world: World,
        boundary: &dyn Fn(usize) -> Boundary,
    ) -> World {
        let word = |index| self.word(Section::Effects, index) as usize;
        let mut record = self.record(Section::EffectOffsets, production);
        record.start += 1;
        while !record.is_empty() {
            let effect = word(record.start) as u16;
            let bindings = record.start + 2..record.start + 2 + 2 * word(record.start + 1);
            record.start = bindings.end;
            let texts = bindings.step_by(2).map(|index| match (word(index), word(index + 1)) {
                (start, end) if start == end => boundary(end).empty_span(),
                (start, end) => boundary(start).span_to(boundary(end)),
            });
            world = worlds.after(world, effect, texts);
        }
        world
    }
}
