//! The white space between two tokens, as far as it tells of a token that was dropped there.

use crate::lines::{is_line_break, starts_line};
use crate::tables::{Tables, grammar};

/// The ways in which two tokens can be spaced: with none, one or more spaces, or with a line break.
pub(super) const SPACINGS: usize = 4;
pub(super) const BREAK: usize = 3;

#[derive(Clone, Copy)]
pub(super) enum Gap {
    /// So many spaces. A comment counts as one.
    Inline(usize),
    Break(Break),
}

/// A gap with a line break in it.
#[derive(Clone, Copy)]
pub(super) struct Break {
    /// The indentation of the line after it, in columns.
    pub margin: u32,
    /// Whether the line before it ends in white space.
    pub has_trailing_space: bool,
    /// Whether some line in it has white space and nothing else.
    pub has_spaces_alone: bool,
}

impl Tables {
    /// Whether it can matter to the grammar on which line a token is.
    pub(super) fn lines_count(&self) -> bool {
        self.has(grammar::LAYOUT | grammar::IMPLIED_AFTER | grammar::PLACED)
    }
}

fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

impl Gap {
    /// The gap from the end of one token to the `start` of the next.
    #[inline]
    pub fn between(bytes: &[u8], end: usize, start: usize) -> Self {
        match bytes.get(end..start).unwrap_or_default() {
            text @ ([] | [b' ']) if !starts_line(bytes, end) => Self::Inline(text.len()),
            _ => Self::measure(bytes, end, start),
        }
    }

    fn measure(bytes: &[u8], end: usize, start: usize) -> Self {
        let text = bytes.get(end..start).unwrap_or_default();
        let Some(margin) = margin(bytes, end, start) else {
            return Self::Inline(if text.iter().all(is_space) { text.len() } else { 1 });
        };
        let is_blank = |line: &[u8]| {
            let spaces = line.iter().take_while(|byte| is_space(byte)).count();
            spaces > 0 && line.get(spaces).is_some_and(|&byte| is_line_break(byte))
        };
        let mut lines = text.split_inclusive(|&byte| byte == b'\n');
        let has_trailing_space = !starts_line(bytes, end) && lines.next().is_some_and(is_blank);
        Self::Break(Break { margin, has_trailing_space, has_spaces_alone: lines.any(is_blank) })
    }

    /// Which of the [`SPACINGS`] it has.
    pub fn spacing(self) -> usize {
        match self {
            Self::Inline(width) => width.min(BREAK - 1),
            Self::Break(_) => BREAK,
        }
    }
}

/// The indentation of the token at `start`, if it is the first on its line. The token before ends at `end`.
#[inline]
pub(super) fn margin(bytes: &[u8], end: usize, start: usize) -> Option<u32> {
    let text = bytes.get(end..start)?;
    let line = match text.iter().rposition(|&byte| is_line_break(byte)) {
        Some(line_end) => &text[line_end + 1..],
        None if starts_line(bytes, end) => text,
        None => return None,
    };
    let widen = |width: u32, &byte: &u8| width.saturating_add(if byte == b'\t' { 8 - width % 8 } else { 1 });
    Some(line.iter().take_while(|byte| is_space(byte)).fold(0, widen))
}
