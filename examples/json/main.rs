//! Checks that files are strict JSON, and says what each holds.
//!
//! ```text
//! cargo run --example json -- examples/json/sample.json
//! ```

#[path = "../common/mod.rs"]
mod common;
mod syntax;

use common::{Command, Encodings, Failure, File};
use std::io::Write;
use std::process::ExitCode;
use syntax::{Json, JsonParser};

const JSON: Command = Command { name: "json", encodings: Encodings::Utf8, built_in: None, process: check };

fn main() -> ExitCode {
    JSON.run()
}

fn check(File { name, text }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    // `parse` is the fast way. Only a faulty file is read again, for all its errors.
    let value = JsonParser::parse(text).map_err(|_| Failure::parsing(text, &JsonParser::parse_recovering(text).1))?;
    let summary = match value {
        Json::Null => "null".into(),
        Json::Boolean(value) => value.to_string(),
        Json::Number(digits) => format!("the number {digits}"),
        Json::String(text) => format!("a string of length {}", text.chars().count()),
        Json::Array(items) => format!("an array of length {}", items.len()),
        Json::Object(members) => format!("an object of size {}", members.len()),
    };
    Ok(writeln!(output, "{name}: {summary}")?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::borrow::Cow;

    #[test]
    fn describes_the_sample() {
        assert_eq!(JSON.capture(include_str!("sample.json")), ("test: an object of size 5\n".into(), vec![]));
    }

    #[test]
    fn a_string_is_borrowed_unless_it_has_escapes() {
        assert!(matches!(JsonParser::parse(r#""café""#), Ok(Json::String(Cow::Borrowed("café")))));
        assert_eq!(syntax::unquote(r#""a\"\\\/\b\f\n\r\tz""#), "a\"\\/\u{8}\u{C}\n\r\tz");
        assert_eq!(syntax::unquote(r#""\u00e9\uD83D\uDE00 \uD83D\n\uDE00""#), "é😀 \u{FFFD}\n\u{FFFD}");
    }

    #[test]
    fn reports_every_error() {
        assert_eq!(JSON.error_places("{\n\"a\": [1 true],\n\"b\": 2,\n\"c\": 3,\n\"d\" null\n}"), ["2:9", "5:5"]);
        assert_eq!(JSON.error_places(""), ["1:1"]);
    }
}
