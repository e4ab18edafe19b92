//! The values of Rust's literals, which a token holds only as source text.

use super::ast::{Pattern, PatternUse};
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use proc_macro2::Literal;

/// A string or character literal, taken apart.
struct Quoted<'a> {
    /// Its value: UTF-8, unless it has the `b` prefix.
    bytes: Vec<u8>,
    has_byte_prefix: bool,
    is_raw: bool,
    suffix: &'a str,
}

impl<'a> Quoted<'a> {
    /// `None` for any other literal, and for one that rustc has already rejected.
    fn new(source: &'a str) -> Option<Self> {
        let (prefix, quoted) = source.split_at(source.find(['"', '\''])?);
        let (content, after) = quoted[1..].rsplit_once(&quoted[..1])?;
        let (has_byte_prefix, is_raw) = match prefix.trim_end_matches('#') {
            "" => (false, false),
            "b" => (true, false),
            "r" => (false, true),
            "br" => (true, true),
            _ => return None,
        };
        // rustc does this as it reads a file. The command must find the same text.
        let content = content.replace("\r\n", "\n");
        let bytes = if is_raw { content.into_bytes() } else { unescape(&content)? };
        Some(Self { bytes, has_byte_prefix, is_raw, suffix: after.trim_start_matches('#') })
    }
}

fn unescape(mut text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        let (letter, rest) = escape.split_at_checked(1)?;
        text = rest;
        match letter {
            "n" => bytes.push(b'\n'),
            "r" => bytes.push(b'\r'),
            "t" => bytes.push(b'\t'),
            "0" => bytes.push(0),
            "\\" | "'" | "\"" => bytes.extend_from_slice(letter.as_bytes()),
            "\n" => text = rest.trim_start_matches([' ', '\t', '\n', '\r']),
            "x" => {
                let (digits, rest) = rest.split_at_checked(2)?;
                bytes.push(u8::from_str_radix(digits, 16).ok()?);
                text = rest;
            }
            "u" => {
                let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
                let character = char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)?;
                bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                text = rest;
            }
            _ => return None,
        }
    }
    bytes.extend_from_slice(text.as_bytes());
    Some(bytes)
}

/// The value of a string literal, raw or not.
pub(super) fn string(literal: &Literal) -> Option<String> {
    let source = literal.to_string();
    String::from_utf8(Quoted::new(&source).filter(|_| source.starts_with(['"', 'r']))?.bytes).ok()
}

/// The value of an integer literal, such as `1_000` or `0x10u8`.
pub(super) fn integer(literal: &Literal) -> Option<i64> {
    let source = literal.to_string().replace('_', "");
    let (radix, digits) = match source.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, &*source),
    };
    let without_suffix = digits.split(['i', 'u']).next()?;
    i64::from_str_radix(without_suffix, radix).ok()
}

/// The text that a literal stands for in a grammar: itself, or if it is raw, a regular expression.
pub(super) fn pattern(literal: &Literal) -> Result<PatternUse, Box<Diagnostic>> {
    let source = literal.to_string();
    let span = Span::from(literal.span());
    let Some(Quoted { bytes, has_byte_prefix, is_raw, suffix }) = Quoted::new(&source) else {
        return Err(problems::not_a_token(span, &source, source.rsplit('"').nth(1).unwrap_or(&source)).into());
    };
    if bytes.is_empty() {
        return Err(problems::empty_literal(span).into());
    }
    let text = String::from_utf8_lossy(&bytes).into_owned();
    let pattern = match suffix {
        "" if is_raw => Pattern::Regex { source: text, unicode: !has_byte_prefix },
        "" => Pattern::Literal { bytes, ignore_case: false },
        "i" if is_raw => return Err(problems::regex_suffix(span).into()),
        "i" if text.chars().any(char::is_alphabetic) => Pattern::Literal { bytes, ignore_case: true },
        _ => return Err(problems::literal_suffix(span, &source[..source.len() - suffix.len()], suffix).into()),
    };
    Ok(PatternUse { pattern, byte_literal: has_byte_prefix, span })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// rustc gives the expected value, from the same source text.
    macro_rules! assert_values {
        ($($literal:literal)*) => {$(
            let expected: &[u8] = $literal.as_ref();
            assert_eq!(Quoted::new(stringify!($literal)).unwrap().bytes, expected);
        )*};
    }

    #[test]
    fn strings_have_the_values_that_rustc_gives_them() {
        assert_values!("plain é" "\n\r\t\0\\\'\"" "\x41\u{e9}\u{1_F600}" "it's" b"\xff\\x" r"\n" r##"a"#b"## br"\d");
        assert_values!(
            "one \
             line"
        );
    }

    #[test]
    fn characters_may_be_quotes() {
        for (source, expected) in [(r#"'"'"#, "\""), (r"'\''", "'"), (r"b'\\'", "\\"), ("'é'", "é")] {
            assert_eq!(Quoted::new(source).unwrap().bytes, expected.as_bytes());
        }
    }

    #[test]
    fn integers_may_have_a_radix_and_a_suffix() {
        let values = ["1_000", "0xffu8", "0o17", "0b101_i64", "1.5", "1e3", "2f32", "'1'", "99999999999999999999"]
            .map(|source| integer(&source.parse().unwrap()));
        assert_eq!(values, [Some(1000), Some(255), Some(15), Some(5), None, None, None, None, None]);
    }
}
