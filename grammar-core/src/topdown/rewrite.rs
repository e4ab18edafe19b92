//! Removes left recursion and common prefixes, by a left-corner transform made only where needed
//! (Rosenkrantz and Lewis, "Deterministic Left Corner Parsing", 1970).
//!
//! Each rule that is called becomes a *routine*, which follows all of the rule's productions at once, as *threads*.
//! Threads that take the same step share it, and that factors out a common prefix: `s -> "a" "b" | "a" "c"` reads the
//! `"a"` before it chooses.
//!
//! The prefix may be hidden in a call, as in `s -> t "x" | "a" "y"` with `t -> "a"`. Then `t` is *parsed in place*: its
//! productions become threads of this routine too, and the thread that called it waits at a *tail* until one of them is
//! reduced. Left recursion is the same case. In `e -> e "+" "n" | "n"`, the first production waits at the tail of `e`,
//! which makes that tail a loop.
//!
//! Nothing here looks at look-aheads or precedence. Whatever still overlaps is left for `predict`.

use super::plan::{Arm, Choice, Exit, Plan, Region, Role, Step};
use crate::diagnostic::limits::{self, Exceeded};
use crate::model::nesting::Nesting;
use crate::model::{Grammar, Item, RuleKind, Symbol};
use crate::support::bitset::BitSet;
use crate::support::collections::{CollectVec, Map, Order};
use crate::support::graph::{self, Components};
use crate::support::ids::{AlternativeId, ChoiceId, Id, IdVec, ProductionId, RuleId};

/// How often one rule may be parsed in place inside itself.
const REPEATS: usize = 2;
/// Choices and regions inside one another. They become nested blocks of Rust.
const DEPTH: usize = 100;

#[derive(Clone, Copy)]
struct Thread {
    /// `None` once the production is reduced.
    item: Option<Item>,
    exit: Exit,
    nesting: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lead {
    Symbol(Symbol),
    Reduce(ProductionId),
    Exit(Exit),
}

struct Rewriter<'a> {
    grammar: &'a Grammar,
    nesting: Nesting<'a>,
    /// The sets of rules that start with one another.
    corners: Components,
    /// The first moves of each rule: the tokens it may shift, then the rules it may reduce from nothing.
    openings: Vec<BitSet<usize>>,
    /// The first moves with which left recursion may go on after each rule.
    continuations: Vec<BitSet<usize>>,
    plan: Plan,
    routine: RuleId,
    /// The components being parsed in place around the current choice.
    open: Vec<usize>,
    depth: usize,
    /// The threads that may still be added by parsing rules in place.
    budget: usize,
    is_sugar_free: bool,
}

/// Rewrites the rules that the entries call. Under `#![no_rewrite]`, only sugar is touched.
///
/// All routines share one budget of threads. With a `reserve`, each may add that many even if the budget is spent, and
/// sugar is free.
pub(super) fn rewrite(grammar: &Grammar, reserve: Option<usize>) -> Result<Plan, Exceeded> {
    let mut rewriter = Rewriter { is_sugar_free: reserve.is_some(), ..Rewriter::new(grammar) };
    let mut pending = grammar.entries.iter().rev().map(|entry| entry.start).collect_vec();
    while let Some(rule) = pending.pop() {
        if rewriter.plan.routines[rule].is_empty() {
            rewriter.budget = rewriter.budget.max(reserve.unwrap_or(0));
            rewriter.routine(rule)?;
            pending.extend(rewriter.plan.callees(rule));
        }
    }
    Ok(rewriter.plan)
}

impl<'a> Rewriter<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let starts_with = grammar.rule_graph(|symbols| &symbols[..symbols.len().min(1)]);
        let blank = vec![BitSet::new(grammar.tokens.len() + grammar.rules.len()); grammar.rules.len()];
        let mut rewriter = Self {
            grammar,
            nesting: Nesting::new(grammar),
            corners: Components::new(&starts_with),
            openings: blank.clone(),
            continuations: Vec::new(),
            plan: Plan { choices: IdVec::default(), routines: IdVec::filled(grammar.rules.len(), 0..0) },
            routine: RuleId::new(0),
            open: Vec::new(),
            depth: 0,
            budget: 1_000 + 6 * grammar.productions.len(),
            is_sugar_free: false,
        };
        for production in grammar.productions.iter() {
            match production.symbols.first() {
                Some(Symbol::Token(token)) => rewriter.openings[production.rule.index()].insert(token.index()),
                None => {
                    rewriter.openings[production.rule.index()].insert(grammar.tokens.len() + production.rule.index())
                }
                Some(Symbol::Rule(_)) => continue,
            };
        }
        graph::propagate(&starts_with, &mut rewriter.openings);
        let mut continuations = blank;
        for production in grammar.productions.iter() {
            if let [Symbol::Rule(first), second, ..] = production.symbols[..]
                && rewriter.component(first) == rewriter.component(production.rule)
            {
                rewriter.add_opening(second, &mut continuations[first.index()]);
            }
        }
        Self { continuations, ..rewriter }
    }

    fn component(&self, rule: RuleId) -> usize {
        self.corners.of[rule.index()]
    }

    fn add_opening(&self, symbol: Symbol, moves: &mut BitSet<usize>) {
        match symbol {
            Symbol::Token(token) => moves.insert(token.index()),
            Symbol::Rule(rule) => moves.union(&self.openings[rule.index()]),
        };
    }

    fn opens_with(&self, symbol: Symbol, moves: &BitSet<usize>) -> bool {
        match symbol {
            Symbol::Token(token) => moves.contains(token.index()),
            Symbol::Rule(rule) => moves.intersects(&self.openings[rule.index()]),
        }
    }

    fn lead(&self, thread: Thread) -> Lead {
        let Some(item) = thread.item else { return Lead::Exit(thread.exit) };
        self.grammar.rest(item).first().map_or(Lead::Reduce(item.production), |&symbol| Lead::Symbol(symbol))
    }

    fn advanced(&self, thread: Thread) -> Thread {
        Thread { item: thread.item.filter(|&item| !self.grammar.rest(item).is_empty()).map(Item::advanced), ..thread }
    }

    /// The nesting inside the symbol that `thread` is at.
    fn nesting_in(&self, thread: Thread) -> usize {
        thread.nesting + usize::from(thread.item.is_some_and(|item| self.nesting.nests(item)))
    }

    /// The alternative that `thread` must be kept apart from others by, when rewriting is off.
    fn owner(&self, thread: Thread) -> Option<AlternativeId> {
        let alternative = self.grammar.productions[thread.item?.production].alternative;
        (!self.grammar.options.rewrite && self.grammar.alternatives[alternative].written).then_some(alternative)
    }

    fn new_choice(&mut self, role: Role) -> ChoiceId {
        self.plan.choices.push(Choice {
            routine: self.routine,
            role,
            regions: Vec::new(),
            arms: Vec::new(),
            is_cut_short: false,
        })
    }

    fn routine(&mut self, rule: RuleId) -> Result<(), Exceeded> {
        self.routine = rule;
        let start = self.new_choice(Role::Start);
        let done = Thread { item: None, exit: Exit::Return, nesting: 0 };
        let threads = if self.corners.cyclic[rule.index()] {
            self.open_region(start, self.component(rule), &[(rule, done)], 0)?
        } else {
            let productions = self.grammar.rules[rule].productions.iter();
            productions.map(|&production| Thread { item: Some(Item { production, dot: 0 }), ..done }).collect_vec()
        };
        self.fill(start, threads)?;
        self.open.clear();
        self.plan.routines[rule] = start.index()..self.plan.choices.len();
        self.plan.merge_tails(rule);
        Ok(())
    }

    /// Makes a tail for each rule of `component`, where the threads `waiting` for that rule go on.
    /// Returns the threads that start the region.
    fn open_region(
        &mut self,
        choice: ChoiceId,
        component: usize,
        waiting: &[(RuleId, Thread)],
        nesting: usize,
    ) -> Result<Vec<Thread>, Exceeded> {
        let mut rules = self.corners.members[component].iter().map(|&rule| RuleId::new(rule)).collect_vec();
        rules.order();
        let tails = rules.iter().map(|&rule| self.new_choice(Role::Tail(rule))).collect_vec();
        let mut starting = Vec::new();
        let mut continuing = vec![Vec::new(); rules.len()];
        for (&rule, &tail) in rules.iter().zip(&tails) {
            for &production in &self.grammar.rules[rule].productions {
                let thread = Thread { item: Some(Item { production, dot: 0 }), exit: Exit::Goto(tail), nesting };
                let first = self.grammar.productions[production].symbols.first().and_then(|symbol| symbol.rule());
                match first.and_then(|first| rules.binary_search(&first).ok()) {
                    Some(position) => continuing[position].push(self.advanced(thread)),
                    None => starting.push(thread),
                }
                self.budget = self.budget.saturating_sub(1);
            }
        }
        self.open.push(component);
        for ((&rule, &tail), mut threads) in rules.iter().zip(&tails).zip(continuing) {
            threads.extend(waiting.iter().filter(|&&(awaited, _)| awaited == rule).map(|&(_, thread)| thread));
            self.fill(tail, threads)?;
        }
        self.plan.choices[choice].regions.push(Region { tails });
        Ok(starting)
    }

    /// The outermost component that one of `threads` calls but should parse in place, and may.
    fn next_region(&self, threads: &[Thread]) -> Option<usize> {
        let is_affordable = |&rule: &RuleId| {
            let is_free = self.is_sugar_free && self.grammar.rules[rule].declared_name().is_none();
            let repeats = self.open.iter().filter(|&&open| open == self.component(rule)).count();
            (self.budget > 0 || is_free) && repeats < REPEATS
        };
        self.overlapping_calls(threads).into_iter().filter(is_affordable).map(|rule| self.component(rule)).max()
    }

    /// The rules that `threads` call but should parse in place.
    fn overlapping_calls(&self, threads: &[Thread]) -> Vec<RuleId> {
        let symbol = |&thread: &Thread| if let Lead::Symbol(symbol) = self.lead(thread) { Some(symbol) } else { None };
        let mut symbols = threads.iter().filter_map(symbol).collect_vec();
        symbols.order();
        symbols.dedup();
        let in_place = |&rule: &RuleId| {
            let callers = threads.iter().filter(|thread| symbol(thread) == Some(Symbol::Rule(rule)));
            let mut next = callers
                .filter(|&&caller| self.owner(caller).is_none())
                .filter_map(|&caller| symbol(&self.advanced(caller)));
            let mut others =
                symbols.iter().filter(|&&other| other != Symbol::Rule(rule) && self.grammar.options.rewrite);
            // A function cannot return a type that has no name.
            !self.grammar.types[self.grammar.rules[rule].ty].nameable
                || others.any(|&other| self.opens_with(other, &self.openings[rule.index()]))
                || next.any(|next| self.opens_with(next, &self.continuations[rule.index()]))
        };
        symbols.iter().filter_map(|symbol| symbol.rule()).filter(in_place).collect_vec()
    }

    fn fill(&mut self, choice: ChoiceId, mut threads: Vec<Thread>) -> Result<(), Exceeded> {
        let open = self.open.len();
        let depth = self.depth;
        loop {
            self.depth += 1;
            limits::check(self.depth, DEPTH, "levels of rewriting")?;
            limits::check(self.plan.choices.len(), limits::TOP_DOWN_SIZE, "top-down decisions")?;
            let Some(component) = self.next_region(&threads) else { break };
            let mut waiting = Vec::new();
            let mut nesting = 0;
            let mut place = threads.len();
            let mut others = Vec::new();
            for thread in threads {
                match self.lead(thread) {
                    Lead::Symbol(Symbol::Rule(rule)) if self.component(rule) == component => {
                        waiting.push((rule, self.advanced(thread)));
                        nesting = nesting.max(self.nesting_in(thread));
                        place = place.min(others.len());
                    }
                    _ => others.push(thread),
                }
            }
            others.splice(place..place, self.open_region(choice, component, &waiting, nesting)?);
            threads = others;
        }
        self.plan.choices[choice].is_cut_short = !self.overlapping_calls(&threads).is_empty();
        for group in self.groups(&threads) {
            let arm = self.arm(group)?;
            self.plan.choices[choice].arms.push(arm);
        }
        self.open.truncate(open);
        self.depth = depth;
        Ok(())
    }

    /// `threads` by their next step, in order of first appearance.
    fn groups(&self, threads: &[Thread]) -> Vec<Vec<Thread>> {
        let mut groups = Vec::<Vec<Thread>>::new();
        let mut places = Map::new();
        for &thread in threads {
            let place = *places.get_or_insert((self.lead(thread), self.owner(thread)), groups.len());
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(thread);
        }
        groups
    }

    /// Follows `threads`, which agree on their next step, for as long as they agree.
    fn arm(&mut self, mut threads: Vec<Thread>) -> Result<Arm, Exceeded> {
        let items = threads.iter().filter_map(|thread| thread.item).collect_vec();
        let mut steps = Vec::new();
        loop {
            match self.lead(threads[0]) {
                Lead::Exit(exit) => return Ok(Arm { steps, exit, items }),
                Lead::Reduce(_) if matches!(self.grammar.rules[self.routine].kind, RuleKind::Start) => {}
                Lead::Reduce(production) => steps.push(Step::Reduce(production)),
                Lead::Symbol(Symbol::Token(token)) => steps.push(Step::Token(token)),
                Lead::Symbol(Symbol::Rule(rule)) => {
                    let nesting = threads.iter().map(|&thread| self.nesting_in(thread)).max().unwrap_or(0);
                    steps.push(Step::Call { rule, nesting, site: 0 });
                }
            }
            threads.iter_mut().for_each(|thread| *thread = self.advanced(*thread));
            let lead = self.lead(threads[0]);
            let calls = matches!(lead, Lead::Symbol(Symbol::Rule(_)));
            if threads.iter().any(|&thread| self.lead(thread) != lead) || calls && self.next_region(&threads).is_some()
            {
                let suffix = self.new_choice(Role::Suffix);
                self.fill(suffix, threads)?;
                return Ok(Arm { steps, exit: Exit::Goto(suffix), items });
            }
        }
    }
}
