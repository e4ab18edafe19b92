//! [`Node`]: a handle on one rule or token in a tree.

use super::comments::{Comment, Finder};
use super::nodes::{NodeId, Nodes, Walk};
use super::print::Printer;
use super::record::{Flavour, RawNode};
use crate::input::Input;
use crate::tables::{SymbolField, grammar};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::{Index, Range};

/// All of a tree but its input, which may be borrowed or owned.
pub(super) struct Structure<K: 'static, S: ?Sized> {
    pub nodes: Nodes,
    pub kinds: &'static [K],
    /// The spans of an outside lexer's ignored tokens.
    pub ignored: Vec<Range<usize>>,
    /// `Source::input`. That trait is private, so it cannot be a bound of public methods.
    pub as_input: fn(&S) -> Input<'_>,
}

impl<K, S: ?Sized> Structure<K, S> {
    pub fn comment_finder<'a>(&'a self, source: &'a S) -> Finder<'a> {
        let foreign = self.nodes.tables.has(grammar::FOREIGN).then_some(&self.ignored[..]);
        Finder::new(&self.nodes, (self.as_input)(source), foreign)
    }
}

impl<K, S: ?Sized> Clone for Structure<K, S> {
    fn clone(&self) -> Self {
        Self { nodes: self.nodes.clone(), ignored: self.ignored.clone(), ..*self }
    }
}

/// A rule or a token in a [`Tree`](super::Tree). It is a cheap handle, and `Copy`.
///
/// Two nodes are equal if they are the same node of the same tree.
pub struct Node<'tree, 'input, K: 'static, S: ?Sized = str> {
    pub(super) tree: &'tree Structure<K, S>,
    pub(super) source: &'input S,
    pub(super) id: NodeId,
    /// Lets code that is given a node rely on `'input: 'tree`.
    pub(super) outlives: PhantomData<&'tree &'input S>,
}

impl<K, S: ?Sized> Copy for Node<'_, '_, K, S> {}

impl<K, S: ?Sized> Clone for Node<'_, '_, K, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, S: ?Sized> PartialEq for Node<'_, '_, K, S> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.id == other.id
    }
}

impl<K, S: ?Sized> Eq for Node<'_, '_, K, S> {}

impl<K, S: ?Sized> Hash for Node<'_, '_, K, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<K, S: ?Sized> Node<'_, '_, K, S> {
    #[inline]
    pub(super) fn raw(&self) -> RawNode {
        self.tree.nodes.get(self.id)
    }

    /// Another node of the same tree.
    #[inline]
    pub(super) fn at(self, id: NodeId) -> Self {
        Self { id, ..self }
    }
}

impl<'tree, 'input, K, S: AsRef<[u8]> + ?Sized> Node<'tree, 'input, K, S> {
    /// Its variant of the generated enum.
    pub fn kind(&self) -> K
    where
        K: Copy,
    {
        let tables = self.tree.nodes.tables;
        self.tree.kinds[usize::from(tables.symbol(self.raw().symbol(tables), SymbolField::Kind)) - 1]
    }

    /// Its rule's or token's name. A token without one is named by its pattern, such as `"+"`.
    pub fn name(&self) -> &'static str {
        self.raw().name(self.tree.nodes.tables)
    }

    /// Its bytes, from its first token to its last. Without tokens, it is empty at the end of the token before.
    pub fn span(&self) -> Range<usize> {
        self.tree.nodes.span(self.id)
    }

    /// The input in its span.
    pub fn text(&self) -> &'input S
    where
        S: Index<Range<usize>, Output = S>,
    {
        &self.source[self.span()]
    }

    /// Whether it is a token of the input.
    pub fn is_token(&self) -> bool {
        self.raw().flavour == Flavour::Token
    }

    /// Whether it holds what recovery skipped or gave up.
    pub fn is_error(&self) -> bool {
        self.raw().flavour == Flavour::Error
    }

    /// Whether it is a token that recovery assumed. It has that token's kind, and no text.
    pub fn is_missing(&self) -> bool {
        self.raw().flavour == Flavour::Missing
    }

    /// The nodes directly below it, in order.
    pub fn children(&self) -> impl Iterator<Item = Self> + Clone + use<'tree, 'input, K, S> {
        let parent = *self;
        let nodes = &self.tree.nodes;
        nodes.siblings(nodes.successor(self.id), nodes.after(self.id)).map(move |id| parent.at(id))
    }

    /// Its first child of a kind.
    pub fn child(&self, kind: K) -> Option<Self>
    where
        K: Copy + PartialEq,
    {
        self.children().find(|child| child.kind() == kind)
    }

    /// All nodes below it, each before its children.
    #[allow(clippy::implied_bounds_in_impls, reason = "rustdoc shows the item type only if `Iterator` names it")]
    pub fn descendants(
        &self,
    ) -> impl Iterator<Item = Self> + DoubleEndedIterator + ExactSizeIterator + Clone + use<'tree, 'input, K, S> {
        let ancestor = *self;
        let nodes = &self.tree.nodes;
        Walk { nodes, front: nodes.successor(self.id), back: nodes.after(self.id) }.map(move |id| ancestor.at(id))
    }

    /// The node directly above it. The root has none.
    pub fn parent(&self) -> Option<Self> {
        self.tree.nodes.parent(self.id).map(|id| self.at(id))
    }

    /// All nodes above it, from its parent to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + Clone + use<'tree, 'input, K, S> {
        core::iter::successors(self.parent(), Self::parent)
    }

    /// The next child of its parent.
    pub fn next_sibling(&self) -> Option<Self> {
        self.tree.nodes.next_sibling(self.id).map(|id| self.at(id))
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(&self) -> Option<Self> {
        self.tree.nodes.previous_sibling(self.id).map(|id| self.at(id))
    }

    /// The comments between its last token and the next that start on the line of that last token.
    ///
    /// Here and in [`Self::comments_before`], layout tokens and implied ones do not count as tokens.
    pub fn comments_after(&self) -> impl Iterator<Item = Comment<'input, S>> + use<'tree, 'input, K, S> {
        let source = self.source;
        self.tree.comment_finder(source).after(self.raw()).map(move |span| Comment::new(source, span))
    }

    /// The comments between its first token and the token before, less those on the line of that token.
    pub fn comments_before(&self) -> impl Iterator<Item = Comment<'input, S>> + use<'tree, 'input, K, S> {
        let source = self.source;
        self.tree.comment_finder(source).before(self.raw()).map(move |span| Comment::new(source, span))
    }

    /// The node and all below it, on one line.
    pub fn to_sexp(&self) -> String {
        self.printer().sexp()
    }

    pub(super) fn printer(&self) -> Printer<'_> {
        Printer { nodes: &self.tree.nodes, bytes: self.source.as_ref(), root: self.id }
    }
}

/// Draws the node and all below it, one on each line.
impl<K, S: AsRef<[u8]> + ?Sized> Display for Node<'_, '_, K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.printer().draw(f)
    }
}

impl<K, S: AsRef<[u8]> + ?Sized> Debug for Node<'_, '_, K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_sexp())
    }
}
