//! The errors that lead to `#[fork]`, and fixes that would lose input.

use super::{assert_compiles, compile, diagnostic, explanation};
use grammar_core::conflicts::Verdict;

fn advice(source: &str) -> String {
    explanation(source).fix.expect("a fix").text()
}

/// Statements with exact assignment targets, as in Python.
const TARGETS: &str = r#"NAME = r"[a-z]+";
    statement -> assignment | expression;
    assignment -> (target "=")+ expression | single "+=" expression;
    expression -> sum; sum -> sum "+" term | term; term -> term "*" primary | primary;
    primary -> primary "." NAME | primary "(" expression? ")" | atom;
    atom -> NAME | "(" expression ** "," ")" | "[" expression ** "," "]";
    target -> base "." NAME | NAME | "(" target ** "," ")" | "[" target ** "," "]";
    single -> base "." NAME | NAME | "(" single ")";
    base -> base "." NAME | base "(" expression? ")" | atom;"#;

#[test]
fn where_no_look_ahead_is_enough_the_help_is_to_fork() {
    let palindromes = r#"p -> "a" p "a" | "b" p "b" | ε;"#;
    assert!(advice(palindromes).starts_with("put `#[fork]` before `p`, so that"));
    assert_compiles(&format!("#[fork] {palindromes}"));
    let help = advice(&format!("#![parser(descent)] {palindromes}"));
    assert!(help.starts_with("put `#[fork]` before `p`") && help.ends_with("#![parser(lr1)]"), "{help}");
}

#[test]
fn the_help_names_the_fewest_rules() {
    // Each of `a`, `b` and `c` clashes with `any`.
    let rules = r#"s -> "1" a "x" "y" | "2" b "x" "y" | "3" c "x" "y" | ("1" | "2" | "3") any "x" "z";
        a -> "k" | "(" a ")"; b -> "k" | "(" b ")"; c -> "k" | "(" c ")"; any -> "k" | "(" any ")";"#;
    assert!(advice(rules).starts_with("put `#[fork]` before `any`, so that"), "{}", advice(rules));
    assert_compiles(&rules.replace("any ->", "#[fork] any ->"));
}

#[test]
fn assignment_targets_are_one_error_whose_help_is_enough() {
    let help = advice(TARGETS);
    let names = help.split('`').skip(3).step_by(2);
    assert_compiles(
        &names.fold(TARGETS.to_owned(), |rules, name| {
            rules.replace(&format!(" {name} ->"), &format!(" #[fork] {name} ->"))
        }),
    );
}

#[test]
fn a_preference_without_a_fork_gets_the_fork() {
    let help = advice(r#"s -> #[prefer] a "x" | b "x"; a -> "k"; b -> "k";"#);
    assert!(help.starts_with("put `#[fork]` before `a`") && !help.contains("prefer"), "{help}");
}

#[test]
fn a_line_that_breaks_simpler_input_than_it_mends_is_not_offered() {
    let rules = |marks| {
        format!(
            r#"ID = r"[a-z]+"; left "<" ">"; e -> e "<" e | e ">" e | {marks} ID "<" ID ">" "(" e ")" | "(" e ")" | ID;"#
        )
    };
    let fix = explanation(&rules("")).fix.unwrap();
    assert!(fix.lines.is_empty() && fix.advice.contains("#[fork]") && fix.advice.contains("#[prefer]"), "{fix:?}");
    assert_compiles(&rules("#[fork] #[prefer]"));
}

#[test]
fn a_line_that_loses_input_shows_it() {
    let statements = r#"p -> stmt*; stmt -> e | "return" e?; e -> "f" | e "(" ")" | "(" e ")";"#;
    assert!(advice(statements).ends_with("has a reading now:\n\n    f ( f )"), "{}", advice(statements));
    assert_eq!(explanation(r#"e -> e "+" e | e "*" e | "-" e | "n";"#).fix.unwrap().loses, None);
}

#[test]
fn drawings_leave_out_chains_and_absent_options() {
    let source =
        r#"s -> "pub"? e0 "x" "y" | "pub"? k "x" "z"; e0 -> e1; e1 -> e2; e2 -> e3; e3 -> "k" "q"?; k -> "k";"#;
    let drawing = explanation(source).readings.unwrap()[0].derivation.draw();
    assert_eq!(drawing, [r#""k"  • "x" "y""#, "└e3┘", "└e0┘", "└──── s ─────┘"]);
}

#[test]
fn drawings_fit_in_a_hundred_columns() {
    let words: String = (0..30).map(|n| format!(r#""keyword_{n}" "#)).collect();
    let long = "a_very_long_name_".repeat(8);
    let source =
        format!(r#"s -> {words} {long} "x" {words} "y" | {words} b "x" {words} "z"; {long} -> "k"; b -> "k";"#);
    let error = diagnostic(&source);
    let drawn: Vec<_> =
        error.notes.iter().flat_map(|note| note.lines()).filter(|line| line.starts_with("    ")).collect();
    assert!(drawn.iter().any(|line| line.contains(r#"• "x""#)), "{}", error.text());
    assert!(drawn.iter().all(|line| line.chars().count() <= 88), "{}", error.text());
}

#[test]
fn a_real_top_down_conflict_brings_no_false_one() {
    let nest = |rule| {
        let brackets: String = (0..12).map(|n| format!(r#"| "({n}" {rule}0 ")" "#)).collect();
        let levels: String =
            (0..3).map(|n| format!(r#"{rule}{n} -> {rule}{n} "op{n}" {rule}{0} | {rule}{0};"#, n + 1)).collect();
        format!(r#"{levels} {rule}3 -> "n" {brackets};"#)
    };
    let lines = r#"line -> statement ++ ";"? "newline"; statement -> "pass";"#;
    assert_compiles(&format!("#![parser(descent)] {lines}"));
    for start in [r#"first "go" line*"#, r#"line* "go" first"#] {
        let source = format!(
            r#"#![parser(descent)] s -> {start}; first -> a0 "x" | b0 "y"; {} {} {lines}"#,
            nest("a"),
            nest("b")
        );
        let places: Vec<_> = explanation(&source).places.into_iter().map(|place| place.text).collect();
        assert!(places[0].starts_with("first") && places.iter().all(|place| !place.starts_with("line")), "{places:?}");
    }
}

#[test]
fn a_conflict_that_only_lalr_has_is_put_down_to_merging() {
    // `nonassoc` cuts off the only context in which "x" can follow `b`, but LALR merges it in all the same.
    let source = r#"#![allow(impossible_alternative)] nonassoc "<";
        s -> a "x" | b "y" | e; e -> e "<" e | "n" | e "<" e "<" a "y" | e "<" e "<" b "x"; a -> "k"; b -> "k";"#;
    assert!(compile(&format!("#![parser(lr1)] {source}")).parser.is_some());
    let found = explanation(&format!("#![parser(lalr)] {source}"));
    assert_eq!((found.verdict, found.readings.is_some()), (Verdict::MergedContexts, true));
    assert_eq!(found.fix.unwrap().lines, ["#![parser(lr1)]"]);
}
