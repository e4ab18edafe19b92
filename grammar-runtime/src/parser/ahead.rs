//! Chooses the next token for the plain stack, by trials on it.

use super::extension::Extension;
use crate::choice::{Choice, Oracle, Reading};
use crate::lexer::{Cursor, Scanned, Scanner};
use crate::lr::{Stack, Tried};
use crate::tables::{Tables, state};
use crate::token::Token;

/// The next token, as far as the plain stack can tell.
pub(super) enum Chosen {
    Reading(Reading),
    /// None fits, and this one is to blame.
    Stuck(Scanned),
    /// Only a fork can tell: the table has one on the way, the token has several readings, or an effect may come first.
    Fork,
}

/// The plain stack, as the choice of a token sees it.
pub(super) struct Ahead<'s, X> {
    tables: &'static Tables,
    stack: &'s mut Stack,
    extension: &'s mut X,
    /// Whether it has been asked something that it cannot know. Its answers then do not count.
    needs_fork: bool,
}

impl<'s, 'a, X: Extension<'a>> Ahead<'s, X> {
    pub fn new(tables: &'static Tables, stack: &'s mut Stack, extension: &'s mut X) -> Self {
        Self { tables, stack, extension, needs_fork: false }
    }

    #[inline(never)]
    pub fn choose(mut self, scanner: &mut Scanner, origin: Cursor, candidate: Scanned) -> Chosen {
        let mut choice = Choice { tables: self.tables, scanner, oracle: &mut self, origin };
        let first = choice.first(candidate);
        let has_several = X::IS_GENERAL && first.is_ok_and(|reading| choice.beside(reading).is_some());
        match first {
            _ if has_several || self.needs_fork => Chosen::Fork,
            Ok(reading) => Chosen::Reading(reading),
            Err(stuck) => Chosen::Stuck(stuck),
        }
    }

    fn fits(&mut self, tried: Tried) -> bool {
        self.needs_fork |= X::IS_GENERAL && tried == Tried::Forks;
        tried != Tried::Stuck
    }

    /// Whether the state is sure to be as it is now when the next token is shifted.
    fn is_settled(&mut self) -> bool {
        self.needs_fork |= self.tables.state_is(self.stack.top(), state::BEFORE_EFFECT);
        !self.needs_fork
    }
}

impl<'a, X: Extension<'a>> Oracle for Ahead<'_, X> {
    const IS_GENERAL: bool = X::IS_GENERAL;

    fn can_take(&mut self, kind: u16) -> bool {
        if X::IS_GENERAL && !self.tables.may_take(self.stack.top(), kind) {
            return false;
        }
        let tried = self.stack.would_shift(kind);
        self.fits(tried)
    }

    fn can_take_after(&mut self, implied: u16, kind: u16) -> bool {
        let tried = self.stack.would_shift_both(implied, kind);
        self.fits(tried)
    }

    fn follows_implied(&self) -> bool {
        self.tables.state_is(self.stack.top(), state::AFTER_IMPLIED)
    }

    fn holds(&mut self, token: Token) -> bool {
        if !self.is_settled() {
            return true;
        }
        let effects = self.extension.general().and_then(|general| general.effects.as_mut());
        effects.is_some_and(|effects| effects.worlds.holds(effects.world, true, token))
    }

    fn scan(&mut self, token: Token) -> Option<usize> {
        if !self.is_settled() {
            return Some(token.end - token.start);
        }
        let effects = self.extension.general()?.effects.as_mut()?;
        effects.worlds.scan(effects.world, true, token)
    }
}
