//! Arranges the nodes of an automaton as nested blocks and loops.
//!
//! Rust has no `goto`. A node with several ways in becomes the end of a labelled block, and one on a cycle the head of a
//! loop, placed by the dominator tree (Ramsey, "Beyond Relooper", 2022).
//!
//! That needs each loop to have one way in. In `"([^"\\]|\\.)+"`, the first character enters the loop at either of two
//! states. So the part of the loop between the second way in and the head is copied, which is known as node splitting.

use super::node::{COLD, Node};
use super::selection::MOST_STATES;
use crate::support::collections::{CollectVec, Set};
use crate::support::graph;

/// The most blocks inside one another.
const DEEPEST: usize = 64;
/// The most loops that are split. Splitting can take exponential space.
const MOST_SPLITS: usize = 16;

/// Those of `nodes` that the first leads to, in reverse postorder, with their joins and loops.
pub(super) fn arrange(nodes: Vec<Node>) -> Vec<Node> {
    let mut nodes = in_reverse_postorder(nodes);
    for _ in 0..MOST_SPLITS {
        let Some(tangle) = Tangle::find(&nodes).filter(|it| nodes.len() + it.copied.len() <= MOST_STATES) else {
            break;
        };
        tangle.split(&mut nodes);
        nodes = in_reverse_postorder(nodes);
    }
    find_joins_and_loops(&mut nodes);
    nodes
}

/// A loop that can be entered at other nodes than its head.
struct Tangle {
    /// Whether each node is in the loop.
    is_inside: Vec<bool>,
    /// The nodes on the way from those others to the head, ascending.
    copied: Vec<usize>,
}

impl Tangle {
    /// The first among `nodes`, which are in reverse postorder.
    fn find(nodes: &[Node]) -> Option<Self> {
        let edges = nodes.iter().map(|node| node.successors().collect_vec()).collect_vec();
        let mut reversed = vec![Vec::new(); nodes.len()];
        for (from, successors) in edges.iter().enumerate() {
            successors.iter().for_each(|&to| reversed[to].push(from));
        }
        let mut heads = (0..nodes.len()).filter(|&head| reversed[head].iter().any(|&from| from > head));
        heads.find_map(|head| {
            let after_head = reached(&edges, vec![head], &|node| node >= head);
            let is_inside = reached(&reversed, vec![head], &|node| after_head[node]);
            let is_in_body = |node: usize| is_inside[node] && node != head;
            let is_entered = |&node: &usize| is_in_body(node) && reversed[node].iter().any(|&from| !is_inside[from]);
            let is_copied = reached(&edges, (0..nodes.len()).filter(is_entered).collect_vec(), &is_in_body);
            let copied = (0..nodes.len()).filter(|&node| is_copied[node]).collect_vec();
            (!copied.is_empty()).then_some(Self { is_inside, copied })
        })
    }

    /// Adds the copies, and leads all edges from outside the loop to them.
    fn split(&self, nodes: &mut Vec<Node>) {
        let first_copy = nodes.len();
        self.copied.iter().for_each(|&original| nodes.push(nodes[original].clone()));
        for (_, node) in nodes.iter_mut().enumerate().filter(|&(index, _)| self.is_inside.get(index) != Some(&true)) {
            node.redirect(|next| self.copied.binary_search(&next).map_or(next, |copy| first_copy + copy));
        }
    }
}

/// Whether each node can be reached from `roots` through nodes that are all `allowed`.
fn reached(edges: &[Vec<usize>], roots: Vec<usize>, allowed: &dyn Fn(usize) -> bool) -> Vec<bool> {
    let kept = edges.iter().map(|successors| successors.iter().copied().filter(|&to| allowed(to)).collect_vec());
    graph::reachable(&kept.collect_vec(), roots)
}

/// Numbers the nodes that the first leads to in reverse postorder, and sends each edge that nests too deep to [`COLD`].
fn in_reverse_postorder(mut nodes: Vec<Node>) -> Vec<Node> {
    let mut path = vec![(0, 0)];
    let mut seen = vec![false; nodes.len()];
    let mut too_deep = Set::new();
    let mut postorder = Vec::new();
    while let Some((index, visited)) = path.pop() {
        let Some(next) = nodes[index].successors().nth(visited) else {
            postorder.push(index);
            continue;
        };
        path.push((index, visited + 1));
        if seen[next] {
            continue;
        } else if path.len() < DEEPEST {
            seen[next] = true;
            path.push((next, 0));
        } else {
            too_deep.insert((index, next));
        }
    }
    let mut numbers = vec![COLD; nodes.len()];
    postorder.iter().rev().enumerate().for_each(|(number, &index)| numbers[index] = number);
    let numbered = |&index: &usize| {
        let mut node = std::mem::take(&mut nodes[index]);
        node.redirect(|next| if too_deep.contains(&(index, next)) { COLD } else { numbers[next] });
        node
    };
    postorder.iter().rev().map(numbered).collect_vec()
}

/// Finds the joins and the loops, by dominators (Cooper, Harvey and Kennedy, 2001). One pass is enough, because an edge
/// that goes back to a node that does not dominate it is sent to [`COLD`].
fn find_joins_and_loops(nodes: &mut [Node]) {
    let mut dominator = vec![0; nodes.len()];
    let common = |dominator: &[usize], mut first: usize, mut second: usize| {
        while first != second {
            if first > second { first = dominator[first] } else { second = dominator[second] }
        }
        first
    };
    for from in 0..nodes.len() {
        for to in nodes[from].successors().collect_vec() {
            if to > from {
                dominator[to] = if nodes[to].ways_in == 0 { from } else { common(&dominator, from, dominator[to]) };
                nodes[to].ways_in += 1;
            } else if common(&dominator, from, to) == to {
                nodes[to].heads_loop = true;
            } else {
                nodes[from].redirect(|next| if next == to { COLD } else { next });
            }
        }
    }
    for index in 0..nodes.len() {
        if nodes[index].ways_in > 1 {
            nodes[dominator[index]].joins.push(index);
        }
    }
}
