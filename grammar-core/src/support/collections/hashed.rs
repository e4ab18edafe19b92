//! Hash tables that keep the order of insertion, so that no hash order can reach the output.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Index;

/// A multiplying hash, which unoptimised is many times as fast as the standard one.
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, mut bytes: &[u8]) {
        while let &[a, b, c, d, e, f, g, h, ref rest @ ..] = bytes {
            self.write_u64(u64::from_le_bytes([a, b, c, d, e, f, g, h]));
            bytes = rest;
        }
        while let &[byte, ref rest @ ..] = bytes {
            self.write_u64(byte as u64);
            bytes = rest;
        }
    }

    fn write_u64(&mut self, word: u64) {
        // Folding the product lets every bit of the word reach the low bits, which pick the slot.
        let product = (self.0 ^ word) as u128 * 0x9E37_79B9_7F4A_7C15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

fn hash<K: Hash + ?Sized>(key: &K) -> usize {
    let mut mixer = Mixer(0x243F_6A88_85A3_08D3);
    key.hash(&mut mixer);
    mixer.0 as usize
}

/// Finds positions by their hashes, with linear probing.
#[derive(Clone, Debug, Default)]
struct Positions {
    /// One more than a position, or 0. At most half are in use, and their number is a power of two.
    slots: Vec<usize>,
    hashes: Vec<usize>,
}

impl Positions {
    fn find(&self, hash: usize, is_match: &dyn Fn(usize) -> bool) -> Option<usize> {
        let slots = self.slots.as_slice();
        let hashes = self.hashes.as_slice();
        let mut slot = hash;
        if slots.is_empty() {
            return None;
        }
        loop {
            slot &= slots.len() - 1;
            match slots[slot] {
                0 => return None,
                taken if hashes[taken - 1] == hash && is_match(taken - 1) => return Some(taken - 1),
                _ => slot += 1,
            }
        }
    }

    /// Adds the next position.
    fn push(&mut self, hash: usize) {
        let mut position = self.hashes.len();
        self.hashes.push(hash);
        if 2 * position >= self.slots.len() {
            self.slots = vec![0; (4 * self.slots.len()).max(16)];
            position = 0;
        }
        let slots = self.slots.as_mut_slice();
        let hashes = self.hashes.as_slice();
        while position < hashes.len() {
            let mut slot = hashes[position] & (slots.len() - 1);
            while slots[slot] != 0 {
                slot = (slot + 1) & (slots.len() - 1);
            }
            position += 1;
            slots[slot] = position;
        }
    }
}

/// A hash set that only grows.
#[derive(Clone, Debug)]
pub struct Set<K> {
    positions: Positions,
    keys: Vec<K>,
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K> Set<K> {
    /// An empty set.
    pub fn new() -> Self {
        Self { positions: Positions::default(), keys: Vec::new() }
    }

    /// The number of members.
    pub fn count(&self) -> usize {
        self.keys.len()
    }
}

impl<K: Hash + Eq> Set<K> {
    fn find<Q: Eq + ?Sized>(&self, hash: usize, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let keys = self.keys.as_slice();
        self.positions.find(hash, &|position| keys[position].borrow() == key)
    }

    /// The position of `key`, which is added if it is new.
    fn place(&mut self, key: K) -> usize {
        let hash = hash(&key);
        if let Some(position) = self.find(hash, &key) {
            return position;
        }
        self.positions.push(hash);
        self.keys.push(key);
        self.keys.len() - 1
    }

    /// Whether `key` is a member.
    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(hash(key), key).is_some()
    }

    /// Adds `key`, and tells whether it is new.
    pub fn insert(&mut self, key: K) -> bool {
        let count = self.keys.len();
        self.place(key) == count
    }
}

impl<K: Hash + Eq> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::new();
        for key in keys {
            set.insert(key);
        }
        set
    }
}

/// A hash map that only grows.
#[derive(Clone, Debug)]
pub struct Map<K, V> {
    keys: Set<K>,
    values: Vec<V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K, V> Map<K, V> {
    /// An empty map.
    pub fn new() -> Self {
        Self { keys: Set::new(), values: Vec::new() }
    }

    /// The keys, oldest first.
    pub fn keys(&self) -> std::slice::Iter<'_, K> {
        self.keys.keys.iter()
    }

    /// The values, in the order of their keys.
    pub fn values(&self) -> std::slice::Iter<'_, V> {
        self.values.iter()
    }

    /// The number of keys.
    pub fn count(&self) -> usize {
        self.values.len()
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    /// The value of `key`.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.values.as_slice()[self.keys.find(hash(key), key)?])
    }

    /// Whether `key` has a value.
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains(key)
    }

    /// The value of `key`, which is made from it if there is none.
    pub fn get_or_make(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let position = self.keys.place(key);
        if position == self.values.len() {
            self.values.push(make(&self.keys.keys[position]));
        }
        &mut self.values.as_mut_slice()[position]
    }

    /// The value of `key`, which is `value` if there was none.
    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        self.get_or_make(key, |_| value)
    }

    /// The value of `key`, which is the default if there was none.
    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or_make(key, |_| V::default())
    }

    /// Gives `key` a value, and returns the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let position = self.keys.place(key);
        if position < self.values.len() {
            return Some(std::mem::replace(&mut self.values.as_mut_slice()[position], value));
        }
        self.values.push(value);
        None
    }
}

impl<K: Hash + Eq + Borrow<Q>, Q: Hash + Eq + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key was inserted")
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Self::new();
        for (key, value) in pairs {
            map.insert(key, value);
        }
        map
    }
}
