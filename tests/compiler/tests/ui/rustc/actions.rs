//! Rust's own errors in actions and types land on the author's code.

use grammar::grammar;

grammar! {
    INT = r"[0-9]+";
    pub wrong_result: i64 -> n:INT { n };
}

grammar! {
    #![parser(lalr)]
    INT = r"[0-9]+";
    pub wrong_method: usize -> all:INT* { all.lenght() };
}

grammar! {
    INT = r"[0-9]+";
    pub passed_on: i64 -> "(" INT ")";
}

grammar! {
    #![parser(ll1)]
    pub passed_on_by_table: i64 -> "(" flag ")";
    flag: bool -> "yes" { true };
}

grammar! { pub untyped -> "a" { 1 }; }

grammar! { pub unknown_type: Expresion -> "a" { todo!() }; }

grammar! { pub group: u8 -> n:("a" { 1 } | "b" { "two" }) { n }; }

grammar! {
    #![error(std::fmt::Error)]
    pub wrong_error: u8 -> n:r"[0-9]" { n.parse::<u8>()? };
}

grammar! {
    #[scan(length)] LONG = "[";
    pub wrong_scanner -> LONG;
}

fn length(_: &str) -> usize {
    1
}

grammar::fragment! { lengths; length: usize -> word:r"[a-z]+" { word }; }
grammar! { use lengths; pub in_fragment: usize -> length; }

fn main() {}
