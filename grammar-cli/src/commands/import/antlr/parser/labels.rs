//! Labels as the bindings and `#[name]`s of views.

use super::super::notes::{Note, Notes};
use super::super::target::{Alternative, Rule, Term};
use std::collections::HashSet;

const RUST_KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";

/// The binding for a label. It names a method, so it is in snake case.
pub fn binding(label: &str) -> String {
    let mut name = String::new();
    let mut previous = '_';
    for character in label.chars() {
        name.extend((character.is_uppercase() && previous != '_' && !previous.is_uppercase()).then_some('_'));
        name.extend(character.to_lowercase().filter(|&it| it != '_' || previous != '_'));
        previous = character;
    }
    let is_usable = name.starts_with(char::is_alphabetic);
    if !is_usable {
        format!("label{name}")
    } else if RUST_KEYWORDS.split(' ').any(|it| it == name) {
        name + "_"
    } else {
        name
    }
}

/// `AddExpr` for `addExpr`, `add_expr` and `ADD_EXPR`. Only letters and digits are kept.
pub fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split(|it: char| !it.is_alphanumeric()) {
        let has_small_letter = word.contains(char::is_lowercase);
        let mut letters = word.chars();
        camel.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        camel.extend(letters.map(|letter| if has_small_letter { letter } else { letter.to_ascii_lowercase() }));
    }
    if camel.starts_with(char::is_alphabetic) { camel } else { format!("Case{camel}") }
}

/// Whether the grammar has labels, and so is to have views.
pub fn are_used(rules: &[Rule]) -> bool {
    let mut found = false;
    for alternative in rules.iter().flat_map(|rule| &rule.alternatives) {
        found |= alternative.name.is_some();
        alternative.visit_items(&mut |item| found |= item.binding.is_some());
    }
    found
}

/// Gives each alternative the name of its own that views need, unless its only symbol gives it one.
pub fn name_alternatives(rules: &mut [Rule], notes: &mut Notes) {
    for rule in rules.iter_mut().filter(|rule| rule.alternatives.len() > 1) {
        // Names that differ only in case count as the same, so that it does not matter how views would spell them.
        let mut taken = HashSet::new();
        let mut claim = |name: &str| taken.insert(name.to_lowercase());
        let mut unnamed = Vec::new();
        for alternative in &mut rule.alternatives {
            let own = alternative.name.clone().or_else(|| implied_name(alternative));
            if !own.is_some_and(|name| claim(&name)) {
                unnamed.push(alternative);
            }
        }
        for alternative in unnamed {
            let stem = alternative.name.clone().unwrap_or_else(|| invented_name(&rule.name, alternative));
            let mut name = stem.clone();
            let mut number = 1;
            while !claim(&name) {
                number += 1;
                name = format!("{stem}{number}");
            }
            match alternative.name.replace(name.clone()) {
                Some(label) => notes.add(Note::Renamed, format!("a further {label} in {} to {name}", rule.name)),
                None => notes.add(Note::InventedNames, &rule.name),
            }
        }
    }
}

fn implied_name(alternative: &Alternative) -> Option<String> {
    let name = &alternative.only_symbol()?.name;
    let word = name.strip_prefix('"').and_then(|it| it.trim_end_matches('i').strip_suffix('"')).unwrap_or(name);
    let is_word = word.starts_with(|it: char| it.is_ascii_alphabetic())
        && word.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    is_word.then(|| camel_case(word))
}

/// A name after the first two symbols that have words in them, apart from the alternative's own `rule`.
fn invented_name(rule: &str, alternative: &Alternative) -> String {
    let mut words = Vec::new();
    alternative.visit_items(&mut |item| {
        if let Term::Symbol(symbol) = item.term.repeated_part() {
            let word = symbol.name.rsplit_once('"').map_or(symbol.name.as_str(), |(literal, _)| literal);
            words.extend(Some(word).filter(|it| *it != rule && it.contains(char::is_alphabetic) && !it.contains('\\')));
        }
    });
    match &words[..] {
        _ if alternative.items.is_empty() => "Empty".to_owned(),
        [] if alternative.starts_with_operand(rule) || alternative.ends_with_operand(rule) => "Operation".to_owned(),
        _ => camel_case(&words[..words.len().min(2)].join("_")),
    }
}
