//! The subcommands. Each module holds one subcommand's arguments and its work, and none imports another.
//!
//! To add one, write a module whose `Arguments` implement [`Subcommand`], and list it in this file.
//! The doc comments on [`Command`] and on the fields of each `Arguments` are the help text.

mod check;
mod complete;
mod fmt;
mod generate;
mod import;
mod parse;
mod play;
mod report;
mod rewrite;
mod sets;
mod table;

use crate::subcommand::Subcommand;
use clap::Parser;

/// Checks, shows, runs and imports grammars for the `grammar!` macro, without compiling them
#[derive(Parser)]
#[command(name = "grammar", version)]
#[command(after_help = "Exit status: 0 for success, 1 for a faulty grammar or input, 2 for a wrong call.")]
pub enum Command {
    /// Report a grammar's errors and warnings, its classes, and the back end that `auto` picks
    Check(check::Arguments),
    /// Show nullable, FIRST and FOLLOW
    Sets(sets::Arguments),
    /// Show the predictive table, or the LR states with ACTION and GOTO
    Table(table::Arguments),
    /// Print the grammar without left recursion and common prefixes, as `grammar!` source
    Rewrite(rewrite::Arguments),
    /// Parse inputs, and show their trees, their traces or their errors
    Parse(parse::Arguments),
    /// Show what can stand at a caret in a half-typed input
    Complete(complete::Arguments),
    /// Write one HTML page with railroad diagrams, sets, tables and conflicts
    Report(report::Arguments),
    /// Serve a page on which to edit a grammar and an input, and step through the parse
    Play(play::Arguments),
    /// Print random inputs that parse, and that together use every alternative
    Generate(generate::Arguments),
    /// Lay out the grammars and fragments in files, in the style of the manual
    Fmt(fmt::Arguments),
    /// Convert an ANTLR, yacc or Bison grammar to `grammar!` source
    Import(import::Arguments),
}

impl Command {
    pub fn subcommand(&self) -> &dyn Subcommand {
        match self {
            Self::Check(arguments) => arguments,
            Self::Sets(arguments) => arguments,
            Self::Table(arguments) => arguments,
            Self::Rewrite(arguments) => arguments,
            Self::Parse(arguments) => arguments,
            Self::Complete(arguments) => arguments,
            Self::Report(arguments) => arguments,
            Self::Play(arguments) => arguments,
            Self::Generate(arguments) => arguments,
            Self::Fmt(arguments) => arguments,
            Self::Import(arguments) => arguments,
        }
    }
}
