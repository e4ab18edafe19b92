//! The ACTION table: look-aheads with their conflicts settled.

use super::automaton::{Automaton, search};
use super::lookahead::Lookaheads;
use crate::model::Grammar;
use crate::model::precedence::{Survivors, settle};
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
    pub(super) fn new(grammar: &Grammar, automaton: Automaton, lookaheads: Lookaheads) -> Self {
        let mut rows = IdVec::<StateId, Row>::default();
        let mut all_conflicts = Vec::new();
        let levels: IdVec<ProductionId, _> = grammar.productions.ids().map(|id| grammar.level(id)).collect();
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
            for token in in_conflict.iter() {
                let shift = search(&state.shifts, token).is_some();
                let reducible = row.reductions.iter().filter(|(_, lookahead)| lookahead.contains(token));
                let reductions = reducible.map(|&(production, _)| production).collect_vec();
                let survivors = settle(grammar, token, shift, reductions.iter().map(|&id| (id, levels[id])));
                row.keep_winner(token, &survivors);
                all_conflicts.push(Conflict { state: id, token, shift, reductions, survivors });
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

    /// The conflicts that precedence does not settle, in states that can be reached.
    pub fn conflicts(&self) -> impl Iterator<Item = &Conflict> {
        self.all_conflicts.iter().filter(|conflict| conflict.survivors.is_conflict() && self.reachable[conflict.state])
    }

    /// Whether precedence has taken any action out.
    pub fn uses_precedence(&self) -> bool {
        let is_settled = |it: &Conflict| it.shift != it.survivors.shift || it.reductions != it.survivors.reductions;
        self.all_conflicts.iter().any(is_settled)
    }

    /// The conflicts, counted as Bison counts them.
    pub fn conflict_counts(&self) -> ConflictCounts {
        let mut counts = ConflictCounts::default();
        for Conflict { survivors, .. } in self.conflicts() {
            counts.shift_reduce += usize::from(survivors.shift);
            counts.reduce_reduce += survivors.reductions.len() - 1;
        }
        counts
    }

    /// The number of states that can be reached.
    pub fn state_count(&self) -> usize {
        self.reachable.iter().filter(|&&reachable| reachable).count()
    }
}

impl Row {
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
