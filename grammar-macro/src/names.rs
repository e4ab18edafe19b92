//! Identifiers and literals for generated code.

use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::Id;
use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

/// A local variable or type. It has the reserved prefix at once, so it may be put next to the user's code.
pub fn local(prefix: &str, number: impl Id) -> Ident {
    Ident::new(&format!("__{prefix}{}", number.index()), Span::mixed_site())
}

/// An item. Hygiene does not hide items from actions, so the name has a reserved prefix.
pub fn item(kind: &str, number: impl Id) -> Ident {
    Ident::new(&format!("__grammar_{kind}_{}", number.index()), Span::mixed_site())
}

/// A label for a block or a loop.
pub fn label(prefix: &str, number: impl Id) -> TokenStream {
    let tick = Punct::new('\'', Spacing::Joint);
    let name = Ident::new(&format!("{prefix}{}", number.index()), Span::mixed_site());
    code!(#tick #name)
}

/// A number whose type is left to inference.
pub fn number(value: impl Id) -> Literal {
    Literal::usize_unsuffixed(value.index())
}

/// A span that errors show at the user's `place`, but that lints and hygiene treat as ours.
pub fn ours_at(place: Span) -> Span {
    Span::mixed_site().located_at(place)
}

/// `tokens`, with the span that [`ours_at`] gives.
pub fn relocated(tokens: TokenStream, place: Span) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        token.set_span(ours_at(place));
        token
    };
    tokens.into_iter().map(relocate).collect()
}

/// Ascending numbers as inclusive ranges.
pub fn ranges(values: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    let mut ranges: Vec<(usize, usize)> = Vec::new();
    for value in values {
        match ranges.last_mut() {
            Some((_, last)) if *last + 1 >= value => *last = value,
            _ => ranges.push((value, value)),
        }
    }
    ranges
}

/// A pattern that matches `values`, of which there is at least one.
pub fn pattern(values: impl IntoIterator<Item = usize>) -> TokenStream {
    let mut values = values.into_iter().collect_vec();
    values.sort_unstable();
    let cases = ranges(values).into_iter().map(|(first, last)| {
        let low = number(first);
        let high = number(last);
        if first == last { code!(#low) } else { code!(#low..=#high) }
    });
    code!(#(#cases)|*)
}

/// Like [`pattern`], with each value on its own. rustc tests ranges one after another, and makes a table only of values.
pub fn listed_pattern(values: impl IntoIterator<Item = usize>) -> TokenStream {
    let values = values.into_iter().map(number);
    code!(#(#values)|*)
}

/// Forces inlining where the user optimises. In a debug build it would only make frames large.
pub fn always_inline() -> TokenStream {
    code!(#[cfg_attr(not(debug_assertions), inline(always))])
}
