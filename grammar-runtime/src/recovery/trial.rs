//! Trial parses, which leave the real parser as it is.

use super::budget::Budget;
use super::lap::Compiled;
use crate::choice::{Choice, Oracle};
use crate::lexer::{Cursor, InputEnd, Lexer, Scanned};
use crate::lr::{Branch, Stack, Tried, Ways};
use crate::parser::Parser;
use crate::state::Effects;
use crate::tables::{END, INVALID, Tables, grammar, state, token};
use crate::token::{Fault, Token};
use alloc::vec::Vec;

/// The number of tokens that trials remember, so that they need not each lex them.
const REMEMBERED: usize = 512;

/// A state that the parser might be in.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Trial {
    /// Where the search for the next token starts.
    pub cursor: Cursor,
    pub ways: Ways,
    /// Whether it may have passed an effect. Trials run none, so it then does not know the user's state.
    pub is_unsure: bool,
}

impl Trial {
    pub fn new(cursor: Cursor, ways: impl Into<Ways>) -> Self {
        Self { cursor, ways: ways.into(), is_unsure: false }
    }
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

/// The token that a trial has taken.
#[derive(Clone, Copy, Default)]
pub(super) struct Taken {
    pub token: Token,
    /// Whether it fitted only on the guess that the user's state is not as it was last seen.
    pub is_guess: bool,
}

/// The real parser, and the means to try things on it.
pub(super) struct Prober<'a> {
    pub parser: Parser<'a>,
    pub budget: Budget,
    /// What the last call of [`Self::advance`] took.
    pub taken: Taken,
    /// Kept for its memory.
    scratch: Branch,
    lex: fn(&mut Lexer, usize) -> Token,
    /// Tokens by the cursor that they were scanned from, each in the slot for its position.
    remembered: Vec<Option<(Cursor, Scanned)>>,
}

impl<'a> Prober<'a> {
    pub fn new(parser: Parser<'a>, compiled: Compiled) -> Self {
        let budget = Budget::new(parser.tables.input_tokens().count(), parser.lexer.bytes.len());
        Self {
            budget,
            parser,
            taken: Taken::default(),
            scratch: Branch::default(),
            lex: compiled.lex,
            remembered: Vec::new(),
        }
    }

    /// The end of the token before `cursor`.
    pub fn offset(&self, cursor: Cursor) -> usize {
        self.parser.lexer.scanner.matcher.input.offset_of(cursor.position)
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
        let lexer = &mut self.parser.lexer;
        lexer.seek(cursor);
        let token = (self.lex)(lexer, cursor.position);
        let mut scanned = lexer.scanned(token);
        if token.kind == INVALID {
            // Generated code does not tell why.
            scanned = lexer.scanner.scan(cursor);
            lexer.scanner.widen(&mut scanned);
        }
        self.budget.spend_on_lexing(scanned.after.position - cursor.position);
        self.remembered[slot] = Some((cursor, scanned));
        scanned
    }

    /// The token after `cursor` as recovery would skip it: where the user's state decides, by the state as it is.
    pub fn next_to_skip(&mut self, cursor: Cursor) -> Scanned {
        let candidate = self.peek(cursor);
        if !self.parser.tables.token_is(candidate.token.kind, token::CANDIDATE) {
            return candidate;
        }
        let Parser { tables, lexer, stack, extension, .. } = &mut self.parser;
        let oracle = &mut Guess { tables, stack, effects: extension.effects.as_mut(), ways: None, is_contrary: false };
        let chosen = Choice { tables, scanner: &mut lexer.scanner, oracle, origin: cursor }.first(candidate);
        let mut next = chosen.map_or_else(|stuck| stuck, |reading| reading.scanned);
        if next.token.kind == INVALID {
            lexer.scanner.widen(&mut next);
        }
        next
    }

    /// The token of [`Self::next_to_skip`] and the cursor after it, for one who passes by only once.
    #[inline]
    pub fn skim(&mut self, cursor: Cursor) -> (Token, Cursor) {
        let lexer = &mut self.parser.lexer;
        lexer.seek(cursor);
        let token = (self.lex)(lexer, cursor.position);
        if token.kind == INVALID || self.parser.tables.token_is(token.kind, token::CANDIDATE) {
            let next = self.next_to_skip(cursor);
            return (next.token, next.after);
        }
        let after = lexer.cursor(token.end);
        self.budget.spend_on_lexing(after.position - cursor.position);
        (token, after)
    }

    /// Pays for trying a token on each of `ways`, and for any forks that earlier tries ran into.
    fn spend_on(&mut self, ways: &Ways) {
        self.budget.spend(ways.count() + self.parser.stack.take_forked());
    }

    /// Shifts a token of `kind` on `ways`, and tells whether it could.
    pub fn shift(&mut self, ways: &mut Ways, kind: u16) -> bool {
        self.spend_on(ways);
        ways.shift(&mut self.parser.stack, kind)
    }

    /// Takes the next token of the input.
    pub fn advance(&mut self, trial: &mut Trial) -> Outcome {
        let tables = self.parser.tables;
        let mut next = self.peek(trial.cursor);
        if next.token.fault == Some(Fault::LastMode) {
            // Unlike other invalid text, a closer with nothing to close is the trial's own fault.
            return Outcome::Stuck;
        } else if next.token.kind == END && self.parser.lexer.scanner.matcher.end == InputEnd::Caret {
            // The rest is still to be typed.
            return Outcome::Accepted;
        }
        let mut kind = next.token.kind;
        let mut beside = None;
        let mut is_guess = false;
        if tables.has(grammar::STATE) {
            trial.is_unsure |= tables.state_is(self.parser.stack.top_of(&trial.ways.first), state::BEFORE_EFFECT);
        }
        if tables.has(grammar::PLACED) || tables.token_is(kind, token::SOFT | token::CANDIDATE) {
            // At the error itself, the real parser has had the last word on the state.
            let is_unsure = trial.is_unsure && next.token.start != self.parser.notes.stuck.token.start;
            let chosen = self.choose(trial, next, false);
            // A word that the state makes a keyword mostly fits either way, and the token after it decides.
            let is_keyword = tables.token_is(kind, token::WHEN) && tables.token_is(kind, token::LITERAL);
            let contrary = (is_unsure && (is_keyword || chosen.is_err())).then(|| self.choose(trial, next, true));
            is_guess = chosen.is_err() && !is_keyword;
            match (chosen, contrary) {
                (Ok((scanned, first, None)), Some(Ok((other, second, _)))) if other.after == scanned.after => {
                    (next, kind, beside) = (scanned, first, Some(second).filter(|&second| second != first));
                }
                (Ok(reading), _) | (_, Some(Ok(reading))) => (next, kind, beside) = reading,
                (_, Some(Err(INVALID))) | (Err(INVALID), None) => return Outcome::Invalid,
                _ => return Outcome::Stuck,
            }
        }
        self.taken = Taken { token: next.token, is_guess };
        let other = beside.and_then(|kind| {
            let mut ways = trial.ways.clone();
            self.shift(&mut ways, kind).then_some(ways)
        });
        match kind {
            INVALID => Outcome::Invalid,
            kind if !self.shift(&mut trial.ways, kind) => Outcome::Stuck,
            END => Outcome::Accepted,
            _ => {
                if let Some(other) = other {
                    trial.ways = trial.ways.clone().join(other);
                }
                trial.cursor = next.after;
                Outcome::Shifted
            }
        }
    }

    /// The token that `trial` takes for `candidate`, the kind to shift, and that of a second reading of the same text.
    /// If there is none, the kind of the token to blame.
    fn choose(
        &mut self,
        trial: &Trial,
        candidate: Scanned,
        is_contrary: bool,
    ) -> Result<(Scanned, u16, Option<u16>), u16> {
        self.spend_on(&trial.ways);
        let Parser { tables, lexer, stack, extension, .. } = &mut self.parser;
        let oracle =
            &mut Guess { tables, stack, effects: extension.effects.as_mut(), ways: Some(&trial.ways), is_contrary };
        let mut choice = Choice { tables, scanner: &mut lexer.scanner, oracle, origin: trial.cursor };
        let reading = choice.first(candidate).map_err(|stuck| stuck.token.kind)?;
        let beside = choice.beside(reading).filter(|other| other.scanned.after == reading.scanned.after);
        Ok((reading.scanned, reading.kind, beside.map(|other| other.kind)))
    }

    pub fn parses_to_end(&mut self, mut trial: Trial) -> bool {
        core::iter::repeat_with(|| self.advance(&mut trial)).find(|&outcome| outcome != Outcome::Shifted)
            == Some(Outcome::Accepted)
    }

    /// False if a token of `kind` surely cannot come after `trial` and before one of the kind `next`. Most insertions fail
    /// so, and this finds that out without a copy of the trial.
    pub fn may_come_between(&mut self, trial: &Trial, kind: u16, next: u16) -> bool {
        let tables = self.parser.tables;
        let stack = &mut self.parser.stack;
        if trial.ways.count() > 1 {
            return true;
        } else if !tables.may_take(stack.top_of(&trial.ways.first), kind) {
            return false;
        }
        self.budget.spend(1);
        self.scratch.base = trial.ways.first.base;
        self.scratch.top.clone_from(&trial.ways.first.top);
        let may_change = tables.has(grammar::PLACED | grammar::IMPLIED_AFTER)
            || tables.has(grammar::MODES | grammar::LAYOUT) && tables.opens(kind) != 0
            || tables.token_is(next, token::SOFT | token::CANDIDATE);
        match stack.try_shift(&mut self.scratch, kind) {
            Tried::Shifted(_) if !may_change => stack.try_shift(&mut self.scratch, next) != Tried::Stuck,
            tried => tried != Tried::Stuck,
        }
    }

    /// `trial` after a token that is not in the input, if it can come there.
    pub fn inserting(&mut self, trial: &Trial, kind: u16) -> Option<Trial> {
        self.spend_on(&trial.ways);
        // Most tokens fail, and this finds that out without a copy of the stack.
        if !trial.ways.can_shift(&mut self.parser.stack, kind) {
            return None;
        }
        let mut ways = trial.ways.clone();
        self.shift(&mut ways, kind);
        Some(Trial { cursor: self.parser.lexer.scanner.after_assuming(trial.cursor, kind), ways, ..*trial })
    }

    /// `trial` past its next token, unless that is the end.
    pub fn deleting(&mut self, trial: &Trial) -> Option<Trial> {
        self.budget.spend(1);
        let next = self.next_to_skip(trial.cursor);
        let cursor = self.parser.lexer.scanner.after_ignoring(next);
        (next.token.kind != END).then(|| Trial { cursor, ..trial.clone() })
    }
}

/// A trial, as the choice of a token sees it. It reads the user's state as the real parser last did.
struct Guess<'g, 'a> {
    tables: &'static Tables,
    stack: &'g mut Stack,
    effects: Option<&'g mut Effects<'a>>,
    /// With none, every token fits.
    ways: Option<&'g Ways>,
    /// Whether to suppose that an effect has turned the conditions round.
    is_contrary: bool,
}

impl Oracle for Guess<'_, '_> {
    fn can_take(&mut self, kind: u16) -> bool {
        self.ways.is_none_or(|ways| ways.can_shift(self.stack, kind))
    }

    fn can_take_after(&mut self, implied: u16, kind: u16) -> bool {
        let mut ways = self.ways.cloned();
        ways.as_mut().is_some_and(|ways| ways.shift(self.stack, implied) && ways.can_shift(self.stack, kind))
    }

    fn follows_implied(&self) -> bool {
        self.ways.is_some_and(|ways| self.tables.state_is(self.stack.top_of(&ways.first), state::AFTER_IMPLIED))
    }

    fn holds(&mut self, token: Token) -> bool {
        let holds = |effects: &mut &mut Effects| effects.worlds.holds(effects.worlds.main(), true, token);
        self.effects.as_mut().is_some_and(holds) != self.is_contrary
    }

    fn scan(&mut self, token: Token) -> Option<usize> {
        let worlds = &mut self.effects.as_mut()?.worlds;
        worlds.scan(worlds.main(), true, token)
    }
}
