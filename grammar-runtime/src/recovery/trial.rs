//! Trial parses, which leave the real parser as it is.

use super::budget::Budget;
use crate::lexer::{Cursor, Scanned};
use crate::lr::{Branch, Checked};
use crate::tables::{END, INVALID, token};
use alloc::vec::Vec;

/// The number of tokens that trials remember, so that rivals need not each lex them.
const REMEMBERED: usize = 512;

/// A state that the parser might be in.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Trial {
    /// Where the search for the next token starts.
    pub cursor: Cursor,
    pub branch: Branch,
}

/// What came of a trial's next token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Shifted,
    /// It was the end, and the parse is complete. The trial stays before it.
    Accepted,
    /// It cannot come there. The trial's stack is spoilt.
    Stuck,
    /// It is no token at all, which says nothing against the trial.
    Invalid,
}

/// The real parser, and the means to try things on it.
pub(super) struct Prober<'a> {
    pub parser: Checked<'a>,
    pub budget: Budget,
    /// Tokens by the cursor that they were scanned from, each in the slot for its position.
    remembered: Vec<Option<(Cursor, Scanned)>>,
}

impl<'a> Prober<'a> {
    pub fn new(parser: Checked<'a>) -> Self {
        let budget = Budget::new(parser.tables.input_tokens().count(), parser.scanner.matcher.input.bytes.len());
        Self { budget, parser, remembered: Vec::new() }
    }

    /// The token after `cursor`. If it is invalid, it covers all the text that shares its fault.
    pub fn peek(&mut self, cursor: Cursor) -> Scanned {
        let slot = cursor.position % REMEMBERED;
        if slot >= self.remembered.len() {
            self.remembered.resize(slot + 1, None);
        }
        if let Some((from, scanned)) = self.remembered[slot]
            && from == cursor
        {
            return scanned;
        }
        let mut scanned = self.parser.scanner.scan(cursor);
        if scanned.token.kind == INVALID {
            self.parser.scanner.widen(&mut scanned);
        }
        self.budget.spend_on_lexing(scanned.after.position - cursor.position);
        self.remembered[slot] = Some((cursor, scanned));
        scanned
    }

    /// Shifts a token of `kind` on `branch`, and tells whether it could.
    pub fn shift(&mut self, branch: &mut Branch, kind: u16) -> bool {
        self.budget.spend(1);
        self.parser.stack.try_shift(branch, kind)
    }

    /// Takes the next token of the input.
    pub fn advance(&mut self, trial: &mut Trial) -> Outcome {
        let mut next = self.peek(trial.cursor);
        while self.parser.tables.token_is(next.token.kind, token::SOFT)
            && !self.shift(&mut trial.branch.clone(), next.token.kind)
            && let Some(fallback) = self.parser.scanner.demote(&next)
        {
            next = fallback;
        }
        match next.token.kind {
            INVALID => Outcome::Invalid,
            kind if !self.shift(&mut trial.branch, kind) => Outcome::Stuck,
            END => {
                trial.branch.pop(1);
                Outcome::Accepted
            }
            _ => {
                trial.cursor = next.after;
                Outcome::Shifted
            }
        }
    }

    pub fn parses_to_end(&mut self, mut trial: Trial) -> bool {
        core::iter::repeat_with(|| self.advance(&mut trial)).find(|&outcome| outcome != Outcome::Shifted)
            == Some(Outcome::Accepted)
    }

    /// `trial` after a token that is not in the input, if it can come there.
    pub fn inserting(&mut self, trial: &Trial, kind: u16) -> Option<Trial> {
        self.budget.spend(1);
        // Most tokens fail, and this finds that out without a copy of the stack.
        if !self.parser.stack.can_shift_on(&trial.branch, kind) {
            return None;
        }
        let mut branch = trial.branch.clone();
        self.shift(&mut branch, kind);
        Some(Trial { cursor: self.parser.scanner.after_assuming(trial.cursor, kind), branch })
    }

    /// `trial` past its next token, unless that is the end.
    pub fn deleting(&mut self, trial: &Trial) -> Option<Trial> {
        self.budget.spend(1);
        let next = self.peek(trial.cursor);
        let cursor = self.parser.scanner.after_ignoring(next);
        (next.token.kind != END).then(|| Trial { cursor, branch: trial.branch.clone() })
    }
}
