//! A grammar rewritten for top-down parsing.
//!
//! Each [`Choice`] is a nonterminal of the rewritten grammar, and each [`Arm`] one of its productions.
//! Arms hold [`Step::Reduce`] marks for the productions as written, in the order an LR parser would
//! reduce them. Values, spans, trees and the order of actions follow from the marks alone, so they
//! cannot tell that anything was rewritten.

use crate::model::{Grammar, Item, RuleKind, Symbol};
use crate::support::collections::{CollectVec, Set};
use crate::support::ids::{ChoiceId, Id, IdVec, ProductionId, RuleId, TokenId};
use std::ops::Range;

/// The rewritten grammar.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Its nonterminals. One without arms was merged into its user.
    pub choices: IdVec<ChoiceId, Choice>,
    /// For each rule that is called, the indices of its choices. The first is where it starts.
    pub routines: IdVec<RuleId, Range<usize>>,
}

/// A place where the next token picks an arm.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The rule whose routine it is part of.
    pub routine: RuleId,
    /// Why it exists.
    pub role: Role,
    /// The rules that are parsed in place from here, outermost first.
    pub regions: Vec<Region>,
    /// Its arms.
    pub arms: Vec<Arm>,
    /// Whether the rewriting gave up here on a rule that it should have parsed in place.
    pub is_cut_short: bool,
}

/// Why a choice exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A routine starts here.
    Start,
    /// Alternatives part here, after a common prefix. Exactly one arm leads to it.
    Suffix,
    /// This rule has just been parsed in place.
    Tail(RuleId),
}

/// Rules that are parsed in place, not called. Only arms inside the region lead to its tails.
#[derive(Clone, Debug)]
pub struct Region {
    /// Where parsing goes on after each of the rules. Left recursion makes tails lead to one another.
    pub tails: Vec<ChoiceId>,
}

/// One way on from a choice.
#[derive(Clone, Debug)]
pub struct Arm {
    /// What to do.
    pub steps: Vec<Step>,
    /// Where to go then.
    pub exit: Exit,
    /// The items that take this arm, as they stand at the choice. Empty if the arm only returns.
    pub items: Vec<Item>,
}

/// One step of an arm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Reads a token.
    Token(TokenId),
    /// Parses a rule by its routine.
    Call {
        /// The rule.
        rule: RuleId,
        /// The levels of nesting that the call adds.
        nesting: usize,
        /// Its number among the calls of its routine.
        site: usize,
    },
    /// Applies a production to the symbols last parsed.
    Reduce(ProductionId),
}

impl Step {
    /// The token that it reads, if it reads one.
    pub fn token(self) -> Option<TokenId> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    /// The production that it applies, if it applies one.
    pub fn production(self) -> Option<ProductionId> {
        if let Self::Reduce(production) = self { Some(production) } else { None }
    }
}

/// How an arm ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    /// The routine is done.
    Return,
    /// Goes on at another choice of the routine.
    Goto(ChoiceId),
}

impl Plan {
    /// The choices of a rule's routine.
    pub fn choices_of(&self, rule: RuleId) -> impl Iterator<Item = ChoiceId> + use<> {
        self.routines[rule].clone().map(ChoiceId::new)
    }

    /// Where a rule's routine starts.
    pub fn start(&self, rule: RuleId) -> ChoiceId {
        ChoiceId::new(self.routines[rule].start)
    }

    /// The position of a choice among those of its routine.
    pub fn offset(&self, choice: ChoiceId) -> usize {
        choice.index() - self.routines[self.choices[choice].routine].start
    }

    /// The rules that a routine calls, in order of their sites.
    pub fn callees(&self, rule: RuleId) -> impl Iterator<Item = RuleId> {
        let steps = self.choices_of(rule).flat_map(|choice| &self.choices[choice].arms).flat_map(|arm| &arm.steps);
        steps.filter_map(|step| if let Step::Call { rule, .. } = step { Some(*rule) } else { None })
    }

    /// `steps` and `exit` as symbols of the rewritten grammar, whose rule ids are choice ids.
    pub fn symbols(&self, steps: &[Step], exit: Exit) -> Vec<Symbol> {
        let choice = |choice: ChoiceId| Symbol::Rule(RuleId::new(choice.index()));
        let steps = steps.iter().filter_map(|step| match *step {
            Step::Token(token) => Some(Symbol::Token(token)),
            Step::Call { rule, .. } => Some(choice(self.start(rule))),
            Step::Reduce(_) => None,
        });
        steps.chain(if let Exit::Goto(next) = exit { Some(choice(next)) } else { None }).collect_vec()
    }

    /// A name for each choice: its routine's, with primes as in the textbooks.
    pub fn names(&self, grammar: &Grammar) -> IdVec<ChoiceId, String> {
        let mut names = IdVec::filled(self.choices.len(), String::new());
        for (id, rule) in grammar.rules.entries() {
            let live = self.choices_of(id).filter(|&choice| !self.choices[choice].arms.is_empty());
            let is_word = matches!(rule.kind, RuleKind::Named(_)) || rule.name.ends_with(')');
            for (primes, choice) in live.enumerate() {
                names[choice] = match primes {
                    0 => rule.name.clone(),
                    _ => {
                        let mark = if primes > 3 { format!("'{primes}") } else { "'".repeat(primes) };
                        if is_word { format!("{}{mark}", rule.name) } else { format!("({}){mark}", rule.name) }
                    }
                };
            }
        }
        names
    }

    /// Merges each tail that decides nothing into the arms that lead to it, where that copies only marks.
    pub(super) fn merge_tails(&mut self, rule: RuleId) {
        let choices = self.choices_of(rule).collect_vec();
        let mut users = vec![Vec::new(); choices.len()];
        for &choice in &choices {
            for (index, arm) in self.choices[choice].arms.iter().enumerate() {
                if let Exit::Goto(target) = arm.exit {
                    users[self.offset(target)].push((choice, index));
                }
            }
        }
        let mut merged = Set::new();
        for (offset, &tail) in choices.iter().enumerate() {
            let Choice { role: Role::Tail(_), regions, arms, .. } = &self.choices[tail] else { continue };
            let [arm] = &arms[..] else { continue };
            users[offset].retain(|(user, _)| !merged.contains(user));
            let to_suffix = matches!(arm.exit, Exit::Goto(next) if self.choices[next].role == Role::Suffix);
            let only_marks = arm.steps.iter().all(|step| matches!(step, Step::Reduce(_))) && !to_suffix;
            if regions.is_empty() && (users[offset].len() == 1 || only_marks) && arm.exit != Exit::Goto(tail) {
                let arm = self.choices[tail].arms.remove(0);
                merged.insert(tail);
                for (user, index) in std::mem::take(&mut users[offset]) {
                    let user_arm = &mut self.choices[user].arms[index];
                    user_arm.steps.extend(&arm.steps);
                    user_arm.exit = arm.exit;
                    if let Exit::Goto(target) = arm.exit {
                        users[self.offset(target)].push((user, index));
                    }
                }
            }
        }
        let mut sites = 0..;
        for &choice in &choices {
            let Choice { regions, arms, .. } = &mut self.choices[choice];
            regions.iter_mut().for_each(|region| region.tails.retain(|tail| !merged.contains(tail)));
            regions.retain(|region| !region.tails.is_empty());
            for step in arms.iter_mut().flat_map(|arm| &mut arm.steps) {
                if let Step::Call { site, .. } = step {
                    *site = sites.next().unwrap_or_default();
                }
            }
        }
    }
}
