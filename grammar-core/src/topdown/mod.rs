//! Builds the top-down parser that `descent`, `ll1` and `backtrack` share.
//!
//! `rewrite` removes left recursion and common prefixes, which gives a [`Plan`]. `predict` then decides which token
//! picks which arm at each of its choices, and lists the choices that one token cannot decide.

mod plan;
mod predict;
mod rewrite;

pub use plan::{Arm, Choice, Exit, Plan, Region, Role, Step};
pub use predict::{Conflict, Decision, Instance};

use crate::diagnostic::limits::{self, Exceeded};
use crate::lexer::Lexer;
use crate::model::sets::{self, Sets};
use crate::model::value::Value;
use crate::model::{Grammar, RuleKind};
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::graph::{self, Components};
use crate::support::ids::{ChoiceId, Id, IdVec, InstanceId, RuleId, TokenId};
use crate::syntax::Backend;

/// The threads that each routine may add when the rewriting is done again for its errors, to be tried in turn.
const RESERVES: [usize; 2] = [300, 30];

/// A top-down parser, conflicts and all.
#[derive(Clone, Debug)]
pub struct TopDown {
    /// The rewritten grammar.
    pub plan: Plan,
    /// Its sets. Their rule ids are the plan's choice ids.
    pub sets: Sets,
    /// Its routines in their contexts. Instance `n` is where entry `n` starts.
    pub instances: IdVec<InstanceId, Instance>,
    /// What one token of look-ahead cannot decide.
    pub conflicts: Vec<Conflict>,
}

/// Why a top-down back end cannot take a grammar, conflicts apart.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// Left recursion that is not rewritten: the rules on a cycle, which ends where it starts.
    LeftRecursion(Vec<RuleId>),
    /// `descent` would need a function that returns this rule's type, which has no name.
    UnnameableType(RuleId),
    /// Whether this soft token yields cannot be decided in time.
    SoftToken(TokenId),
    /// The grammar can take this `#[fork]` token both as itself and as the next best token.
    ForkToken(TokenId),
    /// The parser would be too large.
    Limit(Exceeded),
}

impl TopDown {
    /// Builds the parser for `backend`. It is usable only if it has no conflicts, or backtracks.
    pub fn new(grammar: &Grammar, lexer: &Lexer, backend: Backend) -> Result<Self, Obstacle> {
        let backtracks = backend == Backend::Backtrack;
        if let Some(cycle) = left_recursion(grammar, backtracks).next() {
            return Err(Obstacle::LeftRecursion(cycle));
        }
        let derives_alone = grammar.unit_graph();
        let on_cycle = Components::new(&derives_alone).cyclic.iter().position(|&is_cyclic| is_cyclic);
        if let Some(cycle) = on_cycle.and_then(|rule| graph::shortest_cycle(&derives_alone, rule)) {
            return Err(Obstacle::LeftRecursion(cycle.into_iter().map(RuleId::new).collect_vec()));
        }
        let parser = Self::build(grammar, lexer, backend, None)?;
        // Rules that no rewriting can tell apart use up the budget, and others then seem to have conflicts too.
        // That matters only if the conflicts will be reported.
        let is_reported = !backtracks && grammar.options.backend == Some(backend) && !parser.conflicts.is_empty();
        if is_reported && grammar.options.rewrite {
            let mut retries = RESERVES.iter().map(|&reserve| Self::build(grammar, lexer, backend, Some(reserve)));
            return Ok(retries.find_map(Result::ok).unwrap_or(parser));
        }
        Ok(parser)
    }

    fn build(grammar: &Grammar, lexer: &Lexer, backend: Backend, reserve: Option<usize>) -> Result<Self, Obstacle> {
        let backtracks = backend == Backend::Backtrack;
        let plan = rewrite::rewrite(grammar, reserve).map_err(Obstacle::Limit)?;
        let sets = plan_sets(grammar, &plan);
        let soft = if backtracks { Vec::new() } else { soft_tokens(grammar, lexer)? };
        let predictor = predict::Predictor::new(grammar, &plan, &sets, &soft, backtracks);
        let (instances, conflicts) = predictor.instances().map_err(Obstacle::Limit)?;
        // A token that `nonassoc` rules out should have yielded before the reductions that led here.
        for decision in instances.iter().flat_map(|instance| &instance.decisions) {
            if let Some(&(token, _)) = soft.iter().find(|&&(token, _)| decision.errors.contains(token)) {
                return Err(Obstacle::SoftToken(token));
            }
        }
        for instance in instances.iter().filter(|_| backend == Backend::Descent && conflicts.is_empty()) {
            if !grammar.types[grammar.rules[instance.rule].ty].nameable {
                return Err(Obstacle::UnnameableType(instance.rule));
            }
            limits::check(instance.variant + 1, limits::CONTEXTS, "precedence contexts for one rule")
                .map_err(Obstacle::Limit)?;
        }
        Ok(Self { plan, sets, instances, conflicts })
    }

    /// The row of `choice` in `instance`.
    pub fn decision(&self, instance: InstanceId, choice: ChoiceId) -> &Decision {
        &self.instances[instance].decisions[self.plan.offset(choice)]
    }
}

fn plan_sets(grammar: &Grammar, plan: &Plan) -> Sets {
    let as_rule = |choice: ChoiceId| RuleId::new(choice.index());
    let arms = plan.choices.entries().flat_map(|(id, choice)| choice.arms.iter().map(move |arm| (id, arm)));
    let productions = arms.map(|(id, arm)| (as_rule(id), plan.symbols(&arm.steps, arm.exit))).collect_vec();
    let bare = productions.iter().map(|(rule, symbols)| (*rule, &symbols[..])).collect_vec();
    let starts = grammar.entries.iter().map(|entry| as_rule(plan.start(entry.start))).collect_vec();
    Sets::of(grammar.token_set(), plan.choices.len(), &bare, &starts)
}

/// The cycles of left recursion that will not be rewritten, one for each set of rules that start with one another.
/// Only `backtrack` can run one that hides behind an empty rule.
pub(crate) fn left_recursion(grammar: &Grammar, backtracks: bool) -> impl Iterator<Item = Vec<RuleId>> {
    let nullable = grammar.nullable();
    let reachable = grammar.reachable();
    let starts_with = grammar.rule_graph(|symbols| sets::leading(&nullable, symbols));
    let components = Components::new(&starts_with);
    let mut reported = vec![false; components.members.len()];
    let culprits = grammar.productions.iter().filter(move |production| {
        let own = components.of[production.rule.index()];
        let rewritten = grammar.options.rewrite || !matches!(grammar.rules[production.rule].kind, RuleKind::Named(_));
        let leading = sets::leading(&nullable, &production.symbols).iter().skip(usize::from(rewritten));
        let mut rules = leading.filter_map(|symbol| symbol.rule());
        reachable[production.rule]
            && !(backtracks && rewritten)
            && rules.any(|rule| components.of[rule.index()] == own)
            && !std::mem::replace(&mut reported[own], true)
    });
    let cycles = culprits.filter_map(move |culprit| graph::shortest_cycle(&starts_with, culprit.rule.index()));
    cycles.map(|cycle| cycle.into_iter().map(RuleId::new).collect_vec())
}

/// Each soft token, with the tokens that may come in its place.
fn soft_tokens(grammar: &Grammar, lexer: &Lexer) -> Result<Vec<(TokenId, TokenSet)>, Obstacle> {
    let mut soft = Vec::new();
    for (id, _) in grammar.tokens.entries().filter(|(_, token)| token.soft) {
        let mut fallbacks = lexer.fallbacks(grammar, id);
        if fallbacks.iter().any(|fallback| grammar.tokens[fallback].ignored) {
            // A span would start at the token before it was known to be skipped.
            if grammar
                .productions
                .iter()
                .flat_map(|production| production.leaves())
                .any(|leaf| matches!(leaf, Value::Span(_)))
            {
                return Err(Obstacle::SoftToken(id));
            }
            fallbacks = TokenSet::of(grammar.tokens.len(), grammar.tokens.ids());
        }
        soft.push((id, fallbacks));
    }
    Ok(soft)
}
