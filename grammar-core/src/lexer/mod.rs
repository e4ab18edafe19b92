//! Builds the lexer: one DFA for all tokens, with longest match and ties settled at compile time.

mod alphabet;
mod brackets;
mod dfa;
mod keywords;
mod modes;
mod nfa;
mod ties;

pub use alphabet::Alphabet;
pub use dfa::{DEAD, Dfa, DfaState};

use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::lr::{self, Table};
use crate::model::Grammar;
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::graph;
use crate::support::ids::{Id, IdVec, TokenId};
use crate::syntax::{Input, Pattern};
use nfa::Nfa;
use regex_syntax::hir::Hir;

/// A grammar's lexer. With an outside lexer, it matches nothing.
#[derive(Clone, Debug)]
pub struct Lexer {
    /// Matches every token but the keywords.
    pub dfa: Dfa,
    /// Whether the DFA reads characters, not bytes.
    pub unicode: bool,
    /// The literals that are looked up after the DFA has matched.
    pub keywords: Vec<TokenId>,
    /// The tokens whose text may be a keyword.
    pub keyword_hosts: TokenSet,
    /// How many more brackets each token opens than it closes.
    pub brackets: IdVec<TokenId, i16>,
    soft_ties: Vec<SoftTie>,
}

/// Two soft tokens that only their place in the grammar can tell apart.
#[derive(Clone, Debug)]
struct SoftTie {
    tokens: [TokenId; 2],
    example: String,
}

/// Characters as UTF-8, or bytes as they are.
pub fn units_to_bytes(units: &[u32], unicode: bool) -> Vec<u8> {
    if unicode {
        units.iter().filter_map(|&unit| char::from_u32(unit)).collect::<String>().into_bytes()
    } else {
        units.iter().map(|&unit| unit as u8).collect_vec()
    }
}

impl Lexer {
    /// Builds the lexer. A token in error is left out, and its fault added to `errors`.
    pub fn new(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Option<Self> {
        let unicode = !matches!(grammar.options.input, Input::Bytes);
        let space = Pattern::Regex { source: r"[ \t\r\n]".to_owned(), unicode: true };
        let mut patterns = Vec::new();
        for (id, token) in grammar.tokens.entries().filter(|_| !matches!(grammar.options.input, Input::Tokens(_))) {
            let default = (id == TokenId::SPACE && unicode && !grammar.options.strict_whitespace).then_some(&space);
            patterns.extend(token.pattern.as_ref().or(default).map(|pattern| (id, pattern)));
        }
        let (literals, regexes): (Vec<_>, Vec<_>) =
            patterns.into_iter().partition(|&(id, _)| grammar.tokens[id].literal().is_some());
        let mut parse = |(id, pattern)| {
            nfa::parse(grammar, id, pattern, unicode).map(|hir| (id, hir)).map_err(|e| errors.push(*e)).ok()
        };
        let mut parsed = regexes.into_iter().filter_map(&mut parse).collect_vec();
        let mut brackets: IdVec<_, _> =
            grammar.tokens.iter().map(|token| brackets::of_text(token.literal().unwrap_or_default())).collect();
        parsed.iter().for_each(|(id, hir)| brackets[*id] = brackets::of_pattern(hir).unwrap_or(0));
        let built = determinise(grammar, &parsed, unicode).and_then(|regexes| {
            let keywords = keywords::find(grammar, &regexes);
            parsed.extend(
                literals.into_iter().filter(|(id, _)| keywords.binary_search(id).is_err()).filter_map(&mut parse),
            );
            Ok((determinise(grammar, &parsed, unicode)?, keywords))
        });
        let (mut dfa, keywords) = built.map_err(|error| errors.push(*error)).ok()?;
        let soft_ties = ties::settle(grammar, &mut dfa, unicode, errors);
        modes::check(grammar, errors);
        dfa.minimise();
        let ends = keywords.iter().flat_map(|&keyword| keywords::walk(grammar, &dfa, keyword).pop()).flatten();
        let keyword_hosts = TokenSet::of(grammar.tokens.len(), ends.map(|state| dfa.states[state].accepts[0]));
        Some(Self { dfa, unicode, keywords, keyword_hosts, brackets, soft_ties })
    }

    /// Every token that may take the place of the soft `token`, and perhaps more.
    pub fn fallbacks(&self, grammar: &Grammar, token: TokenId) -> TokenSet {
        let states = &self.dfa.states;
        let passed: Vec<usize> = if self.keywords.contains(&token) {
            keywords::walk(grammar, &self.dfa, token).concat()
        } else {
            let mut backward = vec![Vec::new(); states.len()];
            for (state, successors) in self.dfa.edges().into_iter().enumerate() {
                successors.into_iter().for_each(|successor| backward[successor].push(state));
            }
            let leads =
                graph::reachable(&backward, (0..states.len()).filter(|&state| states[state].accepts.contains(&token)));
            (0..states.len()).filter(|&state| leads[state]).collect_vec()
        };
        let mut found =
            TokenSet::of(grammar.tokens.len(), passed.iter().flat_map(|&state| states[state].accepts.clone()));
        if found.intersects(&self.keyword_hosts) {
            let starts_with = |text: &[u8], keyword: &[u8]| {
                text.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword))
            };
            for &keyword in &self.keywords {
                let spelling = grammar.tokens[keyword].literal().unwrap_or_default();
                if grammar.tokens[token].literal().is_none_or(|text| starts_with(text, spelling)) {
                    found.insert(keyword);
                }
            }
        }
        found.remove(token);
        found
    }

    /// Reports soft tokens that match the same text where the parser could take either.
    pub fn check_soft_ties(&self, grammar: &Grammar, table: &Table, errors: &mut Vec<Diagnostic>) {
        if self.soft_ties.is_empty() {
            return;
        }
        let below = table.automaton.predecessors();
        for SoftTie { tokens, example } in &self.soft_ties {
            if lr::can_shift_both(grammar, table, &below, *tokens) {
                errors.push(ties::tie_error(grammar, *tokens, example, problems::soft_tie));
            }
        }
    }
}

fn determinise(grammar: &Grammar, patterns: &[(TokenId, Hir)], unicode: bool) -> Result<Dfa, Box<Diagnostic>> {
    let mut nfa = Nfa::new(unicode);
    let mut largest = (0, Span::call_site());
    for (token, hir) in patterns {
        let before = nfa.nodes.len();
        let span = grammar.tokens[*token].span;
        nfa.add(*token, hir).map_err(|limit| problems::past_limit(span, limit))?;
        if nfa.nodes.len() - before > largest.0 && token.index() > TokenId::SPACE.index() {
            largest = (nfa.nodes.len() - before, span);
        }
    }
    Dfa::new(grammar, &nfa, unicode).map_err(|limit| problems::past_limit(largest.1, limit).into())
}
