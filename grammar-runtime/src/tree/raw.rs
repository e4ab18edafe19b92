//! How a tree stores one node, in 16 bytes.

use crate::tables::{SymbolField, Tables};
use core::ops::Range;
use grammar_format::views::{HEIGHT_BITS, PLACE_BITS};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flavour {
    /// A rule, as one of its productions has it.
    Rule,
    /// The same, with something assumed or skipped below it.
    Repaired,
    /// A rule that recovery gave up. Its only child is an error node.
    Abandoned,
    Token,
    /// A token that recovery assumed.
    Missing,
    /// What recovery skipped or gave up.
    Error,
}

const FLAVOUR_BITS: u32 = 3;
const PLACE_SHIFT: u32 = FLAVOUR_BITS + HEIGHT_BITS;
const HEIGHT_MASK: u16 = ((1 << HEIGHT_BITS) - 1) << FLAVOUR_BITS;
const _: () = assert!(PLACE_SHIFT + PLACE_BITS == u16::BITS && size_of::<RawNode>() == 16);

#[derive(Clone, Copy)]
pub(crate) struct RawNode {
    /// Its production if it has one, and else its symbol.
    pub(super) id: u16,
    /// From the lowest bit up: its flavour, and for views its height and its place.
    bits: u16,
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) descendants: u32,
}

impl RawNode {
    #[inline(always)]
    pub(super) fn new(id: u16, flavour: Flavour, start: u32, end: u32, descendants: u32) -> Self {
        Self { id, bits: flavour as u16, start, end, descendants }
    }

    #[inline(always)]
    pub(super) fn flavour(self) -> Flavour {
        match self.bits & ((1 << FLAVOUR_BITS) - 1) {
            0 => Flavour::Rule,
            1 => Flavour::Repaired,
            2 => Flavour::Abandoned,
            3 => Flavour::Token,
            4 => Flavour::Missing,
            _ => Flavour::Error,
        }
    }

    /// Turns a `Rule` into a `Repaired` one.
    pub(super) fn mark_repaired(&mut self) {
        self.bits |= Flavour::Repaired as u16;
    }

    #[inline(always)]
    pub(super) fn production(self) -> Option<u16> {
        if matches!(self.flavour(), Flavour::Rule | Flavour::Repaired) { Some(self.id) } else { None }
    }

    pub(super) fn is_rule(self) -> bool {
        matches!(self.flavour(), Flavour::Rule | Flavour::Repaired | Flavour::Abandoned)
    }

    #[inline]
    pub(super) fn symbol(self, tables: &Tables) -> u16 {
        self.production().map_or(self.id, |production| tables.rule(production))
    }

    pub(super) fn name(self, tables: &Tables) -> &'static str {
        tables.string(tables.symbol(self.symbol(tables), SymbolField::NodeName))
    }

    #[inline(always)]
    pub(super) fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Which symbol of its parent's alternative it is. See `grammar_core::model::views`.
    #[inline(always)]
    pub(super) fn place(self) -> u16 {
        self.bits >> PLACE_SHIFT
    }

    #[inline(always)]
    pub(super) fn add_to_place(&mut self, start: u16) {
        self.bits += start << PLACE_SHIFT;
    }

    /// The height of the outermost repetition in which it starts a round, or 0.
    #[inline(always)]
    pub(super) fn height(self) -> u16 {
        (self.bits & HEIGHT_MASK) >> FLAVOUR_BITS
    }

    #[inline(always)]
    pub(super) fn set_height(&mut self, height: u16) {
        self.bits = self.bits & !HEIGHT_MASK | height << FLAVOUR_BITS;
    }
}
