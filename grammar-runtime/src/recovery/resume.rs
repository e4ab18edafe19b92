//! Going on where no repair does: by an `error` alternative, or in panic mode.
//!
//! Both give up the top of the stack, put a symbol in its place, and skip to a token that can follow that symbol.
//! They ask the parser rather than a FOLLOW set, so only what can follow *here* counts.

use super::trial::{Outcome, Prober, Trial};
use crate::lexer::{Cursor, Scanned};
use crate::lr::{Action, Branch, Ways};
use crate::tables::{END, ERROR, INVALID, NOTHING, Section, Setting, Tables, token};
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
        (0..self.setting(Setting::States) as u16).any(|state| self.shift_target(state, ERROR).is_some())
    }

    fn resumptions(&self, state: u16) -> impl Iterator<Item = u16> {
        let offset = |index| self.long(Section::ResumptionOffsets, index);
        (offset(state as usize) + 1..offset(state as usize + 1)).map(|index| self.word(Section::Resumptions, index))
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
        let mut ways = self.parser.stack.branch().into();
        if self.shift(&mut ways, ERROR) {
            landings.push(Landing { count: 0, symbol: ERROR, branch: ways.first });
        }
        for (count, state) in self.states_in_reach().into_iter().skip(1) {
            if let Some(next) = self.parser.tables.shift_target(state, ERROR) {
                landings.push(self.landing(count, ERROR, Some(next)));
            }
        }
        landings
    }

    /// Where parsing can go on after `error`: the first place from `cursor` on.
    pub fn synchronise(&mut self, landing: &Landing, mut cursor: Cursor) -> Option<Cursor> {
        let state = self.parser.stack.top_of(&landing.branch);
        loop {
            let next = self.next_to_skip(cursor);
            let mut trial = Trial::new(cursor, landing.branch.clone());
            // The token that the alternative names is proof enough.
            let is_named = self.parser.tables.shift_target(state, next.token.kind).is_some();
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
            let next = self.next_to_skip(cursor);
            if next.token.kind == END {
                return (self.last_landing(), cursor);
            }
            let mut reading = Some(next).filter(|next| next.token.kind != INVALID);
            while let Some(scanned @ Scanned { token, after, .. }) = reading {
                let known =
                    followed[token.kind as usize].get_or_insert_with(|| self.followed_by(&landings, token.kind));
                for (landing, ways) in known {
                    if self.advance(&mut Trial::new(after, ways.clone())) != Outcome::Stuck {
                        return (landing.clone(), cursor);
                    }
                }
                let is_soft = self.parser.tables.token_is(token.kind, token::SOFT);
                reading = is_soft.then(|| self.parser.lexer.scanner.demote(&scanned)).flatten();
            }
            cursor = next.after;
        }
    }

    fn followed_by(&mut self, landings: &[Landing], kind: u16) -> Vec<(Landing, Ways)> {
        // A phrase that is complete need not be given up for the junk after it.
        let is_complete =
            matches!(self.parser.tables.action(self.parser.stack.top(), kind), Action::Reduce(_) | Action::Fork(_));
        let unchanged = is_complete.then(|| self.landing(0, NOTHING, None));
        let mut followed = Vec::new();
        for landing in unchanged.iter().chain(landings) {
            let mut ways = Ways::from(landing.branch.clone());
            if ways.can_shift(&mut self.parser.stack, kind) {
                self.shift(&mut ways, kind);
                followed.push((landing.clone(), ways));
            }
        }
        followed
    }

    /// The entry's rule in place of all that has been parsed.
    pub fn giving_up_all(&self) -> Landing {
        let start = self.parser.stack.state(0);
        let rule = self.parser.tables.entry_rule(start);
        self.landing(self.parser.stack.height() - 1, rule, Some(self.parser.tables.goto(start, rule)))
    }

    /// The least that must be given up for the input to end. This happens once, so it may search the whole stack.
    fn last_landing(&mut self) -> Landing {
        let height = self.parser.stack.height();
        let mut landings = alloc::vec![self.landing(0, NOTHING, None)];
        for count in 0..height {
            landings.extend(self.landings_in(count, self.parser.stack.state(height - 1 - count)));
            if let Some(landing) = landings
                .drain(..)
                .find(|landing| Ways::from(landing.branch.clone()).can_shift(&mut self.parser.stack, END))
            {
                return landing;
            }
        }
        self.giving_up_all()
    }
}
