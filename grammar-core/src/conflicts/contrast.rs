//! Cuts two whole parses down to the part in which they differ, so that they can be drawn.

use super::partial::{DerivationStep, Move, PartialDerivation};
use crate::model::{Grammar, Item, Symbol};
use crate::support::collections::{CollectVec, Set};
use crate::support::ids::ProductionId;

/// A symbol over the tokens from one position to another.
type Extent = (Symbol, usize, usize);

/// What one move made.
struct Node {
    extent: Extent,
    production: Option<ProductionId>,
    children: Vec<usize>,
    /// Its parent, and its place among the children of that.
    parent: Option<(usize, usize)>,
}

/// The two derivations, each seen from its move number `at`.
pub(super) fn contrast(grammar: &Grammar, moves: [&[Move]; 2], at: [usize; 2]) -> Option<[PartialDerivation; 2]> {
    let trees = moves.map(|moves| tree(grammar, moves));
    let [ours, theirs] = [0, 1].map(|side| {
        let other = &trees[1 - side];
        let ancestors = std::iter::successors(Some(at[1 - side]), |&node| Some(other[node].parent?.0));
        let around = ancestors.map(|node| other[node].extent).collect();
        partial(&trees[side], at[side], &other.iter().map(|node| node.extent).collect(), &around)
    });
    Some([ours?, theirs?])
}

/// Node `n` is made by move `n`.
fn tree(grammar: &Grammar, moves: &[Move]) -> Vec<Node> {
    let mut nodes = Vec::<Node>::new();
    let mut stack = Vec::new();
    let mut position = 0;
    for (index, &step) in moves.iter().enumerate() {
        let (symbol, children) = match step {
            Move::Shift(token) => (Symbol::Token(token), Vec::new()),
            Move::Reduce(id) => {
                let production = &grammar.productions[id];
                (Symbol::Rule(production.rule), stack.split_off(stack.len() - production.symbols.len()))
            }
        };
        let start = children.first().map_or(position, |&first: &usize| nodes[first].extent.1);
        position += usize::from(step.token().is_some());
        children.iter().enumerate().for_each(|(place, &child)| nodes[child].parent = Some((index, place)));
        nodes.push(Node { extent: (symbol, start, position), production: step.production(), children, parent: None });
        stack.push(index);
    }
    nodes
}

/// `shared` has all the nodes of the other derivation, and `around` those above the place where it parts from this.
fn partial(nodes: &[Node], at: usize, shared: &Set<Extent>, around: &Set<Extent>) -> Option<PartialDerivation> {
    let (mut node, mut dot) = match nodes[at].production {
        Some(_) => (at, nodes[at].children.len()),
        None => nodes[at].parent?,
    };
    let mut spine = Vec::new();
    let mut focus = None;
    let mut after = nodes[node].children[dot..].to_vec();
    loop {
        spine.push(Item { production: nodes[node].production?, dot });
        focus = focus.or(around.contains(&nodes[node].extent).then_some(spine.len()));
        let Some(parent) = nodes[node].parent else { break };
        (node, dot) = parent;
        after.extend(&nodes[node].children[dot + 1..]);
    }
    let mut pending = after.into_iter().rev().collect_vec();
    let mut tail = Vec::new();
    let mut has_lookahead = false;
    while let Some(Node { extent, production, children, .. }) = pending.pop().map(|node| &nodes[node]) {
        let &(symbol, start, end) = extent;
        match (symbol, production) {
            (Symbol::Rule(rule), _) if start == end => tail.push(DerivationStep::Erase(rule)),
            (_, &Some(production)) if !has_lookahead || !shared.contains(extent) => {
                tail.push(DerivationStep::Expand(production));
                pending.extend(children.iter().rev());
            }
            _ => {
                tail.push(DerivationStep::Keep(symbol));
                has_lookahead = true;
            }
        }
    }
    Some(PartialDerivation { focus: focus.unwrap_or(spine.len()), spine, tail })
}
