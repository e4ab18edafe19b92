//! The command line that the examples share. Each example has its own tests too.

#[path = "../examples/common/mod.rs"]
mod command;

use command::{Command, Encodings, Failure, File};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Copies its input, and takes each `!` for an error.
const ECHO: Command = Command { name: "echo", encodings: Encodings::Unicode, built_in: None, process: echo };

fn echo(File { text, .. }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    if text.contains('!') {
        return Err(Failure::at(text, text.rmatch_indices('!').map(|(offset, _)| (offset, "too loud"))));
    }
    Ok(output.write_all(text.as_bytes())?)
}

fn saved(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, text).unwrap();
    path
}

fn decode(encodings: Encodings, bytes: &[u8]) -> Result<String, String> {
    encodings.decode(bytes.to_vec()).map_err(|failure| failure.first_lines().concat())
}

#[test]
fn files_as_people_save_them_give_the_same_text() {
    let clean = "a = 'é😀'\nb\n";
    for text in [clean.into(), clean.replace('\n', "\r\n"), clean.replace('\n', "\r"), format!("\u{FEFF}{clean}")] {
        let forms: [Vec<u8>; 5] = [
            text.bytes().collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
            text.chars().flat_map(|character| u32::from(character).to_be_bytes()).collect(),
        ];
        for bytes in forms {
            assert_eq!(decode(Encodings::Unicode, &bytes).as_deref(), Ok(clean), "{bytes:?}");
        }
    }
}

#[test]
fn a_wrong_encoding_is_named() {
    let latin1 = b"a\r\n# caf\xE9\n";
    assert_eq!(
        decode(Encodings::Unicode, latin1).unwrap_err(),
        "2:6: the file is not UTF-8: byte 0xE9 cannot stand here; save it as UTF-8"
    );
    assert_eq!(decode(Encodings::AnyBytes, latin1).unwrap(), "a\n# caf\u{FFFD}\n");
    assert_eq!(
        decode(Encodings::Utf8, b"[\0]\0").unwrap_err(),
        "1:1: the file is not UTF-8: it looks like UTF-16; save it as UTF-8"
    );
    for broken in [&b"\xFF\xFEa\0b"[..], b"\xFF\xFEa\0\x00\xD8b\0"] {
        assert_eq!(
            decode(Encodings::Unicode, broken).unwrap_err(),
            "1:2: the file starts as UTF-16, but has a broken character here"
        );
    }
}

#[test]
fn a_bad_file_does_not_stop_the_others() {
    let loud = saved("loud.txt", "é!\n !");
    let quiet = saved("quiet.txt", "hello");
    let mut output = Vec::new();
    let mut errors = Vec::new();
    assert!(!ECHO.run_on(&[loud.clone(), "missing.txt".into(), quiet], &mut output, &mut errors));
    assert_eq!(output, b"hello");
    let errors = String::from_utf8(errors).unwrap();
    let loud = loud.display();
    let start = format!("{loud}:1:2: too loud\n{loud}:2:2: too loud\nmissing.txt:1:1: cannot read the file: ");
    assert!(errors.starts_with(&start), "{errors}");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (_, mut closed) = io::pipe().unwrap();
    let mut errors = Vec::new();
    assert!(ECHO.run_on(&[saved("piped.txt", "hello")], &mut closed, &mut errors));
    assert_eq!(errors, b"");
    assert!(!ECHO.run_on(&[], &mut io::sink(), &mut closed));
}
