//! The tokens that line ends give: those of `indent NEWLINE INDENT DEDENT;`, and of `implied … after`.
//!
//! NEWLINE covers the line end. An implied token, and the NEWLINE of a line that has no line end, are empty at the end of
//! the token before, so that they stretch no span.
//!
//! The functions that every token passes through are generic over how a piece is found, and take the tables as an
//! argument. In generated code those are a constant, and so the rules that a grammar does not use fall away.

use super::blocks::{Indent, Layout};
use super::cursor::{Cursor, Line, Scanned};
use super::gaps::Gap;
use super::pieces::Piece;
use super::scanner::{Scanner, brackets_after, implied_after};
use super::stacks::Handle;
use crate::lines::starts_line;
use crate::tables::{END, Tables, grammar, token};
use crate::token::Token;
use core::ops::ControlFlow::{self, Break, Continue};

impl Scanner<'_> {
    /// The first token after `origin`, among the pieces that `next_piece` gives and the tokens that line ends add.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next_token_in_lines(
        &mut self,
        tables: &Tables,
        origin: Cursor,
        next_piece: impl FnMut(&mut Self, Cursor) -> Piece,
    ) -> Scanned {
        let may_follow_dedent = tables.has(grammar::LAYOUT) && origin.line != Line::Used;
        if may_follow_dedent
            && self.gaps.may_have(origin)
            && let Some(scanned) = self.after_known_gap(origin)
        {
            return scanned;
        }
        let gap = match self.cross_gap(tables, origin, next_piece) {
            Break(scanned) => return scanned,
            Continue(gap) => gap,
        };
        match self.layout_before(tables, gap) {
            Some(layout) => {
                if gap.is_long() && layout.token.kind == Layout::Dedent.kind(tables) {
                    self.gaps.insert(gap);
                }
                layout
            }
            None => self.join_line(tables, gap.next),
        }
    }

    #[inline(never)]
    fn after_known_gap(&mut self, origin: Cursor) -> Option<Scanned> {
        Some(self.after_gap(self.gaps.get(origin)?))
    }

    /// The token that ends `gap`, or a layout token that comes before it.
    pub(super) fn after_gap(&mut self, gap: Gap) -> Scanned {
        let tables = self.matcher.tables;
        self.layout_before(tables, gap).unwrap_or_else(|| self.join_line(tables, gap.next))
    }

    /// Passes over the skipped text after `origin`. It breaks off at a line end that gives a token, and at a candidate
    /// for skipped text, which only the parser can confirm.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn cross_gap(
        &mut self,
        tables: &Tables,
        mut origin: Cursor,
        mut next_piece: impl FnMut(&mut Self, Cursor) -> Piece,
    ) -> ControlFlow<Scanned, Gap> {
        let owes_token = tables.has(grammar::IMPLIED_AFTER) && origin.implied != 0;
        let implied = move || Scanned::empty(origin.implied, origin, Cursor { implied: 0, ..origin });
        let mut cursor = origin;
        let mut line_start = origin.position;
        let next = loop {
            let Piece { scanned, is_skipped } = next_piece(self, cursor);
            let Scanned { token, before, after } = scanned;
            let may_be_skipped =
                is_skipped || tables.has(grammar::CANDIDATES) && tables.token_is(token.kind, token::IGNORED);
            if !may_be_skipped {
                break scanned;
            }
            if owes_token && self.matcher.implies_token(self.mode(before), token) {
                return Break(implied());
            }
            if !is_skipped {
                return Break(scanned);
            }
            cursor = after;
            if before.line_ends_count(tables)
                && let Some(ends) = self.matcher.line_ends(0, token)
            {
                if before.line == Line::Used {
                    let skipped = origin.position.min(token.start)..ends.first;
                    let length = if self.matcher.input.bytes[skipped].ends_with(b"\r\n") { 2 } else { 1 };
                    let token = Token::new(Layout::Newline.kind(tables), ends.first - length, ends.first);
                    let after = Cursor { position: token.end, line: Line::Fresh, ..after };
                    return Break(Scanned { token, before: Cursor { position: token.start, ..before }, after });
                }
                line_start = ends.last;
                if !before.line.is_unmeasured() {
                    cursor.line = Line::Fresh;
                    origin.line = Line::Fresh;
                }
            }
        };
        if owes_token && next.token.kind == END {
            return Break(implied());
        }
        let has_margin = tables.has(grammar::LAYOUT) && next.before.line.is_unmeasured() && next.token.kind != END;
        let indent = if has_margin { self.indent_of(line_start, next.token.start) } else { Indent::default() };
        Continue(Gap { origin, indent, next })
    }

    /// The indentation of the line whose first token is at `first`. The line starts at `line_start`, unless the lexer
    /// has stopped in its margin for a candidate.
    #[inline(always)]
    fn indent_of(&self, mut line_start: usize, first: usize) -> Indent {
        let bytes = self.matcher.input.bytes;
        while !starts_line(bytes, line_start) {
            line_start -= 1;
        }
        Indent::of(&bytes[line_start..first])
    }

    /// The layout token that must come before the token that ends `gap`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn layout_before(&mut self, tables: &Tables, Gap { origin, indent, next }: Gap) -> Option<Scanned> {
        if !tables.has(grammar::LAYOUT) {
            return None;
        }
        let before = next.before;
        if next.token.kind == END {
            return self.layout_at_end(origin, before);
        }
        if tables.has(grammar::LAYOUT_IN_BRACKETS) {
            let brackets = open_brackets(tables, &next);
            if brackets < before.brackets {
                let ends_block = self.blocks.is_outlived(Cursor { brackets, ..before });
                return if ends_block { self.blocks.end_at_bracket(tables, origin, before) } else { None };
            }
        }
        if !before.line.is_unmeasured() || self.blocks.continues(before.indents, indent) {
            return None;
        }
        self.blocks.change(tables, indent, origin, before)
    }

    /// The NEWLINE of the last line, and then a DEDENT for each open block.
    #[inline(never)]
    fn layout_at_end(&mut self, origin: Cursor, end: Cursor) -> Option<Scanned> {
        let tables = self.matcher.tables;
        let is_in_open = end.brackets == 0 && end.modes == Handle::EMPTY;
        if end.line == Line::Used {
            let after = Cursor { line: Line::Fresh, ..origin };
            return is_in_open.then(|| Scanned::empty(Layout::Newline.kind(tables), end, after));
        }
        let is_unclosed = end.brackets > 0 && tables.has(grammar::LAYOUT_IN_BRACKETS);
        if is_unclosed || self.blocks.continues(end.indents, Indent::default()) {
            return None;
        }
        self.blocks.change(tables, Indent::default(), origin, end)
    }

    /// Notes that the line has this token: counts its brackets, and remembers what a line end after it implies.
    #[inline(always)]
    fn join_line(&self, tables: &Tables, mut scanned: Scanned) -> Scanned {
        if scanned.token.kind == END {
            return scanned;
        }
        if tables.has(grammar::LAYOUT) {
            scanned.after.brackets = open_brackets(tables, &scanned);
            scanned.before.line = scanned.before.line.max(Line::Measured);
            scanned.after.line = Line::Used;
        }
        if tables.has(grammar::LAYOUT_IN_BRACKETS) && scanned.after.brackets < scanned.before.brackets {
            scanned.after.indents = self.blocks.surviving(scanned.after);
        }
        scanned.after.implied = implied_after(tables, scanned.token.kind);
        scanned
    }
}

/// The number of open brackets after `scanned`.
#[inline(always)]
fn open_brackets(tables: &Tables, Scanned { token, before, after }: &Scanned) -> u32 {
    // Brackets in another mode, such as those of an interpolation, need not pair with those in `main`.
    let is_in_main = !tables.has(grammar::MODES) || before.modes == Handle::EMPTY && after.modes == Handle::EMPTY;
    if is_in_main { brackets_after(tables, before.brackets, token.kind) } else { before.brackets }
}

/// Where the lexer goes on if the grammar cannot take the layout token `scanned`. Only one inside brackets may yield.
pub(super) fn after_refusing(tables: &Tables, &Scanned { token, before, after }: &Scanned) -> Option<Cursor> {
    (before.brackets > 0).then(|| match token.kind {
        kind if kind == Layout::Indent.kind(tables) => Cursor { indents: before.indents, ..after },
        kind if kind == Layout::Dedent.kind(tables) => Cursor { line: Line::Measured, ..before },
        _ => Cursor { line: after.line.max(Line::Continued), ..after },
    })
}
