//! Knuth's canonical LR(1), with conflicts settled by yacc's precedence rules.

use super::Recogniser;
use super::bnf::{Bnf, Derivation, Symbol};
use crate::cases::spec::{Associativity, Token};
use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The look-aheads of each production and dot, as bits by [`bit`].
type Items = BTreeMap<(usize, usize), u32>;

#[derive(Default)]
struct State {
    successors: BTreeMap<Symbol, usize>,
    reductions: BTreeMap<Token, Vec<usize>>,
}

/// It has only the states that can be reached once precedence has removed shifts.
#[derive(Default)]
pub struct Canonical {
    states: Vec<State>,
    pub has_conflicts: bool,
    pub uses_precedence: bool,
}

const MOST_STATES: usize = 400;

fn bit(bnf: &Bnf, token: Token) -> u32 {
    1 << bnf.spec.tokens.iter().position(|&known| known == token).unwrap_or(31)
}

struct First<'a> {
    bnf: &'a Bnf<'a>,
    nullable: BTreeSet<usize>,
    of_rule: BTreeMap<usize, u32>,
}

impl<'a> First<'a> {
    fn new(bnf: &'a Bnf) -> Self {
        let mut first = Self { bnf, nullable: bnf.deriving(false), of_rule: BTreeMap::new() };
        loop {
            let before = first.of_rule.clone();
            for production in &bnf.productions {
                *first.of_rule.entry(production.rule).or_default() |= first.of(&production.symbols, 0);
            }
            if first.of_rule == before {
                return first;
            }
        }
    }

    fn of(&self, symbols: &[Symbol], after: u32) -> u32 {
        match symbols {
            [] => after,
            [Symbol::Token(token), ..] => bit(self.bnf, *token),
            [Symbol::Rule(rule), rest @ ..] => {
                self.of_rule.get(rule).unwrap_or(&0)
                    | if self.nullable.contains(rule) { self.of(rest, after) } else { 0 }
            }
        }
    }

    fn closure(&self, mut items: Items) -> Items {
        let mut pending: Vec<_> = items.keys().copied().collect();
        while let Some((production, dot)) = pending.pop() {
            if let [Symbol::Rule(rule), rest @ ..] = &self.bnf.productions[production].symbols[dot..] {
                let lookahead = self.of(rest, items[&(production, dot)]);
                for predicted in self.bnf.productions_of(*rule) {
                    let held = items.entry((predicted, 0)).or_default();
                    pending.extend((lookahead & !*held != 0).then_some((predicted, 0)));
                    *held |= lookahead;
                }
            }
        }
        items
    }
}

impl Canonical {
    pub fn new(bnf: &Bnf) -> Option<Self> {
        let first = First::new(bnf);
        let mut table = Self::default();
        let mut kernels = vec![Items::from([((0, 0), 0)])];
        let mut numbers = BTreeMap::new();
        while let Some(kernel) = kernels.get(table.states.len()) {
            let mut successors = BTreeMap::<_, Items>::new();
            let mut complete = Vec::new();
            let mut state = State::default();
            for ((production, dot), lookahead) in first.closure(kernel.clone()) {
                match bnf.productions[production].symbols.get(dot) {
                    Some(&next) => _ = successors.entry(next).or_default().insert((production, dot + 1), lookahead),
                    None => complete.push((production, lookahead)),
                }
            }
            for &token in bnf.spec.tokens.iter().chain([&Token::End]) {
                let rivals = complete.iter().filter(|(_, set)| set & bit(bnf, token) != 0).map(|&(id, _)| id);
                let mut shift = successors.contains_key(&Symbol::Token(token));
                state.reductions.insert(token, table.settle(bnf, token, &mut shift, rivals));
                if !shift {
                    successors.remove(&Symbol::Token(token));
                }
            }
            for (symbol, kernel) in successors {
                let number = numbers.entry(kernel).or_insert_with_key(|kernel| {
                    kernels.push(kernel.clone());
                    kernels.len() - 1
                });
                state.successors.insert(symbol, *number);
            }
            (kernels.len() <= MOST_STATES).then(|| table.states.push(state))?;
        }
        Some(table)
    }

    /// The reductions that are left. Clears `shift` if that loses.
    fn settle(&mut self, bnf: &Bnf, token: Token, shift: &mut bool, rivals: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut left = Vec::new();
        let mut spared = 0;
        let mut forbidden = false;
        let could_shift = *shift;
        for production in rivals {
            let levels = bnf.productions[production].level.zip(bnf.level(token)).filter(|_| could_shift);
            let tie_break = levels.map_or(Associativity::Precedence, |(ours, theirs)| match ours.cmp(&theirs) {
                Ordering::Greater => Associativity::Left,
                Ordering::Less => Associativity::Right,
                Ordering::Equal => bnf.spec.levels[ours].associativity,
            });
            self.uses_precedence |= tie_break != Associativity::Precedence;
            match tie_break {
                Associativity::Left | Associativity::Precedence => left.push(production),
                // To yacc, a reduction that has no shift left to lose to is still in conflict with the others.
                _ if !*shift => spared += 1,
                Associativity::Right => {}
                Associativity::Nonassoc => forbidden = true,
            }
            *shift &= matches!(tie_break, Associativity::Right | Associativity::Precedence);
        }
        self.has_conflicts |= usize::from(*shift) + left.len() + spared > 1;
        if forbidden { Vec::new() } else { left }
    }
}

/// The states and symbols of one way to parse the input so far.
#[derive(Clone)]
struct Stack {
    states: Vec<usize>,
    derivations: Vec<Derivation>,
}

/// Where there is a conflict, it follows each action on a stack of its own.
pub struct Parser<'a> {
    bnf: &'a Bnf<'a>,
    table: &'a Canonical,
    stacks: Vec<Stack>,
    steps: Cell<usize>,
}

/// The stacks can grow in number exponentially, or without end.
const MOST_STEPS: usize = 1_000;

impl<'a> Parser<'a> {
    pub fn new(bnf: &'a Bnf, table: &'a Canonical) -> Self {
        Self { bnf, table, stacks: vec![Stack { states: vec![0], derivations: Vec::new() }], steps: Cell::new(0) }
    }

    /// Whether its answers are worthless.
    pub fn gave_up(&self) -> bool {
        self.steps.get() > MOST_STEPS
    }

    fn top(&self, stack: &Stack) -> &State {
        &self.table.states[stack.states[stack.states.len() - 1]]
    }

    fn push(&self, mut stack: Stack, symbol: Symbol, derivation: Derivation) -> Option<Stack> {
        stack.states.push(*self.top(&stack).successors.get(&symbol)?);
        stack.derivations.push(derivation);
        Some(stack)
    }

    /// The stacks once `token` is shifted.
    fn advance(&self, token: Token, span: Range<usize>) -> Vec<Stack> {
        let mut pending = self.stacks.clone();
        let mut shifted = Vec::new();
        while let Some(stack) = pending.pop().filter(|_| !self.gave_up()) {
            for &id in self.top(&stack).reductions.get(&token).into_iter().flatten() {
                let production = &self.bnf.productions[id];
                let mut rest = stack.clone();
                rest.states.truncate(rest.states.len() - production.symbols.len());
                let children = rest.derivations.split_off(rest.states.len() - 1);
                pending.extend(self.push(
                    rest,
                    Symbol::Rule(production.rule),
                    Derivation::Production(id, children.into()),
                ));
            }
            shifted.extend(self.push(stack, Symbol::Token(token), Derivation::Token(span.clone())));
            self.steps.update(|steps| steps + 1);
        }
        shifted
    }
}

impl Recogniser for Parser<'_> {
    fn can_take(&self, token: Token) -> bool {
        !self.advance(token, 0..0).is_empty()
    }

    fn take(&mut self, tokens: &[Token], span: Range<usize>) {
        self.stacks = tokens.iter().flat_map(|&token| self.advance(token, span.clone())).collect();
    }

    fn derivations(&self, most: usize) -> Vec<Derivation> {
        self.stacks.iter().take(most).map(|stack| stack.derivations[0].clone()).collect()
    }
}
