//! Any text as a grammar. If it compiles, the text after a line of `%%` is parsed with its tables.

#![no_main]

use grammar_core::syntax::Input;
use grammar_fuzz::Skip;
use grammar_runtime::internal::{General, Request, Tables};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Spans are never freed otherwise.
    proc_macro2::extra::invalidate_current_thread_spans();
    let (body, input) = text.split_once("\n%%\n").unwrap_or((text, ""));
    // What an `ignore` skips is not known here, so with one only the order of the tokens is checked.
    let any_character = Skip::With(&|text| text.chars().next().map(char::len_utf8));
    let skipped = if body.contains("ignore") { any_character } else { Skip::Space };
    let Ok(body) = body.parse::<proc_macro2::TokenStream>() else { return };
    let compilation = grammar_core::compile(body);
    let has_errors = compilation.diagnostics.iter().any(|diagnostic| diagnostic.is_error());
    assert_eq!(compilation.packed.is_none(), has_errors);
    if let (Some(packed), Input::Text) = (compilation.packed, compilation.grammar.options.input) {
        let request = Request::new(Tables::leak(&packed.bytes), 0, input, None);
        let kinds = &[(); u16::MAX as usize];
        let tree = request.tree::<_, _, _, General>(input, kinds, |lexer, previous_end| lexer.next_after(previous_end));
        grammar_fuzz::check_trees(input, &[skipped], tree, &request.tree_recovering(input, kinds));
    }
});
