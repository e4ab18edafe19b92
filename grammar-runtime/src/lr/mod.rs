//! The LR automaton, without a lexer: its tables, its stack, and trial runs on top of that stack.
//!
//! [`Table::step`] is the only place that shifts and reduces. What a step acts on is a parameter: the real
//! [`Stack`] in a parse, or a [`Branch`], a cheap copy of it, where a parser only asks what would happen.

mod stack;
mod table;
mod trial;
mod ways;

pub(crate) use grammar_format::bottom_up::Action;
pub(crate) use stack::{Branch, Stack, Top};
pub(crate) use table::{Dense, Sparse, States, Step, Table};
pub(crate) use trial::Tried;
pub(crate) use ways::Ways;
