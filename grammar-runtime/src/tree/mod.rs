//! Lossless syntax trees, stored flat so that nothing about them recurses.

mod builder;
mod print;

pub(crate) use builder::Builder;

use crate::request::Request;
use crate::tables::{SymbolField, Tables};
use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Index, Range};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flavour {
    Rule,
    Token,
    Missing,
    Error,
}

#[derive(Clone, Copy)]
pub(crate) struct RawNode {
    symbol: u16,
    flavour: Flavour,
    start: u32,
    end: u32,
    descendants: u32,
}

const _: () = assert!(size_of::<RawNode>() == 16);

/// The syntax tree of an input: a node for each rule and token, by the grammar as written.
///
/// `K` is the grammar's generated enum of kinds, and `S` is `str` or `[u8]`. `Display` draws the tree.
pub struct Tree<'input, K: 'static, S: ?Sized = str> {
    tables: &'static Tables,
    source: &'input S,
    kinds: &'static [K],
    /// Parents before their children.
    nodes: Vec<RawNode>,
}

impl<'input, K, S: AsRef<[u8]> + ?Sized> Tree<'input, K, S> {
    pub(crate) fn new(request: Request, source: &'input S, kinds: &'static [K], nodes: Vec<RawNode>) -> Self {
        Self { tables: request.tables, source, kinds, nodes }
    }

    /// The entry's node, where a walk starts.
    pub fn root(&self) -> Node<'_, 'input, K, S> {
        Node { tree: self, index: 0 }
    }

    /// The tree on one line: `(expr (expr "1") "+" (expr "2"))`.
    pub fn to_sexp(&self) -> String {
        self.root().to_sexp()
    }

    /// The tree as a Graphviz graph.
    pub fn to_dot(&self) -> String {
        self.root().printer().dot()
    }

    fn source_bytes(&self) -> Vec<u8> {
        let bytes = self.source.as_ref();
        let mut joined = Vec::new();
        for token in self.nodes.iter().filter(|node| node.flavour == Flavour::Token) {
            let skipped = &bytes[joined.len()..token.start as usize];
            joined.extend(skipped.iter().chain(&bytes[token.start as usize..token.end as usize]));
        }
        joined.extend_from_slice(&bytes[joined.len()..]);
        joined
    }
}

impl<K> Tree<'_, K, str> {
    /// The tokens joined with the text skipped between them: the input, byte for byte.
    pub fn to_source(&self) -> String {
        String::from_utf8_lossy(&self.source_bytes()).as_ref().to_owned()
    }
}

impl<K> Tree<'_, K, [u8]> {
    /// The tokens joined with the bytes skipped between them: the input, byte for byte.
    pub fn to_source(&self) -> Vec<u8> {
        self.source_bytes()
    }
}

impl<K, S: ?Sized> Clone for Tree<'_, K, S> {
    fn clone(&self) -> Self {
        Self { nodes: self.nodes.clone(), ..*self }
    }
}

/// A rule or a token in a [`Tree`]. It is a cheap handle, and `Copy`.
pub struct Node<'tree, 'input, K: 'static, S: ?Sized = str> {
    tree: &'tree Tree<'input, K, S>,
    index: usize,
}

impl<K, S: ?Sized> Copy for Node<'_, '_, K, S> {}

impl<K, S: ?Sized> Clone for Node<'_, '_, K, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'tree, 'input, K, S: AsRef<[u8]> + ?Sized> Node<'tree, 'input, K, S> {
    fn raw(&self) -> RawNode {
        self.tree.nodes[self.index]
    }

    /// The indices of all nodes below this one.
    fn below(&self) -> Range<usize> {
        self.index + 1..self.index + 1 + self.raw().descendants as usize
    }

    /// Its variant of the generated enum.
    pub fn kind(&self) -> K
    where
        K: Copy,
    {
        self.tree.kinds[usize::from(self.tree.tables.symbol(self.raw().symbol, SymbolField::Kind)) - 1]
    }

    /// Its rule's or token's name. A token without one is named by its pattern, such as `"+"`.
    pub fn name(&self) -> &'static str {
        self.tree.tables.string(self.tree.tables.symbol(self.raw().symbol, SymbolField::NodeName))
    }

    /// Its bytes, from its first token to its last. Without tokens, it is empty at the end of the token before.
    pub fn span(&self) -> Range<usize> {
        self.raw().start as usize..self.raw().end as usize
    }

    /// The input in its span.
    pub fn text(&self) -> &'input S
    where
        S: Index<Range<usize>, Output = S>,
    {
        &self.tree.source[self.span()]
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
        let tree = self.tree;
        let below = self.below();
        let at = move |index| (index < below.end).then_some(Self { tree, index });
        core::iter::successors(at(self.index + 1), move |child| at(child.below().end))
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
        let tree = self.tree;
        self.below().map(move |index| Self { tree, index })
    }

    /// The node and all below it, on one line.
    pub fn to_sexp(&self) -> String {
        self.printer().sexp()
    }

    fn printer(&self) -> print::Printer<'tree> {
        let Tree { tables, source, nodes, .. } = self.tree;
        print::Printer { tables, bytes: source.as_ref(), nodes: &nodes[self.index..self.below().end] }
    }
}
