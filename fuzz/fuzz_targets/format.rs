//! Any text as the body of a grammar, laid out as `grammar fmt` does.

#![no_main]

#[cfg(fuzzing)]
compile_error!(
    "pass `--no-cfg-fuzzing`: the layout needs the positions of tokens, which `proc-macro2` drops otherwise"
);

#[path = "../../grammar-cli/src/emit/format/mod.rs"]
mod format;

use format::Frame;
use grammar_core::syntax::fragments::syntax_errors;
use proc_macro2::{TokenStream, TokenTree};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Spans are never freed otherwise.
    proc_macro2::extra::invalidate_current_thread_spans();
    // The command takes a byte-order mark off the file first, and no body can start with one.
    let Some(body) = text.parse::<TokenStream>().ok().filter(|_| !text.starts_with('\u{feff}')) else { return };
    let is_sound = syntax_errors(&body).is_empty();
    for frame in [Frame { margin: None, line_end: "\n" }, Frame { margin: Some("\t"), line_end: "\r\n" }] {
        let once = format::body(text, frame);
        if is_sound {
            let once = once.expect("a grammar without syntax errors can be laid out");
            let new_body: TokenStream = once.parse().unwrap();
            assert!(syntax_errors(&new_body).is_empty());
            assert_eq!(tokens(new_body), tokens(body.clone()));
            assert_eq!(visible(&once), visible(text));
            assert_eq!(format::body(&once, frame).unwrap(), once);
        }
    }
});

/// All but the white space, which for Rust includes the two marks of direction.
fn visible(text: &str) -> String {
    text.replace(|it: char| it.is_whitespace() || it == '\u{200e}' || it == '\u{200f}', "")
}

fn tokens(stream: TokenStream) -> Vec<String> {
    let spelt = |token| match token {
        TokenTree::Group(group) => tokens(group.stream()),
        other => vec![other.to_string()],
    };
    stream.into_iter().flat_map(spelt).collect()
}
