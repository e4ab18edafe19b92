//! Recognises Rust's types, bounds and generic parameters, without building anything.
//!
//! A grammar needs to know only where a type ends, and whether a slip such as a forgotten arrow has run into it. rustc
//! checks the rest. `syn` could do this, but then every user would wait for it to compile before this crate could start.
//!
//! Each function moves the cursor past one construct, or returns `None`. They recurse, so a caller first checks the
//! size of the tokens with [`check_size`].

use super::cursor::{Cursor, Parsed};
use super::flat::FlatTokens;
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use proc_macro2::{Delimiter, Group, Ident, TokenTree};

/// The keywords that may stand in a path.
const PATH_KEYWORDS: [&str; 4] = ["crate", "self", "Self", "super"];
const OTHER_KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false \
    final fn for if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";

/// Whether `ident` cannot name a variable.
pub(super) fn is_keyword(ident: &Ident) -> bool {
    let text = ident.to_string();
    OTHER_KEYWORDS.split(' ').chain(PATH_KEYWORDS).any(|keyword| keyword == text)
}

/// Refuses tokens that are too many, or that could nest too deeply.
pub(super) fn check_size(cursor: Cursor) -> Parsed<()> {
    let mut pending = cursor.rest.to_vec();
    let mut count = 0;
    let mut nesting = 0;
    while let Some(token) = pending.pop() {
        count += 1;
        match token {
            TokenTree::Group(group) => {
                nesting += 1;
                pending.extend(group.stream());
            }
            TokenTree::Punct(punct) if !matches!(punct.as_char(), ':' | ',' | '\'' | '>') => nesting += 1,
            _ => {}
        }
        limits::check(count, limits::TYPE_TOKENS, "tokens in a type")
            .and(limits::check(nesting, limits::NESTING, "brackets and signs in a type"))
            .map_err(|limit| problems::past_limit(cursor.whole_span(), limit))?;
    }
    Ok(())
}

/// Whether `construct` takes all of `cursor`.
pub(super) fn is_whole(mut cursor: Cursor, construct: fn(&mut Cursor) -> Option<()>) -> bool {
    construct(&mut cursor).is_some() && cursor.is_empty()
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

fn inside(group: &Group, construct: fn(&mut Cursor) -> Option<()>) -> Option<()> {
    require(is_whole(Cursor::new(&FlatTokens::new(group.stream()), group.span()), construct))
}

/// Any number of `construct` with commas between them, up to the end or a `>`.
fn list(cursor: &mut Cursor, construct: fn(&mut Cursor) -> Option<()>) -> Option<()> {
    while !cursor.is_empty() && !cursor.at(">") {
        construct(cursor)?;
        if !cursor.eat(",") {
            break;
        }
    }
    Some(())
}

fn angle_brackets(cursor: &mut Cursor, construct: fn(&mut Cursor) -> Option<()>) -> Option<()> {
    require(cursor.eat("<"))?;
    list(cursor, construct)?;
    require(cursor.eat(">"))
}

fn eat_lifetime(cursor: &mut Cursor) -> bool {
    cursor.eat("'") && cursor.eat_name().is_some()
}

fn eat_colon(cursor: &mut Cursor) -> bool {
    !cursor.at("::") && cursor.eat(":")
}

/// A type.
pub(super) fn ty(cursor: &mut Cursor) -> Option<()> {
    if let Some(tuple) = cursor.eat_group(Delimiter::Parenthesis) {
        inside(tuple, |cursor| list(cursor, ty))
    } else if let Some(array) = cursor.eat_group(Delimiter::Bracket) {
        inside(array, slice_or_array)
    } else if cursor.eat("!") {
        Some(())
    } else if cursor.eat("&") {
        eat_lifetime(cursor);
        cursor.eat_word("mut");
        ty(cursor)
    } else if cursor.eat("*") {
        require(cursor.eat_word("const") || cursor.eat_word("mut"))?;
        ty(cursor)
    } else if cursor.eat_word("dyn") || cursor.eat_word("impl") {
        require(at_bound(cursor))?;
        bounds(cursor)
    } else {
        binder(cursor)?;
        let is_function = ["unsafe", "extern", "fn"].iter().any(|word| cursor.at_word(word));
        if is_function { function_pointer(cursor) } else { named_type(cursor) }
    }
}

/// `T` or `T; length`, where the length is any expression.
fn slice_or_array(cursor: &mut Cursor) -> Option<()> {
    ty(cursor)?;
    require(!cursor.eat(";") || !cursor.take(usize::MAX).is_empty())
}

fn function_pointer(cursor: &mut Cursor) -> Option<()> {
    cursor.eat_word("unsafe");
    if cursor.eat_word("extern") {
        cursor.eat_literal();
    }
    require(cursor.eat_word("fn"))?;
    signature(cursor)
}

/// `(…) -> T`
fn signature(cursor: &mut Cursor) -> Option<()> {
    cursor.eat_group(Delimiter::Parenthesis)?;
    if cursor.eat("->") { ty(cursor) } else { Some(()) }
}

/// A path or a macro call.
fn named_type(cursor: &mut Cursor) -> Option<()> {
    path(cursor)?;
    if cursor.eat("!") { require(matches!(cursor.take(1).rest, [TokenTree::Group(_)])) } else { Some(()) }
}

/// `a::B<T>::C`, or `<T as Trait>::C`.
pub(super) fn path(cursor: &mut Cursor) -> Option<()> {
    if cursor.eat("<") {
        ty(cursor)?;
        if cursor.eat_word("as") {
            path(cursor)?;
        }
        require(cursor.eat(">") && cursor.at("::"))?;
    }
    cursor.eat("::");
    loop {
        let segment = cursor.eat_name()?.ident;
        require(!is_keyword(&segment) || PATH_KEYWORDS.iter().any(|keyword| segment == keyword))?;
        if cursor.at("::<") {
            cursor.eat("::");
        }
        if cursor.at("<") {
            angle_brackets(cursor, generic_argument)?;
        }
        if !cursor.eat("::") {
            return Some(());
        }
    }
}

fn generic_argument(cursor: &mut Cursor) -> Option<()> {
    if eat_lifetime(cursor) || eat_constant(cursor) {
        return Some(());
    }
    ty(cursor)?;
    if cursor.eat("=") {
        require(eat_constant(cursor) || ty(cursor).is_some())
    } else if eat_colon(cursor) || cursor.eat("+") {
        // The `+` is that of `Box<Error + Send>`, which the editions before 2021 allow.
        bounds(cursor)
    } else {
        Some(())
    }
}

/// A constant as a generic argument: a literal, a block, or a fragment that is the whole argument.
fn eat_constant(cursor: &mut Cursor) -> bool {
    let fragment = cursor.origins.first().and_then(|origin| origin.starts.last());
    if let Some(after) = fragment.map(|&length| cursor.skipped(length)).filter(|after| after.at(",") || after.at(">")) {
        *cursor = after;
        return true;
    }
    cursor.eat("-");
    cursor.eat_literal().is_some()
        || cursor.eat_group(Delimiter::Brace).is_some()
        || cursor.eat_word("true")
        || cursor.eat_word("false")
}

/// `for<'a>`, or nothing.
fn binder(cursor: &mut Cursor) -> Option<()> {
    if cursor.eat_word("for") { angle_brackets(cursor, generic_parameter) } else { Some(()) }
}

fn at_bound(cursor: &Cursor) -> bool {
    !cursor.is_empty() && ![",", ">", "=", ";"].iter().any(|sign| cursor.at(sign))
}

/// `A + ?Sized + Fn(u8) -> u8 + 'a`, or nothing.
fn bounds(cursor: &mut Cursor) -> Option<()> {
    while at_bound(cursor) {
        bound(cursor)?;
        if !cursor.eat("+") {
            break;
        }
    }
    Some(())
}

/// A lifetime or a trait.
pub(super) fn bound(cursor: &mut Cursor) -> Option<()> {
    if eat_lifetime(cursor) || cursor.eat_group(Delimiter::Parenthesis).is_some() {
        return Some(());
    }
    if cursor.eat_word("use") {
        return angle_brackets(cursor, generic_argument);
    }
    binder(cursor)?;
    cursor.eat("?");
    path(cursor)?;
    if cursor.at_group(Delimiter::Parenthesis) { signature(cursor) } else { Some(()) }
}

/// `'a: 'b`, `T: Bound = Default` or `const N: usize`.
pub(super) fn generic_parameter(cursor: &mut Cursor) -> Option<()> {
    if cursor.eat_word("const") {
        require(cursor.eat_name().is_some() && eat_colon(cursor))?;
        ty(cursor)?;
    } else {
        require(eat_lifetime(cursor) || !is_keyword(&cursor.eat_name()?.ident))?;
        if eat_colon(cursor) {
            bounds(cursor)?;
        }
    }
    if cursor.eat("=") { generic_argument(cursor) } else { Some(()) }
}

/// `where T: Bound, 'a: 'b`
pub(super) fn where_clause(cursor: &mut Cursor) -> Option<()> {
    require(cursor.eat_word("where"))?;
    list(cursor, |cursor| {
        binder(cursor)?;
        require((eat_lifetime(cursor) || ty(cursor).is_some()) && eat_colon(cursor))?;
        bounds(cursor)
    })
}
