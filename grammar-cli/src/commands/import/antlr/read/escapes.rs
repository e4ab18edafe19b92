//! The characters of literals and sets. An error is a message about the whole token.

use super::super::charset::CharSet;
use std::iter::Peekable;
use std::str::Chars;

/// The code points of `'…'`.
pub fn literal(token: &str) -> Result<Vec<u32>, String> {
    let mut rest = inside(token);
    let mut points: Vec<u32> = Vec::new();
    while let Some(point) = code_point(&mut rest)? {
        match points.last_mut() {
            Some(high @ 0xD800..=0xDBFF) if (0xDC00..=0xDFFF).contains(&point) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (point - 0xDC00);
            }
            _ => points.push(point),
        }
    }
    if points.is_empty() { Err("a literal cannot be empty".to_owned()) } else { Ok(points) }
}

/// The members of `[…]`.
pub fn set(token: &str) -> Result<CharSet, String> {
    let mut rest = inside(token);
    let mut ranges = Vec::new();
    let mut properties = Vec::new();
    loop {
        if let Some(property) = property(&mut rest)? {
            properties.push(property);
            continue;
        }
        let Some(first) = code_point(&mut rest)? else { return Ok(CharSet::new(ranges, properties)) };
        let mut after = rest.clone();
        let mut last = first;
        if after.next() == Some('-')
            && let Some(end) = code_point(&mut after)?
        {
            last = end;
            rest = after;
        }
        ranges.push(range(first, last)?);
    }
}

pub fn range(first: u32, last: u32) -> Result<(u32, u32), String> {
    if first <= last { Ok((first, last)) } else { Err("a range here ends before it starts".to_owned()) }
}

fn inside(token: &str) -> Peekable<Chars<'_>> {
    token[1..token.len() - 1].chars().peekable()
}

/// Reads `\p{…}` or `\P{…}`, and spells it for the `regex` crate.
fn property(rest: &mut Peekable<Chars>) -> Result<Option<String>, String> {
    let mut after = rest.clone();
    let [Some('\\'), Some(letter @ ('p' | 'P')), Some('{')] = [(); 3].map(|()| after.next()) else { return Ok(None) };
    let name: String =
        std::iter::from_fn(|| after.next_if(|&it| it.is_ascii_alphanumeric() || "_-= ".contains(it))).collect();
    if after.next() != Some('}') {
        return Err("a property is written as in `\\p{Letter}`".to_owned());
    }
    *rest = after;
    // These are ANTLR's own, or are not in the tables of the `regex` crate.
    let members = match name.to_lowercase().as_str() {
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}",
        "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}",
        "emojipresentation=text" => r"\P{Emoji}",
        _ => return Ok(Some(format!("\\{letter}{{{name}}}"))),
    };
    Ok(Some(if letter == 'p' { format!("[{members}]") } else { format!("[^{members}]") }))
}

fn code_point(rest: &mut Peekable<Chars>) -> Result<Option<u32>, String> {
    if rest.next_if_eq(&'\\').is_none() {
        return Ok(rest.next().map(u32::from));
    }
    let character = match rest.next() {
        Some('u') => {
            return hexadecimal(rest).map(Some).ok_or(r"`\u` takes a code point, as in `\u00E9` or `\u{1F600}`".into());
        }
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('b') => '\u{8}',
        Some('f') => '\u{c}',
        Some(letter) if letter.is_alphanumeric() => return Err(format!("`\\{letter}` is no escape in ANTLR")),
        other => other.unwrap_or('\\'),
    };
    Ok(Some(character.into()))
}

fn hexadecimal(rest: &mut Peekable<Chars>) -> Option<u32> {
    let is_braced = rest.next_if_eq(&'{').is_some();
    let digits = std::iter::from_fn(|| rest.next_if(char::is_ascii_hexdigit));
    let digits: String = digits.take(if is_braced { usize::MAX } else { 4 }).collect();
    let is_whole = if is_braced { rest.next() == Some('}') } else { digits.len() == 4 };
    u32::from_str_radix(&digits, 16).ok().filter(|&point| is_whole && point <= char::MAX.into())
}
