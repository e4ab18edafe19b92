//! The lengths of the tokens that no pattern can match, and the values of literals.

use super::ast::{Attribute, Number};
use std::borrow::Cow;

/// The length of the opening `[==[`, if `text` starts with one.
fn opener(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('[')?.trim_start_matches('=').strip_prefix('[')?;
    Some(text.len() - rest.len())
}

/// The length of the `[==[ … ]==]` that `text` starts with, unless it is never closed.
pub fn long_bracket(text: &str) -> Option<usize> {
    let opener = opener(text)?;
    let mut rest = &text[opener..];
    loop {
        let after_bracket = &rest[rest.find(']')? + 1..];
        rest = after_bracket.trim_start_matches('=');
        if after_bracket.len() - rest.len() == opener - 2 && rest.starts_with(']') {
            return Some(text.len() - rest.len() + 1);
        }
    }
}

/// The length of the comment that `text` starts with, unless it is never closed.
pub fn comment(text: &str) -> Option<usize> {
    let body = &text[2..];
    match opener(body) {
        Some(_) => Some(2 + long_bracket(body)?),
        None => Some(text.bytes().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(text.len())),
    }
}

pub fn attribute(word: &str) -> Result<Attribute, &'static str> {
    match word {
        "const" => Ok(Attribute::Const),
        "close" => Ok(Attribute::Close),
        _ => Err("unknown attribute: Lua has `const` and `close`"),
    }
}

pub fn number(text: &str) -> Result<Number, &'static str> {
    let number = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => hexadecimal(digits),
        None => text.parse().map(Number::Integer).or_else(|_| text.parse().map(Number::Float)).ok(),
    };
    number.ok_or("malformed number")
}

fn hexadecimal(text: &str) -> Option<Number> {
    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: Vec<u32> = whole.chars().chain(fraction.chars()).map(|c| c.to_digit(16)).collect::<Option<_>>()?;
    if digits.is_empty() || !exponent.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-')) {
        return None;
    }
    if whole == text {
        // Unlike a decimal integer, which turns into a float, this wraps around.
        return Some(Number::Integer(digits.iter().fold(0, |value, &digit| value << 4 | i64::from(digit))));
    }
    let value = digits.iter().fold(0.0, |value, &digit| value * 16.0 + f64::from(digit));
    let scale = (exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64).exp2();
    Some(Number::Float(if value == 0.0 { 0.0 } else { value * scale }))
}

/// `text` without the line end that it starts with, if it does.
fn after_line_end(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\r' | b'\n', rest @ ..] => Some(rest),
        _ => None,
    }
}

/// The value of `[==[ … ]==]`: a first line end is dropped, and every other becomes `\n`.
pub fn long_string(text: &str) -> Cow<'_, [u8]> {
    let bracket = opener(text).unwrap_or(0);
    let body = &text.as_bytes()[bracket..text.len() - bracket];
    let mut rest = after_line_end(body).unwrap_or(body);
    if !rest.contains(&b'\r') {
        return Cow::Borrowed(rest);
    }
    let mut value = Vec::with_capacity(rest.len());
    while let [first, tail @ ..] = rest {
        let (byte, tail) = after_line_end(rest).map_or((*first, tail), |tail| (b'\n', tail));
        value.push(byte);
        rest = tail;
    }
    Cow::Owned(value)
}

/// The value of a string in quotes.
pub fn short_string(text: &str) -> Result<Cow<'_, [u8]>, &'static str> {
    let mut rest = &text.as_bytes()[1..text.len() - 1];
    if !rest.contains(&b'\\') {
        return Ok(Cow::Borrowed(rest));
    }
    let mut value = Vec::with_capacity(rest.len());
    while let Some(backslash) = rest.iter().position(|&byte| byte == b'\\') {
        value.extend_from_slice(&rest[..backslash]);
        rest = escape(&rest[backslash + 1..], &mut value)?;
    }
    value.extend_from_slice(rest);
    Ok(Cow::Owned(value))
}

/// Adds the bytes of the escape that `text` starts with, and returns the text after it.
fn escape<'a>(text: &'a [u8], value: &mut Vec<u8>) -> Result<&'a [u8], &'static str> {
    let (byte, rest) = match text {
        [b'a', rest @ ..] => (0x07, rest),
        [b'b', rest @ ..] => (0x08, rest),
        [b'f', rest @ ..] => (0x0C, rest),
        [b'n', rest @ ..] => (b'\n', rest),
        [b'r', rest @ ..] => (b'\r', rest),
        [b't', rest @ ..] => (b'\t', rest),
        [b'v', rest @ ..] => (0x0B, rest),
        [byte @ (b'\\' | b'"' | b'\''), rest @ ..] => (*byte, rest),
        [b'0'..=b'9', ..] => {
            let (code, rest) = digits(text, 10, 3);
            (u8::try_from(code).map_err(|_| "a decimal escape in this string is over 255")?, rest)
        }
        [b'x', hex @ ..] => match digits(hex, 16, 2) {
            (code, rest) if rest.len() + 2 == hex.len() => (code as u8, rest),
            _ => return Err(r"`\x` in this string needs two hexadecimal digits"),
        },
        [b'u', b'{', hex @ ..] => match digits(hex, 16, usize::MAX) {
            (code @ ..0x8000_0000, [b'}', rest @ ..]) if rest.len() + 1 < hex.len() => {
                push_utf8(code, value);
                return Ok(rest);
            }
            _ => return Err(r"`\u{…}` in this string needs a hexadecimal number below 2^31"),
        },
        [b'z', rest @ ..] => {
            return Ok(&rest[rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count()..]);
        }
        _ => (b'\n', after_line_end(text).ok_or("invalid escape sequence in this string")?),
    };
    value.push(byte);
    Ok(rest)
}

/// The number made by at most `limit` digits at the start of `text`, and the text after them.
fn digits(text: &[u8], radix: u32, limit: usize) -> (u32, &[u8]) {
    let digits = text.iter().take(limit).map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((0, text), |(value, rest), digit| (value.saturating_mul(radix).saturating_add(digit), &rest[1..]))
}

/// Lua has the original UTF-8, which encodes 31 bits and surrogates too, so `char` will not do.
fn push_utf8(code: u32, value: &mut Vec<u8>) {
    if code < 0x80 {
        return value.push(code as u8);
    }
    let continuations = (code.ilog2() - 1) / 5;
    value.push(!(0x7F >> continuations) | (code >> (6 * continuations)) as u8);
    value.extend((0..continuations).rev().map(|index| 0x80 | (code >> (6 * index)) as u8 & 0x3F));
}
