//! How precedence settles a choice between a shift and reductions. Every back end asks here.

use crate::model::Grammar;
use crate::support::ids::{LevelId, TokenId};
use crate::syntax::Associativity;

/// What is left of a conflict once precedence has spoken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Survivors<R> {
    /// Whether the token may still be shifted.
    pub shift: bool,
    /// The reductions that remain, in their order.
    pub reductions: Vec<R>,
    /// Whether `nonassoc` made the token a syntax error here, whatever else remains.
    pub error: bool,
}

impl<R> Survivors<R> {
    /// Whether more than one action is left.
    pub fn is_conflict(&self) -> bool {
        usize::from(self.shift) + self.reductions.len() > 1
    }
}

/// Settles as Bison does: each reduction in turn meets the shift, for as long as the shift survives.
pub fn settle<R>(
    grammar: &Grammar,
    token: TokenId,
    shift: bool,
    reductions: impl IntoIterator<Item = (R, Option<LevelId>)>,
) -> Survivors<R> {
    let mut survivors = Survivors { shift, reductions: Vec::new(), error: false };
    for (reduction, level) in reductions {
        let tie_break = match (level, grammar.tokens[token].level) {
            (Some(ours), Some(theirs)) if survivors.shift && ours > theirs => Associativity::Left,
            (Some(ours), Some(theirs)) if survivors.shift && ours < theirs => Associativity::Right,
            (Some(level), Some(_)) if survivors.shift => grammar.levels[level].associativity,
            _ => Associativity::Precedence,
        };
        survivors.shift &= matches!(tie_break, Associativity::Right | Associativity::Precedence);
        survivors.error |= tie_break == Associativity::Nonassoc;
        if matches!(tie_break, Associativity::Left | Associativity::Precedence) {
            survivors.reductions.push(reduction);
        }
    }
    survivors
}
