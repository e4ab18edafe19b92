//! Standard output and standard error.

use super::text::printable;
use crate::failure::{Failure, Outcome};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

/// Standard output, for which a reader that has gone away is no error: the exit status still tells of the grammar.
pub struct Output {
    stream: BufWriter<io::Stdout>,
    closed: bool,
}

impl Output {
    pub fn new() -> Self {
        Self { stream: BufWriter::new(io::stdout()), closed: false }
    }

    pub fn print(&mut self, text: &str) -> Outcome {
        Ok(self.write_all(text.as_bytes())?)
    }

    /// Writes a document to `path`, or here if there is none.
    pub fn deliver(&mut self, path: Option<&Path>, document: &str) -> Outcome {
        match path.filter(|&path| path != Path::new("-")) {
            Some(path) => save(path, document.as_bytes()),
            None => self.print(document),
        }
    }

    fn unless_closed(&mut self, act: impl FnOnce(&mut BufWriter<io::Stdout>) -> io::Result<()>) -> io::Result<()> {
        match if self.closed { Ok(()) } else { act(&mut self.stream) } {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.closed = true,
            result => result?,
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_closed(|stream| stream.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_closed(Write::flush)
    }
}

pub fn save(path: &Path, bytes: &[u8]) -> Outcome {
    std::fs::write(path, bytes).map_err(|cause| Failure::Write { name: path.display().to_string(), cause })
}

/// Writes a line to standard error, with its colours only on a terminal.
pub fn to_stderr(line: &str) {
    // There is nowhere left to report a failure.
    _ = writeln!(anstream::stderr(), "{line}");
}

/// Prints `failure`, unless that has been done.
pub fn report(failure: &Failure) {
    if !matches!(failure, Failure::Reported) {
        to_stderr(&format!("error: {}", printable(&failure.to_string())));
    }
}

/// `1 rule`, `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
