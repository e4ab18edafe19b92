//! Slips, and the notations of other tools.

#![allow(mixed_script_confusables)]

use grammar::grammar;

grammar! {  }

grammar! {
    first -> second "a"
    second -> "b";
}

grammar! {
    INT = r"[0-9]+"
    number -> INT;
}

grammar! { comma -> other, other -> "b"; }

grammar! { arrows -> "a" -> "b"; }

grammar! { bar -> | "a" | "b"; }

grammar! { beside -> "a" ε; }

grammar! { after -> "a" { () } "b"; }

grammar! { braces -> { "a" } "b"; }

grammar! { brackets -> "a" ["b"]; }

grammar! { colon : "a" | "b"; }

grammar! { equals = "a" | "b"; }

grammar! { fat => "a"; }

grammar! { lalrpop -> <x:"a"> => x; }

grammar! { half -> x:; }

grammar! { suffix -> "("suffix ")" | "x"; }

grammar! { case -> r"[a-z]"i; }

grammar! { digit -> 0; }

grammar! { empty -> ""; }

grammar! { list -> "a" **; }

grammar! { keyword -> type:"a" { () }; }

grammar! { error -> "a"; }

grammar! { typed: Vec< -> "a"; }

grammar! { lefft "+"; misspelt -> "a"; }

grammar! { left; level -> "a"; }

grammar! { pub A = "a"; public -> A; }

grammar! { N: u8 = r"[0-9]"; converted -> N; }

grammar! { use std::fmt; item -> "a"; }

grammar! { textbook -> textbook + term | term; term -> "n"; }

fn main() {}
