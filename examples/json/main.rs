//! Checks that files are strict JSON, and says what each holds.
//!
//! ```text
//! cargo run --example json -- examples/json/sample.json
//! echo '{"a": 1} [2, 3] "four"' | cargo run --example json -- --stream
//! ```
//!
//! With `--stream`, a file or a pipe holds any number of values. Each is described as it arrives, and then dropped.

#[path = "../common/mod.rs"]
mod common;
mod syntax;

use common::{Command, Encodings, Failure, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};
use syntax::{Json, JsonParser};

const JSON: Command = Command { name: "json [--stream]", encodings: Encodings::Utf8, built_in: None, process: check };

fn main() -> ExitCode {
    let mut paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.extract_if(.., |path| path == "--stream").count() == 0 {
        return JSON.run();
    }
    if paths.is_empty() {
        paths.push("-".into());
    }
    let failed = |path: &&PathBuf| !common::report(&path.to_string_lossy(), stream_path(path), &mut io::stderr());
    if paths.iter().filter(failed).count() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn check(File { name, text }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    // `parse` is the fast way. Only a faulty file is read again, for all its errors.
    let value = JsonParser::parse(text).map_err(|_| Failure::parsing(text, &JsonParser::parse_recovering(text).1))?;
    Ok(describe(name, &value, output)?)
}

fn stream_path(path: &Path) -> Result<(), Failure> {
    let input: Box<dyn Read> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(fs::File::open(path).map_err(Failure::unreadable)?) };
    stream(&path.to_string_lossy(), input, &mut BufWriter::new(io::stdout()))
}

/// Describes each value of `input`, up to the first error. With the `std` feature, `read_from` would do the reading.
fn stream(name: &str, input: impl Read, output: &mut dyn Write) -> Result<(), Failure> {
    let mut input = BufReader::with_capacity(64 << 10, input);
    let mut values = JsonParser::stream();
    loop {
        let chunk = input.fill_buf().map_err(Failure::unreadable)?;
        let length = chunk.len();
        match length {
            0 => values.close(),
            _ => values.feed(chunk),
        }
        input.consume(length);
        while let Some(value) = values.next() {
            // An error has kept the line that it shows.
            describe(name, &value.map_err(|error| Failure::parsing("", &[error]))?, output)?;
        }
        // The next read may wait for a long time.
        output.flush()?;
        if length == 0 {
            return Ok(());
        }
    }
}

fn describe(name: &str, value: &Json, output: &mut dyn Write) -> io::Result<()> {
    match value {
        Json::Null => writeln!(output, "{name}: null"),
        Json::Boolean(value) => writeln!(output, "{name}: {value}"),
        Json::Number(digits) => writeln!(output, "{name}: the number {digits}"),
        Json::String(text) => writeln!(output, "{name}: a string of length {}", text.chars().count()),
        Json::Array(items) => writeln!(output, "{name}: an array of length {}", items.len()),
        Json::Object(members) => writeln!(output, "{name}: an object of size {}", members.len()),
    }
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
    fn streams_values_up_to_the_first_error() {
        let mut output = Vec::new();
        stream("-", b"[1, 2]\"caf\xC3".chain(&b"\xA9\"\n12"[..]), &mut output).unwrap();
        assert_eq!(output, b"-: an array of length 2\n-: a string of length 4\n-: the number 12\n");
        output.clear();
        let Err(Failure::Input(errors)) = stream("-", &b"null\n[1 2] true"[..], &mut output) else { panic!() };
        assert_eq!(output, b"-: null\n");
        assert!(errors[0].starts_with("2:4: ") && errors[0].contains("2 | [1 2] true"), "{errors:?}");
    }

    #[test]
    fn reports_every_error() {
        assert_eq!(JSON.error_places("{\n\"a\": [1 true],\n\"b\": 2,\n\"c\": 3,\n\"d\" null\n}"), ["2:9", "5:5"]);
        assert_eq!(JSON.error_places(""), ["1:1"]);
    }
}
