//! The `id`s that links on the page point to, such as `rule-expr`, or `g2-rule-expr` in the second grammar.

use crate::draw::html::Html;
use crate::load::compiled::CompiledGrammar;
use std::collections::HashSet;
use std::fmt::Display;

/// The link targets of one grammar.
pub struct Anchors {
    /// Keeps the grammars of one page apart.
    prefix: String,
    rules: HashSet<String>,
    tokens: HashSet<String>,
}

impl Anchors {
    pub fn new(compiled: &CompiledGrammar, is_first: bool) -> Self {
        let tokens =
            compiled.compilation.grammar.tokens.iter().filter_map(|token| Some(token.name.as_ref()?.text.clone()));
        Self {
            prefix: if is_first { String::new() } else { format!("g{}-", compiled.number) },
            rules: compiled.compilation.file.rules.iter().map(|rule| rule.name.text.clone()).collect(),
            tokens: tokens.collect(),
        }
    }

    pub fn of(&self, kind: &str, name: impl Display) -> String {
        format!("{}{kind}-{name}", self.prefix)
    }

    pub fn rule(&self, name: &str) -> Option<String> {
        self.rules.contains(name).then(|| self.of("rule", name))
    }

    pub fn token(&self, name: &str) -> Option<String> {
        self.tokens.contains(name).then(|| self.of("token", name))
    }

    /// Writes a rule's name, as a link if it has a diagram.
    pub fn mention(&self, html: &mut Html, rule: &str) {
        match self.rule(rule.split('<').next().unwrap_or(rule)) {
            Some(anchor) => html.link(&anchor, rule),
            None => html.text(rule),
        };
    }
}
