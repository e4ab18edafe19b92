//! A `macro_rules!` fragment keeps its grouping wherever a grammar holds Rust.
#![deny(unused)]

use std::fmt::Debug;

enum Token {
    Number(i64),
    Word(&'static str),
}

macro_rules! tokens {
    ($factor:expr, $negative:literal, $small:pat, $odd:expr, $n:ident, $low:literal, $variant:path, $text:ty) => {
        grammar::grammar! {
            #![input(tokens = Token)]
            SMALL: i64 = Token::Number($n) if *$n > 0 && $odd => $n * $factor;
            LOW: i64 = Token::Number(n @ $low..=-1) => n + $negative.abs();
            EVEN: i64 = Token::Number(n @ $small) => -$factor * n;
            WORD: i64 = $variant(word) => $text::from(word).len() as i64;
            values: Vec<i64> -> (SMALL | LOW | EVEN | WORD)*;
        }
    };
}
tokens!(1 + 4, -7i64, 2 | 4, *n == 3 || *n == -3, n, -9, Token::Word, Box<str>);

#[test]
fn in_token_values_patterns_and_guards() {
    let tokens = [Token::Number(3), Token::Number(-3), Token::Number(4), Token::Word("abc")];
    let spanned = tokens.into_iter().enumerate().map(|(at, token)| (token, at..at + 1));
    assert_eq!(ValuesParser::parse("....", spanned).unwrap(), [15, 4, -20, 3]);
}

struct Width<const N: usize>;

impl<const N: usize> Width<N> {
    fn get(self) -> usize {
        N
    }
}

macro_rules! types {
    ($object:ty, $function:ty, $width:expr, $choice:pat) => {
        grammar::grammar! {
            #![context(shown: &$object)]
            pub text: String -> "a" value:object { format!("{value:?} {shown:?}") };
            object: &'static $object -> $choice { &7 };
            pub function: $function -> "f" { || () };
            pub width: Width<$width> -> "w" { Width };
            pub array: [u8; if true { 1 } else { 2 }] -> "[" { [7] };
        }
    };
}
types!(dyn Debug + Sync, fn(), 1 + 2, "b");

#[test]
fn in_types() {
    assert_eq!(TextParser::parse("a b", &'x').unwrap(), "7 'x'");
    FunctionParser::parse("f", &()).unwrap()();
    assert_eq!(WidthParser::parse("w", &()).unwrap().get(), 3);
    assert_eq!(ArrayParser::parse("[", &()).unwrap(), [7]);
}
