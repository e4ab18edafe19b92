//! Lines and columns.

use super::kept::Kept;
use super::{Details, ErrorKind};
use crate::input::Input;
use crate::lines::Lines;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

const BLOCK: usize = 256;

/// What a column counts in text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Character,
    Utf16,
}

/// Finds the line and column of offsets, in any order, in time linear in the input and their number.
pub(crate) struct Locator<'a> {
    input: Input<'a>,
    lines: Lines,
    unit: Unit,
    /// The line and column at the start of each block, as far as has been asked.
    blocks: Vec<(usize, usize)>,
}

impl<'a> Locator<'a> {
    pub fn new(input: Input<'a>, lines: Lines) -> Self {
        Self { input, lines, unit: Unit::Character, blocks: Vec::new() }
    }

    /// Says that the input is a part of a stream, and starts at this line and column of it.
    pub fn start_at(&mut self, position: (usize, usize)) {
        self.blocks = alloc::vec![position];
    }

    /// A locator that has read all of `input`.
    pub(super) fn of_all(input: Input<'a>, lines: Lines, unit: Unit) -> Self {
        let mut locator = Self { unit, ..Self::new(input, lines) };
        locator.locate(input.bytes.len());
        locator
    }

    fn advance(&self, (mut line, mut column): (usize, usize), range: Range<usize>) -> (usize, usize) {
        let bytes = self.input.bytes;
        for at in range {
            let width = match bytes[at] {
                _ if self.input.text.is_none() => 1,
                0x80..0xC0 => 0,
                0xF0.. if self.unit == Unit::Utf16 => 2,
                _ => 1,
            };
            (line, column) = if self.lines.end_at(bytes, at) { (line + 1, 1) } else { (line, column + width) };
        }
        (line, column)
    }

    pub fn locate(&mut self, offset: usize) -> (usize, usize) {
        if self.blocks.is_empty() {
            // No editor shows a byte-order mark as a column.
            let has_mark = self.input.text.is_some_and(|text| text.starts_with('\u{FEFF}'));
            self.blocks.push((1, usize::from(!has_mark)));
        }
        while self.blocks.len() <= offset / BLOCK {
            let last = self.blocks.len() - 1;
            self.blocks.push(self.advance(self.blocks[last], last * BLOCK..(last + 1) * BLOCK));
        }
        self.located(offset)
    }

    /// The line and column of an offset that has been read.
    pub(super) fn located(&self, offset: usize) -> (usize, usize) {
        let (line, column) = self.advance(self.blocks[offset / BLOCK], offset / BLOCK * BLOCK..offset);
        (line, column.max(1))
    }

    /// The last offset in `line` that is not past `column` or in the line's end. All of the input must have been read.
    pub(super) fn offset_of(&self, line: usize, column: usize) -> Option<usize> {
        let wanted = (line, column.max(1));
        let bytes = self.input.bytes;
        // A block may start inside a character or a line end, so the search starts a block early.
        let block = self.blocks.partition_point(|&start| start < wanted).saturating_sub(2);
        let mut position = self.blocks[block];
        let mut found = None;
        for at in block * BLOCK..=bytes.len() {
            if position > wanted {
                break;
            }
            let is_in_line_end = bytes[..at].ends_with(b"\r") && bytes[at..].starts_with(b"\n");
            if position.0 == line && self.input.is_boundary(at) && !is_in_line_end {
                found = Some(at);
            }
            position = self.advance(position, at..bytes.len().min(at + 1));
        }
        found
    }

    /// An error at `span` that expects nothing.
    pub fn details(&mut self, kind: ErrorKind, span: Range<usize>, message: String) -> Box<Details> {
        let (line, column) = self.locate(span.start);
        Box::new(Details {
            kind,
            span,
            line,
            column,
            lines: self.lines,
            expected: Vec::new(),
            message,
            opener: None,
            recovery: None,
            kept: Kept::default(),
        })
    }

    pub fn action_failed(&mut self, span: Range<usize>) -> Box<Details> {
        self.details(ErrorKind::Action, span, String::new())
    }
}
