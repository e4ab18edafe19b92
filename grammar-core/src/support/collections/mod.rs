//! Collections that are cheap to compile.
//!
//! Every user compiles this crate, and rustc copies the standard library's maps, sorts and `collect` for each type that
//! they meet. Here the bulk of each is written once, for positions in a vector, and only a thin layer is generic.
//!
//! Against the same code on the standard collections, this saves about 12% of the processor time of a clean debug build
//! of the macro and all that it depends on: 19.3 s against 21.9 s, as the means of six builds each, which ranged from
//! 17 s to 21 s and from 19 s to 26 s. Compiling the Lua grammar takes 21% fewer instructions: 117 against 148 million.

mod hashed;
mod sorted;

pub use hashed::{Map, Set};
pub use sorted::{Order, SortedMap, SortedSet};

/// Gives iterators [`collect_vec`](Self::collect_vec).
pub trait CollectVec: Iterator + Sized {
    /// `collect::<Vec<_>>()`, which needs nothing of an adapter but `next`.
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        #[expect(clippy::while_let_on_iterator, reason = "`for` would make a copy of `into_iter` for each adapter")]
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::{BTreeMap, BTreeSet};

    fn numbers(count: usize, bound: u64) -> Vec<u64> {
        let step = |seed: &u64| Some(seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407));
        std::iter::successors(step(&bound), step).map(|seed| (seed >> 33) % bound).take(count).collect_vec()
    }

    #[test]
    fn maps_agree_with_the_standard_one() {
        for bound in [1, 7, 300, 100_000] {
            let mut standard = BTreeMap::new();
            let mut hashed = Map::new();
            let mut sorted = SortedMap::new();
            let mut arrivals = Vec::new();
            for (position, number) in numbers(2000, bound).into_iter().enumerate() {
                let key = "k".repeat(number as usize % 11) + &number.to_string();
                assert_eq!(hashed.get(key.as_str()), standard.get(&key));
                assert_eq!(sorted.get(&key), standard.get(&key));
                arrivals.extend((!standard.contains_key(&key)).then(|| key.clone()));
                standard.entry(key.clone()).or_insert_with(Vec::new).push(position);
                hashed.get_or_make(key.clone(), |_| Vec::new()).push(position);
                sorted.get_or_default(key).push(position);
            }
            assert!(sorted.iter().map(|(key, value)| (key, value)).eq(&standard));
            assert!(hashed.values().eq(arrivals.iter().map(|key| &standard[key])));
        }
    }

    #[test]
    fn sets_agree_with_the_standard_one() {
        let mut standard = BTreeSet::new();
        let mut hashed = Set::new();
        let mut sorted = SortedSet::new();
        for number in numbers(2000, 900) {
            assert_eq!([hashed.contains(&number), sorted.contains(&number)], [standard.contains(&number); 2]);
            assert_eq!([hashed.insert(number), sorted.insert(number)], [standard.insert(number); 2]);
        }
        assert!(sorted.iter().eq(&standard));
        assert_eq!(sorted, numbers(2000, 900).into_iter().collect());
    }

    #[test]
    fn ordering_is_a_stable_sort() {
        for count in [0, 1, 2, 3, 50, 1000] {
            let mut ours = numbers(count, 1000);
            let mut standard = ours.clone();
            ours.order_by_key(|number| number % 10);
            standard.sort_by_key(|number| number % 10);
            assert_eq!(ours, standard);
        }
    }
}
