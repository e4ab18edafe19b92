//! Invents grammars. Many are faulty or ambiguous; the references tell which.

use super::random::Random;
use super::spec::{Action, Alternative, Associativity, Level, Repeat, Rule, SOFT_WORD, Spec, Term, Token};
use std::collections::BTreeSet;

const LITERALS: [&str; 10] = ["a", "*", "b", "+", "c", "(", ")", "if", "<", "-"];

struct Inventor {
    random: Random,
    vocabulary: Vec<Token>,
    used: BTreeSet<Token>,
    /// Whether each rule has a value.
    typed: Vec<bool>,
    levels: usize,
    actions: usize,
    /// Chances in percent. They differ by grammar, since a parser with no spans, say, takes other paths.
    sugar: usize,
    spans: usize,
    operators: usize,
    leading_token: usize,
}

pub fn grammar(seed: u64) -> Spec {
    grammar_over(seed, LITERALS.len())
}

/// A grammar with at most so many literals, soft ones apart.
pub fn grammar_over(seed: u64, most_literals: usize) -> Spec {
    let mut random = Random::new(seed);
    let mut vocabulary: Vec<_> =
        LITERALS[..random.between(2, most_literals)].iter().copied().map(Token::Literal).collect();
    if random.percent(20) {
        vocabulary.extend([Token::Letter, SOFT_WORD, Token::Soft("**")]);
    } else if random.percent(30) {
        vocabulary.push(Token::Letter);
    }
    let operators = random.pick(&[0, 0, 30, 70]);
    Inventor {
        vocabulary,
        used: BTreeSet::new(),
        typed: (0..random.between(1, 5)).map(|_| random.percent(70)).collect(),
        levels: if operators > 0 || random.percent(30) { random.between(1, 4) } else { 0 },
        actions: 0,
        sugar: random.pick(&[0, 10, 30]),
        spans: random.pick(&[0, 10, 60]),
        leading_token: random.pick(&[0, 50, 80]),
        operators,
        random,
    }
    .spec()
}

impl Inventor {
    fn spec(mut self) -> Spec {
        let rules = (0..self.typed.len()).map(|rule| self.rule(rule)).collect();
        use Associativity::{Left, Nonassoc, Precedence, Right};
        let mut levels: Vec<_> = (0..self.levels)
            .map(|_| self.random.pick(&[Left, Left, Left, Right, Right, Right, Nonassoc, Precedence]))
            .map(|associativity| Level { associativity, tokens: Vec::new() })
            .collect();
        for &token in &self.used {
            if self.levels > 0 && token != Token::Error && self.random.percent(90) {
                levels[self.random.below(self.levels)].tokens.push(token);
            }
        }
        Spec {
            tokens: self.used.into_iter().collect(),
            levels,
            rules,
            first_reading_wins: false,
            soft_word_forks: false,
        }
    }

    fn rule(&mut self, rule: usize) -> Rule {
        let mut bodies = Vec::<Vec<Term>>::new();
        let inline = rule > 0 && self.random.percent(15);
        for index in 0..self.random.between(1, if self.operators > 0 { 5 } else { 3 }) {
            let body = if index > 0 && !inline && self.random.percent(self.operators) {
                self.operator(rule)
            } else if index > 0 && self.random.percent(15) {
                // A common prefix, with the actions in it left out so that it can be shared.
                let model = bodies[self.random.below(index)].iter().filter(|term| !term.to_string().contains('{'));
                let prefix: Vec<_> = model.take(self.random.between(1, 3)).cloned().collect();
                [prefix, self.sequence(rule + 1, 2)].concat()
            } else {
                // The first alternative uses only later rules, so that the rule can finish.
                self.sequence(if index == 0 || inline { rule + 1 } else { 0 }, 3)
            };
            bodies.push(body);
        }
        if rule + 1 < self.typed.len() {
            let host = self.random.below(bodies.len());
            let place = self.random.between(0, bodies[host].len());
            if !bodies.concat().iter().any(|term| matches!(term, Term::Rule(used) if *used == rule + 1)) {
                bodies[host].insert(place, Term::Rule(rule + 1));
            }
        }
        if !inline && self.random.percent(8) {
            self.used.insert(Token::Error);
            bodies.push(vec![Term::Token(Token::Error), Term::Token(self.token())]);
        }
        let typed = self.typed[rule];
        Rule {
            inline,
            fork: false,
            typed,
            alternatives: bodies.into_iter().map(|terms| self.alternative(terms, typed)).collect(),
        }
    }

    fn operator(&mut self, rule: usize) -> Vec<Term> {
        const FORMS: [&str; 12] = ["ete", "ete", "ete", "te", "te", "et", "etet", "etete", "tet", "ege", "eae", "tete"];
        let letters = self.random.pick(&FORMS).chars();
        let term = |letter| match letter {
            'e' => Term::Rule(rule),
            't' => Term::Token(self.token()),
            'g' => Term::Group([(); 2].map(|()| Alternative::bare(vec![Term::Token(self.token())])).into()),
            _ => self.term(0, 1),
        };
        letters.map(term).collect()
    }

    fn token(&mut self) -> Token {
        let token = self.random.pick(&self.vocabulary);
        self.used.insert(token);
        token
    }

    /// Up to `longest` terms, which use only the rules from `lowest` on.
    fn sequence(&mut self, lowest: usize, longest: usize) -> Vec<Term> {
        let length = if self.random.percent(10) { 0 } else { self.random.between(1, longest) };
        let term = |at| match at {
            0 if self.random.percent(self.leading_token) => Term::Token(self.token()),
            _ => self.term(lowest, longest - 1),
        };
        (0..length).map(term).collect()
    }

    fn symbol(&mut self, lowest: usize) -> Term {
        if lowest < self.typed.len() && self.random.percent(45) {
            Term::Rule(self.random.between(lowest, self.typed.len() - 1))
        } else {
            Term::Token(self.token())
        }
    }

    fn term(&mut self, lowest: usize, depth: usize) -> Term {
        if depth == 0 || !self.random.percent(self.sugar) {
            return self.symbol(lowest);
        }
        let form = self.random.below(4);
        let item = Box::new(if form == 0 || self.random.percent(25) {
            self.group(lowest, depth)
        } else {
            self.symbol(lowest)
        });
        match form {
            0 => *item,
            1 => Term::Optional(item),
            _ => {
                let separator = self.random.percent(40).then(|| self.token());
                let may_trail = separator.is_some() && self.random.percent(40);
                Term::Repeat(Repeat { item, separator, may_be_empty: self.random.percent(50), may_trail })
            }
        }
    }

    fn group(&mut self, lowest: usize, depth: usize) -> Term {
        let count = self.random.between(1, 2);
        let has_actions = self.random.percent(40);
        let alternative = |_| {
            let terms = self.sequence(lowest, depth);
            Alternative { action: has_actions.then(|| self.action(&terms)), ..Alternative::bare(terms) }
        };
        Term::Group((0..count).map(alternative).collect())
    }

    fn alternative(&mut self, terms: Vec<Term>, typed: bool) -> Alternative {
        let mut others = terms.iter().filter(|term| !matches!(term, Term::Token(Token::Literal(_) | Token::Soft(_))));
        let passes_on = matches!((others.next(), others.next()), (Some(&Term::Rule(rule)), None) if self.typed[rule]);
        let action = (typed && !passes_on || self.random.percent(50)).then(|| self.action(&terms));
        let level = (self.levels > 0 && !terms.is_empty() && self.random.percent(15)
            || action.is_some() && self.levels > 0 && self.random.percent(5))
        .then(|| self.random.below(self.levels));
        Alternative { level, action, ..Alternative::bare(terms) }
    }

    fn action(&mut self, terms: &[Term]) -> Action {
        self.actions += 1;
        Action {
            number: self.actions,
            values: (0..terms.len()).filter(|&at| has_value(&terms[at]) && self.random.percent(70)).collect(),
            spans: (0..terms.len()).filter(|_| self.random.percent(self.spans)).collect(),
            binds_whole_span: self.random.percent(self.spans),
            fallible: self.random.percent(20),
        }
    }
}

/// Whether `term` can be bound: all the alternatives of a group must agree on a type.
fn has_value(term: &Term) -> bool {
    match term {
        Term::Token(_) | Term::Rule(_) => true,
        Term::Optional(item) | Term::Repeat(Repeat { item, .. }) => has_value(item),
        Term::Group(alternatives) => alternatives.iter().all(|alternative| match &alternative.terms[..] {
            _ if alternative.action.is_some() => true,
            [Term::Token(_)] => true,
            [only] => alternatives.len() == 1 && has_value(only),
            _ => false,
        }),
    }
}
