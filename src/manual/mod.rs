//! The manual. Start with the [`tutorial`], and look things up in the [`language`] reference.
//!
//! These modules exist only in the documentation.

/// Makes a module of each `docs/NAME.md`. `tests/integrations` includes this file to run the snippets as doctests.
macro_rules! pages {
    ($($name:ident: $summary:literal,)*) => {$(
        #[doc = concat!($summary, "\n")]
        #[cfg_attr(doctest, doc = include_str!(concat!("../../docs/", stringify!($name), ".md")))]
        #[cfg_attr(not(doctest), doc = grammar_macro::manual_page!($name))]
        pub mod $name {
            // This tells Cargo to document the crate again when the page changes.
            const _: &str = include_str!(concat!("../../docs/", stringify!($name), ".md"));
        }
    )*};
}

pages! {
    tutorial: "From one line to an interpreter.",
    language: "Rules, values, tokens, options and generated items.",
    trees: "Typed views, moving about, comments and positions.",
    fragments: "Sharing rules between grammars, and dialects.",
    recipes: "Short grammars for things that real languages need.",
    backends: "Which back end to choose, and what is rewritten.",
    conflicts: "Reading and fixing conflicts.",
    forks: "More look-ahead, and ambiguity.",
    errors: "Messages and recovery.",
    streams: "A prefix, one entry after another, and input in chunks.",
    editors: "Completion, and a language server.",
    command: "Checking, drawing, running, formatting and importing grammars.",
    antlr: "Importing grammars for ANTLR 4.",
    performance: "Figures, and how to measure them.",
    limits: "The limits on inputs and on grammars.",
    architecture: "How the project is built, for contributors.",
}

/// What a grammar turns into: the items below are generated from this one.
///
/// ```
/// # use grammar::grammar;
#[doc = include_str!("generated.rs")]
/// ```
pub mod generated {
    #[cfg(not(doctest))]
    include!("generated.rs");
}
