//! The derivations that an open fork has found.
//!
//! Where a stretch of input has several derivations as one rule, the winner is known before anything is built on it.
//! So this is no packed forest: it keeps the winner, and for the error message one rival that ties with it.

use crate::chain::Chain;
use crate::lexer::Cursor;
use crate::sink::Event;
use crate::state::World;
use crate::tables::Tables;
use crate::token::Token;
use alloc::vec::Vec;

/// In place of an index: there is none.
pub(super) const NONE: u32 = u32::MAX;

/// What a symbol stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Child {
    /// One of [`Forest::leaves`].
    Token(u32),
    /// One of [`Forest::derivations`].
    Derived(u32),
    /// The symbol in this slot of the plain stack, which was parsed before the fork.
    Committed(u32),
}

/// A symbol between two nodes of the graph.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// The node before the symbol.
    pub below: u32,
    /// The next edge of the node after it.
    pub next: u32,
    pub child: Child,
    /// The sum of the `#[prefer]` weights in the symbol. What was parsed before the fork counts for nothing, since
    /// all ways share it.
    pub weight: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Derivation {
    pub production: u16,
    /// The unit productions that follow it, which get no derivations of their own.
    pub chain: Option<Chain>,
    /// Where the edges of its symbols start in [`Forest::children`].
    pub children: u32,
    /// Another derivation of the same stretch that nothing ranks below this one.
    pub rival: u32,
    /// The position at which it ends.
    pub end: u32,
    /// The world after its effects.
    pub world: World,
}

/// One step of the way that has won.
#[derive(Clone, Copy)]
pub(crate) enum Replayed {
    /// A token, and the lexer's state after it.
    Shift(Token, Cursor),
    /// A production, any chain after it, and the world after its effects.
    Reduce(u16, Option<Chain>, World),
}

/// A stretch with two derivations, as a change to the steps of the way that has won.
pub(crate) struct Tie {
    /// How many steps came after the stretch.
    pub steps_after: usize,
    /// How many steps it took.
    pub steps: usize,
    /// The steps that could stand in their place.
    pub rival: Vec<Event>,
}

#[derive(Default)]
pub(super) struct Forest {
    pub leaves: Vec<(Token, Cursor)>,
    pub edges: Vec<Edge>,
    pub derivations: Vec<Derivation>,
    pub children: Vec<u32>,
    /// The symbols that [`Self::unfold`] has yet to visit, kept for its memory.
    unvisited: Vec<Child>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.leaves.clear();
        self.edges.clear();
        self.derivations.clear();
        self.children.clear();
    }

    /// The edges of the symbols of a derivation, from left to right.
    #[inline]
    pub fn edges_of(&self, tables: &Tables, derivation: u32) -> &[u32] {
        let Derivation { production, children, .. } = self.derivations[derivation as usize];
        &self.children[children as usize..][..tables.length(production)]
    }

    /// Appends the steps that make `root` to `steps`, last first. If it has ties, returns the leftmost of those that
    /// lie inside no other: that one does not depend on which of two equals was kept.
    pub fn unfold(&mut self, tables: &Tables, root: Child, steps: &mut Vec<Replayed>) -> Option<Tie> {
        // The rival, where its stretch starts and ends in `steps`, and how many symbols were unvisited when it was met.
        let mut tie = (NONE, 0..0);
        let mut open_tie = None;
        let mut unvisited = core::mem::take(&mut self.unvisited);
        unvisited.push(root);
        while let Some(child) = unvisited.pop() {
            if let Child::Token(leaf) = child {
                let (token, after) = self.leaves[leaf as usize];
                steps.push(Replayed::Shift(token, after));
            } else if let Child::Derived(id) = child {
                let Derivation { production, chain, world, rival, .. } = self.derivations[id as usize];
                if rival != NONE && open_tie.is_none() {
                    tie = (rival, steps.len()..0);
                    open_tie = Some(unvisited.len());
                }
                steps.push(Replayed::Reduce(production, chain, world));
                unvisited.extend(self.edges_of(tables, id).iter().map(|&edge| self.edges[edge as usize].child));
            }
            if open_tie == Some(unvisited.len()) {
                tie.1.end = steps.len();
                open_tie = None;
            }
        }
        self.unvisited = unvisited;
        let (rival, stretch) = tie;
        (rival != NONE).then(|| Tie {
            steps_after: stretch.start,
            steps: stretch.len(),
            rival: self.events(tables, rival),
        })
    }

    /// The steps of a derivation, in order, whatever ties it has.
    #[cold]
    fn events(&self, tables: &Tables, root: u32) -> Vec<Event> {
        let mut events = Vec::new();
        let mut unvisited = alloc::vec![Child::Derived(root)];
        while let Some(child) = unvisited.pop() {
            if let Child::Token(leaf) = child {
                events.push(Event::Shift(self.leaves[leaf as usize].0));
            } else if let Child::Derived(id) = child {
                events.push(Event::Reduce(self.derivations[id as usize].production));
                unvisited.extend(self.edges_of(tables, id).iter().map(|&edge| self.edges[edge as usize].child));
            }
        }
        events.reverse();
        events
    }
}
