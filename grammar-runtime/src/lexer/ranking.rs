//! The next best match, for when the best one yields: it is soft and the grammar cannot take it, or its condition fails.
//!
//! Mostly another token matches the same text, as a name does where a soft keyword yields. The DFA state lists those, so
//! that costs no walk. Otherwise the text is walked again, to rank all the matches at that place.
//!
//! Each token competes with its longest match: if the grammar cannot take it, it cannot take a shorter one either.
//! Conditions differ. A match whose `#[before]` or `#[not_before]` fails does not count, so a shorter one may be the
//! longest. And a `#[when]` may refuse `+-` but take `+`, so its matches of up to [`NEAR`] bytes all compete.
//!
//! If a soft `a+` yields to `a` on `aaa…`, each token starts a walk to the end of the input. To keep that linear, a walk
//! leaves notes on what lies ahead, much as [`Marks`](super::marks::Marks) does for dead ends.

use super::lookahead::Lookahead;
use super::matcher::{Match, Matcher};
use crate::tables::{LONGEST_KEYWORD, Section, grammar, token};
use alloc::vec::Vec;
use core::ops::Range;

/// A match of up to this many bytes may be a keyword, or one of several for a `#[when]`. Notes hold neither.
const NEAR: usize = LONGEST_KEYWORD;
/// A walk leaves a note once in this many bytes.
const NOTE_STRIDE: usize = 16;
/// The flags of tokens whose text does not end where their match does.
const SCANNED: u16 = token::SCAN | token::STATE_SCAN;

#[derive(Default)]
pub(super) struct Ranking {
    pub lookahead: Lookahead,
    /// The matches that the last walk found, worst first.
    matches: Vec<Match>,
    /// The mode and the position that it started in. A token may yield several times in a row.
    start: Option<(u16, usize)>,
    /// For each DFA state and stride: one more than an index in `walks`, of a walk that entered the stride in that state.
    notes: Vec<Vec<u32>>,
    /// For each walk that left notes, its part of `far_matches`.
    walks: Vec<Range<usize>>,
    /// The matches that those walks found past [`NEAR`], worst first.
    far_matches: Vec<Match>,
}

impl Ranking {
    /// The best match at `start`, for a stretch that has been read in vain before.
    pub fn best(&mut self, matcher: &mut Matcher, mode: u16, start: usize) -> Option<Match> {
        self.rank(matcher, mode, start, None);
        self.matches.last().copied()
    }

    /// The match at `start` that `yielding` gives way to.
    #[inline]
    pub fn next_best(&mut self, matcher: &mut Matcher, mode: u16, start: usize, yielding: Match) -> Option<Match> {
        same_text(matcher, mode, start, yielding).or_else(|| self.next_in_rank(matcher, mode, start, yielding))
    }

    fn next_in_rank(&mut self, matcher: &mut Matcher, mode: u16, start: usize, yielding: Match) -> Option<Match> {
        self.rank(matcher, mode, start, Some(yielding));
        let is_scanned = matcher.tables.token_is(yielding.kind, SCANNED);
        let is_yielding = |found: &Match| found.kind == yielding.kind && (is_scanned || found.end == yielding.end);
        match self.matches.iter().position(is_yielding) {
            Some(place) => self.matches[..place].last().copied(),
            // The text after it has ruled it out, and `same_text` has been through the others of its length.
            None => self.matches.iter().rfind(|found| found.end < yielding.end).copied(),
        }
    }

    /// Fills `matches` with those at `start`.
    ///
    /// The walk ends early where only the token of a `known` match is left. So a regular expression that yields to the
    /// `/` of a division is not read again.
    fn rank(&mut self, matcher: &mut Matcher, mode: u16, start: usize, known: Option<Match>) {
        if self.start.replace((mode, start)) == Some((mode, start)) {
            return;
        }
        self.matches.clear();
        let mut state = matcher.start_state(mode, start);
        let mut at = start;
        let mut has_left_notes = false;
        let has_keywords = matcher.tables.words(Section::KeywordRecords) > 0;
        let depends_on_start = has_keywords || matcher.tables.has(grammar::CANDIDATES);
        let known = known.filter(|_| matcher.tables.words(Section::SoleTokens) > 0);
        while let Some((next, end)) = matcher.step(state, at) {
            if let Some(known) = known
                && known.kind == matcher.tables.word(Section::SoleTokens, next)
                && known.end >= end
            {
                self.add(matcher, start, known);
                break;
            }
            let stride = end / NOTE_STRIDE;
            let enters_stride = stride != at / NOTE_STRIDE;
            let is_far = end - start > NEAR;
            state = next;
            at = end;
            if matcher.accepts(state) {
                self.add_accepted(matcher, mode, start, state, end);
            }
            if !enters_stride || depends_on_start && !is_far {
                continue;
            }
            let Some(walk) = self.earlier_walk(state, stride) else {
                if is_far {
                    self.leave_note(state, stride);
                    has_left_notes = true;
                }
                continue;
            };
            for index in self.walks[walk].clone() {
                let found = self.far_matches[index];
                if found.end > end {
                    self.add(matcher, start, found);
                }
            }
            break;
        }
        if has_left_notes {
            let first = self.far_matches.len();
            self.far_matches.extend(self.matches.iter().filter(|found| found.end - start > NEAR));
            self.walks.push(first..self.far_matches.len());
        }
        let longest = self.matches.last().map_or(start, |found| found.end);
        if at.max(longest) - start > NEAR {
            matcher.note_waste(start, at.max(longest));
        }
        // The state of a shorter match also lists tokens that have had their turn with a longer one.
        self.matches.iter_mut().take_while(|found| found.end < longest).for_each(|found| found.state = 0);
        if matcher.is_starved() {
            *self = Self::default();
        }
    }

    /// The earlier walk that entered `stride` in `state`.
    fn earlier_walk(&self, state: usize, stride: usize) -> Option<usize> {
        (*self.notes.get(state)?.get(stride)? as usize).checked_sub(1)
    }

    /// Notes that the present walk has entered `stride` in `state`.
    fn leave_note(&mut self, state: usize, stride: usize) {
        self.notes.resize_with(self.notes.len().max(state + 1), Vec::new);
        let notes = &mut self.notes[state];
        notes.resize(notes.len().max(stride + 1), 0);
        notes[stride] = self.walks.len() as u32 + 1;
    }

    /// Adds the matches that end at `end`, in `state`.
    fn add_accepted(&mut self, matcher: &mut Matcher, mode: u16, start: usize, state: usize, end: usize) {
        let mut count = 0;
        let mut may_be_keyword = end - start <= NEAR;
        for accepted in matcher.accepted(state) {
            let kind = if may_be_keyword { matcher.with_keywords(mode, accepted, start, end) } else { accepted };
            may_be_keyword &= kind == accepted;
            for kind in (kind != accepted).then_some(kind).into_iter().chain([accepted]) {
                // The text after a scanned token is checked once its end is known.
                let looks_ahead =
                    matcher.tables.token_is(kind, token::LOOKAHEAD) && !matcher.tables.token_is(kind, SCANNED);
                if !looks_ahead || self.lookahead.allows(matcher, kind, end) {
                    self.add(matcher, start, Match { kind, state: state as u16, end });
                    count += 1;
                }
            }
        }
        let first = self.matches.len() - count;
        self.matches[first..].reverse();
    }

    /// Adds `found`, in place of the shorter match of its token.
    fn add(&mut self, matcher: &Matcher, start: usize, found: Match) {
        let tables = matcher.tables;
        let keeps_near = tables.token_is(found.kind, token::WHEN) && !tables.token_is(found.kind, SCANNED);
        if let Some(place) = self.matches.iter().rposition(|shorter| shorter.kind == found.kind)
            && !(keeps_near && self.matches[place].end - start <= NEAR)
        {
            self.matches.remove(place);
        }
        self.matches.push(found);
    }
}

/// The token after `yielding` among those that match the very same text, if its state is known.
///
/// A state lists the tokens that win by a condition, and then the others. A keyword is not listed, but belongs between the two.
#[inline]
pub(super) fn same_text(matcher: &Matcher, mode: u16, start: usize, yielding: Match) -> Option<Match> {
    let is_host = |&kind: &u16| matcher.tables.token_is(kind, token::KEYWORD_HOST);
    let mut listed = matcher.accepted(yielding.state.into());
    let mut first_host = None;
    while let Some(kind) = listed.next() {
        first_host = first_host.or(Some(kind).filter(is_host));
        if kind == yielding.kind {
            let next = listed.next()?;
            let is_past_keyword = first_host.is_some();
            let kind = if is_past_keyword { next } else { matcher.with_keywords(mode, next, start, yielding.end) };
            return Some(Match { kind, ..yielding });
        }
    }
    // It is a keyword.
    first_host.map(|kind| Match { kind, ..yielding })
}
