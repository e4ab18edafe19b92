//! Reads a pattern into a syntax tree, and refuses what a token cannot mean.

use crate::diagnostic::{Diagnostic, Span, problems};
use crate::support::collections::CollectVec;
use crate::syntax::Pattern;
use regex_syntax::hir::{self, Class, Hir, HirKind, Look};

/// A pattern that matches some text, and never the empty string.
pub(super) struct Regex {
    pub hir: Hir,
    /// Whether it has a lazy repetition. It then matches what the `regex` crate would, which may not be the longest text.
    pub is_lazy: bool,
}

/// What a pattern is for, which errors must say.
#[derive(Clone, Copy)]
pub(super) enum Role<'a> {
    /// It is the token of this name.
    Token(&'a dyn Fn() -> String),
    /// It is the argument of `#[before]` or `#[not_before]`.
    Lookahead,
}

impl Regex {
    /// Reads the `pattern` written at `span`, for input that is `unicode` text or else bytes.
    pub fn new(pattern: &Pattern, span: Span, role: Role, unicode: bool) -> Result<Self, Box<Diagnostic>> {
        let hir = match pattern {
            Pattern::Literal { bytes, ignore_case: false } => Hir::literal(&bytes[..]),
            Pattern::Literal { bytes, ignore_case: true } => any_case(bytes),
            Pattern::Regex { source, unicode: has_unicode_classes } => {
                let mut builder = regex_syntax::ParserBuilder::new();
                let mut parser = builder.unicode(*has_unicode_classes).utf8(unicode).nest_limit(100).build();
                parser.parse(source).map_err(|error| bad_regex(span, source, &error))?
            }
        };
        let looks = hir.properties().look_set();
        let anchors = [Look::Start, Look::End, Look::StartLF, Look::EndLF, Look::StartCRLF, Look::EndCRLF];
        if anchors.into_iter().any(|anchor| looks.contains(anchor)) {
            return Err(problems::regex_anchor(span).into());
        } else if !looks.is_empty() {
            return Err(problems::word_boundary(span).into());
        }
        let is_lazy = is_lazy(&hir);
        // `regex-syntax` knows no shortest length as soon as any one part matches nothing.
        let possible = if hir.properties().minimum_len().is_some() { Some(hir) } else { possible_part(&hir) };
        Err(Box::new(match (possible, role) {
            (Some(hir), _) if hir.properties().minimum_len() != Some(0) => return Ok(Self { hir, is_lazy }),
            (Some(_), Role::Token(name)) => problems::empty_token(span, &name()),
            (Some(_), Role::Lookahead) => problems::empty_lookahead(span),
            (None, Role::Token(name)) => problems::impossible_token(span, &name()),
            (None, Role::Lookahead) => problems::impossible_token(span, "this pattern"),
        }))
    }
}

fn bad_regex(span: Span, source: &str, error: &regex_syntax::Error) -> Diagnostic {
    let (reason, place) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(*error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(*error.span())),
        other => (other.to_string(), None),
    };
    let is_look_around = matches!(error, regex_syntax::Error::Parse(error)
        if *error.kind() == regex_syntax::ast::ErrorKind::UnsupportedLookAround);
    let mut diagnostic = problems::bad_regex(span, &reason);
    diagnostic.help = is_look_around.then(|| problems::LOOK_AROUND_HELP.to_owned());
    if let Some(place) = place.filter(|_| source.len() < 200 && !source.contains(char::is_control)) {
        let carets = "^".repeat(place.end.column.saturating_sub(place.start.column).max(1));
        diagnostic.notes.push(format!("    {source}\n    {}{carets}", " ".repeat(place.start.column - 1)));
    }
    diagnostic
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy) || hir.kind().subs().iter().any(is_lazy)
}

/// `hir` without the branches that no text matches: `a|b[a&&b]` becomes `a`. `None` if nothing is left.
fn possible_part(hir: &Hir) -> Option<Hir> {
    match hir.kind() {
        HirKind::Class(class) if class.is_empty() => None,
        HirKind::Capture(capture) => possible_part(&capture.sub),
        HirKind::Concat(parts) => parts.iter().map(possible_part).collect::<Option<_>>().map(Hir::concat),
        HirKind::Alternation(branches) => {
            let possible = branches.iter().filter_map(possible_part).collect_vec();
            (!possible.is_empty()).then(|| Hir::alternation(possible))
        }
        HirKind::Repetition(repetition) => match possible_part(&repetition.sub) {
            Some(repeated) => Some(Hir::repetition(repetition.with(repeated))),
            None => (repetition.min == 0).then(Hir::empty),
        },
        _ => Some(hir.clone()),
    }
}

/// Folds case within ASCII and outside it, never across: `k` must not match the Kelvin sign.
fn any_case(bytes: &[u8]) -> Hir {
    let mut parts = Vec::new();
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            let class = |start, end| hir::ClassUnicode::new([hir::ClassUnicodeRange::new(start, end)]);
            let mut cases = class(letter, letter);
            if letter.is_ascii() {
                cases = class(letter.to_ascii_lowercase(), letter.to_ascii_lowercase());
                cases.push(hir::ClassUnicodeRange::new(letter.to_ascii_uppercase(), letter.to_ascii_uppercase()));
            } else {
                cases.case_fold_simple();
                cases.difference(&class('\0', '\x7f'));
            }
            parts.push(Hir::class(Class::Unicode(cases)));
        }
        parts.push(Hir::literal(chunk.invalid()));
    }
    Hir::concat(parts)
}
