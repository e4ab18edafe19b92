//! What a binding gives, and how those of several symbols combine.

use crate::model::views::{Count, Occurrence, ViewType};
use crate::syntax::{Binding, Item};

/// The items that a symbol gives, and where their nodes are.
#[derive(Clone)]
pub(super) struct Selection {
    pub count: Count,
    pub item: ViewType,
    /// Their places count from the symbol's start.
    pub occurrences: Vec<Occurrence>,
}

impl Selection {
    /// Each node in the first `length` places, as an `item`.
    pub fn nodes(count: Count, item: ViewType, length: usize) -> Self {
        Self { count, item, occurrences: vec![Occurrence { length, ..Occurrence::default() }] }
    }

    /// The same, for a symbol that starts at the place `start`.
    pub fn at(mut self, start: usize) -> Self {
        self.occurrences.iter_mut().for_each(|occurrence| occurrence.start += start);
        self
    }

    pub fn at_least(self, count: Count) -> Self {
        Self { count: self.count.max(count), ..self }
    }

    /// The same, inside a repetition of this `height`.
    pub fn repeated(mut self, height: usize) -> Self {
        for occurrence in self.occurrences.iter_mut().filter(|occurrence| occurrence.height == 0) {
            occurrence.height = height;
        }
        self.at_least(Count::Many)
    }

    /// Adds the items of `other`. Where their types differ, all are plain nodes.
    pub fn merge(&mut self, other: Self) {
        self.count = self.count.max(other.count);
        if self.item != other.item {
            self.item = ViewType::Node;
        }
        for occurrence in other.occurrences {
            let is_plain = |it: &Occurrence| it.layout.is_none() && !it.is_error;
            match self.occurrences.last_mut() {
                Some(last) if *last == occurrence => {}
                Some(last)
                    if is_plain(last) && is_plain(&occurrence) && last.start + last.length == occurrence.start =>
                {
                    last.length += occurrence.length;
                }
                _ => self.occurrences.push(occurrence),
            }
        }
    }
}

/// A name, with all that is bound to it in one alternative.
pub(super) struct Field<'a> {
    pub name: String,
    /// Its first binding, and the item that this is part of.
    pub binding: (&'a Binding, &'a Item),
    pub selection: Selection,
    /// Whether it is written in an inlined rule. The host's own binding of that name then hides it.
    pub is_inlined: bool,
}

/// The fields of an alternative or of a part of one, in the order written.
#[derive(Default)]
pub(super) struct Fields<'a>(pub Vec<Field<'a>>);

impl<'a> Fields<'a> {
    pub fn map(mut self, change: &dyn Fn(Selection) -> Selection) -> Self {
        for field in &mut self.0 {
            field.selection = change(field.selection.clone());
        }
        self
    }

    /// Adds the fields of a later symbol. A name that both have is bound more than once.
    pub fn then(&mut self, later: Self) {
        self.add(later, Count::Many);
    }

    /// The fields of a choice. A name that some alternative lacks is optional.
    pub fn either(alternatives: Vec<Self>) -> Self {
        let count = alternatives.len();
        let mut names = Vec::new();
        let mut all = Self::default();
        for alternative in alternatives {
            names.extend(alternative.0.iter().map(|field| (field.name.clone(), field.is_inlined)));
            all.add(alternative, Count::One);
        }
        for Field { name, selection, is_inlined, .. } in &mut all.0 {
            if names.iter().filter(|(other, inlined)| other == name && inlined == is_inlined).count() < count {
                selection.count = selection.count.max(Count::Optional);
            }
        }
        all
    }

    fn add(&mut self, others: Self, count_if_shared: Count) {
        for field in others.0 {
            match self.0.iter_mut().find(|known| known.name == field.name) {
                None => self.0.push(field),
                Some(known) if known.is_inlined == field.is_inlined => {
                    known.selection.merge(field.selection.at_least(count_if_shared));
                }
                Some(known) if known.is_inlined => *known = field,
                Some(_) => {}
            }
        }
    }
}
