//! A file that is read in order to be written back. What is not edited returns to the very same bytes.

use super::text::{Text, Wide};
use crate::failure::{Failure, Outcome};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

const BYTE_ORDER_MARK: &str = "\u{feff}";
/// DOS editors end a file with Ctrl-Z.
const END_MARK: &str = "\x1a";

pub struct Verbatim {
    /// Without the two marks. Its line ends are the file's, unless all of them are lone CRs: those are LFs here.
    pub text: Text,
    wide: Option<Wide>,
    has_byte_order_mark: bool,
    has_end_mark: bool,
    has_lone_returns: bool,
}

impl Verbatim {
    pub fn decode(name: String, bytes: &[u8]) -> Outcome<Self> {
        let wide = Wide::of(bytes);
        let converted = wide.map(|wide| wide.read(&name, bytes)).transpose()?;
        let bytes = converted.as_ref().map_or(bytes, String::as_bytes);
        let after_mark = bytes.strip_prefix(BYTE_ORDER_MARK.as_bytes());
        let bytes = after_mark.unwrap_or(bytes);
        let before_mark = bytes.strip_suffix(END_MARK.as_bytes());
        let bytes = before_mark.unwrap_or(bytes);
        let has_lone_returns = bytes.contains(&b'\r') && !bytes.contains(&b'\n');
        let text = Text::lossy(name, bytes);
        let text = if has_lone_returns { text.with_lone_cr_as_line_end() } else { text };
        let has_byte_order_mark = after_mark.is_some();
        Ok(Self { text, wide, has_byte_order_mark, has_end_mark: before_mark.is_some(), has_lone_returns })
    }

    /// `edited` in the file's encoding. It must have kept each U+FFFD of the text, since some stand for other bytes.
    pub fn encode(&self, edited: &str) -> Vec<u8> {
        let edited = if self.has_lone_returns { &edited.replace('\n', "\r") } else { edited };
        let start = if self.has_byte_order_mark { BYTE_ORDER_MARK } else { "" };
        let whole = [start, edited, if self.has_end_mark { END_MARK } else { "" }].concat();
        if let Some(wide) = self.wide {
            return wide.encode(&whole);
        }
        let mut invalid = self.text.invalid_bytes().iter().peekable();
        let mut originals = self.text.content.match_indices(char::REPLACEMENT_CHARACTER);
        let mut bytes = Vec::new();
        for part in whole.split(char::REPLACEMENT_CHARACTER) {
            bytes.extend(part.as_bytes());
            let Some((offset, itself)) = originals.next() else { continue };
            match invalid.next_if(|&&(at, _)| at == offset) {
                Some(&(_, byte)) => bytes.push(byte),
                None => bytes.extend(itself.as_bytes()),
            }
        }
        bytes
    }
}

/// Gives the file at `path` new contents, or else leaves it as it is. A symbolic link stays one.
pub fn replace(path: &Path, bytes: &[u8]) -> Outcome {
    write_beside(path, bytes).map_err(|cause| Failure::Write { name: path.display().to_string(), cause })
}

/// Writes a new file in the same folder, and then renames it, which happens wholly or not at all.
fn write_beside(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let old = path.metadata()?;
    if !old.is_file() || old.permissions().readonly() {
        return Err(io::Error::other(if old.is_file() { "it is read-only" } else { "it is not a regular file" }));
    }
    let draft = path.with_file_name(format!(".grammar-fmt-{}", std::process::id()));
    let mut file = File::create_new(&draft)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away. Anyone else becomes its owner, as with most editors.
        _ = fchown(&file, Some(old.uid()), Some(old.gid()));
    }
    let written = file.set_permissions(old.permissions()).and_then(|()| file.write_all(bytes));
    let written = written.and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| _ = fs::remove_file(&draft))
}
