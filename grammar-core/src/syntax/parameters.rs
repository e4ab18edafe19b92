//! Reads `#![context(…)]` and `#![state(…)]`, which add parameters to the generated functions.

use super::attributes::Attribute;
use super::cursor::{Cursor, Parsed};
use super::flat::FlatTokens;
use super::options::{Context, Generic, GenericKind, StateVariable};
use super::{code, types};
use crate::diagnostic::limits;
use crate::support::collections::Order;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// `context<generics>(name: Type, …) where predicates`
pub(super) fn context(option: &Attribute) -> Parsed<Context> {
    read_context(option.after_name()).ok_or_else(|| option.malformed("context<'a, T: Bound>(name: Type, …)"))
}

fn read_context(mut cursor: Cursor) -> Option<Context> {
    let mut context = Context::default();
    // The limits of one type hold for the generics, for the parameters and for the `where` clause.
    let clause = (0..cursor.rest.len()).find(|&index| cursor.skipped(index).at_word("where"));
    let mut signature = cursor.take(clause.unwrap_or(usize::MAX));
    let has_parameters = matches!(signature.rest.last(), Some(TokenTree::Group(_)));
    let generics = signature.take(signature.rest.len() - usize::from(has_parameters));
    if !generics.is_empty() {
        context.generics = read_generics(generics)?;
    }
    if has_parameters {
        let group = signature.eat_group(Delimiter::Parenthesis)?;
        let flat = FlatTokens::new(group.stream());
        let mut parameters = Cursor::new(&flat, group.span());
        types::check_size(parameters).ok()?;
        while !parameters.is_empty() {
            context.parameters.push(typed_name(&mut parameters)?);
            (parameters.eat(",") || parameters.is_empty()).then_some(())?;
        }
    }
    if !cursor.is_empty() {
        types::check_size(cursor).ok()?;
        context.where_clause = types::is_whole(cursor, types::where_clause).then(|| code::bounds(cursor))?;
    }
    Some(context)
}

/// `<'a, T: Bound, const N: usize>`, put in the order that Rust wants.
fn read_generics(mut cursor: Cursor) -> Option<Vec<Generic>> {
    types::check_size(cursor).ok()?;
    let mut generics = Vec::new();
    cursor.eat("<").then_some(())?;
    while !cursor.at(">") {
        let declaration = take_construct(&mut cursor, types::generic_parameter)?;
        let (kind, name) = if declaration.at("'") {
            (GenericKind::Lifetime, { declaration }.take(2))
        } else if declaration.at_word("const") {
            (GenericKind::Const, declaration.skipped(1).take(1))
        } else {
            (GenericKind::Type, { declaration }.take(1))
        };
        generics.push(Generic { declaration: code::bounds(declaration), name: name.stream(), kind });
        if !cursor.eat(",") {
            break;
        }
    }
    generics.order_by_key(|generic| generic.kind);
    (cursor.eat(">") && cursor.is_empty()).then_some(generics)
}

/// Adds the variables of `state(name: Type = initial, …)`.
pub(super) fn state(option: &Attribute, variables: &mut Vec<StateVariable>) -> Parsed<()> {
    option.read("state(name: Type)` or `state(name: Type = expression)", |cursor| {
        loop {
            variables.push(state_variable(take_variable(cursor))?);
            if !cursor.eat(",") || cursor.is_empty() {
                return Some(());
            }
        }
    })
}

/// Takes all before the comma that ends a variable. A type or an expression may hold commas, but none before `name:`.
fn take_variable<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let ends_variable = |&index: &usize| {
        let next = cursor.skipped(index + 1);
        let starts_variable = next.at_name() && next.skipped(1).at(":") && !next.skipped(1).at("::");
        cursor.skipped(index).at(",") && (next.is_empty() || starts_variable)
    };
    let length = (0..cursor.rest.len()).find(ends_variable);
    cursor.take(length.unwrap_or(usize::MAX))
}

fn state_variable(mut cursor: Cursor) -> Option<StateVariable> {
    // `Item = u8` may stand in a type, so the type ends at the first `=` that leaves a whole one.
    let mut ends = (0..cursor.rest.len()).take(limits::TYPE_TOKENS).filter(|&index| cursor.skipped(index).at("="));
    let typed = |mut head: Cursor| {
        types::check_size(head).ok()?;
        typed_name(&mut head).filter(|_| head.is_empty())
    };
    let end = ends.find(|&end| typed({ cursor }.take(end)).is_some());
    let (name, ty) = typed(cursor.take(end.unwrap_or(usize::MAX)))?;
    let initial = if cursor.eat("=") { Some((!cursor.is_empty()).then(|| code::expression(cursor))?) } else { None };
    Some(StateVariable { name, ty, initial })
}

/// `name: Type`
fn typed_name(cursor: &mut Cursor) -> Option<(Ident, TokenStream)> {
    let name = cursor.eat_name()?.ident;
    (name != "_" && !types::is_keyword(&name) && cursor.eat(":")).then_some(())?;
    Some((name, code::bounds(take_construct(cursor, types::ty)?)))
}

/// Takes the tokens that `construct` recognises.
fn take_construct<'a>(cursor: &mut Cursor<'a>, construct: fn(&mut Cursor) -> Option<()>) -> Option<Cursor<'a>> {
    let mut after = *cursor;
    construct(&mut after)?;
    Some(cursor.take(cursor.rest.len() - after.rest.len()))
}
