//! What a grammar means, worked out the slow and obvious way.

mod bnf;
mod canonical;
mod earley;
pub mod lexer;
mod meaning;
mod preference;
mod sentences;

pub use meaning::Meaning;
pub use preference::Reason;

use crate::cases::spec::{SOFT_WORD, Spec, Token};
use bnf::{Bnf, Derivation};
use canonical::Canonical;
use std::collections::BTreeSet;
use std::ops::Range;

/// What must become of an input.
#[derive(Debug)]
pub enum Verdict {
    Valid(Meaning, Reason),
    Invalid { span: Range<usize>, expected: BTreeSet<String> },
    Ambiguous,
}

/// A parser that is given one token at a time.
trait Recogniser {
    fn can_take(&self, token: Token) -> bool;
    /// Reads the text at `span` as each of `tokens`.
    fn take(&mut self, tokens: &[Token], span: Range<usize>);
    /// Up to `most` derivations, once the end has been taken.
    fn derivations(&self, most: usize) -> Vec<Derivation>;
}

/// A winner is picked from the list of all derivations, and so only for an input with fewer than this.
const MOST_DERIVATIONS: usize = 300;

pub struct Reference<'a> {
    bnf: Bnf<'a>,
    canonical: Canonical,
}

impl<'a> Reference<'a> {
    /// `None` if a rule cannot finish, derives itself or is inlined into itself, or if the grammar is large.
    pub fn new(spec: &'a Spec) -> Option<Self> {
        let bnf = Bnf::new(spec)?;
        Some(Self { canonical: Canonical::new(&bnf)?, bnf })
    }

    /// Whether canonical LR(1) has no conflicts, once precedence has spoken.
    pub fn is_deterministic(&self) -> bool {
        !self.canonical.has_conflicts
    }

    pub fn has_precedence(&self) -> bool {
        !self.bnf.spec.levels.is_empty()
    }

    pub fn has_hidden_left_recursion(&self) -> bool {
        self.bnf.has_hidden_left_recursion()
    }

    /// Whether an alternative with `#[prec]` holds a repetition, a group or an inlined rule.
    pub fn has_prec_around_sugar(&self) -> bool {
        let rules = &self.bnf.spec.rules;
        rules.iter().flat_map(|rule| &rule.alternatives).any(|alternative| alternative.has_prec_around_sugar(rules))
    }

    /// Whether precedence settles anything.
    pub fn uses_precedence(&self) -> bool {
        self.canonical.uses_precedence
    }

    /// By Earley's algorithm, or by LR(1) where precedence has a say. `None` if that takes too long.
    pub fn verdict(&self, input: &str) -> Option<Verdict> {
        if !self.uses_precedence() {
            return self.run(input, &mut earley::Chart::new(&self.bnf));
        }
        let mut parser = canonical::Parser::new(&self.bnf, &self.canonical);
        self.run(input, &mut parser).filter(|_| !parser.gave_up())
    }

    /// The names of the rules that Earley's algorithm predicts where `input` goes wrong. It knows no precedence.
    pub fn predicted(&self, input: &str) -> BTreeSet<String> {
        let mut chart = earley::Chart::new(&self.bnf);
        self.run(input, &mut chart);
        let named = chart.predicted().into_iter().filter(|&rule| rule < self.bnf.spec.rules.len());
        named.map(|rule| format!("r{rule}")).collect()
    }

    fn run(&self, input: &str, parser: &mut dyn Recogniser) -> Option<Verdict> {
        let tokens = &self.bnf.spec.tokens;
        let mut end = 0;
        loop {
            let start = input.len() - input[end..].trim_start().len();
            let candidates = candidates(tokens, &input[start..]);
            let stands = |&&(token, _): &&(Token, usize)| !matches!(token, Token::Soft(_)) || parser.can_take(token);
            let found = candidates.iter().find(stands).or(candidates.last());
            end = start + found.map_or(1, |&(_, length)| length);
            match found.map(|&(token, _)| token).filter(|&token| parser.can_take(token)) {
                Some(Token::End) => {
                    parser.take(&[Token::End], start..end);
                    return self.judge(input, parser);
                }
                Some(SOFT_WORD) if self.bnf.spec.has_forking_token() => {
                    parser.take(&[SOFT_WORD, Token::Letter], start..end)
                }
                Some(token) => parser.take(&[token], start..end),
                None => {
                    let expected = tokens
                        .iter()
                        .chain([&Token::End])
                        .filter(|&&token| token != Token::Error && parser.can_take(token));
                    return Some(Verdict::Invalid {
                        span: start..end,
                        expected: expected.map(Token::to_string).collect(),
                    });
                }
            }
        }
    }

    /// The verdict on an input that `parser` has accepted.
    fn judge(&self, input: &str, parser: &dyn Recogniser) -> Option<Verdict> {
        // Without preferences, any second derivation is a tie.
        let derivations = parser.derivations(if self.bnf.spec.has_preferences() { MOST_DERIVATIONS } else { 2 });
        let valid = |(derivation, reason)| Verdict::Valid(Meaning::new(&self.bnf, input, derivation), reason);
        (derivations.len() < MOST_DERIVATIONS)
            .then(|| preference::winner(&self.bnf, &derivations).map_or(Verdict::Ambiguous, valid))
    }
}

/// The tokens that `text` starts with, and their lengths, best first.
fn candidates(tokens: &[Token], text: &str) -> Vec<(Token, usize)> {
    let length = |token| match token {
        Token::Literal(spelling) | Token::Soft(spelling) => text.starts_with(spelling).then_some(spelling.len()),
        Token::Letter => text.starts_with(|c: char| c.is_ascii_lowercase()).then_some(1),
        Token::Error => None,
        Token::End => text.is_empty().then_some(0),
    };
    let mut found: Vec<_> =
        tokens.iter().chain([&Token::End]).filter_map(|&token| Some((token, length(token)?))).collect();
    found.sort_by_key(|&(token, length)| (std::cmp::Reverse(length), token == Token::Letter));
    found
}
