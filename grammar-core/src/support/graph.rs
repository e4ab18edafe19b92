//! Graph algorithms over adjacency lists. None recurses, so a long chain of rules is safe.

use crate::support::bitset::BitSet;
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::Id;
use std::collections::VecDeque;

/// The strongly connected components of a graph (Tarjan, 1972).
pub struct Components {
    /// The nodes of each component. A component comes after every one that it reaches.
    pub members: Vec<Vec<usize>>,
    /// The component of each node.
    pub of: Vec<usize>,
    /// Whether each node lies on a cycle.
    pub cyclic: Vec<bool>,
}

impl Components {
    /// Finds the components of the graph in which `edges[n]` lists the successors of `n`.
    pub fn new(edges: &[Vec<usize>]) -> Self {
        const UNSET: usize = usize::MAX;
        let count = edges.len();
        let mut found = Self { members: Vec::new(), of: vec![UNSET; count], cyclic: vec![false; count] };
        let mut height = vec![UNSET; count];
        let mut low = vec![0; count];
        let height = &mut height[..];
        let low = &mut low[..];
        let of = &mut found.of[..];
        let mut open = Vec::new();
        let mut path = Vec::new();
        for root in 0..count {
            if height[root] == UNSET {
                path.push((root, 0));
            }
            'path: while let Some((node, mut next)) = path.pop() {
                if height[node] == UNSET {
                    height[node] = open.len();
                    low[node] = open.len();
                    open.push(node);
                }
                let successors = &edges[node][..];
                while next < successors.len() {
                    let successor = successors[next];
                    if height[successor] == UNSET {
                        path.extend([(node, next), (successor, 0)]);
                        continue 'path;
                    }
                    if of[successor] == UNSET {
                        low[node] = low[node].min(low[successor]);
                        found.cyclic[node] = true;
                    }
                    next += 1;
                }
                if low[node] == height[node] {
                    let members = open.split_off(height[node]);
                    for &member in &members {
                        of[member] = found.members.len();
                    }
                    found.members.push(members);
                }
            }
        }
        found
    }
}

/// Grows each node's set by the sets of all that it reaches: DeRemer and Pennello's "digraph".
pub fn propagate<I: Id>(edges: &[Vec<usize>], sets: &mut [BitSet<I>]) {
    for members in Components::new(edges).members {
        let mut all = std::mem::replace(&mut sets[members[0]], BitSet::new(0));
        for &member in &members {
            for &node in edges[member].iter().chain([&member]) {
                if node != members[0] {
                    all.union(&sets[node]);
                }
            }
        }
        for &member in &members[1..] {
            sets[member] = all.clone();
        }
        sets[members[0]] = all;
    }
}

/// Whether each node can be reached from `roots`, which reach themselves.
pub fn reachable(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    let mut pending: Vec<usize> = roots.into_iter().collect_vec();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(&edges[node]);
        }
    }
    seen
}

/// A shortest cycle through `start`, which it begins and ends with.
pub fn shortest_cycle(edges: &[Vec<usize>], start: usize) -> Option<Vec<usize>> {
    let mut parent = vec![None; edges.len()];
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &successor in &edges[node] {
            if successor == start {
                let mut cycle = vec![start];
                cycle.extend(std::iter::successors(Some(node), |&node| parent[node]));
                cycle.reverse();
                return Some(cycle);
            }
            if parent[successor].is_none() {
                parent[successor] = Some(node);
                queue.push_back(successor);
            }
        }
    }
    None
}

/// Numbers equal keys alike, in order of first appearance.
pub fn classes<K: std::hash::Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Vec<usize> {
    let mut numbers = Map::new();
    let number = |key| {
        let next = numbers.count();
        *numbers.get_or_insert(key, next)
    };
    keys.into_iter().map(number).collect_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_what_they_reach() {
        let found = Components::new(&[vec![1], vec![2], vec![1, 3], vec![], vec![4]]);
        assert_eq!(found.members, [vec![3], vec![1, 2], vec![0], vec![4]]);
        assert_eq!(found.cyclic, [false, true, true, false, true]);
    }

    #[test]
    fn sets_flow_round_cycles() {
        let mut sets: Vec<_> = (0..4).map(|node| BitSet::of(4, [node])).collect();
        propagate(&[vec![1], vec![2], vec![1, 3], vec![]], &mut sets);
        assert_eq!(sets.iter().map(BitSet::<usize>::len).collect_vec(), [4, 3, 3, 1]);
    }
}
