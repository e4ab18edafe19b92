//! Earley's recogniser (1970), and the derivations in its chart.

use super::Recogniser;
use super::bnf::{Bnf, Derivation, Symbol};
use crate::cases::spec::Token;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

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

    /// The rules that can start after the tokens so far.
    pub fn predicted(&self) -> BTreeSet<usize> {
        let awaited = self.sets[self.spans.len()].iter().filter_map(|&item| self.next(item));
        awaited.filter_map(|symbol| if let Symbol::Rule(rule) = symbol { Some(rule) } else { None }).collect()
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
}

/// The ways to derive the symbols before an item's dot. Each has a derivation for each symbol.
type Ways = Rc<[Vec<Derivation>]>;

/// Lists the derivations in a finished chart.
struct Lister<'a> {
    chart: &'a Chart<'a>,
    /// Every list is cut to this length. No derivation is missed unless the final list is that long too, because
    /// each way to derive a part is in some derivation of the whole.
    most: usize,
    known: BTreeMap<(Item, usize), Ways>,
}

impl Lister<'_> {
    /// The ways for `item`, which is in set `end`.
    fn ways(&mut self, item: Item, end: usize) -> Ways {
        let Some(dot) = item.dot.checked_sub(1) else { return Rc::new([Vec::new()]) };
        if let Some(known) = self.known.get(&(item, end)) {
            return known.clone();
        }
        let before = Item { dot, ..item };
        let mut ways = Vec::new();
        for (start, last) in self.last_symbols(before, end) {
            let earlier = self.ways(before, start);
            let extended = earlier.iter().map(|way| way.iter().chain([&last]).cloned().collect());
            ways.extend(extended.take(self.most - ways.len()));
        }
        self.known.entry((item, end)).or_insert(ways.into()).clone()
    }

    /// Each derivation of the symbol after the dot of `before` that ends at set `end`, with the set where it starts.
    fn last_symbols(&mut self, before: Item, end: usize) -> Vec<(usize, Derivation)> {
        let chart = self.chart;
        let Some(Symbol::Rule(rule)) = chart.next(before) else {
            return vec![(end - 1, Derivation::Token(chart.spans[end - 1].clone()))];
        };
        let fits = |child: &&Item| {
            chart.next(**child).is_none()
                && chart.bnf.productions[child.production].rule == rule
                && chart.sets[child.origin].contains(&before)
        };
        let mut found = Vec::new();
        for &child in chart.sets[end].iter().filter(fits) {
            let derivation = |way: &Vec<_>| (child.origin, Derivation::Production(child.production, way[..].into()));
            found.extend(self.ways(child, end).iter().map(derivation));
        }
        found
    }
}

impl Recogniser for Chart<'_> {
    fn can_take(&self, token: Token) -> bool {
        !self.past(self.spans.len(), Symbol::Token(token)).is_empty()
    }

    fn take(&mut self, tokens: &[Token], span: Range<usize>) {
        self.add_set(tokens.iter().flat_map(|&token| self.past(self.spans.len(), Symbol::Token(token))).collect());
        self.spans.push(span);
    }

    fn derivations(&self, most: usize) -> Vec<Derivation> {
        let mut lister = Lister { chart: self, most, known: BTreeMap::new() };
        let ways = lister.ways(Item { production: 0, dot: 1, origin: 0 }, self.spans.len() - 1);
        ways.iter().map(|way| way[0].clone()).collect()
    }
}
