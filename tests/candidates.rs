//! Tokens that depend on the state, among the lexer's other rules: ties, shorter matches, modes and line ends.

mod common;

use grammar::ErrorKind;

on_backends!(declared_operators [descent, lr1, backtrack] {
    #![state(operators: Vec<&'input str> = Vec::new())]
    ID = r"[a-z]+";
    #[when(|text| operators.contains(&text))] OPERATOR = r"[-+*<>]+|[a-z]+";
    QUOTED = r"'[^']+'";
    pub all: Vec<&'input str> -> declaration* ";" operators:(ID? operator:OPERATOR { operator })* "end"? { operators };
    declaration -> name:QUOTED !{ operators.push(name.trim_matches('\'')) };
} {
    #[test]
    fn the_longest_match_that_meets_the_condition_is_taken() {
        assert_eq!(AllParser::parse("'+' '-' '<+>'; a <+>-+ b +- end").unwrap(), ["<+>", "-", "+", "+", "-"]);
    }

    #[test]
    fn it_beats_a_keyword_and_else_yields_to_it() {
        assert_eq!(AllParser::parse("'end'; ends end").unwrap(), ["end"]);
        assert!(AllParser::parse("; end").unwrap().is_empty());
    }

    #[test]
    fn text_that_nothing_else_matches_is_invalid() {
        let error = AllParser::parse("'+'; a +** b").unwrap_err();
        assert_eq!((error.kind(), error.span().start), (ErrorKind::InvalidToken, 8));
        assert!(error.to_string().contains("\"**\", which does not meet the condition of OPERATOR"), "{error}");
    }

    /// Asking about every shorter match of the run, for each operator in it, would take hours.
    #[test]
    fn a_long_run_of_short_operators_stays_linear() {
        assert_eq!(AllParser::parse(&format!("'+'; {}", "+".repeat(4_000))).unwrap().len(), 4_000);
    }
});

on_backends!(heredocs [descent, lr1, backtrack] {
    #![state(tag: Option<&'input str> = None)]
    implied END after ID TAG;
    ID = r"[a-z]+";
    TAG = r"<<[A-Z]+";
    #[line_start] #[when(|_| tag.is_some())] #[not_before(r"[^\n]")]
    #[scan(|text| Some(text.find(&format!("\n{}", (*tag)?))? + 1 + (*tag)?.len()))]
    BODY = r"(?s).";
    pub commands: Vec<&'input str> -> command*;
    command: &'input str -> name:ID rest:rest { rest.unwrap_or(name) };
    rest: Option<&'input str> -> END { None } | opener ID* END body:BODY !{ *tag = None } { Some(body) };
    opener -> text:TAG !{ *tag = Some(&text[2..]) };
} {
    #[test]
    fn a_body_starts_on_the_line_after_its_opener() {
        assert_eq!(CommandsParser::parse("a\ncat <<EOF b\n(x\n y\nEOF\nc").unwrap(), ["a", "(x\n y\nEOF", "c"]);
    }

    #[test]
    fn a_scan_that_fails_is_an_error() {
        for input in ["cat <<EOF\n(x\n", "cat <<EOF\n(x\nEOFs"] {
            let error = CommandsParser::parse(input).unwrap_err();
            assert_eq!((error.kind(), error.line()), (ErrorKind::InvalidToken, 2), "{input:?}");
        }
    }
});

on_backends!(skipped_text_in_layout [descent, lr1, backtrack] {
    #![state(comments: bool)]
    indent NEWLINE INDENT DEDENT;
    #[when(|_| *comments)] ignore r"#[^\n]*";
    #[when(|_| *comments)] #[push(comment)] ignore "<";
    #[mode(comment)] #[pop] ignore ">";
    #[mode(comment)] ignore r"[^>]";
    pub outline: usize -> sizes:item+ { sizes.iter().sum() };
    item: usize -> (r"[a-z]+" | "#" | "<") NEWLINE below:(INDENT outline DEDENT)? { 1 + 10 * below.unwrap_or(0) };
} {
    #[test]
    fn a_line_with_only_a_confirmed_comment_is_blank() {
        assert_eq!(OutlineParser::parse("a # x\n      #\n  b\n#\n  <y> c <\n>\n    d\n<z>e", true).unwrap(), 122);
        assert_eq!(OutlineParser::parse("a\n <", true).unwrap_err().kind(), ErrorKind::InvalidToken);
    }

    #[test]
    fn a_line_whose_comment_is_refused_has_its_indentation() {
        assert_eq!(OutlineParser::parse("a\n  #\n    <\n#\n", false).unwrap(), 112);
    }
});

on_backends!(names_that_are_no_keywords [descent, lr1, backtrack] {
    #![state(types: Vec<&'input str>)]
    ID = r"[a-z]+";
    #[not_keyword] #[when(|text| types.contains(&text))] TYPE = r"[a-z]+";
    pub words: String -> words:word* { words.concat() };
    word: &'static str -> TYPE { "t" } | ID { "i" } | "end" { "k" } | "def" name:ID !{ types.push(name) } { "d" };
} {
    #[test]
    fn a_keyword_beats_it_and_it_beats_a_name() {
        let types = || vec!["end", "int", "ends"];
        assert_eq!(WordsParser::parse("end int x ends def x x", types()).unwrap(), "ktitdt");
        assert_eq!(WordsParser::parse_recovering("end int x", types()).0.unwrap(), "kti");
        let tree = WordsParser::tree("end ends", types()).unwrap();
        let names: Vec<_> = tree.root().descendants().filter(|node| node.is_token()).map(|node| node.name()).collect();
        assert_eq!(names, ["\"end\"", "TYPE"]);
    }
});
