//! Puts mistakes into Lua files, the same ones on every run.

use crate::lua::{self, ChunkParser};
use std::collections::BTreeMap;
use std::ops::Range;

/// Two mistakes are distant if at least this many tokens lie between them.
const DISTANT: usize = 100;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Mistake {
    Dropped,
    Doubled,
    /// By another token of the file, so common tokens are the likeliest.
    Replaced,
    /// By a kind of token that the file has, each as likely as the next.
    ReplacedEvenly,
}

pub struct Mutant {
    pub text: String,
    /// What was done to it.
    pub mistakes: Vec<String>,
}

/// A file that parses.
pub struct File<'a> {
    text: &'a str,
    tokens: Vec<Range<usize>>,
    one_of_each_kind: Vec<&'a str>,
}

/// One mistake: the token at `index` becomes `replacement`.
struct Change {
    index: usize,
    replacement: String,
    description: String,
}

impl<'a> File<'a> {
    pub fn new(text: &'a str) -> Option<Self> {
        lua::parse(text).ok()?;
        let tree = ChunkParser::tree(text).ok()?;
        let tokens: Vec<_> = tree.root().descendants().filter(|node| node.is_token()).collect();
        let kinds: BTreeMap<_, _> = tokens.iter().map(|token| (token.name(), token.text())).collect();
        let tokens: Vec<_> = tokens.iter().map(|token| token.span()).collect();
        (!tokens.is_empty()).then(|| Self { text, tokens, one_of_each_kind: kinds.into_values().collect() })
    }

    /// The file with `count` mistakes, each of which is a syntax error by itself. `None` if the draw gave no such.
    pub fn mutant(&self, mistakes: &[Mistake], count: usize, random: &mut Random) -> Option<Mutant> {
        if self.tokens.len() <= 2 * DISTANT * (count - 1) {
            return None;
        }
        let mut changes = Vec::<Change>::new();
        for _ in 0..3 * count {
            if changes.len() < count {
                let is_distant = |new: &Change| changes.iter().all(|old| old.index.abs_diff(new.index) > DISTANT);
                changes.extend(self.breaking_change(mistakes, random).filter(is_distant));
            }
        }
        changes.sort_by_key(|change| change.index);
        (changes.len() == count).then(|| Mutant {
            text: self.with(&changes),
            mistakes: changes.into_iter().map(|change| change.description).collect(),
        })
    }

    fn breaking_change(&self, mistakes: &[Mistake], random: &mut Random) -> Option<Change> {
        let mistake = random.pick(mistakes);
        let mut changes = (0..20).map(|_| self.change(mistake, random));
        changes.find(|change| ChunkParser::tree(&self.with(std::slice::from_ref(change))).is_err())
    }

    fn change(&self, mistake: Mistake, random: &mut Random) -> Change {
        let index = random.below(self.tokens.len());
        let old = &self.text[self.tokens[index].clone()];
        // The spaces keep neighbours from running together into other tokens.
        let replacement = match mistake {
            Mistake::Dropped => " ".to_owned(),
            Mistake::Doubled => format!("{old} {old}"),
            Mistake::Replaced => format!(" {} ", &self.text[random.pick(&self.tokens)]),
            Mistake::ReplacedEvenly => format!(" {} ", random.pick(&self.one_of_each_kind)),
        };
        let line = self.text[..self.tokens[index].start].matches('\n').count() + 1;
        Change { index, description: format!("line {line}: {old:?} became {replacement:?}"), replacement }
    }

    /// The text after `changes`, which are in order.
    fn with(&self, changes: &[Change]) -> String {
        let mut text = self.text.to_owned();
        changes
            .iter()
            .rev()
            .for_each(|change| text.replace_range(self.tokens[change.index].clone(), &change.replacement));
        text
    }
}
