//! Errors and warnings that point into a file, for people and for programs.

use super::output;
use super::quotation::{Quotation, with_joined};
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

    /// The ranges to draw: the message's own, and then the related ones.
    fn marked_ranges(&self, text: &Text) -> Vec<Range<usize>> {
        // The end of a file that ends with a line break is shown on its last line.
        let last = text.content.trim_end_matches(['\r', '\n']).len();
        let main = if self.range.start > last && self.range.is_empty() { last..last } else { self.range.clone() };
        let related = self.related.iter().map(|(range, _)| range.clone());
        let drawn = |range| with_joined(&text.content, without_last_line_ends(&text.content, range));
        [main].into_iter().chain(related).map(drawn).collect()
    }

    fn annotations<'a>(&self, marked: &[Range<usize>], quotation: &Quotation) -> Vec<Annotation<'a>> {
        let labels = self.related.iter().map(|(_, label)| printable(label));
        let (same, others): (Vec<_>, Vec<_>) =
            marked[1..].iter().zip(labels).partition(|(range, _)| **range == marked[0]);
        let label = same.into_iter().next().map(|(_, label)| label);
        let primary = AnnotationKind::Primary.span(quotation.range(&marked[0])).label(label);
        let context = |(range, label)| AnnotationKind::Context.span(quotation.range(range)).label(label);
        [primary].into_iter().chain(others.into_iter().map(context)).collect()
    }

    /// All that it says outside the source lines.
    fn wording(&self, text: &Text) -> String {
        let labels = self.related.iter().map(|(_, label)| label);
        [&text.name, &self.title].into_iter().chain(&self.notes).chain(&self.help).chain(labels).cloned().collect()
    }

    /// The message with its source lines, as rustc would lay it out.
    pub fn render(&self, text: &Text, renderer: &Renderer) -> String {
        let marked = self.marked_ranges(text);
        let hull = marked.iter().fold(marked[0].clone(), |hull, it| hull.start.min(it.start)..hull.end.max(it.end));
        let quoted = text.lines_around(hull);
        let quotation = Quotation::new(&text.content, quoted.clone(), &marked, &self.wording(text));
        let snippet = Snippet::source(&quotation.text).line_start(text.line(quoted.start)).path(&text.name);
        let snippet = snippet.annotations(self.annotations(&marked, &quotation));

        let (level, allow) = match self.severity {
            Severity::Error => (Level::ERROR, None),
            Severity::Warning(lint) => (Level::WARNING, Some(format!("`#![allow({})]` silences this", lint.name()))),
        };
        let lines = |text: &str| text.split('\n').map(printable).collect::<Vec<_>>().join("\n");
        let mentions_allow = self.notes.iter().chain(&self.help).any(|text| text.contains("#![allow("));
        let group = (level.primary_title(printable(&self.title)).element(snippet))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(lines(note))))
            .elements(self.help.iter().map(|help| Level::HELP.message(lines(help))))
            .elements(allow.filter(|_| !mentions_allow).map(|allow| Level::NOTE.message(allow)));
        let rendered = renderer.render(&[group]);

        // The renderer has counted the column in the quotation, where escapes and stand-ins move it.
        let (line, column) = text.position(marked[0].start);
        let place = |column: usize| format!("{}:{line}:{column}", text.name);
        let rendered = rendered.replacen(&place(quotation.column(&marked[0])), &place(column), 1);
        quotation.restore(&rendered).lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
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

/// `range` up to the line end after its last visible character. A mark that took in a `"\n"` would run on into the next
/// line, which has no part in the error.
fn without_last_line_ends(content: &str, range: Range<usize>) -> Range<usize> {
    let marked = &content[range.clone()];
    let visible = marked.trim_end().len();
    let Some(blanks) = marked[visible..].find('\n') else { return range };
    range.start..range.start + marked[..visible + blanks].trim_end_matches('\r').len()
}

fn place(text: &Text, range: &Range<usize>) -> Value {
    let (line, column) = text.position(range.start);
    let (end_line, end_column) = text.position(range.end);
    json!({ "line": line, "column": column, "end_line": end_line, "end_column": end_column })
}
