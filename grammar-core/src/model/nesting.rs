//! Which uses of a rule count against `#![max_depth]`.

use crate::model::{Grammar, Item, Symbol};
use crate::support::graph::Components;
use crate::support::ids::Id;

/// Tells nesting from other recursion.
pub struct Nesting<'a> {
    grammar: &'a Grammar,
    /// The sets of rules that use one another.
    anywhere: Components,
    /// Those that do so in first or last position alone.
    at_ends: Components,
    /// Those that do so with nothing that must follow, as lists do.
    in_tails: Components,
}

impl<'a> Nesting<'a> {
    /// Analyses `grammar`.
    pub fn new(grammar: &'a Grammar) -> Self {
        let nullable = grammar.nullable();
        let is_needed = |symbol: &Symbol| symbol.rule().is_none_or(|rule| !nullable[rule]);
        let tails = grammar.rule_graph(|symbols| &symbols[symbols.iter().rposition(is_needed).unwrap_or(0)..]);
        let mut ends = grammar.rule_graph(|symbols| &symbols[..symbols.len().min(1)]);
        let lasts = grammar.rule_graph(|symbols| &symbols[symbols.len().saturating_sub(1)..]);
        ends.iter_mut().zip(lasts).for_each(|(used, lasts)| used.extend(lasts));
        let [anywhere, at_ends, in_tails] =
            [grammar.rule_graph(|all| all), ends, tails].map(|edges| Components::new(&edges));
        Self { grammar, anywhere, at_ends, in_tails }
    }

    /// Whether the symbol after the dot leads back to the item's own rule, with something on either side.
    ///
    /// Mostly it stands neither first nor last. But a grammar that was factored by hand may split a bracket over
    /// two rules, as in `list -> "[" rest; rest -> list "]" | "]"`, and then the use of `rest` counts.
    pub fn nests(&self, item: Item) -> bool {
        let own = self.grammar.productions[item.production].rule;
        let (&[Symbol::Rule(used), ref after @ ..], 1..) = (self.grammar.rest(item), item.dot) else { return false };
        let leads_back = |sets: &Components| sets.of[used.index()] == sets.of[own.index()];
        if after.is_empty() {
            leads_back(&self.at_ends) && !leads_back(&self.in_tails)
        } else {
            leads_back(&self.anywhere)
        }
    }
}
