//! Interned stacks, for modes and indentation. Equal stacks get one number, so a lexer's whole state can be copied and
//! compared cheaply.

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
    /// The stacks on one `below` form a binary tree, in which the bits of a value's digest lead to it.
    siblings: [Handle; 2],
}

/// What a stack can hold.
pub(crate) trait Entry: Copy + Default + PartialEq {
    /// A number that seldom is another value's too.
    fn digest(self) -> u64;
}

impl Entry for u16 {
    fn digest(self) -> u64 {
        self.into()
    }
}

/// A trie of all the stacks that have occurred. Equal stacks have one handle, so reading the same text again
/// gives the same cursors.
pub(crate) struct Stacks<T> {
    nodes: Vec<Node<T>>,
}

impl<T: Entry> Stacks<T> {
    #[inline]
    pub const fn new() -> Self {
        Self { nodes: Vec::new() }
    }

    /// The top value, or the default on the empty stack.
    #[inline]
    pub fn top(&self, stack: Handle) -> T {
        if stack == Handle::EMPTY { T::default() } else { self.nodes[stack.0 as usize].value }
    }

    pub fn pop(&self, stack: Handle) -> Option<Handle> {
        (stack != Handle::EMPTY).then(|| self.nodes[stack.0 as usize].below)
    }

    pub fn pop_many(&self, stack: Handle, count: u16) -> Option<Handle> {
        (0..count).try_fold(stack, |stack, _| self.pop(stack))
    }

    pub fn push(&mut self, below: Handle, value: T) -> Handle {
        let node = |value| Node { value, below, first_above: Handle::EMPTY, siblings: [Handle::EMPTY; 2] };
        if self.nodes.is_empty() {
            self.nodes.push(node(T::default()));
        }
        let new = Handle(self.nodes.len() as u32);
        let mut bits = value.digest().wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut link = &mut self.nodes[below.0 as usize].first_above;
        while *link != Handle::EMPTY {
            let above = *link;
            if self.top(above) == value {
                return above;
            }
            bits = bits.rotate_left(1);
            link = &mut self.nodes[above.0 as usize].siblings[bits as usize & 1];
        }
        *link = new;
        self.nodes.push(node(value));
        new
    }
}
