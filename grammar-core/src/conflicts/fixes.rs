//! Tries changes on a copy of the grammar, and offers the first that works.

use super::budget::Budget;
use super::causes::{Signature, is_named};
use super::explanation::Fix;
use super::levels::Proposal;
use super::samples::Samples;
use crate::check;
use crate::diagnostic::Span;
use crate::diagnostic::problems;
use crate::lexer::Lexer;
use crate::lr::{self, Conflict};
use crate::model::{Grammar, Level, Rule, RuleKind};
use crate::select::{self, Analysis, Parser, Rejection};
use crate::support::collections::{CollectVec, SortedSet};
use crate::support::ids::{AlternativeId, ProductionId, RuleId};
use crate::syntax::{Associativity, Backend};
use crate::topdown::TopDown;

/// The work that all trials together may take, counted as [`weight`] counts it. The first is always made.
const TRIALS: usize = 6_000_000;
/// The most rules that one fix inlines.
const INLINED: usize = 4;

/// A change of options.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Switch {
    Backend(Backend),
    /// Removes `#![no_rewrite]`.
    Rewrite,
}

/// What a changed grammar comes to.
struct Outcome {
    analysis: Analysis,
    conflicts: SortedSet<Signature>,
}

pub(super) struct FixSearch<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    analysis: &'a Analysis,
    /// The back end that rejected the grammar, or `None` for `auto`.
    pub backend: Option<Backend>,
    conflicts: SortedSet<Signature>,
    /// The conflicts that are left after each switch that has been tried, if it gives a parser or conflicts.
    switched: Vec<(Switch, Option<SortedSet<Signature>>)>,
    budget: Budget,
}

fn signatures(analysis: &Analysis, parser: Option<&TopDown>) -> SortedSet<Signature> {
    let grammar = &analysis.grammar;
    let top_down = parser.into_iter().flat_map(|parser| {
        parser.conflicts.iter().flat_map(move |conflict| Signature::of_top_down(grammar, parser, conflict))
    });
    analysis
        .table
        .unmarked_conflicts()
        .map(|conflict| Signature::of_bottom_up(grammar, conflict))
        .chain(top_down)
        .collect()
}

/// The work that an analysis of this size takes.
fn weight(analysis: &Analysis) -> usize {
    let states = analysis.table.automaton.states.iter();
    let automaton: usize = states.map(|state| 20 + state.shifts.len() + 4 * state.gotos.len()).sum();
    automaton + 20 * (analysis.grammar.productions.len() + analysis.table.all_conflicts.len())
}

/// How many faults the settling of conflicts brings, such as alternatives that can never be parsed.
fn side_effects(analysis: &Analysis) -> usize {
    let mut faults = Vec::new();
    lr::validate(&analysis.grammar, &analysis.table, &mut faults);
    faults.len()
}

impl<'a> FixSearch<'a> {
    pub fn new(
        grammar: &'a Grammar,
        lexer: &'a Lexer,
        analysis: &'a Analysis,
        parser: Option<&TopDown>,
        backend: Option<Backend>,
    ) -> Self {
        // Under `backtrack` the grammar works, so every build would pay.
        let budget = Budget::new(if backend == Some(Backend::Backtrack) { TRIALS / 10 } else { TRIALS });
        let conflicts = signatures(analysis, parser);
        Self { grammar, lexer, analysis, backend, conflicts, switched: Vec::new(), budget }
    }

    fn trial(&mut self, changed: &Grammar, backend: Option<Backend>) -> Option<Outcome> {
        (self.budget.left() > 0).then_some(())?;
        let (analysis, parser) = match select::select(changed, self.lexer, backend).map_err(|rejection| *rejection) {
            Ok(Parser { analysis, .. }) | Err(Rejection::BottomUp(analysis)) => (analysis, None),
            Err(Rejection::TopDown(analysis, parser)) => (analysis, Some(parser)),
            Err(Rejection::Obstacle(analysis, _)) => return self.budget.spend(weight(&analysis)).and(None),
            Err(Rejection::Limit(_)) => return self.budget.spend(TRIALS / 2).and(None),
        };
        self.budget.spend(weight(&analysis));
        Some(Outcome { conflicts: signatures(&analysis, parser.as_ref()), analysis })
    }

    /// The conflicts of `outcome` that are `own`, or new.
    fn remaining<'o>(&self, outcome: &'o Outcome, own: &SortedSet<Signature>) -> Vec<&'o Conflict> {
        let remains = |signature: Signature| own.contains(&signature) || !self.conflicts.contains(&signature);
        let Analysis { grammar, table, .. } = &outcome.analysis;
        table.unmarked_conflicts().filter(|conflict| remains(Signature::of_bottom_up(grammar, conflict))).collect_vec()
    }

    fn is_rid_of(&self, own: &SortedSet<Signature>, left: &SortedSet<Signature>) -> bool {
        left.is_disjoint(own) && left.is_subset(&self.conflicts)
    }

    fn is_fixed_by(&mut self, own: &SortedSet<Signature>, changed: &Grammar) -> bool {
        self.trial(changed, self.backend).is_some_and(|outcome| {
            self.is_rid_of(own, &outcome.conflicts) && side_effects(&outcome.analysis) <= side_effects(self.analysis)
        })
    }

    /// The LR conflicts that are behind `own`, which may be top-down conflicts.
    fn lr_conflicts(&self, own: &SortedSet<Signature>, productions: &SortedSet<ProductionId>) -> Vec<&'a Conflict> {
        let Analysis { grammar, table, .. } = self.analysis;
        let tokens: SortedSet<_> = own.iter().filter(|own| own.top_down).map(|own| own.token).collect();
        let is_behind = |conflict: &&Conflict| {
            own.contains(&Signature::of_bottom_up(grammar, conflict))
                || tokens.contains(&conflict.token)
                    && conflict.survivors.reductions.iter().any(|reduced| productions.contains(reduced))
        };
        table.unmarked_conflicts().filter(is_behind).collect_vec()
    }

    fn with_conflicts(&self, own: &SortedSet<Signature>, conflicts: &[&Conflict]) -> SortedSet<Signature> {
        let behind = conflicts.iter().map(|conflict| Signature::of_bottom_up(&self.analysis.grammar, conflict));
        own.iter().cloned().chain(behind).collect()
    }

    /// A change that leaves an ambiguous input with one reading.
    pub fn disambiguate(
        &mut self,
        own: &SortedSet<Signature>,
        productions: &SortedSet<ProductionId>,
        samples: &Samples,
    ) -> Option<Fix> {
        let conflicts = self.lr_conflicts(own, productions);
        let own = self.with_conflicts(own, &conflicts);
        self.remove_duplicate(&own, &conflicts).or_else(|| self.inline_operators(&own, &conflicts, samples)).or_else(
            || {
                let proposal = self.propose(&own, &conflicts, samples)?;
                self.declare_precedence(&own, self.grammar.clone(), proposal, None)
            },
        )
    }

    /// Precedence lines for `conflicts`. Sugar is expanded for the sake of precedence only once there is some,
    /// so where it may hide an operator, the lines are worked out from the grammar as it will be then.
    fn propose(&mut self, own: &SortedSet<Signature>, conflicts: &[&Conflict], samples: &Samples) -> Option<Proposal> {
        let grammar = &self.analysis.grammar;
        let is_sugar = |rule: RuleId| matches!(grammar.rules[rule].kind, RuleKind::Sugar);
        let mut reduced =
            conflicts.iter().flat_map(|own| &own.survivors.reductions).map(|&id| &grammar.productions[id]);
        if !reduced.any(|own| is_sugar(own.rule) || own.symbols.iter().filter_map(|symbol| symbol.rule()).any(is_sugar))
        {
            return Proposal::new(self.analysis, samples, conflicts);
        }
        let mut ranked = self.grammar.clone();
        ranked.levels.push(Level { associativity: Associativity::Left, members: Vec::new(), span: Span::call_site() });
        let backend = self.backend.filter(|&backend| backend == Backend::Lalr).unwrap_or(Backend::Lr1);
        let mut outcome = self.trial(&ranked, Some(backend))?;
        outcome.analysis.grammar.levels = self.grammar.levels.clone();
        let mut conflicts = self.remaining(&outcome, own);
        conflicts.retain(|conflict| own.iter().any(|own| own.token == conflict.token));
        Proposal::new(&outcome.analysis, samples, &conflicts)
    }

    /// A change that lets the parser decide, and keeps every input. Precedence would lose some.
    pub fn empower(
        &mut self,
        own: &SortedSet<Signature>,
        productions: &SortedSet<ProductionId>,
        may_backtrack: bool,
    ) -> Option<Fix> {
        let conflicts = self.lr_conflicts(own, productions);
        let own = self.with_conflicts(own, &conflicts);
        let mut switches = Vec::new();
        if own.iter().any(|own| own.top_down) {
            switches.extend((!self.grammar.options.rewrite).then_some(Switch::Rewrite));
            switches.push(Switch::Backend(Backend::Lr1));
        } else if self.backend == Some(Backend::Lalr) {
            switches.push(Switch::Backend(Backend::Lr1));
        }
        self.switch(&own, &switches)
            .or_else(|| self.inline(&own, &conflicts))
            .or_else(|| self.switch(&own, may_backtrack.then_some(Switch::Backend(Backend::Backtrack)).as_slice()))
    }

    /// The first of `switches` that leaves no conflict at all.
    pub fn switch_clear(&mut self, switches: &[Switch]) -> Option<Fix> {
        self.switch(&self.conflicts.clone(), switches)
    }

    fn switch(&mut self, own: &SortedSet<Signature>, switches: &[Switch]) -> Option<Fix> {
        for &switch in switches {
            if self.switched.iter().all(|(tried, _)| *tried != switch) {
                let left = self.conflicts_after(switch);
                self.switched.push((switch, left));
            }
            let (_, left) = self.switched.iter().find(|(tried, _)| *tried == switch)?;
            if left.as_ref().is_some_and(|left| self.is_rid_of(own, left)) {
                return Some(self.describe(switch));
            }
        }
        None
    }

    fn conflicts_after(&mut self, switch: Switch) -> Option<SortedSet<Signature>> {
        let mut changed = self.grammar.clone();
        changed.options.conflicts = None;
        changed.options.rewrite |= switch == Switch::Rewrite;
        let backend = if let Switch::Backend(backend) = switch { Some(backend) } else { self.backend };
        let outcome = self.trial(&changed, backend)?;
        Some(if backend == Some(Backend::Backtrack) { SortedSet::new() } else { outcome.conflicts })
    }

    fn describe(&self, switch: Switch) -> Fix {
        let Switch::Backend(backend) = switch else {
            let advice = "remove `#![no_rewrite]`: left recursion and common prefixes are then rewritten for you";
            return Fix { advice: advice.to_owned(), lines: Vec::new() };
        };
        let reason = match backend {
            Backend::Lr1 if self.backend == Some(Backend::Lalr) => "keeps apart the contexts that `lalr` merges",
            Backend::Lr1 | Backend::Lalr | Backend::Glr => "works bottom-up, and so decides later",
            Backend::Backtrack => "tries each way in turn",
            Backend::Ll1 | Backend::Descent => "keeps its values on a stack",
        };
        let instead = if self.grammar.options.conflicts.is_some() { " in place of `#![conflicts]`" } else { "" };
        let advice = format!("use the `{}` back end{instead}, which {reason}", backend.name());
        Fix { advice, lines: vec![format!("#![parser({})]", backend.name())] }
    }

    /// Removes an alternative that another of its rule covers.
    fn remove_duplicate(&mut self, own: &SortedSet<Signature>, conflicts: &[&Conflict]) -> Option<Fix> {
        let expanded = &self.analysis.grammar;
        let is_whole = |alternative: AlternativeId| {
            expanded.alternatives[alternative].written
                && expanded.productions.iter().filter(|own| own.alternative == alternative).count() == 1
        };
        let &[first, second] = &conflicts.first()?.survivors.reductions[..] else { return None };
        let ours = &expanded.productions[first];
        let theirs = &expanded.productions[second];
        (ours.rule == theirs.rule && ours.symbols == theirs.symbols && is_named(expanded, first)).then_some(())?;
        let pairs = [[theirs.alternative, ours.alternative], [ours.alternative, theirs.alternative]];
        let [spare, kept] = pairs.into_iter().find(|&[spare, _]| is_whole(spare))?;
        let mut changed = self.grammar.clone();
        changed.set_productions(
            self.grammar.productions.iter().filter(|own| own.alternative != spare).cloned().collect_vec(),
        );
        let [spare, kept] = [spare, kept].map(|alternative| &expanded.alternatives[alternative].text);
        let advice = if spare == kept {
            format!("remove the second `{spare}`, which repeats the first")
        } else {
            format!("remove the alternative `{spare}`, which `{kept}` covers")
        };
        self.is_fixed_by(own, &changed).then_some(Fix { advice, lines: Vec::new() })
    }

    fn declare_precedence(
        &mut self,
        own: &SortedSet<Signature>,
        mut changed: Grammar,
        proposal: Proposal,
        first: Option<String>,
    ) -> Option<Fix> {
        proposal.apply(&mut changed);
        self.is_fixed_by(own, &changed).then(|| proposal.fix(self.grammar, first))
    }

    /// The grammar with `rules` marked `#[inline]`, if they can be, and the advice to mark them.
    fn with_inlined(&self, rules: &SortedSet<RuleId>) -> Option<(Grammar, String)> {
        let is_entry = self.grammar.entries.iter().any(|entry| rules.contains(&entry.rule));
        let (named, others): (Vec<_>, Vec<_>) =
            rules.iter().map(|&rule| &self.grammar.rules[rule]).partition(|rule| rule.declared_name().is_some());
        let names: SortedSet<_> = named.iter().filter_map(|rule| rule.declared_name()).collect();
        let has_actions = others.iter().all(|rule| matches!(rule.kind, RuleKind::ActionGroup));
        ((1..=INLINED).contains(&(names.len() + others.len())) && has_actions && !is_entry).then_some(())?;
        let mut changed = self.grammar.clone();
        for (id, rule) in self.grammar.rules.entries() {
            // The attribute goes on the declaration, so it reaches every instance of a rule with parameters.
            changed.rules[id].inline |=
                rules.contains(&id) || rule.declared_name().is_some_and(|own| names.contains(&own));
        }
        let mut errors = Vec::new();
        check::recursive_inlining(&changed, &mut errors);
        let marks = (!names.is_empty()).then(|| format!("put `#[inline]` before {}", problems::listing(names)));
        let moves = others.into_iter().map(|group| self.postponement(group));
        errors.is_empty().then(|| (changed, marks.into_iter().chain(moves).collect_vec().join(", and ")))
    }

    /// How the author gets the effect of inlining a group with an action.
    fn postponement(&self, group: &Rule) -> String {
        if group.productions.iter().all(|&id| self.grammar.productions[id].symbols.is_empty()) {
            format!("move the code of `{}` to the action at the end of its alternative", group.name)
        } else {
            format!("make `{}` a rule of its own, marked `#[inline]`", group.name)
        }
    }

    /// Inlines the `op` of `e op e`, which hides its tokens from precedence.
    fn inline_operators(
        &mut self,
        own: &SortedSet<Signature>,
        conflicts: &[&Conflict],
        samples: &Samples,
    ) -> Option<Fix> {
        let grammar = &self.analysis.grammar;
        let is_operator = |rule: &RuleId| {
            let mut symbols = grammar.rules[*rule].productions.iter().flat_map(|&id| &grammar.productions[id].symbols);
            symbols.all(|symbol| symbol.token().is_some())
        };
        let reduced =
            conflicts.iter().filter(|conflict| conflict.survivors.shift).flat_map(|own| &own.survivors.reductions);
        let symbols = reduced.map(|&id| &grammar.productions[id].symbols);
        let tokenless = symbols.filter(|symbols| symbols.len() > 1 && symbols.iter().all(|own| own.rule().is_some()));
        let operators = tokenless.flatten().filter_map(|symbol| symbol.rule()).filter(is_operator).collect();
        let (changed, advice) = self.with_inlined(&operators)?;
        let outcome = self.trial(&changed, self.backend)?;
        if self.is_rid_of(own, &outcome.conflicts) {
            return Some(Fix { advice: format!("{advice}, so that precedence reaches through it"), lines: Vec::new() });
        }
        let proposal = Proposal::new(&outcome.analysis, samples, &self.remaining(&outcome, own))?;
        self.declare_precedence(own, changed, proposal, Some(advice))
    }

    /// Inlines the rules that the parser must end too early, and then any that this leaves in the same position.
    fn inline(&mut self, own: &SortedSet<Signature>, conflicts: &[&Conflict]) -> Option<Fix> {
        let reduced_rules = |grammar: &Grammar, conflicts: &[&Conflict]| -> Vec<_> {
            let reduced = conflicts.iter().flat_map(|conflict| &conflict.survivors.reductions);
            reduced.map(|&production| grammar.productions[production].rule).collect_vec()
        };
        let mut rules: SortedSet<_> = reduced_rules(&self.analysis.grammar, conflicts).into_iter().collect();
        loop {
            let (changed, advice) = self.with_inlined(&rules)?;
            let outcome = self.trial(&changed, self.backend)?;
            if self.is_rid_of(own, &outcome.conflicts) {
                return Some(Fix {
                    advice: format!("{advice}, so that the parser can decide later"),
                    lines: Vec::new(),
                });
            }
            let count = rules.len();
            rules.extend(reduced_rules(&outcome.analysis.grammar, &self.remaining(&outcome, own)));
            (rules.len() > count).then_some(())?;
        }
    }
}
