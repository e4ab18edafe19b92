//! The `grammar` command: checks, shows, runs and imports grammars without compiling them.

#![expect(dead_code, reason = "the commands that read input and write JSON use the rest")]

mod failure;
mod import;
mod layout;
mod message;
mod names;
mod output;
mod source;
mod text;

use clap::Parser;
use failure::{Failure, Outcome};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// Checks, shows, runs and imports grammars for the `grammar!` macro
#[derive(Parser)]
#[command(name = "grammar", version)]
enum Command {
    /// Report a grammar's errors
    Check { file: PathBuf },
    /// Convert a yacc or Bison grammar
    Import {
        file: PathBuf,
        #[arg(short, long)]
        output: Option<PathBuf>,
    },
}

fn run(out: &mut output::Output) -> Outcome {
    match Command::parse() {
        Command::Import { file, output } => import::run(&file, output.as_deref(), out),
        Command::Check { file } => {
            let text = text::Text::read_source(&file)?;
            let mut outcome = Ok(());
            for call in source::calls(&text)?.map_err(|error| error.fail(&text))? {
                let compilation = grammar_core::compile(call.body);
                compilation.diagnostics.iter().for_each(|it| message::Message::of(it, &call.place).print(&text));
                match compilation.parser {
                    Some(parser) => writeln!(
                        out,
                        "{}, {}",
                        parser.backend.name(),
                        output::counted(parser.analysis.table.state_count(), "state")
                    )?,
                    None => outcome = Err(Failure::Reported),
                }
            }
            outcome
        }
    }
}

fn main() -> ExitCode {
    let mut out = output::Output::new();
    let outcome = run(&mut out);
    match out.flush().map_err(Failure::from).and(outcome) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            if !matches!(failure, Failure::Reported) {
                output::to_stderr(&format!("error: {failure}"));
            }
            failure.status().into()
        }
    }
}
