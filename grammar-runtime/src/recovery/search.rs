//! What the searches for a repair share: the places before the error, and the race that compares their candidates.

use super::outline::Outlines;
use super::repair::{BIT, Cost, Repair};
use super::trial::{Outcome, Prober, Trial};
use super::word::{Role, Word};
use crate::tables::{END, Tables, TokenField, token};
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

/// How many tokens must parse after a repair. One with more edits than this needs a token for each, since
/// enough edits make a little sense of any junk.
pub(super) const PROOF: usize = 3;
/// The candidates in a race are compared after at most this many bytes.
const LONGEST_LAP: usize = 256;
/// The cost of supposing that the user's state has turned a token's condition round.
const GUESS: Cost = 8 * BIT;

/// Which repairs to look for.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// With none, the only question is whether the parser can go on as it is.
    pub most_edits: usize,
    /// Whether invalid text has just been skipped.
    pub after_invalid: bool,
    /// The offset before which nothing is looked at again, if a repair may start further back than the last few tokens.
    pub horizon: Option<usize>,
    /// The end of the innermost open bracket.
    pub opener: Option<usize>,
}

pub(super) struct Search<'s, 'a> {
    pub prober: &'s mut Prober<'a>,
    pub tables: &'static Tables,
    pub scope: Scope,
    /// The parser at the error, and before each of the tokens that led up to it.
    pub past: &'s [Trial],
    pub outlines: Outlines<'a>,
    /// The kinds of token that may be inserted, and whether each [gives structure](gives_structure). Those come first.
    pub insertable: Vec<(u16, bool)>,
    /// The lexer's position at the token that cannot come.
    pub error: usize,
}

/// How far a candidate got in one lap of the race, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Error(usize),
    Goal,
    End,
}

impl<'s, 'a> Search<'s, 'a> {
    /// A search for the error at `past[0]`.
    pub fn new(prober: &'s mut Prober<'a>, past: &'s [Trial], scope: Scope) -> Option<Self> {
        let error = prober.peek(past.first()?.cursor).before.position;
        let tables = prober.parser.tables;
        let outlines = Outlines::new(tables, prober.parser.lexer.bytes);
        Some(Self { tables, outlines, insertable: insertable(tables), prober, scope, past, error })
    }

    /// Takes the next token of the input.
    pub fn advance(&mut self, repair: &mut Repair) -> Outcome {
        let outcome = self.prober.advance(&mut repair.trial);
        if outcome == Outcome::Shifted
            && let Some(outline) = &mut repair.outline
        {
            let taken = self.prober.taken;
            self.outlines.read(outline, taken.token, &self.prober.parser.stack, &repair.trial.ways.first);
            repair.cost += if taken.is_guess { GUESS } else { 0 };
        }
        outcome
    }

    /// Whether `trial`, which is at most so many tokens `back`, gets [`PROOF`] tokens past the error.
    pub fn passes_error(&mut self, trial: &Trial, mut back: usize) -> bool {
        let mut trial = trial.clone();
        let mut shifted = 0;
        while shifted < PROOF {
            while back > 0 && self.past[back].cursor.position < trial.cursor.position {
                back -= 1;
            }
            // An edit that has left no trace on the parser leads to the same error.
            if trial.cursor == self.past[back].cursor && trial.ways == self.past[back].ways {
                return false;
            }
            match self.prober.advance(&mut trial) {
                Outcome::Shifted => shifted += usize::from(trial.cursor.position > self.error),
                Outcome::Accepted => break,
                Outcome::Invalid if shifted > 0 => break,
                Outcome::Invalid | Outcome::Stuck => return false,
            }
        }
        true
    }

    /// Whether no error comes in the first `count` tokens past this one, after `repair`.
    pub fn is_clear_for(&mut self, repair: &Repair, mut count: usize) -> bool {
        let mut trial = repair.trial.clone();
        while count > 0 {
            match self.prober.advance(&mut trial) {
                Outcome::Shifted => count -= usize::from(trial.cursor.position > self.error),
                outcome => return outcome == Outcome::Accepted,
            }
        }
        true
    }

    /// Runs the candidates side by side until one is left, and gives it as it entered. Two that reach the same state go
    /// on as one.
    pub fn race(&mut self, mut entrants: Vec<Repair>) -> Option<Repair> {
        self.prober.budget.allot(2);
        let mut running: Vec<_> = entrants.iter().cloned().enumerate().collect();
        let mut goal = entrants.iter().map(|repair| repair.trial.cursor.position).max()?.max(self.error + 1);
        let mut lap = 4;
        let rank = |(_, repair): &(usize, Repair)| repair.rank();
        running.sort_by_key(rank);
        while running.len() > 1 && !self.prober.budget.is_spent() {
            let reaches: Vec<_> = running.iter_mut().map(|(_, repair)| self.run_to(repair, goal)).collect();
            let best = *reaches.iter().max()?;
            let mut reaches = reaches.into_iter();
            running.retain(|_| reaches.next() == Some(best));
            running.sort_by_key(rank);
            if best != Reach::Goal {
                break;
            }
            let mut seen = BTreeSet::new();
            let is_first: Vec<_> =
                running.iter().map(|(_, it)| seen.insert((it.trial.cursor, &it.trial.ways))).collect();
            let mut is_first = is_first.into_iter();
            running.retain(|_| is_first.next() == Some(true));
            goal += lap;
            lap = LONGEST_LAP.min(2 * lap);
        }
        Some(entrants.swap_remove(running.first()?.0))
    }

    fn run_to(&mut self, repair: &mut Repair, goal: usize) -> Reach {
        while repair.trial.cursor.position < goal {
            match self.advance(repair) {
                Outcome::Shifted => {}
                Outcome::Accepted => return Reach::End,
                Outcome::Stuck | Outcome::Invalid => return Reach::Error(repair.trial.cursor.position),
            }
        }
        self.prober.budget.spend(1 + repair.trial.ways.first.top.len() / 8);
        repair.trial.ways.normalise(&self.prober.parser.stack);
        Reach::Goal
    }
}

/// Entering any mode but `main` would make the rest of the input, say, one string, which parses all too well.
fn insertable(tables: &Tables) -> Vec<(u16, bool)> {
    let is_possible = |&kind: &u16| {
        kind != END && !tables.token_is(kind, token::IGNORED) && tables.token(kind, TokenField::Push) <= 1
    };
    let kinds = tables.input_tokens().filter(is_possible).map(|kind| (kind, gives_structure(tables, kind)));
    let (mut first, rest): (Vec<_>, Vec<_>) = kinds.partition(|&(_, gives_structure)| gives_structure);
    first.extend(rest);
    first
}

/// Whether the lack of a token can go unnoticed for long. That of an operand or an operator shows soon.
fn gives_structure(tables: &Tables, kind: u16) -> bool {
    let word = Word::of(tables, kind);
    let is_sign =
        |text: &[u8]| !text.iter().any(u8::is_ascii_alphabetic) && !matches!(text, [b',' | b';' | b':' | b'=' | b'?']);
    word.role != Role::Plain || word.literal(tables).is_some_and(|text| !is_sign(text))
}
