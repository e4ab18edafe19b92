//! The values of strings and numbers. The lexer has checked the form of each token.

use std::borrow::Cow;
use std::num::ParseFloatError;

pub fn literal_string(token: &str) -> Cow<'_, str> {
    token[1..token.len() - 1].into()
}

pub fn basic_string(token: &str) -> Result<Cow<'_, str>, String> {
    unescape(&token[1..token.len() - 1])
}

pub fn ml_literal_string(token: &str) -> Cow<'_, str> {
    lines_of(token).into()
}

pub fn ml_basic_string(token: &str) -> Result<Cow<'_, str>, String> {
    unescape(lines_of(token))
}

/// The text between triple quotes. A line end right after the first three does not count.
fn lines_of(token: &str) -> &str {
    let body = &token[3..token.len() - 3];
    body.strip_prefix('\n').or_else(|| body.strip_prefix("\r\n")).unwrap_or(body)
}

fn unescape(mut rest: &str) -> Result<Cow<'_, str>, String> {
    if !rest.contains('\\') {
        return Ok(rest.into());
    }
    let mut value = String::with_capacity(rest.len());
    while let Some((before, escape)) = rest.split_once('\\') {
        value.push_str(before);
        let (character, length) = match escape.as_bytes()[0] {
            b' ' | b'\t' | b'\r' | b'\n' => {
                rest = escape.trim_ascii_start();
                continue;
            }
            b'u' => (scalar_value(&escape[1..5])?, 5),
            b'U' => (scalar_value(&escape[1..9])?, 9),
            b'b' => ('\u{8}', 1),
            b'f' => ('\u{C}', 1),
            b'n' => ('\n', 1),
            b'r' => ('\r', 1),
            b't' => ('\t', 1),
            itself => (itself.into(), 1),
        };
        value.push(character);
        rest = &escape[length..];
    }
    Ok((value + rest).into())
}

fn scalar_value(digits: &str) -> Result<char, String> {
    let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
    character.ok_or_else(|| format!("U+{digits} is not a character"))
}

fn without_underscores(token: &str) -> Cow<'_, str> {
    if token.contains('_') { token.replace('_', "").into() } else { token.into() }
}

pub fn integer(token: &str) -> Result<i64, &'static str> {
    let (radix, digits) = match token.as_bytes() {
        [b'0', b'x', ..] => (16, &token[2..]),
        [b'0', b'o', ..] => (8, &token[2..]),
        [b'0', b'b', ..] => (2, &token[2..]),
        _ => (10, token),
    };
    i64::from_str_radix(&without_underscores(digits), radix).map_err(|_| "this integer does not fit in 64 bits")
}

pub fn float(token: &str) -> Result<f64, ParseFloatError> {
    without_underscores(token).parse()
}
