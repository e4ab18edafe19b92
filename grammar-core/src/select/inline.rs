//! Expands rules where they are used: `#[inline]` rules always, and sugar where it would cause a conflict.
//!
//! Expanding all sugar would take 2ⁿ productions for n optional parts. So [`Expansion::grow`] picks only the sugar that
//! takes part in a conflict, even in one that precedence settles. The parser then reads every input as it would with
//! all sugar expanded.
//!
//! A copy that `restrict` has made of a rule is expanded wherever the original would be.

use super::levels;
use super::markers::{self, Markers};
use crate::check;
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::value::{Call, Value};
use crate::model::views::Places;
use crate::model::{Grammar, Inlined, Production, RuleKind, Symbol};
use crate::support::bitset::BitSet;
use crate::support::collections::CollectVec;
use crate::support::graph::{self, Components};
use crate::support::ids::{Id, IdVec, ProductionId, RuleId};
use crate::syntax::Backend;

/// To save forks, one alternative may expand to this many productions,
const OPTIONAL_EXPANSIONS: usize = 256;
/// and the grammar may double and gain this many more.
const OPTIONAL_PRODUCTIONS: usize = 1_000;
/// The most pieces of sugar that are tried one by one, when not all of them fit.
const OPTIONAL_TRIALS: usize = 200;

/// Which rules to replace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion {
    inlined: BitSet<RuleId>,
    /// Repetitions that give way to their collecting twins.
    shared: BitSet<RuleId>,
    /// The rules whose productions take their level from the alternatives that they are written in.
    inheriting: BitSet<RuleId>,
}

impl Expansion {
    /// The `#[inline]` rules, and the sugar around their actions: when those run must not depend on conflicts.
    pub fn new(grammar: &Grammar) -> Self {
        let mut hosts = vec![Vec::new(); grammar.rules.len()];
        let mut acting = Vec::new();
        for (host, guests) in check::inlining_graph(grammar).into_iter().enumerate() {
            guests.into_iter().for_each(|guest| hosts[guest].push(host));
        }
        for production in grammar.productions.iter().filter(|production| !production.calls.is_empty()) {
            acting.extend(grammar.rules[production.rule].inline.then_some(production.rule.index()));
        }
        let holds_action = graph::reachable(&hosts, acting);
        let marked = grammar.rules.ids().filter(|&rule| grammar.rules[rule].inline || holds_action[rule.index()]);
        let inlined = BitSet::of(grammar.rules.len(), marked.map(|rule| grammar.original_rule(rule)));
        let none = BitSet::new(grammar.rules.len());
        Self { inlined, shared: none.clone(), inheriting: none }
    }

    /// Adds the `allowed` sugar that a conflict over reducing `production` of `expanded` may be due to.
    pub fn grow(&mut self, expanded: &Grammar, production: ProductionId, allowed: &impl Fn(RuleId) -> bool) {
        let Production { rule, symbols, prec, .. } = &expanded.productions[production];
        let mut suspects = vec![*rule];
        if prec.is_none_or(|(_, covered)| covered < symbols.len()) {
            // Sugar after the last token may hold the token that gives the level.
            let has_levels = !expanded.levels.is_empty();
            suspects.extend(symbols.iter().rev().map_while(|symbol| symbol.rule()).filter(|_| has_levels));
        }
        for suspect in suspects {
            let original = expanded.original_rule(suspect);
            match expanded.rules[suspect].kind {
                _ if !allowed(original) => {}
                RuleKind::Sugar => _ = self.inlined.insert(original),
                RuleKind::List { collecting_twin: Some(_) } if suspect == *rule => _ = self.shared.insert(original),
                _ => {}
            }
        }
    }

    /// Lets the rule of `production` take its level from the alternatives that it is written in, if it has none.
    pub fn inherit_level(&mut self, expanded: &Grammar, production: ProductionId, backend: Backend) {
        if levels::may_inherit(expanded, production, backend) {
            self.inheriting.insert(expanded.original_rule(expanded.productions[production].rule));
        }
    }

    fn is_inlined(&self, grammar: &Grammar, rule: RuleId) -> bool {
        self.inlined.contains(grammar.original_rule(rule))
    }

    /// Adds as much of `wanted` as keeps `grammar` near its size. For an expansion that only saves forks.
    pub fn adopt_affordable(&mut self, wanted: Self, grammar: &Grammar) {
        let (largest, total) = self.size(grammar);
        let is_affordable = |expansion: &Self| {
            let (new_largest, new_total) = expansion.size(grammar);
            new_largest <= largest.max(OPTIONAL_EXPANSIONS)
                && new_total <= total.max(2 * grammar.productions.len() + OPTIONAL_PRODUCTIONS)
        };
        if is_affordable(&wanted) {
            *self = wanted;
            return;
        }
        self.shared = wanted.shared;
        for rule in wanted.inlined.iter().take(OPTIONAL_TRIALS) {
            if self.inlined.insert(rule) && !is_affordable(self) {
                self.inlined.remove(rule);
            }
        }
    }

    /// The most productions that one alternative would expand to, and their number in all.
    fn size(&self, grammar: &Grammar) -> (usize, usize) {
        let mut ways = IdVec::<RuleId, usize>::filled(grammar.rules.len(), 1);
        let mut largest = 0;
        let mut total = 0usize;
        for rule in self.inlined_first(grammar) {
            let mut own = 0usize;
            for &production in &grammar.rules[rule].productions {
                let used = grammar.productions[production].symbols.iter().filter_map(|symbol| symbol.rule());
                let count = used.fold(1usize, |count, used| count.saturating_mul(ways[used]));
                largest = largest.max(count);
                own = own.saturating_add(count);
            }
            if self.is_inlined(grammar, rule) {
                ways[rule] = own;
            } else {
                total = total.saturating_add(own);
            }
        }
        (largest, total)
    }

    /// `grammar` with the rules replaced. An inlined rule keeps its id, and has no productions.
    ///
    /// Any new rule is a copy of a rule of `grammar`.
    pub fn apply(&self, grammar: &Grammar) -> Result<Grammar, Box<Diagnostic>> {
        let mut result = self.inline(grammar)?;
        if !self.inheriting.is_empty() {
            levels::inherit(&mut result, &self.inheriting)
                .map_err(|limit| problems::past_limit(Span::call_site(), limit))?;
        }
        Ok(result)
    }

    fn inline(&self, grammar: &Grammar) -> Result<Grammar, Box<Diagnostic>> {
        let mut result = grammar.clone();
        if self.inlined.is_empty() && self.shared.is_empty() {
            return Ok(result);
        }
        let mut expanded = IdVec::<ProductionId, Vec<Production>>::filled(grammar.productions.len(), Vec::new());
        let mut total = 0;
        let mut markers = Markers::new(grammar, &mut result);
        for &id in self.inlined_first(grammar).into_iter().flat_map(|rule| &grammar.rules[rule].productions) {
            let host = &grammar.productions[id];
            let too_many = |limit| Box::new(problems::past_limit(grammar.alternatives[host.alternative].span, limit));
            expanded[id] = self.expand(grammar, host, &expanded, &mut markers).map_err(too_many)?;
            total += expanded[id].len();
            limits::check(total, limits::PRODUCTIONS, "productions").map_err(too_many)?;
        }
        let productions = expanded.into_vec().into_iter().flatten().chain(markers.into_productions());
        let kept = productions.filter(|production| !self.is_inlined(&result, production.rule)).collect_vec();
        result.set_productions(kept);
        Ok(result)
    }

    /// All rules, each after those that are inlined into it.
    fn inlined_first(&self, grammar: &Grammar) -> Vec<RuleId> {
        let callees_first = Components::new(&check::inlining_graph(grammar)).members.concat();
        let (inlined, others): (Vec<_>, Vec<_>) =
            callees_first.into_iter().map(RuleId::new).partition(|&rule| self.is_inlined(grammar, rule));
        [inlined, others].concat()
    }

    fn expand(
        &self,
        grammar: &Grammar,
        host: &Production,
        expanded: &IdVec<ProductionId, Vec<Production>>,
        markers: &mut Markers,
    ) -> Result<Vec<Production>, limits::Exceeded> {
        let options = |symbol: &Symbol| match symbol.rule().filter(|&rule| self.is_inlined(grammar, rule)) {
            Some(rule) => grammar.rules[rule].productions.iter().flat_map(|&id| &expanded[id]).map(Some).collect_vec(),
            None => vec![None],
        };
        let options: Vec<Vec<Option<&Production>>> = host.symbols.iter().map(options).collect_vec();
        let count = options.iter().fold(1usize, |count, options| count.saturating_mul(options.len()));
        limits::check(count, limits::EXPANSIONS, "productions for one alternative")?;
        let mut productions = Vec::new();
        for mut number in 0..count {
            let mut parts = vec![None; options.len()];
            for (part, options) in parts.iter_mut().zip(&options).rev() {
                *part = options[number % options.len()];
                number /= options.len();
            }
            let mut production = splice(host, &parts, markers);
            let size = production.symbols.len().max(production.inlined.len());
            limits::check(size, limits::SYMBOLS, "symbols in one alternative")?;
            for symbol in &mut production.symbols {
                if let Some(list) = symbol.rule().filter(|&list| list != host.rule)
                    && let Some(RuleKind::List { collecting_twin: Some(twin) }) =
                        grammar.rules.get(list.index()).map(|it| &it.kind)
                    && self.shared.contains(grammar.original_rule(list))
                {
                    *symbol = Symbol::Rule(*twin);
                }
            }
            productions.push(production);
        }
        Ok(productions)
    }
}

/// `host` with each symbol that has a part replaced by that part's symbols, calls and value.
fn splice(host: &Production, parts: &[Option<&Production>], markers: &mut Markers) -> Production {
    let mut result = Production { symbols: Vec::new(), calls: Vec::new(), ..host.clone() };
    let mut starts = Vec::new();
    let mut values = Vec::new();
    for (&symbol, part) in host.symbols.iter().zip(parts) {
        let start = result.symbols.len();
        let first_call = result.calls.len();
        starts.push(start);
        let Some(part) = part else {
            result.symbols.push(markers.relocated(symbol, &starts));
            values.push(Value::Symbol(start));
            continue;
        };
        result.symbols.extend(&part.symbols);
        result.inlined.push(Inlined { alternative: part.alternative, start });
        result.inlined.extend(part.inlined.iter().map(|&inner| Inlined { start: start + inner.start, ..inner }));
        if let (None, Some((level, covered))) = (host.prec, part.prec) {
            result.prec = Some((level, start + covered.min(part.symbols.len())));
        }
        values.push(relocate(part, &mut result.calls, first_call, |at| start + at, |at| Value::Symbol(start + at)));
    }
    starts.push(result.symbols.len());
    result.places = spliced_places(host, parts, &starts);
    // A marker reaches below itself, and is relocated where it is used.
    if !host.symbols.is_empty() {
        result.effects = markers::relocate(&host.effects, &starts);
    }
    let first_call = result.calls.len();
    result.value = relocate(host, &mut result.calls, first_call, |at| starts[at], |at| values[at].clone());
    result
}

/// The places of `host` with its `parts` spliced in, where `positions` tells where each symbol has moved.
fn spliced_places(host: &Production, parts: &[Option<&Production>], positions: &[usize]) -> Places {
    let mut starts = Vec::new();
    for (&start, part) in host.places.starts.iter().zip(parts) {
        let inner = part.map_or(&[0][..], |part| &part.places.starts);
        starts.extend(inner.iter().map(|inner| start + inner));
    }
    Places { starts, round: host.places.round.map(|(position, height)| (positions[position], height)) }
}

/// Appends the calls of `production` with their positions moved, and returns its value likewise.
fn relocate(
    production: &Production,
    calls: &mut Vec<Call>,
    first_call: usize,
    position: impl Fn(usize) -> usize,
    symbol: impl Fn(usize) -> Value,
) -> Value {
    let leaf = |leaf: &Value| match leaf {
        &Value::Symbol(at) => symbol(at),
        Value::Call(call) => Value::Call(first_call + call),
        Value::Span(range) => Value::Span(position(range.start)..position(range.end)),
        other => other.clone(),
    };
    calls.extend(production.calls.iter().map(|call| Call {
        action: call.action,
        arguments: call.arguments.iter().map(|argument| argument.map_leaf(&leaf)).collect_vec(),
        symbols: position(call.symbols.start)..position(call.symbols.end),
    }));
    production.value.map_leaf(&leaf)
}
