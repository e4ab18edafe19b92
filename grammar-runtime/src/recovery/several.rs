//! Repairs of several edits, for an error that no single one mends for good.
//!
//! At the error, a search by rising cost finds all the cheapest repairs after which three tokens parse (CPCT+: Diekmann
//! and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers", 2020). Before the error, each token may be
//! replaced by another.

use super::repair::{Cost, Edit, Repair, Start};
use super::search::{PROOF, Search};
use super::trial::Outcome;
use crate::tables::{TokenField, token};
use crate::token::Token;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

/// These repairs are costed by rules of thumb. Among repairs of one size they come after any that has been weighed.
pub(super) const UNWEIGHED: Cost = 1 << 28;
/// What it costs more to start before the error.
const EARLY: Cost = 1 << 10;

impl Search<'_, '_> {
    /// Punctuation is the likeliest to be forgotten. A token with text of its own costs a value, so it
    /// comes last, unless it is what some invalid text was meant to be.
    fn insertion_cost(&self, kind: u16) -> Cost {
        let is_word =
            self.tables.bytes(self.tables.token(kind, TokenField::Text)).iter().any(u8::is_ascii_alphanumeric);
        match self.tables.token_is(kind, token::LITERAL) {
            true if is_word => 5,
            true => 2,
            false if self.scope.after_invalid => 1,
            false => 7,
        }
    }

    /// A doubled literal is the likeliest slip of all, and a user's own text the last thing to drop.
    fn deletion_cost(&self, token: Token) -> Cost {
        let bytes = self.prober.parser.lexer.bytes;
        let before = bytes[token.start.saturating_sub(32)..token.start].trim_ascii_end();
        match self.tables.token_is(token.kind, token::LITERAL) {
            true if before.ends_with(&bytes[token.start..token.end]) => 1,
            true => 4,
            false => 6,
        }
    }

    fn unedited(&self, back: usize) -> Repair {
        let cost = UNWEIGHED + if back > 0 { EARLY } else { 0 };
        Repair { cost, ..Repair::empty(Start::Back(back), self.past[back].clone()) }
    }

    /// `repair` with one more insertion, in every possible way.
    fn insertions(&mut self, repair: &Repair, longer: &mut Vec<Repair>) {
        for index in 0..self.insertable.len() {
            let (kind, _) = self.insertable[index];
            if let Some(trial) = self.prober.inserting(&repair.trial, kind) {
                longer.push(repair.with(Edit::Insert(kind), self.insertion_cost(kind), trial));
            }
        }
    }

    fn deletion(&mut self, repair: &Repair) -> Option<Repair> {
        let token = self.prober.peek(repair.trial.cursor).token;
        let trial = self.prober.deleting(&repair.trial)?;
        Some(repair.with(Edit::Delete, self.deletion_cost(token), trial))
    }

    /// Finds the repairs with the fewest edits that start at the error.
    pub fn cheapest(&mut self) -> Vec<Repair> {
        let mut found = Vec::new();
        let mut level = alloc::vec![self.unedited(0)];
        let mut seen = BTreeSet::new();
        for edits in 0..=self.scope.most_edits {
            let mut unproven = Vec::new();
            // Of two ways to one state, the more plausible must come first.
            level.sort_by_key(Repair::rank);
            for repair in level.drain(..) {
                if seen.insert(repair.trial.clone()) {
                    found.extend(self.prove(repair, &mut unproven));
                }
            }
            if !found.is_empty() || edits == self.scope.most_edits {
                break;
            }
            for repair in &unproven {
                if self.prober.budget.is_spent() {
                    break;
                }
                // Deleting after inserting comes to the same as the other way round.
                if !matches!(repair.edits.last(), Some(Edit::Insert(_))) {
                    level.extend(self.deletion(repair));
                }
                self.insertions(repair, &mut level);
            }
        }
        found
    }

    /// Parses on after `repair`. If it fails too soon, each place on the way is one for a further edit.
    fn prove(&mut self, mut repair: Repair, unproven: &mut Vec<Repair>) -> Option<Repair> {
        for shifted in 0..PROOF.max(repair.size) {
            unproven.extend((shifted < PROOF).then(|| repair.clone()));
            match self.prober.advance(&mut repair.trial) {
                Outcome::Shifted => repair.edits.push(Edit::Keep),
                Outcome::Stuck => return None,
                Outcome::Invalid if shifted == 0 => return None,
                Outcome::Invalid | Outcome::Accepted => break,
            }
        }
        Some(repair)
    }

    /// Finds the replacements of one token that get past the error, nearest first. Straight after invalid text, where no
    /// single edit has been weighed, it finds those too.
    pub fn replacements(&mut self, found: &mut Vec<Repair>) {
        let mut edited = Vec::new();
        for back in 0..self.past.len() {
            if self.prober.budget.is_spent() {
                return;
            }
            let unedited = self.unedited(back);
            if self.scope.after_invalid {
                self.insertions(&unedited, &mut edited);
            }
            if let Some(deleted) = self.deletion(&unedited) {
                self.insertions(&deleted, &mut edited);
                edited.extend(self.scope.after_invalid.then_some(deleted));
            }
            found.extend(edited.drain(..).filter(|repair| self.passes_error(&repair.trial, back)));
        }
    }

    /// At the end of the input, finds insertions that close all that is open, however much that is.
    /// The lowest stack is always tried first, so the work grows with the depth and not exponentially.
    pub fn completion(&mut self) -> Option<Repair> {
        let mut waiting = BTreeMap::new();
        let mut seen = BTreeSet::new();
        let mut longer = alloc::vec![self.unedited(0)];
        while !self.prober.budget.is_spent() {
            for mut repair in longer.drain(..) {
                self.prober.budget.spend(repair.edits.len() / 16);
                repair.trial.ways.normalise(&self.prober.parser.stack);
                if seen.insert(repair.trial.clone()) {
                    waiting.insert((repair.trial.ways.first.height(), repair.rank(), seen.len()), repair);
                }
            }
            let (_, repair) = waiting.pop_first()?;
            if self.prober.parses_to_end(repair.trial.clone()) {
                return Some(repair);
            }
            self.insertions(&repair, &mut longer);
        }
        None
    }
}
