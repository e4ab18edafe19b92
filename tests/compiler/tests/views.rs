//! What is said about faulty views, and that views leave the parser alone.

use grammar_core::compile;

fn errors(rules: &str) -> Vec<String> {
    let source = format!(r#"#![views(ast)] #![allow(unreachable_rule, unused_token)] ID = r"[a-z]+"; {rules}"#);
    let line = |found: grammar_core::diagnostic::Diagnostic| {
        let text = found.span.first.join(found.span.last).and_then(|span| span.source_text()).unwrap_or_default();
        format!("{} at {text:.20}", found.code)
    };
    compile(source.parse().unwrap()).diagnostics.into_iter().map(line).collect()
}

#[test]
fn one_mistake_gives_one_error() {
    for (rules, expected) in [
        (r#"s -> ID | ID "!";"#, r#"unnamed_alternative at ID "!""#),
        (r#"s -> ID | "+";"#, r#"unnamed_alternative at "+""#),
        (r#"s -> "a" | ID+;"#, "unnamed_alternative at ID+"),
        (r#"s -> e<ID?> "," e<"b"?>; e<T> -> T | "a" ;"#, "unnamed_alternative at T"),
        (r#"s -> #[name(A)] "1" | #[name(A)] "2";"#, "variant_twice at A"),
        (r#"s -> ID | #[name(Id)] "2";"#, "variant_twice at Id"),
        (r#"s -> #[name(A)] #[name(B)] "1";"#, "repeated at #[name(B)]"),
        (r#"s -> #[name("A")] "1" | ID;"#, r#"malformed at #[name("A")]"#),
        (r#"s -> (#[name(A)] "1" | "2");"#, "name_in_group at A"),
        (r#"s -> x:pair; #[inline] pair -> a:ID b:ID | "1" "2";"#, "unnamed_inline_rule at pair"),
        ("s -> x:nowhere | ID;", "undefined_name at nowhere"),
        (r#"s -> x:i; #[inline] i -> "(" i ")" | ID;"#, "inline_recursion at i"),
        (r#"s -> x:e<ID>; e<T> -> #[name(A)] T | #[name(B)] "(" x:e<T?> ")";"#, "endless_instances at e<T?>"),
        (r#"s -> x:e<ID, ID>; e<T> -> y:T;"#, "argument_count at e<ID, ID>"),
    ] {
        assert_eq!(errors(rules), [expected], "{rules}");
    }
    for option in ["views", "views(a, b)", "views(self)", "views(_)"] {
        let found = compile(format!(r#"#![{option}] s -> "a";"#).parse().unwrap()).diagnostics;
        assert_eq!(found.iter().map(|found| found.code).collect::<Vec<_>>(), ["malformed"]);
    }
}

#[test]
fn views_past_a_limit_are_refused() {
    let numbered = |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let doubling = numbered(40, &|n| format!("#[inline] r{n} -> a:r{0} b:r{0};", n + 1));
    let chain = numbered(3_000, &|n| format!("#[inline] r{n} -> r{};", n + 1));
    let types = numbered(40, &|n| format!("t{n}<T> -> x:t{}<pair<T, T>>;", n + 1));
    for rules in [
        format!("s -> r0; {doubling} #[inline] r40 -> ;"),
        format!("s -> r0; {chain} #[inline] r3000 -> ID;"),
        format!("s -> x:t0<ID>; {types} t40<T> -> x:T; pair<A, B> -> a:A b:B;"),
        format!("s -> {}ID{};", numbered(8, &|n| format!("(\"{n}\" ")), ")* \";\"".repeat(8)),
        format!("s -> ({}) ({0});", "ID ".repeat(600)),
    ] {
        let found = errors(&rules);
        assert!(found.len() == 1 && found[0].starts_with("past_limit"), "{found:?} for {rules:.60}");
    }
    let keywords = numbered(2_000, &|n| format!("| \"k{n}\""));
    assert_eq!(errors(&format!("s -> a:word b:ID; #[inline] word -> \"k\" {keywords};")), [""; 0]);
}

#[test]
fn bindings_and_names_do_not_make_two_rules_of_one_group() {
    let rules = r#"s -> #[name(A)] (a:ID ",")* "!" | #[name(B)] (b:ID ",")* "?";"#;
    assert_eq!(errors(rules), [""; 0]);
}
