//! The LR(0) automaton (Knuth, 1965; DeRemer, 1969).

use crate::diagnostic::limits::{self, Exceeded};
use crate::model::{Grammar, Item, Symbol};
use crate::support::bitset::BitSet;
use crate::support::collections::{CollectVec, Map, Order};
use crate::support::graph;
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, StateId, TokenId};

/// States over item sets. State `n` is where entry `n` starts. After splitting, several states may share a kernel.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The states.
    pub states: IdVec<StateId, State>,
}

/// One item set.
#[derive(Clone, Debug)]
pub struct State {
    /// The items that the others follow from, sorted.
    pub kernel: Vec<Item>,
    /// The rules whose productions start here, sorted.
    pub predicted: Vec<RuleId>,
    /// The successors over tokens, sorted.
    pub shifts: Vec<(TokenId, StateId)>,
    /// The successors over rules, sorted.
    pub gotos: Vec<(RuleId, StateId)>,
    /// The productions that are complete here, sorted.
    pub reductions: Vec<ProductionId>,
}

/// A binary search that makes no calls when unoptimised.
#[inline(always)]
pub(super) fn search<K: Id>(edges: &[(K, StateId)], key: K) -> Option<usize> {
    let mut low = 0;
    let mut high = edges.len();
    let key = key.index();
    while low < high {
        let middle = (low + high) / 2;
        let found = edges[middle].0.index();
        if found == key {
            return Some(middle);
        }
        if found < key { low = middle + 1 } else { high = middle }
    }
    None
}

impl Item {
    /// The item one symbol earlier.
    pub fn stepped_back(self) -> Self {
        Self { dot: self.dot - 1, ..self }
    }
}

impl State {
    /// The successor over `symbol`.
    pub fn successor(&self, symbol: Symbol) -> Option<StateId> {
        match symbol {
            Symbol::Token(token) => search(&self.shifts, token).map(|index| self.shifts[index].1),
            Symbol::Rule(rule) => search(&self.gotos, rule).map(|index| self.gotos[index].1),
        }
    }

    /// Every transition, over tokens first.
    pub fn transitions(&self) -> impl Iterator<Item = (Symbol, StateId)> {
        let shifts = self.shifts.iter().map(|&(token, target)| (Symbol::Token(token), target));
        shifts.chain(self.gotos.iter().map(|&(rule, target)| (Symbol::Rule(rule), target)))
    }

    /// Every item: the kernel, then its closure.
    pub fn items<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = Item> + 'a {
        let predicted = self.predicted.iter().flat_map(|&rule| &grammar.rules[rule].productions);
        self.kernel.iter().copied().chain(predicted.map(|&production| Item { production, dot: 0 }))
    }
}

/// Items numbered in a row, production after production, so that the next item is the next number.
struct Numbering {
    items: Vec<Item>,
    /// The symbol after each item's dot, tokens before rules, or `COMPLETE`.
    next: Vec<usize>,
    first_items: IdVec<RuleId, Vec<usize>>,
}

const COMPLETE: usize = usize::MAX;

impl Numbering {
    fn new(grammar: &Grammar) -> Self {
        let mut numbering =
            Self { items: vec![], next: vec![], first_items: IdVec::filled(grammar.rules.len(), vec![]) };
        for (id, production) in grammar.productions.entries() {
            numbering.first_items[production.rule].push(numbering.items.len());
            numbering.items.extend((0..=production.symbols.len()).map(|dot| Item { production: id, dot }));
            numbering.next.extend(production.symbols.iter().map(|symbol| match symbol {
                Symbol::Token(token) => token.index(),
                Symbol::Rule(rule) => grammar.tokens.len() + rule.index(),
            }));
            numbering.next.push(COMPLETE);
        }
        numbering
    }
}

/// Numbers kernels in order of discovery.
struct Kernels {
    all: Vec<Vec<usize>>,
    /// Most transitions of a grammar with many keywords lead to one item, which needs no hashing.
    single: Vec<Option<StateId>>,
    several: Map<Vec<usize>, StateId>,
}

impl Kernels {
    #[inline(always)]
    fn intern(&mut self, kernel: &mut [usize]) -> StateId {
        let known = if let [item] = *kernel {
            self.single.as_slice()[item]
        } else {
            kernel.sort_unstable();
            self.several.get(kernel).copied()
        };
        if let Some(state) = known {
            return state;
        }
        let state = StateId::new(self.all.len());
        self.all.push(kernel.to_vec());
        match *kernel {
            [item] => self.single[item] = Some(state),
            _ => _ = self.several.insert(kernel.to_vec(), state),
        }
        state
    }
}

impl Automaton {
    /// Builds the LR(0) automaton of `grammar`.
    pub fn new(grammar: &Grammar) -> Result<Self, Exceeded> {
        let numbering = Numbering::new(grammar);
        let next = &numbering.next[..];
        let token_count = grammar.tokens.len();
        let rule_count = grammar.rules.len();
        let mut corners = grammar.rules.ids().map(|rule| BitSet::of(rule_count, [rule])).collect_vec();
        graph::propagate(&grammar.rule_graph(|symbols| &symbols[..symbols.len().min(1)]), &mut corners);

        let mut kernels = Kernels { all: Vec::new(), single: vec![None; next.len()], several: Map::new() };
        for entry in &grammar.entries {
            kernels.intern(&mut numbering.first_items[entry.start].clone());
        }
        let mut successors = vec![Vec::new(); token_count + rule_count];
        let successors = &mut successors[..];
        let mut states = IdVec::<StateId, State>::default();
        let mut transitions = 0;
        while let Some(mut items) = kernels.all.get(states.len()).cloned() {
            let mut predicted = BitSet::<RuleId>::new(rule_count);
            for &item in items.iter().filter(|&&item| next[item] != COMPLETE && next[item] >= token_count) {
                predicted.union(&corners[next[item] - token_count]);
            }
            let kernel = items.iter().map(|&item| numbering.items[item]).collect_vec();
            let predicted = predicted.iter().collect_vec();
            let mut state = State { kernel, predicted, shifts: Vec::new(), gotos: Vec::new(), reductions: Vec::new() };
            for &rule in &state.predicted {
                items.extend_from_slice(&numbering.first_items[rule]);
            }
            let mut symbols = BitSet::<usize>::new(successors.len());
            for &item in &items {
                if next[item] == COMPLETE {
                    state.reductions.push(numbering.items[item].production);
                } else {
                    symbols.insert(next[item]);
                    successors[next[item]].push(item + 1);
                }
            }
            state.reductions.order();
            for symbol in symbols.iter() {
                let target = kernels.intern(successors[symbol].as_mut_slice());
                successors[symbol].clear();
                if symbol < token_count {
                    state.shifts.push((TokenId::new(symbol), target));
                } else {
                    state.gotos.push((RuleId::new(symbol - token_count), target));
                }
            }
            transitions += items.len();
            states.push(state);
            limits::check(kernels.all.len(), limits::LR_STATES, "LR states")?;
            limits::check(transitions, limits::LR_ITEMS, "LR items")?;
        }
        Ok(Self { states })
    }

    /// The items of `state` whose next symbol is `symbol`.
    pub fn items_before(&self, state: StateId, symbol: Symbol) -> impl Iterator<Item = Item> + use<'_> {
        let after = self.states[state].successor(symbol).map_or(&[][..], |after| &self.states[after].kernel);
        after.iter().map(|item| item.stepped_back())
    }

    /// For each state, the states with a transition to it.
    pub fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut predecessors = IdVec::filled(self.states.len(), Vec::new());
        for (id, state) in self.states.entries() {
            for &(_, target) in &state.shifts {
                predecessors[target].push(id);
            }
            for &(_, target) in &state.gotos {
                predecessors[target].push(id);
            }
        }
        predecessors
    }
}
