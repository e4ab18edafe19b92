//! Ambiguities in forks and under `backtrack`: what is reported, and what is not.

use super::{assert_compiles, compile, diagnostic, only};
use grammar_core::conflicts;
use grammar_core::diagnostic::Severity;

/// `a * a ;` is a declaration or a product.
fn c_like(declaration: &str, expression: &str) -> String {
    format!(
        r#"ID = r"[a-z]+"; s -> {declaration} decl | {expression} e ";";
        decl -> ty "*" ID ";"; #[fork] ty -> ID; e -> e "*" atom | atom; atom -> ID;"#
    )
}

/// `with ( x , )` has one item in brackets, or a tuple as its item. Many rules lie between the readings.
fn with_statement(options: &str) -> String {
    let level = |n| format!(r#"e{n} -> e{next} ++ "op{n}" | "pre{n}" e{next};"#, next = n + 1);
    let levels: String = (0..40).map(level).collect();
    format!(
        r#"{options} s -> "with" "(" item ++ ","? ")" ":" | "with" item ++ "," ":"; #[fork] item -> e0 ("as" "x")?;
        {levels} e40 -> "(" element "," element? ")" | "x"; element -> e0;"#
    )
}

#[test]
fn an_ambiguous_fork_is_an_error_that_offers_a_preference() {
    let error = diagnostic(&c_like("", ""));
    assert_eq!((error.severity, error.code), (Severity::Error, "ambiguity"));
    assert!(error.notes[0].ends_with("a * a ;") && error.notes[1].contains("decl"), "{}", error.text());
    let help = "put `#[prefer]` before `decl` in `s` to choose the first reading, \
        or `#[prefer]` before `e \";\"` in `s` to choose the second reading";
    assert_eq!(error.help.unwrap(), help);
}

#[test]
fn a_preference_or_an_option_settles_it() {
    for (declaration, expression) in [("#[prefer]", ""), ("", "#[prefer(-1)]"), ("#[prefer]", "#[prefer(2)]")] {
        assert_compiles(&c_like(declaration, expression));
    }
    for option in ["#![ambiguity(first)]", "#![allow(ambiguity)]"] {
        assert_compiles(&format!("{option} {}", c_like("", "")));
    }
    let help = diagnostic(&c_like("#[prefer]", "#[prefer]")).help.unwrap();
    assert!(help.starts_with("put `#[prefer(2)]` in place of the weight of `decl`"), "{help}");
}

#[test]
fn backtrack_respects_preferences() {
    let warning = diagnostic(&format!("#![parser(backtrack)] {}", c_like("", "")));
    assert!(!warning.is_error() && warning.help.unwrap().contains("#[prefer]"));
    assert_compiles(&format!("#![parser(backtrack)] {}", c_like("#[prefer]", "")));
}

#[test]
fn no_preference_is_offered_where_none_can_work() {
    let error = diagnostic(r#"#![parser(glr)] e -> #[prefer] e "+" e | "n";"#);
    assert!(error.text().contains("`#[prefer]` cannot choose"), "{}", error.text());
    assert!(error.help.unwrap().ends_with(r#"left "+";"#));
}

#[test]
fn a_tie_behind_a_settled_example_is_found() {
    // The shortest input is settled. With one "y", both readings weigh 1.
    let error =
        diagnostic(r#"#![parser(glr)] s -> #[prefer] a "x" "y"* | b "x" y*; a -> "k"; b -> "k"; y -> #[prefer] "y";"#);
    assert!(error.notes[0].ends_with("    k x y"), "{}", error.text());
}

#[test]
fn a_tie_that_a_third_reading_beats_is_none() {
    let rules = |mark| format!(r#"#![parser(glr)] s -> a "x" | b "x" | {mark} "k" "x"; a -> "k"; b -> "k";"#);
    assert_compiles(&rules("#[prefer]"));
    assert_eq!(diagnostic(&rules("#[prefer(-1)]")).code, "ambiguity");
}

#[test]
fn what_the_lexer_never_gives_is_not_ambiguous() {
    let both = |tail: &str| format!(r#"s -> a {tail} | b {tail}; a -> "1"; b -> "1";"#);
    let cases = [
        ("#![strict_whitespace]", r#"ID = r"[a-z]+";"#, "ID ID", "ID"),
        ("", "indent NL IN DE;", r#""(" NL ")" NL"#, r#""(" ")" NL"#),
        ("", r#"#[push(text)] OPEN = "<"; #[mode(text)] #[pop] CLOSE = ">";"#, "CLOSE OPEN", "OPEN CLOSE"),
    ];
    for (option, tokens, impossible, possible) in cases {
        let is_ambiguous = |tail| {
            let diagnostics = compile(&format!("#![parser(glr)] {option} {tokens} {}", both(tail))).diagnostics;
            diagnostics.iter().any(|found| found.code == "ambiguity")
        };
        assert!(is_ambiguous(possible) && !is_ambiguous(impossible), "{tokens}");
    }
    assert_compiles(&format!("#![parser(glr)] {}", both("error")));
}

#[test]
fn a_token_fork_can_be_ambiguous() {
    let rules = |mark| format!(r#"NAME = r"[a-z]+"; #[fork] MATCH = "match"; s -> NAME NAME | {mark} MATCH NAME;"#);
    let error = diagnostic(&rules(""));
    assert!(error.is_error() && error.notes[0].ends_with("match a"), "{}", error.text());
    assert_compiles(&rules("#[prefer]"));
}

#[test]
fn an_ambiguity_across_many_rules_is_proven_in_a_fork() {
    let error = diagnostic(&with_statement(""));
    assert!(error.is_error() && error.notes[0].ends_with("with ( x , ) :"), "{}", error.text());
}

#[test]
fn under_backtrack_only_the_longer_search_warns_of_it() {
    let compilation = compile(&with_statement("#![parser(backtrack)]"));
    assert!(compilation.diagnostics.is_empty());
    let (lexer, parser) = compilation.lexer.zip(compilation.parser).unwrap();
    let warning = only(conflicts::further_ambiguities(&compilation.grammar, &lexer, &parser));
    assert!(!warning.is_error() && warning.notes[0].ends_with("with ( x , ) :"), "{}", warning.text());
}
