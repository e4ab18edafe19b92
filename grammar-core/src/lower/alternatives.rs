//! Turns one alternative into a production, with its action or default value.

use super::shapes::{Scope, Shape, ShapeId};
use super::{Lowering, Wanted};
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::model::value::{Action, Call, Value};
use crate::model::{self, Production, Symbol};
use crate::support::collections::CollectVec;
use crate::support::ids::{RuleId, TypeId};
use crate::syntax::snippet::{any_token, mentions};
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
        if let Err(limit) = limits::check(written.items.len(), limits::SYMBOLS, "symbols in one alternative") {
            self.report_once(written, problems::past_limit(written.span, limit));
            return TypeId::UNKNOWN;
        }
        let shapes = written.items.iter().map(|item| self.shape(&item.term, scope)).collect_vec();
        let passed_on =
            (wanted == Wanted::Value && written.action.is_none()).then(|| self.default_value(written, &shapes, scope));
        let passed_on = passed_on.flatten();
        let mut symbols = Vec::new();
        for (position, (item, &shape)) in written.items.iter().zip(&shapes).enumerate() {
            let bound = item.binding.is_some() && written.action.is_some() || passed_on == Some(position);
            symbols.push(self.symbol(shape, bound));
        }
        let call = written
            .action
            .as_ref()
            .filter(|_| !written.broken)
            .map(|code| self.call(rule, written, code, &symbols, wanted));
        let (value, ty) = match passed_on {
            _ if call.is_some() => (Value::Call(0), self.grammar.rules[rule].ty),
            Some(position) => (Value::Symbol(position), self.type_of(symbols[position])),
            None if wanted == Wanted::Value || written.broken => return TypeId::UNKNOWN,
            None => (Value::Unit, TypeId::UNIT),
        };
        let prec = written.prec.as_ref().and_then(|member| self.tokens.level(member)).map(|level| (level, usize::MAX));
        let origin = model::Alternative {
            rule,
            text: written.to_string(),
            span: written.span,
            written: true,
            fork: written.fork,
            weight: written.weight.unwrap_or(0),
            rank: 0,
        };
        let alternative = self.grammar.alternatives.push(origin);
        let calls = call.into_iter().collect_vec();
        self.productions.push(Production {
            rule,
            symbols,
            alternative,
            inlined: Vec::new(),
            prec,
            calls,
            effects: Vec::new(),
            value,
        });
        ty
    }

    /// The position of the symbol whose value an alternative without an action has.
    fn default_value(&mut self, written: &Alternative, shapes: &[ShapeId], scope: &Scope) -> Option<usize> {
        let is_literal =
            |id: ShapeId| matches!(self.shapes[id.0].shape, Shape::Token(token) if self.tokens.is_literal(token));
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

    fn call(&mut self, rule: RuleId, written: &Alternative, code: &Group, symbols: &[Symbol], wanted: Wanted) -> Call {
        let mut bindings: Vec<(&Binding, TypeId, Value)> = Vec::new();
        for (at, item) in written.items.iter().enumerate() {
            bindings.extend(item.binding.iter().map(|name| (name, self.type_of(symbols[at]), Value::Symbol(at))));
            bindings.extend(item.span_binding.iter().map(|name| (name, TypeId::SPAN, Value::Span(at..at + 1))));
        }
        bindings.extend(written.span_bindings.iter().map(|name| (name, TypeId::SPAN, Value::Span(0..symbols.len()))));
        let mut parameters = Vec::<(Binding, TypeId)>::new();
        let mut arguments = Vec::new();
        for (binding, ty, value) in bindings {
            if parameters.iter().any(|(earlier, _)| earlier.name == binding.name) {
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
            ty,
            discarded,
            fallible: may_fail(code),
        });
        Call { action, arguments, symbols: 0..symbols.len() }
    }
}

/// Collects the bindings inside `term` that are in an alternative without an action.
fn unseen_bindings<'a>(term: &'a Term, found: &mut Vec<&'a Binding>) {
    match &term.kind {
        TermKind::Group(alternatives) => {
            for item in alternatives.iter().filter(|alternative| alternative.action.is_none()).flat_map(|a| &a.items) {
                found.extend(&item.binding);
                unseen_bindings(&item.term, found);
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
