//! Runs programs in a small language with indented blocks and interpolated strings.
//!
//! ```text
//! cargo run --example script -- examples/script/sample.script
//! ```
//!
//! Its values are `none`, booleans, 64-bit integers, strings, lists and functions, and none of them can change.
//! Its statements are `=`, `if`, `while`, `for`, `def`, `return`, `break`, `continue` and `pass`, written as in
//! Python. `print`, `len` and `range` are built in.

mod code;
#[path = "../common/mod.rs"]
mod common;
mod machine;
mod syntax;
#[cfg(test)]
mod tests;
mod value;

use code::Compiler;
use common::{Command, Encodings, Failure, File};
use machine::Stop;
use std::io::Write;
use std::process::ExitCode;
use syntax::ProgramParser;

const SCRIPT: Command = Command {
    name: "script",
    encodings: Encodings::Unicode,
    built_in: Some(include_str!("sample.script")),
    process: run,
};

fn main() -> ExitCode {
    SCRIPT.run()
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
