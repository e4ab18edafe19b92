//! The mapping from an outside lexer's tokens, under `#![input(tokens = …)]`.

use crate::names::{item, number};
use crate::unit::Unit;
use grammar_core::syntax::{Mapping, Payload};
use proc_macro2::{TokenStream, TokenTree};

pub fn functions(unit: &Unit) -> TokenStream {
    let Some(token_type) = &unit.foreign else { return TokenStream::new() };
    let mut arms = Vec::new();
    let mut payloads = Vec::new();
    // A misspelt variant inside a pattern would be a binding that matches anything, and that nothing uses.
    let no_stray_bindings = code!(#[deny(unused_variables, non_snake_case)]);
    for (id, token) in unit.grammar.tokens.entries() {
        let Some(Mapping { pattern, payload }) = &token.mapping else { continue };
        let kind = number(id);
        arms.push(match payload {
            _ if token.ignored => code!(#no_stray_bindings #pattern => __rt::Mapped::Ignored),
            None => code!(#no_stray_bindings #pattern => __rt::Mapped::Token(#kind)),
            Some(_) => code!(#[allow(unused_variables)] #pattern => __rt::Mapped::Payload(#kind)),
        });
        if let Some(Payload { value, .. }) = payload {
            let name = item("payload", id);
            let generics = &unit.public.generics;
            let ty = &unit.types[token.ty];
            // The guard has been checked already, on a reference.
            let unguarded = pattern
                .clone()
                .into_iter()
                .take_while(|token| !matches!(token, TokenTree::Ident(word) if word == "if"));
            payloads.push(code! {
                #[inline]
                fn #name<#generics>(payloads: &mut [__rt::Option<#token_type>], index: __rt::u32) -> #ty {
                    match __rt::take_payload(payloads, index) {
                        #[deny(non_snake_case)]
                        #(#unguarded)* => #value,
                        _ => __rt::missing(),
                    }
                }
            });
        }
    }
    code! {
        fn __grammar_map<'input>(token: &#token_type) -> __rt::Mapped {
            match token {
                #(#arms,)*
                _ => __rt::Mapped::Unmapped,
            }
        }
        #(#payloads)*
    }
}
