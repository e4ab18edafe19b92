//! Analyses changed copies of a grammar, to see which conflicts a change removes and which it adds.

use super::budget::Budget;
use super::causes::Signature;
use super::explanation::Fix;
use crate::lexer::Lexer;
use crate::lr::{self, Conflict};
use crate::model::Grammar;
use crate::select::{self, Analysis, Parser, Rejection};
use crate::support::collections::{CollectVec, SortedSet};
use crate::syntax::Backend;
use crate::topdown::TopDown;

/// The work that all trials together may take, counted as [`weight`] counts it. The first is always made.
const TRIALS: usize = 6_000_000;

/// A change of options.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Switch {
    Backend(Backend),
    /// Removes `#![no_rewrite]`.
    Rewrite,
}

/// The conflicts that a change is meant to remove.
#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    /// Those for which the grammar is rejected: the LR table's that are not forks, and a top-down parser's.
    Errors(Option<&'a TopDown>),
    /// Those that the parser follows every way, but that are ambiguous.
    Ambiguities,
}

/// What a changed grammar comes to.
pub(super) struct Outcome {
    pub analysis: Analysis,
    pub conflicts: SortedSet<Signature>,
}

pub(super) struct Trials<'a> {
    /// The grammar as written. Its options name the back end.
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    lexer: &'a Lexer,
    /// The back end that found fault with the grammar, or `None` for `auto`.
    pub backend: Option<Backend>,
    counts_forks: bool,
    conflicts: SortedSet<Signature>,
    /// The conflicts that are left after each switch that has been tried, if it gives a parser or conflicts.
    switched: Vec<(Switch, Option<SortedSet<Signature>>)>,
    budget: Budget,
}

/// The work that an analysis of this size takes.
fn weight(analysis: &Analysis) -> usize {
    let states = analysis.table.automaton.states.iter();
    let automaton: usize = states.map(|state| 20 + state.shifts.len() + 4 * state.gotos.len()).sum();
    // Each conflict is traced back through the automaton to split its states, and a fork up to three times.
    let forks = analysis.table.conflicts().filter(|conflict| conflict.is_fork).count();
    automaton + 20 * analysis.grammar.productions.len() + 60 * analysis.table.all_conflicts.len() + 500 * forks
}

/// How many faults the settling of conflicts brings, such as alternatives that can never be parsed.
fn side_effects(analysis: &Analysis) -> usize {
    let mut faults = Vec::new();
    lr::validate(&analysis.grammar, &analysis.table, &mut faults);
    faults.len()
}

impl<'a> Trials<'a> {
    pub fn new(
        grammar: &'a Grammar,
        lexer: &'a Lexer,
        analysis: &'a Analysis,
        backend: Option<Backend>,
        target: Target,
    ) -> Self {
        // Under `backtrack` the grammar works, so every build would pay.
        let budget = Budget::new(if backend == Some(Backend::Backtrack) { TRIALS / 10 } else { TRIALS });
        let counts_forks = matches!(target, Target::Ambiguities);
        let conflicts = SortedSet::new();
        let trials = Self { grammar, lexer, analysis, backend, counts_forks, conflicts, switched: Vec::new(), budget };
        let top_down = if let Target::Errors(top_down) = target { top_down } else { None };
        Self { conflicts: trials.signatures(analysis, top_down), ..trials }
    }

    /// The LR conflicts of `analysis` that count.
    pub fn lr_conflicts<'b>(&self, analysis: &'b Analysis) -> impl Iterator<Item = &'b Conflict> + use<'b> {
        let counts_forks = self.counts_forks;
        analysis.table.conflicts().filter(move |conflict| counts_forks || !conflict.is_fork)
    }

    fn signatures(&self, analysis: &Analysis, parser: Option<&TopDown>) -> SortedSet<Signature> {
        let grammar = &analysis.grammar;
        let top_down = parser.into_iter().flat_map(|parser| {
            parser.conflicts.iter().flat_map(move |conflict| Signature::of_top_down(grammar, parser, conflict))
        });
        self.lr_conflicts(analysis).map(|conflict| Signature::of_bottom_up(grammar, conflict)).chain(top_down).collect()
    }

    /// Analyses `changed` for `backend`. `None` if it has another kind of fault, or no more trials can be afforded.
    pub fn run(&mut self, changed: &Grammar, backend: Option<Backend>) -> Option<Outcome> {
        (self.budget.left() > 0).then_some(())?;
        let (analysis, parser) = match select::select(changed, self.lexer, backend).map_err(|rejection| *rejection) {
            Ok(Parser { analysis, .. }) | Err(Rejection::BottomUp(analysis)) => (analysis, None),
            Err(Rejection::TopDown(analysis, parser)) => (analysis, Some(parser)),
            Err(Rejection::Obstacle(analysis, _)) => return self.budget.spend(weight(&analysis)).and(None),
            Err(Rejection::Limit(_)) => return self.budget.spend(TRIALS / 2).and(None),
        };
        self.budget.spend(weight(&analysis));
        Some(Outcome { conflicts: self.signatures(&analysis, parser.as_ref()), analysis })
    }

    /// The outcome of `changed`, if that is rid of the `own` conflicts and has no new fault.
    pub fn fixed(&mut self, own: &SortedSet<Signature>, changed: &Grammar) -> Option<Outcome> {
        self.run(changed, self.backend).filter(|outcome| {
            self.is_rid_of(own, &outcome.conflicts) && side_effects(&outcome.analysis) <= side_effects(self.analysis)
        })
    }

    /// The conflicts of `outcome` that are `own`, or new.
    pub fn remaining<'o>(&self, outcome: &'o Outcome, own: &SortedSet<Signature>) -> Vec<&'o Conflict> {
        let remains = |conflict: &&Conflict| {
            let signature = Signature::of_bottom_up(&outcome.analysis.grammar, conflict);
            own.contains(&signature) || !self.conflicts.contains(&signature)
        };
        self.lr_conflicts(&outcome.analysis).filter(remains).collect_vec()
    }

    /// The conflicts of the grammar as written that `outcome` no longer has.
    pub fn removed(&self, outcome: &Outcome) -> Vec<&'a Conflict> {
        let is_gone =
            |it: &&Conflict| !outcome.conflicts.contains(&Signature::of_bottom_up(&self.analysis.grammar, it));
        self.lr_conflicts(self.analysis).filter(is_gone).collect_vec()
    }

    /// Whether the conflicts `left` include none of `own`, and no new one.
    pub fn is_rid_of(&self, own: &SortedSet<Signature>, left: &SortedSet<Signature>) -> bool {
        left.is_disjoint(own) && left.is_subset(&self.conflicts)
    }

    /// The first of `switches` that leaves no conflict at all.
    pub fn switch_clear(&mut self, switches: &[Switch]) -> Option<Fix> {
        self.switch(&self.conflicts.clone(), switches)
    }

    /// The first of `switches` that removes the `own` conflicts.
    pub fn switch(&mut self, own: &SortedSet<Signature>, switches: &[Switch]) -> Option<Fix> {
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
        let outcome = self.run(&changed, backend)?;
        Some(if backend == Some(Backend::Backtrack) { SortedSet::new() } else { outcome.conflicts })
    }

    fn describe(&self, switch: Switch) -> Fix {
        let Switch::Backend(backend) = switch else {
            return Fix::advise(
                "remove `#![no_rewrite]`: left recursion and common prefixes are then rewritten for you",
            );
        };
        let reason = match backend {
            Backend::Lr1 if self.backend == Some(Backend::Lalr) => "keeps apart the contexts that `lalr` merges",
            Backend::Lr1 | Backend::Lalr => "works bottom-up, and so decides later",
            Backend::Glr => "follows each way until only one is left",
            Backend::Backtrack => "tries each way in turn",
            Backend::Ll1 | Backend::Descent => "keeps its values on a stack",
        };
        let instead = if self.grammar.options.conflicts.is_some() { " in place of `#![conflicts]`" } else { "" };
        let fix = Fix::advise(format!("use the `{}` back end{instead}, which {reason}", backend.name()));
        Fix { lines: vec![format!("#![parser({})]", backend.name())], ..fix }
    }
}
