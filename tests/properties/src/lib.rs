//! Checks that one grammar means one thing, on every back end.
//!
//! `cases` invents grammars and inputs, `reference` works out what they mean by textbook methods that share no
//! code with the product, and `checks` compares. Everything follows from a seed. For a longer or different run:
//!
//! ```sh
//! GRAMMAR_TEST_SEED=7 GRAMMAR_TEST_SCALE=20 cargo test -p property-tests
//! ```
//!
//! A failure prints its grammar's seed. `GRAMMAR_TEST_ONLY=SEED` then checks only that grammar's tables.

#![cfg(test)]
#![allow(mixed_script_confusables, reason = "grammars write ε")]

mod cases;
mod checks;
mod reference;
