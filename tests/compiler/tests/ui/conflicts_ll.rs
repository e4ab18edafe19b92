//! Conflicts and other obstacles under the top-down back ends.

use grammar::grammar;

grammar! {
    #![parser(ll1)]
    #![no_rewrite]
    prefix -> "id" "=" "id"
            | "id" "(" ")";
}

grammar! {
    #![parser(ll1)]
    #![no_rewrite]
    stmt -> "if" stmt rest | "go";
    rest -> "else" stmt | ;
}

grammar! {
    #![parser(descent)]
    nested -> round | mixed;
    round -> "(" round ")" | "x";
    mixed -> "(" mixed "]" | "y";
}

grammar! {
    #![parser(descent)]
    #![no_rewrite]
    expr -> call | "x";
    call -> expr "(" ")";
}

grammar! {
    #![parser(ll1)]
    hidden -> sign hidden "!" | "n";
    sign -> "-" | ;
}

grammar! {
    #![parser(descent)]
    inferred -> n:wrapped<("one" { 1 })> { println!("{n}") };
    wrapped<T>: T -> "(" wrapped<T> ")" | T;
}

grammar! {
    #![parser(descent)]
    #[soft] BELOW = "below";
    NAME = r"[a-z]+";
    nonassoc BELOW;
    soft -> soft BELOW soft | NAME;
}

fn main() {}
