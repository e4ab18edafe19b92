//! The plain BNF that every analysis works on. Each part remembers where it came from.

pub mod effect;
mod features;
pub(crate) mod marks;
pub(crate) mod nesting;
pub(crate) mod precedence;
pub mod sets;
pub mod storage;
pub mod value;
pub mod views;

mod grammar;
mod rule;
mod token;

pub use grammar::Grammar;
pub use rule::{Alternative, Entry, Inlined, Item, Level, Operands, Production, Rule, RuleKind, Symbol};
pub use token::{Implied, Token};
