//! Checks the syntax of ECMAScript 2023 source files, and reports every error.
//!
//! ```text
//! cargo run --example javascript -- examples/javascript/sample.mjs
//! ```
//!
//! A file named `*.mjs` or `*.module.js` is a module, and any other is a script. With `--tree` before the files, it
//! prints each one's tree as an s-expression.

#[path = "../common/mod.rs"]
mod common;
mod early_errors;
mod syntax;
#[cfg(test)]
mod tests;

use common::{Command, Encodings, Failure, File};
use grammar::Tree;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use syntax::{ModuleParser, ScriptParser, ScriptSymbol, ast};

const JAVASCRIPT: Command =
    Command { name: "javascript [--tree]", encodings: Encodings::AnyBytes, built_in: None, process: check };
const TREES: Command = Command { process: print_tree, ..JAVASCRIPT };

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (command, paths) = match &arguments[..] {
        [flag, paths @ ..] if flag == "--tree" => (TREES, paths),
        paths => (JAVASCRIPT, paths),
    };
    if command.run_on(paths, &mut io::stdout(), &mut io::stderr()) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn parse(File { name, text }: File<'_>) -> Result<Tree<'_, ScriptSymbol>, Failure> {
    let is_module = name.ends_with(".mjs") || name.ends_with(".module.js");
    let (tree, errors) =
        if is_module { ModuleParser::tree_recovering(text) } else { ScriptParser::tree_recovering(text) };
    if !errors.is_empty() {
        return Err(Failure::parsing(text, &errors));
    }
    let errors = early_errors::find(tree.root());
    if errors.is_empty() { Ok(tree) } else { Err(Failure::at(text, errors)) }
}

fn count_statements(tree: &Tree<'_, ScriptSymbol>) -> usize {
    let in_script = ast::Script::of(tree.root()).map(|script| script.items().count());
    in_script.or_else(|| Some(ast::Module::of(tree.root())?.items().count())).unwrap_or(0)
}

fn check(file: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    let statements = count_statements(&parse(file)?);
    Ok(writeln!(output, "{}: ok (top-level statements: {statements})", file.name)?)
}

fn print_tree(file: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    Ok(writeln!(output, "{}: {}", file.name, parse(file)?.to_sexp())?)
}
