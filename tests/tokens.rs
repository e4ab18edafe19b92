//! Longest match, ties and skipped text.

mod common;

use grammar::ErrorKind;

on_backends!(longest {
    pub all: Vec<&'input str> -> ("-" | "->" | "->>=" | ">" | '+')*;
} {
    #[test]
    fn backs_up_past_a_longer_token_that_fails() {
        assert_eq!(AllParser::parse("->>").unwrap(), ["->", ">"]);
        assert_eq!(AllParser::parse("->>=->>-+").unwrap(), ["->>=", "->", ">", "-", "+"]);
    }

    #[test]
    fn skips_default_white_space_and_a_leading_mark() {
        assert_eq!(AllParser::parse("\u{FEFF} -\t\r\n>").unwrap(), ["-", ">"]);
        let error = AllParser::parse("- \u{FEFF}").unwrap_err();
        assert_eq!((error.kind(), error.span(), error.column()), (ErrorKind::InvalidToken, 2..5, 3));
    }
});

on_backends!(ties {
    ID = r"\p{XID_Start}\p{XID_Continue}*";
    HEX = r"[a-f]+";
    #[priority(1)] MIXED = r"[A-Z][a-z0-9_]*|[0-9]+";
    ignore r"//.*";
    ignore r"/\*([^*]|\*+[^*/])*\*+/";
    pub kinds: String -> kinds:kind* { kinds.into_iter().collect() };
    kind: char -> ID { 'i' } | HEX { 'h' } | MIXED { 'm' } | "add" { 'a' } | "skip"i { 's' } | "école"i { 'e' } | "/" { '/' };
} {
    #[test]
    fn a_literal_then_the_narrower_pattern_wins() {
        assert_eq!(KindsParser::parse("add adda addx ad").unwrap(), "ahih");
    }

    #[test]
    fn priority_comes_first() {
        assert_eq!(KindsParser::parse("Skip sKIP SKIP 12").unwrap(), "mssm");
    }

    #[test]
    fn case_is_folded_within_ascii_and_outside_it() {
        assert_eq!(KindsParser::parse("ÉCOLE s\u{212A}ip \u{17F}kip 日本語").unwrap(), "eiii");
    }

    #[test]
    fn comments_share_a_first_byte_with_a_token() {
        assert_eq!(KindsParser::parse("a / b // é\n/* / **/ c /").unwrap(), "h/hh/");
    }
});

on_backends!(line_ends {
    pub lines: usize -> lines:(r"[a-z]+"+ "\n")* { lines.len() };
} {
    #[test]
    fn white_space_that_a_token_matches_is_that_token() {
        assert_eq!(LinesParser::parse("a b \r\n  c\n").unwrap(), 2);
        assert_eq!(LinesParser::parse("a\n\n").unwrap_err().expected().collect::<Vec<_>>(), ["[a-z]+", "end of input"]);
    }
});

on_backends!(strict {
    #![strict_whitespace]
    #[label("a number")] NUM = r"[0-9]+";
    pub pair -> NUM "," NUM;
} {
    #[test]
    fn skips_nothing() {
        assert!(PairParser::parse("1,2").is_ok());
        let error = PairParser::parse("1, 2").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 2..3));
        assert_eq!(error.expected().collect::<Vec<_>>(), ["a number"]);
    }
});

on_backends!(indented [descent, ll1] {
    pub words: Vec<&'input str> -> r"[a-z]+"*;
} {
    #[test]
    fn any_indentation_is_skipped() {
        let widths = [0, 4, 8, 8, 4, 0, 3, 15, 16, 17, 40, 1, 70_000, 4_464, 2, 0];
        let input: String = widths.iter().map(|&width| format!("\n{}word", " ".repeat(width))).collect();
        assert_eq!(WordsParser::parse(&input).unwrap(), ["word"; 16]);
    }
});

#[test]
fn a_branch_that_matches_nothing_leaves_the_others() {
    grammar::grammar! {
        indent NL IN OUT;
        all: usize -> all:(r"a|[a&&b]" | r"b[a&&b]*c([^\s\S]d)?" | r"\[|x[a&&b]" | "]")* NL (IN OUT)? { all.len() };
    }
    assert_eq!(AllParser::parse("a bc [\n]").unwrap(), 4);
    assert!(AllParser::parse("x").is_err());
}
