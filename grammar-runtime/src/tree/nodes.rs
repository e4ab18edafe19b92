//! A tree's nodes, and the searches that move upwards and sideways in them.
//!
//! A node knows only how many descendants follow it, and so where its subtree *ends*. Its parent is the nearest node
//! before it that ends after it. To find that without a walk, each block of 32 nodes notes the furthest end in it, each
//! block of 32 such notes does the same, and so on. That takes an eighth of a byte for a node.

use super::raw::{Flavour, RawNode};
use crate::tables::Tables;
use alloc::vec::Vec;

const BLOCK: usize = 32;

#[derive(Clone)]
pub(super) struct Nodes {
    pub tables: &'static Tables,
    /// Parents before their children.
    pub all: Vec<RawNode>,
    /// The furthest end in each block, for level 1 and up. Level 0 is the nodes, and the top level is a single block.
    furthest: Vec<Vec<u32>>,
}

impl Nodes {
    pub fn new(tables: &'static Tables, all: Vec<RawNode>) -> Self {
        let mut nodes = Self { tables, all, furthest: Vec::new() };
        while nodes.width(nodes.furthest.len()) > BLOCK {
            let level = match nodes.furthest.last() {
                None => (0..nodes.all.len()).step_by(BLOCK).map(|first| nodes.furthest_end(first)).collect(),
                Some(below) => below.chunks(BLOCK).map(|ends| ends.iter().copied().max().unwrap_or(0)).collect(),
            };
            nodes.furthest.push(level);
        }
        nodes
    }

    /// The furthest end in the block that starts at `first`. No node ends after its parent, so subtrees are passed
    /// over.
    fn furthest_end(&self, first: usize) -> u32 {
        let block = &self.all[first..self.all.len().min(first + BLOCK)];
        let mut index = 0;
        while let Some(node) = block.get(index) {
            index += 1 + node.descendants as usize;
        }
        (first + index) as u32
    }

    /// The index after a node's last descendant.
    #[inline(always)]
    pub fn end(&self, index: usize) -> usize {
        index + 1 + self.all[index].descendants as usize
    }

    fn width(&self, level: usize) -> usize {
        if level == 0 { self.all.len() } else { self.furthest[level - 1].len() }
    }

    fn ends_after(&self, level: usize, entry: usize, target: usize) -> bool {
        target < if level == 0 { self.end(entry) } else { self.furthest[level - 1][entry] as usize }
    }

    /// The last node up to `last` that ends after `target`. The root always does.
    fn last_ending_after(&self, mut last: usize, target: usize) -> usize {
        let mut level = 0;
        loop {
            let first = last - last % BLOCK;
            match (first..last + 1).rfind(|&entry| self.ends_after(level, entry, target)) {
                Some(found) if level == 0 => return found,
                Some(block) => {
                    level -= 1;
                    last = self.width(level).min((block + 1) * BLOCK) - 1;
                }
                None => {
                    level += 1;
                    last = first / BLOCK - 1;
                }
            }
        }
    }

    /// The first node from `first` on that ends after `target`. There must be one.
    fn first_ending_after(&self, mut first: usize, target: usize) -> usize {
        let mut level = 0;
        loop {
            let next_block = first / BLOCK + 1;
            match (first..self.width(level).min(next_block * BLOCK))
                .find(|&entry| self.ends_after(level, entry, target))
            {
                Some(found) if level == 0 => return found,
                Some(block) => {
                    level -= 1;
                    first = block * BLOCK;
                }
                None => {
                    level += 1;
                    first = next_block;
                }
            }
        }
    }

    pub fn parent(&self, index: usize) -> Option<usize> {
        Some(self.last_ending_after(index.checked_sub(1)?, index))
    }

    pub fn next_sibling(&self, index: usize) -> Option<usize> {
        let next = self.end(index);
        (next < self.end(self.parent(index)?)).then_some(next)
    }

    pub fn previous_sibling(&self, index: usize) -> Option<usize> {
        let first_child = self.parent(index)? + 1;
        (first_child < index).then(|| self.first_ending_after(first_child, index - 1))
    }

    /// An index that lies after every token that starts before `offset`, and before all other tokens.
    ///
    /// Starts rise from token to token. In between they may not: a node without tokens lies at the end of the token
    /// before, though its parent starts later. So the nodes next to the index may be any between two tokens.
    fn split_at(&self, offset: usize) -> usize {
        self.all.partition_point(|node| (node.start as usize) < offset)
    }

    pub fn token_at(&self, offset: usize) -> Option<usize> {
        let index = self.split_at(offset.checked_add(1)?).checked_sub(1)?;
        (self.all[index].flavour() == Flavour::Token && self.all[index].span().contains(&offset)).then_some(index)
    }

    /// The lowest node whose span holds `start..end`, or else the root.
    pub fn covering(&self, start: usize, end: usize) -> usize {
        // It is an ancestor of this node, or the node itself.
        let lowest = self.split_at(start.saturating_add(1)).saturating_sub(1);
        let mut covers = 0;
        let mut low = 1;
        let mut high = lowest + 1;
        while low < high {
            let middle = low.midpoint(high);
            let ancestor = self.last_ending_after(middle, lowest);
            let span = self.all[ancestor].span();
            if span.start <= start && end <= span.end {
                covers = ancestor;
                low = middle + 1;
            } else {
                high = ancestor;
            }
        }
        covers
    }

    /// Whether the node is a token that the author typed, unlike a layout token or an implied one.
    pub fn is_typed(&self, node: RawNode) -> bool {
        node.flavour() == Flavour::Token && node.start < node.end && !self.tables.is_layout(node.id)
    }

    /// The last typed token that starts before `offset`.
    pub fn typed_before(&self, mut offset: usize) -> Option<RawNode> {
        loop {
            let node = self.all[self.split_at(offset).checked_sub(1)?];
            if self.is_typed(node) {
                return Some(node);
            }
            offset = node.start as usize;
        }
    }

    /// The first typed token that starts at `offset` or later.
    pub fn typed_from(&self, mut offset: usize) -> Option<RawNode> {
        loop {
            let start = self.all.get(self.split_at(offset))?.start as usize;
            match self.token_at(start).map(|index| self.all[index]) {
                Some(token) if self.is_typed(token) && token.start as usize == start => return Some(token),
                _ => offset = start + 1,
            }
        }
    }
}
