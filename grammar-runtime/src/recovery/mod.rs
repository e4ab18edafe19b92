//! Turns any input into a derivation, with the errors on the way.
//!
//! Recovery works on tokens and the LR table alone; values and trees are made from its events afterwards.
//! At each error it tries a [`repair`], then an `error` alternative, then panic mode (both in [`resume`]).
//! Each of them moves on by a token or finishes the parse, and [`budget`] bounds their searches.

mod budget;
mod history;
mod repair;
mod resume;
mod run;
mod trial;
mod wording;

pub(crate) use run::{Recovered, recover};
