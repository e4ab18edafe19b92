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

/// An example, as a program.
pub struct Command {
    pub name: &'static str,
    pub encodings: Encodings,
    /// The input when no file is named.
    pub built_in: Option<&'static str>,
    /// Does the example's work on the text of one file, and writes the result.
    pub process: fn(&str, &mut dyn Write) -> Result<(), Failure>,
}

impl Command {
    pub fn run(&self) -> ExitCode {
        let paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
        let usage = format!("usage: {} FILE…   (`-` is standard input)", self.name);
        let succeeded = match (paths.as_slice(), self.built_in) {
            ([], Some(text)) => self.process_text("built-in", text),
            ([], None) => complain([usage]),
            ([flag], _) if flag == "--help" || flag == "-h" => writeln!(io::stdout(), "{usage}").is_ok(),
            _ => paths.iter().filter(|path| !self.process_file(path)).count() == 0,
        };
        if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    fn process_file(&self, path: &Path) -> bool {
        let name = path.to_string_lossy();
        let bytes = read(path).map_err(|error| Failure::at("", [(0, format!("cannot read the file: {error}"))]));
        match bytes.and_then(|bytes| self.encodings.decode(bytes)) {
            Ok(text) => self.process_text(&name, &text),
            Err(failure) => report(&name, failure),
        }
    }

    fn process_text(&self, name: &str, text: &str) -> bool {
        let mut output = BufWriter::new(io::stdout().lock());
        let result = (self.process)(text, &mut output);
        match result.and(output.flush().map_err(Failure::Output)) {
            Ok(()) => true,
            Err(failure) => report(name, failure),
        }
    }

    /// What the example writes for `text`, and the first line of each error.
    #[cfg(test)]
    pub fn capture(&self, text: &str) -> (String, Vec<String>) {
        let mut output = Vec::new();
        let errors = (self.process)(text, &mut output).err().map_or(Vec::new(), |failure| failure.first_lines());
        (String::from_utf8(output).unwrap(), errors)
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

/// Prints a failure. Returns whether the file counts as a success all the same.
fn report(name: &str, failure: Failure) -> bool {
    match failure {
        Failure::Input(errors) => complain(errors.iter().map(|error| format!("{name}:{}", error.trim_end()))),
        // The reader has seen enough, as `head` does.
        Failure::Output(error) if error.kind() == ErrorKind::BrokenPipe => true,
        Failure::Output(error) => complain([format!("{name}:1:1: cannot write the output: {error}")]),
    }
}

/// Prints messages, and returns false. `eprintln!` would panic on a closed pipe.
fn complain(messages: impl IntoIterator<Item = String>) -> bool {
    let mut stderr = BufWriter::new(io::stderr().lock());
    let _ = messages.into_iter().try_for_each(|message| writeln!(stderr, "{message}"));
    false
}
