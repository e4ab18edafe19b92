//! The user's actions as functions, and a production's value as code. Every back end uses these.

use crate::names::{item, local, ours_at, relocated};
use crate::unit::Unit;
use crate::witness::typed;
use grammar_core::model::Production;
use grammar_core::model::value::{Action, Value};
use grammar_core::plan::inference::is_function;
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::ActionId;
use grammar_core::syntax::snippet::mentions;
use grammar_core::syntax::substitution;
use proc_macro2::{Delimiter, Group, TokenStream};
use std::ops::Range;

/// Clippy objects to a function with more parameters than this.
pub const MOST_PARAMETERS: usize = 7;

/// The actions whose types can all be written. The others are closures: see `inferred`.
pub fn functions(unit: &Unit) -> TokenStream {
    let Unit { generics, where_clause, error, types, .. } = unit;
    let function = |(id, action): (ActionId, &Action)| {
        let name = item("action", id);
        let body = body(unit, action);
        let ty = &types[action.ty];
        let parameters = parameters(unit, action);
        let signature = code!(#[inline] fn #name<#generics>(#parameters));
        let (result, wrapped) = if action.fallible {
            (code!(__rt::Result<#ty, #error>), code!(__rt::Ok(value)))
        } else if returns_tuple(unit, action) {
            (code!((#ty,)), code!((value,)))
        } else {
            return code!(#signature -> #ty #where_clause #body);
        };
        let body = reachable_after(&body);
        code!(#signature -> #result #where_clause { let value: #ty = #body; #wrapped })
    };
    unit.grammar.actions.entries().filter(|(_, action)| is_function(unit.grammar, action)).map(function).collect()
}

/// Whether the action's function returns its value in a tuple of one. That keeps Clippy from calling a `Box` or an
/// `Option` needless: the rule has this type, whether or not one of its actions could do with less.
fn returns_tuple(unit: &Unit, action: &Action) -> bool {
    let is_wrapper = |wrapper: &&str| mentions(unit.types[action.ty].clone(), wrapper);
    !action.fallible && is_function(unit.grammar, action) && ["Box", "Option", "Result"].iter().any(is_wrapper)
}

/// Whether the action takes its values as one tuple. The context takes up one parameter.
fn takes_tuple(action: &Action) -> bool {
    action.parameters.len() >= MOST_PARAMETERS
}

/// The parameters of an action's function or closure: the context, and then the values that it binds.
pub fn parameters(unit: &Unit, action: &Action) -> TokenStream {
    let context = &unit.parameters;
    let names = (0..action.parameters.len()).map(|index| local("argument", index));
    let types = action.parameters.iter().map(|&(_, ty)| &unit.types[ty]);
    if takes_tuple(action) { code!(#context (#(#names),*): (#(#types),*)) } else { code!(#context #(#names: #types),*) }
}

/// The value of `block`. If it never ends, as `todo!()` does not, rustc still calls nothing after it unreachable.
pub fn reachable_after(block: &TokenStream) -> TokenStream {
    code!(if true #block else { __rt::missing() })
}

/// The action's block, which first binds the user's names to its [`parameters`].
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
    let use_context = unit.use_context();
    // Without some statement, `unused_braces` would object to the user's block.
    let is_alone = use_context.is_empty() && action.parameters.is_empty();
    let filler = is_alone.then(|| code!(let _ = ();));
    let types = action.parameter_types.iter().map(|(name, ty)| (name.as_str(), &unit.types[*ty])).collect_vec();
    let statements = substitution::in_action(&action.code, &types).unwrap_or_else(|| action.code.stream());
    let mut block = Group::new(Delimiter::Brace, code!(#use_context #filler #(#bindings)* #statements));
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
        let arguments = if takes_tuple(action) { code!((#(#arguments),*)) } else { code!(#(#arguments),*) };
        let field = returns_tuple(unit, action).then(|| code!(.0));
        let call = code!(#name #turbofish(#context #arguments) #field);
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
