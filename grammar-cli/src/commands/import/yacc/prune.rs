//! Checks a yacc grammar's names, and removes what Bison would only warn of but `grammar!` refuses.

use super::model::{Alternative, Part, Symbol, Yacc};
use super::scanner::error;
use crate::io::message::Message;
use std::collections::{BTreeMap, BTreeSet};

/// One error for each name that is neither a token nor a rule, or is both.
pub fn name_errors(yacc: &Yacc) -> Vec<Message> {
    let tokens: BTreeSet<_> = yacc.tokens.iter().collect();
    let rules: BTreeSet<_> = yacc.rules.iter().map(|rule| &rule.name).collect();
    let mut errors = Vec::new();
    let mut reported = BTreeSet::new();
    for (name, place) in yacc.starts.iter().filter(|(name, _)| !rules.contains(name)) {
        errors.push(*error(place.clone(), format!("the start symbol `{name}` has no rule")));
    }
    for rule in &yacc.rules {
        let is_token = rule.name == "error" || tokens.contains(&Symbol::Name(rule.name.clone()));
        if is_token && reported.insert(&rule.name) {
            errors.push(*error(rule.place.clone(), format!("`{}` is a token, so it cannot have a rule", rule.name)));
        }
    }
    for part in yacc.alternatives().flat_map(|alternative| &alternative.parts) {
        if let Part::Symbol(symbol @ Symbol::Name(name), place) = part
            && !tokens.contains(symbol)
            && !rules.contains(name)
            && reported.insert(name)
        {
            errors.push(*error(place.clone(), format!("`{name}` is not declared as a token, and has no rule")));
        }
    }
    errors
}

/// Removes the rules that no input can finish, with the alternatives that use them. Returns their names.
pub fn remove_endless(yacc: &mut Yacc) -> BTreeSet<String> {
    let mut endless: BTreeSet<_> = yacc.rules.iter().map(|rule| rule.name.clone()).collect();
    let finishes = |alternative: &Alternative, endless: &BTreeSet<String>| {
        alternative.symbols().all(|symbol| !matches!(symbol, Symbol::Name(name) if endless.contains(name)))
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Rules mostly use later ones.
        for rule in yacc.rules.iter().rev() {
            if endless.contains(&rule.name) && rule.alternatives.iter().any(|it| finishes(it, &endless)) {
                changed = endless.remove(&rule.name);
            }
        }
    }
    for rule in &mut yacc.rules {
        rule.alternatives.retain(|alternative| finishes(alternative, &endless));
    }
    yacc.rules.retain(|rule| !rule.alternatives.is_empty());
    endless
}

/// The names that the rules called `roots` lead to, their own included.
pub fn reachable<'a>(yacc: &'a Yacc, roots: impl Iterator<Item = &'a String>) -> BTreeSet<String> {
    let mut uses = BTreeMap::<_, Vec<_>>::new();
    for rule in &yacc.rules {
        uses.entry(&rule.name).or_default().extend(rule.alternatives.iter().flat_map(Alternative::symbols));
    }
    let mut pending: Vec<_> = roots.collect();
    let mut reached = BTreeSet::new();
    while let Some(name) = pending.pop() {
        reached.insert(name.clone());
        for symbol in uses.remove(name).unwrap_or_default() {
            if let Symbol::Name(used) = symbol {
                pending.push(used);
            }
        }
    }
    reached
}
