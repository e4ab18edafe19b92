//! Random tokens with lazy repetition, conditions and yielding, against the `regex` crate.

use super::compare::{report, same};
use super::lexers::tokens_of;
use super::machine::{Machine, prepare};
use super::streams::check_stream;
use crate::cases::random::{Random, scaled, seeds};
use crate::reference::lexer::Lexed;
use regex::Regex;

const GREEDY: [&str; 5] = ["*", "+", "?", "{1,2}", "{2,}"];
const LAZY: [&str; 5] = ["*?", "+?", "??", "{0,2}?", "{1,}?"];

fn pattern(random: &mut Random, depth: usize, signs: &[&str]) -> String {
    let inner = |random: &mut Random| pattern(random, depth - 1, signs);
    match random.below(if depth == 0 { 1 } else { 7 }) {
        0 => random.pick(&["a", "b", "c", "[ab]", "[abc]", "[^a]", "(?:)"]).to_owned(),
        1 | 2 => inner(random) + &inner(random),
        3 => format!("(?:{}|{})", inner(random), inner(random)),
        _ => format!("(?:{}){}", inner(random), random.pick(signs)),
    }
}

/// A pattern that matches no empty text.
fn solid_pattern(random: &mut Random, depth: usize, signs: &[&str]) -> String {
    let mut patterns = std::iter::repeat_with(|| pattern(random, depth, signs));
    patterns.find(|pattern| !at_start(pattern).is_match("")).unwrap()
}

fn at_start(pattern: &str) -> Regex {
    Regex::new(&format!("(?-u)^(?:{})", pattern.replace("[^a]", r"[bc\n]"))).unwrap()
}

/// Mostly short texts, and some with runs long enough for the lexer to leave notes.
fn input(random: &mut Random) -> String {
    let part = |random: &mut Random| {
        let unit = random.pick(&["a", "b", "c", "ab", "bc", "aab", "\n"]);
        unit.repeat(if random.percent(6) { random.between(30, 70) } else { 1 })
    };
    (0..random.between(1, 9)).map(|_| part(random)).collect()
}

/// The length of a match at a position of a text.
type Measure = Box<dyn Fn(&str, usize) -> Option<usize>>;

/// A token's declaration, and what it means.
struct Lexeme {
    declaration: String,
    /// Whether no rule takes it. It is then soft, and must always yield.
    always_yields: bool,
    has_condition: bool,
    /// The length of its best match at an offset.
    length: Measure,
}

/// Token `n` has priority `n`, so no tie is an error.
fn lexeme(random: &mut Random, index: usize) -> Lexeme {
    let is_lazy = random.percent(35);
    let source = match is_lazy {
        // Without one lazy repetition that survives simplifying, the pattern would take its longest match.
        true => solid_pattern(random, 3, &[GREEDY, LAZY].concat()) + "(?:ccccc)??",
        false => solid_pattern(random, 2, &GREEDY),
    };
    let lookahead = (!is_lazy && random.percent(50)).then(|| (solid_pattern(random, 2, &GREEDY), random.percent(50)));
    let line_start = random.percent(15);
    let always_yields = index > 0 && random.percent(25);
    let attributes = [
        lookahead.as_ref().map(|(next, wanted)| format!("#[{}before(r\"{next}\")]", if *wanted { "" } else { "not_" })),
        line_start.then(|| "#[line_start]".to_owned()),
        always_yields.then(|| "#[soft]".to_owned()),
    ];
    let attributes: String = attributes.into_iter().flatten().collect();
    let has_condition = line_start || lookahead.is_some();
    let first = at_start(&source);
    let whole = at_start(&format!("(?:{source})$"));
    let lookahead = lookahead.map(|(next, wanted)| (at_start(&next), wanted));
    let length = move |text: &str, at: usize| {
        let rest = &text[at..];
        let preferred = first.find(rest).filter(|_| !line_start || at == 0 || text[..at].ends_with('\n'))?;
        let may_end =
            |end: usize| lookahead.as_ref().is_none_or(|(next, wanted)| next.is_match(&rest[end..]) == *wanted);
        if is_lazy {
            Some(preferred.end())
        } else {
            (1..=rest.len()).rfind(|&end| whole.is_match(&rest[..end]) && may_end(end))
        }
    };
    let declaration = format!("#[priority({index})] {attributes} T{index} = r\"{source}\";\n");
    Lexeme { declaration, always_yields, has_condition, length: Box::new(length) }
}

/// Any character that no token takes is token 9.
fn lex(lexemes: &[Lexeme], text: &str) -> Lexed {
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let taken = lexemes.iter().enumerate().filter(|(_, lexeme)| !lexeme.always_yields);
        let matches = taken.filter_map(|(index, it)| Some(((it.length)(text, at)?, it.has_condition, index)));
        let (length, _, index) = matches.max().unwrap_or((1, false, 9));
        tokens.push((index, at..at + length));
        at += length;
    }
    Ok(tokens)
}

/// Random tokens, their declarations, and the choice between those that a rule takes.
fn invent(random: &mut Random) -> (Vec<Lexeme>, String, String) {
    let lexemes: Vec<_> = (0..random.between(1, 4)).map(|index| lexeme(random, index)).collect();
    let declarations: String = lexemes.iter().map(|lexeme| lexeme.declaration.as_str()).collect();
    let taken = (0..lexemes.len()).filter(|&index| !lexemes[index].always_yields);
    let taken: String = taken.map(|index| format!("T{index} | ")).collect();
    (lexemes, format!("{declarations} #[priority(-1)] T9 = r\"(?s).\";"), format!("{taken} T9"))
}

#[test]
fn a_stream_waits_until_the_best_match_is_certain() {
    let mut failures = Vec::new();
    for seed in seeds().take(scaled(60)) {
        let mut random = Random::new(seed);
        let (_, declarations, choice) = invent(&mut random);
        let source = format!("{declarations} one -> _@at:({choice}) {{ 0 }};");
        let machine = Machine::new(&prepare(&source), None).unwrap();
        failures.extend((0..8).find_map(|_| {
            let input = input(&mut random);
            let fault = check_stream(&machine, &input, true, &mut random);
            fault.err().map(|fault| format!("seed {seed}\n{source}\non {input:?}: {fault}"))
        }));
    }
    report(failures);
}

#[test]
fn the_best_match_is_the_longest_that_counts() {
    let mut failures = Vec::new();
    for seed in seeds().take(scaled(120)) {
        let mut random = Random::new(seed);
        let (lexemes, declarations, choice) = invent(&mut random);
        let source = format!("{declarations} all -> ({choice})*;");
        let machine =
            Machine::new(&prepare(&source), None).unwrap_or_else(|| panic!("seed {seed} is refused:\n{source}"));
        failures.extend((0..12).find_map(|_| {
            let input = input(&mut random);
            let fault = same("tokens", tokens_of(machine.tree(&input)), lex(&lexemes, &input));
            fault.err().map(|fault| format!("seed {seed}\n{source}\non {input:?}: {fault}"))
        }));
    }
    report(failures);
}
