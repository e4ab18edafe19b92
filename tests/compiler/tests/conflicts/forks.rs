//! Which conflicts become forks, and what that costs in states and productions.

use super::{assert_compiles, compile};
use grammar_core::select::Parser;
use grammar_core::syntax::Backend;

#[track_caller]
fn parser(source: &str) -> Parser {
    let compilation = compile(source);
    compilation.parser.unwrap_or_else(|| panic!("{source}: {}", compilation.diagnostics[0].text()))
}

fn codes(source: &str) -> Vec<&'static str> {
    compile(source).diagnostics.iter().map(|error| error.code).collect()
}

/// The token of each fork.
fn fork_tokens(source: &str) -> Vec<String> {
    let parser = parser(source);
    parser.forks().iter().map(|fork| parser.analysis.grammar.token_name(fork.token)).collect()
}

const LAMBDA: &str = r#"ID = r"[a-z]+";
    pub expr -> "(" param ** "," ")" "=>" expr | "(" expr ++ "," ")" | #[fork] ID;
    #[fork] param -> ID;"#;

#[test]
fn the_bottom_up_back_ends_take_forks() {
    for (option, backend) in [("auto", Backend::Glr), ("lalr", Backend::Lalr), ("lr1", Backend::Lr1)] {
        let source = format!("#![parser({option})] {LAMBDA}");
        assert_compiles(&source);
        assert_eq!(parser(&source).backend, backend);
        assert_eq!(fork_tokens(&source), [r#"",""#, r#"")""#]);
    }
    for option in ["descent", "ll1"] {
        assert_eq!(codes(&format!("#![parser({option})] {LAMBDA}"))[0], "conflict");
    }
}

#[test]
fn a_mark_that_nothing_needs_changes_nothing() {
    assert_eq!(parser(r#"#[fork] s -> "a" s | "b";"#).backend, Backend::Descent);
    assert!(fork_tokens(r#"#![parser(glr)] left "+"; e -> e "+" e | "n";"#).is_empty());
}

#[test]
fn a_mark_covers_only_the_conflicts_that_it_takes_part_in() {
    let rules = r#"s -> a "x" "y" | b "x" "z" | c "x" "y" | d "x" "z"; b -> "k"; d -> "l";"#;
    assert_eq!(codes(&format!(r#"{rules} #[fork] a -> "k"; c -> "l";"#)), ["conflict"]);
    assert_compiles(&format!(r#"{rules} #[fork] a -> "k"; c -> #[fork] "l";"#));
    assert_compiles(r#"s -> a "x" "y" | #[fork] "k" "x" "z"; a -> "k";"#);
}

#[test]
fn sugar_belongs_to_the_alternative_that_it_is_written_in() {
    let rules = |first: &str, second: &str| {
        format!(r#"s -> "1" a "x" "y" | "2" b "x" "y"; a -> {first} "k" ("x" "z")*; b -> {second} "l" ("x" "z")*;"#)
    };
    assert_compiles(&rules("#[fork]", "#[fork]"));
    assert_eq!(codes(&rules("#[fork]", "")), ["conflict"]);
    assert_compiles(r#"s -> #[fork] "k" ({ 1 }) "x" "y" | "k" t; t -> "x" "z";"#);
}

#[test]
fn a_fork_stays_out_of_contexts_that_need_none() {
    // After "2", a "y" can only follow `b`. LALR merges that with the conflict after "1".
    let rules = r#"s -> "1" a "y" "p" | "1" b "y" "q" | "2" a "y" | "2" b "x"; #[fork] a -> "k"; b -> "k";"#;
    let [lalr, lr1] = ["lalr", "lr1"].map(|option| parser(&format!("#![parser({option})] {rules}")));
    assert_eq!(lr1.forks().len(), 1);
    assert_eq!(lr1.analysis.table.state_count(), lalr.analysis.table.state_count() + 1);
}

#[test]
fn glr_takes_hidden_left_recursion_and_empty_rules() {
    assert_compiles(r#"#![parser(glr)] s -> e s "b" | "x"; e -> ;"#);
    assert_compiles(r#"#![parser(glr)] p -> "a" p "a" | "b" p "b" | ;"#);
}

#[test]
fn forks_do_not_make_sugar_explode() {
    let options: String = (0..40).map(|n| format!(r#"("a" "{n}")? "#)).collect();
    let parser = parser(&format!(r#"#![parser(glr)] s -> {options} "end";"#));
    assert!(parser.can_fork() && parser.analysis.grammar.productions.len() < 400);
}

#[test]
fn forks_do_not_make_states_explode() {
    // Each `(` adds a token to those that may follow, so canonical LR(1) has states for every set of them.
    let count = 14;
    let nested: String = (0..count).map(|n| format!(r#""({n}" s ("t{n}" "u")? | "#)).collect();
    let clashing: String = (0..count).map(|n| format!(r#""k" "t{n}" "v" | "#)).collect();
    let source = format!(r#"#![allow(ambiguity)] #[fork] s -> {nested} {clashing} "k";"#);
    let lalr = parser(&format!("#![parser(lalr)] {source}"));
    assert!(parser(&source).analysis.table.state_count() <= 2 * lalr.analysis.table.state_count() + 500);
}

#[test]
fn a_token_forks_only_where_both_readings_fit() {
    let tokens = r#"NAME = r"[a-z]+"; #[fork] MATCH = "match";"#;
    let both = format!(r#"{tokens} s -> NAME "=" NAME | MATCH NAME ":";"#);
    assert_eq!(parser(&both).backend, Backend::Glr);
    assert_eq!(codes(&format!("#![parser(descent)] {both}")), ["top_down_fork_token"]);
    assert_eq!(parser(&format!(r#"{tokens} s -> "=" NAME | MATCH NAME ":";"#)).backend, Backend::Descent);
}

#[test]
fn contexts_whose_look_ahead_comes_from_further_out_are_kept_apart() {
    // "e" follows only `m` after "d", and only `t` after "p". It is inherited from `s` in both.
    let rules = r#"s -> u "e"; u -> "d" m | "p" t | "d" t "z" | "p" m "y"; m -> "k"; t -> "k";"#;
    assert_compiles(&format!("#![parser(lr1)] {rules}"));
    assert!(fork_tokens(&format!("#![parser(glr)] {rules}")).is_empty());
}
