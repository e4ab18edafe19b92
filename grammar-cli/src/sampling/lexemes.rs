//! Random texts for a token.
//!
//! A text that merely matches the pattern is not enough: `if` matches `[a-z]+`, but is read as a keyword. So this walks
//! the lexer's own DFA to a state in which the token wins, and tries again if the text is a keyword.

use super::random::Random;
use grammar_core::lexer::{DEAD, Lexer};
use grammar_core::model::Grammar;
use grammar_core::support::ids::{IdVec, TokenId};
use grammar_core::syntax::Pattern;
use std::cell::OnceCell;
use std::collections::VecDeque;

/// Characters, or for a grammar of bytes, bytes.
pub type Units = Vec<u32>;

/// A walk heads for the nearest end after at most this many steps.
const WANDERING: usize = 6;
/// Walks before giving up on a token whose texts keep being keywords.
const ATTEMPTS: usize = 20;
/// A few letters past ASCII, of two, three and four bytes.
const FOREIGN: [char; 4] = ['é', 'λ', '語', '𝑥'];

pub struct Lexemes<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    /// The states that lead to each state.
    sources: Vec<Vec<usize>>,
    /// For each token, the fewest steps from each state to one that accepts it.
    distances: IdVec<TokenId, OnceCell<Vec<Option<usize>>>>,
    /// A member of each class of the alphabet.
    samples: Units,
}

impl<'a> Lexemes<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        let mut sources = vec![Vec::new(); lexer.dfa.states.len()];
        for (source, state) in lexer.dfa.states.iter().enumerate() {
            state.next.iter().filter(|&&target| target != DEAD).for_each(|&target| sources[target].push(source));
        }
        let distances = IdVec::filled(grammar.tokens.len(), OnceCell::new());
        Self { grammar, lexer, sources, distances, samples: lexer.dfa.alphabet.samples() }
    }

    pub fn step(&self, state: usize, unit: u32) -> usize {
        self.lexer.dfa.states[state].next[self.lexer.dfa.alphabet.class(unit)]
    }

    /// The state after `text`, from the start of `mode`.
    pub fn state_after(&self, mode: usize, text: &[u32]) -> usize {
        text.iter().fold(self.lexer.dfa.starts[mode], |state, &unit| self.step(state, unit))
    }

    /// The states where the patterns of the `#[before]` and the `#[not_before]` of `token` start.
    pub fn lookaheads(&self, token: TokenId) -> [usize; 2] {
        self.lexer.lookaheads[token]
    }

    /// The token that wins in `state`, if any ends there.
    pub fn winner(&self, state: usize) -> Option<TokenId> {
        self.lexer.dfa.states[state].accepts.first().copied()
    }

    /// A text that is read as `token` in `mode`.
    pub fn sample(&self, random: &mut Random, token: TokenId, mode: usize) -> Option<Units> {
        match &self.grammar.tokens[token].pattern {
            _ if !self.grammar.tokens[token].modes.contains(&mode) => None,
            Some(Pattern::Literal { bytes, ignore_case: true }) if random.one_in(3) => {
                Some(self.units(&bytes.to_ascii_uppercase()))
            }
            Some(Pattern::Literal { bytes, .. }) => Some(self.units(bytes)),
            _ => (0..ATTEMPTS).map_while(|_| self.walk(random, token, mode)).find(|text| !self.is_keyword(text, mode)),
        }
    }

    fn units(&self, bytes: &[u8]) -> Units {
        if self.lexer.unicode {
            String::from_utf8_lossy(bytes).chars().map(u32::from).collect()
        } else {
            bytes.iter().map(|&byte| byte.into()).collect()
        }
    }

    fn is_keyword(&self, text: &[u32], mode: usize) -> bool {
        let text = grammar_core::lexer::units_to_bytes(text, self.lexer.unicode);
        let mut keywords = self.lexer.keywords.iter().map(|&keyword| &self.grammar.tokens[keyword]);
        keywords.any(|keyword| match &keyword.pattern {
            _ if !keyword.modes.contains(&mode) => false,
            Some(Pattern::Literal { bytes, ignore_case: true }) => bytes.eq_ignore_ascii_case(&text),
            _ => keyword.literal() == Some(&text),
        })
    }

    fn distances(&self, token: TokenId) -> &[Option<usize>] {
        self.distances[token].get_or_init(|| {
            let states = &self.lexer.dfa.states;
            // A token that never wins is still read where a soft token yields to it.
            let ever_wins = (0..states.len()).any(|state| self.winner(state) == Some(token));
            let is_end = |state: usize| {
                if ever_wins { self.winner(state) == Some(token) } else { states[state].accepts.contains(&token) }
            };
            let mut distances: Vec<_> = (0..states.len()).map(|state| is_end(state).then_some(0)).collect();
            let mut pending: VecDeque<_> = (0..states.len()).filter(|&state| is_end(state)).collect();
            while let Some(state) = pending.pop_front() {
                for &source in &self.sources[state] {
                    if distances[source].is_none() {
                        distances[source] = distances[state].map(|distance| distance + 1);
                        pending.push_back(source);
                    }
                }
            }
            distances
        })
    }

    fn walk(&self, random: &mut Random, token: TokenId, mode: usize) -> Option<Units> {
        let distances = self.distances(token);
        let mut state = self.lexer.dfa.starts[mode];
        let mut text = Vec::new();
        let wandering = 1 + random.below(WANDERING);
        loop {
            let here = distances[state]?;
            let wanders = text.len() < wandering;
            let fits = |unit: &u32| distances[self.step(state, *unit)].is_some_and(|there| wanders || there < here);
            let Some(unit) = self.pick(random, &fits) else { return Some(text) };
            text.push(unit);
            state = self.step(state, unit);
        }
    }

    /// A unit that `fits`: mostly a small letter or a digit, and something unreadable only if it must be.
    fn pick(&self, random: &mut Random, fits: &dyn Fn(&u32) -> bool) -> Option<u32> {
        let plain: Units = ('a'..='z').chain('0'..='9').map(u32::from).filter(fits).collect();
        if !plain.is_empty() && !random.one_in(4) {
            return random.pick(&plain);
        }
        let foreign = FOREIGN.into_iter().filter(|_| self.lexer.unicode);
        let readable: Units = (' '..='~').chain(foreign).map(u32::from).filter(fits).collect();
        let any = || self.samples.iter().copied().filter(|&unit| char::from_u32(unit).is_some()).filter(fits).collect();
        random.pick(&if readable.is_empty() { any() } else { readable })
    }
}
