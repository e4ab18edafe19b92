//! A file with the grammars that the arguments select from it, and the output that is alike for all subcommands.

use super::calls::{self, Call};
use super::compiled::CompiledGrammar;
use super::fragments;
use super::selection::{ParserChoice, Selection};
use crate::failure::{Failure, Outcome};
use crate::io::message::Message;
use crate::io::output::{self, Output};
use crate::io::text::{Text, printable};
use grammar_core::diagnostic::Severity;
use grammar_core::syntax::Backend;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};

/// A file and the chosen grammars in it.
pub struct GrammarFile {
    pub text: Text,
    pub grammars: Vec<CompiledGrammar>,
    /// The error of Rust's lexer, if it stopped before any grammar was found.
    unreadable: Option<Message>,
}

impl GrammarFile {
    pub fn load(selection: &Selection) -> Outcome<Self> {
        Self::of_text(Text::read_source(&selection.file)?, selection, None)
    }

    /// Takes `text` for an edit of the selected file, or with `-` of none. Whatever it says, no file is read that the
    /// saved one does not lead to.
    pub fn of_edit(text: Text, selection: &Selection) -> Outcome<Self> {
        let read_for_saved = || {
            let mut saved = Text::read_source(&selection.file).ok()?;
            let mut calls = calls::calls(&saved).ok()?.ok()?;
            Some(fragments::link(&mut calls, &mut saved, &selection.file, &selection.cfg, None))
        };
        let readable = (selection.file != Path::new("-")).then(read_for_saved).flatten().unwrap_or_default();
        Self::of_text(text, selection, Some(&readable))
    }

    fn of_text(mut text: Text, selection: &Selection, readable: Option<&[PathBuf]>) -> Outcome<Self> {
        let mut calls = match calls::calls(&text)? {
            Ok(calls) => without_templates(&text, calls)?,
            Err(error) => return Ok(Self { text, grammars: Vec::new(), unreadable: Some(error) }),
        };
        fragments::link(&mut calls, &mut text, &selection.file, &selection.cfg, readable);
        let compile = |(number, mut call): (usize, Call)| {
            if let Some(choice) = selection.parser {
                call.body = with_parser(call.body, choice);
            }
            CompiledGrammar::new(&text, number, call)
        };
        let grammars = choose(&text, calls, selection)?.into_iter().map(compile).collect();
        Ok(Self { text, grammars, unreadable: None })
    }

    /// Loads the one grammar that a command is to run, which is the first that `selection` allows, or reports its errors.
    pub fn load_one(selection: &Selection, json: bool, out: &mut Output) -> Outcome<Self> {
        let mut grammar_file = Self::load(selection)?;
        if let ([first, _, ..], false) = (&grammar_file.grammars[..], json) {
            output::to_stderr(&format!(
                "note: using {}; `--entry` or `--grammar` picks another",
                grammar_file.title(first)
            ));
        }
        grammar_file.grammars.truncate(1);
        if json && grammar_file.verdict().is_err() {
            out.print(&grammar_file.to_json(|_| None))?;
        } else {
            grammar_file.print_errors();
        }
        grammar_file.verdict().map(|()| grammar_file)
    }

    pub fn messages(&self) -> impl Iterator<Item = &Message> {
        self.unreadable.iter().chain(self.grammars.iter().flat_map(|compiled| &compiled.messages))
    }

    fn errors(&self) -> impl Iterator<Item = &Message> {
        self.messages().filter(|message| message.severity == Severity::Error)
    }

    /// Warnings are left to `check`.
    pub fn print_errors(&self) {
        self.errors().for_each(|error| error.print(&self.text));
    }

    /// Fails if any of the grammars has an error, which must have been reported.
    pub fn verdict(&self) -> Outcome {
        if self.errors().next().is_some() { Err(Failure::Reported) } else { Ok(()) }
    }

    /// What tells `compiled` from the other grammars of the file.
    pub fn title(&self, compiled: &CompiledGrammar) -> String {
        format!("grammar `{}` ({}:{})", compiled.name(), self.text.name, compiled.line)
    }

    /// Prints the errors and then each grammar's `text`, or else the JSON document with each grammar's `fields`.
    ///
    /// Conflicts are errors, but do not stop the output: it is there to help with them.
    pub fn print(
        &self,
        as_json: bool,
        out: &mut Output,
        text: fn(&CompiledGrammar) -> Option<String>,
        fields: fn(&CompiledGrammar) -> Option<Value>,
    ) -> Outcome {
        if as_json {
            out.print(&self.to_json(fields))?;
        } else {
            self.print_errors();
            out.print(&self.sections(text))?;
        }
        self.verdict()
    }

    /// The text for each grammar that has any, under its title if there are several.
    fn sections(&self, mut section: impl FnMut(&CompiledGrammar) -> Option<String>) -> String {
        let titled = |compiled: &CompiledGrammar| match (section(compiled)?, self.grammars.len()) {
            (text, 1) => Some(text),
            (text, _) => Some(format!("== {} ==\n\n{text}", self.title(compiled))),
        };
        self.grammars.iter().filter_map(titled).collect::<Vec<_>>().join("\n")
    }

    /// The document for `--json`, with the fields of `details` added to each grammar's.
    pub fn to_json(&self, mut details: impl FnMut(&CompiledGrammar) -> Option<Value>) -> String {
        let grammar = |compiled: &CompiledGrammar| {
            let entries: Vec<_> = compiled.entries().iter().map(|entry| &entry.name.text).collect();
            let common = json!({ "number": compiled.number, "line": compiled.line, "entries": entries });
            let parts = [common].into_iter().chain(details(compiled));
            parts
                .filter_map(|part| if let Value::Object(fields) = part { Some(fields) } else { None })
                .flatten()
                .collect()
        };
        let document = json!({
            "file": self.text.name,
            "ok": self.verdict().is_ok(),
            "diagnostics": self.messages().map(|message| message.to_json(&self.text)).collect::<Vec<_>>(),
            "grammars": self.grammars.iter().map(grammar).collect::<Vec<Map<_, _>>>(),
        });
        format!("{document:#}\n")
    }
}

/// The calls that can be read without expanding a macro. Each of the others gets a note, or if none is left, an error.
fn without_templates(text: &Text, mut calls: Vec<Call>) -> Outcome<Vec<Call>> {
    let remark = |call: &Call| {
        Some(format!(
            "the `grammar!` call at {}:{} is passed over: it uses `{}` outside an action, and the command does not expand `macro_rules!`",
            text.name,
            text.line(call.place.start),
            &text.content[call.variable.clone()?],
        ))
    };
    let mut remarks: Vec<_> = calls.iter().filter_map(remark).collect();
    calls.retain(|call| call.variable.is_none());
    let fatal = remarks.pop_if(|_| calls.is_empty());
    remarks.iter().for_each(|remark| output::to_stderr(&format!("note: {}", printable(remark))));
    fatal.map_or(Ok(calls), |remark| Err(Failure::Faulty(remark)))
}

/// The calls that `--grammar` and `--entry` leave, with their numbers.
fn choose(text: &Text, calls: Vec<Call>, selection: &Selection) -> Outcome<Vec<(usize, Call)>> {
    let total = calls.len();
    let mut chosen: Vec<_> = (1..).zip(calls).collect();
    if let Some(wanted) = selection.grammar {
        chosen.retain(|&(number, _)| number == wanted.get());
        if chosen.is_empty() {
            return Err(Failure::WrongCall(format!("there is no grammar {wanted}: {} has {total}", text.name)));
        }
    }
    if let Some(wanted) = &selection.entry {
        let mut known = Vec::new();
        chosen.retain(|(_, call)| {
            let entries = grammar_core::prepare(call.body.clone()).grammar.entries;
            known.extend(entries.iter().map(|entry| format!("`{}`", entry.name.text)));
            // A grammar too broken to have entries is kept for its errors.
            entries.is_empty() || entries.iter().any(|entry| entry.name.text == *wanted)
        });
        if chosen.is_empty() {
            let known = known.join(", ");
            return Err(Failure::WrongCall(format!("{wanted:?} is not an entry (a `pub` rule); there is {known}")));
        }
    }
    Ok(chosen)
}

/// `body` with `choice` in place of the options that pick its back end.
fn with_parser(body: TokenStream, choice: ParserChoice) -> TokenStream {
    let tokens: Vec<_> = body.into_iter().collect();
    let mut rest = &tokens[..];
    let mut options = Vec::new();
    let keeps_conflicts = choice.0 == Some(Backend::Lalr);
    while let [TokenTree::Punct(hash), TokenTree::Punct(_), TokenTree::Group(option), after @ ..] = rest
        && hash.as_char() == '#'
    {
        let name = option.stream().into_iter().next().map(|name| name.to_string()).unwrap_or_default();
        if name != "parser" && (name != "conflicts" || keeps_conflicts) {
            options.extend_from_slice(&rest[..3]);
        }
        rest = after;
    }
    let name = Ident::new(choice.name(), Span::call_site());
    quote::quote!(#![parser(#name)] #(#options)* #(#rest)*)
}
