//! Turns any input into a derivation, with the errors on the way.
//!
//! Recovery works on tokens and the LR table alone; values and trees are made from its journal afterwards.
//! It parses at full speed, a [`lap`] at a time, and goes back to read the last tokens before an error with care.
//! At each error it tries a [`repair`], then an `error` alternative, then panic mode (both in [`resume`]).
//! Each of them moves on by a token or finishes the parse, and [`budget`] bounds their searches.

mod budget;
mod history;
mod lap;
mod repair;
mod resume;
mod run;
mod trial;
mod wording;

pub use lap::{Compiled, Lap};
pub(crate) use run::{Recovered, recover};
