//! The Lua example's parser on any text.

#![no_main]

#[allow(dead_code, reason = "values are built, but not read")]
#[path = "../../examples/lua/syntax/mod.rs"]
mod syntax;

use grammar_fuzz::{check_trees, check_values};
use syntax::ChunkParser;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &*String::from_utf8_lossy(bytes);
    check_values(input, syntax::parse(input), syntax::parse_recovering(input));
    check_trees(input, ChunkParser::tree(input), &ChunkParser::tree_recovering(input));
});
