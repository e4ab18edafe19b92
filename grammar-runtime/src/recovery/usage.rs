//! What is usual in this input: which tokens follow which, and how they are spaced.
//!
//! An edit is judged by its *odds*: how much likelier the text is with it than without. For the tokens that is a trigram
//! model, smoothed by pairs and by single tokens, and sharpened by the texts of names. For the white space it is the chance that dropping the token would leave
//! just the gap that is there. In `f(a , b` a `)` belongs before the `,`, if the author puts no space before commas.
//!
//! The counts come from the tokens around the first error, so a valid input pays nothing for them.

use super::gap::{BREAK, Break, Gap, SPACINGS};
use super::trial::Prober;
use crate::lexer::Cursor;
use crate::tables::{END, Setting, Tables, TokenField, token};
use crate::token::Token;
use alloc::vec::Vec;

/// The most tokens that are counted.
pub(super) const SAMPLE: usize = 4096;
const MOST_SLOTS: usize = 8192;
/// How many bytes of a token tell it from others.
const LONGEST_TEXT: usize = 16;
/// Stray spaces say little where there are more than this many.
const MOST_ODD: u16 = 3;
/// How many observations the shorter context is worth, when a longer one is smoothed by it.
const SMOOTHING: f32 = 2.0;
/// The chances that a dropped token leaves a space in its place, the white space on both its sides, or no trace.
const BLANKED: f32 = 0.3;
const CUT: f32 = 0.35;
const TIDIED: f32 = 0.35;

/// A token as the counts know it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Word {
    /// The string that `expected()` has for it. So a token and its variants are one.
    name: u16,
    /// A hash of its text, or 0 if that is fixed or unknown.
    text: u32,
}

impl Word {
    pub fn of(tables: &Tables, kind: u16) -> Self {
        Self { name: tables.token(kind, TokenField::Expected), text: 0 }
    }

    pub fn read(tables: &Tables, bytes: &[u8], token: Token) -> Self {
        let mut word = Self::of(tables, token.kind);
        if !tables.token_is(token.kind, token::LITERAL) {
            let text = bytes[token.start..token.end].iter().take(LONGEST_TEXT);
            word.text = text.fold(0, |hash: u32, &byte| hash.wrapping_mul(0x0100_0193) ^ u32::from(byte));
        }
        word
    }
}

/// A place between two tokens.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub before: [Word; 2],
    pub gap: Gap,
    /// Whether the tokens on its sides need a space, or else they would be one.
    pub would_join: bool,
    pub after: [Word; 2],
}

#[derive(Clone, Copy)]
enum Key {
    /// A word, counted by the spacing before it.
    Before(Word),
    /// A word, counted by the spacing after it.
    After(Word),
    Pair(Word, Word),
    Triple(Word, Word, Word),
    /// The same as the first three, by the text of a word.
    BeforeText(Word),
    AfterText(Word),
    PairToText(Word, Word),
    PairFromText(Word, Word),
    Margin(u32),
}

impl Key {
    /// A number that is never 0.
    #[inline]
    fn number(self) -> u64 {
        let (tag, name, rest) = match self {
            Self::Before(word) => (1, word.name, 0),
            Self::After(word) => (2, word.name, 0),
            Self::Pair(first, second) => (3, first.name, second.name.into()),
            Self::Triple(first, second, third) => (4, first.name, u32::from(second.name) << 16 | u32::from(third.name)),
            Self::BeforeText(word) => (5, 0, word.text),
            Self::AfterText(word) => (6, 0, word.text),
            Self::PairToText(first, second) => (7, first.name, second.text),
            Self::PairFromText(first, second) => (8, second.name, first.text),
            Self::Margin(width) => (9, 0, width),
        };
        tag << 48 | u64::from(name) << 32 | u64::from(rest)
    }
}

pub(super) struct Usage {
    tables: &'static Tables,
    /// A hash table with linear probing: the number of a key, and its count for each spacing.
    slots: Vec<(u64, [u16; SPACINGS])>,
    free: usize,
    spacings: [u16; SPACINGS],
    trailing_spaces: u16,
    spaces_alone: u16,
}

impl Usage {
    /// Counts the tokens from `cursor` on.
    pub fn gather(prober: &mut Prober, mut cursor: Cursor) -> Self {
        let tables = prober.parser.tables;
        let bytes = prober.parser.lexer.bytes;
        let size = (bytes.len() / 2).clamp(256, MOST_SLOTS).next_power_of_two();
        let slots = alloc::vec![(0, [0; SPACINGS]); size];
        let mut usage =
            Self { tables, slots, free: size * 7 / 8, spacings: [0; SPACINGS], trailing_spaces: 0, spaces_alone: 0 };
        let mut before = [Word::default(); 2];
        let mut end = prober.offset(cursor);
        for _ in 0..SAMPLE {
            let next = prober.next_to_skip(cursor);
            let word = Word::read(tables, bytes, next.token);
            usage.count(before, Gap::between(bytes, end, next.token.start), word, next.token.start < next.token.end);
            if next.token.kind == END {
                break;
            }
            before = [before[1], word];
            end = next.token.end;
            cursor = next.after;
        }
        usage
    }

    fn count(&mut self, [first, second]: [Word; 2], gap: Gap, word: Word, has_text: bool) {
        let spacing = gap.spacing();
        self.spacings[spacing] += 1;
        for key in [Key::Before(word), Key::After(second), Key::Pair(second, word), Key::Triple(first, second, word)] {
            self.add(key, spacing);
        }
        if word.text != 0 {
            self.add(Key::BeforeText(word), spacing);
            self.add(Key::PairToText(second, word), spacing);
        }
        if second.text != 0 {
            self.add(Key::AfterText(second), spacing);
            self.add(Key::PairFromText(second, word), spacing);
        }
        if let Gap::Break(gap) = gap {
            self.trailing_spaces += u16::from(gap.has_trailing_space);
            self.spaces_alone += u16::from(gap.has_spaces_alone);
            if has_text || gap.margin > 0 {
                self.add(Key::Margin(gap.margin), spacing);
            }
        }
    }

    #[inline]
    fn slot(&self, number: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & mask;
        while self.slots[slot].0 != number && self.slots[slot].0 != 0 {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[inline]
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

    fn counts(&self, key: Key) -> [f32; SPACINGS] {
        self.slots[self.slot(key.number())].1.map(f32::from)
    }

    fn total(&self, key: Key) -> f32 {
        self.counts(key).iter().sum()
    }

    /// The chance of `word` anywhere.
    fn frequency(&self, word: Word) -> f32 {
        let tokens = f32::from(self.spacings.iter().sum::<u16>());
        // With little else to go by, the signs that nearly all notations share are likeliest, and then short ones.
        let prior = match self.tables.bytes(word.name) {
            [b'"', b',' | b'=' | b'(' | b')', b'"'] => 3.0,
            [b'"', text @ .., b'"'] => 1.0 / (text.len() + 1) as f32,
            _ => 1.0,
        };
        (self.total(Key::Before(word)) + prior) / (tokens + 0.4 * self.tables.setting(Setting::Tokens) as f32)
    }

    /// The chance of `word` after two others. `own` is 1 for words that stand so in the input, and 0 otherwise: the place
    /// in question has been counted too, and must not vouch for itself.
    fn chance(&self, [first, second]: [Word; 2], word: Word, own: f32) -> f32 {
        let blend = |key, context, shorter: f32, weight: f32| {
            let [found, among] = [key, context].map(|key| (self.total(key) - own).max(0.0));
            (found + weight * shorter) / (among.max(found) + weight)
        };
        let smoothed = |key, context, shorter| blend(key, context, shorter, SMOOTHING);
        // A text stands in many contexts, so a few sightings of it must not outweigh the tokens around.
        let sharpened = |key, context, chance| (blend(key, context, chance, SMOOTHING) + chance) / 2.0;
        let by_pair = smoothed(Key::Pair(second, word), Key::After(second), self.frequency(word));
        let mut chance = smoothed(Key::Triple(first, second, word), Key::Pair(first, second), by_pair);
        if second.text != 0 {
            chance = sharpened(Key::PairFromText(second, word), Key::AfterText(second), chance);
        }
        if word.text != 0 {
            // By Bayes' rule, from how often this text has `second` before it, beside how often its kind has.
            let by_kind = smoothed(Key::Pair(second, word), Key::Before(word), self.frequency(second));
            chance *= sharpened(Key::PairToText(second, word), Key::BeforeText(word), by_kind) / by_kind;
        }
        chance
    }

    /// The chance of the two words after a place, as the input has them.
    fn chance_as_written(&self, &Context { before, after, .. }: &Context) -> f32 {
        self.chance(before, after[0], 1.0) * self.chance([before[1], after[0]], after[1], 1.0)
    }

    /// The odds that the tokens give for `word` at a place.
    pub fn odds_of_word(&self, context: &Context, word: Word) -> f32 {
        let Context { before, after, .. } = *context;
        let around = self.chance([before[1], word], after[0], 0.0) * self.chance([word, after[0]], after[1], 0.0);
        self.chance(before, word, 0.0) * around / self.chance_as_written(context)
    }

    /// The odds that the token after a place has strayed in.
    pub fn odds_of_stray(&self, context: &Context) -> f32 {
        let Context { before, after, .. } = *context;
        let slip = match before[1] == after[0] && matches!(context.gap, Gap::Inline(_)) {
            // Brackets are often doubled on purpose.
            true if self.total(Key::Pair(before[1], after[0])) > 1.0 && after[0].text == 0 => 1.0 / 256.0,
            true => 0.5,
            false => self.frequency(after[0]) / 8192.0,
        };
        slip * self.chance(before, after[1], 0.0) / self.chance_as_written(context)
    }

    /// The chance of each spacing between two words. `own` is the spacing that they have at the place in question.
    fn spacing(&self, left: Word, right: Word, own: Option<usize>) -> [f32; SPACINGS] {
        let smoothed = |mut counts: [f32; SPACINGS], prior: [f32; SPACINGS]| {
            own.into_iter().for_each(|own| counts[own] = (counts[own] - 1.0).max(0.0));
            let total = counts.iter().sum::<f32>() + 1.0;
            let scale = prior.iter().sum::<f32>();
            core::array::from_fn(|spacing| (counts[spacing] + prior[spacing] / scale) / total)
        };
        let overall: [f32; SPACINGS] = smoothed(self.spacings.map(f32::from), [0.4, 0.4, 0.02, 0.18]);
        // By custom, no space comes before a comma or just inside brackets, and one comes after a comma.
        let (tight, spaced, ending) = ([0.9, 0.02, 0.003, 0.08], [0.08, 0.65, 0.01, 0.26], [0.02, 0.08, 0.005, 0.9]);
        let sign = |word: Word| if let [b'"', sign, b'"'] = *self.tables.bytes(word.name) { sign } else { 0 };
        let custom_after = match sign(left) {
            b'(' | b'[' | b'.' => tight,
            b',' | b'=' => spaced,
            b';' => ending,
            _ => overall,
        };
        let custom_before = match sign(right) {
            b')' | b']' | b',' | b';' | b'.' => tight,
            b'=' => spaced,
            _ => overall,
        };
        let after: [f32; SPACINGS] = smoothed(self.counts(Key::After(left)), custom_after);
        let before: [f32; SPACINGS] = smoothed(self.counts(Key::Before(right)), custom_before);
        let mut combined: [f32; SPACINGS] = core::array::from_fn(|it| after[it] * before[it] / overall[it]);
        if b")]}".contains(&sign(left)) && right.text != 0 {
            combined[0] /= 32.0;
        }
        smoothed(self.counts(Key::Pair(left, right)), combined).map(|chance: f32| chance + 0.002)
    }

    /// Whether `gap` has a stray space of a kind that the input hardly has elsewhere.
    pub fn is_odd(&self, gap: Break) -> bool {
        gap.has_spaces_alone && self.spaces_alone <= MOST_ODD
            || gap.has_trailing_space && self.trailing_spaces <= MOST_ODD
    }

    /// How many lines have this indentation.
    pub fn lines_at(&self, margin: u32) -> f32 {
        self.total(Key::Margin(margin))
    }

    /// The indentation that a line would have had with its first token: `margin`, or a column or two less.
    pub fn intended_margin(&self, margin: u32) -> u32 {
        let lesser = [1, 2].into_iter().filter_map(|shift| margin.checked_sub(shift));
        let is_rare = self.lines_at(margin) <= 1.0;
        lesser.filter(|&less| is_rare && self.lines_at(less) > 0.0).min_by_key(|less| less % 2).unwrap_or(margin)
    }

    /// The odds that the white space gives for `word` at a place, and whether it would be the first token of the next line.
    pub fn odds_of_gap(&self, context: &Context, word: Word) -> (f32, bool) {
        let (left, right) = (context.before[1], context.after[0]);
        let as_written = self.spacing(left, right, Some(context.gap.spacing()))[context.gap.spacing()];
        let before = self.spacing(left, word, None);
        let after = self.spacing(word, right, None);
        let mut odds = 0.0;
        let mut at_line_start = 0.0;
        for (first, second) in (0..SPACINGS).flat_map(|first| (0..SPACINGS).map(move |second| (first, second))) {
            let fit = match context.gap {
                Gap::Inline(_) if first == BREAK || second == BREAK => 0.0,
                Gap::Inline(width) => inline_fit(width, first, second, context.would_join),
                Gap::Break(gap) => self.break_fit(gap, first, second),
            };
            let chance = before[first] * after[second] * fit / as_written;
            odds += chance;
            at_line_start += if first == BREAK && second != BREAK { chance } else { 0.0 };
        }
        (odds, 2.0 * at_line_start > odds)
    }

    /// How well a dropped token with the spacings `first` and `second` around it explains `gap`. Each stray space that it
    /// explains counts for as much as such spaces are rare.
    fn break_fit(&self, gap: Break, first: usize, second: usize) -> f32 {
        let rarity = |count: u16| (f32::from(self.spacings[BREAK]) + 50.0) / (f32::from(count.max(1)) - 0.7);
        // The trace that it would leave, and whether it has one even without a space in its place.
        let (is_found, rarity, is_wide) = match (first, second) {
            (BREAK, BREAK) => (gap.has_spaces_alone, rarity(self.spaces_alone), gap.margin > 0),
            (_, BREAK) => (gap.has_trailing_space, rarity(self.trailing_spaces), first > 0),
            (BREAK, _) => (self.intended_margin(gap.margin) != gap.margin, 50.0, second > 0),
            _ => return 0.0,
        };
        let leaves_trace = BLANKED + if is_wide { CUT } else { 0.0 };
        1.0 - leaves_trace + if is_found { leaves_trace * rarity } else { 0.0 }
    }
}

/// The chance that a token with so many spaces on its `first` and `second` side leaves `width` spaces.
fn inline_fit(width: usize, first: usize, second: usize, would_join: bool) -> f32 {
    let least = usize::from(would_join);
    // The widest spacing stands for any number of spaces from two on.
    let is_open = first.max(second) == BREAK - 1;
    let chance = |left: usize, chance: f32| {
        if width == left.max(least) || is_open && left > 1 && width > left { chance } else { 0.0 }
    };
    let tidied = chance(first.max(second), TIDIED / 2.0) + chance(first.min(second), TIDIED / 2.0);
    chance(first + second + 1, BLANKED) + chance(first + second, CUT) + tidied + 0.002
}
