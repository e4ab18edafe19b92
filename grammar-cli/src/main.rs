//! The `grammar` command: checks, shows, runs and imports grammars without compiling them.
//!
//! Every analysis is `grammar-core`'s and every parse is `grammar-runtime`'s, so the command and the macro agree.
//!
//! Each module imports only from those below it in this table.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`commands`] | One module for each [`subcommand`] |
//! | [`sampling`] | Makes random inputs that parse |
//! | [`interpreter`] | Parses with a grammar's tables |
//! | [`analysis`] | Finds a grammar's classes, and where `lalr` and `lr1` differ |
//! | [`load`] | Finds the grammars in a file, and compiles them |
//! | [`draw`] | Builds HTML, and draws conflicts |
//! | [`emit`] | Writes `grammar!` source |
//! | [`io`] | Decodes files, and prints results and messages |
//! | [`failure`] | The ways to fail, and their exit statuses |

mod analysis;
mod commands;
mod draw;
mod emit;
mod failure;
mod interpreter;
mod io;
mod load;
mod sampling;
mod subcommand;

use clap::Parser;
use commands::Command;
use failure::Failure;
use io::output::{self, Output};
use serde_json::json;
use std::io::Write;
use std::process::ExitCode;

/// The core is sized for the stack that rustc gives a macro, which is more than Windows gives a main thread.
const STACK_BYTES: usize = 64 << 20;

fn run(command: &Command) -> ExitCode {
    let subcommand = command.subcommand();
    let mut out = Output::new();
    let outcome = match subcommand.run(&mut out) {
        Err(failure @ Failure::Faulty(_)) if subcommand.wants_json() => {
            let diagnostic = failure.to_json();
            out.print(&format!("{:#}\n", json!({ "ok": false, "diagnostics": [diagnostic] })))
                .and(Err(Failure::Reported))
        }
        outcome => outcome,
    };
    let Err(failure) = out.flush().map_err(Failure::from).and(outcome) else { return ExitCode::SUCCESS };
    output::report(&failure);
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
