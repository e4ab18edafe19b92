//! `#[before]`, `#[not_before]`, `#[line_start]` and lazy repetition.

mod common;

use grammar::ErrorKind;

on_backends!(lookahead {
    ID = r"[a-z]+";
    #[before(r"\s*\(")] CALL = r"[a-z]+";
    #[before("(")] #[not_before("()")] APPLY = "do";
    #[not_before(r"[a-z0-9]")] INT = r"[0-9]+";
    #[not_before(".")] FLOAT = r"[0-9]+\.[0-9]*";
    #[before("%>")] RAW = r"<%[^\n]*";
    #[before(":")] #[scan(quoted)] KEY = "'";
    #[scan(quoted)] STRING = "'";
    #[before("!")] ignore "-";
    MINUS = "-";

    pub all: Vec<String> -> token*;
    token: String
        -> text:ID { format!("id {text}") }
         | text:CALL { format!("call {text}") }
         | APPLY { "apply".into() }
         | text:INT { format!("int {text}") }
         | text:FLOAT { format!("float {text}") }
         | text:RAW { format!("raw {text}") }
         | text:KEY { format!("key {text}") }
         | text:(STRING | MINUS | "if" | ".." | "(" | ")" | "%>" | ":" | "!") { text.into() };
} {
    fn quoted(text: &str) -> Option<usize> {
        Some(text[1..].find('\'')? + 2)
    }

    fn tokens(input: &str) -> String {
        let tokens = AllParser::parse(input).unwrap();
        assert_eq!(AllParser::tree_recovering(input).0.root().children().count(), tokens.len(), "{input}");
        tokens.join(", ")
    }

    #[test]
    fn a_condition_that_holds_wins_a_tie_even_against_a_keyword() {
        assert_eq!(tokens("f (a) if if("), "call f, (, id a, ), if, call if, (");
    }

    #[test]
    fn tokens_with_conditions_tie_by_the_usual_rules() {
        assert_eq!(tokens("do(a do() do"), "apply, (, id a, call do, (, ), id do");
    }

    #[test]
    fn a_shorter_match_comes_where_the_condition_fails() {
        assert_eq!(tokens("1..2 1. 1.5"), "int 1, .., int 2, float 1., float 1.5");
        assert_eq!(tokens("<% a %> b %> c"), "raw <% a %> b , %>, id c");
    }

    #[test]
    fn the_text_after_a_scanned_token_starts_where_its_scan_ends() {
        assert_eq!(tokens("'a': ':'"), "key 'a', :, ':'");
    }

    #[test]
    fn skipped_text_can_have_a_condition() {
        assert_eq!(tokens("a --!"), "id a, -, !");
    }

    #[test]
    fn text_that_fails_every_condition_is_invalid() {
        let error = AllParser::parse("1 23x").unwrap_err();
        assert_eq!((error.kind(), error.span().start), (ErrorKind::InvalidToken, 2));
        assert!(error.to_string().ends_with("unexpected \"23\", which does not meet the condition of INT"), "{error}");
        assert_eq!(AllParser::tree_recovering("1 23x <% 4").0.to_source(), "1 23x <% 4");
    }
});

on_backends!(line_starts {
    WORD = r"[a-z0-9]+";
    #[line_start] ignore r"#[ \t]*[0-9]+[^\r\n]*";
    #[line_start] ignore r"C[^\r\n]*";
    #[line_start] BULLET = "-";
    #[line_start] MARGIN = r" +";
    DASH = "-";
    ignore r"(?s)<!--.*?-->";
    QUOTED = r#"(?s)'''(\\.|.)*?'''"#;

    pub all: String -> tokens:token* { tokens.join(" ") };
    token: &'input str -> BULLET { "bullet" } | MARGIN { "margin" } | WORD | QUOTED | "-" | "#" | "C";
} {
    #[test]
    fn column_one_follows_any_line_end_or_a_byte_order_mark() {
        for line_end in ["\n", "\r\n", "\r"] {
            for start in ["", "\u{FEFF}"] {
                let input = format!("{start}- a - C # 1\nC b\n# 12 \"file.c\"\n-\n  # 2\n#x").replace('\n', line_end);
                assert_eq!(AllParser::parse(&input).unwrap(), "bullet a - C # 1 bullet margin # 2 # x", "{input:?}");
                assert!(AllParser::tree_recovering(&input).1.is_empty(), "{input:?}");
            }
        }
    }

    #[test]
    fn a_lazy_pattern_ends_at_its_first_closer() {
        assert_eq!(AllParser::parse("a <!-- b\n--> c <!----> '''d\\''''  '''e'''").unwrap(), "a c '''d\\'''' '''e'''");
    }
});

/// Each input makes every token read to the end, unless that is remembered. It would then take many minutes.
mod far_matches {
    const LENGTH: usize = 50_000;

    #[test]
    fn a_pattern_that_looks_far_ahead_stays_linear() {
        grammar::grammar! {
            #[before(r"[ab]*=")] TARGET = "a";
            OTHER = "a";
            all: (usize, usize) -> targets:TARGET* "="? others:OTHER* { (targets.len(), others.len()) };
        }
        let run = "a".repeat(LENGTH);
        assert_eq!(AllParser::parse(&format!("{run}={run}")).unwrap(), (LENGTH, LENGTH));
    }

    #[test]
    fn a_long_match_whose_condition_fails_stays_linear() {
        grammar::grammar! {
            #[before(";")] RUN = r"(ab)+";
            all: usize -> all:(RUN | "a" | "b" | ";")* { all.len() };
        }
        let run = "ab".repeat(LENGTH / 2);
        assert_eq!(AllParser::parse(&format!("{run} {run};")).unwrap(), LENGTH + 2);
    }
}

on_backends!(javascript_templates_and_regular_expressions [descent, lr1, backtrack] {
    ID = r"[a-z]+";
    #[soft] REGEX = r"/([^*/\\\[\n]|\\.|\[([^\]\\\n]|\\.)*\])([^/\\\[\n]|\\.|\[([^\]\\\n]|\\.)*\])*/[a-z]*";
    ignore r"(?s)/\*.*?\*/";
    BRACE = "}";
    #[push(template)] OPEN = "`";
    #[mode(template)] #[pop] CLOSE = "`";
    #[mode(template)] CHARS = r"(?s)([^`$\\]|\\.)+|\$";
    #[mode(template)] #[push(main)] HOLE = "${";
    #[soft] #[pop] END_HOLE = "}";

    left "/";
    pub expr: String
        -> left:expr "/" right:expr { format!("({left} div {right})") }
         | text:(ID | REGEX) { text.into() }
         | "{" inner:expr "}" { format!("object {inner}") }
         | OPEN parts:part* CLOSE { format!("<{}>", parts.concat()) };
    part: String -> text:CHARS { text.into() } | HOLE expr END_HOLE;
} {
    #[test]
    fn only_the_grammar_tells_them_from_divisions_and_braces() {
        assert_eq!(ExprParser::parse("a / b / /[/]`/g /* / */").unwrap(), "((a div b) div /[/]`/g)");
        assert_eq!(ExprParser::parse("`$a}${ {`${/}/}`} / b }`").unwrap(), "<$a}(object </}/> div b)>");
    }
});

on_backends!(python_f_strings [descent, lr1] {
    indent NEWLINE INDENT DEDENT;
    ID = r"[a-z0-9]+";
    COLON = ":";
    BRACE = "}";
    #[soft] WALRUS = ":=";
    #[push(text)] START = "f\"";
    #[mode(text)] #[pop] END = "\"";
    #[mode(text)] TEXT = r#"([^{}"\n]|\{\{|\}\})+"#;
    #[mode(text, spec)] #[push(main)] FIELD = "{";
    #[soft] #[pop] #[push(spec)] SPEC = ":";
    #[mode(spec)] SPEC_TEXT = r"[^{}]+";
    #[mode(main, spec)] #[soft] #[pop] END_FIELD = "}";
    OPEN = "{";

    pub file: Vec<String> -> (expr NEWLINE (INDENT DEDENT)? { String::new() } | "=" e:expr NEWLINE { e })*;
    expr: String
        -> name:ID { name.into() }
         | "(" name:ID WALRUS value:expr ")" { format!("{name} is {value}") }
         | "{" key:expr ":" value:expr "}" { format!("{key} to {value}") }
         | START parts:(text:TEXT { text.to_owned() } | field)* END { format!("<{}>", parts.concat()) };
    field: String -> FIELD value:expr spec:(SPEC spec_part*)? END_FIELD {
        format!("[{value}|{}]", spec.unwrap_or_default().concat())
    };
    spec_part: String -> text:SPEC_TEXT { text.into() } | field;
} {
    #[test]
    fn fields_nest_and_may_reuse_the_quote() {
        let input = "= f\"{{a{ {k: f\"{v}\"} :>{w}}}}\"\n= {f\"{x:=5}{(y:=\n5)}\"\n: z}\n";
        assert_eq!(FileParser::parse(input).unwrap(), ["<{{a[k to <[v|]>|>[w|]]}}>", "<[x|=5][y is 5|]> to z"]);
    }
});
