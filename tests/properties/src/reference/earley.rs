//! Earley's recogniser (1970), and the one derivation in its chart.

use super::Recogniser;
use super::bnf::{Bnf, Derivation, Symbol};
use crate::cases::spec::Token;
use std::collections::BTreeSet;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    production: usize,
    dot: usize,
    origin: usize,
}

pub struct Chart<'a> {
    bnf: &'a Bnf<'a>,
    nullable: BTreeSet<usize>,
    sets: Vec<BTreeSet<Item>>,
    spans: Vec<Range<usize>>,
}

impl<'a> Chart<'a> {
    pub fn new(bnf: &'a Bnf) -> Self {
        let mut chart = Self { bnf, nullable: bnf.deriving(false), sets: Vec::new(), spans: Vec::new() };
        chart.add_set(vec![Item { production: 0, dot: 0, origin: 0 }]);
        chart
    }

    fn next(&self, item: Item) -> Option<Symbol> {
        self.bnf.productions[item.production].symbols.get(item.dot).copied()
    }

    /// The items of a set that wait for `symbol`, moved past it.
    fn past(&self, set: usize, symbol: Symbol) -> Vec<Item> {
        let waiting = self.sets[set].iter().filter(|&&item| self.next(item) == Some(symbol));
        waiting.map(|&item| Item { dot: item.dot + 1, ..item }).collect()
    }

    fn add_set(&mut self, mut pending: Vec<Item>) {
        let here = self.sets.len();
        self.sets.push(BTreeSet::new());
        while let Some(item) = pending.pop() {
            match self.next(item) {
                _ if !self.sets[here].insert(item) => {}
                Some(Symbol::Token(_)) => {}
                Some(Symbol::Rule(rule)) => {
                    pending.extend(self.bnf.productions_of(rule).map(|production| Item {
                        production,
                        dot: 0,
                        origin: here,
                    }));
                    pending.extend(self.nullable.contains(&rule).then_some(Item { dot: item.dot + 1, ..item }));
                }
                None => {
                    pending.extend(self.past(item.origin, Symbol::Rule(self.bnf.productions[item.production].rule)))
                }
            }
        }
    }

    /// What the symbols before the dot derive, up to set `end`. Every item in the chart has a derivation, so a
    /// second way to take any step back is a second derivation of the input, and gives `None`.
    fn children(&self, item: Item, end: usize) -> Option<Vec<Derivation>> {
        let Some(dot) = item.dot.checked_sub(1) else { return Some(Vec::new()) };
        let before = Item { dot, ..item };
        let (start, last) = match self.next(before)? {
            Symbol::Token(_) => (end - 1, Derivation::Token(self.spans[end - 1].clone())),
            Symbol::Rule(rule) => {
                let fits = |child: &&Item| {
                    self.next(**child).is_none()
                        && self.bnf.productions[child.production].rule == rule
                        && self.sets[child.origin].contains(&before)
                };
                let [&child] = self.sets[end].iter().filter(fits).collect::<Vec<_>>()[..] else { return None };
                (child.origin, Derivation::Production(child.production, self.children(child, end)?.into()))
            }
        };
        let mut children = self.children(before, start)?;
        children.push(last);
        Some(children)
    }
}

impl Recogniser for Chart<'_> {
    fn can_take(&self, token: Token) -> bool {
        !self.past(self.spans.len(), Symbol::Token(token)).is_empty()
    }

    fn take(&mut self, token: Token, span: Range<usize>) {
        self.add_set(self.past(self.spans.len(), Symbol::Token(token)));
        self.spans.push(span);
    }

    fn finish(&self) -> Option<Derivation> {
        self.children(Item { production: 0, dot: 1, origin: 0 }, self.spans.len() - 1)?.pop()
    }
}
