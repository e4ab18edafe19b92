//! Peak memory and time for one file, and for ten copies of it in one text.
//!
//! Each figure comes from a process of its own, as the growth of its resident memory. That counts an arena, C's
//! `malloc` and Rust's allocator alike. It needs Linux.

use crate::parsers::Language;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

/// The job of such a process.
pub const CHILD_JOB: &str = "measure";

pub fn report(language: Language, path: &Path) -> io::Result<()> {
    println!("{}: {:.2} MB", path.display(), fs::metadata(path)?.len() as f64 / 1e6);
    println!("{:<18}{:>7}{:>14}{:>10}", "", "copies", "bytes a byte", "ms");
    for contestant in language.contestants() {
        for copies in ["1", "10"] {
            let mut child = Command::new(env::current_exe()?);
            if !child.args([CHILD_JOB, language.name(), contestant.name]).arg(path).arg(copies).status()?.success() {
                return Err(io::Error::other(format!("{} failed", contestant.name)));
            }
        }
    }
    Ok(())
}

/// A figure from the kernel's report on this process, in bytes.
fn status(field: &str) -> io::Result<f64> {
    let report = fs::read_to_string("/proc/self/status")?;
    let kibibytes = report.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse().ok());
    kibibytes.map(|it: f64| it * 1024.0).ok_or_else(|| io::Error::other(format!("the kernel reports no {field}")))
}

pub fn measure(language: Language, name: &str, path: &Path, copies: &str) -> io::Result<()> {
    let one = fs::read_to_string(path)? + "\n";
    let text = one.repeat(copies.parse().map_err(io::Error::other)?);
    let contestant = language.contestants().into_iter().find(|contestant| contestant.name == name);
    let mut parse = contestant.ok_or_else(|| io::Error::other("no such contestant"))?.parse;
    let before = status("VmRSS:")?;
    let first = parse(&text).ok_or_else(|| io::Error::other("the text has an error"))?;
    let growth = status("VmHWM:")? - before;
    let least = (0..2).filter_map(|_| parse(&text)).fold(first, Ord::min);
    println!("{name:<18}{copies:>7}{:>14.1}{:>10.1}", growth / text.len() as f64, least.as_secs_f64() * 1e3);
    Ok(())
}
