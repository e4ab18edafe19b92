//! Gives a value its type, whether or not that type has a name.
//!
//! The type of a group's action is inferred, so no `let` can be annotated with it. Instead a zero-sized variable,
//! its *witness*, stands for it, and `__rt::of_type(witness, value)` ties a value to it.

use crate::names::local;
use crate::unit::Unit;
use grammar_core::support::ids::TypeId;
use proc_macro2::{Ident, TokenStream};

/// An expression for the witness of `ty`.
pub fn witness(unit: &Unit, ty: TypeId) -> TokenStream {
    let variable = local("witness", ty);
    let written = &unit.types[ty];
    if unit.is_nameable(ty) { code!(__rt::witness::<#written>()) } else { code!(#variable) }
}

/// `value`, which must have the type `ty`.
pub fn typed(unit: &Unit, ty: TypeId, value: &TokenStream) -> TokenStream {
    let witness = witness(unit, ty);
    code!(__rt::of_type(#witness, #value))
}

/// A statement that gives `name` the `value` of type `ty`.
pub fn define(unit: &Unit, name: &Ident, ty: TypeId, value: &TokenStream) -> TokenStream {
    if unit.is_nameable(ty) {
        let ty = &unit.types[ty];
        code!(let #name: #ty = #value;)
    } else {
        let value = typed(unit, ty, value);
        code!(let #name = #value;)
    }
}
