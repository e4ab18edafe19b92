//! The steps of a parse, kept until it is known that none will be taken back.
//!
//! Recovery may go back a long way, and an action cannot be undone. So actions and trees are made from the journal once
//! the parse is over. It is packed: a reduction or a whole chain takes two bytes, and a token four.

use crate::chain::Chain;
use crate::sink::{Event, Halt, Sink, climb_stepwise};
use crate::tables::{Section, Setting, Tables, grammar, token};
use crate::token::Token;
use alloc::vec::Vec;
use core::num::NonZeroU16;
use core::ops::Range;

/// The word for an event that cannot be packed. A word below it is a production, or past those a chain.
const UNPACKED: u16 = 0x7FFF;
/// Set in both words of a token, so that the journal can be read in either direction.
const TOKEN: u16 = 0x8000;
/// The other 30 bits hold the token's kind, its distance from the token before and its length, with this many each.
const FIELD_BITS: u32 = 10;
const FIELD: usize = (1 << FIELD_BITS) - 1;

/// Source code takes about a word for each byte. Room is made for that, up to this many.
const MOST_RESERVED: usize = 1 << 22;

/// A place between two events.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// The number of words before it.
    pub words: usize,
    unpacked: usize,
    /// The end of the last token that was shifted before it.
    previous_end: usize,
}

pub(crate) struct Journal {
    tables: &'static Tables,
    words: Vec<u16>,
    unpacked: Vec<Event>,
    previous_end: usize,
    input_length: usize,
}

impl Journal {
    pub fn new(tables: &'static Tables, input_length: usize) -> Self {
        let words = Vec::with_capacity(input_length.min(MOST_RESERVED));
        Self { tables, words, unpacked: Vec::new(), previous_end: 0, input_length }
    }

    /// A journal for an input whose end is not known.
    pub fn open_ended(tables: &'static Tables) -> Self {
        Self { input_length: usize::MAX, ..Self::new(tables, 0) }
    }

    pub fn push(&mut self, event: Event) {
        match event {
            Event::Shift(token) => self.shift(token),
            Event::Reduce(production) => _ = self.reduce(production, 0),
            _ => self.push_unpacked(event),
        }
    }

    /// The journal with `events` at its end.
    pub fn with(mut self, events: &[Event]) -> Self {
        events.iter().for_each(|&event| self.push(event));
        self
    }

    #[cold]
    fn push_unpacked(&mut self, event: Event) {
        self.words.push(UNPACKED);
        self.unpacked.push(event);
    }

    #[cold]
    fn shift_unpacked(&mut self, kind: u16, index: u32, start: usize, end: usize) {
        self.push_unpacked(Event::Shift(Token { index, ..Token::new(kind, start, end) }));
    }

    pub fn end(&self) -> Place {
        Place { words: self.words.len(), unpacked: self.unpacked.len(), previous_end: self.previous_end }
    }

    /// Forgets the events after `place`.
    pub fn truncate(&mut self, place: Place) {
        self.words.truncate(place.words);
        self.unpacked.truncate(place.unpacked);
        self.previous_end = place.previous_end;
    }

    /// Gives back the spare room if there is much, before the result is built beside it.
    pub fn shrink(&mut self) {
        if self.words.capacity() > 2 * self.words.len() {
            self.words.shrink_to_fit();
        }
    }

    /// The end of the last text that was shifted or skipped.
    pub fn text_end(&self) -> usize {
        let skipped = |event: &Event| if let Event::Skip(token) = event { Some(token.end) } else { None };
        self.previous_end.max(self.unpacked.iter().rev().find_map(skipped).unwrap_or(0))
    }

    #[inline]
    pub fn events(&self) -> Events<'_> {
        self.between(Place::default(), self.end())
    }

    #[inline]
    pub fn between(&self, from: Place, to: Place) -> Events<'_> {
        Events {
            tables: self.tables,
            chain: 0..0,
            words: &self.words[from.words..to.words],
            unpacked: &self.unpacked[from.unpacked..to.unpacked],
            previous_end: from.previous_end,
            next_start: (usize::MAX, self.input_length),
            input_length: self.input_length,
        }
    }

    /// Calls `undo` for the steps between two places, last first: with a production, or with `None` for any other step.
    pub fn undo(&self, from: Place, to: Place, mut undo: impl FnMut(Option<u16>)) {
        let mut words = self.words[from.words..to.words].iter().rev();
        let mut unpacked = self.unpacked[from.unpacked..to.unpacked].iter().rev();
        while let Some(&word) = words.next() {
            if let Some(chain) = as_chain(self.tables, word) {
                chain.productions(self.tables).rev().for_each(|production| undo(Some(production)));
                continue;
            }
            undo(match word {
                ..UNPACKED => Some(word),
                UNPACKED => unpacked.next().and_then(|&it| if let Event::Reduce(it) = it { Some(it) } else { None }),
                _ => words.next().and(None),
            });
        }
    }
}

#[inline(always)]
fn as_chain(tables: &Tables, word: u16) -> Option<Chain> {
    let offset = word.saturating_sub(tables.setting(Setting::Productions) as u16);
    NonZeroU16::new(offset).filter(|_| word < UNPACKED).map(Chain)
}

impl Sink for Journal {
    #[inline(always)]
    fn shift(&mut self, Token { kind, index, start, end, .. }: Token) {
        let gap = start.wrapping_sub(self.previous_end);
        self.previous_end = end;
        let has_payload = self.tables.has(grammar::FOREIGN) && self.tables.token_is(kind, token::PAYLOAD);
        if usize::from(kind) | gap | (end - start) > FIELD || has_payload {
            return self.shift_unpacked(kind, index, start, end);
        }
        let bits = usize::from(kind) | gap << FIELD_BITS | (end - start) << (2 * FIELD_BITS);
        self.words.extend_from_slice(&[TOKEN | bits as u16, TOKEN | (bits >> 15) as u16]);
    }

    #[inline(always)]
    fn reduce(&mut self, production: u16, _: usize) -> Result<(), Halt> {
        if production < UNPACKED {
            self.words.push(production);
        } else {
            self.push_unpacked(Event::Reduce(production));
        }
        Ok(())
    }

    #[inline(always)]
    fn climb(&mut self, tables: &Tables, chain: Chain, next_start: usize) -> Result<(), Halt> {
        let word = tables.setting(Setting::Productions) + usize::from(chain.0.get());
        if word >= UNPACKED.into() {
            return climb_stepwise(self, tables, chain, next_start);
        }
        self.words.push(word as u16);
        Ok(())
    }
}

/// How much of a journal is still to be read. It falls with each event.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Left {
    words: usize,
    in_chain: usize,
}

/// What a sink needs of [`Events::feed`].
#[derive(Clone, Copy)]
pub(crate) struct Wants {
    /// Where the token after an empty production starts. That takes a look ahead.
    pub starts: bool,
    /// Each chain at once. A sink that may refuse a production in it gets only idle ones so.
    pub whole_chains: bool,
}

/// Reads a journal forwards. A chain comes as its productions, unless the reader [takes](Self::take_chain) it whole.
#[derive(Clone)]
pub(crate) struct Events<'j> {
    tables: &'static Tables,
    /// The productions that are left of a chain, in [`Section::Chains`].
    chain: Range<usize>,
    words: &'j [u16],
    unpacked: &'j [Event],
    previous_end: usize,
    /// The last answer of [`Self::next_start`], after the number of words that are left once its token is read.
    next_start: (usize, usize),
    input_length: usize,
}

impl Events<'_> {
    #[inline(always)]
    pub fn left(&self) -> Left {
        Left { words: self.words.len(), in_chain: self.chain.len() }
    }

    /// Reports the packed events that come next to `sink`: all, or up to one that is not packed, or up to a reduction
    /// that it refuses, which then still comes next. It must not be inside a chain.
    ///
    /// This is the fast way to read a journal. `tables` specialise it, if they are constant.
    #[inline(always)]
    pub fn feed(&mut self, tables: &'static Tables, sink: &mut impl Sink, wants: Wants) -> Result<(), Halt> {
        // A copy can stay in registers.
        let mut rest = Self { tables, ..self.clone() };
        let result = rest.feed_in_place(sink, wants);
        *self = rest;
        result
    }

    #[inline(always)]
    fn feed_in_place(&mut self, sink: &mut impl Sink, wants: Wants) -> Result<(), Halt> {
        let tables = self.tables;
        loop {
            match *self.words {
                [first @ (TOKEN..), second, ref rest @ ..] => {
                    self.words = rest;
                    sink.shift(self.unpack_token(first, second));
                }
                [] | [(UNPACKED..), ..] => return Ok(()),
                [word, ref rest @ ..] => {
                    let Some(chain) = as_chain(tables, word) else {
                        let needs_start = wants.starts && tables.length(word) == 0;
                        sink.reduce(word, if needs_start { self.next_start() } else { 0 })?;
                        self.words = rest;
                        continue;
                    };
                    if wants.whole_chains || chain.is_idle(tables) {
                        sink.climb(tables, chain, 0)?;
                        self.words = rest;
                        continue;
                    }
                    let words = chain.words(tables);
                    for index in words.clone() {
                        sink.reduce(tables.word(Section::Chains, index), 0)?;
                        self.words = rest;
                        self.chain = index + 1..words.end;
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn unpack_token(&mut self, first: u16, second: u16) -> Token {
        let bits = usize::from(first ^ TOKEN) | usize::from(second ^ TOKEN) << 15;
        let start = self.previous_end + (bits >> FIELD_BITS & FIELD);
        self.previous_end = start + (bits >> (2 * FIELD_BITS));
        Token::new((bits & FIELD) as u16, start, self.previous_end)
    }

    /// Takes the chain that comes next, if one does and it `is_wanted`.
    #[inline(always)]
    pub fn take_chain(&mut self, is_wanted: impl FnOnce(Chain) -> bool) -> Option<Chain> {
        let (&word, rest) = self.words.split_first()?;
        let chain = as_chain(self.tables, word).filter(|&chain| self.chain.is_empty() && is_wanted(chain))?;
        self.words = rest;
        Some(chain)
    }

    /// Where the next token that is shifted starts. Asking after each event takes linear time in all.
    #[inline(always)]
    pub fn next_start(&mut self) -> usize {
        if self.words.len() <= self.next_start.0 {
            self.next_start = self.clone().find_next_start();
        }
        self.next_start.1
    }

    #[inline]
    fn find_next_start(mut self) -> (usize, usize) {
        let start = self.find_map(|event| if let Event::Shift(token) = event { Some(token.start) } else { None });
        (self.words.len(), start.unwrap_or(self.input_length))
    }
}

impl Iterator for Events<'_> {
    type Item = Event;

    #[inline(always)]
    fn next(&mut self) -> Option<Event> {
        if let Some(chain) = self.take_chain(|_| true) {
            self.chain = chain.words(self.tables);
        }
        if let Some(index) = self.chain.next() {
            return Some(Event::Reduce(self.tables.word(Section::Chains, index)));
        }
        let word = *self.words.split_off_first()?;
        if word < UNPACKED {
            return Some(Event::Reduce(word));
        }
        if word > UNPACKED {
            let second = *self.words.split_off_first()?;
            return Some(Event::Shift(self.unpack_token(word, second)));
        }
        let event = *self.unpacked.split_off_first()?;
        if let Event::Shift(token) = event {
            self.previous_end = token.end;
        }
        Some(event)
    }
}
