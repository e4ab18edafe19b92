//! `sets`, `table` and `rewrite`.

use crate::{AMBIGUOUS, TEXTBOOK, assert_has, run};
use serde_json::json;

#[test]
fn sets_are_the_textbooks() {
    let found = &run("sets", TEXTBOOK, &["--json"]).json()["grammars"][0];
    assert_eq!(
        found["sets"][1],
        json!({ "rule": "T", "nullable": false, "first": ["\"(\"", "\"id\""], "follow": ["\"+\"", "\"*\"", "\")\"", "$"] })
    );
    assert_eq!(
        found["rewritten_sets"][3],
        json!({ "rule": "T'", "nullable": true, "first": ["\"*\""], "follow": ["\"+\"", "\")\"", "$"] })
    );
    assert_has(&run("sets", TEXTBOOK, &[]).ok(), &["E'\n  nullable  yes\n  FIRST     \"+\"\n  FOLLOW    \")\" $\n"]);
}

#[test]
fn the_predictive_table_is_the_textbooks() {
    let expected = r#"Predictive table for `descent`

E -> T E'  on "(" "id"

E' -> "+" T E'  on "+"
E' -> ε         on ")" $

T -> F T'  on "(" "id"

T' -> "*" F T'  on "*"
T' -> ε         on "+" ")" $

F -> "(" E ")"  on "("
F -> "id"       on "id"
"#;
    assert_eq!(run("table", TEXTBOOK, &[]).ok(), expected);
}

#[test]
fn each_viable_prefix_leads_to_its_state() {
    let found = run("table", TEXTBOOK, &["--parser", "lalr", "--json"]).json();
    let states = found["grammars"][0]["states"].as_array().unwrap();
    assert_eq!(states.len(), 13);
    for state in states.iter().filter(|state| state["prefix"] != json!(["E", "$"])) {
        let step = |from: usize, symbol: &str| match states[from]["action"][symbol].as_str() {
            Some(shift) => shift.strip_prefix("shift ").unwrap().parse().unwrap(),
            None => states[from]["goto"][symbol].as_u64().unwrap() as usize,
        };
        let symbols = state["prefix"].as_array().unwrap().iter().map(|symbol| symbol.as_str().unwrap());
        assert_eq!(state["state"], symbols.fold(0, step));
    }
}

#[test]
fn a_table_with_conflicts_is_still_shown() {
    let found = run("table", AMBIGUOUS, &[]);
    assert_has(
        &found.out,
        &["viable prefix: e \"+\" e\n", "e -> e \"+\" e •", "conflict: reduce e -> e \"+\" e  on \"+\""],
    );
    assert_has(&found.fails(1), &["shift/reduce"]);
    let found = run("table", r#"#![no_rewrite] s -> "a" "b" | "a" "c";"#, &["--parser", "ll1", "--json"]);
    assert_eq!(found.json()["grammars"][0]["rows"][0]["conflicts"], json!(["\"a\""]));
}

#[test]
fn the_rewritten_textbook_grammar_is_strictly_ll1() {
    let source = run("rewrite", TEXTBOOK, &[]).ok();
    assert_has(&source, &["pub E -> T E_tail;", "-> \"+\" T E_tail\n", "T -> F T_tail;"]);
    assert_eq!(run("check", source, &["--json"]).json()["grammars"][0]["classes"]["ll1_as_written"]["holds"], true);
}

#[test]
fn rewriting_keeps_the_lexer_and_every_entry() {
    let source = r##"
        #[label("a name")] ID = r"[a-z]+";
        #[soft] TO = "to"i;
        #[push(text)] OPEN = "<";
        #[mode(text)] TEXT = r#"[^>"]+"#;
        #[mode(text)] #[pop] CLOSE = ">";
        ignore r"#.*";
        list<T> -> list<T> "," T | T;
        pub r#error -> list<ID> | list<ID> TO OPEN TEXT CLOSE;
        pub list_ID_tail -> "!";
        unused -> "keyword";
    "##;
    let rewritten = run("rewrite", source, &[]).ok();
    assert_eq!(run("check", &rewritten, &[]).err, "");
    for (entry, input, status) in
        [("error", "to, b TO <x y> # z", 0), ("error", "a, keyword", 1), ("list_ID_tail", "!", 0)]
    {
        for grammar in [source, &rewritten] {
            assert_eq!(
                run("parse", grammar, &["--entry", entry, "--text", input]).status,
                Some(status),
                "{input}\n{grammar}"
            );
        }
    }
}

#[test]
fn rewriting_keeps_an_outside_lexers_mapping() {
    let source = r#"#![input(tokens = Tok<'input>)] "+" = Tok::Plus; N: i64 = Tok::N(n) => n; ignore Tok::Space; e -> e "+" N | N;"#;
    let rewritten = run("rewrite", source, &[]).ok();
    assert_has(&rewritten, &["#![input(tokens = Tok<'input>)]", "N: i64 = Tok::N(n) => n;", "ignore Tok::Space;"]);
    run("check", rewritten, &[]).ok();
}

#[test]
fn rewriting_says_when_it_is_not_enough() {
    let rewritten = run("rewrite", r#"s -> a | b; a -> "(" a ")" | "x"; b -> "(" b "]" | "y";"#, &[]).ok();
    assert_has(&rewritten, &["// Rewriting does not make this grammar LL(1)"]);
    run("parse", &rewritten, &["--text", "((((y]]]]"]).ok();
    run("parse", &rewritten, &["--text", "((((y]])]"]).fails(1);
}

#[test]
fn rewriting_keeps_the_inputs_that_need_forks_or_preferences() {
    let names = r#"NAME = r"[a-z]+";"#;
    for (rules, accepted, refused) in [
        (r#"#[fork] MATCH = "match"; s -> NAME "=" NAME | MATCH NAME ":";"#, "match = a", "match :"),
        (r#"#![ambiguity(first)] #[fork] s -> "if" s | "if" s "else" s | NAME;"#, "if if a else b", "a else b"),
        (r#"#![parser(glr)] s -> #[prefer] NAME "*" NAME | e; e -> e "*" NAME | NAME;"#, "a * b", "a *"),
        (r#"#[operators] e -> #[right] e "^" e | "-" e | e "-" e | NAME;"#, "a - - b ^ c - d", "a ^"),
        (r#"#![max_depth(4)] s -> "(" s ")" | NAME;"#, "((a))", "((((((((a))))))))"),
    ] {
        let source = format!("{rules} {names}");
        for grammar in [run("rewrite", &source, &[]).ok(), source] {
            run("parse", &grammar, &["--text", accepted]).ok();
            run("parse", &grammar, &["--text", refused]).fails(1);
        }
    }
}

const MARKED: &str =
    r#"grammar! { s -> "r" #[same_line] e ";" | #[not_first("(")] e; e -> e "+" "n" | "n" | "(" e ")"; }"#;

#[test]
fn a_rule_that_marks_restrict_has_one_row_of_sets() {
    assert_eq!(
        run("sets", MARKED, &["--json"]).json()["grammars"][0]["sets"],
        json!([
            { "rule": "s", "nullable": false, "first": ["\"r\"", "\"n\""], "follow": ["$"] },
            { "rule": "e", "nullable": false, "first": ["\"(\"", "\"n\""], "follow": ["\";\"", "\"+\"", "\")\"", "$"] },
        ])
    );
}

#[test]
fn rewrite_refuses_to_drop_marks() {
    assert_has(&run("rewrite", MARKED, &[]).fails(1), &["cannot rewrite `s`", "marks on symbols"]);
}
