//! `parse`.

use crate::{CALCULATOR, Folder, Run, assert_has, run};
use serde_json::json;

#[test]
fn every_back_end_gives_the_same_tree() {
    for backend in ["auto", "descent", "ll1", "lalr", "lr1", "backtrack"] {
        let tree = run("parse", CALCULATOR, &["--parser", backend, "--sexp", "--text", "1 - 2 * 3"]).ok();
        assert_eq!(tree, "(expr (expr \"1\") \"-\" (expr (expr \"2\") \"*\" (expr \"3\")))\n", "{backend}");
    }
}

#[test]
fn shows_each_form() {
    let shown = |flags: &[&str]| run("parse", CALCULATOR, &[flags, &["--text", "1+2"]].concat()).ok();
    assert_has(&shown(&[]), &["expr\n", "\"+\""]);
    assert_has(&shown(&["--dot"]), &["digraph", "->"]);
    assert_has(&shown(&["--trace"]), &["predict", "match INT", "accept"]);
    assert_has(&shown(&["--trace", "--parser", "lalr"]), &["shift INT", "reduce expr -> expr \"+\" expr", "accept"]);
    assert_eq!(shown(&["--quiet"]), "");
}

#[test]
fn json_has_the_whole_tree() {
    let found = run("parse", r#"N = r"\d"; s -> a N a; a -> "\""?;"#, &["--json", "--text", "1 \""]).json();
    let children = json!([
        { "rule": "a", "span": [0, 0], "children": [] },
        { "token": "N", "span": [0, 1], "text": "1" },
        { "rule": "a", "span": [2, 3], "children": [{ "token": "\"\\\"\"", "span": [2, 3], "text": "\"" }] },
    ]);
    assert_eq!(
        found,
        json!({ "ok": true, "errors": [], "tree": { "rule": "s", "span": [0, 3], "children": children } })
    );
}

#[test]
fn reads_standard_input() {
    let folder = Folder::new().with("g", CALCULATOR).with("in", "7");
    let input = std::fs::File::open(folder.0.join("in")).unwrap();
    let found = Run::from(folder.command(&["parse", "g", "--sexp"]).stdin(input).output().unwrap());
    assert_eq!(found.ok(), "(expr \"7\")\n");
}

#[test]
fn an_error_shows_its_place_and_what_was_expected() {
    let found = run("parse", CALCULATOR, &["--text", "1 +\n* 2"]);
    assert_eq!(found.out, "");
    assert_has(&found.fails(1), &["<text>:2:1", "* 2", "INT"]);
    let error = &run("parse", CALCULATOR, &["--json", "--text", "1 +\n"]).json()["errors"][0];
    assert_eq!(
        (&error["kind"], &error["span"], &error["expected"]),
        (&json!("unexpected_end"), &json!([4, 4]), &json!(["INT", "\"(\""]))
    );
    assert_has(&run("parse", CALCULATOR, &["--text", ""]).fails(1), &["end of input"]);
}

#[test]
fn recovery_finds_every_error() {
    let source = r#"ID = r"[a-z]+"; p -> s*; s -> ID "=" ID ";";"#;
    let input = "a = ;\nb = c;\nd e;\nf = g;";
    let found = run("parse", source, &["--recover", "--sexp", "--text", input]);
    assert_has(&found.out, &[r#"(s "b" "=" "c" ";")"#, r#"(s "f" "=" "g" ";")"#]);
    let errors = found.fails(1);
    assert_has(&errors, &["<text>:1:5", "<text>:3:3"]);
    assert_eq!(errors.matches("error:").count(), 2);
    let found = run("parse", source, &["--recover", "--json", "--text", input]).json();
    assert_eq!(found["tree"]["children"][0]["children"][2]["missing"], true);
}

#[test]
fn says_when_only_rust_can_lex() {
    let scanned = r#"#[scan(long_string)] LONG = r"\[=*\["; s -> ("x" | LONG)*;"#;
    run("parse", scanned, &["--text", "x x"]).ok();
    assert_has(
        &run("parse", scanned, &["--text", "x [[ x ]]"]).fails(1),
        &["needs Rust code to lex", "long_string", ":1:3"],
    );
    let outside = r#"#![input(tokens = Tok)] "x" = Tok::X; s -> "x";"#;
    assert_has(&run("parse", outside, &["--text", "x"]).fails(1), &["needs Rust code to lex"]);
}

#[test]
fn a_grammar_of_bytes_gets_them_undecoded() {
    let folder = Folder::new()
        .with("g", r#"#![input(bytes)] s -> b"\xff\xfe" b"\0";"#)
        .with("good", b"\xff\xfe\0")
        .with("bad", b"\xff\xfe\xc3");
    folder.run(&["parse", "g", "good"]).ok();
    assert_has(&folder.run(&["parse", "g", "bad"]).fails(1), &["bad:1:3"]);
}

#[test]
fn a_deep_tree_is_printed_without_recursion() {
    let folder = Folder::new().with("g", r#"s -> s "x" | "x";"#).with("in", "x".repeat(100_000));
    for (form, node) in [("--json", r#""rule""#), ("--sexp", "(s")] {
        assert_eq!(folder.run(&["parse", "g", "in", form]).ok().matches(node).count(), 100_000);
    }
}

fn three_inputs() -> Folder {
    Folder::new().with("g", CALCULATOR).with("one", "1").with("bad", "1 +").with("two", "2")
}

#[test]
fn several_inputs_are_named_and_give_the_worst_status() {
    let folder = three_inputs();
    let trees = "== one ==\n(expr \"1\")\n== two ==\n(expr \"2\")\n";
    assert_eq!(folder.run(&["parse", "g", "one", "two", "--sexp"]).ok(), trees);
    assert_eq!(folder.run(&["parse", "g", "one", "two", "--quiet"]).ok(), "");
    assert!(folder.run(&["parse", "g", "one", "two", "--dot"]).ok().starts_with("// == one ==\ndigraph"));

    let faulty = folder.run(&["parse", "g", "one", "bad", "two", "--sexp"]);
    assert_eq!(faulty.out, trees);
    assert_has(&faulty.fails(1), &["bad:1:4"]);

    let unread = folder.run(&["parse", "g", "absent", "one", "bad", "two", "--sexp"]);
    assert_eq!(unread.out, trees);
    assert_has(&unread.fails(2), &["cannot read absent", "bad:1:4", "1 of 4 inputs"]);
    assert_has(&folder.run(&["parse", "g", "-", "one", "-"]).fails(2), &["standard input"]);
    folder.run(&["parse", "g", "one", "two", "--text", "1"]).fails(2);
}

#[test]
fn several_inputs_give_a_line_of_json_each() {
    let folder = three_inputs().with("latin", b"\xe9");
    let found = folder.run(&["parse", "g", "one", "bad", "latin", "absent", "--json"]);
    let lines: Vec<serde_json::Value> = found.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let verdicts: Vec<_> = lines.iter().map(|line| json!([line["file"], line["ok"]])).collect();
    assert_eq!(json!(verdicts), json!([["one", true], ["bad", false], ["latin", false], ["absent", false]]));
    assert_eq!(lines[1]["errors"][0]["kind"], "unexpected_end");
    assert_has(lines[2]["diagnostics"][0]["message"].as_str().unwrap(), &["0xE9"]);
    found.fails(2);

    let alone = r#"{"ok":true,"errors":[],"tree":{"rule":"expr","span":[0,1],"children":[{"token":"INT","span":[0,1],"text":"1"}]}}"#;
    assert_eq!(folder.run(&["parse", "g", "one", "--json"]).ok(), format!("{alone}\n"));
}

/// The first error for `input`, without its title and empty margins.
fn drawn(source: &str, input: &str) -> Vec<String> {
    let errors = run("parse", source, &["--text", input]).fails(1);
    let lines = errors.lines().skip(1).take_while(|line| !line.is_empty());
    lines.filter(|line| line.trim() != "|").map(str::to_owned).collect()
}

#[test]
fn a_line_end_is_marked_on_its_own_line() {
    let source = r#"ID = r"[a-z]+"; END = r"\r?\n\s*"; f -> (ID "=" ID END)*;"#;
    for input in ["a =\nb = c\n", "a =\r\nb = c\r\n", "a =\n\n  b = c\n", "a =\n"] {
        assert_eq!(drawn(source, input), [" --> <text>:1:4", "1 | a =", "  |    ^"], "{input:?}");
    }
    let comments = r##"NOTE = r"#.*\n"; f -> NOTE? "a" "b";"##;
    assert_eq!(drawn(comments, "a # no\nb"), [" --> <text>:1:3", "1 | a # no", "  |   ^^^^"]);
    let blank = r#"f -> ("a" "\n")*;"#;
    assert_eq!(drawn(blank, "a\n\na\n"), [" --> <text>:2:1", "2 |", "  | ^"]);
}

const STRINGS: &str = r##"s -> r#""[^"]*""# ";";"##;

#[test]
fn source_lines_keep_joiners_and_variation_selectors() {
    let words = [("می\u{200c}رود", 5), ("❤\u{fe0f}", 2), ("👩\u{200d}💻", 2), ("\u{f0000}👩\u{200d}💻", 3)];
    for (word, width) in words {
        let input = format!("\"{word}\" ?");
        let place = format!(" --> <text>:1:{}", input.chars().count());
        assert_eq!(drawn(STRINGS, &input), [place, format!("1 | {input}"), format!("  | {}   ^", " ".repeat(width))]);
    }
    let woman_at_work = "👩\u{200d}💻";
    assert_eq!(drawn(STRINGS, woman_at_work)[1..], [format!("1 | {woman_at_work}"), "  | ^^".to_owned()]);
    assert_has(&run("check", woman_at_work, &[]).fails(1), &[&format!("1 | {woman_at_work}\n  | ^^\n")]);
}

#[test]
fn source_lines_escape_what_acts_on_a_terminal_or_is_the_invisible_error() {
    let lines = drawn(STRINGS, "\"\u{9b}\u{200f}\" ?");
    assert_eq!(lines, [" --> <text>:1:6", r#"1 | "\u{9b}\u{200f}" ?"#, "  |                  ^"]);
    assert!(!drawn(STRINGS, "\"\u{1b}\u{200d}\u{202e}\u{fe0f}\" ?").concat().contains(['\u{1b}', '\u{202e}']));
    assert_eq!(drawn(STRINGS, "\"\"\u{200d};"), [" --> <text>:1:3", r#"1 | ""\u{200d};"#, "  |   ^^^^^^^^"]);
}

#[test]
fn tokens_that_depend_on_their_place_need_no_rust() {
    let source = r#"
        #[in_brackets] indent NEWLINE INDENT DEDENT;
        ID = r"[a-z]+";
        #[before("(")] CALL = r"[a-z]+";
        #[line_start] ignore r"(?s)%.*?%";
        line -> (ID | CALL "(" NEWLINE INDENT line+ DEDENT ")") NEWLINE;
    "#;
    assert_has(&run("parse", source, &["--text", "f(\n%\n% \n  a\n  b)"]).ok(), &["CALL", "INDENT", "DEDENT"]);
    assert_has(&run("parse", source, &["--text", "f(\r  a\r  b c)"]).fails(1), &["<text>:3:5", "3 |   b c)\n"]);
}
