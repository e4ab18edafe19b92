//! What the typed views of `#![views]` are made of. A generated view is a [`Part`] with a name, and each of its methods
//! is one call into this file.

use super::fields::{Item, Stretch, is_one_of};
use super::node::Node;
use super::record::Flavour;
use core::fmt::{self, Debug};
use core::marker::PhantomData;
use grammar_format::views::VALUE_FIELD;

/// A type that a view's method can give: a generated view, a [`Node`], or an `Option` or [`Children`] of those.
///
/// The view of a rule with parameters has this as the bound on its arguments. Only generated code implements it.
pub trait View<'tree, 'input, K, S: ?Sized = str>: Copy {
    #[doc(hidden)]
    fn from_part(part: Part<'tree, 'input, K, S>) -> Option<Self>;
    #[doc(hidden)]
    fn into_part(self) -> Part<'tree, 'input, K, S>;
}

/// A node, or the children that stand for a group or an inlined rule in it.
pub struct Part<'tree, 'input, K: 'static, S: ?Sized> {
    node: Node<'tree, 'input, K, S>,
    stretch: Option<Stretch>,
}

impl<K, S: ?Sized> Copy for Part<'_, '_, K, S> {}

impl<K, S: ?Sized> Clone for Part<'_, '_, K, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'tree, 'input, K, S: ?Sized> Part<'tree, 'input, K, S> {
    fn whole(node: Node<'tree, 'input, K, S>) -> Self {
        Self { node, stretch: None }
    }

    fn children(self) -> Stretch {
        self.stretch.unwrap_or_else(|| Stretch::below(&self.node.tree.nodes, self.node.id))
    }

    fn item(self, item: Item) -> Self {
        match item {
            Item::Node(id) => Self::whole(self.node.at(id)),
            Item::Stretch(stretch) => Self { stretch: Some(stretch), ..self },
        }
    }

    /// The view of `node`, if that is one of `rules`, and is the alternative `variant` if one is asked for.
    ///
    /// Only a view that `is_partial` takes a node in which recovery has had a hand.
    pub fn of<T: View<'tree, 'input, K, S>>(
        node: Node<'tree, 'input, K, S>,
        rules: &[u16],
        variant: Option<u16>,
        is_partial: bool,
    ) -> Option<T> {
        let part = Self::whole(node);
        let is_sound = is_partial || node.raw().flavour == Flavour::Rule;
        let fits = is_sound && is_one_of(node.tree.nodes.tables, node.raw(), rules);
        let is_variant = || variant.is_none_or(|wanted| part.alternative().is_some_and(|(taken, _)| taken == wanted));
        if fits && is_variant() { T::from_part(part) } else { None }
    }

    /// The number of the alternative that was taken, and the part for it.
    pub fn alternative(self) -> Option<(u16, Self)> {
        let nodes = &self.node.tree.nodes;
        let stretch = match self.stretch {
            Some(inlined) => Some(inlined.alternative(nodes)?),
            None => self.node.raw().production().map(|_| None)?,
        };
        let taken = Self { stretch, ..self };
        Some((taken.children().variant(nodes.tables), taken))
    }

    /// The node itself. For a group or an inlined rule it is the first node, or without one the node around it.
    pub fn node(self) -> Node<'tree, 'input, K, S> {
        self.stretch.filter(|it| it.first < it.end).map_or(self.node, |it| self.node.at(it.first))
    }

    /// The node that this is directly inside.
    pub fn outer(self) -> Self {
        let parent = self.node.tree.nodes.parent(self.node.id).filter(|_| self.stretch.is_none());
        Self::whole(parent.map_or(self.node, |parent| self.node.at(parent)))
    }

    /// The item of a field that has exactly one, unless recovery has lost it.
    pub fn required<T: View<'tree, 'input, K, S>>(self, field: u16) -> Option<T> {
        T::from_part(self.item(self.children().only_item(&self.node.tree.nodes, field)?))
    }

    /// What the variant for an unnamed alternative holds.
    pub fn only_symbol<T: View<'tree, 'input, K, S>>(self) -> Option<T> {
        self.required(VALUE_FIELD)
    }

    /// The item of a field that has exactly one, below a node that recovery has not touched.
    pub fn one<T: View<'tree, 'input, K, S>>(self, field: u16) -> T {
        self.required(field).expect("a node without errors has all the children of its production")
    }

    /// The item of a field that has at most one.
    pub fn optional<T: View<'tree, 'input, K, S>>(self, field: u16) -> Option<T> {
        self.many(field).next()
    }

    /// The items of a field.
    pub fn many<T>(self, field: u16) -> Children<'tree, 'input, T, K, S> {
        Children { node: self.node, rest: self.children(), field, items: PhantomData }
    }
}

/// The s-expressions of its nodes.
impl<K, S: AsRef<[u8]> + ?Sized> Debug for Part<'_, '_, K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(stretch) = self.stretch else { return self.node.fmt(f) };
        f.debug_list().entries(stretch.children(&self.node.tree.nodes).map(|child| self.node.at(child))).finish()
    }
}

/// An iterator over the items of a repetition in a view. `T` is a view or a [`Node`].
pub struct Children<'tree, 'input, T, K: 'static, S: ?Sized = str> {
    node: Node<'tree, 'input, K, S>,
    rest: Stretch,
    field: u16,
    items: PhantomData<fn() -> T>,
}

impl<T, K, S: ?Sized> Copy for Children<'_, '_, T, K, S> {}

impl<T, K, S: ?Sized> Clone for Children<'_, '_, T, K, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'tree, 'input, T: View<'tree, 'input, K, S>, K, S: ?Sized> Iterator for Children<'tree, 'input, T, K, S> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        loop {
            let item = self.rest.take_item(&self.node.tree.nodes, self.field)?;
            // A partial view leaves out what recovery has lost.
            if let Some(view) = T::from_part(Part::whole(self.node).item(item)) {
                return Some(view);
            }
        }
    }
}

impl<'tree, 'input, T: View<'tree, 'input, K, S> + Debug, K, S: ?Sized> Debug for Children<'tree, 'input, T, K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(*self).finish()
    }
}

impl<'tree, 'input, K, S: ?Sized> View<'tree, 'input, K, S> for Node<'tree, 'input, K, S> {
    fn from_part(part: Part<'tree, 'input, K, S>) -> Option<Self> {
        Some(part.node())
    }

    fn into_part(self) -> Part<'tree, 'input, K, S> {
        Part::whole(self)
    }
}

impl<'tree, 'input, T: View<'tree, 'input, K, S>, K, S: ?Sized> View<'tree, 'input, K, S> for Option<T> {
    fn from_part(part: Part<'tree, 'input, K, S>) -> Option<Self> {
        Some(part.optional(VALUE_FIELD))
    }

    fn into_part(self) -> Part<'tree, 'input, K, S> {
        unreachable!("only what a variant holds is asked for its part, and the macro lets none hold an `Option`")
    }
}

impl<'tree, 'input, T, K, S: ?Sized> View<'tree, 'input, K, S> for Children<'tree, 'input, T, K, S> {
    fn from_part(part: Part<'tree, 'input, K, S>) -> Option<Self> {
        Some(part.many(VALUE_FIELD))
    }

    fn into_part(self) -> Part<'tree, 'input, K, S> {
        Part { node: self.node, stretch: Some(self.rest) }
    }
}
