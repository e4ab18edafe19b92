//! The rules of the source that is written.

use super::read::ast::{Comments, Count};

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub is_entry: bool,
    pub is_inline: bool,
    pub is_fork: bool,
    pub has_operators: bool,
    pub alternatives: Vec<Alternative>,
    pub comments: Comments,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub items: Vec<Item>,
    /// For `#[name]`.
    pub name: Option<String>,
    /// For `#[prec]`.
    pub level: Option<String>,
    pub groups_right: bool,
    pub comments: Comments,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub binding: Option<String>,
    pub term: Term,
    /// Whether it is a repetition that takes as few items as it can.
    pub is_lazy: bool,
}

#[derive(Clone, Debug)]
pub enum Term {
    Symbol(Symbol),
    Group(Vec<Alternative>),
    Repeat(Box<Term>, Count),
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// Its name; or its source, for a literal that has none.
    pub name: String,
    /// How it is written here.
    pub source: String,
    pub is_token: bool,
}

impl Symbol {
    pub fn token(name: &str) -> Self {
        Self { name: name.to_owned(), source: name.to_owned(), is_token: true }
    }

    pub fn rule(name: &str) -> Self {
        Self { name: name.to_owned(), source: rule_source(name), is_token: false }
    }
}

/// A rule's name, which is raw if `grammar!` reserves it.
pub fn rule_source(name: &str) -> String {
    if ["pub", "mut", "error", "ε"].contains(&name) { format!("r#{name}") } else { name.to_owned() }
}

impl Rule {
    pub fn new(name: &str, alternatives: Vec<Alternative>) -> Self {
        Self {
            name: name.to_owned(),
            is_entry: false,
            is_inline: false,
            is_fork: false,
            has_operators: false,
            alternatives,
            comments: Comments::default(),
        }
    }

    /// A name for `term`. A choice stays a group there, so that it is not multiplied out wherever the rule is used.
    pub fn inline(name: &str, term: Term) -> Self {
        Self { is_inline: true, ..Self::new(name, vec![Alternative::of([term])]) }
    }
}

impl Alternative {
    pub fn of(terms: impl IntoIterator<Item = Term>) -> Self {
        Self {
            items: terms.into_iter().map(|term| Item { binding: None, term, is_lazy: false }).collect(),
            ..Self::default()
        }
    }

    /// Whether it is a binary or a postfix operator of `rule`.
    pub fn starts_with_operand(&self, rule: &str) -> bool {
        matches!(&self.items[..], [first, _, ..] if first.term.is_rule(rule))
    }

    /// Whether it is a binary or a prefix operator of `rule`.
    pub fn ends_with_operand(&self, rule: &str) -> bool {
        matches!(&self.items[..], [_, .., last] if last.term.is_rule(rule))
    }

    /// Its symbol, if it has just one.
    pub fn only_symbol(&self) -> Option<&Symbol> {
        if let [Item { term: Term::Symbol(symbol), .. }] = &self.items[..] { Some(symbol) } else { None }
    }

    /// Calls `visit` with each of its items, and with those inside them.
    pub fn visit_items<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        for item in &self.items {
            visit(item);
            if let Term::Group(alternatives) = item.term.repeated_part() {
                alternatives.iter().for_each(|alternative| alternative.visit_items(visit));
            }
        }
    }
}

impl Term {
    /// A choice of `symbols`, of which there is at least one.
    pub fn any_of(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        let mut terms: Vec<_> = symbols.into_iter().map(Self::Symbol).collect();
        if terms.len() == 1 {
            terms.remove(0)
        } else {
            Self::Group(terms.into_iter().map(|it| Alternative::of([it])).collect())
        }
    }

    /// Itself without its repetition signs.
    pub fn repeated_part(&self) -> &Self {
        if let Self::Repeat(term, _) = self { term.repeated_part() } else { self }
    }

    fn is_rule(&self, name: &str) -> bool {
        matches!(self, Self::Symbol(symbol) if symbol.name == name)
    }
}
