//! The grammars that a call names, compiled as the macro would compile them.

use crate::arguments::{ParserChoice, Selection};
use crate::failure::{Failure, Outcome};
use crate::message::Message;
use crate::output::{self, Output};
use crate::source::{self, Call};
use crate::text::{Text, printable};
use grammar_core::conflicts::{self, Explanation, Verdict};
use grammar_core::diagnostic::{Lint, Severity};
use grammar_core::select::{self, Analysis, Rejection};
use grammar_core::syntax::Backend;
use grammar_core::topdown::TopDown;
use grammar_core::{Compilation, model::Entry};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use serde_json::{Map, Value, json};

/// A file and the chosen grammars in it.
pub struct Project {
    pub text: Text,
    pub units: Vec<Unit>,
    /// The error of Rust's lexer, if it stopped before any grammar was found.
    unreadable: Option<Message>,
}

/// One grammar.
pub struct Unit {
    /// Its position among those of its file, from 1.
    pub number: usize,
    pub line: usize,
    pub compilation: Compilation,
    pub messages: Vec<Message>,
    /// Why its back end refuses it, if it has no other fault.
    pub rejection: Option<Rejection>,
}

/// What a back end made of a grammar, conflicts and all.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub backend: Backend,
    pub analysis: &'a Analysis,
    pub top_down: Option<&'a TopDown>,
}

impl Project {
    pub fn load(selection: &Selection) -> Outcome<Self> {
        let text = Text::read_source(&selection.file)?;
        let calls = match source::calls(&text)? {
            Ok(calls) => without_templates(&text, calls)?,
            Err(error) => return Ok(Self { text, units: Vec::new(), unreadable: Some(error) }),
        };
        let compile = |(number, mut call): (usize, Call)| {
            if let Some(choice) = selection.parser {
                call.body = with_parser(call.body, choice);
            }
            Unit::new(&text, number, call)
        };
        let units = choose(&text, calls, selection)?.into_iter().map(compile).collect();
        Ok(Self { text, units, unreadable: None })
    }

    /// Loads the one grammar that a command is to run, which is the first that `selection` allows, or reports its errors.
    pub fn load_one(selection: &Selection, json: bool, out: &mut Output) -> Outcome<Self> {
        let mut project = Self::load(selection)?;
        if let ([first, _, ..], false) = (&project.units[..], json) {
            output::to_stderr(&format!("note: using {}; `--entry` or `--grammar` picks another", project.title(first)));
        }
        project.units.truncate(1);
        if json && project.verdict().is_err() {
            out.print(&project.to_json(|_| None))?;
        } else {
            project.print_errors();
        }
        project.verdict().map(|()| project)
    }

    pub fn messages(&self) -> impl Iterator<Item = &Message> {
        self.unreadable.iter().chain(self.units.iter().flat_map(|unit| &unit.messages))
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

    /// What tells `unit` from the other grammars of the file.
    pub fn title(&self, unit: &Unit) -> String {
        format!("grammar `{}` ({}:{})", unit.name(), self.text.name, unit.line)
    }

    /// The text for each grammar that has any, under its title if there are several.
    pub fn sections(&self, mut section: impl FnMut(&Unit) -> Option<String>) -> String {
        let titled = |unit: &Unit| match (section(unit)?, self.units.len()) {
            (text, 1) => Some(text),
            (text, _) => Some(format!("== {} ==\n\n{text}", self.title(unit))),
        };
        self.units.iter().filter_map(titled).collect::<Vec<_>>().join("\n")
    }

    /// The document for `--json`, with the fields of `details` added to each grammar's.
    pub fn to_json(&self, mut details: impl FnMut(&Unit) -> Option<Value>) -> String {
        let grammar = |unit: &Unit| {
            let entries: Vec<_> = unit.entries().iter().map(|entry| &entry.name.text).collect();
            let common = json!({ "number": unit.number, "line": unit.line, "entries": entries });
            let parts = [common].into_iter().chain(details(unit));
            parts
                .filter_map(|part| if let Value::Object(fields) = part { Some(fields) } else { None })
                .flatten()
                .collect()
        };
        let document = json!({
            "file": self.text.name,
            "ok": self.verdict().is_ok(),
            "diagnostics": self.messages().map(|message| message.to_json(&self.text)).collect::<Vec<_>>(),
            "grammars": self.units.iter().map(grammar).collect::<Vec<Map<_, _>>>(),
        });
        format!("{document:#}\n")
    }
}

impl Unit {
    fn new(text: &Text, number: usize, call: Call) -> Self {
        let compilation = grammar_core::compile(call.body);
        let messages = compilation.diagnostics.iter().map(|diagnostic| Message::of(diagnostic, &call.place)).collect();
        let Compilation { grammar, lexer, parser, .. } = &compilation;
        let refused = lexer.as_ref().filter(|_| parser.is_none());
        let rejection = refused.and_then(|lexer| select::select(grammar, lexer, grammar.options.backend).err());
        let line = text.line(call.place.start);
        Self { number, line, compilation, messages, rejection: rejection.map(|boxed| *boxed) }
    }

    /// Compiles source that the command wrote itself.
    pub fn of_source(text: &Text) -> Outcome<Self> {
        Ok(Self::new(text, 1, source::first_call(text)?))
    }

    /// The options that would silence its warnings.
    pub fn allow_options(&self) -> impl Iterator<Item = String> {
        let raised = |&(lint, _): &(Lint, &str)| self.messages.iter().any(|it| it.severity == Severity::Warning(lint));
        Lint::ALL.into_iter().filter(raised).map(|(_, name)| format!("allow({name})"))
    }

    pub fn entries(&self) -> &[Entry] {
        &self.compilation.grammar.entries
    }

    /// The name of its first entry.
    pub fn name(&self) -> &str {
        self.entries().first().map_or("grammar", |entry| &entry.name.text)
    }

    /// Whether it has no faults but conflicts, so that it can be analysed.
    pub fn is_well_formed(&self) -> bool {
        self.compilation.lexer.is_some()
    }

    /// Its conflicts, those that its options allow included.
    pub fn explanations(&self) -> Vec<Explanation> {
        let Compilation { grammar, lexer: Some(lexer), parser, .. } = &self.compilation else { return Vec::new() };
        let tolerant = parser.as_ref().filter(|parser| parser.analysis.table.conflicts().next().is_some());
        let allowed = tolerant.map(|parser| Rejection::BottomUp(parser.analysis.clone()));
        let rejection = self.rejection.as_ref().or(allowed.as_ref());
        let mut explanations = rejection.map(|it| conflicts::explanations(grammar, lexer, it)).unwrap_or_default();
        // Backtracking decides all other conflicts by itself.
        explanations
            .retain(|it| grammar.options.backend != Some(Backend::Backtrack) || it.verdict == Verdict::Ambiguous);
        explanations
    }

    pub fn tables(&self) -> Option<Tables<'_>> {
        let backend = self.compilation.grammar.options.backend.unwrap_or(Backend::Lr1);
        match (&self.compilation.parser, &self.rejection) {
            (Some(parser), _) => {
                Some(Tables { backend: parser.backend, analysis: &parser.analysis, top_down: parser.top_down.as_ref() })
            }
            (_, Some(Rejection::TopDown(analysis, top_down))) => {
                Some(Tables { backend, analysis, top_down: Some(top_down) })
            }
            (_, Some(Rejection::BottomUp(analysis))) => Some(Tables { backend, analysis, top_down: None }),
            _ => None,
        }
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
