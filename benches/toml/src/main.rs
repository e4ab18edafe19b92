//! Times the TOML example against the `toml` crate, and its grammar alone against `toml_parser`'s events.

#[allow(dead_code, reason = "nothing reads the values here")]
#[path = "../../../examples/toml"]
mod example {
    pub mod datetime;
    pub mod document;
    pub mod scalars;
    pub mod syntax;
}
mod recogniser;

use common::median;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;
use std::{env, fs, io};
use toml::de::DeTable;
use toml_parser::parser::{ValidateWhitespace, parse_document};
use toml_parser::{ParseError, Source};

const ROUNDS: usize = 41;

/// Parses a text. Gives the seconds, which leave out dropping the result, or `None` if the text has an error.
type Contestant = fn(&str) -> Option<f64>;

/// Each job, with our parser for it and the peer's.
const RACES: [(&str, [Contestant; 2]); 2] = [
    ("values", [|text| timed(|| example::syntax::parse(text).ok()), |text| timed(|| DeTable::parse(text).ok())]),
    ("recognising", [|text| timed(|| recogniser::TomlParser::parse(text).ok()), |text| timed(|| events(text))]),
];

fn timed<T>(parse: impl FnOnce() -> Option<T>) -> Option<f64> {
    let start = Instant::now();
    let result = black_box(parse());
    let seconds = start.elapsed().as_secs_f64();
    result.map(|_| seconds)
}

/// `toml_parser`'s events, which go nowhere. It checks comments and line ends, but leaves keys and scalars unchecked.
fn events(text: &str) -> Option<()> {
    let source = Source::new(text);
    let mut error = None::<ParseError>;
    parse_document(&source.lex().into_vec(), &mut ValidateWhitespace::new(&mut (), source), &mut error);
    error.is_none().then_some(())
}

/// Races on the `.toml` files in `folder` that all four parsers accept.
fn report(folder: &Path) -> io::Result<()> {
    let mut paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    paths.sort();
    let mut texts = paths.iter().map(fs::read_to_string).collect::<io::Result<Vec<_>>>()?;
    texts.retain(|text| RACES.iter().flat_map(|(_, pair)| pair).all(|parse| parse(text).is_some()));
    if texts.is_empty() {
        return Err(io::Error::other(format!("{} has no file that all parsers accept", folder.display())));
    }
    let megabytes = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    println!("{}: {} of {} files, {megabytes:.2} MB", folder.display(), texts.len(), paths.len());
    for (job, pair) in RACES {
        let round = |_| pair.map(|parse| texts.iter().filter_map(|text| parse(black_box(text))).sum::<f64>());
        let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
        let [ours, theirs] = [0, 1].map(|side| megabytes / median(rounds.iter().map(|round| round[side])));
        let ratio = median(rounds.iter().map(|[ours, theirs]| ours / theirs));
        println!("  {job:<12}{ours:>6.0} MB/s, the peer {theirs:>4.0} MB/s, time over the peer's {ratio:.2}");
    }
    Ok(())
}

fn main() -> io::Result<()> {
    if env::args_os().len() < 2 {
        return Err(io::Error::other("usage: toml-race FOLDER..."));
    }
    env::args_os().skip(1).try_for_each(|folder| report(folder.as_ref()))
}
