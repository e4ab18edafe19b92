//! What the runtime knows of each token, rule and production.

use super::Writer;
use crate::graph;
use crate::ids::{Id, TokenId, TypeId};
use crate::lexer::Lexer;
use crate::model::{Grammar, Production, RuleKind, Symbol, Token};
use crate::select::Analysis;
use crate::storage::Storage;
use crate::syntax::{Name, Pattern};
use grammar_runtime::tables::{Section, list, token as flag};
use std::collections::HashMap;

/// A kind of node in a tree: a variant of the generated enum.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A rule or a named token.
    Named(Name),
    /// Any token without a name.
    Anonymous,
    /// What recovery skipped or gave up.
    Error,
}

impl Kind {
    /// The kinds of `grammar`: its rules, its named tokens, and the two that every grammar has.
    pub fn all(grammar: &Grammar) -> Vec<Self> {
        let rules = grammar.rules.iter().filter(|rule| !rule.inline);
        let rules = rules.filter_map(|rule| if let RuleKind::Named(name) = &rule.kind { Some(name) } else { None });
        let mut seen = std::collections::HashSet::new();
        let names =
            rules.chain(grammar.tokens.iter().flat_map(|token| &token.name)).filter(|name| seen.insert(&name.text));
        names.cloned().map(Self::Named).chain([Self::Anonymous, Self::Error]).collect()
    }
}

pub(super) fn write(writer: &mut Writer, analysis: &Analysis, lexer: &Lexer, storage: &Storage) -> Vec<Kind> {
    let grammar = &analysis.grammar;
    let kinds = write_symbols(writer, grammar, storage);
    for id in grammar.tokens.ids() {
        write_token(writer, grammar, id, lexer, storage);
    }
    write_productions(writer, grammar);
    for (id, _) in grammar.rules.entries().filter(|(_, rule)| rule.label.is_some() && !rule.productions.is_empty()) {
        let mut first = analysis.sets.first[id].clone();
        first.remove(TokenId::ERROR);
        writer.words(Section::Labels, [grammar.number(Symbol::Rule(id)), first.len()]);
        writer.words(Section::Labels, first.iter().map(Id::index));
    }
    kinds
}

fn write_symbols(writer: &mut Writer, grammar: &Grammar, storage: &Storage) -> Vec<Kind> {
    let kinds = Kind::all(grammar);
    let named = kinds
        .iter()
        .zip(1..)
        .filter_map(|(kind, number)| if let Kind::Named(name) = kind { Some((&name.text, number)) } else { None });
    let numbers: HashMap<_, _> = named.collect();
    for symbol in grammar.tokens.ids().map(Symbol::Token).chain(grammar.rules.ids().map(Symbol::Rule)) {
        let (declared, label, unnamed_kind) = match symbol {
            Symbol::Token(TokenId::ERROR) => (None, &None, kinds.len()),
            Symbol::Token(token) => {
                (grammar.tokens[token].name.as_ref(), &grammar.tokens[token].label, kinds.len() - 1)
            }
            Symbol::Rule(rule) => match &grammar.rules[rule].kind {
                RuleKind::Named(name) => (Some(name), &grammar.rules[rule].label, 0),
                _ => (None, &None, 0),
            },
        };
        let name = grammar.symbol_name(symbol);
        let node_name = declared.map_or(&name, |declared| &declared.text);
        let strings = [&name, node_name, &label.clone().unwrap_or_default()].map(|text| writer.string(text));
        let kind = declared.and_then(|declared| numbers.get(&declared.text)).copied().unwrap_or(unnamed_kind);
        writer.words(
            Section::Symbols,
            strings.into_iter().chain([kind, storage.stack(grammar, symbol).map_or(0, Id::index)]),
        );
    }
    kinds
}

fn write_token(writer: &mut Writer, grammar: &Grammar, id: TokenId, lexer: &Lexer, storage: &Storage) {
    let token @ Token { pattern, scan, .. } = &grammar.tokens[id];
    let is_layout = grammar.layout.is_some_and(|layout| layout.contains(&id));
    let stack = storage.stack(grammar, Symbol::Token(id));
    let flags = [
        (flag::IGNORED, token.ignored),
        (flag::SOFT, token.soft),
        (flag::SCAN, scan.is_some()),
        (flag::POP, token.pop),
        (flag::KEYWORD_HOST, lexer.keyword_hosts.contains(id)),
        (flag::LITERAL, is_layout || token.literal().is_some() && scan.is_none() && token.ty == TypeId::TEXT),
        (flag::IGNORE_CASE, matches!(pattern, Some(Pattern::Literal { ignore_case: true, .. }))),
        (flag::KEEP_TEXT, stack == Some(TypeId::TEXT)),
        (flag::PAYLOAD, stack.is_some_and(|stack| stack != TypeId::TEXT)),
    ];
    writer.word(
        Section::TokenFlags,
        flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| usize::from(flag)).sum(),
    );
    let text = token.literal().unwrap_or_default();
    let count = |brackets: &[u8]| text.iter().filter(|byte| brackets.contains(byte)).count() as u16;
    let brackets = if scan.is_some() { 0 } else { count(b"([{").wrapping_sub(count(b")]}")) };
    let strings = [writer.string(grammar.expected_name(id)), writer.string(text)];
    writer.words(Section::Tokens, strings.into_iter().chain([token.push.map_or(0, |mode| mode + 1), brackets.into()]));
}

fn write_productions(writer: &mut Writer, grammar: &Grammar) {
    let lists = grammar.rules.ids().filter(|&rule| matches!(grammar.rules[rule].kind, RuleKind::List { .. }));
    let in_repetition = graph::reachable(&grammar.rule_graph(|all| all), lists.map(Id::index));
    let mut can_be_empty = vec![false; grammar.rules.len()];
    grammar.productions.iter().filter(|p| p.symbols.is_empty()).for_each(|p| can_be_empty[p.rule.index()] = true);
    for production in grammar.productions.iter() {
        // Inside a repetition, `e -> e "+" t` is no list: the whole element around it is left out.
        let may_be_list = can_be_empty[production.rule.index()] || !in_repetition[production.rule.index()];
        let role = list_role(grammar, production, may_be_list);
        writer.words(
            Section::Productions,
            [grammar.number(Symbol::Rule(production.rule)), production.symbols.len(), role.into()],
        );
        writer.long(Section::DetailOffsets, writer.length(Section::Details));
        writer.words(Section::Details, production.symbols.iter().map(|&symbol| grammar.number(symbol)));
        for call in production.calls.iter().filter(|call| grammar.actions[call.action].fallible) {
            writer.words(Section::Details, [call.symbols.start, call.symbols.end]);
        }
    }
    writer.long(Section::DetailOffsets, writer.length(Section::Details));
}

fn list_role(grammar: &Grammar, production: &Production, may_be_list: bool) -> u16 {
    let own = Symbol::Rule(production.rule);
    let is_list = may_be_list && production.symbols.iter().filter(|&&symbol| symbol == own).count() == 1;
    match (&grammar.rules[production.rule].kind, &production.symbols[..]) {
        (RuleKind::List { .. }, [first, ..]) if *first == own => list::APPEND,
        (RuleKind::List { .. }, _) => list::SINGLE,
        (_, [first, _, ..]) if is_list && *first == own => list::LEFT,
        (_, [_, .., last]) if is_list && *last == own => list::RIGHT,
        _ => list::NONE,
    }
}
