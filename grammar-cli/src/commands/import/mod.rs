//! `grammar import`: a grammar for ANTLR, yacc or Bison as `grammar!` source.

mod antlr;
mod yacc;

use crate::failure::{Failure, Outcome};
use crate::io::output::Output;
use crate::io::overwrite;
use crate::io::text::Text;
use crate::subcommand::Subcommand;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// A yacc or Bison grammar, or the `.g4` files of one for ANTLR 4; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Write the source to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Make this rule of an ANTLR grammar an entry too
    #[arg(short, long = "entry", value_name = "RULE")]
    entries: Vec<String>,
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        let target = self.output.as_deref();
        let mut sources = Vec::new();
        for path in &self.files {
            target.iter().try_for_each(|target| overwrite::refuse(path, target))?;
            sources.push(antlr::Source { path: path.clone(), text: Text::read_source(path)? });
        }
        let wrong_call = |cause: &str| Err(Failure::WrongCall(cause.to_owned()));
        match &sources[..] {
            _ if sources.iter().any(antlr::Source::is_antlr) => antlr::import(sources, &self.entries, target, out),
            [_] if !self.entries.is_empty() => wrong_call("`--entry` is for ANTLR; in a yacc grammar, use `%start`"),
            [source] => yacc::import(&source.text, target, out),
            _ => wrong_call("a yacc grammar is one file; only an ANTLR grammar can have several"),
        }
    }
}
