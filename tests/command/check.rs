//! `check`, and what all commands share: finding grammars, and exit statuses.

use crate::{AMBIGUOUS, CALCULATOR, Folder, TEXTBOOK, assert_has, run};
use serde_json::json;
use std::process::Stdio;

#[test]
fn summarises_a_grammar() {
    let expected = "\
grammar `E` (g:1): 3 rules, 6 alternatives, 5 tokens
  LL(1) as written       no   left recursion: `E -> E`
  LL(1) after rewriting  yes
  LALR(1)                yes  13 states
  LR(1)                  yes  13 states
`auto` picks `descent`: one token of look-ahead decides every choice from the top down.
`lalr` and `lr1` parse alike.
";
    assert_eq!(run("check", TEXTBOOK, &[]).ok(), expected);
}

#[test]
fn says_what_speed_was_given_up() {
    let slow_paths = |source: &str| run("check", source, &["--json"]).json()["grammars"][0]["slow_paths"].clone();
    let long_string = r#"STRING = r"'([^'\\]|\\[a-z]{30})+'";"#;
    assert_eq!(slow_paths(&format!("{long_string} s -> STRING*;")), json!([]));

    // The huge token costs the other one nothing.
    let huge = format!(r#"{long_string} RARE = r"@[ab]*a[ab]{{9}}"; s -> (STRING | RARE)*;"#);
    assert_eq!(slow_paths(&huge)[0]["names"], json!(["RARE"]));
    assert_has(&run("check", &huge, &[]).ok(), &["Some matches of `RARE` are found by tables, because the lexer has"]);

    let placed = run("check", r#"s -> "f" #[adjacent] "(" ")";"#, &[]).ok();
    assert_has(&placed, &[r#"`parse` runs on the LR tables, not as `descent`, because only they can choose `"("`."#]);

    let mode =
        |number| format!(r#"#[push(m{number})] O{number} = "<{number}"; #[mode(m{number})] #[pop] C{number} = ">";"#);
    let pairs: Vec<_> = (1..=16).map(|number| format!("O{number} C{number}")).collect();
    let many_modes = format!("{} s -> {};", (1..=16).map(mode).collect::<String>(), pairs.join(" | "));
    assert_eq!(slow_paths(&many_modes)[0]["names"], json!(["m16"]));
}

#[test]
fn tells_the_classes_apart() {
    let cases = [
        (r#"s -> "(" s ")" | "n";"#, [true, true, true, true], json!("descent")),
        (TEXTBOOK, [false, true, true, true], json!("descent")),
        (r#"s -> a | b; a -> "(" a ")" | "x"; b -> "(" b "]" | "y";"#, [false, false, true, true], json!("lr1")),
        (
            r#"s -> "1" a "x" | "1" b "y" | "2" a "y" | "2" b "x"; a -> "k"; b -> "k";"#,
            [false, true, false, true],
            json!("descent"),
        ),
        (AMBIGUOUS, [false; 4], json!(null)),
    ];
    for (source, expected, auto) in cases {
        let found = &run("check", source, &["--json"]).json()["grammars"][0];
        let holds =
            ["ll1_as_written", "ll1_rewritten", "lalr1", "lr1"].map(|class| found["classes"][class]["holds"] == true);
        assert_eq!((holds, &found["auto"]["backend"]), (expected, &auto), "{source}");
    }
}

#[test]
fn shows_where_lalr_departs_from_lr1() {
    let source = r#"left "a"; s -> "a" x "a" | "b" x "b"; x -> "a" | "a" "a";"#;
    assert_has(
        &run("check", source, &[]).ok(),
        &[r#"after `"b" "a"`, on "a": lalr does `reduce x -> "a"`, lr1 does `shift`"#],
    );
    run("parse", source, &["--parser", "lr1", "--text", "b a a b"]).ok();
    run("parse", source, &["--parser", "lalr", "--text", "b a a b"]).fails(1);
}

#[test]
fn a_fork_that_only_lalr_has_is_no_difference() {
    let source = r#"s -> "1" a "x" | "1" b "y" | "2" a "y" | "2" b "x"; #[fork] a -> "k"; b -> "k";"#;
    assert_has(&run("check", source, &[]).ok(), &["`lalr` and `lr1` parse alike"]);
    run("parse", source, &["--parser", "lalr", "--text", "2 k x"]).ok();
}

#[test]
fn errors_point_into_the_file_without_colour() {
    let source = CALCULATOR.replace(r#""(" expr ")""#, r#""(é" exrp ")""#);
    let errors = run("check", &source, &[]).fails(1);
    assert_has(&errors, &["--> g:14:17", r#"| "(é" exrp ")""#, "^^^^", "`expr`"]);
    assert!(!errors.contains('\x1b'));
    let found = run("check", &source, &["--json"]);
    assert_eq!((found.status, &found.json()["ok"]), (Some(1), &json!(false)));
    assert_eq!(
        found.json()["diagnostics"][0]["span"],
        json!({ "line": 14, "column": 17, "end_line": 14, "end_column": 21 })
    );
}

#[test]
fn a_warning_is_no_failure() {
    let found = run("check", r#"s -> "a"; spare -> "b";"#, &[]);
    assert_has(&found.err, &["warning", "spare", "allow(unreachable_rule)"]);
    found.ok();
}

#[test]
fn finds_every_call_in_a_rust_file() {
    let source = r#"#!/usr/bin/env run-script
        use grammar::grammar as rules;
        // grammar! { comment -> "x" }
        const TEXT: &str = "grammar! { string -> x }";
        macro_rules! make { ($word:literal) => { grammar! { template -> $word } } }
        mod inner { fn f() { ::grammar::grammar![ one -> "1" ]; } }
        rules!(pub two -> "2"; pub three -> "3");
    "#;
    let found = run("check", source, &["--json"]).json();
    let entries: Vec<_> =
        found["grammars"].as_array().unwrap().iter().map(|it| (&it["line"], &it["entries"])).collect();
    assert_eq!(entries, [(&json!(6), &json!(["one"])), (&json!(7), &json!(["two", "three"]))]);
    assert_eq!(run("parse", source, &["--entry", "three", "--sexp", "--text", "3"]).ok(), "(three \"3\")\n");
    assert_eq!(run("parse", source, &["--grammar", "2", "--sexp", "--text", "2"]).ok(), "(two \"2\")\n");
    assert_has(&run("check", source, &["--entry", "four"]).fails(2), &["`one`, `two`, `three`"]);
    assert_has(&run("check", source, &["--grammar", "3"]).fails(2), &["has 2"]);
}

#[test]
fn names_the_cause_where_there_is_no_grammar() {
    let cases = [
        ("fn main() {}", "no `grammar!` call"),
        ("", "no rules"),
        ("s -> ( \"a\";", "never closed"),
        ("s -> 'if';", "one character"),
        ("s → \"a\";", "write `->`"),
        (r#"N = "\d"; s -> N;"#, "raw string"),
        ("%token A\n%%\ns: A;\n", "grammar import"),
    ];
    for (source, cause) in cases {
        assert_has(&run("check", source, &[]).fails(1), &[cause]);
        assert_eq!(run("check", source, &["--json"]).json()["ok"], false, "{source}");
    }
}

#[test]
fn a_wrong_call_is_status_2() {
    let folder = Folder::new().with("g", TEXTBOOK);
    let calls: [&[&str]; 8] = [
        &[],
        &["chekc", "g"],
        &["check"],
        &["check", "missing"],
        &["check", "."],
        &["parse", "g", "missing"],
        &["parse", "g", "--sexp", "--dot"],
        &["report", "g", "--output", "missing/page.html"],
    ];
    for arguments in calls {
        assert!(!folder.run(arguments).fails(2).is_empty());
    }
}

#[test]
fn a_closed_pipe_leaves_the_status_alone() {
    for (source, status) in [(TEXTBOOK, 0), (AMBIGUOUS, 1)] {
        let folder = Folder::new().with("g", source);
        for command in ["check", "sets", "table", "rewrite", "report", "generate"] {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            let output = folder.command(&[command, "g"]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
            assert_eq!(output.status.code(), Some(status), "{command}: {output:?}");
        }
    }
}

#[test]
fn deep_nesting_is_an_error_not_a_crash() {
    let source = format!("s -> {}\"a\"{};", "(".repeat(50_000), ")".repeat(50_000));
    for command in ["check", "report"] {
        assert_has(&run(command, &source, &[]).fails(1), &["nesting"]);
    }
}

#[test]
fn a_dollar_sign_in_an_action_does_not_hide_the_grammar() {
    for source in [
        r#"grammar! { s -> "a" { macro_rules! q { ($x:expr) => {} } } }"#,
        r#"macro_rules! m { ($x:expr) => { grammar! { s -> ("a" { $crate::f() }) { $x } } } }"#,
    ] {
        let found = run("parse", source, &["--sexp", "--text", "a"]);
        assert_eq!((found.out.as_str(), found.err.as_str()), ("(s \"a\")\n", ""));
    }
}

#[test]
fn a_call_that_needs_expanding_is_passed_over_with_the_reason() {
    let template = |body: &str| format!("macro_rules! m {{ ($x:tt) => {{\ngrammar! {{ {body} }} }} }}");
    for (body, variable) in [(r#"$x -> "a""#, "`$x`"), (r#"s -> ("a" $x)?"#, "`$x`"), ("s -> $($x)|*", "`$(`")] {
        let cause = format!("the `grammar!` call at g:2 is passed over: it uses {variable} outside an action");
        assert_has(&run("check", template(body), &[]).fails(1), &[&format!("error: {cause}")]);
        let beside = run("check", template(body) + r#"grammar! { t -> "b" }"#, &[]);
        assert_has(&beside.err, &[&format!("note: {cause}")]);
        assert_has(&beside.ok(), &["grammar `t`"]);
    }
    assert_has(&run("check", "macro_rules! m { () => {} }", &[]).fails(1), &["has no `grammar!` call"]);
    // Outside `macro_rules!` it is a mistake, as it is to the macro.
    assert_has(&run("check", r#"grammar! { s -> "a" $end }"#, &[]).fails(1), &["g:1:21", "found `$`"]);
}

#[test]
fn lists_the_forks() {
    let source = r#"ID = r"[a-z]+"; #[fork] LET = "let";
        s -> e | LET ID; e -> "(" param ** "," ")" "=>" e | "(" e ++ "," ")" | ID;
        #[fork] param -> ID;"#;
    let expected = r#"The parser has 2 forks:
  reduce/reduce fork on `","` and `")"`
    in `e -> ID` (line 2)
    in `param -> ID` (line 3)
    for `( a , a )`, reduce `e -> ID`
    for `( a , a ) => a`, reduce `param -> ID`
  token fork on `LET`
    in `s -> LET ID` (line 2)
    in `e -> ID` (line 2)
    for `let a`, take the text for `LET`, in `s -> LET ID`
    for `let`, take the text for `ID`, in `e -> ID`
"#;
    assert_has(&run("check", source, &[]).ok(), &["`auto` picks `glr`", expected]);
    let forks = &run("check", source, &["--json"]).json()["grammars"][0]["forks"];
    assert_eq!(forks[0]["tokens"], json!(["\",\"", "\")\""]));
    assert_eq!(forks[0]["alternatives"][1], json!({ "alternative": "param -> ID", "line": 3 }));
    assert_eq!(forks[1]["readings"][1]["example"], "let");
}

#[test]
fn notes_a_soft_token_only_where_it_hides_a_name() {
    let hidden = |rules: &str| {
        let source = format!(r#"NAME = r"[a-z]+"; #[soft] MATCH = "match"; {rules}"#);
        run("check", source, &["--json"]).json()["grammars"][0]["hidden_names"].clone()
    };
    assert_eq!(hidden(r#"stmt -> NAME "=" NAME | MATCH NAME ":";"#)[0]["example"], "match = a");
    let conditional = r#"#[soft] #[before("!")] GO = "go"; stmt -> "let" MATCH | NAME "=" | GO "!";"#;
    assert_eq!(hidden(conditional), json!([]));
    assert_eq!(hidden(r#"stmt -> "let" NAME | MATCH NAME ":";"#), json!([]));
    assert_eq!(hidden(r#"stmt -> (NAME | MATCH) "=" NAME | MATCH NAME ":";"#), json!([]));
}

#[test]
fn warns_of_an_ambiguity_that_the_macro_has_no_time_for() {
    let levels: String = (0..40).map(|n| format!(r#"e{n} -> e{0} ++ "op{n}" | "pre{n}" e{0};"#, n + 1)).collect();
    let source = format!(
        r#"#![parser(backtrack)] s -> "with" "(" item ++ ","? ")" | "with" item ++ ","; item -> e0 ("as" "x")?;
        {levels} e40 -> "(" element "," element? ")" | "x"; element -> e0;"#
    );
    assert_eq!(run("sets", &source, &["--json"]).json()["diagnostics"], json!([]));
    let warning = &run("check", &source, &["--json"]).json()["diagnostics"][0];
    assert_eq!([&warning["severity"], &warning["code"]], ["warning", "ambiguity"]);
}
