//! Names and the words around them, which several kinds of statement share.

use super::ast::{LevelMember, Name};
use super::cursor::{Cursor, Parsed};
use super::other_notations;
use proc_macro2::{Delimiter, TokenStream};

/// `name` or `<name>`.
pub(super) fn rule_name(cursor: &mut Cursor, what: &str) -> Parsed<Name> {
    let bracketed = cursor.eat("<");
    let name = cursor.name(what)?;
    if bracketed && !cursor.eat(">") {
        return Err(other_notations::unclosed_name(cursor));
    }
    Ok(name)
}

/// `pub` or `pub(…)`, if it comes next.
pub(super) fn visibility(cursor: &mut Cursor) -> Option<TokenStream> {
    let restricted = cursor.skipped(1).eat_group(Delimiter::Parenthesis).is_some();
    cursor.at_word("pub").then(|| cursor.take(1 + usize::from(restricted)).stream())
}

/// A name or a pattern, in a list of `what`.
pub(super) fn level_member(cursor: &mut Cursor, what: &str) -> Parsed<LevelMember> {
    match cursor.eat_pattern()? {
        Some(pattern) => Ok(LevelMember::Pattern(pattern)),
        None if !cursor.at_name() => Err(other_notations::not_a_list_member(cursor, what)),
        None => rule_name(cursor, what).map(LevelMember::Name),
    }
}
