//! Whether two tokens can come at one place.
//!
//! Merged look-aheads overstate that. So this follows the reductions of both tokens down the same stack, through
//! every state that could lie below.

use super::table::{Action, Table};
use crate::model::{Grammar, Symbol};
use crate::support::collections::{CollectVec, Set};
use crate::support::ids::{IdVec, RuleId, StateId, TokenId};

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
    let start = |state| (state, tokens.map(|token| advance(grammar, table, vec![state], token)));
    let mut pending = states.ids().filter(|&state| table.reachable[state]).map(start).collect_vec();
    let mut seen = Set::new();
    while let Some((state, progress)) = pending.pop() {
        let [Some(first), Some(second)] = progress else { continue };
        if [first, second] == [Progress::Shifted; 2] {
            return true;
        }
        for &base in below[state].iter().filter(|&&base| table.reachable[base] && seen.insert((base, first, second))) {
            let down = |progress, token| match progress {
                Progress::Shifted => Some(progress),
                Progress::Reducing { rule, depth: 1 } => {
                    advance(grammar, table, vec![base, states[base].successor(Symbol::Rule(rule))?], token)
                }
                Progress::Reducing { rule, depth } => Some(Progress::Reducing { rule, depth: depth - 1 }),
            };
            pending.push((base, [down(first, tokens[0]), down(second, tokens[1])]));
        }
    }
    false
}

/// Runs the parser on `token`, until it needs a state below `stack`. `None` if the token cannot come.
fn advance(grammar: &Grammar, table: &Table, mut stack: Vec<StateId>, token: TokenId) -> Option<Progress> {
    // A higher stack repeats a state, and so grows for ever.
    while stack.len() <= table.rows.len() + 1 {
        let production = match table.action(*stack.last()?, token) {
            Action::Shift(_) => return Some(Progress::Shifted),
            Action::Reduce(id) => &grammar.productions[id],
            Action::Error => return None,
        };
        if let Some(beyond) = production.symbols.len().checked_sub(stack.len()) {
            return Some(Progress::Reducing { rule: production.rule, depth: beyond + 1 });
        }
        stack.truncate(stack.len() - production.symbols.len());
        stack.push(table.automaton.states[*stack.last()?].successor(Symbol::Rule(production.rule))?);
    }
    None
}
