//! The JSON example's grammar on every back end.
//!
//! If `JSON_CONFORMANCE` names a folder, its `y_*.json` files must parse, its `n_*.json` files must not, and on
//! every file each back end must agree with the example.

mod common;
#[path = "../examples/json/syntax.rs"]
mod example;

use example::{Json, unquote};
use grammar::ParseError;
use std::{env, fs};

type Parse = fn(&str) -> Result<Json<'_>, ParseError>;

const VALID: &[&str] = &[
    "0",
    " -0.0e+0\t",
    "[1E400, 123456789012345678901234567890]",
    r#"{"a": {}, "a": [[], null], "": true}"#,
    "\"\u{7F}\u{2028}\u{FFFF}😀\"",
    r#""\"\\\/\b\f\n\r\t\u0000\uD834\uDD1E""#,
];

/// Each with the offset of its error.
const INVALID: &[(&str, usize)] = &[
    ("", 0),
    ("[1,]", 3),
    ("[,]", 1),
    (r#"{"a": 1,}"#, 8),
    ("{a: 1}", 1),
    ("{1: 1}", 1),
    ("[1] [2]", 4),
    ("[1", 2),
    ("01", 1),
    ("+1", 0),
    (".5", 0),
    ("1.", 1),
    ("1e", 1),
    ("NaN", 0),
    ("True", 0),
    ("'a'", 0),
    ("\"a\tb\"", 0),
    (r#""\x41""#, 0),
    (r#""\u12""#, 0),
    ("[\u{C}]", 1),
    ("[\u{A0}]", 1),
    ("1 // one", 2),
];

/// Whether `text` parses, after checking that the example has the same value or error.
fn accepts(parse: Parse, text: &str) -> bool {
    let outcome = |parse: Parse| parse(text).map_err(|error| (error.kind(), error.to_string()));
    match (outcome(parse), outcome(example::JsonParser::parse)) {
        // Where exactly the limit strikes may differ.
        (Err((kind @ grammar::ErrorKind::TooDeep, _)), Err((expected, _))) => assert_eq!(kind, expected),
        (found, expected) => assert_eq!(found, expected),
    }
    parse(text).is_ok()
}

fn check_folder(parse: Parse) {
    let Some(folder) = env::var_os("JSON_CONFORMANCE") else { return };
    let mut verdicts = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        if !name.ends_with(".json") {
            continue;
        }
        let accepted = String::from_utf8(fs::read(&path).unwrap()).is_ok_and(|text| accepts(parse, &text));
        if name.starts_with("y_") || name.starts_with("n_") {
            assert_eq!(accepted, name.starts_with("y_"), "{name}");
            verdicts += 1;
        }
    }
    assert!(verdicts > 0, "JSON_CONFORMANCE has no y_*.json or n_*.json files");
}

on_backends!(json {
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
} {
    #[test]
    fn conforms() {
        for text in VALID {
            assert!(accepts(JsonParser::parse, text), "{text}");
        }
        for &(text, offset) in INVALID {
            assert!(!accepts(JsonParser::parse, text), "{text}");
            assert_eq!(JsonParser::parse(text).unwrap_err().span().start, offset, "{text}");
        }
        check_folder(JsonParser::parse);
    }
});
