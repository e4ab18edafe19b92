//! Makes one pattern of a lexer rule, by writing out the rules that it uses.

use super::super::charset::CharSet;
use super::super::read::ast::{Alternative, EOF, Fault, Grammar, Name, Place, Rule, Term};
use super::pattern::Pattern;
use std::collections::HashMap;

/// The most terms in one pattern, and in all, with the rules that they use written out.
const TERMS: usize = 50_000;
const ALL_TERMS: usize = 2_000_000;
/// The most terms inside one another.
const DEPTH: usize = 200;
/// A rule that uses itself is written out as deep as it stays within this many terms.
const RECURSIVE_TERMS: usize = 1_500;

pub struct Expander<'a> {
    rules: HashMap<&'a str, &'a Rule>,
    ignores_case: bool,
    /// The most levels to which recursion is written out.
    most_levels: usize,
    all_terms: usize,
}

pub struct Expansion {
    pub pattern: Pattern,
    /// For a recursive rule, how often the pattern allows it inside itself.
    pub levels: Option<usize>,
}

/// The state of one attempt at a pattern.
struct Attempt<'e, 'a> {
    expander: &'e Expander<'a>,
    /// The rules being written out, the outermost first.
    open: Vec<&'a Rule>,
    levels: usize,
    is_recursive: bool,
    terms: usize,
    depth: usize,
}

impl<'a> Expander<'a> {
    pub fn new(grammar: &'a Grammar, most_levels: usize) -> Self {
        let rules = grammar.lexer_rules.iter().map(|rule| (rule.name.text.as_str(), rule)).collect();
        Self { rules, ignores_case: grammar.ignores_case == Some(true), most_levels, all_terms: 0 }
    }

    /// The pattern of some `alternatives` of `rule`.
    pub fn expand(&mut self, rule: &'a Rule, alternatives: &[Alternative]) -> Result<Expansion, Fault> {
        let mut best = None;
        for levels in 0..=self.most_levels {
            let mut attempt =
                Attempt { expander: self, open: vec![rule], levels, is_recursive: false, terms: 0, depth: 0 };
            let pattern = attempt.choice(alternatives);
            let Attempt { is_recursive, terms, .. } = attempt;
            self.all_terms += terms;
            if self.all_terms > ALL_TERMS {
                return Err(rule.name.place.fault(format!("written out, the tokens have more than {ALL_TERMS} parts")));
            }
            if let Some(best) = best.take_if(|_| pattern.is_err() || levels > 1 && terms > RECURSIVE_TERMS) {
                return Ok(best);
            }
            best = Some(Expansion { pattern: pattern?, levels: is_recursive.then_some(levels) });
            if !is_recursive {
                break;
            }
        }
        Ok(best.expect("the first attempt is always made"))
    }
}

impl Attempt<'_, '_> {
    fn choice(&mut self, alternatives: &[Alternative]) -> Result<Pattern, Fault> {
        let mut branches = Vec::new();
        for Alternative { elements, .. } in alternatives {
            let parts: Result<Vec<_>, _> = elements.iter().map(|it| self.term(&it.term, &it.place)).collect();
            branches.push(Pattern::sequence(parts?));
        }
        Ok(Pattern::choice(branches))
    }

    fn term(&mut self, term: &Term, place: &Place) -> Result<Pattern, Fault> {
        self.terms += if let Term::Literal(points) = term { points.len() } else { 1 };
        if self.terms > TERMS || self.depth == DEPTH {
            let Name { text, place } = &self.open[0].name;
            let limits = format!("{TERMS} parts, or {DEPTH} inside one another");
            return Err(
                place.fault(format!("with the rules that it uses written out, `{text}` has more than {limits}"))
            );
        }
        let ignores_case = self.open.last().and_then(|rule| rule.ignores_case).unwrap_or(self.expander.ignores_case);
        self.depth += 1;
        let pattern = match term {
            Term::Name(name) if name.text == EOF => Pattern::End,
            Term::Name(name) => self.rule(name)?,
            Term::Literal(points) => literal(points, ignores_case),
            Term::Set(set) => Pattern::set(if ignores_case { set.in_any_case() } else { set.clone() }),
            Term::Any => Pattern::Set(CharSet::default().negated()),
            Term::Not(members) => {
                let set = self.term(members, place)?.before_end().as_set();
                Pattern::set(
                    set.ok_or_else(|| place.fault("in a lexer rule, `~` takes only single characters"))?.negated(),
                )
            }
            Term::Group(alternatives) => self.choice(alternatives)?,
            Term::Repeat { term, count, is_lazy } => self.term(term, place)?.repeated(*count, *is_lazy),
        };
        self.depth -= 1;
        Ok(pattern)
    }

    fn rule(&mut self, name: &Name) -> Result<Pattern, Fault> {
        let Some(&rule) = self.expander.rules.get(name.text.as_str()) else {
            return Err(name.place.fault(format!("there is no lexer rule `{}`", name.text)));
        };
        let level = self.open.iter().filter(|&&open| std::ptr::eq(open, rule)).count();
        if level > self.levels {
            self.is_recursive = true;
            return Ok(Pattern::NOTHING);
        }
        self.open.push(rule);
        let pattern = self.choice(&rule.alternatives);
        self.open.pop();
        pattern
    }
}

/// No text holds a lone surrogate.
pub fn literal(points: &[u32], ignores_case: bool) -> Pattern {
    let text: Option<String> = points.iter().map(|&point| char::from_u32(point)).collect();
    text.map_or(Pattern::NOTHING, |text| Pattern::literal(text, ignores_case))
}
