//! Decodes a file as its first two lines declare (PEP 263), as in `# -*- coding: latin-1 -*-`.

use crate::common::Failure;

/// Stands for bytes that are not UTF-8, which Python allows in comments. A source cannot hold this character itself.
pub const UNDECODED: char = '\0';
pub const NOT_UTF8: &str = "this byte is not UTF-8; save the file as UTF-8, or declare its encoding";

/// Stands for a character of an encoding that we have no table for.
const SOME_LETTER: char = '\u{4E00}';

/// Encodings with ASCII in their lower half, by the starts of their names without punctuation. The first match counts.
const FAMILIES: [(Encoding, &[&str]); 3] = [
    (Encoding::ShiftJis, &["shiftjis", "sjis", "cp932", "ms932", "mskanji", "windows31j"]),
    (Encoding::DoubleByte, &["big5", "gb", "cp936", "cp949", "cp950", "ms936", "ms949", "ms950", "uhc", "johab"]),
    (
        Encoding::HighBytes,
        &[
            "iso8859",
            "latin",
            "windows125",
            "cp125",
            "cp1125",
            "cp437",
            "cp7",
            "cp85",
            "cp86",
            "cp874",
            "ibm437",
            "ibm8",
            "koi8",
            "mac",
            "euc",
            "ujis",
            "ksc5601",
            "tis620",
            "kz1048",
            "ptcp154",
            "hproman8",
            "arabic",
            "cyrillic",
            "greek",
            "hebrew",
            "thai",
        ],
    ),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Ascii,
    Latin1,
    /// Every byte of a character outside ASCII is above 127.
    HighBytes,
    /// A byte above 127 takes the next one with it, which may look like ASCII, even like a backslash.
    DoubleByte,
    /// Like `DoubleByte`, but with katakana in single bytes.
    ShiftJis,
}

/// The text of a file, with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> Result<String, Failure> {
    let unmarked = bytes.strip_prefix("\u{FEFF}".as_bytes());
    let bytes = &with_plain_line_ends(unmarked.unwrap_or(bytes));
    let fail = |offset: usize, message: &str| {
        let before = String::from_utf8_lossy(&bytes[..offset]);
        Err(Failure::at(&before, [(before.len(), message)]))
    };
    if let Some(offset) = bytes.iter().position(|&byte| byte == 0) {
        return fail(offset, "a source file cannot contain a null byte; if it is UTF-16, save it as UTF-8");
    }
    // The lexer would skip it, as the first.
    if bytes.starts_with("\u{FEFF}".as_bytes()) {
        return fail(0, "the file has a second byte-order mark");
    }
    let Some((offset, name)) = declaration(bytes) else { return Ok(Encoding::Utf8.decode(bytes)) };
    let Some(encoding) = Encoding::named(&name) else { return fail(offset, &format!("unknown encoding `{name}`")) };
    if unmarked.is_some() && !is_variant(&name, "utf-8") {
        return fail(offset, "after a byte-order mark, the encoding must be `utf-8`");
    }
    match bytes.iter().position(|byte| !byte.is_ascii()) {
        Some(offset) if encoding == Encoding::Ascii => fail(offset, "this byte is not ASCII, as the file declares"),
        _ => Ok(encoding.decode(bytes)),
    }
}

fn with_plain_line_ends(bytes: &[u8]) -> Vec<u8> {
    let mut lines = bytes.split(|&byte| byte == b'\r');
    let mut plain = lines.next().unwrap_or_default().to_vec();
    for line in lines {
        plain.push(b'\n');
        plain.extend(line.strip_prefix(b"\n").unwrap_or(line));
    }
    plain
}

/// The start of the line that declares an encoding, and the name in lower case and with `-` for `_`.
fn declaration(bytes: &[u8]) -> Option<(usize, String)> {
    let mut offset = 0;
    for line in bytes.split(|&byte| byte == b'\n').take(2) {
        if !matches!(line.trim_ascii_start(), [] | [b'#', ..]) {
            return None;
        }
        if let Some(name) = String::from_utf8_lossy(line).split("coding").skip(1).find_map(name_after_coding) {
            return Some((offset, name.to_ascii_lowercase().replace('_', "-")));
        }
        offset += line.len() + 1;
    }
    None
}

fn name_after_coding(rest: &str) -> Option<&str> {
    let rest = rest.strip_prefix([':', '='])?.trim_start_matches([' ', '\t']);
    let ends_name = |character: char| !character.is_ascii_alphanumeric() && !"-_.".contains(character);
    rest.split(ends_name).next().filter(|name| !name.is_empty())
}

/// Whether `name` is `base`, or has a suffix as in Emacs's `utf-8-unix`.
fn is_variant(name: &str, base: &str) -> bool {
    name.strip_prefix(base).is_some_and(|suffix| suffix.is_empty() || suffix.starts_with('-'))
}

impl Encoding {
    fn named(name: &str) -> Option<Self> {
        let is_latin1 = ["latin-1", "iso-8859-1", "iso-latin-1"].iter().any(|base| is_variant(name, base));
        match name.replace(['-', '.'], "").as_str() {
            _ if is_variant(name, "utf-8") => Some(Self::Utf8),
            _ if is_latin1 => Some(Self::Latin1),
            "utf8" | "utf" | "u8" | "cp65001" => Some(Self::Utf8),
            "latin1" | "latin" | "l1" | "iso88591" | "cp819" => Some(Self::Latin1),
            "ascii" | "usascii" | "646" => Some(Self::Ascii),
            bare => {
                let family = FAMILIES.iter().find(|(_, starts)| starts.iter().any(|start| bare.starts_with(start)));
                family.map(|&(encoding, _)| encoding)
            }
        }
    }

    fn decode(self, bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        if self == Self::Utf8 {
            for chunk in bytes.utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().first().map(|_| UNDECODED));
            }
            return text;
        }
        let mut bytes = bytes.iter().peekable();
        while let Some(&byte) = bytes.next() {
            text.push(if byte.is_ascii() || self == Self::Latin1 { byte.into() } else { SOME_LETTER });
            if self.starts_pair(byte) {
                bytes.next_if(|&&second| second >= b'0');
            }
        }
        text
    }

    fn starts_pair(self, byte: u8) -> bool {
        matches!((self, byte), (Self::DoubleByte, 0x80..) | (Self::ShiftJis, 0x81..=0x9F | 0xE0..))
    }
}
