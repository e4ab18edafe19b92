//! Errors that lead to `#[fork]`, and forks that are faulty.

use grammar::grammar;

grammar! {
    ID = r"[a-z]+";
    lambda -> "(" param ** "," ")" "=>" lambda | "(" lambda ++ "," ")" | ID;
    param -> ID;
}

grammar! {
    ID = r"[a-z]+";
    stmt -> ty "*" ID ";" | product ";";
    #[fork] ty -> ID;
    product -> product "*" ID | ID;
}

grammar! {
    #![parser(glr)]
    pairs -> pairs pairs | "a";
}

grammar! {
    #![parser(descent)]
    NAME = r"[a-z]+";
    #[fork] MATCH = "match";
    line -> NAME "=" NAME | MATCH NAME ":";
}

grammar! {
    block -> step*;
    step -> call | "return" call?;
    call -> "f" | call "(" ")" | "(" call ")";
}

fn main() {}
