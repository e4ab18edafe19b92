//! The live ways of an open fork, and how they move through the input.
//!
//! A way ends in a *head*: the node that its last token led to. A `#[fork]` token lets ways split the text differently,
//! as `>>` or as `>` and `>`, so heads may be at different places. Those that are furthest behind, the *level*, move
//! first. A head that cannot move is dropped, unless it is the last: then the error is there, with all its ways.

mod past;

use super::forest::{Child, NONE, Replayed, Tie};
use super::graph::{BASE, Below};
use super::reducer::{Reducer, Shift};
use crate::choice::{Choice, Oracle, Reading};
use crate::lexer::{Cursor, Scanned, Scanner};
use crate::sink::Boundary;
use crate::state::World;
use crate::tables::{END, INVALID, Tables, TokenField, grammar, state, token};
use crate::token::Token;
use alloc::vec::Vec;
use core::ops::Range;

/// The steps that the forks of one parse may take: this, and [`BUDGET_PER_TOKEN`] for each token that is read in one.
/// A step is one derivation tried. `e -> e e | "a"` takes a sixth of the cube of its tokens, so 500 of them fit.
const BUDGET: usize = 22_000_000;
const BUDGET_PER_TOKEN: usize = 4096;
/// What a token weighs on a way without a mark, where another way takes it with one. If both succeed, that one wins.
const UNMARKED: i64 = -(1 << 32);

/// What came of moving a level.
pub(crate) enum Outcome {
    /// Several ways are still alive.
    Open,
    /// One way is left, and can be [taken](Forks::commit).
    Closed,
    /// The same, and the input has ended.
    Accepted,
    /// No way can take this token. They are all still there.
    Stuck(Scanned),
    /// The budget is spent.
    TooCostly,
}

/// What a parser could do next.
pub(crate) struct Survey {
    /// The tokens that it can take, of those that were asked about.
    pub kinds: Vec<u16>,
    /// The states that it passes through on the way to them.
    pub states: Vec<u16>,
    /// False if some ways are further on in the input, and so were left out.
    pub is_of_all_ways: bool,
}

pub(crate) struct Forks {
    tables: &'static Tables,
    reducer: Reducer,
    /// The heads, each with the lexer's state after its token. Empty if no fork is open.
    heads: Vec<(Cursor, u32)>,
    /// The heads that are moving, and their position in the graph.
    level: Vec<u32>,
    position: u32,
    /// Each kind of token that has been tried on the level, and where its shifts are in those of the reducer.
    tried: Vec<(u16, Range<usize>)>,
    /// The node of the entry's rule, on the best way that has reached the end.
    accepted: u32,
    /// For recovery, the earlier levels that were the only one, each with the end of its heads in `past_heads`.
    past: Option<Vec<(Cursor, usize)>>,
    past_heads: Vec<u32>,
    /// The steps of the way that was taken, last first.
    pub steps: Vec<Replayed>,
}

impl Forks {
    pub fn new(tables: &'static Tables) -> Self {
        let mut reducer = Reducer::new(tables);
        reducer.budget = BUDGET;
        Self {
            tables,
            reducer,
            heads: Vec::new(),
            level: Vec::new(),
            position: 0,
            tried: Vec::new(),
            accepted: NONE,
            past: None,
            past_heads: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// Starts another parse, with a budget of its own.
    #[inline]
    pub fn reset(&mut self) {
        self.close();
        if self.tables.has(grammar::LOGGED) {
            self.forget_log(0);
        }
        self.reducer.renew_budget(BUDGET);
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        !self.heads.is_empty()
    }

    /// Opens a fork on the plain stack, with the lexer at `cursor`.
    pub fn open(&mut self, below: &Below, cursor: Cursor) {
        self.reducer.graph.reset(below);
        self.reducer.order.reset();
        self.heads.push((cursor, BASE));
        self.position = NONE;
        self.accepted = NONE;
        self.reducer.uses_chains = false;
        self.forget_past();
    }

    /// Lets the open fork take chains in one step, if it `is_fast`: no error will be worded from it.
    pub fn use_chains(&mut self, is_fast: bool) {
        self.reducer.uses_chains = is_fast && !self.tables.has(grammar::FIRST_WINS);
    }

    /// Drops all ways, which leaves the parser where the fork opened.
    pub fn close(&mut self) {
        self.heads.clear();
    }

    /// Whether the open fork has taken a token.
    pub fn has_moved(&self) -> bool {
        self.heads.iter().any(|&(_, head)| head != BASE)
    }

    /// Where the heads are that are furthest behind.
    #[inline]
    pub fn cursor(&self) -> Cursor {
        self.heads.iter().map(|&(cursor, _)| cursor).min().unwrap_or_default()
    }

    /// Tells `#![ambiguity(first)]` what the plain stack does: a reduction, or with `None` a shift.
    #[inline(always)]
    pub fn log(&mut self, production: Option<u16>) {
        let log = &mut self.reducer.order.log;
        match production {
            Some(production) => log.reduce(production),
            None => log.shift(),
        }
    }

    /// Tells it that recovery has changed the stack, which now has so many symbols.
    pub fn forget_log(&mut self, symbols: usize) {
        self.reducer.order.log.forget(symbols);
    }

    /// Takes the heads at [`Self::cursor`] out as the level, whose next token starts at `next_start`.
    fn start_level(&mut self, scanner: &Scanner, cursor: Cursor, next_start: usize) {
        let graph = &mut self.reducer.graph;
        self.position = if self.position == NONE { graph.nodes[BASE as usize].position } else { self.position + 1 };
        self.level.clear();
        if self.heads.iter().skip(1).all(|&(at, _)| at == self.heads[0].0) {
            self.heads.iter().for_each(|&(_, head)| self.level.push(head));
            self.heads.clear();
        } else {
            self.level.extend(self.heads.extract_if(.., |&mut (at, _)| at == cursor).map(|(_, head)| head));
        }
        for &head in self.level.iter().filter(|&&head| head != BASE) {
            graph.nodes[head as usize].position = self.position;
        }
        if self.tables.has(grammar::STATE) {
            graph
                .boundaries
                .push(Boundary { previous_end: scanner.matcher.input.offset_of(cursor.position), next_start });
        }
        self.tried.clear();
        self.reducer.shifts.clear();
        self.reducer.budget += BUDGET_PER_TOKEN;
    }

    /// Moves the level over its next token, for which the lexer offers `candidate`.
    pub fn advance(&mut self, below: &mut Below, scanner: &mut Scanner, candidate: Scanned) -> Outcome {
        let origin = self.cursor();
        self.start_level(scanner, origin, candidate.token.start);
        let is_alone = self.heads.is_empty();
        let may_yield = token::SOFT | token::CANDIDATE;
        let mut stuck = candidate;
        if self.tables.has(grammar::STATE) && self.tables.token_is(candidate.token.kind, may_yield) {
            let worlds = self.worlds_before(below, scanner, candidate);
            // Skipped text says nothing of the way that takes the token after it.
            let is_exclusive = worlds.len() > 1 && !self.tables.token_is(candidate.token.kind, token::IGNORED);
            for &world in &worlds[..if is_exclusive { worlds.len() } else { 1 }] {
                let view = View { world, is_certain: is_alone && worlds.len() == 1, is_exclusive };
                stuck = self.read(below, scanner, origin, candidate, view).err().unwrap_or(stuck);
            }
        } else if self.level.iter().any(|&head| self.needs_choice(head, scanner, origin, candidate.token)) {
            stuck = self.read(below, scanner, origin, candidate, View::default()).err().unwrap_or(stuck);
        } else {
            self.shift(below, Reading { scanned: candidate, kind: candidate.token.kind }, View::default());
        }
        self.end_level(origin, is_alone, stuck)
    }

    #[inline(always)]
    fn needs_choice(&self, head: u32, scanner: &Scanner, origin: Cursor, candidate: Token) -> bool {
        let state = self.reducer.graph.nodes[head as usize].state;
        self.tables.needs_choice(state, candidate, &scanner.matcher.input, origin)
    }

    /// Moves the only level over a token that recovery assumes.
    pub fn assume(&mut self, below: &mut Below, scanner: &Scanner, assumed: Scanned) -> Outcome {
        let origin = self.cursor();
        self.start_level(scanner, origin, assumed.token.start);
        self.shift(below, Reading { scanned: assumed, kind: assumed.token.kind }, View::default());
        self.end_level(origin, true, assumed)
    }

    fn end_level(&mut self, origin: Cursor, was_alone: bool, stuck: Scanned) -> Outcome {
        if self.reducer.is_over_budget() {
            return Outcome::TooCostly;
        }
        if self.heads.is_empty() && self.accepted == NONE {
            self.heads.extend(self.level.iter().map(|&head| (origin, head)));
            return Outcome::Stuck(stuck);
        }
        if let Some(past) = self.past.as_mut().filter(|_| was_alone && self.level != [BASE]) {
            self.past_heads.extend(&self.level);
            past.push((origin, self.past_heads.len()));
        }
        match self.heads[..] {
            [] => Outcome::Accepted,
            [(_, head)] if self.accepted == NONE && self.reducer.graph.nodes[head as usize].is_linear => {
                Outcome::Closed
            }
            _ => Outcome::Open,
        }
    }

    /// Shifts each reading of `candidate`. If there is none, gives the token to blame.
    fn read(
        &mut self,
        below: &mut Below,
        scanner: &mut Scanner,
        origin: Cursor,
        candidate: Scanned,
        view: View,
    ) -> Result<(), Scanned> {
        let tables = self.tables;
        let mut choice = Choice { tables, scanner, oracle: &mut Level { forks: self, below, view }, origin };
        let mut next = Some(choice.first(candidate)?);
        while let Some(reading) = next {
            let Level { forks, below, .. } = choice.oracle;
            forks.shift(below, reading, view);
            if reading.kind != reading.scanned.token.kind && forks.level.len() > 1 {
                forks.shift_unmarked(below, reading, view);
            }
            next = choice.beside(reading);
        }
        Ok(())
    }

    /// Gives the token of a `marked` reading to the heads that have no use for that mark.
    ///
    /// `#[adjacent]` and `#[same_line]` settle a choice within one way. They must not end the other ways of the fork,
    /// or `async #[same_line] "("` would leave no call of a function named `async`.
    fn shift_unmarked(&mut self, below: &mut Below, marked: Reading, view: View) {
        let plain = marked.scanned.token.kind;
        // An adjacent token is on the same line too.
        let same_line = self.tables.token(plain, TokenField::SameLine);
        let weaker = [same_line, plain].into_iter().filter(|&kind| kind != END && kind != marked.kind);
        if weaker.clone().all(|kind| self.shifts(below, kind).is_empty()) {
            return;
        }
        let mut heads = self.level.clone();
        let mut stronger = marked.kind;
        for kind in weaker {
            heads.retain(|&head| self.shifts_of(below, &[head], stronger).is_empty());
            let shifts = self.shifts_of(below, &heads, kind);
            self.make_shifts(shifts, Reading { kind, ..marked }, view, UNMARKED);
            stronger = kind;
        }
    }

    /// As [`Self::shifts`], for some `heads` of the level.
    fn shifts_of(&mut self, below: &mut Below, heads: &[u32], kind: u16) -> Range<usize> {
        let start = self.reducer.shifts.len();
        self.reducer.run(below, heads, self.position, kind);
        start..self.reducer.shifts.len()
    }

    /// Where the reducer has the shifts of a token of `kind` on the level.
    fn shifts(&mut self, below: &mut Below, kind: u16) -> Range<usize> {
        if let Some((_, shifts)) = self.tried.iter().find(|&&(tried, _)| tried == kind) {
            return shifts.clone();
        }
        let start = self.reducer.shifts.len();
        self.reducer.run(below, &self.level, self.position, kind);
        self.tried.push((kind, start..self.reducer.shifts.len()));
        start..self.reducer.shifts.len()
    }

    fn world(&self, node: u32) -> World {
        self.reducer.graph.nodes[node as usize].world
    }

    /// The worlds in which `candidate`, or a token that it may give way to, would be shifted. Its condition must see the
    /// effects of the reductions that come before it, though which those are depends on the token.
    fn worlds_before(&mut self, below: &mut Below, scanner: &mut Scanner, candidate: Scanned) -> Vec<World> {
        let tables = self.tables;
        let mut worlds = Vec::new();
        let mut next = Some(candidate);
        while let Some(scanned) = next {
            let kind = scanned.token.kind;
            let variants = [TokenField::Adjacent, TokenField::SameLine].map(|field| tables.token(kind, field));
            for kind in [kind].into_iter().chain(variants.into_iter().filter(|&variant| variant != END)) {
                let shifts = self.shifts(below, kind);
                worlds.extend(self.reducer.shifts[shifts].iter().map(|shift| self.world(shift.node)));
            }
            next = scanner.demote(&scanned);
        }
        if worlds.is_empty() {
            worlds.push(self.settled_world(below));
        }
        worlds.sort_unstable();
        worlds.dedup();
        worlds
    }

    /// The world of the first head, after the reductions that it makes whatever comes next.
    fn settled_world(&mut self, below: &mut Below) -> World {
        let first_made = self.reducer.graph.nodes.len();
        let uses_chains = core::mem::replace(&mut self.reducer.uses_chains, false);
        self.reducer.run(below, &self.level[..1], self.position, INVALID);
        self.reducer.uses_chains = uses_chains;
        let nodes = &self.reducer.graph.nodes;
        let made = nodes[first_made..].iter().filter(|node| !node.is_committed);
        let mut last = nodes[self.level[0] as usize];
        for &node in made {
            if !self.tables.state_is(last.state, state::ONLY_REDUCES) {
                break;
            }
            last = node;
        }
        last.world
    }

    fn shift(&mut self, below: &mut Below, reading: Reading, view: View) {
        let shifts = self.shifts(below, reading.kind);
        self.make_shifts(shifts, reading, view, 0);
    }

    fn make_shifts(&mut self, shifts: Range<usize>, reading: Reading, view: View, weight: i64) {
        let after = reading.scanned.after;
        let graph = &mut self.reducer.graph;
        let leaf = Child::Token(graph.forest.leaves.len() as u32);
        graph.forest.leaves.push((reading.token(), after));
        if let Some(boundary) = graph.boundaries.last_mut() {
            boundary.next_start = reading.scanned.token.start;
        }
        for index in shifts {
            let Shift { node, state } = self.reducer.shifts[index];
            let world = self.world(node);
            if !view.admits(world) {
                continue;
            }
            if reading.kind == END {
                self.accept(node);
                continue;
            }
            let graph = &mut self.reducer.graph;
            let is_same =
                |head: u32| (graph.nodes[head as usize].state, graph.nodes[head as usize].world) == (state, world);
            let known =
                self.heads.iter().find(|&&(cursor, head)| is_same(head) && cursor == after).map(|&(_, head)| head);
            let head = known.unwrap_or_else(|| graph.add_node(state, world, NONE));
            graph.add_edge(head, node, leaf, weight);
            graph.finish_node(head);
            self.heads.extend(known.is_none().then_some((after, head)));
        }
    }

    /// Notes that the entry's rule at `node` covers the whole input. Ways that have left the lexer in different states
    /// meet only here.
    fn accept(&mut self, node: u32) {
        let graph = &self.reducer.graph;
        let edge = |node| (node != NONE).then(|| graph.earliest_edge(node)).flatten();
        let wins = match (edge(node).map(|new| (new.child, new.weight)), edge(self.accepted)) {
            (Some((Child::Derived(new), weight)), Some(old)) if weight == old.weight => {
                matches!(old.child, Child::Derived(old) if self.reducer.wins_tie(new, old))
            }
            (Some((_, weight)), Some(old)) => weight > old.weight,
            _ => true,
        };
        if wins {
            self.accepted = node;
        }
    }

    /// Puts the steps of the first way in `steps`, and returns its tie, if it has one.
    pub fn unfold(&mut self) -> Option<Tie> {
        let graph = &mut self.reducer.graph;
        let mut node = if self.accepted == NONE { self.heads[0].1 } else { self.accepted };
        let mut tie = None;
        self.steps.clear();
        while let Some(edge) = graph.earliest_edge(node) {
            tie = graph.forest.unfold(self.tables, edge.child, &mut self.steps).or(tie);
            node = edge.below;
        }
        tie
    }

    /// Closes the fork on its first way, as [`Self::unfold`] gives it.
    pub fn commit(&mut self) -> Option<Tie> {
        let tie = self.unfold();
        self.close();
        tie
    }

    /// Tries tokens of some `kinds` at `start`, and leaves the parser as it was. Its lexer is at `cursor`.
    pub fn survey(
        &mut self,
        below: &mut Below,
        scanner: &mut Scanner,
        cursor: Cursor,
        start: usize,
        kinds: impl Iterator<Item = u16>,
    ) -> Survey {
        if !self.is_open() {
            self.open(below, cursor);
        }
        let origin = self.cursor();
        self.start_level(scanner, origin, start);
        let is_of_all_ways = self.heads.is_empty();
        self.heads.extend(self.level.iter().map(|&head| (origin, head)));
        let first_made = self.reducer.graph.nodes.len();
        let mut kinds: Vec<_> = kinds.collect();
        kinds.iter().for_each(|&kind| _ = self.shifts(below, kind));
        let first_implied = self.reducer.graph.nodes.len();
        kinds.retain(|&kind| self.expecting_state(below, scanner, kind, start).is_some());
        let nodes = &self.reducer.graph.nodes;
        // Within a line, a token is implied only before a few others, such as `}`. The rules after it cannot start there.
        let is_on_later_line = scanner.matcher.input.has_line_end(origin.position..start);
        let made = nodes[first_made..if is_on_later_line { nodes.len() } else { first_implied }]
            .iter()
            .filter(|node| !node.is_committed);
        let states = self.level.iter().map(|&head| &nodes[head as usize]).chain(made).map(|node| node.state).collect();
        if !self.has_moved() {
            self.close();
        }
        Survey { kinds, states, is_of_all_ways }
    }

    /// For a level that is stuck at `start`: a state that could take a token of `kind` there, if any could.
    pub fn expecting_state(
        &mut self,
        below: &mut Below,
        scanner: &mut Scanner,
        kind: u16,
        start: usize,
    ) -> Option<u16> {
        let origin = self.cursor();
        if self.position == NONE {
            self.start_level(scanner, origin, start);
            self.heads.push((origin, BASE));
        }
        let tables = self.tables;
        let oracle = &mut Level { forks: self, below, view: View::default() };
        let is_allowed = Choice { tables, scanner, oracle, origin }.allows(kind, start);
        let shifts = self.shifts(below, kind);
        let node = self.reducer.shifts[shifts].first().map_or(self.level[0], |shift| shift.node);
        is_allowed.then(|| self.reducer.graph.nodes[node as usize].state)
    }
}

/// The world in which a token is chosen.
#[derive(Clone, Copy, Default)]
struct View {
    world: World,
    /// Whether no live way is in another.
    is_certain: bool,
    /// Whether the choice is only for the ways in this world.
    is_exclusive: bool,
}

impl View {
    fn admits(self, world: World) -> bool {
        !self.is_exclusive || world == self.world
    }
}

/// The level, as the choice of a token sees it.
struct Level<'l, 'b, 'a> {
    forks: &'l mut Forks,
    below: &'l mut Below<'b, 'a>,
    view: View,
}

impl Oracle for Level<'_, '_, '_> {
    fn can_take(&mut self, kind: u16) -> bool {
        let Forks { tables, level, reducer, .. } = &*self.forks;
        let has_action = |&head: &u32| tables.may_take(reducer.graph.nodes[head as usize].state, kind);
        if !level.iter().any(has_action) {
            return false;
        }
        let shifts = self.forks.shifts(self.below, kind);
        self.forks.reducer.shifts[shifts].iter().any(|shift| self.view.admits(self.forks.world(shift.node)))
    }

    fn can_take_after(&mut self, implied: u16, kind: u16) -> bool {
        let shifts = self.forks.shifts(self.below, implied);
        let position = self.forks.position + 1;
        let reducer = &mut self.forks.reducer;
        // These heads are only for the question, so their edges need no real token.
        let mut heads = Vec::new();
        for Shift { node, state } in reducer.shifts[shifts].iter().copied() {
            let head = reducer.graph.add_node(state, reducer.graph.nodes[node as usize].world, position);
            reducer.graph.add_edge(head, node, Child::Token(NONE), 0);
            heads.push(head);
        }
        let known = reducer.shifts.len();
        reducer.run(self.below, &heads, position, kind);
        reducer.shifts.drain(known..).next().is_some()
    }

    fn follows_implied(&self) -> bool {
        let Forks { tables, level, reducer, .. } = &*self.forks;
        level.iter().any(|&head| tables.state_is(reducer.graph.nodes[head as usize].state, state::AFTER_IMPLIED))
    }

    fn holds(&mut self, token: Token) -> bool {
        let View { world, is_certain, .. } = self.view;
        self.below.effects.as_mut().is_some_and(|effects| effects.worlds.holds(world, is_certain, token))
    }

    fn scan(&mut self, token: Token) -> Option<usize> {
        self.below.effects.as_mut()?.worlds.scan(self.view.world, self.view.is_certain, token)
    }
}
