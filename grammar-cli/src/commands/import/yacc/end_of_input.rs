//! Takes the end of the input out of the rules, and keeps the language.
//!
//! In Bison a rule may name the token numbered 0, which the lexer returns at the end and ever after. `grammar!` has no
//! such token, but an entry always reads up to the end. So each rule that can read the end gets a twin, `NAME_at_end`,
//! for the derivations that do, and a twin stands only in last place:
//!
//! ```text
//! file : line | file line ;        pub file -> file_before_end | file_at_end;
//! line : WORD ';' | WORD END ;     file_at_end -> line_at_end | file_before_end line_at_end;
//!                                  line_at_end -> WORD;
//!                                  file_before_end -> line | file_before_end line;
//!                                  line -> WORD ";";
//! ```
//!
//! Yacc prefers shifting the end to any reduction. The twins come first, so that they win those conflicts here too.

use super::model::{Alternative, Part, Rule, Symbol, Yacc};
use super::prune;
use crate::emit::names::Names;
use std::collections::{BTreeMap, BTreeSet};

/// Rewrites `yacc`, whose rules can all finish, so that no rule names the end of the input.
pub fn remove(yacc: &mut Yacc) {
    let readers = rules_where(yacc, |alternative, found| alternative.symbols().any(|symbol| found.contains(symbol)));
    if readers == yacc.end_tokens {
        return;
    }
    let starts: BTreeSet<_> = yacc.starts.iter().map(|(name, _)| name.clone()).collect();
    let used = prune::reachable(yacc, starts.iter());
    // Rules that the author left unused are kept, unlike those that splitting leaves over.
    let spare: Vec<_> = yacc.rules.iter().map(|rule| rule.name.clone()).filter(|name| !used.contains(name)).collect();
    let mut names = Names::default();
    for symbol in yacc.rules.iter().map(name_of).chain(yacc.tokens.iter().cloned()) {
        if let Symbol::Name(name) = symbol {
            names.reserve(&name);
        }
    }
    let mut twins = BTreeMap::new();
    for rule in yacc.rules.iter().filter(|rule| readers.contains(&name_of(rule))) {
        twins.entry(rule.name.clone()).or_insert_with(|| names.fresh(&format!("{}_at_end", rule.name)));
    }
    name_mid_rule_actions(yacc, &readers, &mut names);

    let needs_no_text = rules_where(yacc, |alternative, found| alternative.symbols().all(|it| found.contains(it)));
    let splitter = Splitter { ends: &yacc.end_tokens, twins: &twins, needs_no_text };
    let at_end: Vec<_> = yacc.rules.iter().filter_map(|rule| splitter.twin(rule)).collect();
    for rule in &mut yacc.rules {
        rule.alternatives.retain(|alternative| !alternative.symbols().any(|symbol| yacc.end_tokens.contains(symbol)));
    }
    yacc.rules.splice(0..0, at_end);
    for (start, twin) in twins.iter().filter(|(name, _)| starts.contains(*name)) {
        join_entry(yacc, start, twin, &mut names);
    }

    // A rule that always reads the end lives on only as its twin.
    prune::remove_endless(yacc);
    let used = prune::reachable(yacc, starts.iter().chain(&spare));
    yacc.rules.retain(|rule| used.contains(&rule.name));
    yacc.split_at_end = true;
}

fn name_of(rule: &Rule) -> Symbol {
    Symbol::Name(rule.name.clone())
}

/// The end tokens, and each rule with an alternative that `qualifies`, given the symbols found so far.
fn rules_where(yacc: &Yacc, qualifies: impl Fn(&Alternative, &BTreeSet<Symbol>) -> bool) -> BTreeSet<Symbol> {
    let mut found = yacc.end_tokens.clone();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Rules mostly use later ones.
        for rule in yacc.rules.iter().rev() {
            if rule.alternatives.iter().any(|alternative| qualifies(alternative, &found)) {
                changed |= found.insert(name_of(rule));
            }
        }
    }
    found
}

/// Makes an empty rule of each mid-rule action that a twin will copy. Two copies of `({})` would conflict.
fn name_mid_rule_actions(yacc: &mut Yacc, readers: &BTreeSet<Symbol>, names: &mut Names) {
    for mut rule in std::mem::take(&mut yacc.rules) {
        let mut actions = Vec::new();
        let copied = rule.alternatives.iter_mut().filter(|it| it.symbols().any(|symbol| readers.contains(symbol)));
        for part in copied.flat_map(|it| &mut it.parts).filter(|part| matches!(part, Part::MidRuleAction)) {
            let name = names.fresh(&format!("{}_action", rule.name));
            *part = Part::Symbol(Symbol::Name(name.clone()), rule.place.clone());
            actions.push(Rule { name, place: rule.place.clone(), alternatives: vec![Alternative::default()] });
        }
        yacc.rules.push(rule);
        yacc.rules.extend(actions);
    }
}

struct Splitter<'a> {
    ends: &'a BTreeSet<Symbol>,
    /// The name of each rule's twin.
    twins: &'a BTreeMap<String, String>,
    /// The symbols that can still be read once the input has ended.
    needs_no_text: BTreeSet<Symbol>,
}

impl Splitter<'_> {
    fn twin(&self, rule: &Rule) -> Option<Rule> {
        let name = self.twins.get(&rule.name)?.clone();
        let mut alternatives: Vec<_> = rule.alternatives.iter().flat_map(|it| self.endings(it)).collect();
        // `a: a END` would give `a_at_end -> a_at_end`, which adds nothing.
        alternatives.retain(|it| !it.symbols().eq([&Symbol::Name(name.clone())]));
        Some(Rule { name, place: rule.place.clone(), alternatives: distinct(alternatives) })
    }

    /// `alternative` up to each of the symbols in which the input can end.
    fn endings(&self, alternative: &Alternative) -> Vec<Alternative> {
        let mut endings = Vec::new();
        for (index, part) in alternative.parts.iter().enumerate() {
            let Part::Symbol(symbol @ Symbol::Name(name), place) = part else { continue };
            let twin = self.twins.get(name).map(|twin| Part::Symbol(Symbol::Name(twin.clone()), place.clone()));
            let is_end = self.ends.contains(symbol);
            let can_finish = || alternative.symbols().skip(index + 1).all(|later| self.needs_no_text.contains(later));
            if (is_end || twin.is_some()) && can_finish() {
                let parts = alternative.parts[..index].iter().cloned().chain(twin).collect();
                endings.push(Alternative { parts, ..alternative.clone() });
            }
            if is_end {
                break;
            }
        }
        endings
    }
}

/// Drops the repeats that `a: x END | x END END` would give.
fn distinct(mut alternatives: Vec<Alternative>) -> Vec<Alternative> {
    let mut seen = BTreeSet::new();
    let has_action = |alternative: &Alternative| alternative.symbols().count() < alternative.parts.len();
    alternatives.retain(|it| has_action(it) || seen.insert(it.symbols().cloned().collect::<Vec<_>>()));
    alternatives
}

/// Lets the entry `start` stand for both its own alternatives and those of its `twin`.
fn join_entry(yacc: &mut Yacc, start: &str, twin: &str, names: &mut Names) {
    let own = Symbol::Name(start.to_owned());
    let is_half = |rule: &Rule| rule.name == start || rule.name == twin;
    let halves = [own.clone(), Symbol::Name(twin.to_owned())];
    let is_used = yacc.alternatives().flat_map(Alternative::symbols).any(|symbol| halves.contains(symbol));
    let alternatives = if is_used {
        let inner = names.fresh(&format!("{start}_before_end"));
        yacc.rules.iter_mut().filter(|rule| rule.name == start).for_each(|rule| rule.name = inner.clone());
        let parts = yacc.rules.iter_mut().flat_map(|rule| &mut rule.alternatives).flat_map(|it| &mut it.parts);
        for part in parts {
            match part {
                Part::Symbol(symbol, _) if *symbol == own => *symbol = Symbol::Name(inner.clone()),
                _ => {}
            }
        }
        let only = |name| Alternative { parts: vec![Part::Symbol(Symbol::Name(name), 0..0)], ..Default::default() };
        vec![only(inner), only(twin.to_owned())]
    } else {
        distinct(yacc.rules.extract_if(.., |rule| is_half(rule)).flat_map(|rule| rule.alternatives).collect())
    };
    yacc.rules.insert(0, Rule { name: start.to_owned(), place: 0..0, alternatives });
}
