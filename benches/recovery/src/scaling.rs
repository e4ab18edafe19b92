//! Time and memory at one size of input, and at ten times that.

use crate::lua;
use crate::mutation::Random;
use generator::ErrorKind;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

struct Counting;

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const VALID: &str = "if a.b then local t = { 1, f(x) } end\n";
const BROKEN: &str = "if a.b then local t = { 1, f(x } end\n";

/// Prints a table of `parse_recovering` on 100 kB and on 1 MB.
pub fn print() {
    // More tokens close than open, or the nesting would soon pass its limit and end the parse.
    let tokens = VALID.split_whitespace().chain(["end", "end", "}", ")", "$"]).collect::<Vec<_>>();
    let mut random = Random(1);
    let garbage = (0..100_000).map(|_| random.pick(&tokens)).collect::<Vec<_>>().join(" ");
    let lines = |line: &str| line.repeat(100_000 / line.len());
    println!("| Input | 100 kB | 1 MB |\n| --- | --: | --: |");
    for (name, text) in
        [("valid", &*lines(VALID)), ("an error on every line", &lines(BROKEN)), ("random tokens", &garbage[..100_000])]
    {
        println!("| {name} | {} | {} |", cost(text), cost(&text.repeat(10)));
    }
}

/// The least time of three runs, and the most memory in use.
fn cost(text: &str) -> String {
    let before = IN_USE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let time = |_| {
        let start = Instant::now();
        assert!(lua::parse_recovering(text).1.iter().all(|error| error.kind() != ErrorKind::TooDeep));
        start.elapsed()
    };
    let least = (0..3).map(time).min().unwrap_or_default();
    format!("{} ms, {} MB", least.as_millis(), (PEAK.load(Relaxed) - before) / 1_000_000)
}
