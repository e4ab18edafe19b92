//! Tells whether there is any input after which the parser could take both of two given tokens.
//!
//! This matters for tokens that match the same text, such as a soft keyword and a name. It is not enough that one
//! state has an action for both, because look-aheads are merged over all the stacks that end in that state. So we follow
//! the reductions of both tokens down the same stack, through every state that could lie below, until both are shifted.

use super::table::{Action, Table};
use crate::model::{Grammar, Symbol};
use crate::support::collections::{CollectVec, Set};
use crate::support::ids::{IdVec, RuleId, StateId, TokenId};
use std::collections::VecDeque;

/// How far a token has come on a stack that is known down to some state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Progress {
    Shifted,
    /// It reduces to `rule` on the state that lies `depth` further down.
    Reducing {
        rule: RuleId,
        depth: usize,
    },
}

/// Whether the parser can be in a place where it would shift either of `tokens`. `below` has each state's predecessors.
pub(crate) fn can_shift_both(
    grammar: &Grammar,
    table: &Table,
    below: &IdVec<StateId, Vec<StateId>>,
    tokens: [TokenId; 2],
) -> bool {
    let states = &table.automaton.states;
    let mut pending = VecDeque::new();
    let mut seen = Set::new();
    let mut offer = |pending: &mut VecDeque<_>, deepest: StateId, [firsts, seconds]: [Vec<Progress>; 2]| {
        for &first in &firsts {
            let new = seconds.iter().filter(|&&second| seen.insert((deepest, first, second)));
            pending.extend(new.map(|&second| (deepest, [first, second])));
        }
    };
    for top in states.ids().filter(|&state| table.reachable[state]) {
        offer(&mut pending, top, tokens.map(|token| advance(grammar, table, vec![top], token)));
    }
    while let Some((deepest, progress)) = pending.pop_front() {
        if progress == [Progress::Shifted; 2] {
            return true;
        }
        for &base in below[deepest].iter().filter(|&&base| table.reachable[base]) {
            let down = |side: usize| match progress[side] {
                Progress::Shifted => vec![Progress::Shifted],
                Progress::Reducing { rule, depth: 1 } => states[base]
                    .successor(Symbol::Rule(rule))
                    .map_or_else(Vec::new, |after| advance(grammar, table, vec![base, after], tokens[side])),
                Progress::Reducing { rule, depth } => vec![Progress::Reducing { rule, depth: depth - 1 }],
            };
            offer(&mut pending, base, [down(0), down(1)]);
        }
    }
    false
}

/// Runs the parser on `token`, every way that it forks, until it needs a state below `stack`.
fn advance(grammar: &Grammar, table: &Table, stack: Vec<StateId>, token: TokenId) -> Vec<Progress> {
    let mut outcomes = Vec::new();
    let mut stacks = vec![stack];
    let mut done = 0;
    let mut has_forked = false;
    while let Some(stack) = stacks.get(done).cloned() {
        done += 1;
        // Only hidden left recursion goes on for this long. With a fork in it, some way leads out.
        if done > 2 * table.rows.len() + 1_000 {
            return if has_forked { vec![Progress::Shifted] } else { Vec::new() };
        }
        let actions = table.actions(grammar, stack[stack.len() - 1], token);
        has_forked |= actions.len() > 1;
        for action in actions {
            let production = match action {
                Action::Shift(_) => return vec![Progress::Shifted],
                Action::Reduce(id) => &grammar.productions[id],
                Action::Error => continue,
            };
            if let Some(beyond) = production.symbols.len().checked_sub(stack.len()) {
                outcomes.push(Progress::Reducing { rule: production.rule, depth: beyond + 1 });
                continue;
            }
            let kept = &stack[..stack.len() - production.symbols.len()];
            let after = table.automaton.states[kept[kept.len() - 1]].successor(Symbol::Rule(production.rule));
            let reduced = kept.iter().copied().chain(after).collect_vec();
            if after.is_some() && !(has_forked && stacks.contains(&reduced)) {
                stacks.push(reduced);
            }
        }
    }
    outcomes
}
