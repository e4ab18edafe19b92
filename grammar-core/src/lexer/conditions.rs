//! What a token's attributes mean for the lexer: whether its match is final, or may give way to another.

use crate::model::{Grammar, Implied, Token};
use crate::syntax::{Input, Placement};

impl Token {
    /// Whether it has `#[before]` or `#[not_before]`.
    pub fn has_lookahead(&self) -> bool {
        self.before.is_some() || self.not_before.is_some()
    }

    /// Whether it matches only where a condition holds.
    pub fn has_condition(&self) -> bool {
        self.has_lookahead() || self.line_start || self.when.is_some()
    }

    /// Whether its condition lets it win every tie with a token that has none.
    pub fn wins_by_condition(&self) -> bool {
        self.has_condition() && !self.not_keyword
    }

    /// Whether it depends on the user's state. The lexer cannot see that, so it gives the token to the parser as a
    /// candidate, even if it is skipped text.
    pub fn is_candidate(&self) -> bool {
        self.when.is_some() || self.scan_reads_state
    }

    /// Whether its match may give way to the next best one.
    pub fn may_yield(&self) -> bool {
        self.soft || self.has_condition() || self.scan_reads_state
    }
}

impl Grammar {
    /// Whether some token enters or leaves a lexer mode.
    pub fn has_modes(&self) -> bool {
        self.tokens.iter().any(|token| token.pops > 0 || token.push.is_some())
    }

    /// Whether some match may give way to the next best one.
    pub fn has_yielding_matches(&self) -> bool {
        self.tokens.iter().any(|token| token.may_yield() && token.pattern.is_some())
    }

    /// Whether it has an `implied … after`.
    pub fn has_implied_after(&self) -> bool {
        self.tokens.iter().any(|token| matches!(token.implied, Some(Implied::After(_))))
    }

    /// Whether line ends in skipped text can give tokens, by `indent` or by `implied … after`.
    pub fn lexes_line_ends(&self) -> bool {
        self.layout.is_some() || self.has_implied_after()
    }

    /// Whether any token depends on where lines end. Errors then count a lone CR as a line end, as the lexer does.
    pub fn sees_lines(&self) -> bool {
        let depends_on_lines = |token: &Token| {
            token.line_start || token.implied.is_some() || matches!(token.variant_of, Some((_, Placement::SameLine)))
        };
        self.layout.is_some() || self.tokens.iter().any(depends_on_lines)
    }

    /// Whether the next token is more than the longest match at a position: there are matches that may yield, modes,
    /// tokens at line ends, or an outside lexer.
    pub fn has_stateful_lexer(&self) -> bool {
        let is_foreign = matches!(self.options.input, Input::Tokens(_));
        is_foreign || self.lexes_line_ends() || self.has_modes() || self.has_yielding_matches()
    }
}
