//! ANTLR takes a rule that no input can finish, such as `list: ITEM list`, and `grammar!` does not.

use super::super::lexer::Vocabulary;
use super::super::notes::{Note, Notes};
use super::super::read::ast::Count;
use super::super::target::{Alternative, Rule, Term};
use std::collections::HashSet;

/// Gives such rules an alternative that no real input has, so that they and their users can stay.
pub fn give_way_out(rules: &mut [Rule], vocabulary: &mut Vocabulary, notes: &mut Notes) {
    let mut stuck: HashSet<_> = rules.iter().map(|rule| rule.name.clone()).collect();
    let mut way_out = None;
    // Rules mostly use later ones, so from the end few rounds are needed, and the last one that is stuck is a cause.
    while !stuck.is_empty() {
        let before = stuck.len();
        for rule in rules.iter().rev() {
            if stuck.contains(&rule.name) && can_finish(&rule.alternatives, &stuck) {
                stuck.remove(&rule.name);
            }
        }
        if stuck.len() == before
            && let Some(rule) = rules.iter_mut().rfind(|rule| stuck.contains(&rule.name))
        {
            let token = way_out.get_or_insert_with(|| vocabulary.add_placeholder("UNFINISHED"));
            rule.alternatives.push(Alternative::of([Term::Symbol(token.clone())]));
            notes.add(Note::Endless, &rule.name);
        }
    }
}

fn can_finish(alternatives: &[Alternative], stuck: &HashSet<String>) -> bool {
    alternatives.iter().any(|alternative| alternative.items.iter().all(|item| term_can_finish(&item.term, stuck)))
}

fn term_can_finish(term: &Term, stuck: &HashSet<String>) -> bool {
    match term {
        Term::Symbol(symbol) => !stuck.contains(&symbol.name),
        Term::Group(alternatives) => can_finish(alternatives, stuck),
        Term::Repeat(term, count) => *count != Count::AtLeastOne || term_can_finish(term, stuck),
    }
}
