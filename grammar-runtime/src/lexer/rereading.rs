//! Other ways to read some text, for recovery: a line with another indentation, and a string with one more quote.

use super::blocks::Indent;
use super::cursor::{Cursor, Line, Scanned};
use super::scanner::Scanner;
use super::stacks::Handle;
use crate::lines::{is_line_break, starts_line};
use crate::tables::{END, Section, TokenField, grammar, token};
use alloc::vec::Vec;

const QUOTES: [u8; 3] = *b"\"'`";
/// The most quotes in a row that open or close a string, and the most letters before them.
const LONGEST_FENCE: usize = 3;
/// The most ways that are offered for one place.
const MOST_OPTIONS: usize = 64;
/// The most spaces by which a new block is taken to be indented.
const WIDEST_STEP: usize = 8;

/// A line, as if it had another indentation.
#[derive(Clone, Copy)]
pub(crate) struct Alignment {
    /// The blocks that it would close.
    pub dedents: usize,
    opens_block: bool,
    /// That indentation, and the one that it has, in columns.
    pub width: u32,
    pub written: u32,
    /// The lexer at its first token.
    pub after: Cursor,
}

impl Alignment {
    /// The layout tokens before the line, given the kind of NEWLINE.
    pub fn tokens(&self, newline: u16) -> impl Iterator<Item = u16> + use<> {
        core::iter::repeat_n(newline + 2, self.dedents).chain(self.opens_block.then_some(newline + 1))
    }
}

/// Text that would be a token of `kind`, if it had a `quote` at the offset `at`.
#[derive(Clone, Copy)]
pub(crate) struct Quoted {
    pub kind: u16,
    pub quote: u8,
    pub at: usize,
    pub start: usize,
    /// The lexer at its end.
    pub after: Cursor,
}

impl Scanner<'_> {
    /// The other indentations that the line after `cursor` could have. There are none unless a line starts there.
    pub(crate) fn alignments(&mut self, cursor: Cursor) -> Vec<Alignment> {
        let is_in_open = cursor.brackets == 0 && cursor.modes == Handle::EMPTY;
        if !self.matcher.tables.has(grammar::LAYOUT) || cursor.line != Line::Fresh || !is_in_open {
            return Vec::new();
        }
        let bytes = self.matcher.input.bytes;
        let next = self.scan(cursor);
        let first = next.before.position;
        if next.token.kind == END || first == bytes.len() {
            return Vec::new();
        }
        let line_start = (cursor.position..=first).rfind(|&at| starts_line(bytes, at)).unwrap_or(first);
        let written = Indent::of(&bytes[line_start..first]);
        let alignment = |indents, indent: Indent, dedents, opens_block| Alignment {
            dedents,
            opens_block,
            width: indent.width(),
            written: written.width(),
            after: Cursor { position: first, line: Line::Measured, indents, ..cursor },
        };
        let outer = self.blocks.around(cursor.indents).take(MOST_OPTIONS).zip(0..);
        let others = outer.filter(|&((_, indent), _)| indent != written);
        let mut found: Vec<_> = others.map(|((open, indent), count)| alignment(open, indent, count, false)).collect();
        let block = self.blocks.around(cursor.indents).next().map_or_else(Indent::default, |(_, indent)| indent);
        let deeper = (1..=WIDEST_STEP).map(|spaces| block.with_spaces(spaces)).chain([block.with_tab()]);
        for indent in deeper.filter(|&indent| indent != written) {
            found.push(alignment(self.blocks.open(cursor.indents, indent), indent, 0, true));
        }
        found
    }

    /// The place of the quote that opens a string at `start`, after any prefix such as `rb`.
    pub(crate) fn quote_of(&self, start: usize) -> Option<usize> {
        let text = &self.matcher.input.bytes[start..];
        let letters = text.iter().take(LONGEST_FENCE).take_while(|byte| byte.is_ascii_alphabetic()).count();
        QUOTES.contains(text.get(letters)?).then_some(start + letters)
    }

    /// The strings that one more quote would make after `cursor`, where the lexer finds `next`, and the bytes read.
    pub(crate) fn quotings(&self, cursor: Cursor, next: &Scanned) -> (Vec<Quoted>, usize) {
        let tables = self.matcher.tables;
        let bytes = self.matcher.input.bytes;
        let mut walk = Walk { scanner: self, cursor, start: next.token.start, found: Vec::new(), read: 0 };
        if self.matcher.input.foreign.is_some() || next.token.start == next.token.end && next.token.kind != END {
            return (walk.found, 0);
        }
        if tables.has(grammar::LAYOUT) {
            walk.cursor.line = Line::Used;
        }
        let state = |at| self.matcher.start_state(self.mode(cursor), at);
        if let Some(opening) = self.quote_of(walk.start) {
            walk.close(state(opening), opening);
        }
        // The text of a string that has lost its opening quote may look like a comment.
        let skipped = bytes.get(cursor.position..next.token.start).unwrap_or_default();
        let spaces = skipped.iter().take_while(|&&byte| byte == b' ').count();
        let comment = skipped.get(spaces).filter(|&&byte| !is_line_break(byte)).map(|_| cursor.position + spaces);
        for start in [next.token.start].into_iter().chain(comment) {
            walk.start = start;
            QUOTES.into_iter().for_each(|quote| walk.insert(state(start), start, quote, usize::MAX));
        }
        (walk.found, walk.read)
    }
}

/// Runs the DFA over the text from `start`, with a quote put in.
struct Walk<'w, 'a> {
    scanner: &'w Scanner<'a>,
    cursor: Cursor,
    start: usize,
    found: Vec<Quoted>,
    read: usize,
}

impl Walk<'_, '_> {
    /// Tries the quote at `opening` again at each likely place in its string. `state` is the DFA's before it.
    fn close(&mut self, mut state: usize, opening: usize) {
        let bytes = self.scanner.matcher.input.bytes;
        let quote = bytes[opening];
        let mut at = opening;
        let mut is_first_line = true;
        while let Some(next) = self.scanner.matcher.step(state, at).filter(|_| self.found.len() < MOST_OPTIONS) {
            is_first_line &= !is_line_break(bytes[at]);
            (state, at) = next;
            self.read += 1;
            let splits_word = bytes.get(at).is_some_and(u8::is_ascii_alphanumeric);
            if at - opening < LONGEST_FENCE && bytes[at - 1] == quote {
                self.insert(state, at, quote, usize::MAX);
            } else if is_first_line && !splits_word || bytes[at - 1] == quote {
                self.insert(state, at, quote, LONGEST_FENCE);
            }
        }
    }

    /// Puts `quote` at `place`, where the DFA is in `state`, and looks for the longest token within `reach` bytes of it.
    fn insert(&mut self, state: usize, place: usize, quote: u8, reach: usize) {
        let matcher = &self.scanner.matcher;
        let tables = matcher.tables;
        let is_plain = |&kind: &u16| {
            let flags = token::IGNORED | token::LITERAL | token::POP | token::SCAN | token::CANDIDATE;
            !tables.token_is(kind, flags) && tables.token(kind, TokenField::Push) == 0
        };
        let mut next = matcher.successor(state, tables.word(Section::ByteClasses, quote.into())).map(|it| (it, place));
        let mut longest = None;
        while let Some((state, at)) = next.filter(|&(_, at)| at - place <= reach) {
            longest = matcher.accepted(state).find(is_plain).map(|kind| (kind, at)).or(longest);
            self.read += 1;
            next = matcher.step(state, at);
        }
        // A quote straight before a word opens a string, and is no partner for one that is assumed earlier.
        let ends_well = |end: usize| !matcher.input.bytes.get(end).is_some_and(u8::is_ascii_alphanumeric);
        if let Some((kind, end)) = longest.filter(|&(_, end)| end > self.start && ends_well(end)) {
            let after = Cursor { position: end, ..self.cursor };
            self.found.push(Quoted { kind, quote, at: place, start: self.start, after });
        }
    }
}
