//! How many brackets a token opens, for layout and for errors about an unclosed one.
//!
//! `"#["` counts as an opening bracket, and so does `r"[a-z]+\("`, because every text that they match has one. A string
//! token does not, though some strings contain `(`.

use regex_syntax::hir::{Class, Hir, HirKind};

fn of_unit(unit: u32) -> i16 {
    match char::from_u32(unit) {
        Some('(' | '[' | '{') => 1,
        Some(')' | ']' | '}') => -1,
        _ => 0,
    }
}

/// How many more brackets `text` opens than it closes.
pub(super) fn of_text(text: &[u8]) -> i16 {
    text.iter().fold(0, |sum, &byte| sum.saturating_add(of_unit(byte.into())))
}

/// The value that all `counts` have, if they agree.
fn common(mut counts: impl Iterator<Item = Option<i16>>) -> Option<i16> {
    let first = counts.next()??;
    counts.all(|count| count == Some(first)).then_some(first)
}

/// [`of_text`] for a pattern, if it is the same for every text that the pattern matches.
pub(super) fn of_pattern(hir: &Hir) -> Option<i16> {
    // All brackets are ASCII, so the first character past it stands for the rest.
    let of_range = |start: u32, end: u32| (start.min(0x80)..=end.min(0x80)).map(|unit| Some(of_unit(unit)));
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(0),
        HirKind::Literal(literal) => Some(of_text(&literal.0)),
        HirKind::Class(Class::Unicode(class)) => {
            common(class.iter().flat_map(|range| of_range(range.start().into(), range.end().into())))
        }
        HirKind::Class(Class::Bytes(class)) => {
            common(class.iter().flat_map(|range| of_range(range.start().into(), range.end().into())))
        }
        HirKind::Capture(capture) => of_pattern(&capture.sub),
        HirKind::Repetition(repetition) => match of_pattern(&repetition.sub)? {
            0 => Some(0),
            each if repetition.max == Some(repetition.min) => each.checked_mul(repetition.min.try_into().ok()?),
            _ => None,
        },
        HirKind::Concat(parts) => parts.iter().try_fold(0, |sum, part| of_pattern(part)?.checked_add(sum)),
        HirKind::Alternation(parts) => common(parts.iter().map(of_pattern)),
    }
}
