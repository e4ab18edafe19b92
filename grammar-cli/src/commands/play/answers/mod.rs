//! The child process, which compiles one source and answers the page's questions about it.
//!
//! | A question's `kind` | Its other fields | The answer |
//! | --- | --- | --- |
//! | `overview` | | [`overview`]: errors, conflicts, classes and entries |
//! | `tree` | `grammar`, `entry`, `input` | [`tree`]: the input's errors and its tree |
//! | `steps` | the same, and `method` | [`steps`]: each step of the parse, with the table and the sets |
//!
//! `grammar` counts the source's grammars from 0. Where there is no answer, `error` says why.

mod marks;
mod overview;
mod steps;
mod table;
mod tree;

use crate::failure::{Failure, Outcome};
use crate::interpreter::Interpreter;
use crate::io::output::Output;
use crate::io::text::Text;
use crate::load::compiled::CompiledGrammar;
use crate::load::file::GrammarFile;
use crate::load::selection::{ParserChoice, Selection};
use clap::ValueEnum;
use grammar_core::syntax::cfg::Setting;
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use steps::Stepper;

/// Answers the questions on standard input until it is closed.
pub fn serve(file: Option<&Path>, cfg: &[Setting], out: &mut Output) -> Outcome {
    let lines = read_in_background();
    let Ok(grammar) = lines.recv() else { return Ok(()) };
    let file = file.filter(|_| grammar["is_file"] == true).unwrap_or(Path::new("-"));
    let text = Text::new("the grammar".to_owned(), grammar["source"].as_str().unwrap_or_default().to_owned());
    let selection = Selection { file: file.to_owned(), entry: None, grammar: None, parser: None, cfg: cfg.to_vec() };
    let loaded = GrammarFile::of_edit(text, &selection);
    let mut session = loaded.as_ref().map(|file| Session { file, interpreter: None, stepper: None });
    for question in lines {
        let answer = match &mut session {
            Ok(session) => session.answer(&question).map_err(|failure| failure.to_string()),
            Err(failure) => Err(failure.to_string()),
        };
        writeln!(out, "{}", answer.unwrap_or_else(|error| json!({ "error": error })))?;
        out.flush()?;
    }
    Ok(())
}

/// The lines of standard input. Its end means that the server is gone, so it ends the process, even in mid-work.
fn read_in_background() -> Receiver<Value> {
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        for line in std::io::stdin().lines().map_while(Result::ok) {
            _ = sender.send(serde_json::from_str(&line).unwrap_or_default());
        }
        std::process::exit(0)
    });
    lines
}

/// What a parser was built for: a grammar's index, an entry, and for the stepper a method.
type Purpose = (usize, String, String);

/// A compiled source, and the parsers used last. They serve for as long as only the input changes.
struct Session<'a> {
    file: &'a GrammarFile,
    interpreter: Option<(Purpose, Interpreter<'a>)>,
    stepper: Option<(Purpose, Stepper<'a>)>,
}

impl<'a> Session<'a> {
    fn answer(&mut self, question: &Value) -> Outcome<Value> {
        let field = |name: &str| question[name].as_str().unwrap_or_default();
        let index = question["grammar"].as_u64().unwrap_or(0) as usize;
        let entry = field("entry");
        let purpose = (index, entry.to_owned(), field("method").to_owned());
        match field("kind") {
            "overview" => Ok(overview::of(self.file)),
            "tree" => {
                let compiled = self.grammar(index)?;
                if compiled.compilation.parser.is_none() {
                    return Err(Failure::Faulty("there is no parser until the grammar's errors are mended".to_owned()));
                }
                let interpreter = reuse(&mut self.interpreter, purpose, || Interpreter::new(compiled, Some(entry)))?;
                Ok(tree::of(interpreter, field("input")))
            }
            "steps" => {
                let compiled = self.grammar(index)?;
                let Ok(ParserChoice(Some(method))) = ParserChoice::from_str(field("method"), false) else {
                    return Err(Failure::WrongCall("the method is no back end".to_owned()));
                };
                let stepper = reuse(&mut self.stepper, purpose, || Stepper::new(compiled, method, entry))?;
                Ok(stepper.run(field("input")))
            }
            _ => Err(Failure::WrongCall("there is no such question".to_owned())),
        }
    }

    fn grammar(&self, index: usize) -> Outcome<&'a CompiledGrammar> {
        self.file.grammars.get(index).ok_or_else(|| Failure::Faulty("the grammar cannot be read".to_owned()))
    }
}

/// What `kept` holds if it was made for `purpose`, or else a new one in its place.
fn reuse<T>(kept: &mut Option<(Purpose, T)>, purpose: Purpose, make: impl FnOnce() -> Outcome<T>) -> Outcome<&T> {
    let value = match kept.take() {
        Some((earlier, value)) if earlier == purpose => value,
        _ => make()?,
    };
    Ok(&kept.insert((purpose, value)).1)
}
