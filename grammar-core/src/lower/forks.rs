//! Hands the `#[fork]` of a rule to each of its alternatives.

use super::lowering::Lowering;
use crate::support::collections::Set;

impl Lowering<'_> {
    /// Sugar is not marked: equal sugar is one rule, so only the LR automaton can tell whose it is (`lr::forks`).
    pub(super) fn spread_forks(&mut self) {
        let marked: Set<_> = self.file.rules.iter().filter(|rule| rule.fork).map(|rule| &*rule.name.text).collect();
        for alternative in self.grammar.alternatives.iter_mut() {
            let name = self.grammar.rules[alternative.rule].declared_name();
            alternative.fork |= name.is_some_and(|name| marked.contains(&name));
        }
    }
}
