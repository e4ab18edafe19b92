//! The tokens that could have come, and a short way to list them.
//!
//! This code is in the binary of everyone who calls `parse`, so it is written to be small.

use crate::tables::{END, Section, Setting, SymbolField, Tables, TokenField};
use alloc::vec::Vec;
use core::fmt::{self, Display};
use grammar_format::phrase;

/// The most names that a message lists.
const LONGEST: usize = 6;
/// In place of a state: the token cannot come.
const IMPOSSIBLE: u16 = u16::MAX;
/// In place of a state: the token can come, but no LR parser is running.
const UNKNOWN: u16 = u16::MAX - 1;

/// `Display` gives `; expected a, b or c`, or nothing if no token could come.
pub(crate) struct Expected {
    tables: &'static Tables,
    /// For each token, the LR state that would shift it.
    states: Vec<u16>,
}

impl Tables {
    /// The string that names a token in a message, where a literal, too, goes by its label.
    #[inline(never)]
    fn shown_string(&self, token: u16) -> u16 {
        match self.symbol(token, SymbolField::Label) {
            0 => self.token(token, TokenField::Expected),
            label => label,
        }
    }

    /// A token as a message names it.
    pub(crate) fn shown_name(&self, token: u16) -> &'static str {
        self.string(self.shown_string(token))
    }

    /// The [`phrase`] word of `state`.
    pub(crate) fn phrase(&self, state: u16) -> u16 {
        self.word(Section::Resumptions, self.long(Section::ResumptionOffsets, state.into()))
    }

    /// Whether `token`, which `state` would shift, ends the phrase before it.
    fn ends_phrase(&self, state: u16, token: u16) -> bool {
        let target = if state == UNKNOWN { None } else { self.shift_target(state, token) };
        target.is_some_and(|target| self.phrase(target) & phrase::AFTER_ENDER != 0)
    }

    #[inline(never)]
    fn label_word(&self, index: usize) -> u16 {
        self.word(Section::Labels, index)
    }

    /// Reads the counted list at `index` of the labels, and moves on past it.
    fn label_list(&self, index: &mut usize) -> impl ExactSizeIterator<Item = u16> + Clone + use<'_> {
        let start = *index + 1;
        *index = start + usize::from(self.label_word(*index));
        (start..*index).map(|index| self.label_word(index))
    }
}

impl Expected {
    /// For `backtrack`, which has no one LR stack.
    pub fn without_states(tables: &'static Tables, mut can_take: impl FnMut(u16) -> bool) -> Self {
        Self::new(tables, &mut |token| can_take(token).then_some(UNKNOWN))
    }

    /// `state` tells for each token which LR state would shift it, if any would.
    pub fn new(tables: &'static Tables, state: &mut dyn FnMut(u16) -> Option<u16>) -> Self {
        let mut states = alloc::vec![IMPOSSIBLE; tables.setting(Setting::Tokens)];
        for token in tables.input_tokens() {
            states[usize::from(token)] = state(token).unwrap_or(IMPOSSIBLE);
        }
        Self { tables, states }
    }

    #[inline(never)]
    fn state(&self, token: u16) -> u16 {
        self.states[usize::from(token)]
    }

    pub fn contains(&self, token: u16) -> bool {
        self.state(token) != IMPOSSIBLE
    }

    pub fn has_closer(&self) -> bool {
        (0..self.states.len() as u16).any(|token| self.contains(token) && self.tables.opens(token) < 0)
    }

    /// The exact list.
    pub fn names(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        let mut seen = Vec::new();
        for token in self.tables.input_tokens() {
            let string = self.tables.token(token, TokenField::Expected);
            if self.state(token) != IMPOSSIBLE && is_new(&mut seen, string) {
                names.push(self.tables.string(string));
            }
        }
        names
    }

    /// Lists the label of each rule that could start here and of each class that could come, and returns the tokens that
    /// those stand for.
    fn list_labels(&self, list: &mut Shortlist) -> Vec<u16> {
        let tables = self.tables;
        let mut index = 1;
        let mut covered = Vec::new();
        while index < tables.words(Section::Labels) {
            let label = tables.label_word(index - 1);
            let first = tables.label_list(&mut index);
            let starts = tables.label_list(&mut index);
            // The same tokens may be wanted for another reason, as a name is where a type could also be one.
            let starts_rule = |state| state == UNKNOWN && first.len() > 1 || starts.clone().any(|start| start == state);
            let is_expected = |&token: &u16| self.state(token) != IMPOSSIBLE;
            let mut uncovered = first.clone().filter(|token| is_expected(token) && !has(&covered, *token));
            let applies = match starts.len() {
                // A sign alone, where an operand should be, is not "an operator".
                0 => 2 * uncovered.count() > first.len(),
                _ => first.clone().all(|it| is_expected(&it)) && uncovered.any(|token| starts_rule(self.state(token))),
            };
            if applies {
                // A rule that starts only with signs, as one of operators does, counts as a class too.
                let is_sign = |token| {
                    let text = tables.bytes(tables.token(token, TokenField::Text));
                    text.first().is_some_and(u8::is_ascii_punctuation) && tables.opens(token) == 0
                };
                let is_class = starts.len() == 0 || first.clone().all(is_sign);
                first.for_each(|token| _ = is_new(&mut covered, token));
                list.offer(label, 0, if is_class { Role::Class } else { Role::Other }, false);
            }
            index += 1;
        }
        covered
    }
}

#[inline(never)]
#[expect(clippy::manual_contains, reason = "`contains` is unrolled to several times the size")]
fn has(numbers: &[u16], number: u16) -> bool {
    numbers.iter().any(|&other| other == number)
}

/// Adds `number` to a set, and tells whether it was missing.
#[inline(never)]
fn is_new(set: &mut Vec<u16>, number: u16) -> bool {
    let is_new = !has(set, number);
    if is_new {
        set.push(number);
    }
    is_new
}

/// What a name stands for, in the order in which a long message lists them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Closer,
    /// Any other token that ends the phrase before it, such as `then` or `;`.
    Ender,
    Other,
    End,
    Class,
}

#[derive(Clone, Copy)]
struct Offer {
    /// A string of the tables.
    name: u16,
    /// How many tokens the same state would shift; 0 for a label.
    peers: u16,
    role: Role,
}

/// Names, of which a message shows those with the fewest peers: the one token that ends a phrase says more than any of
/// twenty operators that could go on with it.
#[derive(Default)]
struct Shortlist {
    offers: Vec<Offer>,
}

impl Shortlist {
    #[inline(never)]
    fn offer(&mut self, name: u16, peers: u16, role: Role, is_labelled_literal: bool) {
        match self.offers.iter_mut().find(|offer| offer.name == name) {
            // Literals that have one label are a class.
            Some(known) if is_labelled_literal => *known = Offer { name, peers: 0, role: Role::Class },
            Some(_) => {}
            None => self.offers.push(Offer { name, peers, role }),
        }
    }

    /// Takes out the first offer that has the least `key`.
    #[inline(never)]
    fn take_least(&mut self, key: fn(&Offer) -> u32) -> Option<Offer> {
        let index = (0..self.offers.len()).min_by_key(|&index| key(&self.offers[index]))?;
        Some(self.offers.remove(index))
    }
}

impl Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = Shortlist::default();
        let covered = self.list_labels(&mut list);
        for token in self.tables.input_tokens() {
            let state = self.state(token);
            if state != IMPOSSIBLE && !has(&covered, token) {
                let peers = self.states.iter().fold(0, |peers, &other| peers + u16::from(other == state));
                let role = match token {
                    END => Role::End,
                    _ if self.tables.opens(token) < 0 => Role::Closer,
                    _ if self.tables.ends_phrase(state, token) => Role::Ender,
                    _ => Role::Other,
                };
                let name = self.tables.shown_string(token);
                list.offer(name, peers, role, name != self.tables.token(token, TokenField::Expected));
            }
        }
        let total = list.offers.len();
        // A few plain tokens are read at a glance, in the order of the grammar.
        let is_long = total > LONGEST || list.offers.iter().any(|offer| offer.role == Role::Class);
        let mut shown = list;
        if is_long {
            let count = if total > LONGEST { LONGEST - 1 } else { LONGEST };
            let importance = |offer: &Offer| if offer.role <= Role::Ender { 0 } else { offer.peers.into() };
            let mut rest = core::mem::take(&mut shown);
            while shown.offers.len() < count
                && let Some(offer) = rest.take_least(importance)
            {
                shown.offer(offer.name, offer.peers, offer.role, false);
            }
        }
        let mut written = 0;
        while let Some(offer) = shown.take_least(if is_long { |offer| offer.role as u32 } else { |_| 0 }) {
            written += 1;
            f.write_str(match written {
                1 => "; expected ",
                _ if written == total => " or ",
                _ => ", ",
            })?;
            f.write_str(self.tables.string(offer.name))?;
        }
        if written < total { write!(f, " or {} more", total - written) } else { Ok(()) }
    }
}
