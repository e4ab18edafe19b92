//! Checks the syntax of preprocessed C17 source files, and reports every error.
//!
//! ```text
//! cargo run --example c -- examples/c/sample.c
//! gcc -E program.c | cargo run --example c -- -
//! ```

#[path = "../common/mod.rs"]
mod common;
mod line_markers;
mod syntax;
#[cfg(test)]
mod tests;

use common::{Command, Encodings, Failure, File};
use grammar::ParseError;
use line_markers::LineMarkers;
use std::io::Write;
use std::process::ExitCode;
use syntax::{TranslationUnitParser, ast};

const C: Command = Command { name: "c", encodings: Encodings::AnyBytes, built_in: None, process: check };

fn main() -> ExitCode {
    C.run()
}

fn check(File { name, text }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    let (tree, errors) = TranslationUnitParser::tree_recovering(text);
    if !errors.is_empty() {
        let markers = LineMarkers::find(text);
        return Err(Failure::Input(errors.iter().map(|error| render(error, text, &markers)).collect()));
    }
    let declarations = ast::TranslationUnit::of(tree.root()).map_or(0, |unit| unit.declarations().count());
    Ok(writeln!(output, "{name}: ok (external declarations: {declarations})")?)
}

fn render(error: &ParseError, text: &str, markers: &LineMarkers<'_>) -> String {
    let rendered = error.render(text);
    match markers.origin(error.line()) {
        Some(origin) => format!("{}\nnote: this line comes from {origin}", rendered.trim_end()),
        None => rendered,
    }
}
