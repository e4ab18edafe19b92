//! Errors and warnings, as code that makes rustc report them.

use grammar_core::diagnostic::{Diagnostic, Severity, Span};
use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream, TokenTree};
use quote::quote_spanned;

/// The first error is also part of the definition of `__GrammarUnknown`. That makes it rustc's own error type,
/// which fits everywhere, so an undefined name causes no further errors in actions or callers. A failed macro
/// in place of a type would give `()`, so it stands as the length of an array whose item type is then asked for.
pub fn emit(diagnostics: &[Diagnostic]) -> TokenStream {
    let mut errors = Vec::new();
    let mut warnings = Vec::new();
    for diagnostic in diagnostics {
        match diagnostic.severity {
            Severity::Warning(lint) => warnings.push(warning(diagnostic, lint.name())),
            Severity::Error => {
                errors.push(error(diagnostic.span, &diagnostic.text()));
                errors.extend(diagnostic.related.iter().map(|(span, text)| error(*span, text)));
            }
        }
    }
    let first = errors.first().into_iter();
    let others = errors.iter().skip(1);
    code!(#(type __GrammarUnknown = <[(); #first] as __rt::IntoIterator>::Item;)* #(const _: () = #others;)* #(#warnings)*)
}

/// rustc shows a macro call from its first token to its last, which joins the two ends of the span.
/// The path must resolve at once: macros that wait for an import are expanded, and reported, last to first.
fn error(span: Span, text: &str) -> TokenStream {
    let mut message = Group::new(Delimiter::Brace, TokenTree::from(Literal::string(text)).into());
    message.set_span(span.last);
    quote_spanned!(span.first=> ::core::compile_error! #message)
}

/// Stable Rust gives a macro no warnings of its own, so this uses something deprecated.
fn warning(diagnostic: &Diagnostic, lint: &str) -> TokenStream {
    let note = format!("{}\nnote: `#![allow({lint})]` at the top of the grammar silences this", diagnostic.text());
    let defined = Ident::new(lint, proc_macro2::Span::call_site());
    let used = Ident::new(lint, diagnostic.span.first);
    code! {
        const _: () = {
            #[deprecated(note = #note)]
            const #defined: () = ();
            #used
        };
    }
}
