//! JSON as RFC 8259 defines it, into a value that borrows from the text.

use grammar::grammar;
use std::borrow::Cow;

#[derive(Debug, PartialEq)]
pub enum Json<'a> {
    Null,
    Boolean(bool),
    /// As written, since JSON limits neither range nor precision.
    Number(&'a str),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    /// In the order of the text. A name may come twice.
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

grammar! {
    #[label("a string")]
    STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#;
    #[label("a number")]
    NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    #[label("a value")]
    pub json: Json<'input>
        -> "null" { Json::Null }
         | "true" { Json::Boolean(true) }
         | "false" { Json::Boolean(false) }
         | digits:NUMBER { Json::Number(digits) }
         | text:STRING { Json::String(unquote(text)) }
         | "[" items:json ** "," "]" { Json::Array(items) }
         | "{" members:(name:STRING ":" value:json { (unquote(name), value) }) ** "," "}" { Json::Object(members) };
}

/// The value of a `STRING`. Half a surrogate pair is valid JSON but no character, and becomes U+FFFD.
pub fn unquote(token: &str) -> Cow<'_, str> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains('\\') {
        return Cow::Borrowed(rest);
    }
    let mut value = String::with_capacity(rest.len());
    while let Some(backslash) = rest.find('\\') {
        value.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let units = std::iter::from_fn(|| take_escape(&mut rest));
        value.extend(char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)));
    }
    Cow::Owned(value + rest)
}

/// Takes an escape off the start of `text`, and gives its UTF-16 unit. The lexer has checked its form.
fn take_escape(text: &mut &str) -> Option<u16> {
    let escape = text.strip_prefix('\\')?;
    let (unit, length) = match escape.as_bytes()[0] {
        b'u' => (u16::from_str_radix(&escape[1..5], 16).unwrap_or(0xFFFD), 5),
        b'b' => (0x08, 1),
        b'f' => (0x0C, 1),
        b'n' => (0x0A, 1),
        b'r' => (0x0D, 1),
        b't' => (0x09, 1),
        itself => (itself.into(), 1),
    };
    *text = &escape[length..];
    Some(unit)
}
