//! The command line that the examples share: `NAME FILE…`, where `-` is standard input.
//!
//! Each error goes to standard error and starts with `FILE:LINE:COLUMN: `. The exit code is 0 or 1.

#![allow(dead_code, reason = "no example uses all of this")]

mod decode;
mod failure;

pub use decode::Encodings;
pub use failure::Failure;

use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

/// One input.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

/// An example, as a program.
pub struct Command {
    pub name: &'static str,
    pub encodings: Encodings,
    /// The input when no file is named.
    pub built_in: Option<&'static str>,
    /// Does the example's work on one file, and writes the result.
    pub process: fn(File<'_>, &mut dyn Write) -> Result<(), Failure>,
}

impl Command {
    pub fn run(&self) -> ExitCode {
        let paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
        if self.run_on(&paths, &mut io::stdout(), &mut io::stderr()) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    /// Processes every file, and returns whether all went well.
    pub fn run_on(&self, paths: &[PathBuf], output: &mut dyn Write, errors: &mut dyn Write) -> bool {
        let usage = format!("usage: {} FILE…   (`-` is standard input)", self.name);
        match (paths, self.built_in) {
            ([], Some(text)) => report("built-in", self.process_text(File { name: "built-in", text }, output), errors),
            ([], None) => complain([usage], errors),
            ([flag], _) if flag == "--help" || flag == "-h" => writeln!(output, "{usage}").is_ok(),
            _ => {
                let failed =
                    |path: &&PathBuf| !report(&path.to_string_lossy(), self.process_path(path, output), errors);
                paths.iter().filter(failed).count() == 0
            }
        }
    }

    fn process_path(&self, path: &Path, output: &mut dyn Write) -> Result<(), Failure> {
        let bytes = read(path).map_err(Failure::unreadable)?;
        self.process_text(File { name: &path.to_string_lossy(), text: &self.encodings.decode(bytes)? }, output)
    }

    fn process_text(&self, file: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
        let result = (self.process)(file, output);
        result.and(output.flush().map_err(Failure::Output))
    }

    /// What the example writes for `text`, and the first line of each error.
    #[cfg(test)]
    pub fn capture(&self, text: &str) -> (String, Vec<String>) {
        let mut output = Vec::new();
        let failure = self.process_text(File { name: "test", text }, &mut output).err();
        (String::from_utf8(output).unwrap(), failure.map_or(Vec::new(), |failure| failure.first_lines()))
    }

    /// The `LINE:COLUMN` of each error in `text`.
    #[cfg(test)]
    pub fn error_places(&self, text: &str) -> Vec<String> {
        self.capture(text).1.iter().map(|error| error.split_once(": ").unwrap().0.into()).collect()
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path != "-" {
        return fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Prints any failure, and returns whether the file counts as a success.
pub fn report(name: &str, result: Result<(), Failure>, errors: &mut dyn Write) -> bool {
    match result {
        Ok(()) => true,
        Err(Failure::Input(found)) => {
            complain(found.iter().map(|error| format!("{name}:{}", error.trim_end())), errors)
        }
        // The reader has seen enough, as `head` does.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => true,
        Err(Failure::Output(error)) => complain([format!("{name}:1:1: cannot write the output: {error}")], errors),
    }
}

/// Prints messages as far as it can, and returns false. `eprintln!` would panic on a closed pipe.
fn complain(messages: impl IntoIterator<Item = String>, errors: &mut dyn Write) -> bool {
    let mut errors = BufWriter::new(errors);
    let _ = messages.into_iter().try_for_each(|message| writeln!(errors, "{message}"));
    false
}
