//! An ANTLR 4 grammar as `grammar!` source that takes the same inputs and gives the same trees.
//!
//! [`read`] makes one grammar of the files. [`lexer`] turns its lexer rules into tokens, and [`parser`] its parser rules
//! into the [`target`] rules. [`conflicts`] marks those for precedence and forks, and [`writer`] prints them. Each stage
//! adds what it had to change to the [`notes`] at the top. [`convert`] lists the stages, and this file finds the files.

mod charset;
mod conflicts;
mod convert;
mod lexer;
mod notes;
mod parser;
mod read;
mod target;
mod writer;

use crate::emit::layout;
use crate::failure::{Failure, Outcome};
use crate::io::message::Message;
use crate::io::output::Output;
use crate::io::overwrite;
use crate::io::text::{Text, printable};
use crate::load::compiled::CompiledGrammar;
use grammar_core::diagnostic::Severity;
use read::ast::{Fault, File, Name};
use std::path::{Path, PathBuf};

pub struct Source {
    pub path: PathBuf,
    pub text: Text,
}

impl Source {
    pub fn is_antlr(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "g4")
            || read::starts_like_grammar(&self.text.content)
    }
}

/// Writes the source to `target`, or else to `out`.
pub fn import(mut sources: Vec<Source>, entries: &[String], target: Option<&Path>, out: &mut Output) -> Outcome {
    let files = read_all(&mut sources, target)?;
    let rules: Vec<_> = files.iter().flat_map(|file| &file.contents.parser_rules).map(|rule| &rule.name.text).collect();
    if let Some(entry) = entries.iter().find(|entry| !rules.contains(entry)) {
        return Err(Failure::WrongCall(format!("there is no parser rule `{}` for `--entry`", printable(entry))));
    }
    let converted = convert::convert(files, entries).map_err(|fault| report(&sources, fault))?;
    let source = converted.preamble + &layout::formatted(&converted.call).unwrap_or(converted.call);
    out.deliver(target, &source)?;
    if converted.is_sound {
        return Ok(());
    }
    let draft = Text::new(target.map_or("<output>".to_owned(), |path| path.display().to_string()), source);
    let compiled = CompiledGrammar::of_source(&draft)?;
    compiled.messages.iter().filter(|it| it.severity == Severity::Error).for_each(|error| error.print(&draft));
    Err(Failure::Faulty(format!("{} was converted, but has the errors above", sources[0].text.name)))
}

/// Reads `sources`, and adds to them the grammars that they name and that lie beside them.
fn read_all(sources: &mut Vec<Source>, target: Option<&Path>) -> Outcome<Vec<File>> {
    let mut files: Vec<File> = Vec::new();
    loop {
        while let Some(Source { text, .. }) = sources.get(files.len()) {
            let file = read::read(files.len(), &text.content).map_err(|fault| report(sources, fault))?;
            file.quoted.iter().try_for_each(|range| text.require_utf8(range.clone()))?;
            files.push(file);
        }
        // ANTLR wants a file to be named after its grammar, but one that is not should still be read only once.
        let is_read = |name: &Name| {
            files.iter().any(|file| file.name.text == name.text)
                || sources.iter().any(|source| source.path.file_stem().is_some_and(|stem| *stem == *name.text))
        };
        let mut named = files.iter().flat_map(|file| file.imports.iter().chain(&file.vocabulary));
        let Some(name) = named.find(|name| !is_read(name)) else { return Ok(files) };
        let file_name = format!("{}.g4", name.text);
        let mut paths = sources.iter().map(|source| source.path.with_file_name(&file_name));
        let Some(path) = paths.find(|path| path.file_name().is_some_and(|it| *it == *file_name) && path.is_file())
        else {
            let message = format!("cannot find `{file_name}` beside this file: name it on the command line");
            return Err(report(sources, name.place.fault(message)));
        };
        target.iter().try_for_each(|target| overwrite::refuse(&path, target))?;
        sources.push(Source { text: Text::read_source(&path)?, path });
    }
}

fn report(sources: &[Source], Fault { place, message }: Fault) -> Failure {
    let text = &sources[place.file].text;
    text.require_utf8(place.range.clone())
        .err()
        .unwrap_or_else(|| Message::error("antlr", place.range, message).fail(text))
}
