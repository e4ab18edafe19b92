//! Compares `grammar` with Bison on yacc grammars, and measures what large grammars cost to build.
//!
//! ```sh
//! cargo run -p yacc -- compare FILE.y...   # conflicts, parses, and the states of lr1
//! cargo run -p yacc -- conflicts FILE.y... # without precedence: the time for the errors, and the proofs
//! cargo run -p yacc -- build FILE.y...     # time, memory and tables of a crate with the grammar
//! cargo run -p yacc -- expand              # the macro on Lua, 500 keywords, and grammars past a limit
//! ```
//!
//! It needs `bison`, `cc`, `size` and `python3`, and fails if a target is missed.

mod bison;
mod build;
mod compare;
mod conflicts;
mod expand;
mod tools;

use std::path::Path;
use std::process::ExitCode;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// Prints each figure, and remembers whether any missed its target.
#[derive(Default)]
struct Sheet {
    has_miss: bool,
}

impl Sheet {
    fn record(&mut self, is_met: bool, figure: String) {
        println!("  {} {figure}", if is_met { "ok  " } else { "MISS" });
        self.has_miss |= !is_met;
    }
}

fn main() -> Outcome<ExitCode> {
    let arguments = std::env::args().skip(1).collect::<Vec<_>>();
    let mut sheet = Sheet::default();
    match arguments.split_first().map(|(command, files)| (command.as_str(), files)) {
        Some((command @ ("compare" | "conflicts" | "build"), files @ [_, ..])) => {
            for file in files {
                println!("{file}");
                let run = match command {
                    "build" => build::run,
                    "compare" => compare::run,
                    _ => conflicts::run,
                };
                run(Path::new(file), &mut sheet)?;
            }
        }
        Some(("expand", [])) => expand::run(&mut sheet)?,
        _ => return Err("usage: yacc (compare | conflicts | build) FILE.y... | yacc expand".into()),
    }
    Ok(if sheet.has_miss { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
