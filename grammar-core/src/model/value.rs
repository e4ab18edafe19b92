//! How a production computes its value. Every back end evaluates these same terms.

use crate::support::collections::CollectVec;
use crate::support::ids::{ActionId, TypeId};
use crate::syntax::Binding;
use proc_macro2::{Group, TokenStream};
use std::ops::Range;

/// The type of a value.
#[derive(Clone, Debug)]
pub struct Type {
    /// What it is.
    pub kind: TypeKind,
    /// Whether it can be written down: no part of it is left to inference.
    pub nameable: bool,
}

/// The forms of a [`Type`].
#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `()`
    Unit,
    /// A token's text.
    Text,
    /// `Range<usize>`
    Span,
    /// The type of a name that is in error.
    Unknown,
    /// The author's tokens, and the types that the rule's parameters stand for in them.
    Written(TokenStream, Vec<(String, TypeId)>),
    /// `Option<T>`
    Option(TypeId),
    /// `Vec<T>`
    List(TypeId),
    /// Whatever one group's actions return.
    Inferred,
}

impl TypeKind {
    /// The types that this one is made of.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Written(_, arguments) => arguments.iter().map(|&(_, ty)| ty).collect_vec(),
            &Self::Option(ty) | &Self::List(ty) => vec![ty],
            _ => Vec::new(),
        }
    }
}

/// A block of the author's code.
#[derive(Clone, Debug)]
pub struct Action {
    /// The block, braces included.
    pub code: Group,
    /// The names it sees, with their types.
    pub parameters: Vec<(Binding, TypeId)>,
    /// The parameters of its rule that it uses as types, with the types of their arguments.
    pub parameter_types: Vec<(String, TypeId)>,
    /// The type of its result.
    pub ty: TypeId,
    /// Whether its result, of any type, is dropped: it belongs to a group that is not bound.
    pub discarded: bool,
    /// Whether it may fail: it holds a `?`, a `return`, or a macro that might hide one.
    pub fallible: bool,
}

/// One run of an action.
#[derive(Clone, Debug)]
pub struct Call {
    /// The action.
    pub action: ActionId,
    /// A value for each of its parameters.
    pub arguments: Vec<Value>,
    /// The symbols of the production that its alternative covers.
    pub symbols: Range<usize>,
}

/// A term over a production's symbols. Each symbol and call is used at most once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// `()`
    Unit,
    /// The value of the symbol at this position.
    Symbol(usize),
    /// The result of this one of the production's calls.
    Call(usize),
    /// The span of these symbols.
    Span(Range<usize>),
    /// `None`
    None,
    /// `Some(value)`
    Some(Box<Value>),
    /// An empty list.
    EmptyList,
    /// A list of one item.
    Single(Box<Value>),
    /// The list at position 0, with one more item.
    Append(Box<Value>),
}

impl Value {
    /// The term at the bottom of this one, which wraps no other.
    pub fn leaf(&self) -> &Value {
        match self {
            Self::Some(inner) | Self::Single(inner) | Self::Append(inner) => inner.leaf(),
            leaf => leaf,
        }
    }

    /// This term with its leaf replaced.
    pub fn map_leaf(&self, replace: &impl Fn(&Value) -> Value) -> Value {
        match self {
            Self::Some(inner) => Self::Some(Box::new(inner.map_leaf(replace))),
            Self::Single(inner) => Self::Single(Box::new(inner.map_leaf(replace))),
            Self::Append(inner) => Self::Append(Box::new(inner.map_leaf(replace))),
            leaf => replace(leaf),
        }
    }
}
