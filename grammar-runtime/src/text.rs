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
