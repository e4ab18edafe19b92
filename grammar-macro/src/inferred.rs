//! Actions whose types are inferred: those of groups, and those that bind a group's value.
//!
//! No function can name such a type, so these actions are closures, defined in each function that runs
//! them. A *witness* variable stands for each type. rustc checks a body from top to bottom and must know
//! a value's type before a method is called on it, so a closure comes after those that make its arguments.

use crate::actions::{self, is_function};
use crate::names::{item, local};
use crate::unit::Unit;
use grammar_core::model::Grammar;
use grammar_core::model::value::{TypeKind, Value};
use grammar_core::support::collections::{CollectVec, SortedSet};
use grammar_core::support::graph::Components;
use grammar_core::support::ids::{ActionId, Id, TypeId};
use proc_macro2::TokenStream;

pub struct Inference {
    /// For each type, a number that it shares with all types whose inference it takes part in.
    family: Vec<usize>,
    /// Pairs of types where a value of one is passed on as the other.
    equal: SortedSet<(TypeId, TypeId)>,
    /// The closures, each with one of its types, after those that it depends on.
    closures: Vec<(ActionId, TypeId)>,
}

impl Inference {
    pub fn new(grammar: &Grammar) -> Self {
        let is_inferred = |ty: &TypeId| !grammar.types[*ty].nameable;
        let mut equal = SortedSet::new();
        for production in grammar.productions.iter() {
            let given = match production.value {
                Value::Symbol(position) => grammar.type_of(production.symbols[position]),
                Value::Call(call) => grammar.actions[production.calls[call].action].ty,
                _ => continue,
            };
            let wanted = grammar.rules[production.rule].ty;
            equal.extend((wanted != given && [wanted, given].iter().any(is_inferred)).then_some((wanted, given)));
        }
        // The nodes are the types and then the actions; each points to what it needs first.
        let types = grammar.types.len();
        let mut needs: Vec<Vec<usize>> = grammar
            .types
            .iter()
            .map(|ty| ty.kind.parts().into_iter().filter(is_inferred).map(Id::index).collect_vec())
            .collect_vec();
        for (wanted, given) in equal.iter().filter(|(wanted, given)| is_inferred(wanted) && is_inferred(given)) {
            needs[wanted.index()].push(given.index());
        }
        for (id, action) in grammar.actions.entries() {
            needs.push(action.parameters.iter().map(|&(_, ty)| ty).filter(is_inferred).map(Id::index).collect_vec());
            if is_inferred(&action.ty) {
                needs[action.ty.index()].push(types + id.index());
            }
        }
        let mut both_ways = needs.clone();
        needs
            .iter()
            .enumerate()
            .for_each(|(node, needed)| needed.iter().for_each(|&other| both_ways[other].push(node)));
        let mut order = Components::new(&needs).members;
        order.iter_mut().for_each(|members| members.sort_unstable());
        let closure = |id: ActionId| {
            let action = &grammar.actions[id];
            Some((id, action.parameters.iter().map(|&(_, ty)| ty).chain([action.ty]).find(is_inferred)?))
        };
        let closures = order
            .concat()
            .into_iter()
            .filter_map(|node| node.checked_sub(types))
            .map(ActionId::new)
            .filter_map(closure)
            .collect_vec();
        Self { family: Components::new(&both_ways).of, equal, closures }
    }
}

/// An expression for the witness of `ty`.
pub fn witness(unit: &Unit, ty: TypeId) -> TokenStream {
    let variable = local("witness", ty);
    let written = &unit.types[ty];
    if unit.is_nameable(ty) { code!(__rt::witness::<#written>()) } else { code!(#variable) }
}

/// The inferred types that applying `production` involves.
pub fn types_in<'a>(
    grammar: &'a Grammar,
    production: &'a grammar_core::model::Production,
) -> impl Iterator<Item = TypeId> + 'a {
    let closures = production
        .calls
        .iter()
        .map(|call| &grammar.actions[call.action])
        .filter(|action| !is_function(grammar, action));
    let types = closures.flat_map(|action| action.parameters.iter().map(|&(_, ty)| ty).chain([action.ty]));
    types.chain([grammar.rules[production.rule].ty]).filter(|&ty| !grammar.types[ty].nameable)
}

/// The witnesses and closures that a function needs, to work with the types `used`.
pub fn prelude(unit: &Unit, used: impl IntoIterator<Item = TypeId>) -> TokenStream {
    let Inference { family, equal, closures } = &unit.inference;
    let families: SortedSet<_> = used.into_iter().map(|ty| family[ty.index()]).collect();
    if families.is_empty() {
        return TokenStream::new();
    }
    let is_needed = |ty: TypeId| !unit.is_nameable(ty) && families.contains(&family[ty.index()]);
    let mut statements = TokenStream::new();
    for (id, ty) in unit.grammar.types.entries().filter(|&(id, _)| is_needed(id)) {
        let variable = local("witness", id);
        let written = &unit.types[id];
        let part = ty.kind.parts().pop().map(|part| witness(unit, part));
        statements.extend(match ty.kind {
            TypeKind::Option(_) => code!(let #variable = __rt::option_of(#part);),
            TypeKind::List(_) => code!(let #variable = __rt::list_of(#part);),
            _ => code!(let #variable = __rt::witness::<#written>();),
        });
    }
    for &(wanted, given) in equal.iter().filter(|&&(wanted, given)| is_needed(wanted) || is_needed(given)) {
        let wanted = witness(unit, wanted);
        let given = witness(unit, given);
        statements.extend(code!(__rt::same(#wanted, #given);));
    }
    statements.extend(closures.iter().filter(|&&(_, ty)| is_needed(ty)).map(|&(action, _)| closure(unit, action)));
    statements
}

fn closure(unit: &Unit, id: ActionId) -> TokenStream {
    let Unit { parameters, error, types, .. } = unit;
    let action = &unit.grammar.actions[id];
    let arguments = action.parameters.iter().enumerate().map(|(index, &(_, ty))| {
        let argument = local("argument", index);
        let ty = &types[ty];
        code!(#argument: #ty)
    });
    let name = item("action", id);
    let value = local("value", 0);
    let define = actions::define(unit, &value, action.ty, &actions::reachable_after(&actions::body(unit, action)));
    let body = if action.fallible {
        code!(-> __rt::Result<_, #error> { #define __rt::Ok(#value) })
    } else {
        code!({ #define #value })
    };
    code!(let #name = move |#parameters #(#arguments),*| #body;)
}
