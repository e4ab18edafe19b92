//! `complete`. `tests/properties` compares it with Earley's algorithm on random grammars.

/// The span's text and the literals at the `|` in `text`.
macro_rules! offers {
    ($parser:ident, $text:expr) => {{
        let input = $text.replace('|', "");
        let completion = $parser::complete(&input, $text.find('|').unwrap());
        let mut literals: Vec<_> = completion.literals().collect();
        literals.sort_unstable();
        format!("[{}] {}", &input[completion.span()], literals.join(" ")).trim_end().to_owned()
    }};
}

mod sql {
    grammar::grammar! {
        NAME = r"[\p{L}_][\p{L}0-9_]*";
        STRING = r"'[^']*'";
        ignore r"--.*";
        ignore r"/\*([^*]|\*+[^*/])*\*+/";
        left "=";
        left "-" "/";

        pub script -> (query ";")*;
        query -> "select"i "distinct"i? value ++ "," "from"i table ("where"i value)? | "set"i "@local" NAME ":=" value;
        value -> column | STRING { panic!("no action runs") } | value ("=" | "-" | "/") value | "(" value ")";
        column -> NAME;
        table -> NAME;
    }

    fn kinds(input: &str) -> Vec<ScriptSymbol> {
        ScriptParser::complete(input, input.len()).kinds().collect()
    }

    #[test]
    fn literals_start_with_the_word() {
        assert_eq!(offers!(ScriptParser, "|"), "[] select set");
        assert_eq!(offers!(ScriptParser, "SEL|"), "[SEL] select");
        assert_eq!(offers!(ScriptParser, "se|lect a"), "[se] select set");
        assert_eq!(offers!(ScriptParser, "select|"), "[select] select");
        assert_eq!(offers!(ScriptParser, "select é |from t"), "[] , - / = from");
        assert_eq!(offers!(ScriptParser, "select a from café|"), "[café]");
        assert_eq!(offers!(ScriptParser, "select a -|"), "[] (");
        assert_eq!(offers!(ScriptParser, "set @lo|"), "[@lo] @local");
        assert_eq!(offers!(ScriptParser, "set @local a :|"), "[:] :=");
    }

    #[test]
    fn kinds_tell_a_table_from_a_column() {
        use ScriptSymbol::*;
        assert_eq!(kinds("select a from "), [table, NAME]);
        assert_eq!(kinds("select a from us"), [table, NAME]);
        assert_eq!(kinds("select a, b"), [value, column, NAME, STRING]);
        assert_eq!(kinds(""), [script, query]);
    }

    #[test]
    fn earlier_mistakes_are_passed() {
        assert_eq!(offers!(ScriptParser, "select from; select a from t wh|"), "[wh] where");
        assert_eq!(offers!(ScriptParser, "select a,, b from t wh|"), "[wh] where");
        assert_eq!(offers!(ScriptParser, "select $ a fr|"), "[fr] from");
        assert!(kinds("select a b from ").contains(&ScriptSymbol::table));
    }

    #[test]
    fn comments_and_strings_get_nothing() {
        for text in ["-- se|", "-- |\n", "--|", "/* se| */", "/* |", "select '|'", "select 'a di|", "select 'di|' from"]
        {
            assert_eq!(offers!(ScriptParser, text), "[]", "{text}");
        }
        for text in ["select a -|- b", "select a /|* b */"] {
            assert_eq!(offers!(ScriptParser, text), "[]", "{text}");
        }
        assert_eq!(offers!(ScriptParser, "/* a */|"), "[] select set");
        assert_eq!(offers!(ScriptParser, "-- a\nsel|"), "[sel] select");
        assert_eq!(offers!(ScriptParser, "select 'a'fr|"), "[fr] from");
    }

    #[test]
    fn any_caret_will_do() {
        let input = "select é, '日' from /* 😀 */ $ t";
        for caret in (0..input.len() + 3).chain([usize::MAX]) {
            assert_eq!(ScriptParser::complete(input, caret).span().end, input.floor_char_boundary(caret));
        }
    }
}

mod blocks {
    grammar::grammar! {
        #![state(names: Vec<&'input str> = Vec::new())]
        indent NEWLINE INDENT DEDENT;
        ignore r"#.*";
        NAME = r"[a-z]+";
        #[when(|text| names.contains(&text))] KNOWN = r"[A-Z]+";
        NEW = r"[A-Z]+";
        #[push(text)] OPEN = "'";
        #[mode(text)] #[pop] CLOSE = "'";
        #[mode(text)] CHARS = r"[^'{]+";
        #[mode(text)] #[push(main)] BEGIN = "{";
        #[pop] END = "}";

        pub file -> statement*;
        statement -> "if" value block ("else" block)? | "let" name:NEW !{ names.push(name) } NEWLINE | KNOWN "!" NEWLINE;
        block -> ":" NEWLINE INDENT statement+ DEDENT;
        value -> NAME (#[adjacent] "?")? | "true" | OPEN (CHARS | BEGIN value END)* CLOSE;
    }

    #[test]
    fn the_caret_counts_as_a_token_for_layout() {
        assert_eq!(offers!(FileParser, "if |"), "[] ' true");
        assert_eq!(offers!(FileParser, "if a:\n  |"), "[] if let");
        assert_eq!(offers!(FileParser, "if a:\n  let A\n  |\n"), "[] if let");
        assert_eq!(offers!(FileParser, "if a:\n  let A\n|"), "[] else if let");
        assert_eq!(offers!(FileParser, "if a:\n  let A\nel|"), "[el] else");
    }

    #[test]
    fn a_comment_gets_nothing_at_any_indentation() {
        for text in
            ["if a:\n  # i|", "if a:\n  # |\n  let A", "if a:\n  let A\n# el|", "if a:\n  let A\n    #|", "let A # |"]
        {
            assert_eq!(offers!(FileParser, text), "[]", "{text}");
        }
    }

    #[test]
    fn state_modes_and_marks_count() {
        assert_eq!(offers!(FileParser, "let A\nA |"), "[] !");
        assert_eq!(offers!(FileParser, "if '|"), "[]");
        assert_eq!(offers!(FileParser, "if 'a tr|"), "[]");
        assert_eq!(offers!(FileParser, "if 'a {tr|"), "[tr] true");
        assert_eq!(offers!(FileParser, "if a |"), "[] :");
    }
}

mod statements {
    grammar::grammar! {
        #![state(tag: String = String::new())]
        implied END before "}";
        NAME = r"[a-z]+";
        NUMBER = r"[0-9]+(\.[0-9]+)?";
        STRING = r"'([^']|'')*'";
        #[scan(|rest| Some(rest.find(tag.as_str())? + tag.len()))] BODY = "~";

        pub block -> "{" statement* "}";
        statement -> ("let" NAME "=" value | "on" NAME "=>" value) (END | ";");
        value -> NUMBER ("px" | "pt")? | STRING | "<<" name:NAME !{ *tag = name.to_owned() } BODY;
    }

    #[test]
    fn a_sign_that_cannot_come_may_start_one_that_can() {
        assert_eq!(offers!(BlockParser, "{ on a =|"), "[=] =>");
        assert_eq!(offers!(BlockParser, "{ let a =|"), "[] <<");
    }

    #[test]
    fn a_word_starts_after_a_number() {
        assert_eq!(offers!(BlockParser, "{ let a = 10p|"), "[p] pt px");
        assert_eq!(offers!(BlockParser, "{ let a = 1.5p|"), "[p] pt px");
        assert_eq!(offers!(BlockParser, "{ let a = 1.5|"), "[1.5]");
    }

    #[test]
    fn a_string_is_known_by_what_follows_the_caret() {
        assert_eq!(offers!(BlockParser, "{ let a = 'it'|'s'"), "[]");
        assert_eq!(offers!(BlockParser, "{ let a = 'it'| "), "[] ; }");
        assert_eq!(offers!(BlockParser, "{ let a = <<end~ ; le| end"), "[]");
        assert_eq!(offers!(BlockParser, "{ let a = <<end~ end; le|"), "[le] let");
    }

    #[test]
    fn a_statement_can_start_only_where_its_end_is_implied() {
        let offers_statement =
            |input: &str| BlockParser::complete(input, input.len()).kinds().any(|kind| kind == BlockSymbol::statement);
        assert!(offers_statement("{ let a = 1\n"));
        assert!(!offers_statement("{ let a = 1 "));
    }
}
