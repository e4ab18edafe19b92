//! A fragment as a `macro_rules!` that hands out its text. `gather` tells how that is called.

use crate::diagnostics;
use grammar_core::diagnostic::Diagnostic;
use grammar_core::support::collections::CollectVec;
use grammar_core::syntax::fragments::{Found, Fragment, Part};
use grammar_core::syntax::rewritten;
use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The macro for the `body` of a `fragment!` call, under the fragment's name and with its visibility.
pub fn define(runtime: &TokenStream, body: TokenStream, found: Vec<Found>) -> TokenStream {
    let id = unique_id(&body);
    let fragment = match Fragment::read(body) {
        Ok(fragment) => fragment,
        Err(error) => return report(runtime, &[*error]),
    };
    let Fragment { attributes, visibility, name, .. } = &fragment;
    let errors = report(runtime, &fragment.syntax_errors());
    let parts = fragment.parts(&id, found).into_iter().map(encode);
    let hidden = Ident::new(&format!("__grammar_fragment_{id}"), Span::call_site());
    // Only an exported macro can be `pub`. That puts it at the root of the crate, hence the unique name.
    // Inside a function rustc would warn of that, even from a macro.
    let export = (visibility.to_string() == "pub").then(|| code!(#[macro_export] #[allow(non_local_definitions)]));
    let visibility = crate::names::relocated(visibility.clone(), name.span());
    let d = dollar(Span::mixed_site());
    code! {
        #errors
        #[doc(hidden)]
        #export
        macro_rules! #hidden {
            (#d dollar:tt [#d(#d next:tt)*] #d(#d rest:tt)*) => {
                #d(#d next)*! { #d dollar #d(#d rest)* { #(#parts)* } }
            };
        }
        #attributes
        #[doc(inline)]
        #visibility use #hidden as #name;
    }
}

fn report(runtime: &TokenStream, errors: &[Diagnostic]) -> TokenStream {
    let errors = (!errors.is_empty()).then(|| diagnostics::emit(errors)).into_iter();
    code!(#(const _: () = { use #runtime as __rt; #errors };)*)
}

/// A printed span tells apart any two expansions in one crate, even of the same text.
fn unique_id(body: &TokenStream) -> String {
    let mut hasher = DefaultHasher::new();
    let package = ["CARGO_CRATE_NAME", "CARGO_PKG_VERSION"].map(std::env::var_os);
    (package, format!("{:?}", Span::call_site()), body.to_string()).hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

fn dollar(span: Span) -> Punct {
    let mut dollar = Punct::new('$', Spacing::Alone);
    dollar.set_span(span);
    dollar
}

/// A part as it stands in the macro. A path from `crate` keeps its meaning in any crate, and a `$` stays itself.
fn encode(Part { id, statements }: Part) -> TokenStream {
    let is_colon = |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ':');
    let statements = rewritten(statements, &|token, after, encoded| match &token {
        TokenTree::Ident(word) if word == "crate" && after.first().is_some_and(is_colon) => {
            encoded.extend([dollar(word.span()).into(), token]);
        }
        TokenTree::Punct(sign) if sign.as_char() == '$' => encoded.extend(code!(#sign dollar)),
        _ => encoded.push(token),
    });
    code!(#id { #statements })
}

/// The parts that a fragment's macro has handed out.
pub fn decode(parts: TokenStream) -> Option<Vec<Part>> {
    let part = |pair: &[TokenTree]| match pair {
        [TokenTree::Literal(id), TokenTree::Group(statements)] => {
            Some(Part { id: id.to_string().trim_matches('"').to_owned(), statements: statements.stream() })
        }
        _ => None,
    };
    parts.into_iter().collect_vec().chunks(2).map(part).collect()
}
