//! Collects what the rules of a grammar refer to.

use crate::support::collections::{CollectVec, Map, Set};
use crate::syntax::ast::{Alternative, File, LevelMember, Name, Pattern, RuleDecl, Term, TermKind, TokenDecl};

/// Rules and tokens, by their names and patterns.
#[derive(Default)]
pub(super) struct Mentions {
    pub names: Set<String>,
    pub patterns: Set<Pattern>,
    /// Every name, in the order in which it was found.
    pub order: Vec<String>,
}

impl Mentions {
    /// What is needed by the grammar's own statements, by the entries of its fragments, and by the rules that those
    /// reach.
    pub fn of(file: &File) -> Self {
        let mut mentions = Self::default();
        let mut definitions = Map::<&str, Vec<&RuleDecl>>::new();
        for rule in &file.rules {
            definitions.get_or_default(&rule.name.text).push(rule);
            if !rule.is_from_fragment || rule.visibility.is_some() {
                mentions.name(&rule.name, &[]);
            }
        }
        let listed = file.implied.iter().filter(|line| !line.is_from_fragment).flat_map(|line| &line.listed);
        listed.for_each(|member| mentions.member(member, &[]));
        let mut next = 0;
        while let Some(name) = mentions.order.get(next) {
            for rule in definitions.get(name.as_str()).into_iter().flatten() {
                mentions.alternatives(&rule.alternatives, &rule.parameters);
            }
            next += 1;
        }
        mentions
    }

    pub fn has(&self, member: &LevelMember) -> bool {
        match member {
            LevelMember::Name(name) => self.names.contains(&name.text),
            LevelMember::Pattern(written) => self.patterns.contains(&written.pattern),
        }
    }

    /// Adds both the name and the pattern of `token`.
    pub fn token(&mut self, token: &TokenDecl) {
        token.name.iter().for_each(|name| self.name(name, &[]));
        token.pattern.iter().for_each(|written| _ = self.patterns.insert(written.pattern.clone()));
    }

    /// Adds the name of each of `tokens` that is mentioned by its pattern, and the other way round.
    pub fn add_other_spellings(&mut self, tokens: &[TokenDecl]) {
        let is_mentioned = |token: &&TokenDecl| {
            token.name.as_ref().is_some_and(|name| self.names.contains(&name.text))
                || token.pattern.as_ref().is_some_and(|written| self.patterns.contains(&written.pattern))
        };
        for token in tokens.iter().filter(is_mentioned).collect_vec() {
            self.token(token);
        }
    }

    fn name(&mut self, name: &Name, parameters: &[Name]) {
        if parameters.iter().all(|parameter| parameter.text != name.text) && self.names.insert(name.text.clone()) {
            self.order.push(name.text.clone());
        }
    }

    pub fn member(&mut self, member: &LevelMember, parameters: &[Name]) {
        match member {
            LevelMember::Name(name) => self.name(name, parameters),
            LevelMember::Pattern(written) => _ = self.patterns.insert(written.pattern.clone()),
        }
    }

    pub fn alternatives(&mut self, alternatives: &[Alternative], parameters: &[Name]) {
        for alternative in alternatives {
            alternative.prec.iter().for_each(|level| self.member(level, &[]));
            alternative.items.iter().for_each(|item| self.term(&item.term, parameters));
        }
    }

    fn term(&mut self, term: &Term, parameters: &[Name]) {
        term.marks.not_first.iter().for_each(|token| self.member(token, parameters));
        match &term.kind {
            TermKind::Name(name, arguments) => {
                self.name(name, parameters);
                arguments.iter().for_each(|argument| self.term(argument, parameters));
            }
            TermKind::Pattern(written) => _ = self.patterns.insert(written.pattern.clone()),
            TermKind::Error => {}
            TermKind::Group(alternatives) => self.alternatives(alternatives, parameters),
            TermKind::Optional(item) => self.term(item, parameters),
            TermKind::Repeat(repeat) => {
                self.term(&repeat.item, parameters);
                repeat.separator.iter().for_each(|separator| self.term(separator, parameters));
            }
        }
    }
}
