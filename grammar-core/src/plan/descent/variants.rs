//! The instances of a rule that share one function, and the tokens on which they differ.

use super::function::{Call, Case, Target};
use super::tokens::Tokens;
use crate::model::Grammar;
use crate::support::collections::{CollectVec, SortedMap};
use crate::support::ids::{ChoiceId, IdVec, InstanceId, RuleId, TokenId};
use crate::topdown::{Decision, TopDown};

/// In a small grammar, a rule with up to this many instances gets a function for each. That saves the
/// tests of binding power, and gives each level's branches a history of their own in the processor.
const MOST_SPECIALISED: usize = 6;

/// Says which instances share a function.
pub(super) struct Sharing<'a> {
    pub grammar: &'a Grammar,
    pub top_down: &'a TopDown,
    pub tokens: &'a Tokens,
    /// Each rule's instances, in the order of their variants.
    instances: IdVec<RuleId, Vec<InstanceId>>,
}

impl<'a> Sharing<'a> {
    pub fn new(grammar: &'a Grammar, top_down: &'a TopDown, tokens: &'a Tokens) -> Self {
        let mut instances = IdVec::<RuleId, Vec<InstanceId>>::filled(grammar.rules.len(), Vec::new());
        top_down.instances.entries().for_each(|(id, instance)| instances[instance.rule].push(id));
        Self { grammar, top_down, tokens, instances }
    }

    /// The variants of the function that serves `instance`.
    pub fn variants_with(&self, instance: InstanceId) -> Variants<'_> {
        let rule = self.top_down.instances[instance].rule;
        let variant = self.top_down.instances[instance].variant;
        let all = &self.instances[rule][..];
        let specialises = self.tokens.is_small && all.len() <= MOST_SPECIALISED;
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
