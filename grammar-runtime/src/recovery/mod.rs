//! Turns any input into a derivation, with the errors on the way.
//!
//! Recovery works on tokens and the LR table alone; values and trees are made from its journal afterwards. Each method
//! that it tries moves on by a token or finishes the parse, and one budget bounds all their searches.
//!
//! | Files | Job |
//! | --- | --- |
//! | `pace`, `lap`, `history` | Parsing up to an error, in a way that can be taken back |
//! | `methods`, `past`, `apply`, `wording` | What is tried at an error, doing it, and saying so |
//! | `choose`, `search`, `repair` | Which repair wins |
//! | `single`, `distant`, `several` | Where its candidates come from |
//! | `word`, `gap`, `usage` | The input's habits |
//! | `odds`, `spacing`, `outline` | How plausible a candidate is, by the tokens, the white space and the indentation |
//! | `resume` | `error` alternatives and panic mode |
//! | `run`, `trial`, `budget` | The real parser, and trial parses beside it |

mod apply;
mod budget;
mod choose;
mod distant;
mod gap;
mod history;
mod lap;
mod methods;
mod odds;
mod outline;
mod pace;
mod past;
mod repair;
mod resume;
mod run;
mod search;
mod several;
mod single;
mod spacing;
mod trial;
mod usage;
mod word;
mod wording;

pub use lap::{Compiled, Lap};
pub(crate) use pace::{Recovered, recover, recover_until};
