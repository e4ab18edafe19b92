//! Races the Python, JavaScript and C examples against hand-written parsers and tree-sitter.

#[allow(dead_code, reason = "only trees are built")]
#[path = "../../../examples/c/syntax.rs"]
mod c;
mod editing;
mod files;
#[path = "../../../examples/javascript/syntax.rs"]
mod javascript;
mod memory;
mod parsers;
#[path = "../../../examples/python/syntax.rs"]
mod python;
mod speed;

use parsers::Language;
use std::path::PathBuf;
use std::{env, io};

const USAGE: &str = "usage: languages speed|memory|edit python|javascript|c PATH...";

fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [job, language, rest @ ..] = &arguments[..] else { return Err(io::Error::other(USAGE)) };
    let language = Language::named(language).ok_or_else(|| io::Error::other(USAGE))?;
    let paths: Vec<PathBuf> = rest.iter().map(PathBuf::from).collect();
    match (job.as_str(), rest) {
        ("speed", _) => paths.iter().try_for_each(|path| speed::report(language, path)),
        ("memory", _) => paths.iter().try_for_each(|path| memory::report(language, path)),
        ("edit", _) => paths.iter().try_for_each(|path| editing::report(language, path)),
        (memory::CHILD_JOB, [parser, path, copies]) => memory::measure(language, parser, path.as_ref(), copies),
        _ => Err(io::Error::other(USAGE)),
    }
}
