//! A hash map from three numbers to one, which `alloc` does not have.

use alloc::vec::Vec;

pub(super) type Key = [u32; 3];

const VACANT: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Memo {
    slots: Vec<(Key, u32)>,
    count: usize,
}

impl Memo {
    /// Empties the map once it holds enough to be worth it, which keeps it in the cache.
    pub fn forget_if_large(&mut self) {
        if self.count > 200 {
            *self = Self { slots: alloc::vec![([0; 3], VACANT); 1024], count: 0 };
        }
    }

    /// The value that `key` already has; if none, it gets `value`.
    pub fn get_or_insert(&mut self, key: Key, value: u32) -> Option<u32> {
        if 2 * self.count >= self.slots.len() {
            let slots = alloc::vec![([0; 3], VACANT); 16.max(2 * self.slots.len())];
            for (key, value) in core::mem::replace(self, Self { slots, count: 0 }).slots {
                if value != VACANT {
                    self.get_or_insert(key, value);
                }
            }
        }
        let index = self.place(key);
        let slots = self.slots.as_mut_slice();
        if slots[index].1 != VACANT {
            return Some(slots[index].1);
        }
        slots[index] = (key, value);
        self.count += 1;
        None
    }

    pub fn contains(&self, key: Key) -> bool {
        self.count > 0 && self.slots[self.place(key)].1 != VACANT
    }

    /// The slot that has `key`, or else the vacant one for it.
    #[inline(always)]
    fn place(&self, key: Key) -> usize {
        let mix = |hash: u64, part: u32| (hash.rotate_left(23) ^ part as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let slots = self.slots.as_slice();
        let mut index = (mix(mix(mix(0, key[0]), key[1]), key[2]) >> 32) as usize;
        loop {
            index &= slots.len() - 1;
            if slots[index].1 == VACANT || slots[index].0 == key {
                return index;
            }
            index += 1;
        }
    }
}
