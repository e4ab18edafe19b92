//! What an error says of its repair.

use crate::error::Reporter;
use crate::tables::Tables;
use crate::token::Token;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

/// The most insertions that a message lists.
const LONGEST: usize = 8;

/// The edits of a repair that were made at one place.
pub(super) struct Change {
    /// The start of the token that came next.
    pub at: usize,
    /// Whether that is where the error is.
    pub is_at_error: bool,
    pub deleted: Vec<Token>,
    pub inserted: Vec<u16>,
}

impl Change {
    /// Appends a clause such as `; assumed a missing ";"`.
    pub fn describe(&self, tables: &Tables, reporter: &mut Reporter, message: &mut String) {
        let mut inserted: Vec<_> = self.inserted.iter().take(LONGEST).map(|&kind| tables.shown_name(kind)).collect();
        inserted.extend((self.inserted.len() > LONGEST).then_some("…"));
        let inserted = inserted.join(" ");
        let is_the_error = self.is_at_error && self.deleted.len() == 1;
        _ = match (self.inserted.is_empty(), self.deleted.is_empty()) {
            (true, _) if is_the_error => write!(message, "; ignored it"),
            (true, _) => write!(message, "; ignored"),
            (false, true) => write!(message, "; assumed a missing {}", without_article(&inserted)),
            (false, false) if is_the_error => write!(message, "; assumed {inserted} in its place"),
            (false, false) => write!(message, "; assumed {inserted} in place of"),
        };
        for &token in self.deleted.iter().filter(|_| !is_the_error) {
            message.push(' ');
            _ = reporter.describe_token(token, message);
        }
        if !self.is_at_error {
            _ = reporter.describe_place(self.at, message);
        }
    }
}

/// A label such as "a number" brings an article of its own.
fn without_article(name: &str) -> &str {
    ["a ", "an ", "the "].into_iter().find_map(|article| name.strip_prefix(article)).unwrap_or(name)
}
