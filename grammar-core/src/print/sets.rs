//! Nullable, FIRST and FOLLOW, a row for each rule.

use crate::model::sets::Sets;
use crate::model::{Grammar, RuleKind};
use crate::support::bitset::TokenSet;
use crate::support::ids::{Id, RuleId};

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
    rows(grammar, &Sets::new(grammar), |rule| matches!(grammar.rules[rule].kind, RuleKind::Named(_)))
}

/// A row for each rule that is `shown`. Copies count as their originals, and variant tokens as their bases.
pub(super) fn rows(grammar: &Grammar, sets: &Sets, shown: impl Fn(RuleId) -> bool) -> Vec<SetsRow> {
    let bases = |set: &TokenSet| TokenSet::of(grammar.tokens.len(), set.iter().map(|token| grammar.base_token(token)));
    let mut rows = Vec::new();
    rows.resize_with(grammar.rules.len(), || None);
    for id in grammar.rules.ids().filter(|&id| shown(id)) {
        let row = rows[grammar.original_rule(id).index()].get_or_insert_with(|| SetsRow {
            rule: grammar.rules[id].name.clone(),
            nullable: false,
            first: grammar.token_set(),
            follow: grammar.token_set(),
        });
        row.nullable |= sets.nullable[id];
        row.first.union(&bases(&sets.first[id]));
        row.follow.union(&bases(&sets.follow[id]));
    }
    rows.into_iter().flatten().collect()
}
