//! `#![state(…)]`: the user's state, the effects that change it, and the conditions that read it.

mod copies;
mod effects;
mod worlds;

pub use copies::{Copies, State, ask};
pub(crate) use effects::{Effects, EffectsMark};
pub(crate) use worlds::World;
