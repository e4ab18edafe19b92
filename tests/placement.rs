//! `#[adjacent]`, `#[same_line]`, `#[not_first]` and `implied … before`.

mod common;

use grammar::grammar;

on_backends!(semicolons [auto, lalr, glr, backtrack] {
    ID = r"[a-z]+";
    ignore r"(?s)/\*.*?\*/";
    implied END before "}";
    pub program: String -> all:stmt* { all.join(" ") };
    stmt: String
        -> #[not_first("{")] e:expr end { format!("{e};") }
         | "return" e:(#[same_line] expr)? end { format!("return {};", e.unwrap_or_default()) }
         | "{" all:stmt* "}" { format!("{{{}}}", all.join(" ")) };
    end -> ";" | END;
    expr: String -> a:expr "+" b:unary { format!("{a}+{b}") } | unary;
    unary: String -> "++" a:unary { format!("++{a}") } | a:atom #[same_line] "++" { format!("{a}++") } | atom;
    atom: String -> name:ID { name.into() } | "{" "}" { "object".into() } | f:atom "(" ")" { format!("{f}()") };
} {
    #[test]
    fn a_semicolon_is_implied_as_in_javascript() {
        let cases = [
            ("a\nb", "a; b;"),
            ("a\n+ b\n()", "a+b();"),
            ("a\n++\nb", "a; ++b;"),
            ("a ++\nb", "a++; b;"),
            ("return\na", "return ; a;"),
            ("return /*\n*/ a", "return ; a;"),
            ("{ return {} } {}", "{return object;} {}"),
        ];
        for (input, value) in cases {
            assert_eq!(ProgramParser::parse(input).as_deref(), Ok(value), "{input}");
        }
    }

    #[test]
    fn an_error_expects_what_would_imply_it_too() {
        let expects = |input, name| ProgramParser::parse(input).unwrap_err().expected().any(|it| it == name);
        assert!(expects("a\n)", "ID") && expects("a\n)", r#""+""#));
        assert!(!expects("a b", "ID") && expects("{ a b", r#""}""#));
    }

    #[test]
    fn recovery_goes_on_between_implied_tokens() {
        let (value, errors) = ProgramParser::parse_recovering("a(\nb ++\n{ c ) }\nd");
        assert_eq!((value.as_deref(), errors.len()), (Some("a(); b++; {c();} d;"), 2));
    }
});

on_backends!(calls [auto, descent, ll1, lalr, backtrack] {
    pub items: String -> all:item* { all.join(" ") };
    item: String -> f:r"[a-z]" #[adjacent] "(" all:items ")" { format!("{f}<{all}>") }
        | name:r"[a-z]" { name.into() }
        | "(" all:items ")" { format!("[{all}]") };
} {
    #[test]
    fn the_marked_way_wins_where_its_mark_holds() {
        assert_eq!(ItemsParser::parse("f(a) g (b)(c)").unwrap(), "f<a> g [b] [c]");
        assert_eq!(ItemsParser::tree("f()").unwrap().to_sexp(), r#"(items (item "f" "(" (items) ")"))"#);
    }
});

#[test]
fn an_error_says_which_mark_is_broken() {
    grammar! {
        #[label("a name")] ID = r"[a-z]+";
        ignore "/**/";
        stmt -> "throw" #[same_line] ID (#[adjacent] "?")? ";";
    }
    let message = |input| StmtParser::parse(input).unwrap_err().message().to_owned();
    assert_eq!(message("throw\na;"), r#"unexpected "a" on a new line; expected a name"#);
    assert_eq!(message("throw a ?;"), r#"unexpected "?" after white space; expected ";" or "?""#);
    assert_eq!(message("throw a/**/?;"), r#"unexpected "?" after skipped text; expected ";" or "?""#);
    assert_eq!(message("throw\n;"), r#"unexpected ";"; expected a name"#);
}

on_backends!(forked [auto, lalr, glr, backtrack] {
    ID = r"[a-z]+";
    #[fork] ASYNC = "async";
    pub expr: &'static str
        -> ASYNC #[same_line] "(" ID ")" "=>" ID { "arrow" }
         | ASYNC #[adjacent] "(" ID ")" "!" { "macro" }
         | ASYNC #[same_line] "[" "]" { "marked" }
         | ID "(" ID ")" { "call" }
         | ID #[same_line] "(" ")" { "empty call" }
         | ID "[" "]" { "unmarked" };
} {
    #[test]
    fn a_mark_does_not_end_the_other_ways_of_a_fork() {
        assert_eq!(ExprParser::parse("async (a) => a"), Ok("arrow"));
        assert_eq!(ExprParser::parse("async(a)!"), Ok("macro"));
        assert_eq!(ExprParser::parse("async()"), Ok("empty call"));
        assert_eq!(ExprParser::parse("async\n(a)"), Ok("call"));
        assert!(ExprParser::parse("async\n(a) => a").is_err());
        // Within one way the mark still wins.
        assert!(ExprParser::parse("f (a)").is_err());
    }

    #[test]
    fn the_marked_way_wins_if_both_succeed() {
        assert_eq!(ExprParser::parse("async []"), Ok("marked"));
        assert_eq!(ExprParser::parse("async\n[]"), Ok("unmarked"));
    }
});

on_backends!(asynchronous [auto, lalr, glr, backtrack] {
    ID = r"[a-z]+";
    #[fork] ASYNC = "async";
    pub expr: &'static str -> ASYNC #[same_line] "(" ID ")" "=>" ID { "arrow" } | ID "(" ID ")" { "call" };
} {
    #[test]
    fn the_unmarked_way_goes_on_when_the_marked_one_dies() {
        assert_eq!(ExprParser::parse("async (a)"), Ok("call"));
        assert_eq!(ExprParser::parse_recovering("async (a)"), (Some("call"), vec![]));
        let error = ExprParser::parse("async (a) a").unwrap_err();
        assert_eq!(error.message(), r#"unexpected "a"; expected "=>" or end of input"#);
    }
});

#[test]
fn marks_work_with_another_lexer() {
    #[derive(Clone, Copy)]
    enum Token {
        Number(u8),
    }
    grammar! {
        #![input(tokens = Token)]
        NUMBER: u8 = Token::Number(n) => n;
        pub rows: Vec<u8> -> (first:NUMBER rest:(#[same_line] NUMBER)* { first + rest.iter().sum::<u8>() })*;
    }
    let tokens = [1, 2, 3].map(|n| (Token::Number(n), 2 * n as usize - 2..2 * n as usize - 1));
    assert_eq!(RowsParser::parse("1 2\n3", tokens), Ok(vec![3, 3]));
}

mod at_end {
    use super::*;

    grammar! {
        implied EOF at_end;
        pub items: usize -> items:(r"[a-z]+" (";" | EOF) { () })* { items.len() };
    }

    #[test]
    fn only_the_end_of_the_input_implies_it() {
        assert_eq!(ItemsParser::parse("a; b;"), Ok(2));
        assert_eq!(ItemsParser::parse("a; b\n"), Ok(2));
        assert_eq!(ItemsParser::parse("a\nb").unwrap_err().span(), 2..3);
        assert_eq!(ItemsParser::parse_recovering("a\nb; c").1.len(), 1);
    }
}
