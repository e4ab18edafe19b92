//! What recovery costs in time and memory, beside `parse` and `tree`.

use crate::lua::{self, ChunkParser};
use crate::mutation::{File, Mistake, Random};
use generator::ErrorKind;
use std::alloc::{GlobalAlloc, Layout, System};
use std::error::Error;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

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

/// Prints the ratios for the files one by one and for a megabyte of them as one file, and then the growth.
pub fn print(texts: &[String]) -> Result<(), Box<dyn Error>> {
    let blocks = texts.iter().filter(|text| !text.starts_with('#')).map(|text| format!("do\n{text}\nend\n"));
    let mut large = String::new();
    blocks.for_each(|block| large.extend((large.len() < 1_000_000).then_some(block)));
    println!("| Input | `parse_recovering` | Peak memory | `tree_recovering` | Peak memory |");
    println!("| --- | --: | --: | --: | --: |");
    for (name, texts) in [("each file", texts.to_vec()), ("1 MB", vec![large; 12])] {
        let mut random = Random(1);
        let mut mutant = |text| Some(File::new(text)?.mutant(&[Mistake::Dropped], 1, &mut random)?.text);
        let broken: Vec<_> = texts.iter().filter_map(|text| Some((&**text, mutant(text)?))).collect();
        let valid: Vec<_> = texts.iter().map(|text| (&**text, text.clone())).collect();
        for (state, pairs) in [("valid", valid), ("a token dropped", broken)] {
            let values =
                ratios(&pairs, |text| measure(|| lua::parse(text)), |text| measure(|| lua::parse_recovering(text)));
            let tree = |text: &str| measure(|| ChunkParser::tree(text));
            let trees = ratios(&pairs, tree, |text| measure(|| ChunkParser::tree_recovering(text)));
            println!("| {name}, {state} | {values} | {trees} |");
        }
    }
    println!();
    print_growth();
    Ok(())
}

/// The time that this thread has run, on Linux. Unlike the wall's, it does not count other programs.
fn processor_time() -> Duration {
    const CLOCK_THREAD_CPUTIME_ID: i32 = 3;
    unsafe extern "C" {
        fn clock_gettime(clock: i32, time: *mut [i64; 2]) -> i32;
    }
    let mut time = [0; 2];
    // SAFETY: a `timespec` is no larger than the array, which is seconds and nanoseconds on 64-bit targets.
    assert_eq!(unsafe { clock_gettime(CLOCK_THREAD_CPUTIME_ID, &mut time) }, 0);
    Duration::new(time[0] as u64, time[1] as u32)
}

struct Cost {
    /// The least of several runs, without dropping the result.
    time: Duration,
    peak_bytes: usize,
    result_bytes: usize,
}

fn measure<T>(parse: impl Fn() -> T) -> Cost {
    let once = |_| {
        let before = IN_USE.load(Relaxed);
        PEAK.store(before, Relaxed);
        let start = processor_time();
        let _result = std::hint::black_box(parse());
        let time = processor_time() - start;
        Cost { time, peak_bytes: PEAK.load(Relaxed) - before, result_bytes: IN_USE.load(Relaxed) - before }
    };
    (0..5).map(once).min_by_key(|cost| cost.time).expect("there are runs")
}

/// The time of `recovering` on each second text over that of `plain` on the first, and its peak over its result's size.
fn ratios(pairs: &[(&str, String)], plain: impl Fn(&str) -> Cost, recovering: impl Fn(&str) -> Cost) -> String {
    let costs: Vec<_> = pairs.iter().map(|(valid, other)| (plain(valid), recovering(other))).collect();
    let sum = |part: fn(&(Cost, Cost)) -> f64| costs.iter().map(part).sum::<f64>();
    let time = sum(|(_, ours)| ours.time.as_secs_f64()) / sum(|(plain, _)| plain.time.as_secs_f64());
    let memory = sum(|(_, ours)| ours.peak_bytes as f64) / sum(|(_, ours)| ours.result_bytes as f64);
    format!("{time:.2} | {memory:.2}")
}

/// Prints a table of `parse_recovering` on 100 kB and on 1 MB.
fn print_growth() {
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

fn cost(text: &str) -> String {
    let parse = || assert!(lua::parse_recovering(text).1.iter().all(|error| error.kind() != ErrorKind::TooDeep));
    let Cost { time, peak_bytes, .. } = measure(parse);
    format!("{} ms, {} MB", time.as_millis(), peak_bytes / 1_000_000)
}
