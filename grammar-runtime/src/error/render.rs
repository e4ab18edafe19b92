//! An error's lines of input, with its places marked.

use super::Details;
use crate::lines::Lines;
use crate::text::{Escaping, is_joiner, take_unit};
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Write;
use core::ops::Range;
use unicode_width::UnicodeWidthStr;

/// The most bytes of a line that are shown on either side of where a span starts. A longer stretch is cut to half.
const CONTEXT: usize = 100;
/// Spaces stand for a tab, since only the terminal knows where its tab stops are.
const TAB: &str = "    ";

/// Appends the line of the unclosed bracket, if there is one, and that of the error.
pub(super) fn snippets(details: &Details, input: &[u8], out: &mut String) {
    let gutter = details.line.to_string().len();
    let mut snippet = |line: usize, span: &Range<usize>, mark: &str, note: &str| {
        if let Some(Snippet { text, indent, width }) = Snippet::new(input, span.clone(), details.lines) {
            let text = format!("{line:>gutter$} | {text}");
            let marks = mark.repeat(width);
            _ = write!(out, "\n{}\n{:gutter$} | {:indent$}{marks}{note}", text.trim_end(), "", "");
        }
    };
    if let Some(opener) = &details.opener
        && details.span.start <= input.len()
    {
        let line_ends = (opener.start..details.span.start).filter(|&at| details.lines.end_at(input, at)).count();
        snippet(details.line.saturating_sub(line_ends), opener, "-", " opened here");
    }
    snippet(details.line, &details.span, "^", "");
}

/// The part of a line around a span, fit for a terminal.
struct Snippet {
    text: String,
    /// The columns before the span.
    indent: usize,
    /// The columns of the span on this line, and at least one.
    width: usize,
}

impl Snippet {
    /// `None` if the span starts outside `input`, which cannot then be what was parsed.
    fn new(input: &[u8], span: Range<usize>, lines: Lines) -> Option<Self> {
        let (before, after) = input.split_at_checked(span.start)?;
        let before = before.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(before);
        // A span that starts between a CR and its LF is still on the line that they end.
        let before = before.strip_suffix(b"\r").filter(|_| after.starts_with(b"\n")).unwrap_or(before);
        let (before, is_cut) = end_of_line(before, lines);
        let mut text = String::from(if is_cut { "…" } else { "" });
        show(before, Joiners::AsTyped, &mut text);
        let indent = text.width();

        let (after, is_cut) = start_of_line(after, lines);
        let (marked, unmarked) = after.split_at(span.len().min(after.len()));
        // Where a joiner is itself the error, the carets need something to point at.
        let is_invisible = core::str::from_utf8(marked).is_ok_and(|marked| marked.chars().all(is_joiner));
        show(marked, if is_invisible { Joiners::Escaped } else { Joiners::AsTyped }, &mut text);
        let width = text.width().saturating_sub(indent).max(1);
        show(unmarked, Joiners::AsTyped, &mut text);
        text += if is_cut { "…" } else { "" };
        Some(Self { text, indent, width })
    }
}

fn continues_character(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The last line of `bytes`, and whether its start had to be cut.
fn end_of_line(bytes: &[u8], lines: Lines) -> (&[u8], bool) {
    let near = &bytes[bytes.len().saturating_sub(CONTEXT + 1)..];
    match (0..near.len()).rfind(|&at| lines.end_at(near, at)) {
        Some(line_end) => (&near[line_end + 1..], false),
        None if near.len() <= CONTEXT => (near, false),
        None => {
            let half = &near[CONTEXT / 2..];
            (&half[half.iter().take(3).take_while(|&&byte| continues_character(byte)).count()..], true)
        }
    }
}

/// The first line of `bytes` without its line end, and whether its end had to be cut.
fn start_of_line(bytes: &[u8], lines: Lines) -> (&[u8], bool) {
    let near = bytes.get(..=CONTEXT).unwrap_or(bytes);
    match (0..near.len()).find(|&at| lines.end_at(near, at)) {
        Some(line_end) => (near[..line_end].strip_suffix(b"\r").unwrap_or(&near[..line_end]), false),
        None if near.len() <= CONTEXT => (near, false),
        None => {
            let half = CONTEXT / 2;
            (&near[..half + near[half..].iter().take(3).take_while(|&&byte| continues_character(byte)).count()], true)
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Joiners {
    AsTyped,
    Escaped,
}

fn show(mut bytes: &[u8], joiners: Joiners, out: &mut String) {
    while let Some(unit) = take_unit(&mut bytes) {
        _ = match unit {
            Ok('\t') => out.write_str(TAB),
            Ok(character) if joiners == Joiners::AsTyped && is_joiner(character) => out.write_char(character),
            Ok(character) => Escaping(out).write_char(character),
            Err(byte) => write!(out, "\\x{byte:x}"),
        };
    }
}
