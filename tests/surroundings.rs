//! Grammars among the user's own constants, lints, generics and macros.

#![forbid(unused_variables, unreachable_code)]
#![forbid(clippy::too_many_arguments, clippy::unnecessary_wraps, clippy::unnecessary_box_returns)]

mod common;

/// A constant, a static, a unit struct or a variant for each name that a parser is likely to use.
#[allow(non_upper_case_globals, non_camel_case_types, dead_code, unused_imports)]
mod captors {
    macro_rules! constants {
        ($($name:ident)*) => { $(pub const $name: u8 = 7;)* };
    }
    constants!(address argument0 at byte bytes call carried code corner depth depth_left driver end foreign index input);
    constants!(leaf lexer list mode next operands output p payloads production request rest result result0 scan);
    constants!(source stacks state task tokens value value1 variant comparison returned parsed suspended unwound);
    pub static start: u8 = 7;
    pub struct parser;
    pub enum Variants {
        token(u8),
    }
    pub use Variants::token;
}

fn two(text: &str) -> Option<usize> {
    text.get(..2).map(str::len)
}

on_backends!(among_constants {
    #[scan(two)] PAIR = "$";
    #[soft] TO = "to";
    ignore r"#.*";
    left "+";
    left "*";
    pub all: Vec<u8> -> e ** "," | "[" more "]";
    more: Vec<u8> -> x:e ";" mut xs:more { xs.push(x); xs } | { vec![] };
    e: u8
        -> a:e "+" b:e { a + b }
         | a:e "*" b:e { a * b }
         | "(" e ")"
         | TO PAIR n:(d:r"[0-9]" { d.parse::<u8>()? + at }) { n }
         | whole:@ r"[a-z]+" { value + input + whole.len() as u8 };
} {
    use crate::captors::*;

    #[test]
    fn actions_see_the_constants_and_nothing_else_does() {
        assert_eq!(AllParser::parse("to $$ 1 * (ab + c), d # e"), Ok(vec![8 * 31, 15]));
        assert_eq!(AllParser::parse("[a; bc;]"), Ok(vec![16, 15]));
        assert_eq!(AllParser::tree_recovering("a +").1.len(), 1);
    }
});

#[test]
fn layout_modes_and_foreign_tokens_are_safe_from_constants() {
    use captors::*;
    grammar::grammar! {
        indent NEWLINE INDENT DEDENT;
        #[push(quoted)] OPEN = "'";
        #[mode(quoted)] #[pop] CLOSE = r"[^']*'";
        block: [u8; input as usize] -> OPEN CLOSE NEWLINE (INDENT block DEDENT)? { [start; 7] };
    }
    grammar::grammar! {
        #![input(tokens = Option<u8>)]
        BYTE: u8 = Some(n) => n + value;
        single: u8 -> BYTE;
    }
    assert_eq!(BlockParser::parse("'a'\n  'b'"), Ok([7; 7]));
    assert_eq!(SingleParser::parse("1", [(Some(1), 0..1)]), Ok(8));
}

#[test]
fn the_kinds_can_be_imported_beside_their_grammar() {
    use ValueSymbol::*;
    grammar::grammar! { value -> token | "(" value ")"; token -> "a"; }
    assert_eq!(
        ValueParser::tree("a").unwrap().root().children().map(|child| child.kind()).collect::<Vec<_>>(),
        [token]
    );
}

enum Token {
    Number(i64),
    Scaled { digits: i64, is_valid: bool },
    Pair([i64; 2]),
}

#[test]
fn bindings_that_only_a_guard_or_only_a_value_uses_are_not_unused() {
    grammar::grammar! {
        #![input(tokens = Token)]
        NUMBER: String = Token::Number(n) => format!("{n}");
        SCALED: i64 = Token::Scaled { digits: d, is_valid } if *is_valid => d;
        PAIR: i64 = Token::Pair([a, b @ 1..=9]) => a + b;
        row: String -> a:NUMBER b:SCALED c:PAIR { format!("{a} {b} {c}") };
    }
    let row =
        |is_valid| [Token::Number(1), Token::Scaled { digits: 2, is_valid }, Token::Pair([1, 2])].map(|t| (t, 0..0));
    assert_eq!(RowParser::parse("", row(true)).unwrap(), "1 2 3");
    assert!(RowParser::parse("", row(false)).is_err());
}

#[test]
fn long_signatures_wrapped_types_and_endless_loops_need_no_allow() {
    grammar::grammar! {
        #![context(sum: &mut usize, one: usize, ten: usize)]
        long: Box<Option<usize>>
            -> a:"a" b:"b" c:"c" d:"d" e:"e" f:"f" g:"g" h:(h:"h" { h.len() * ten })
               { *sum += [a, b, c, d, e, f, g].concat().len() + h; Box::new(Some(one)) }
             | "(" inner:long ")" { *sum += one; inner }
             | "!" { Box::new(Some(0)) };
    }
    grammar::grammar! {
        #![allow(impossible_alternative)]
        right "+";
        stuck -> chain "+" "x" | "y";
        chain -> "n" "+" chain | #[prec("+")] "n";
    }
    let mut sum = 0;
    assert_eq!(LongParser::parse("(abcdefgh)", &mut sum, 1, 10), Ok(Box::new(Some(1))));
    assert_eq!(sum, 18);
    assert!(StuckParser::parse("y").is_ok());
}

on_backends!(where_clause {
    #![context<'a, B, E>(seen: &'a mut B, extra: E) where B: Extend<usize>, E: Copy + Into<usize>,]
    pub words -> (w:r"[a-z]+" { seen.extend([w.len() + extra.into()]) } | nested)*;
    nested -> "(" words ")" { seen.extend([0]) };
} {
    #[test]
    fn actions_have_its_bounds() {
        let mut seen = Vec::new();
        WordsParser::parse("a (bc)", &mut seen, 10_u8).unwrap();
        assert_eq!(seen, [11, 12, 0]);
    }
});

#[test]
fn bindings_from_two_levels_of_macro_are_two_variables() {
    macro_rules! pair {
        ($name:ident) => {
            grammar::grammar! { pair: usize -> $name:r"a+" x:r"b+" { $name.len() * 10 + x.len() }; }
        };
    }
    pair!(x);
    assert_eq!(PairParser::parse("aab"), Ok(21));
}

#[test]
fn fragments_keep_their_grouping_in_types_patterns_and_actions() {
    macro_rules! scaled {
        ($n:expr, $shown:ty, $small:pat, $first:stmt) => {
            grammar::grammar! {
                #![input(tokens = Token)]
                #![context(weights: &[&i64; 2 * $n], name: (&$shown,))]
                SMALL: i64 = Token::Number(n @ $small) if *n != 2 * $n => n * $n;
                pub sums: ([&'static str; 2 * $n], i64, String)
                    -> all:copies<SMALL> { ([""; 2 * $n], all.iter().sum::<i64>() * weights[0] * $n, name.0.to_string()) };
                copies<T>: [T; 2 * $n] -> x:T { $first; let one: T = x * $n; [one; 2 * $n] };
            }
        };
    }
    scaled!(1 + 1, dyn ToString + Sync, 3 | 4, let _unused = 0);
    let parse = |number| SumsParser::parse("", [(Token::Number(number), 0..0)], &[&1; 4], (&'x',));
    assert_eq!(parse(3), Ok(([""; 4], 96, "x".to_owned())));
    assert!(parse(4).is_err());
}

#[test]
fn a_fragment_keeps_its_grouping_in_an_effect() {
    macro_rules! counted {
        ($n:expr) => {
            grammar::grammar! {
                #![state(count: usize = 0)]
                #[when(|_| *count == 6)] END = ".";
                sized -> word:r"[a-z]+" !{ *count = word.len() * $n } END;
            }
        };
    }
    counted!(1 + 1);
    assert_eq!([SizedParser::parse("abc.").is_ok(), SizedParser::parse("abcde.").is_ok()], [true, false]);
}

on_backends!(parameter_as_a_type [descent, lalr] {
    #![context<N: Default + Copy>(unit: N)]
    pub all: (Vec<u8>, Vec<&'input str>, Vec<N>, usize, Vec<u8>)
        -> a:two<one> b:two<r"[a-z]"> c:two<generic> d:size<one> e:or_default<bytes> { (a, b, c, d, e) };
    two<T>: Vec<T> -> a:T b:T { let mut both: Vec<T> = Vec::<T>::new(); both.extend([a, b].map(|x: T| x)); both };
    size<Item>: usize -> n:(Item { size_of::<(Item, [Item; 2])>() }) { n };
    or_default<T>: T -> found:T? { found.into_iter().fold(T::default(), Ord::max).max(<T as Default>::default()) };
    one: u8 -> "1" { 1 };
    bytes: Vec<u8> -> one+;
    generic: N -> "!" { unit };
} {
    #[test]
    fn it_is_the_type_of_the_argument() {
        assert_eq!(AllParser::parse("1 1 a b ! ! 1", 'x'), Ok((vec![1, 1], vec!["a", "b"], vec!['x'; 2], 3, vec![])));
    }
});

#[test]
fn a_parameter_leaves_other_meanings_of_its_name_alone() {
    const N: usize = 10;
    #[derive(Debug, PartialEq)]
    enum Shape {
        Dot,
    }
    #[derive(Debug, Default, PartialEq)]
    struct Node {
        size: usize,
    }
    grammar::grammar! {
        pub all: (usize, usize, bool, Node, u8)
            -> a:constant<"a"> b:local<"b"> c:variant<"c"> size:outer<"d"> e:variable<"e"> { (a, b, c, Node { size }, e) };
        constant<N>: usize -> N { let node = Node { size: N }; if node.size < N { 0 } else { 1_u8 as usize + N } };
        local<T>: usize -> T { fn size<T>(_: T) -> usize { size_of::<T>() } size(0_u16) };
        variant<Shape>: bool -> Shape { matches!(Shape::Dot, Shape::Dot) };
        outer<Node>: usize -> Node { Node::default().size };
        variable<char>: u8 -> char:char { (char.as_bytes()[0] as char).len_utf8() as u8 };
    }
    assert_eq!(AllParser::parse("abcde"), Ok((11, 2, true, Node { size: 0 }, 1)));
}

#[test]
fn results_compare_whatever_the_type_of_error() {
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct Own(u8);
    grammar::grammar! { #![context(text: &str)] boxed: u8 -> "a" { 1 } | "b" { return Err(text.into()) }; }
    grammar::grammar! { #![context(n: u8)] #![error(Own)] own -> "b" { return Err(Own(n)) }; }
    assert_eq!(BoxedParser::parse("a", ""), Ok(1));
    assert_eq!(BoxedParser::parse("c", ""), BoxedParser::parse("c", ""));
    assert_ne!(BoxedParser::parse("c", ""), BoxedParser::parse(" c", ""));
    assert_eq!(BoxedParser::parse("b", "x"), BoxedParser::parse("b", "x"));
    assert_ne!(BoxedParser::parse("b", "x"), BoxedParser::parse("b", "y"));
    assert_ne!(BoxedParser::parse_recovering("b", "x"), BoxedParser::parse_recovering("b", "y"));
    assert_eq!(OwnParser::parse("b", 1).clone(), OwnParser::parse("b", 1));
    assert_ne!(OwnParser::parse("b", 1), OwnParser::parse("b", 2));
    let boxed: Option<Box<dyn std::error::Error + Send + Sync>> =
        BoxedParser::parse("b", "x").unwrap_err().into_action_error();
    assert_eq!(boxed.unwrap().to_string(), "x");
}
