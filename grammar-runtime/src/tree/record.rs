//! How a tree stores its nodes.
//!
//! With a rule for each level of operator, a lone name is a token under a dozen nodes that all have its span:
//! `(sum (term (factor (atom "x"))))`. They are stored as one [`Record`] with a *level* for each, counted from the
//! outermost. A record has a [`Chain`] of unit productions on top, if the parser took one; then its own node; and below
//! that a token, if its production is that one token.

use crate::chain::Chain;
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
    /// A rule and the one token that it consists of. Only a record has this flavour: its nodes have the other two.
    Wrapped,
    /// A token that recovery assumed.
    Missing,
    /// What recovery skipped or gave up.
    Error,
}

const HEIGHT_MASK: u16 = (1 << HEIGHT_BITS) - 1;
const _: () = assert!(HEIGHT_BITS + PLACE_BITS <= u16::BITS && size_of::<Record>() == 20);

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Record {
    /// Its production if it has one, and else its symbol.
    pub(super) id: u16,
    pub(super) flavour: Flavour,
    /// The number of its nodes.
    pub(super) levels: u8,
    pub(super) chain: Option<Chain>,
    /// For views, the place of its outermost node, and in the low bits that node's height.
    marks: u16,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The number of records below it.
    pub(super) descendants: u32,
}

impl Record {
    #[inline(always)]
    pub(super) fn new(id: u16, flavour: Flavour, start: u32, end: u32, descendants: u32) -> Self {
        Self { id, flavour, levels: 1, chain: None, marks: 0, start, end, descendants }
    }

    /// One of its nodes.
    #[inline]
    pub(super) fn node(&self, tables: &Tables, level: u8) -> RawNode {
        let own = self.levels - 1 - u8::from(self.flavour == Flavour::Wrapped);
        let (id, flavour) = match (self.chain, self.flavour) {
            (Some(chain), Flavour::Repaired) if level < own => (chain.production_at(tables, level), Flavour::Repaired),
            (Some(chain), _) if level < own => (chain.production_at(tables, level), Flavour::Rule),
            (_, Flavour::Wrapped) if level == own => (self.id, Flavour::Rule),
            (_, Flavour::Wrapped) => (tables.first_symbol(self.id), Flavour::Token),
            (_, flavour) => (self.id, flavour),
        };
        RawNode { id, flavour, marks: if level == 0 { self.marks } else { 0 }, start: self.start, end: self.end }
    }

    /// Whether its innermost node is a token of the input.
    #[inline(always)]
    pub(super) fn has_token(&self) -> bool {
        matches!(self.flavour, Flavour::Token | Flavour::Wrapped)
    }

    #[inline]
    pub(super) fn token(&self, tables: &Tables) -> Option<RawNode> {
        self.has_token().then(|| self.node(tables, self.levels - 1))
    }

    #[inline(always)]
    pub(super) fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Adds to its place one that is shifted already.
    #[inline(always)]
    pub(super) fn add_to_marks(&mut self, shifted_place: u16) {
        self.marks += shifted_place;
    }

    #[inline(always)]
    pub(super) fn set_height(&mut self, height: u16) {
        self.marks = self.marks & !HEIGHT_MASK | height;
    }
}

/// What is known of one node.
#[derive(Clone, Copy)]
pub(super) struct RawNode {
    /// Its production if it has one, and else its symbol.
    pub id: u16,
    pub flavour: Flavour,
    marks: u16,
    pub start: u32,
    pub end: u32,
}

impl RawNode {
    #[inline(always)]
    pub fn production(self) -> Option<u16> {
        if matches!(self.flavour, Flavour::Rule | Flavour::Repaired) { Some(self.id) } else { None }
    }

    #[inline]
    pub fn symbol(self, tables: &Tables) -> u16 {
        self.production().map_or(self.id, |production| tables.rule(production))
    }

    pub fn name(self, tables: &Tables) -> &'static str {
        tables.string(tables.symbol(self.symbol(tables), SymbolField::NodeName))
    }

    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Which symbol of its parent's alternative it is. See `grammar_core::model::views`.
    #[inline(always)]
    pub fn place(self) -> u16 {
        self.marks >> HEIGHT_BITS
    }

    /// The height of the outermost repetition in which it starts a round, or 0.
    #[inline(always)]
    pub fn height(self) -> u16 {
        self.marks & HEIGHT_MASK
    }
}
