//! Errors and warnings as data. Their wording is in `problems`, and for conflicts in `conflicts`.

pub mod limits;
pub(crate) mod problems;
pub(crate) mod stages;

use crate::support::collections::CollectVec;

/// A stretch of the grammar's source. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The first token.
    pub first: proc_macro2::Span,
    /// The last token.
    pub last: proc_macro2::Span,
}

impl Span {
    /// From the start of this span to the end of `other`.
    pub fn to(self, other: impl Into<Span>) -> Self {
        Self { first: self.first, last: other.into().last }
    }

    /// The whole macro call.
    pub fn call_site() -> Self {
        proc_macro2::Span::call_site().into()
    }
}

impl From<proc_macro2::Span> for Span {
    fn from(span: proc_macro2::Span) -> Self {
        Self { first: span, last: span }
    }
}

/// A warning that `#![allow(name)]` silences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lint {
    /// No entry reaches a rule.
    UnreachableRule,
    /// No rule uses a token.
    UnusedToken,
    /// No alternative has a precedence level.
    UnusedPrecedence,
    /// Precedence rules out every use of an alternative.
    ImpossibleAlternative,
    /// A named literal looks like a regular expression.
    RegexLikeLiteral,
    /// A `backtrack` grammar has an input with two derivations.
    Ambiguity,
    /// The lexer can never give a token where a rule wants it.
    UnlexableToken,
}

impl Lint {
    /// Every lint, with its name in `#![allow(…)]`.
    pub const ALL: [(Lint, &str); 7] = [
        (Lint::UnreachableRule, "unreachable_rule"),
        (Lint::UnusedToken, "unused_token"),
        (Lint::UnusedPrecedence, "unused_precedence"),
        (Lint::ImpossibleAlternative, "impossible_alternative"),
        (Lint::RegexLikeLiteral, "regex_like_literal"),
        (Lint::Ambiguity, "ambiguity"),
        (Lint::UnlexableToken, "unlexable_token"),
    ];

    /// The name in `#![allow(…)]`.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning(Lint),
}

/// One fault in a grammar.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub severity: Severity,
    /// Its kind, in snake case, for programs.
    pub code: &'static str,
    /// Where it is.
    pub span: Span,
    /// One line that says what is wrong.
    pub message: String,
    /// Paragraphs that explain it. Their line breaks and indentation matter.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// Other places that take part, each with a line about its part.
    pub related: Vec<(Span, String)>,
}

impl Diagnostic {
    /// An error with only a message.
    pub fn error(code: &'static str, span: Span, message: String) -> Self {
        Self { severity: Severity::Error, code, span, message, notes: Vec::new(), help: None, related: Vec::new() }
    }

    /// Turns this into a warning.
    pub fn warning(self, lint: Lint) -> Self {
        Self { severity: Severity::Warning(lint), ..self }
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message, notes and help as one text.
    pub fn text(&self) -> String {
        let mut text = self.message.clone();
        for note in &self.notes {
            text = text + "\n\n" + note;
        }
        if let Some(help) = &self.help {
            text = text + if self.notes.is_empty() { "\nhelp: " } else { "\n\nhelp: " } + help;
        }
        text
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = |text: &str| text.to_lowercase().chars().collect_vec();
    let wanted = lower(name);
    let allowed = (wanted.len() / 3).clamp(usize::from(wanted.len() > 1), 4);
    let close = candidates.into_iter().filter(|other| other.len().abs_diff(name.len()) <= allowed && other.len() < 100);
    let scored = close.map(|other| (edit_distance(&wanted, &lower(other)), other));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, other)| other)
}

/// Insertions, deletions, replacements and swaps of neighbours.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![(0..=b.len()).collect_vec()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let replaced = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let mut best = replaced.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
