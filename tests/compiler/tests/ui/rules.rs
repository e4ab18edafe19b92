//! Faults in names, values and the shape of rules.

use grammar::grammar;

grammar! {
    expr -> exrp "+" term | term;
    term -> NUMBER;
}

grammar! { A = "a"; A = "b"; twice -> A; }

grammar! { typed: u8 -> "a" { 1 }; typed: u16 -> "b" { 2 }; }

grammar! { arguments -> pair<"a">; pair<A, B> -> A B; }

grammar! { growing -> nest<"a">; nest<T> -> T | nest<(T T)>; }

grammar! { pub generic<T> -> T; }

grammar! { pub my_rule -> "a"; pub MyRule -> "b"; }

grammar! { host -> inlined; #[inline] inlined -> "a" inlined | "b"; }

grammar! { bound -> x:"a" x:"b" { drop(x) }; }

grammar! { unseen -> (x:"a")? { drop(x) }; }

grammar! { two: u8 -> digit digit; digit: u8 -> "0" { 0 }; }

grammar! { none: u8 -> "a" "b"; }

grammar! { left "+"; right "+"; levels -> "+"; }

grammar! { left ranked; ranked -> "a"; }

grammar! { left NEG; unranked -> #[prec(NGE)] "-"; }

grammar! { forever -> "(" forever ")"; }

grammar! { circle -> round | "a"; round -> circle; }

grammar! { hollow -> maybe*; maybe -> "a"?; }

grammar! { deep -> "a"?????????????????????????????????????????????????????????????????; }

fn main() {}
