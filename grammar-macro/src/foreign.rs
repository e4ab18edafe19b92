//! The mapping from an outside lexer's tokens, under `#![input(tokens = …)]`.

use crate::names::{item, number};
use crate::unit::Unit;
use grammar_core::syntax::snippet::{may_use, pattern_bindings};
use grammar_core::syntax::{Mapping, Payload};
use proc_macro2::{TokenStream, TokenTree};

/// `__grammar_map`, which tells the kind of a token, and a function for each kind that takes the value out of it.
pub fn functions(unit: &Unit) -> TokenStream {
    let Some(token_type) = &unit.foreign else { return TokenStream::new() };
    let mut arms = Vec::new();
    let mut payloads = Vec::new();
    // A misspelt variant inside a pattern would be a binding that matches anything, and that nothing uses.
    let no_stray_bindings = code!(#[deny(unused_variables, non_snake_case)]);
    for (id, token) in unit.grammar.tokens.entries() {
        let Some(Mapping { pattern, payload }) = &token.mapping else { continue };
        let kind = number(id);
        let Some(Payload { value, .. }) = payload else {
            let mapped = if token.ignored { code!(Ignored) } else { code!(Token(#kind)) };
            arms.push(code!(#no_stray_bindings #pattern => __rt::Mapped::#mapped));
            continue;
        };
        // The pattern is matched twice: by reference with its guard, and then by value without it. Each time, the
        // bindings that only the other match needs must count as used.
        let (unguarded, guard) = split_guard(pattern);
        let bindings = pattern_bindings(unguarded.clone(), value);
        let in_guard = bindings.iter().filter(|name| may_use(guard.clone(), name));
        arms.push(code!(#pattern => { let _ = (#(&#bindings,)*); __rt::Mapped::Payload(#kind) }));
        let name = item("payload", id);
        let generics = &unit.public.generics;
        let where_clause = &unit.grammar.options.context.where_clause;
        let ty = &unit.types[token.ty];
        payloads.push(code! {
            #[inline]
            fn #name<#generics>(payloads: &mut [__rt::Option<#token_type>], index: __rt::u32) -> #ty #where_clause {
                match __rt::take_payload(payloads, index) {
                    #[deny(non_snake_case)]
                    #unguarded if { let _ = (#(&#in_guard,)*); true } => #value,
                    _ => __rt::missing(),
                }
            }
        });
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

/// The tokens before any `if`, and those after it.
fn split_guard(pattern: &TokenStream) -> (TokenStream, TokenStream) {
    let mut tokens = pattern.clone().into_iter();
    let unguarded = tokens.by_ref().take_while(|token| !matches!(token, TokenTree::Ident(word) if word == "if"));
    (unguarded.collect(), tokens.collect())
}
