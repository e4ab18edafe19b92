//! Rules, types, bindings, actions and sugar.

mod common;

use grammar::ErrorKind;

on_backends!(calculator {
    INT = r"[0-9]+";
    ignore r"#.*";

    left "+" "-";
    left "*" "/";
    precedence NEG;

    pub expr: i64
        -> a:expr "+" b:expr { a + b }
         | a:expr "-" b:expr { a - b }
         | a:expr "*" b:expr { a * b }
         | a:expr "/" b:expr { a.checked_div(b).ok_or("division by zero")? }
         | #[prec(NEG)] "-" e:expr { -e }
         | "(" expr ")"
         | n:INT { n.parse::<i64>()? };
} {
    #[test]
    fn follows_precedence() {
        for (input, value) in [("2 + 3 * 4", 14), ("10 - 3 - 2", 5), ("-(1 + 2) * -3 # nine", 9), ("100 / 5 / 2 - -1", 11)] {
            assert_eq!(ExprParser::parse(input).unwrap(), value, "{input}");
        }
        assert_eq!(ExprParser::tree("1 + 2").unwrap().to_sexp(), r#"(expr (expr "1") "+" (expr "2"))"#);
    }

    #[test]
    fn a_failed_action_has_its_alternatives_span() {
        let error = ExprParser::parse("1 + 8 / 2 / 0 + 3").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 4..13));
        assert_eq!(error.to_string(), "1:5: division by zero");
        assert_eq!(error.into_action_error().unwrap().to_string(), "division by zero");
    }

    #[test]
    fn a_syntax_error_comes_before_a_failed_action() {
        let error = ExprParser::parse("1 / 0 + 2 +").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 11..11));
        assert_eq!(error.expected().collect::<Vec<_>>(), ["INT", "\"-\"", "\"(\""]);
        assert!(error.action_error().is_none());
    }
});

on_backends!(sugar {
    ID = r"[a-z]+";
    NUM = r"[0-9]+";
    pub pairs: Vec<(&'input str, usize)>
        -> "{" pairs:(k:ID ":" v:NUM+ { (k, v) }) ** ","? "}" { pairs.iter().map(|pair| (pair.0, pair.1.len())).collect() };
    pub signed: (Option<&'input str>, Vec<&'input str>) -> sign:("+" | "-")? ids:(ID ";")* { (sign, ids) };
    pub nested: usize -> rows:("[" xs:(n:NUM { n.len() }) ++ "," "]" { xs.iter().sum::<usize>() })+ { rows.into_iter().product() };
    pub middle: u8 -> "a" x:({ 40 }) "b" y:("c" { 2 } | { 0 }) { x + y };
} {
    #[test]
    fn groups_have_inferred_types() {
        assert_eq!(PairsParser::parse("{ x: 1 2, y: 3, }").unwrap(), [("x", 2), ("y", 1)]);
        assert_eq!(PairsParser::parse("{}").unwrap(), []);
        assert_eq!(PairsParser::parse("{,}").unwrap_err().span(), 1..2);
        assert_eq!(NestedParser::parse("[1, 22] [4444]").unwrap(), 12);
        assert_eq!((MiddleParser::parse("a b c").unwrap(), MiddleParser::parse("a b").unwrap()), (42, 40));
    }

    #[test]
    fn groups_without_actions_pass_their_value_on() {
        assert_eq!(SignedParser::parse("- x; y;").unwrap(), (Some("-"), vec!["x", "y"]));
        assert_eq!(SignedParser::parse("").unwrap(), (None, vec![]));
    }
});

on_backends!(spans {
    ID = r"[a-z]+";
    pub line: Vec<std::ops::Range<usize>> -> d@whole:decl ";" { vec![whole, d.0, d.1] };
    decl: (std::ops::Range<usize>, std::ops::Range<usize>) -> at:@ _@before:"pub"? "let" ID ("=" ID)? { (at, before) };
} {
    #[test]
    fn empty_parts_stretch_nothing() {
        assert_eq!(LineParser::parse("let a   ;").unwrap(), [0..5, 0..5, 0..0]);
        assert_eq!(LineParser::parse("  let a = b ;").unwrap(), [2..11, 2..11, 0..0]);
        assert_eq!(LineParser::parse(" pub let a;").unwrap(), [1..10, 1..10, 1..4]);
    }
});

on_backends!(templates {
    NUM = r"[0-9]+";
    pub table: Vec<Vec<u32>> -> list<list<number>>;
    pub widths: usize -> "w" ws:list<(n:NUM { n.len() })> { ws.iter().map(|w| w.pow(2)).sum() };
    pub chain: Vec<u32> -> backwards<number>;
    list<T>: Vec<T> -> "[" T ** "," "]";
    backwards<T>: Vec<T> -> x:T mut xs:backwards<T> { xs.push(x); xs } | { Vec::new() };
    number: u32 -> n:NUM { n.parse()? };
} {
    #[test]
    fn rules_take_parameters() {
        assert_eq!(TableParser::parse("[[1, 2], []]").unwrap(), [vec![1, 2], vec![]]);
        assert_eq!(WidthsParser::parse("w [1, 333]").unwrap(), 10);
        assert_eq!(ChainParser::parse("1 2 3").unwrap(), [3, 2, 1]);
    }
});

on_backends!(order {
    #![context(log: &mut Vec<&'static str>)]
    ID = r"[a-z]+";
    left "+";
    left "*";
    pub stmt -> target "=" e { log.push("assign") } | call ({ log.push("middle") }) ";" { log.push("call;") };
    target -> ID { log.push("name") } | prefix "." ID { log.push("field") };
    call -> prefix "(" ")" { log.push("call") };
    prefix -> target { log.push("prefix") } | call;
    e -> e op e { log.push("binary") } | ID { log.push("id") };
    #[inline] op -> "+" { log.push("+") } | "*" { log.push("*") };
} {
    fn log(input: &str) -> String {
        let mut log = Vec::new();
        StmtParser::parse(input, &mut log).unwrap();
        log.join(" ")
    }

    #[test]
    fn actions_run_children_first_despite_rewriting() {
        assert_eq!(log("a.b = x + y * z"), "name prefix field id id id * binary + binary assign");
        assert_eq!(log("f()();"), "name prefix call call middle call;");
    }
});

on_backends!(elided [descent, lalr] {
    ID = r"[a-z]+";
    pub edit: (Vec<&str>, std::borrow::Cow<'_, str>) -> words:word+ f:filter last:ID { (words, f(last).into()) };
    word: &str -> ids:pair { ids[1] };
    pair: [&str; 3 & 2] -> a:ID "." b:ID { [a, b] };
    filter: Box<dyn Fn(&str) -> &str + '_> -> "-" prefix:ID { Box::new(move |text| text.trim_start_matches(prefix)) };
} {
    #[test]
    fn a_lifetime_left_out_of_a_rules_type_is_the_inputs() {
        assert_eq!(EditParser::parse("a.b c.d -un undo").unwrap(), (vec!["b", "d"], "do".into()));
    }
});

mod settled_cycle {
    grammar::grammar! {
        #![conflicts(shift_reduce = 3)]
        pub list: String -> "[" items "]";
        items: String -> a:items b:gap c:item { format!("{a}{b}{c}") } | { String::new() };
        gap: char -> ";" { ';' } | { '_' };
        item: char -> "x" { 'x' } | { '0' };
    }

    #[test]
    fn shifting_leads_out_of_a_cycle() {
        assert_eq!(ListParser::parse("[x x;;]").unwrap(), "_x_x;0;0");
        for input in ["[x", "[x [", "[;?]"] {
            assert!(ListParser::parse(input).is_err(), "{input}");
        }
    }
}
