//! Grammars that must not compile, by the codes of their errors.

/// The codes of the errors in the body of a `grammar!` call.
fn error_codes(body: &str) -> Vec<&'static str> {
    let diagnostics = grammar_core::compile(body.parse().unwrap()).diagnostics;
    diagnostics.iter().filter(|found| found.is_error()).map(|found| found.code).collect()
}

#[test]
fn endless_instantiation_is_an_error() {
    for rules in [
        r#"grow<T> -> T | "(" grow<grow<T>> ")";"#,
        r#"grow<T> -> T | "(" grow<(T T)> ")";"#,
        r#"grow<T> -> T | "(" other<T+> ")"; other<T> -> grow<T>;"#,
    ] {
        assert_eq!(error_codes(&format!(r#"s -> grow<"a">; {rules}"#)), ["endless_instances"], "{rules}");
    }
    let branching = r#"s -> grow<"a">; grow<T> -> T | "(" grow<(T "b")> | "[" grow<(T "c")>;"#;
    assert!(matches!(error_codes(branching)[..], ["endless_instances" | "past_limit"]));
}

#[test]
fn a_wrong_number_of_arguments_is_an_error() {
    for wrong in ["pair", r#"pair<"a">"#, r#"pair<"a", "b", "c">"#] {
        assert_eq!(error_codes(&format!("s -> {wrong}; pair<A, B> -> A B;")), ["argument_count"], "{wrong}");
    }
}

#[test]
fn a_soft_operator_that_top_down_cannot_decide_is_a_compile_error() {
    for backend in ["descent", "ll1"] {
        let body = format!(
            r#"#![parser({backend})] #[soft] EQ = "=="; nonassoc EQ; s -> e ("=" "=" "!")?; e -> e EQ e | "n";"#
        );
        assert_eq!(error_codes(&body), ["undecided_soft_token"]);
    }
}

#[test]
fn two_soft_tokens_in_one_place_are_a_compile_error() {
    let body = r#"#[soft] HEX = r"[0-9a-f]+"; #[soft] WORD = r"[a-z]+"; s -> HEX | WORD;"#;
    assert_eq!(error_codes(body), ["soft_tie"]);
}

#[test]
fn a_tie_is_found_wherever_both_tokens_can_come() {
    let tokens = r#"#[soft] A = r"[a-c]+"; #[soft] B = r"[b-d]+"; #[soft] C = r"[be]+";"#;
    for (rules, is_tie) in [
        (r#"s -> "1" (A | C) | "2" B;"#, true),
        (r#"s -> x A | y B | C; x -> "1"; y -> "1";"#, true),
        (r#"s -> "0" x z A | "0" y B | C; x -> "1" "2"; y -> "1" w; w -> "2"; z -> ;"#, true),
        // LALR merges the two places after `"1"`, each of which takes only one of the tokens.
        (r#"s -> "p" x A | "p" y "!" | "q" y B | "q" x "?" | C; x -> "1"; y -> "1";"#, false),
    ] {
        let codes = error_codes(&format!("{tokens} {rules}"));
        assert_eq!(codes, is_tie.then_some("soft_tie").as_slice(), "{rules}");
    }
}

#[test]
fn a_bare_name_is_no_catch_all() {
    let body = r#"#![input(tokens = Tok)] "+" = Pluss; s -> "+";"#;
    assert_eq!(error_codes(body), ["catch_all_pattern"]);
}

#[test]
fn the_textbooks_ambiguous_grammar_needs_its_precedence() {
    let errors = |lines: &str| -> Vec<String> {
        let body = format!(r#"{lines} E -> E "+" E | E "*" E | "(" E ")" | "id""#);
        let diagnostics = grammar_core::compile(body.parse().unwrap()).diagnostics;
        diagnostics.iter().filter(|found| found.is_error()).map(|found| found.text()).collect()
    };
    for backend in ["auto", "descent", "ll1", "lalr", "lr1"] {
        let option = format!("#![parser({backend})]");
        assert!(errors(&option).iter().any(|error| error.contains("ambiguous")), "{:?}", errors(&option));
        assert_eq!(errors(&format!(r#"{option} left "+"; left "*";"#)), [""; 0]);
    }
}
