//! The command line. The doc comments here are its help text.

use clap::builder::PossibleValue;
use clap::{Args, Parser, ValueEnum};
use grammar_core::syntax::Backend;
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// Checks, shows, runs and imports grammars for the `grammar!` macro, without compiling them
#[derive(Parser)]
#[command(name = "grammar", version)]
#[command(after_help = "Exit status: 0 for success, 1 for a faulty grammar or input, 2 for a wrong call.")]
pub enum Command {
    /// Report a grammar's errors and warnings, its classes, and the back end that `auto` picks
    Check(Inspect),
    /// Show nullable, FIRST and FOLLOW
    Sets(Inspect),
    /// Show the predictive table, or the LR states with ACTION and GOTO
    Table(Inspect),
    /// Print the grammar without left recursion and common prefixes, as `grammar!` source
    Rewrite(Inspect),
    /// Parse an input, and show its tree, its trace or its errors
    Parse(Parse),
    /// Write one HTML page with railroad diagrams, sets, tables and conflicts
    Report(Report),
    /// Print random inputs that parse, and that together use every alternative
    Generate(Generate),
    /// Convert a yacc or Bison grammar to `grammar!` source
    Import(Import),
}

impl Command {
    pub fn wants_json(&self) -> bool {
        match self {
            Self::Check(it) | Self::Sets(it) | Self::Table(it) | Self::Rewrite(it) => it.json,
            Self::Parse(it) => it.json,
            Self::Generate(it) => it.json,
            Self::Report(_) | Self::Import(_) => false,
        }
    }
}

#[derive(Args)]
pub struct Selection {
    /// A Rust file with `grammar!` calls, or a file with just a grammar's body; `-` is standard input
    pub file: PathBuf,
    /// Take the grammar with this entry, and start at it
    #[arg(short, long, value_name = "RULE")]
    pub entry: Option<String>,
    /// Take the file's Nth grammar, counted from 1
    #[arg(short, long, value_name = "N")]
    pub grammar: Option<NonZeroUsize>,
    /// Use this back end, whatever the grammar's options say
    #[arg(short, long, value_name = "BACKEND")]
    pub parser: Option<ParserChoice>,
}

#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    pub selection: Selection,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub selection: Selection,
    /// The file to parse; `-` or nothing is standard input
    pub input: Option<PathBuf>,
    /// Parse this text instead of a file
    #[arg(short, long, conflicts_with = "input", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Print the tree as an s-expression
    #[arg(long, group = "form")]
    pub sexp: bool,
    /// Print the tree for Graphviz
    #[arg(long, group = "form")]
    pub dot: bool,
    /// Print each step of the parser instead of the tree
    #[arg(long, group = "form")]
    pub trace: bool,
    /// Print the tree and the errors as JSON
    #[arg(long, group = "form")]
    pub json: bool,
    /// Print only the errors
    #[arg(short, long, group = "form")]
    pub quiet: bool,
    /// After errors, print the tree that recovery made
    #[arg(long, conflicts_with_all = ["trace", "quiet"])]
    pub recover: bool,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub selection: Selection,
    /// Write the page to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub selection: Selection,
    /// The same seed gives the same inputs
    #[arg(short, long, default_value_t = 0)]
    pub seed: u64,
    /// How many inputs [default: enough to use every alternative, and at least 10]
    #[arg(short = 'n', long, value_name = "N")]
    pub count: Option<usize>,
    /// Roughly the most tokens in one input
    #[arg(long, value_name = "TOKENS", default_value_t = 30, value_parser = clap::value_parser!(u32).range(..=100_000))]
    pub size: u32,
    /// Write each input to a file of its own in this directory
    #[arg(short, long, value_name = "DIRECTORY", conflicts_with = "json")]
    pub output: Option<PathBuf>,
    /// Print the inputs and the coverage as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Import {
    /// A yacc or Bison grammar; `-` is standard input
    pub file: PathBuf,
    /// Write the source to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

/// A back end, or `None` for `auto`.
#[derive(Clone, Copy)]
pub struct ParserChoice(pub Option<Backend>);

impl ParserChoice {
    pub fn name(self) -> &'static str {
        self.0.map_or("auto", Backend::name)
    }
}

impl ValueEnum for ParserChoice {
    fn value_variants<'a>() -> &'a [Self] {
        use Backend::{Backtrack, Descent, Lalr, Ll1, Lr1};
        &[Self(None), Self(Some(Descent)), Self(Some(Ll1)), Self(Some(Lalr)), Self(Some(Lr1)), Self(Some(Backtrack))]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}
