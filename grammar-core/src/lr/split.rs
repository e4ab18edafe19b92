//! Splits LALR states until the parser acts as canonical LR(1) would, precedence included.
//!
//! This follows Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables for
//! non-LR(1) grammars with conflict resolution" (2010):
//!
//! 1. Trace each conflict back through the automaton. An [`Annotation`] on a state says which of its
//!    kernel items' look-aheads decide whether each reduction takes part. The trace stops where the
//!    outcome no longer depends on them.
//! 2. Rebuild the automaton, carrying only the annotated look-aheads. Two states with one kernel merge
//!    unless they give some conflict different outcomes.
//!
//! The caller then computes LALR look-aheads for the result. We depart from the paper in stopping
//! early on tokens that follow a rule through its own left recursion, which ends most operator traces
//! at the first step. We also let the caller choose what counts as a different outcome ([`Fidelity`]), because a
//! parser that forks follows every action of a conflict, and not just the one that yacc would pick.

use super::automaton::{Automaton, State};
use super::table::{Conflict, Table};
use crate::diagnostic::limits::{self, Exceeded};
use crate::model::precedence::{Survivors, settle};
use crate::model::sets::Sets;
use crate::model::{Grammar, Item, Symbol};
use crate::support::bitset::{BitSet, TokenSet};
use crate::support::collections::{CollectVec, Map, Order, Set};
use crate::support::graph;
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, StateId, TokenId};
use std::collections::VecDeque;
use std::rc::Rc;

/// When a token is in an item's look-ahead.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Always,
    /// When it is in the look-ahead of one of these kernel items.
    Kernel(Vec<usize>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Annotation {
    token: TokenId,
    fidelity: Fidelity,
    shift: bool,
    reductions: Vec<(ProductionId, Source)>,
}

/// What one context makes of a conflict, cut down to the part that its [`Fidelity`] cares about.
type Outcome = Survivors<ProductionId>;

/// How alike two contexts must act on a conflict to share a state, from the fewest splits to the most.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fidelity {
    /// Precedence keeps or removes the shift in both. A parser that forks needs no more to be right.
    Precedence,
    /// Yacc would pick the same action in both, as in IELR. Merging then makes no new conflict.
    Winner,
    /// The same actions survive in both. Merging then brings no fork into a context that had none.
    AllActions,
    /// As `AllActions`, and a conflict is not even merged into a context where its token cannot come.
    ConflictsApart,
}

/// How far to split, and when to give up.
#[derive(Clone, Copy)]
pub(super) struct Policy {
    pub forks: Fidelity,
    pub others: Fidelity,
    pub most_steps: usize,
    pub most_states: usize,
}

/// The look-ahead of a predicted rule's items in one state.
#[derive(Clone)]
struct Follow {
    always: TokenSet,
    /// The kernel items whose look-aheads it has too.
    kernel: BitSet<usize>,
}

struct Splitter<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    states: &'a IdVec<StateId, State>,
    /// The tokens that follow each rule wherever it is predicted.
    own_follow: IdVec<RuleId, TokenSet>,
    follows: IdVec<StateId, Option<Rc<[Follow]>>>,
    annotations: IdVec<StateId, Vec<Annotation>>,
    /// For each state, the tokens to carry in the look-ahead of each kernel item. Empty if there are none.
    carried: IdVec<StateId, Vec<TokenSet>>,
    policy: Policy,
    steps: usize,
}

/// The split automaton, or `None` if LALR's is right as it is.
pub(super) fn split(
    grammar: &Grammar,
    sets: &Sets,
    lalr: &Table,
    policy: Policy,
) -> Result<Option<Automaton>, Exceeded> {
    let states = &lalr.automaton.states;
    let mut own_follow = IdVec::filled(grammar.rules.len(), grammar.token_set());
    for production in grammar.productions.iter().filter(|p| p.symbols.first() == Some(&Symbol::Rule(p.rule))) {
        sets.add_first(&production.symbols[1..], &mut own_follow[production.rule]);
    }
    let follows = IdVec::filled(states.len(), None);
    let carried = IdVec::filled(states.len(), Vec::new());
    let annotations = IdVec::filled(states.len(), Vec::new());
    let mut splitter = Splitter { grammar, sets, states, own_follow, follows, annotations, carried, policy, steps: 0 };
    if !splitter.annotate(lalr)? {
        return Ok(None);
    }
    let automaton = splitter.rebuild()?;
    Ok((automaton.states.len() > states.len()).then_some(automaton))
}

impl Annotation {
    /// The outcome among the shift and the reductions `present`. `None` if there is no action at all.
    fn outcome(&self, grammar: &Grammar, mut present: impl FnMut(&Source) -> bool) -> Option<Outcome> {
        let reductions = self.reductions.iter().filter(|(_, source)| *source == Source::Always || present(source));
        let mut outcome = settle(grammar, self.token, self.shift, reductions.map(|&(id, _)| (id, grammar.level(id))));
        if !self.shift && outcome.reductions.is_empty() {
            return None;
        }
        let compared = match self.fidelity {
            Fidelity::Precedence => 0,
            Fidelity::ConflictsApart if outcome.is_conflict() => usize::MAX,
            _ if outcome.error => 0,
            Fidelity::Winner => usize::from(!outcome.shift),
            Fidelity::AllActions | Fidelity::ConflictsApart => usize::MAX,
        };
        outcome.reductions.truncate(compared);
        Some(outcome)
    }

    /// The work and memory that a copy takes.
    fn size(&self) -> usize {
        let size = |source: &Source| if let Source::Kernel(items) = source { 1 + items.len() } else { 1 };
        self.reductions.iter().map(|(_, source)| size(source)).sum()
    }

    /// Whether look-aheads can change the outcome.
    fn matters(&self, grammar: &Grammar) -> bool {
        let open = self.reductions.iter().filter(|(_, source)| *source != Source::Always).count();
        if self.fidelity == Fidelity::Precedence && (!self.shift || grammar.tokens[self.token].level.is_none()) {
            return false;
        }
        if open > 4 {
            return true;
        }
        let under = |subset: u32| {
            let mut bits = (0..open).map(|bit| subset >> bit & 1 == 1);
            self.outcome(grammar, |_| bits.next() == Some(true))
        };
        let outcomes = (0..1 << open).filter_map(under).collect_vec();
        outcomes.iter().any(|outcome| *outcome != outcomes[0])
    }

    fn outcome_under(&self, grammar: &Grammar, lookaheads: &[TokenSet]) -> Option<Outcome> {
        self.outcome(grammar, |source| {
            matches!(source, Source::Kernel(items) if items.iter().any(|&item| lookaheads[item].contains(self.token)))
        })
    }
}

impl Splitter<'_> {
    fn follows(&mut self, id: StateId) -> Rc<[Follow]> {
        if let Some(known) = &self.follows[id] {
            return known.clone();
        }
        let grammar = self.grammar;
        let state = &self.states[id];
        let place = |rule: RuleId| state.predicted.partition_point(|&other| other < rule);
        let mut always = vec![grammar.token_set(); state.predicted.len()];
        let mut kernel = vec![BitSet::new(state.kernel.len()); state.predicted.len()];
        let mut inherits = vec![Vec::new(); state.predicted.len()];
        // The items with a rule after the dot are the kernels of the successors over rules, a step back.
        for (index, &(_, target)) in state.gotos.iter().enumerate() {
            for &item in &self.states[target].kernel {
                if self.sets.add_first(grammar.rest(item), &mut always[index]) {
                    match state.kernel.binary_search(&item.stepped_back()) {
                        Ok(position) => _ = kernel[index].insert(position),
                        Err(_) => inherits[index].push(place(grammar.productions[item.production].rule)),
                    }
                }
            }
        }
        graph::propagate(&inherits, &mut always);
        graph::propagate(&inherits, &mut kernel);
        let follows = always.into_iter().zip(kernel).map(|(always, kernel)| Follow { always, kernel }).collect();
        self.follows[id].insert(follows).clone()
    }

    /// The look-ahead of the items that `state` predicts for the rule of `production`.
    fn follow<'f>(&self, follows: &'f [Follow], state: StateId, production: ProductionId) -> &'f Follow {
        let rule = self.grammar.productions[production].rule;
        &follows[self.states[state].predicted.partition_point(|&other| other < rule)]
    }

    /// When `token` is in the look-ahead of any of `items` in `state`.
    fn source(&mut self, state: StateId, token: TokenId, items: impl IntoIterator<Item = Item>) -> Source {
        let mut kernel = Vec::new();
        for item in items {
            if self.own_follow[self.grammar.productions[item.production].rule].contains(token) {
                return Source::Always;
            }
            if let Ok(position) = self.states[state].kernel.binary_search(&item) {
                kernel.push(position);
                continue;
            }
            let follows = self.follows(state);
            let follow = self.follow(&follows, state, item.production);
            if follow.always.contains(token) {
                return Source::Always;
            }
            kernel.extend(follow.kernel.iter());
        }
        kernel.order();
        kernel.dedup();
        Source::Kernel(kernel)
    }

    /// Tells whether any state got an annotation.
    fn annotate(&mut self, lalr: &Table) -> Result<bool, Exceeded> {
        let mut pending = Vec::new();
        for &Conflict { state, token, shift, ref reductions, is_fork, .. } in &lalr.all_conflicts {
            let complete = |production| Item { production, dot: self.grammar.productions[production].symbols.len() };
            let reductions = reductions.iter().map(|&id| (id, self.source(state, token, [complete(id)]))).collect_vec();
            let fidelity = if is_fork { self.policy.forks } else { self.policy.others };
            pending.push((state, Annotation { token, fidelity, shift, reductions }));
        }
        let mut seen = Set::new();
        let mut predecessors = None;
        while let Some((state, mut annotation)) = pending.pop() {
            annotation.reductions.retain(|(_, source)| !matches!(source, Source::Kernel(items) if items.is_empty()));
            if !annotation.matters(self.grammar) {
                // One reduction alone is no reason to split. But a later state must learn that it may come, or that
                // state would be merged with one where another reduction comes on the same token.
                if !annotation.shift && annotation.reductions.len() == 1 {
                    self.carry(state, &annotation);
                }
                continue;
            }
            if !seen.insert((state, annotation.clone())) {
                continue;
            }
            for &before in &predecessors.get_or_insert_with(|| lalr.automaton.predecessors())[state] {
                let mut earlier = annotation.clone();
                for (_, source) in &mut earlier.reductions {
                    if let Source::Kernel(positions) = source {
                        let items = positions.iter().map(|&position| self.states[state].kernel[position]);
                        *source = self.source(before, annotation.token, items.map(Item::stepped_back));
                    }
                }
                self.steps += earlier.size();
                if earlier.reductions.iter().any(|(_, source)| *source != Source::Always) {
                    pending.push((before, earlier));
                }
            }
            limits::check(self.steps, self.policy.most_steps, "steps to split LR states")?;
            self.annotations[state].push(annotation);
        }
        let Some(predecessors) = predecessors else { return Ok(false) };
        self.carry_from_predecessors(&predecessors);
        // The annotations have been traced back already.
        let annotations = std::mem::take(&mut self.annotations);
        for (state, own) in annotations.entries() {
            own.iter().for_each(|annotation| self.carry(state, annotation));
        }
        self.annotations = annotations;
        Ok(true)
    }

    /// Has `state` carry the look-aheads that `annotation` asks about.
    fn carry(&mut self, state: StateId, annotation: &Annotation) {
        for (_, source) in &annotation.reductions {
            if let Source::Kernel(items) = source {
                items.iter().for_each(|&item| _ = self.carried_by(state)[item].insert(annotation.token));
            }
        }
    }

    fn carried_by(&mut self, state: StateId) -> &mut [TokenSet] {
        if self.carried[state].is_empty() {
            self.carried[state] = vec![self.grammar.token_set(); self.states[state].kernel.len()];
        }
        &mut self.carried[state]
    }

    /// Has each state carry the look-aheads that its successors carry, and get from it.
    fn carry_from_predecessors(&mut self, predecessors: &IdVec<StateId, Vec<StateId>>) {
        let states = self.states;
        let mut is_queued: IdVec<StateId, bool> = self.carried.iter().map(|sets| !sets.is_empty()).collect();
        let mut queue: VecDeque<_> = states.ids().filter(|&state| is_queued[state]).collect();
        while let Some(state) = queue.pop_front() {
            is_queued[state] = false;
            for (item, mut tokens) in states[state].kernel.iter().zip(self.carried[state].clone()) {
                tokens.subtract(&self.own_follow[self.grammar.productions[item.production].rule]);
                for &before in predecessors[state].iter().filter(|_| !tokens.is_empty()) {
                    let mut inherited = tokens.clone();
                    let positions = match states[before].kernel.binary_search(&item.stepped_back()) {
                        Ok(position) => vec![position],
                        Err(_) => {
                            let follows = self.follows(before);
                            let follow = self.follow(&follows, before, item.production);
                            inherited.subtract(&follow.always);
                            follow.kernel.iter().collect_vec()
                        }
                    };
                    for position in positions.into_iter().filter(|_| !inherited.is_empty()) {
                        if self.carried_by(before)[position].union(&inherited) && !is_queued[before] {
                            is_queued[before] = true;
                            queue.push_back(before);
                        }
                    }
                }
            }
        }
    }

    /// The annotated look-aheads that `from`, with `lookaheads`, passes to the kernel of `to`.
    fn pass(&mut self, from: StateId, lookaheads: &[TokenSet], to: StateId, filter: &[TokenSet]) -> Vec<TokenSet> {
        let mut passed = filter.to_vec();
        for (&item, set) in self.states[to].kernel.iter().zip(&mut passed).filter(|(_, set)| !set.is_empty()) {
            let item = item.stepped_back();
            let mut all = self.own_follow[self.grammar.productions[item.production].rule].clone();
            let mut inherit = |position: usize| lookaheads.get(position).map(|set| all.union(set));
            match self.states[from].kernel.binary_search(&item) {
                Ok(position) => _ = inherit(position),
                Err(_) => {
                    let follows = self.follows(from);
                    let follow = self.follow(&follows, from, item.production);
                    follow.kernel.iter().for_each(|position| _ = inherit(position));
                    all.union(&follow.always);
                }
            }
            *set = set.intersection(&all);
        }
        passed
    }

    fn compatible(&self, core: StateId, ours: &[TokenSet], theirs: &[TokenSet]) -> bool {
        ours == theirs
            || self.annotations[core].iter().all(|annotation| {
                match (annotation.outcome_under(self.grammar, ours), annotation.outcome_under(self.grammar, theirs)) {
                    (Some(ours), Some(theirs)) => ours == theirs,
                    (ours, theirs) => {
                        annotation.fidelity != Fidelity::ConflictsApart
                            || ours.or(theirs).is_none_or(|it| !it.is_conflict())
                    }
                }
            })
    }

    fn rebuild(&mut self) -> Result<Automaton, Exceeded> {
        let filters = std::mem::take(&mut self.carried);
        // Each LALR state serves as the first copy of itself, and has no look-aheads until it is reached.
        let mut states = self.states.clone();
        let mut cores: IdVec<StateId, StateId> = states.ids().collect();
        let mut copies: Map<StateId, Vec<StateId>> = Map::new();
        let mut lookaheads = IdVec::<StateId, Option<Vec<TokenSet>>>::filled(states.len(), None);
        let mut queue: VecDeque<_> = (0..self.grammar.entries.len()).map(StateId::new).collect();
        queue.iter().for_each(|&start| lookaheads[start] = Some(Vec::new()));
        let mut comparisons = 0;
        while let Some(from) = queue.pop_front() {
            let own = lookaheads[from].clone().unwrap_or_default();
            let mut state = std::mem::replace(&mut states[from], self.states[cores[from]].clone());
            for target in
                state.shifts.iter_mut().map(|edge| &mut edge.1).chain(state.gotos.iter_mut().map(|edge| &mut edge.1))
            {
                let core = cores[*target];
                if filters[core].is_empty() && lookaheads[core].is_some() {
                    continue;
                }
                let passed = self.pass(cores[from], &own, core, &filters[core]);
                let copies = copies.get_or_make(core, |_| vec![core]);
                comparisons += copies.len() * self.annotations[core].len();
                let fits =
                    |&copy: &StateId| lookaheads[copy].as_ref().is_none_or(|held| self.compatible(core, held, &passed));
                *target = [*target].into_iter().chain(copies.iter().copied()).find(fits).unwrap_or_else(|| {
                    cores.push(core);
                    lookaheads.push(None);
                    copies.push(states.push(self.states[core].clone()));
                    StateId::new(states.len() - 1)
                });
                let grew = match &mut lookaheads[*target] {
                    Some(held) => held.iter_mut().zip(&passed).fold(false, |grew, (held, new)| held.union(new) | grew),
                    unreached => unreached.replace(passed).is_none(),
                };
                if grew {
                    queue.push_back(*target);
                }
            }
            states[from] = state;
            // The number of states bounds a split that must be made. One that may be given up stops sooner.
            if self.policy.most_steps < limits::LR_ITEMS {
                limits::check(self.steps + comparisons / 4, self.policy.most_steps, "steps to split LR states")?;
            }
            limits::check(states.len(), self.policy.most_states, "LR states")?;
        }
        Ok(without_orphans(states, self.grammar.entries.len()))
    }
}

/// Drops the copies that lost all their predecessors to other copies.
fn without_orphans(states: IdVec<StateId, State>, entries: usize) -> Automaton {
    let edges = states.iter().map(|state| state.transitions().map(|(_, to)| to.index()).collect_vec()).collect_vec();
    let kept = graph::reachable(&edges, 0..entries);
    let mut renumbered = IdVec::<StateId, StateId>::default();
    let mut count = 0;
    for &kept in &kept {
        renumbered.push(StateId::new(count));
        count += usize::from(kept);
    }
    let mut states =
        states.into_vec().into_iter().zip(kept).filter_map(|(state, kept)| kept.then_some(state)).collect_vec();
    for state in &mut states {
        state.shifts.iter_mut().for_each(|(_, target)| *target = renumbered[*target]);
        state.gotos.iter_mut().for_each(|(_, target)| *target = renumbered[*target]);
    }
    Automaton { states: states.into() }
}
