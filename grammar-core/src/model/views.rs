//! The typed views of `#![views]`: their Rust types, and how each method finds its nodes.
//!
//! Groups, repetitions and inlined rules leave no node, so the children of a rule's node are one flat list. To tell
//! which binding a child belongs to, the symbols of an alternative are numbered as they are written, and the tree keeps
//! that *place* in each node:
//!
//! ```text
//! call -> name:ID "(" arguments:expr ** "," ")"          f ( a , b )
//!              0   1             2       3   4           0 1 2 3 2 4
//! ```
//!
//! Equal repetitions are one rule, which cannot know where it is used. So each rule numbers its own symbols from 0, and
//! a reduction adds to each symbol's nodes the place where that symbol starts. A method is then a filter on places.

use crate::support::collections::Map;
use crate::support::ids::{AlternativeId, RuleId};
use proc_macro2::{Ident, Span, TokenStream};

/// All the views of a grammar.
#[derive(Clone, Debug)]
pub struct Views {
    /// The name of their module.
    pub module: Ident,
    /// The types. A view of a rule with parameters is here, without a body, even if nothing uses the rule.
    pub types: Vec<View>,
    /// Where the fields are. Layout 0 has none.
    pub layouts: Vec<Layout>,
    /// The layout of each alternative of a named rule.
    pub layout_of: Map<AlternativeId, usize>,
}

/// A struct or an enum.
#[derive(Clone, Debug)]
pub struct View {
    /// Its name in Rust.
    pub name: String,
    /// The names of its type parameters: those of its rule.
    pub parameters: Vec<String>,
    /// What it is a view of, in the grammar's notation.
    pub source: String,
    /// The grammar's doc comments for it.
    pub docs: TokenStream,
    /// Where it comes from.
    pub span: Span,
    /// Its methods or variants.
    pub body: Option<Body>,
    /// For a named alternative, its number in its rule.
    pub variant: Option<usize>,
    /// The nodes that it can be made of. Empty for a view of something that leaves no node.
    pub instances: Vec<Instance>,
}

/// A view with arguments for its parameters.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The arguments.
    pub arguments: Vec<ViewType>,
    /// The rules that it fits. `list<ID>` and `list<INT>` are two rules, but both are a `List<Node>`.
    pub rules: Vec<RuleId>,
}

/// What a view offers.
#[derive(Clone, Debug)]
pub enum Body {
    /// A method for each binding.
    Struct(Vec<Method>),
    /// A variant for each alternative.
    Enum(Vec<Variant>),
}

/// The method for a binding.
#[derive(Clone, Debug)]
pub struct Method {
    /// Its name in Rust, without any `r#`.
    pub name: String,
    /// The grammar's doc comments for it.
    pub docs: TokenStream,
    /// Its binding, in the grammar's notation.
    pub source: String,
    /// Where that stands.
    pub span: Span,
    /// The number of its field in the layouts.
    pub field: usize,
    /// How many items it gives.
    pub count: Count,
    /// The type of each.
    pub item: ViewType,
}

/// The variant for an alternative.
#[derive(Clone, Debug)]
pub struct Variant {
    /// Its name in Rust.
    pub name: String,
    /// The alternative, in the grammar's notation.
    pub source: String,
    /// The grammar's doc comments for it.
    pub docs: TokenStream,
    /// The alternative's number in its rule.
    pub number: usize,
    /// What it holds.
    pub payload: ViewType,
    /// Whether that is a struct of its own, and not the view of the alternative's only symbol.
    pub is_named: bool,
}

/// How often a binding occurs. The greater is the more general.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// Exactly once.
    One,
    /// At most once.
    Optional,
    /// Any number of times.
    Many,
}

/// The type of an item.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ViewType {
    /// An untyped node.
    Node,
    /// The view with this index, and its arguments.
    View(usize, Vec<ViewType>),
    /// This parameter of the view that the type is written in.
    Parameter(usize),
    /// `Option<T>`
    Optional(Box<ViewType>),
    /// An iterator over `T`.
    Many(Box<ViewType>),
}

impl ViewType {
    /// The types directly inside it.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::View(_, arguments) => arguments,
            Self::Optional(item) | Self::Many(item) => std::slice::from_ref(item),
            Self::Node | Self::Parameter(_) => &[],
        }
    }

    /// Whether it mentions the parameter `index`.
    pub fn uses(&self, index: usize) -> bool {
        *self == Self::Parameter(index) || self.parts().iter().any(|part| part.uses(index))
    }
}

/// The fields of an alternative, or of something inside one that has a view of its own.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// For an alternative, its number in its rule.
    pub variant: usize,
    /// Each field's number, with a place where it occurs.
    pub fields: Vec<(usize, Occurrence)>,
}

/// Some consecutive places, counted from the start of a layout.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Occurrence {
    /// The first place.
    pub start: usize,
    /// The number of places.
    pub length: usize,
    /// Present if the nodes in these places are together one item, which has this layout. If not, each is an item.
    pub layout: Option<usize>,
    /// The [height](Places::round) of the innermost repetition around it, or 0. Each round of that is another item.
    pub height: usize,
    /// Whether it can be an item without any node.
    pub may_be_empty: bool,
    /// Whether each item with a layout is exactly one node. Such rounds are not marked.
    pub is_one_node: bool,
    /// Whether it is the token `error`, whose node holds what recovery skipped.
    pub is_error: bool,
}

/// What a production does to the nodes of its symbols.
#[derive(Clone, Debug, Default)]
pub struct Places {
    /// For each symbol, the place where it starts. Empty if there are no views.
    pub starts: Vec<usize>,
    /// In a repetition of more than single nodes: the position where the item starts, and the repetition's *height*.
    ///
    /// The item's first node is marked with the height, since places cannot tell one round of `(a | b)*` from the next.
    /// It is 1 more than that of any repetition inside, so the mark of an outer one serves those too.
    pub round: Option<(usize, usize)>,
}

impl Places {
    /// Whether the nodes stay as they are.
    pub fn change_nothing(&self) -> bool {
        self.round.is_none() && self.starts.iter().all(|&start| start == 0)
    }
}
