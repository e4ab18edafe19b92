//! Judges an edit by its *odds*: how much likelier the text is with it than without, by what is [usual](super::usage).
//!
//! The chance of a token comes from the two before it and from its [head](Trail). Each longer context is smoothed by a
//! shorter one, as by Witten and Bell (1991), and the texts of names sharpen the result.
//!
//! The numbers here were chosen with `benches/recovery --tuning`. Halving or doubling one changes little.

use super::gap::Gap;
use super::repair::{Cost, cost_of};
use super::usage::{Key, Usage};
use super::word::{Role, Trail, Word};
use crate::tables::Setting;

/// How many tokens after an edit are judged with it.
pub(super) const JUDGED: usize = 4;
/// How many sightings a shorter context is worth, when it smooths a pair, a longer context, and a name's text.
const PAIR_SMOOTHING: f32 = 3.0;
const LONG_SMOOTHING: f32 = 2.0;
const TEXT_SMOOTHING: f32 = 1.0;
/// The share that a text has in a chance. It stands in many contexts, so it must not outweigh the tokens around.
const TEXT_WEIGHT: f32 = 2.0 / 3.0;
/// The contexts overlap, and so count some evidence twice. Only this much of their cost is believed.
const TRUST: f32 = 0.8;
/// The chance that a token has the same text on both its sides.
const MIRRORED: f32 = 0.02;

/// A place between two tokens.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub before: Trail,
    pub gap: Gap,
    /// Whether the tokens on its sides need a space, or else they would be one.
    pub would_join: bool,
    pub after: [Word; JUDGED],
}

/// The key of a word in some context, and that of the context alone.
type Keys = [Key; 2];

fn pair(trail: &Trail, word: Word) -> Keys {
    [Key::Pair(trail.second.name, word.name), Key::NameThen(trail.second.name)]
}

fn triple(Trail { first, second, .. }: &Trail, word: Word) -> Keys {
    [Key::Triple(first.name, second.name, word.name), Key::Pair(first.name, second.name)]
}

fn headed(trail: &Trail, word: Word) -> Keys {
    [Key::HeadedPair(trail.head(), trail.second.name, word.name), Key::Headed(trail.head(), trail.second.name)]
}

fn after_text(trail: &Trail, word: Word) -> Keys {
    [Key::TextToName(trail.second.text, word.name), Key::Text(trail.second.text)]
}

/// These two look backwards: the word is the context of the one before it.
fn before_kind(trail: &Trail, word: Word) -> Keys {
    [Key::Pair(trail.second.name, word.name), Key::Name(word.name)]
}

fn before_text(trail: &Trail, word: Word) -> Keys {
    [Key::NameToText(trail.second.name, word.text), Key::Text(word.text)]
}

impl Usage {
    /// The chance of `word` anywhere.
    fn frequency(&self, word: Word) -> f32 {
        let tokens = f32::from(self.spacings.iter().sum::<u16>());
        // With little else to go by, the signs that nearly all notations share are likeliest, and then short ones.
        let prior = match word.literal(self.tables) {
            Some([b',' | b'=' | b'(' | b')']) => 3.0,
            Some([first, _, ..]) if !first.is_ascii_alphabetic() => 0.15,
            Some(text) => 1.0 / (text.len() + 1) as f32,
            None => 1.0,
        };
        let all_priors = 0.4 * self.tables.setting(Setting::Tokens) as f32;
        (f32::from(self.total(Key::Name(word.name))) + prior) / (tokens + all_priors)
    }

    /// The share of `key` in `context`, smoothed by the chance in a `shorter` context. The place in question has been
    /// counted too and must not vouch for itself, so it is taken off the counts that are its `own`.
    #[inline(always)]
    fn share(&self, [key, context]: Keys, own: Option<Keys>, shorter: f32, smoothing: f32) -> f32 {
        let found = self.total(key).saturating_sub(own.is_some_and(|own| own[0] == key).into());
        let among = self.total(context).saturating_sub(own.is_some_and(|own| own[1] == context).into()).max(found);
        // The more often a context comes, the more different words follow it.
        let weight = smoothing * (1.0 + f32::from(among.isqrt()) / 2.0);
        (f32::from(found) + weight * shorter) / (f32::from(among) + weight)
    }

    /// The chance of `word` after `trail`. The input has it after `written`, if at all.
    fn chance(&self, trail: &Trail, word: Word, written: Option<&Trail>) -> f32 {
        let share = |keys: fn(&Trail, Word) -> Keys, shorter, smoothing| {
            self.share(keys(trail, word), written.map(|written| keys(written, word)), shorter, smoothing)
        };
        let sharpened = |keys, chance| TEXT_WEIGHT * share(keys, chance, TEXT_SMOOTHING) + (1.0 - TEXT_WEIGHT) * chance;
        let by_pair = share(pair, self.frequency(word), PAIR_SMOOTHING);
        let by_triple = share(triple, by_pair, LONG_SMOOTHING);
        let by_head = share(headed, by_pair, LONG_SMOOTHING);
        let mut chance = (by_triple * by_head / by_pair).min(1.0);
        if trail.second.text != 0 {
            chance = sharpened(after_text, chance);
        }
        if word.text != 0 {
            // By Bayes' rule, from how often this text has the word before it, beside how often its kind has.
            let by_kind = share(before_kind, self.frequency(trail.second), PAIR_SMOOTHING);
            chance *= sharpened(before_text, by_kind) / by_kind;
        }
        chance
    }

    /// What it costs that `words` come after `edited`, where the input has them after `written`.
    fn cost_of_sequel(&self, mut edited: Trail, mut written: Trail, words: &[Word]) -> Cost {
        let mut cost = 0;
        for (index, &word) in words.iter().enumerate() {
            // From the third word on, only the heads can differ, and a new line has a new one.
            if index >= 2 && edited.second.starts_line {
                break;
            } else if index < 2 || edited.head() != written.head() {
                let as_written = self.chance(&written, word, Some(&written));
                cost += cost_of(self.chance(&edited, word, Some(&written)) / as_written);
            }
            let is_line_taken = index == 0 && edited.second.starts_line;
            edited = edited.with(Word { starts_line: word.starts_line && !is_line_taken, ..word });
            written = written.with(word);
        }
        cost
    }

    /// What the tokens around a place say against `word` having been dropped there.
    pub fn cost_of_missing(&self, &Context { before, ref after, .. }: &Context, word: Word) -> Cost {
        // People forget what only structures a text sooner than what means something.
        let mut slip = match (word.role, word.literal(self.tables)) {
            (Role::Opener | Role::Closer, _) | (_, Some([b',' | b';' | b':' | b'='])) => 1.0,
            (_, Some([first, ..])) if first.is_ascii_alphabetic() => 1.0,
            (Role::Layout, _) | (_, Some(_)) => 1.0 / 16.0,
            (_, None) => 1.0 / 256.0,
        };
        if after[0].text != 0 && after[0].text == before.second.text {
            slip *= self.chance_of_mirror(word) / MIRRORED;
        }
        let cost = cost_of(self.chance(&before, word, None)) + self.cost_of_sequel(before.with(word), before, after);
        trusted(cost) + cost_of(slip)
    }

    /// The chance that `word` has the same text on both its sides, as in `x = x`.
    fn chance_of_mirror(&self, word: Word) -> f32 {
        let prior = if matches!(word.literal(self.tables), Some([b'=' | b':'])) { 0.2 } else { 0.005 };
        self.share([Key::Mirror(word.name), Key::Name(word.name)], None, prior, 2.0 * LONG_SMOOTHING)
    }

    /// What the tokens around a place say against the one after it having strayed in.
    pub fn cost_of_stray(&self, &Context { before, after, gap, .. }: &Context) -> Cost {
        let [stray, mut rest @ ..] = after;
        let is_doubled = (before.second.name, before.second.text) == (stray.name, stray.text);
        let is_trailing = matches!(stray.literal(self.tables), Some([b',' | b';'])) && rest[0].role == Role::Closer;
        let slip = match stray.role {
            // Many notations allow `[1, 2,]`, so people write it in the others far more often than they drop an item.
            _ if is_trailing => 4.0,
            _ if !is_doubled || matches!(gap, Gap::Break(_)) => self.frequency(stray) / 8192.0,
            // Brackets are often doubled on purpose.
            Role::Opener | Role::Closer => 1.0 / 32.0,
            _ => 0.5,
        };
        rest[0].starts_line |= stray.starts_line;
        let as_written = self.chance(&before, stray, Some(&before));
        trusted(self.cost_of_sequel(before, before.with(stray), &rest) - cost_of(as_written)) + cost_of(slip)
    }
}

fn trusted(cost: Cost) -> Cost {
    (cost as f32 * TRUST) as Cost
}
