//! Faulty options and attributes.

use grammar::grammar;

grammar! { #![parsr(lalr)] unknown -> "a"; }

grammar! { #![parser(peg)] backend -> "a"; }

grammar! { #![parser = "lalr"] malformed -> "a"; }

grammar! { #![report] #![report] twice -> "a"; }

grammar! { late -> "a"; #![report] }

grammar! { #[parser(lalr)] outer -> "a"; }

grammar! { #![parser(ll1)] #![conflicts(shift_reduce = 1)] both -> "a"; }

grammar! { #[lable("a letter")] attribute -> "a"; }

fn main() {}
