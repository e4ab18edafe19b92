//! Writes parts of a grammar as `grammar!` source, for messages and names.

use super::ast::{Alternative, LevelMember, Marks, Pattern, Placement, Term, TermKind};
use crate::support::collections::CollectVec;
use std::fmt::{self, Display};

/// `bytes` in double quotes, escaped as in Rust.
pub fn quoted(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("\"{}\"", bytes.escape_ascii()),
    }
}

/// Writes the pattern as `grammar!` source.
impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal { bytes, ignore_case } => {
                let prefix = if std::str::from_utf8(bytes).is_ok() { "" } else { "b" };
                write!(f, "{prefix}{}{}", quoted(bytes), if *ignore_case { "i" } else { "" })
            }
            Self::Regex { source, unicode } => {
                let after_quotes = source.split('"').skip(1);
                let needed = after_quotes.map(|rest| rest.len() - rest.trim_start_matches('#').len() + 1).max();
                let hashes = "#".repeat(needed.unwrap_or(0));
                write!(f, "{}r{hashes}\"{source}\"{hashes}", if *unicode { "" } else { "b" })
            }
        }
    }
}

fn join(f: &mut fmt::Formatter<'_>, parts: impl IntoIterator<Item = impl Display>, separator: &str) -> fmt::Result {
    for (index, part) in parts.into_iter().enumerate() {
        write!(f, "{}{part}", if index == 0 { "" } else { separator })?;
    }
    Ok(())
}

/// Writes the symbols, without bindings and action.
impl Display for Alternative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = self.items.iter().map(|item| item.term.to_string()).collect_vec();
        for effect in self.effects.iter().rev() {
            parts.insert(effect.position, "!{ … }".to_owned());
        }
        if parts.is_empty() { f.write_str("ε") } else { join(f, parts, " ") }
    }
}

impl Display for LevelMember {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(&name.text),
            Self::Pattern(written) => written.pattern.fmt(f),
        }
    }
}

/// Writes each mark with a space after it.
impl Display for Marks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.placement {
            Some(Placement::SameLine) => f.write_str("#[same_line] ")?,
            Some(Placement::Adjacent) => f.write_str("#[adjacent] ")?,
            None => {}
        }
        if !self.not_first.is_empty() {
            f.write_str("#[not_first(")?;
            join(f, &self.not_first, ", ")?;
            f.write_str(")] ")?;
        }
        Ok(())
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.marks.fmt(f)?;
        match &self.kind {
            TermKind::Name(name, arguments) if arguments.is_empty() => f.write_str(&name.text),
            TermKind::Name(name, arguments) => {
                write!(f, "{}<", name.text)?;
                join(f, arguments, ", ")?;
                f.write_str(">")
            }
            TermKind::Pattern(written) => written.pattern.fmt(f),
            TermKind::Error => f.write_str("error"),
            TermKind::Group(alternatives) => match &alternatives[..] {
                [only] if only.items.is_empty() && only.action.is_some() => f.write_str("({ … })"),
                _ => {
                    f.write_str("(")?;
                    join(f, alternatives, " | ")?;
                    f.write_str(")")
                }
            },
            TermKind::Optional(term) => write!(f, "{term}?"),
            TermKind::Repeat(repeat) => {
                f.write_str(if repeat.lazy { "#[lazy] " } else { "" })?;
                let sign = if repeat.may_be_empty { "*" } else { "+" };
                match &repeat.separator {
                    None => write!(f, "{}{sign}", repeat.item),
                    Some(separator) => {
                        write!(f, "{} {sign}{sign} {separator}{}", repeat.item, if repeat.trailing { "?" } else { "" })
                    }
                }
            }
        }
    }
}
