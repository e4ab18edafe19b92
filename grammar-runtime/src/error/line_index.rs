//! Converts between offsets and lines and columns.

use super::locator::{Locator, Unit};
use crate::input::{Input, Source};
use crate::lines::Lines;
use core::fmt::{self, Debug, Display};

/// A line and a column, each counted from 1, as in a [`ParseError`](super::ParseError).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

/// `LINE:COLUMN`
impl Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Converts between the byte offsets of an input and [`Position`]s, in logarithmic time at worst.
///
/// Columns count characters, or UTF-16 units as the Language Server Protocol does. In an input of bytes, both count
/// bytes.
pub struct LineIndex<'input> {
    input: Input<'input>,
    characters: Locator<'input>,
    utf16: Locator<'input>,
}

impl<'input> LineIndex<'input> {
    /// The index of `text`, in which a line ends with LF, CR LF, or a lone CR.
    pub fn new(text: &'input str) -> Self {
        Self::of(text.input(), Lines::AsLexed)
    }

    pub(crate) fn of(input: Input<'input>, lines: Lines) -> Self {
        let [characters, utf16] = [Unit::Character, Unit::Utf16].map(|unit| Locator::of_all(input, lines, unit));
        Self { input, characters, utf16 }
    }

    /// The position of the character that holds the byte at `offset`. Past the end, it is that of the end.
    pub fn position(&self, offset: usize) -> Position {
        self.position_by(&self.characters, offset)
    }

    /// The same, with the column in UTF-16 units.
    pub fn position_utf16(&self, offset: usize) -> Position {
        self.position_by(&self.utf16, offset)
    }

    /// The offset of `position`, or `None` if there is no such line. A column past the line's end means that end.
    pub fn offset(&self, position: Position) -> Option<usize> {
        self.characters.offset_of(position.line, position.column)
    }

    /// The same, with the column in UTF-16 units. One in the middle of a character means that character.
    pub fn offset_utf16(&self, position: Position) -> Option<usize> {
        self.utf16.offset_of(position.line, position.column)
    }

    fn position_by(&self, locator: &Locator, offset: usize) -> Position {
        let (line, column) = locator.located(self.input.boundary_up_to(offset));
        Position { line, column }
    }
}

impl Debug for LineIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LineIndex").finish_non_exhaustive()
    }
}
