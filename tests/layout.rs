//! `indent NEWLINE INDENT DEDENT;`

mod common;

use common::lossless::{Skip, assert_lossless};
use grammar::ErrorKind;

on_backends!(blocks {
    indent NEWLINE INDENT DEDENT;
    ID = r"[a-z]+";
    ignore r"#.*";
    ignore r"/\*[^*]*\*/";
    ignore r"\\\r?\n";

    pub file: String -> lines:line* { lines.join(" ") };
    line: String
        -> words:word+ NEWLINE { words.join("-") }
         | words:word+ ":" NEWLINE INDENT body:line+ DEDENT { format!("{}({})", words.join("-"), body.join(" ")) };
    word: String
        -> id:ID { id.into() }
         | inner:("(" word* ")" | "[" word* "]" | "{" word* "}") { inner.concat() };
} {
    const SKIPPED: &[Skip] =
        &[Skip::Space, Skip::Line("#"), Skip::Between("/*", "*/"), Skip::Text("\\\n"), Skip::Text("\\\r\n")];

    /// Checks `input` with LF and with CR and LF, and with and without the last.
    fn check(input: &str, shape: &str) {
        for input in [input.to_owned(), format!("{input}\n"), format!("\u{FEFF}{input}\n\n  ")] {
            for input in [input.replace('\n', "\r\n"), input] {
                assert_eq!(FileParser::parse(&input).unwrap(), shape, "{input:?}");
                assert_lossless(&FileParser::tree(&input).unwrap(), &input, SKIPPED);
            }
        }
    }

    #[test]
    fn indentation_makes_blocks() {
        check("", "");
        check("a:\n  b:\n       c\n       d\n  e\nf", "a(b(c d) e) f");
        check("a:\n b:\n  c:\n   d\ne:\n    f:\n     g", "a(b(c(d))) e(f(g))");
        check("a:\n\tb:\n\t  c\n\td", "a(b(c) d)");
    }

    #[test]
    fn blank_and_comment_lines_do_not_count() {
        check("\n  # x\na: # y\n\n# z\n  b\n \n      # w\n  c\n # v", "a(b c)");
        check("a:\n  /* x */ b /* y\n*/ c\n/* z\n */\n  d", "a(b-c d)");
    }

    #[test]
    fn brackets_and_backslashes_join_lines() {
        check("a:\n  b (c\nd [e # x\n\n      f] {\n}) g\n  h", "a(b-cdef-g h)");
        check("a:\n  b \\\nc\n  d", "a(b-c d)");
    }

    #[test]
    fn a_backslash_in_column_one_leaves_the_indentation_to_the_next_line() {
        check("a:\n\\\n\\\n  b\n  \\\n     c\n\\\nd", "a(b c) d");
    }

    #[test]
    fn wrong_indentation_is_an_error_at_the_lines_first_token() {
        for (input, kind, place, word) in [
            ("a:\n    b\n  c", ErrorKind::InvalidToken, (3, 3), "indent"),
            ("a:\n  b:\n      c\n d", ErrorKind::InvalidToken, (4, 2), "indent"),
            ("a:\n\tb\n        c", ErrorKind::InvalidToken, (3, 9), "tab"),
            ("a\n  b", ErrorKind::UnexpectedToken, (2, 3), "indent"),
            (" a", ErrorKind::UnexpectedToken, (1, 2), "indent"),
            ("a:\nb", ErrorKind::UnexpectedToken, (2, 1), "indent"),
            ("a:\n  b:\n\n# x\nc", ErrorKind::UnexpectedToken, (5, 1), "indent"),
        ] {
            let error = FileParser::parse(input).unwrap_err();
            assert_eq!((error.kind(), (error.line(), error.column())), (kind, place), "{input:?}");
            assert!(error.to_string().to_lowercase().contains(word), "{error}");
            assert_lossless(&FileParser::tree_recovering(input).0, input, SKIPPED);
        }
    }

    #[test]
    fn lines_that_share_a_wrong_indentation_give_one_error() {
        for input in ["a:\n    b\n  c\n  d\n    e\nf", "a:\n\tb\n        c\n        d\n\te\nf"] {
            let (value, errors) = FileParser::parse_recovering(input);
            assert_eq!(errors.iter().map(|error| error.line()).collect::<Vec<_>>(), [3]);
            assert_eq!(value.as_deref(), (FileParser::BACKEND != "backtrack").then_some("a(b c d e) f"));
        }
    }

    #[test]
    fn a_lone_carriage_return_ends_a_line() {
        check("a:\r  b (c\rd)\r\r  e /*\r*/ f\rg\r", "a(b-cd e-f) g");
        let input = "a:\r  b\r\n\r  c : d\re";
        let error = FileParser::parse(input).unwrap_err();
        assert_eq!((error.line(), error.column()), (4, 7));
        assert!(error.render(input).contains("\n4 |   c : d\n"), "{}", error.render(input));
    }

    #[test]
    fn an_open_bracket_reaches_the_end() {
        assert_eq!(FileParser::parse("a (b\nc\n").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    }
});

on_backends!(spans {
    #![strict_whitespace]
    indent NL IN OUT;
    ignore r"#.*";
    pub file: Vec<std::ops::Range<usize>> -> (at:@ "a" NL (IN ("b" NL)+ OUT)? { at })*;
} {
    #[test]
    fn a_block_ends_with_its_last_line() {
        assert_eq!(FileParser::parse("a\n  b\n\n# x\na\r\n b").unwrap(), [0..6, 11..16]);
        assert_eq!(FileParser::parse("a\r \x0C  b\r\ra\r").unwrap(), [0..8, 9..11]);
    }

    #[test]
    fn strict_white_space_still_allows_indentation() {
        assert_eq!(FileParser::parse("a \n").unwrap_err().span(), 1..2);
    }
});

on_backends!(with_modes_and_soft_tokens {
    indent NEWLINE INDENT DEDENT;
    ID = r"[a-z]+";
    #[soft] END = "end";
    #[push(text)] OPEN = "'";
    #[pop] UNBRACE = "}";
    #[mode(text)] TEXT = r"[^'{]+";
    #[mode(text)] #[push(main)] HOLE = "{";
    #[mode(text)] #[pop] CLOSE = "'";
    pub file: Vec<usize> -> (ID NEWLINE INDENT words:(word NEWLINE)+ DEDENT END NEWLINE { words.len() })*;
    word -> ID | OPEN (TEXT | HOLE word UNBRACE)* CLOSE;
} {
    #[test]
    fn lines_inside_a_string_do_not_count() {
        assert_eq!(FileParser::parse("end\n  'a (\nb {\nc\n}'\n  end\nend\nd\n end\nend").unwrap(), [2, 1]);
    }
});

/// A test that some `ignore` lines split each input into lines of so many words.
macro_rules! lines {
    ($name:ident { $($declarations:tt)* } $cases:expr) => {
        #[test]
        fn $name() {
            grammar::grammar! {
                indent NL IN OUT;
                $($declarations)*
                pub lines: Vec<usize> -> (words:(r"[a-z_]+" | r"[a-z]+\(" | "(" | ")" | r"'[^']*'")+ NL { words.len() })*;
            }
            for (input, lengths) in $cases {
                for input in [input.to_owned(), input.replace('\n', "\r\n")] {
                    assert_eq!(LinesParser::parse(&input).unwrap(), lengths, "{input:?}");
                    assert!(LinesParser::tree_recovering(&input).1.is_empty(), "{input:?}");
                }
            }
        }
    };
}

lines!(any_mark_can_continue_a_line { ignore r" *\\\r?\n"; ignore r"\.\.\. *\r?\n"; ignore r"_\r?\n"; }
    [("a \\\nb", [2]), ("a ... \n  b", [2]), ("a _\nb", [2])]);

lines!(a_comment_may_hold_its_line_end { ignore r"#.*\n"; ignore r"//[^\r\n]*\r?\n"; }
    [("a #x\nb c", [1, 2]), ("a //\n  //x\nb c", [1, 2])]);

lines!(one_pattern_may_skip_everything { ignore r"(\s|#.*|/\*[^*]*\*/|\\\r?\n)+"; }
    [("a\n#c\nb c", [1, 2]), ("a #x\n  /*\n*/\nb /*\n*/ c", [1, 2]), ("a\nb \\\n c", [1, 2])]);

lines!(a_lone_carriage_return_counts_where_a_line_feed_would { ignore r"(\s|#[^\r\n]*|//.*|\\(\r\n|\r|\n))+"; }
    [("a #x\r#y\rb c", [1, 2]), ("a \\\rb\rc", [2, 1]), ("a //x\ry\nb", [1, 1])]);

lines!(a_pattern_can_open_a_bracket {}
    [("f(a\nb)\nc", [4, 1]), ("(f(a)\nb)\nc", [6, 1]), ("a '('\nb", [2, 1])]);

on_backends!(documented {
    indent NL IN OUT;
    ID = r"[a-z]+";
    ignore r"#.*";
    ignore "\x0C";
    #[soft] DOC = r"##.*";
    pub block: usize -> sizes:statement* { sizes.iter().sum() };
    statement: usize -> ID NL { 1 } | "def" DOC NL { 10 } | ID ":" NL IN size:block OUT { size };
} {
    #[test]
    fn a_line_whose_token_yields_to_a_comment_has_no_newline() {
        for input in ["a\n## x\nb", "## x\n## y\na ## z\nb\n##", "i:\n  ## x\n  a\n  ## y\nb ## z", "a\ni:\n j:\n  b\n  ## x"] {
            assert_eq!(BlockParser::parse(input).unwrap(), 2, "{input:?}");
            assert_lossless(&BlockParser::tree(input).unwrap(), input, &[Skip::Space, Skip::Line("#")]);
            assert!(BlockParser::parse_recovering(input).1.is_empty(), "{input:?}");
        }
        assert_eq!(BlockParser::parse("def ## x\n").unwrap(), 10);
    }

    #[test]
    fn a_form_feed_starts_the_indentation_again() {
        assert_eq!(BlockParser::parse("i:\n  a\n \x0C  b").unwrap(), 2);
    }

    /// Each line is deeper than the last, and then a long stretch of comments ends them all.
    fn stairs(line: &str, depth: usize, comments: usize) -> String {
        let lines: String = (0..depth).map(|width| " ".repeat(width) + line).collect();
        format!("{lines}{}a\n{}a\n", " ".repeat(depth), "#\n".repeat(comments))
    }

    /// Reading the comments again for each DEDENT, and all of those for each error, would take many minutes.
    #[test]
    fn the_text_before_many_dedents_is_read_once() {
        assert_eq!(BlockParser::parse(&stairs("i:\n", 400, 100_000)).unwrap(), 2);
        let input = stairs("a\n", 200, 50_000);
        assert_lossless(&BlockParser::tree_recovering(&input).0, &input, &[Skip::Space, Skip::Line("#")]);
    }

    #[test]
    fn recovery_can_skip_lines_of_many_widths() {
        let lines: String = (1..80).map(|width| " ".repeat(width) + ": : :\n: :\n").collect();
        let input = format!(": :\n{lines}{}", " a\n".repeat(3));
        assert_lossless(&BlockParser::tree_recovering(&input).0, &input, &[Skip::Space, Skip::Line("#")]);
    }
});
