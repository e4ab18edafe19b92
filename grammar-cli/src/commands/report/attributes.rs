//! The attributes of rules and alternatives that bear on how input is parsed, as they are written.

use grammar_core::syntax::{Alternative, RuleDecl};

/// Those on any of a rule's `definitions`.
pub fn of_rule(definitions: &[&RuleDecl]) -> impl Iterator<Item = String> {
    bracketed([
        definitions.iter().any(|rule| rule.inline).then(|| "inline".to_owned()),
        definitions.iter().any(|rule| rule.operators).then(|| "operators".to_owned()),
        definitions.iter().any(|rule| rule.fork).then(|| "fork".to_owned()),
    ])
}

pub fn of_alternative(alternative: &Alternative) -> impl Iterator<Item = String> {
    bracketed([
        alternative.prec.as_ref().map(|level| format!("prec({level})")),
        alternative.right.map(|_| "right".to_owned()),
        alternative.fork.then(|| "fork".to_owned()),
        alternative.weight.map(|weight| format!("prefer({weight})")),
    ])
}

fn bracketed(attributes: impl IntoIterator<Item = Option<String>>) -> impl Iterator<Item = String> {
    attributes.into_iter().flatten().map(|attribute| format!("#[{attribute}]"))
}
