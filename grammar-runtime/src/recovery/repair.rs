//! A repair: a few edits that let parsing go on, and how plausible they are.

use super::outline::Outline;
use super::trial::Trial;
use crate::lexer::{Alignment, Cursor, Quoted};
use crate::tables::{Tables, token};
use alloc::vec::Vec;

/// The most edits in a repair, unless it only completes the input.
pub(super) const MOST_EDITS: usize = 8;

/// How implausible something is, in eighths of a bit: 8 more means half as likely.
pub(super) type Cost = i32;
pub(super) const BIT: Cost = 8;
/// The cost of a line whose indentation disagrees with the parse.
pub(super) const MISFIT: Cost = 10 * BIT;

/// The cost of what has these `odds`. The bits of a float are close to its logarithm, which `core` does not offer.
pub(super) fn cost_of(odds: f32) -> Cost {
    (1f32.to_bits() as Cost - odds.to_bits() as Cost) / ((1 << 23) / BIT)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Keep,
    Delete,
    Insert(u16),
}

/// A way to read the text at the start of a repair that the lexer did not offer.
#[derive(Clone, Copy)]
pub(super) enum Rereading {
    /// The token of `implied … before` comes, for the sake of the token that is then inserted.
    Implied(u16),
    Aligned(Alignment),
    Quoted(Quoted),
}

/// Where a repair starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Start {
    /// So many tokens before the error.
    Back(usize),
    /// At `cursor`, which is further back, after the milestone with this index.
    Distant { milestone: usize, cursor: Cursor },
}

#[derive(Clone)]
pub(super) struct Repair {
    pub start: Start,
    pub rereading: Option<Rereading>,
    pub edits: Vec<Edit>,
    /// The number of mistakes that it supposes.
    pub size: usize,
    pub cost: Cost,
    /// Whether the token that it inserts belongs at the start of the next line, not at the end of the one before.
    pub starts_line: bool,
    /// The parser after the edits, and after the tokens that have parsed since.
    pub trial: Trial,
    /// The margins of that parser, if indentation has a say.
    pub outline: Option<Outline>,
}

impl Repair {
    pub fn empty(start: Start, trial: Trial) -> Self {
        Self { start, rereading: None, edits: Vec::new(), size: 0, cost: 0, starts_line: false, trial, outline: None }
    }

    pub fn with(&self, edit: Edit, cost: Cost, trial: Trial) -> Self {
        let edits = [&self.edits[..], &[edit]].concat();
        Self { edits, size: self.size + 1, cost: self.cost + cost, trial, ..*self }
    }

    /// Its cost, with that of the misfits so far.
    pub fn total(&self) -> Cost {
        self.cost + self.outline.map_or(0, |outline| outline.misfits.min(1 << 20) as Cost * MISFIT)
    }

    /// Orders repairs that get equally far, best first.
    pub fn rank(&self) -> (usize, Cost, Start) {
        (self.size, self.total(), self.start)
    }

    /// Whether it only passes over the token of the error.
    pub fn is_skipping(&self) -> bool {
        self.start == Start::Back(0) && self.edits == [Edit::Delete]
    }

    /// Whether it inserts a token whose text is not fixed, which leaves some phrase without a value.
    pub fn loses_a_value(&self, tables: &Tables) -> bool {
        let has_no_value = |&edit: &Edit| matches!(edit, Edit::Insert(kind) if !tables.token_is(kind, token::LITERAL));
        matches!(self.rereading, Some(Rereading::Quoted(_))) || self.edits.iter().any(has_no_value)
    }
}
