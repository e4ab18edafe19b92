//! The command follows `use` within a crate, and settles `#[cfg]` by its arguments.

use crate::{Folder, assert_has, run};

const NUMBERS: &str = r#"grammar::fragment! {
    pub numbers;
    INT = r"[0-9]+";
    number -> INT;
}"#;

fn list(path: &str) -> String {
    format!(r#"grammar::grammar! {{ use {path}; pub list -> number ** ","; }}"#)
}

fn with_files(files: &[(&str, &str)]) -> Folder {
    files.iter().fold(Folder::new().with("Cargo.toml", ""), |folder, (name, content)| {
        std::fs::create_dir_all(folder.0.join(name).parent().unwrap()).unwrap();
        folder.with(name, content)
    })
}

#[track_caller]
fn assert_parses(file: &str, files: &[(&str, &str)]) {
    assert_has(&with_files(files).run(&["parse", file, "--text", "1, 2"]).ok(), &["number", "\"2\""]);
}

#[test]
fn paths_are_followed_within_a_file() {
    let parts = format!("mod parts {{ {NUMBERS} }}");
    for source in [
        format!("{NUMBERS} {}", list("numbers")),
        format!("{} {parts}", list("parts::{numbers}")),
        format!("{parts} mod inner {{ fn f() {{ {} }} }}", list("super::parts::numbers")),
        format!("{parts} use parts::numbers as n; fn f() {{ {} }}", list("n")),
        format!(
            "{parts} use parts::{{self as p}}; mod inner {{ use crate::*; use std::fmt::*; {} }}",
            list("p::numbers")
        ),
        format!(
            "{parts} mod a {{ pub use crate::b::*; }} mod b {{ pub use crate::{{a::*, parts::*}}; }} {}",
            list("a::numbers")
        ),
        format!("#[cfg(x)] mod parts {{}} #[cfg(not(x))] {parts} {}", list("self::parts::numbers")),
        format!("fn f() {{ grammar::fragment! {{ numbers; }} }} fn g() {{ {NUMBERS} {} }}", list("numbers")),
    ] {
        assert_parses("g.rs", &[("g.rs", &source)]);
    }
}

#[test]
fn paths_are_followed_across_files() {
    let root = ("src/lib.rs", r#"mod parts; mod lang; #[path = "odd/place.rs"] mod odd;"#);
    let parts = ("src/parts/mod.rs", "mod numbers; pub use numbers::numbers;");
    let numbers = ("src/parts/numbers.rs", NUMBERS);
    let lang = ("src/lang.rs", "mod list;");
    for path in ["crate::parts::numbers", "super::super::parts::numbers::numbers"] {
        assert_parses("src/lang/list.rs", &[root, parts, numbers, lang, ("src/lang/list.rs", &list(path))]);
    }
    assert_parses("src/odd/place.rs", &[root, parts, numbers, ("src/odd/place.rs", &list("super::parts::numbers"))]);
    assert_parses("list.g", &[root, parts, numbers, ("list.g", r#"use parts::numbers; list -> number ** ",";"#)]);
    let test = format!("mod common; {}", list("common::numbers"));
    assert_parses("tests/a.rs", &[("tests/a.rs", &test), ("tests/common/mod.rs", NUMBERS)]);
}

#[test]
fn a_diamond_counts_once_and_a_cycle_is_an_error() {
    let sides = "grammar::fragment! { a; use numbers; } grammar::fragment! { b; use {numbers, a}; }";
    assert_parses("g.rs", &[("g.rs", &format!("{NUMBERS} {sides} {}", list("{a, b}")))]);
    let cycle = format!("{NUMBERS} {} {}", sides.replacen("numbers", "b", 1), list("a"));
    assert_has(
        &run("check", cycle, &[]).fails(1),
        &["cannot follow `use a`: fragments cannot use each other in a cycle"],
    );
}

#[test]
fn a_path_that_cannot_be_followed_is_one_plain_error() {
    for (items, path, why) in [
        ("", "other::numbers", "`other` is not a module here, and the command does not look into other crates"),
        ("use other::numbers;", "numbers", "does not look into other crates"),
        ("mod parts {}", "parts::numbers", "no `fragment!` named `numbers` is written there"),
        ("mod parts;", "parts::numbers", "the file of the module `parts` is not found"),
        ("mod broken;", "broken::numbers", "broken.rs cannot be read as Rust, from line 2"),
        ("", "super::numbers", "no `mod` line is found"),
    ] {
        let folder = with_files(&[("g.rs", &format!("{items} {}", list(path))), ("broken.rs", "\n(")]);
        let errors = folder.run(&["check", "g.rs"]).fails(1);
        assert_has(&errors, &[&format!("cannot follow `use {path}`"), why]);
        assert_eq!(errors.matches("error").count(), 1, "{errors}");
    }
    assert_has(&run("check", NUMBERS, &[]).fails(1), &["only fragments"]);
}

#[test]
fn errors_point_into_the_fragment() {
    let main = format!("mod parts; {}", list("parts::numbers"));
    let folder = with_files(&[("main.rs", &main), ("parts.rs", &NUMBERS.replace("-> INT", "-> INTT"))]);
    assert_has(&folder.run(&["check", "main.rs"]).fails(1), &["parts.rs:4:15", "number -> INTT;"]);
    let span = &folder.run(&["check", "main.rs", "--json"]).json()["diagnostics"][0]["span"];
    assert_eq!((span["file"].as_str(), span["line"].as_u64()), (Some("parts.rs"), Some(4)));

    let main = main.replace("pub list", "number -> digits; digits -> INT; pub list");
    let folder = with_files(&[("main.rs", &main), ("parts.rs", NUMBERS)]);
    assert_has(&folder.run(&["check", "main.rs"]).fails(1), &["reduce/reduce", "parts.rs:4:15", "main.rs:1:"]);
}

#[test]
fn cfg_is_settled_by_the_arguments() {
    let source = r#"a -> "a" | #[cfg(all(unix, feature = "b"))] "b";"#;
    run("parse", source, &["--text", "b", "--cfg", "unix"]).fails(1);
    assert_has(&run("parse", source, &["--text", "b", "--cfg", "unix", "--cfg", "feature=\"b\""]).ok(), &["\"b\""]);
}
