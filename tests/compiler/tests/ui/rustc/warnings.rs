//! Each warning, made an error so that it shows here. The second of each pair allows it.

#![deny(deprecated)]

use grammar::grammar;

grammar! {
    first -> "a";
    forgotten -> "b";
}

grammar! {
    #![allow(unreachable_rule)]
    first_allowed -> "a";
    forgotten -> "b";
}

grammar! {
    B = "b";
    second -> "a";
}

grammar! {
    #![allow(unused_token)]
    B = "b";
    second_allowed -> "a";
}

grammar! {
    left "+";
    third -> "a";
}

grammar! {
    #![allow(unused_precedence)]
    left "+";
    third_allowed -> "a";
}

grammar! {
    left "a";
    fourth -> part "a";
    part -> "a" | "a" "a" "b";
}

grammar! {
    #![allow(impossible_alternative)]
    left "a";
    fourth_allowed -> part "a";
    part -> "a" | "a" "a" "b";
}

grammar! {
    INT = "[0-9]+";
    fifth -> INT;
}

grammar! {
    #![allow(regex_like_literal)]
    INT = "[0-9]+";
    fifth_allowed -> INT;
}

grammar! {
    #![parser(backtrack)]
    sixth -> sixth "-" sixth | "n";
}

grammar! {
    #![allow(ambiguity)]
    #![parser(backtrack)]
    sixth_allowed -> sixth_allowed "-" sixth_allowed | "n";
}

fn main() {}
