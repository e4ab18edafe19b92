//! `grammar complete`: what can stand at a caret.

use crate::failure::{Failure, Outcome};
use crate::interpreter::Interpreter;
use crate::io::output::Output;
use crate::io::text::{self, Text};
use crate::load::file::GrammarFile;
use crate::load::selection::Selection;
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_runtime::internal::Source;
use grammar_runtime::{LineIndex, Position};
use serde_json::json;
use std::io::Write;
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The half-typed file; `-` is standard input
    #[arg(default_value = "-")]
    input: PathBuf,
    /// Complete this text instead of a file
    #[arg(short, long, conflicts_with = "input", allow_hyphen_values = true)]
    text: Option<String>,
    /// A byte offset, or LINE:COLUMN counted from 1 [default: the end of the input]
    #[arg(short, long, value_name = "PLACE")]
    caret: Option<Caret>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy)]
enum Caret {
    Offset(usize),
    Position(Position),
}

impl FromStr for Caret {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |digits: &str| digits.parse().map_err(|_| "expected a byte offset, or LINE:COLUMN");
        match text.split_once(':') {
            None => number(text).map(Self::Offset),
            Some((line, column)) => match (number(line)?, number(column)?) {
                (0, _) | (_, 0) => Err("lines and columns count from 1"),
                (line, column) => Ok(Self::Position(Position { line, column })),
            },
        }
    }
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        if self.text.is_none() && self.input == *"-" && self.selection.file == *"-" {
            return Err(Failure::WrongCall("the grammar and the input cannot both be standard input".to_owned()));
        }
        let grammar_file = GrammarFile::load_one(&self.selection, self.json, out)?;
        let interpreter = Interpreter::new(&grammar_file.grammars[0], self.selection.entry.as_deref())?;
        if interpreter.parser.backtracks() {
            return Err(Failure::Faulty("`backtrack` has no completion; try `--parser glr`".to_owned()));
        }
        let (name, bytes) = match &self.text {
            Some(text) => ("<text>".to_owned(), text.clone().into_bytes()),
            None => text::read_bytes(&self.input)?,
        };
        if interpreter.lexer.unicode {
            let text = Text::decode_input(name, bytes)?;
            self.show(&interpreter, text.content.as_str(), &text, out)
        } else {
            self.show(&interpreter, bytes.as_slice(), &Text::of_bytes(name, &bytes), out)
        }
    }

    fn wants_json(&self) -> bool {
        self.json
    }
}

impl Arguments {
    fn caret_in(&self, text: &Text) -> Outcome<usize> {
        match self.caret {
            None => Ok(text.content.len()),
            Some(Caret::Offset(offset)) => Ok(offset),
            Some(Caret::Position(position)) => LineIndex::new(&text.content)
                .offset(position)
                .ok_or_else(|| Failure::WrongCall(format!("{} has no line {}", text.name, position.line))),
        }
    }

    /// `text` is `source` as messages quote it.
    fn show<S: Source + ?Sized>(
        &self,
        interpreter: &Interpreter,
        source: &S,
        text: &Text,
        out: &mut Output,
    ) -> Outcome {
        let completion = interpreter.complete(source, self.caret_in(text)?, text).map_err(|message| {
            if self.json {
                return Failure::Faulty(message.title);
            }
            message.print(text);
            Failure::Reported
        })?;
        let span = completion.span();
        if self.json {
            let literals: Vec<_> = completion.literals().collect();
            let kinds: Vec<_> = completion.kinds().collect();
            let document = json!({ "ok": true, "span": [span.start, span.end], "literals": literals, "kinds": kinds });
            return Ok(writeln!(out, "{document}")?);
        }
        let literals: String = completion.literals().map(|literal| format!(" {literal:?}")).collect();
        let kinds: String = completion.kinds().map(|kind| format!(" {kind}")).collect();
        let word = &text.content[span.clone()];
        Ok(writeln!(out, "replaces: {word:?} at {span:?}\nliterals:{literals}\nkinds:{kinds}")?)
    }
}
