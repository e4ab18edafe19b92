//! Counts what is usual in this input: which tokens follow which, and how they are spaced.
//!
//! The counts come from the tokens around the first error, so a valid input pays nothing for them.

use super::gap::{Break, Gap, SPACINGS};
use super::trial::Prober;
use super::word::{Trail, Word};
use crate::lexer::Cursor;
use crate::tables::{END, Tables};
use alloc::vec::Vec;

/// The most tokens that are counted.
pub(super) const SAMPLE: usize = 4096;
const MOST_SLOTS: usize = 8192;
/// Stray spaces say little where there are more than this many.
const MOST_ODD: u16 = 3;

/// What is counted, in names and texts of words. Each has a count for each spacing before its last word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    Name(u16),
    /// The same, by the spacing after it.
    NameThen(u16),
    Pair(u16, u16),
    Triple(u16, u16, u16),
    Text(u32),
    NameToText(u16, u32),
    TextToName(u32, u16),
    /// A [head](Trail) and the word before a place.
    Headed(u16, u16),
    /// Those, and the word after it.
    HeadedPair(u16, u16, u16),
    /// A word with the same text on both its sides, as in `x = x`.
    Mirror(u16),
    Margin(u32),
}

impl Key {
    /// A number that is never 0.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(self) -> u64 {
        let both = |first: u16, second: u16| u32::from(first) << 16 | u32::from(second);
        let (tag, name, rest) = match self {
            Self::Name(name) => (1, name, 0),
            Self::NameThen(name) => (2, name, 0),
            Self::Pair(first, second) => (3, first, second.into()),
            Self::Triple(first, second, third) => (4, first, both(second, third)),
            Self::Text(text) => (5, 0, text),
            Self::NameToText(name, text) => (6, name, text),
            Self::TextToName(text, name) => (7, name, text),
            Self::Headed(head, name) => (8, head, name.into()),
            Self::HeadedPair(head, first, second) => (9, head, both(first, second)),
            Self::Margin(width) => (10, 0, width),
            Self::Mirror(name) => (11, name, 0),
        };
        tag << 48 | u64::from(name) << 32 | u64::from(rest)
    }
}

pub(super) struct Usage {
    pub tables: &'static Tables,
    /// A hash table with linear probing: the number of a key, and its count for each spacing.
    slots: Vec<(u64, [u16; SPACINGS])>,
    free: usize,
    pub spacings: [u16; SPACINGS],
    pub trailing_spaces: u16,
    pub spaces_alone: u16,
}

impl Usage {
    /// Counts the tokens from `cursor` on.
    pub fn gather(prober: &mut Prober, mut cursor: Cursor) -> Self {
        let tables = prober.parser.tables;
        let bytes = prober.parser.lexer.bytes;
        let size = (bytes.len() / 2).clamp(1024, MOST_SLOTS).next_power_of_two();
        let slots = alloc::vec![(0, [0; SPACINGS]); size];
        let mut usage =
            Self { tables, slots, free: size * 7 / 8, spacings: [0; SPACINGS], trailing_spaces: 0, spaces_alone: 0 };
        let mut trail = Trail::default();
        let mut end = prober.offset(cursor);
        for _ in 0..SAMPLE {
            let (token, after) = prober.skim(cursor);
            let gap = Gap::between(bytes, end, token.start);
            let word = Word::read(tables, bytes, gap, token);
            usage.count(&trail, gap, word, token.start < token.end);
            if token.kind == END {
                break;
            }
            trail = trail.with(word);
            end = token.end;
            cursor = after;
        }
        usage
    }

    fn count(&mut self, trail: &Trail, gap: Gap, word: Word, has_text: bool) {
        let Trail { first, second, .. } = trail;
        let spacing = gap.spacing();
        self.add(Key::Name(word.name), spacing);
        self.add(Key::NameThen(second.name), spacing);
        self.add(Key::Pair(second.name, word.name), spacing);
        self.add(Key::Headed(trail.head(), second.name), spacing);
        self.add(Key::Triple(first.name, second.name, word.name), spacing);
        self.add(Key::HeadedPair(trail.head(), second.name, word.name), spacing);
        if word.text != 0 {
            self.add(Key::Text(word.text), spacing);
            self.add(Key::NameToText(second.name, word.text), spacing);
            if first.text == word.text {
                self.add(Key::Mirror(second.name), spacing);
            }
        }
        if second.text != 0 {
            self.add(Key::TextToName(second.text, word.name), spacing);
        }
        self.spacings[spacing] += 1;
        if let Gap::Break(gap) = gap {
            self.trailing_spaces += u16::from(gap.has_trailing_space);
            self.spaces_alone += u16::from(gap.has_spaces_alone);
            if has_text || gap.margin > 0 {
                self.add(Key::Margin(gap.margin), spacing);
            }
        }
    }

    #[inline(always)]
    fn slot(&self, number: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & mask;
        while self.slots[slot].0 != number && self.slots[slot].0 != 0 {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(&mut self, key: Key, spacing: usize) {
        let index = self.slot(key.number());
        let (number, counts) = &mut self.slots[index];
        if *number == 0 {
            let Some(free) = self.free.checked_sub(1) else { return };
            self.free = free;
            *number = key.number();
        }
        counts[spacing] += 1;
    }

    pub fn counts(&self, key: Key) -> [f32; SPACINGS] {
        self.slots[self.slot(key.number())].1.map(f32::from)
    }

    #[inline]
    pub fn total(&self, key: Key) -> u16 {
        self.slots[self.slot(key.number())].1.iter().sum()
    }

    /// Whether `gap` has a stray space of a kind that the input hardly has elsewhere.
    pub fn is_odd(&self, gap: Break) -> bool {
        gap.has_spaces_alone && self.spaces_alone <= MOST_ODD
            || gap.has_trailing_space && self.trailing_spaces <= MOST_ODD
    }

    /// How many lines have this indentation.
    pub fn lines_at(&self, margin: u32) -> f32 {
        self.total(Key::Margin(margin)).into()
    }

    /// The indentation that a line would have had with its first token: `margin`, or a column or two less.
    pub fn intended_margin(&self, margin: u32) -> u32 {
        let lesser = [1, 2].into_iter().filter_map(|shift| margin.checked_sub(shift));
        let is_rare = self.lines_at(margin) <= 1.0;
        lesser.filter(|&less| is_rare && self.lines_at(less) > 0.0).min_by_key(|less| less % 2).unwrap_or(margin)
    }
}
