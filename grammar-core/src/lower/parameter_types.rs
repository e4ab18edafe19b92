//! Finds the parameters of a rule that one of its actions uses as types.

use super::lowering::Lowering;
use super::shapes::Scope;
use crate::support::collections::CollectVec;
use crate::support::ids::TypeId;
use crate::syntax::snippet::{any_token, mentions};
use crate::syntax::{File, Input, substitution};
use proc_macro2::{Group, TokenStream, TokenTree};
use std::cell::Cell;

/// The types that are always in scope.
const BUILT_IN: &str =
    "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize Box Option Result String Vec";
/// The words that start an item which can declare a type.
const ITEMS: [&str; 9] = ["enum", "fn", "impl", "mod", "struct", "trait", "type", "union", "use"];

impl<'a> Lowering<'a> {
    /// Each parameter in `scope` that `action` uses as a type, with the type of its argument.
    ///
    /// A name that is known to mean some other type keeps that meaning.
    pub(super) fn parameter_types(&mut self, action: &Group, scope: &Scope<'a>) -> Vec<(String, TypeId)> {
        let file = self.file;
        let is_used = |name: &str| {
            substitution::in_action(action, &[(name, &TokenStream::new())]).is_some()
                && !BUILT_IN.split(' ').any(|built_in| built_in == name)
                && !declares(action, name)
                && !names_outer_type(file, name)
        };
        let used = scope.iter().filter(|(name, _)| is_used(name));
        used.map(|&(name, argument)| {
            let symbol = self.symbol(argument, true);
            (name.to_owned(), self.type_of(symbol))
        })
        .collect_vec()
    }
}

/// Whether `name` stands in the head of an item inside `action`, as in `fn first<T>` or `struct T`.
fn declares(action: &Group, name: &str) -> bool {
    let is_in_head = Cell::new(false);
    any_token(action.stream(), |token, next| {
        let is_declared = match token {
            TokenTree::Ident(word) if ITEMS.iter().any(|item| word == item) => {
                is_in_head.set(true);
                false
            }
            TokenTree::Ident(word) => is_in_head.get() && word == name,
            _ => false,
        };
        let ends_head = match next {
            Some(TokenTree::Punct(sign)) => matches!(sign.as_char(), ';' | '='),
            Some(TokenTree::Group(_)) | None => true,
            _ => false,
        };
        is_in_head.set(is_in_head.get() && !ends_head);
        is_declared
    })
}

/// Whether the grammar writes `name` in a type where it is not a parameter.
fn names_outer_type(file: &File, name: &str) -> bool {
    let options = &file.options;
    let rules = file.rules.iter().filter(|rule| rule.parameters.iter().all(|parameter| parameter.text != name));
    let mut types = rules.filter_map(|rule| rule.ty.as_ref()).collect_vec();
    types.extend(file.tokens.iter().filter_map(|token| Some(&token.mapping.as_ref()?.payload.as_ref()?.ty)));
    types.extend(options.context.generics.iter().map(|generic| &generic.declaration));
    types.extend(options.context.parameters.iter().map(|(_, ty)| ty));
    types.extend(&options.error);
    if let Input::Tokens(ty) = &options.input {
        types.push(ty);
    }
    types.into_iter().any(|ty| mentions(ty.clone(), name))
}
