//! Searches in the author's Rust, which stays a stream of tokens.

use crate::support::collections::CollectVec;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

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

/// A text that is the same for two pieces of code only if they mean the same, which `$crate` may not.
pub(crate) fn identity(code: &TokenStream) -> String {
    let mut text = code.to_string();
    let mut pending = if text.contains("$crate") { vec![code.clone()] } else { Vec::new() };
    while let Some(stream) = pending.pop() {
        for token in stream {
            match token {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(name) if name == "$crate" => text += &hygiene(&name),
                _ => {}
            }
        }
    }
    text
}

/// Stable Rust cannot compare spans, but it prints them. With the place made equal, only their hygiene can differ.
fn hygiene(name: &Ident) -> String {
    format!("{:?}", name.span().located_at(Span::call_site()))
}

/// Whether two identifiers are one variable. The `x` that a `macro_rules!` writes is not the `x` that it is given.
pub(crate) fn is_same_variable(first: &Ident, second: &Ident) -> bool {
    first == second && hygiene(first) == hygiene(second)
}

/// The names in `pattern` that are bindings or constants, so that each is an expression too.
///
/// What a macro makes of its arguments is unknown, so a name there counts only if the expression `user` may use it.
pub fn pattern_bindings(pattern: TokenStream, user: &TokenStream) -> Vec<Ident> {
    let is_sign =
        |token: Option<&TokenTree>, sign| matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == sign);
    let mut names = Vec::new();
    let mut pending = vec![(pattern, false)];
    while let Some((stream, is_in_macro)) = pending.pop() {
        let tokens = stream.into_iter().collect_vec();
        let mut open_angles = 0_usize;
        for (index, token) in tokens.iter().enumerate() {
            let before = |distance| tokens.get(index.wrapping_sub(distance));
            let next = tokens.get(index + 1);
            match token {
                _ if is_sign(Some(token), '<') => open_angles += 1,
                _ if is_sign(Some(token), '>') => open_angles = open_angles.saturating_sub(1),
                _ if open_angles > 0 => {}
                TokenTree::Group(group) => pending.push((group.stream(), is_in_macro || is_sign(before(1), '!'))),
                TokenTree::Ident(name) => {
                    let text = name.to_string();
                    let is_plain = !text.starts_with(char::is_uppercase) && !["_", "ref", "mut"].contains(&&*text);
                    let ends_path = is_sign(before(1), ':') && is_sign(before(2), ':');
                    let starts_more = is_sign(next, ':') || is_sign(next, '!');
                    let has_fields =
                        matches!(next, Some(TokenTree::Group(group)) if group.delimiter() != Delimiter::None);
                    let stands_alone = !ends_path && !starts_more && !has_fields;
                    if is_plain && stands_alone && (!is_in_macro || may_use(user.clone(), name)) {
                        names.push(name.clone());
                    }
                }
                _ => {}
            }
        }
    }
    names
}
