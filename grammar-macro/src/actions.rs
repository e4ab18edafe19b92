//! The user's actions as functions, and a production's value as code. Every back end uses these.

use crate::names::{item, local, ours_at, relocated};
use crate::unit::Unit;
use crate::witness::typed;
use grammar_core::model::Production;
use grammar_core::model::value::{Action, Value};
use grammar_core::plan::inference::is_function;
use grammar_core::support::ids::ActionId;
use grammar_core::syntax::snippet::mentions;
use proc_macro2::{Delimiter, Group, TokenStream};
use std::ops::Range;

pub fn functions(unit: &Unit) -> TokenStream {
    let Unit { generics, parameters, error, types, .. } = unit;
    let function = |(id, action): (ActionId, &Action)| {
        let name = item("action", id);
        let body = body(unit, action);
        let ty = &types[action.ty];
        let arguments = action.parameters.iter().enumerate().map(|(index, &(_, ty))| {
            let argument = local("argument", index);
            let ty = &types[ty];
            code!(#argument: #ty)
        });
        let signature = code!(#[inline] fn #name<#generics>(#parameters #(#arguments),*));
        if action.fallible {
            let body = reachable_after(&body);
            code!(#signature -> __rt::Result<#ty, #error> {
                let value: #ty = #body;
                __rt::Ok(value)
            })
        } else {
            // The rule has this type, whether or not one of its actions could do with less.
            let is_wrapped = ["Box", "Option", "Result"].iter().any(|wrapper| mentions(ty.clone(), wrapper));
            let allow = is_wrapped.then(|| code!(#[allow(clippy::unnecessary_box_returns, clippy::unnecessary_wraps)]));
            code!(#allow #signature -> #ty #body)
        }
    };
    unit.grammar.actions.entries().filter(|(_, action)| is_function(unit.grammar, action)).map(function).collect()
}

/// The value of `block`. If it never ends, as `todo!()` does not, rustc still calls nothing after it unreachable.
pub fn reachable_after(block: &TokenStream) -> TokenStream {
    code!(if true #block else { __rt::missing() })
}

/// The action's block, which first binds the user's names to `argument0` and so on.
pub fn body(unit: &Unit, action: &Action) -> TokenStream {
    let bindings = action.parameters.iter().enumerate().map(|(index, (binding, ty))| {
        let mutable = &binding.mutable;
        let name = &binding.name;
        let argument = local("argument", index);
        // Clippy objects to a plain move into a name that starts with `_`.
        let is_plain = unit.is_nameable(*ty) && !name.to_string().starts_with('_');
        let value = if is_plain { code!(#argument) } else { typed(unit, *ty, &code!(#argument)) };
        code!(let #mutable #name = #value;)
    });
    // An action need not use the context. The statement also keeps `unused_braces` off the user's block.
    let use_context = unit.use_context();
    let statements = action.code.stream();
    let mut block = Group::new(Delimiter::Brace, code!(#use_context #(#bindings)* #statements));
    block.set_span(ours_at(action.code.span()));
    if action.discarded { code!({ let _ = #block; }) } else { code!(#block) }
}

/// Where a back end keeps the parts of the production that it is applying.
pub trait Operands {
    /// The value of the symbol at `position`.
    fn symbol(&self, position: usize) -> TokenStream;
    /// The span of some symbols.
    fn span(&self, positions: Range<usize>) -> TokenStream;
    /// The value of a `call` that may fail.
    fn attempt(&self, call: TokenStream) -> TokenStream;
}

/// Statements that run a production's actions, in order.
pub fn calls(unit: &Unit, production: &Production, operands: &impl Operands) -> TokenStream {
    let Unit { arguments: context, generic_arguments, .. } = unit;
    let mut statements = TokenStream::new();
    for (index, call) in production.calls.iter().enumerate() {
        let action = &unit.grammar.actions[call.action];
        let name = item("action", call.action);
        let result = local("result", index);
        let turbofish =
            (is_function(unit.grammar, action) && !generic_arguments.is_empty()).then(|| code!(::<#generic_arguments>));
        let arguments = call.arguments.iter().map(|argument| value(unit, production, argument, operands));
        let call = code!(#name #turbofish(#context #(#arguments),*));
        let call = if action.fallible { operands.attempt(call) } else { call };
        statements.extend(code!(let #result = #call;));
    }
    statements
}

/// An expression for `term`, after the production's [`calls`].
pub fn value(unit: &Unit, production: &Production, term: &Value, operands: &impl Operands) -> TokenStream {
    let inner = |term| value(unit, production, term, operands);
    match term {
        Value::Unit => code!(()),
        // A value of the wrong type is the alternative's fault.
        &Value::Symbol(position) => at_alternative(unit, production, operands.symbol(position)),
        &Value::Call(index) => {
            let result = local("result", index);
            at_alternative(unit, production, code!(#result))
        }
        Value::Span(positions) => operands.span(positions.clone()),
        Value::None => code!(__rt::None),
        Value::EmptyList => code!(__rt::Vec::new()),
        Value::Some(item) => {
            let item = inner(item);
            code!(__rt::Some(#item))
        }
        Value::Single(item) => {
            let item = inner(item);
            code!(__rt::single(#item))
        }
        Value::Append(item) => {
            let list = operands.symbol(0);
            let item = inner(item);
            code!({ let mut list = #list; __rt::push(&mut list, #item); list })
        }
    }
}

fn at_alternative(unit: &Unit, production: &Production, expression: TokenStream) -> TokenStream {
    relocated(expression, unit.grammar.alternatives[production.alternative].span.first)
}
