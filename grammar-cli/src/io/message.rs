//! Errors and warnings that point into a file, for people and for programs.

use super::output;
use super::quotation::{Quotation, with_joined};
use super::text::{Text, printable};
use crate::failure::Failure;
use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};
use grammar_core::diagnostic::{Diagnostic, Severity, Span};
use serde_json::{Value, json};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Message {
    pub severity: Severity,
    /// Its kind, in snake case.
    pub code: &'static str,
    /// The file that `range` and `related` lie in, if that is a fragment's and not the one that the message is for.
    pub file: Option<Arc<Text>>,
    pub range: Range<usize>,
    pub title: String,
    /// Paragraphs whose line breaks and indentation matter.
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub related: Vec<(Range<usize>, String)>,
    /// The related places that lie in another file than `range`.
    pub elsewhere: Vec<(Location, String)>,
}

/// Some bytes of a grammar's file, or of a file with one of its fragments.
#[derive(Clone, Debug)]
pub struct Location {
    /// `None` for the grammar's own.
    pub file: Option<Arc<Text>>,
    pub range: Range<usize>,
}

impl Location {
    /// What `span` covers in a grammar of `text`, unless it stands for the whole macro call.
    pub fn of(span: Span, text: &Text) -> Option<Self> {
        let source = span.first.file();
        let file = text.fragment_files.iter().find(|(name, _)| *name == source).map(|(_, file)| file.clone());
        let range = span.first.join(span.last).unwrap_or(span.first).byte_range();
        (!span.first.byte_range().is_empty()).then_some(Self { file, range })
    }

    fn text<'a>(&'a self, own: &'a Text) -> &'a Text {
        self.file.as_deref().unwrap_or(own)
    }

    pub fn line(&self, own: &Text) -> usize {
        self.text(own).line(self.range.start)
    }

    /// The name of a fragment's file.
    pub fn file_name(&self) -> Option<&str> {
        self.file.as_ref().map(|file| file.name.as_str())
    }

    /// `line 3`, or `line 3 of parts.rs`.
    pub fn line_text(&self, own: &Text) -> String {
        format!("line {}{}", self.line(own), self.file_name().map(|name| format!(" of {name}")).unwrap_or_default())
    }

    fn to_json(&self, own: &Text) -> Value {
        let (line, column) = self.text(own).position(self.range.start);
        let (end_line, end_column) = self.text(own).position(self.range.end);
        let mut place = json!({ "line": line, "column": column, "end_line": end_line, "end_column": end_column });
        if let Some(name) = self.file_name() {
            place["file"] = name.into();
        }
        place
    }
}

impl Message {
    pub fn error(code: &'static str, range: Range<usize>, title: impl Into<String>) -> Self {
        let notes = Vec::new();
        let related = Vec::new();
        let title = title.into();
        Self {
            severity: Severity::Error,
            code,
            file: None,
            range,
            title,
            notes,
            help: None,
            related,
            elsewhere: Vec::new(),
        }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// A diagnostic of the macro. `call` is the place for those that concern the whole grammar.
    pub fn of(diagnostic: &Diagnostic, text: &Text, call: &Range<usize>) -> Self {
        let Diagnostic { severity, code, span, message: title, notes, help, related } = diagnostic.clone();
        let main = Location::of(span, text).unwrap_or(Location { file: None, range: call.clone() });
        let related = related.into_iter().filter_map(|(span, label)| Some((Location::of(span, text)?, label)));
        let (beside, elsewhere): (Vec<_>, _) = related.partition(|(place, _)| place.file_name() == main.file_name());
        let related = beside.into_iter().map(|(place, label)| (place.range, label)).collect();
        Self { severity, code, file: main.file, range: main.range, title, notes, help, related, elsewhere }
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
    pub fn render(&self, own: &Text, renderer: &Renderer) -> String {
        let text = self.file.as_deref().unwrap_or(own);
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
        let elsewhere = self.elsewhere.iter().map(|(place, label)| {
            let (line, column) = place.text(own).position(place.range.start);
            Level::NOTE.message(printable(&format!("{}:{line}:{column}: {label}", place.text(own).name)))
        });
        let group = (level.primary_title(printable(&self.title)).element(snippet))
            .elements(elsewhere)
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
        let place = |range: &Range<usize>| Location { file: self.file.clone(), range: range.clone() }.to_json(text);
        let beside = self.related.iter().map(|(range, label)| (place(range), label));
        let related = beside.chain(self.elsewhere.iter().map(|(place, label)| (place.to_json(text), label)));
        let related = related.map(|(place, label)| json!({ "message": label, "span": place }));
        json!({
            "severity": if self.severity == Severity::Error { "error" } else { "warning" },
            "code": self.code,
            "message": self.title,
            "span": place(&self.range),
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
