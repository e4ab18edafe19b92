//! Builds the tables of bottom-up parsers.
//!
//! [`lalr`] builds the LR(0) automaton (`automaton`), adds LALR(1) look-aheads (`lookahead`), lets precedence settle
//! what it can (`table`, `operators`), and decides which of the remaining conflicts are forks (`forks`). [`refine`] then splits
//! states (`split`) until the table acts as canonical LR(1) would.

mod automaton;
mod forks;
mod lookahead;
mod operators;
mod split;
mod table;
mod token_pairs;
mod validate;

pub use automaton::{Automaton, State};
pub use forks::{Forking, Participants};
pub use lookahead::Lookaheads;
pub use table::{Action, Conflict, Fork, Row, Table};
pub(crate) use token_pairs::can_shift_both;
pub use validate::{endless_cycle, has_hidden_left_recursion, validate};

use crate::diagnostic::limits::{self, Exceeded};
use crate::model::Grammar;
use crate::model::sets::Sets;
use split::{Fidelity, Policy};

const MOST_CONFLICTS_TO_RETRY: usize = 100;
/// The steps that an attempt to avoid forks by splitting may take. Without it the parser is only slower.
const OPTIONAL_SPLIT_STEPS: usize = 400_000;
/// The states that such an attempt may add, beyond doubling their number.
const OPTIONAL_SPLIT_STATES: usize = 500;

/// The LALR(1) table of `grammar`, conflicts and all.
pub fn lalr(grammar: &Grammar, sets: &Sets, forking: Forking) -> Result<Table, Exceeded> {
    Ok(table(grammar, sets, Automaton::new(grammar)?, forking))
}

/// A table that acts as canonical LR(1) would, or `None` if `lalr` already does.
///
/// If it is affordable, the table forks only where canonical LR(1) has a conflict. Otherwise it forks in more places,
/// where the extra ways die before they shift a token.
pub fn refine(grammar: &Grammar, sets: &Sets, lalr: &Table, forking: Forking) -> Result<Option<Table>, Exceeded> {
    let split = |policy| Ok(split::split(grammar, sets, lalr, policy)?.map(|it| table(grammar, sets, it, forking)));
    let required =
        |forks, others| Policy { forks, others, most_steps: limits::LR_ITEMS, most_states: limits::LR_STATES };
    let optional = |forks, others| Policy {
        most_steps: OPTIONAL_SPLIT_STEPS,
        most_states: limits::LR_STATES.min(2 * lalr.rows.len() + OPTIONAL_SPLIT_STATES),
        ..required(forks, others)
    };
    let refined = if lalr.conflicts().any(|conflict| conflict.is_fork) {
        split(optional(Fidelity::AllActions, Fidelity::Winner))
            .or_else(|_: Exceeded| split(optional(Fidelity::Winner, Fidelity::Winner)))
            .or_else(|_| split(required(Fidelity::Precedence, Fidelity::Winner)))?
    } else {
        split(required(Fidelity::Winner, Fidelity::Winner))?
    };
    // A conflict may belong only to a canonical state that precedence has cut off, and have been merged
    // into one that is reached. With many conflicts that is too unlikely to pay for a second split.
    let cuts_off = lalr.all_conflicts.iter().any(|conflict| conflict.shift && !conflict.survivors.shift);
    let conflicts = refined.as_ref().unwrap_or(lalr).unmarked_conflicts().count();
    if cuts_off && (1..=MOST_CONFLICTS_TO_RETRY).contains(&conflicts) {
        let apart = split(required(Fidelity::Winner, Fidelity::ConflictsApart)).ok().flatten();
        return Ok(apart.filter(|apart| apart.unmarked_conflicts().next().is_none()).or(refined));
    }
    Ok(refined)
}

fn table(grammar: &Grammar, sets: &Sets, automaton: Automaton, forking: Forking) -> Table {
    let lookaheads = lookahead::lookaheads(grammar, sets, &automaton);
    let mut table = Table::new(grammar, sets, automaton, lookaheads);
    forks::mark(grammar, &mut table, forking);
    table
}
