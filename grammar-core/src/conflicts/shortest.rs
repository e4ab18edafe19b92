//! The shortest inputs that symbols derive, after Knuth, "A Generalization of Dijkstra's Algorithm" (1977).

use crate::model::{Grammar, Symbol};
use crate::support::ids::{IdVec, ProductionId, RuleId, TokenId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A number of tokens.
pub(super) type Length = u64;

/// Lengths can double with each rule. Stopping here keeps every sum of them in range.
const HUGE: Length = 1 << 30;
/// No real input holds `error`, so examples avoid it.
const ERROR_LENGTH: Length = 40;

/// The shortest input of each rule.
pub(super) struct Shortest {
    lengths: IdVec<RuleId, Length>,
    productions: IdVec<RuleId, Option<ProductionId>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let count = grammar.rules.len();
        let mut shortest = Self { lengths: IdVec::filled(count, HUGE), productions: IdVec::filled(count, None) };
        let mut users = IdVec::<RuleId, Vec<ProductionId>>::filled(count, Vec::new());
        let mut unknown = IdVec::<ProductionId, usize>::default();
        let mut ready = BinaryHeap::new();
        for (id, production) in grammar.productions.entries() {
            let rules = production.symbols.iter().filter_map(|symbol| symbol.rule());
            unknown.push(rules.map(|rule| users[rule].push(id)).count());
            if unknown[id] == 0 {
                ready.push(Reverse((shortest.length(&production.symbols), id)));
            }
        }
        while let Some(Reverse((length, id))) = ready.pop() {
            let rule = grammar.productions[id].rule;
            if shortest.productions[rule].is_some() {
                continue;
            }
            shortest.lengths[rule] = length.min(HUGE);
            shortest.productions[rule] = Some(id);
            for &user in &users[rule] {
                unknown[user] -= 1;
                if unknown[user] == 0 {
                    ready.push(Reverse((shortest.length(&grammar.productions[user].symbols), user)));
                }
            }
        }
        shortest
    }

    #[inline(always)]
    pub fn symbol_length(&self, symbol: Symbol) -> Length {
        match symbol {
            Symbol::Token(TokenId::ERROR) => ERROR_LENGTH,
            Symbol::Token(_) => 1,
            Symbol::Rule(rule) => self.lengths[rule],
        }
    }

    pub fn length(&self, symbols: &[Symbol]) -> Length {
        let mut length = 0;
        let mut index = 0;
        while index < symbols.len() {
            length += self.symbol_length(symbols[index]);
            index += 1;
        }
        length
    }

    /// The production that starts the rule's shortest derivation.
    pub fn production(&self, rule: RuleId) -> Option<ProductionId> {
        self.productions[rule]
    }
}
