//! What `main` needs of a subcommand.

use crate::failure::Outcome;
use crate::io::output::Output;

/// Implemented by the arguments of each subcommand.
pub trait Subcommand {
    fn run(&self, out: &mut Output) -> Outcome;

    /// Whether standard output must be JSON even if `run` fails before it prints anything.
    fn wants_json(&self) -> bool {
        false
    }
}
