//! Which features a grammar uses, where that decides how it is run.

use super::{Grammar, Implied};

impl Grammar {
    /// Whether it has `#[adjacent]`, `#[same_line]` or `implied … before`.
    pub fn has_placed_tokens(&self) -> bool {
        self.tokens.iter().any(|token| token.variant_of.is_some() || matches!(token.implied, Some(Implied::Before(_))))
    }

    /// Whether some alternative has a `#[prefer]`.
    pub fn has_weights(&self) -> bool {
        self.alternatives.iter().any(|alternative| alternative.weight != 0)
    }

    /// Whether it says which of two readings wins: by weights, by `#[operators]` or by `#![ambiguity(first)]`.
    pub fn has_preferences(&self) -> bool {
        self.has_weights() || self.has_operators() || self.options.first_reading_wins
    }

    /// Whether some rule has `#[operators]`.
    pub fn has_operators(&self) -> bool {
        self.rules.iter().any(|rule| rule.has_operators)
    }

    /// Whether it runs with a state. A `#[when]` without `#![state]` is asked in the same way, on an empty one.
    pub fn has_state(&self) -> bool {
        !self.options.state.is_empty() || self.tokens.iter().any(|token| token.when.is_some())
    }

    /// Whether choosing a token needs the LR automaton. Only that can tell, before it acts, exactly which tokens fit
    /// and which effects come first.
    pub fn has_contextual_tokens(&self) -> bool {
        self.has_placed_tokens() || self.has_state()
    }
}
