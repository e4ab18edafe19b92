//! Checks the claims made about random grammars against a plain count of derivations.

use super::{compile, examples, explanations};
use grammar_core::conflicts::Verdict;
use grammar_core::model::{Grammar, Symbol};
use grammar_core::support::ids::{IdVec, RuleId};
use std::cmp::Ordering;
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

/// The greatest weight of some derivations, and how many have it, counted up to two.
#[derive(Clone, Copy, Default)]
struct Best {
    weight: i32,
    count: usize,
}

impl Best {
    fn of(matches: bool) -> Self {
        Self { weight: 0, count: matches.into() }
    }

    fn or(self, other: Self) -> Self {
        match (self.count > 0, self.weight).cmp(&(other.count > 0, other.weight)) {
            Ordering::Less => other,
            Ordering::Equal => Self { count: (self.count + other.count).min(2), ..self },
            Ordering::Greater => self,
        }
    }

    fn then(self, other: Self) -> Self {
        Self { weight: self.weight + other.weight, count: (self.count * other.count).min(2) }
    }
}

/// Counts the best derivations. The grammar has no cycles, so no stretch depends on itself.
struct Counter<'a> {
    grammar: &'a Grammar,
    input: Vec<&'a str>,
    nullable: IdVec<RuleId, bool>,
    known: HashMap<(RuleId, usize, usize), Best>,
}

impl Counter<'_> {
    fn symbol(&mut self, symbol: Symbol, start: usize, end: usize) -> Best {
        let grammar = self.grammar;
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Token(token) => {
                return Best::of(
                    end == start + 1 && grammar.tokens[token].literal() == Some(self.input[start].as_bytes()),
                );
            }
        };
        if let Some(&best) = self.known.get(&(rule, start, end)) {
            return best;
        }
        let best = grammar.rules[rule].productions.iter().fold(Best::default(), |best, &id| {
            let own = Best { weight: grammar.weight(id), count: 1 };
            best.or(own.then(self.sequence(&grammar.productions[id].symbols, start, end)))
        });
        *self.known.entry((rule, start, end)).or_insert(best)
    }

    fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|symbol| symbol.rule().is_some_and(|rule| self.nullable[rule]))
    }

    fn sequence(&mut self, symbols: &[Symbol], start: usize, end: usize) -> Best {
        let [first, rest @ ..] = symbols else { return Best::of(start == end) };
        let splits = start + usize::from(!self.can_be_empty(&[*first]))..end + usize::from(self.can_be_empty(rest));
        splits.fold(Best::default(), |best, split| {
            best.or(self.symbol(*first, start, split).then(self.sequence(rest, split, end)))
        })
    }
}

/// The number of derivations of the greatest weight, up to two.
fn derivations(grammar: &Grammar, input: &str) -> usize {
    let input: Vec<_> = input.split_whitespace().collect();
    let length = input.len();
    let mut counter = Counter { grammar, input, nullable: grammar.nullable(), known: HashMap::new() };
    counter.symbol(Symbol::Rule(grammar.entries[0].rule), 0, length).count
}

/// Every input of up to `length` tokens.
fn short_inputs(length: u32) -> impl Iterator<Item = String> {
    let spell =
        |length, number: usize| (0..length).map(|place| ["a ", "b ", "c "][number / 3usize.pow(place) % 3]).collect();
    (0..=length).flat_map(move |length| (0..3usize.pow(length)).map(move |number| spell(length, number)))
}

#[test]
fn a_fork_is_called_ambiguous_exactly_if_some_input_ties() {
    let mut random = Random(2);
    let mut reported = 0;
    let mut accepted = 0;
    for _ in 0..150 {
        let rules = random.rules();
        let weigh =
            |part: &str| format!("{part} {}", random.pick(&["", "", "#[prefer]", "#[prefer(-2)]", "#[prefer(3)]"]));
        let weighted: String = rules.split_inclusive("->").take(3).map(weigh).collect();
        let source = format!("#![parser(glr)] {weighted}{}", rules.rsplit("->").next().unwrap());
        let compilation = compile(&source);
        let grammar = &compilation.grammar;
        for error in compilation.diagnostics.iter().filter(|error| error.code == "ambiguity") {
            let input = error.notes[0].split("\n\n").last().unwrap().replace("(the empty input)", "");
            assert_eq!(derivations(grammar, &input), 2, "{source}: {input}");
            reported += 1;
        }
        if compilation.parser.is_some_and(|parser| parser.can_fork()) {
            assert_eq!(short_inputs(4).find(|input| derivations(grammar, input) == 2), None, "{source}");
            accepted += 1;
        }
    }
    assert!(reported > 20 && accepted > 5, "{reported} {accepted}");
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
