//! The next best match where that is only another kind for the same text, so that nothing need be lexed again.

use super::Lexer;
use super::matcher::Match;
use super::ranking::same_text;
use super::scanner::implied_after;
use crate::tables::{Section, Tables, TokenField, grammar, token};
use crate::token::Token;

impl Lexer<'_> {
    /// The kind that `token`, the last one, gives way to if its `#[when]` fails. `None` unless that condition is all
    /// that is special about the two, and the lexer goes on after both in the same way.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn plain_alternative(&self, tables: &Tables, token: Token) -> Option<u16> {
        if tables.words(Section::Implied) > 0 {
            return None;
        }
        let mode = if tables.has(grammar::MODES) { self.scanner.mode(self.place.before) } else { 0 };
        let other = same_text(&self.scanner.matcher, mode, token.start, Match::of(token))?.kind;
        let special = token::SOFT | token::IGNORED | token::SCAN | token::STATE_SCAN | token::LOOKAHEAD | token::POP;
        let lacks = |kind, field| tables.token(kind, field) == 0;
        let has_no_variant = |kind| lacks(kind, TokenField::Adjacent) && lacks(kind, TokenField::SameLine);
        let is_plain = |kind| {
            !tables.token_is(kind, special)
                && lacks(kind, TokenField::Push)
                && (!tables.has(grammar::PLACED) || has_no_variant(kind))
        };
        let effect = |kind| (tables.token(kind, TokenField::Brackets), implied_after(tables, kind));
        let are_alike = is_plain(token.kind) && is_plain(other) && effect(token.kind) == effect(other);
        (are_alike && !tables.token_is(other, token::WHEN)).then_some(other)
    }
}
