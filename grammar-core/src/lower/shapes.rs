//! Gives equal terms one id. A *shape* is a term with its names resolved and its bindings left out.
//!
//! Two `x*` must be one rule, or an LR parser would have to choose between them; two `list<x>` must be one
//! instance, or a recursive rule with parameters would never stop growing.

use crate::diagnostic::Span;
use crate::model::marks::Restriction;
use crate::support::ids::TokenId;
use crate::syntax::{Alternative, Term};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ShapeId(pub usize);

/// What the parameters of the enclosing rule stand for.
pub(super) type Scope<'a> = Rc<[(&'a str, ShapeId)]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape<'a> {
    Undefined,
    Token(TokenId),
    Rule(&'a str, Vec<ShapeId>),
    PlainGroup(Vec<Vec<ShapeId>>),
    /// A group with code or attributes equals only itself.
    UniqueGroup(*const Term, Scope<'a>),
    Optional(ShapeId),
    /// One or more items, with any separator.
    List {
        item: ShapeId,
        separator: Option<ShapeId>,
        is_lazy: bool,
    },
    /// A list, and then perhaps a separator.
    Trailing(ShapeId, ShapeId),
    /// A list or nothing.
    MaybeEmpty(ShapeId),
    /// A shape that has no marks itself, under marks. It has that shape's symbol.
    Marked(Restriction, ShapeId),
}

/// The first occurrence of a shape.
#[derive(Clone)]
pub(super) struct Occurrence<'a> {
    pub shape: Shape<'a>,
    pub name: String,
    pub span: Span,
    pub alternatives: &'a [Alternative],
    pub scope: Scope<'a>,
    pub depth: usize,
}
