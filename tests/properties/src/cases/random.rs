//! Seeded randomness.

/// SplitMix64.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// The one grammar to check, by the seed that a failure has printed.
pub fn only_seed() -> Option<u64> {
    setting("GRAMMAR_TEST_ONLY")
}

/// The seeds of a run, without end.
pub fn seeds() -> impl Iterator<Item = u64> {
    setting("GRAMMAR_TEST_SEED").unwrap_or(0) << 32..
}

/// How many cases to run, where an ordinary run has `count`.
pub fn scaled(count: usize) -> usize {
    count * setting("GRAMMAR_TEST_SCALE").unwrap_or(1) as usize
}
