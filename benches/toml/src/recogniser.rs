//! The grammar of the TOML example, without its actions.

grammar::grammar! {
    #![strict_whitespace]

    ignore r"[ \t]+";
    ignore r"#[^\x00-\x08\x0A-\x1F\x7F]*";
    NEWLINE = r"\r?\n";
    UNQUOTED_KEY = r"[A-Za-z0-9_-]+";
    BASIC_STRING = r#"(?x) " ([^"\\\x00-\x08\x0A-\x1F\x7F] | \\["\\bfnrt] | \\u[0-9A-Fa-f]{4} | \\U[0-9A-Fa-f]{8})* ""#;
    ML_BASIC_STRING = r#"(?x) """
        ("{0,2} ([^"\\\x00-\x08\x0A-\x1F\x7F] | \r?\n | \\[\x20\t]*\r?\n
                 | \\["\\bfnrt] | \\u[0-9A-Fa-f]{4} | \\U[0-9A-Fa-f]{8}))*
        "{0,2} """ "#;
    LITERAL_STRING = r"'[^'\x00-\x08\x0A-\x1F\x7F]*'";
    ML_LITERAL_STRING = r"(?x) ''' ('{0,2} ([^'\x00-\x08\x0A-\x1F\x7F] | \r?\n))* '{0,2} '''";
    #[soft] TRUE = "true";
    #[soft] FALSE = "false";
    #[soft] INTEGER = r"[+-]?(0|[1-9](_?[0-9])*)|0x[0-9A-Fa-f](_?[0-9A-Fa-f])*|0o[0-7](_?[0-7])*|0b[01](_?[01])*";
    #[soft] FLOAT = r"(?x) [+-]? (inf | nan | (0|[1-9](_?[0-9])*)
        (\.[0-9](_?[0-9])* | (\.[0-9](_?[0-9])*)? [eE][+-]?[0-9](_?[0-9])*))";
    #[soft] DATE_TIME = r"(?x) [0-9]{4}-[0-9]{2}-[0-9]{2}
        ([Tt\x20] [0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)? ([Zz] | [+-][0-9]{2}:[0-9]{2})?)?";
    TIME = r"[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?";
    #[soft] ARRAY_TABLE_OPEN = "[[";
    #[soft] ARRAY_TABLE_CLOSE = "]]";

    pub toml -> expression? ++ NEWLINE;
    expression -> keyval | "[" key "]" | "[[" key "]]";
    keyval -> key "=" val;
    key -> simple_key | key "." simple_key;
    simple_key -> UNQUOTED_KEY | BASIC_STRING | LITERAL_STRING;
    val
        -> BASIC_STRING | ML_BASIC_STRING | LITERAL_STRING | ML_LITERAL_STRING
         | TRUE | FALSE | INTEGER | FLOAT | DATE_TIME | TIME
         | "[" NEWLINE* array_value ** ("," NEWLINE*)? "]"
         | "{" keyval ** "," "}";
    array_value -> val NEWLINE*;
}
