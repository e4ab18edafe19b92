//! A calculator that works out its results while it parses.
//!
//! ```text
//! cargo run --example calc                         # a built-in program
//! echo 'print(6 * 7)' | cargo run --example calc -- -
//! ```

#[path = "../common/mod.rs"]
mod common;

use common::{Command, Encodings, Failure, File};
use grammar::{ErrorKind, grammar};
use std::io::Write;
use std::process::ExitCode;

grammar! {
    #![context(x: &mut i64)]

    #[label("a number")]
    INT = r"[0-9]+";
    ignore r"#.*";

    left "+" "-";
    left "*" "/";
    precedence SIGN;

    pub program: Vec<Printed> -> results:statement* { results.into_iter().flatten().collect() };

    statement: Option<Printed>
        -> at:@ "print" "(" value:expr ")" { Some(Printed { value, offset: at.start }) }
         | "save" "(" value:expr ")" { *x = value; None };

    #[label("an expression")]
    expr: i64
        -> a:expr "+" b:expr { a.checked_add(b).ok_or(OVERFLOW)? }
         | a:expr "-" b:expr { a.checked_sub(b).ok_or(OVERFLOW)? }
         | a:expr "*" b:expr { a.checked_mul(b).ok_or(OVERFLOW)? }
         | a:expr "/" b:expr { a.checked_div(b).ok_or(if b == 0 { "division by zero" } else { OVERFLOW })? }
         | #[prec(SIGN)] "-" a:expr { a.checked_neg().ok_or(OVERFLOW)? }
         | #[prec(SIGN)] "+" expr
         | "(" expr ")"
         | "x" { *x }
         | digits:INT { digits.parse().or(Err(OVERFLOW))? };
}

const OVERFLOW: &str = "the value does not fit in 64 bits";

/// The result of a `print`, and where that statement starts.
pub struct Printed {
    value: i64,
    offset: usize,
}

const CALC: Command =
    Command { name: "calc", encodings: Encodings::Unicode, built_in: Some(include_str!("sample.calc")), process: run };

fn main() -> ExitCode {
    CALC.run()
}

fn run(File { text, .. }: File<'_>, output: &mut dyn Write) -> Result<(), Failure> {
    // `parse` is the fast way. Only a faulty program is read again, for all its errors.
    let (results, errors) = match ProgramParser::parse(text, &mut 0) {
        Ok(results) => (Some(results), Vec::new()),
        Err(_) => ProgramParser::parse_recovering(text, &mut 0),
    };
    // A program with a syntax error prints nothing. Any other prints up to its first failure.
    if errors.iter().all(|error| error.kind() == ErrorKind::Action) {
        let failure = errors.first().map_or(text.len(), |error| error.span().start);
        for printed in results.iter().flatten().take_while(|printed| printed.offset < failure) {
            writeln!(output, "{}", printed.value)?;
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(Failure::parsing(text, &errors)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_the_built_in_program() {
        assert_eq!(CALC.capture(include_str!("sample.calc")), ("14\n20\n-3\n42\n".into(), vec![]));
        assert_eq!(CALC.capture("print(x) # nothing saved yet"), ("0\n".into(), vec![]));
        assert_eq!(CALC.capture(""), (String::new(), vec![]));
    }

    #[test]
    fn arithmetic_fails_with_a_message() {
        let overflow = format!("2:7: {OVERFLOW}");
        for expr in ["9223372036854775808", "x - 1", "-x", "x / -1", "x * 2", "x + x"] {
            let program = format!("save(-9223372036854775807 - 1)\nprint({expr})");
            assert_eq!(CALC.capture(&program).1, [overflow.as_str()], "{expr}");
        }
    }

    #[test]
    fn prints_up_to_the_first_failure() {
        let (output, errors) = CALC.capture("print(1) print(2 + 1 / x) print(3)");
        assert_eq!((output.as_str(), errors), ("1\n", vec!["1:20: division by zero".into()]));
    }

    #[test]
    fn reports_every_syntax_error_and_prints_nothing() {
        let program = "print(1)\nprint(2 +* 3)\nsave(4)\nprint(5)\nprint 6)";
        assert_eq!(CALC.capture(program).0, "");
        assert_eq!(CALC.error_places(program), ["2:10", "5:7"]);
    }

    #[test]
    fn long_chains_are_not_nesting() {
        assert_eq!(CALC.capture(&format!("print({}0)", "1+".repeat(200_000))).0, "200000\n");
        assert_eq!(CALC.capture(&format!("print({}7)", "-".repeat(200_001))).0, "-7\n");
    }
}
