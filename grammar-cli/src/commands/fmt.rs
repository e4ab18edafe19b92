//! `grammar fmt`: lays out the grammars and fragments of files in place. [`mod@format`] has the style.

use crate::emit::format::{self, Frame};
use crate::failure::{Failure, Outcome};
use crate::io::message::Message;
use crate::io::output::{self, Output};
use crate::io::text::{Text, printable, read_bytes};
use crate::io::verbatim::{self, Verbatim};
use crate::load::calls::{self, Call};
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_core::diagnostic::Diagnostic;
use grammar_core::syntax::definers;
use grammar_core::syntax::fragments::{self, Fragment};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Arguments {
    /// Rust files, or files with just a grammar's body; `-` goes from standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

impl Subcommand for Arguments {
    /// A failure in one file does not stop the others. The gravest decides the exit status.
    fn run(&self, out: &mut Output) -> Outcome {
        let mut failures: Vec<_> = self.files.iter().filter_map(|path| self.format_file(path, out).err()).collect();
        failures.sort_by_key(Failure::status);
        let gravest = failures.pop();
        failures.iter().for_each(output::report);
        gravest.map_or(Ok(()), Err)
    }
}

impl Arguments {
    fn format_file(&self, path: &Path, out: &mut Output) -> Outcome {
        let (name, bytes) = read_bytes(path)?;
        let file = Verbatim::decode(name, &bytes)?;
        let text = &file.text;
        let formatted = formatted(text, path.extension() == Some("rs".as_ref()))?;
        let is_changed = formatted != text.content;
        if self.check && is_changed {
            let same = text.content.bytes().zip(formatted.bytes()).take_while(|(old, new)| old == new).count();
            out.print(&format!("{}:{}: not formatted\n", text.name, text.line(same)))?;
            return Err(Failure::Reported);
        } else if !self.check && path == Path::new("-") {
            out.write_all(&file.encode(&formatted))?;
        } else if is_changed {
            verbatim::replace(path, &file.encode(&formatted))?;
        }
        Ok(())
    }
}

/// The content of `text`, with each grammar and fragment laid out. A syntax error in any of them is a failure.
fn formatted(text: &Text, is_named_as_rust: bool) -> Outcome<String> {
    let source = &text.content;
    let mut formatted = String::new();
    let mut end = 0;
    for call in readable_calls(text, is_named_as_rust)? {
        formatted += &source[end..call.inside.start];
        end = call.inside.end;
        // The line may have begun in the call before, and so have just been changed.
        let line = &formatted[formatted.rfind('\n').map_or(0, |end| end + 1)..];
        let margin = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let line_end =
            source[call.inside.start..].find('\n').map(|offset| call.inside.start + offset).or(source.find('\n'));
        let line_end = if line_end.is_some_and(|end| source[..end].ends_with('\r')) { "\r\n" } else { "\n" };
        let frame = Frame { margin: (!call.is_bare).then_some(margin), line_end };
        formatted += &format::body(&source[call.inside], frame).ok_or_else(|| {
            let line = text.line(call.place.start);
            Failure::Faulty(format!(
                "{}:{line}: this grammar cannot be laid out without changing its tokens",
                text.name
            ))
        })?;
    }
    Ok(formatted + &source[end..])
}

/// The outermost grammars and fragments in order, but for those that only a `macro_rules!` completes.
fn readable_calls(text: &Text, is_named_as_rust: bool) -> Outcome<Vec<Call>> {
    let tokens = calls::tokens(text)?.map_err(|error| error.fail(text))?;
    type Check = fn(&Call) -> Vec<Diagnostic>;
    let in_grammar: Check = |call| fragments::syntax_errors(&call.body);
    let in_fragment: Check =
        |call| Fragment::read(call.body.clone()).map_or_else(|it| vec![*it], |it| it.syntax_errors());
    let mut found = Vec::new();
    for (name, check) in [("grammar", in_grammar), ("fragment", in_fragment)] {
        found.extend(calls::find_calls(&tokens, name).into_iter().map(|call| (call, check)));
    }
    if found.is_empty() && !calls::is_rust(&tokens) {
        let bare = calls::first_call(text)?;
        let is_grammar = !is_named_as_rust || !definers(tokens).is_empty();
        found.extend(is_grammar.then_some((bare, in_grammar)));
    }
    found.sort_by_key(|(call, _)| call.place.start);

    let mut readable: Vec<Call> = Vec::new();
    let mut outcome = Ok(());
    for (call, check) in found {
        if readable.last().is_some_and(|outer| call.inside.start < outer.inside.end) {
            continue;
        } else if let Some(variable) = call.variable {
            let place = format!("{}:{}", text.name, text.line(call.place.start));
            let variable = printable(&text.content[variable]);
            output::to_stderr(&format!("note: the call at {place} is left as it is: it uses `{variable}`"));
            continue;
        }
        for error in check(&call) {
            outcome = Err(Message::of(&error, text, &call.place).fail(text));
        }
        readable.push(call);
    }
    outcome.map(|()| readable)
}
