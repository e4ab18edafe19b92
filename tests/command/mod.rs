//! Runs the `grammar` command as a user would.

mod check;
mod complete;
mod files;
mod fmt;
mod fragments;
mod generate;
mod import;
mod import_antlr;
mod inspect;
mod parse;
mod play;
mod report;

use serde_json::Value;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

const CALCULATOR: &str = r##"use grammar::grammar;

grammar! {
    INT = r"[0-9]+";
    ignore r"#.*";

    left "+" "-";
    left "*";

    pub expr: i64
        -> a:expr "+" b:expr { a + b }
         | a:expr "-" b:expr { a - b }
         | a:expr "*" b:expr { a * b }
         | "(" expr ")"
         | n:INT { n.parse::<i64>()? };
}
"##;

const TEXTBOOK: &str = r#"E -> E "+" T | T; T -> T "*" F | F; F -> "(" E ")" | "id";"#;
const AMBIGUOUS: &str = r#"e -> e "+" e | "n";"#;

/// A directory of its own for one run or several.
struct Folder(PathBuf);

impl Folder {
    fn new() -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("command-{}-{}", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.join(name), content).unwrap();
        self
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_grammar"));
        command.args(arguments).current_dir(&self.0).stdin(Stdio::null()).env_remove("CLICOLOR_FORCE");
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = std::fs::remove_dir_all(&self.0);
    }
}

#[derive(Debug, PartialEq, Eq)]
struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, err }
    }
}

impl Run {
    /// Standard output of a run that must have succeeded.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    /// Standard error of a run that must have ended with `status`.
    #[track_caller]
    fn fails(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        self.err
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// Runs `grammar COMMAND g ARGUMENTS…` where the file `g` holds `source`.
fn run(command: &str, source: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    Folder::new().with("g", source).run(&[&[command, "g"], arguments].concat())
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
