//! The list at the top of the source: all that was left out, and all that acts differently from ANTLR.

use crate::emit::layout;
use crate::io::text::printable;
use std::collections::{BTreeMap, HashSet};

/// The characters of a piece of code that are quoted.
const QUOTED: usize = 60;

/// A kind of change. They are listed in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Note {
    Placeholder,
    Endless,
    UnenteredMode,
    ModeCommands,
    SkippedPieces,
    Recursive,
    Empty,
    Impossible,
    LazyChoice,
    WholeInput,
    NoRules,
    NoViews,
    Channel,
    Pieces,
    Shared,
    Overridden,
    Renamed,
    InventedNames,
}

impl Note {
    fn text(self) -> &'static str {
        match self {
            Self::Placeholder => {
                "No lexer rule gives these tokens to the parser, so each has a placeholder for your pattern"
            }
            Self::Endless => "No input can finish these rules, so each has a further alternative with a placeholder",
            Self::UnenteredMode => "No command enters these modes, so their tokens are left out",
            Self::ModeCommands => "A token enters at most one mode, so these enter only their last",
            Self::SkippedPieces => "These are skipped, but after a `more` they leave its text behind as a syntax error",
            Self::Recursive => {
                "A pattern cannot use itself, so these nest only to the depth given; `#[scan]` or a mode has no limit"
            }
            Self::Empty => "A token cannot be empty, so these no longer match the empty text",
            Self::Impossible => "These match no text, or only the empty one, and are left out",
            Self::LazyChoice => {
                "Beside a lazy repetition the first branch that matches wins, so longer openings now come first in"
            }
            Self::WholeInput => "These entries have no `EOF` but now read to the end; `parse_prefix` stops earlier",
            Self::NoRules => "The grammar has no parser rule, so it has a new one that takes any tokens",
            Self::NoViews => "The labels are kept, but there is no `#![views]`",
            Self::Channel => {
                "Tokens on other channels are skipped; a tree's `comments()` gives those that are not blank"
            }
            Self::Pieces => "Each of these tokens is made with `more`, so it is a rule, and its node has the pieces",
            Self::Shared => "Several patterns give each of these tokens, so it is an inlined rule",
            Self::Overridden => "As in ANTLR, these imported rules give way to those of the same name",
            Self::Renamed => "Renamed",
            Self::InventedNames => "Views need a name for each alternative, so some are made up in",
        }
    }
}

#[derive(Clone, Default)]
pub struct Notes {
    subjects: BTreeMap<Note, Vec<String>>,
    seen: HashSet<(Note, String)>,
}

impl Notes {
    pub fn add(&mut self, note: Note, subject: impl Into<String>) {
        let subject = subject.into();
        if self.seen.insert((note, subject.clone())) {
            self.subjects.entry(note).or_default().push(subject);
        }
    }

    pub fn has(&self, note: Note) -> bool {
        self.subjects.contains_key(&note)
    }

    /// The comment at the top. `code` is what was left out, each piece with its rule.
    pub fn header(&self, grammars: &str, code: &[(String, String)]) -> String {
        let bullet = |text: String| layout::wrap("// - ", "//   ", printable(&text).split(' ')) + "\n";
        let mut header = format!("// Imported from the ANTLR grammar {grammars}.\n");
        if !code.is_empty() {
            header += "//\n// This code is left out. Without a predicate, its alternative always applies.\n";
            for pieces in code.chunk_by(|one, next| one.0 == next.0) {
                let quoted: Vec<_> = pieces.iter().map(|(_, piece)| quote(piece)).collect();
                header += &bullet(format!("{}: {}", pieces[0].0, quoted.join(", ")));
            }
        }
        if !self.subjects.is_empty() {
            header += "//\n// What has changed:\n";
            header.extend(
                self.subjects.iter().map(|(note, all)| bullet(format!("{}: {}.", note.text(), all.join(", ")))),
            );
        }
        header
    }
}

fn quote(code: &str) -> String {
    let code = code.split_whitespace().collect::<Vec<_>>().join(" ");
    code.char_indices().nth(QUOTED).map_or_else(|| format!("`{code}`"), |(end, _)| format!("`{}…`", &code[..end]))
}
