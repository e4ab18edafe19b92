//! Where `lalr` would parse differently from `lr1`.
//!
//! Both automata read the same viable prefixes, so they are walked side by side, breadth first. LALR may reduce where
//! LR(1) has already seen an error; that only delays the error, and is no difference. Nor is a fork that has the
//! action of LR(1) among its ways: the other ways die.

use grammar_core::lr::{Action, Table};
use grammar_core::model::Grammar;
use grammar_core::print::{action_text, moves};
use grammar_core::support::ids::{Id, IdVec, StateId};
use std::collections::{HashSet, VecDeque};

/// One place where the two tables act differently.
pub struct Difference {
    /// A shortest sequence of symbols that leads there.
    pub prefix: String,
    pub token: String,
    pub lalr: String,
    pub lr1: String,
}

impl Difference {
    pub fn sentence(&self) -> String {
        format!("after `{}`, on {}: lalr does `{}`, lr1 does `{}`", self.prefix, self.token, self.lalr, self.lr1)
    }
}

/// The differences that running text lists.
pub const DIFFERENCES_SHOWN: usize = 10;

/// What the LR(1) parser makes of a conflict that precedence leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conflicts {
    /// It has no action there to compare.
    Refused,
    SettledAsYacc,
}

/// `lr1` must have been made by splitting the states of `lalr`.
pub fn differences(grammar: &Grammar, lalr: &Table, lr1: &Table, conflicts: Conflicts) -> Vec<Difference> {
    let contested: HashSet<_> = lalr.all_conflicts.iter().map(|conflict| conflict.state).collect();
    let refused = lr1.conflicts().filter(|_| conflicts == Conflicts::Refused);
    let undecided: HashSet<_> = refused.map(|conflict| (conflict.state, conflict.token)).collect();
    let starts = (0..grammar.entries.len()).map(StateId::new);
    let mut pending: VecDeque<_> = starts.map(|start| (start, start, Vec::new())).collect();
    let mut seen = IdVec::filled(lr1.rows.len(), false);
    let mut reported = HashSet::new();
    let mut found = Vec::new();
    while let Some((merged, split, prefix)) = pending.pop_front() {
        for token in grammar.tokens.ids().filter(|_| contested.contains(&merged)) {
            let coarse = lalr.action(merged, token);
            let exact = lr1.action(split, token);
            let differs = match (coarse, exact) {
                (Action::Shift(_), Action::Shift(_)) => false,
                (_, Action::Error) if !lr1.rows[split].errors.contains(&token) => false,
                _ => coarse != exact && !undecided.contains(&(split, token)),
            };
            let is_followed = || lalr.actions(grammar, merged, token).contains(&exact);
            if differs && !is_followed() && reported.insert((merged, token)) {
                let [lalr, lr1] = [coarse, exact].map(|action| match action {
                    Action::Shift(_) => "shift".to_owned(),
                    other => action_text(grammar, token, other),
                });
                found.push(Difference {
                    prefix: grammar.symbols_text(&prefix),
                    token: grammar.token_name(token),
                    lalr,
                    lr1,
                });
            }
        }
        for (symbol, target) in moves(lr1, split) {
            if !std::mem::replace(&mut seen[target], true)
                && let Some(merged) = lalr.automaton.states[merged].successor(symbol)
            {
                pending.push_back((merged, target, [&prefix[..], &[symbol]].concat()));
            }
        }
    }
    found
}
