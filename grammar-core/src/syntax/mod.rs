//! Rust tokens to a syntax tree. Reading goes on after an error, so that one run reports them all.

pub mod snippet;

mod alternatives;
mod ast;
mod attributes;
mod context;
mod cursor;
mod declarations;
mod habits;
mod options;
mod statements;

pub use ast::*;
pub use options::{Backend, ConflictCounts, Context, Generic, GenericKind, Input, Options, StateVariable};

use crate::diagnostic::Diagnostic;
use crate::diagnostic::problems;
use crate::support::collections::Set;
use attributes::Attribute;
use cursor::Cursor;
use declarations::{DeclarationParser, intended_names, template_name};
use proc_macro2::TokenStream;

/// Reads the body of a `grammar!` call. Faults go to `errors`; the result holds all that could be read.
pub fn parse(body: TokenStream, errors: &mut Vec<Diagnostic>) -> File {
    let tokens = cursor::flatten(body);
    let mut cursor = Cursor::new(&tokens, proc_macro2::Span::call_site());
    let mut file = File { options: options(&mut cursor, errors), ..File::default() };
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

fn options(cursor: &mut Cursor, errors: &mut Vec<Diagnostic>) -> Options {
    let mut options = Options::default();
    let mut seen = Set::new();
    while let Some(option) = Attribute::eat(cursor, "#!").transpose() {
        let applied = option.and_then(|option| {
            let name = option.name.text.clone();
            if !seen.insert(name.clone()) && name != "allow" && !option.is_doc() {
                return Err(problems::repeated(option.span, &format!("the option `{name}`")).into());
            }
            options.apply(&option)
        });
        errors.extend(applied.err().map(|error| *error));
        cursor.eat(";");
    }
    errors.extend(options.reconcile().err().map(|error| *error));
    options
}

/// The tokens of a piece of Rust that the author has left out.
pub(crate) fn fixed_code(code: &'static str) -> TokenStream {
    code.parse().expect("its brackets match")
}
