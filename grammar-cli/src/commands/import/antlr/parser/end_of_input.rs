//! Finds the places where `EOF` goes without saying, because an entry always reads to the end.
//!
//! That is the last place in a rule that is itself only ever used in such places. Anywhere else, as in
//! `line: WORD (NEWLINE | EOF)`, it stays, as a token that is implied at the end of the input.

use super::super::read::ast::{Alternative, Count, EOF, Element, Rule, Term};
use std::collections::{HashMap, HashSet};

pub struct Endings<'a> {
    used: HashSet<&'a str>,
    /// The rules that some token can follow.
    followed: HashSet<&'a str>,
}

impl<'a> Endings<'a> {
    pub fn new(rules: &'a [Rule]) -> Self {
        let mut used = HashSet::new();
        let mut last_in = HashMap::<&str, Vec<&str>>::new();
        let mut pending = Vec::new();
        for rule in rules {
            visit_names(&rule.alternatives, true, &mut |name, is_last| {
                used.insert(name);
                if is_last { last_in.entry(&rule.name.text).or_default().push(name) } else { pending.push(name) }
            });
        }
        let mut followed = HashSet::new();
        while let Some(name) = pending.pop() {
            followed.insert(name);
            pending.extend(last_in.remove(name).unwrap_or_default());
        }
        Self { used, followed }
    }

    pub fn is_always_last(&self, rule: &str) -> bool {
        !self.followed.contains(rule)
    }

    /// Whether `rule` ends in `EOF`. One that may also end otherwise, as `end: ';' | EOF`, counts only if it is unused.
    pub fn is_entry(&self, rule: &Rule) -> bool {
        let is_used = self.used.contains(rule.name.text.as_str());
        if is_used { always_ends_in_eof(&rule.alternatives) } else { may_end_in_eof(&rule.alternatives) }
    }
}

fn always_ends_in_eof(alternatives: &[Alternative]) -> bool {
    alternatives.iter().all(|alternative| match alternative.elements.last().map(|last| &last.term) {
        Some(Term::Group(inner)) => always_ends_in_eof(inner),
        last => last.is_some_and(|term| term.is_named(EOF)),
    })
}

pub fn may_end_in_eof(alternatives: &[Alternative]) -> bool {
    let mut found = false;
    for last in alternatives.iter().filter_map(|alternative| alternative.elements.last()) {
        last.term.visit_leaves(&mut |leaf| found |= leaf.is_named(EOF));
    }
    found
}

pub fn without_final_eof(mut elements: &[Element]) -> &[Element] {
    while let [before @ .., last] = elements
        && match &last.term {
            Term::Repeat { term, .. } => term.is_named(EOF),
            term => term.is_named(EOF),
        }
    {
        elements = before;
    }
    elements
}

/// Calls `visit` with each name, and with whether it is in last place.
fn visit_names<'a>(alternatives: &'a [Alternative], is_last: bool, visit: &mut impl FnMut(&'a str, bool)) {
    for elements in alternatives.iter().map(|alternative| without_final_eof(&alternative.elements)) {
        for (index, element) in elements.iter().enumerate() {
            let is_last = is_last && index + 1 == elements.len();
            let (term, is_last) = match &element.term {
                Term::Repeat { term, count, .. } => (&**term, is_last && *count == Count::Optional),
                term => (term, is_last),
            };
            match term {
                Term::Name(name) => visit(&name.text, is_last),
                Term::Group(inner) => visit_names(inner, is_last, visit),
                _ => {}
            }
        }
    }
}
