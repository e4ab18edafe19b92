//! `#[in_brackets] indent …;`

mod common;

use grammar::ErrorKind;

on_backends!(lambdas {
    #[in_brackets] indent NEWLINE INDENT DEDENT;
    ID = r"[a-z]+";
    ignore r"#.*";

    pub file: String -> lines:line* { lines.join(" ") };
    line: String -> sum NEWLINE | "if" test:ID body:block { format!("if {test} {body}") };
    block: String -> ":" NEWLINE INDENT lines:line+ DEDENT { format!("{{{}}}", lines.join(" ")) };
    sum: String -> terms:term ++ "+" { terms.join("+") };
    term: String -> name:ID arguments:arguments? { format!("{name}{}", arguments.unwrap_or_default()) };
    arguments: String -> "(" all:(sum | "do" block) ** ","? ")" { format!("({})", all.join(",")) };
} {
    fn check(input: &str, shape: &str) {
        for input in [input.to_owned(), format!("{input}\n"), input.replace('\n', "\r\n")] {
            assert_eq!(FileParser::parse(&input).unwrap_or_else(|error| panic!("{input:?}: {error}")), shape);
            let (tree, errors) = FileParser::tree_recovering(&input);
            assert!(errors.is_empty(), "{input:?}");
            assert_eq!(tree.to_sexp(), FileParser::tree(&input).unwrap().to_sexp());
        }
    }

    #[test]
    fn lines_in_brackets_are_free_where_the_grammar_takes_no_layout() {
        check("if a:\n    f(\n  b\n        + c\n\t(d),\n\n# x\ne\n)\n    g\nh", "if a {f(b+c(d),e) g} h");
    }

    #[test]
    fn a_block_in_brackets_ends_at_a_line_with_less_indentation() {
        check("f(do:\n    a\n    if b:\n      c\n  , d, do:\n e\n, g\n)\nh", "f({a if b {c}},d,{e},g) h");
    }

    #[test]
    fn the_closing_bracket_ends_its_blocks() {
        for closer in [")", "\n)", "\n  )", "\n    )", "\n          )", " # x\n\n)"] {
            check(&format!("if x:\n f(do:\n  if a:\n    b{closer}\n c"), "if x {f({if a {b}}) c}");
        }
        check("f(do:\n  g(do:\n    a))\nb", "f({g({a})}) b");
    }

    #[test]
    fn a_line_in_inner_brackets_closes_no_outer_block() {
        check("f(do:\n    g(a,\nb)\n    c)", "f({g(a,b) c})");
        check("f(do:\n    a +\n b\n    c)", "f({a+b c})");
    }

    #[test]
    fn indentation_is_measured_against_the_enclosing_block() {
        check("f(\n    do:\n  a\n)", "f({a})");
        assert_eq!(FileParser::parse("if x:\n  f(do:\n  a)").unwrap_err().line(), 3);
    }

    #[test]
    fn layout_outside_brackets_does_not_yield() {
        for input in ["a +\nb", "a\n  b", "if a:\nb"] {
            assert_eq!(FileParser::parse(input).unwrap_err().kind(), ErrorKind::UnexpectedToken, "{input:?}");
        }
    }

    #[test]
    fn mistakes_in_a_block_are_errors() {
        for (input, kind, line) in [
            ("f(do:\n  if a:\n      b\n    c)", ErrorKind::InvalidToken, 4),
            ("f(do:\n  a\n  b c)\nd", ErrorKind::UnexpectedToken, 3),
            ("f(do:\n  a\n  b", ErrorKind::UnexpectedEnd, 3),
        ] {
            let error = FileParser::parse(input).unwrap_err();
            assert_eq!((error.kind(), error.line()), (kind, line), "{input:?}");
            assert_eq!(FileParser::tree_recovering(input).0.to_source(), input);
        }
    }
});
