//! Of two tokens that match the same text, ANTLR takes the first. `grammar!` takes the literal, or else the narrower
//! pattern, which is mostly the same one. Where it is not, the later token gets a lower priority.

use super::token::Token;
use grammar_core::diagnostic::Diagnostic;
use grammar_core::support::ids::{Id, TokenId};

/// Fails if there can be no lexer for `tokens`.
pub fn assign(tokens: &mut [Token]) -> Result<(), Box<Diagnostic>> {
    let overlaps = overlaps(tokens)?;
    let mut lists_of = vec![Vec::new(); tokens.len()];
    for (number, list) in overlaps.iter().enumerate() {
        list.iter().for_each(|&token| lists_of[token].push(number));
    }
    let is_within = |inner: usize, outer: usize| lists_of[inner].iter().all(|&list| overlaps[list].contains(&outer));
    for loser in 0..tokens.len() {
        let mut winners: Vec<_> = lists_of[loser].iter().map(|&list| overlaps[list][0]).collect();
        winners.sort_unstable();
        winners.dedup();
        for winner in winners.into_iter().filter(|&winner| winner != loser) {
            let wins_anyway = match [winner, loser].map(|token| tokens[token].pattern.is_literal()) {
                [true, false] => true,
                [false, true] => false,
                _ => is_within(winner, loser) && !is_within(loser, winner),
            };
            tokens[loser].priority = tokens[loser].priority.min(tokens[winner].priority - i64::from(!wins_anyway));
        }
    }
    Ok(())
}

/// For each text, the indices of the tokens that match it, in order. A token with a condition is in no tie.
fn overlaps(tokens: &[Token]) -> Result<Vec<Vec<usize>>, Box<Diagnostic>> {
    let line =
        |(index, token): (usize, &Token)| format!("{}T{index} = {};\n", token.attributes(), token.pattern.source());
    let lines: String = tokens.iter().enumerate().map(line).collect();
    let body = format!("#![strict_whitespace] {lines} start -> ;").parse().expect("tokens are written as Rust");
    let first = TokenId::SPACE.index() + 1;
    let indices = |list: Vec<TokenId>| {
        list.into_iter().map(|id| id.index() - first).filter(|&index| !tokens[index].is_at_end).collect()
    };
    Ok(grammar_core::lexer::overlaps(&grammar_core::read(body).grammar)?.into_iter().map(indices).collect())
}
