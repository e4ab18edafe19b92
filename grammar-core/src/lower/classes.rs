//! Finds the labels that cover a class of tokens: those of precedence lines, and of inlined rules of single tokens.
//!
//! An error normally shows a rule's label where the parser could start that rule. But a precedence line is no rule, and
//! an inlined rule is gone from the tables, so their labels are put on the tokens instead.

use crate::model::{Grammar, Symbol};
use crate::support::collections::Set;
use crate::support::ids::{Id, RuleId, TokenId};
use crate::syntax::File;

pub(super) fn assign(file: &File, grammar: &mut Grammar) {
    for token in grammar.tokens.ids() {
        let label = grammar.tokens[token].level.and_then(|level| file.levels[level.index()].label.clone());
        grammar.tokens[token].classes.extend(label);
    }
    for rule in grammar.rules.ids() {
        if let Some(label) = grammar.rules[rule].label.clone().filter(|_| grammar.rules[rule].inline) {
            for token in single_tokens(grammar, rule).unwrap_or_default() {
                grammar.tokens[token].classes.push(label.clone());
            }
        }
    }
}

/// The tokens of `rule`, if each of its alternatives is one token, or one rule that is like it.
fn single_tokens(grammar: &Grammar, rule: RuleId) -> Option<Vec<TokenId>> {
    let mut tokens = Vec::new();
    let mut seen = Set::new();
    let mut waiting = vec![rule];
    while let Some(rule) = waiting.pop() {
        for &production in &grammar.rules[rule].productions {
            match grammar.productions[production].symbols[..] {
                [Symbol::Token(token)] => tokens.push(token),
                [Symbol::Rule(inner)] => waiting.extend(seen.insert(inner).then_some(inner)),
                _ => return None,
            }
        }
    }
    Some(tokens)
}
