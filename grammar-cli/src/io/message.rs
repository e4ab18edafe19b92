//! Errors and warnings that point into a file, for people and for programs.

use super::output;
use super::text::{Text, printable};
use crate::failure::Failure;
use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};
use grammar_core::diagnostic::{Diagnostic, Severity, Span};
use serde_json::{Value, json};
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Message {
    pub severity: Severity,
    /// Its kind, in snake case.
    pub code: &'static str,
    pub range: Range<usize>,
    pub title: String,
    /// Paragraphs whose line breaks and indentation matter.
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub related: Vec<(Range<usize>, String)>,
}

/// The bytes that `span` covers, unless it stands for the whole macro call.
pub fn byte_range(span: Span) -> Option<Range<usize>> {
    let first = span.first.byte_range();
    let last = span.last.byte_range();
    (!first.is_empty()).then(|| first.start..first.end.max(last.end))
}

impl Message {
    pub fn error(code: &'static str, range: Range<usize>, title: impl Into<String>) -> Self {
        let notes = Vec::new();
        let related = Vec::new();
        Self { severity: Severity::Error, code, range, title: title.into(), notes, help: None, related }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// A diagnostic of the macro. `call` is the place for those that concern the whole grammar.
    pub fn of(diagnostic: &Diagnostic, call: &Range<usize>) -> Self {
        let Diagnostic { severity, code, span, message: title, notes, help, related } = diagnostic.clone();
        let related = related.into_iter().filter_map(|(span, label)| Some((byte_range(span)?, label))).collect();
        Self { severity, code, range: byte_range(span).unwrap_or(call.clone()), title, notes, help, related }
    }

    fn snippet<'a>(&self, text: &'a Text) -> Snippet<'a, Annotation<'a>> {
        // The end of a file that ends with a line break is shown on its last line.
        let last = text.content.trim_end_matches(['\r', '\n']).len();
        let main = if self.range.start > last && self.range.is_empty() { last..last } else { self.range.clone() };
        let hull =
            self.related.iter().fold(main.clone(), |hull, (it, _)| hull.start.min(it.start)..hull.end.max(it.end));
        let shown = text.lines_around(hull);
        let within = |range: &Range<usize>| range.start - shown.start..range.end - shown.start;
        let (same, others): (Vec<_>, Vec<_>) = self.related.iter().partition(|(range, _)| *range == main);
        let primary =
            AnnotationKind::Primary.span(within(&main)).label(same.first().map(|(_, label)| printable(label)));
        let others = others
            .into_iter()
            .map(|(range, label)| AnnotationKind::Context.span(within(range)).label(printable(label)));
        let snippet = Snippet::source(&text.content[shown.clone()]).line_start(text.line(shown.start));
        snippet.path(&text.name).annotation(primary).annotations(others)
    }

    /// The message with its source lines, as rustc would lay it out.
    pub fn render(&self, text: &Text, renderer: &Renderer) -> String {
        let (level, allow) = match self.severity {
            Severity::Error => (Level::ERROR, None),
            Severity::Warning(lint) => (Level::WARNING, Some(format!("`#![allow({})]` silences this", lint.name()))),
        };
        let lines = |text: &str| text.split('\n').map(printable).collect::<Vec<_>>().join("\n");
        let mentions_allow = self.notes.iter().chain(&self.help).any(|text| text.contains("#![allow("));
        let group = (level.primary_title(printable(&self.title)).element(self.snippet(text)))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(lines(note))))
            .elements(self.help.iter().map(|help| Level::HELP.message(lines(help))))
            .elements(allow.filter(|_| !mentions_allow).map(|allow| Level::NOTE.message(allow)));
        renderer.render(&[group]).lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }

    pub fn print(&self, text: &Text) {
        output::to_stderr(&format!("{}\n", self.render(text, &Renderer::styled())));
    }

    /// Prints this error, and gives the failure to return.
    pub fn fail(&self, text: &Text) -> Failure {
        self.print(text);
        Failure::Reported
    }

    pub fn to_json(&self, text: &Text) -> Value {
        let related = self.related.iter().map(|(range, label)| json!({ "message": label, "span": place(text, range) }));
        json!({
            "severity": if self.severity == Severity::Error { "error" } else { "warning" },
            "code": self.code,
            "message": self.title,
            "span": place(text, &self.range),
            "notes": self.notes,
            "help": self.help,
            "related": related.collect::<Vec<_>>(),
        })
    }
}

fn place(text: &Text, range: &Range<usize>) -> Value {
    let (line, column) = text.position(range.start);
    let (end_line, end_column) = text.position(range.end);
    json!({ "line": line, "column": column, "end_line": end_line, "end_column": end_column })
}
