//! Sets of characters, and how a regular expression spells them.

use std::fmt::{self, Display, Write};

const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);
const LAST: u32 = char::MAX as u32;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CharSet {
    /// Inclusive, in order, and not touching. None starts or ends with a surrogate, which no text holds.
    ranges: Vec<(u32, u32)>,
    /// Further members, such as `\p{Letter}`, as the `regex` crate writes them inside brackets.
    properties: Vec<String>,
    /// Whether the set is all but these members.
    is_negated: bool,
}

impl CharSet {
    pub fn new(mut written: Vec<(u32, u32)>, mut properties: Vec<String>) -> Self {
        let is_surrogate = |point: u32| (SURROGATES.0..=SURROGATES.1).contains(&point);
        written.sort_unstable();
        let mut ranges: Vec<(u32, u32)> = Vec::new();
        for (first, last) in written.into_iter().filter(|&(first, last)| !(is_surrogate(first) && is_surrogate(last))) {
            let first = if is_surrogate(first) { SURROGATES.1 + 1 } else { first };
            let last = if is_surrogate(last) { SURROGATES.0 - 1 } else { last };
            match ranges.last_mut() {
                Some((_, end)) if first <= *end + 1 || (*end + 1, first - 1) == SURROGATES => *end = last.max(*end),
                _ => ranges.push((first, last)),
            }
        }
        properties.sort_unstable();
        properties.dedup();
        Self { ranges, properties, is_negated: false }
    }

    pub fn of(character: char) -> Self {
        Self::new(vec![(character.into(), character.into())], Vec::new())
    }

    pub fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.properties.is_empty() && if self.is_negated { self.ranges == [(0, LAST)] } else { self.ranges.is_empty() }
    }

    pub fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        let mut ranges = Vec::new();
        let mut properties = Vec::new();
        for set in sets {
            if set.is_negated {
                properties.push(set.to_string());
            } else {
                ranges.extend(set.ranges);
                properties.extend(set.properties);
            }
        }
        Self::new(ranges, properties)
    }

    pub fn is_negated(&self) -> bool {
        self.is_negated
    }

    /// With the other case of each range, as ANTLR finds it: by the range's two ends, if they keep their distance.
    pub fn in_any_case(&self) -> Self {
        let mut ranges = self.ranges.clone();
        for convert in [lower, upper] {
            for &(first, last) in &self.ranges {
                // Neighbouring ranges have been joined, so ASCII letters are looked for inside each.
                let parts = [(first, last), (first.max(0x41), last.min(0x5A)), (first.max(0x61), last.min(0x7A))];
                let keeps_length = |&(from, to): &(u32, u32)| from <= to && convert(from) + (to - from) == convert(to);
                ranges.extend(parts.into_iter().filter(keeps_length).map(|(from, to)| (convert(from), convert(to))));
            }
        }
        Self { is_negated: self.is_negated, ..Self::new(ranges, self.properties.clone()) }
    }

    /// Its only character, and `false`; or its only ASCII letter, and `true` for having both cases of it.
    pub fn only_character(&self) -> Option<(char, bool)> {
        match self.ranges[..] {
            _ if self.is_negated || !self.properties.is_empty() => None,
            [(first, last)] if first == last => Some((char::from_u32(first)?, false)),
            [(capital @ 0x41..=0x5A, end), (small, last)]
                if [end, small, last] == [capital, capital + 32, capital + 32] =>
            {
                Some((char::from_u32(small)?, true))
            }
            _ => None,
        }
    }
}

fn lower(point: u32) -> u32 {
    char::from_u32(point).and_then(|it| only(it.to_lowercase())).unwrap_or(point)
}

fn upper(point: u32) -> u32 {
    char::from_u32(point).and_then(|it| only(it.to_uppercase())).unwrap_or(point)
}

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<u32> {
    if characters.len() == 1 { characters.next().map(u32::from) } else { None }
}

/// Writes a character of a regular expression, with a backslash if it is among the `special` ones.
pub fn write_character(out: &mut impl Write, point: u32, special: &str) -> fmt::Result {
    match char::from_u32(point) {
        Some('\n') => out.write_str(r"\n"),
        Some('\r') => out.write_str(r"\r"),
        Some('\t') => out.write_str(r"\t"),
        Some(character) if special.contains(character) => write!(out, "\\{character}"),
        Some(character @ ' '..='~') => out.write_char(character),
        _ if point <= 0xFF => write!(out, "\\x{point:02X}"),
        _ => write!(out, "\\u{{{point:04X}}}"),
    }
}

impl Display for CharSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        // Doubled, `&`, `~` and `-` are operations on sets. No member comes twice, so only `-` needs care.
        const SPECIAL: &str = r"\[]^-";
        match (&self.ranges[..], &self.properties[..], self.is_negated) {
            ([], [], true) => return out.write_str(r"[\s\S]"),
            ([], [property], false) => return out.write_str(property),
            _ => out.write_str(if self.is_negated { "[^" } else { "[" })?,
        }
        for &(first, last) in &self.ranges {
            write_character(out, first, SPECIAL)?;
            if last > first {
                out.write_str(if last > first + 1 { "-" } else { "" })?;
                write_character(out, last, SPECIAL)?;
            }
        }
        write!(out, "{}]", self.properties.concat())
    }
}
