//! Lines and columns.

use super::{Details, ErrorKind};
use crate::input::Input;
use crate::lines::Lines;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

const BLOCK: usize = 256;

/// Finds the line and column of offsets, in any order, in time linear in the input and their number.
pub(crate) struct Locator<'a> {
    input: Input<'a>,
    lines: Lines,
    /// The line and column at the start of each block, as far as has been asked.
    blocks: Vec<(usize, usize)>,
}

impl<'a> Locator<'a> {
    pub fn new(input: Input<'a>, lines: Lines) -> Self {
        Self { input, lines, blocks: Vec::new() }
    }

    fn advance(&self, (mut line, mut column): (usize, usize), range: Range<usize>) -> (usize, usize) {
        let bytes = self.input.bytes;
        for at in range {
            let continues_character = self.input.text.is_some() && bytes[at] & 0xC0 == 0x80;
            (line, column) = if self.lines.end_at(bytes, at) {
                (line + 1, 1)
            } else {
                (line, column + usize::from(!continues_character))
            };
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
        let (line, column) = self.advance(self.blocks[offset / BLOCK], offset / BLOCK * BLOCK..offset);
        (line, column.max(1))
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
        })
    }

    pub fn action_failed(&mut self, span: Range<usize>) -> Box<Details> {
        self.details(ErrorKind::Action, span, String::new())
    }
}
