//! The speed that a grammar has given up, and why, as `grammar check` lists it.

use crate::load::compiled::CompiledGrammar;
use grammar_core::lexer::Lexer;
use grammar_core::model::{Grammar, Implied};
use grammar_core::plan::lexer::{Automaton, COLD, Driver, LexerPlan, MOST_STATES};
use grammar_core::select::Parser;
use grammar_core::support::graph;
use grammar_core::support::ids::TokenId;
use grammar_core::syntax::Backend;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// The most names that a sentence lists.
const NAMES_SHOWN: usize = 6;

/// Something that runs by tables, where other grammars have code.
pub struct SlowPath {
    /// Its name for programs.
    kind: &'static str,
    /// The tokens or modes that it concerns.
    names: Vec<String>,
    pub sentence: String,
}

impl SlowPath {
    /// None if the grammar has errors.
    pub fn all(compiled: &CompiledGrammar) -> Vec<Self> {
        let (Some(parser), Some(lexer)) = (&compiled.compilation.parser, &compiled.compilation.lexer) else {
            return Vec::new();
        };
        let grammar = &compiled.compilation.grammar;
        let plan = LexerPlan::new(grammar, lexer);
        let mut found = Vec::from_iter(Self::parser_by_tables(grammar, parser));
        found.extend((0..plan.modes.len()).filter_map(|mode| Self::tokens_by_tables(grammar, lexer, &plan, mode)));
        found.extend(Self::modes_by_tables(grammar, &plan));
        found
    }

    pub fn to_json(&self) -> Value {
        json!({ "kind": self.kind, "names": self.names, "message": self.sentence })
    }

    /// The conflicts that rule out `descent` are in the sentence on `auto`. This is about the tokens that do.
    fn parser_by_tables(grammar: &Grammar, parser: &Parser) -> Option<Self> {
        let wants_top_down = matches!(grammar.options.backend, None | Some(Backend::Descent));
        if !wants_top_down || !grammar.has_contextual_tokens() || parser.can_fork() {
            return None;
        }
        let contextual = grammar.tokens.entries().filter(|(_, token)| {
            token.variant_of.is_some() || token.is_candidate() || matches!(token.implied, Some(Implied::Before(_)))
        });
        let names = token_names(grammar, contextual.map(|(id, _)| grammar.base_token(id)).collect());
        let cause = if names.is_empty() { "keep `#![state]`".to_owned() } else { format!("choose {}", listed(&names)) };
        let sentence = format!("`parse` runs on the LR tables, not as `descent`, because only they can {cause}.");
        Some(Self { kind: "parser", names, sentence })
    }

    fn tokens_by_tables(grammar: &Grammar, lexer: &Lexer, plan: &LexerPlan, mode: usize) -> Option<Self> {
        let edges = lexer.dfa.edges();
        let planned = &plan.modes[mode];
        let automata = planned.line_start.iter().map(|branch| &branch.automaton).chain([&planned.tokens]);
        let is_past_code = graph::reachable(&edges, automata.flat_map(|automaton| exits(lexer, automaton)));
        let states = lexer.dfa.states.iter().zip(is_past_code).filter(|&(_, is_past)| is_past);
        let names = token_names(grammar, states.filter_map(|(state, _)| state.accepts.first().copied()).collect());
        let count = graph::reachable(&edges, [lexer.dfa.starts[mode]]).into_iter().filter(|&it| it).count();
        let owner = if mode == 0 { "the lexer".to_owned() } else { format!("mode `{}`", grammar.modes[mode]) };
        let cause = if count > MOST_STATES {
            format!("{owner} has {count} states and at most {MOST_STATES} become code")
        } else {
            "their patterns are too long or too tangled to be code".to_owned()
        };
        let sentence = format!("Some matches of {} are found by tables, because {cause}.", listed(&names));
        (!names.is_empty()).then_some(Self { kind: "tokens", names, sentence })
    }

    fn modes_by_tables(grammar: &Grammar, plan: &LexerPlan) -> Option<Self> {
        let names: Vec<_> = grammar.modes.iter().skip(plan.modes.len()).cloned().collect();
        let cause = "the modes declared earlier use up the room for code";
        let sentence = format!("Tokens in {} are found by tables, because {cause}.", listed(&names));
        (plan.driver != Driver::Tables && !names.is_empty()).then_some(Self { kind: "modes", names, sentence })
    }
}

/// The states of the DFA at which `automaton` hands over to the tables.
fn exits(lexer: &Lexer, automaton: &Automaton) -> Vec<usize> {
    let mut states = Vec::new();
    for node in &automaton.nodes {
        let narrow = node.bytes.get(&COLD).into_iter().flatten().map(|&byte| lexer.dfa.alphabet.class(byte as u32));
        let classes = narrow.chain(node.wide.get(&COLD).into_iter().flatten().copied());
        states.extend(classes.map(|class| lexer.dfa.states[node.state].next[class]));
    }
    states
}

fn token_names(grammar: &Grammar, tokens: BTreeSet<TokenId>) -> Vec<String> {
    tokens.into_iter().map(|token| grammar.token_name(token)).collect()
}

/// `a`, `b` and `c`.
fn listed(names: &[String]) -> String {
    let mut shown: Vec<_> = names.iter().take(NAMES_SHOWN).map(|name| format!("`{name}`")).collect();
    if names.len() > NAMES_SHOWN {
        shown.push(format!("{} more", names.len() - NAMES_SHOWN));
    }
    match shown.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}
