//! Going on where no repair does: by an `error` alternative, or in panic mode.
//!
//! Both give up the top of the stack, put a symbol in its place, and skip to a token that can follow that symbol.
//! They ask the parser rather than a FOLLOW set, so only what can follow *here* counts.

use super::trial::{Outcome, Prober, Trial};
use crate::lexer::{Cursor, Scanned};
use crate::lr::{Action, Branch};
use crate::tables::{END, ERROR, INVALID, NOTHING, Section, Setting, Tables};
use alloc::vec::Vec;

/// A way to go on: `symbol` takes the place of the last `count`, which leaves the stack as `branch`.
#[derive(Clone)]
pub(super) struct Landing {
    pub count: usize,
    pub symbol: u16,
    pub branch: Branch,
}

impl Tables {
    pub(super) fn has_error_alternatives(&self) -> bool {
        (0..self.setting(Setting::States) as u16).any(|state| matches!(self.action(state, ERROR), Action::Go(_)))
    }

    fn resumptions(&self, state: u16) -> impl Iterator<Item = u16> {
        let offset = |index| self.long(Section::ResumptionOffsets, index);
        (offset(state as usize)..offset(state as usize + 1)).map(|index| self.word(Section::Resumptions, index))
    }
}

impl Prober<'_> {
    /// The states within reach, from the top down, each with the number above it. Repeats are left out.
    fn states_in_reach(&mut self) -> Vec<(usize, u16)> {
        let stack = &self.parser.stack;
        let mut states = Vec::new();
        for count in 0..self.budget.depth(stack.height()) {
            let state = stack.state(stack.height() - 1 - count);
            if states.iter().all(|&(_, seen)| seen != state) {
                states.push((count, state));
            }
        }
        states
    }

    fn landing(&self, count: usize, symbol: u16, state: Option<u16>) -> Landing {
        let branch = Branch { base: self.parser.stack.height() - count, top: state.into_iter().collect() };
        Landing { count, symbol, branch }
    }

    /// The places where `error` can be shifted, innermost first. One that gives up nothing may reduce first.
    pub fn error_landings(&mut self) -> Vec<Landing> {
        let mut landings = Vec::new();
        let mut branch = self.parser.stack.branch();
        if self.shift(&mut branch, ERROR) {
            landings.push(Landing { count: 0, symbol: ERROR, branch });
        }
        for (count, state) in self.states_in_reach().into_iter().skip(1) {
            if let Action::Go(next) = self.parser.tables.action(state, ERROR) {
                landings.push(self.landing(count, ERROR, Some(next)));
            }
        }
        landings
    }

    /// Where parsing can go on after `error`: the first place from `cursor` on.
    pub fn synchronise(&mut self, landing: &Landing, mut cursor: Cursor) -> Option<Cursor> {
        let state = self.parser.stack.top_of(&landing.branch);
        loop {
            let next = self.peek(cursor);
            let mut trial = Trial { cursor, branch: landing.branch.clone() };
            // The token that the alternative names is proof enough.
            let is_named = matches!(self.parser.tables.action(state, next.token.kind), Action::Go(_));
            match self.advance(&mut trial) {
                Outcome::Accepted => return Some(cursor),
                Outcome::Shifted if is_named || self.advance(&mut trial) != Outcome::Stuck => return Some(cursor),
                _ if next.token.kind == END => return None,
                _ => cursor = next.after,
            }
        }
    }

    fn landings_in(&self, count: usize, state: u16) -> impl Iterator<Item = Landing> {
        let tables = self.parser.tables;
        let after = move |symbol| (symbol != NOTHING).then(|| tables.goto(state, symbol));
        tables.resumptions(state).map(move |symbol| self.landing(count, symbol, after(symbol)))
    }

    /// Panic mode: skips as little as it can, and then gives up as little, so that two tokens parse.
    pub fn panic(&mut self, mut cursor: Cursor) -> (Landing, Cursor) {
        let states = self.states_in_reach();
        let landings: Vec<_> = states.into_iter().flat_map(|(count, state)| self.landings_in(count, state)).collect();
        // For each kind of token met so far, the landings that it can follow, with their stacks after it.
        let mut followed = alloc::vec![None; self.parser.tables.setting(Setting::Tokens)];
        loop {
            let next = self.peek(cursor);
            if next.token.kind == END {
                return (self.last_landing(), cursor);
            }
            let mut reading = Some(next).filter(|next| next.token.kind != INVALID);
            while let Some(scanned @ Scanned { token, after, .. }) = reading {
                let known =
                    followed[token.kind as usize].get_or_insert_with(|| self.followed_by(&landings, token.kind));
                for (landing, branch) in known {
                    if self.advance(&mut Trial { cursor: after, branch: branch.clone() }) != Outcome::Stuck {
                        return (landing.clone(), cursor);
                    }
                }
                reading = self.parser.scanner.demote(&scanned);
            }
            cursor = next.after;
        }
    }

    fn followed_by(&mut self, landings: &[Landing], kind: u16) -> Vec<(Landing, Branch)> {
        // A phrase that is complete need not be given up for the junk after it.
        let is_complete = matches!(self.parser.tables.action(self.parser.stack.top(), kind), Action::Reduce(_));
        let unchanged = is_complete.then(|| self.landing(0, NOTHING, None));
        let mut followed = Vec::new();
        for landing in unchanged.iter().chain(landings) {
            if self.parser.stack.can_shift_on(&landing.branch, kind) {
                let mut branch = landing.branch.clone();
                self.shift(&mut branch, kind);
                followed.push((landing.clone(), branch));
            }
        }
        followed
    }

    /// The least that must be given up for the input to end. This happens once, so it may search the whole stack.
    fn last_landing(&mut self) -> Landing {
        let height = self.parser.stack.height();
        let mut landings = alloc::vec![self.landing(0, NOTHING, None)];
        for count in 0..height {
            landings.extend(self.landings_in(count, self.parser.stack.state(height - 1 - count)));
            if let Some(landing) =
                landings.drain(..).find(|landing| self.parser.stack.can_shift_on(&landing.branch, END))
            {
                return landing;
            }
        }
        unreachable!("the first state can give up the entry's rule, and the end can follow that")
    }
}
