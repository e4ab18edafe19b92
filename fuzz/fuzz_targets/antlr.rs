//! Any text as an ANTLR grammar, through all stages of `grammar import`.

#![no_main]
#![allow(dead_code, unused_imports, reason = "the command is no library, so its modules are included whole")]

#[path = "../../grammar-cli/src/commands/import/antlr"]
mod antlr {
    mod charset;
    mod conflicts;
    pub mod convert;
    mod lexer;
    mod notes;
    mod parser;
    pub mod read;
    mod target;
    mod writer;
}
#[path = "../../grammar-cli/src/emit/mod.rs"]
mod emit;
#[path = "../../grammar-cli/src/failure.rs"]
mod failure;
#[path = "../../grammar-cli/src/io"]
mod io {
    pub mod text;
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match antlr::read::read(0, text).and_then(|file| antlr::convert::convert(vec![file], &[])) {
        Err(fault) => assert!(text.get(fault.place.range).is_some()),
        Ok(converted) => {
            let source = converted.preamble + &converted.call;
            assert!(!source.contains(|character: char| character.is_control() && character != '\n'));
            // No comment, literal or name of the grammar may become code beside the call: `grammar::grammar! {…}`.
            let source: proc_macro2::TokenStream = source.parse().expect("the source should be Rust");
            assert_eq!(source.into_iter().count(), 6);
        }
    }
});
