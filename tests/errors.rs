//! What a syntax error says, and how it is drawn.

mod common;

use grammar::{ErrorKind, ParseError, grammar};

fn expected(error: &ParseError) -> Vec<&str> {
    error.expected().collect()
}

on_backends!(merged_states {
    pub s -> "<" v ">" | "[" v "]";
    v -> "n" | "n" "!";
} {
    #[test]
    fn expects_only_what_can_come_here() {
        let error = SParser::parse("< n").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 3..3));
        assert_eq!(expected(&error), ["\">\"", "\"!\""]);
        assert_eq!(expected(&SParser::parse("[ n >").unwrap_err()), ["\"]\"", "\"!\""]);
    }
});

on_backends!(statements {
    #[label("a name")] ID = r"[a-z\p{Cyrillic}]+";
    NUM = r"[0-9]+";
    STRING = r#""([^"\\\n]|\\["\\n])*""#;
    #[label("a semicolon")] SEMI = ";";
    left "&&";
    left "+" "-" "*" "/" "%" "<" ">";
    pub program -> stmt*;
    stmt -> "let" ID "=" e SEMI | "{" stmt* "}" | "fail" t:STRING { return Err(t.replace("\\n", "\n\x1b[2J").into()) };
    #[label("an expression")]
    e -> e ("&&" | "+" | "-" | "*" | "/" | "%" | "<" | ">") e | "(" e ")" | ID | NUM | STRING;
} {
    fn error(input: &str) -> ParseError {
        ProgramParser::parse(input).unwrap_err()
    }

    #[test]
    fn labels_shorten_the_message_but_not_the_list() {
        assert_eq!(error("let x = ;").to_string(), r#"1:9: unexpected ";"; expected an expression"#);
        assert_eq!(expected(&error("let x = ;")), ["a name", "NUM", "STRING", "\"(\""]);
        assert_eq!(error("let 1").message(), r#"unexpected "1"; expected a name"#);
    }

    #[test]
    fn a_long_list_is_cut() {
        let error = error("let x = 1 2");
        assert_eq!(error.message(), r#"unexpected "2"; expected a semicolon, "&&", "+", "-", "*" or 4 more"#);
        assert_eq!((error.expected().len(), expected(&error)[0]), (9, "\";\""));
    }

    #[test]
    fn an_unclosed_bracket_is_pointed_at() {
        let at_end = error("{ { } \n let x =");
        assert_eq!(at_end.to_string(), r#"2:9: unexpected end of input; expected an expression; unclosed "{" at 1:1"#);
        assert_eq!(error("{ let x = ((1) + 2 }").opener(), Some(10..11));
        assert_eq!(error("let x = (1; let y = 2;").opener(), Some(8..9));
        assert_eq!(error("let x = (1 2);").opener(), None);
    }

    #[test]
    fn a_bad_string_is_reported_at_its_quote() {
        for input in ["let x = \"abc", "let x = \"abc;\r\nlet y = \"d\";", "let x = \"", "let x = \"a\\"] {
            let error = error(input);
            assert_eq!((error.kind(), error.span(), &*error.message()), (ErrorKind::InvalidToken, 8..9, "unclosed string"));
        }
        assert_eq!(error(r#"let x = "a\qb";"#).to_string(), r#"1:9: invalid string: unexpected character "q" at 1:12"#);
    }

    #[test]
    fn odd_characters_are_named_by_code_point() {
        for (input, start) in [
            ("let $", r#"unexpected character "$"; expected a name"#),
            ("let x & y", r#"unexpected character "&";"#),
            ("let \u{200B}x", "unexpected character U+200B;"),
            ("let \x1b[2J", "unexpected character U+001B;"),
            ("let\u{A0}x", r#"unexpected character U+00A0, which looks like " ";"#),
            ("let x = 1\u{37E}", "unexpected character \"\u{37E}\" (U+037E), which looks like \";\";"),
            ("l\u{435}t x", "unexpected \"l\u{435}t\", which has U+0435;"),
        ] {
            assert!(error(input).message().starts_with(start), "{}", error(input));
        }
    }

    #[test]
    fn a_message_is_one_short_harmless_line() {
        let failed = error(r#"fail "a\nb""#);
        assert_eq!(failed.to_string(), r#"1:1: "a\n\u{1b}[2Jb""#);
        assert!(!format!("{failed:?}").contains(char::is_control));
        let long = error(&format!("let \"\x07{}\"", "é".repeat(10_000))).message();
        assert_eq!(long, format!(r#"unexpected "\"\u{{7}}{}…"; expected a name"#, "é".repeat(30)));
    }
});

on_backends!(labels [descent, ll1, lalr, lr1] {
    ID = r"[a-z]+";
    pub decl -> "var" (ID | "_") ":" ty;
    #[label("a type")] ty -> ID | "_";
} {
    #[test]
    fn stand_only_where_their_rule_can_start() {
        assert_eq!(DeclParser::parse("var :").unwrap_err().message(), r#"unexpected ":"; expected ID or "_""#);
        assert_eq!(DeclParser::parse("var x: :").unwrap_err().message(), r#"unexpected ":"; expected a type"#);
    }
});

mod faults {
    use super::*;

    #[test]
    fn of_patterns_scan_functions_and_modes() {
        fn fenced(text: &str) -> Option<usize> {
            text.find("]]").map(|at| at + 2)
        }
        fn too_long(text: &str) -> Option<usize> {
            Some(text.len() + 1)
        }
        grammar! {
            #[scan(fenced)] LONG = r"\[\[";
            #[scan(too_long)] ODD = r"\?";
            #[pop] CLOSE = "}";
            ignore r"/\*[^*]*\*/";
            s -> (LONG | ODD | CLOSE | "true")*;
        }
        for (input, message) in [
            (" [[ a", r#"1:2: unterminated "[[": the input ends before it is closed"#),
            ("?", r#"1:1: the scan function for "?" returned an impossible length"#),
            ("}", r#"1:1: unmatched "}": nothing is open for it to close"#),
            ("/* a", r#"1:1: unterminated "/* a": the input ends within it"#),
            ("trux", r#"1:1: invalid token "tru": unexpected character "x" at 1:4"#),
        ] {
            let error = SParser::parse(input).unwrap_err();
            assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::InvalidToken, message));
        }
    }

    #[test]
    fn of_layout() {
        grammar! { indent NEWLINE INDENT DEDENT; s -> ("a" NEWLINE | "b" NEWLINE INDENT s DEDENT)+; }
        let message = |input| SParser::parse(input).unwrap_err().to_string();
        assert_eq!(message("b\n    a\n  a"), "3:3: this line's indentation matches no enclosing block");
        assert_eq!(message("b\n\ta\n        a"), "3:9: inconsistent use of tabs and spaces in indentation");
        assert_eq!(message("a\n  a"), r#"2:3: unexpected INDENT; expected "a", "b" or end of input"#);
    }

    #[test]
    fn of_bytes() {
        grammar! { #![input(bytes)] s -> b"\xFE" "a"; }
        let error = SParser::parse(b"\xFE\xFF").unwrap_err();
        assert_eq!(
            error.render(b"\xFE\xFF"),
            "1:2: unexpected byte 0xFF; expected \"a\"\n1 | \\xfe\\xff\n  |     ^^^^"
        );
        assert_eq!(SParser::parse(b"\xFE\xFE").unwrap_err().message(), r#"unexpected "\xfe"; expected "a""#);
    }

    #[test]
    fn of_an_outside_lexer() {
        grammar! { #![input(tokens = char)] "a" = 'a'; s -> "a"*; }
        let message = |token: Result<char, &str>| SParser::parse("x", [(token, 0..1)]).unwrap_err().message();
        assert_eq!(message(Err("too odd")), r#"invalid token "x": "too odd""#);
        assert_eq!(message(Ok('x')), r#"unexpected "x"; expected "a" or end of input"#);
    }
}

mod rendering {
    use super::*;

    grammar! { WORD = r"[^ \t\r\n()!\u{FEFF}]+"; s -> (WORD | "(" s ")" | "!" "!")*; }

    /// The lines under the message.
    fn drawn(input: &str) -> Vec<String> {
        let error = SParser::parse(input).unwrap_err();
        let rendered = error.render(input);
        assert_eq!(rendered.lines().next(), Some(&*error.to_string()));
        rendered.split('\n').skip(1).map(str::to_owned).collect()
    }

    #[test]
    fn marks_the_span_despite_tabs_crlf_and_widths() {
        assert_eq!(drawn("a\r\n\tb ! word c\r\nd"), ["2 |     b ! word c", "  |         ^^^^"]);
        assert_eq!(drawn("日本 e\u{301} ! 語"), ["1 | 日本 e\u{301} ! 語", "  |          ^^"]);
        assert_eq!(drawn("\u{FEFF})"), ["1 | )", "  | ^"]);
        assert_eq!(drawn("a !"), ["1 | a !", "  |    ^"]);
    }

    #[test]
    fn shows_an_unclosed_bracket_too() {
        let input = format!("a (b{}c", "\n".repeat(9));
        assert_eq!(drawn(&input), [" 1 | a (b", "   |   - opened here", "10 | c", "   |  ^"]);
    }

    #[test]
    fn escapes_what_would_act_on_a_terminal() {
        let lines = drawn("\x1b[2J\r\u{202E}\u{9B} )");
        assert_eq!(lines[0], r"1 | \u{1b}[2J\r\u{202e}\u{9b} )");
        assert_eq!(lines[1].find('^'), lines[0].find(')'));
    }

    #[test]
    fn shows_joiners_and_variation_selectors_as_typed() {
        let words = [("می\u{200C}رود", 5), ("❤\u{FE0F}", 2), ("👩\u{200D}💻", 2), ("葛\u{E0100}", 2)];
        for (word, width) in words {
            let before = [format!("1 | {word} )"), format!("  | {} ^", " ".repeat(width))];
            assert_eq!(drawn(&format!("{word} )")), before);
            let marked = [format!("1 | ! {word}"), format!("  |   {}", "^".repeat(width))];
            assert_eq!(drawn(&format!("! {word}")), marked);
        }
    }

    #[test]
    fn names_a_joiner_that_is_itself_the_error() {
        assert_eq!(drawn("! \u{200D}"), [r"1 | ! \u{200d}", "  |   ^^^^^^^^"]);
        assert!(SParser::parse("! \u{200D}").unwrap_err().to_string().contains("U+200D"));
    }

    #[test]
    fn cuts_a_long_line() {
        let half = "é ".repeat(200_000);
        let lines = drawn(&format!("{half}){half}"));
        assert!(lines[0].starts_with("1 | …") && lines[0].ends_with('…') && lines[0].chars().count() < 80);
        assert_eq!(lines[0].chars().position(|character| character == ')'), lines[1].find('^'));
        assert!(drawn(&format!("! {}", "x".repeat(1_000_000))).iter().all(|line| line.len() < 80));
    }

    #[test]
    fn takes_any_other_input() {
        let error = SParser::parse("a\n(b c").unwrap_err();
        assert_eq!(error.render(""), error.to_string());
        for other in ["\n".repeat(9), "€".repeat(9), "abc".to_owned()] {
            assert!(error.render(other).starts_with(&error.to_string()));
        }
    }
}

on_backends!(shortened {
    list -> "n" ("+" "n" | "-" "n" | "*" "n" | "/" "n" | "%" "n" | "^" "n" | "&" "n")*;
} {
    #[test]
    fn every_back_end_keeps_the_same_tokens() {
        let message = ListParser::parse("n n").unwrap_err().message();
        assert_eq!(message, r#"unexpected "n"; expected "+", "-", "*", "/", end of input or 3 more"#);
    }
});

#[test]
fn a_long_list_starts_with_what_would_end_the_phrase() {
    grammar::grammar! {
        left "+" "-" "*" "/" "<" ">";
        pub statement -> "if" branch "end" | value ";";
        branch -> value "then" statement*;
        value -> value ("+" | "-" | "*" | "/" | "<" | ">") value | power;
        power -> atom "^" power | atom;
        atom -> "n" | atom "." "n";
    }
    for (input, ender) in [("if n n", "then"), ("n n", ";")] {
        let error = StatementParser::parse(input).unwrap_err();
        assert!(error.message().contains(&format!("expected {ender:?}, ")), "{error}");
    }
}

/// Checks the messages of a grammar in which `+`, `-`, `*` and `/` are all called "an operator".
macro_rules! with_operators {
    ($name:ident { $($rules:tt)* }) => {
        on_backends!($name [lalr] {
            $($rules)*
            pub list -> e ++ ",";
        } {
            #[test]
            fn a_label_covers_a_class_of_tokens() {
                let error = ListParser::parse("(n n").unwrap_err();
                assert!(error.message().starts_with(r#"unexpected "n"; expected ")" or an operator; "#), "{error}");
                assert_eq!(error.expected().len(), 5);
                assert!(error.expected().any(|name| name == r#""*""#));
                let message = ListParser::parse("n n").unwrap_err().message();
                assert_eq!(message, r#"unexpected "n"; expected ",", end of input or an operator"#);
            }
        });
    };
}

with_operators!(labelled_lines {
    #[label("an operator")] left "+" "-";
    #[label("an operator")] left "*" "/";
    e -> e ("+" | "-" | "*" | "/") e | "(" e ")" | "n";
});

with_operators!(labelled_tokens {
    #[label("an operator")] PLUS = "+";
    #[label("an operator")] MINUS = "-";
    #[label("an operator")] TIMES = "*";
    #[label("an operator")] OVER = "/";
    left "+" "-" "*" "/";
    e -> e ("+" | "-" | "*" | "/") e | "(" e ")" | "n";
});

with_operators!(labelled_inlined_rule {
    left "+" "-" "*" "/";
    #[inline] #[label("an operator")] operator -> "+" | "-" | ("*" | "/");
    e -> e operator e | "(" e ")" | "n";
});

with_operators!(labelled_rule {
    #[label("an operator")] operator -> "+" | "-" | "*" | "/";
    e -> e operator operand | operand;
    operand -> "(" e ")" | "n";
});

#[test]
fn a_sign_alone_is_not_called_an_operator() {
    grammar! {
        #[label("an operator")] left "+" "-" "*";
        e -> e ("+" | "-" | "*") e | "-" e | "n";
    }
    assert_eq!(EParser::parse("n +").unwrap_err().message(), r#"unexpected end of input; expected "-" or "n""#);
}
