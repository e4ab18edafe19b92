//! Makes random inputs for a grammar: `generate` prints them, and `rewrite` compares two parsers on them.
//!
//! [`sentences`] derives a sequence of tokens, [`lexemes`] finds a text for each, and [`speller`] joins the texts.
//! [`search`] repeats this until the real parser accepts the result.

mod lexemes;
pub mod random;
pub mod search;
mod sentences;
mod speller;

use crate::interpreter::Interpreter;
use search::Search;
use std::collections::HashSet;

/// The fewest inputs, unless a count is given.
const DEFAULT_COUNT: usize = 10;
/// Tries for an input that has not been printed yet. A language may have only a few.
const REDRAWS: usize = 5;
/// The random ones among [`samples`], and their size in tokens.
const SAMPLES: usize = 100;
const SAMPLE_SIZE: usize = 12;

/// Inputs that the parser takes, for trying another parser on.
pub fn samples(interpreter: &Interpreter) -> Vec<Vec<u8>> {
    let mut search = Search::new(interpreter, 0, SAMPLE_SIZE).with_fewer_attempts();
    let mut samples = inputs(&mut search, None);
    samples.extend((0..SAMPLES).filter_map(|_| search.next_random()));
    samples
}

/// `count` inputs, or by default enough to use every alternative.
///
/// Inputs that use a new alternative come first, so that a small count still covers as much as it can.
pub fn inputs(search: &mut Search, count: Option<usize>) -> Vec<Vec<u8>> {
    let mut inputs: Vec<_> = std::iter::from_fn(|| search.next_covering()).take(count.unwrap_or(usize::MAX)).collect();
    let mut seen: HashSet<_> = inputs.iter().cloned().collect();
    while !inputs.is_empty() && inputs.len() < count.unwrap_or(DEFAULT_COUNT) {
        let fresh = (0..REDRAWS).filter_map(|_| search.next_random()).find(|input| seen.insert(input.clone()));
        match (fresh, count) {
            (Some(input), _) => inputs.push(input),
            (None, Some(_)) => inputs.push(inputs[inputs.len() - seen.len()].clone()),
            (None, None) => break,
        }
    }
    inputs
}
