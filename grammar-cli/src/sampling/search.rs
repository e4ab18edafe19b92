//! Tries candidates until the real parser takes one, and keeps account of the alternatives that it used.

use super::lexemes::Lexemes;
use super::random::Random;
use super::sentences::Sentences;
use super::speller;
use crate::interpreter::Interpreter;
use grammar_core::lexer::units_to_bytes;
use grammar_core::model::Grammar;
use grammar_core::support::bitset::TokenSet;
use grammar_core::support::ids::{AlternativeId, ProductionId, TokenId};
use std::collections::BTreeMap;

/// Candidates to try for one input. The parser may refuse one, or read it by other alternatives than intended.
const ATTEMPTS: usize = 200;
/// After this many failed candidates in a run, each further input gets only a tenth of the attempts.
const FAILURE_BUDGET: usize = 20_000;

/// Why no input uses an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// It takes a token with `#[scan]`.
    NeedsRust,
    /// The run stopped at its count before trying.
    NotTried,
    NotFound,
}

pub struct Search<'a> {
    interpreter: &'a Interpreter<'a>,
    sentences: Sentences<'a>,
    lexemes: Lexemes<'a>,
    random: Random,
    size: usize,
    /// The alternatives that a valid input could use, with the productions that stand for each.
    targets: BTreeMap<AlternativeId, Vec<ProductionId>>,
    /// The targets that no input has used yet.
    gaps: BTreeMap<AlternativeId, Gap>,
    /// What is left of [`FAILURE_BUDGET`].
    failures_left: usize,
}

fn alternatives_of(grammar: &Grammar, production: ProductionId) -> impl Iterator<Item = AlternativeId> {
    let production = &grammar.productions[production];
    production.alternatives()
}

impl<'a> Search<'a> {
    pub fn new(interpreter: &'a Interpreter<'a>, seed: u64, size: usize) -> Self {
        let grammar = interpreter.grammar;
        let sentences_of = |is_usable: &dyn Fn(TokenId) -> bool| {
            let usable = grammar.tokens.ids().filter(|&token| token != TokenId::ERROR && is_usable(token));
            Sentences::new(grammar, interpreter.rule, &TokenSet::of(grammar.tokens.len(), usable))
        };
        let valid = sentences_of(&|_| true);
        let sentences = sentences_of(&|token| grammar.tokens[token].scan.is_none());
        let mut targets = BTreeMap::<_, Vec<_>>::new();
        let mut gaps = BTreeMap::new();
        for production in grammar.productions.ids().filter(|&production| valid.reaches(production)) {
            for alternative in alternatives_of(grammar, production) {
                let productions = targets.entry(alternative).or_default();
                productions.extend(sentences.reaches(production).then_some(production));
                gaps.insert(alternative, if productions.is_empty() { Gap::NeedsRust } else { Gap::NotTried });
            }
        }
        let lexemes = Lexemes::new(grammar, interpreter.lexer);
        Self {
            interpreter,
            sentences,
            lexemes,
            random: Random::new(seed),
            size,
            targets,
            gaps,
            failures_left: FAILURE_BUDGET,
        }
    }

    /// The same search, giving up on each input sooner.
    pub fn with_fewer_attempts(self) -> Self {
        Self { failures_left: 0, ..self }
    }

    /// The alternatives in the source that a valid input could use, each with the reason if none has.
    pub fn coverage(&self) -> impl Iterator<Item = (AlternativeId, Option<Gap>)> {
        let written =
            self.targets.keys().filter(|&&alternative| self.interpreter.grammar.alternatives[alternative].written);
        written.map(|alternative| (*alternative, self.gaps.get(alternative).copied()))
    }

    /// An input that uses an alternative which no earlier one did. `None` once all have been tried.
    pub fn next_covering(&mut self) -> Option<Vec<u8>> {
        loop {
            let untried: Vec<_> =
                self.gaps.iter().filter(|(_, gap)| **gap == Gap::NotTried).map(|(id, _)| *id).collect();
            let target = self.random.pick(&untried)?;
            self.gaps.insert(target, Gap::NotFound);
            if let Some(input) = self.find(Some(target)) {
                return Some(input);
            }
        }
    }

    /// Any input.
    pub fn next_random(&mut self) -> Option<Vec<u8>> {
        self.find(None)
    }

    fn find(&mut self, target: Option<AlternativeId>) -> Option<Vec<u8>> {
        let attempts = if self.failures_left == 0 { ATTEMPTS / 10 } else { ATTEMPTS };
        for attempt in 0..attempts {
            if let Some((input, used)) = self.attempt(target, attempt)
                && target.is_none_or(|target| used.contains(&target))
            {
                used.iter().for_each(|alternative| _ = self.gaps.remove(alternative));
                return Some(input);
            }
            self.failures_left = self.failures_left.saturating_sub(1);
        }
        None
    }

    /// A candidate that parses, and the alternatives that it uses.
    fn attempt(&mut self, target: Option<AlternativeId>, number: usize) -> Option<(Vec<u8>, Vec<AlternativeId>)> {
        let Self { interpreter, sentences, lexemes, random, .. } = self;
        let grammar = interpreter.grammar;
        // Later attempts are mostly smaller, which leaves less to go wrong, and try other surroundings.
        let size = self.size >> random.below(number.min(5) + 1);
        let production = target.and_then(|target| random.pick(&self.targets[&target]));
        let route = production.map(|production| sentences.route(random, production, number.min(4))).unwrap_or_default();
        let is_wanted =
            |production| number < 2 && alternatives_of(grammar, production).any(|it| self.gaps.contains_key(&it));
        let spare = size - random.below(size / 2 + 1);
        let sentence = sentences.derive(random, &route, spare, &is_wanted)?;
        let input = units_to_bytes(&speller::spell(grammar, lexemes, random, &sentence)?, interpreter.lexer.unicode);
        // The parser may have read the input another way, so only its own derivation counts.
        let applied = interpreter.productions(&input)?.into_iter();
        Some((input, applied.flat_map(|production| alternatives_of(grammar, production)).collect()))
    }
}
