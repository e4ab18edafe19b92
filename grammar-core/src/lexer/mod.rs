//! Builds the lexer: one DFA for all tokens, with longest match and ties settled at compile time.

mod alphabet;
mod brackets;
mod conditions;
mod dfa;
mod keywords;
mod modes;
mod nfa;
mod overlaps;
mod pattern;
mod ties;

pub use alphabet::{Alphabet, units_to_bytes};
pub use dfa::{DEAD, Dfa, DfaState};
pub use overlaps::overlaps;

use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::lr::{self, Table};
use crate::model::Grammar;
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Map};
use crate::support::graph;
use crate::support::ids::{IdVec, TokenId};
use crate::syntax::{Input, Pattern, PatternUse};
use nfa::{LOOKAHEAD, Nfa};
use pattern::{Regex, Role};
use ties::SoftTie;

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
    /// For each token, where the patterns of its `#[before]` and `#[not_before]` start in the DFA, or else [`DEAD`].
    pub lookaheads: IdVec<TokenId, [usize; 2]>,
    soft_ties: Vec<SoftTie>,
}

/// A pattern for the DFA.
struct Member {
    /// Its token, or [`LOOKAHEAD`].
    accepts: TokenId,
    regex: Regex,
    span: Span,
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
        let (lookahead_members, lookahead_numbers) = lookaheads(grammar, unicode, errors);
        let (literals, regexes): (Vec<_>, Vec<_>) =
            patterns.into_iter().partition(|&(id, _)| grammar.tokens[id].literal().is_some());
        let mut parse = |(id, pattern)| {
            let span = grammar.tokens[id].span;
            let regex = Regex::new(pattern, span, Role::Token(&|| format!("`{}`", grammar.token_name(id))), unicode);
            regex.map(|regex| Member { accepts: id, regex, span }).map_err(|error| errors.push(*error)).ok()
        };
        let mut parsed = regexes.into_iter().filter_map(&mut parse).collect_vec();
        let mut brackets: IdVec<_, _> =
            grammar.tokens.iter().map(|token| brackets::of_text(token.literal().unwrap_or_default())).collect();
        for member in &parsed {
            brackets[member.accepts] = brackets::of_pattern(&member.regex.hir).unwrap_or(0);
        }
        let built = determinise(grammar, &parsed, unicode).and_then(|regexes| {
            let keywords = keywords::find(grammar, &regexes);
            parsed.extend(
                literals.into_iter().filter(|(id, _)| keywords.binary_search(id).is_err()).filter_map(&mut parse),
            );
            parsed.extend(lookahead_members);
            Ok((determinise(grammar, &parsed, unicode)?, keywords))
        });
        let (mut dfa, keywords) = built.map_err(|error| errors.push(*error)).ok()?;
        let soft_ties = ties::settle(grammar, &mut dfa, unicode, errors);
        modes::check(grammar, errors);
        dfa.minimise();
        let ends = keywords.iter().flat_map(|&keyword| keywords::walk(grammar, &dfa, keyword).pop()).flatten();
        let hosts = ends.filter_map(|state| keywords::hosts(grammar, &dfa, state).next());
        let keyword_hosts = TokenSet::of(grammar.tokens.len(), hosts);
        let start = |number: Option<usize>| number.map_or(DEAD, |number| dfa.lookaheads[number]);
        let lookaheads = lookahead_numbers.into_iter().map(|numbers| numbers.map(start)).collect();
        Some(Self { dfa, unicode, keywords, keyword_hosts, brackets, lookaheads, soft_ties })
    }

    /// Every token that may take the place of the soft `token`, and perhaps more.
    pub fn fallbacks(&self, grammar: &Grammar, token: TokenId) -> TokenSet {
        if grammar.layout.is_some_and(|layout| layout.contains(&token)) {
            // Inside brackets it yields to whatever comes next.
            return TokenSet::of(grammar.tokens.len(), grammar.tokens.ids().filter(|&other| other != token));
        }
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

/// The different patterns of `#[before]` and `#[not_before]`, and for each token the numbers of its two among them.
fn lookaheads(
    grammar: &Grammar,
    unicode: bool,
    errors: &mut Vec<Diagnostic>,
) -> (Vec<Member>, Vec<[Option<usize>; 2]>) {
    let mut members = Vec::new();
    let mut known = Map::new();
    let mut numbers = Vec::new();
    for token in grammar.tokens.iter() {
        numbers.push([&token.before, &token.not_before].map(|written| {
            let PatternUse { pattern, span, .. } = written.as_ref()?;
            *known.get_or_make(pattern, |_| {
                let regex = Regex::new(pattern, *span, Role::Lookahead, unicode).map_err(|error| errors.push(*error));
                members.push(Member { accepts: LOOKAHEAD, regex: regex.ok()?, span: *span });
                Some(members.len() - 1)
            })
        }));
    }
    (members, numbers)
}

/// The DFA of `members`. If it is too large, the error points to the largest of them.
fn determinise(grammar: &Grammar, members: &[Member], unicode: bool) -> Result<Dfa, Box<Diagnostic>> {
    let mut nfa = Nfa::new(unicode);
    let mut largest = (0, Span::call_site());
    for &Member { accepts, ref regex, span } in members {
        let before = nfa.nodes.len();
        nfa.add(accepts, regex).map_err(|limit| problems::past_limit(span, limit))?;
        if nfa.nodes.len() - before > largest.0 && accepts != TokenId::SPACE {
            largest = (nfa.nodes.len() - before, span);
        }
    }
    Dfa::new(grammar, &nfa, unicode).map_err(|limit| problems::past_limit(largest.1, limit).into())
}
