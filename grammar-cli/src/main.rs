//! The `grammar` command: checks, shows, runs and imports grammars without compiling them.
//!
//! Every analysis is `grammar-core`'s and every parse is `grammar-runtime`'s, so the command and the macro agree.

mod arguments;
mod check;
mod failure;
mod generate;
mod import;
mod inspect;
mod layout;
mod machine;
mod message;
mod names;
mod output;
mod overwrite;
mod parse;
mod project;
mod random;
mod report;
mod rewrite;
mod source;
mod text;
mod views;

use arguments::Command;
use clap::Parser;
use failure::{Failure, Outcome};
use output::Output;
use serde_json::json;
use std::io::Write;
use std::process::ExitCode;

/// The core is sized for the stack that rustc gives a macro, which is more than Windows gives a main thread.
const STACK_BYTES: usize = 64 << 20;

fn dispatch(command: &Command, out: &mut Output) -> Outcome {
    match command {
        Command::Check(arguments) => check::run(arguments, out),
        Command::Sets(arguments) => inspect::sets(arguments, out),
        Command::Table(arguments) => inspect::table(arguments, out),
        Command::Rewrite(arguments) => rewrite::run(arguments, out),
        Command::Parse(arguments) => parse::run(arguments, out),
        Command::Report(arguments) => report::run(arguments, out),
        Command::Generate(arguments) => generate::run(arguments, out),
        Command::Import(arguments) => import::run(&arguments.file, arguments.output.as_deref(), out),
    }
}

fn run(command: &Command) -> ExitCode {
    let mut out = Output::new();
    let outcome = match dispatch(command, &mut out) {
        Err(Failure::Faulty(cause)) if command.wants_json() => {
            let diagnostic = json!({ "severity": "error", "code": "other", "message": cause, "span": null });
            out.print(&format!("{:#}\n", json!({ "ok": false, "diagnostics": [diagnostic] })))
                .and(Err(Failure::Reported))
        }
        outcome => outcome,
    };
    let Err(failure) = out.flush().map_err(Failure::from).and(outcome) else { return ExitCode::SUCCESS };
    if !matches!(failure, Failure::Reported) {
        output::to_stderr(&format!("error: {}", text::printable(&failure.to_string())));
    }
    failure.status().into()
}

fn main() -> ExitCode {
    let command = Command::parse();
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || run(&command)) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run(&command),
        }
    })
}
