//! Checks Python 3.13 source files, as `ast.parse` does, but reports every error.
//!
//! ```text
//! cargo run --example python -- examples/python/sample.py
//! ```
//!
//! It has no tables of character names or code pages. So it takes any well-formed `\N{…}`, and in a file that declares
//! an encoding other than UTF-8, Latin-1 or ASCII, it takes every character outside ASCII for a letter.

mod checks;
#[path = "../common/mod.rs"]
mod common;
mod encoding;
mod strings;
mod syntax;
#[cfg(test)]
mod tests;

use common::{Command, Encodings, Failure, File};
use std::io::Write;
use std::process::ExitCode;
use syntax::{FileParser, ast};

const PYTHON: Command =
    Command { name: "python", encodings: Encodings::Declared(encoding::decode), built_in: None, process: check };

fn main() -> ExitCode {
    PYTHON.run()
}

fn check(File { name, text }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    let (tree, mut syntax_errors) = FileParser::tree_recovering(text);
    let mut errors = checks::check(tree.root(), text);
    // The parser would call a byte that could not be decoded by the name of its stand-in.
    let undecoded = syntax_errors.extract_if(.., |error| text[error.span()].starts_with(encoding::UNDECODED));
    errors.extend(undecoded.map(|error| (error.span().start, encoding::NOT_UTF8)));
    if !syntax_errors.is_empty() || !errors.is_empty() {
        return Err(Failure::merged(text, &syntax_errors, errors));
    }
    let statements = ast::File::of(tree.root()).map_or(0, count_statements);
    Ok(writeln!(output, "{name}: ok (top-level statements: {statements})")?)
}

/// As in Python's `ast`, `a; b` is two statements.
fn count_statements(file: ast::File) -> usize {
    let count = |statement| match statement {
        ast::Statement::SimpleStmts(line) => line.statements().count(),
        ast::Statement::CompoundStmt(_) => 1,
    };
    file.body().map(count).sum()
}
