//! Longest match by the DFA's tables, and what generated code shares with it.

use super::keywords::keyword;
use super::marks::{Marks, STRIDE};
use super::runs::{ByteSet, Indentation, skip};
use super::seldom::Seldom;
use crate::input::Input;
use crate::lines::starts_line;
use crate::tables::{INVALID, ScanFn, Section, Setting, Tables, grammar, token};
use crate::token::{Fault, Token};
use core::cell::Cell;

/// How far a match may read past its end before the waste is worth remembering.
pub const OVERSHOOT: usize = 32;
/// After so many bytes of a run, it pays to work out the set of its bytes, for a vector scan.
const LONG_RUN: usize = 256;
/// How often, on average, a byte may be read in vain. The tables take about this many times as long as generated code.
const WASTE_PER_BYTE: usize = 8;

/// A token that the text at some position starts with.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub kind: u16,
    /// The DFA state at its end, which lists the other tokens that match the same text. It is 0, the dead state, if
    /// that list is of no use: no match can yield, or a longer one has.
    pub state: u16,
    pub end: usize,
}

impl Match {
    /// The match that `token` was made from, if no `#[scan]` has stretched it.
    #[inline]
    pub fn of(token: Token) -> Self {
        Self { kind: token.kind, state: token.index as u16, end: token.end }
    }

    #[inline]
    pub fn token(self, start: usize) -> Token {
        Token::matched(self.kind, start, self.end, self.state)
    }
}

/// What the end of the input means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InputEnd {
    Final,
    /// More may arrive.
    Pending,
    /// An editor's caret is there. For layout, a token stands at it.
    Caret,
}

/// What has run into an end that is not final.
#[derive(Clone, Copy)]
pub(crate) enum Hunger {
    /// The DFA, in a state that has a way on.
    Walk(u16),
    /// Something that cannot be taken up where it stopped, such as a `#[scan]` function.
    Unknown,
}

/// [`Matcher::with_keywords`] if the grammar has any. It is a pointer, so that other grammars' programs do not link it.
#[derive(Clone, Copy)]
pub(crate) struct Keywords(Option<WithKeywords>);

type WithKeywords = fn(&Matcher, u16, u16, usize, usize) -> u16;

impl Keywords {
    #[inline(always)]
    pub fn of(tables: &Tables) -> Self {
        let with_keywords: WithKeywords =
            |matcher, mode, kind, start, end| matcher.with_keywords(mode, kind, start, end);
        Self(if tables.words(Section::KeywordRecords) > 0 { Some(with_keywords) } else { None })
    }
}

/// Runs a grammar's DFA over one input.
pub struct Matcher<'a> {
    pub(crate) tables: &'static Tables,
    /// The input.
    pub input: Input<'a>,
    keywords: Keywords,
    /// The places from which the DFA is known to reach no token.
    pub(super) dead_ends: Seldom<Marks>,
    /// The bytes that matches have read in vain.
    pub(super) wasted: usize,
    /// Up to here, matches have read too much in vain. Generated code remembers nothing, so it
    /// leaves this stretch to the tables, which keeps lexing linear.
    pub overshot: usize,
    /// What generated code has learnt about the input's indentation.
    pub indentation: Indentation,
    pub(crate) end: InputEnd,
    /// Present while more may arrive. It is a pointer, so that a program without streams does not link it.
    run_end: Option<fn(&Matcher, usize, usize) -> usize>,
    /// The first hunger since this was cleared.
    pub(crate) hunger: Cell<Option<Hunger>>,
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
    pub(super) fn new(tables: &'static Tables, input: Input<'a>, keywords: Keywords) -> Self {
        Self {
            tables,
            input,
            keywords,
            dead_ends: Seldom::default(),
            wasted: 0,
            overshot: 0,
            indentation: Indentation::default(),
            end: InputEnd::Final,
            run_end: None,
            hunger: Cell::new(None),
        }
    }

    /// Says what the end of the input means.
    #[inline]
    pub(crate) fn set_end(&mut self, end: InputEnd) {
        self.end = end;
        self.run_end = (end == InputEnd::Pending).then_some(|matcher, state, start| matcher.run_end(state, start));
    }

    /// Whether what it has found may change when more input arrives. None of that must be remembered.
    #[inline(always)]
    pub(crate) fn is_starved(&self) -> bool {
        self.hunger.get().is_some() && self.end == InputEnd::Pending
    }

    #[inline]
    pub(super) fn note_hunger(&self, hunger: Hunger) {
        if self.end != InputEnd::Final && self.hunger.get().is_none() {
            self.hunger.set(Some(hunger));
        }
    }

    /// Notes that the DFA has come to the end in `state`.
    #[cold]
    fn note_end(&self, state: usize) {
        let mut classes = 0..self.tables.setting(Setting::Classes) as u16;
        if self.end != InputEnd::Final && classes.any(|class| self.successor(state, class).is_some()) {
            self.note_hunger(Hunger::Walk(state as u16));
        }
    }

    /// Notes the `length` that a `#[scan]` has found for the token at `start`. Only one that stops short of the end is sure.
    #[inline]
    pub(crate) fn note_scan(&self, start: usize, length: Option<usize>) {
        if length.is_none_or(|length| length >= self.input.bytes.len() - start) {
            self.note_hunger(Hunger::Unknown);
        }
    }

    /// The state and position after the character at `at`; `None` where the DFA stops.
    #[inline]
    pub(super) fn step(&self, state: usize, at: usize) -> Option<(usize, usize)> {
        let tables = self.tables;
        let bytes = self.input.bytes;
        if at >= bytes.len() {
            self.note_end(state);
            return None;
        }
        let (class, end) = if (bytes[at] as usize) < tables.words(Section::ByteClasses) {
            (tables.word(Section::ByteClasses, bytes[at] as usize), at + 1)
        } else {
            wide_class(tables, bytes, at)
        };
        Some((self.successor(state, class)?, end))
    }

    /// One copy of [`Self::step`] for all the walks that are rare.
    #[inline(never)]
    pub(super) fn rare_step(&self, state: usize, at: usize) -> Option<(usize, usize)> {
        self.step(state, at)
    }

    /// [`Self::step`] for a walk that may be long. In a stream, the tables read each token that a chunk has cut, and
    /// so they pass over a run of characters that keep the state, as generated code does.
    #[inline]
    pub(super) fn long_step(&self, state: usize, at: usize) -> Option<(usize, usize)> {
        let (next, end) = self.step(state, at)?;
        // A run could pass over a dead end.
        let run_end = self.run_end.filter(|_| next == state && self.dead_ends.is_empty());
        Some((next, run_end.map_or(end, |run_end| run_end(self, state, end))))
    }

    /// A position from `start` on, with only characters before it that lead from `state` to itself.
    #[inline(never)]
    fn run_end(&self, state: usize, start: usize) -> usize {
        let bytes = self.input.bytes;
        let classes = self.tables.section(Section::ByteClasses).as_chunks().0;
        let keeps_state = |byte: u8| {
            let class = classes.get(usize::from(byte));
            class.is_some_and(|&class| self.successor(state, u16::from_le_bytes(class)) == Some(state))
        };
        let length = bytes[start..].iter().take(LONG_RUN).take_while(|&&byte| keeps_state(byte)).count();
        if length < LONG_RUN {
            return start + length;
        }
        // Any bytes that find no room in these ranges merely end the run early.
        let mut ranges = [(bytes[start], bytes[start]); 6];
        let mut members = (0..=u8::MAX).rev().filter(|&byte| keeps_state(byte)).peekable();
        for range in &mut ranges[1..] {
            let Some(high) = members.next() else { break };
            *range = (high, high);
            while let Some(low) = members.next_if(|&byte| byte + 1 == range.0) {
                range.0 = low;
            }
        }
        skip(bytes, start + length, ByteSet { ranges, negated: false })
    }

    /// The state after a character of `class`.
    #[inline(always)]
    pub(super) fn successor(&self, state: usize, class: u16) -> Option<usize> {
        match self.tables.word(Section::Transitions, state * self.tables.setting(Setting::Classes) + class as usize) {
            0 => None,
            next => Some(next as usize),
        }
    }

    /// The state in which a match at `start` begins.
    #[inline]
    pub(super) fn start_state(&self, mode: u16, start: usize) -> usize {
        let is_first_column = self.tables.has(grammar::LINE_START) && starts_line(self.input.bytes, start);
        self.tables.word(Section::ModeStarts, 2 * usize::from(mode) + usize::from(is_first_column)).into()
    }

    #[inline(always)]
    pub(super) fn accepts(&self, state: usize) -> bool {
        self.tables.word(Section::Accepts, state) != 0
    }

    /// The tokens that end in `state`, best first. Keywords are not among them.
    #[inline]
    pub(super) fn accepted(&self, state: usize) -> impl Iterator<Item = u16> + use<> {
        let tables = self.tables;
        let list = tables.word(Section::Accepts, state) as usize..;
        list.map(|index| tables.word(Section::AcceptLists, index)).take_while(|&kind| kind != 0)
    }

    /// The keyword that the text from `start` to `end` is, if it is one and `kind` is its host; or else `kind`.
    #[inline(never)]
    pub fn with_keywords(&self, mode: u16, kind: u16, start: usize, end: usize) -> u16 {
        let is_host = self.tables.token_is(kind, token::KEYWORD_HOST);
        if is_host { keyword(self.tables, mode, self.input.bytes, start, end, kind) } else { kind }
    }

    /// The best match at `start`. Its `#[before]` and `#[not_before]` are still to be checked.
    pub(super) fn longest(&mut self, mode: u16, start: usize) -> Option<Match> {
        let mut state = self.start_state(mode, start);
        let mut at = start;
        let mut best_state = state;
        let mut best_end = start;
        while let Some((next, end)) = self.long_step(state, at) {
            if self.accepts(next) {
                best_state = next;
                best_end = end;
            } else if self.dead_ends.has_step(next, at, end) {
                break;
            }
            state = next;
            at = end;
        }
        if at - best_end > STRIDE {
            self.note_dead_ends(best_state, best_end, at);
        }
        let kind = self.accepted(best_state).next()?;
        let state = if self.tables.has(grammar::YIELDS) { best_state as u16 } else { 0 };
        let kind = self.keywords.0.map_or(kind, |with_keywords| with_keywords(self, mode, kind, start, best_end));
        Some(Match { kind, state, end: best_end })
    }

    /// Walks from `state` and `at` to `stop`, and marks the way.
    pub(super) fn mark(&self, marks: &mut Marks, mut state: usize, mut at: usize, stop: usize) {
        while at < stop
            && !self.is_starved()
            && let Some((next, end)) = self.rare_step(state, at)
        {
            marks.add_step(next, at, end);
            state = next;
            at = end;
        }
    }

    #[cold]
    pub(super) fn note_dead_ends(&mut self, state: usize, at: usize, stop: usize) {
        let mut dead_ends = core::mem::take(&mut self.dead_ends);
        self.mark(&mut dead_ends, state, at, stop);
        self.dead_ends = dead_ends;
    }

    /// Notes that a match at `start` has read far, up to `stop`, for a short token.
    ///
    /// Some of that is no harm, as when the `/` of each division in minified code starts to look like a regular
    /// expression. Only once the allowance is spent is the stretch handed to the tables.
    #[inline]
    pub fn note_waste(&mut self, start: usize, stop: usize) {
        if self.wasted / WASTE_PER_BYTE < stop {
            self.wasted = self.wasted.saturating_add(stop - start);
        } else {
            self.overshot = self.overshot.max(stop);
        }
    }

    /// `end`, which a `#[scan]` function has given for the token at `start`, if a token can end there.
    #[inline]
    pub(super) fn checked_end(&self, start: usize, end: usize) -> Result<usize, Fault> {
        if end > start && self.input.is_boundary(end) { Ok(end) } else { Err(Fault::BadScan) }
    }

    /// Where `scan` ends the token `kind` that starts at `start`.
    #[inline]
    pub(super) fn scanned_end(&self, kind: u16, start: usize, scan: ScanFn) -> Result<usize, Fault> {
        let length = scan(kind, self.input, start);
        self.note_scan(start, length);
        self.checked_end(start, start.saturating_add(length.ok_or(Fault::Unterminated)?))
    }

    /// For generated code: the kind and the end of a `#[scan]` token. If the scan fails, the kind is `INVALID`.
    #[inline]
    pub fn scan(&self, kind: u16, start: usize, scan: ScanFn) -> (u16, usize) {
        self.scanned_end(kind, start, scan).map_or((INVALID, start), |end| (kind, end))
    }
}
