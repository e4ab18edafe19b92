//! Actions whose types are inferred: those of groups, and those that bind a group's value.
//!
//! No function can name such a type, so these actions are closures, defined in each function that runs them.

use crate::actions;
use crate::names::{item, local};
use crate::unit::Unit;
use crate::witness::{define, witness};
use grammar_core::model::value::TypeKind;
use grammar_core::support::ids::{ActionId, TypeId};
use proc_macro2::TokenStream;

/// The witnesses and closures that a function needs, to work with the inferred types `used`.
pub fn prelude(unit: &Unit, used: &[TypeId]) -> TokenStream {
    let prelude = unit.plan.inference.prelude(unit.grammar, used);
    let mut statements = TokenStream::new();
    for id in prelude.types {
        let variable = local("witness", id);
        let kind = &unit.grammar.types[id].kind;
        let written = &unit.types[id];
        let part = kind.parts().pop().map(|part| witness(unit, part));
        statements.extend(match kind {
            TypeKind::Option(_) => code!(let #variable = __rt::option_of(#part);),
            TypeKind::List(_) => code!(let #variable = __rt::list_of(#part);),
            _ => code!(let #variable = __rt::witness::<#written>();),
        });
    }
    for (wanted, given) in prelude.equal {
        let wanted = witness(unit, wanted);
        let given = witness(unit, given);
        statements.extend(code!(__rt::same(#wanted, #given);));
    }
    statements.extend(prelude.closures.into_iter().map(|action| closure(unit, action)));
    statements
}

fn closure(unit: &Unit, id: ActionId) -> TokenStream {
    let error = &unit.error;
    let action = &unit.grammar.actions[id];
    let parameters = actions::parameters(unit, action);
    let name = item("action", id);
    let value = local("value", 0);
    let define = define(unit, &value, action.ty, &actions::reachable_after(&actions::body(unit, action)));
    let body = if action.fallible {
        code!(-> __rt::Result<_, #error> { #define __rt::Ok(#value) })
    } else {
        code!({ #define #value })
    };
    code!(let #name = move |#parameters| #body;)
}
