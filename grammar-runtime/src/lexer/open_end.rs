//! Lexing an input that may go on: a stream that waits for more, or a text that is cut at the caret.
//!
//! The lexer always gives a token, as if the input were whole. But whenever its tables or a `#[scan]` function run into the
//! end, it notes a [`Hunger`]. That token is then only a guess: `1` may become `12`, and `/` a comment.

use super::blocks::Blocks;
use super::cursor::{Cursor, Scanned};
use super::gaps::Gaps;
use super::marks::Marks;
use super::matcher::{Hunger, InputEnd, Matcher};
use super::ranking::Ranking;
use super::runs::Indentation;
use super::scanner::Scanner;
use super::seldom::Seldom;
use super::stacks::{Handle, Stacks};
use crate::tables::{END, INVALID, NEAR_CHARACTERS, Setting, Tables, TokenField, grammar, token};
use crate::token::Token;
use core::mem::swap;

/// Generated code notes no hunger. But for the tokens that [read far](token::READS_FAR), it looks at fewer bytes than this
/// past a token's end.
const MARGIN: usize = 4 * (NEAR_CHARACTERS + 1);

/// What a [`Scanner`] has learnt, apart from its input. With it a new scanner goes on where an earlier one stopped.
pub(crate) struct Memory {
    modes: Stacks<u16>,
    blocks: Blocks,
    indentation: Indentation,
    places: Places,
}

/// The part of a [`Memory`] that is about positions in the input.
struct Places {
    dead_ends: Seldom<Marks>,
    wasted: usize,
    overshot: usize,
    ranking: Seldom<Ranking>,
    gaps: Gaps,
}

impl Places {
    fn new() -> Self {
        Self { dead_ends: Seldom::default(), wasted: 0, overshot: 0, ranking: Seldom::default(), gaps: Gaps::new() }
    }
}

impl Memory {
    pub fn new() -> Self {
        Self { modes: Stacks::new(), blocks: Blocks::new(), indentation: Indentation::default(), places: Places::new() }
    }

    /// Forgets all that is not needed to go on at `cursor`, in an input whose positions have changed.
    pub fn keep_only(&mut self, cursor: Cursor) {
        self.places = Places::new();
        if cursor.modes == Handle::EMPTY {
            self.modes = Stacks::new();
        }
        if cursor.indents == Handle::EMPTY {
            self.blocks = Blocks::new();
        }
    }
}

impl Scanner<'_> {
    /// Swaps what it has learnt with `memory`.
    #[inline]
    pub fn trade(&mut self, memory: &mut Memory) {
        swap(&mut self.matcher.indentation, &mut memory.indentation);
        swap(&mut self.matcher.dead_ends, &mut memory.places.dead_ends);
        swap(&mut self.matcher.wasted, &mut memory.places.wasted);
        swap(&mut self.matcher.overshot, &mut memory.places.overshot);
        if self.matcher.tables.has(grammar::STATEFUL) {
            swap(&mut self.modes, &mut memory.modes);
            swap(&mut self.blocks, &mut memory.blocks);
            swap(&mut self.ranking, &mut memory.places.ranking);
            swap(&mut self.gaps, &mut memory.places.gaps);
        }
    }

    /// Whether it is worth letting generated code look for the token after `origin`.
    #[inline(always)]
    pub(super) fn may_use_code(&self, origin: Cursor) -> bool {
        self.matcher.end == InputEnd::Final || origin.position + MARGIN < self.matcher.input.bytes.len()
    }

    /// Whether generated code has surely found `token` without running into an end that is not final.
    #[inline(always)]
    pub(super) fn trusts_code(&self, tables: &Tables, token: Token) -> bool {
        let last_read = if tables.is_layout(token.kind) { self.witness } else { token };
        self.is_clear_of_end(tables, last_read) || self.matcher.end == InputEnd::Final
    }

    #[inline(always)]
    fn is_clear_of_end(&self, tables: &Tables, piece: Token) -> bool {
        // A token without text depends on text after it.
        let has_own_text = piece.start < piece.end && piece.kind != INVALID;
        let is_far_from_end = piece.end + MARGIN < self.matcher.input.bytes.len();
        has_own_text && is_far_from_end && !tables.token_is(piece.kind, token::READS_FAR)
    }

    /// Whether no further input can change `token`, which has just been found.
    pub(super) fn is_sure(&self, token: Token) -> bool {
        let is_guess = || !self.is_careful && !self.is_clear_of_end(self.matcher.tables, token);
        self.matcher.end != InputEnd::Pending || !self.matcher.is_starved() && !is_guess()
    }

    /// The token after `origin` by the tables, with any hunger noted.
    ///
    /// What it may yield to is looked at too. The parser could find that out only after it has begun to move a fork.
    #[inline(never)]
    pub(super) fn scan_with_care(&mut self, origin: Cursor) -> Scanned {
        self.matcher.hunger.set(None);
        self.is_careful = true;
        let scanned = self.scan(origin);
        self.is_careful = false;
        if scanned.token.kind == END {
            self.matcher.note_hunger(Hunger::Unknown);
        }
        let may_fork = self.matcher.tables.has(grammar::FORKS | grammar::STATE);
        let mut next = Some(scanned).filter(|_| may_fork);
        while let Some(yielding) = next.filter(|_| !self.matcher.is_starved()) {
            next = self.demote(&yielding);
        }
        scanned
    }
}

impl Matcher<'_> {
    /// Whether some text leads from the DFA's `state` to a token that is `wanted`. Keywords count as their hosts.
    pub(super) fn leads_to(&self, state: usize, wanted: impl Fn(u16) -> bool) -> bool {
        let classes = self.tables.setting(Setting::Classes) as u16;
        let mut seen = alloc::collections::BTreeSet::from([state]);
        let mut pending = alloc::vec![state];
        while let Some(state) = pending.pop() {
            if self.accepted(state).any(&wanted) {
                return true;
            }
            let successors = (0..classes).filter_map(|class| self.successor(state, class));
            pending.extend(successors.filter(|&next| seen.insert(next)));
        }
        false
    }
}

impl Tables {
    /// The text of a literal token. That of any other is empty.
    pub(crate) fn spelling(&self, kind: u16) -> &'static [u8] {
        self.bytes(self.token(kind, TokenField::Text))
    }

    /// Whether the token `kind` is a literal that starts with `text`.
    pub(crate) fn is_spelt_with(&self, kind: u16, text: &[u8]) -> bool {
        let spelling = self.spelling(kind);
        let any_case = self.token_is(kind, token::IGNORE_CASE);
        let is_same = |start: &[u8]| match (str::from_utf8(start), str::from_utf8(text)) {
            (Ok(ours), Ok(theirs)) if any_case => {
                ours.chars().flat_map(char::to_lowercase).eq(theirs.chars().flat_map(char::to_lowercase))
            }
            _ => start == text,
        };
        !spelling.is_empty() && spelling.get(..text.len()).is_some_and(is_same)
    }
}
