//! Rust tokens to a syntax tree. Reading goes on after an error, so that one run reports them all.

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
mod literals;
mod names;
mod options;
mod other_notations;
mod parameters;
mod statements;
mod types;

pub use ast::*;
pub(crate) use code::fixed_code;
pub use code::inside_of_type;
pub use display::quoted;
pub use options::{Backend, ConflictCounts, Context, Generic, GenericKind, Input, Options, StateVariable};

use crate::diagnostic::Diagnostic;
use cursor::Cursor;
use declarations::{DeclarationParser, intended_names, template_name};
use flat::FlatTokens;
use proc_macro2::TokenStream;

/// Reads the body of a `grammar!` call. Faults go to `errors`; the result holds all that could be read.
pub fn parse(body: TokenStream, errors: &mut Vec<Diagnostic>) -> File {
    let tokens = FlatTokens::new(body);
    let mut cursor = Cursor::new(&tokens, proc_macro2::Span::call_site());
    let mut file = File { options: header::options(&mut cursor, errors), ..File::default() };
    let statements = statements::split(cursor, matches!(file.options.input, Input::Tokens(_)), errors);
    let templates = statements.iter().copied().filter_map(template_name).collect();
    let mut parser = DeclarationParser { file: &mut file, templates: &templates, errors };
    for statement in statements {
        if let Err(error) = parser.statement(statement) {
            parser.errors.push(*error);
            parser.file.broken.extend(intended_names(statement));
        }
    }
    file
}
