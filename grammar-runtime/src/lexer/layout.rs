//! `indent NEWLINE INDENT DEDENT;`, by Python's rules.
//!
//! NEWLINE covers the line end. INDENT is empty, at the token after it. DEDENT, and the NEWLINE of a last
//! line that has no line end, are empty at the end of the token before, so that they stretch no span.

use super::scanner::{Cursor, Scanned, Scanner, faulty};
use super::stacks::Handle;
use super::{Fault, Token};
use crate::tables::{END, INVALID, SPACE, Setting, TokenField, token};

/// The width of a line's indentation, measured twice. If the measures disagree on which of two
/// lines is deeper, the answer would depend on the width of a tab.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Indent {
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

/// The length of `skipped` up to its first line end that counts. Those inside a comment, or after a
/// backslash, do not.
fn line_break(skipped: &[u8]) -> Option<usize> {
    if skipped.iter().all(u8::is_ascii_whitespace) {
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
        loop {
            let Scanned { token: Token { kind, start, end, fault, .. }, before, .. } = piece;
            // Layout needs line ends and indentation skipped even where white space is strict.
            let is_layout_space = fault == Some(Fault::NoMatch)
                && before.modes == Handle::EMPTY
                && (matches!(bytes[start..], [b'\n', ..] | [b'\r', b'\n', ..])
                    || !before.in_line && matches!(bytes[start], b' ' | b'\t'));
            if !tables.token_is(if is_layout_space { SPACE } else { kind }, token::IGNORED) {
                break;
            }
            let counts = before.brackets == 0 && before.modes == Handle::EMPTY;
            match line_break(&bytes[start..end]).filter(|_| counts) {
                Some(length) if before.in_line => {
                    let end = start + length;
                    let start = end - if bytes[origin.position..end].ends_with(b"\r\n") { 2 } else { 1 };
                    let after = Cursor { position: end, in_line: false, ..piece.after };
                    return Scanned { token: Token::new(newline, start, end), before, after };
                }
                Some(_) => {
                    line_start = bytes[..end].iter().rposition(|&byte| byte == b'\n').map_or(0, |index| index + 1)
                }
                None => {}
            }
            piece = self.piece(piece.after);
        }

        let Scanned { token, before, .. } = piece;
        let empty = |kind, at, after| Scanned { token: Token::new(kind, at, at), before, after };
        if token.kind == END && before.in_line && before.brackets == 0 && before.modes == Handle::EMPTY {
            return empty(newline, origin.position, Cursor { in_line: false, ..origin });
        }
        if !before.in_line {
            let indent =
                if token.kind == END { Indent::default() } else { Indent::of(&bytes[line_start..token.start]) };
            let (open, started) = (self.indents.top(before.indents), Cursor { in_line: true, ..before });
            let order = indent.tabs_as_eight.cmp(&open.tabs_as_eight);
            let outer = self.indents.pop(before.indents).unwrap_or_default();
            if order.is_lt() && indent.tabs_as_eight <= self.indents.top(outer).tabs_as_eight {
                return empty(newline + 2, origin.position, Cursor { indents: outer, ..origin });
            }
            if order.is_lt() || order != indent.tabs_as_one.cmp(&open.tabs_as_one) {
                let fault = if order.is_lt() { Fault::BadDedent } else { Fault::MixedTabs };
                return faulty(started, fault, INVALID, token.start);
            }
            if order.is_gt() {
                return empty(
                    newline + 1,
                    token.start,
                    Cursor { indents: self.indents.push(before.indents, indent), ..started },
                );
            }
        }
        if token.kind != END {
            let opened = tables.token(token.kind, TokenField::Brackets) as i16;
            // Brackets in another mode, such as those of an interpolation, need not pair with those in `main`.
            let in_main = before.modes == Handle::EMPTY && piece.after.modes == Handle::EMPTY;
            piece.after.brackets = before.brackets.saturating_add_signed(if in_main { opened.into() } else { 0 });
            (piece.before.in_line, piece.after.in_line) = (true, true);
        }
        piece
    }
}
