//! Makes a tree's nodes from a parser's reports.

use super::raw::{Flavour, RawNode};
use crate::chain::Chain;
use crate::error::{Details, ErrorKind, Locator};
use crate::journal::Journal;
use crate::lines::Lines;
use crate::request::Request;
use crate::sink::{Event, Halt, Sink};
use crate::tables::{ERROR, NOTHING, Section, SymbolField, Tables};
use crate::token::Token;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

/// A symbol on the parser's stack.
#[derive(Clone, Copy)]
struct Open {
    first_node: u32,
    /// The start of the token that came next when the symbol began.
    start: u32,
}

pub(crate) struct Builder<'a> {
    request: Request<'a>,
    /// Children before their parents, as a parser finishes them.
    nodes: Vec<RawNode>,
    open: Vec<Open>,
    previous_end: u32,
    /// Whether the grammar has views, which need the places of nodes.
    has_views: bool,
}

fn too_large(request: Request) -> Box<Details> {
    Locator::new(request.input, Lines::of(request.tables)).details(
        ErrorKind::TooLarge,
        0..0,
        "the input is too large for a tree".into(),
    )
}

impl<'a> Builder<'a> {
    #[inline]
    pub fn new(request: Request<'a>) -> Result<Self, Box<Details>> {
        u32::try_from(request.input.bytes.len()).map_err(|_| too_large(request))?;
        let has_views = request.tables.words(Section::PlaceOffsets) != 0;
        Ok(Self { request, nodes: Vec::new(), open: Vec::new(), previous_end: 0, has_views })
    }

    /// The nodes of a tree that holds nothing.
    pub fn error_root() -> Vec<RawNode> {
        alloc::vec![RawNode::new(ERROR, Flavour::Error, 0, 0, 0)]
    }

    #[inline(always)]
    fn here(&self, start: usize) -> Open {
        Open { first_node: self.nodes.len() as u32, start: start as u32 }
    }

    #[inline(always)]
    fn leaf(&mut self, token: Token, flavour: Flavour) {
        self.previous_end = token.end as u32;
        self.nodes.push(RawNode::new(token.kind, flavour, token.start as u32, self.previous_end, 0));
    }

    /// Puts a node over all that has come since `from`. `id` is its production if it has one, and else its symbol.
    #[inline(always)]
    fn cover(&mut self, from: Open, id: u16, flavour: Flavour) {
        let end = self.previous_end;
        let descendants = (self.nodes.len() as u32).wrapping_sub(from.first_node);
        self.nodes.push(RawNode::new(id, flavour, from.start.min(end), end, descendants));
    }

    /// Makes one symbol of the last `count`, and returns where it began.
    #[inline(always)]
    fn merge(&mut self, count: usize, empty: Open) -> Open {
        if count == 0 {
            self.open.push(empty);
        } else {
            self.open.truncate(self.open.len() + 1 - count);
        }
        self.open[self.open.len() - 1]
    }

    pub fn replay(&mut self, journal: &Journal) {
        let mut events = journal.events();
        // Where the current run of skipped text began.
        let mut skipped = None;
        while let Some(event) = events.next() {
            if let Some(from) = skipped.take_if(|_| !matches!(event, Event::Skip(_) | Event::Abandon { .. })) {
                self.cover(from, ERROR, Flavour::Error);
            }
            match event {
                Event::Shift(token) => self.shift(token),
                Event::Reduce(production) => {
                    // Only an empty production has a use for the start, which takes a look ahead.
                    let is_empty = self.request.tables.length(production) == 0;
                    _ = self.reduce(production, if is_empty { events.next_start() } else { 0 });
                }
                Event::Insert(kind) => {
                    self.open.push(self.here(events.next_start()));
                    self.leaf(
                        Token::new(kind, self.previous_end as usize, self.previous_end as usize),
                        Flavour::Missing,
                    );
                }
                Event::Skip(token) => {
                    skipped.get_or_insert(self.here(token.start));
                    self.leaf(token, Flavour::Token);
                }
                Event::Abandon { count, symbol } => {
                    let from = self.merge(count, skipped.take().unwrap_or(self.here(events.next_start())));
                    self.cover(from, ERROR, Flavour::Error);
                    if symbol == NOTHING {
                        self.open.pop();
                    } else if symbol != ERROR && self.request.tables.symbol(symbol, SymbolField::Kind) != 0 {
                        self.cover(from, symbol, Flavour::Abandoned);
                    }
                }
            }
        }
        skipped.into_iter().for_each(|from| self.cover(from, ERROR, Flavour::Error));
        self.adopt_strays();
        self.mark_repairs();
    }

    /// Marks each rule that has anything assumed or skipped below it.
    fn mark_repairs(&mut self) {
        let mut last_repair = None;
        for (index, node) in self.nodes.iter_mut().enumerate() {
            match node.flavour() {
                Flavour::Missing | Flavour::Error => last_repair = Some(index),
                Flavour::Rule if last_repair >= Some(index - node.descendants as usize) => node.mark_repaired(),
                _ => {}
            }
        }
    }

    /// For views, tells the nodes of the last symbols which symbol of their production each is part of.
    /// `record` is that production's part of [`Section::Places`].
    #[inline(never)]
    fn place(&mut self, record: Range<usize>) {
        let word = |index| self.request.tables.word(Section::Places, index);
        // Children come before their parents, so the nodes that have no parent yet are found from the end.
        let mut end = self.nodes.len();
        for (symbol, index) in self.open.iter().rev().zip(record.start + 2..record.end) {
            while end > symbol.first_node as usize {
                self.nodes[end - 1].add_to_place(word(index));
                end -= 1 + self.nodes[end - 1].descendants as usize;
            }
        }
        let height = word(record.start);
        if height != 0 {
            let round = self.open[self.open.len() - usize::from(word(record.start + 1))].first_node as usize;
            let mut end = self.nodes.len();
            while end > round {
                let node = &mut self.nodes[end - 1];
                end -= 1 + node.descendants as usize;
                if end == round {
                    node.set_height(height);
                }
            }
        }
    }

    /// Moves text that was skipped before or after the entry's node into it, and stretches each rule's
    /// span over skipped text that came before its first token.
    fn adopt_strays(&mut self) {
        let mut end = self.nodes.len();
        while let Some(node) = end.checked_sub(1).map(|last| self.nodes[last]).filter(|node| !node.is_rule()) {
            end -= node.descendants as usize + 1;
        }
        let (id, flavour) = match end.checked_sub(1).map(|root| self.nodes.remove(root)) {
            Some(root) => (root.id, root.flavour()),
            None => (self.request.tables.entry_rule(self.request.entry), Flavour::Abandoned),
        };
        self.cover(Open { first_node: 0, start: u32::MAX }, id, flavour);
        // The first token at or after each node, found backwards.
        let mut first_token = alloc::vec![u32::MAX; self.nodes.len() + 1];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            first_token[index] = if node.flavour() == Flavour::Token { node.start } else { first_token[index + 1] };
        }
        for (index, node) in self.nodes.iter_mut().enumerate() {
            node.start = first_token[index - node.descendants as usize].min(node.start);
        }
    }

    /// The nodes with parents before their children, so that a walk reads them in order.
    pub fn finish(self) -> Result<Vec<RawNode>, Box<Details>> {
        u32::try_from(self.nodes.len()).map_err(|_| too_large(self.request))?;
        let mut ordered = self.nodes.clone();
        let mut ancestors = Vec::new();
        for (index, &node) in self.nodes.iter().enumerate().rev() {
            while ancestors.last().is_some_and(|&first_descendant| first_descendant > index) {
                ancestors.pop();
            }
            let first_descendant = index - node.descendants as usize;
            ordered[first_descendant + ancestors.len()] = node;
            if node.descendants > 0 {
                ancestors.push(first_descendant);
            }
        }
        Ok(ordered)
    }
}

impl Sink for Builder<'_> {
    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.open.push(self.here(token.start));
        self.leaf(token, Flavour::Token);
    }

    #[inline(always)]
    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        let tables = self.request.tables;
        let rule = self.request.tables.rule(production);
        if self.has_views {
            let record = tables.record(Section::PlaceOffsets, production);
            if !record.is_empty() {
                self.place(record);
            }
        }
        let from = self.merge(tables.length(production), self.here(next_start));
        if tables.symbol(rule, SymbolField::Kind) != 0 {
            self.cover(from, production, Flavour::Rule);
        }
        Ok(())
    }

    #[inline(always)]
    fn climb(&mut self, tables: &Tables, chain: Chain, _: usize) -> Result<(), Halt> {
        let from = self.open[self.open.len() - 1];
        for level in (0..chain.levels(tables)).rev() {
            self.cover(from, chain.production_at(tables, level), Flavour::Rule);
        }
        Ok(())
    }
}
