//! Showing a user's input without letting it act on a terminal.

use core::fmt::{self, Display, Write};

/// Bytes in double quotes, escaped as a Rust string is.
pub(crate) struct Quoted<'a>(pub &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            for character in chunk.valid().chars() {
                if character == '\'' { f.write_char('\'') } else { character.escape_debug().fmt(f) }?;
            }
            chunk.invalid().escape_ascii().fmt(f)?;
        }
        f.write_char('"')
    }
}

/// Whether a character shows as nothing, passes for a plain space, or acts on a terminal.
///
/// A short list of ranges, since the standard library's tables would be in every user's binary.
pub(crate) fn is_hidden(character: char) -> bool {
    matches!(
        u32::from(character),
        0..=0x1F | 0x7F..=0xA0 | 0xAD | 0x34F | 0x61C | 0x115F | 0x1160 | 0x1680 | 0x17B4 | 0x17B5 | 0x180B..=0x180F
            | 0x2000..=0x200F | 0x2028..=0x202F | 0x205F..=0x206F | 0x2800 | 0x3000 | 0x3164 | 0xFE00..=0xFE0F
            | 0xFEFF | 0xFFA0 | 0xFFF0..=0xFFFB | 0x1D173..=0x1D17A | 0xE0000..=0xE0FFF
    )
}

/// Whether a character only changes how its neighbours are drawn: a zero-width joiner or non-joiner, or a variation
/// selector. These are [hidden](is_hidden), but Persian, the Indic scripts and emoji are misspelt without them.
pub(crate) fn is_joiner(character: char) -> bool {
    matches!(u32::from(character), 0x180B..=0x180F | 0x200C | 0x200D | 0xFE00..=0xFE0F | 0xE0100..=0xE01EF)
}

/// The ASCII character that this one is commonly mistaken for.
pub(crate) fn look_alike(character: char) -> Option<char> {
    Some(match u32::from(character) {
        0xA0 | 0x2000..=0x200A | 0x202F | 0x205F | 0x3000 => ' ',
        0xB4 | 0x2018..=0x201B | 0x2032 => '\'',
        0x201C..=0x201F | 0x2033 => '"',
        0x2010..=0x2015 | 0x2212 => '-',
        0x37E => ';',
        0x2044 | 0x2215 => '/',
        0x2217 => '*',
        0x3001 => ',',
        0x3002 => '.',
        full_width @ 0xFF01..=0xFF5E => char::from((full_width - 0xFEE0) as u8),
        _ => return None,
    })
}

/// Passes text on with its hidden characters escaped, line ends among them.
pub(crate) struct Escaping<'a>(pub &'a mut dyn Write);

impl Write for Escaping<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut bytes = text.as_bytes();
        while let Some(Ok(character)) = take_unit(&mut bytes) {
            self.write_char(character)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn write_char(&mut self, character: char) -> fmt::Result {
        match character {
            '\n' => self.0.write_str("\\n"),
            '\r' => self.0.write_str("\\r"),
            '\t' => self.0.write_str("\\t"),
            _ if is_hidden(character) => write!(self.0, "\\u{{{:x}}}", u32::from(character)),
            _ => self.0.write_char(character),
        }
    }
}

/// The start of some input, in double quotes, for a message. [`Escaping`] sees to hidden characters.
pub(crate) struct Excerpt<'a>(pub &'a [u8]);

impl Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 32;
        let mut rest = self.0;
        f.write_char('"')?;
        for _ in 0..LONGEST {
            match take_unit(&mut rest) {
                Some(Ok(character @ ('"' | '\\'))) => write!(f, "\\{character}")?,
                Some(Ok(character)) => f.write_char(character)?,
                Some(Err(byte)) => write!(f, "\\x{:x}", u32::from(byte))?,
                None => break,
            }
        }
        f.write_str(if rest.is_empty() { "\"" } else { "…\"" })
    }
}

/// Takes the first character of `bytes`, or a byte that is no UTF-8.
pub(crate) fn take_unit(bytes: &mut &[u8]) -> Option<Result<char, u8>> {
    let (&first, rest) = bytes.split_first()?;
    let encoded = bytes.get(..(first.leading_ones() as usize).max(1));
    let character = encoded.and_then(|encoded| core::str::from_utf8(encoded).ok()?.chars().next());
    *bytes = character.map_or(rest, |character| &bytes[character.len_utf8()..]);
    Some(character.ok_or(first))
}
