//! Tokens, items and actions in the notation of textbooks.

use crate::lr::Action;
use crate::model::{Grammar, Item, Symbol};
use crate::support::bitset::TokenSet;
use crate::support::ids::{Id, TokenId};

/// A token's name, with the textbooks' `$` for the end of the input.
pub fn token_text(grammar: &Grammar, token: TokenId) -> String {
    if token == TokenId::END { "$".to_owned() } else { grammar.token_name(token) }
}

/// The name of a rule or a token.
pub fn symbol_text(grammar: &Grammar, symbol: Symbol) -> String {
    symbol.token().map_or_else(|| grammar.symbol_name(symbol), |token| token_text(grammar, token))
}

/// The tokens in the order declared, and the end of the input last.
pub fn in_order(tokens: &TokenSet) -> impl Iterator<Item = TokenId> {
    tokens.iter().filter(|&token| token != TokenId::END).chain(tokens.contains(TokenId::END).then_some(TokenId::END))
}

/// The names of `tokens`, [in order](in_order).
pub fn token_texts(grammar: &Grammar, tokens: &TokenSet) -> Vec<String> {
    in_order(tokens).map(|token| token_text(grammar, token)).collect()
}

/// `E -> E • "+" T`
pub fn item_text(grammar: &Grammar, item: Item) -> String {
    item_excerpt(grammar, item, usize::MAX)
}

/// An item with no more than `most` symbols on each side of its dot.
pub fn item_excerpt(grammar: &Grammar, item: Item, most: usize) -> String {
    let production = &grammar.productions[item.production];
    let (read, rest) = production.symbols.split_at(item.dot);
    let mut words = last_symbols(grammar, read, most);
    words.push("•".to_owned());
    words.extend(rest.iter().take(most).map(|&symbol| symbol_text(grammar, symbol)));
    words.extend((rest.len() > most).then(|| "…".to_owned()));
    format!("{} -> {}", grammar.rules[production.rule].name, words.join(" "))
}

/// The last `most` of `symbols`, after a `…` if there are more.
pub(super) fn last_symbols(grammar: &Grammar, symbols: &[Symbol], most: usize) -> Vec<String> {
    let hidden = symbols.len().saturating_sub(most);
    let shown = symbols[hidden..].iter().map(|&symbol| symbol_text(grammar, symbol));
    (hidden > 0).then(|| "…".to_owned()).into_iter().chain(shown).collect()
}

/// What the parser does on `token`.
pub fn action_text(grammar: &Grammar, token: TokenId, action: Action) -> String {
    match action {
        Action::Shift(_) if token == TokenId::END => "accept".to_owned(),
        Action::Shift(target) => format!("shift {}", target.index()),
        Action::Reduce(production) => format!("reduce {}", grammar.production_text(production)),
        Action::Error => "error (nonassoc)".to_owned(),
    }
}
