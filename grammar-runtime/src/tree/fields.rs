//! Finds the nodes of a view's fields, by the places that they were given. See `grammar_core::model::views`.
//!
//! Nothing here is generic, so it is compiled once for all grammars and all their views.

use super::nodes::{NodeId, Nodes};
use super::record::{Flavour, RawNode};
use crate::tables::{Section, Setting, Tables};
use core::ops::Range;
use grammar_format::views::{OCCURRENCE_FIELDS, OccurrenceField, VALUE_FIELD, occurrence};

/// Some consecutive children of a node, and the layout that tells their fields.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    /// The first child, and what comes after the last one's descendants.
    pub first: NodeId,
    pub end: NodeId,
    /// The place that the layout counts from.
    base: u16,
    layout: u16,
}

/// One item of a field.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Node(NodeId),
    /// Something that left no node of its own.
    Stretch(Stretch),
}

/// One record of a layout: some places of a field.
#[derive(Clone, Copy)]
struct Occurrence<'t> {
    tables: &'t Tables,
    offset: usize,
}

impl Occurrence<'_> {
    fn get(self, field: OccurrenceField) -> u16 {
        self.tables.word(Section::Layouts, self.offset + field as usize)
    }

    fn has(self, flag: u16) -> bool {
        self.get(OccurrenceField::HeightAndFlags) & flag != 0
    }

    fn holds(self, place: u16) -> bool {
        place.wrapping_sub(self.get(OccurrenceField::Start)) < self.get(OccurrenceField::Length)
    }

    /// Whether `node` starts another item, though its place would fit the last one.
    fn restarts_at(self, node: RawNode) -> bool {
        let height = self.get(OccurrenceField::HeightAndFlags) & 0xFF;
        self.has(occurrence::ONE_NODE) || height != 0 && node.height() >= height
    }

    /// Whether `node` is more than a trace of recovery.
    fn counts(self, node: RawNode) -> bool {
        match node.flavour {
            Flavour::Rule | Flavour::Repaired | Flavour::Token | Flavour::Wrapped => true,
            Flavour::Error => self.has(occurrence::ERROR),
            Flavour::Abandoned | Flavour::Missing => false,
        }
    }

    /// The item that it makes of the children `first..end` of `outer`.
    fn stretch(self, outer: Stretch, first: NodeId, end: NodeId) -> Stretch {
        let base = outer.base + self.get(OccurrenceField::Start);
        Stretch { first, end, base, layout: self.get(OccurrenceField::Layout) }
    }
}

impl Stretch {
    /// All children of a node.
    pub fn below(nodes: &Nodes, id: NodeId) -> Self {
        let layout = |production: u16| nodes.tables.word(Section::ProductionLayouts, production.into());
        let layout = nodes.get(id).production().map_or(0, layout);
        Self { first: nodes.successor(id), end: nodes.after(id), base: 0, layout }
    }

    /// The number of its alternative in its rule.
    pub fn variant(self, tables: &Tables) -> u16 {
        tables.word(Section::Layouts, tables.long(Section::LayoutOffsets, self.layout.into()))
    }

    pub fn children(self, nodes: &Nodes) -> impl Iterator<Item = NodeId> {
        nodes.siblings(self.first, self.end)
    }

    /// Where the records of `field` are.
    fn records(self, tables: &Tables, field: u16) -> Range<usize> {
        let all = tables.record(Section::LayoutOffsets, self.layout);
        let mut start = all.start + 1;
        while start < all.end && tables.word(Section::Layouts, start) < field {
            start += OCCURRENCE_FIELDS;
        }
        let mut end = start;
        while end < all.end && tables.word(Section::Layouts, end) == field {
            end += OCCURRENCE_FIELDS;
        }
        start..end
    }

    /// Takes the next item of `field` from the front.
    pub fn take_item(&mut self, nodes: &Nodes, field: u16) -> Option<Item> {
        let records = self.records(nodes.tables, field);
        while self.first < self.end {
            let first = self.first;
            let node = nodes.get(first);
            let place = node.place().wrapping_sub(self.base);
            self.first = nodes.after(first);
            let Some(found) = occurrences(nodes.tables, records.clone()).find(|it| it.holds(place)) else { continue };
            let mut counts = found.counts(node);
            if found.get(OccurrenceField::Layout) == 0 {
                if counts {
                    return Some(Item::Node(first));
                }
                continue;
            }
            for child in self.children(nodes) {
                let node = nodes.get(child);
                if found.restarts_at(node) || !found.holds(node.place().wrapping_sub(self.base)) {
                    break;
                }
                counts |= found.counts(node);
                self.first = nodes.after(child);
            }
            if counts {
                return Some(Item::Stretch(found.stretch(*self, first, self.first)));
            }
        }
        None
    }

    /// The item of a `field` that has exactly one, which may have no nodes. Recovery may have lost it.
    pub fn only_item(mut self, nodes: &Nodes, field: u16) -> Option<Item> {
        self.take_item(nodes, field).or_else(|| {
            let mut all = occurrences(nodes.tables, self.records(nodes.tables, field));
            let empty = all.find(|it| it.has(occurrence::MAY_BE_EMPTY))?;
            Some(Item::Stretch(empty.stretch(self, self.end, self.end)))
        })
    }

    /// For an inlined rule of several alternatives, the same nodes with the layout of the one that was taken.
    pub fn alternative(self, nodes: &Nodes) -> Option<Self> {
        let mut alternatives = occurrences(nodes.tables, self.records(nodes.tables, VALUE_FIELD));
        let taken = match self.children(nodes).map(|child| nodes.get(child)).find(|it| it.flavour != Flavour::Error) {
            Some(first) => alternatives.find(|it| it.holds(first.place().wrapping_sub(self.base))),
            None => alternatives.find(|it| it.has(occurrence::MAY_BE_EMPTY)),
        };
        Some(taken?.stretch(self, self.first, self.end))
    }
}

fn occurrences(tables: &Tables, records: Range<usize>) -> impl Iterator<Item = Occurrence<'_>> {
    records.step_by(OCCURRENCE_FIELDS).map(move |offset| Occurrence { tables, offset })
}

/// Whether `node` is one of `rules`, or a copy of one.
pub(super) fn is_one_of(tables: &Tables, node: RawNode, rules: &[u16]) -> bool {
    let rule = usize::from(node.symbol(tables)).checked_sub(tables.setting(Setting::Tokens));
    rule.is_some_and(|rule| rules.contains(&tables.word(Section::Originals, rule)))
}
