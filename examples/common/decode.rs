//! Turns a file, as an editor saved it, into text.

use super::Failure;

/// What an example reads. A leading byte-order mark is dropped in any case.
#[derive(Clone, Copy)]
pub enum Encodings {
    /// UTF-8 alone, with its line ends as they are.
    Utf8,
    /// UTF-8, UTF-16 or UTF-32. Every line end becomes `\n`.
    Unicode,
    /// Like `Unicode`, for a language that allows any bytes in strings and comments.
    /// Those that are not UTF-8 become U+FFFD.
    AnyBytes,
    /// Whatever the file declares, by the rules of its language, which the function applies.
    Declared(fn(&[u8]) -> Result<String, Failure>),
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct Wide {
    unit_bytes: usize,
    big_endian: bool,
}

impl Encodings {
    pub fn decode(self, bytes: Vec<u8>) -> Result<String, Failure> {
        if let Self::Declared(decode) = self {
            return decode(&bytes);
        }
        let decoded = match Wide::detect(&bytes) {
            Some(wide) if matches!(self, Self::Utf8) => {
                let message = format!("the file is not UTF-8: it looks like {}; save it as UTF-8", wide.name());
                Err((String::new(), message))
            }
            Some(wide) => wide.decode(&bytes),
            None => self.decode_utf8(bytes),
        };
        decoded.map(|text| self.tidy(text)).map_err(|(before, message)| {
            let before = self.tidy(before);
            Failure::at(&before, [(before.len(), message)])
        })
    }

    /// The text, or what comes before a fault and a message.
    fn decode_utf8(self, bytes: Vec<u8>) -> Result<String, (String, String)> {
        String::from_utf8(bytes).or_else(|error| {
            if matches!(self, Self::AnyBytes) {
                return Ok(String::from_utf8_lossy(error.as_bytes()).into_owned());
            }
            let (before, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let message = format!("the file is not UTF-8: byte 0x{:02X} cannot stand here; save it as UTF-8", rest[0]);
            Err((String::from_utf8_lossy(before).into_owned(), message))
        })
    }

    fn tidy(self, mut text: String) -> String {
        if text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        if !matches!(self, Self::Utf8) && text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text
        }
    }
}

impl Wide {
    /// Goes by a byte-order mark, or else by the zero bytes of an ASCII start.
    fn detect(bytes: &[u8]) -> Option<Self> {
        let (unit_bytes, big_endian) = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => (4, true),
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, 1..=0xFF, 0, ..] => (2, false),
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, 0, 1..=0xFF, ..] => (2, true),
            _ => return None,
        };
        Some(Self { unit_bytes, big_endian })
    }

    fn name(self) -> String {
        format!("UTF-{}", self.unit_bytes * 8)
    }

    /// The text, or what comes before a fault and a message.
    fn decode(self, bytes: &[u8]) -> Result<String, (String, String)> {
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        let units = bytes
            .chunks_exact(self.unit_bytes)
            .map(|unit| if self.big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) });
        let characters: Vec<Option<char>> = match self.unit_bytes {
            2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
            _ => units.map(char::from_u32).collect(),
        };
        let text = characters.iter().map_while(|&character| character).collect();
        if characters.contains(&None) || !bytes.len().is_multiple_of(self.unit_bytes) {
            return Err((text, format!("the file starts as {}, but has a broken character here", self.name())));
        }
        Ok(text)
    }
}
