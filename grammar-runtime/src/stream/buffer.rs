//! The part of a stream that is still needed.
//!
//! The parser sees a *window*, which starts a little before the record that is being read. Its positions count from there.

use crate::input::{Input, Source};
use crate::lines::{BOM, Lines};
use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;

/// Stands in the text for each byte that is no UTF-8, so that offsets stay true and the lexer need not know.
const SUBSTITUTE: char = '\u{1A}';
/// A buffer with no more room than this is never made smaller.
const SMALL: usize = 1 << 20;

enum Store {
    Text(String),
    Bytes(Vec<u8>),
}

pub(super) struct Buffer {
    store: Store,
    pub lines: Lines,
    /// Where the window starts in the store.
    front: usize,
    /// Where it starts in the stream, and the line and column there, unless that is the stream's start.
    pub offset: usize,
    pub position: Option<(usize, usize)>,
    /// The first bytes of a character whose others have not arrived.
    incomplete: Vec<u8>,
    /// The place in the store, and the value, of each line's first byte that is no UTF-8.
    invalid: VecDeque<(usize, u8)>,
    is_line_invalid: bool,
    pub is_closed: bool,
}

impl Buffer {
    pub fn new(is_text: bool, lines: Lines) -> Self {
        Self {
            store: if is_text { Store::Text(String::new()) } else { Store::Bytes(Vec::new()) },
            lines,
            front: 0,
            offset: 0,
            position: None,
            incomplete: Vec::new(),
            invalid: VecDeque::new(),
            is_line_invalid: false,
            is_closed: false,
        }
    }

    pub fn push(&mut self, mut chunk: &[u8]) {
        while !self.incomplete.is_empty()
            && let Some(&byte) = chunk.split_off_first()
        {
            let mut character = core::mem::take(&mut self.incomplete);
            character.push(byte);
            self.append(&character);
        }
        self.append(chunk);
    }

    /// Adds `bytes`, which do not start inside a character.
    fn append(&mut self, mut bytes: &[u8]) {
        if let Store::Bytes(store) = &mut self.store {
            return store.extend_from_slice(bytes);
        }
        loop {
            let error = match str::from_utf8(bytes) {
                Ok(text) => return self.append_text(text),
                Err(error) => error,
            };
            let (valid, rest) = bytes.split_at(error.valid_up_to());
            self.append_text(str::from_utf8(valid).unwrap_or_default());
            let Some(length) = error.error_len() else { return self.incomplete.extend(rest) };
            self.append_invalid(&rest[..length]);
            bytes = &rest[length..];
        }
    }

    fn append_text(&mut self, text: &str) {
        self.is_line_invalid = self.is_line_invalid && !text.contains(['\n', '\r']);
        if let Store::Text(store) = &mut self.store {
            store.push_str(text);
        }
    }

    fn append_invalid(&mut self, bytes: &[u8]) {
        let (Store::Text(store), Some(&first)) = (&mut self.store, bytes.first()) else { return };
        if !core::mem::replace(&mut self.is_line_invalid, true) {
            self.invalid.push_back((store.len(), first));
        }
        store.extend(bytes.iter().map(|_| SUBSTITUTE));
    }

    pub fn close(&mut self) {
        let incomplete = core::mem::take(&mut self.incomplete);
        self.append_invalid(&incomplete);
        self.is_closed = true;
    }

    /// The window. Where lines matter, a last CR is held back until the next byte tells whether it ends one.
    #[inline(always)]
    pub fn window(&self) -> Input<'_> {
        let held = |ends_with_return| usize::from(ends_with_return && self.lines == Lines::AsLexed && !self.is_closed);
        match &self.store {
            Store::Text(text) => text[self.front..text.len() - held(text.ends_with('\r'))].input(),
            Store::Bytes(bytes) => bytes[self.front..bytes.len() - held(bytes.ends_with(b"\r"))].input(),
        }
    }

    /// The position and the value of the first byte from `start` on that is no UTF-8.
    #[inline]
    pub fn invalid_from(&self, start: usize) -> Option<(usize, u8)> {
        let first = self.invalid.partition_point(|&(at, _)| at < self.front + start);
        self.invalid.get(first).map(|&(at, byte)| (at - self.front, byte))
    }

    /// The window up to `end`, with the bytes that [`Self::invalid_from`] knows as they came.
    pub fn original(&self, end: usize) -> Vec<u8> {
        let bytes = self.window().bytes;
        let mut original = bytes[..end.min(bytes.len())].to_vec();
        let mut next = self.invalid_from(0);
        while let Some((at, byte)) = next.filter(|&(at, _)| at < original.len()) {
            original[at] = byte;
            next = self.invalid_from(at + 1);
        }
        original
    }

    /// Moves the window's start on by `count` bytes.
    pub fn advance(&mut self, count: usize) {
        self.position = Some(self.position_at(count));
        self.offset = self.offset.saturating_add(count);
        self.front += count;
        // Moving what is left costs no more than the bytes that it frees, so the time stays linear.
        if self.front >= self.window().bytes.len() {
            self.compact();
        }
    }

    fn position_at(&self, end: usize) -> (usize, usize) {
        let Input { bytes, text, .. } = self.window();
        let has_mark = text.is_some() && bytes.starts_with(BOM);
        let (line, column) = self.position.unwrap_or((1, usize::from(!has_mark)));
        let width = |start: usize| text.map_or(end - start, |text| text[start..end].chars().count());
        let line_ends: usize = match self.lines {
            // Sums of bytes are done many at a time.
            Lines::ByLineFeed => {
                let in_block = |block: &[u8]| block.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
                bytes[..end].chunks(128).map(|block| usize::from(in_block(block))).sum()
            }
            Lines::AsLexed => (0..end).filter(|&at| self.lines.end_at(bytes, at)).count(),
        };
        match (line_ends > 0).then(|| (0..end).rfind(|&at| self.lines.end_at(bytes, at))).flatten() {
            Some(last) => (line.saturating_add(line_ends), 1 + width(last + 1)),
            None => (line, column.saturating_add(width(0))),
        }
    }

    /// Frees what lies before the window, and the room that a very large record has left.
    fn compact(&mut self) {
        let front = core::mem::take(&mut self.front);
        self.invalid.retain(|&(at, _)| at >= front);
        self.invalid.iter_mut().for_each(|(at, _)| *at -= front);
        match &mut self.store {
            Store::Text(text) => {
                text.drain(..front);
                text.shrink_to(SMALL.max(4 * text.len()));
            }
            Store::Bytes(bytes) => {
                bytes.drain(..front);
                bytes.shrink_to(SMALL.max(4 * bytes.len()));
            }
        }
    }
}
