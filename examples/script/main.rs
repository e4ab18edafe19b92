//! Runs programs in a small language with indented blocks and interpolated strings.
//!
//! ```text
//! cargo run --example script -- examples/script/sample.script
//! cargo run --example script -- --format examples/script/sample.script
//! ```
//!
//! Its values are `none`, booleans, 64-bit integers, strings, lists and functions, and none of them can change.
//! Its statements are `=`, `if`, `while`, `for`, `def`, `return`, `break`, `continue` and `pass`, written as in
//! Python. `print`, `len` and `range` are built in.
//!
//! With `--format`, it prints each program laid out afresh, and runs nothing.

mod code;
#[path = "../common/mod.rs"]
mod common;
mod format;
mod machine;
mod syntax;
#[cfg(test)]
mod tests;
mod value;

use code::Compiler;
use common::{Command, Encodings, Failure, File};
use machine::Stop;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use syntax::ProgramParser;

const SCRIPT: Command = Command {
    name: "script [--format]",
    encodings: Encodings::Unicode,
    built_in: Some(include_str!("sample.script")),
    process: run,
};

const FORMAT: Command = Command { process: format, ..SCRIPT };

fn main() -> ExitCode {
    let mut paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let formats = paths.extract_if(.., |path| path == "--format").count() > 0;
    let command = if formats { FORMAT } else { SCRIPT };
    if command.run_on(&paths, &mut io::stdout(), &mut io::stderr()) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn format(File { text, .. }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    let (tree, errors) = ProgramParser::tree_recovering(text);
    if !errors.is_empty() {
        return Err(Failure::parsing(text, &errors));
    }
    output.write_all(format::format(text, &tree).as_bytes()).map_err(Failure::Output)
}

fn run(File { text, .. }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    let mut compiler = Compiler::default();
    if ProgramParser::parse(text, &mut compiler).is_err() {
        let (_, errors) = ProgramParser::parse_recovering(text, &mut Compiler::default());
        return Err(Failure::parsing(text, &errors));
    }
    machine::run(&compiler.finish(), output).map_err(|(offset, stop)| match stop {
        Stop::Error(message) => Failure::at(text, [(offset, message)]),
        Stop::Output(error) => Failure::Output(error),
    })
}
