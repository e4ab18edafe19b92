//! Checks the claims made about random grammars against a plain count of derivations.

use super::{compile, examples, explanations};
use grammar_core::conflicts::Verdict;
use grammar_core::model::{Grammar, Symbol};
use grammar_core::support::ids::{IdVec, RuleId};
use std::collections::HashMap;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }

    fn alternative(&mut self) -> String {
        let term = |random: &mut Self| {
            let symbol = random.pick(&["s", "t", "u", "'a'", "'b'", "'c'", "'a'", "'b'", "('a' | 'c' t)"]);
            format!("{symbol}{} ", random.pick(&["", "", "", "", "", "", "", "?", "*", " ++ 'c'"]))
        };
        (0..self.below(4)).map(|_| term(self)).collect()
    }

    fn rules(&mut self) -> String {
        let rule = |name| format!("{name} -> {} 'b' | {};", self.alternative(), self.alternative());
        ["s", "t", "u"].map(rule).concat()
    }
}

/// Counts derivations up to two. The grammar has no cycles, so no stretch depends on itself.
struct Counter<'a> {
    grammar: &'a Grammar,
    input: Vec<&'a str>,
    nullable: IdVec<RuleId, bool>,
    known: HashMap<(RuleId, usize, usize), usize>,
}

impl Counter<'_> {
    fn symbol(&mut self, symbol: Symbol, start: usize, end: usize) -> usize {
        let grammar = self.grammar;
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Token(token) => {
                return usize::from(
                    end == start + 1 && grammar.tokens[token].literal() == Some(self.input[start].as_bytes()),
                );
            }
        };
        if let Some(&count) = self.known.get(&(rule, start, end)) {
            return count;
        }
        let productions = grammar.rules[rule].productions.iter();
        let count = productions.map(|&id| self.sequence(&grammar.productions[id].symbols, start, end)).sum::<usize>();
        *self.known.entry((rule, start, end)).or_insert(count.min(2))
    }

    fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|symbol| symbol.rule().is_some_and(|rule| self.nullable[rule]))
    }

    fn sequence(&mut self, symbols: &[Symbol], start: usize, end: usize) -> usize {
        let [first, rest @ ..] = symbols else { return usize::from(start == end) };
        let splits = start + usize::from(!self.can_be_empty(&[*first]))..end + usize::from(self.can_be_empty(rest));
        splits.map(|split| self.symbol(*first, start, split) * self.sequence(rest, split, end)).sum()
    }
}

fn derivations(grammar: &Grammar, input: &str) -> usize {
    let input: Vec<_> = input.split_whitespace().collect();
    let length = input.len();
    let nullable = grammar.nullable();
    Counter { grammar, input, nullable, known: HashMap::new() }.symbol(Symbol::Rule(grammar.entries[0].rule), 0, length)
}

#[test]
fn examples_are_sentences_and_ambiguous_ones_have_two_derivations() {
    let mut random = Random(1);
    let mut ambiguous = 0;
    let mut others = 0;
    let mut pasted = 0;
    for _ in 0..400 {
        let options = random.pick(&["", "#![parser(lalr)]", "#![parser(ll1)]", "#![parser(descent)] #![no_rewrite]"]);
        let rules = random.rules();
        let source = format!("{options} {rules}");
        let prepared = grammar_core::prepare(source.parse().unwrap());
        let found = if prepared.lexer.is_some() { explanations(&source) } else { Vec::new() };
        for explanation in &found {
            assert!(explanation.readings.is_some(), "{source}: no example for {}", explanation.title());
            let [ours, theirs] = examples(explanation);
            let counts = [ours, theirs].map(|input| derivations(&prepared.grammar, input));
            if explanation.verdict == Verdict::Ambiguous {
                assert!(ours == theirs && counts == [2, 2], "{source}: {ours}");
                ambiguous += 1;
            } else {
                assert!(!counts.contains(&0), "{source}: {ours} or {theirs}");
                others += 1;
            }
        }
        if let [only] = &found[..]
            && let Some(fix) = only.fix.as_ref().filter(|fix| fix.advice.starts_with("add "))
        {
            let mended = source + &fix.lines.concat();
            assert!(compile(&mended).parser.is_some(), "{mended}");
            pasted += 1;
        }
    }
    assert!(ambiguous > 50 && others > 20 && pasted > 0, "{ambiguous} {others} {pasted}");
}
