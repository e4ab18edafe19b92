//! Makes a tree's records from a parser's reports.

use super::record::{Flavour, Record};
use crate::chain::Chain;
use crate::error::{Details, ErrorKind, Locator};
use crate::lines::Lines;
use crate::request::Request;
use crate::sink::{Halt, Sink};
use crate::tables::{ERROR, ProductionField, Section, Tables, shape};
use crate::token::Token;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// Source code takes a record for every three to eight bytes. Room is made for the fewest, up to this many.
const MOST_RESERVED: usize = 1 << 20;

/// A symbol on the parser's stack.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub first_record: u32,
    /// The start of the token that came next when the symbol began.
    pub start: u32,
}

pub(crate) struct Builder<'a> {
    pub(super) request: Request<'a>,
    /// Children before their parents, as a parser finishes them.
    pub(super) records: Vec<Record>,
    pub(super) open: Vec<Open>,
    pub(super) previous_end: u32,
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
        let length = request.input.bytes.len();
        u32::try_from(length).map_err(|_| too_large(request))?;
        let records = Vec::with_capacity((length / 8).min(MOST_RESERVED));
        Ok(Self { request, records, open: Vec::with_capacity(64), previous_end: 0 })
    }

    /// The records of a tree that holds nothing.
    pub fn error_root() -> Vec<Record> {
        alloc::vec![Record::new(ERROR, Flavour::Error, 0, 0, 0)]
    }

    /// The builder as a sink. `tables` are the request's, and specialise it if they are constant.
    #[inline(always)]
    pub fn sink(&mut self, tables: &'static Tables) -> Building<'_, 'a> {
        Building { tables, builder: self }
    }

    #[inline(always)]
    pub(super) fn here(&self, start: usize) -> Open {
        Open { first_record: self.records.len() as u32, start: start as u32 }
    }

    #[inline(always)]
    pub(super) fn leaf(&mut self, token: Token, flavour: Flavour) {
        self.previous_end = token.end as u32;
        self.records.push(Record::new(token.kind, flavour, token.start as u32, token.end as u32, 0));
    }

    /// Puts a node over all that has come since `from`. `id` is its production if it has one, and else its symbol.
    #[inline(always)]
    pub(super) fn cover(&mut self, from: Open, id: u16, flavour: Flavour) {
        let end = self.previous_end;
        let descendants = (self.records.len() as u32).wrapping_sub(from.first_record);
        self.records.push(Record::new(id, flavour, from.start.min(end), end, descendants));
    }

    /// Makes one symbol of the last `count`, and returns where it began.
    #[inline(always)]
    pub(super) fn merge(&mut self, count: usize, empty: Open) -> Open {
        if count == 0 {
            self.open.push(empty);
            return empty;
        }
        let first = self.open.len() - count;
        let from = self.open[first];
        self.open.truncate(first + 1);
        from
    }

    /// Applies a production of any shape.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn reduce(&mut self, tables: &Tables, production: u16, next_start: usize) {
        if tables.shape_is(production, shape::PLACES) {
            self.place(tables, production);
        }
        let from = self.merge(tables.length(production), self.here(next_start));
        if tables.shape_is(production, shape::NODE) {
            self.cover(from, production, Flavour::Rule);
        }
    }

    /// For views, tells the nodes of the last symbols which symbol of `production` each is part of.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn place(&mut self, tables: &Tables, production: u16) {
        let offset = tables.production(production, ProductionField::Places);
        let &[height, round, count, ref places @ ..] = tables.words_from(Section::Places, offset.into()) else {
            return;
        };
        let [height, round, count] = [height, round, count].map(u16::from_le_bytes);
        let records = self.records.as_mut_slice();
        // Children come before their parents, so the records that have no parent yet are found from the end.
        let mut end = records.len();
        let count = usize::from(count);
        let symbols = &self.open[self.open.len() - count..][..count];
        let places = &places[..count];
        for index in (0..count).rev() {
            while end > symbols[index].first_record as usize {
                let record = &mut records[end - 1];
                record.add_to_marks(u16::from_le_bytes(places[index]));
                end -= 1 + record.descendants as usize;
            }
        }
        if height != 0 {
            let round = self.open[self.open.len() - usize::from(round)].first_record as usize;
            let mut end = records.len();
            while end > round {
                let record = &mut records[end - 1];
                end -= 1 + record.descendants as usize;
                if end == round {
                    record.set_height(height);
                }
            }
        }
    }

    /// The records with parents before their children, so that a walk reads them in order.
    pub fn finish(mut self) -> Result<Vec<Record>, Box<Details>> {
        u32::try_from(self.records.len()).map_err(|_| too_large(self.request))?;
        put_parents_first(&mut self.records);
        Ok(self.records)
    }
}

/// Reorders `records` in place, from the end. A parent is held back until its first descendant has been written, so
/// what is written never overtakes what is read.
fn put_parents_first(records: &mut [Record]) {
    // Each parent that is held back, with the index of the first descendant of the one held before it.
    let mut held: Vec<(Record, u32)> = Vec::new();
    let mut first = u32::MAX;
    for index in (0..records.len()).rev() {
        let record = records[index];
        if record.descendants > 0 {
            held.push((record, first));
            first = index as u32 - record.descendants;
            continue;
        }
        records[index + held.len()] = record;
        while first == index as u32
            && let Some((parent, outer_first)) = held.pop()
        {
            records[index + held.len()] = parent;
            first = outer_first;
        }
    }
}

/// See [`Builder::sink`].
pub(crate) struct Building<'b, 'a> {
    tables: &'static Tables,
    builder: &'b mut Builder<'a>,
}

impl Sink for Building<'_, '_> {
    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.builder.open.push(self.builder.here(token.start));
        self.builder.leaf(token, Flavour::Token);
    }

    #[inline(always)]
    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        if !self.tables.shape_is(production, shape::WRAPS_TOKEN) {
            self.builder.reduce(self.tables, production, next_start);
        } else if let Some(token) = self.builder.records.last_mut() {
            token.id = production;
            token.flavour = Flavour::Wrapped;
            token.levels = 2;
        }
        Ok(())
    }

    #[inline(always)]
    fn climb(&mut self, tables: &Tables, chain: Chain, _: usize) -> Result<(), Halt> {
        let mut above = chain.levels(tables);
        // A group has left no record, so the chain's innermost node gets one.
        if !chain.starts_on_node(tables) {
            let Some(innermost) = above.checked_sub(1) else { return Ok(()) };
            above = innermost;
            let from = self.builder.open[self.builder.open.len() - 1];
            self.builder.cover(from, chain.production_at(tables, innermost), Flavour::Rule);
        }
        if let Some(record) = self.builder.records.last_mut() {
            record.chain = Some(chain);
            record.levels += above;
        }
        Ok(())
    }
}
