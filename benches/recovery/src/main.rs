//! Measures recovery on real files with mistakes put into them.
//!
//! ```text
//! recovery lua|python|javascript|c FOLDER   How often the original tree comes back
//! recovery messages FOLDER                  Messages for each mistake, in Lua
//! recovery cost FOLDER                      Time and memory, in Lua
//! ```
//!
//! | Option | Effect |
//! | --- | --- |
//! | `--count=N` | N mutants in each row, in place of 1,000 |
//! | `--seed=N` | Other mutants |
//! | `--tuning` | Uses the half of the files that recovery was tuned on, in place of the other |
//! | `--show` | Prints each mutant that goes wrong |
//! | `--save=FILE` | Writes the mutants, for `tree_sitter_peer.py` |

// The examples name `grammar::grammar` and `grammar::ParseError`, and get these two.
extern crate self as grammar;
pub(crate) use {both_ways as grammar, generator::ParseError};

/// Generates Lua's parser twice: as written, and with panic mode alone. Only that grammar starts with a context.
macro_rules! both_ways {
    (#![context $context:tt] $($grammar:tt)*) => {
        generator::grammar! { #![context $context] $($grammar)* }
        pub mod panicking {
            use super::*;
            generator::grammar! { #![recovery(panic)] #![context $context] $($grammar)* }
        }
    };
    ($($grammar:tt)*) => { generator::grammar! { $($grammar)* } };
}
use both_ways;

#[allow(dead_code, reason = "only trees are built")]
#[path = "../../../examples/c/syntax.rs"]
mod c;
mod cost;
#[path = "../../../examples/javascript/syntax.rs"]
mod javascript;
mod languages;
#[allow(dead_code, reason = "the syntax trees are built, but not read")]
#[path = "../../../examples/lua/syntax/mod.rs"]
mod lua;
mod messages;
mod mutation;
#[path = "../../../examples/python/syntax.rs"]
mod python;
mod restoring;

use std::error::Error;

const USAGE: &str =
    "usage: recovery LANGUAGE|messages|cost FOLDER [--count=N] [--seed=N] [--tuning] [--show] [--save=FILE]";

struct Options {
    count: usize,
    seed: u64,
    is_tuning: bool,
    show: bool,
    save: Option<String>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [task, folder, flags @ ..] = &arguments[..] else { return Err(USAGE.into()) };
    let mut options = Options { count: 1000, seed: 1, is_tuning: false, show: false, save: None };
    for flag in flags {
        match flag.split_once('=').unwrap_or((flag, "")) {
            ("--count", count) => options.count = count.parse()?,
            ("--seed", seed) => options.seed = seed.parse()?,
            ("--tuning", "") => options.is_tuning = true,
            ("--show", "") => options.show = true,
            ("--save", file) => options.save = Some(file.into()),
            _ => return Err(USAGE.into()),
        }
    }
    let named = languages::ALL.into_iter().find(|language| language.name == task);
    let texts = named.unwrap_or(languages::LUA).texts(folder.as_ref()).map_err(|error| format!("{folder}: {error}"))?;
    match (named, &**task) {
        _ if texts.len() < 2 => Err(format!("{folder} has too few files that parse").into()),
        (Some(language), _) => restoring::print(language, &texts, &options),
        (None, "messages") => messages::print(&texts, &options),
        (None, "cost") => cost::print(&texts),
        _ => Err(USAGE.into()),
    }
}
