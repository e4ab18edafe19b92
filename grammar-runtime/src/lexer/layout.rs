//! `indent NEWLINE INDENT DEDENT;`, by Python's rules.
//!
//! NEWLINE covers the line end. INDENT is empty, at the token after it. DEDENT, and the NEWLINE of a last
//! line that has no line end, are empty at the end of the token before, so that they stretch no span.

use super::scanner::{Cursor, Scanned, Scanner, faulty};
use super::stacks::Handle;
use super::{Fault, Token};
use crate::tables::{END, INVALID, SPACE, Setting, Tables, TokenField, token};

/// The width of a line's indentation, measured twice. If the measures disagree on which of two
/// lines is deeper, the answer would depend on the width of a tab.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Indent {
    tabs_as_eight: usize,
    tabs_as_one: usize,
}

impl Indent {
    fn of(line: &[u8]) -> Self {
        line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).fold(Self::default(), |indent, &byte| Self {
            tabs_as_eight: if byte == b'\t' { (indent.tabs_as_eight / 8 + 1) * 8 } else { indent.tabs_as_eight + 1 },
            tabs_as_one: indent.tabs_as_one + 1,
        })
    }
}

/// An open block.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Level {
    indent: Indent,
    /// A wrong indentation that has had its error, and from then on counts as this block's.
    forgiven: Option<Indent>,
}

/// The length of `skipped` up to its first line end that counts. Those inside a comment, or after a
/// backslash, do not.
fn line_break(skipped: &[u8]) -> Option<usize> {
    if skipped.iter().all(u8::is_ascii_whitespace) || str::from_utf8(skipped).is_ok_and(|text| text.trim().is_empty()) {
        skipped.iter().position(|&byte| byte == b'\n').map(|index| index + 1)
    } else {
        (skipped.ends_with(b"\n") && !skipped.starts_with(b"\\")).then_some(skipped.len())
    }
}

impl Scanner<'_> {
    /// The first token from `piece` on, which may be a layout token.
    pub(super) fn with_layout(&mut self, mut piece: Scanned) -> Scanned {
        let (tables, bytes) = (self.matcher.tables, self.matcher.input.bytes);
        let (origin, newline) = (piece.before, tables.setting(Setting::Newline) as u16);
        let mut line_start = origin.position;
        while self.is_skipped(&piece) {
            let Scanned { token: Token { start, end, .. }, before, .. } = piece;
            match line_break(&bytes[start..end]).filter(|_| before.line_ends_count()) {
                Some(length) if before.in_line => {
                    let end = start + length;
                    let after = Cursor { position: end, in_line: false, ..piece.after };
                    return Scanned { token: self::newline(tables, bytes, origin.position..end), before, after };
                }
                Some(_) => {
                    line_start = bytes[..end].iter().rposition(|&byte| byte == b'\n').map_or(0, |index| index + 1)
                }
                None => {}
            }
            piece = self.piece(piece.after);
        }

        let Scanned { token, before, .. } = piece;
        if token.kind == END && before.in_line && before.line_ends_count() {
            return empty(newline, before, Cursor { in_line: false, ..origin });
        }
        if !before.in_line {
            let margin = if token.kind == END { &[] } else { &bytes[line_start..token.start] };
            if let Some(change) = self.change_of_level(margin, origin, before) {
                return change;
            }
        }
        if token.kind != END {
            piece.join_line(tables);
        }
        piece
    }

    /// Layout needs line ends and indentation skipped even where white space is strict.
    fn is_skipped(&self, &Scanned { token, before, .. }: &Scanned) -> bool {
        let rest = &self.matcher.input.bytes[token.start..];
        let is_layout_space = token.fault == Some(Fault::NoMatch)
            && before.modes == Handle::EMPTY
            && (matches!(rest, [b'\n', ..] | [b'\r', b'\n', ..]) || !before.in_line && matches!(rest[0], b' ' | b'\t'));
        self.matcher.tables.token_is(if is_layout_space { SPACE } else { token.kind }, token::IGNORED)
    }

    /// The INDENT, DEDENT or error for a line whose first token is at `first`, with the one before ending at `origin`.
    /// `margin` is the line up to there.
    pub(super) fn change_of_level(&mut self, margin: &[u8], origin: Cursor, first: Cursor) -> Option<Scanned> {
        let (indent, newline) = (Indent::of(margin), self.matcher.tables.setting(Setting::Newline) as u16);
        let (open, outer) = (self.indents.top(first.indents), self.indents.pop(first.indents).unwrap_or_default());
        if indent == open.indent || Some(indent) == open.forgiven {
            return None;
        }
        let order = indent.tabs_as_eight.cmp(&open.indent.tabs_as_eight);
        if order.is_lt() && indent.tabs_as_eight <= self.indents.top(outer).indent.tabs_as_eight {
            return Some(empty(newline + 2, first, Cursor { indents: outer, ..origin }));
        }
        let started = |indents| Cursor { in_line: true, indents, ..first };
        if order.is_gt() && indent.tabs_as_one > open.indent.tabs_as_one {
            let indents = self.indents.push(first.indents, Level { indent, forgiven: None });
            return Some(empty(newline + 1, first, started(indents)));
        }
        let fault = if order.is_lt() { Fault::BadDedent } else { Fault::MixedTabs };
        let indents = self.indents.push(outer, Level { forgiven: Some(indent), ..open });
        Some(faulty(started(indents), fault, INVALID, first.position))
    }
}

impl Scanned {
    /// Notes that the line has this token, and counts its brackets.
    #[inline(always)]
    pub(super) fn join_line(&mut self, tables: &Tables) {
        let opened = tables.token(self.token.kind, TokenField::Brackets) as i16;
        // Brackets in another mode, such as those of an interpolation, need not pair with those in `main`.
        let in_main = self.before.modes == Handle::EMPTY && self.after.modes == Handle::EMPTY;
        self.after.brackets = self.before.brackets.saturating_add_signed(if in_main { opened.into() } else { 0 });
        (self.before.in_line, self.after.in_line) = (true, true);
    }
}

/// The NEWLINE at the end of `skipped`, whose last byte is a line feed.
#[inline(always)]
pub(super) fn newline(tables: &Tables, bytes: &[u8], skipped: core::ops::Range<usize>) -> Token {
    let length = if bytes[skipped.clone()].ends_with(b"\r\n") { 2 } else { 1 };
    Token::new(tables.setting(Setting::Newline) as u16, skipped.end - length, skipped.end)
}

impl Cursor {
    #[inline(always)]
    pub(super) fn line_ends_count(self) -> bool {
        self.brackets == 0 && self.modes == Handle::EMPTY
    }
}

/// A token with no text, where `after` is.
fn empty(kind: u16, before: Cursor, after: Cursor) -> Scanned {
    Scanned { token: Token::new(kind, after.position, after.position), before, after }
}
