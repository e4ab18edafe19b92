//! The tokens that could have come, and a short way to list them.

use crate::lr::Stack;
use crate::tables::{Section, SymbolField, Tables, TokenField};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

/// The most names that a message lists.
const LONGEST: usize = 6;

#[derive(Clone, Copy)]
struct Possible {
    token: u16,
    /// The LR state that would shift it.
    state: Option<u16>,
}

pub(super) struct Expected {
    tables: &'static Tables,
    tokens: Vec<Possible>,
}

impl Tables {
    /// A token as `expected()` lists it.
    pub(crate) fn expected_name(&self, token: u16) -> &'static str {
        self.string(self.token(token, TokenField::Expected))
    }

    /// A token as a message names it: a literal, too, goes by its label.
    pub(crate) fn shown_name(&self, token: u16) -> &'static str {
        match self.symbol(token, SymbolField::Label) {
            0 => self.expected_name(token),
            label => self.string(label),
        }
    }

    /// Reads the counted list at `index` of the labels, and moves on past it.
    fn label_list(&self, index: &mut usize) -> impl Iterator<Item = u16> + Clone + use<'_> {
        let start = *index + 1;
        *index = start + self.word(Section::Labels, *index) as usize;
        (start..*index).map(|index| self.word(Section::Labels, index))
    }
}

impl Expected {
    pub fn new(tables: &'static Tables, stack: &mut Stack) -> Self {
        let mut tokens = Vec::new();
        for token in tables.input_tokens() {
            let mut branch = stack.branch();
            if stack.try_shift(&mut branch, token) {
                branch.pop(1);
                tokens.push(Possible { token, state: Some(stack.top_of(&branch)) });
            }
        }
        Self { tables, tokens }
    }

    /// For `backtrack`, which has no LR table.
    pub fn without_states(tables: &'static Tables, mut can_take: impl FnMut(u16) -> bool) -> Self {
        let tokens = tables.input_tokens().filter(|&token| can_take(token));
        Self { tables, tokens: tokens.map(|token| Possible { token, state: None }).collect() }
    }

    pub fn has_closer(&self) -> bool {
        self.tokens.iter().any(|possible| self.tables.opens(possible.token) < 0)
    }

    /// The exact list.
    pub fn names(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for possible in &self.tokens {
            let name = self.tables.expected_name(possible.token);
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// The labels of the rules that could start here and the tokens that those leave over, each with the number of
    /// its peers. The one token that ends a phrase says more than any of twenty operators that could go on with it.
    fn labelled(&self) -> Vec<(&'static str, usize)> {
        let (tables, mut index, mut names) = (self.tables, 0, Vec::new());
        let mut add = |name, peers| {
            if names.iter().all(|&(known, _)| known != name) {
                names.push((name, peers));
            }
        };
        let mut covered = alloc::vec![false; self.tokens.len()];
        let place = |token| self.tokens.iter().position(|possible| possible.token == token);
        while index < tables.words(Section::Labels) {
            let rule = tables.word(Section::Labels, index);
            index += 1;
            let (first, states) = (tables.label_list(&mut index), tables.label_list(&mut index));
            // The same tokens may be wanted for another reason, as a name is where a type could also be one.
            let starts_rule = |place: usize| match self.tokens[place].state {
                Some(state) => states.clone().any(|start| start == state),
                None => first.clone().count() > 1,
            };
            if first.clone().all(|token| place(token).is_some())
                && first.clone().filter_map(place).any(|place| !covered[place] && starts_rule(place))
            {
                first.filter_map(place).for_each(|place| covered[place] = true);
                add(tables.string(tables.symbol(rule, SymbolField::Label)), 0);
            }
        }
        for (possible, _) in self.tokens.iter().zip(covered).filter(|&(_, covered)| !covered) {
            let peers = self.tokens.iter().filter(|other| other.state == possible.state).count();
            add(tables.shown_name(possible.token), peers);
        }
        names
    }

    /// Appends `; expected a, b or c`.
    pub fn describe(&self, message: &mut String) {
        let names = self.labelled();
        let shown = if names.len() > LONGEST { LONGEST - 1 } else { names.len() };
        let mut written = 0;
        for (index, &(name, peers)) in names.iter().enumerate() {
            let is_better = |&(other, &(_, other_peers)): &(usize, &(_, usize))| (other_peers, other) < (peers, index);
            if names.iter().enumerate().filter(is_better).nth(shown - 1).is_none() {
                written += 1;
                message.push_str(match written {
                    1 => "; expected ",
                    _ if written == names.len() => " or ",
                    _ => ", ",
                });
                message.push_str(name);
            }
        }
        if shown < names.len() {
            _ = write!(message, " or {} more", names.len() - shown);
        }
    }
}
