//! Judges an insertion by the white space: the chance that dropping the token would leave just the gap that is there.
//!
//! In `f(a , b` a `)` belongs before the `,`, if the author puts no space before commas.

use super::gap::{BREAK, Break, Gap, SPACINGS};
use super::odds::Context;
use super::usage::{Key, Usage};
use super::word::Word;

/// The chances that a dropped token leaves a space in its place, the white space on both its sides, or no trace.
const BLANKED: f32 = 0.3;
const CUT: f32 = 0.35;
const TIDIED: f32 = 0.35;
/// No spacing is less likely than this, since no author is wholly consistent.
const LEAST_CHANCE: f32 = 0.002;
/// How many sightings a guess from a shorter context is worth.
const SMOOTHING: f32 = 2.0;
/// The odds that an indentation which no other line has gives for a dropped first token.
const ODD_MARGIN: f32 = 50.0;

/// The chances of each spacing where, by custom, there is no space, one space, or the end of the line.
const TIGHT: [f32; SPACINGS] = [0.9, 0.02, 0.003, 0.08];
const SPACED: [f32; SPACINGS] = [0.08, 0.65, 0.01, 0.26];
const ENDING: [f32; SPACINGS] = [0.02, 0.08, 0.005, 0.9];
/// The same where there is no custom.
const MIXED: [f32; SPACINGS] = [0.4, 0.4, 0.02, 0.18];

impl Usage {
    /// The chance of each spacing between two words. `own` is the spacing that they have at the place in question.
    fn spacing(&self, left: Word, right: Word, own: Option<usize>) -> [f32; SPACINGS] {
        let smoothed = |mut counts: [f32; SPACINGS], prior: [f32; SPACINGS]| {
            own.into_iter().for_each(|own| counts[own] = (counts[own] - 1.0).max(0.0));
            let total = counts.iter().sum::<f32>() + SMOOTHING;
            let scale = prior.iter().sum::<f32>();
            core::array::from_fn(|spacing| (counts[spacing] + SMOOTHING * prior[spacing] / scale) / total)
        };
        let overall: [f32; SPACINGS] = smoothed(self.spacings.map(f32::from), MIXED);
        // By custom, no space comes before a comma or just inside brackets, and one comes after a comma.
        let sign = |word: Word| if let Some(&[sign]) = word.literal(self.tables) { sign } else { 0 };
        let custom_after = match sign(left) {
            b'(' | b'[' | b'.' => TIGHT,
            b',' | b'=' => SPACED,
            b';' => ENDING,
            _ => overall,
        };
        let custom_before = match sign(right) {
            b')' | b']' | b',' | b';' | b'.' => TIGHT,
            b'=' => SPACED,
            _ => overall,
        };
        let after: [f32; SPACINGS] = smoothed(self.counts(Key::NameThen(left.name)), custom_after);
        let before: [f32; SPACINGS] = smoothed(self.counts(Key::Name(right.name)), custom_before);
        let mut combined: [f32; SPACINGS] = core::array::from_fn(|it| after[it] * before[it] / overall[it]);
        // Nobody writes a name straight after a bracket, whatever each does beside other tokens.
        if b")]}".contains(&sign(left)) && right.text != 0 {
            combined[0] /= 32.0;
        }
        smoothed(self.counts(Key::Pair(left.name, right.name)), combined).map(|chance: f32| chance + LEAST_CHANCE)
    }

    /// The odds that the white space gives for `word` at a place, and whether it would be the first token of the next line.
    pub fn odds_of_gap(&self, context: &Context, word: Word) -> (f32, bool) {
        let left = context.before.second;
        let right = context.after[0];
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
            (BREAK, _) => (self.intended_margin(gap.margin) != gap.margin, ODD_MARGIN, second > 0),
            _ => return 0.0,
        };
        let leaves_trace = BLANKED + if is_wide { CUT } else { 0.0 };
        1.0 - leaves_trace + if is_found { leaves_trace * rarity } else { 0.0 }
    }
}

/// The chance that a token with so many spaces on its `first` and `second` side leaves `width` spaces.
fn inline_fit(width: usize, first: usize, second: usize, would_join: bool) -> f32 {
    if would_join && first + second == 0 {
        // Dropping the `.` of `a.b` mostly gives one name, and no error here.
        return if width == 1 { BLANKED / 2.0 } else { LEAST_CHANCE };
    }
    // The widest spacing stands for any number of spaces from two on.
    let is_open = first.max(second) == BREAK - 1;
    let chance = |left: usize, chance: f32| {
        if width == left.max(would_join.into()) || is_open && left > 1 && width > left { chance } else { 0.0 }
    };
    let tidied = chance(first.max(second), TIDIED / 2.0) + chance(first.min(second), TIDIED / 2.0);
    chance(first + second + 1, BLANKED) + chance(first + second, CUT) + tidied + LEAST_CHANCE
}
