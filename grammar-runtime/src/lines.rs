//! What a line is, for the lexer and for the positions of errors alike.
//!
//! A line ends with LF, with CR and LF, or with a CR that no LF follows.

use crate::tables::{Tables, grammar};

/// The byte-order mark. It may come before the first line.
pub(crate) const BOM: &[u8] = "\u{FEFF}".as_bytes();

/// Whether a line end holds this byte.
#[inline(always)]
pub(crate) fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether the byte at `at` is the last of a line end.
#[inline(always)]
pub(crate) fn ends_line(bytes: &[u8], at: usize) -> bool {
    bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
}

/// How an error's lines are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lines {
    /// Only LF ends one, as in most tools. To a grammar that does not care about lines, a lone CR is a stray character.
    ByLineFeed,
    /// As the lexer counts them, for a grammar whose tokens depend on lines.
    AsLexed,
}

impl Lines {
    pub fn of(tables: &Tables) -> Self {
        if tables.has(grammar::SEES_LINES) { Self::AsLexed } else { Self::ByLineFeed }
    }

    /// Whether the byte at `at` is the last of a line end.
    pub fn end_at(self, bytes: &[u8], at: usize) -> bool {
        if self == Self::AsLexed { ends_line(bytes, at) } else { bytes[at] == b'\n' }
    }
}

/// Whether `at` is in column 1.
#[inline(always)]
pub fn starts_line(bytes: &[u8], at: usize) -> bool {
    at == 0 || ends_line(bytes, at - 1) || at == BOM.len() && bytes.starts_with(BOM)
}
