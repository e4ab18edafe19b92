//! Errors point into the text of the fragment, and each is shown once.

mod parts {
    grammar::fragment! {
        pub numbers;
        INT = r"[0-9]+";
        left "+";
        number: i64 -> n:INT { n.parse::<i64>()? };
        sum -> sum "+" sum | number;
        product -> product "*" product | number;
        negative -> "-" nubmer;
    }

    grammar::fragment! { unnamed -> "a"; }
    grammar::fragment! { options; #![parser(lalr)] a -> "a"; }
    grammar::fragment! { pub run_on; a -> "a" b -> "b"; }
}

grammar::grammar! { use parts::numbers; pub ambiguous -> product; }
grammar::grammar! { use parts::numbers; pub misspelt -> negative; }
grammar::grammar! { use parts::run_on; pub after_slip -> a b; }

grammar::grammar! { use parts::numbers; INT = r"\d+"; pub two_tokens -> number; }
grammar::grammar! { use parts::numbers; right "+"; pub two_levels -> sum; }
grammar::grammar! { use parts::numbers; pub number: u8 -> "ten" { 10 }; }

grammar::grammar! { use std::collections::HashMap; pub rust_import -> "a"; }

grammar::grammar! { #[cfg(any())] A = "a"; pub left_out -> A; }
grammar::grammar! { pub emptied -> "a" (#[cfg(any())] "b"); }
grammar::grammar! { pub malformed -> "a" | #[cfg(not(a, b))] "b"; }

fn main() {}
