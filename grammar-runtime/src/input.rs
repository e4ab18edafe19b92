//! What a parser reads: text, bytes, or the tokens of an outside lexer.

use crate::token::{Fault, Token};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::{Index, Range};
use grammar_format::sections::INVALID;

/// `str` or `[u8]`.
pub trait Source: AsRef<[u8]> + Index<Range<usize>, Output = Self> + 'static {
    /// All of it, for the parts of the runtime that are not generic.
    fn input(&self) -> Input<'_>;
    /// The way back from [`Self::input`].
    fn of(input: Input<'_>) -> &Self;
    /// Its bytes.
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.input().bytes
    }
    /// The part between two token boundaries.
    fn slice(&self, start: usize, end: usize) -> &Self;
    /// The text of a literal from the tables.
    fn literal(bytes: &'static [u8]) -> &'static Self;
}

impl Source for str {
    #[inline]
    fn input(&self) -> Input<'_> {
        Input { bytes: self.as_bytes(), text: Some(self), foreign: None }
    }

    #[inline]
    fn of(input: Input<'_>) -> &str {
        input.text.unwrap_or_default()
    }

    /// A lexer has just seen the token's first and last bytes, so this test often costs nothing.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn slice(&self, start: usize, end: usize) -> &str {
        let bytes = self.as_bytes();
        if start < end && end <= bytes.len() && bytes[start] < 0x80 && bytes[end - 1] < 0x80 {
            // SAFETY: the range is in bounds, and an ASCII byte is a whole character, so both ends are boundaries.
            unsafe { self.get_unchecked(start..end) }
        } else {
            checked_slice(self, start, end)
        }
    }

    fn literal(bytes: &'static [u8]) -> &'static str {
        core::str::from_utf8(bytes).unwrap_or_default()
    }
}

/// Tokens start and end between characters, so the default is never used. Were this able to unwind, as without C's
/// convention its callers must assume, they would keep every value in memory, ready to be dropped.
#[cold]
#[inline(never)]
#[expect(improper_ctypes_definitions, reason = "only Rust calls it")]
extern "C" fn checked_slice(text: &str, start: usize, end: usize) -> &str {
    text.get(start..end).unwrap_or_default()
}

impl Source for [u8] {
    #[inline]
    fn input(&self) -> Input<'_> {
        Input { bytes: self, text: None, foreign: None }
    }

    #[inline]
    fn of(input: Input<'_>) -> &[u8] {
        input.bytes
    }

    #[inline(always)]
    fn slice(&self, start: usize, end: usize) -> &[u8] {
        &self[start..end]
    }

    fn literal(bytes: &'static [u8]) -> &'static [u8] {
        bytes
    }
}

/// An input of any kind.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// Its bytes.
    pub bytes: &'a [u8],
    /// The same bytes, if they are text.
    pub text: Option<&'a str>,
    /// Its tokens, if an outside lexer made them.
    pub foreign: Option<&'a Foreign>,
}

impl Input<'_> {
    /// Whether a token can start or end at `position`.
    pub(crate) fn is_boundary(&self, position: usize) -> bool {
        self.text.map_or(position <= self.bytes.len(), |text| text.is_char_boundary(position))
    }

    /// The last position up to `position` where a token can start or end.
    pub(crate) fn boundary_up_to(&self, position: usize) -> usize {
        self.text.map_or(position.min(self.bytes.len()), |text| text.floor_char_boundary(position))
    }

    /// The end of the token before a lexer's `position`, which with an outside lexer counts tokens.
    #[inline]
    pub(crate) fn offset_of(&self, position: usize) -> usize {
        match self.foreign {
            None => position,
            Some(foreign) => foreign.tokens[..position.min(foreign.tokens.len())].last().map_or(0, |token| token.end),
        }
    }

    /// Whether a line ends in `range`. In text, the Unicode separators of lines and paragraphs end one too.
    #[inline]
    pub(crate) fn has_line_end(&self, range: Range<usize>) -> bool {
        let bytes = self.bytes.get(range).unwrap_or_default();
        let is_separator = |at: usize| self.text.is_some() && matches!(bytes[at..], [0xE2, 0x80, 0xA8 | 0xA9, ..]);
        (0..bytes.len()).any(|at| matches!(bytes[at], b'\n' | b'\r') || is_separator(at))
    }

    /// The end of the character, or byte, at `position`.
    pub(crate) fn after_unit(&self, position: usize) -> usize {
        (position + 1..self.bytes.len()).find(|&end| self.is_boundary(end)).unwrap_or(self.bytes.len())
    }
}

/// One item from an outside lexer, under `#![input(tokens = T)]`.
///
/// It is implemented for `(T, span)`, `(Result<T, E>, span)` and `Result<(T, span), (E, span)>`,
/// where a span is a byte range of the source. A lexer's error `E` appears in the message by its `Debug`.
pub trait Lexed<T> {
    #[doc(hidden)]
    fn split(self) -> (Result<T, String>, Range<usize>);
}

impl<T> Lexed<T> for (T, Range<usize>) {
    fn split(self) -> (Result<T, String>, Range<usize>) {
        (Ok(self.0), self.1)
    }
}

impl<T, E: Debug> Lexed<T> for (Result<T, E>, Range<usize>) {
    fn split(self) -> (Result<T, String>, Range<usize>) {
        (self.0.map_err(|error| alloc::format!("{error:?}")), self.1)
    }
}

impl<T, E: Debug> Lexed<T> for Result<(T, Range<usize>), (E, Range<usize>)> {
    fn split(self) -> (Result<T, String>, Range<usize>) {
        match self {
            Ok((token, span)) => (Ok(token), span),
            Err((error, span)) => Lexed::<T>::split((Err::<T, E>(error), span)),
        }
    }
}

/// The kinds and spans of an outside lexer's tokens. They are kept because errors take a second pass.
#[derive(Default)]
pub struct Foreign {
    pub(crate) tokens: Vec<Token>,
    /// The messages of the lexer's errors. An error's token holds its index here.
    pub(crate) errors: Vec<String>,
    /// The spans of the tokens that the grammar ignores, for the comments of a tree.
    pub(crate) ignored: Vec<Range<usize>>,
}

/// How the grammar sees a token of an outside lexer.
pub enum Mapped {
    /// As this token.
    Token(u16),
    /// As this token, whose payload an action may need.
    Payload(u16),
    /// Not at all.
    Ignored,
    /// As a token that it has no use for.
    Unmapped,
}

impl Foreign {
    /// Runs the lexer to its end. Returns the tokens with payloads too, each at its [`Token::index`].
    pub fn read<T>(
        source: &str,
        lexed: impl IntoIterator<Item: Lexed<T>>,
        map: fn(&T) -> Mapped,
    ) -> (Self, Vec<Option<T>>) {
        let mut foreign = Self::default();
        let mut payloads = Vec::new();
        let mut previous_end = 0;
        for item in lexed {
            let (result, span) = item.split();
            // A wrong span must not make slicing panic, or a tree lose text.
            let after = |earliest: usize| {
                let start = source.floor_char_boundary(span.start).max(earliest);
                start..source.ceil_char_boundary(span.end.min(source.len())).max(start)
            };
            let (kind, fault, index) = match result.map(|token| (map(&token), token)) {
                Ok((Mapped::Ignored, _)) => {
                    let span = after(foreign.ignored.last().map_or(0, |last| last.end).max(previous_end));
                    foreign.ignored.extend((!span.is_empty()).then_some(span));
                    continue;
                }
                Ok((Mapped::Token(kind), _)) => (kind, None, 0),
                Ok((Mapped::Unmapped, _)) => (INVALID, Some(Fault::Unmapped), 0),
                Ok((Mapped::Payload(kind), token)) => {
                    payloads.push(Some(token));
                    (kind, None, payloads.len() - 1)
                }
                Err(message) => {
                    foreign.errors.push(message);
                    (INVALID, Some(Fault::Foreign), foreign.errors.len() - 1)
                }
            };
            let Range { start, end } = after(previous_end);
            previous_end = end;
            foreign.tokens.push(Token { kind, fault, index: index as u32, start, end });
        }
        (foreign, payloads)
    }
}

#[cfg(test)]
mod tests {
    use super::Source;

    #[test]
    fn slicing_agrees_with_the_checked_way() {
        let text = "aé\"日\"b";
        for (start, end) in (0..text.len() + 2).flat_map(|start| (0..text.len() + 2).map(move |end| (start, end))) {
            assert_eq!(text.slice(start, end), text.get(start..end).unwrap_or_default());
        }
    }
}
