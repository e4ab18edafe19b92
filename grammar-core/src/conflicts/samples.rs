//! Picks a short text for each token, so that an example reads `1 + 1` and not `INT "+" INT`.

use crate::lexer::{DEAD, Lexer, units_to_bytes};
use crate::model::Grammar;
use crate::support::collections::{CollectVec, Order, Set};
use crate::support::ids::{IdVec, TokenId};
use crate::syntax::{Input, Pattern};
use std::collections::VecDeque;

/// The most tokens of an example that are shown, and the most characters of one token.
const SHOWN: usize = 60;
/// How many texts are followed through one lexer state, in case the first ones are keywords.
const VISITS: u8 = 3;

/// A text for each token.
pub(super) struct Samples {
    bytes: IdVec<TokenId, Option<Vec<u8>>>,
    texts: IdVec<TokenId, String>,
    separator: &'static str,
}

impl Samples {
    /// A token that has no text of its own stands as its name.
    pub fn new(grammar: &Grammar, lexer: &Lexer) -> Self {
        let found = matched_texts(grammar, lexer);
        let own = |id: TokenId| grammar.tokens[id].literal().map(<[u8]>::to_vec).or_else(|| found[id].clone());
        let bytes: IdVec<_, _> = grammar.tokens.ids().map(|id| own(grammar.base_token(id))).collect();
        let text = |id: TokenId| bytes[id].as_deref().map_or_else(|| grammar.token_name(id), printable);
        let strict = grammar.options.strict_whitespace || matches!(grammar.options.input, Input::Bytes);
        let dfa = &lexer.dfa;
        let skips_space = !strict || {
            let after_space = &dfa.states[dfa.states[dfa.starts[0]].next[dfa.alphabet.class(b' '.into())]];
            after_space.accepts.iter().any(|&token| grammar.tokens[token].ignored)
        };
        let spaced = skips_space || matches!(grammar.options.input, Input::Tokens(_));
        let texts = grammar.tokens.ids().map(text).collect();
        Self { bytes, texts, separator: if spaced { " " } else { "" } }
    }

    /// A text that the lexer takes for `token`, if it has one.
    pub fn bytes(&self, token: TokenId) -> Option<&[u8]> {
        self.bytes[token].as_deref()
    }

    pub fn text(&self, token: TokenId) -> &str {
        &self.texts[token]
    }

    /// An input made of `tokens`, without its middle if it is long.
    pub fn input(&self, tokens: impl Iterator<Item = TokenId>) -> String {
        let mut texts = tokens.filter(|&token| token != TokenId::END).map(|token| self.text(token)).collect_vec();
        if texts.len() > SHOWN {
            texts.splice(SHOWN / 2..texts.len() - SHOWN / 2, ["…"]);
        }
        texts.join(self.separator)
    }
}

/// For each token, a shortest text that the lexer takes for it.
fn matched_texts(grammar: &Grammar, lexer: &Lexer) -> IdVec<TokenId, Option<Vec<u8>>> {
    let dfa = &lexer.dfa;
    let keywords: Set<_> =
        lexer.keywords.iter().filter_map(|&id| Some(grammar.tokens[id].literal()?.to_ascii_lowercase())).collect();
    let mut units = (b'a'..=b'z').chain(b'1'..=b'9').map(u32::from).collect_vec();
    let mut others = dfa.alphabet.samples();
    others.order_by_key(|&unit| !char::from_u32(unit).is_some_and(|character| character.is_ascii_graphic()));
    // One letter that is no keyword will do for each class.
    units.retain(|&unit| !keywords.contains(&[unit as u8][..]));
    units.extend(others);
    let mut classes = Set::new();
    units.retain(|&unit| classes.insert(dfa.alphabet.class(unit)));
    let units = units.into_iter().map(|unit| (unit, dfa.alphabet.class(unit))).collect_vec();

    let mut texts = IdVec::filled(grammar.tokens.len(), None);
    let mut visits = vec![0; dfa.states.len()];
    let mut queue: VecDeque<_> = dfa.starts.iter().map(|&start| (start, Vec::new())).collect();
    while let Some((state, text)) = queue.pop_front() {
        for &token in &dfa.states[state].accepts {
            if texts[token].is_none() && matches!(grammar.tokens[token].pattern, Some(Pattern::Regex { .. })) {
                let bytes = units_to_bytes(&text, lexer.unicode);
                texts[token] = (!keywords.contains(&bytes.to_ascii_lowercase())).then_some(bytes);
            }
        }
        for &(unit, class) in units.iter().filter(|_| text.len() < SHOWN) {
            let next = dfa.states[state].next[class];
            if next != DEAD && visits[next] < VISITS {
                visits[next] += 1;
                queue.push_back((next, [&text[..], &[unit]].concat()));
            }
        }
    }
    texts
}

/// `bytes` with all that a terminal would not show escaped.
fn printable(bytes: &[u8]) -> String {
    let Ok(text) = std::str::from_utf8(bytes) else { return bytes.escape_ascii().to_string() };
    let show = |character: char| match character {
        '"' | '\'' | '\\' => character.to_string(),
        _ => character.escape_debug().to_string(),
    };
    text.chars().map(show).collect()
}
