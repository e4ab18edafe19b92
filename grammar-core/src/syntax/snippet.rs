//! Searches in the author's Rust, which stays a stream of tokens.

use proc_macro2::{Ident, TokenStream, TokenTree};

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

/// Whether `code` may use the variable `name`: as an identifier, or inside a format string such as `"{name}"`.
pub fn may_use(code: TokenStream, name: &Ident) -> bool {
    let plain = |ident: &Ident| ident.to_string().trim_start_matches("r#").to_owned();
    let name = plain(name);
    let placeholders = [format!("{{{name}}}"), format!("{{{name}:"), format!("{name}$")];
    any_token(code, |token, _| match token {
        TokenTree::Ident(ident) => plain(ident) == name,
        TokenTree::Literal(literal) => placeholders.iter().any(|placeholder| literal.to_string().contains(placeholder)),
        _ => false,
    })
}
