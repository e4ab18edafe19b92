//! Turns one alternative into a production, with its action or default value.

use super::effects::Sequence;
use super::lowering::{Lowering, Wanted};
use super::shapes::{Scope, ShapeId};
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::model::value::{Action, Call, Value};
use crate::model::{self, Operands, Production, Symbol};
use crate::support::collections::CollectVec;
use crate::support::ids::{RuleId, TypeId};
use crate::syntax::snippet::{any_token, is_same_variable, may_use, mentions};
use crate::syntax::{Alternative, Binding, Term, TermKind};
use proc_macro2::{Group, TokenTree};

impl<'a> Lowering<'a> {
    /// Adds the production, and returns the type of its value.
    pub(super) fn alternative(
        &mut self,
        rule: RuleId,
        written: &'a Alternative,
        scope: &Scope<'a>,
        wanted: Wanted,
    ) -> TypeId {
        let length = written.items.len() + written.effects.len();
        if let Err(limit) = limits::check(length, limits::SYMBOLS, "symbols in one alternative") {
            self.report_once(written, problems::past_limit(written.span, limit));
            return TypeId::UNKNOWN;
        }
        let shapes = written.items.iter().map(|item| self.shape(&item.term, scope)).collect_vec();
        let needs_default = wanted == Wanted::Value && written.action.is_none();
        let passed_on = if needs_default { self.default_value(written, &shapes, scope) } else { None };
        let mut items = Vec::new();
        for (index, (item, &shape)) in written.items.iter().zip(&shapes).enumerate() {
            let is_bound = item.binding.as_ref().is_some_and(|binding| self.action_takes(written, binding));
            items.push(self.symbol(shape, is_bound || passed_on == Some(index)));
        }
        let sequence = self.place_effects(rule, written, &items);
        let action = written.action.as_ref().filter(|_| !written.broken);
        let call = action.map(|code| self.call(rule, written, code, &sequence, wanted));
        if let (Some(call), Some(code)) = (&call, action) {
            self.grammar.actions[call.action].parameter_types = self.parameter_types(code, scope);
        }
        let (value, ty) = match passed_on {
            _ if call.is_some() => (Value::Call(0), self.grammar.rules[rule].ty),
            Some(index) => (Value::Symbol(sequence.positions[index]), self.type_of(items[index])),
            None if wanted == Wanted::Value || written.broken => return TypeId::UNKNOWN,
            None => (Value::Unit, TypeId::UNIT),
        };
        let operands = self.operands(rule, written, &items);
        let alternative = self.grammar.alternatives.push(model::Alternative {
            rule,
            text: written.to_string(),
            span: written.span,
            written: true,
            fork: written.fork,
            weight: written.weight.unwrap_or(0),
            rank: 0,
            chosen_after: 0,
            lazy: false,
            operands,
        });
        self.productions.push(Production {
            prec: written.prec.as_ref().and_then(|member| self.tokens.level(member)).map(|level| (level, usize::MAX)),
            calls: call.into_iter().collect_vec(),
            effects: sequence.final_effects,
            ..Production::plain(rule, sequence.symbols, alternative, value)
        });
        for (position, shape) in sequence.positions.into_iter().zip(shapes) {
            self.note_marks(position, shape);
        }
        ty
    }

    fn operands(&mut self, rule: RuleId, written: &Alternative, items: &[Symbol]) -> Operands {
        let own = Some(Symbol::Rule(rule)).filter(|_| self.grammar.rules[rule].has_operators && items.len() > 1);
        let first = own.is_some() && items.first() == own.as_ref();
        let last = own.is_some() && items.last() == own.as_ref();
        if let Some(span) = written.right.filter(|_| !(first && last || written.broken)) {
            self.report_once(written, problems::stray_right(span));
        }
        Operands { first, last, groups_right: written.right.is_some() }
    }

    /// The index of the item whose value an alternative without an action has.
    fn default_value(&mut self, written: &Alternative, shapes: &[ShapeId], scope: &Scope) -> Option<usize> {
        let is_literal = |id: ShapeId| self.token_of(id).is_some_and(|token| self.tokens.is_literal(token));
        let is_parameter = |term: &Term| matches!(&term.kind, TermKind::Name(name, _) if scope.iter().any(|&(parameter, _)| parameter == name.text));
        let mut candidates = (0..shapes.len()).filter(|&at| shapes.len() == 1 || !is_literal(shapes[at])).collect_vec();
        // As written, `"(" T ")"` has one symbol that is no literal, whatever `T` stands for.
        if candidates.is_empty() {
            candidates.extend((0..shapes.len()).filter(|&at| is_parameter(&written.items[at].term)));
        }
        let error = match candidates[..] {
            _ if written.broken => return None,
            [only] => return Some(only),
            [] => problems::needs_value(written.span),
            _ => problems::needs_action(written.span, candidates.len()),
        };
        self.report_once(written, error);
        None
    }

    /// Whether `alternative` has an action, and `binding` is not there for its effects or its view alone.
    fn action_takes(&self, alternative: &Alternative, binding: &Binding) -> bool {
        let Some(action) = &alternative.action else { return false };
        let has_other_use = self.file.options.views.is_some() || effect_uses(alternative, binding);
        !has_other_use || may_use(action.stream(), &binding.name)
    }

    fn call(&mut self, rule: RuleId, written: &Alternative, code: &Group, sequence: &Sequence, wanted: Wanted) -> Call {
        let Sequence { symbols, positions, .. } = sequence;
        let mut bindings: Vec<(&Binding, TypeId, Value)> = Vec::new();
        for (item, &at) in written.items.iter().zip(positions) {
            bindings.extend(item.binding.iter().map(|name| (name, self.type_of(symbols[at]), Value::Symbol(at))));
            bindings.extend(item.span_binding.iter().map(|name| (name, TypeId::SPAN, Value::Span(at..at + 1))));
        }
        bindings.extend(written.span_bindings.iter().map(|name| (name, TypeId::SPAN, Value::Span(0..symbols.len()))));
        bindings.retain(|(binding, ..)| self.action_takes(written, binding));
        let mut parameters = Vec::<(Binding, TypeId)>::new();
        let mut arguments = Vec::new();
        for (binding, ty, value) in bindings {
            if parameters.iter().any(|(earlier, _)| is_same_variable(&earlier.name, &binding.name)) {
                self.report_once(binding, problems::bound_twice(binding.name.span(), &binding.name.to_string()));
            } else {
                parameters.push((binding.clone(), ty));
                arguments.push(value);
            }
        }
        let mut hidden = Vec::new();
        written.items.iter().for_each(|item| unseen_bindings(&item.term, &mut hidden));
        for binding in hidden {
            let name = binding.name.to_string();
            if parameters.iter().all(|(own, _)| own.name != name) && mentions(code.stream(), &name) {
                self.report_once(binding, problems::binding_without_action(binding.name.span(), &name));
                parameters.push((binding.clone(), TypeId::UNKNOWN));
                arguments.push(Value::Unit);
            }
        }
        let ty = self.grammar.rules[rule].ty;
        let discarded = wanted == Wanted::Nothing;
        let action = self.grammar.actions.push(Action {
            code: code.clone(),
            parameters,
            parameter_types: Vec::new(),
            ty,
            discarded,
            fallible: may_fail(code),
        });
        Call { action, arguments, symbols: 0..symbols.len() }
    }
}

fn effect_uses(alternative: &Alternative, binding: &Binding) -> bool {
    alternative.effects.iter().any(|effect| may_use(effect.code.stream(), &binding.name))
}

/// Collects the bindings inside `term` that no code sees: their alternative has no action, and no effect uses them.
fn unseen_bindings<'a>(term: &'a Term, found: &mut Vec<&'a Binding>) {
    match &term.kind {
        TermKind::Group(alternatives) => {
            for alternative in alternatives.iter().filter(|alternative| alternative.action.is_none()) {
                for item in &alternative.items {
                    found.extend(item.binding.iter().filter(|binding| !effect_uses(alternative, binding)));
                    unseen_bindings(&item.term, found);
                }
            }
        }
        TermKind::Optional(item) => unseen_bindings(item, found),
        TermKind::Repeat(repeat) => unseen_bindings(&repeat.item, found),
        _ => {}
    }
}

/// Standard macros that never return from the function around them.
const HARMLESS_MACROS: [&str; 7] = ["vec", "format", "matches", "println", "assert", "assert_eq", "unreachable"];

fn may_fail(code: &Group) -> bool {
    any_token(code.stream(), |token, next| match (token, next) {
        (TokenTree::Punct(punct), _) => punct.as_char() == '?',
        (TokenTree::Ident(word), _) if word == "return" => true,
        (TokenTree::Ident(name), Some(TokenTree::Punct(bang))) => {
            bang.as_char() == '!' && !HARMLESS_MACROS.iter().any(|harmless| name == harmless)
        }
        _ => false,
    })
}
