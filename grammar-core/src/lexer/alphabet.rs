//! Sorts characters into the classes that the patterns can tell apart.
//!
//! The DFA reads classes of whole characters, not UTF-8 bytes, so `\p{XID_Continue}` costs it one
//! column and no states.

use super::nfa::Ranges;
use crate::diagnostic::limits::{self, Exceeded};
use crate::support::collections::CollectVec;

/// A partition of the characters, or of the bytes.
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    /// The first character of each interval, ascending from 0.
    pub starts: Vec<u32>,
    /// The class of each interval.
    pub classes: Vec<usize>,
    /// The number of classes.
    pub count: usize,
}

impl Alphabet {
    /// The partition of `0..=last`, and the classes that make up each of `sets`.
    pub(super) fn new(sets: &[Ranges], last: u32) -> Result<(Self, Vec<Vec<usize>>), Exceeded> {
        let mut starts = vec![0, 0x80];
        starts.extend(sets.iter().flatten().flat_map(|&(start, end)| [start, end + 1]).filter(|&start| start <= last));
        starts.sort_unstable();
        starts.dedup();
        let intervals = |set: &Ranges| -> Vec<usize> {
            let at = |unit: u32| starts.partition_point(|&start| start < unit);
            set.iter().flat_map(|&(start, end)| at(start)..at(end + 1)).collect_vec()
        };
        let mut holders = vec![Vec::new(); starts.len()];
        let mut members = Vec::new();
        let mut steps = 0;
        for (index, set) in sets.iter().enumerate() {
            members.push(intervals(set));
            members[index].iter().for_each(|&interval| holders[interval].push(index));
            steps += members[index].len();
            limits::check(steps, limits::DFA_STEPS, "steps to build the lexer")?;
        }
        let classes = crate::support::graph::classes(holders);
        for members in &mut members {
            members.iter_mut().for_each(|member| *member = classes[*member]);
            members.sort_unstable();
            members.dedup();
        }
        let count = classes.iter().max().map_or(0, |last| last + 1);
        Ok((Self { starts, classes, count }, members))
    }

    /// The class of a character or byte.
    pub fn class(&self, unit: u32) -> usize {
        self.classes[self.starts.partition_point(|&start| start <= unit) - 1]
    }

    /// A member of each class, as readable a one as there is.
    pub fn samples(&self) -> Vec<u32> {
        let mut samples = vec![None; self.count];
        let readable =
            (b'a'..=b'z').chain(b'0'..=b'9').chain(b'A'..=b'Z').chain(b'!'..=b'~').chain(*b" \n").map(u32::from);
        for unit in readable.chain(self.starts.iter().copied()) {
            samples[self.class(unit)].get_or_insert(unit);
        }
        samples.into_iter().map(Option::unwrap_or_default).collect_vec()
    }
}

/// Characters as UTF-8, or bytes as they are.
pub fn units_to_bytes(units: &[u32], unicode: bool) -> Vec<u8> {
    if unicode {
        units.iter().filter_map(|&unit| char::from_u32(unit)).collect::<String>().into_bytes()
    } else {
        units.iter().map(|&unit| unit as u8).collect_vec()
    }
}
