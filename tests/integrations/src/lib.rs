//! Runs the manual's snippets as doctests. Some of them use outside crates.

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../../README.md")]
    struct Readme;
    #[doc = include_str!("../../../docs/tutorial.md")]
    struct Tutorial;
    #[doc = include_str!("../../../docs/language.md")]
    struct Language;
    #[doc = include_str!("../../../docs/backends.md")]
    struct Backends;
    #[doc = include_str!("../../../docs/conflicts.md")]
    struct Conflicts;
    #[doc = include_str!("../../../docs/errors.md")]
    struct Errors;
}
