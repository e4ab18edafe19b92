//! What the page shows of a grammar whatever the input: errors, conflicts, forks, classes and entries.

use super::marks::Offsets;
use crate::analysis::classes::Classes;
use crate::draw::conflicts;
use crate::draw::html::Html;
use crate::load::compiled::CompiledGrammar;
use crate::load::file::GrammarFile;
use grammar_core::conflicts::Explanation;
use serde_json::{Value, json};

/// The conflicts of one grammar that are drawn, and likewise its forks.
const DRAWINGS: usize = 20;

pub fn of(file: &GrammarFile) -> Value {
    json!({
        "marks": Offsets::new(&file.text.content).marks(&file.text, file.messages()),
        "mark_count": file.messages().count(),
        "grammars": file.grammars.iter().map(|compiled| grammar(file, compiled)).collect::<Vec<_>>(),
    })
}

fn grammar(file: &GrammarFile, compiled: &CompiledGrammar) -> Value {
    let drawn = |explanations: Vec<Explanation>, noun| {
        let mut html = Html::default();
        for explanation in explanations.iter().take(DRAWINGS) {
            conflicts::draw(&mut html, &file.text, &compiled.compilation.grammar, explanation, noun);
        }
        if explanations.len() > DRAWINGS {
            html.paragraph("p", &format!("`grammar report` draws all {}.", explanations.len()));
        }
        html.finish()
    };
    let memberships = Classes::of(compiled).into_iter().flat_map(|classes| classes.memberships);
    let classes = memberships.map(|class| json!({ "name": class.name, "holds": class.holds, "detail": class.detail }));
    json!({
        "line": compiled.line,
        "size": compiled.size_text(),
        "entries": compiled.entries().iter().map(|entry| &entry.name.text).collect::<Vec<_>>(),
        "backend": compiled.tables().map(|tables| tables.backend.name()),
        "has_parser": compiled.compilation.parser.is_some(),
        "classes": classes.collect::<Vec<_>>(),
        "conflicts_html": drawn(compiled.explanations(), "conflict"),
        "forks_html": drawn(compiled.forks(), "fork"),
    })
}
