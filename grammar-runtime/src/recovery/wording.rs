//! What an error says of its repair. Typing what it assumes, where it says, gives the text that was parsed.

use super::repair::Rereading;
use crate::error::{Details, Reporter};
use crate::lines::{is_line_break, starts_line};
use crate::tables::Tables;
use crate::text::Excerpt;
use crate::token::Token;
use alloc::vec::Vec;
use core::fmt::Write;

/// The most insertions that a message lists.
const LONGEST: usize = 8;

/// The edits of a repair that were made at one place.
pub(super) struct Change {
    /// The ends of the gap between two tokens.
    pub previous_end: usize,
    pub next_start: usize,
    /// Whether what is inserted belongs at the start of the next token's line.
    pub starts_line: bool,
    /// Whether that is where the error is.
    pub is_at_error: bool,
    pub deleted: Vec<Token>,
    pub inserted: Vec<u16>,
}

impl Change {
    /// Appends a clause such as `; assumed a missing ";"`.
    pub fn describe(&self, tables: &Tables, reporter: &mut Reporter, error: &mut Details) {
        let place = self.place(tables, reporter.bytes(), error.span.start);
        let message = &mut error.message;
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
        if let Some(place) = place {
            _ = reporter.describe_place(place, message);
        }
    }

    /// Where the change is, unless it might as well be made at the error.
    fn place(&self, tables: &Tables, bytes: &[u8], error: usize) -> Option<usize> {
        if !self.deleted.is_empty() {
            return (!self.is_at_error).then_some(self.next_start);
        }
        let is_first = self.starts_line || starts_line(bytes, self.previous_end);
        let place = if is_first { self.next_start } else { self.previous_end };
        let between = bytes.get(place..error).unwrap_or_default();
        let last_line = between.rsplit(|&byte| is_line_break(byte)).next().unwrap_or_default();
        // What is typed at the end of a line may land in a comment.
        let is_in_comment =
            bytes.get(error).is_none_or(|&byte| is_line_break(byte)) && !last_line.trim_ascii().is_empty();
        let is_on_other_line = tables.lines_count() && last_line.len() < between.len();
        (!self.is_at_error || is_in_comment || is_on_other_line).then_some(place)
    }
}

/// Appends a clause such as `; assumed an indentation of 4 at 7:6`.
pub(super) fn describe_rereading(rereading: Rereading, reporter: &mut Reporter, error: &mut Details) {
    let place = match rereading {
        Rereading::Implied(_) => return,
        Rereading::Aligned(alignment) => {
            _ = write!(error.message, "; assumed an indentation of {}", alignment.width);
            alignment.after.position
        }
        Rereading::Quoted(quoted) => {
            _ = write!(error.message, "; assumed a missing {}", Excerpt(&[quoted.quote]));
            quoted.at
        }
    };
    if place != error.span.start {
        _ = reporter.describe_place(place, &mut error.message);
    }
}

/// A label such as "a number" brings an article of its own.
fn without_article(name: &str) -> &str {
    ["a ", "an ", "the "].into_iter().find_map(|article| name.strip_prefix(article)).unwrap_or(name)
}
