//! Expansions in hostile surroundings: no `std`, strict lints, and the prelude's names taken.
//!
//! The test harness links `std`, but nothing here can name it.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unused, unused_qualifications, unused_results, rust_2018_idioms, trivial_casts)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

extern crate alloc;

#[path = "common/backends.rs"]
mod backends;

use alloc::vec;

/// Shadows all that generated code might be tempted to name.
#[allow(dead_code, non_camel_case_types)]
mod taken {
    pub struct Result;
    pub struct Option;
    pub struct Vec(pub usize);
    pub struct Box;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Err;
    pub struct Token;
    pub struct u32;
    pub trait Clone {}
    pub trait Debug {}
    pub mod core {}
    pub mod grammar {}
}

on_backends!(shadowed {
    ID = r"[a-z]+";
    ignore r"/\*([^*]|\*+[^*/])*\*+/";
    right "->";
    pub type: Vec
        -> a:type "->" b:type { Vec(a.0 + b.0) }
         | "(" parts:(at:@ t:type { t.0 + at.len() - at.len() }) ** ","? ")" { Vec(parts.iter().sum()) }
         | "/" rest:left { Vec(rest.0.checked_add(0).ok_or("overflow")?) }
         | ID { Vec(1) };
    left: Vec -> "*" rest:left { Vec(rest.0 + 1) } | ignore self { Vec(0) };
    ignore -> "_"?;
    self -> "!";
} {
    #[allow(clippy::wildcard_imports)]
    use crate::taken::*;

    #[test]
    fn parses() {
        assert_eq!(TypeParser::parse("(a, b -> c,) -> /* d */ / * * !").unwrap().0, 5);
        let tree = TypeParser::tree("/ !").unwrap();
        assert_eq!(tree.root().kind(), TypeSymbol::r#type);
        assert!(tree.root().descendants().any(|node| node.kind() == TypeSymbol::self_));
    }
});

/// An action's error, which need not be an `Error`.
#[derive(Debug, PartialEq, Eq)]
pub struct Odd(u8);

#[test]
fn grammars_share_a_function_and_see_its_items() {
    const fn at(input: &str) -> usize {
        input.len()
    }
    grammar::grammar! { expr -> expr "+" "n" | "n" }
    grammar::grammar! {
        #![error(Odd)]
        <digits>: vec::Vec<usize> ::= <digit>+;
        digit: usize -> "1" { return Err(Odd(1)) };
        digit ::= input:"2" { at(input) }
    }
    assert!(ExprParser::parse("n + n").is_ok());
    assert_eq!(ExprParser::BACKEND, "descent");
    assert_eq!(DigitsParser::parse("2 2").unwrap(), vec![1, 1]);
    assert_eq!(DigitsParser::parse("2 1").unwrap_err().into_action_error(), Some(Odd(1)));
}

macro_rules! counting_parser {
    ($counter:ty) => {
        grammar::grammar! {
            #![context(count: $counter, step: u8, limit: u8)]
            tally: u8
                -> _sign:"+" n:("1" { *count += step; *count } | "2" { return Err("two".into()) } | "3" { unreachable!() })
                   { n.min(limit) }
                 | "(" tally ")";
        }
    };
}

counting_parser!(&mut u8);

#[test]
fn endless_actions_unused_names_and_long_contexts_trip_no_lint() {
    assert_eq!(TallyParser::parse("(+1)", &mut 1, 2, 9).unwrap(), 3);
}

#[test]
fn a_rules_type_is_not_linted_as_each_actions_result() {
    use alloc::boxed::Box;
    grammar::grammar! {
        boxed: Box<Option<u8>> -> bit:bit { Box::new(bit) };
        bit: Option<u8> -> "1" { Some(1) } | { None };
    }
    assert_eq!(*BoxedParser::parse("1").unwrap(), Some(1));
}

macro_rules! keyword_parser {
    ($rule:ident, $word:literal, $ty:ty, $value:expr) => {
        grammar::grammar! { $rule: $ty -> $word { $value } }
    };
}

keyword_parser!(answer, "life", u8, 40 + 2);

#[test]
fn a_macro_can_write_a_grammar() {
    assert_eq!(AnswerParser::parse("life").unwrap(), 42);
}

#[test]
fn the_default_error_can_leave_its_thread() {
    const fn is_portable<E: core::error::Error + Send + Sync + 'static>(_: &E) -> bool {
        true
    }
    assert!(is_portable(&AnswerParser::parse("death").unwrap_err()));
}

/// Takes each receiver by value, and so comes before any method that needs it borrowed.
#[allow(dead_code)]
trait Blanket: Sized {
    fn span(self) {}
    fn boundary(self) {}
    fn push(self) {}
    fn pop(self) {}
    fn skip(self) {}
    fn start(self) {}
    fn scan(self) {}
    fn contains(self) {}
    fn split(self) {}
    fn map(self) {}
}

impl<T> Blanket for T {}

fn two(text: &str) -> Option<usize> {
    text.get(..2).map(str::len)
}

on_backends!(beside_a_blanket_trait {
    #[scan(two)] PAIR = "$";
    list: usize -> at:@ PAIR all:"a"* ";" rest:list { at.len() + all.len() + rest } | "(" list ")" | { 0 };
} {
    #[test]
    fn parses() {
        assert_eq!(ListParser::parse("($$a;)").unwrap(), 5);
    }
});

#[test]
fn a_loop_that_precedence_leaves_no_exit_trips_no_lint() {
    grammar::grammar! {
        #![allow(impossible_alternative)]
        right "+";
        stuck -> e "+" "x" | "y";
        e -> e "+" e | "n";
    }
    assert!(StuckParser::parse("y").is_ok());
}

#[test]
fn a_lone_token_beside_left_recursion_trips_no_lint() {
    grammar::grammar! {
        line -> sum "+" "x" | "y";
        sum -> sum "+" term | term;
        term -> "n" | "(" line ")";
    }
    assert!(LineParser::parse("n + (y) + x").is_ok());
}
