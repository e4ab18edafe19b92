//! What marks, effects and levels become in the plain BNF.

use grammar_core::model::{Grammar, Production, Symbol};
use grammar_core::support::ids::{Id, ProductionId};
use grammar_core::syntax::Placement;
use std::collections::BTreeMap;

/// The grammar that the parser is built from, with its sugar expanded as far as it needs to be.
fn expanded(source: &str) -> Grammar {
    let compilation = grammar_core::compile(source.parse().unwrap());
    assert!(compilation.diagnostics.is_empty(), "{source}: {:#?}", compilation.diagnostics);
    compilation.parser.unwrap().analysis.grammar
}

/// The symbols of a production. Each effect is shown where it runs, as `{…}` round the symbols that it is given.
fn with_effects(grammar: &Grammar, production: &Production) -> String {
    let mut stack: Vec<String> = Vec::new();
    let mut shown = Vec::new();
    let calls = |owner: &Production, stack: &[String]| -> Vec<String> {
        let covered =
            |slots: &std::ops::Range<usize>| stack[stack.len() - slots.end..stack.len() - slots.start].join(" ");
        let arguments = owner.effects.iter().map(|call| call.arguments.iter().map(covered).collect::<Vec<_>>());
        arguments.map(|arguments| format!("{{{}}}", arguments.join(","))).collect()
    };
    for &symbol in &production.symbols {
        let name = grammar.symbol_name(symbol).replace('"', "");
        match symbol.rule().filter(|_| name.starts_with('!')) {
            Some(marker) => shown.extend(calls(&grammar.productions[grammar.rules[marker].productions[0]], &stack)),
            None => shown.push(name.clone()),
        }
        stack.push(name);
    }
    shown.extend(calls(production, &stack));
    shown.join(" ")
}

#[test]
fn effects_find_their_bindings_after_inlining() {
    let cases: [(&str, &[&str]); 5] = [
        (r#"s -> x:"a" "b" !{ f(x) } y:"c" !{ f(x, y) } !{ f() };"#, &["a b {a} c {a,c} {}"]),
        (r#"s -> x:"a" y:i !{ f(x, y) } "d"; #[inline] i -> "b" "c" | ;"#, &["a b c {a,b c} d", "a {a,} d"]),
        (r#"s -> x:"a" y:"b"? "b" !{ f(x, y) };"#, &["a b b {a,b}", "a b {a,}"]),
        (r#"s -> x:"a" i "d" !{ f(x) }; #[inline] i -> y:"b" "c" !{ f(y) };"#, &["a b c {b} d {a}"]),
        (r#"s -> unused:"a" x:"b" !{ f("{x}") } "c" | "a" x:"b" !{ f("{x}") } "d";"#, &["a b {b} c", "a b {b} d"]),
    ];
    for (rules, expected) in cases {
        let grammar = expanded(&format!("#![state(n: u8)] {rules}"));
        let productions = grammar.rules[grammar.entries[0].rule].productions.iter();
        let found: Vec<_> = productions.map(|&id| with_effects(&grammar, &grammar.productions[id])).collect();
        assert_eq!(found, expected, "{rules}");
    }
}

#[test]
fn an_effect_that_ends_an_inlined_rule_keeps_its_precedence() {
    expanded(r#"#![state(n: u8)] left "+"; e -> sum | "n"; #[inline] sum -> e "+" e !{ n += 1 };"#);
}

#[test]
fn weights_and_positions_survive_inlining() {
    let grammar =
        expanded(r#"s -> #[prefer(2)] "a" i; #[inline] i -> #[prefer] "b" j; #[inline] j -> #[prefer(-7)] "c";"#);
    let production = ProductionId::new(0);
    assert_eq!(grammar.weight(production), -4);
    let starts: Vec<_> = grammar.productions[production].inlined.iter().map(|inlined| inlined.start).collect();
    assert_eq!(starts, [1, 2]);
}

#[test]
fn only_rules_that_a_mark_changes_are_copied_and_each_once() {
    let grammar = expanded(
        r#"s -> "1" #[not_first("{")] e | "2" #[not_first("{", "+")] e | "3" #[not_first("+")] e;
           e -> e "+" atom | atom;
           atom -> number | "{" e "}";
           number -> "n";"#,
    );
    let copies = grammar.rules.iter().filter(|rule| rule.copy_of.is_some());
    assert_eq!(copies.map(|rule| &*rule.name).collect::<Vec<_>>(), ["e", "atom"]);
}

/// A token and its placement: 0 for none, 1 for the same line, and 2 for adjacent.
type Placed = (char, u8);
/// The number of derivations of each short string.
type Language = BTreeMap<Vec<Placed>, u64>;

/// A symbol and its marks.
#[derive(Clone, Copy)]
struct Use {
    /// A token's text, or else a rule's number.
    symbol: Result<char, usize>,
    placement: u8,
    excluded: Option<char>,
}

/// The language of each rule, with marks applied to whole strings as the manual describes them.
fn languages(rule_count: usize, productions: &[(usize, Vec<Use>)]) -> Vec<Language> {
    const LONGEST: usize = 4;
    let mut known = vec![Language::new(); rule_count];
    loop {
        let mut next = vec![Language::new(); rule_count];
        for (rule, uses) in productions {
            let mut strings = vec![(Vec::new(), 1)];
            for used in uses {
                let parts = used.symbol.map_or_else(|rule| known[rule].clone(), |text| [(vec![(text, 0)], 1)].into());
                let mut longer = Vec::new();
                for (mut part, ways) in parts {
                    match part.first_mut() {
                        Some((text, _)) if Some(*text) == used.excluded => continue,
                        Some((_, placement)) => *placement = used.placement.max(*placement),
                        None => {}
                    }
                    let starts = strings.iter().filter(|(start, _)| start.len() + part.len() <= LONGEST);
                    longer.extend(starts.map(|(start, count)| ([&start[..], &part].concat(), count * ways)));
                }
                strings = longer;
            }
            strings.into_iter().for_each(|(string, count)| *next[*rule].entry(string).or_default() += count);
        }
        if next == known {
            return known;
        }
        known = next;
    }
}

fn plain_productions(grammar: &Grammar) -> Vec<(usize, Vec<Use>)> {
    let plain = |symbol: &Symbol| match *symbol {
        Symbol::Rule(rule) => Use { symbol: Err(rule.index()), placement: 0, excluded: None },
        Symbol::Token(token) => Use {
            symbol: Ok(grammar.token_name(token).chars().nth(1).unwrap()),
            placement: grammar.tokens[token].variant_of.map_or(0, |(_, it)| 1 + u8::from(it == Placement::Adjacent)),
            excluded: None,
        },
    };
    grammar.productions.iter().map(|it| (it.rule.index(), it.symbols.iter().map(plain).collect())).collect()
}

fn source_of(productions: &[(usize, Vec<Use>)]) -> String {
    let mut source = String::new();
    for (rule, uses) in productions {
        source += &format!("r{rule} ->");
        for used in uses {
            source += ["", " #[same_line]", " #[adjacent]"][usize::from(used.placement)];
            source.extend(used.excluded.map(|text| format!(" #[not_first('{text}')]")));
            source += &used.symbol.map_or_else(|rule| format!(" r{rule}"), |text| format!(" '{text}'"));
        }
        source += "; ";
    }
    source
}

#[test]
fn copies_derive_what_the_marks_allow_in_as_many_ways() {
    const RULES: usize = 3;
    let mut seed = 1u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    let mut compared = 0;
    for _ in 0..600 {
        let mut productions = Vec::new();
        for rule in (0..RULES).flat_map(|rule| [rule; 2]).chain([below(RULES)]) {
            let uses = (0..below(4)).map(|_| {
                let symbol = if below(2) == 0 { Ok(['a', 'b', 'c'][below(3)]) } else { Err(below(RULES)) };
                let excluded = (symbol.is_err() && below(3) == 0).then(|| ['a', 'b'][below(2)]);
                Use { symbol, placement: [0, 0, 0, 0, 1, 2][below(6)], excluded }
            });
            productions.push((rule, uses.collect()));
        }
        let source = source_of(&productions);
        let prepared = grammar_core::prepare(source.parse().unwrap());
        if prepared.lexer.is_some() {
            let found = languages(prepared.grammar.rules.len(), &plain_productions(&prepared.grammar));
            assert_eq!(found[..RULES], languages(RULES, &productions), "{source}");
            compared += 1;
        }
    }
    assert!(compared > 150, "only {compared} of the grammars are valid");
}
