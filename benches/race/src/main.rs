//! Races the contestants, interleaved in one process. See README.md.

mod report;
mod roster;
mod verify;
mod workloads;

use common::{Contestant, generate};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;
use std::{env, process};
use workloads::{Task, Workload};

const USAGE: &str =
    "usage: race JSON_FOLDER [--rounds N] [--only NAME,..] [--work WORKLOAD,..] [--tsv] [--stock-malloc]";
const CALC_SEED: u64 = 1;
const CALC_BYTES: usize = 4_000_000;

/// Times `parse` alone; its output is checked and dropped after the clock stops.
fn timed<'a, T>(src: &'a str, parse: impl Fn(&'a str) -> T, correct: impl Fn(&T) -> bool) -> (f64, bool) {
    let start = Instant::now();
    let output = black_box(parse(black_box(src)));
    let seconds = start.elapsed().as_secs_f64();
    let ok = correct(&output);
    drop(output);
    // glibc merges freed small blocks at the next large request: make that happen now.
    drop(black_box(Vec::<u8>::with_capacity(1 << 16)));
    (seconds, ok)
}

/// Seconds for one run, or `None` if the contestant does not enter this workload.
fn run(c: &Contestant, w: &Workload) -> Option<f64> {
    let (seconds, ok) = match &w.task {
        Task::Tree(tree) => match c.json {
            Some(json) => timed(w.src, json, |out| out.as_ref() == Some(tree)),
            None => timed(w.src, c.json_foreign?, Option::is_some),
        },
        Task::Check => timed(w.src, c.json_check?, |&valid| valid),
        Task::Calc(value) => timed(w.src, c.calc?, |&out| out == Some(*value)),
    };
    assert!(ok, "{} gave a wrong result on {}", c.name, w.name);
    Some(seconds)
}

/// Stops glibc from returning memory to the kernel, so that no contestant pays page faults
/// for what the one before it freed.
fn keep_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn mallopt(parameter: i32, value: i32) -> i32;
        }
        const M_TRIM_THRESHOLD: i32 = -1;
        const M_MMAP_MAX: i32 = -4;
        mallopt(M_TRIM_THRESHOLD, i32::MAX);
        mallopt(M_MMAP_MAX, 0);
    }
}

/// A shuffle for each round. In a fixed order, one contestant would always get the heap and the caches that another left.
fn running_order(contestants: usize, round: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..contestants).collect();
    order.sort_by_key(|contestant| BuildHasherDefault::<DefaultHasher>::default().hash_one((round, contestant)));
    order
}

fn die(message: &str) -> ! {
    eprintln!("{message}");
    process::exit(2)
}

fn main() {
    let mut dir = None;
    let mut rounds = 21;
    let mut tsv = false;
    let mut stock_malloc = false;
    let mut only = None::<String>;
    let mut work = None::<String>;
    let mut args = env::args().skip(1);
    while let Some(arg) = args.next() {
        let mut value = || args.next().unwrap_or_else(|| die(USAGE));
        match arg.as_str() {
            "--rounds" => rounds = value().parse().ok().filter(|&n: &usize| n > 0).unwrap_or_else(|| die(USAGE)),
            "--only" => only = Some(value()),
            "--work" => work = Some(value()),
            "--tsv" => tsv = true,
            "--stock-malloc" => stock_malloc = true,
            _ if dir.is_none() && !arg.starts_with('-') => dir = Some(PathBuf::from(arg)),
            _ => die(USAGE),
        }
    }
    let dir = dir.unwrap_or_else(|| die(USAGE));
    if !stock_malloc {
        keep_heap();
    }

    let mut field = roster::ROSTER.concat();
    let baseline = field[0];
    if let Some(only) = only {
        if let Some(unknown) = only.split(',').find(|&n| field.iter().all(|c| c.name != n)) {
            die(&format!("no contestant named {unknown}"));
        }
        field.retain(|c| c.name == baseline.name || only.split(',').any(|n| n == c.name));
    }
    field.iter().for_each(|c| verify::small_inputs(c, &baseline));

    let documents = workloads::documents(&dir).unwrap_or_else(|e| die(&format!("{}: {e}", dir.display())));
    let (program, value) = generate::calc(CALC_SEED, CALC_BYTES);
    let mut workloads = Vec::new();
    for (name, src) in &documents {
        let tree = baseline.json.unwrap()(src).unwrap_or_else(|| die(&format!("{name} is not JSON")));
        workloads.push(Workload { name: name.clone(), src, task: Task::Tree(tree) });
    }
    workloads.extend(documents.iter().map(|(name, src)| Workload {
        name: format!("{name}-check"),
        src,
        task: Task::Check,
    }));
    workloads.push(Workload { name: "calc".into(), src: &program, task: Task::Calc(value) });
    if let Some(work) = work {
        if let Some(unknown) = work.split(',').find(|&n| workloads.iter().all(|w| w.name != n)) {
            die(&format!("no workload named {unknown}"));
        }
        workloads.retain(|w| work.split(',').any(|n| n == w.name));
    }

    // samples[workload][contestant][round]. Round 0 warms up.
    let mut samples = vec![vec![Vec::new(); field.len()]; workloads.len()];
    for round in 0..=rounds {
        for (w, samples) in workloads.iter().zip(&mut samples) {
            for i in running_order(field.len(), round) {
                samples[i].extend(run(&field[i], w).filter(|_| round > 0));
            }
        }
    }

    let results = report::Results { field: &field, workloads: &workloads, samples: &samples };
    if tsv { results.print_tsv() } else { results.print_table() }
}
