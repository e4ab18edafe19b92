//! A tree's nodes, and the searches that move upwards and sideways in them.
//!
//! A record knows only how many descendants follow it, and so where its subtree *ends*. Its parent is the nearest record
//! before it that ends after it. To find that without a walk, each block of 32 records notes the furthest end in it,
//! each block of 32 such notes does the same, and so on. Each of those rows of notes is a *tier*.

use super::record::{RawNode, Record};
use crate::tables::Tables;
use alloc::vec::Vec;
use core::ops::Range;

const BLOCK: usize = 32;

/// Where a node is stored. Parents come before their children in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId {
    record: u32,
    level: u8,
}

impl NodeId {
    pub const ROOT: Self = Self::outermost(0);

    #[inline(always)]
    const fn outermost(record: usize) -> Self {
        Self { record: record as u32, level: 0 }
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.record as usize
    }
}

#[derive(Clone)]
pub(super) struct Nodes {
    pub tables: &'static Tables,
    /// Parents before their children.
    pub records: Vec<Record>,
    /// The furthest end in each block, for tier 1 and up. Tier 0 is the records, and the top tier is a single block.
    furthest: Vec<Vec<u32>>,
    /// The number of nodes up to the end of each whole block of records.
    counts: Vec<usize>,
}

/// The furthest end in a `block` of records that starts at `first`.
#[inline(always)]
fn furthest_end(block: &[Record], first: usize) -> u32 {
    let ends = block.iter().enumerate().map(|(index, record)| index as u32 + record.descendants);
    first as u32 + 1 + ends.fold(0, u32::max)
}

#[inline(always)]
fn count_nodes(records: &[Record]) -> usize {
    records.iter().map(|record| usize::from(record.levels)).sum()
}

impl Nodes {
    pub fn new(tables: &'static Tables, records: Vec<Record>) -> Self {
        let (blocks, rest) = records.as_chunks::<BLOCK>();
        let mut counts = Vec::with_capacity(blocks.len());
        let mut tier = Vec::with_capacity(blocks.len() + 1);
        let mut count = 0;
        for block in blocks {
            count += count_nodes(block);
            counts.push(count);
            tier.push(furthest_end(block, tier.len() * BLOCK));
        }
        if !rest.is_empty() {
            tier.push(furthest_end(rest, tier.len() * BLOCK));
        }
        let above = |below: &Vec<u32>| {
            let blocks = below.chunks(BLOCK).map(|ends| ends.iter().copied().max().unwrap_or(0));
            (below.len() > BLOCK).then(|| blocks.collect())
        };
        Self { tables, records, furthest: core::iter::successors(Some(tier), above).collect(), counts }
    }

    #[inline]
    pub fn get(&self, id: NodeId) -> RawNode {
        self.records[id.index()].node(self.tables, id.level)
    }

    #[inline]
    pub fn span(&self, id: NodeId) -> Range<usize> {
        self.records[id.index()].span()
    }

    /// The index after a record's last descendant.
    #[inline(always)]
    fn end(&self, index: usize) -> usize {
        index + 1 + self.records[index].descendants as usize
    }

    /// What comes after a node and all below it.
    #[inline]
    pub fn after(&self, id: NodeId) -> NodeId {
        NodeId::outermost(self.end(id.index()))
    }

    /// What comes right after a node: its first child, if it has one.
    #[inline]
    pub fn successor(&self, id: NodeId) -> NodeId {
        let level = id.level + 1;
        if level < self.records[id.index()].levels { NodeId { level, ..id } } else { NodeId::outermost(id.index() + 1) }
    }

    /// What comes right before any node but the root.
    #[inline]
    pub fn predecessor(&self, id: NodeId) -> NodeId {
        id.level.checked_sub(1).map_or_else(|| self.innermost(id.index() - 1), |level| NodeId { level, ..id })
    }

    #[inline]
    fn innermost(&self, index: usize) -> NodeId {
        NodeId { record: index as u32, level: self.records[index].levels - 1 }
    }

    /// The number of nodes that come before `id`.
    pub fn rank(&self, id: NodeId) -> usize {
        let block = id.index() / BLOCK;
        let before_block = block.checked_sub(1).map_or(0, |previous| self.counts[previous]);
        before_block + count_nodes(&self.records[block * BLOCK..id.index()]) + usize::from(id.level)
    }

    /// The siblings from `first` up to `end`.
    #[inline]
    pub fn siblings(&self, first: NodeId, end: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let at = move |id| (id < end).then_some(id);
        core::iter::successors(at(first), move |&id| at(self.after(id)))
    }

    fn width(&self, tier: usize) -> usize {
        if tier == 0 { self.records.len() } else { self.furthest[tier - 1].len() }
    }

    fn ends_after(&self, tier: usize, entry: usize, target: usize) -> bool {
        target < if tier == 0 { self.end(entry) } else { self.furthest[tier - 1][entry] as usize }
    }

    /// The last record up to `last` that ends after `target`. The root always does.
    fn last_ending_after(&self, mut last: usize, target: usize) -> usize {
        let mut tier = 0;
        loop {
            let first = last - last % BLOCK;
            match (first..last + 1).rfind(|&entry| self.ends_after(tier, entry, target)) {
                Some(found) if tier == 0 => return found,
                Some(block) => {
                    tier -= 1;
                    last = self.width(tier).min((block + 1) * BLOCK) - 1;
                }
                None => {
                    tier += 1;
                    last = first / BLOCK - 1;
                }
            }
        }
    }

    /// The first record from `first` on that ends after `target`. There must be one.
    fn first_ending_after(&self, mut first: usize, target: usize) -> usize {
        let mut tier = 0;
        loop {
            let next_block = first / BLOCK + 1;
            match (first..self.width(tier).min(next_block * BLOCK)).find(|&entry| self.ends_after(tier, entry, target))
            {
                Some(found) if tier == 0 => return found,
                Some(block) => {
                    tier -= 1;
                    first = block * BLOCK;
                }
                None => {
                    tier += 1;
                    first = next_block;
                }
            }
        }
    }

    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        if id.level > 0 {
            return Some(self.predecessor(id));
        }
        Some(self.innermost(self.last_ending_after(id.index().checked_sub(1)?, id.index())))
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        let next = self.after(id);
        (next < self.after(self.parent(id)?)).then_some(next)
    }

    pub fn previous_sibling(&self, id: NodeId) -> Option<NodeId> {
        let first_child = self.successor(self.parent(id)?);
        (first_child < id).then(|| NodeId::outermost(self.first_ending_after(first_child.index(), id.index() - 1)))
    }

    /// An index that lies after every token that starts before `offset`, and before all other tokens.
    ///
    /// Starts rise from token to token. In between they may not: a node without tokens lies at the end of the token
    /// before, though its parent starts later. So the nodes next to the index may be any between two tokens.
    fn split_at(&self, offset: usize) -> usize {
        self.records.partition_point(|record| (record.start as usize) < offset)
    }

    pub fn token_at(&self, offset: usize) -> Option<NodeId> {
        let index = self.split_at(offset.checked_add(1)?).checked_sub(1)?;
        let record = &self.records[index];
        (record.has_token() && record.span().contains(&offset)).then(|| self.innermost(index))
    }

    /// The lowest node whose span holds `start..end`, or else the root.
    pub fn covering(&self, start: usize, end: usize) -> NodeId {
        // It is an ancestor of this record, or the record itself.
        let lowest = self.split_at(start.saturating_add(1)).saturating_sub(1);
        let mut covers = NodeId::ROOT;
        let mut low = 0;
        let mut high = lowest + 1;
        while low < high {
            let middle = low.midpoint(high);
            let ancestor = self.last_ending_after(middle, lowest);
            let span = self.records[ancestor].span();
            if span.start <= start && end <= span.end {
                covers = self.innermost(ancestor);
                low = middle + 1;
            } else {
                high = ancestor;
            }
        }
        covers
    }

    /// The token of `record`, if the author typed it, unlike a layout token or an implied one.
    pub fn typed(&self, record: &Record) -> Option<RawNode> {
        record.token(self.tables).filter(|token| token.start < token.end && !self.tables.is_layout(token.id))
    }

    /// The last typed token that starts before `offset`.
    pub fn typed_before(&self, mut offset: usize) -> Option<RawNode> {
        loop {
            let record = &self.records[self.split_at(offset).checked_sub(1)?];
            if let Some(token) = self.typed(record) {
                return Some(token);
            }
            offset = record.start as usize;
        }
    }

    /// The first typed token that starts at `offset` or later.
    pub fn typed_from(&self, mut offset: usize) -> Option<RawNode> {
        loop {
            let start = self.records.get(self.split_at(offset))?.start as usize;
            match self.token_at(start).and_then(|id| self.typed(&self.records[id.index()])) {
                Some(token) if token.start as usize == start => return Some(token),
                _ => offset = start + 1,
            }
        }
    }
}

/// All nodes from `front` up to `back`, each before its children.
#[derive(Clone)]
pub(super) struct Walk<'n> {
    pub nodes: &'n Nodes,
    pub front: NodeId,
    pub back: NodeId,
}

impl Iterator for Walk<'_> {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        let id = Some(self.front).filter(|&id| id < self.back)?;
        self.front = self.nodes.successor(id);
        Some(id)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = self.nodes.rank(self.back) - self.nodes.rank(self.front);
        (length, Some(length))
    }
}

impl DoubleEndedIterator for Walk<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<NodeId> {
        (self.front < self.back).then(|| {
            self.back = self.nodes.predecessor(self.back);
            self.back
        })
    }
}

impl ExactSizeIterator for Walk<'_> {}
