//! Nullable, FIRST and FOLLOW, a row for each rule.

use crate::model::sets::Sets;
use crate::model::{Grammar, RuleKind};
use crate::support::bitset::TokenSet;
use crate::support::ids::RuleId;

/// The three sets of one rule.
pub struct SetsRow {
    /// The rule's name.
    pub rule: String,
    /// Whether it can match no token at all.
    pub nullable: bool,
    /// The tokens that it can start with.
    pub first: TokenSet,
    /// The tokens that can come after it.
    pub follow: TokenSet,
}

impl SetsRow {
    pub(super) fn new(sets: &Sets, id: RuleId, rule: String) -> Self {
        Self { rule, nullable: sets.nullable[id], first: sets.first[id].clone(), follow: sets.follow[id].clone() }
    }
}

/// The sets of the rules that the author declared.
pub fn written_sets(grammar: &Grammar) -> Vec<SetsRow> {
    let sets = Sets::new(grammar);
    let named = grammar.rules.entries().filter(|(_, rule)| matches!(rule.kind, RuleKind::Named(_)));
    named.map(|(id, rule)| SetsRow::new(&sets, id, rule.name.clone())).collect()
}
