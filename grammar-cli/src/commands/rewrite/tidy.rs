//! Makes the unfolded rules readable.
//!
//! Unfolding gives a rule for every choice of the parser. This removes the helpers that are only empty, merges equal
//! rules, and writes a helper in place if it is used once and has nothing to choose.

use super::unfold::{NewAlternative, NewRules};
use grammar_core::model::Symbol;
use grammar_core::support::graph;
use grammar_core::support::ids::{Id, RuleId};
use std::collections::HashMap;

/// Tidies `rules`, whose first `entries` must stay. Returns the rules still in use, in the order to print them.
pub fn tidy(rules: &mut NewRules, entries: usize) -> Vec<RuleId> {
    drop_empty_helpers(rules);
    merge_equal(rules, entries);
    share_beginnings(rules, &in_use(rules, entries));
    inline_single_uses(rules, &in_use(rules, entries));
    let mut order = in_use(rules, entries);
    order.sort_by_key(|&id| rules[id].origin);
    order
}

fn in_use(rules: &NewRules, entries: usize) -> Vec<RuleId> {
    let uses = |id: RuleId| rules[id].alternatives.iter().flat_map(|it| &it.symbols).filter_map(|symbol| symbol.rule());
    let edges: Vec<Vec<_>> = rules.ids().map(|id| uses(id).map(Id::index).collect()).collect();
    let used = graph::reachable(&edges, 0..entries);
    rules.ids().filter(|id| used[id.index()]).collect()
}

fn drop_empty_helpers(rules: &mut NewRules) {
    let is_empty: Vec<_> =
        rules.iter().map(|rule| !rule.is_declared && rule.alternatives == [NewAlternative::default()]).collect();
    for alternative in rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        alternative.symbols.retain(|symbol| symbol.rule().is_none_or(|rule| !is_empty[rule.index()]));
    }
}

/// Turns `a -> x t | y t` into `a -> b t` where there is a rule `b -> x | y`, as the textbooks write operators.
fn share_beginnings(rules: &mut NewRules, used: &[RuleId]) {
    let is_solid = |alternatives: &[NewAlternative]| {
        alternatives.len() > 1 && alternatives.iter().all(|it| !it.symbols.is_empty())
    };
    let solid = used.iter().copied().filter(|&id| is_solid(&rules[id].alternatives));
    let known: HashMap<_, _> = solid.map(|id| (rules[id].alternatives.clone(), id)).collect();
    for &id in used {
        let mut beginnings = rules[id].alternatives.clone();
        let lasts: Vec<_> = beginnings.iter_mut().map(|beginning| beginning.symbols.pop()).collect();
        if let Some(&shared) = known.get(&beginnings)
            && let Some(last) = lasts[0].filter(|_| lasts.iter().all(|last| *last == lasts[0]))
        {
            rules[id].alternatives = vec![NewAlternative { rank: None, symbols: vec![Symbol::Rule(shared), last] }];
        }
    }
}

/// Puts the one alternative of a rule that the author did not write in the one place where the rule is used.
fn inline_single_uses(rules: &mut NewRules, used: &[RuleId]) {
    let mut users = HashMap::<RuleId, Vec<RuleId>>::new();
    for &user in used {
        let symbols = rules[user].alternatives.iter().flat_map(|alternative| &alternative.symbols);
        symbols.filter_map(|symbol| symbol.rule()).for_each(|rule| users.entry(rule).or_default().push(user));
    }
    // A rule with one user was discovered through it, so it comes later and is done first.
    for &id in used.iter().rev() {
        if let ([NewAlternative { rank: None, symbols }], false) = (&rules[id].alternatives[..], rules[id].is_declared)
            && let [user] = users.get(&id).map_or(&[][..], Vec::as_slice)
            && !symbols.is_empty()
        {
            let inner = symbols.clone();
            for alternative in &mut rules[*user].alternatives {
                if let Some(at) = alternative.symbols.iter().position(|&symbol| symbol == Symbol::Rule(id)) {
                    alternative.symbols.splice(at..=at, inner.iter().copied());
                }
            }
        }
    }
}

/// Refines a partition until the rules of each class have the same alternatives, as in minimising an automaton.
fn merge_equal(rules: &mut NewRules, entries: usize) {
    let renamed = |alternatives: &[NewAlternative], name: &dyn Fn(RuleId) -> RuleId| -> Vec<NewAlternative> {
        let symbol = |&symbol: &Symbol| symbol.rule().map_or(symbol, |rule| Symbol::Rule(name(rule)));
        alternatives
            .iter()
            .map(|it| NewAlternative { rank: it.rank, symbols: it.symbols.iter().map(symbol).collect() })
            .collect()
    };
    let mut class = graph::classes(rules.iter().map(|rule| (rule.origin, rule.is_declared)));
    loop {
        let by_class = |rule: RuleId| RuleId::new(class[rule.index()]);
        let refined =
            graph::classes(rules.iter().zip(&class).map(|(rule, own)| (own, renamed(&rule.alternatives, &by_class))));
        if refined == class {
            break;
        }
        class = refined;
    }
    // Classes are numbered in order of first appearance, and entries come first, so each entry stands for its class.
    let mut first: Vec<_> = (0..entries).map(RuleId::new).collect();
    for id in rules.ids() {
        first.extend((class[id.index()] == first.len()).then_some(id));
    }
    for rule in rules.iter_mut() {
        rule.alternatives = renamed(&rule.alternatives, &|used| first[class[used.index()]]);
    }
}
