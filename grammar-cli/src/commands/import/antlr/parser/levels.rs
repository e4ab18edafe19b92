//! Precedence lines in place of `#[operators]`, which every back end can then run.
//!
//! A line settles every conflict on its tokens, also one that is not between operators. So this is only for a grammar
//! in which `#[operators]` has left no conflict.

use super::super::target::{Alternative, Rule, Symbol, Term};
use crate::emit::names::Names;
use std::collections::HashSet;

/// One precedence line.
#[derive(Clone)]
pub struct Level {
    pub word: &'static str,
    pub members: Vec<String>,
}

/// The rules without `#[operators]`, and the lines for them. `None` unless each operator after an operand starts with
/// tokens of its own.
pub fn without_operators(rules: &[Rule], names: &mut Names) -> Option<(Vec<Rule>, Vec<Level>)> {
    let mut rules = rules.to_vec();
    let mut levels = Vec::new();
    let mut ranked = HashSet::new();
    for Rule { name, alternatives, has_operators, .. } in rules.iter_mut().filter(|rule| rule.has_operators) {
        *has_operators = false;
        // Without an operand on the right, operators cannot compete.
        if !alternatives.iter().any(|alternative| alternative.ends_with_operand(name)) {
            continue;
        }
        for alternative in alternatives.iter_mut().rev() {
            if alternative.starts_with_operand(name) {
                let tokens = tokens(&alternative.items[1].term)?;
                if !tokens.iter().all(|token| ranked.insert(token.name.clone())) {
                    return None;
                }
                let members: Vec<_> = tokens.iter().map(|token| token.source.clone()).collect();
                // An alternative has the level of its last token.
                let needs_mark = alternative.items.len() > 3 && alternative.ends_with_operand(name);
                alternative.level = needs_mark.then(|| members[0].clone());
                let word = if std::mem::take(&mut alternative.groups_right) { "right" } else { "left" };
                levels.push(Level { word, members });
            } else if alternative.ends_with_operand(name) {
                let level = names.fresh("PREFIX");
                alternative.level = Some(level.clone());
                levels.push(Level { word: "precedence", members: vec![level] });
            }
        }
    }
    Some((rules, levels))
}

/// The tokens of `term`, if it is one or a choice of them.
fn tokens(term: &Term) -> Option<Vec<&Symbol>> {
    let symbols = match term {
        Term::Symbol(symbol) => vec![symbol],
        Term::Group(alternatives) => alternatives.iter().map(Alternative::only_symbol).collect::<Option<_>>()?,
        Term::Repeat(..) => return None,
    };
    symbols.iter().all(|symbol| symbol.is_token).then_some(symbols)
}
