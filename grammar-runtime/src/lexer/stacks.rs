//! Stacks that are named by a number, so that a lexer's whole state can be copied and compared.

use alloc::vec::Vec;

/// One stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Handle(u32);

impl Handle {
    pub const EMPTY: Self = Self(0);
}

struct Node<T> {
    value: T,
    below: Handle,
    first_above: Handle,
    next_sibling: Handle,
}

/// A trie of all the stacks that have occurred.
pub(crate) struct Stacks<T> {
    nodes: Vec<Node<T>>,
}

impl<T: Copy + Default + PartialEq> Stacks<T> {
    #[inline]
    pub const fn new() -> Self {
        Self { nodes: Vec::new() }
    }

    /// The top value, or the default on the empty stack.
    #[inline]
    pub fn top(&self, stack: Handle) -> T {
        self.nodes.get(stack.0 as usize).map_or_else(T::default, |node| node.value)
    }

    pub fn pop(&self, stack: Handle) -> Option<Handle> {
        (stack != Handle::EMPTY).then(|| self.nodes[stack.0 as usize].below)
    }

    pub fn push(&mut self, below: Handle, value: T) -> Handle {
        let node = |value, next_sibling| Node { value, below, first_above: Handle::EMPTY, next_sibling };
        if self.nodes.is_empty() {
            self.nodes.push(node(T::default(), Handle::EMPTY));
        }
        let first = self.nodes[below.0 as usize].first_above;
        let mut above = first;
        // Looking at only the latest few keeps a push cheap. A miss merely stores a stack twice.
        for _ in 0..16 {
            if above != Handle::EMPTY && self.top(above) == value {
                return above;
            }
            above = self.nodes[above.0 as usize].next_sibling;
        }
        let new = Handle(self.nodes.len() as u32);
        self.nodes.push(node(value, first));
        self.nodes[below.0 as usize].first_above = new;
        new
    }
}
