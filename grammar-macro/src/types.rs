//! The types of values, as Rust.

use crate::elision::{self, FromInput};
use grammar_core::model::Grammar;
use grammar_core::model::value::TypeKind;
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::{Id, IdVec, TypeId};
use grammar_core::syntax::substitution;
use proc_macro2::TokenStream;

/// Each of the grammar's types, with `_` for what is inferred. `source` is `str` or `[u8]`.
pub fn render(grammar: &Grammar, source: &TokenStream) -> IdVec<TypeId, TokenStream> {
    let mut types = IdVec::<TypeId, TokenStream>::default();
    for ty in grammar.types.iter() {
        let part = |id: TypeId| &(*types)[id.index()];
        let rendered = match &ty.kind {
            TypeKind::Unit => code!(()),
            TypeKind::Text => code!(&'input #source),
            TypeKind::Span => code!(__rt::Range<__rt::usize>),
            TypeKind::Unknown => code!(__GrammarUnknown),
            TypeKind::Inferred => code!(_),
            TypeKind::Written(tokens, arguments) => substitution::in_type(
                elision::named(tokens.clone(), &mut FromInput),
                &arguments.iter().map(|(name, ty)| (name.as_str(), part(*ty))).collect_vec(),
            ),
            &TypeKind::Option(item) => {
                let item = part(item);
                code!(__rt::Option<#item>)
            }
            &TypeKind::List(item) => {
                let item = part(item);
                code!(__rt::Vec<#item>)
            }
        };
        types.push(rendered);
    }
    types
}
