//! Checks grammars that must not compile.

/// The codes of the errors in the body of a `grammar!` call.
pub fn error_codes(body: &str) -> Vec<&'static str> {
    let diagnostics = grammar_core::compile(body.parse().unwrap()).diagnostics;
    diagnostics.iter().filter(|found| found.is_error()).map(|found| found.code).collect()
}
