//! A parser that waits for more input.
//!
//! A [`Watch`] tells when the next token is whole, in time that is linear in the input. But a `#[scan]` function cannot be
//! paused, so each try reads its token from the start. Such work in vain is counted, and a try is put off while the count is
//! past an allowance that grows with the record. So time stays linear, and only a large scanned token can be late.

use crate::lexer::{Cursor, Seen, Watch};
use crate::parser::{Extension, Reader};
use crate::tables::END;
use alloc::vec::Vec;

/// The bytes that may be read in vain in one record: this many, and [`ALLOWANCE_PER_BYTE`] for each that has arrived.
const ALLOWANCE: usize = 1 << 20;
const ALLOWANCE_PER_BYTE: usize = 64;

#[derive(Default)]
pub(super) struct Waiting {
    wait: Option<Wait>,
    /// The bytes that have been read in vain in this record.
    wasted: usize,
    /// The length of the window when a try was last made, and when one was last put off.
    tried_at: Option<usize>,
    put_off_at: Option<usize>,
}

/// The wait for one token.
struct Wait {
    watch: Watch,
    outlook: Option<Outlook>,
}

/// What the parser can take next.
enum Outlook {
    /// The record is not complete.
    Incomplete,
    /// It is complete, unless one of these tokens comes.
    Complete(Vec<u16>),
    /// The ways of a fork are at different places, or a line end would imply a token.
    Unknown,
}

/// What became of a record while its parser waited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// It needs more tokens.
    Incomplete,
    /// It may be complete, but more input could extend it.
    Undecided,
    /// Nothing can extend it.
    Finished,
}

impl Waiting {
    /// The watch, if the parser is waiting.
    pub fn watch(&self) -> Option<&Watch> {
        self.wait.as_ref().map(|wait| &wait.watch)
    }

    /// Whether a try has been put off, which the next call would make.
    #[cfg(feature = "std")]
    pub fn has_put_off(&self) -> bool {
        self.put_off_at > self.tried_at
    }

    /// Whether to run the parser. A try that has been put off is made if the caller asks again without feeding.
    #[inline]
    pub fn is_worth_trying<'a, X: Extension<'a>>(&mut self, reader: &mut Reader<'_, 'a, X>) -> bool {
        if self.wait.is_none() {
            return true;
        }
        let length = reader.lexer.bytes.len();
        let allowance = ALLOWANCE_PER_BYTE.saturating_mul(length - reader.paused.start.position);
        let is_in_debt = self.wasted.saturating_sub(ALLOWANCE) > allowance;
        if self.tried_at == Some(length) || is_in_debt && self.put_off_at.replace(length) != Some(length) {
            return false;
        }
        self.look(reader)
    }

    fn look<'a, X: Extension<'a>>(&mut self, reader: &mut Reader<'_, 'a, X>) -> bool {
        self.tried_at = Some(reader.lexer.bytes.len());
        let seen = self.wait.as_mut().map(|wait| wait.watch.advance(&mut reader.lexer.scanner));
        if let Some(Seen::Scanned(bytes)) = seen {
            self.wasted = self.wasted.saturating_add(bytes);
        }
        seen == Some(Seen::Something)
    }

    /// Notes that the parser is starved, and tells whether to run it again at once.
    pub fn note_starved<'a, X: Extension<'a>>(&mut self, reader: &mut Reader<'_, 'a, X>) -> bool {
        let origin = reader.paused.cursor;
        let length = reader.lexer.bytes.len();
        match self.wait.as_mut().filter(|wait| wait.watch.origin == origin) {
            Some(wait) => {
                self.wasted = self.wasted.saturating_add(length - origin.position);
                if !wait.watch.note_failure(reader.lexer.scanner.matcher.hunger.take(), length) {
                    return false;
                }
                // Each line end in a long gap may look like a token, and each try reads the whole gap.
                if self.wasted.saturating_sub(ALLOWANCE) > ALLOWANCE_PER_BYTE.saturating_mul(length) {
                    wait.watch.give_up();
                    return true;
                }
            }
            None => self.wait = Some(Wait { watch: Watch::new(origin), outlook: None }),
        }
        self.look(reader)
    }

    /// Notes that the parser has had to go back to the record's `start`, in a window of `length` bytes.
    pub fn note_restart(&mut self, start: Cursor, length: usize) {
        let mut watch = Watch::new(start);
        watch.give_up();
        self.wait = Some(Wait { watch, outlook: None });
        self.wasted = self.wasted.saturating_add(length - start.position);
        self.tried_at = Some(length);
    }

    /// Moves the start of a wait that is for a record's first token past the skipped text, and gives the new start.
    pub fn pass_gap(&mut self) -> Option<Cursor> {
        let watch = &mut self.wait.as_mut()?.watch;
        (watch.origin != watch.resting_place).then(|| {
            watch.origin = watch.resting_place;
            watch.origin
        })
    }

    /// What has become of the record, while the next token is still unfinished.
    pub fn verdict<'a, X: Extension<'a>>(&mut self, reader: &mut Reader<'_, 'a, X>) -> Verdict {
        let Some(Wait { watch, outlook }) = self.wait.as_mut().filter(|_| reader.has_started()) else {
            return Verdict::Incomplete;
        };
        match outlook.get_or_insert_with(|| Outlook::of(reader)) {
            Outlook::Incomplete => Verdict::Incomplete,
            Outlook::Complete(kinds) if kinds.is_empty() || !watch.may_give(&reader.lexer.scanner, kinds) => {
                Verdict::Finished
            }
            _ => Verdict::Undecided,
        }
    }
}

impl Outlook {
    fn of<'a, X: Extension<'a>>(reader: &mut Reader<'_, 'a, X>) -> Self {
        let others = reader.lexer.tables().input_tokens().filter(|&kind| kind != END);
        match reader.takers([END].into_iter()) {
            _ if reader.paused.cursor.implied != 0 => Self::Unknown,
            Some(end) if end.is_empty() => Self::Incomplete,
            Some(_) => reader.takers(others).map_or(Self::Unknown, Self::Complete),
            None => Self::Unknown,
        }
    }
}
