//! `fragment!`, `use` and `#[cfg]`. A fragment from another crate is tried by `.ci/install`.

#![deny(warnings)]

mod parts {
    grammar::fragment! {
        /// Whole numbers.
        pub numbers;
        INT = r"[0-9]+";
        number: i64 -> n:INT { n.parse::<i64>()? };
    }

    grammar::fragment! {
        pub(crate) sums;
        use numbers;
        left "+" "-";
        expr: i64 -> a:expr "+" b:expr { a + b } | a:expr "-" b:expr { a - b } | number;
    }

    pub mod inner {
        grammar::fragment! { private; bracketed<T>: T -> "[" T "]"; }
        grammar::fragment! {
            pub ranges;
            use {super::numbers, private};
            range: Vec<i64> -> bracketed<(a:number ".." b:number { (a..b).collect::<Vec<_>>() })>;
        }
    }

    grammar::fragment! { never_used; a -> "a"; }
}

fn double(number: i64) -> i64 {
    2 * number
}

#[test]
fn a_grammar_uses_a_fragment_on_every_back_end() {
    macro_rules! on {
        ($($backend:ident)*) => {$({
            grammar::grammar! { #![parser($backend)] use parts::numbers; pub list: Vec<i64> -> number ** ","; }
            assert_eq!(ListParser::parse("1, 22").unwrap(), [1, 22]);
            assert_eq!(ListParser::tree("1").unwrap().root().children().next().unwrap().kind(), ListSymbol::number);
        })*};
    }
    on!(descent lr1 backtrack);
}

#[test]
fn a_fragment_that_is_reached_twice_counts_once() {
    grammar::grammar! {
        use parts::{inner::ranges, sums};
        use crate::parts::numbers;
        use parts::numbers;
        both: (i64, usize) -> sum:expr ";" range:range { (sum, range.len()) };
    }
    assert_eq!(BothParser::parse("1 + 2; [3..7]").unwrap(), (3, 4));
}

#[test]
fn a_grammar_adds_alternatives_and_levels_around_those_of_a_fragment() {
    grammar::grammar! {
        left "|";
        use parts::sums;
        left "*";
        expr -> a:expr "*" b:expr { a * b } | a:expr "|" b:expr { a | b };
        number -> "ten" { 10 };
    }
    assert_eq!(ExprParser::parse("1 + 2 * ten | 1 + 1").unwrap(), 21 | 2);
}

mod renamed {
    pub(crate) use crate::parts::sums as arithmetic;
}

mod through_globs {
    use super::*;
    use crate::parts::inner::*;

    grammar::grammar! { use renamed::arithmetic; use ranges; pub total: i64 -> expr | all:range { all.iter().sum() }; }

    #[test]
    fn a_fragment_is_imported_like_any_item() {
        assert_eq!(TotalParser::parse("[1..4]").unwrap(), TotalParser::parse("7 - 1").unwrap());
    }
}

#[test]
fn unused_parts_add_no_tokens() {
    grammar::fragment! {
        large;
        NAME = r"[a-z]+";
        IF = "if";
        ANYTHING = r"[a-z0-9]+";
        #[push(text)] QUOTE = "'";
        #[mode(text)] #[pop] UNQUOTE = "'";
        #[mode(text)] BRACE = "{";
        #[mode(main, text)] ignore r"#.*";
        indent NEWLINE INDENT DEDENT;
        implied END after NAME "return";
        left "and";
        statement -> IF NAME "then" undefined END | QUOTE BRACE UNQUOTE NEWLINE;
        name: &'input str -> NAME;
    }
    grammar::grammar! { use large; names: Vec<&'input str> -> "{" name*; }
    assert_eq!(NamesParser::parse("{ if then\n  and return # comment").unwrap(), ["if", "then", "and", "return"]);
    assert_eq!(NamesParser::parse("{ '").unwrap_err().kind(), grammar::ErrorKind::InvalidToken);
}

#[test]
fn the_grammar_may_declare_what_only_unused_parts_declare() {
    grammar::fragment! {
        sums;
        use parts::numbers;
        NAME = r"[a-z]+";
        MINUS = "-";
        left MINUS;
        sum -> sum "-" sum | NAME;
    }
    grammar::grammar! {
        use sums;
        NAME = r"[A-Z]+";
        right "-";
        expr: i64 -> a:expr "-" b:expr { a - b } | number | NAME { 10 };
    }
    assert_eq!(ExprParser::parse("TEN - 5 - 1").unwrap(), 6);
}

#[test]
fn a_mode_that_is_switched_to_keeps_its_tokens() {
    grammar::fragment! {
        quoted;
        #[switch(text)] QUOTE = "'";
        #[mode(text)] ignore "_";
        #[mode(text)] WORD = r"[a-z]+";
        #[mode(text)] #[switch(main)] END = ";";
        words: Vec<&'input str> -> QUOTE all:WORD* ";" { all };
    }
    grammar::grammar! { use quoted; line: Vec<&'input str> -> words; }
    assert_eq!(LineParser::parse("'a_b;").unwrap(), ["a", "b"]);
}

#[test]
fn actions_effects_and_conditions_see_the_context_and_the_state() {
    grammar::fragment! {
        scoped;
        ID = r"[a-z]+";
        #[when(|text| types.contains(&text))] TYPE = r"[a-z]+";
        item
            -> "type" name:ID !{ types.push(name) } { log.push(format!("{prefix}new {name}")) }
             | name:TYPE { log.push(format!("{prefix}{name}")) }
             | prefix:ID { log.push(prefix.to_owned()) };
    }
    // The variables are the macro's own, which nothing outside it could name.
    macro_rules! declare {
        ($fragment:path) => {
            grammar::grammar! {
                #![context(log: &mut Vec<String>, prefix: &str)]
                #![state(types: Vec<&'input str> = Vec::new())]
                use $fragment;
                items -> item*;
            }
        };
    }
    declare!(scoped);
    let mut log = Vec::new();
    ItemsParser::parse("a type a a", &mut log, "> ").unwrap();
    assert_eq!(log, ["a", "> new a", "> a"]);
}

#[test]
fn the_rust_in_a_fragment_keeps_its_meaning() {
    macro_rules! define {
        ($name:ident, $ty:ty, $factor:expr) => {
            grammar::fragment! { $name; use parts::numbers; scaled: $ty -> n:number { n * $factor }; }
        };
    }
    define!(scaling, i64, 1 + 4);
    grammar::fragment! {
        tricky;
        use scaling;
        // Generated code has variables with these names.
        sum: i64 -> input:scaled token:scaled {
            macro_rules! add { ($($term:expr),*) => { 0 $(+ $term)* }; }
            'found: { if input > 0 { break 'found add!(input, crate::double(token)); } 0 }
        };
    }
    grammar::grammar! { use tricky; all: i64 -> sum; }
    assert_eq!(AllParser::parse("1 10").unwrap(), 105);
}

#[test]
fn a_fragment_may_leave_rules_to_the_grammar_and_may_have_entries() {
    grammar::fragment! { lists; pub list: usize -> "(" items:item* ")" { items.len() }; }
    grammar::grammar! { use lists; item -> "x" | list; }
    assert_eq!(ListParser::parse("(x (x x))").unwrap(), 2);
}

#[test]
fn fragments_may_declare_the_same_token() {
    grammar::fragment! { one; INT = r"[0-9]+"; ignore r"#.*"; negative -> "-" INT; }
    grammar::grammar! { use one; use parts::numbers; ignore r"#.*"; any -> number | negative; }
    assert!(AnyParser::parse("-1 # comment").is_ok());
}

#[test]
fn use_is_still_a_name() {
    grammar::grammar! {
        use: usize -> "use" path:used { path };
        use ::= "none" { 0 };
        used: usize -> "a" { 1 } | "(" use ")";
    }
    assert_eq!(UseParser::parse("use (use a)").unwrap(), 1);
}

#[test]
fn cfg_chooses_tokens_rules_alternatives_levels_and_fragments() {
    grammar::fragment! {
        dialect;
        #[cfg(test)] WORD = r"[a-z]+";
        #[cfg(not(test))] WORD = r"[A-Z]+";
        word: i64 -> #[cfg(test)] WORD { 100 } | #[cfg(not(test))] WORD { undefined() };
    }
    grammar::grammar! {
        #[cfg(test)] use parts::numbers;
        #[cfg(not(test))] use nowhere::numbers;
        use dialect;
        #[cfg(any(test, unix))] right "-";
        #[cfg(all(not(test), unix))] left "-";
        #[cfg(not(test))] pub other -> "other" (#[cfg(not(test))] "x");
        pub expr: i64
            -> #[cfg(not(test))] "keyword" { 0 }
             | a:expr (#[cfg(test)] "-" | #[cfg(not(test))] "+") b:expr { a - b }
             | #[cfg(test)] #[cfg(not(test))] "never" { 0 }
             | number
             | word;
    }
    assert_eq!(ExprParser::parse("keyword - never - 1").unwrap(), 1);
    assert!(ExprParser::parse("1 + 1").is_err() && ExprParser::parse("A").is_err());
}
