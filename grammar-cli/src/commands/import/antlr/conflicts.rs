//! Marks a grammar so that it settles its conflicts as ANTLR would, with no more marks than it needs.
//!
//! ANTLR looks ahead as far as it must, and of several readings takes the first. So a conflict is a fork, and
//! `#![ambiguity(first)]` chooses.

use super::parser::levels;
use super::writer::Body;
use crate::emit::names::Names;
use grammar_core::lr::Participants;
use grammar_core::model::Grammar;
use grammar_core::select::Analysis;
use grammar_core::syntax::Backend;
use std::collections::{BTreeMap, BTreeSet};

/// A grammar that needs `#[fork]` on more rules than this, or has more conflicts than that, gets `#![parser(glr)]`.
const MARKED_RULES: usize = 10;
const MARKED_CONFLICTS: usize = 3_000;
const FIRST: &str = "ambiguity(first)";

/// Ways to write `body`, whose grammar is `grammar`. The plainest comes first, and the last takes any conflict.
pub fn candidates<'a>(body: &Body<'a>, grammar: &Grammar, names: &mut Names) -> Vec<Body<'a>> {
    let with = |options: &[&str]| {
        let options = options.iter().map(|&option| option.to_owned()).chain(body.options.iter().cloned());
        Body { options: options.collect(), ..body.clone() }
    };
    let mut candidates = Vec::new();
    match Analysis::new(grammar, Backend::Glr).ok().and_then(|analysis| forking_rules(&analysis)) {
        Some(marked) if marked.is_empty() => {
            let ranked = levels::without_operators(&body.rules, names);
            candidates.extend(ranked.map(|(rules, levels)| Body { rules, levels, ..body.clone() }));
            candidates.push(body.clone());
        }
        Some(marked) => {
            let forking = candidates.push_mut(with(&[FIRST]));
            forking.rules.iter_mut().for_each(|rule| rule.is_fork = marked.contains(&rule.name));
        }
        None => {}
    }
    candidates.push(with(&["parser(glr)", FIRST]));
    candidates
}

/// A few rules such that one of them takes part in each conflict. `None` if that takes too many.
fn forking_rules(Analysis { grammar, table, .. }: &Analysis) -> Option<BTreeSet<String>> {
    if table.conflicts().count() > MARKED_CONFLICTS {
        return None;
    }
    let mut participants = Participants::new(grammar, &table.automaton);
    let mut unmarked = BTreeSet::new();
    for conflict in table.conflicts() {
        let rules = participants.of(conflict).into_iter().map(|id| &grammar.rules[grammar.alternatives[id].rule]);
        let names: BTreeSet<_> = rules.filter(|rule| !rule.inline).filter_map(|rule| rule.declared_name()).collect();
        unmarked.insert(names);
    }
    let mut marked = BTreeSet::new();
    while !unmarked.is_empty() && marked.len() < MARKED_RULES {
        let mut counts = BTreeMap::<&str, usize>::new();
        unmarked.iter().flatten().for_each(|name| *counts.entry(name).or_default() += 1);
        let (best, _) = counts.into_iter().max_by_key(|&(_, count)| count)?;
        unmarked.retain(|names| !names.contains(best));
        marked.insert(best.to_owned());
    }
    unmarked.is_empty().then_some(marked)
}
