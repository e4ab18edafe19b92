//! The worked examples of a course on compilers: sets, tables, traces and trees.
//!
//! ```text
//! cargo run --example textbook
//! ```

mod grammars;
#[cfg(test)]
mod tests;

use grammar::ParseError;
use grammars::{ambiguous, calculator, guessing, handles, palindromes, predictive};
use std::error::Error;
use std::io::{self, ErrorKind, Write};

fn main() -> Result<(), Box<dyn Error>> {
    let mut stdout = io::stdout().lock();
    let show = |(title, body): &(&str, String)| writeln!(stdout, "== {title} ==\n\n{}\n", body.trim_end());
    match lessons()?.iter().try_for_each(show) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn lessons() -> Result<Vec<(&'static str, String)>, ParseError> {
    let sum = "id + id * id";
    let calculator_trees = calculator::trees("save(10) print(2*x)")?;
    Ok(vec![
        ("FIRST, FOLLOW and the predictive table", predictive::EParser::REPORT.into()),
        ("Predictive parsing", predictive::EParser::trace(sum).to_string()),
        ("The tree follows the grammar as written", predictive::EParser::tree(sum)?.to_string()),
        ("Precedence shifts `*`, and reduces the product first", ambiguous::EParser::trace(sum).to_string()),
        ("Backtracking undoes a wrong guess", guessing::SParser::trace("cad").to_string()),
        ("Backtracking finds the middle of a palindrome", palindromes::PParser::tree("abaaba")?.to_string()),
        ("Each reduction takes a handle", handles::SParser::trace("abbcde").to_string()),
        (
            "Every back end gives the same tree",
            calculator_trees.iter().map(|(backend, tree)| format!("{backend:9}  {tree}\n")).collect(),
        ),
    ])
}
