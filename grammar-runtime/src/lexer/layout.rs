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
use super::matcher::InputEnd;
use super::pieces::Piece;
use super::runs::{ByteSet, skip};
use super::scanner::{Scanner, brackets_after, implied_after};
use super::stacks::Handle;
use crate::lines::starts_line;
use crate::tables::{END, Tables, grammar, token};
use crate::token::Token;

/// How the first piece of a gap was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstPiece {
    /// As the best match at its place, so the gap is the same each time, and may be remembered.
    Best,
    /// By the parser's choice: it has confirmed a candidate, or made a better match yield.
    Chosen,
}

/// Why a layout token may have to come before the next token.
#[derive(Clone, Copy)]
enum Cause {
    /// It starts a line that is not indented as its block is.
    Indentation,
    /// It closes a bracket that a block was opened in.
    Bracket,
    /// It is the end of the input.
    End,
}

impl Scanner<'_> {
    /// The first token after `origin`, among the pieces that `next_piece` gives and the tokens that line ends add.
    ///
    /// It goes to `finish`, which is thus copied to each way out. Were those to meet first, the usual one would pass
    /// through memory, and lexing would take half as long again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next_token_in_lines<T, E>(
        &mut self,
        tables: &Tables,
        mut origin: Cursor,
        first_piece: FirstPiece,
        mut next_piece: impl FnMut(&mut Self, Cursor) -> Result<Piece, E>,
        finish: impl FnOnce(Scanned) -> T,
    ) -> Result<T, E> {
        let may_follow_dedent = origin.is_at_margin(tables);
        if may_follow_dedent
            && first_piece == FirstPiece::Best
            && self.gaps.may_have(origin)
            && let Some(scanned) = self.after_known_gap(origin)
        {
            return Ok(finish(scanned));
        }
        let owes_token = tables.has(grammar::IMPLIED_AFTER) && origin.implied != 0;
        let implied = move || Scanned::empty(origin.implied, origin, Cursor { implied: 0, ..origin });
        let mut cursor = origin;
        let mut line_start = origin.position;
        let next = loop {
            let Piece { scanned, is_skipped } = next_piece(self, cursor)?;
            let Scanned { token, before, after } = scanned;
            let may_be_skipped =
                is_skipped || tables.has(grammar::CANDIDATES) && tables.token_is(token.kind, token::IGNORED);
            if !may_be_skipped {
                break scanned;
            }
            if owes_token && self.matcher.implies_token(self.mode(before), token) {
                return Ok(finish(implied()));
            }
            if !is_skipped {
                // Only the parser can confirm a candidate for skipped text.
                return Ok(finish(scanned));
            }
            cursor = after;
            if before.line_ends_count(tables)
                && let Some(ends) = self.matcher.line_ends(0, token)
            {
                if before.line == Line::Used {
                    self.witness = token;
                    // The CR of a line end may have gone to the token before.
                    let has_room = ends.first - origin.position.min(token.start) > 1;
                    let length =
                        if has_room && self.matcher.input.bytes[..ends.first].ends_with(b"\r\n") { 2 } else { 1 };
                    let token = Token::new(Layout::Newline.kind(tables), ends.first - length, ends.first);
                    let after = Cursor { position: token.end, line: Line::Fresh, ..after };
                    return Ok(finish(Scanned { token, before: Cursor { position: token.start, ..before }, after }));
                }
                line_start = ends.last;
                if !before.line.is_unmeasured() {
                    cursor.line = Line::Fresh;
                    origin.line = Line::Fresh;
                }
            }
        };
        if owes_token && self.is_end(next.token) {
            return Ok(finish(implied()));
        }
        let has_margin = tables.has(grammar::LAYOUT) && next.before.line.is_unmeasured() && !self.is_end(next.token);
        let indent = if has_margin { self.indent_of(line_start, next.token.start) } else { Indent::default() };
        match self.cause_of_layout(tables, indent, next) {
            None => Ok(finish(self.join_line(tables, next))),
            Some(cause) => Ok(finish(self.after_gap(cause, Gap { origin, indent, next }, first_piece))),
        }
    }

    /// `token`, which follows `origin` in the middle of a line and has no attributes. `None` if a layout token may come first.
    #[inline(always)]
    pub(super) fn next_in_line(&self, tables: &Tables, origin: Cursor, token: Token) -> Option<Scanned> {
        let scanned = Scanned::plain(Cursor { line: Line::Used, ..origin }, token);
        (!self.closes_block(tables, scanned)).then(|| self.count_in_line(tables, scanned))
    }

    /// Whether `token` ends the last line, as a caret does not.
    #[inline(always)]
    fn is_end(&self, token: Token) -> bool {
        token.kind == END && self.matcher.end != InputEnd::Caret
    }

    #[inline(never)]
    fn after_known_gap(&mut self, origin: Cursor) -> Option<Scanned> {
        let tables = self.matcher.tables;
        let gap = self.gaps.get(origin)?;
        Some(match self.cause_of_layout(tables, gap.indent, gap.next) {
            None => self.join_line(tables, gap.next),
            Some(cause) => self.after_gap(cause, gap, FirstPiece::Best),
        })
    }

    /// The indentation of the line whose first token is at `first`. The line starts at `line_start`, unless the lexer
    /// has stopped in its margin for a candidate.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn indent_of(&self, mut line_start: usize, first: usize) -> Indent {
        let bytes = self.matcher.input.bytes;
        while !starts_line(bytes, line_start) {
            line_start -= 1;
        }
        let spaces =
            skip(bytes, line_start, ByteSet { ranges: [(b' ', b' ')], negated: false }).min(first) - line_start;
        if line_start + spaces == first {
            Indent::default().with_spaces(spaces)
        } else {
            Indent::of(&bytes[line_start..first])
        }
    }

    /// Why a layout token may have to come before `next`, whose line has `indent`.
    #[inline(always)]
    fn cause_of_layout(&self, tables: &Tables, indent: Indent, next: Scanned) -> Option<Cause> {
        let before = next.before;
        if !tables.has(grammar::LAYOUT) {
            return None;
        } else if self.is_end(next.token) {
            return Some(Cause::End);
        }
        if tables.has(grammar::LAYOUT_IN_BRACKETS) && open_brackets(tables, &next) < before.brackets {
            return self.closes_block(tables, next).then_some(Cause::Bracket);
        }
        (before.line.is_unmeasured() && !self.blocks.continues(before.indents, indent)).then_some(Cause::Indentation)
    }

    /// Whether `next` closes a bracket that a block was opened in.
    #[inline(always)]
    fn closes_block(&self, tables: &Tables, next: Scanned) -> bool {
        tables.has(grammar::LAYOUT_IN_BRACKETS) && {
            let brackets = open_brackets(tables, &next);
            brackets < next.before.brackets && self.blocks.is_outlived(Cursor { brackets, ..next.before })
        }
    }

    /// The layout token for `cause` if there is one after all, or else the token that ends `gap`.
    #[inline(never)]
    fn after_gap(&mut self, cause: Cause, gap: Gap, first_piece: FirstPiece) -> Scanned {
        let tables = self.matcher.tables;
        let before = gap.next.before;
        let is_in_open = before.brackets == 0 && before.modes == Handle::EMPTY;
        let layout = match cause {
            Cause::Bracket => self.blocks.end_at_bracket(tables, gap.origin, before),
            // The last line gets its NEWLINE. After that the end counts as a line without indentation.
            Cause::End if before.line == Line::Used => is_in_open.then(|| {
                Scanned::empty(Layout::Newline.kind(tables), before, Cursor { line: Line::Fresh, ..gap.origin })
            }),
            Cause::End if before.brackets > 0 && tables.has(grammar::LAYOUT_IN_BRACKETS) => None,
            Cause::End if self.blocks.continues(before.indents, gap.indent) => None,
            Cause::End | Cause::Indentation => self.blocks.change(tables, gap.indent, gap.origin, before),
        };
        let Some(layout) = layout else { return self.join_line(tables, gap.next) };
        self.witness = gap.next.token;
        let is_repeatable = || first_piece == FirstPiece::Best && self.is_sure(gap.next.token);
        if gap.is_long() && layout.token.kind == Layout::Dedent.kind(tables) && is_repeatable() {
            self.gaps.insert(gap);
        }
        layout
    }

    #[inline(always)]
    fn join_line(&self, tables: &Tables, scanned: Scanned) -> Scanned {
        if scanned.token.kind == END { scanned } else { self.count_in_line(tables, scanned) }
    }

    /// Notes that the line has this token: counts its brackets, and remembers what a line end after it implies.
    #[inline(always)]
    fn count_in_line(&self, tables: &Tables, mut scanned: Scanned) -> Scanned {
        if tables.has(grammar::LAYOUT) {
            scanned.after.brackets = open_brackets(tables, &scanned);
            if scanned.before.line != Line::Used {
                scanned.before.line = Line::Measured;
            }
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
