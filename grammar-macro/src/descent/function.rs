//! One generated function, and the instances of a rule that it serves.

use super::Descent;
use super::body::Body;
use super::decision::Rows;
use crate::names::{always_inline, item, number};
use grammar_core::model::RuleKind;
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::{ChoiceId, InstanceId, RuleId};
use grammar_core::topdown::Instance;
use proc_macro2::{Ident, TokenStream};

/// In a small grammar, a rule with up to this many instances gets a function for each. That saves the
/// tests of binding power, and gives each level's branches a history of their own in the processor.
const MOST_SPECIALISED: usize = 6;

pub struct Function<'a> {
    pub descent: &'a Descent<'a>,
    pub rule: RuleId,
    /// With more than one, the function is told which by its `variant`.
    pub instances: &'a [InstanceId],
}

/// An expression for one of `values`, by the variant of the function that it is in.
fn by_variant(values: Vec<usize>) -> TokenStream {
    let first = number(values[0]);
    let all = values.iter().copied().map(number);
    if values.iter().all(|&value| value == values[0]) {
        code!(#first)
    } else {
        code!(const { &[#(#all),*] }[variant as __rt::usize])
    }
}

impl<'a> Function<'a> {
    /// The function that serves `instance`.
    pub fn of(descent: &'a Descent<'a>, instance: InstanceId) -> Self {
        let rule = descent.top_down.instances[instance].rule;
        let variant = descent.top_down.instances[instance].variant;
        let all = &descent.instances[rule][..];
        let specialises = descent.tokens.is_small() && all.len() <= MOST_SPECIALISED;
        Self { descent, rule, instances: if specialises { &all[variant..=variant] } else { all } }
    }

    fn name(&self) -> Ident {
        item("rule", self.instances[0])
    }

    pub fn rows(&self, choice: ChoiceId) -> Rows<'a> {
        let Descent { unit, top_down, tokens, .. } = self.descent;
        Rows {
            unit,
            tokens,
            rows: self.instances.iter().map(|&instance| top_down.decision(instance, choice)).collect_vec(),
        }
    }

    /// What each variant calls at `site`.
    pub fn callees(&self, site: usize) -> Vec<InstanceId> {
        self.instances.iter().map(|&instance| self.descent.top_down.instances[instance].callees[site]).collect_vec()
    }

    /// An expression for the next position and the value of the call at `site`.
    pub fn call(&self, nesting: usize, site: usize) -> TokenStream {
        let descent = self.descent;
        let callees = self.callees(site);
        let levels = number(nesting);
        let callee = Self::of(descent, callees[0]);
        let variant =
            by_variant(callees.iter().map(|&callee| descent.top_down.instances[callee].variant).collect_vec());
        let call = if callee.instances.len() > 1 {
            descent.invoke(&callee.name(), &code!(#variant,))
        } else if callees.iter().all(|&other| other == callees[0]) {
            descent.invoke(&callee.name(), &code!())
        } else {
            let cases = callees.iter().enumerate().map(|(variant, &callee)| {
                let variant = number(variant);
                let call = descent.invoke(&Self::of(descent, callee).name(), &code!());
                code!(#variant => #call,)
            });
            code!((match variant { #(#cases)* _ => __rt::None }))
        };
        match nesting {
            0 => code!(#call?),
            _ => {
                code!({ if depth_left < #levels { return parser.too_deep(at); } let depth_left = depth_left - #levels; #call? })
            }
        }
    }

    /// Whether only one place in a small grammar calls this. It is then inlined there.
    fn has_one_caller(&self) -> bool {
        let Descent { top_down, tokens, unit, .. } = self.descent;
        let callers = top_down
            .instances
            .iter()
            .filter(|caller| caller.callees.iter().any(|callee| self.instances.contains(callee)));
        let is_cheap = |caller: &Instance| match unit.grammar.rules[caller.rule].kind {
            RuleKind::List { .. } => true,
            _ => caller.callees.iter().filter(|callee| self.instances.contains(callee)).count() == 1,
        };
        tokens.is_small() && matches!(callers.collect_vec()[..], [only] if is_cheap(only))
    }

    /// The function. If some arms are leaves, it has those alone, and passes the rest to an inner function.
    pub fn items(&self) -> TokenStream {
        let descent = self.descent;
        let grammar = self.descent.unit.grammar;
        let returned =
            grammar.entries.iter().find(|entry| entry.start == self.rule).map_or(self.rule, |entry| entry.rule);
        let (parameter, argument) =
            if self.instances.len() > 1 { (code!(variant: __rt::u32,), code!(variant,)) } else { (code!(), code!()) };
        let guard = descent.unit.guarded.binary_search(&self.rule).is_ok().then(|| {
            let address = by_variant(
                self.instances.iter().map(|&instance| descent.built.packed.addresses[instance].into()).collect_vec(),
            );
            let by_table = descent.invoke(&item("table", self.rule), &code!(#address,));
            code!(if __rt::Descent::is_deep(parser) { return #by_table; })
        });
        let Some(leaves) = self.leaf_arms() else {
            let body = Body::emit(self, &|_| true, None);
            let inline = (guard.is_none() && self.has_one_caller()).then(always_inline);
            let function = descent.define(&self.name(), returned, &parameter, &code!(#guard #body));
            return code!(#inline #function);
        };
        let inner = item("inner", self.instances[0]);
        let inline = always_inline();
        let hand_over = descent.invoke(&inner, &argument);
        // Returning the call's result as it is would put the leaves' values in memory too.
        let hand_over = code!(let (next, value) = #hand_over?.split(); return __rt::Parsed::some(next, value););
        let head = Body::emit(self, &|arm| leaves[arm], Some(&hand_over));
        let body = Body::emit(self, &|arm| !leaves[arm], None);
        let head = descent.define(&self.name(), returned, &parameter, &head);
        let inner = descent.define(&inner, returned, &parameter, &code!(#guard #body));
        code!(#inline #head #inner)
    }
}
