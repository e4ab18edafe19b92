//! Any text as a grammar. If it compiles, the text after a line of `%%` is parsed with its tables.

#![no_main]

use grammar_core::syntax::Input;
use grammar_runtime::internal::{Request, Tables};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (body, input) = text.split_once("\n%%\n").unwrap_or((text, ""));
    let Ok(body) = body.parse::<proc_macro2::TokenStream>() else { return };
    let compilation = grammar_core::compile(body);
    let has_errors = compilation.diagnostics.iter().any(|diagnostic| diagnostic.is_error());
    assert_eq!(compilation.packed.is_none(), has_errors);
    if let (Some(packed), Input::Text) = (compilation.packed, compilation.grammar.options.input) {
        let request = Request::new(Tables::leak(&packed.bytes), 0, input, None);
        let kinds = &[(); u16::MAX as usize];
        let tree = request.tree(input, kinds, |lexer, previous_end| lexer.next_after(previous_end));
        grammar_fuzz::check_trees(input, tree, &request.tree_recovering(input, kinds));
    }
});
