//! The JSON example's parser on any text.

#![no_main]

#[allow(dead_code, reason = "values are built, but not read")]
#[path = "../../examples/json/syntax.rs"]
mod syntax;

use grammar_fuzz::{Skip, check_trees, check_values};
use syntax::JsonParser;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &*String::from_utf8_lossy(bytes);
    check_values(input, JsonParser::parse(input), JsonParser::parse_recovering(input));
    check_trees(input, &[Skip::Space], JsonParser::tree(input), &JsonParser::tree_recovering(input));
});
