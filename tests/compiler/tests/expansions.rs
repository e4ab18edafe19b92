//! Compares the code that the macro generates for a few small grammars with the formatted snapshots in `expansions`.
//!
//! They are there to be read, and to show in a diff what a change does. `SNAPSHOTS=overwrite` renews them.

extern crate proc_macro;

/// The macro's own source. A procedural macro cannot be linked as a library, and a crate of its own for the printing
/// would add to every user's build.
#[path = "../../../grammar-macro/src/lib.rs"]
#[allow(dead_code)]
#[rustfmt::skip]
mod printer;

// The macro's files refer to one another from the root of their crate.
use printer::*;
use std::path::Path;

fn check(name: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/expansions");
    let grammar = std::fs::read_to_string(folder.join(format!("{name}.g"))).unwrap();
    let code = expansion::expand(&quote::quote!(::grammar::__private), grammar.parse().unwrap());
    let formatted = without_tables(&prettyplease::unparse(&syn::parse2(code).unwrap()));
    let snapshot = folder.join(format!("{name}.expanded"));
    if std::env::var("SNAPSHOTS").is_ok_and(|mode| mode == "overwrite") {
        std::fs::write(&snapshot, &formatted).unwrap();
    }
    let expected = std::fs::read_to_string(&snapshot).unwrap_or_default();
    let line = 1 + formatted.lines().zip(expected.lines()).take_while(|(ours, theirs)| ours == theirs).count();
    assert!(
        formatted == expected,
        "{}:{line} is no longer what is generated. `SNAPSHOTS=overwrite` renews it, and `git diff` then shows the change.",
        snapshot.display()
    );
}

/// Leaves out the packed tables, which nobody can read, and which other tests check by running them.
fn without_tables(code: &str) -> String {
    let (before, tables) = code.split_once("static __GRAMMAR_BYTES").unwrap();
    let (_, after) = tables.split_once("\";\n").unwrap();
    format!("{before}static __GRAMMAR_BYTES: [__rt::u8; _] = *b\"…\";\n{after}")
}

#[test]
fn recursive_descent() {
    check("descent");
}

#[test]
fn a_table() {
    check("table");
}

#[test]
fn a_lexer_with_layout() {
    check("layout");
}
