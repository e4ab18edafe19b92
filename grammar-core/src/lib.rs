//! Analyses a grammar for the `grammar!` macro and the `grammar` command.
//!
//! **Internal.** Nothing here is a stable API: depend on the `grammar` crate.
//!
//! [`compile`] takes the tokens of a grammar through these stages, which `pipeline` lists:
//!
//! | Stage | Gives |
//! | --- | --- |
//! | [`syntax`] | The grammar as written |
//! | `lower` | Plain BNF, in the types of [`model`] |
//! | `check` | Errors in the shape of the rules, and warnings of unused parts |
//! | `restrict` | The same BNF with the marks on symbols applied |
//! | [`lexer`] | A DFA for all tokens |
//! | [`select`] | A parser from [`lr`] or [`topdown`], or else an explanation from [`conflicts`] |
//! | [`pack`] | All tables, as one byte string |
//!
//! From the result, [`plan`] lays out the generated code, and [`print`](mod@print) writes sets and tables as text.
//!
//! Cargo builds this crate unoptimised for every user, so it must be fast by its algorithms. Searches are bounded by
//! steps, so that every build gives the same output.

mod check;
pub mod conflicts;
pub mod diagnostic;
pub mod lexer;
mod lower;
pub mod lr;
pub mod model;
pub mod pack;
mod pipeline;
pub mod plan;
pub mod print;
mod restrict;
pub mod select;
pub mod support;
pub mod syntax;
pub mod topdown;

pub use pipeline::{Compilation, compile, prepare, read};
