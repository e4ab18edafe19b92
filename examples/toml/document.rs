//! TOML's values, and the rules for which table a key may add to.

use super::datetime::Datetime;
use std::borrow::Cow;
use std::collections::btree_map::{BTreeMap, Entry};
use std::mem;

/// Each part of a key nests a table, and dropping or printing tables recurses.
const MOST_KEY_PARTS: usize = 50;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    String(Cow<'a, str>),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    Datetime(Datetime),
    Array(Vec<Value<'a>>),
    Table(Table<'a>),
}

#[derive(Debug, Default, PartialEq)]
pub struct Table<'a> {
    pub entries: BTreeMap<Cow<'a, str>, Value<'a>>,
    origin: Origin,
}

/// What made a table, which decides what may still add to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Origin {
    /// It is the `a` of `[a.b]`, and is still to be defined.
    #[default]
    Implied,
    /// `[a]` or `[[a]]`. A later header may add a table to it.
    Header,
    /// It is the `a` of `a.b = 1`. Other dotted keys may add to it too.
    Dotted,
    /// `{ … }`. Nothing may add to it.
    Inline,
}

/// `a.b.c`.
pub struct Key<'a> {
    parents: Vec<Cow<'a, str>>,
    name: Cow<'a, str>,
}

impl<'a> Key<'a> {
    pub fn new(name: Cow<'a, str>) -> Self {
        Self { parents: Vec::new(), name }
    }

    /// This key, a dot and `name`.
    pub fn then(mut self, name: Cow<'a, str>) -> Result<Self, String> {
        self.parents.push(mem::replace(&mut self.name, name));
        if self.parents.len() < MOST_KEY_PARTS {
            Ok(self)
        } else {
            Err(format!("a key has more than {MOST_KEY_PARTS} parts"))
        }
    }
}

fn defined_twice(name: &str) -> String {
    format!("`{}` is already defined", name.escape_debug())
}

impl<'a> Value<'a> {
    /// The table that a header's path leads to, where it names this value. In an array of tables, that is the last.
    fn open_to_headers(&mut self) -> Option<&mut Table<'a>> {
        let last = match self {
            Self::Array(items) => items.last_mut()?,
            other => other,
        };
        match last {
            Self::Table(table) if table.origin != Origin::Inline => Some(table),
            _ => None,
        }
    }
}

impl<'a> Table<'a> {
    pub fn inline(pairs: Vec<(Key<'a>, Value<'a>)>) -> Result<Self, String> {
        let mut table = Self { origin: Origin::Inline, ..Self::default() };
        pairs.into_iter().try_for_each(|(key, value)| table.assign(key, value))?;
        Ok(table)
    }

    /// The value of `name`, which is a new table if there was none.
    fn child(&mut self, name: Cow<'a, str>) -> &mut Value<'a> {
        self.entries.entry(name).or_insert_with(|| Value::Table(Self::default()))
    }

    fn assign(&mut self, key: Key<'a>, value: Value<'a>) -> Result<(), String> {
        let mut table = self;
        for name in key.parents {
            table = match table.child(name.clone()) {
                Value::Table(inner) if matches!(inner.origin, Origin::Implied | Origin::Dotted) => inner,
                _ => return Err(defined_twice(&name)),
            };
            table.origin = Origin::Dotted;
        }
        match table.entries.entry(key.name) {
            Entry::Vacant(entry) => _ = entry.insert(value),
            Entry::Occupied(entry) => return Err(defined_twice(entry.key())),
        }
        Ok(())
    }

    /// The table that holds the one which a header names.
    fn parent_of(&mut self, header: &Key<'a>) -> Result<&mut Self, String> {
        let mut parents = header.parents.iter();
        parents.try_fold(self, |table, name| {
            table.child(name.clone()).open_to_headers().ok_or_else(|| defined_twice(name))
        })
    }
}

/// A document that is being read.
#[derive(Default)]
pub struct Document<'a> {
    root: Table<'a>,
    /// The last header, and its table. That is taken out of `root` meanwhile, so that no pair has to look for it.
    section: Option<(Key<'a>, Table<'a>)>,
}

impl<'a> Document<'a> {
    /// `key = value`.
    pub fn assign(&mut self, key: Key<'a>, value: Value<'a>) -> Result<(), String> {
        self.section.as_mut().map_or(&mut self.root, |(_, table)| table).assign(key, value)
    }

    /// `[header]`.
    pub fn open_table(&mut self, header: Key<'a>) -> Result<(), String> {
        self.close_section();
        let entries = match self.root.parent_of(&header)?.child(header.name.clone()) {
            Value::Table(table) if table.origin == Origin::Implied => mem::take(&mut table.entries),
            _ => return Err(defined_twice(&header.name)),
        };
        self.section = Some((header, Table { entries, origin: Origin::Header }));
        Ok(())
    }

    /// `[[header]]`.
    pub fn open_array_table(&mut self, header: Key<'a>) -> Result<(), String> {
        self.close_section();
        let element = || Table { origin: Origin::Header, ..Table::default() };
        match self.root.parent_of(&header)?.entries.entry(header.name.clone()) {
            Entry::Vacant(entry) => _ = entry.insert(Value::Array(vec![Value::Table(element())])),
            Entry::Occupied(entry) => match entry.into_mut() {
                Value::Array(items)
                    if matches!(items[..], [Value::Table(Table { origin: Origin::Header, .. }), ..]) =>
                {
                    items.push(Value::Table(element()));
                }
                _ => return Err(defined_twice(&header.name)),
            },
        }
        self.section = Some((header, element()));
        Ok(())
    }

    /// The root table.
    pub fn finish(mut self) -> Table<'a> {
        self.close_section();
        self.root
    }

    fn close_section(&mut self) {
        if let Some((header, table)) = self.section.take() {
            let place =
                self.root.parent_of(&header).ok().and_then(|parent| parent.child(header.name).open_to_headers());
            *place.expect("opening the section made its place") = table;
        }
    }
}
