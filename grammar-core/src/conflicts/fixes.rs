//! Looks for a change to the grammar that removes a conflict, and offers the first that works.
//!
//! Each change is made on a copy of the grammar, which is then analysed afresh (`trials`). Where more look-ahead is all
//! that is needed, the change must keep every input. Where the grammar is ambiguous, it must choose a reading.

use super::budget::Budget;
use super::causes::{Cause, Signature, is_named};
use super::example::Example;
use super::explanation::Fix;
use super::levels::Proposal;
use super::lexing::Lexing;
use super::marks::{Marker, Names};
use super::parses::Unmarked;
use super::proof::{Judge, tokens_read};
use super::state_graph::StateGraph;
use super::trials::{Outcome, Switch, Trials};
use super::{losses, prefer};
use crate::check;
use crate::diagnostic::{Lint, Span, problems};
use crate::lr::Conflict;
use crate::model::{Grammar, Level, Rule, RuleKind};
use crate::select::Analysis;
use crate::support::collections::{CollectVec, SortedSet};
use crate::support::ids::{AlternativeId, RuleId};
use crate::syntax::{Associativity, Backend};

/// The most rules that one fix inlines.
const INLINED: usize = 4;
/// The steps for telling whether the grammar's own preferences settle an example.
const PREFERENCE_STEPS: usize = 4_000;

/// A fix that removes its conflicts, and what the grammar comes to with it.
struct Tried {
    fix: Fix,
    outcome: Outcome,
}

pub(super) struct FixSearch<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    lexing: &'a Lexing<'a>,
    judge: Judge<'a>,
    trials: Trials<'a>,
    marker: Marker<'a>,
}

impl<'a> FixSearch<'a> {
    pub fn new(graph: &'a StateGraph<'a>, lexing: &'a Lexing<'a>, trials: Trials<'a>) -> Self {
        let Trials { grammar, analysis, .. } = trials;
        let judge = Judge::of_ties(graph, lexing, Unmarked::AllActions);
        Self { grammar, analysis, lexing, judge, trials, marker: Marker::new(analysis) }
    }

    /// The LR conflicts behind `cause`, which may be a top-down one, and the signatures of all that must go.
    fn behind(&self, cause: &Cause) -> (Vec<&'a Conflict>, SortedSet<Signature>) {
        let signature = |conflict: &Conflict| Signature::of_bottom_up(&self.analysis.grammar, conflict);
        let tokens: SortedSet<_> = cause.signatures.iter().filter(|own| own.top_down).map(|own| own.token).collect();
        let is_behind = |conflict: &&Conflict| {
            let shares_production = conflict.survivors.reductions.iter().any(|id| cause.productions.contains(id));
            tokens.contains(&conflict.token) && shares_production || cause.signatures.contains(&signature(conflict))
        };
        let conflicts = self.trials.lr_conflicts(self.analysis).filter(is_behind).collect_vec();
        let own = cause.signatures.iter().cloned().chain(conflicts.iter().map(|it| signature(it))).collect();
        (conflicts, own)
    }

    fn is_top_down(&self) -> bool {
        matches!(self.trials.backend, Some(Backend::Descent | Backend::Ll1))
    }

    /// The fewest rules that would make forks of the conflicts of `cause`. This has not been tried.
    pub fn marks_for(&mut self, cause: &Cause) -> Names {
        let (conflicts, _) = self.behind(cause);
        self.marker.fewest(&conflicts)
    }

    /// The switch to `lr1`, if the conflicts of `cause` are only `lalr`'s.
    pub fn unmerge(&mut self, cause: &Cause) -> Option<Fix> {
        (self.trials.backend == Some(Backend::Lalr)).then_some(())?;
        self.trials.switch(&cause.signatures, &[Switch::Backend(Backend::Lr1)])
    }

    /// A change that lets the parser decide, and keeps every input. Precedence would lose some.
    pub fn look_further(&mut self, cause: &Cause) -> Option<Fix> {
        let (conflicts, own) = self.behind(cause);
        let mut switches = Vec::new();
        if self.is_top_down() {
            switches.extend((!self.grammar.options.rewrite).then_some(Switch::Rewrite));
            switches.push(Switch::Backend(Backend::Lr1));
        }
        self.trials
            .switch(&own, &switches)
            .or_else(|| self.inline(&own, &conflicts))
            .or_else(|| self.fork(&own, &conflicts))
    }

    /// A change that removes a conflict, and leaves the ambiguous input of `example` with one reading.
    pub fn disambiguate(&mut self, cause: &Cause, example: &Example) -> Option<Fix> {
        let (conflicts, own) = self.behind(cause);
        let options = &self.grammar.options;
        let is_tie = |moves| self.judge.confirms(moves, &mut Budget::new(PREFERENCE_STEPS));
        let has_preferences = self.grammar.alternatives.iter().any(|alternative| alternative.weight != 0);
        // The author has said which reading wins, and has only not let the parser follow both.
        if options.first_reading_wins || has_preferences && !example.moves.as_ref().is_some_and(is_tie) {
            return self.fork(&own, &conflicts);
        }
        self.remove_reading(cause, example).or_else(|| {
            let choice = self.prefer(cause, example);
            (choice.is_some() || options.allowed.contains(&Lint::Ambiguity)).then_some(())?;
            let fork = self.fork(&own, &conflicts)?;
            let then = choice.map(|choice| format!("; then {}", choice.advice)).unwrap_or_default();
            Some(Fix { advice: fork.advice + &then, ..fork })
        })
    }

    /// A change after which the parser cannot take one of the readings of `example` at all.
    pub fn remove_reading(&mut self, cause: &Cause, example: &Example) -> Option<Fix> {
        let (conflicts, own) = self.behind(cause);
        let example_length = example.moves.as_ref().map_or(0, |moves| tokens_read(&moves[0]));
        let vetted = |search: &Self, tried: Option<Tried>| search.with_loss(tried?, example_length);
        let tried = self.remove_duplicate(&own, &conflicts);
        vetted(self, tried)
            .or_else(|| {
                let tried = self.inline_operators(&own, &conflicts);
                vetted(self, tried)
            })
            .or_else(|| {
                let proposal = self.propose(&own, &conflicts)?;
                let tried = self.declare_precedence(&own, self.grammar.clone(), proposal, None);
                vetted(self, tried)
            })
    }

    /// The preference that makes either reading of `example` win.
    pub fn prefer(&self, cause: &Cause, example: &Example) -> Option<Fix> {
        let choices = prefer::preferences(&self.judge, example, &self.behind(cause).0);
        let advise = |(choice, reading): (Option<AlternativeId>, &str)| {
            let alternative = &self.grammar.alternatives[choice?];
            let mark = match alternative.weight {
                0 => "`#[prefer]` before".to_owned(),
                old => format!("`#[prefer({})]` in place of the weight of", i64::from(old) + 1),
            };
            let rule = &self.grammar.rules[alternative.rule].name;
            Some(format!("{mark} `{}` in `{rule}` to choose the {reading} reading", alternative.text))
        };
        let ways = choices.into_iter().zip(["first", "second"]).filter_map(advise).collect_vec();
        (!ways.is_empty()).then(|| Fix::advise(format!("put {}", ways.join(", or "))))
    }

    /// Marks the fewest rules that make forks of `conflicts`, and then those for any conflict that this lays bare.
    fn fork(&mut self, own: &SortedSet<Signature>, conflicts: &[&Conflict]) -> Option<Fix> {
        let is_top_down = self.is_top_down();
        let backend = if is_top_down { Some(Backend::Lr1) } else { self.trials.backend };
        let mut names = self.marker.fewest(conflicts);
        let mut count = 0;
        while names.len() > count {
            count = names.len();
            let mut changed = self.grammar.clone();
            for alternative in changed.alternatives.iter_mut() {
                let name = self.grammar.rules[alternative.rule].declared_name();
                alternative.fork |= name.is_some_and(|name| names.iter().any(|marked| marked == name));
            }
            let outcome = self.trials.run(&changed, backend)?;
            if self.trials.is_rid_of(own, &outcome.conflicts) {
                let rules = problems::listing(names.iter().map(String::as_str));
                let advice =
                    format!("put `#[fork]` before {rules}, so that the parser follows each way until only one is left");
                if !is_top_down {
                    return Some(Fix::advise(advice));
                }
                let lines = vec!["#![parser(lr1)]".to_owned()];
                return Some(Fix { lines, ..Fix::advise(advice + ", which takes the `lr1` back end") });
            }
            names.extend(Marker::new(&outcome.analysis).fewest(&self.trials.remaining(&outcome, own)));
        }
        None
    }

    /// The fix, with an input that it loses if we find one. It is dropped if that input is shorter than the one it mends.
    fn with_loss(&self, Tried { fix, outcome }: Tried, example_length: usize) -> Option<Fix> {
        let Some(lost) = losses::lost_input(&self.judge, &self.trials.removed(&outcome), &outcome.analysis) else {
            return Some(fix);
        };
        let loses = Some(self.lexing.samples.input(lost.tokens.iter().copied()));
        (lost.tokens.len() >= example_length).then_some(Fix { loses, ..fix })
    }

    /// Precedence lines for `conflicts`. Sugar is expanded for the sake of precedence only once there is some,
    /// so where it may hide an operator, the lines are worked out from the grammar as it will be then.
    fn propose(&mut self, own: &SortedSet<Signature>, conflicts: &[&Conflict]) -> Option<Proposal> {
        let grammar = &self.analysis.grammar;
        let is_sugar = |rule: RuleId| matches!(grammar.rules[rule].kind, RuleKind::Sugar);
        let mut reduced =
            conflicts.iter().flat_map(|own| &own.survivors.reductions).map(|&id| &grammar.productions[id]);
        if !reduced.any(|own| is_sugar(own.rule) || own.symbols.iter().filter_map(|symbol| symbol.rule()).any(is_sugar))
        {
            return Proposal::new(self.analysis, &self.lexing.samples, conflicts);
        }
        let mut ranked = self.grammar.clone();
        ranked.levels.push(Level { associativity: Associativity::Left, members: Vec::new(), span: Span::call_site() });
        let backend = self.trials.backend.filter(|&backend| backend == Backend::Lalr).unwrap_or(Backend::Lr1);
        let mut outcome = self.trials.run(&ranked, Some(backend))?;
        outcome.analysis.grammar.levels = self.grammar.levels.clone();
        let mut conflicts = self.trials.remaining(&outcome, own);
        conflicts.retain(|conflict| own.iter().any(|own| own.token == conflict.token));
        Proposal::new(&outcome.analysis, &self.lexing.samples, &conflicts)
    }

    /// Removes an alternative that another of its rule covers.
    fn remove_duplicate(&mut self, own: &SortedSet<Signature>, conflicts: &[&Conflict]) -> Option<Tried> {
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
        let outcome = self.trials.fixed(own, &changed)?;
        Some(Tried { fix: Fix::advise(advice), outcome })
    }

    fn declare_precedence(
        &mut self,
        own: &SortedSet<Signature>,
        mut changed: Grammar,
        proposal: Proposal,
        first: Option<String>,
    ) -> Option<Tried> {
        proposal.apply(&mut changed);
        let outcome = self.trials.fixed(own, &changed)?;
        Some(Tried { fix: proposal.fix(self.grammar, first), outcome })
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
    fn inline_operators(&mut self, own: &SortedSet<Signature>, conflicts: &[&Conflict]) -> Option<Tried> {
        let grammar = &self.analysis.grammar;
        let is_operator = |rule: &RuleId| {
            let mut symbols = grammar.rules[*rule].productions.iter().flat_map(|&id| &grammar.productions[id].symbols);
            symbols.all(|symbol| symbol.token().is_some())
        };
        let reduced =
            conflicts.iter().filter(|conflict| conflict.survivors.shift).flat_map(|own| &own.survivors.reductions);
        let symbols = reduced.map(|&id| &grammar.productions[id].symbols);
        let tokenless = symbols.filter(|symbols| symbols.len() > 1 && symbols.iter().all(|own| own.rule().is_some()));
        let operators = tokenless.flatten().filter_map(|symbol| symbol.rule()).filter(is_operator);
        let operators = operators.map(|rule| grammar.original_rule(rule)).collect();
        let (changed, advice) = self.with_inlined(&operators)?;
        let outcome = self.trials.run(&changed, self.trials.backend)?;
        if self.trials.is_rid_of(own, &outcome.conflicts) {
            return Some(Tried {
                fix: Fix::advise(format!("{advice}, so that precedence reaches through it")),
                outcome,
            });
        }
        let proposal = Proposal::new(&outcome.analysis, &self.lexing.samples, &self.trials.remaining(&outcome, own))?;
        self.declare_precedence(own, changed, proposal, Some(advice))
    }

    /// Inlines the rules that the parser must end too early, and then any that this leaves in the same position.
    fn inline(&mut self, own: &SortedSet<Signature>, conflicts: &[&Conflict]) -> Option<Fix> {
        let reduced_rules = |grammar: &Grammar, conflicts: &[&Conflict]| -> Vec<_> {
            let reduced = conflicts.iter().flat_map(|conflict| &conflict.survivors.reductions);
            reduced.map(|&id| grammar.original_rule(grammar.productions[id].rule)).collect_vec()
        };
        let mut rules: SortedSet<_> = reduced_rules(&self.analysis.grammar, conflicts).into_iter().collect();
        loop {
            let (changed, advice) = self.with_inlined(&rules)?;
            let outcome = self.trials.run(&changed, self.trials.backend)?;
            if self.trials.is_rid_of(own, &outcome.conflicts) {
                return Some(Fix::advise(format!("{advice}, so that the parser can decide later")));
            }
            let count = rules.len();
            rules.extend(reduced_rules(&outcome.analysis.grammar, &self.trials.remaining(&outcome, own)));
            (rules.len() > count).then_some(())?;
        }
    }
}
