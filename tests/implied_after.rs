//! `implied END after …;`, which is Go's rule for semicolons.

mod common;

use std::ops::Range;

on_backends!(statements {
    implied END after ID ")" "}" "return";
    ID = r"[a-z]+";
    ignore r"//[^\r\n]*";
    ignore r"#.*\n";
    ignore r"(?s)/\*.*?\*/";
    ignore r"\\\r?\n";

    pub file: Vec<Range<usize>> -> (at:@ statement (END | ";") { at })*;
    statement -> sum | "return" sum? | "{" (statement (END | ";"))* "}";
    sum -> term ++ "+";
    term -> ID ("(" sum ** ","? ")")?;
} {
    fn check(input: &str, statements: &[&str]) {
        let spans = FileParser::parse(input).unwrap_or_else(|error| panic!("{input:?}: {error}"));
        assert_eq!(spans.into_iter().map(|span| &input[span]).collect::<Vec<_>>(), statements);
        let (tree, errors) = FileParser::tree_recovering(input);
        assert!(errors.is_empty(), "{input:?}");
        assert_eq!(tree.to_sexp(), FileParser::tree(input).unwrap().to_sexp());
    }

    #[test]
    fn a_line_end_or_the_inputs_end_after_a_listed_token_gives_one_token() {
        check("", &[]);
        check("a  \n\n  b +\n c; d(e,\n) ", &["a", "b +\n c;", "d(e,\n)"]);
        check("return\r\na\rb\r\n", &["return", "a", "b"]);
        check("{\n a\n}\n", &["{\n a\n}"]);
    }

    #[test]
    fn a_comment_may_hold_or_precede_the_line_end() {
        check("a // x\nb # y\nc /* z\n */ d /* w */ + e /**/\nf // v", &["a", "b", "c", "d /* w */ + e", "f"]);
    }

    #[test]
    fn a_continuation_hides_its_line_end() {
        check("a \\\n + b \\\r\n + c", &["a \\\n + b \\\r\n + c"]);
    }

    #[test]
    fn it_is_supplied_even_where_it_does_not_fit() {
        for input in ["a(b\n)", "a\n+ b"] {
            assert!(FileParser::parse(input).is_err(), "{input:?}");
        }
        let input = "a(b\n)\nc + + d\ne\n";
        let (tree, errors) = FileParser::tree_recovering(input);
        assert_eq!((errors[0].line(), errors[0].column()), (1, 4));
        assert_eq!(tree.to_source(), input);
    }
});

#[test]
fn it_comes_before_the_newline_of_layout() {
    grammar::grammar! {
        indent NL IN OUT;
        implied END after "a";
        all -> (NL | IN | OUT | END | "a" | "b" | "(" | ")")*;
    }
    let tree = AllParser::tree("a\n b\n (a\n)a").unwrap();
    let names: Vec<_> = tree.root().children().map(|token| token.name().trim_matches('"')).collect();
    assert_eq!(names.join(" "), "a END NL IN b NL ( a END ) a END NL OUT");
}
