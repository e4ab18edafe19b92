//! Makes a tree from a journal, which may hold what recovery assumed, skipped or gave up.

use super::builder::{Builder, Open};
use super::record::{Flavour, Record};
use crate::journal::{Events, Journal, Wants};
use crate::sink::{Event, Sink};
use crate::tables::{ERROR, NOTHING, SymbolField, Tables};
use crate::token::Token;

impl Builder<'_> {
    /// Makes the records for `journal`. The stretches between repairs are specialised by the request's constant tables.
    #[inline(always)]
    pub fn replay(&mut self, tables: &'static Tables, journal: &Journal) {
        let mut events = journal.events();
        let mut has_repairs = false;
        while self.replay_to_token(&mut events, &mut has_repairs) {
            _ = events.feed(tables, &mut self.sink(tables), Wants { starts: true, whole_chains: true });
        }
        if has_repairs || self.records.is_empty() {
            self.adopt_strays();
            self.stretch_spans();
            self.mark_repairs();
        }
    }

    /// Takes events of any kind up to and with the next token of the input, and tells whether there was one.
    fn replay_to_token(&mut self, events: &mut Events, has_repairs: &mut bool) -> bool {
        let tables = self.request.tables;
        // Where the current run of skipped text began.
        let mut skipped = None;
        while let Some(event) = events.next() {
            if let Some(from) = skipped.take_if(|_| !matches!(event, Event::Skip(_) | Event::Abandon { .. })) {
                self.cover(from, ERROR, Flavour::Error);
            }
            *has_repairs |= !matches!(event, Event::Shift(_) | Event::Reduce(_));
            match event {
                Event::Shift(token) => {
                    self.sink(tables).shift(token);
                    return true;
                }
                Event::Reduce(production) => {
                    // Only an empty production has a use for the start, which takes a look ahead.
                    let next_start = if tables.length(production) == 0 { events.next_start() } else { 0 };
                    if self.ends_with_token() {
                        _ = self.sink(tables).reduce(production, next_start);
                    } else {
                        self.reduce(tables, production, next_start);
                    }
                    if let Some(chain) = events.take_chain(|_| true) {
                        _ = self.sink(tables).climb(tables, chain, 0);
                    }
                }
                Event::Insert(kind) => {
                    let end = self.previous_end as usize;
                    self.open.push(self.here(events.next_start()));
                    self.leaf(Token::new(kind, end, end), Flavour::Missing);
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
                    } else if symbol != ERROR && tables.symbol(symbol, SymbolField::Kind) != 0 {
                        self.cover(from, symbol, Flavour::Abandoned);
                    }
                }
            }
        }
        skipped.into_iter().for_each(|from| self.cover(from, ERROR, Flavour::Error));
        false
    }

    /// Whether the last record is a token of the input, and not something that recovery put in its place or after it.
    fn ends_with_token(&self) -> bool {
        self.records.last().is_some_and(|record| record.flavour == Flavour::Token)
    }

    /// Moves text that was skipped before or after the entry's node into it.
    fn adopt_strays(&mut self) {
        let tables = self.request.tables;
        let is_stray = |record: &&Record| matches!(record.flavour, Flavour::Token | Flavour::Missing | Flavour::Error);
        let mut end = self.records.len();
        while let Some(stray) = self.records[..end].last().filter(is_stray) {
            end -= stray.descendants as usize + 1;
        }
        let everything = Open { first_record: 0, start: u32::MAX };
        let Some(root) = end.checked_sub(1) else {
            return self.cover(everything, tables.entry_rule(self.request.entry), Flavour::Abandoned);
        };
        // The strays are children of the outermost node alone, so each node below it gets a record of its own.
        let record = self.records[root];
        let innermost = record.levels - 1;
        let below = (1..=innermost).rev().map(|level| {
            let node = record.node(tables, level);
            Record::new(node.id, node.flavour, node.start, node.end, record.descendants + u32::from(innermost - level))
        });
        self.records.splice(root..=root, below);
        let outermost = record.node(tables, 0);
        self.cover(everything, outermost.id, outermost.flavour);
    }

    /// Stretches each rule's span over skipped text that came before its first token.
    fn stretch_spans(&mut self) {
        // The first token at or after each record, found backwards.
        let mut first_token = alloc::vec![u32::MAX; self.records.len() + 1];
        for (index, record) in self.records.iter().enumerate().rev() {
            first_token[index] = if record.has_token() { record.start } else { first_token[index + 1] };
        }
        for (index, record) in self.records.iter_mut().enumerate() {
            record.start = first_token[index - record.descendants as usize].min(record.start);
        }
    }

    /// Marks each rule that has anything assumed or skipped below it.
    fn mark_repairs(&mut self) {
        let mut last_repair = None;
        for (index, record) in self.records.iter_mut().enumerate() {
            match record.flavour {
                Flavour::Missing | Flavour::Error => last_repair = Some(index),
                Flavour::Rule if last_repair >= Some(index - record.descendants as usize) => {
                    record.flavour = Flavour::Repaired;
                }
                _ => {}
            }
        }
    }
}
