//! Lets `#[prec]` reach into the repetitions, groups and effects of its alternative.
//!
//! In `#[prec(SUM)] "sum" e ++ ","`, the choice between ending an `e` and reading on falls to the list's own production
//! `list -> e`, which has no token and so no level. It gets the level `SUM`.
//!
//! Equal repetitions are one rule, so a list that is written under different levels has to be copied, once for each.
//! Since a parser may then have to choose between the copies, this is done only for a conflict that nothing else settles.

use crate::diagnostic::limits::{self, Exceeded};
use crate::model::{Grammar, Production, RuleKind, Symbol};
use crate::support::bitset::BitSet;
use crate::support::collections::{CollectVec, Map};
use crate::support::graph;
use crate::support::ids::{Id, IdVec, LevelId, ProductionId, RuleId};
use crate::syntax::Backend;

/// Whether `production` has no level, and could get one from an alternative around it.
pub(super) fn may_inherit(grammar: &Grammar, production: ProductionId, backend: Backend) -> bool {
    // These two take grammars with conflicts, and so already give the input a meaning without the level.
    // `backtrack` runs some grammars as `glr`, and that must not change what `#[prec]` means in them.
    let stands_in = backend == Backend::Glr && grammar.options.backend == Some(Backend::Backtrack);
    let takes_conflicts = backend == Backend::Backtrack || stands_in || grammar.options.conflicts.is_some();
    grammar.level(production).is_none()
        && match grammar.rules[grammar.productions[production].rule].kind {
            RuleKind::Marker => true,
            RuleKind::List { .. } | RuleKind::ActionGroup => {
                !takes_conflicts && grammar.productions.iter().any(|production| production.prec.is_some())
            }
            _ => false,
        }
}

struct Inheritance<'a> {
    /// The productions stay as they were until the end. Rules are added.
    grammar: &'a mut Grammar,
    heirs: &'a BitSet<RuleId>,
    /// Whether each rule is an heir, or is sugar with one inside it.
    passes_level: Vec<bool>,
    /// The rule that stands for such a rule under a level. Under the first level that it is met with, that is itself.
    versions: Map<(RuleId, Option<LevelId>), RuleId>,
    is_met: IdVec<RuleId, bool>,
    unfilled: Vec<(RuleId, Option<LevelId>)>,
}

/// Gives the productions of the `heirs`, and of their copies, the level of the alternatives that they are written in.
pub(super) fn inherit(grammar: &mut Grammar, heirs: &BitSet<RuleId>) -> Result<(), Exceeded> {
    let passes_level = holders(grammar, heirs);
    let is_met = IdVec::filled(grammar.rules.len(), false);
    let mut results = IdVec::<ProductionId, Vec<Production>>::filled(grammar.productions.len(), Vec::new());
    let mut count = results.len();
    let mut inheritance =
        Inheritance { grammar, heirs, passes_level, versions: Map::new(), is_met, unfilled: Vec::new() };
    for id in results.ids() {
        let rule = inheritance.grammar.productions[id].rule;
        if !inheritance.passes_level[rule.index()] {
            results[id].push(inheritance.production(id, rule, None));
        }
    }
    while let Some((rule, level)) = inheritance.unfilled.pop() {
        let version = inheritance.versions[&(rule, level)];
        for id in inheritance.grammar.rules[rule].productions.clone() {
            results[id].push(inheritance.production(id, version, level));
            count += usize::from(version != rule);
        }
        limits::check(count, limits::PRODUCTIONS, "productions")?;
    }
    // Sugar that nothing uses any more was never met, and stays as it is.
    for (id, production) in grammar.productions.entries() {
        if results[id].is_empty() {
            results[id].push(production.clone());
        }
    }
    grammar.set_productions(results.into_vec().into_iter().flatten().collect_vec());
    Ok(())
}

fn holders(grammar: &Grammar, heirs: &BitSet<RuleId>) -> Vec<bool> {
    let mut users = vec![Vec::new(); grammar.rules.len()];
    for production in grammar.productions.iter() {
        if !matches!(grammar.rules[production.rule].kind, RuleKind::Named(_) | RuleKind::Start) {
            for used in production.symbols.iter().filter_map(|symbol| symbol.rule()) {
                users[used.index()].push(production.rule.index());
            }
        }
    }
    let roots = grammar.rules.ids().filter(|&rule| heirs.contains(grammar.original_rule(rule)));
    graph::reachable(&users, roots.map(Id::index))
}

impl Inheritance<'_> {
    /// The production `id` for the rule `version`, which is written under the level `outer`.
    fn production(&mut self, id: ProductionId, version: RuleId, outer: Option<LevelId>) -> Production {
        let mut production = self.grammar.productions[id].clone();
        let rule = std::mem::replace(&mut production.rule, version);
        let own_level = self.grammar.level(id);
        let length = production.symbols.len();
        for (position, symbol) in production.symbols.iter_mut().enumerate() {
            let Some(used) = symbol.rule().filter(|used| self.passes_level[used.index()]) else { continue };
            // Reducing a marker at the end is the same choice as reducing the production.
            let ends_production = position + 1 == length && matches!(self.grammar.rules[used].kind, RuleKind::Marker);
            let marked = production.prec.filter(|&(_, covered)| position < covered).map(|(level, _)| level);
            let level = if ends_production { own_level } else { marked }.or(outer);
            *symbol = Symbol::Rule(if used == rule { version } else { self.version(used, level) });
        }
        if own_level.is_none() && self.heirs.contains(self.grammar.original_rule(rule)) {
            production.prec = outer.map(|level| (level, usize::MAX));
        }
        production
    }

    fn version(&mut self, rule: RuleId, level: Option<LevelId>) -> RuleId {
        *self.versions.get_or_make((rule, level), |&key| {
            self.unfilled.push(key);
            if std::mem::replace(&mut self.is_met[rule], true) { self.grammar.add_copy(rule) } else { rule }
        })
    }
}
