//! Invents grammars for the parsers that follow several ways: ambiguous ones, with `#[prefer]` and `#[fork]`.

use super::invent;
use super::random::Random;
use super::spec::{Alternative, Repeat, Rule, Spec, Term, Token};

/// Chances in percent, which differ by grammar.
struct Chances {
    weight: usize,
    fork: usize,
}

pub fn grammar(seed: u64) -> Spec {
    let mut random = Random::new(!seed);
    // The fewer the tokens, the more inputs have several derivations.
    let mut spec = invent::grammar_over(seed, random.pick(&[2, 2, 3, 6]));
    if random.percent(25) {
        hide_recursion(&mut spec, &mut random);
    }
    if random.percent(50) {
        // Without precedence, Earley's algorithm is the reference.
        spec.levels.iter_mut().for_each(|level| level.tokens.clear());
    }
    spec.first_reading_wins = random.percent(35);
    spec.soft_word_forks = random.percent(50);
    let chances = Chances { weight: random.pick(&[0, 20, 60]), fork: random.pick(&[15, 50, 100]) };
    for rule in &mut spec.rules {
        rule.fork = random.percent(chances.fork);
        mark(&mut rule.alternatives, &chances, &mut random);
    }
    spec
}

/// Adds a rule that can be empty, and puts it in front of some recursive alternatives, as in `r0 -> r1 r0 "a"`.
fn hide_recursion(spec: &mut Spec, random: &mut Random) {
    let tokens: Vec<_> = spec.tokens.iter().copied().filter(|&token| token != Token::Error).collect();
    if tokens.is_empty() {
        return;
    }
    let optional = spec.rules.len();
    for (index, rule) in spec.rules.iter_mut().enumerate().filter(|(_, rule)| !rule.inline && !rule.typed) {
        let terms = vec![Term::Rule(optional), Term::Rule(index), Term::Token(random.pick(&tokens))];
        rule.alternatives.push(Alternative::bare(terms));
    }
    let mut alternatives = vec![Alternative::bare(Vec::new())];
    alternatives.extend(random.percent(70).then(|| Alternative::bare(vec![Term::Token(random.pick(&tokens))])));
    let is_used = spec.rules.iter().any(|rule| !rule.inline && !rule.typed);
    spec.rules.extend(is_used.then_some(Rule { inline: false, typed: false, fork: false, alternatives }));
}

fn mark(alternatives: &mut [Alternative], chances: &Chances, random: &mut Random) {
    for alternative in alternatives {
        alternative.weight = random.percent(chances.weight).then(|| random.pick(&[1, 1, 1, 2, 3, 0, -1, -2]));
        alternative.fork = random.percent(chances.fork / 3);
        alternative.terms.iter_mut().for_each(|term| mark_groups(term, chances, random));
    }
}

fn mark_groups(term: &mut Term, chances: &Chances, random: &mut Random) {
    match term {
        Term::Token(_) | Term::Rule(_) => {}
        Term::Optional(item) | Term::Repeat(Repeat { item, .. }) => mark_groups(item, chances, random),
        Term::Group(alternatives) => mark(alternatives, chances, random),
    }
}
