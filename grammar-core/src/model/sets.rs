//! Nullable, FIRST and FOLLOW, in time linear in the size of the grammar.

use crate::model::{Grammar, Symbol};
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::graph;
use crate::support::ids::{Id, IdVec, RuleId};

/// The three sets for each rule. FOLLOW counts only what an entry reaches.
#[derive(Clone, Debug)]
pub struct Sets {
    /// Whether the rule can match no token at all.
    pub nullable: IdVec<RuleId, bool>,
    /// The tokens it can start with.
    pub first: IdVec<RuleId, TokenSet>,
    /// The tokens that can come after it.
    pub follow: IdVec<RuleId, TokenSet>,
}

/// A production, of a grammar as written or as rewritten.
pub(crate) type Bare<'a> = (RuleId, &'a [Symbol]);

impl Grammar {
    pub(crate) fn bare(&self) -> Vec<Bare<'_>> {
        self.productions.iter().map(|production| (production.rule, &production.symbols[..])).collect_vec()
    }

    /// Whether each rule can match no token at all.
    pub fn nullable(&self) -> IdVec<RuleId, bool> {
        deriving(self.rules.len(), &self.bare(), false)
    }

    /// For each rule, the rules that it can derive alone in one step: `b` for `a -> b c`, if `c` can be empty.
    pub(crate) fn unit_graph(&self) -> Vec<Vec<usize>> {
        let nullable = self.nullable();
        let is_solid = |symbol: &Symbol| symbol.rule().is_none_or(|rule| !nullable[rule]);
        self.rule_graph(|symbols| match symbols.iter().position(is_solid) {
            None => symbols,
            Some(solid) if symbols[solid + 1..].iter().any(is_solid) => &[],
            Some(solid) => &symbols[solid..=solid],
        })
    }

    /// Whether a rule can derive just itself. The checks let that pass only under `#![conflicts]`.
    pub fn has_cycle(&self) -> bool {
        graph::Components::new(&self.unit_graph()).cyclic.contains(&true)
    }
}

/// Which rules derive the empty string or, `with_tokens`, any string at all.
pub(crate) fn deriving(rules: usize, productions: &[Bare], with_tokens: bool) -> IdVec<RuleId, bool> {
    let mut users = IdVec::<RuleId, Vec<usize>>::filled(rules, Vec::new());
    let mut missing = vec![0; productions.len()];
    let mut ready = Vec::new();
    for (index, &(rule, symbols)) in productions.iter().enumerate() {
        for &symbol in symbols {
            match symbol {
                Symbol::Rule(used) => users[used].push(index),
                Symbol::Token(_) if with_tokens => continue,
                Symbol::Token(_) => {}
            }
            missing[index] += 1;
        }
        if missing[index] == 0 {
            ready.push(rule);
        }
    }
    let mut derives = IdVec::filled(rules, false);
    while let Some(rule) = ready.pop() {
        if !std::mem::replace(&mut derives[rule], true) {
            for &user in &users[rule] {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(productions[user].0);
                }
            }
        }
    }
    derives
}

/// The symbols that a string derived from `symbols` can start with.
pub(crate) fn leading<'a>(nullable: &IdVec<RuleId, bool>, symbols: &'a [Symbol]) -> &'a [Symbol] {
    let solid = symbols.iter().position(|symbol| symbol.rule().is_none_or(|rule| !nullable[rule]));
    solid.map_or(symbols, |solid| &symbols[..=solid])
}

impl Sets {
    /// The sets of `grammar`.
    pub fn new(grammar: &Grammar) -> Self {
        let starts = grammar.entries.iter().map(|entry| entry.start).collect_vec();
        Self::of(grammar.token_set(), grammar.rules.len(), &grammar.bare(), &starts)
    }

    pub(crate) fn of(empty: TokenSet, rules: usize, productions: &[Bare], starts: &[RuleId]) -> Self {
        let blank = IdVec::filled(rules, empty.clone());
        let mut sets = Self { nullable: deriving(rules, productions, false), first: blank.clone(), follow: blank };
        let mut starts_with = vec![Vec::new(); rules];
        let mut uses = vec![Vec::new(); rules];
        for &(rule, symbols) in productions {
            uses[rule.index()].extend(symbols.iter().filter_map(|symbol| symbol.rule()).map(Id::index));
            for &symbol in leading(&sets.nullable, symbols) {
                match symbol {
                    Symbol::Token(token) => _ = sets.first[rule].insert(token),
                    Symbol::Rule(other) => starts_with[rule.index()].push(other.index()),
                }
            }
        }
        graph::propagate(&starts_with, &mut sets.first);

        let reachable = graph::reachable(&uses, starts.iter().map(|start| start.index()));
        let mut ends = vec![Vec::new(); rules];
        for &(rule, symbols) in productions.iter().filter(|(rule, _)| reachable[rule.index()]) {
            for (position, symbol) in symbols.iter().enumerate() {
                let Some(used) = symbol.rule() else { continue };
                let mut after = empty.clone();
                if sets.add_first(&symbols[position + 1..], &mut after) {
                    ends[used.index()].push(rule.index());
                }
                sets.follow[used].union(&after);
            }
        }
        graph::propagate(&ends, &mut sets.follow);
        sets
    }

    /// Adds FIRST of `symbols` to `set`, and tells whether they can all be empty.
    pub fn add_first(&self, symbols: &[Symbol], set: &mut TokenSet) -> bool {
        symbols.iter().all(|&symbol| match symbol {
            Symbol::Token(token) => {
                set.insert(token);
                false
            }
            Symbol::Rule(rule) => {
                set.union(&self.first[rule]);
                self.nullable[rule]
            }
        })
    }
}
