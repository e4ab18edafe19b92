//! Times the Lua example against `full_moon`, on the `.lua` files under a folder that both accept.

#[path = "../../../examples/lua/syntax/mod.rs"]
#[allow(dead_code, reason = "nothing reads the AST here")]
mod syntax;

use std::hint::black_box;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, io};

const ROUNDS: usize = 21;

fn collect(folder: &Path, files: &mut Vec<(PathBuf, String)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let (entry, path) = entry.map(|entry| (entry.file_type(), entry.path()))?;
        if entry.as_ref().is_ok_and(fs::FileType::is_dir) {
            collect(&path, files)?;
        } else if entry?.is_file() && path.extension().is_some_and(|extension| extension == "lua") {
            files.extend(fs::read_to_string(&path).ok().map(|source| (path, source)));
        }
    }
    Ok(())
}

/// Seconds to parse every file. Each result is dropped off the clock.
fn time<'a, T>(files: &'a [(PathBuf, String)], parse: impl Fn(&'a str) -> T) -> f64 {
    let one = |(_, source): &'a (PathBuf, String)| {
        let start = Instant::now();
        let _parsed = black_box(parse(black_box(source)));
        start.elapsed().as_secs_f64()
    };
    files.iter().map(one).sum()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Seconds for Lua's own compiler, which makes bytecode and no tree.
fn time_load(files: &[(PathBuf, String)]) -> io::Result<f64> {
    let mut lua = Command::new("lua5.4")
        .args(["-e", concat!("do ", include_str!("../load.lua"), " end")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let names: String = files.iter().map(|(path, _)| format!("{}\n", path.display())).collect();
    lua.stdin.take().expect("it is piped").write_all(names.as_bytes())?;
    String::from_utf8_lossy(&lua.wait_with_output()?.stdout).trim().parse().map_err(io::Error::other)
}

fn main() -> io::Result<()> {
    let folder = env::args_os().nth(1).ok_or_else(|| io::Error::other("usage: lua-race FOLDER"))?;
    let mut files = Vec::new();
    collect(folder.as_ref(), &mut files)?;
    files.retain(|(_, source)| syntax::parse(source).is_ok() && full_moon::parse(source).is_ok());
    files.sort();
    let megabytes = files.iter().map(|(_, source)| source.len()).sum::<usize>() as f64 / 1e6;
    println!("{} files, {megabytes:.2} MB, back end {}", files.len(), syntax::ChunkParser::BACKEND);

    let round =
        |_| [time(&files, syntax::parse), time(&files, syntax::ChunkParser::tree), time(&files, full_moon::parse)];
    let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
    let report =
        |name: &str, seconds: f64, ratio: f64| println!("{name:<16}{:>8.0} MB/s{ratio:>8.2} x", megabytes / seconds);
    let seconds = |column: usize| median(rounds.iter().map(|round| round[column]).collect());
    for (column, name) in ["grammar AST", "grammar tree()", "full_moon"].into_iter().enumerate() {
        report(name, seconds(column), median(rounds.iter().map(|round| round[column] / round[0]).collect()));
    }
    match time_load(&files) {
        Ok(load) => report("lua5.4 load", load, load / seconds(0)),
        Err(error) => println!("lua5.4 did not run: {error}"),
    }
    Ok(())
}
