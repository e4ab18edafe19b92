//! The steps that recovery may spend. A step is one token tried on one stack.
//!
//! All errors of an input share one budget, which grows only as the parser moves on. So the work is linear in
//! the input, and a file with few errors gets a thorough search where garbage gets a quick one.

/// The most that can be saved up.
const FULL: isize = 400_000;
/// What an input starts with: this, and some for each byte, so that a scrap of garbage is soon done with.
const AT_START: usize = 100_000;
const AT_START_PER_BYTE: usize = 40;
/// Earned for each token that parses.
const PER_TOKEN: isize = 12;
/// Lexing this many bytes counts as a step.
const BYTES_PER_STEP: usize = 16;
/// Running this many effects again does too.
const EFFECTS_PER_STEP: usize = 2;
/// Panic mode and `error` alternatives can always look this far down the stack.
const LEAST_DEPTH: usize = 32;

pub(super) struct Budget {
    /// Below zero after a step that turned out dear, such as lexing a huge token.
    left: isize,
    /// The current search stops when no more than this is left.
    floor: isize,
    /// Earned for each error: enough to try every single edit at the error itself, and a few more.
    per_error: isize,
}

impl Budget {
    pub fn new(token_kinds: usize, input_length: usize) -> Self {
        let left = input_length.saturating_mul(AT_START_PER_BYTE).saturating_add(AT_START).min(FULL as usize) as isize;
        Self { left, floor: 0, per_error: 3 * token_kinds as isize + 24 }
    }

    pub fn earn_for_tokens(&mut self, count: usize, length: usize) {
        self.left =
            FULL.min(self.left + PER_TOKEN * count.min(FULL as usize) as isize + (length / BYTES_PER_STEP) as isize);
    }

    pub fn earn_for_error(&mut self) {
        self.left += self.per_error;
    }

    /// Starts a search that may use one part in `parts` of the savings, and what one error earns.
    pub fn allot(&mut self, parts: isize) {
        self.floor = (self.left - self.left / parts - self.per_error).max(0);
    }

    /// Whether so many of the user's effects may be run again.
    pub fn affords_effects(&self, count: usize) -> bool {
        count <= EFFECTS_PER_STEP * self.left.max(0) as usize / 4
    }

    pub fn spend_on_effects(&mut self, count: usize) {
        self.spend(count / EFFECTS_PER_STEP);
    }

    pub fn is_spent(&self) -> bool {
        self.left <= self.floor
    }

    pub fn spend(&mut self, steps: usize) {
        self.left -= steps as isize;
    }

    pub fn spend_on_lexing(&mut self, bytes: usize) {
        self.spend(bytes / BYTES_PER_STEP);
    }

    /// How many of a stack's `height` states may be searched.
    pub fn depth(&mut self, height: usize) -> usize {
        let depth = height.min(LEAST_DEPTH + self.left.max(0) as usize / 16);
        self.spend(depth.saturating_sub(LEAST_DEPTH));
        depth
    }
}
