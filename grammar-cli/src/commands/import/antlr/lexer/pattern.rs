//! What a token matches, and how `grammar!` spells that: as a literal where it can, or else as a regular expression.
//!
//! The constructors simplify. So a keyword that is spelt `S E L E C T`, with fragments such as `S: [sS]`, becomes
//! `"select"i`, which the lexer can look up.

use super::super::charset::{CharSet, write_character};
use super::super::read::ast::Count;
use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Never empty. It ignores case only if it has a letter.
    Literal {
        text: String,
        ignores_case: bool,
    },
    Set(CharSet),
    /// With no parts, the empty text.
    Sequence(Vec<Pattern>),
    /// With no branches, no text at all.
    Choice(Vec<Pattern>),
    Repeat {
        pattern: Box<Pattern>,
        count: Count,
        is_lazy: bool,
    },
    /// `EOF`. It cannot be spelt: [`Pattern::before_end`] and [`Pattern::at_end`] remove it.
    End,
}

fn has_case(text: &str) -> bool {
    text.contains(|it: char| it.is_lowercase() || it.is_uppercase())
}

impl Pattern {
    pub const EMPTY: Self = Self::Sequence(Vec::new());
    pub const NOTHING: Self = Self::Choice(Vec::new());

    pub fn literal(text: String, ignores_case: bool) -> Self {
        Self::Literal { ignores_case: ignores_case && has_case(&text), text }
    }

    pub fn set(set: CharSet) -> Self {
        match set.only_character() {
            Some((character, ignores_case)) => Self::literal(character.into(), ignores_case),
            None if set.is_empty() => Self::NOTHING,
            None => Self::Set(set),
        }
    }

    pub fn sequence(written: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for part in
            written.into_iter().flat_map(|part| if let Self::Sequence(inner) = part { inner } else { vec![part] })
        {
            match (parts.last_mut(), part) {
                (_, part) if part == Self::NOTHING => return part,
                (Some(Self::Literal { text, ignores_case }), Self::Literal { text: more, ignores_case: also })
                    if *ignores_case == also || !has_case(if also { text } else { &more }) =>
                {
                    *text += &more;
                    *ignores_case |= also;
                }
                (_, part) => parts.push(part),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Self::Sequence(parts) }
    }

    pub fn choice(written: impl IntoIterator<Item = Self>) -> Self {
        let flat = written.into_iter().flat_map(|it| if let Self::Choice(inner) = it { inner } else { vec![it] });
        let flat: Vec<_> = flat.collect();
        // Only neighbours are joined, since the order of branches counts beside a lazy repetition.
        let is_plain_set = |it: &Self| it.as_set().is_some_and(|set| !set.is_negated());
        let join = |run: &[Self]| match run {
            [only] => only.clone(),
            _ => Self::set(CharSet::union(run.iter().filter_map(Self::as_set))),
        };
        let mut branches: Vec<_> =
            flat.chunk_by(|one, next| is_plain_set(one) && is_plain_set(next)).map(join).collect();
        if branches.len() > 1 && branches.pop_if(|last| *last == Self::EMPTY).is_some() {
            branches.retain(|branch| *branch != Self::EMPTY);
            return Self::choice(branches).repeated(Count::Optional, false);
        }
        if branches.len() == 1 { branches.remove(0) } else { Self::Choice(branches) }
    }

    pub fn repeated(self, count: Count, is_lazy: bool) -> Self {
        match self {
            _ if self == Self::NOTHING && count == Count::AtLeastOne => self,
            _ if self == Self::NOTHING || self == Self::EMPTY => Self::EMPTY,
            _ => Self::Repeat { pattern: Box::new(self), count, is_lazy },
        }
    }

    /// Its characters, if it always matches just one.
    pub fn as_set(&self) -> Option<CharSet> {
        match self {
            Self::Set(set) => Some(set.clone()),
            Self::Literal { text, ignores_case } => {
                let set = CharSet::of(text.parse().ok()?);
                Some(if *ignores_case { set.in_any_case() } else { set })
            }
            Self::Choice(branches) => branches.iter().map(Self::as_set).collect::<Option<Vec<_>>>().map(CharSet::union),
            _ => None,
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Self::Literal { .. })
    }

    fn has(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Sequence(parts) | Self::Choice(parts) => parts.iter().any(|part| part.has(test)),
                Self::Repeat { pattern, .. } => pattern.has(test),
                _ => false,
            }
    }

    pub fn is_lazy(&self) -> bool {
        self.has(&|part| matches!(part, Self::Repeat { is_lazy: true, .. }))
    }

    pub fn may_be_empty(&self) -> bool {
        match self {
            Self::Sequence(parts) => parts.iter().all(Self::may_be_empty),
            Self::Choice(branches) => branches.iter().any(Self::may_be_empty),
            Self::Repeat { pattern, count, .. } => *count != Count::AtLeastOne || pattern.may_be_empty(),
            _ => false,
        }
    }

    /// The same without the empty text.
    pub fn non_empty(&self) -> Self {
        match self {
            _ if !self.may_be_empty() => self.clone(),
            Self::Sequence(parts) => {
                let from =
                    |first: usize| [parts[first].non_empty()].into_iter().chain(parts[first + 1..].iter().cloned());
                Self::choice((0..parts.len()).map(from).map(Self::sequence))
            }
            Self::Choice(branches) => Self::choice(branches.iter().map(Self::non_empty)),
            Self::Repeat { pattern, count: Count::Optional, .. } => pattern.non_empty(),
            Self::Repeat { pattern, is_lazy, .. } => pattern.non_empty().repeated(Count::AtLeastOne, *is_lazy),
            _ => self.clone(),
        }
    }

    /// The same with `change` applied to each part, the inner ones first.
    fn rebuilt(&self, change: &impl Fn(Self) -> Self) -> Self {
        change(match self {
            Self::Sequence(parts) => Self::sequence(parts.iter().map(|part| part.rebuilt(change))),
            Self::Choice(branches) => Self::choice(branches.iter().map(|branch| branch.rebuilt(change))),
            Self::Repeat { pattern, count, is_lazy } => pattern.rebuilt(change).repeated(*count, *is_lazy),
            leaf => leaf.clone(),
        })
    }

    /// What it matches without `EOF`.
    pub fn before_end(&self) -> Self {
        self.rebuilt(&|part| if part == Self::End { Self::NOTHING } else { part })
    }

    /// What it matches with an `EOF` in last place, up to that.
    pub fn at_end(&self) -> Self {
        match self {
            Self::End => Self::EMPTY,
            Self::Sequence(parts) if self.has(&|part| *part == Self::End) => {
                let ending_in = |last: usize| match parts[last].at_end() {
                    ending if ending == Self::NOTHING => ending,
                    ending => Self::sequence(parts[..last].iter().map(Self::before_end).chain([ending])),
                };
                let first = parts.iter().rposition(|part| !part.may_be_empty()).unwrap_or(0);
                Self::choice((first..parts.len()).map(ending_in))
            }
            Self::Choice(branches) => Self::choice(branches.iter().map(Self::at_end)),
            Self::Repeat { pattern, count: Count::Optional, .. } => pattern.at_end(),
            Self::Repeat { pattern, is_lazy, .. } => {
                Self::sequence([pattern.before_end().repeated(Count::Any, *is_lazy), pattern.at_end()])
            }
            _ => Self::NOTHING,
        }
    }

    pub fn greedy(&self) -> Self {
        self.rebuilt(&|part| match part {
            Self::Repeat { pattern, count, .. } => Self::Repeat { pattern, count, is_lazy: false },
            other => other,
        })
    }

    /// With the branches in the order in which a lazy pattern must try them.
    ///
    /// Such a pattern takes the first branch that matches. ANTLR gives up a later branch only once that has reached a
    /// lazy repetition, so in `'"' .*? '"' | '"""' .*? '"""'` the second still wins on `"""a"""`.
    pub fn in_lazy_order(self) -> Self {
        match self {
            Self::Choice(branches) if branches.iter().any(Self::is_lazy) => {
                let mut branches: Vec<_> = branches.into_iter().map(Self::in_lazy_order).collect();
                branches.sort_by_key(|branch| std::cmp::Reverse(branch.opening_length()));
                Self::Choice(branches)
            }
            Self::Sequence(mut parts) => {
                if let Some(first) = parts.iter_mut().find(|part| part.is_lazy()) {
                    *first = std::mem::replace(first, Self::EMPTY).in_lazy_order();
                }
                Self::Sequence(parts)
            }
            other => other,
        }
    }

    /// The length of the first literal that it must have.
    fn opening_length(&self) -> usize {
        match self {
            Self::Literal { text, .. } => text.len(),
            Self::Sequence(parts) => parts.iter().find(|part| !part.may_be_empty()).map_or(0, Self::opening_length),
            _ => 1,
        }
    }

    /// As a Rust literal for `grammar!`.
    pub fn source(&self) -> String {
        if let Self::Literal { text, ignores_case } = self {
            return format!("{text:?}{}", if *ignores_case { "i" } else { "" });
        }
        let regex = self.to_string();
        let hashes = regex.split('"').skip(1).map(|after| after.len() - after.trim_start_matches('#').len() + 1).max();
        let hashes = "#".repeat(hashes.unwrap_or(0));
        format!("r{hashes}\"{regex}\"{hashes}")
    }

    fn write_literal(out: &mut fmt::Formatter, text: &str, ignores_case: bool) -> fmt::Result {
        const SPECIAL: &str = r"\.+*?()|[]{}^$";
        if ignores_case && text.is_ascii() && text.len() > 2 {
            // With Unicode, `k` would match the Kelvin sign.
            out.write_str("(?i-u:")?;
            return Self::write_literal(out, text, false).and_then(|()| out.write_str(")"));
        }
        text.chars().try_for_each(|character| match ignores_case && has_case(&character.to_string()) {
            true => CharSet::of(character).in_any_case().fmt(out),
            false => write_character(out, character.into(), SPECIAL),
        })
    }
}

/// As a regular expression.
impl Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Literal { text, ignores_case } => Self::write_literal(out, text, *ignores_case),
            Self::Set(set) => set.fmt(out),
            Self::Sequence(parts) => parts.iter().try_for_each(|part| match part {
                Self::Choice(_) => write!(out, "({part})"),
                _ => part.fmt(out),
            }),
            Self::Choice(branches) => branches
                .iter()
                .enumerate()
                .try_for_each(|(at, it)| write!(out, "{}{it}", if at > 0 { "|" } else { "" })),
            Self::Repeat { pattern, count, is_lazy } => {
                let signs = format!("{}{}", count.sign(), if *is_lazy { "?" } else { "" });
                let is_atom = !matches!(**pattern, Self::Choice(_)) && pattern.as_set().is_some();
                if is_atom { write!(out, "{pattern}{signs}") } else { write!(out, "({pattern}){signs}") }
            }
            Self::End => unreachable!("`EOF` is removed before a pattern is written"),
        }
    }
}
