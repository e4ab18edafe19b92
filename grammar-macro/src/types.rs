//! The types of values, as Rust.

use crate::elision::{self, FromInput};
use grammar_core::model::Grammar;
use grammar_core::model::value::TypeKind;
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::{Id, IdVec, TypeId};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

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
            TypeKind::Written(tokens, arguments) => substitute(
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

/// `tokens` with each of a rule's parameters replaced by its argument's type.
fn substitute(tokens: TokenStream, arguments: &[(&str, &TokenStream)]) -> TokenStream {
    let mut in_path = false;
    let replace = |token: TokenTree| {
        let after_colon =
            std::mem::replace(&mut in_path, matches!(&token, TokenTree::Punct(sign) if sign.as_char() == ':'));
        let (delimiter, stream) = match &token {
            TokenTree::Group(group) => (group.delimiter(), substitute(group.stream(), arguments)),
            TokenTree::Ident(ident) if !after_colon => match arguments.iter().find(|(name, _)| ident == name) {
                Some(&(_, ty)) => (Delimiter::None, ty.clone()),
                None => return token,
            },
            _ => return token,
        };
        let mut group = Group::new(delimiter, stream);
        group.set_span(token.span());
        group.into()
    };
    tokens.into_iter().map(replace).collect()
}
