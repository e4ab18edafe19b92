//! Faults in the shape of a grammar, which no back end could take, and parts that nothing uses.

use crate::diagnostic::Diagnostic;
use crate::diagnostic::problems;
use crate::model::sets;
use crate::model::{Grammar, RuleKind, Symbol};
use crate::support::collections::{CollectVec, Map, Set};
use crate::support::graph::{self, Components};
use crate::support::ids::{Id, IdVec, RuleId, TokenId};
use crate::syntax::{File, TermKind};

/// Without errors from here, every rule derives some input, and inlining ends. No rule derives just itself, except
/// under `#![conflicts]`, where [`endless_cycle`](crate::lr::endless_cycle) has the last word.
pub fn structure(file: &File, grammar: &Grammar, errors: &mut Vec<Diagnostic>) {
    let finishes = never_finishing(file, grammar, errors);
    cycles(grammar, &finishes, errors);
    recursive_inlining(grammar, errors);
}

fn first_named(grammar: &Grammar, members: &[usize]) -> Option<RuleId> {
    let rules = members.iter().map(|&member| RuleId::new(member));
    rules.filter(|&rule| matches!(grammar.rules[rule].kind, RuleKind::Named(_))).min()
}

/// The rules that have lost alternatives to earlier errors.
fn damaged<'a>(file: &'a File, grammar: &'a Grammar) -> impl Iterator<Item = RuleId> + 'a {
    let mut written = Map::<&str, usize>::new();
    file.rules.iter().for_each(|rule| *written.get_or_default(&rule.name.text) += rule.alternatives.len());
    grammar.rules.ids().filter(move |&id| {
        let rule = &grammar.rules[id];
        let is_short =
            |name: &str| file.broken.contains(&name.to_owned()) || written.get(name) != Some(&rule.productions.len());
        rule.productions.is_empty() || rule.declared_name().is_some_and(is_short)
    })
}

/// Reports only the rules that are stuck on their own account, not those that use them. Tells which rules finish.
fn never_finishing(file: &File, grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> IdVec<RuleId, bool> {
    let mut productions = grammar.bare();
    productions.extend(damaged(file, grammar).map(|rule| (rule, &[][..])));
    let finishes = sets::deriving(grammar.rules.len(), &productions, true);
    let mut needs = grammar.rule_graph(|all| all);
    needs.iter_mut().for_each(|needed| needed.retain(|&rule| !finishes[RuleId::new(rule)]));
    let components = Components::new(&needs);
    for (index, members) in components.members.iter().enumerate() {
        let closed = members.iter().flat_map(|&member| &needs[member]).all(|&needed| components.of[needed] == index);
        if let Some(rule) = first_named(grammar, members).filter(|&rule| closed && !finishes[rule]) {
            errors.push(problems::never_finishes(grammar.rules[rule].span, &grammar.rules[rule].name));
        }
    }
    finishes
}

fn cycles(grammar: &Grammar, finishes: &IdVec<RuleId, bool>, errors: &mut Vec<Diagnostic>) {
    // `#![conflicts]` takes one side of each conflict as yacc does, which may break the cycle. A fork takes both.
    let may_be_settled = grammar.options.conflicts.is_some() && !grammar.alternatives.iter().any(|it| it.fork);
    let derives_alone = grammar.unit_graph();
    let components = Components::new(&derives_alone);
    let mut lists_reported = Set::new();
    for members in
        components.members.iter().filter(|members| components.cyclic[members[0]] && finishes[RuleId::new(members[0])])
    {
        let rule = first_named(grammar, members).unwrap_or(RuleId::new(members[0]));
        let definition = &grammar.rules[rule];
        if let RuleKind::List { .. } = definition.kind {
            let item = grammar.symbols_text(&grammar.productions[definition.productions[0]].symbols);
            if lists_reported.insert(item.clone()) {
                errors.push(problems::empty_repetition(definition.span, &item));
            }
        } else if !may_be_settled && let Some(cycle) = graph::shortest_cycle(&derives_alone, rule.index()) {
            let next = Symbol::Rule(RuleId::new(cycle[1]));
            let productions = definition.productions.iter().map(|&production| &grammar.productions[production]);
            let step =
                productions.filter(|production| production.symbols.contains(&next)).min_by_key(|p| p.symbols.len());
            let span = step.map_or(definition.span, |step| grammar.alternatives[step.alternative].span);
            let path = cycle.into_iter().map(RuleId::new).collect_vec();
            errors.push(problems::cycle(span, &path_text(grammar, &path)));
        }
    }
}

/// A path through the rules as `` `a -> b -> a` ``.
pub(crate) fn path_text(grammar: &Grammar, path: &[RuleId]) -> String {
    const SHOWN: usize = 12;
    let mut names = path.iter().map(|&rule| grammar.rules[rule].name.as_str()).collect_vec();
    if names.len() > SHOWN {
        names.splice(SHOWN / 2..names.len() - SHOWN / 2, ["…"]);
    }
    format!("`{}`", names.join(" -> "))
}

/// The graph of the rules that may be inlined: `#[inline]` ones, and sugar.
pub(crate) fn inlining_graph(grammar: &Grammar) -> Vec<Vec<usize>> {
    let mut edges = grammar.rule_graph(|all| all);
    for (id, rule) in grammar.rules.entries() {
        if !rule.inline && !matches!(rule.kind, RuleKind::Sugar) {
            edges[id.index()].clear();
        }
    }
    edges
}

pub(crate) fn recursive_inlining(grammar: &Grammar, errors: &mut Vec<Diagnostic>) {
    let components = Components::new(&inlining_graph(grammar));
    for members in components.members.iter().filter(|members| components.cyclic[members[0]]) {
        if let Some(rule) = first_named(grammar, members) {
            errors.push(problems::inline_recursion(grammar.rules[rule].span, &grammar.rules[rule].name));
        }
    }
}

/// A textbook's `E -> E + T` is a valid repetition here, which fails far from its cause. This names the cause.
pub fn note_unquoted_operators(file: &File, diagnostics: &mut [Diagnostic]) {
    let echoes = ["conflict", "cycle", "never_finishes", "empty_repetition", "left_recursion", "hidden_left_recursion"];
    let Some(error) = diagnostics.iter_mut().find(|error| echoes.contains(&error.code)) else { return };
    let mut alternatives = file.rules.iter().flat_map(|rule| rule.alternatives.iter().map(move |own| (rule, own)));
    error.notes.extend(alternatives.find_map(|(rule, alternative)| {
        let [first, _, ..] = &alternative.items[..] else { return None };
        let TermKind::Repeat(repeat) = &first.term.kind else { return None };
        let is_own = matches!(&repeat.item.kind, TermKind::Name(name, _) if name.text == rule.name.text);
        let sign = if repeat.may_be_empty { '*' } else { '+' };
        (is_own && repeat.separator.is_none()).then(|| problems::unquoted_operator(&rule.name.text, sign))
    }));
}

/// Warns of rules, tokens and precedence levels that nothing uses, unless they are a fragment's.
pub fn unused(file: &File, grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    let reachable = grammar.reachable();
    let mut seen: Set<_> = (grammar.rules.entries())
        .filter_map(|(id, rule)| match &rule.kind {
            RuleKind::Named(name) if reachable[id] => Some(name.text.as_str()),
            _ => None,
        })
        .collect();
    for rule in file.rules.iter().filter(|rule| !rule.is_from_fragment && seen.insert(&rule.name.text)) {
        warnings.push(problems::unreachable_rule(rule.name.span(), &rule.name.text));
    }

    let mut used_tokens = IdVec::<TokenId, bool>::filled(grammar.tokens.len(), false);
    let mut used_levels = IdVec::filled(grammar.levels.len(), false);
    for production in grammar.productions.iter() {
        for token in production.symbols.iter().filter_map(|symbol| symbol.token()) {
            used_tokens[token] = true;
            grammar.tokens[token].level.into_iter().for_each(|level| used_levels[level] = true);
        }
        production.prec.into_iter().for_each(|(level, _)| used_levels[level] = true);
    }
    let from_fragments = file.tokens.iter().filter(|token| token.is_from_fragment).flat_map(|token| &token.name);
    let from_fragments: Set<_> = from_fragments.map(|name| &name.text).collect();
    for (id, token) in grammar.tokens.entries() {
        let is_layout = grammar.layout.is_some_and(|layout| layout.contains(&id));
        let name = token.name.as_ref().filter(|name| !from_fragments.contains(&&name.text));
        if let Some(name) = name.filter(|_| !used_tokens[id] && !is_layout) {
            warnings.push(problems::unused_token(name.span(), &name.text));
        }
    }
    for (_, level) in
        grammar.levels.entries().filter(|&(id, _)| !used_levels[id] && !file.levels[id.index()].is_from_fragment)
    {
        warnings.push(problems::unused_precedence(level.span));
    }
}
