//! Places and messages as the page takes them. A script counts text in UTF-16 units, and not in bytes.

use crate::io::message::{Location, Message};
use crate::io::text::Text;
use grammar_core::diagnostic::Severity;
use serde_json::{Value, json};
use std::ops::Range;

/// The messages that the page lists for one text.
const MESSAGES: usize = 100;

/// For each byte of a text and for its end, the UTF-16 units before that character.
pub struct Offsets(Vec<usize>);

impl Offsets {
    pub fn new(text: &str) -> Self {
        let mut offsets = Vec::with_capacity(text.len() + 1);
        let mut units = 0;
        for character in text.chars() {
            offsets.extend(std::iter::repeat_n(units, character.len_utf8()));
            units += character.len_utf16();
        }
        offsets.push(units);
        Self(offsets)
    }

    pub fn span(&self, range: &Range<usize>) -> Value {
        json!([range.start, range.end].map(|offset| self.0[offset.min(self.0.len() - 1)]))
    }

    /// A place in a fragment's file has only its words, as the page does not show that file.
    fn place(&self, text: &Text, location: &Location) -> Value {
        let span = location.file.is_none().then(|| self.span(&location.range));
        json!({ "words": location.line_text(text), "span": span })
    }

    /// The first of `messages`, which point into `text`.
    pub fn marks<'a>(&self, text: &Text, messages: impl Iterator<Item = &'a Message>) -> Vec<Value> {
        let mark = |message: &Message| {
            let beside = message
                .related
                .iter()
                .map(|(range, label)| (Location { file: message.file.clone(), range: range.clone() }, label));
            let related = beside.chain(message.elsewhere.iter().map(|(place, label)| (place.clone(), label)));
            let related = related.map(|(place, label)| json!({ "place": self.place(text, &place), "title": label }));
            json!({
                "severity": if message.severity == Severity::Error { "error" } else { "warning" },
                "code": message.code,
                "title": message.title,
                "place": self.place(text, &Location { file: message.file.clone(), range: message.range.clone() }),
                "notes": message.notes,
                "help": message.help,
                "related": related.collect::<Vec<_>>(),
            })
        };
        messages.take(MESSAGES).map(mark).collect()
    }
}
