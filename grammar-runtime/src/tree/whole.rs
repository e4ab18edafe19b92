//! [`Tree`] and [`OwnedTree`].

use super::comments::Comment;
use super::node::{Node, Structure};
use super::nodes::{NodeId, Nodes};
use super::record::Record;
use crate::error::LineIndex;
use crate::input::Source;
use crate::lines::Lines;
use crate::request::Request;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::marker::PhantomData;
use core::ops::Range;

/// The syntax tree of an input: a node for each rule and token, by the grammar as written.
///
/// `K` is the grammar's generated enum of kinds, and `S` is `str` or `[u8]`. `Display` draws the tree.
pub struct Tree<'input, K: 'static, S: ?Sized = str> {
    structure: Structure<K, S>,
    source: &'input S,
}

/// A [`Tree`] with its own copy of the input, from [`Tree::into_owned`]. It is `Send + Sync + 'static`.
pub struct OwnedTree<K: 'static, S: ?Sized = str> {
    structure: Structure<K, S>,
    source: Box<S>,
}

impl<'input, K, S: ?Sized> Tree<'input, K, S> {
    pub(crate) fn new(request: Request, source: &'input S, kinds: &'static [K], records: Vec<Record>) -> Self
    where
        S: Source,
    {
        let ignored = request.input.foreign.map(|foreign| foreign.ignored.clone()).unwrap_or_default();
        let nodes = Nodes::new(request.tables, records);
        Self { structure: Structure { nodes, kinds, ignored, as_input: S::input }, source }
    }

    /// The same tree with a copy of the input, so that it borrows nothing.
    pub fn into_owned(self) -> OwnedTree<K, S>
    where
        Box<S>: From<&'input S>,
    {
        OwnedTree { structure: self.structure, source: self.source.into() }
    }
}

impl<K, S: ?Sized> Clone for Tree<'_, K, S> {
    fn clone(&self) -> Self {
        Self { structure: self.structure.clone(), source: self.source }
    }
}

impl<K, S: ?Sized> Clone for OwnedTree<K, S>
where
    Box<S>: Clone,
{
    fn clone(&self) -> Self {
        Self { structure: self.structure.clone(), source: self.source.clone() }
    }
}

/// The methods of both trees. Text from a tree that is borrowed for `$tree` lasts for `$text`.
macro_rules! methods {
    ($name:ident<$($input:lifetime)?>, $tree:lifetime, $text:lifetime) => {
        impl<$($input,)? K, S: AsRef<[u8]> + ?Sized> $name<$($input,)? K, S> {
            /// The entry's node, where a walk starts.
            pub fn root<$tree>(&$tree self) -> Node<$tree, $text, K, S> {
                Node { tree: &self.structure, source: &*self.source, id: NodeId::ROOT, outlives: PhantomData }
            }

            /// The token that holds the byte at `offset`. There is none in skipped text, or at the end of the input.
            pub fn token_at<$tree>(&$tree self, offset: usize) -> Option<Node<$tree, $text, K, S>> {
                self.structure.nodes.token_at(offset).map(|id| self.root().at(id))
            }

            /// The smallest node whose span holds all of `range`, or the root if none does.
            pub fn covering<$tree>(&$tree self, range: Range<usize>) -> Node<$tree, $text, K, S> {
                self.root().at(self.structure.nodes.covering(range.start, range.end.max(range.start)))
            }

            /// All comments, in order: what an `ignore` matched, unless it is all white space.
            pub fn comments<$tree>(&$tree self) -> impl Iterator<Item = Comment<$text, S>> {
                let source = self.root().source;
                self.structure.comment_finder(source).all().map(move |span| Comment::new(source, span))
            }

            /// Reads the input once, to convert between offsets and lines and columns.
            pub fn line_index<$tree>(&$tree self) -> LineIndex<$text> {
                let input = (self.structure.as_input)(self.root().source);
                LineIndex::of(input, Lines::of(self.structure.nodes.tables))
            }

            /// The tree on one line: `(expr (expr "1") "+" (expr "2"))`.
            pub fn to_sexp(&self) -> String {
                self.root().to_sexp()
            }

            /// The tree as a Graphviz graph.
            pub fn to_dot(&self) -> String {
                self.root().printer().dot()
            }
        }

        impl<$($input,)? K> $name<$($input,)? K, str> {
            /// The tokens joined with the text skipped between them: the input, byte for byte.
            pub fn to_source(&self) -> String {
                String::from_utf8_lossy(&joined(&self.structure.nodes, self.source.as_bytes())).into_owned()
            }
        }

        impl<$($input,)? K> $name<$($input,)? K, [u8]> {
            /// The tokens joined with the bytes skipped between them: the input, byte for byte.
            pub fn to_source(&self) -> Vec<u8> {
                joined(&self.structure.nodes, &self.source)
            }
        }

        impl<$($input,)? K, S: AsRef<[u8]> + ?Sized> Display for $name<$($input,)? K, S> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Display::fmt(&self.root(), f)
            }
        }

        impl<$($input,)? K, S: AsRef<[u8]> + ?Sized> Debug for $name<$($input,)? K, S> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Debug::fmt(&self.root(), f)
            }
        }
    };
}

methods!(Tree<'input>, 'tree, 'input);
methods!(OwnedTree<>, 'tree, 'tree);

fn joined(nodes: &Nodes, bytes: &[u8]) -> Vec<u8> {
    let mut joined = Vec::new();
    for token in nodes.records.iter().filter(|record| record.has_token()) {
        let skipped = &bytes[joined.len()..token.start as usize];
        joined.extend(skipped.iter().chain(&bytes[token.span()]));
    }
    joined.extend_from_slice(&bytes[joined.len()..]);
    joined
}
