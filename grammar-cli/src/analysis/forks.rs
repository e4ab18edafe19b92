//! A grammar's forks, and the soft tokens that hide a name, as `grammar check` lists them.

use crate::io::message::Location;
use crate::io::output::counted;
use crate::io::text::Text;
use crate::load::compiled::CompiledGrammar;
use grammar_core::conflicts::{Explanation, HiddenName, Place, Reading, Verdict};
use grammar_core::diagnostic::Span;
use serde_json::{Value, json};

/// The most alternatives that the text lists for one fork.
const PLACES_SHOWN: usize = 8;

pub struct Forks<'a> {
    text: &'a Text,
    forks: Vec<Explanation>,
    hidden_names: Vec<HiddenName>,
}

impl<'a> Forks<'a> {
    pub fn of(text: &'a Text, compiled: &CompiledGrammar) -> Self {
        Self { text, forks: compiled.forks(), hidden_names: compiled.hidden_names() }
    }

    /// `fields`, with the line of `span`, and with its file if that is a fragment's.
    fn located(&self, span: Span, mut fields: Value) -> Value {
        let place = Location::of(span, self.text);
        fields["line"] = place.as_ref().map(|place| place.line(self.text)).into();
        if let Some(name) = place.as_ref().and_then(Location::file_name) {
            fields["file"] = name.into();
        }
        fields
    }

    fn at_line(&self, span: Span) -> String {
        Location::of(span, self.text).map(|place| format!(" ({})", place.line_text(self.text))).unwrap_or_default()
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if !self.forks.is_empty() {
            lines.push(format!("The parser has {}:", counted(self.forks.len(), "fork")));
        }
        for fork in &self.forks {
            let remark = if fork.verdict == Verdict::Ambiguous { ", where both ways can succeed" } else { "" };
            lines.push(format!("  {} fork on {}{remark}", fork.kind.name(), fork.token_list()));
            let place = |place: &Place| format!("    in `{}`{}", place.text, self.at_line(place.span));
            lines.extend(fork.places.iter().take(PLACES_SHOWN).map(place));
            if fork.places.len() > PLACES_SHOWN {
                lines.push(format!("    and {} more (`--json` lists them)", fork.places.len() - PLACES_SHOWN));
            }
            let reading = |reading: &Reading| format!("    for `{}`, {}", reading.example, reading.choice);
            lines.extend(fork.readings.iter().flatten().map(reading));
        }
        lines.extend(self.hidden_names.iter().map(|it| format!("note{}: {}", self.at_line(it.span), it.text())));
        lines
    }

    pub fn forks_json(&self) -> Value {
        let place = |place: &Place| self.located(place.span, json!({ "alternative": place.text }));
        let reading =
            |it: &Reading| json!({ "choice": it.choice, "example": it.example, "drawing": it.derivation.draw() });
        let fork = |fork: &Explanation| {
            json!({
                "kind": fork.kind.name(),
                "tokens": fork.tokens.iter().map(|token| unquoted(token)).collect::<Vec<_>>(),
                "both_can_succeed": fork.verdict == Verdict::Ambiguous,
                "alternatives": fork.places.iter().map(place).collect::<Vec<_>>(),
                "readings": fork.readings.iter().flatten().map(reading).collect::<Vec<_>>(),
            })
        };
        self.forks.iter().map(fork).collect()
    }

    pub fn hidden_names_json(&self) -> Value {
        let note = |it: &HiddenName| {
            let fields = json!({ "token": it.soft, "hides": it.hidden, "example": it.example, "message": it.text() });
            self.located(it.span, fields)
        };
        self.hidden_names.iter().map(note).collect()
    }
}

/// A token's name without the backticks that it has in a sentence.
fn unquoted(token: &str) -> &str {
    token.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(token)
}
