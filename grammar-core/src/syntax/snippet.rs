//! Searches in the author's Rust, which stays a stream of tokens.

use proc_macro2::{TokenStream, TokenTree};

/// Whether `test` holds for any token of `code`, at any depth, and the token after it.
pub(crate) fn any_token(code: TokenStream, test: impl Fn(&TokenTree, Option<&TokenTree>) -> bool) -> bool {
    let mut pending = vec![code];
    while let Some(stream) = pending.pop() {
        let mut tokens = stream.into_iter().peekable();
        while let Some(token) = tokens.next() {
            if test(&token, tokens.peek()) {
                return true;
            }
            if let TokenTree::Group(group) = token {
                pending.push(group.stream());
            }
        }
    }
    false
}

/// Whether `name` is an identifier anywhere in `code`.
pub fn mentions(code: TokenStream, name: &str) -> bool {
    any_token(code, |token, _| matches!(token, TokenTree::Ident(ident) if ident == name))
}
