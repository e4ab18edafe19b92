//! What `parse_recovering` and `tree_recovering` make of broken input.

mod common;

use grammar::{ErrorKind, ParseError, Recovery, grammar};

fn messages(errors: &[ParseError]) -> Vec<String> {
    errors.iter().map(ParseError::to_string).collect()
}

/// The value, and where each error starts.
fn outline<T>((value, errors): (Option<T>, Vec<ParseError>)) -> (T, Vec<usize>) {
    (value.expect("recovery should keep a value"), errors.iter().map(|error| error.span().start).collect())
}

on_backends!(numbers [descent, ll1, lalr, lr1] {
    NUM = r"[0-9]+";
    pub s: Vec<u8> -> (n:NUM ";" { n.parse::<u8>()? })*;
} {
    #[test]
    fn a_run_of_invalid_characters_is_one_error() {
        let (values, errors) = SParser::parse_recovering("1; $ 2;");
        assert_eq!((values, errors.len(), errors[0].span()), (Some(vec![1, 2]), 1, 3..4));
        assert_eq!(outline(SParser::parse_recovering("1; $é$ ? 2; # 3;")), (vec![1, 2, 3], vec![3, 8, 13]));
    }

    #[test]
    fn the_error_says_what_was_assumed() {
        let (values, errors) = SParser::parse_recovering("1 2; 3;; 4; 5");
        assert_eq!(values.unwrap(), [1, 2, 3, 4, 5]);
        assert_eq!(messages(&errors), [
            r#"1:3: unexpected "2"; expected ";"; assumed a missing ";""#,
            r#"1:8: unexpected ";"; expected NUM or end of input; ignored it"#,
            r#"1:14: unexpected end of input; expected ";"; assumed a missing ";""#,
        ]);
        assert!(errors.iter().all(|error| error.recovery() == Some(Recovery::Repair)));
    }

    #[test]
    fn a_failed_action_costs_its_element() {
        let (values, errors) = SParser::parse_recovering("300; 1; 400; 2 3;");
        assert_eq!(values.unwrap(), [1, 2, 3]);
        let found: Vec<_> = errors.iter().map(|error| (error.kind(), error.span())).collect();
        assert_eq!(found, [(ErrorKind::Action, 0..4), (ErrorKind::Action, 8..12), (ErrorKind::UnexpectedToken, 15..16)]);
    }

    #[test]
    fn the_tree_has_error_and_missing_nodes() {
        let (tree, _) = SParser::tree_recovering("$ 1 2; 3; ?");
        assert_eq!(tree.to_sexp(), r#"(s (error "$") "1" (missing ";") "2" ";" "3" ";" (error "?"))"#);
        let missing = tree.root().children().find(|node| node.is_missing()).unwrap();
        assert_eq!((missing.span(), tree.root().span()), (3..3, 0..11));
    }
});

/// Runs tests on a language of assignments and blocks, with the options and further rules given.
macro_rules! on_statements {
    ($name:ident { $($options:tt)* } { $($rules:tt)* } $tests:tt) => {
        on_backends!($name [descent, ll1, lalr, lr1] {
            $($options)*
            ID = r"[a-z]+";
            #[label("a number")] NUM = r"[0-9]+";
            STRING = r#""([^"\\\n]|\\n)*""#;
            left "+";
            pub program: String -> all:stmt* { all.join(" ") };
            stmt: String
                -> name:ID "=" value:e ";" { format!("{name}={value}") }
                 | "{" all:stmt* "}" { format!("{{{}}}", all.join(" ")) }
                 | "if" e "then" all:stmt* "end" { format!("if({})", all.join(" ")) };
            e: usize -> a:e "+" b:e { a + b } | "(" e ")" | n:NUM { n.parse()? } | s:STRING { s.len() };
            $($rules)*
        } $tests);
    };
}

on_statements!(repairs {} {} {
    fn check(input: &str, value: &str, endings: &[&str]) {
        let (found, errors) = ProgramParser::parse_recovering(input);
        assert_eq!((found.as_deref(), errors.len()), (Some(value), endings.len()), "{errors:?}");
        assert_eq!(messages(&ProgramParser::tree_recovering(input).1), messages(&errors));
        for (message, ending) in messages(&errors).iter().zip(endings) {
            assert!(message.ends_with(ending), "{message}");
        }
    }

    #[test]
    fn actions_see_no_invented_text() {
        check("a = 1; b = ; c = 2 + ; d = 4;", "a=1 d=4", &["assumed a missing number"; 2]);
        check("{ = 1; b = 2; }", "{b=2}", &["assumed a missing ID"]);
        check("a = $; b = 2;", "b=2", &["assumed a number in its place"]);
    }

    #[test]
    fn the_repair_that_gets_furthest_wins() {
        check("a = 1; + b = 2; c = 3; d = 4;", "a=1 b=2 c=3 d=4", &["ignored it"]);
        check("a = 1; + b = 2; c = 3; } d = 4;", "a=1 {b=2 c=3} d=4", &[r#"assumed "{" in its place"#]);
    }

    #[test]
    fn a_repair_can_start_before_the_error() {
        check("a = 1; 1 + 2 then b = 2; end", "a=1 if(b=2)", &[r#"assumed a missing "if""#]);
        check("if a = 1; b = 2;", "a=1 b=2", &[r#"ignored "if" at 1:1"#]);
    }

    #[test]
    fn the_end_closes_all_that_is_open() {
        check("{ { a = (1 + 2", "{{a=3}}", &[r#"assumed a missing ")" ";" "}" "}""#]);
        let value = format!("{}a=1{}", "{".repeat(30), "}".repeat(30));
        check(&format!("{} a = {}1", "{".repeat(30), "(".repeat(30)), &value, &["\")\" …"]);
    }

    #[test]
    fn a_bad_string_is_one_error() {
        check("a = \"x = y; z\nb = 2;", "b=2", &[r#"unclosed string; assumed a number ";" in its place"#]);
        check(r#"a = "\q = \" ="; b = 2;"#, "b=2", &["in its place"]);
    }

    #[test]
    fn long_junk_falls_to_panic_mode() {
        let (value, errors) = ProgramParser::parse_recovering(&format!("a = 1; b = {}; c = 3;", ") ".repeat(20)));
        assert_eq!((value.unwrap(), errors.len(), errors[0].recovery()), ("a=1 c=3".into(), 1, Some(Recovery::Panic)));
    }

    #[test]
    fn a_forgotten_bracket_is_not_blamed_again() {
        let (_, errors) = ProgramParser::parse_recovering("{ a = (1; b = 2; c = 3");
        assert_eq!(errors.iter().map(ParseError::opener).collect::<Vec<_>>(), [Some(6..7), Some(0..1)]);
    }
});

on_statements!(panic_mode { #![recovery(panic)] } {} {
    #[test]
    fn gives_up_the_least_that_it_can() {
        for (input, value, starts) in [
            ("a = 1; b = = 2; c = 3;", "a=1 c=3", vec![11]),
            ("a = 1 b = 2;", "b=2", vec![6]),
            ("{ a = (1 + ; b = 2; } c = 3;", "{b=2} c=3", vec![11]),
            (") a = 1; ) ) b = 2; )", "a=1 b=2", vec![0, 9, 20]),
            ("a = 1; { b = 2;", "a=1", vec![15]),
            ("a = $ 1; b = = ? ; c = 3;", "a=1 c=3", vec![4, 13, 15]),
        ] {
            assert_eq!(outline(ProgramParser::parse_recovering(input)), (value.to_owned(), starts), "{input}");
        }
    }

    #[test]
    fn invents_nothing() {
        let (tree, errors) = ProgramParser::tree_recovering("a = = 2;");
        assert_eq!(tree.to_sexp(), r#"(program (stmt "a" "=" (e (error "=" "2")) ";"))"#);
        assert_eq!(errors[0].recovery(), Some(Recovery::Panic));
        assert!(errors[0].message().ends_with("skipped to 1:8"));
    }
});

on_statements!(error_alternatives {} { stmt -> text@at:error ";" { format!("bad[{text}]{at:?}") }; } {
    #[test]
    fn take_what_small_repairs_cannot() {
        let (value, errors) = ProgramParser::parse_recovering("a = 1; b b b b b b; { = = = = = ; } c = 3 d = 4;");
        assert_eq!(value.unwrap(), "a=1 bad[b b b b b b]7..18 {bad[= = = = =]22..31} c=3 d=4");
        let ways: Vec<_> = errors.iter().flat_map(ParseError::recovery).collect();
        assert_eq!(ways, [Recovery::ErrorAlternative, Recovery::ErrorAlternative, Recovery::Repair]);
    }

    #[test]
    fn come_before_a_repair_that_loses_a_value() {
        assert_eq!(outline(ProgramParser::parse_recovering("b = ; c = 3;")), ("bad[b =]0..3 c=3".into(), vec![4]));
        assert_eq!(ProgramParser::tree_recovering("b = ;").0.to_sexp(), r#"(program (stmt (error "b" "=") ";"))"#);
    }

    #[test]
    fn need_their_token_and_a_recovering_parser() {
        let (value, errors) = ProgramParser::parse_recovering(&format!("a = 1; {}", "= ".repeat(20)));
        assert_eq!((value.unwrap(), errors.len(), errors[0].recovery()), ("a=1".into(), 1, Some(Recovery::Panic)));
        assert_eq!(ProgramParser::parse("b = ;").unwrap_err().recovery(), None);
    }
});

on_backends!(lists [descent, ll1, lalr, lr1] {
    NUM = r"[0-9]+";
    n: u8 -> text:NUM { text.parse()? };
    pub firsts: Vec<u8> -> ("[" some:n ++ ","? "]" { some[0] })*;
    pub lengths: Vec<usize> -> ("[" any:n ** ","? "]" { any.len() })*;
    pub left: Vec<u8> -> mut all:left "=" x:n ";" { all.push(x); all } | { Vec::new() };
    pub right: Vec<u8> -> "=" x:n ";" mut all:right { all.push(x); all } | { Vec::new() };
    pub pair: (u8, u8) -> "(" a:n "," b:n ")" { (a, b) };
} {
    #[test]
    fn one_or_more_is_never_empty() {
        assert_eq!(outline(FirstsParser::parse_recovering("[1] [300] [300, 400,] [300, 2] [$]")).0, [1, 2]);
        assert_eq!(outline(LengthsParser::parse_recovering("[1] [300] [300, 400,] [300, 2]")).0, [1, 0, 0, 1]);
    }

    #[test]
    fn recursion_is_a_list_too() {
        assert_eq!(outline(LeftParser::parse_recovering("= 1; = $; = 300; = 4;")).0, [1, 4]);
        assert_eq!(outline(RightParser::parse_recovering("= 1; = $; = 300; = 4;")).0, [4, 1]);
    }

    #[test]
    fn outside_a_list_there_is_no_value() {
        assert_eq!(PairParser::parse_recovering("(1, )").0, None);
        assert_eq!(PairParser::parse_recovering("(1 2").0, Some((1, 2)));
    }
});

on_backends!(layout [descent, lr1] {
    indent NEWLINE INDENT DEDENT;
    ID = r"[a-z]+";
    #[soft] IF = "if";
    pub block: String -> all:line+ { all.join(" ") };
    line: String
        -> IF ID ":" NEWLINE INDENT b:block DEDENT { format!("<{b}>") }
         | name:ID "(" ID ** "," ")" NEWLINE { name.into() };
} {
    #[test]
    fn one_mistake_gives_one_error() {
        for (input, value) in [
            ("a(if\nb()\nc()\n", "a b c"),
            ("a()\n    b()\n    c()\nd()\n", "a b c d"),
            ("if x\n    b()\nc()", "<b> c"),
            ("if x:\n    a()\n  b()\nc()", "<a b> c"),
            ("a(if if)\nb()", "a b"),
        ] {
            let (found, errors) = BlockParser::parse_recovering(input);
            assert_eq!((found.as_deref(), errors.len()), (Some(value), 1), "{input:?}: {errors:?}");
        }
        assert_eq!(BlockParser::parse_recovering("if x:\na()\nb()\nc()\nd()").1.len(), 1);
    }
});

on_backends!(modes [descent, lr1] {
    ID = r"[a-z]+";
    #[push(text)] OPEN = "`";
    #[mode(text)] #[pop] CLOSE = "`";
    #[mode(text)] TEXT = r"[^`{]+";
    #[mode(text)] #[push(main)] HOLE = "{";
    #[pop] FILLED = "}";
    pub all: Vec<Vec<&'input str>> -> (OPEN parts:(TEXT | HOLE ID FILLED)* CLOSE ";" { parts })*;
} {
    #[test]
    fn an_assumed_token_leaves_its_mode() {
        assert_eq!(outline(AllParser::parse_recovering("`a{b c`; `d`;")), (vec![vec!["a", "b", " c"], vec!["d"]], vec![5]));
    }

    #[test]
    fn an_unclosed_mode_is_pointed_at() {
        let (values, errors) = AllParser::parse_recovering("`a`; `b");
        assert_eq!((values.unwrap(), errors[0].opener()), (vec![vec!["a"], vec!["b"]], Some(5..6)));
    }
});

#[test]
fn an_outside_lexers_payloads_are_never_invented() {
    enum Token {
        Digit(u32),
        Semicolon,
        Equals,
    }
    grammar! {
        #![input(tokens = Token)]
        DIGIT: u32 = Token::Digit(digit) => digit;
        ";" = Token::Semicolon;
        "=" = Token::Equals;
        s: Vec<u32> -> ("=" DIGIT ";")*;
    }
    let input = "=1;=;=2=3;??=4;";
    let tokens = input.char_indices().map(|(at, character)| {
        let token = match character {
            ';' => Ok(Token::Semicolon),
            '=' => Ok(Token::Equals),
            digit => digit.to_digit(10).map(Token::Digit).ok_or(()),
        };
        (token, at..at + 1)
    });
    assert_eq!(outline(SParser::parse_recovering(input, tokens)), (vec![1, 2, 3, 4], vec![4, 7, 10]));
}

on_backends!(nesting {
    #![max_depth(3)]
    pub s: u8 -> "(" s ")" | "x" { 1 };
} {
    #[test]
    fn too_deep_ends_the_parse_but_loses_no_byte() {
        let input = "((((((x)))))) $";
        let (value, errors) = SParser::parse_recovering(input);
        let (tree, _) = SParser::tree_recovering(input);
        assert_eq!((value, errors.len(), errors[0].kind()), (None, 1, ErrorKind::TooDeep));
        let tokens: String = tree.root().descendants().filter(|node| node.is_token()).map(|node| node.text()).collect();
        assert_eq!(tokens, input);
    }
});

#[test]
fn backtracking_stops_at_its_first_error() {
    grammar! { #![parser(backtrack)] s -> "a" s "a" | "b"; }
    let (tree, errors) = SParser::tree_recovering("a b b $");
    assert_eq!(messages(&errors), [r#"1:5: unexpected "b"; expected "a""#]);
    assert_eq!(tree.to_sexp(), r#"(s (error "a b b $"))"#);
    assert_eq!(outline(SParser::parse_recovering("a b a")), ((), vec![]));
}
