//! Reads files as people save them: in UTF-8, UTF-16 or UTF-32, with any line ends.
//!
//! A byte that is not UTF-8, such as the `é` of Latin-1, is no error by itself, because it may be in a comment. It is
//! replaced and remembered, and callers use [`Text::require_utf8`] on the parts whose meaning matters.

use crate::failure::{Failure, Outcome};
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// A decoded file.
#[derive(Clone, Debug)]
pub struct Text {
    /// What messages call it.
    pub name: String,
    /// Its text, with U+FFFD for each byte that is not UTF-8.
    pub content: String,
    /// The offsets of those stand-ins in order, each with the byte it replaces.
    invalid_bytes: Vec<(usize, u8)>,
    /// Where each line starts.
    lines: Vec<usize>,
    /// The encoding it was converted from, if that is not UTF-8.
    pub converted_from: Option<&'static str>,
    /// The other files with fragments that its grammars may use, each with the name that its spans give for it.
    pub fragment_files: Vec<(String, Arc<Text>)>,
}

/// What messages call the file at `path`.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { printable(&path.display().to_string()) }
}

/// The name and bytes of a file, or of standard input for `-`.
pub fn read_bytes(path: &Path) -> Outcome<(String, Vec<u8>)> {
    let name = name_of(path);
    let bytes = if path == Path::new("-") {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    match bytes {
        Ok(bytes) => Ok((name, bytes)),
        Err(cause) => Err(Failure::Read { name, cause }),
    }
}

/// Whether a character would command a terminal, break a line, or change the direction of the text around it.
pub fn acts_on_terminal(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with escapes for the characters that [act on a terminal](acts_on_terminal).
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if acts_on_terminal(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

impl Text {
    /// Text that is already decoded.
    pub fn new(name: String, content: String) -> Self {
        let lines = [0].into_iter().chain(content.match_indices('\n').map(|(end, _)| end + 1)).collect();
        Self { name, content, lines, invalid_bytes: Vec::new(), converted_from: None, fragment_files: Vec::new() }
    }

    /// The input of a grammar of bytes. One character for each byte keeps the offsets.
    pub fn of_bytes(name: String, bytes: &[u8]) -> Self {
        Self::new(name, bytes.iter().map(|&byte| if byte.is_ascii() { char::from(byte) } else { '?' }).collect())
    }

    /// Reads a grammar: without a byte-order mark, and with LF for each line end, as rustc sees it.
    pub fn read_source(path: &Path) -> Outcome<Self> {
        let (name, bytes) = read_bytes(path)?;
        let (bytes, converted_from) = to_utf8(&name, bytes)?;
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        // DOS editors end a file with Ctrl-Z.
        let bytes = bytes.strip_suffix(b"\x1a").unwrap_or(bytes);
        Ok(Self { converted_from, ..Self::lossy(name, &with_line_feeds(bytes)) })
    }

    /// Decodes a parser's input. Its line ends stay, because the grammar may care about them.
    pub fn decode_input(name: String, bytes: Vec<u8>) -> Outcome<Self> {
        let (bytes, converted_from) = to_utf8(&name, bytes)?;
        Ok(Self { converted_from, ..Self::lossy(name, &bytes) })
    }

    pub(super) fn lossy(name: String, bytes: &[u8]) -> Self {
        let mut content = String::with_capacity(bytes.len());
        let mut invalid_bytes = Vec::new();
        for chunk in bytes.utf8_chunks() {
            content.push_str(chunk.valid());
            for &byte in chunk.invalid() {
                invalid_bytes.push((content.len(), byte));
                content.push(char::REPLACEMENT_CHARACTER);
            }
        }
        Self { invalid_bytes, ..Self::new(name, content) }
    }

    /// The same text with LF in place of each CR that no LF follows. All offsets stay as they are.
    pub fn with_lone_cr_as_line_end(&self) -> Self {
        let lines: Vec<_> = self.content.split("\r\n").map(|part| part.replace('\r', "\n")).collect();
        let text = Self::new(self.name.clone(), lines.join("\r\n"));
        Self { invalid_bytes: self.invalid_bytes.clone(), converted_from: self.converted_from, ..text }
    }

    /// Whether any byte was not UTF-8.
    pub fn has_invalid_bytes(&self) -> bool {
        !self.invalid_bytes.is_empty()
    }

    /// The offset of each stand-in, with the byte that it replaces.
    pub(super) fn invalid_bytes(&self) -> &[(usize, u8)] {
        &self.invalid_bytes
    }

    /// Fails if a byte in `range` was not UTF-8. Only comments may hold one: elsewhere its meaning would be a guess.
    pub fn require_utf8(&self, range: Range<usize>) -> Outcome {
        let next = self.invalid_bytes.partition_point(|&(offset, _)| offset < range.start);
        let Some(&(offset, byte)) = self.invalid_bytes.get(next).filter(|(offset, _)| range.contains(offset)) else {
            return Ok(());
        };
        let (line, column) = self.position(offset);
        Err(Failure::Faulty(format!(
            "{}:{line}:{column}: the byte 0x{byte:02X} is not UTF-8 (in Latin-1 it is `{}`); save the file as UTF-8",
            self.name,
            printable(&char::from(byte).to_string()),
        )))
    }

    /// The line and column of `offset`, both from 1, the column in characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line(offset);
        (line, self.content[self.lines[line - 1]..offset].chars().count() + 1)
    }

    /// The line of `offset`, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.lines.partition_point(|&start| start <= offset)
    }

    /// The whole lines that `range` touches.
    pub fn lines_around(&self, range: Range<usize>) -> Range<usize> {
        self.lines[self.line(range.start) - 1]
            ..self.lines.get(self.line(range.end)).copied().unwrap_or(self.content.len())
    }
}

fn with_line_feeds(bytes: &[u8]) -> Vec<u8> {
    let mut converted = Vec::with_capacity(bytes.len());
    for (index, &byte) in bytes.iter().enumerate() {
        match (byte, bytes.get(index + 1)) {
            (b'\r', Some(b'\n')) => {}
            (b'\r', _) => converted.push(b'\n'),
            _ => converted.push(byte),
        }
    }
    converted
}

/// An encoding whose units are wider than a byte.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    name: &'static str,
    unit: usize,
    big_endian: bool,
}

impl Wide {
    /// UTF-32 comes first, as its little-endian mark starts with UTF-16's.
    const ALL: [Self; 4] = [
        Self { name: "UTF-32", unit: 4, big_endian: false },
        Self { name: "UTF-32", unit: 4, big_endian: true },
        Self { name: "UTF-16", unit: 2, big_endian: false },
        Self { name: "UTF-16", unit: 2, big_endian: true },
    ];

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        let value =
            move |unit: &[u8]| if self.big_endian { unit.iter().fold(0, append) } else { unit.iter().rfold(0, append) };
        bytes.chunks_exact(self.unit).map(value)
    }

    /// By a byte-order mark, or else by the zero bytes that pad ASCII characters.
    fn fits(self, bytes: &[u8]) -> bool {
        let ascii = self.units(bytes).filter(|unit| (1..128).contains(unit)).count();
        self.units(bytes).next() == Some(0xfeff)
            || bytes.len().is_multiple_of(self.unit) && ascii * 2 > bytes.len() / self.unit
    }

    /// The encoding that `bytes` are in, if it is a wide one.
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        let sample = &bytes[..bytes.len().min(4096)];
        Self::ALL.into_iter().find(|wide| wide.fits(sample))
    }

    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        let units: Vec<u32> = if self.unit == 2 {
            text.encode_utf16().map(u32::from).collect()
        } else {
            text.chars().map(u32::from).collect()
        };
        let mut bytes = Vec::new();
        for unit in units {
            let start = bytes.len();
            bytes.extend(&unit.to_le_bytes()[..self.unit]);
            if self.big_endian {
                bytes[start..].reverse();
            }
        }
        bytes
    }

    /// The text of the file `name`, with any byte-order mark.
    pub(super) fn read(self, name: &str, bytes: &[u8]) -> Outcome<String> {
        let damaged = || Failure::Faulty(format!("{name} looks like {}, but is damaged or cut short", self.name));
        self.decode(bytes).ok_or_else(damaged)
    }

    fn decode(self, bytes: &[u8]) -> Option<String> {
        if !bytes.len().is_multiple_of(self.unit) {
            None
        } else if self.unit == 2 {
            char::decode_utf16(self.units(bytes).map(|unit| unit as u16)).map(Result::ok).collect()
        } else {
            self.units(bytes).map(char::from_u32).collect()
        }
    }
}

/// Converts UTF-16 and UTF-32, and says which it was. Other bytes pass unchanged.
fn to_utf8(name: &str, bytes: Vec<u8>) -> Outcome<(Vec<u8>, Option<&'static str>)> {
    let Some(wide) = Wide::of(&bytes) else { return Ok((bytes, None)) };
    let text = wide.read(name, &bytes)?;
    Ok((text.strip_prefix('\u{feff}').unwrap_or(&text).into(), Some(wide.name)))
}
