//! Places and messages as the page takes them. A script counts text in UTF-16 units, and not in bytes.

use crate::io::message::Message;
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

    /// The first of `messages`, which point into `text`.
    pub fn marks<'a>(&self, text: &Text, messages: impl Iterator<Item = &'a Message>) -> Vec<Value> {
        let mark = |message: &Message| {
            let related = message.related.iter();
            let related = related.map(|(range, label)| json!({ "span": self.span(range), "title": label }));
            json!({
                "severity": if message.severity == Severity::Error { "error" } else { "warning" },
                "code": message.code,
                "title": message.title,
                "line": text.line(message.range.start),
                "span": self.span(&message.range),
                "notes": message.notes,
                "help": message.help,
                "related": related.collect::<Vec<_>>(),
            })
        };
        messages.take(MESSAGES).map(mark).collect()
    }
}
