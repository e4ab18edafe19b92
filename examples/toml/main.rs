//! Reads TOML 1.0, and prints each file's values as the JSON that the `toml-test` suite expects of a decoder.
//!
//! ```text
//! cargo run --example toml -- examples/toml/sample.toml
//! ```

#[path = "../common/mod.rs"]
mod common;
mod datetime;
mod document;
mod json;
mod scalars;
mod syntax;
#[cfg(test)]
mod tests;

use common::{Command, Encodings, Failure, File};
use std::io::Write;
use std::process::ExitCode;

const TOML: Command = Command { name: "toml", encodings: Encodings::Utf8, built_in: None, process: print };

fn main() -> ExitCode {
    TOML.run()
}

fn print(File { text, .. }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    // `parse` is the fast way. Only a faulty file is read again, for all its errors.
    let table = syntax::parse(text).map_err(|_| Failure::parsing(text, &syntax::errors(text)))?;
    Ok(writeln!(output, "{}", json::Json(&table))?)
}
