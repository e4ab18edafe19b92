//! The LR parser: a lexer, the automaton's stack, and what forks and state add to them.
//!
//! Every bottom-up parse is the loop in `running`. [`Parser::run`] is its fast instance, for `parse` and `tree`.
//! [`Parser::step`] is its careful one, which pauses after each token, for errors, traces and recovery.
//! [`Reader`] is the one for an entry that may end before the input does.

mod ahead;
mod careful;
mod extension;
mod partial;
mod running;

pub(crate) use careful::{Observer, Parser};
pub use extension::{Extension, General, Plain};
pub(crate) use partial::{Paused, Reader, Stop};
pub(crate) use running::{Checkpoint, Progress, run};
