//! Reads `.g4` files, and joins them to one grammar.

mod assemble;
pub mod ast;
mod escapes;
mod reader;
mod scanner;

pub use assemble::assemble;
pub use reader::{read, starts_like_grammar};
