//! Tokens as the counts of [usage](super::usage) know them.

use super::gap::Gap;
use crate::tables::{Tables, TokenField, token};
use crate::token::Token;

/// How many bytes of a token tell it from others.
const LONGEST_TEXT: usize = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Plain,
    Opener,
    Closer,
    Layout,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Word {
    /// The string that `expected()` has for it. So a token and its variants are one.
    pub name: u16,
    /// A hash of its text, or 0 if that is fixed or unknown.
    pub text: u32,
    pub role: Role,
    pub starts_line: bool,
}

impl Word {
    pub fn of(tables: &Tables, kind: u16) -> Self {
        let role = match tables.opens(kind) {
            1.. => Role::Opener,
            ..0 => Role::Closer,
            0 if tables.is_layout(kind) => Role::Layout,
            0 => Role::Plain,
        };
        Self { name: tables.token(kind, TokenField::Expected), text: 0, role, starts_line: false }
    }

    /// The word for `token`, which comes after `gap`.
    pub fn read(tables: &Tables, bytes: &[u8], gap: Gap, token: Token) -> Self {
        let mut word = Self { starts_line: matches!(gap, Gap::Break(_)), ..Self::of(tables, token.kind) };
        if !tables.token_is(token.kind, token::LITERAL) {
            let text = bytes[token.start..token.end].iter().take(LONGEST_TEXT);
            word.text = text.fold(0, |hash: u32, &byte| hash.wrapping_mul(0x0100_0193) ^ u32::from(byte));
        }
        word
    }

    /// Its text, if it is a literal.
    pub fn literal(self, tables: &Tables) -> Option<&[u8]> {
        tables.bytes(self.name).strip_prefix(b"\"")?.strip_suffix(b"\"")
    }
}

/// What comes before a place: two words, and the *head*. That is the innermost bracket that is open on the line, or else
/// the line's first word. It tells the `,` of `f(a, b)` from that of `local a, b`. No parse is needed to find it, and
/// a lost bracket spoils it for one line only.
#[derive(Clone, Copy, Default)]
pub(super) struct Trail {
    pub first: Word,
    pub second: Word,
    /// The names of the head and of those around it, from the lowest bits up. The outermost fall off.
    heads: u128,
}

impl Trail {
    pub fn head(self) -> u16 {
        self.heads as u16
    }

    #[inline]
    pub fn with(self, word: Word) -> Self {
        let heads = match word.role {
            _ if word.starts_line || self.second.role == Role::Layout => word.name.into(),
            Role::Opener => self.heads << u16::BITS | u128::from(word.name),
            Role::Closer => self.heads >> u16::BITS,
            Role::Plain | Role::Layout => self.heads,
        };
        Self { first: self.second, second: word, heads }
    }
}
