//! `indent NEWLINE INDENT DEDENT;`, by Python's rules.
//!
//! NEWLINE covers the line end. INDENT is empty, at the token after it. DEDENT, and the NEWLINE of a last
//! line that has no line end, are empty at the end of the token before, so that they stretch no span.

use super::scanner::{Cursor, Scanned, Scanner, faulty};
use super::stacks::{Entry, Handle};
use crate::tables::{END, INVALID, SPACE, Setting, Tables, TokenField, token};
use crate::token::{Fault, Token};

/// Skipped text and a token that together are longer than this are not read again for each DEDENT.
const SHORT_GAP: usize = 64;

/// How far the lexer has come in a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Line {
    /// Its indentation is still to be measured.
    #[default]
    Fresh,
    /// It has its INDENT or DEDENTs, but no token yet. If a soft one yields to a comment, it will have none.
    Measured,
    /// It has a token, and so needs a NEWLINE.
    Used,
}

/// The way from the end of one line to the first token of the next.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    origin: Cursor,
    indent: Indent,
    first: Scanned,
}

/// The width of a line's indentation, measured twice. If the measures disagree on which of two
/// lines is deeper, the answer would depend on the width of a tab.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Indent {
    tabs_as_eight: usize,
    tabs_as_one: usize,
}

impl Indent {
    /// As in Python, a form feed starts the count again.
    pub fn of(line: &[u8]) -> Self {
        let mut indent = Self::default();
        for byte in line {
            let tabs_as_one = indent.tabs_as_one + 1;
            indent = match byte {
                b' ' => Self { tabs_as_eight: indent.tabs_as_eight + 1, tabs_as_one },
                b'\t' => Self { tabs_as_eight: (indent.tabs_as_eight / 8 + 1) * 8, tabs_as_one },
                b'\x0C' => Self::default(),
                _ => break,
            };
        }
        indent
    }
}

/// An open block.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Level {
    indent: Indent,
    /// A wrong indentation that has had its error, and from then on counts as this block's.
    forgiven: Option<Indent>,
}

impl Entry for Level {
    fn digest(self) -> u64 {
        let digest = |indent: Indent| (indent.tabs_as_eight as u64) << 16 ^ indent.tabs_as_one as u64;
        digest(self.indent) ^ self.forgiven.map_or(0, digest).rotate_left(32)
    }
}

impl Scanner<'_> {
    /// The first token after `origin`, which may be a layout token.
    pub(super) fn with_layout(&mut self, origin: Cursor) -> Scanned {
        if let Ok(known) = self.find_gap(origin) {
            let Gap { indent, mut first, .. } = self.gaps[known];
            first.before.indents = origin.indents;
            first.after.indents = origin.indents;
            return self.at_token(origin, indent, first);
        }
        let piece = self.piece(origin);
        self.layout_from(origin, piece)
    }

    /// The first token from `piece` on, which a soft token has yielded to.
    pub(super) fn layout_after_yielding(&mut self, piece: Scanned) -> Scanned {
        // Nothing may go back to before skipped text, where the soft token would be found again.
        self.layout_from(if self.is_skipped(&piece) { piece.after } else { piece.before }, piece)
    }

    /// An empty token is put at `origin`.
    fn layout_from(&mut self, mut origin: Cursor, mut piece: Scanned) -> Scanned {
        let tables = self.matcher.tables;
        let bytes = self.matcher.input.bytes;
        let start = piece.before.position;
        let mut line_start = piece.before.position;
        while self.is_skipped(&piece) {
            let Scanned { token, before, mut after } = piece;
            if let Some(ends) = before.line_ends_count().then(|| self.matcher.line_ends(token)).flatten() {
                if before.line == Line::Used {
                    let after = Cursor { position: ends.first, line: Line::Fresh, ..after };
                    return Scanned { token: newline(tables, bytes, start..ends.first), before, after };
                }
                line_start = ends.last;
                after.line = Line::Fresh;
                origin.line = Line::Fresh;
            }
            piece = self.piece(after);
        }
        if piece.token.kind == END && piece.before.line == Line::Used && piece.before.line_ends_count() {
            return empty(
                tables.setting(Setting::Newline) as u16,
                piece.before,
                Cursor { line: Line::Fresh, ..origin },
            );
        }
        let has_margin = piece.before.line == Line::Fresh && piece.token.kind != END;
        let indent = if has_margin { Indent::of(&bytes[line_start..piece.token.start]) } else { Indent::default() };
        let found = self.at_token(origin, indent, piece);
        if self.repeats_much(origin, found, piece.token)
            && let Err(place) = self.find_gap(origin)
        {
            self.gaps.insert(place, Gap { origin: Cursor { indents: Handle::EMPTY, ..origin }, indent, first: piece });
        }
        found
    }

    /// Whether `found` is a DEDENT, after which the way from `origin` to the end of `first` is long to go again.
    #[inline]
    pub(super) fn repeats_much(&self, origin: Cursor, found: Scanned, first: Token) -> bool {
        first.end - origin.position > SHORT_GAP
            && usize::from(found.token.kind) == self.matcher.tables.setting(Setting::Newline) + 2
    }

    /// The place in `gaps` of the one that starts at `origin`, or where it would go.
    #[inline]
    pub(super) fn find_gap(&self, origin: Cursor) -> Result<usize, usize> {
        match self.gaps.last() {
            Some(last) if last.origin.position >= origin.position => {
                self.gaps.binary_search_by_key(&Cursor { indents: Handle::EMPTY, ..origin }, |gap| gap.origin)
            }
            _ => Err(self.gaps.len()),
        }
    }

    /// `piece`, which is not skipped, or else the change of level that comes before it.
    fn at_token(&mut self, origin: Cursor, indent: Indent, mut piece: Scanned) -> Scanned {
        let Scanned { token, before, .. } = piece;
        if (before.line == Line::Fresh || before.line == Line::Measured && token.kind == END)
            && let Some(change) = self.change_of_level(indent, origin, before)
        {
            return change;
        }
        if token.kind != END {
            piece.join_line(self.matcher.tables);
        }
        piece
    }

    /// Layout needs line ends and indentation skipped even where white space is strict.
    fn is_skipped(&self, &Scanned { token, before, .. }: &Scanned) -> bool {
        let rest = &self.matcher.input.bytes[token.start..];
        let is_layout_space = token.fault == Some(Fault::NoMatch)
            && before.modes == Handle::EMPTY
            && (matches!(rest, [b'\n', ..] | [b'\r', b'\n', ..])
                || before.line == Line::Fresh && matches!(rest[0], b' ' | b'\t'));
        self.matcher.tables.token_is(if is_layout_space { SPACE } else { token.kind }, token::IGNORED)
    }

    /// The INDENT, DEDENT or error for a line whose first token is at `first`, with the one before ending at `origin`.
    pub(super) fn change_of_level(&mut self, indent: Indent, origin: Cursor, first: Cursor) -> Option<Scanned> {
        let newline = self.matcher.tables.setting(Setting::Newline) as u16;
        let open = self.indents.top(first.indents);
        let outer = self.indents.pop(first.indents).unwrap_or_default();
        if indent == open.indent || Some(indent) == open.forgiven {
            return None;
        }
        let order = indent.tabs_as_eight.cmp(&open.indent.tabs_as_eight);
        if order.is_lt() && indent.tabs_as_eight <= self.indents.top(outer).indent.tabs_as_eight {
            return Some(empty(newline + 2, first, Cursor { indents: outer, ..origin }));
        }
        let started = |indents| Cursor { line: Line::Measured, indents, ..first };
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
        self.before.line = self.before.line.max(Line::Measured);
        self.after.line = Line::Used;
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
