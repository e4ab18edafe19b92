//! The search for a few insertions and deletions that let parsing go on.
//!
//! Candidates come from two places. At the error, a search by rising cost finds all the cheapest repairs after
//! which three tokens parse (CPCT+: Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR
//! Parsers", 2020). Since a mistake often shows only some tokens later, each single insertion, deletion and
//! replacement is also tried on the tokens before (Burke and Fisher, 1987). The candidates then race through
//! the rest of the input, and of those that get furthest the most plausible wins.

use super::trial::{Outcome, Prober, Trial};
use crate::tables::{END, Tables, TokenField, token};
use crate::token::Token;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

/// How many tokens must parse after a repair. One with more edits than this needs a token for each, since
/// enough edits make a little sense of any junk.
const PROOF: usize = 3;
/// The most edits in a repair, unless it only completes the input.
pub(super) const MOST_EDITS: usize = 8;
/// A repair after which this many tokens parse is not compared with others.
const SIGHT: usize = 4096;
/// The candidates in a race are compared after at most this many bytes.
const LONGEST_LAP: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Keep,
    Delete,
    Insert(u16),
}

/// Which repairs to look for.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// With none, the only question is whether the parser can go on as it is.
    pub most_edits: usize,
    /// Whether invalid text has just been skipped.
    pub after_invalid: bool,
}

/// How implausible a repair is. The fields count in this order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    edits: usize,
    starts_early: bool,
    oddness: usize,
    back: usize,
}

#[derive(Clone)]
pub(super) struct Repair {
    rank: Rank,
    pub edits: Vec<Edit>,
    /// The parser after the edits, and after the tokens that have parsed since.
    trial: Trial,
}

impl Repair {
    fn empty(trial: &Trial, back: usize) -> Self {
        Self { rank: Rank { starts_early: back > 0, back, ..Rank::default() }, edits: Vec::new(), trial: trial.clone() }
    }

    /// How many tokens before the error it starts.
    pub fn back(&self) -> usize {
        self.rank.back
    }

    /// Whether it inserts a token whose text is not fixed, which leaves some phrase without a value.
    pub fn loses_a_value(&self, tables: &Tables) -> bool {
        self.edits.iter().any(|&edit| matches!(edit, Edit::Insert(kind) if !tables.token_is(kind, token::LITERAL)))
    }

    fn with(&self, edit: Edit, oddness: usize, trial: Trial) -> Self {
        let rank = Rank { edits: self.rank.edits + 1, oddness: self.rank.oddness + oddness, ..self.rank };
        Self { rank, edits: [&self.edits[..], &[edit]].concat(), trial }
    }
}

struct Search<'s, 'a> {
    prober: &'s mut Prober<'a>,
    tables: &'static Tables,
    scope: Scope,
    /// The parser at the error, and before each of the tokens that led up to it.
    past: &'s [Trial],
    found: Vec<Repair>,
}

/// The best repair for the error at `past[0]`.
pub(super) fn find(prober: &mut Prober, past: &[Trial], scope: Scope) -> Option<Repair> {
    past.first()?;
    let mut search = Search { tables: prober.parser.tables, prober, scope, past, found: Vec::new() };
    search.prober.budget.allot(8);
    search.cheapest();
    if let Some(repair) = search.unbeatable() {
        return Some(repair);
    }
    if search.scope.most_edits > 0 {
        search.prober.budget.allot(8);
        search.single_edits();
    }
    search.prober.budget.allot(2);
    if search.found.is_empty() && scope.most_edits == MOST_EDITS && search.is_at_end() {
        return search.completion();
    }
    search.race()
}

impl Search<'_, '_> {
    /// Punctuation is the likeliest to be forgotten. A token with text of its own costs a value, so it
    /// comes last, unless it is what some invalid text was meant to be.
    fn insertion_oddness(&self, kind: u16) -> usize {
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
    fn deletion_oddness(&self, token: Token) -> usize {
        let bytes = self.prober.parser.lexer.bytes;
        match self.tables.token_is(token.kind, token::LITERAL) {
            true if bytes[token.start.saturating_sub(32)..token.start]
                .trim_ascii_end()
                .ends_with(&bytes[token.start..token.end]) =>
            {
                1
            }
            true => 4,
            false => 6,
        }
    }

    /// Entering a mode would make the rest of the input, say, one string, which parses all too well.
    fn can_insert(&self, kind: u16) -> bool {
        kind != END && !self.tables.token_is(kind, token::VARIANT) && self.tables.token(kind, TokenField::Push) == 0
    }

    /// `repair` with one more insertion, in every possible way.
    fn insertions(&mut self, repair: &Repair, longer: &mut Vec<Repair>) {
        for kind in self.tables.input_tokens() {
            if self.can_insert(kind)
                && let Some(trial) = self.prober.inserting(&repair.trial, kind)
            {
                longer.push(repair.with(Edit::Insert(kind), self.insertion_oddness(kind), trial));
            }
        }
    }

    fn deletion(&mut self, repair: &Repair) -> Option<Repair> {
        let token = self.prober.peek(repair.trial.cursor).token;
        let trial = self.prober.deleting(&repair.trial)?;
        Some(repair.with(Edit::Delete, self.deletion_oddness(token), trial))
    }

    /// Finds the repairs with the fewest edits that start at the error.
    fn cheapest(&mut self) {
        let mut level = alloc::vec![Repair::empty(&self.past[0], 0)];
        let mut seen = BTreeSet::new();
        for edits in 0..=self.scope.most_edits {
            let mut unproven = Vec::new();
            // Of two ways to one state, the more plausible must come first.
            level.sort_by_key(|repair| repair.rank);
            for repair in level.drain(..) {
                if seen.insert(repair.trial.clone()) {
                    self.prove(repair, &mut unproven);
                }
            }
            if !self.found.is_empty() || edits == self.scope.most_edits {
                return;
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
    }

    /// Parses on after `repair`. If it fails too soon, each place on the way is one for a further edit.
    fn prove(&mut self, mut repair: Repair, unproven: &mut Vec<Repair>) {
        for shifted in 0..PROOF.max(repair.rank.edits) {
            unproven.extend((shifted < PROOF).then(|| repair.clone()));
            match self.prober.advance(&mut repair.trial) {
                Outcome::Shifted => repair.edits.push(Edit::Keep),
                Outcome::Stuck => return,
                Outcome::Invalid if shifted == 0 => return,
                Outcome::Invalid | Outcome::Accepted => break,
            }
        }
        self.found.push(repair);
    }

    /// The most plausible repair so far, if it has at most one edit and no error is in sight after it.
    fn unbeatable(&mut self) -> Option<Repair> {
        let best = self.found.iter().min_by_key(|repair| repair.rank).filter(|repair| repair.rank.edits <= 1)?;
        let mut trial = best.trial.clone();
        let outcome = (0..SIGHT).map(|_| self.prober.advance(&mut trial)).find(|&outcome| outcome != Outcome::Shifted);
        matches!(outcome, None | Some(Outcome::Accepted)).then(|| best.clone())
    }

    /// Finds the single insertions, deletions and replacements that get past the error, nearest first.
    fn single_edits(&mut self) {
        let mut edited = Vec::new();
        for (back, trial) in self.past.iter().enumerate() {
            if self.prober.budget.is_spent() {
                return;
            }
            let unedited = Repair::empty(trial, back);
            self.insertions(&unedited, &mut edited);
            if let Some(deleted) = self.deletion(&unedited) {
                self.insertions(&deleted, &mut edited);
                edited.push(deleted);
            }
            for mut repair in edited.drain(..) {
                if self.passes_error(&mut repair.trial, back) {
                    self.found.push(repair);
                }
            }
        }
    }

    fn passes_error(&mut self, trial: &mut Trial, mut back: usize) -> bool {
        let error = self.prober.peek(self.past[0].cursor).before.position;
        let mut shifted = 0;
        while shifted < PROOF {
            while back > 0 && self.past[back].cursor.position < trial.cursor.position {
                back -= 1;
            }
            // An edit that has left no trace on the parser leads to the same error.
            if trial.cursor == self.past[back].cursor && trial.ways == self.past[back].ways {
                return false;
            }
            match self.prober.advance(trial) {
                Outcome::Shifted => shifted += usize::from(trial.cursor.position > error),
                Outcome::Accepted => break,
                Outcome::Invalid if shifted > 0 => break,
                Outcome::Invalid | Outcome::Stuck => return false,
            }
        }
        true
    }

    fn is_at_end(&mut self) -> bool {
        self.prober.peek(self.past[0].cursor).token.kind == END
    }

    /// At the end of the input, finds insertions that close all that is open, however much that is.
    /// The lowest stack is always tried first, so the work grows with the depth and not exponentially.
    fn completion(&mut self) -> Option<Repair> {
        let mut waiting = BTreeMap::new();
        let mut seen = BTreeSet::new();
        let mut longer = alloc::vec![Repair::empty(&self.past[0], 0)];
        while !self.prober.budget.is_spent() {
            for mut repair in longer.drain(..) {
                self.prober.budget.spend(repair.edits.len() / 16);
                repair.trial.ways.normalise(&self.prober.parser.stack);
                if seen.insert(repair.trial.clone()) {
                    waiting.insert((repair.trial.ways.first.height(), repair.rank, seen.len()), repair);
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

    /// Runs the candidates side by side until one is left. Two that reach the same state go on as one.
    fn race(mut self) -> Option<Repair> {
        let mut running = core::mem::take(&mut self.found);
        running.sort_by_key(|repair| repair.rank);
        let mut goal = running.iter().map(|repair| repair.trial.cursor.position).max()?;
        let mut lap = 4;
        while running.len() > 1 && !self.prober.budget.is_spent() {
            let reaches: Vec<_> = running.iter_mut().map(|repair| self.run_to(&mut repair.trial, goal)).collect();
            let best = *reaches.iter().max()?;
            let mut reaches = reaches.into_iter();
            let mut seen = BTreeSet::new();
            running.retain(|repair| reaches.next() == Some(best) && seen.insert(repair.trial.clone()));
            if best != Reach::Goal {
                break;
            }
            goal = goal + lap;
            lap = LONGEST_LAP.min(2 * lap);
        }
        running.into_iter().next()
    }

    fn run_to(&mut self, trial: &mut Trial, goal: usize) -> Reach {
        while trial.cursor.position < goal {
            match self.prober.advance(trial) {
                Outcome::Shifted => {}
                Outcome::Accepted => return Reach::End,
                Outcome::Stuck | Outcome::Invalid => return Reach::Error(trial.cursor.position),
            }
        }
        self.prober.budget.spend(1 + trial.ways.first.top.len() / 8);
        trial.ways.normalise(&self.prober.parser.stack);
        Reach::Goal
    }
}

/// How far a candidate got in one lap of the race, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Error(usize),
    Goal,
    End,
}
