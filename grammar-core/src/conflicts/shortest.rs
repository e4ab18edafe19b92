//! The shortest inputs that symbols derive, after Knuth, "A Generalization of Dijkstra's Algorithm" (1977).

use super::sketch::Step;
use crate::model::sets::{self, Sets};
use crate::model::{Grammar, Item, Symbol};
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

/// The shortest input of each rule among those that start with one token.
pub(super) struct Openings<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    shortest: &'a Shortest,
    pub token: TokenId,
    /// Its length, and the item whose next symbol starts with the token.
    best: IdVec<RuleId, Option<(Length, Item)>>,
}

impl<'a> Openings<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, shortest: &'a Shortest, token: TokenId) -> Self {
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
        Self { grammar, sets, shortest, token, best }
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
    pub fn derive(&self, symbols: &[Symbol], steps: &mut Vec<Step>) {
        let mut symbols = symbols;
        let mut after = Vec::new();
        let mut position = self.of(symbols).map_or(symbols.len(), |(_, position)| position);
        loop {
            steps.extend(symbols[..position].iter().filter_map(|symbol| symbol.rule()).map(Step::Erase));
            let Some((_, item)) = symbols.get(position).and_then(|symbol| self.best[symbol.rule()?]) else { break };
            after.push(&symbols[position + 1..]);
            steps.push(Step::Expand(item.production));
            symbols = &self.grammar.productions[item.production].symbols;
            position = item.dot;
        }
        after.push(&symbols[position..]);
        steps.extend(after.into_iter().rev().flatten().copied().map(Step::Keep));
    }
}
