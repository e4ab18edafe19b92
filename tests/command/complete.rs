//! `complete`.

use crate::{Folder, TEXTBOOK, assert_has, run};
use serde_json::json;

const QUERY: &str = r#"NAME = r"\w+"; query -> "select" column "from" table; column -> NAME | "*"; table -> NAME;"#;

#[test]
fn completes_at_the_end() {
    let shown = run("complete", TEXTBOOK, &["--text", "id * i"]).ok();
    assert_eq!(shown, "replaces: \"i\" at 5..6\nliterals: \"id\"\nkinds: F\n");
    let found = run("complete", QUERY, &["--json", "--text", "select $ a from "]).json();
    assert_eq!(found, json!({ "ok": true, "span": [16, 16], "literals": [], "kinds": ["table", "NAME"] }));
}

#[test]
fn the_caret_is_an_offset_or_a_position() {
    let folder = Folder::new().with("g", QUERY).with("in", "select\né fr t");
    let at = |caret| folder.run(&["complete", "g", "in", "--caret", caret]);
    assert_eq!(at("2:5").ok(), "replaces: \"fr\" at 10..12\nliterals: \"from\"\nkinds:\n");
    assert_eq!(at("12"), at("2:5"));
    assert_has(&at("99").ok(), &["13..14"]);
    assert_has(&at("3:1").fails(2), &["in has no line 3"]);
    assert_has(&at("0:1").fails(2), &["count from 1"]);
}

#[test]
fn completes_bytes() {
    let found = run("complete", r#"#![input(bytes)] s -> b"\xFF" b"get";"#, &["--json", "--text", "\u{1}g"]).json();
    assert_eq!(found["span"], json!([1, 2]));
}

#[test]
fn says_what_it_cannot_do() {
    assert_has(&run("complete", QUERY, &["--parser", "backtrack", "--text", ""]).fails(1), &["no completion"]);
    let scanned = r#"#[scan(nested)] ignore "(*"; s -> "a" "b";"#;
    assert_has(&run("complete", scanned, &["--text", "a (* *) "]).fails(1), &["needs Rust code"]);
    assert_eq!(run("complete", scanned, &["--json", "--text", "a (* *) "]).json()["ok"], false);
    assert_has(&run("complete", scanned, &["--text", "a (* *) ", "--caret", "2"]).ok(), &["literals: \"b\""]);
}
