//! Which bracket is open, for an error to point at.

use crate::tables::{Tables, TokenField, token};
use crate::token::Token;
use alloc::vec::Vec;

/// Names an open bracket and all those around it, so that recovery can go back to it. The default is none.
#[derive(Clone, Copy, Default)]
pub(crate) struct Innermost(usize);

#[derive(Clone, Copy)]
struct Opener {
    token: Token,
    /// Its place on the parser's stack.
    height: usize,
    outer: Innermost,
}

/// The opening brackets that a parser has taken. A token that enters a lexer mode is one too.
#[derive(Default)]
pub(crate) struct Brackets {
    openers: Vec<Opener>,
    pub innermost: Innermost,
}

impl Tables {
    /// Positive if `token` opens a bracket or a mode, and negative if it closes one.
    #[inline(never)]
    pub(crate) fn opens(&self, token: u16) -> i16 {
        let modes = i16::from(self.token(token, TokenField::Push) != 0) - i16::from(self.token_is(token, token::POP));
        if modes == 0 { (self.token(token, TokenField::Brackets) as i16).signum() } else { modes }
    }
}

impl Brackets {
    fn top(&self) -> Option<Opener> {
        self.openers.get(self.innermost.0.checked_sub(1)?).copied()
    }

    pub fn shift(&mut self, tables: &Tables, token: Token, height: usize) {
        match tables.opens(token.kind) {
            1 => {
                self.openers.push(Opener { token, height, outer: self.innermost });
                self.innermost = Innermost(self.openers.len());
            }
            -1 => self.innermost = self.top().map(|opener| opener.outer).unwrap_or_default(),
            _ => {}
        }
    }

    /// The number of brackets that are remembered, closed ones included.
    pub fn count(&self) -> usize {
        self.openers.len()
    }

    /// Forgets the closed brackets, but for the first `kept`, which some [`Innermost`] may still name.
    pub fn forget_closed(&mut self, kept: usize) {
        self.openers.truncate(kept.max(self.innermost.0));
    }

    /// Forgets the brackets that went when the parser's stack was cut to `height`.
    pub fn cut(&mut self, height: usize) {
        while let Some(opener) = self.top().filter(|opener| opener.height >= height) {
            self.innermost = opener.outer;
        }
    }

    /// The innermost open bracket, unless recovery only assumed it.
    pub fn opener(&self) -> Option<Token> {
        self.top().map(|opener| opener.token).filter(|token| token.start < token.end)
    }
}
