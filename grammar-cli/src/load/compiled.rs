//! One grammar, compiled as the macro would compile it, with its messages tied to places in the file.

use super::calls::{self, Call};
use crate::failure::Outcome;
use crate::io::message::Message;
use crate::io::output::counted;
use crate::io::text::Text;
use grammar_core::Compilation;
use grammar_core::conflicts::{self, Explanation, HiddenName, Verdict};
use grammar_core::diagnostic::{Lint, Severity};
use grammar_core::lexer::Lexer;
use grammar_core::model::{Entry, Grammar};
use grammar_core::select::{self, Analysis, Parser, Rejection};
use grammar_core::syntax::Backend;
use grammar_core::topdown::TopDown;
use std::collections::BTreeSet;
use std::ops::Range;

/// One grammar.
pub struct CompiledGrammar {
    /// Its position among those of its file, from 1.
    pub number: usize,
    pub line: usize,
    pub compilation: Compilation,
    pub messages: Vec<Message>,
    /// Why its back end refuses it, if it has no other fault.
    pub rejection: Option<Rejection>,
    /// Its parser, if the back end takes it but it has a later error, such as an ambiguous fork.
    faulty_parser: Option<Parser>,
    /// Where the call is in its file.
    place: Range<usize>,
}

/// What a back end made of a grammar, conflicts and all.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub backend: Backend,
    pub analysis: &'a Analysis,
    pub top_down: Option<&'a TopDown>,
}

impl CompiledGrammar {
    pub fn new(text: &Text, number: usize, call: Call) -> Self {
        let compilation = grammar_core::compile(call.body);
        let messages =
            compilation.diagnostics.iter().map(|diagnostic| Message::of(diagnostic, text, &call.place)).collect();
        let Compilation { grammar, lexer, parser, .. } = &compilation;
        let refused = lexer.as_ref().filter(|_| parser.is_none());
        let (faulty_parser, rejection) =
            match refused.map(|lexer| select::select(grammar, lexer, grammar.options.backend)) {
                Some(Ok(parser)) => (Some(parser), None),
                Some(Err(rejection)) => (None, Some(*rejection)),
                None => (None, None),
            };
        let line = text.line(call.place.start);
        Self { number, line, compilation, messages, rejection, faulty_parser, place: call.place }
    }

    /// Compiles source that the command wrote itself.
    pub fn of_source(text: &Text) -> Outcome<Self> {
        Ok(Self::new(text, 1, calls::first_call(text)?))
    }

    /// The options that would silence its warnings.
    pub fn allow_options(&self) -> impl Iterator<Item = String> {
        let raised = |&(lint, _): &(Lint, &str)| self.messages.iter().any(|it| it.severity == Severity::Warning(lint));
        Lint::ALL.into_iter().filter(raised).map(|(_, name)| format!("allow({name})"))
    }

    pub fn entries(&self) -> &[Entry] {
        &self.compilation.grammar.entries
    }

    /// The name of its first entry.
    pub fn name(&self) -> &str {
        self.entries().first().map_or("grammar", |entry| &entry.name.text)
    }

    /// The numbers of rules, alternatives and tokens, in words.
    pub fn size_text(&self) -> String {
        let file = &self.compilation.file;
        let grammar = &self.compilation.grammar;
        let rules: BTreeSet<_> = file.rules.iter().map(|rule| &rule.name.text).collect();
        let alternatives = file.rules.iter().map(|rule| rule.alternatives.len()).sum();
        let tokens =
            grammar.tokens.iter().filter(|token| !token.ignored && (token.name.is_some() || token.pattern.is_some()));
        [counted(rules.len(), "rule"), counted(alternatives, "alternative"), counted(tokens.count(), "token")]
            .join(", ")
    }

    /// Whether it has no faults but conflicts, so that it can be analysed.
    pub fn is_well_formed(&self) -> bool {
        self.compilation.lexer.is_some()
    }

    /// Its conflicts, those that its options allow included, but not its forks.
    pub fn explanations(&self) -> Vec<Explanation> {
        let Compilation { grammar, lexer: Some(lexer), parser, .. } = &self.compilation else { return Vec::new() };
        let tolerant = parser.as_ref().filter(|parser| parser.analysis.table.unmarked_conflicts().next().is_some());
        let allowed = tolerant.map(|parser| Rejection::BottomUp(parser.analysis.clone()));
        let rejection = self.rejection.as_ref().or(allowed.as_ref());
        let mut explanations = rejection.map(|it| conflicts::explanations(grammar, lexer, it)).unwrap_or_default();
        // Backtracking decides all other conflicts by itself.
        explanations
            .retain(|it| grammar.options.backend != Some(Backend::Backtrack) || it.verdict == Verdict::Ambiguous);
        explanations
    }

    /// Its forks, one for each cause.
    pub fn forks(&self) -> Vec<Explanation> {
        self.ask(conflicts::forks)
    }

    /// Its soft tokens that make some input a syntax error.
    pub fn hidden_names(&self) -> Vec<HiddenName> {
        self.ask(conflicts::hidden_names)
    }

    /// Adds warnings for the ambiguities that only a longer search than the macro's can prove.
    pub fn search_further(&mut self, text: &Text) {
        let warnings = self.ask(conflicts::further_ambiguities);
        self.messages.extend(warnings.iter().map(|warning| Message::of(warning, text, &self.place)));
    }

    fn parser(&self) -> Option<&Parser> {
        self.compilation.parser.as_ref().or(self.faulty_parser.as_ref())
    }

    fn ask<T>(&self, question: fn(&Grammar, &Lexer, &Parser) -> Vec<T>) -> Vec<T> {
        let Compilation { grammar, lexer, .. } = &self.compilation;
        lexer.as_ref().zip(self.parser()).map_or_else(Vec::new, |(lexer, parser)| question(grammar, lexer, parser))
    }

    pub fn tables(&self) -> Option<Tables<'_>> {
        let backend = self.compilation.grammar.options.backend.unwrap_or(Backend::Lr1);
        match (self.parser(), &self.rejection) {
            (Some(parser), _) => {
                Some(Tables { backend: parser.backend, analysis: &parser.analysis, top_down: parser.top_down.as_ref() })
            }
            (_, Some(Rejection::TopDown(analysis, top_down))) => {
                Some(Tables { backend, analysis, top_down: Some(top_down) })
            }
            (_, Some(Rejection::BottomUp(analysis))) => Some(Tables { backend, analysis, top_down: None }),
            _ => None,
        }
    }
}
