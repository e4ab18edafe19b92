//! Which uses of a rule count against `#![max_depth]`.

use crate::graph::Components;
use crate::ids::Id;
use crate::model::{Grammar, Item};

/// Tells nesting from other recursion.
pub struct Nesting<'a> {
    grammar: &'a Grammar,
    components: Components,
}

impl<'a> Nesting<'a> {
    /// Analyses `grammar`.
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, components: Components::new(&grammar.rule_graph(|all| all)) }
    }

    /// Whether the symbol after the dot leads back to the item's own rule, and stands neither first nor last.
    pub fn nests(&self, item: Item) -> bool {
        let own = self.grammar.productions[item.production].rule;
        match self.grammar.rest(item) {
            [symbol, _, ..] if item.dot > 0 => {
                symbol.rule().is_some_and(|rule| self.components.of[rule.index()] == self.components.of[own.index()])
            }
            _ => false,
        }
    }
}
