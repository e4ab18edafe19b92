//! A stack of lexer modes.

mod common;

use common::lossless::{Skip, assert_lossless};
use grammar::ErrorKind;

on_backends!(interpolation {
    NUM = r"[0-9]+";
    ignore r"#.*";
    #[push(text)] OPEN = "\"";
    #[push(main)] BRACE = "{";
    #[pop] UNBRACE = "}";
    #[mode(text)] TEXT = r#"[^"$]+"#;
    #[mode(text)] #[push(main)] HOLE = "${";
    #[mode(text)] #[pop] CLOSE = "\"";

    pub value: String
        -> n:NUM { n.into() }
         | BRACE items:value* UNBRACE { items.join("+") }
         | OPEN parts:(t:TEXT { t.to_owned() } | HOLE value UNBRACE)* CLOSE { parts.concat() };
} {
    #[test]
    fn each_mode_has_its_own_tokens() {
        let input = "\" 1 # {a} ${ { 2 # two\n \"3\" } } \"";
        assert_eq!(ValueParser::parse(input).unwrap(), " 1 # {a} 2+3 ");
        assert_lossless(&ValueParser::tree(input).unwrap(), input, &[Skip::Space, Skip::Line("#")]);
        assert_eq!(ValueParser::parse("\"\"").unwrap(), "");
    }

    #[test]
    fn interpolation_nests() {
        let nested = |depth| format!("{}0{}", "\"<${".repeat(depth), "}>\"".repeat(depth));
        assert_eq!(ValueParser::parse(&nested(250)).unwrap(), format!("{}0{}", "<".repeat(250), ">".repeat(250)));
        assert_eq!(ValueParser::parse(&nested(100_000)).unwrap_err().kind(), ErrorKind::TooDeep);
    }

    #[test]
    fn errors_come_from_the_current_mode() {
        for (input, kind, span) in [
            ("\"a$b\"", ErrorKind::InvalidToken, 2..3),
            ("\"${a}\"", ErrorKind::InvalidToken, 3..4),
            ("\"${}\"", ErrorKind::UnexpectedToken, 3..4),
            ("\"a", ErrorKind::UnexpectedEnd, 2..2),
        ] {
            let error = ValueParser::parse(input).unwrap_err();
            assert_eq!((error.kind(), error.span()), (kind, span), "{input}");
            assert_lossless(&ValueParser::tree_recovering(input).0, input, &[Skip::Space, Skip::Line("#")]);
        }
    }
});

on_backends!(one_line_strings {
    #[push(text)] OPEN = "'";
    #[mode(text)] TEXT = r"[^'\n]+";
    #[mode(text)] #[pop] CLOSE = "'";
    pub s -> (OPEN TEXT? CLOSE)*;
} {
    #[test]
    fn one_that_reaches_the_end_of_its_line_points_at_its_quote() {
        let error = SParser::parse("'a' 'b\n'c'").unwrap_err();
        assert_eq!(error.to_string(), r#"1:7: unexpected end of line (U+000A); expected "'"; unclosed "'" at 1:5"#);
        assert_eq!(error.opener(), Some(4..5));
    }
});

on_backends!(stack {
    #[push(word)] ENTER = "<";
    #[pop] LEAVE = ">";
    #[mode(word)] #[pop] #[push(digits)] WORD = r"[a-z]+";
    #[mode(digits)] #[pop] DIGITS = r"[0-9]+";
    #[mode(digits)] ignore "_";
    pub s: Vec<&'input str> -> (ENTER | LEAVE | WORD | DIGITS)*;
} {
    #[test]
    fn pop_and_push_together_switch_modes() {
        assert_eq!(SParser::parse(" <a__1 <b2").unwrap(), ["<", "a", "1", "<", "b", "2"]);
    }

    #[test]
    fn white_space_is_skipped_in_main_only() {
        assert_eq!(SParser::parse("< a1").unwrap_err().span(), 1..2);
        assert_eq!(SParser::parse("_").unwrap_err().span(), 0..1);
    }

    #[test]
    fn popping_the_last_mode_is_an_error() {
        let error = SParser::parse("<a1 >").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 4..5));
    }
});

on_backends!(comments {
    ID = r"[a-z]+";
    #[mode(main, comment)] #[push(comment)] ignore "(*";
    #[mode(comment)] #[pop] ignore "*)";
    #[mode(comment)] ignore r"(?s:.)";
    pub s: Vec<&'input str> -> ID*;
} {
    #[test]
    fn skipped_text_can_change_the_mode() {
        assert_eq!(SParser::parse("a (* b (* c *) d *) e").unwrap(), ["a", "e"]);
    }

    #[test]
    fn the_input_cannot_end_inside_skipped_text() {
        let error = SParser::parse("a (* b (* c *) d").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 2..4));
        assert!(error.to_string().contains("unterminated"), "{error}");
    }
});

on_backends!(with_soft {
    #[soft] #[push(tag)] OPEN = "<";
    LESS = r"[<>]";
    ID = r"[a-z]+";
    #[mode(tag)] #[pop] TAG = r"[^>]*>";
    pub s: Vec<&'input str> -> (ID | OPEN TAG) ++ LESS;
} {
    #[test]
    fn a_token_that_yields_pushes_nothing() {
        assert_eq!(SParser::parse("a < b < < c > < d").unwrap(), ["a", "b", " c >", "d"]);
    }
});

on_backends!(switches [auto, lalr] {
    #[mode(main, digits)] #[push(main)] OPEN = "(";
    #[mode(main, digits)] #[pop] CLOSE = ")";
    #[switch(digits)] ignore "#";
    #[mode(digits)] #[switch(main)] BACK = ";";
    WORD = r"[a-z0-9]+";
    #[mode(digits)] DIGIT = r"[0-9]";
    pub s: Vec<&'input str> -> (OPEN | CLOSE | BACK | WORD | DIGIT)*;
} {
    #[test]
    fn switch_replaces_a_mode_at_any_depth() {
        assert_eq!(SParser::parse("12#34(56#78)9;10").unwrap(), ["12", "3", "4", "(", "56", "7", "8", ")", "9", ";", "10"]);
        assert_eq!(SParser::parse("1#").unwrap(), ["1"]);
        assert_eq!(SParser::parse("#;)").unwrap_err().span(), 2..3);
    }
});

on_backends!(directives [auto, lalr] {
    #![open_modes]
    #[mode(main, inner)] #[push(inner)] OPEN = "(";
    #[mode(inner)] #[pop(2)] CLOSE = "]";
    #[mode(main, inner)] #[push(directive)] ignore "#";
    #[mode(directive)] ignore r"[a-z]+";
    #[mode(directive)] #[pop(2)] ignore "!";
    WORD = r"[a-z]+";
    #[mode(inner)] LETTER = r"[a-z]";
    pub s: Vec<&'input str> -> (OPEN | CLOSE | WORD | LETTER)*;
} {
    #[test]
    fn pop_leaves_several_modes() {
        assert_eq!(SParser::parse("(((]ab(]cd").unwrap(), ["(", "(", "(", "]", "a", "b", "(", "]", "cd"]);
        assert_eq!(SParser::parse("(#x! ab").unwrap(), ["(", "ab"]);
        assert_eq!(SParser::parse("(]").unwrap_err().span(), 1..2);
    }

    #[test]
    fn the_input_may_end_in_a_skipped_mode() {
        assert_eq!(SParser::parse("ab #cd").unwrap(), ["ab"]);
    }
});
