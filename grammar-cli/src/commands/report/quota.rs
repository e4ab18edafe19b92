//! Cuts the longest lists of a section, so that a large grammar's page can still be opened.
//!
//! With 2,000 rules and 2,000 tokens, the FIRST sets alone could have 4 million members.

use crate::draw::html::Html;

/// No list is cut shorter than this.
const FEWEST: usize = 12;

/// How much of each of its lists a section shows.
#[derive(Clone, Copy)]
pub struct Quota {
    pub each: usize,
    cuts: bool,
}

impl Quota {
    /// The largest quota under which lists of these `lengths` show at most `total` members together.
    pub fn new(total: usize, lengths: impl IntoIterator<Item = usize>) -> Self {
        let mut lengths: Vec<_> = lengths.into_iter().collect();
        lengths.sort_unstable();
        let mut left = total;
        for (index, &length) in lengths.iter().enumerate() {
            let each = FEWEST.max(left / (lengths.len() - index));
            if length > each {
                return Self { each, cuts: true };
            }
            left = left.saturating_sub(length);
        }
        Self { each: usize::MAX, cuts: false }
    }

    /// The first of `length` `names`, and then a count of the rest.
    pub fn list(self, length: usize, names: impl Iterator<Item = String>) -> Vec<String> {
        names.take(self.each).chain(self.rest(length)).collect()
    }

    /// What stands for the end of a list of `length`, if it is cut.
    pub fn rest(self, length: usize) -> Option<String> {
        (length > self.each).then(|| format!("… {} more", length - self.each))
    }

    /// Says that lists are cut, if any is, and that `subcommand` has them.
    pub fn explain(self, html: &mut Html, subcommand: &str) {
        if self.cuts {
            html.paragraph(
                "p",
                &format!(
                    "Lists longer than {} are cut at the `…`: `grammar {subcommand}` prints them whole.",
                    self.each
                ),
            );
        }
    }
}
