//! [`Stream`], and what ties it to a grammar's generated code.

use super::records::Records;
use core::fmt::{self, Debug};
use core::ops::{Deref, DerefMut};

/// Parses one record after another from input that arrives in chunks. `RecordParser::stream()` gives a
/// `Stream<RecordParser>`.
///
/// Beside the methods here it has `next`, which takes the grammar's context and gives `Option<Result<T, ParseError>>`.
/// `None` means that there is no record yet, or after [`close`](Self::close) that none is left. A value may borrow from the
/// stream until the next call. Spans, lines and columns count from the stream's start.
pub struct Stream<P: Streaming> {
    reader: P::Reader,
    /// Where [`Self::read_from`] reads to.
    #[cfg(feature = "std")]
    chunk: alloc::vec::Vec<u8>,
}

/// A generated parser that has a [`Stream`].
pub trait Streaming {
    /// The generated type that has `next`, whose signature is the grammar's own. A [`Stream`] dereferences to it.
    type Reader;

    #[doc(hidden)]
    fn __grammar_records(reader: &mut Self::Reader) -> &mut Records;
}

/// Nothing implements this. It words the error for a `stream()` that cannot exist.
#[diagnostic::on_unimplemented(
    message = "a grammar whose `#![state]` borrows from the input has no stream",
    label = "the state would outlive the text that it borrows",
    note = "keep `String` in the state, in place of `&'input str`"
)]
pub trait OwnedState {}

impl<P: Streaming> Stream<P> {
    #[doc(hidden)]
    pub fn __grammar_new(reader: P::Reader) -> Self {
        Self {
            reader,
            #[cfg(feature = "std")]
            chunk: alloc::vec::Vec::new(),
        }
    }

    fn records(&mut self) -> &mut Records {
        P::__grammar_records(&mut self.reader)
    }

    /// Adds input. A chunk may end inside a token or a character. After [`close`](Self::close) it is ignored.
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>) {
        self.records().feed(chunk.as_ref());
    }

    /// Says that the input has ended, so that `next` gives what is left.
    pub fn close(&mut self) {
        self.records().close();
    }

    /// Goes on after an error, at the start of the next line, which need not have arrived.
    ///
    /// What is dropped is the record that failed, and the rest of the line where that showed. Without an error, it is any
    /// unfinished record, and the rest of the line that the last token ended in.
    pub fn skip_line(&mut self) {
        self.records().skip_line();
    }

    /// Makes a record of more than so many `bytes` an error, of the kind [`TooLarge`](crate::ErrorKind::TooLarge).
    ///
    /// There is no limit at first. Set one for input that you do not trust: the stream keeps all of an unfinished record.
    pub fn set_limit(&mut self, bytes: usize) {
        self.records().set_limit(bytes);
    }

    /// Feeds what one read from `source` gives, or closes the stream at its end. Only with the `std` feature.
    ///
    /// It returns `true` if `next` is worth calling, and `false`, without reading, once the stream is closed or has
    /// stopped at an error.
    ///
    /// # Errors
    ///
    /// That of the read, unless it was only interrupted. The stream is then as it was.
    #[cfg(feature = "std")]
    pub fn read_from(&mut self, mut source: impl std::io::Read) -> std::io::Result<bool> {
        const CHUNK: usize = 64 << 10;
        let records = P::__grammar_records(&mut self.reader);
        // A read may block, and so must not come before a record that has arrived.
        if !records.is_open() || records.has_put_off() {
            return Ok(records.is_open());
        }
        self.chunk.resize(CHUNK, 0);
        loop {
            match source.read(&mut self.chunk) {
                Ok(0) => records.close(),
                Ok(length) => records.feed(&self.chunk[..length]),
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            }
            return Ok(true);
        }
    }
}

/// This is how a stream comes by `next`.
impl<P: Streaming> Deref for Stream<P> {
    type Target = P::Reader;

    fn deref(&self) -> &P::Reader {
        &self.reader
    }
}

impl<P: Streaming> DerefMut for Stream<P> {
    fn deref_mut(&mut self) -> &mut P::Reader {
        &mut self.reader
    }
}

impl<P: Streaming> Debug for Stream<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
