//! The shortest inputs that start with a given token, so that an example can have the conflict's token come next.

use super::partial::DerivationStep;
use super::shortest::{Length, Shortest};
use crate::model::sets::{self, Sets};
use crate::model::{Grammar, Item, Symbol};
use crate::support::ids::{IdVec, RuleId, TokenId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// For each rule, the length of its shortest input that starts with one token, and the item whose next symbol does.
pub(super) type OpeningTable = IdVec<RuleId, Option<(Length, Item)>>;

/// The shortest inputs that start with `token`.
pub(super) struct Openings<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub shortest: &'a Shortest,
    pub token: TokenId,
    pub best: &'a OpeningTable,
}

impl Openings<'_> {
    pub fn table(grammar: &Grammar, sets: &Sets, shortest: &Shortest, token: TokenId) -> OpeningTable {
        let mut users = IdVec::<RuleId, Vec<Item>>::filled(grammar.rules.len(), Vec::new());
        let mut queue = BinaryHeap::new();
        let rules = grammar.rules.entries().filter(|&(id, _)| sets.first[id].contains(token));
        for &production in rules.flat_map(|(_, rule)| &rule.productions) {
            let symbols = &grammar.productions[production].symbols;
            for (dot, &symbol) in sets::leading(&sets.nullable, symbols).iter().enumerate() {
                let item = Item { production, dot };
                match symbol {
                    Symbol::Rule(rule) => users[rule].push(item),
                    Symbol::Token(first) if first == token => {
                        queue.push(Reverse((shortest.length(&symbols[dot..]), item)));
                    }
                    Symbol::Token(_) => {}
                }
            }
        }
        let mut best = IdVec::filled(grammar.rules.len(), None);
        while let Some(Reverse((length, item))) = queue.pop() {
            let rule = grammar.productions[item.production].rule;
            if best[rule].is_none() {
                best[rule] = Some((length, item));
                let longer = |&user: &Item| Reverse((length + shortest.length(&grammar.rest(user)[1..]), user));
                queue.extend(users[rule].iter().map(longer));
            }
        }
        best
    }

    /// The shortest way for `symbols` to start with the token: its length, and the symbol that supplies the token.
    pub fn of(&self, symbols: &[Symbol]) -> Option<(Length, usize)> {
        let through = |(position, &symbol): (usize, &Symbol)| {
            let own = match symbol {
                Symbol::Token(token) => (token == self.token).then_some(1)?,
                Symbol::Rule(rule) => self.best[rule]?.0,
            };
            Some((own + self.shortest.length(&symbols[position + 1..]), position))
        };
        sets::leading(&self.sets.nullable, symbols).iter().enumerate().filter_map(through).min()
    }

    /// Derives `symbols` so that they start with the token or, failing that, are empty.
    pub fn derive(&self, symbols: &[Symbol], steps: &mut Vec<DerivationStep>) {
        let mut symbols = symbols;
        let mut after = Vec::new();
        let mut position = self.of(symbols).map_or(symbols.len(), |(_, position)| position);
        loop {
            steps.extend(symbols[..position].iter().filter_map(|symbol| symbol.rule()).map(DerivationStep::Erase));
            let Some((_, item)) = symbols.get(position).and_then(|symbol| self.best[symbol.rule()?]) else { break };
            after.push(&symbols[position + 1..]);
            steps.push(DerivationStep::Expand(item.production));
            symbols = &self.grammar.productions[item.production].symbols;
            position = item.dot;
        }
        after.push(&symbols[position..]);
        steps.extend(after.into_iter().rev().flatten().copied().map(DerivationStep::Keep));
    }
}
