//! Longest match by the DFA's tables.

use crate::input::Input;
use crate::tables::{Section, Setting, Tables, TokenField, keyword_hash, token};
use alloc::vec::Vec;

/// How far a match may read past its end before the waste is worth remembering.
pub const OVERSHOOT: usize = 32;
/// Dead ends are noted once in this many bytes.
const STRIDE: usize = 8;

/// A token that the text at some position starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Match {
    pub kind: u16,
    pub end: usize,
}

pub(crate) struct Matcher<'a> {
    pub tables: &'static Tables,
    pub input: Input<'a>,
    /// For each DFA state, a bit for each stride at whose start it is known to reach no token.
    /// This keeps lexing linear (Reps, "Maximal-munch tokenization in linear time", 1998).
    dead_ends: Vec<Vec<u64>>,
}

/// The keyword that `text` is in `mode`, or else `host`.
#[inline(always)]
pub fn keyword(tables: &Tables, mode: u16, text: &[u8], host: u16) -> u16 {
    let slots = tables.words(Section::Keywords) / 2;
    let mut slot = keyword_hash(text);
    loop {
        slot &= slots - 1;
        let candidate = tables.word(Section::Keywords, 2 * slot);
        if candidate == 0 {
            return host;
        }
        let spelling = tables.bytes(tables.token(candidate, TokenField::Text));
        if spelling.len() == text.len() && tables.word(Section::Keywords, 2 * slot + 1) == mode {
            let any_case = tables.token_is(candidate, token::IGNORE_CASE);
            if spelling
                .iter()
                .zip(text)
                .all(|(ours, theirs)| ours == theirs || any_case && ours.eq_ignore_ascii_case(theirs))
            {
                return candidate;
            }
        }
        slot += 1;
    }
}

/// The class of the character outside ASCII that starts at `at`, and its end.
pub fn wide_class(tables: &Tables, bytes: &[u8], at: usize) -> (u16, usize) {
    let length = bytes[at].leading_ones() as usize;
    let first = u32::from(bytes[at] & (0x7F >> length));
    let character = bytes[at + 1..at + length].iter().fold(first, |high, &byte| high << 6 | u32::from(byte & 0x3F));
    let starts = tables.section(Section::IntervalStarts).as_chunks().0;
    let interval = starts.partition_point(|&start| u32::from_le_bytes(start) <= character) - 1;
    (tables.word(Section::IntervalClasses, interval), at + length)
}

impl<'a> Matcher<'a> {
    #[inline]
    pub fn new(tables: &'static Tables, input: Input<'a>) -> Self {
        Self { tables, input, dead_ends: Vec::new() }
    }

    /// The state and position after the character at `at`; `None` where the DFA stops.
    #[inline]
    pub fn step(&self, state: usize, at: usize) -> Option<(usize, usize)> {
        let tables = self.tables;
        let bytes = self.input.bytes;
        if at >= bytes.len() {
            return None;
        }
        let (class, end) = if (bytes[at] as usize) < tables.words(Section::ByteClasses) {
            (tables.word(Section::ByteClasses, bytes[at] as usize), at + 1)
        } else {
            wide_class(tables, bytes, at)
        };
        Some((self.successor(state, class)?, end))
    }

    /// The state after a character of `class`.
    #[inline(always)]
    pub fn successor(&self, state: usize, class: u16) -> Option<usize> {
        match self.tables.word(Section::Transitions, state * self.tables.setting(Setting::Classes) + class as usize) {
            0 => None,
            next => Some(next as usize),
        }
    }

    #[inline]
    pub fn start_state(&self, mode: u16) -> usize {
        self.tables.word(Section::ModeStarts, mode as usize) as usize
    }

    /// The tokens that end in `state`, best first.
    pub fn accepted(&self, state: usize) -> impl Iterator<Item = u16> + use<> {
        let tables = self.tables;
        let list = tables.word(Section::Accepts, state) as usize..;
        list.map(|index| tables.word(Section::AcceptLists, index)).take_while(|&kind| kind != 0)
    }

    fn with_keywords(&self, mode: u16, start: usize, Match { kind, end }: Match) -> Match {
        let is_host = self.tables.token_is(kind, token::KEYWORD_HOST);
        Match {
            kind: if is_host { keyword(self.tables, mode, &self.input.bytes[start..end], kind) } else { kind },
            end,
        }
    }

    #[inline]
    fn is_dead_end(&self, state: usize, at: usize) -> bool {
        let word = self.dead_ends.get(state).and_then(|bits| bits.get(at / STRIDE / 64));
        word.is_some_and(|word| word >> (at / STRIDE % 64) & 1 != 0)
    }

    /// The best match at `start`.
    pub fn longest(&mut self, mode: u16, start: usize) -> Option<Match> {
        let mut state = self.start_state(mode);
        let mut at = start;
        let mut best_state = state;
        let mut best_end = start;
        while let Some((next, end)) = self.step(state, at) {
            if self.tables.word(Section::Accepts, next) != 0 {
                best_state = next;
                best_end = end;
            } else if end / STRIDE != at / STRIDE && self.is_dead_end(next, end) {
                break;
            }
            state = next;
            at = end;
        }
        if at - best_end > STRIDE {
            self.note_dead_ends(best_state, best_end, at);
        }
        let kind = self.tables.word(Section::AcceptLists, self.tables.word(Section::Accepts, best_state) as usize);
        (kind != 0).then(|| self.with_keywords(mode, start, Match { kind, end: best_end }))
    }

    #[cold]
    fn note_dead_ends(&mut self, mut state: usize, mut at: usize, stop: usize) {
        while let Some((next, end)) = self.step(state, at).filter(|_| at < stop) {
            if end / STRIDE != at / STRIDE {
                self.dead_ends.resize_with(self.dead_ends.len().max(next + 1), Vec::new);
                let bits = &mut self.dead_ends[next];
                let word = end / STRIDE / 64;
                bits.resize(bits.len().max(word + 1), 0);
                bits[word] |= 1 << (end / STRIDE % 64);
            }
            state = next;
            at = end;
        }
    }

    /// The match that the soft token `kind` yields to. Each token competes only with its longest match.
    pub fn next_best(&mut self, mode: u16, start: usize, kind: u16) -> Option<Match> {
        let longest = self.longest(mode, start)?;
        let mut worst_first = Vec::<Match>::new();
        let mut state = self.start_state(mode);
        let mut at = start;
        while let Some((next, end)) = self.step(state, at).filter(|_| at < longest.end) {
            state = next;
            at = end;
            let Some(best) = self.accepted(state).next() else { continue };
            let keyword =
                Some(self.with_keywords(mode, start, Match { kind: best, end }).kind).filter(|&kind| kind != best);
            let here = || keyword.into_iter().chain(self.accepted(state));
            worst_first.retain(|shorter| here().all(|kind| kind != shorter.kind));
            let first = worst_first.len();
            worst_first.extend(here().map(|kind| Match { kind, end }));
            worst_first[first..].reverse();
        }
        let place = worst_first.iter().position(|found| found.kind == kind)?;
        worst_first[..place].last().copied()
    }
}
