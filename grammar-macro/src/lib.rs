//! The procedural macro behind `grammar::grammar!`. It only emits code: `grammar-core` does the analysis.
//!
//! Depend on the `grammar` crate, not on this one.

/// `quote!`, with local names that the user's code cannot see.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

// `tests/compiler/tests/expansions.rs` compiles this file as a module, to call `expansion::expand`. For that the
// modules are `pub(crate)`, and the entry points are plain functions in a test.
pub(crate) mod actions;
pub(crate) mod context;
pub(crate) mod descent;
pub(crate) mod diagnostics;
pub(crate) mod elision;
pub(crate) mod evaluate;
pub(crate) mod expansion;
pub(crate) mod foreign;
pub(crate) mod fragment;
pub(crate) mod gather;
pub(crate) mod hygiene;
pub(crate) mod inferred;
pub(crate) mod items;
pub(crate) mod lexer;
mod manual;
pub(crate) mod names;
pub(crate) mod partial;
pub(crate) mod state;
pub(crate) mod types;
pub(crate) mod unit;
pub(crate) mod views;
pub(crate) mod witness;

use gather::{Call, Kind};
use proc_macro2::TokenStream;

/// Takes the path of the runtime in brackets, and then a grammar.
#[doc(hidden)]
#[cfg_attr(not(test), proc_macro)]
pub fn parser(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    or_refusal(start(Kind::Grammar, input.into()))
}

/// Takes the path of the runtime in brackets, and then a fragment.
#[doc(hidden)]
#[cfg_attr(not(test), proc_macro)]
pub fn define_fragment(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    or_refusal(start(Kind::Fragment, input.into()))
}

/// Takes a call back, once rustc has judged its `#[cfg]` predicates.
#[doc(hidden)]
#[cfg_attr(not(test), proc_macro_attribute)]
pub fn configured(call: proc_macro::TokenStream, item: proc_macro::TokenStream) -> proc_macro::TokenStream {
    or_refusal(gather::configured(call.into(), item.into()))
}

/// Takes a call back, with the text of the fragments that it uses.
#[doc(hidden)]
#[cfg_attr(not(test), proc_macro)]
pub fn fetched(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    or_refusal(gather::fetched(input.into()))
}

fn start(kind: Kind, input: TokenStream) -> Option<TokenStream> {
    let mut tokens = input.into_iter();
    let runtime = gather::contents(tokens.next()?)?;
    Some(Call { kind, runtime, body: tokens.collect() }.start())
}

fn or_refusal(expansion: Option<TokenStream>) -> proc_macro::TokenStream {
    expansion.unwrap_or_else(|| code!(::core::compile_error!("call `grammar::grammar!` instead");)).into()
}

/// Takes the name of a page of the manual, and gives its text for rustdoc.
#[doc(hidden)]
#[cfg_attr(not(test), proc_macro)]
pub fn manual_page(name: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match manual::page(&name.to_string()) {
        Ok(text) => code!(#text),
        Err(message) => code!(::core::compile_error!(#message)),
    }
    .into()
}
