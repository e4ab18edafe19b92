//! Bottom-up parsers: LALR(1), and LR(1) by splitting its states.

mod automaton;
mod lookahead;
mod split;
mod table;
mod validate;

pub use automaton::{Automaton, State};
pub use lookahead::Lookaheads;
pub use table::{Action, Contest, Row, Table};
pub use validate::{has_hidden_left_recursion, validate};

use crate::limits::Exceeded;
use crate::model::Grammar;
use crate::sets::Sets;

/// The LALR(1) table of `grammar`, conflicts and all.
pub fn lalr(grammar: &Grammar, sets: &Sets) -> Result<Table, Exceeded> {
    Ok(table(grammar, sets, Automaton::new(grammar)?))
}

/// A table that acts as canonical LR(1) would, or `None` if `lalr` already does.
pub fn refine(grammar: &Grammar, sets: &Sets, lalr: &Table) -> Result<Option<Table>, Exceeded> {
    Ok(split::split(grammar, sets, lalr)?.map(|automaton| table(grammar, sets, automaton)))
}

fn table(grammar: &Grammar, sets: &Sets, automaton: Automaton) -> Table {
    let lookaheads = lookahead::lookaheads(grammar, sets, &automaton);
    Table::new(grammar, automaton, lookaheads)
}
