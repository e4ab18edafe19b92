//! Checks SQLite scripts, and lists the tables, views and indexes that each statement names.
//!
//! ```text
//! cargo run --example sql -- examples/sql/sample.sql
//! ```

#[path = "../common/mod.rs"]
mod common;
mod syntax;
#[cfg(test)]
mod tests;

use common::{Command, Encodings, Failure, File};
use grammar::Node;
use std::collections::BTreeSet;
use std::io::Write;
use std::process::ExitCode;
use syntax::{ScriptParser, ScriptSymbol};

const SQL: Command = Command { name: "sql", encodings: Encodings::Unicode, built_in: None, process: list };

fn main() -> ExitCode {
    SQL.run()
}

fn list(File { name, text }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    let (tree, errors) = ScriptParser::tree_recovering(text);
    if !errors.is_empty() {
        return Err(Failure::parsing(text, &errors));
    }
    for statement in tree.root().children().filter(|node| node.kind() == ScriptSymbol::statement) {
        writeln!(output, "{name}: {}", summary(statement))?;
    }
    Ok(())
}

/// The statement's kind and its tables: `insert (orders, users)`.
fn summary(statement: Node<'_, '_, ScriptSymbol>) -> String {
    let kind = statement.children().last().map_or("", |body| body.name());
    let tables = statement
        .descendants()
        .filter(|node| matches!(node.kind(), ScriptSymbol::table_name | ScriptSymbol::local_table));
    let tables: BTreeSet<String> = tables.map(|table| table.children().flat_map(printable).collect()).collect();
    format!("{kind} ({})", Vec::from_iter(tables).join(", "))
}

/// A quoted name may hold anything, such as a terminal's escape codes.
fn printable(token: Node<'_, '_, ScriptSymbol>) -> impl Iterator<Item = char> {
    token.text().chars().map(|character| if character.is_control() { char::REPLACEMENT_CHARACTER } else { character })
}
