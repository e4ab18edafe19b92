//! Bottom-up parsers: LALR(1), and LR(1) by splitting its states.

mod automaton;
mod lookahead;
mod split;
mod table;
mod token_pairs;
mod validate;

pub use automaton::{Automaton, State};
pub use lookahead::Lookaheads;
pub use table::{Action, Conflict, Row, Table};
pub(crate) use token_pairs::can_shift_both;
pub use validate::{has_hidden_left_recursion, validate};

use crate::diagnostic::limits::Exceeded;
use crate::model::Grammar;
use crate::model::sets::Sets;
use split::Unsettled;

const MOST_CONFLICTS_TO_RETRY: usize = 100;

/// The LALR(1) table of `grammar`, conflicts and all.
pub fn lalr(grammar: &Grammar, sets: &Sets) -> Result<Table, Exceeded> {
    Ok(table(grammar, sets, Automaton::new(grammar)?))
}

/// A table that acts as canonical LR(1) would, or `None` if `lalr` already does.
pub fn refine(grammar: &Grammar, sets: &Sets, lalr: &Table) -> Result<Option<Table>, Exceeded> {
    let split = |unsettled| Ok(split::split(grammar, sets, lalr, unsettled)?.map(|split| table(grammar, sets, split)));
    let refined = split(Unsettled::AsYacc)?;
    // A conflict may belong only to a canonical state that precedence has cut off, and have been merged
    // into one that is reached. With many conflicts that is too unlikely to pay for a second split.
    let cuts_off = lalr.all_conflicts.iter().any(|conflict| conflict.shift && !conflict.survivors.shift);
    let conflicts = refined.as_ref().unwrap_or(lalr).conflicts().count();
    if cuts_off && (1..=MOST_CONFLICTS_TO_RETRY).contains(&conflicts) {
        let apart = split(Unsettled::Apart).ok().flatten();
        return Ok(apart.filter(|apart| apart.conflicts().next().is_none()).or(refined));
    }
    Ok(refined)
}

fn table(grammar: &Grammar, sets: &Sets, automaton: Automaton) -> Table {
    let lookaheads = lookahead::lookaheads(grammar, sets, &automaton);
    Table::new(grammar, automaton, lookaheads)
}
