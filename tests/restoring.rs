//! Recovery finds the repair that was meant, and says truly where it goes.

use grammar::{Node, ParseError, Tree};

/// The names of a tree's nodes with their numbers of children. An assumed token looks like a real one.
fn shape<K>(tree: &Tree<K>) -> Vec<(&'static str, usize)> {
    tree.root().descendants().map(|node: Node<K>| (node.name(), node.children().count())).collect()
}

/// The offset of `LINE:COLUMN` in ASCII `text`.
fn offset(text: &str, place: &str) -> usize {
    let (line, column) = place.split_once(':').unwrap();
    let line_start: usize = text.split_inclusive('\n').take(line.parse::<usize>().unwrap() - 1).map(str::len).sum();
    line_start + column.parse::<usize>().unwrap() - 1
}

/// `text` as someone would mend it who does what `error` says. `None` if that names a token which has no text to type.
fn typed(text: &str, error: &ParseError) -> Option<String> {
    let message = error.message();
    if message.starts_with("unexpected INDENT") && !message.contains("indentation") {
        return None;
    }
    let clauses = message.split("; ").filter(|it| it.starts_with("assumed") || it.starts_with("ignored"));
    let mut edits = Vec::new();
    for clause in clauses {
        let (clause, at) = match clause.rsplit_once(" at ") {
            Some((clause, place)) => (clause, offset(text, place)),
            None => (clause, error.span().start),
        };
        if let Some(width) = clause.strip_prefix("assumed an indentation of ") {
            edits.push((text[..at].rfind('\n').map_or(0, |end| end + 1)..at, " ".repeat(width.parse().unwrap())));
            continue;
        } else if clause == r#"assumed a missing "\"""# {
            edits.push((at..at, "\"".into()));
            continue;
        }
        let (inserted, deleted) = match clause.split_once(' ').unwrap() {
            ("ignored", deleted) => ("", deleted),
            (_, rest) if rest.ends_with(" in its place") => (rest.trim_end_matches(" in its place"), "it"),
            (_, rest) => rest.split_once(" in place of ").unwrap_or((rest.trim_start_matches("a missing "), "")),
        };
        let spell = |name: &str| match name {
            "ID" => Some("x".to_owned()),
            _ => Some(name.strip_prefix('"')?.strip_suffix('"')?.to_owned()),
        };
        let mut end = if deleted == "it" { error.span().end } else { at };
        for token in deleted.split_whitespace().filter(|_| deleted != "it") {
            let token = spell(token).filter(|token| !token.is_empty())?;
            end += text[end..].find(&token)? + token.len();
        }
        let words: Vec<_> = inserted.split_whitespace().map(spell).collect::<Option<_>>()?;
        let margin = text[..at].rsplit('\n').next().is_some_and(|line| line.trim().is_empty());
        if deleted == "it" && text[at..end].trim().is_empty() || margin && words.is_empty() {
            return None;
        }
        edits.push((at..end, format!("{}{} ", if margin { "" } else { " " }, words.join(" "))));
    }
    let mut text = text.to_owned();
    (!edits.is_empty()).then(|| {
        edits.into_iter().rev().for_each(|(range, new)| text.replace_range(range, &new));
        text
    })
}

/// Drops, doubles and replaces each token of `text`, and types what the one message for that assumes.
fn check_typing<K>(text: &str, recover: impl for<'a> Fn(&'a str) -> (Tree<'a, K>, Vec<ParseError>))
where
    K: 'static,
{
    let (tree, errors) = recover(text);
    assert_eq!(errors, []);
    let tokens: Vec<_> = tree.root().descendants().filter(|it| it.is_token() && !it.text().trim().is_empty()).collect();
    let mut checked = 0;
    for (index, token) in tokens.iter().enumerate() {
        for new in ["", " ", &format!("{0} {0}", token.text()), tokens[index * 7 % tokens.len()].text()] {
            let mut mutant = text.to_owned();
            mutant.replace_range(token.span(), new);
            if let [error] = &recover(&mutant).1[..]
                && let Some(mended) = typed(&mutant, error)
            {
                assert_eq!(recover(&mended).1, [], "{error}\n{mutant}\nbecame\n{mended}");
                checked += 1;
            }
        }
    }
    assert!(checked > tokens.len(), "only {checked} messages were typed");
}

mod braces {
    use super::*;

    grammar::grammar! {
        #![state(blocks: usize = 0)]
        ID = r"[a-z]+";
        STRING = r#""[^"\n]*""#;
        #[when(|_| *blocks > 0)] LEAVE = "leave";
        ignore r"#[^\n]*";
        pub program -> function*;
        function -> "fn" ID block;
        block -> "{" !{ *blocks += 1 } statement* "}" !{ *blocks -= 1 };
        statement -> "if" value block | value ("=" value)? ";" | LEAVE ";" | function | "with" ID statement | block;
        value -> ID | STRING | value "(" value ** "," ")";
    }

    /// Checks that each way to drop the text between `«` and `»` gives the same tree, and returns the last error.
    fn check_restored(marked: &str) -> ParseError {
        let (before, rest) = marked.split_once('«').unwrap();
        let (dropped, after) = rest.split_once('»').unwrap();
        let original = shape(&ProgramParser::tree(&format!("{before}{dropped}{after}")).unwrap());
        let blanked = if dropped.ends_with('\n') { " \n" } else { " " };
        let [_, error] = [blanked, ""].map(|trace| {
            let text = format!("{before}{trace}{after}");
            let (tree, mut errors) = ProgramParser::tree_recovering(&text);
            assert!(shape(&tree) == original && errors.len() == 1, "{errors:?}");
            assert_eq!(ProgramParser::parse_recovering(&text).1, errors);
            errors.remove(0)
        });
        error
    }

    #[test]
    fn indentation_tells_which_brace_is_unclosed() {
        let error = check_restored("fn a {\n    if x {\n        y;\n«    }\n»}\n\nfn b {\n    y;\n}\n");
        assert!(error.message().ends_with(r#"unclosed "{" at 2:10; assumed a missing "}" at 3:11"#), "{error}");
        assert_eq!(error.opener(), Some(16..17));
    }

    #[test]
    fn a_closer_is_assumed_thousands_of_tokens_back() {
        let function = "fn b {\n    if x {\n        y = f(x);\n        leave;\n    }\n    z;\n}\n".repeat(200);
        check_restored(&format!("{function}fn a {{\n    if x {{\n        y;\n«    }}\n»    z;\n}}\n{function}"));
        check_restored(&format!("fn a {{\n    if x {{ y; «}}»\n    z;\n}}\n{function}"));
        check_restored(&format!("{function}fn a {{\n    z;\n«}}\n»{function}"));
    }

    #[test]
    fn so_is_an_opener() {
        let body = "        y = f(x);\n".repeat(100);
        check_restored(&format!("fn a {{\n    with x {{\n        z;\n    }}\n    with y «{{»\n{body}    }}\n}}\n"));
    }

    #[test]
    fn spacing_tells_where_a_token_was() {
        let usual = "    y = f(g(x), x);\n".repeat(3);
        check_restored(&format!("fn a {{\n{usual}    y = f(g(x«)», z);\n}}\n"));
        check_restored(&format!("fn a {{\n{usual}    y «=» g(z);\n}}\n"));
    }

    #[test]
    fn a_lost_quote_is_one_error() {
        for line in [r#"f(g("a b), x);"#, r#"f(a b", "c");"#, r#"f("a, "b");"#, r##"y = f(g(#a"));"##] {
            let text = format!("fn a {{\n    {line}\n    z;\n}}\n");
            let (tree, errors) = ProgramParser::tree_recovering(&text);
            assert!(errors.len() == 1 && errors[0].message().contains(r#"assumed a missing "\"""#), "{errors:?}");
            assert!(ProgramParser::tree(&typed(&text, &errors[0]).unwrap()).is_ok() && tree.to_source() == text);
        }
    }

    #[test]
    fn what_a_message_assumes_can_be_typed() {
        let text =
            "fn a { # one\n    if f(x, y) {\n        y = g(x); # two\n        leave;\n    }\n}\nfn b { z; } # end";
        check_typing(text, ProgramParser::tree_recovering);
    }
}

mod layout {
    use super::*;

    grammar::grammar! {
        indent NEWLINE INDENT DEDENT;
        ID = r"[a-z]+";
        STRING = r#"(?s)"[^"\n]*"|"""([^"]|"[^"])*""""#;
        ignore r"#[^\n]*";
        pub file -> statement*;
        statement -> value ("=" value)? NEWLINE | "def" ID ":" NEWLINE INDENT statement+ DEDENT;
        value -> ID | STRING | value "(" ")" | "[" value ** "," "]" | "{" value ":" value "}";
    }

    const TEXT: &str = "def a:  # one\n    x = [y,\n      z()]\n    def b:\n        x = {y: z}\n        y()\n    z\n    y\ndef c:\n    x\n    [a]\n";

    #[test]
    fn a_wrong_indentation_is_one_error_about_that() {
        let (_, errors) = FileParser::tree_recovering("def a:\n    x = y\n def b:\n    x = y\n    x = y\n");
        let message = "3:2: this line's indentation matches no enclosing block; assumed an indentation of 0";
        assert_eq!(errors.iter().map(ToString::to_string).collect::<Vec<_>>(), [message]);
        for (line, width) in (0..TEXT.lines().count()).flat_map(|line| (0..13).map(move |width| (line, width))) {
            let mut lines: Vec<_> = TEXT.lines().map(str::to_owned).collect();
            lines[line] = " ".repeat(width) + lines[line].trim_start();
            let text = lines.join("\n");
            let (tree, errors) = FileParser::tree_recovering(&text);
            assert!(errors.len() <= 1 && tree.to_source() == text, "{text}\n{errors:?}");
            for error in errors {
                assert!(FileParser::tree(&typed(&text, &error).expect(&text)).is_ok(), "{text}\n{error}");
            }
        }
    }

    #[test]
    fn a_keyword_that_leaves_its_space_in_the_margin_comes_back() {
        let text = TEXT.replace("def b", " b");
        let (tree, errors) = FileParser::tree_recovering(&text);
        assert!(shape(&tree) == shape(&FileParser::tree(TEXT).unwrap()) && errors.len() == 1, "{errors:?}");
    }

    #[test]
    fn a_closer_comes_back_at_the_start_of_its_line() {
        for original in ["[\n    a,\n    b\n] = c\nd\n", "def f:\n    [a,\n     b\n    ] = c\n    d\n"] {
            let text = original.replace(']', "");
            let (tree, errors) = FileParser::tree_recovering(&text);
            assert!(shape(&tree) == shape(&FileParser::tree(original).unwrap()) && errors.len() == 1, "{errors:?}");
        }
    }

    #[test]
    fn a_lost_quote_does_not_turn_long_strings_inside_out() {
        let text = "def a:\n    \"\"\"One, two.\n\n    Three!\n    \"\"\"\n    x = [\"a b\", y]\n".repeat(4);
        for (at, _) in text.match_indices('"') {
            let mutant = [&text[..at], &text[at + 1..]].concat();
            assert_eq!(FileParser::tree_recovering(&mutant).1.len(), 1, "{mutant}");
        }
    }

    #[test]
    fn what_a_message_assumes_can_be_typed() {
        check_typing(TEXT, FileParser::tree_recovering);
        let (_, errors) = FileParser::tree_recovering("x = [a\ny = b\n");
        assert!(errors[0].message().ends_with(r#"assumed a missing "]" at 1:7"#), "{errors:?}");
        let (_, errors) = FileParser::tree_recovering("[a)\na\n");
        assert!(errors.len() == 1 && FileParser::tree(&typed("[a)\na\n", &errors[0]).unwrap()).is_ok(), "{errors:?}");
        assert!(!errors[0].message().contains(" at 2:"), "{errors:?}");
    }
}

#[test]
fn a_trailing_comma_is_ignored_and_no_item_is_invented() {
    grammar::grammar! { value -> "[" value ** "," "]" | r"[0-9]+" | "true" | "null"; }
    for text in ["[1,]", "[1, 2,]", "[null, [1, 2,], true]", "[\n  1,\n  2,\n]"] {
        let (_, errors) = ValueParser::tree_recovering(text);
        assert!(errors.len() == 1 && errors[0].message().contains(r#"; ignored "," at"#), "{text}: {errors:?}");
    }
}

mod long_strings {
    grammar::grammar! {
        ID = r"[a-z]+";
        STRING = r"'[^']*'";
        pub script -> ("say" (value ID?) ++ "," ";")*;
        value -> ID | STRING;
    }

    fn places(text: &str) -> Vec<(usize, usize)> {
        ScriptParser::tree_recovering(text).1.iter().map(|error| (error.line(), error.column())).collect()
    }

    #[test]
    fn an_assumed_quote_does_not_hide_later_errors() {
        assert_eq!(places("say a,, b; say 'c;"), [(1, 7), (1, 16)]);
        assert_eq!(places("say a,, b;\nsay c, d;\nsay ;\nsay e, f;\nsay g;\nsay ' ;"), [(1, 7), (3, 5), (6, 5)]);
    }

    #[test]
    fn a_string_of_several_lines_gets_its_opening_quote_back() {
        assert_eq!(places("say one two three four\nfive six seven';\nsay 'a';"), [(1, 13)]);
    }
}

mod semicolons {
    use super::*;

    grammar::grammar! {
        ID = r"[a-z]+";
        implied STOP before "}";
        pub program -> statement*;
        statement -> "if" "(" value ")" "{" statement* "}" | (ID "=")? value (";" | STOP);
        value -> ID | "[" value ** "," "]" | "(" parameter ** "," ")" #[same_line] "=>" value | "(" value ")";
        #[fork] parameter -> ID;
    }

    const TEXT: &str = "a = (b, c) => [b, c]\nif (a) {\n  b = (c)\n  if (b) { c = a }\n  a = b\n}\nc = [a]\n";

    #[test]
    fn a_token_can_be_assumed_after_an_implied_one() {
        for (old, new) in [("  if (b)", "  (b)"), ("c = a }", "c = a"), ("c) =>", "c)"), ("(b, c)", "(b c)")] {
            let text = TEXT.replace(old, new);
            let (tree, errors) = ProgramParser::tree_recovering(&text);
            assert!(shape(&tree) == shape(&ProgramParser::tree(TEXT).unwrap()) && errors.len() == 1, "{errors:?}");
        }
    }

    #[test]
    fn what_a_message_assumes_can_be_typed() {
        check_typing(TEXT, ProgramParser::tree_recovering);
    }
}
