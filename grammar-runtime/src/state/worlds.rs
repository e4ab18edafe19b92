//! Keeps the effects of a way that dies from leaving a trace, without copying the state at each fork.
//!
//! An effect cannot be undone, so the parser does not run it when it meets it. It only notes it, in a tree whose paths
//! are sequences of effects. A node of that tree is a [`World`]: the state as it would be after those effects. Effects
//! are run when a condition has to read a world, and at the end.
//!
//! Mostly every live way is in the world that is read, and the *main* copy of the state moves on to it. Only where ways
//! differ in their effects does a *spare* copy go ahead. If its way survives, the spare stays good for the next time. So
//! the state is cloned only when a way runs an effect of its own, then meets a condition, and then dies.

use super::copies::State;
use crate::token::Token;
use alloc::vec::Vec;
use core::ops::Range;

/// The number of the main copy. The spares come after it.
const MAIN: usize = 1;
const MOST_SPARES: usize = 4;
/// How many of a world's latest successors are searched for an equal one. Missing one costs time, and nothing else.
const SUCCESSORS_SEARCHED: usize = 16;

/// A sequence of effects. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct World(u32);

#[derive(Default)]
struct Node {
    parent: World,
    /// The number of effects that lead here.
    depth: u32,
    /// The last of them, and where the texts of its bindings are in [`Worlds::texts`].
    effect: u16,
    texts: Range<u32>,
    /// These form a list of its successors, latest first, which ends with the default world.
    last_child: World,
    previous_sibling: World,
}

/// `S` is `()` while a parser is paused, and has no state to borrow.
pub(crate) struct Worlds<'a, S: ?Sized = dyn State + 'a> {
    state: &'a S,
    nodes: Vec<Node>,
    texts: Vec<Range<usize>>,
    /// The world that the main copy is in, and then that of each spare.
    copies: Vec<World>,
    /// How many times a spare has been given up for another world.
    evictions: usize,
    path: Vec<World>,
}

impl<S: ?Sized> Worlds<'_, S> {
    #[inline]
    pub fn with_state<'b, T: ?Sized>(self, state: &'b T) -> Worlds<'b, T> {
        let Self { nodes, texts, copies, evictions, path, .. } = self;
        Worlds { state, nodes, texts, copies, evictions, path }
    }

    /// Whether any effect has been noted.
    pub fn has_effects(&self) -> bool {
        self.nodes.len() > 1
    }
}

impl<'a> Worlds<'a> {
    pub fn new(state: &'a dyn State) -> Self {
        state.copy(0, MAIN);
        let nodes = alloc::vec![Node::default()];
        Self { state, nodes, texts: Vec::new(), copies: alloc::vec![World(0)], evictions: 0, path: Vec::new() }
    }

    fn node(&self, world: World) -> &Node {
        &self.nodes[world.0 as usize]
    }

    fn texts(&self, node: &Node) -> &[Range<usize>] {
        &self.texts[node.texts.start as usize..node.texts.end as usize]
    }

    /// The world after one more effect. Ways that run the same effects on the same texts stay in one world.
    pub fn after(&mut self, parent: World, effect: u16, texts: impl Iterator<Item = Range<usize>>) -> World {
        let start = self.texts.len();
        self.texts.extend(texts);
        let latest = self.node(parent).last_child;
        let siblings = core::iter::successors(Some(latest), |&child| Some(self.node(child).previous_sibling));
        let is_same = |node: &Node| node.effect == effect && self.texts(node) == &self.texts[start..];
        let mut searched = siblings.take_while(|&child| child != World(0)).take(SUCCESSORS_SEARCHED);
        if let Some(same) = searched.find(|&child| is_same(self.node(child))) {
            self.texts.truncate(start);
            return same;
        }
        let world = World(self.nodes.len() as u32);
        let texts = start as u32..self.texts.len() as u32;
        let depth = self.node(parent).depth + 1;
        self.nodes.push(Node { parent, depth, effect, texts, last_child: World(0), previous_sibling: latest });
        self.nodes[parent.0 as usize].last_child = world;
        world
    }

    /// Whether the parser can still go back to `world`, which it has been in: no later effect has been run for good.
    pub fn can_return_to(&self, world: World) -> bool {
        self.node(world).depth >= self.node(self.copies[0]).depth
    }

    /// Goes back to `world` in any case. If need be, that runs its [`Self::depth`] effects again on a fresh copy.
    pub fn return_to(&mut self, world: World) {
        if !self.can_return_to(world) {
            self.state.copy(0, MAIN);
            self.copies[0] = World::default();
            self.advance(0, world);
        }
    }

    /// The number of effects that lead to `world`.
    pub fn depth(&self, world: World) -> usize {
        self.node(world).depth as usize
    }

    /// Sets `path` to the effects that `to` has and `from` lacks, last first. Tells whether `to` has all of `from`'s.
    fn find_path(&mut self, from: World, mut to: World) -> bool {
        self.path.clear();
        let mut shared = from;
        while to != shared {
            if self.node(to).depth > self.node(shared).depth {
                self.path.push(to);
                to = self.node(to).parent;
            } else {
                shared = self.node(shared).parent;
            }
        }
        shared == from
    }

    /// Brings the copy at `index` of `copies` to `world`, and returns its number.
    fn advance(&mut self, index: usize, world: World) -> usize {
        if self.copies[index] == world {
            return MAIN + index;
        }
        self.find_path(self.copies[index], world);
        self.run_path(MAIN + index);
        self.copies[index] = world;
        MAIN + index
    }

    /// Runs the effects of `path` on the copy with this number.
    fn run_path(&self, copy: usize) {
        for &step in self.path.iter().rev() {
            self.state.run(copy, self.node(step).effect, self.texts(self.node(step)));
        }
    }

    /// The number of a copy that is in `world`. That `is_certain` if no live way is in any other.
    fn copy_in(&mut self, world: World, is_certain: bool) -> usize {
        if is_certain || self.copies[0] == world {
            return self.advance(0, world);
        }
        if let Some(spare) = (1..self.copies.len()).find(|&spare| self.find_path(self.copies[spare], world)) {
            return self.advance(spare, world);
        }
        let mut spare = self.copies.len();
        if spare > MOST_SPARES {
            self.evictions += 1;
            spare = 1 + self.evictions % MOST_SPARES;
        } else {
            self.copies.push(world);
        }
        self.state.copy(MAIN, MAIN + spare);
        self.copies[spare] = self.copies[0];
        self.advance(spare, world)
    }

    /// Whether the condition of `token` holds in `world`.
    pub fn holds(&mut self, world: World, is_certain: bool, token: Token) -> bool {
        let copy = self.copy_in(world, is_certain);
        self.state.holds(copy, token)
    }

    /// The length of `token` in `world`.
    pub fn scan(&mut self, world: World, is_certain: bool, token: Token) -> Option<usize> {
        let copy = self.copy_in(world, is_certain);
        self.state.scan(copy, token)
    }

    /// The world that the main copy is in. Reading it runs no effect and clones nothing.
    pub fn main(&self) -> World {
        self.copies[0]
    }

    /// Makes `world`, in which an entry has [finished](Self::finish), the empty one that the next entry starts in.
    ///
    /// The other copies run its effects too. Cloning them would take time for the whole state at each entry.
    pub fn commit(&mut self, world: World) {
        self.find_path(World::default(), world);
        self.run_path(0);
        let stale = (1..self.copies.len()).find(|&spare| !self.find_path(self.copies[spare], world));
        self.copies.truncate(stale.unwrap_or(usize::MAX));
        (1..self.copies.len()).for_each(|spare| _ = self.advance(spare, world));
        self.copies.fill(World::default());
        self.nodes.truncate(1);
        self.nodes[0] = Node::default();
        self.texts.clear();
    }

    /// Runs the effects that are still only noted, for a parse that has ended in `world`.
    pub fn finish(&mut self, world: World) {
        self.advance(0, world);
    }
}
