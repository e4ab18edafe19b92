//! What the runtime knows of each token, rule and production.

use super::open_end::far_readers;
use super::recovery::Lists;
use super::writer::Writer;
use crate::lexer::Lexer;
use crate::model::storage::Storage;
use crate::model::{Grammar, Production, RuleKind, Symbol, Token};
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Map, Set};
use crate::support::ids::{Id, IdVec, TokenId, TypeId};
use crate::syntax::{Name, Pattern, Placement};
use grammar_format::sections::{Section, shape, token as flag};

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
        let mut seen = Set::new();
        let names =
            rules.chain(grammar.tokens.iter().flat_map(|token| &token.name)).filter(|name| seen.insert(&name.text));
        names.cloned().map(Self::Named).chain([Self::Anonymous, Self::Error]).collect_vec()
    }
}

pub(super) fn write(
    writer: &mut Writer,
    grammar: &Grammar,
    lexer: &Lexer,
    storage: &Storage,
    lists: &Lists,
) -> Vec<Kind> {
    let kinds = write_symbols(writer, grammar, storage);
    let mut variants = IdVec::<TokenId, [usize; 2]>::filled(grammar.tokens.len(), [0; 2]);
    for (id, token) in grammar.tokens.entries() {
        if let Some((base, placement)) = token.variant_of {
            variants[base][usize::from(placement == Placement::SameLine)] = id.index();
        }
    }
    let far_readers = far_readers(grammar, lexer);
    for id in grammar.tokens.ids() {
        write_token(writer, grammar, id, lexer, storage, variants[id], &far_readers);
    }
    write_productions(writer, grammar, lists);
    kinds
}

fn write_symbols(writer: &mut Writer, grammar: &Grammar, storage: &Storage) -> Vec<Kind> {
    let kinds = Kind::all(grammar);
    let named = kinds
        .iter()
        .zip(1..)
        .filter_map(|(kind, number)| if let Kind::Named(name) = kind { Some((&name.text, number)) } else { None });
    let numbers: Map<_, _> = named.collect();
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

fn write_token(
    writer: &mut Writer,
    grammar: &Grammar,
    id: TokenId,
    lexer: &Lexer,
    storage: &Storage,
    variants: [usize; 2],
    far_readers: &TokenSet,
) {
    let token = &grammar.tokens[id];
    // A variant is never matched, but it has the text of its base.
    let base_id = grammar.base_token(id);
    let base @ Token { pattern, scan, .. } = &grammar.tokens[base_id];
    let has_no_text = base.implied.is_some() || grammar.layout.is_some_and(|layout| layout.contains(&base_id));
    let stack = storage.stack(grammar, Symbol::Token(id));
    let flags = [
        (flag::IGNORED, token.ignored),
        (flag::SOFT, token.soft),
        (flag::SCAN, token.scan.is_some() && !token.scan_reads_state),
        (flag::STATE_SCAN, token.scan_reads_state),
        (flag::WHEN, token.when.is_some()),
        (flag::LOOKAHEAD, token.has_lookahead()),
        (flag::POP, base.pops > 0),
        (flag::SWITCH, base.switches),
        (flag::FORK, token.fork),
        (flag::READS_FAR, far_readers.contains(id)),
        (flag::VARIANT, token.variant_of.is_some()),
        (flag::KEYWORD_HOST, lexer.keyword_hosts.contains(id)),
        (flag::LITERAL, has_no_text || base.literal().is_some() && scan.is_none() && token.ty == TypeId::TEXT),
        (flag::IGNORE_CASE, matches!(pattern, Some(Pattern::Literal { ignore_case: true, .. }))),
        (flag::KEEP_TEXT, stack == Some(TypeId::TEXT)),
        (flag::PAYLOAD, stack.is_some_and(|stack| stack != TypeId::TEXT)),
    ];
    writer.word(
        Section::TokenFlags,
        flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| usize::from(flag)).sum(),
    );
    let text = base.literal().unwrap_or_default();
    let brackets = if scan.is_some() { 0 } else { lexer.brackets[base_id] as u16 };
    let strings = [writer.string(grammar.expected_name(id)), writer.string(text)];
    let modes = [base.push.map_or(0, |mode| mode + 1), base.pops.into()];
    writer.words(Section::Tokens, strings.into_iter().chain(modes).chain(variants).chain([brackets.into()]));
}

fn shape_of(grammar: &Grammar, production: &Production) -> u16 {
    let leaves_node = matches!(grammar.rules[production.rule].kind, RuleKind::Named(_));
    let has_places = super::views::has_places(production);
    let flags = [
        (shape::NODE, leaves_node),
        (shape::WRAPS_TOKEN, leaves_node && !has_places && matches!(production.symbols[..], [Symbol::Token(_)])),
        (shape::PLACES, has_places),
        (shape::EFFECTS, !production.effects.is_empty()),
    ];
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag).sum()
}

fn write_productions(writer: &mut Writer, grammar: &Grammar, lists: &Lists) {
    let places = super::views::write_places(writer, grammar);
    for (id, production) in grammar.productions.entries() {
        let rule = grammar.number(Symbol::Rule(production.rule));
        writer.words(Section::Productions, [rule, production.symbols.len(), shape_of(grammar, production).into()]);
        writer.words(Section::Productions, [lists.roles[id].into(), lists.emptied(production).into(), places[id]]);
        writer.long(Section::DetailOffsets, writer.length(Section::Details));
        writer.words(Section::Details, production.symbols.iter().map(|&symbol| grammar.number(symbol)));
        for call in production.calls.iter().filter(|call| grammar.actions[call.action].fallible) {
            writer.words(Section::Details, [call.symbols.start, call.symbols.end]);
        }
    }
    writer.long(Section::DetailOffsets, writer.length(Section::Details));
}
