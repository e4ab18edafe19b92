//! What errors and recovery need beyond the LR table: labels, lists, and where panic mode may resume.

use super::writer::Writer;
use crate::lr::State;
use crate::model::value::TypeKind;
use crate::model::{Grammar, Item, Production, RuleKind, Symbol};
use crate::select::Parser;
use crate::support::collections::{CollectVec, Order};
use crate::support::graph;
use crate::support::ids::{AlternativeId, Id, IdVec, ProductionId, RuleId, TokenId};
use grammar_format::phrase;
use grammar_format::sections::{NOTHING, Section, emptied, list};

/// The lists of a grammar: its repetitions, and the rules that recurse as lists do.
pub(super) struct Lists<'a> {
    grammar: &'a Grammar,
    /// Each production's [`list`] role.
    pub roles: IdVec<ProductionId, u16>,
    is_list: IdVec<RuleId, bool>,
    /// Whether the rule is part of some list's element.
    is_element: IdVec<RuleId, bool>,
    /// Whether the rule is `x*` or `x ** y`, and collects values.
    is_star: IdVec<RuleId, bool>,
    /// Whether the rule is a list without separators.
    is_sequence: IdVec<RuleId, bool>,
}

impl<'a> Lists<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let blank = IdVec::filled(grammar.rules.len(), false);
        let mut lists = Self {
            grammar,
            roles: roles(grammar),
            is_list: blank.clone(),
            is_element: blank.clone(),
            is_star: blank.clone(),
            is_sequence: blank,
        };
        for (_, production) in grammar.productions.entries().filter(|&(id, _)| lists.roles[id] != list::NONE) {
            lists.is_list[production.rule] = true;
            let others = production.symbols.iter().filter_map(|symbol| symbol.rule());
            others.filter(|&rule| rule != production.rule).for_each(|rule| lists.is_element[rule] = true);
        }
        for production in grammar.productions.iter().filter(|production| extends_sequence(production)) {
            lists.is_sequence[production.rule] = true;
        }
        // `x*` is sugar for `x+` or nothing.
        for production in grammar.productions.iter() {
            if let (RuleKind::Sugar, &[Symbol::Rule(inner)]) =
                (&grammar.rules[production.rule].kind, &production.symbols[..])
                && matches!(grammar.rules[inner].kind, RuleKind::List { .. })
            {
                lists.is_sequence[production.rule] |= lists.is_sequence[inner];
            }
        }
        for (id, alternative) in grammar.alternatives.entries() {
            if lists.wraps_list(id) && lists.is_empty(id) {
                lists.is_star[alternative.rule] = true;
            }
        }
        lists
    }

    fn collects(&self, rule: RuleId) -> bool {
        matches!(self.grammar.types[self.grammar.rules[rule].ty].kind, TypeKind::List(_))
    }

    /// Whether the alternative stands for the optional ends of a repetition: emptiness, or a last separator.
    fn wraps_list(&self, id: AlternativeId) -> bool {
        let alternative = &self.grammar.alternatives[id];
        !alternative.written
            && matches!(self.grammar.rules[alternative.rule].kind, RuleKind::Sugar)
            && self.collects(alternative.rule)
    }

    fn is_empty(&self, id: AlternativeId) -> bool {
        self.grammar.alternatives[id].text == self.grammar.symbols_text(&[])
    }

    /// What `production` makes of an [`emptied`] list. One with both `x*` and `y+` takes the safe side.
    pub fn emptied(&self, production: &Production) -> u16 {
        let is_starred = |&id: &AlternativeId| self.is_star[self.grammar.alternatives[id].rule] && !self.is_empty(id);
        let starred = production.alternatives().filter(is_starred).count();
        let is_repetition = |&rule: &RuleId| {
            let is_implied = matches!(self.grammar.rules[rule].kind, RuleKind::List { .. } | RuleKind::Sugar);
            is_implied && rule != production.rule && self.collects(rule) && !self.is_star[rule]
        };
        if starred >= production.symbols.iter().filter_map(|symbol| symbol.rule()).filter(is_repetition).count() {
            emptied::FITS
        } else if self.wraps_list(production.alternative) {
            emptied::PASSES
        } else {
            emptied::BREAKS
        }
    }

    /// The [`phrase`] word of `state`.
    fn phrase(&self, state: &State, families: &[usize]) -> usize {
        let grammar = self.grammar;
        let length = state.kernel.iter().map(|item| item.dot).max().unwrap_or(0);
        let follows_list = |item: &Item| {
            let last = grammar.productions[item.production].symbols[..item.dot].last();
            last.and_then(|symbol| symbol.rule()).is_some_and(|rule| self.is_sequence[rule])
        };
        let follows_ender = |item: &Item| {
            let production = &grammar.productions[item.production];
            match production.symbols[..item.dot] {
                [Symbol::Rule(first), Symbol::Token(_)] => families[first.index()] != families[production.rule.index()],
                [.., Symbol::Rule(_), Symbol::Token(_)] => true,
                _ => false,
            }
        };
        let flags = [
            (phrase::AFTER_ENDER, state.kernel.iter().all(follows_ender)),
            (phrase::CLOSED, length >= 3 && state.kernel.iter().all(|&item| grammar.rest(item).is_empty())),
            (phrase::BEFORE_LIST, state.gotos.iter().any(|&(rule, _)| self.is_sequence[rule])),
            (phrase::AFTER_LIST, state.kernel.iter().any(follows_list)),
        ];
        let flags: u16 = flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag).sum();
        length.min(phrase::LENGTH.into()) + usize::from(flags)
    }

    /// What panic mode may give up in `state`, least first: nothing if the state is between the elements of
    /// a list, an element, and then whatever rule comes next.
    fn resumptions(&self, state: &State) -> Vec<usize> {
        let grammar = self.grammar;
        let extends = |production| matches!(self.roles[production], list::APPEND | list::LEFT);
        let between_elements = state.kernel.iter().any(|item| item.dot == 1 && extends(item.production))
            || state.gotos.iter().any(|&(rule, _)| self.is_list[rule]);
        let mut rules = state.gotos.iter().map(|&(rule, _)| rule).filter(|&rule| self.is_element[rule]).collect_vec();
        for rule in state.kernel.iter().filter_map(|&item| grammar.rest(item).first()?.rule()) {
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
        let numbers = rules.into_iter().map(|rule| grammar.number(Symbol::Rule(rule)));
        between_elements.then_some(NOTHING.into()).into_iter().chain(numbers).collect_vec()
    }
}

/// Numbers the rules so that one has the same number as those that it can grow into by what follows it: `term` into
/// `sum` by `"+" term`. So each rule leads to those that it starts with, and back from those that can be all of it.
fn families(grammar: &Grammar) -> Vec<usize> {
    let mut edges = grammar.rule_graph(|symbols| &symbols[..symbols.len().min(1)]);
    for production in grammar.productions.iter() {
        if let [Symbol::Rule(only)] = production.symbols[..] {
            edges[only.index()].push(production.rule.index());
        }
    }
    graph::Components::new(&edges).of
}

/// Whether `production` has the form `list -> list element`.
fn extends_sequence(production: &Production) -> bool {
    matches!(production.symbols[..], [Symbol::Rule(first), Symbol::Rule(_)] if first == production.rule)
}

fn roles(grammar: &Grammar) -> IdVec<ProductionId, u16> {
    let lists = grammar.rules.ids().filter(|&rule| matches!(grammar.rules[rule].kind, RuleKind::List { .. }));
    let in_repetition = graph::reachable(&grammar.rule_graph(|all| all), lists.map(Id::index));
    let mut can_be_empty = vec![false; grammar.rules.len()];
    grammar.productions.iter().filter(|p| p.symbols.is_empty()).for_each(|p| can_be_empty[p.rule.index()] = true);
    // Inside a repetition, `e -> e "+" t` is no list: the whole element around it is left out.
    let may_be_list = |rule: RuleId| can_be_empty[rule.index()] || !in_repetition[rule.index()];
    let roles = grammar.productions.iter().map(|production| role(grammar, production, may_be_list(production.rule)));
    roles.collect_vec().into()
}

fn role(grammar: &Grammar, production: &Production, may_be_list: bool) -> u16 {
    let own = Symbol::Rule(production.rule);
    let is_list = may_be_list && production.symbols.iter().filter(|&&symbol| symbol == own).count() == 1;
    match (&grammar.rules[production.rule].kind, &production.symbols[..]) {
        (RuleKind::List { .. }, [first, ..]) if *first == own => list::APPEND,
        (RuleKind::List { .. }, _) => list::SINGLE,
        (_, [first, _, ..]) if is_list && *first == own => list::LEFT,
        (_, [_, .., last]) if is_list && *last == own => list::RIGHT,
        _ => list::NONE,
    }
}

pub(super) fn write(writer: &mut Writer, parser: &Parser, lists: &Lists) {
    let states = &parser.analysis.table.automaton.states;
    let families = families(lists.grammar);
    for state in states.iter() {
        writer.long(Section::ResumptionOffsets, writer.length(Section::Resumptions));
        writer.word(Section::Resumptions, lists.phrase(state, &families));
        // Backtracking does not recover.
        if !parser.backtracks() {
            writer.words(Section::Resumptions, lists.resumptions(state));
        }
    }
    writer.long(Section::ResumptionOffsets, writer.length(Section::Resumptions));
    write_labels(writer, parser, states);
}

fn write_labels(writer: &mut Writer, parser: &Parser, states: &[State]) {
    let grammar = &parser.analysis.grammar;
    let sets = &parser.analysis.sets;
    let is_labelled = |&rule: &RuleId| grammar.rules[rule].label.is_some();
    let mut starts = IdVec::<RuleId, Vec<usize>>::filled(grammar.rules.len(), Vec::new());
    for (index, state) in states.iter().enumerate() {
        state.gotos.iter().map(|&(rule, _)| rule).filter(is_labelled).for_each(|rule| starts[rule].push(index));
    }
    let mut labelled = grammar.rules.ids().filter(|&rule| !starts[rule].is_empty()).collect_vec();
    labelled.order_by_key(|&rule| std::cmp::Reverse(sets.first[rule].len()));
    for rule in labelled {
        let mut first = sets.first[rule].clone();
        first.remove(TokenId::ERROR);
        let label = writer.string(grammar.rules[rule].label.as_deref().unwrap_or_default());
        writer.words(Section::Labels, [label, first.len()]);
        writer.words(Section::Labels, first.iter().map(Id::index));
        writer.word(Section::Labels, starts[rule].len());
        writer.words(Section::Labels, starts[rule].iter().copied());
    }
    write_classes(writer, grammar);
}

/// A class is written as a rule that starts nowhere.
fn write_classes(writer: &mut Writer, grammar: &Grammar) {
    let mut classes = Vec::<(&String, Vec<usize>)>::new();
    for (id, token) in grammar.tokens.entries() {
        for label in &token.classes {
            match classes.iter_mut().find(|(known, _)| *known == label) {
                Some((_, members)) => members.extend((members.last() != Some(&id.index())).then_some(id.index())),
                None => classes.push((label, vec![id.index()])),
            }
        }
    }
    classes.order_by_key(|(_, members)| std::cmp::Reverse(members.len()));
    for (label, members) in classes {
        let label = writer.string(label);
        writer.words(Section::Labels, [label, members.len()].into_iter().chain(members).chain([0]));
    }
}
