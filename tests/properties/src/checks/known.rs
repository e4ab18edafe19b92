//! Particular grammars: the classic hard cases, and those that the random tests once failed on.

use super::machine::{BACKENDS, Machine, prepare};
use grammar_core::syntax::Backend::{self, Backtrack, Descent, Lalr, Lr1};
use grammar_runtime::ErrorKind;

fn machine(source: &str, backend: Option<Backend>) -> Option<Machine> {
    let prepared = prepare(source);
    assert!(prepared.lexer.is_some(), "{source}: {:?}", prepared.diagnostics);
    Machine::new(&prepared, backend)
}

/// The tokens of `input`, with brackets around each node that has several children, or else the error's place.
fn bracketed(machine: &Machine, input: &str) -> String {
    fn text(node: grammar_runtime::Node<()>) -> String {
        match &node.children().map(text).collect::<Vec<_>>()[..] {
            [] => node.text().to_owned(),
            [only] => only.clone(),
            several => format!("<{}>", several.join(" ")),
        }
    }
    match machine.tree(input) {
        Ok(tree) => text(tree.root()),
        Err(error) if error.kind() == ErrorKind::Ambiguous => "ambiguous".to_owned(),
        Err(error) => format!("error at {}", error.span().start),
    }
}

#[track_caller]
fn check(source: &str, backends: &[Backend], cases: &[(&str, &str)]) {
    for &backend in backends {
        let Some(machine) = machine(source, Some(backend)) else { panic!("{backend:?} refuses {source}") };
        for (input, wanted) in cases {
            assert_eq!(bracketed(&machine, input), *wanted, "{backend:?} on {input:?}");
        }
    }
}

/// Also checks that `auto` picks `descent`.
#[track_caller]
fn check_everywhere(source: &str, cases: &[(&str, &str)]) {
    check(source, &BACKENDS, cases);
    assert_eq!(machine(source, None).map(|machine| machine.backend), Some(Descent));
}

#[test]
fn operators_of_every_form_get_descent() {
    let source = r#"
        ID = r"[a-z]";
        right "="; right "?" ":"; left "or"; precedence "not"; nonassoc "==" "!="; left "+" "-"; left "*";
        precedence NEG; right "^"; precedence "!" "[" "(" "." "as";
        e -> e "=" e | e "?" e ":" e | e "or" e | "not" e | e ("==" | "!=") e | e ("+" | "-") e | e "*" e
           | #[prec(NEG)] "-" e | e "^" e | e "!" | e "[" e "]" | e "(" e ** ","? ")" | e "." ID | e "as" ty
           | "(" e ")" | "[" e ** "," "]" | ID;
        ty -> ID | "&" ty;"#;
    let cases = [
        ("a - b - c * d", "<<a - b> - <c * d>>"),
        ("a = b = c ^ d ^ e", "<a = <b = <c ^ <d ^ e>>>>"),
        ("- a ^ - b * c", "<<- <a ^ <- b>>> * c>"),
        ("a * not b + c or d", "<<a * <not <b + c>>> or d>"),
        ("a ? b = c : d ? e : f", "<a ? <b = c> : <d ? e : f>>"),
        ("- a[b](c, d).e!", "<- <<<<a [ b ]> ( c , d )> . e> !>>"),
        ("a + b as &t", "<a + <b as <& t>>>"),
        ("a == b + c != d", "error at 11"),
        ("a == not b == c", "<a == <not <b == c>>>"),
    ];
    check_everywhere(source, &cases);
}

#[test]
fn loose_prefix_forms_and_application_get_descent() {
    let source = r#"
        ID = r"[a-z]";
        precedence "in" "->" "else"; left "+"; left ID "(";
        e -> "let" ID "=" e "in" e | "fun" ID+ "->" e | "if" e "then" e "else" e | e "+" e | #[prec(ID)] e atom | atom;
        atom -> ID | "(" e ")";"#;
    let cases = [("f x y + g z", "<<<f x> y> + <g z>>"), ("a + fun x -> x + b", "<a + <fun x -> <x + b>>>")];
    check_everywhere(source, &cases);
}

#[test]
fn operators_in_rules_of_their_own_get_descent() {
    let source = r#"left "+"; left "*"; e -> sum | product | "n"; sum -> e "+" e; product -> e "*" e;"#;
    check_everywhere(source, &[("n + n * n + n", "<<n + <n * n>> + n>")]);
    let source = r#"left "+"; left "*"; e -> e op e | "n"; #[inline] op -> "+" | "*";"#;
    check_everywhere(source, &[("n + n * n + n", "<<n + <n * n>> + n>")]);
    assert!(machine(&source.replace("#[inline]", ""), None).is_none());
}

#[test]
fn the_dangling_else_goes_to_the_nearest_if() {
    for rules in [
        r#"s -> "if" "c" "then" s | "if" "c" "then" s "else" s | "x";"#,
        r#"s -> "if" "c" "then" s ("else" s)? | "while" "c" s | "x";"#,
        r#"s -> short | long | "x"; short -> "if" "c" "then" s; long -> "if" "c" "then" s "else" s;"#,
    ] {
        let cases = [("if c then if c then x else x", "<if c then <if c then x else x>>")];
        check_everywhere(&format!(r#"right "then" "else"; {rules}"#), &cases);
        check(rules, &[Backtrack], &[(cases[0].0, "ambiguous")]);
        assert!(machine(rules, None).is_none());
    }
}

#[test]
fn left_recursion_and_common_prefixes_are_rewritten() {
    check_everywhere(r#"e -> call | "x"; call -> e "(" ")";"#, &[("x()()", "<<x ( )> ( )>")]);
    let source = r#"ID = r"[a-z]"; stmt -> assign | call; assign -> ID "=" ID; call -> ID "(" ")";"#;
    check_everywhere(source, &[("a = b", "<a = b>"), ("f()", "<f ( )>"), ("a b", "error at 2")]);
    let source = r#"s -> e "=" e | e ";" | "n" ":" s; e -> e "+" t | t; t -> t "*" f | f; f -> "n" | "(" e ")";"#;
    check_everywhere(source, &[("n: n * n + n = n", "<n : <<<n * n> + n> = n>>")]);
    let source = r#"v -> "(" ")" | "(" v ")" | "(" v "," v ** "," ")" | "{" (k ":" v) ** "," "}" | k; k -> "n";"#;
    check_everywhere(source, &[("((), (n), {n: n})", "<( <( )> , <( n )> , <{ n : n }> )>")]);
}

#[test]
fn lr1_is_as_strong_as_canonical_lr1() {
    let source = r#"s -> "1" a "x" | "1" b "y" | "2" a "y" | "2" b "x"; a -> "k"; b -> "k";"#;
    check(source, &[Lr1], &[("2 k x", "<2 k x>")]);
    assert!(machine(source, Some(Lalr)).is_none());

    let source = r#"left "a"; s -> "a" x "a" | "b" x "b"; x -> "a" | "a" "a";"#;
    check(source, &[Lr1, Descent, Backtrack], &[("b a a b", "<b <a a> b>"), ("a a a a", "error at 6")]);
    check(source, &[Lalr], &[("b a a b", "error at 4")]);
}

#[test]
fn lr1_ignores_a_conflict_in_a_state_that_precedence_cuts_off() {
    let source = r#"left ")" "*" "+" "<";
        s -> x ")" y "a" | "b" x*; x -> i "+" | i "+" ")" y; y -> "a" | i; #[inline] i -> "*" | "a" ")" "<";"#;
    assert!(machine(source, Some(Lr1)).is_some());
}

#[test]
fn sugar_adds_no_conflicts() {
    check_everywhere(r#"s -> x* y*; x -> "@" "x"; y -> "@" "y";"#, &[("@x @y @y", "<<@ x> <@ y> <@ y>>")]);
    check_everywhere(r#"s -> "pub"? "fn" | "pub"? "mut"? "let";"#, &[("pub let", "<pub let>"), ("fn", "fn")]);
    assert!(machine(r#"s -> "a" | "a" "b"?;"#, None).is_none());
}

#[test]
fn declared_conflicts_are_counted_and_settled_as_in_yacc() {
    let source = |count| format!(r#"#![conflicts(shift_reduce = {count})] e -> e "+" e | e "*" e | "n";"#);
    check(&source(4), &[Lalr], &[("n * n + n", "<n * <n + n>>")]);
    assert!(machine(&source(3), Some(Lalr)).is_none() && machine(&source(5), Some(Lalr)).is_none());
    let source = r#"#![conflicts(reduce_reduce = 1)] s -> b | a; a -> "x"; b -> "x";"#;
    assert_eq!(machine(source, Some(Lalr)).unwrap().tree("x").unwrap().to_sexp(), r#"(s (a "x"))"#);
}

#[test]
fn backtracking_goes_back_into_a_rule_that_succeeded() {
    let source = r#"#![no_rewrite] s -> a "b" "c"; a -> "a" "b" | "a";"#;
    check(source, &[Backtrack], &[("a b c", "<a b c>"), ("a b b c", "<<a b> b c>")]);
    let palindromes = machine(r#"p -> "a" p "a" | "b" p "b" | ;"#, Some(Backtrack)).unwrap();
    let half = "abaab".repeat(40);
    let palindrome: String = half.chars().chain(half.chars().rev()).collect();
    assert!(palindromes.tree(&palindrome).is_ok() && palindromes.tree(&"a".repeat(400)).is_ok());
    assert!(palindromes.tree(&palindrome[1..]).is_err());
}

/// Were the cost exponential, or quadratic on the long inputs, these would not end.
#[test]
fn backtracking_is_memoised() {
    let nested = r#"#![no_rewrite] e -> t "+" e | t "-" e | t; t -> "(" e ")" | "n";"#;
    assert!(
        machine(nested, Some(Backtrack)).unwrap().tree(&format!("{}n{}", "(".repeat(200), ")".repeat(200))).is_ok()
    );
    check(r#"s -> s s | "a";"#, &[Backtrack], &[(&"a".repeat(60), "ambiguous")]);
    for source in [r#"s -> "n" "+" s | "n";"#, r#"right "+"; s -> s "+" s | "n";"#, r#"left "+"; s -> s "+" s | "n";"#]
    {
        assert!(machine(source, Some(Backtrack)).unwrap().tree(&("n+".repeat(20_000) + "n")).is_ok());
    }
}

#[test]
fn backtracking_takes_no_path_that_precedence_rules_out() {
    let source = r#"left "*"; left "a"; s -> "a" "a" | "*" s s | s "a" | #[prec("a")] "a" "*" "a"*;"#;
    check(source, &[Lr1, Backtrack], &[("* a * a a", "error at 9")]);
    // What precedence leaves open is still tried.
    let source = r#"left "+"; s -> e ";" | list "."; e -> e "+" e | "n"; list -> list "+" item | item; item -> "n";"#;
    check(source, &[Backtrack], &[("n + n + n;", "<<<n + n> + n> ;>"), ("n + n.", "<<n + n> .>")]);
}

#[test]
fn of_a_winning_and_a_forbidden_reduction_the_earlier_decides() {
    let source = r#"nonassoc "<"; left TIGHT; e -> "n" | #[prec(TIGHT)] e "<" e | e "<" e;"#;
    check(source, &[Backtrack], &[("n < n < n", "ambiguous")]);
    let source = r#"nonassoc "<"; left TIGHT; e -> "n" | e "<" e | #[prec(TIGHT)] e "<" e;"#;
    check(source, &[Backtrack], &[("n < n < n", "error at 6")]);
}

#[test]
fn the_first_reading_takes_another_item_before_a_trailing_separator() {
    let source = r#"#![parser(glr)] #![ambiguity(first)] s -> list "a"?; list -> "a" ++ ","?;"#;
    check(source, &[Backend::Glr], &[("a, a, a", "<a , a , a>")]);
}

#[test]
fn an_inlined_action_inside_sugar_runs_just_before_its_host() {
    let source = r#"s -> (a | "x")? b { 3 }; #[inline] a -> "a" { 2 }; b -> "b" { 1 };"#;
    for backend in BACKENDS {
        let runs = machine(source, Some(backend)).unwrap().actions("a b", false).unwrap();
        assert_eq!(runs, [(1, None), (2, None), (3, None)]);
    }
}
