//! Forks and preferences, through the macro.

mod common;

use grammar::{ErrorKind, grammar};

mod arrows {
    use super::*;

    grammar! {
        #![context(log: &mut Vec<String>)]
        ID = r"[a-z]+";
        pub expr: String
            -> "(" params:param ** "," ")" "=>" body:expr { format!("fn({}){{{body}}}", params.join(" ")) }
             | "(" items:expr ++ "," ")" { format!("[{}]", items.join(" ")) }
             | #[fork] name:ID { log.push(format!("expr {name}")); name.to_owned() };
        #[fork] param: String -> name:ID { log.push(format!("param {name}")); name.to_uppercase() };
    }

    #[test]
    fn only_the_actions_of_the_winner_run() {
        let mut log = Vec::new();
        assert_eq!(ExprParser::BACKEND, "glr");
        assert_eq!(ExprParser::parse("(a, b) => (c, (d) => e)", &mut log).unwrap(), "fn(A B){[c fn(D){e}]}");
        assert_eq!(log, ["param a", "param b", "expr c", "param d", "expr e"]);
    }

    #[test]
    fn trees_and_traces_show_the_winner() {
        assert_eq!(ExprParser::tree("(a) => b").unwrap().to_sexp(), r#"(expr "(" (param "a") ")" "=>" (expr "b"))"#);
        let trace = ExprParser::trace("(a) => b");
        assert_eq!(trace.productions().next(), Some("param -> ID"));
        assert!(trace.to_string().ends_with("accept"));
    }

    #[test]
    fn an_error_expects_what_any_live_way_does() {
        let expected = |input| {
            let error = ExprParser::tree(input).unwrap_err();
            (error.span(), error.expected().collect::<Vec<_>>().join(" "))
        };
        assert_eq!(expected("(a, b) c"), (7..8, r#""=>" end of input"#.into()));
        assert_eq!(expected("(a, (b)) =>"), (9..11, "end of input".into()));
        assert_eq!(ExprParser::tree("(a, b").unwrap_err().opener(), Some(0..1));
    }

    #[test]
    fn a_repair_keeps_every_way_alive() {
        for (input, value) in [("(a, b c, d) => e", "fn(A B C D){e}"), ("(a, b c, d)", "[a b c d]")] {
            let (found, errors) = ExprParser::parse_recovering(input, &mut Vec::new());
            assert_eq!((found.as_deref(), errors.len()), (Some(value), 1), "{input}");
        }
    }

    #[test]
    fn long_and_nested_forks_take_linear_time() {
        let list = format!("({}a)", "a, ".repeat(150_000));
        assert_eq!(ExprParser::tree(&list).unwrap().root().children().count(), 300_003);
        assert!(ExprParser::tree(&format!("{list} => a")).unwrap().root().child(ExprSymbol::param).is_some());
        let nested = format!("{}a{}", "(a, ".repeat(500), ")".repeat(500));
        assert!(ExprParser::tree(&nested).is_ok());
        let (tree, errors) = ExprParser::tree_recovering(format!("({}a) => a", "a, a a, ".repeat(3_000)).leak());
        assert!(errors.len() >= 3_000 && tree.root().descendants().filter(|node| node.is_token()).count() > 12_000);
    }

    #[test]
    fn nesting_inside_a_fork_has_its_limit() {
        let nested = format!("(a, {}a{})", "(a, ".repeat(3_000), ")".repeat(3_000));
        assert_eq!(ExprParser::tree(&nested).unwrap_err().kind(), ErrorKind::TooDeep);
    }
}

on_backends!(preferences [glr, backtrack] {
    ID = r"[a-z]+";
    pub stmt: &'static str -> #[prefer] ID "*" ID ";" { "declaration" } | product ";" { "expression" };
    product -> ID | product "*" ID;
} {
    #[test]
    fn the_greater_weight_wins() {
        assert_eq!(StmtParser::parse("a * b;"), Ok("declaration"));
        assert_eq!(StmtParser::parse("a * b * c;"), Ok("expression"));
    }
});

on_backends!(ties [glr, backtrack] {
    #![allow(ambiguity)]
    pub list -> sum ++ ",";
    sum -> sum "+" sum | r"[0-9]";
} {
    #[test]
    fn a_tie_shows_the_stretch_and_both_readings() {
        let error = ListParser::parse("1, 2+3+4, 5").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Ambiguous, 3..8));
        assert!(error.message().contains(r#"(sum (sum (sum "2") "+" (sum "3")) "+" (sum "4"))"#), "{error}");
        assert!(error.message().contains(r#"(sum (sum "2") "+" (sum (sum "3") "+" (sum "4")))"#), "{error}");
        assert_eq!(ListParser::tree_recovering("1, 2+3+4, 5").1[0].to_string(), error.to_string());
    }

    #[test]
    fn a_syntax_error_comes_before_a_tie() {
        assert_eq!(ListParser::parse("2+3+4, ,").unwrap_err().span(), 7..8);
    }
});

#[test]
fn the_first_reading_is_that_of_a_top_down_parser() {
    grammar! {
        #![parser(glr)]
        #![ambiguity(first)]
        pub stmt: String -> "if" a:stmt b:("else" stmt)? { format!("if({a}|{})", b.unwrap_or_default()) } | "x" { "x".into() };
        pub split: (usize, usize) -> a:"a"* b:"a"* { (a.len(), b.len()) };
        pub left: String -> a:left "-" b:left { format!("({a}-{b})") } | n:r"[0-9]" { n.into() };
        pub right: String -> n:r"[0-9]" { n.into() } | a:right "-" b:right { format!("({a}-{b})") };
    }
    assert_eq!(StmtParser::parse("if if x else x").unwrap(), "if(if(x|x)|)");
    assert_eq!(SplitParser::parse("aaa"), Ok((3, 0)));
    assert_eq!(LeftParser::parse("1-2-3-4").unwrap(), "(((1-2)-3)-4)");
    assert_eq!(RightParser::parse("1-2-3-4").unwrap(), "(1-(2-(3-4)))");
}

#[test]
fn glr_takes_hidden_left_recursion_and_empty_rules() {
    grammar! {
        #![parser(glr)]
        pub s: usize -> nothing n:s "b" { n + 1 } | "x" { 0 };
        nothing -> ;
        pub palindrome -> "a" palindrome "a" | "b" palindrome "b" | ;
    }
    assert_eq!(SParser::parse("xbbb"), Ok(3));
    assert_eq!(SParser::parse_recovering("x b x b").1.len(), 1);
    assert!(PalindromeParser::parse("abbaabba").is_ok());
    assert!(PalindromeParser::parse("abab").is_err());
}

#[test]
fn a_fork_token_is_also_tried_as_the_next_best() {
    grammar! {
        NAME = r"[a-z]+";
        #[fork] MATCH = "match";
        #[fork] SHIFT = ">>";
        pub stmt: u8 -> NAME "=" NAME { 1 } | MATCH NAME ":" { 2 } | NAME SHIFT NAME { 3 } | NAME ">" ">" ";" { 4 };
    }
    let values = ["match = x", "match match:", "a >> b", "match >>;"].map(|input| StmtParser::parse(input).unwrap());
    assert_eq!(values, [1, 2, 3, 4]);
    let error = StmtParser::parse("match :").unwrap_err();
    assert_eq!(error.expected().collect::<Vec<_>>(), ["NAME", r#"">>""#, r#""=""#, r#"">""#]);
}

#[test]
fn work_past_the_budget_is_an_error() {
    grammar! {
        #![parser(glr)]
        #![allow(ambiguity)]
        e -> e e | "a";
    }
    assert_eq!(EParser::parse(&"a".repeat(100)).unwrap_err().kind(), ErrorKind::Ambiguous);
    let error = EParser::parse(&"a".repeat(100_000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    assert!((400..700).contains(&error.span().start), "{error}");
}

mod lazy {
    grammar::grammar! {
        #![parser(glr)]
        #![ambiguity(first)]
        pub lengths: Vec<usize> -> part*;
        part: usize -> "<" inside:#[lazy] any* ">" { inside.len() } | "+" rest:#[lazy] any+ { 10 * rest.len() } | any { 9 };
        any -> "<" | ">" | "x";
    }

    #[test]
    fn a_lazy_repetition_stops_at_each_place_as_early_as_it_can() {
        assert_eq!(LengthsParser::parse("<xx>x<>>").unwrap(), [2, 9, 0, 9]);
        assert_eq!(LengthsParser::parse("+xx<x").unwrap(), [10, 9, 9, 9]);
    }
}
