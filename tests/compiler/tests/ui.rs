//! What the compiler prints for faulty grammars. After a deliberate change, run with `TRYBUILD=overwrite` and read the diff.

use std::process::Command;

#[test]
fn compile_errors() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    // These hold rustc's own wording, which changes from one release to the next.
    if is_oldest_supported_rust() {
        cases.compile_fail("tests/ui/rustc/*.rs");
    } else {
        eprintln!("skipping tests/ui/rustc, which needs Rust {}", env!("CARGO_PKG_RUST_VERSION"));
    }
}

fn is_oldest_supported_rust() -> bool {
    let version = Command::new(env!("CARGO")).arg("--version").output().expect("cargo runs").stdout;
    version.starts_with(concat!("cargo ", env!("CARGO_PKG_RUST_VERSION"), ".").as_bytes())
}

/// Each faulty grammar in the manual is followed by its error, word for word.
#[test]
fn the_manual_shows_real_errors() {
    let examples: Vec<_> = include_str!("../../../docs/conflicts.md").split("```rust,compile_fail").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let blocks: Vec<_> = example.split("```").map(str::trim).collect();
        let body = blocks[0].strip_prefix("grammar::grammar! {").and_then(|body| body.strip_suffix('}')).unwrap();
        let errors = grammar_core::compile(body.parse().unwrap()).diagnostics;
        let shown: Vec<_> = errors.iter().map(|error| format!("text\nerror: {}", error.text())).collect();
        assert_eq!(shown, [blocks[2].replace("\r\n", "\n")]);
    }
}
