//! The Lua example's parser on any text.

#![no_main]

#[allow(dead_code, reason = "values are built, but not read")]
#[path = "../../examples/lua/syntax/mod.rs"]
mod syntax;

use grammar_fuzz::{Skip, check_trees, check_values};
use syntax::ChunkParser;

/// The length of the comment that `text` starts with, found without the example's own code.
fn comment(text: &str) -> Option<usize> {
    let body = text.strip_prefix("--")?;
    let opener = body.strip_prefix('[').and_then(|rest| rest.split_once('['));
    match opener.filter(|(level, _)| level.bytes().all(|byte| byte == b'=')) {
        Some((level, rest)) => Some(text.len() - rest.split_once(&format!("]{level}]"))?.1.len()),
        None => Some(text.find(['\r', '\n']).unwrap_or(text.len())),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &*String::from_utf8_lossy(bytes);
    check_values(input, syntax::parse(input), syntax::parse_recovering(input));
    let skipped = [Skip::Space, Skip::Text("\x0B"), Skip::Text("\x0C"), Skip::With(&comment)];
    check_trees(input, &skipped, ChunkParser::tree(input), &ChunkParser::tree_recovering(input));
});
