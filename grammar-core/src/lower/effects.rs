//! Makes an empty rule for each effect in the middle of an alternative, and puts it among the symbols.
//! [`crate::model::effect`] shows the result.

use super::lowering::Lowering;
use crate::diagnostic::problems;
use crate::model::effect::{Effect, EffectCall, EffectParameter, mirrored};
use crate::model::value::Value;
use crate::model::{RuleKind, Symbol};
use crate::support::collections::CollectVec;
use crate::support::ids::{EffectId, RuleId};
use crate::syntax::snippet::{identity, may_use};
use crate::syntax::{self, Alternative, Binding};
use proc_macro2::Group;
use std::ops::Range;

/// The right-hand side of a production.
#[derive(Default)]
pub(super) struct Sequence {
    /// The symbols of the alternative's items, and the markers between them.
    pub symbols: Vec<Symbol>,
    /// The position of each item in `symbols`.
    pub positions: Vec<usize>,
    /// The effects that run when the production is reduced.
    pub final_effects: Vec<EffectCall>,
}

impl Lowering<'_> {
    /// Lays out an alternative of `rule`, whose items have the symbols `items`.
    pub(super) fn place_effects(&mut self, rule: RuleId, written: &Alternative, items: &[Symbol]) -> Sequence {
        let rule = &self.grammar.rules[rule];
        let may_be_inlined = rule.inline || matches!(rule.kind, RuleKind::Sugar);
        let mut sequence = Sequence::default();
        let mut effects = &written.effects[..];
        for index in 0..=items.len() {
            let (here, later) = effects.split_at(effects.partition_point(|effect| effect.position == index));
            effects = later;
            let calls = here.iter().map(|effect| self.effect_call(written, effect, &sequence)).collect_vec();
            if index == items.len() && !may_be_inlined {
                sequence.final_effects = calls;
            } else if let Some(first) = here.first() {
                sequence.symbols.push(Symbol::Rule(self.marker(calls, first)));
            }
            if let Some(&item) = items.get(index) {
                sequence.positions.push(sequence.symbols.len());
                sequence.symbols.push(item);
            }
        }
        sequence
    }

    /// The rule that runs `calls`. Alternatives that start alike and then run the same effect must share it, or the
    /// parser would have to choose between them there.
    fn marker(&mut self, calls: Vec<EffectCall>, first: &syntax::Effect) -> RuleId {
        if let Some(&rule) = self.markers.get(&calls) {
            return rule;
        }
        let rule = self.add_rule("!{ … }".to_owned(), RuleKind::Marker, first.code.span().into());
        self.add_unwritten(rule, Vec::new(), Value::Unit).effects = calls.clone();
        self.markers.insert(calls, rule);
        rule
    }

    /// The call of an `effect` of `written`, for when the symbols `before` it are on top of the stack.
    fn effect_call(&mut self, written: &Alternative, effect: &syntax::Effect, before: &Sequence) -> EffectCall {
        if self.file.options.state.is_empty() && !self.has_syntax_errors {
            self.report_once(self.file, problems::effect_without_state(effect.code.span()));
        }
        let height = before.symbols.len();
        let mut visible: Vec<(&Binding, bool, Range<usize>)> = Vec::new();
        for (item, &at) in written.items.iter().zip(&before.positions) {
            visible.extend(item.binding.iter().map(|binding| (binding, false, at..at + 1)));
            visible.extend(item.span_binding.iter().map(|binding| (binding, true, at..at + 1)));
        }
        visible.extend(written.span_bindings[..effect.span_bindings].iter().map(|binding| (binding, true, 0..height)));
        visible.retain(|(binding, ..)| may_use(effect.code.stream(), &binding.name));
        let mut parameters = Vec::<EffectParameter>::new();
        let mut arguments = Vec::new();
        for (binding, is_span, symbols) in visible {
            let name = &binding.name;
            if parameters.iter().any(|earlier| earlier.binding.name == *name) {
                self.report_once(binding, problems::bound_twice(name.span(), &name.to_string()));
            } else if self.file.options.state.iter().any(|variable| variable.name == *name) {
                self.report_once(binding, problems::binding_hides_state(name.span(), &name.to_string()));
            } else {
                parameters.push(EffectParameter { binding: binding.clone(), is_span });
                arguments.push(mirrored(&symbols, height));
            }
        }
        EffectCall { effect: self.effect_id(&effect.code, parameters), arguments }
    }

    fn effect_id(&mut self, code: &Group, parameters: Vec<EffectParameter>) -> EffectId {
        let mut text = String::new();
        for EffectParameter { binding, is_span } in &parameters {
            text += &format!("{} {} {is_span},", binding.mutable.is_some(), binding.name);
        }
        text += &identity(&code.stream());
        *self.effect_ids.get_or_make(text, |_| self.grammar.effects.push(Effect { code: code.clone(), parameters }))
    }
}
