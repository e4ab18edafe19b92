//! Rust tokens to a syntax tree. Reading goes on after an error, so that one run reports them all.

pub mod cfg;
pub mod fragments;
pub mod snippet;
pub mod substitution;

mod alternatives;
mod ast;
mod attributes;
mod code;
mod cursor;
mod declarations;
mod display;
mod flat;
mod header;
mod imports;
mod literals;
mod names;
mod options;
mod other_notations;
mod parameters;
mod reader;
mod statements;
mod types;

pub use ast::*;
pub(crate) use code::fixed_code;
pub use code::{Rewriter, inside_of_type, rewritten};
pub use display::quoted;
pub use options::{Backend, ConflictCounts, Context, Generic, GenericKind, Input, Options, StateVariable};
pub use statements::definers;

use crate::diagnostic::Diagnostic;
use proc_macro2::TokenStream;

/// Reads the body of a `grammar!` call. Faults go to `errors`; the result holds all that could be read.
///
/// Of the fragments that have been [linked](fragments::link), it holds only what the grammar needs.
pub fn parse(body: TokenStream, errors: &mut Vec<Diagnostic>) -> File {
    let mut file = reader::read(body, errors);
    if file.uses_fragments {
        fragments::prune(&mut file);
    }
    file
}
