//! The grammars that courses on compilers use, as they are written there.

/// Left recursion is removed for the top-down table, out of sight of trees and actions.
pub mod predictive {
    grammar::grammar! {
        #![parser(ll1)]
        #![report]

        E -> E "+" T | T;
        T -> T "*" F | F;
        F -> "(" E ")" | "id";
    }
}

/// Without its two `left` lines, this grammar is a compile error that shows both readings of an input.
pub mod ambiguous {
    grammar::grammar! {
        #![parser(lalr)]

        left "+";
        left "*";

        E -> E "+" E | E "*" E | "(" E ")" | "id";
    }
}

/// With the common prefix of `A` left in, the parser has to guess.
pub mod guessing {
    grammar::grammar! {
        #![parser(backtrack)]
        #![no_rewrite]

        S -> "c" A "d";
        A -> "a" "b" | "a";
    }
}

/// No amount of look-ahead finds the middle, and neither does ordered choice.
pub mod palindromes {
    grammar::grammar! {
        #![parser(backtrack)]

        P -> "a" P "a" | "b" P "b" | ;
    }
}

/// A shift-reduce parser finds a rightmost derivation in reverse.
pub mod handles {
    grammar::grammar! {
        #![parser(lalr)]

        S -> "a" A B "e";
        A -> A "b" "c" | "b";
        B -> "d";
    }
}

/// One grammar, compiled for each back end.
pub mod calculator {
    macro_rules! on_each {
        ($($backend:ident),*) => {
            /// The name of each back end, and its tree for `input`.
            pub fn trees(input: &str) -> Result<Vec<(&str, String)>, grammar::ParseError> {
                Ok(vec![$(($backend::ProgParser::BACKEND, $backend::ProgParser::tree(input)?.to_sexp())),*])
            }

            $(mod $backend {
                grammar::grammar! {
                    #![parser($backend)]

                    INT = r"[0-9]+";
                    X = "x";
                    ADDOP = r"[+-]";
                    MULOP = r"[*/]";

                    left ADDOP;
                    left MULOP;

                    prog -> stmt prog | ;
                    stmt -> "print" "(" expr ")" | "save" "(" expr ")";
                    expr -> INT | X | ADDOP expr | expr MULOP expr | expr ADDOP expr;
                }
            })*
        };
    }

    on_each!(descent, ll1, lalr, lr1, backtrack);
}
