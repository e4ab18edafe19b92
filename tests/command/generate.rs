//! `generate`.

use crate::{CALCULATOR, Folder, assert_has, run};
use serde_json::json;

/// The inputs for `source`, which must cover it, and must each pass `parse`.
#[track_caller]
fn covering(source: &str) -> Vec<String> {
    let folder = Folder::new().with("g", source);
    let found = folder.run(&["generate", "g", "--json"]).json();
    assert_eq!(found["uncovered"], json!([]), "{found:#}");
    let inputs: Vec<String> = serde_json::from_value(found["inputs"].clone()).unwrap();
    for input in &inputs {
        folder.run(&["parse", "g", "--quiet", "--text", input]).ok();
    }
    inputs
}

#[test]
fn the_inputs_use_every_alternative() {
    let source = r#"
        nonassoc "<"; left "+"; precedence "-";
        ID = r"[a-z]+";
        s -> "let" ID "=" e | "if" e "then" s ("else" s)? "end" | list<e> | error "!";
        list<T> -> "[" T ** ","? "]";
        e -> e "<" e | e op e | "-" e | ID;
        #[inline] op -> "+";
    "#;
    let all = covering(source).join(" ");
    assert_has(&all, &["let ", "if ", " else ", "[ ]", ", ]", " < ", " + ", "- "]);
    assert!(!all.contains('!'));
}

#[test]
fn a_seed_gives_the_same_inputs() {
    let inputs = |seed| run("generate", CALCULATOR, &["--seed", seed, "--count", "25"]).ok();
    assert_eq!(inputs("7"), inputs("7"));
    assert_ne!(inputs("7"), inputs("8"));
    assert_eq!(inputs("7").lines().count(), 25);
}

#[test]
fn size_steers_the_length() {
    let longest = |size| {
        run("generate", CALCULATOR, &["--size", size]).ok().lines().map(|it| it.split(' ').count()).max().unwrap()
    };
    assert!(longest("4") <= 7);
    assert!((200..=403).contains(&longest("400")));
}

#[test]
fn a_pattern_avoids_the_texts_of_other_tokens() {
    let mut inputs = covering(r#"ID = r"[a-d]"; s -> "a"i "b" "c" ID;"#);
    inputs.sort();
    assert_eq!(inputs, ["A b c d", "a b c d"]);
}

#[test]
fn separators_follow_the_lexer() {
    assert!(
        covering(r#"#![strict_whitespace] W = r"[a-z]+"; s -> W ++ ",";"#).iter().all(|input| !input.contains(' '))
    );
    assert!(
        covering(r#"#![strict_whitespace] ignore "_"; W = r"[a-z]+"; s -> W W;"#)
            .iter()
            .all(|input| input.contains('_'))
    );
    covering(
        r#"#[soft] SHIFT = ">>"; #[soft] TO = "to"; ID = r"[a-z]+"; s -> t | ID SHIFT ID TO ID; t -> "<" t? ">";"#,
    );
}

#[test]
fn modes_and_indentation_are_written_out() {
    covering(
        r#"#[push(text)] OPEN = "`"; #[mode(text)] #[pop] CLOSE = "`"; #[mode(text)] TEXT = r"[^`{]+";
           #[mode(text)] #[push(main)] HOLE = "{"; #[pop] END = "}";
           e -> "n" | OPEN (TEXT | HOLE e END)* CLOSE;"#,
    );
    let inputs = covering(r#"indent NL IN OUT; p -> s+; s -> "pass" NL | "if" "(" ")" ":" NL IN s+ OUT;"#);
    assert_has(&inputs.concat(), &[":\n    pass\n"]);
}

#[test]
fn says_what_it_could_not_cover() {
    let found = run("generate", r#"left "a"; #[scan(f)] LONG = "["; s -> x "a" | LONG; x -> "a" | "a" "a";"#, &[]);
    assert_has(
        &found.err,
        &["`s -> LONG`: it needs Rust code", "`x -> \"a\" \"a\"`: no input was found", "2 of 4 alternatives"],
    );
    assert_eq!(found.ok(), "a a\n");
    assert_has(&run("generate", r#"#[scan(f)] LONG = "["; s -> LONG;"#, &[]).fails(1), &["needs Rust code"]);
}

#[test]
fn an_astronomical_shortest_input_is_an_error() {
    let rules: String = (0..80).map(|level| format!("r{level} -> r{0} r{0};", level + 1)).collect();
    assert_has(&run("generate", rules + r#"r80 -> "x";"#, &[]).fails(1), &["found no input"]);
}

#[test]
fn files_hold_the_exact_bytes() {
    let folder = Folder::new().with("g", r#"#![input(bytes)] s -> b"\xff" b"\n";"#);
    folder.run(&["generate", "g", "--count", "2", "--output", "cases"]).ok();
    assert_eq!(std::fs::read(folder.0.join("cases/002.bin")).unwrap(), b"\xff\n");
}

#[test]
fn of_two_alternatives_that_read_alike_only_the_applied_one_counts() {
    let found = run("generate", r#"#![conflicts(reduce_reduce = 1)] s -> "a" | "a";"#, &[]);
    assert_has(&found.err, &["using 1 of 2 alternatives"]);
}

#[test]
fn a_long_chain_of_rules_takes_one_input_for_each_end() {
    let rules: String = (0..200).map(|level| format!(r#"r{level} -> r{} | "k{level}";"#, level + 1)).collect();
    for backend in ["descent", "ll1", "lalr", "lr1", "backtrack"] {
        let found = run("generate", format!(r#"{rules} r200 -> "x";"#), &["--parser", backend]);
        assert_has(&found.err, &["201 inputs, using 401 of 401 alternatives"]);
    }
}

#[test]
fn a_cycle_of_empty_rules_is_left_in_time() {
    let source = r#"#![conflicts(shift_reduce = 4, reduce_reduce = 4)] s -> a a | "y" a; a -> () | a s;"#;
    assert_eq!(run("generate", source, &["--count", "200"]).ok().lines().count(), 200);
}

#[test]
fn the_inputs_meet_the_conditions_of_tokens() {
    let source = r#"
        implied END after ID ")";
        ID = r"[a-z]+";
        #[before("(")] CALL = r"[a-z]+";
        #[line_start] BULLET = "-";
        DASH = "-";
        s -> (CALL "(" ")" END | BULLET ID END | "-" "-" ID END)+;
    "#;
    assert_has(&covering(source).concat(), &["( )\n", " - - "]);
}

#[test]
fn the_inputs_meet_the_marks_on_symbols() {
    let source = r#"s -> "!" #[adjacent] "x" | "!" "x" "." | "return" #[same_line] value; value -> "1" | "2";"#;
    assert_has(&covering(source).join("\n"), &["!x", "! x .", "return 1", "return 2"]);
}
