//! The ACTION table: what each state does on each token.
//!
//! A [`Row`] holds one action for a token. Where the look-aheads gave several, the table also keeps a [`Conflict`],
//! which says what precedence made of them.

use super::automaton::{Automaton, search};
use super::lookahead::Lookaheads;
use super::operators::Operators;
use crate::model::precedence::{Survivors, settle};
use crate::model::sets::Sets;
use crate::model::{Grammar, Item, Symbol};
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::ids::{Id, IdVec, ProductionId, StateId, TokenId};
use crate::syntax::ConflictCounts;

/// What a state does on a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Reads the token. Shifting the end of the input accepts.
    Shift(StateId),
    /// Applies a production.
    Reduce(ProductionId),
    /// Reports a syntax error.
    Error,
}

/// A state and token with more than one action, before precedence.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The state.
    pub state: StateId,
    /// The look-ahead.
    pub token: TokenId,
    /// Whether the token could be shifted.
    pub shift: bool,
    /// The productions that could be reduced.
    pub reductions: Vec<ProductionId>,
    /// What precedence leaves of them.
    pub survivors: Survivors<ProductionId>,
    /// Whether several actions survive, and the parser is to follow them all.
    pub is_fork: bool,
}

/// A state and token on which the parser follows two or more actions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fork {
    /// The state.
    pub state: StateId,
    /// The look-ahead.
    pub token: TokenId,
    /// The state to shift to, if shifting is one of the actions.
    pub shift: Option<StateId>,
    /// The productions to reduce, sorted.
    pub reductions: Vec<ProductionId>,
}

impl Conflict {
    /// The reductions that a parser which follows every way may make.
    ///
    /// Bison spares a reduction that would lose to the shift if an earlier one has already beaten that shift. That
    /// accident of order only ever makes a conflict, so here the loser stays out.
    pub fn live_reductions<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = ProductionId> + 'a {
        self.survivors.reductions.iter().copied().filter(|&production| {
            let alone = settle(grammar, self.token, self.shift, [((), grammar.level(production))]);
            !self.survivors.error && !alone.reductions.is_empty()
        })
    }

    /// The items behind the surviving actions: the complete ones, and then those that shift the token.
    pub fn items(&self, grammar: &Grammar, automaton: &Automaton) -> Vec<Item> {
        let complete =
            |&production: &ProductionId| Item { production, dot: grammar.productions[production].symbols.len() };
        let shifting = automaton.items_before(self.state, Symbol::Token(self.token)).filter(|_| self.survivors.shift);
        self.survivors.reductions.iter().map(complete).chain(shifting).collect_vec()
    }
}

/// The actions of one state. A conflict is settled yacc's way: shift, or else the earlier production.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The shifts that remain, sorted.
    pub shifts: Vec<(TokenId, StateId)>,
    /// The reductions that remain, with disjoint look-aheads.
    pub reductions: Vec<(ProductionId, TokenSet)>,
    /// The tokens that `nonassoc` rules out.
    pub errors: Vec<TokenId>,
}

/// An LR parser.
#[derive(Clone, Debug)]
pub struct Table {
    /// Its states and transitions, before any conflict was settled.
    pub automaton: Automaton,
    /// The look-aheads, before any conflict was settled.
    pub lookaheads: Lookaheads,
    /// Its actions.
    pub rows: IdVec<StateId, Row>,
    /// Every conflict, settled by precedence or not, in order of state and token.
    pub all_conflicts: Vec<Conflict>,
    /// Whether each state can still be reached, now that some shifts are gone.
    pub reachable: IdVec<StateId, bool>,
}

impl Table {
    pub(super) fn new(grammar: &Grammar, sets: &Sets, automaton: Automaton, lookaheads: Lookaheads) -> Self {
        let mut rows = IdVec::<StateId, Row>::default();
        let mut all_conflicts = Vec::new();
        let levels: IdVec<ProductionId, _> = grammar.productions.ids().map(|id| grammar.level(id)).collect();
        let operators = Operators::new(grammar, sets);
        for (id, state) in automaton.states.entries() {
            let reductions = state.reductions.iter().copied().zip(lookaheads[id].iter().cloned()).collect_vec();
            let mut row = Row { shifts: state.shifts.clone(), reductions, errors: Vec::new() };
            let mut in_conflict = grammar.token_set();
            if !row.reductions.is_empty() {
                let mut taken = TokenSet::of(grammar.tokens.len(), state.shifts.iter().map(|&(token, _)| token));
                for (_, lookahead) in &row.reductions {
                    in_conflict.union(&taken.intersection(lookahead));
                    taken.union(lookahead);
                }
            }
            let operand = operators.operand(state);
            for token in in_conflict.iter() {
                let shift = search(&state.shifts, token).is_some();
                let reducible = row.reductions.iter().filter(|(_, lookahead)| lookahead.contains(token));
                let reductions = reducible.map(|&(production, _)| production).collect_vec();
                let mut survivors = settle(grammar, token, shift, reductions.iter().map(|&id| (id, levels[id])));
                if let Some(operand) = &operand {
                    operand.settle(token, &mut survivors);
                }
                row.keep_winner(token, &survivors);
                all_conflicts.push(Conflict { state: id, token, shift, reductions, survivors, is_fork: false });
            }
            row.reductions.retain(|(_, lookahead)| !lookahead.is_empty());
            rows.push(row);
        }
        let mut reachable = IdVec::filled(rows.len(), false);
        let mut pending = (0..grammar.entries.len()).map(StateId::new).collect_vec();
        pending.iter().for_each(|&start| reachable[start] = true);
        while let Some(state) = pending.pop() {
            let mut visit = |target: StateId| {
                if !reachable[target] {
                    reachable[target] = true;
                    pending.push(target);
                }
            };
            rows[state].shifts.iter().for_each(|&(_, target)| visit(target));
            automaton.states[state].gotos.iter().for_each(|&(_, target)| visit(target));
        }
        Self { automaton, lookaheads, rows, all_conflicts, reachable }
    }

    /// What `state` does on `token`.
    pub fn action(&self, state: StateId, token: TokenId) -> Action {
        let row = &self.rows[state];
        let reduction = || row.reductions.iter().find(|(_, lookahead)| lookahead.contains(token));
        match search(&row.shifts, token) {
            Some(index) => Action::Shift(row.shifts[index].1),
            None => reduction().map_or(Action::Error, |&(production, _)| Action::Reduce(production)),
        }
    }

    /// The conflicts that precedence does not settle, in states that can be reached. Forks are among them.
    pub fn conflicts(&self) -> impl Iterator<Item = &Conflict> {
        self.all_conflicts.iter().filter(|conflict| conflict.survivors.is_conflict() && self.reachable[conflict.state])
    }

    /// Those of [`Self::conflicts`] that are not forks.
    pub fn unmarked_conflicts(&self) -> impl Iterator<Item = &Conflict> {
        self.conflicts().filter(|conflict| !conflict.is_fork)
    }

    /// The conflict of `state` on `token`, settled or not, if there is one.
    pub fn conflict_at(&self, state: StateId, token: TokenId) -> Option<&Conflict> {
        let index = self.all_conflicts.binary_search_by_key(&(state, token), |it| (it.state, it.token)).ok()?;
        Some(&self.all_conflicts[index])
    }

    /// The forks in states that can be reached, in order of state and token.
    pub fn forks(&self, grammar: &Grammar) -> Vec<Fork> {
        self.conflicts().filter_map(|conflict| self.fork(grammar, conflict)).collect_vec()
    }

    fn fork(&self, grammar: &Grammar, conflict: &Conflict) -> Option<Fork> {
        let &Conflict { state, token, is_fork: true, .. } = conflict else { return None };
        let shift = self.automaton.states[state].successor(Symbol::Token(token)).filter(|_| conflict.survivors.shift);
        let reductions = conflict.live_reductions(grammar).collect_vec();
        (usize::from(shift.is_some()) + reductions.len() > 1).then_some(Fork { state, token, shift, reductions })
    }

    /// All that `state` does on `token`: the actions of a fork, or else the one in its row.
    pub fn actions(&self, grammar: &Grammar, state: StateId, token: TokenId) -> Vec<Action> {
        match self.conflict_at(state, token).and_then(|conflict| self.fork(grammar, conflict)) {
            Some(Fork { shift, reductions, .. }) => {
                shift.map(Action::Shift).into_iter().chain(reductions.into_iter().map(Action::Reduce)).collect_vec()
            }
            None => vec![self.action(state, token)],
        }
    }

    /// Whether precedence has taken any action out.
    pub fn uses_precedence(&self) -> bool {
        let is_settled = |it: &Conflict| it.shift != it.survivors.shift || it.reductions != it.survivors.reductions;
        self.all_conflicts.iter().any(is_settled)
    }

    /// The conflicts, forks included, counted as Bison counts them.
    pub fn conflict_counts(&self) -> ConflictCounts {
        count(self.conflicts())
    }

    /// The same without the forks.
    pub fn unmarked_conflict_counts(&self) -> ConflictCounts {
        count(self.unmarked_conflicts())
    }

    /// The number of states that can be reached.
    pub fn state_count(&self) -> usize {
        self.reachable.iter().filter(|&&reachable| reachable).count()
    }
}

fn count<'a>(conflicts: impl Iterator<Item = &'a Conflict>) -> ConflictCounts {
    let mut counts = ConflictCounts::default();
    for Conflict { survivors, .. } in conflicts {
        counts.shift_reduce += usize::from(survivors.shift);
        counts.reduce_reduce += survivors.reductions.len() - 1;
    }
    counts
}

impl Row {
    /// The reduction with the most look-aheads. A packed table makes it on every token that the row has nothing for.
    pub fn default_reduction(&self) -> Option<ProductionId> {
        self.reductions.iter().max_by_key(|(_, lookahead)| lookahead.len()).map(|&(production, _)| production)
    }

    fn keep_winner(&mut self, token: TokenId, survivors: &Survivors<ProductionId>) {
        let winner = survivors.reductions.first().filter(|_| !survivors.shift && !survivors.error);
        for (production, lookahead) in &mut self.reductions {
            if winner != Some(production) {
                lookahead.remove(token);
            }
        }
        if let Some(index) = search(&self.shifts, token).filter(|_| !survivors.shift) {
            self.shifts.remove(index);
        }
        if survivors.error {
            self.errors.push(token);
        }
    }
}
