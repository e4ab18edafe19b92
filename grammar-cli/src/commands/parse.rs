//! `grammar parse`: the tree, trace or errors of each input.

use crate::failure::{Failure, Outcome};
use crate::interpreter::{Interpreter, Parsed, SyntaxError};
use crate::io::message::Message;
use crate::io::output::{self, Output, counted};
use crate::io::text::{self, Text, printable};
use crate::load::file::GrammarFile;
use crate::load::selection::Selection;
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_runtime::Node;
use grammar_runtime::internal::Source;
use serde_json::{Value, json};
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

/// The errors that are shown with their source lines. JSON has them all.
const ERRORS_SHOWN: usize = 100;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The files to parse; `-` is standard input
    #[arg(value_name = "INPUT", default_value = "-")]
    inputs: Vec<PathBuf>,
    /// Parse this text instead of a file
    #[arg(short, long, conflicts_with = "inputs", allow_hyphen_values = true)]
    text: Option<String>,
    /// Print the tree as an s-expression
    #[arg(long, group = "form")]
    sexp: bool,
    /// Print the tree for Graphviz
    #[arg(long, group = "form")]
    dot: bool,
    /// Print each step of the parser instead of the tree
    #[arg(long, group = "form")]
    trace: bool,
    /// Print the tree and the errors as JSON
    #[arg(long, group = "form")]
    json: bool,
    /// Print only the errors
    #[arg(short, long, group = "form")]
    quiet: bool,
    /// After errors, print the tree that recovery made
    #[arg(long, conflicts_with_all = ["trace", "quiet"])]
    recover: bool,
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        self.refuse_shared_stdin()?;
        let grammar_file = GrammarFile::load_one(&self.selection, self.json, out)?;
        let interpreter = Interpreter::new(&grammar_file.grammars[0], self.selection.entry.as_deref())?;
        match (&self.text, &self.inputs[..]) {
            (Some(text), _) => self.parse(&interpreter, "<text>".to_owned(), text.clone().into_bytes(), out),
            (None, [path]) => self.parse_file(&interpreter, path, out),
            (None, _) => self.parse_each_file(&interpreter, out),
        }
    }

    fn wants_json(&self) -> bool {
        self.json
    }
}

impl Arguments {
    /// Standard input can be read only once.
    fn refuse_shared_stdin(&self) -> Outcome {
        let stdin = Path::new("-");
        let cause = match self.inputs.iter().filter(|&path| self.text.is_none() && path == stdin).count() {
            1.. if self.selection.file == stdin => "the grammar and the input cannot both be standard input",
            2.. => "only one input can be standard input",
            _ => return Ok(()),
        };
        Err(Failure::WrongCall(cause.to_owned()))
    }

    /// With several inputs, the output must say which one each part is for.
    fn names_inputs(&self) -> bool {
        self.inputs.len() > 1
    }

    /// Goes on after an input that fails, and ends with the worst status.
    fn parse_each_file(&self, interpreter: &Interpreter, out: &mut Output) -> Outcome {
        let mut has_faulty_input = false;
        let mut unread = 0;
        for path in &self.inputs {
            let Err(failure) = self.parse_file(interpreter, path, out) else { continue };
            match failure {
                Failure::Output(_) => return Err(failure),
                Failure::Read { .. } => unread += 1,
                _ => has_faulty_input = true,
            }
            match failure {
                Failure::Reported => {}
                _ if self.json => {
                    let diagnostics = [failure.to_json()];
                    writeln!(
                        out,
                        "{}",
                        json!({ "file": text::name_of(path), "ok": false, "diagnostics": diagnostics })
                    )?;
                }
                _ => output::to_stderr(&format!("error: {}\n", printable(&failure.to_string()))),
            }
        }
        match unread {
            0 if has_faulty_input => Err(Failure::Reported),
            0 => Ok(()),
            _ => Err(Failure::WrongCall(format!("{unread} of {} inputs could not be read", self.inputs.len()))),
        }
    }

    fn parse_file(&self, interpreter: &Interpreter, path: &Path, out: &mut Output) -> Outcome {
        let (name, bytes) = text::read_bytes(path)?;
        self.parse(interpreter, name, bytes, out)
    }

    fn parse(&self, interpreter: &Interpreter, name: String, bytes: Vec<u8>, out: &mut Output) -> Outcome {
        if !interpreter.lexer.unicode {
            return show(self, interpreter, bytes.as_slice(), &Text::of_bytes(name, &bytes), out);
        }
        let text = Text::decode_input(name, bytes)?;
        // The input reaches the parser as it is, and there a line comment would run on over each CR.
        if text.content.contains('\r') && !text.content.contains('\n') {
            let name = &text.name;
            output::to_stderr(&format!("warning: {name} ends its lines with CR alone, which `\\n` does not match"));
        }
        show(self, interpreter, text.content.as_str(), &text, out)
    }
}

/// `text` is `source` as errors quote it.
fn show<S: Source + ?Sized>(
    arguments: &Arguments,
    interpreter: &Interpreter,
    source: &S,
    text: &Text,
    out: &mut Output,
) -> Outcome {
    let with_lexed_lines = interpreter.grammar.sees_lines().then(|| text.with_lone_cr_as_line_end());
    let text = with_lexed_lines.as_ref().unwrap_or(text);
    let parsed = interpreter.parse(source);
    let messages = interpreter.messages(&parsed, text);
    let Parsed { tree, errors, needs_rust } = parsed;
    if text.has_invalid_bytes() {
        let tokens =
            tree.root().descendants().filter(|node| node.is_token() && !node.is_error()).map(|node| node.span());
        tokens.chain(errors.iter().map(SyntaxError::span)).try_for_each(|span| text.require_utf8(span))?;
    }
    let has_tree = messages.is_empty() || arguments.recover && needs_rust.is_none();
    if arguments.json {
        let listed: Vec<_> =
            messages.iter().enumerate().map(|(index, it)| error_json(text, it, errors.get(index))).collect();
        out.print("{")?;
        if arguments.names_inputs() {
            write!(out, r#""file":{},"#, Value::from(text.name.as_str()))?;
        }
        write!(out, r#""ok":{},"errors":{},"tree":"#, messages.is_empty(), Value::from(listed))?;
        if has_tree {
            write_json(tree.root(), out)?
        } else {
            out.print("null")?
        }
        writeln!(out, "}}")?;
    } else {
        let drawing: Option<Box<dyn Display>> = match arguments {
            Arguments { trace: true, .. } if needs_rust.is_none() => Some(Box::new(interpreter.trace(source))),
            _ if arguments.quiet || !has_tree => None,
            Arguments { sexp: true, .. } => Some(Box::new(tree.to_sexp())),
            Arguments { dot: true, .. } => Some(Box::new(tree.to_dot().trim_end().to_owned())),
            _ => Some(Box::new(&tree)),
        };
        if let Some(drawing) = drawing {
            if arguments.names_inputs() {
                // Graphviz reads several graphs from one file, if all between them is a comment.
                writeln!(out, "{}== {} ==", if arguments.dot { "// " } else { "" }, text.name)?;
            }
            writeln!(out, "{drawing}")?;
        }
        out.flush()?;
        messages.iter().take(ERRORS_SHOWN).for_each(|message| message.print(text));
        if messages.len() > ERRORS_SHOWN {
            output::to_stderr(&format!("error: {} not shown", counted(messages.len() - ERRORS_SHOWN, "further error")));
        }
    }
    if messages.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

fn error_json(text: &Text, message: &Message, error: Option<&SyntaxError>) -> Value {
    let (line, column) =
        error.map_or_else(|| text.position(message.range.start), |error| (error.line(), error.column()));
    json!({
        "kind": message.code,
        "message": message.title,
        "line": line,
        "column": column,
        "span": [message.range.start, message.range.end],
        "expected": error.into_iter().flat_map(SyntaxError::expected).collect::<Vec<_>>(),
    })
}

/// Writes the tree without recursion, which `serde_json` would need: it may be as deep as the input is long.
fn write_json<S: Source + ?Sized>(root: Node<(), S>, out: &mut Output) -> Outcome {
    let mut open = Vec::new();
    let mut next = Some(root);
    while let Some(node) = next {
        let name = Value::from(node.name());
        let span = node.span();
        write!(
            out,
            r#"{{"{}":{name},"span":[{},{}],"#,
            if node.is_token() { "token" } else { "rule" },
            span.start,
            span.end
        )?;
        for (flag, _) in
            [("error", node.is_error()), ("missing", node.is_missing())].into_iter().filter(|&(_, is_set)| is_set)
        {
            write!(out, r#""{flag}":true,"#)?;
        }
        if node.is_token() {
            write!(out, r#""text":{}}}"#, Value::from(String::from_utf8_lossy(node.text().input().bytes)))?;
        } else {
            out.print(r#""children":["#)?;
            open.push(node.children().enumerate());
        }
        next = None;
        while let Some(siblings) = open.last_mut().filter(|_| next.is_none()) {
            match siblings.next() {
                Some((index, sibling)) => {
                    out.print(if index > 0 { "," } else { "" })?;
                    next = Some(sibling);
                }
                None => {
                    out.print("]}")?;
                    open.pop();
                }
            }
        }
    }
    Ok(())
}
