//! Random derivations, which can be steered through a given production.
//!
//! They ignore precedence and the lexer, so a sentence is only a candidate until the parser has taken it.

use super::random::Random;
use grammar_core::model::{Grammar, Item, Symbol};
use grammar_core::support::bitset::{BitSet, TokenSet};
use grammar_core::support::graph;
use grammar_core::support::ids::{Id, IdVec, ProductionId, RuleId, TokenId};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// The most symbols in one derivation. A few rules are enough to make the shortest one astronomical.
const STEPS: usize = 1_000_000;

pub struct Sentences<'a> {
    grammar: &'a Grammar,
    entry: RuleId,
    /// The fewest tokens that each production derives, if it can do without the unusable ones.
    lengths: IdVec<ProductionId, Option<usize>>,
    /// Each rule's productions that have a length, and by how much it exceeds the shortest.
    options: IdVec<RuleId, Vec<(ProductionId, usize)>>,
    /// Whether a rule derives sentences of more than one length.
    can_grow: Vec<bool>,
    /// The places where each rule is used, in productions that the entry reaches.
    uses: IdVec<RuleId, Vec<Item>>,
    /// How many productions lie between the entry and each rule.
    depths: IdVec<RuleId, Option<usize>>,
}

/// A symbol that waits to be expanded.
struct Task<'a> {
    symbol: Symbol,
    /// The tokens it may take beyond its fewest.
    spare: usize,
    /// The productions it must take, outermost first, each with the position at which the next one applies.
    route: &'a [Item],
}

impl<'a> Sentences<'a> {
    /// Sentences of `entry` that hold only `usable` tokens.
    pub fn new(grammar: &'a Grammar, entry: RuleId, usable: &TokenSet) -> Self {
        let Shortest { lengths, finishing } = Shortest::new(grammar, usable);
        // A cycle can be followed forever without a token, so there each detour is charged as one.
        let least_extra = usize::from(grammar.has_cycle());
        let options_of = |rule: RuleId| {
            let measured = grammar.rules[rule].productions.iter().filter_map(|&id| Some((id, lengths[id]?)));
            let least = measured.clone().map(|(_, length)| length).min().unwrap_or(0);
            let extra =
                |id, length: usize| if finishing[rule] == Some(id) { 0 } else { (length - least).max(least_extra) };
            measured.map(|(id, length)| (id, extra(id, length))).collect::<Vec<_>>()
        };
        let options: IdVec<RuleId, _> = grammar.rules.ids().map(options_of).collect();
        let uses = IdVec::filled(grammar.rules.len(), Vec::new());
        let depths = IdVec::filled(grammar.rules.len(), None);
        let mut sentences = Self { grammar, entry, lengths, options, can_grow: Vec::new(), uses, depths };
        sentences.explore();
        let user = |item: &Item| grammar.productions[item.production].rule.index();
        let users: Vec<Vec<_>> = sentences.uses.iter().map(|uses| uses.iter().map(user).collect()).collect();
        let varied = grammar.rules.ids().filter(|&rule| sentences.options[rule].iter().any(|&(_, extra)| extra > 0));
        Self { can_grow: graph::reachable(&users, varied.map(Id::index)), ..sentences }
    }

    fn explore(&mut self) {
        self.depths[self.entry] = Some(0);
        let mut pending = VecDeque::from([(self.entry, 0)]);
        while let Some((rule, depth)) = pending.pop_front() {
            for &(production, _) in &self.options[rule] {
                for (dot, symbol) in self.grammar.productions[production].symbols.iter().enumerate() {
                    let Some(used) = symbol.rule() else { continue };
                    self.uses[used].push(Item { production, dot });
                    if self.depths[used].is_none() {
                        self.depths[used] = Some(depth + 1);
                        pending.push_back((used, depth + 1));
                    }
                }
            }
        }
    }

    /// Whether some sentence uses `production`.
    pub fn reaches(&self, production: ProductionId) -> bool {
        self.lengths[production].is_some() && self.depths[self.grammar.productions[production].rule].is_some()
    }

    /// The productions to take from the entry down to `target`, which it must [reach](Self::reaches).
    ///
    /// Up to `detours` steps are random. All others are on a shortest way.
    pub fn route(&self, random: &mut Random, target: ProductionId, mut detours: usize) -> Vec<Item> {
        let mut route = vec![Item { production: target, dot: usize::MAX }];
        let mut rule = self.grammar.productions[target].rule;
        loop {
            let is_detour = detours > 0 && random.one_in(2);
            detours -= usize::from(is_detour);
            let user = |item: &Item| self.grammar.productions[item.production].rule;
            let leads_up = |item: &&Item| is_detour || self.depths[user(item)] < self.depths[rule];
            let uses: Vec<_> = self.uses[rule].iter().filter(leads_up).collect();
            let Some(item) = random.pick(&uses) else { break };
            route.push(*item);
            rule = user(item);
        }
        route.reverse();
        route
    }

    /// A sentence that follows `route` and has up to `spare` more tokens than it must. It favours `is_wanted` productions.
    pub fn derive(
        &self,
        random: &mut Random,
        route: &[Item],
        spare: usize,
        is_wanted: &dyn Fn(ProductionId) -> bool,
    ) -> Option<Vec<TokenId>> {
        let mut pending = vec![Task { symbol: Symbol::Rule(self.entry), spare, route }];
        let mut tokens = Vec::new();
        let mut taken = BitSet::new(self.grammar.productions.len());
        for _ in 0..STEPS {
            let Some(task) = pending.pop() else { return Some(tokens) };
            let (production, extra) = match (task.symbol, task.route.first()) {
                (Symbol::Token(token), _) => {
                    tokens.push(token);
                    continue;
                }
                (_, Some(step)) => (step.production, 0),
                (Symbol::Rule(rule), None) => {
                    self.choose(random, rule, task.spare, &|id| is_wanted(id) && !taken.contains(id))?
                }
            };
            taken.insert(production);
            let symbols = &self.grammar.productions[production].symbols;
            let shares = self.share(random, symbols, task.spare - extra);
            for (position, (&symbol, spare)) in symbols.iter().zip(shares).enumerate().rev() {
                let route =
                    task.route.split_first().filter(|(step, _)| step.dot == position).map_or(&[][..], |(_, rest)| rest);
                pending.push(Task { symbol, spare, route });
            }
        }
        None
    }

    fn grows(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.can_grow[rule.index()])
    }

    fn choose(
        &self,
        random: &mut Random,
        rule: RuleId,
        spare: usize,
        is_wanted: &dyn Fn(ProductionId) -> bool,
    ) -> Option<(ProductionId, usize)> {
        let among = |random: &mut Random, fits: &dyn Fn(ProductionId) -> bool| {
            let affordable = self.options[rule].iter().copied().filter(|&(id, extra)| extra <= spare && fits(id));
            random.pick(&affordable.collect::<Vec<_>>())
        };
        // Picking evenly would end most derivations at once, however much room there is.
        let may_end = random.below(spare + 1) < 2;
        let goes_on =
            |id: ProductionId| may_end || self.grammar.productions[id].symbols.iter().any(|&it| self.grows(it));
        among(random, is_wanted).or_else(|| among(random, &goes_on)).or_else(|| among(random, &|_| true))
    }

    /// Divides `spare` at random among the symbols that can use it.
    fn share(&self, random: &mut Random, symbols: &[Symbol], spare: usize) -> Vec<usize> {
        let weights: Vec<_> =
            symbols.iter().map(|&symbol| if self.grows(symbol) { 1 + random.below(8) } else { 0 }).collect();
        let mut total = weights.iter().sum::<usize>();
        let mut left = spare;
        let mut take = |weight: usize| {
            let share = (left * weight + random.below(total)) / total.max(1);
            total -= weight;
            left -= share;
            share
        };
        weights.into_iter().map(&mut take).collect()
    }
}

struct Shortest {
    /// The fewest tokens that each production derives.
    lengths: IdVec<ProductionId, Option<usize>>,
    /// For each rule a shortest production. Taking only these, every derivation ends.
    finishing: IdVec<RuleId, Option<ProductionId>>,
}

impl Shortest {
    /// Knuth's generalisation of Dijkstra's algorithm (1977): a production is measured once all of its rules are.
    fn new(grammar: &Grammar, usable: &TokenSet) -> Self {
        let mut users = IdVec::<RuleId, Vec<ProductionId>>::filled(grammar.rules.len(), Vec::new());
        let mut missing = IdVec::<ProductionId, _>::default();
        let mut sums = IdVec::<ProductionId, _>::default();
        let mut ready = BinaryHeap::new();
        for (id, production) in grammar.productions.entries() {
            let tokens: Vec<_> = production.symbols.iter().filter_map(|symbol| symbol.token()).collect();
            production.symbols.iter().filter_map(|symbol| symbol.rule()).for_each(|rule| users[rule].push(id));
            let unusable = tokens.iter().filter(|&&token| !usable.contains(token)).count();
            missing.push(production.symbols.len() - tokens.len() + unusable);
            sums.push(tokens.len());
            ready.extend((missing[id] == 0).then_some(Reverse((sums[id], id))));
        }
        let mut lengths = IdVec::filled(grammar.productions.len(), None);
        let mut finishing = IdVec::filled(grammar.rules.len(), None);
        while let Some(Reverse((length, id))) = ready.pop().filter(|&Reverse((length, _))| length < STEPS) {
            lengths[id] = Some(length);
            finishing[grammar.productions[id].rule].get_or_insert(id);
            for user in std::mem::take(&mut users[grammar.productions[id].rule]) {
                sums[user] += length;
                missing[user] -= 1;
                ready.extend((missing[user] == 0).then_some(Reverse((sums[user], user))));
            }
        }
        Self { lengths, finishing }
    }
}
