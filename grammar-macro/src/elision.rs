//! Names what a type leaves unnamed: the lifetime of `&T` and `'_`, and the type of `impl Trait`.
//!
//! The user writes a type once, but it is put in results, variables and closures, where Rust's own
//! rules for these differ, or forbid them.

use crate::names::ours_at;
use grammar_core::support::collections::CollectVec;
use grammar_core::syntax::inside_of_type;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// Gives the names.
pub trait Namer {
    /// The lifetime to put where one is left out.
    fn lifetime(&mut self) -> TokenStream;
    /// The type to put for `impl bounds`.
    fn opaque(&mut self, bounds: TokenStream) -> TokenStream;
}

/// For a rule's type, which can borrow only the input without saying so.
pub struct FromInput;

impl Namer for FromInput {
    fn lifetime(&mut self) -> TokenStream {
        code!('input)
    }

    fn opaque(&mut self, bounds: TokenStream) -> TokenStream {
        code!(impl #bounds)
    }
}

fn is_sign(token: Option<&TokenTree>, sign: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}

/// How many of `tokens` come before a `>` that they did not open, or one of the `ends` outside angle brackets.
fn extent(tokens: &[TokenTree], ends: &[char]) -> usize {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Punct(punct) = token else { continue };
        match punct.as_char() {
            '>' if is_sign(tokens[..index].last(), '-') => {}
            '<' => depth += 1,
            '>' if depth > 0 => depth -= 1,
            sign if depth == 0 && (sign == '>' || ends.contains(&sign)) => return index,
            _ => {}
        }
    }
    tokens.len()
}

/// `ty` with every name filled in. Signatures of functions inside it have their own elision, and stay as they are.
pub fn named(ty: TokenStream, namer: &mut impl Namer) -> TokenStream {
    let tokens = ty.into_iter().collect_vec();
    let mut rest = &tokens[..];
    let mut result = TokenStream::new();
    while let Some((token, after)) = rest.split_first() {
        let (replacement, more) = match (token, after.first()) {
            // An array's length, a macro's arguments and a block are not types.
            _ if is_sign(Some(token), ';') => (code!(#(#rest)*), after.len()),
            (_, Some(TokenTree::Group(arguments))) if is_sign(Some(token), '!') => (code!(#token #arguments), 1),
            (TokenTree::Group(group), _) if group.delimiter() != Delimiter::Brace => {
                let mut inner = Group::new(group.delimiter(), named(inside_of_type(group), namer));
                // The parentheses of `&(impl A + B)` are no longer needed, which is not the user's fault.
                inner.set_span(ours_at(group.span()));
                (code!(#inner), 0)
            }
            (TokenTree::Ident(word), _) if word == "impl" => {
                let bounds = &after[..extent(after, &[',', ';'])];
                let named_bounds = named(code!(#(#bounds)*), namer);
                (namer.opaque(named_bounds), bounds.len())
            }
            (TokenTree::Ident(word), Some(TokenTree::Group(_)))
                if word != "mut" && word != "const" && word != "dyn" =>
            {
                let signature = &after[..extent(after, &[',', ';', '+'])];
                (code!(#word #(#signature)*), signature.len())
            }
            (_, Some(TokenTree::Ident(name))) if is_sign(Some(token), '\'') => {
                (if name == "_" { namer.lifetime() } else { code!(#token #name) }, 1)
            }
            (_, next) if is_sign(Some(token), '&') && !is_sign(next, '\'') => {
                let lifetime = namer.lifetime();
                (code!(#token #lifetime), 0)
            }
            _ => (code!(#token), 0),
        };
        result.extend(replacement);
        rest = &after[more..];
    }
    result
}
