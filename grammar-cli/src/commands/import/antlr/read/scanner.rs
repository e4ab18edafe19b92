//! Cuts a `.g4` file into tokens. Code in another language is one token, and is only searched for its end.

use super::ast::{Fault, Place};
use std::ops::Range;

/// Longer signs come before those that they start with.
const SIGNS: [&str; 20] =
    ["::", "->", "+=", "..", ":", ";", "|", "(", ")", "?", "*", "+", "~", ".", ",", "=", "#", "@", "<", ">"];
/// The words whose braces hold ANTLR's own notation.
const BLOCKS: [&str; 3] = ["options", "tokens", "channels"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name or a number.
    Word,
    Sign,
    /// `'…'`
    Literal,
    /// `[…]`: a set in a lexer rule, and arguments in a parser rule.
    Brackets,
    /// `{…}`
    Code,
    Comment,
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub range: Range<usize>,
    /// Whether no token or comment ends before it on its line.
    pub starts_line: bool,
}

pub struct Scanner<'a> {
    file: usize,
    text: &'a str,
    position: usize,
    previous: &'a str,
    in_block: bool,
    /// Whether `[` opens a set. The reader sets this at each rule.
    pub in_lexer_rule: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(file: usize, text: &'a str) -> Self {
        Self { file, text, position: 0, previous: "", in_block: false, in_lexer_rule: false }
    }

    pub fn next(&mut self) -> Result<Token<'a>, Fault> {
        let rest = self.text[self.position..].trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
        let start = self.text.len() - rest.len();
        let starts_line = self.position == 0 || self.text[self.position..start].contains('\n');
        let Some(first) = rest.chars().next() else {
            return Ok(Token { kind: Kind::End, text: "", range: start..start, starts_line });
        };
        let fault = |message: String| Place { file: self.file, range: start..start + first.len_utf8() }.fault(message);
        let unclosed = |what: &str| fault(format!("this {what} is never closed"));
        let is_block_sign = if self.in_block { first == '}' } else { first == '{' && BLOCKS.contains(&self.previous) };
        let (kind, length) = match first {
            _ if rest.starts_with("//") => (Kind::Comment, rest.find('\n').unwrap_or(rest.len())),
            _ if rest.starts_with("/*") => (Kind::Comment, block_comment(rest).ok_or_else(|| unclosed("comment"))?),
            _ if is_block_sign => (Kind::Sign, 1),
            '\'' => (Kind::Literal, quoted(rest, b'\'').ok_or_else(|| unclosed("literal"))?),
            '[' if self.in_lexer_rule => (Kind::Brackets, quoted(rest, b']').ok_or_else(|| unclosed("set"))?),
            '[' => (Kind::Brackets, code(rest, b'[', b']').ok_or_else(|| unclosed("bracket"))?),
            '{' => (Kind::Code, code(rest, b'{', b'}').ok_or_else(|| unclosed("brace"))?),
            _ if is_in_word(first) => (Kind::Word, rest.find(|it| !is_in_word(it)).unwrap_or(rest.len())),
            _ => match SIGNS.iter().find(|&sign| rest.starts_with(sign)) {
                Some(sign) => (Kind::Sign, sign.len()),
                None if first == '"' => return Err(fault("ANTLR 4 writes a literal in single quotes".to_owned())),
                None => return Err(fault(format!("`{first}` has no meaning in an ANTLR 4 grammar"))),
            },
        };
        self.position = start + length;
        self.in_block ^= is_block_sign;
        if kind != Kind::Comment {
            self.previous = &rest[..length];
        }
        Ok(Token { kind, text: &rest[..length], range: start..self.position, starts_line })
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn block_comment(text: &str) -> Option<usize> {
    Some(text[2..].find("*/")? + 4)
}

/// The length up to and with `closer`, if that comes on the same line with no backslash before it.
fn quoted(text: &str, closer: u8) -> Option<usize> {
    let mut end = 1;
    loop {
        match *text.as_bytes().get(end)? {
            b'\n' => return None,
            b'\\' => end += 2,
            byte if byte == closer => return Some(end + 1),
            _ => end += 1,
        }
    }
}

/// The length of the code up to its matching `closer`. Its language is unknown, so this takes strings and comments to
/// be Java's, and a quote with no partner on its line to be nothing special.
fn code(text: &str, opener: u8, closer: u8) -> Option<usize> {
    let mut depth = 0;
    let mut end = 0;
    // For each kind of quote, how far it is known to have no partner, so that no line is searched twice.
    let mut unpaired_until = [0; 2];
    loop {
        let line_length = |at: usize| text[at..].find('\n').unwrap_or(text.len() - at);
        end += match text.as_bytes().get(end..)? {
            [b'/', b'/', ..] => line_length(end),
            [b'/', b'*', ..] => block_comment(&text[end..])?,
            [b'\\', ..] => 2,
            &[quote @ (b'"' | b'\''), ..] if end >= unpaired_until[usize::from(quote == b'"')] => {
                quoted(&text[end..], quote).unwrap_or_else(|| {
                    unpaired_until[usize::from(quote == b'"')] = end + line_length(end);
                    1
                })
            }
            &[byte, ..] => {
                depth += i64::from(byte == opener) - i64::from(byte == closer);
                1
            }
            [] => return None,
        };
        if depth == 0 {
            return Some(end);
        }
    }
}
