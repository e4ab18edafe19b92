//! A rule has an instance for each precedence context, such as the operand of `+` and the operand of `*`. This decides
//! whether they share one function, and finds the tokens on which they then differ.

use super::function::{Call, Case, Target};
use super::tokens::Tokens;
use crate::model::Grammar;
use crate::support::collections::{CollectVec, SortedMap};
use crate::support::ids::{ChoiceId, IdVec, InstanceId, RuleId, TokenId};
use crate::topdown::{Decision, TopDown};

/// A rule gets a function for each of its instances, if those have no more steps than this together. That saves the
/// tests of binding power, and gives each level's branches a history of their own in the processor.
const MOST_SPECIALISED_STEPS: usize = 200;

/// Says which instances share a function.
pub(super) struct Sharing<'a> {
    pub grammar: &'a Grammar,
    pub top_down: &'a TopDown,
    pub tokens: &'a Tokens,
    /// Each rule's instances, in the order of their variants.
    instances: IdVec<RuleId, Vec<InstanceId>>,
    /// The number of steps in each rule's routine.
    pub steps: IdVec<RuleId, usize>,
    /// The instance at each call site of each instance.
    pub callers: IdVec<InstanceId, Vec<InstanceId>>,
}

impl<'a> Sharing<'a> {
    pub fn new(grammar: &'a Grammar, top_down: &'a TopDown, tokens: &'a Tokens) -> Self {
        let mut instances = IdVec::<RuleId, Vec<InstanceId>>::filled(grammar.rules.len(), Vec::new());
        let mut callers = IdVec::<InstanceId, Vec<InstanceId>>::filled(top_down.instances.len(), Vec::new());
        for (id, instance) in top_down.instances.entries() {
            instances[instance.rule].push(id);
            instance.callees.iter().for_each(|&callee| callers[callee].push(id));
        }
        let mut steps = IdVec::filled(grammar.rules.len(), 0);
        for choice in top_down.plan.choices.iter() {
            choice.arms.iter().for_each(|arm| steps[choice.routine] += arm.steps.len());
        }
        Self { grammar, top_down, tokens, instances, steps, callers }
    }

    /// The variants of the function that serves `instance`.
    pub fn variants_with(&self, instance: InstanceId) -> Variants<'_> {
        let rule = self.top_down.instances[instance].rule;
        let variant = self.top_down.instances[instance].variant;
        let all = &self.instances[rule][..];
        let specialises = all.len() * self.steps[rule] <= MOST_SPECIALISED_STEPS;
        Variants { sharing: self, rule, instances: if specialises { &all[variant..=variant] } else { all } }
    }
}

/// The instances that one function serves.
#[derive(Clone, Copy)]
pub(super) struct Variants<'a> {
    pub sharing: &'a Sharing<'a>,
    pub rule: RuleId,
    pub instances: &'a [InstanceId],
}

impl<'a> Variants<'a> {
    /// The row of the predictive table for `choice`, in each variant.
    pub fn rows(self, choice: ChoiceId) -> impl Iterator<Item = &'a Decision> {
        self.instances.iter().map(move |&instance| self.sharing.top_down.decision(instance, choice))
    }

    /// The instance at each call site of the function.
    pub fn callers(self) -> Vec<InstanceId> {
        self.instances.iter().flat_map(|&instance| &self.sharing.callers[instance]).copied().collect_vec()
    }

    /// What each variant calls at `site`.
    pub fn callees(self, site: usize) -> Vec<InstanceId> {
        self.instances.iter().map(|&instance| self.sharing.top_down.instances[instance].callees[site]).collect_vec()
    }

    /// The plan of each call site.
    pub fn calls(self) -> Vec<Call> {
        let instances = &self.sharing.top_down.instances;
        let call = |site| {
            let callees = self.callees(site);
            let is_recursion = callees == self.instances;
            let target = match self.sharing.variants_with(callees[0]).instances {
                &[first, _, ..] => {
                    Target::Variants(first, callees.iter().map(|&callee| instances[callee].variant).collect_vec())
                }
                _ if callees.iter().all(|&other| other == callees[0]) => Target::Fixed(callees[0]),
                _ => Target::Functions(callees),
            };
            Call { target, is_recursion }
        };
        (0..instances[self.instances[0]].callees.len()).map(call).collect_vec()
    }

    /// The tokens that `select` picks from each variant's row for `choice`. `None` if there are none.
    pub fn case(self, choice: ChoiceId, select: &dyn Fn(&Decision) -> Vec<TokenId>) -> Option<Case> {
        let mut masks = SortedMap::<TokenId, u64>::new();
        for (variant, row) in self.rows(choice).enumerate() {
            for token in select(row).into_iter().filter(|&token| token != TokenId::ERROR) {
                *masks.get_or_default(token) |= 1 << variant;
            }
        }
        let mut groups = SortedMap::<u64, Vec<usize>>::new();
        for (token, mask) in masks {
            groups.get_or_default(mask).extend(&self.sharing.tokens.taking[token].codes);
        }
        let groups = groups.into_iter().collect_vec();
        let all_variants = u64::MAX >> (u64::BITS as usize - self.instances.len());
        let is_uniform = groups.iter().all(|&(mask, _)| mask == all_variants);
        (!groups.is_empty()).then_some(Case { groups, is_uniform })
    }
}
