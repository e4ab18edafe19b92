//! Checks Lua 5.4 source files, as `luac -p` does, but reports every error.
//!
//! ```text
//! cargo run --example lua -- examples/lua/sample.lua
//! ```

#[path = "../common/mod.rs"]
mod common;
mod scopes;
mod syntax;
#[cfg(test)]
mod tests;

use common::{Command, Encodings, Failure, File};
use std::io::Write;
use std::process::ExitCode;

const LUA: Command = Command { name: "lua", encodings: Encodings::AnyBytes, built_in: None, process: check };

fn main() -> ExitCode {
    LUA.run()
}

fn check(File { name, text }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    // The grammar knows a `#!` line, but Lua's loader skips any first line that starts with `#`.
    let text = if text.starts_with('#') { text.trim_start_matches(|character| character != '\n') } else { text };
    // `parse` is the fast way. Only a faulty file is read again, for all its errors.
    let chunk = syntax::parse(text).map_err(|_| Failure::parsing(text, &syntax::parse_recovering(text).1))?;
    let errors = scopes::check(&chunk);
    if !errors.is_empty() {
        return Err(Failure::at(text, errors));
    }
    let statements = chunk.block.stats.len();
    let expressions = chunk.exprs.count();
    Ok(writeln!(output, "{name}: ok (top-level statements: {statements}, expressions: {expressions})")?)
}
