//! Sorting, and sets and maps as sorted vectors. Those suit up to some thousands of members.

use super::CollectVec;
use std::cmp::Ordering;
use std::ops::Deref;

/// Stable sorts of a slice.
pub trait Order<T> {
    /// Sorts by a key.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    /// Sorts.
    fn order(&mut self)
    where
        T: Ord;
}

impl<T> Order<T> for [T] {
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let swaps = sorting_swaps(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b])));
        apply(&swaps, &mut |a, b| self.swap(a, b));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        let swaps = sorting_swaps(self.len(), &|a, b| self[a].cmp(&self[b]));
        apply(&swaps, &mut |a, b| self.swap(a, b));
    }
}

/// For each position in turn, the one to swap it with. It is empty if all are in order.
fn sorting_swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|position| compare(position - 1, position).is_le()) {
        return Vec::new();
    }
    let mut sources = (0..count).collect_vec();
    let mut place_of = sources.clone();
    let mut occupant = sources.clone();
    sources.sort_by(|&a, &b| compare(a, b));
    for (position, source) in sources.iter_mut().enumerate() {
        *source = place_of[*source];
        occupant[*source] = occupant[position];
        place_of[occupant[position]] = *source;
    }
    sources
}

fn apply(swaps: &[usize], swap: &mut dyn FnMut(usize, usize)) {
    swaps.iter().enumerate().for_each(|(position, &other)| swap(position, other));
}

/// A binary search among `count` positions: where the target is, or else where it belongs.
fn search(count: usize, compare_with_target: &dyn Fn(usize) -> Ordering) -> Result<usize, usize> {
    let mut low = 0;
    let mut high = count;
    while low < high {
        let middle = (low + high) / 2;
        match compare_with_target(middle) {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok(middle),
            Ordering::Greater => high = middle,
        }
    }
    Err(low)
}

/// A set that reads as an ascending slice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortedSet<T>(Vec<T>);

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> SortedSet<T> {
    /// An empty set.
    pub fn new() -> Self {
        Self(Vec::new())
    }
}

impl<T: Ord> SortedSet<T> {
    fn search(&self, member: &T) -> Result<usize, usize> {
        let members = self.0.as_slice();
        search(members.len(), &|position| members[position].cmp(member))
    }

    /// Whether the set has `member`.
    pub fn contains(&self, member: &T) -> bool {
        self.search(member).is_ok()
    }

    /// Whether `other` has every member.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.iter().all(|member| other.contains(member))
    }

    /// Whether `other` has no member.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        !self.iter().any(|member| other.contains(member))
    }

    /// Adds `member`, and tells whether it is new.
    pub fn insert(&mut self, member: T) -> bool {
        let Err(position) = self.search(&member) else { return false };
        self.0.insert(position, member);
        true
    }
}

impl<T> Deref for SortedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> IntoIterator for SortedSet<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<T: Ord> Extend<T> for SortedSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, members: I) {
        for member in members {
            self.insert(member);
        }
    }
}

impl<T: Ord> FromIterator<T> for SortedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut set = Self::new();
        set.extend(members);
        set
    }
}

/// A map that reads as a slice of pairs, by ascending key.
#[derive(Clone, Debug)]
pub struct SortedMap<K, V>(Vec<(K, V)>);

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K, V> SortedMap<K, V> {
    /// An empty map.
    pub fn new() -> Self {
        Self(Vec::new())
    }
}

impl<K: Ord, V> SortedMap<K, V> {
    fn search(&self, key: &K) -> Result<usize, usize> {
        let pairs = self.0.as_slice();
        search(pairs.len(), &|position| pairs[position].0.cmp(key))
    }

    /// The value of `key`.
    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.0[self.search(key).ok()?].1)
    }

    /// The value of `key`, which is made from it if there is none.
    pub fn get_or_make(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let position = self.search(&key).unwrap_or_else(|position| {
            let value = make(&key);
            self.0.insert(position, (key, value));
            position
        });
        &mut self.0[position].1
    }

    /// The value of `key`, which is the default if there was none.
    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or_make(key, |_| V::default())
    }

    /// Gives `key` a value.
    pub fn insert(&mut self, key: K, value: V) {
        match self.search(&key) {
            Ok(position) => self.0[position].1 = value,
            Err(position) => self.0.insert(position, (key, value)),
        }
    }

    /// Takes the value of `key` out.
    pub fn remove(&mut self, key: &K) -> Option<V> {
        Some(self.0.remove(self.search(key).ok()?).1)
    }
}

impl<K, V> Deref for SortedMap<K, V> {
    type Target = [(K, V)];

    fn deref(&self) -> &[(K, V)] {
        &self.0
    }
}

impl<K, V> IntoIterator for SortedMap<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for SortedMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Self::new();
        for (key, value) in pairs {
            map.insert(key, value);
        }
        map
    }
}
