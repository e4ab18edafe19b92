//! What conflict errors say, and that it is true.

mod advice;
mod ambiguity;
mod forks;
mod random;

use grammar_core::conflicts::{self, Explanation, Kind, Verdict};
use grammar_core::diagnostic::{Diagnostic, Span};
use grammar_core::{Compilation, select};

fn compile(source: &str) -> Compilation {
    grammar_core::compile(source.parse().expect("Rust tokens"))
}

fn explanations(source: &str) -> Vec<Explanation> {
    let Compilation { grammar, lexer, diagnostics, .. } = grammar_core::prepare(source.parse().expect("Rust tokens"));
    let lexer = lexer.unwrap_or_else(|| panic!("{diagnostics:?}"));
    let rejection = select::select(&grammar, &lexer, grammar.options.backend).err();
    rejection.map_or_else(Vec::new, |rejection| conflicts::explanations(&grammar, &lexer, &rejection))
}

#[track_caller]
fn only<T: std::fmt::Debug>(all: Vec<T>) -> T {
    assert_eq!(all.len(), 1, "{all:#?}");
    all.into_iter().next().unwrap()
}

fn explanation(source: &str) -> Explanation {
    only(explanations(source))
}

fn diagnostic(source: &str) -> Diagnostic {
    only(compile(source).diagnostics)
}

fn source_of(span: Span) -> String {
    span.first.join(span.last).and_then(|span| span.source_text()).unwrap_or_default()
}

fn examples(explanation: &Explanation) -> [&str; 2] {
    explanation.readings.as_ref().expect("an example").each_ref().map(|reading| reading.example.as_str())
}

fn places(explanation: &Explanation) -> Vec<String> {
    explanation.places.iter().map(|place| source_of(place.span)).collect()
}

#[track_caller]
fn assert_compiles(source: &str) {
    let diagnostics = compile(source).diagnostics;
    assert!(diagnostics.is_empty(), "{source}: {}", diagnostics[0].text());
}

#[test]
fn an_ambiguity_is_shown_with_both_readings_and_a_fix() {
    let error = diagnostic(r#"INT = r"[0-9]+"; sum -> sum "+" sum | INT;"#);
    let expected = r#"shift/reduce conflict on `"+"`: the grammar is ambiguous

this input can be read in two ways:

    1 + 1 + 1

at • the parser can reduce `sum -> sum "+" sum`:

    sum "+" sum • "+" sum
    └── sum ──┘
    └─────── sum ───────┘

or it can shift, in `sum -> sum "+" sum`:

    sum "+" sum • "+" sum
            └─── sum ───┘
    └─────── sum ───────┘

help: add this precedence line, where `left` ends an alternative early and `right` would read on:

    left "+";"#;
    assert_eq!(error.text(), expected);
}

#[test]
fn ten_operators_are_one_error_with_the_customary_levels() {
    let operators = ["*", "+", "==", "-", "/", "&&", "<", "||", "^", "="];
    let alternatives = operators.map(|operator| format!("e {operator:?} e")).join(" | ");
    let lines = [r#"right "=";"#, r#"left "||";"#, r#"left "&&";"#, r#"left "==" "<";"#, r#"left "+" "-";"#];
    let lines = [&lines[..], &[r#"left "*" "/";"#, r#"right "^";"#]].concat();
    for backend in ["auto", "lalr", "ll1", "descent"] {
        let source = format!(r#"#![parser({backend})] e -> {alternatives} | "n";"#);
        let error = diagnostic(&source);
        assert_eq!((source_of(error.span), error.related.len()), (alternatives.clone(), 0));
        assert_eq!(explanation(&source).fix.unwrap().lines, lines);
        assert_compiles(&(source + &lines.concat()));
    }
}

#[test]
fn a_missing_level_goes_in_its_place_among_the_others() {
    let found = explanation(r#"left "<"; left "*"; e -> e "<" e | e "+" e | e "*" e | "n";"#);
    assert_eq!(found.fix.unwrap().lines, [r#"left "<";"#, r#"left "+";"#, r#"left "*";"#]);
    let found = explanation(r#"precedence "+"; e -> e "+" e | "n";"#);
    assert_eq!(found.fix.unwrap().lines, [r#"left "+";"#]);
}

#[test]
fn a_sign_gets_a_level_of_its_own() {
    let fix = explanation(r#"e -> e "-" e | e "*" e | "-" e | "n";"#).fix.unwrap();
    assert!(fix.advice.starts_with(r#"write `#[prec(PREFIX)]` before `"-" e` in `e`"#), "{}", fix.advice);
    assert_compiles(&format!(r#"{} e -> e "-" e | e "*" e | #[prec(PREFIX)] "-" e | "n";"#, fix.lines.concat()));
}

#[test]
fn the_dangling_else_is_settled_for_the_nearest_if() {
    for rules in [r#"s -> "if" "then" s | "if" "then" s "else" s | "x";"#, r#"s -> "if" "then" s ("else" s)? | "x";"#] {
        let found = explanation(rules);
        assert_eq!(examples(&found)[0], "if then if then x else x");
        assert_eq!(found.fix.unwrap().lines, [r#"right "then" "else";"#]);
    }
    let found = explanation(r#"#![parser(ll1)] #![no_rewrite] s -> "if" s rest | "x"; rest -> "else" s | ε;"#);
    assert_eq!((found.kind, found.verdict), (Kind::FirstFollow, Verdict::Ambiguous));
    assert_eq!(found.fix.unwrap().lines, [r#"right "else" GREEDY;"#]);
}

#[test]
fn precedence_is_proposed_for_the_tokens_inside_sugar() {
    let operators = r#"e -> e ("+" | "*") e | "n";"#;
    let optional = r#"#![parser(ll1)] #![no_rewrite] s -> "if" s ("else" s)? | "x";"#;
    for (source, lines) in [(operators, r#"left "+";left "*";"#), (optional, r#"right "if" "else";"#)] {
        assert_eq!(explanation(source).fix.unwrap().lines.concat(), lines);
        assert_compiles(&format!("{source} {lines}"));
    }
}

#[test]
fn an_action_in_the_middle_is_to_be_moved() {
    let fix = explanation(r#"s -> "a" ({ log() }) "b" | "a" "b" "c";"#).fix.unwrap();
    assert!(fix.advice.starts_with("move the code of `({ … })`"), "{}", fix.advice);
}

#[test]
fn an_operator_rule_is_to_be_inlined() {
    let found = explanation(r#"left "+"; left "*"; e -> e op e | "n"; op -> "+" | "*";"#);
    assert_eq!(places(&found), ["e op e"]);
    assert_eq!(found.fix.unwrap().text(), "put `#[inline]` before `op`, so that precedence reaches through it");
}

#[test]
fn an_optional_part_that_repeats_an_alternative_points_at_both() {
    let found = explanation(r#"s -> "a" | "a" "b"?;"#);
    assert_eq!((found.kind, found.verdict, examples(&found)), (Kind::ReduceReduce, Verdict::Ambiguous, ["a", "a"]));
    assert_eq!(places(&found), [r#""a""#, r#""a" "b"?"#]);
}

#[test]
fn sugar_adds_no_conflicts() {
    assert_compiles(r#"s -> x* y*; x -> "@" "x"; y -> "@" "y";"#);
    assert_compiles(r#"s -> "pub"? "fn" | "pub"? "mut"? "let";"#);
}

#[test]
fn shared_sugar_is_blamed_where_it_conflicts() {
    for backend in ["lr1", "ll1"] {
        let source = format!(r#"#![parser({backend})] s -> "(" x* ")" | "[" x* x* "]"; x -> "x";"#);
        assert_eq!(places(&explanation(&source)), [r#""[" x* x* "]""#]);
        assert!(!diagnostic(&source).text().contains("x+"), "{}", diagnostic(&source).text());
    }
}

#[test]
fn needing_more_look_ahead_is_not_called_ambiguous() {
    let source = r#"s -> a "x" "y" | b "x" "z"; a -> "k"; b -> "k";"#;
    let found = explanation(source);
    assert_eq!((found.verdict, examples(&found)), (Verdict::CommonPrefix, ["k x y", "k x z"]));
    let text = diagnostic(source).text();
    assert!(!text.contains("ambig") && text.contains("more look-ahead may be needed"), "{text}");
    assert!(text.contains("put `#[inline]` before `a` and `b`"), "{text}");
}

#[test]
fn precedence_already_declared_is_respected() {
    // `n + n + n` has two derivations too, but `left` has settled those.
    let found = explanation(r#"left "+"; s -> e "x" "y" | f "x" "z"; e -> e "+" e | "n"; f -> "n";"#);
    assert_eq!(found.verdict, Verdict::CommonPrefix);
    // The only input that both alternatives match is one that `nonassoc` rules out.
    let found = explanation(
        r#"nonassoc "<"; s -> a "x" e | b "x" "n" "<" "n" "<" "n"; a -> "k"; b -> "k"; e -> e "<" e | "n";"#,
    );
    assert_eq!(found.verdict, Verdict::CommonPrefix);
}

#[test]
fn a_fix_names_the_back_end_that_works() {
    let merged = r#"s -> "1" a "x" | "1" b "y" | "2" a "y" | "2" b "x"; a -> "k"; b -> "k";"#;
    let nested = r#"s -> a | b; a -> "(" a ")" | "x"; b -> "(" b "]" | "y";"#;
    for (backend, rules, kind, verdict, works) in [
        ("lalr", merged, Kind::ReduceReduce, Verdict::MergedContexts, "#![parser(lr1)]"),
        ("descent", nested, Kind::FirstFirst, Verdict::CommonPrefix, "#![parser(lr1)]"),
    ] {
        let found = explanation(&format!("#![parser({backend})] {rules}"));
        assert_eq!((found.kind, found.verdict, found.fix.unwrap().lines), (kind, verdict, vec![works.to_owned()]));
        assert_compiles(&format!("{works} {rules}"));
    }
}

#[test]
fn independent_causes_are_reported_together_each_with_its_fix() {
    let found = explanations(r#"s -> "if" s | "if" s "else" s | e ";"; e -> e "+" e | "n";"#);
    let lines: Vec<_> = found.into_iter().map(|explanation| explanation.fix.unwrap().lines.concat()).collect();
    assert_eq!(lines, [r#"right "if" "else";"#, r#"left "+";"#]);
}

#[test]
fn left_recursion_is_shown_as_its_cycle() {
    let errors =
        compile(r#"#![parser(ll1)] #![no_rewrite] e -> call | t; call -> e "(" ")"; t -> t "*" | "x";"#).diagnostics;
    let cycles: Vec<_> = errors.iter().map(|error| error.message.rsplit("cycle ").next().unwrap()).collect();
    assert_eq!(cycles, ["`e -> call -> e`", "`t -> t`"]);
}

#[test]
fn a_wrong_count_gives_the_right_one_and_shows_any_surplus() {
    let rules = r#"e -> e "+" e | e "*" e | "n";"#;
    let error = diagnostic(&format!("#![conflicts(shift_reduce = 5)] {rules}"));
    assert!(error.help.unwrap().ends_with("`#![conflicts(shift_reduce = 4)]`"));
    let errors = compile(&format!("#![conflicts(shift_reduce = 3)] {rules}")).diagnostics;
    assert_eq!(errors.iter().map(|error| error.code).collect::<Vec<_>>(), ["conflict_count", "conflict"]);
}

#[test]
fn under_backtrack_an_ambiguity_is_a_warning() {
    let source = r#"#![parser(backtrack)] e -> e "+" e | "n";"#;
    let Compilation { parser, diagnostics, .. } = compile(source);
    assert!(parser.is_some() && only(diagnostics).text().contains("n + n + n"));
    assert_compiles(&format!("#![allow(ambiguity)] {source}"));
    assert_compiles(&format!(r#"{source} left "+";"#));
}

#[test]
fn examples_are_text_that_the_lexer_takes() {
    let found = explanation(r#"ID = r"[a-z]+"; TEXT = r"'[^']+'"; s -> "a" ID TEXT e; e -> e e | "\n";"#);
    assert_eq!(examples(&found)[0], r"a b 'b' \n \n \n");
    let found = explanation(r#"#![strict_whitespace] e -> e "+" e | r"[0-9]";"#);
    assert_eq!(examples(&found)[0], "1+1+1");
}

#[test]
fn huge_examples_and_long_chains_still_get_an_error() {
    let doubling: String = (0..80).map(|level| format!("a{level} -> a{0} a{0};", level + 1)).collect();
    let found = explanation(&format!(r#"e -> e "+" e | a0; {doubling} a80 -> "x";"#));
    assert_eq!((found.verdict, places(&found)), (Verdict::Unknown, vec![r#"e "+" e"#.to_owned()]));

    let chain: String = (0..1500).map(|level| format!("a{level} -> a{};", level + 1)).collect();
    let error = diagnostic(&format!(r#"s -> a0 | "x"; {chain} a1500 -> "x";"#));
    assert!(error.message.contains("ambiguous") && error.text().lines().count() < 30, "{}", error.text());
}

#[test]
fn an_ambiguity_far_from_the_entry_is_proven() {
    let chain: String = (0..6000).map(|level| format!(r#"a{level} -> "x" a{};"#, level + 1)).collect();
    assert_eq!(explanation(&format!(r#"{chain} a6000 -> "y" | "y";"#)).verdict, Verdict::Ambiguous);
}

#[test]
fn causes_past_the_limit_are_counted() {
    let rules: String = (0..30).map(|n| format!(r#"s -> "{n}" e{n}; e{n} -> e{n} "+" e{n} | "n";"#)).collect();
    let errors = compile(&rules).diagnostics;
    assert_eq!(errors.len(), 21);
    assert!(errors[20].message.starts_with("10 more conflicts"), "{}", errors[20].message);
}

#[test]
fn a_statement_that_is_an_expression_reads_on() {
    let fix = explanation(r#"p -> stmt*; stmt -> e | "return" e?; e -> "f" | e "(" ")" | "(" e ")";"#).fix.unwrap();
    assert!(fix.advice.starts_with("write `#[prec(GREEDY)]` before `e` in `stmt`"), "{}", fix.advice);
    assert_eq!(fix.lines, [r#"right "return" "f" "(" GREEDY;"#]);
}

#[test]
fn an_alternative_may_end_in_a_repetition() {
    let source = r#"e -> e "+" e | "match" e "with" ("|" "p" "->" e)+ | "n";"#;
    let fixes: Vec<_> = explanations(source).into_iter().map(|found| found.fix.unwrap().lines.concat()).collect();
    assert_eq!(fixes, [r#"right "->";left "+";"#, r#"right "with";left "|";"#]);
    assert_compiles(&format!("{} {} {source}", fixes[1], fixes[0]));
}

#[test]
fn a_conflict_that_precedence_cuts_off_is_none() {
    assert_compiles(
        r#"#![parser(lr1)] #![allow(impossible_alternative)]
        nonassoc "*" "a"; right P1; nonassoc P2; left P3;
        r0 -> "a" "*" | #[prec(P1)] r0 "*" r0 | "a" r0 | #[prec(P2)] r0 ("*" | "a") r0 r1;
        r1 -> "*" | "*" r1 "*" r1 | "a" r1 | #[prec(P3)] "*" r1 | #[prec(P2)] r1 "*";"#,
    );
}
