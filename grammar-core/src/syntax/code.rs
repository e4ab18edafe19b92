//! Cuts pieces of the author's Rust out of a grammar, and keeps the grouping of `macro_rules!` fragments in them.
//!
//! rustc ignores an invisible group once a procedural macro has handled it, so putting the group back would not do.
//! A fragment gets real brackets instead, where it needs any: with `1 + 4` for `$e`, `n * $e` becomes `n * (1 + 4)`.
//! Fragments inside the author's own brackets need nothing, because those groups are passed on unopened.

use super::cursor::{Cursor, Parsed};
use super::flat::FlatTokens;
use super::types;
use crate::diagnostic::problems;
use crate::support::collections::CollectVec;
use proc_macro2::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};

/// What keeps a fragment together.
enum Brackets {
    None,
    Parentheses,
    /// For a constant among generic arguments.
    Braces,
    /// For a type at the start of a path, as in `<Vec<u8>>::new()`.
    Angles,
}

/// Chooses the brackets for a fragment, given also the tokens after it.
type Choice = fn(Cursor, Cursor) -> Brackets;

/// All of `cursor`, which is an expression, or a pattern with any guard.
pub(super) fn expression(cursor: Cursor) -> TokenStream {
    regroup(cursor, in_expression)
}

/// All of `cursor`, which is made of types and bounds.
pub(super) fn bounds(cursor: Cursor) -> TokenStream {
    regroup(cursor, in_type)
}

/// All of `cursor`, checked to be a type.
pub(super) fn ty(cursor: Cursor) -> Parsed<TokenStream> {
    if cursor.is_empty() {
        return Err(cursor.expected("a type"));
    }
    types::check_size(cursor)?;
    if !types::is_whole(cursor, types::ty) {
        return Err(problems::bad_type(cursor.whole_span()).into());
    }
    // `(fn())` needs its parentheses before `->`, but rustc would call them unused wherever the type is put.
    if let [TokenTree::Group(group)] = cursor.rest
        && group.delimiter() == Delimiter::Parenthesis
    {
        let flat = FlatTokens::new(group.stream());
        let inside = Cursor::new(&flat, group.span());
        if types::is_whole(inside, types::ty) {
            return Ok(bounds(inside));
        }
    }
    Ok(bounds(cursor))
}

/// The contents of a tuple, a slice or an array in a type, for a caller that must open it.
pub fn inside_of_type(group: &Group) -> TokenStream {
    let flat = FlatTokens::new(group.stream());
    let mut cursor = Cursor::new(&flat, group.span());
    let mut inside = bounds(cursor.take(cursor.find(";").unwrap_or(usize::MAX)));
    inside.extend(cursor.take(1).stream());
    inside.extend(expression(cursor));
    inside
}

/// The contents of a block or of other brackets in an expression, for a caller that must open them.
pub(super) fn inside_of_expression(group: &Group) -> TokenStream {
    expression(Cursor::new(&FlatTokens::new(group.stream()), group.span()))
}

/// A group like `group`, and in its place, that holds `contents`.
pub(super) fn refilled(group: &Group, contents: TokenStream) -> Group {
    let mut refilled = Group::new(group.delimiter(), contents);
    refilled.set_span(group.span());
    refilled
}

/// Takes a token and those after it, and adds what is to stand for the token.
pub type Rewriter<'a> = &'a dyn Fn(TokenTree, &[TokenTree], &mut Vec<TokenTree>);

/// The `statements` of a grammar, with each token at any depth passed through `rewrite`, a group after its contents.
pub fn rewritten(statements: TokenStream, rewrite: Rewriter) -> TokenStream {
    /// A group whose tokens are being rewritten. Actions may nest too deeply for recursion.
    struct Open {
        tokens: std::vec::IntoIter<TokenTree>,
        done: Vec<TokenTree>,
        is_in_action: bool,
    }
    let open = |stream: TokenStream, is_in_action| Open {
        tokens: stream.into_iter().collect_vec().into_iter(),
        done: Vec::new(),
        is_in_action,
    };
    let mut current = open(statements, false);
    let mut outer: Vec<(Open, Group)> = Vec::new();
    loop {
        match current.tokens.next() {
            Some(TokenTree::Group(group)) => {
                let is_in_action = current.is_in_action || group.delimiter() == Delimiter::Brace;
                let inside = if is_in_action { inside_of_expression(&group) } else { group.stream() };
                outer.push((std::mem::replace(&mut current, open(inside, is_in_action)), group));
            }
            Some(token) => rewrite(token, current.tokens.as_slice(), &mut current.done),
            None => {
                let contents = current.done.into_iter().collect();
                let Some((around, group)) = outer.pop() else { return contents };
                current = around;
                rewrite(refilled(&group, contents).into(), current.tokens.as_slice(), &mut current.done);
            }
        }
    }
}

/// The tokens of a piece of Rust that the author has left out.
pub(crate) fn fixed_code(code: &'static str) -> TokenStream {
    code.parse().expect("its brackets match")
}

fn is(fragment: Cursor, construct: fn(&mut Cursor) -> Option<()>) -> bool {
    types::check_size(fragment).is_ok() && types::is_whole(fragment, construct)
}

fn in_expression(fragment: Cursor, after: Cursor) -> Brackets {
    if after.at("::") {
        let is_plain_path = is(fragment, types::path) && fragment.find("<").is_none();
        return if is_plain_path { Brackets::None } else { Brackets::Angles };
    }
    // Parentheses are not allowed round a path before its fields, nor round the bound of a range pattern.
    let is_negative_number = fragment.at("-") && matches!(fragment.rest, [_, TokenTree::Literal(_)]);
    let has_method_call = after.at(".") && !after.at("..");
    let is_atom = fragment.rest.len() == 1 || fragment.at("'") && fragment.rest.len() == 2 || is(fragment, types::path);
    let statement_words = ["let", "fn", "struct", "enum", "impl", "use", "static", "type", "pub"];
    let is_statement = statement_words.iter().any(|word| fragment.at_word(word))
        || matches!(fragment.rest.last(), Some(TokenTree::Punct(sign)) if sign.as_char() == ';');
    if is_atom || is_statement || is_negative_number && !has_method_call {
        Brackets::None
    } else {
        Brackets::Parentheses
    }
}

fn in_type(fragment: Cursor, _: Cursor) -> Brackets {
    if is(fragment, types::ty) {
        // `dyn A + B` would come apart after `&`.
        let has_several_bounds = (fragment.at_word("dyn") || fragment.at_word("impl")) && fragment.find("+").is_some();
        if has_several_bounds { Brackets::Parentheses } else { Brackets::None }
    } else if fragment.rest.len() == 1 || is(fragment, types::bound) {
        Brackets::None
    } else {
        Brackets::Braces
    }
}

fn regroup(whole: Cursor, choose: Choice) -> TokenStream {
    let mut code = Vec::new();
    let mut rest = whole;
    while let Some(origin) = rest.origins.first() {
        let is_proper_part = |&&length: &&usize| length <= rest.rest.len() && length < whole.rest.len();
        let Some(&length) = origin.starts.iter().rfind(is_proper_part) else {
            code.extend_from_slice(rest.take(1).rest);
            continue;
        };
        let fragment = rest.take(length);
        let inside = regroup(fragment, choose);
        // As the macro's own tokens, the brackets draw no lint where they turn out to be needless.
        let span = fragment.span().first.resolved_at(Span::mixed_site());
        let spanned = |mut token: TokenTree| {
            token.set_span(span);
            token
        };
        match choose(fragment, rest) {
            Brackets::None => code.extend(inside),
            Brackets::Parentheses => code.push(spanned(Group::new(Delimiter::Parenthesis, inside).into())),
            Brackets::Braces => code.push(spanned(Group::new(Delimiter::Brace, inside).into())),
            Brackets::Angles => {
                code.push(spanned(Punct::new('<', Spacing::Alone).into()));
                code.extend(inside);
                code.push(spanned(Punct::new('>', Spacing::Alone).into()));
            }
        }
    }
    code.into_iter().collect()
}
