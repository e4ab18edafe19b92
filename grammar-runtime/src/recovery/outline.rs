//! Whether the indentation of the lines agrees with a parse.
//!
//! Each symbol on the parser's stack started on some line, which has an indentation. A line is a *misfit* if its first
//! token is out of place beside those: a statement left or right of the one before, or a closer left of its opener.
//!
//! ```text
//! fn a {
//!     if x {
//!         y;
//! }            A misfit, if it closes the `if`.
//! ```
//!
//! An author's own style makes misfits too, but the same ones under every repair. So only their number is compared.

use super::gap::margin;
use crate::lr::{Branch, Stack};
use crate::tables::Tables;
use crate::token::Token;
use alloc::vec::Vec;
use grammar_format::phrase;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Misfit {
    /// The line is left of its phrase, as when a closer is missing before it.
    Shallow,
    /// It is right of its place, as when an opener is missing.
    Deep,
}

/// The indentation of a line. After `b) {` in a condition that takes two lines, `least` is that of the first.
#[derive(Clone, Copy)]
struct Margin {
    least: u32,
    actual: u32,
}

/// The symbols from `slot` up to the next segment, which started on lines with one margin.
#[derive(Clone, Copy)]
struct Segment {
    slot: usize,
    margin: Margin,
    /// Whether the symbol at `slot` is the first on its line.
    starts_line: bool,
    below: Option<usize>,
}

/// The margins of one stack. It is a small value, since its segments are shared in the [`Outlines`].
#[derive(Clone, Copy)]
pub(super) struct Outline {
    top: Option<usize>,
    /// `None` until the start of a line has been seen.
    line: Option<Margin>,
    height: usize,
    /// Where the gap before the next token starts.
    pub previous_end: usize,
    pub misfits: u32,
}

impl Outline {
    /// The outline of a stack whose symbols' lines are unknown.
    pub fn new(height: usize, previous_end: usize) -> Self {
        Self { top: None, line: None, height, previous_end, misfits: 0 }
    }
}

pub(super) struct Outlines<'a> {
    tables: &'static Tables,
    bytes: &'a [u8],
    segments: Vec<Segment>,
}

impl<'a> Outlines<'a> {
    pub fn new(tables: &'static Tables, bytes: &'a [u8]) -> Self {
        Self { tables, bytes, segments: Vec::new() }
    }

    /// The index of the segment that holds `slot`, among `top` and those below.
    fn holding(&self, mut top: Option<usize>, slot: usize) -> Option<usize> {
        while self.segments[top?].slot > slot {
            top = self.segments[top?].below;
        }
        top
    }

    fn push(&mut self, outline: &mut Outline, slot: usize, margin: Margin, starts_line: bool) {
        let below = self.holding(outline.top, slot.saturating_sub(1));
        outline.top = Some(self.segments.len());
        self.segments.push(Segment { slot, margin, starts_line, below });
    }

    /// Notes `token`, which is now on top of `branch`. If it starts a line, this gives its margin and any misfit.
    pub fn read(
        &mut self,
        outline: &mut Outline,
        token: Token,
        stack: &Stack,
        branch: &Branch,
    ) -> Option<(u32, Option<Misfit>)> {
        let mut line = None;
        if token.start < token.end {
            line = margin(self.bytes, outline.previous_end, token.start);
            outline.previous_end = token.end;
        }
        let misfit = self.place(outline, line, stack, branch);
        Some((line?, misfit))
    }

    /// Notes the token on top of `branch`. With a `line`, it is the first on a line of that margin.
    pub fn place(
        &mut self,
        outline: &mut Outline,
        line: Option<u32>,
        stack: &Stack,
        branch: &Branch,
    ) -> Option<Misfit> {
        let slot = branch.height() - 1;
        // Empty rules may have been pushed before the token, and start where it does.
        let first_new = slot.min(outline.height).max(1);
        outline.top = self.holding(outline.top, first_new - 1);
        let word = self.tables.phrase(stack.top_of(branch));
        let start = (slot + 1).saturating_sub((word & phrase::LENGTH).into());
        let phrase = (start < first_new).then(|| self.holding(outline.top, start).map(|it| self.segments[it].margin));
        let misfit = line.and_then(|line| match phrase {
            Some(phrase) if line < phrase?.least => Some(Misfit::Shallow),
            Some(phrase) => (word & phrase::CLOSED != 0 && line > phrase?.actual).then_some(Misfit::Deep),
            None => {
                let below = (slot - 1).checked_sub(branch.base);
                let state = below.map_or_else(|| stack.state(slot - 1), |index| branch.top[index]);
                self.start_phrase(outline, line, slot, self.tables.phrase(state))
            }
        });
        outline.misfits += u32::from(misfit.is_some());
        outline.height = slot + 1;
        outline.line = line.map(|line| Margin { least: line, actual: line }).or(outline.line);
        if let Some(margin) = &mut outline.line {
            margin.least = phrase.flatten().map_or(margin.least, |phrase| phrase.least.min(margin.least));
            let margin = *margin;
            let is_same = |top: Margin| (top.least, top.actual) == (margin.least, margin.actual);
            if line.is_some() {
                // Any of them may turn out to be the start of a list.
                (first_new..=slot).for_each(|slot| self.push(outline, slot, margin, true));
            } else if !outline.top.is_some_and(|top| is_same(self.segments[top].margin)) {
                self.push(outline, first_new, margin, false);
            }
        }
        misfit
    }

    /// Judges a `line` that starts with a phrase of its own, at `slot`. `below` is the word of the state under it.
    fn start_phrase(&mut self, outline: &mut Outline, line: u32, slot: usize, below: u16) -> Option<Misfit> {
        let neighbour = outline.top.map(|top| self.segments[top]);
        let is_later_element = below & phrase::AFTER_LIST != 0 && slot <= outline.height;
        let is_first_element = below & (phrase::AFTER_LIST | phrase::BEFORE_LIST) != 0 && slot >= outline.height;
        if is_later_element {
            // The next element is compared with this one, so that one mistake makes one misfit.
            self.push(outline, slot - 1, Margin { least: line, actual: line }, true);
        }
        let Segment { margin, starts_line, slot: neighbours_slot, .. } = neighbour?;
        if is_later_element && starts_line && neighbours_slot == slot - 1 && line >= margin.least {
            return (line > margin.actual).then_some(Misfit::Deep);
        }
        let must_be_deeper = is_later_element || is_first_element;
        (line < margin.least + u32::from(must_be_deeper)).then_some(Misfit::Shallow)
    }
}
