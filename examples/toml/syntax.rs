//! The grammar of TOML 1.0. Its rules follow the specification's ABNF.

use super::datetime::Datetime;
use super::document::{Document, Key, Table, Value};
use super::scalars;
use std::borrow::Cow;

grammar::grammar! {
    #![strict_whitespace]
    #![context(document: &mut Document<'input>)]
    #![max_depth(100)]

    ignore r"[ \t]+";
    ignore r"#[^\x00-\x08\x0A-\x1F\x7F]*";
    #[label("a line end")] NEWLINE = r"\r?\n";

    #[label("a key")] UNQUOTED_KEY = r"[A-Za-z0-9_-]+";

    #[label("a string")]
    BASIC_STRING = r#"(?x) " ([^"\\\x00-\x08\x0A-\x1F\x7F] | \\["\\bfnrt] | \\u[0-9A-Fa-f]{4} | \\U[0-9A-Fa-f]{8})* ""#;
    #[label("a string")]
    ML_BASIC_STRING = r#"(?x) """
        ("{0,2} ([^"\\\x00-\x08\x0A-\x1F\x7F] | \r?\n | \\[\x20\t]*\r?\n
                 | \\["\\bfnrt] | \\u[0-9A-Fa-f]{4} | \\U[0-9A-Fa-f]{8}))*
        "{0,2} """ "#;
    #[label("a string")]
    LITERAL_STRING = r"'[^'\x00-\x08\x0A-\x1F\x7F]*'";
    #[label("a string")]
    ML_LITERAL_STRING = r"(?x) ''' ('{0,2} ([^'\x00-\x08\x0A-\x1F\x7F] | \r?\n))* '{0,2} '''";

    // These are soft, because `true`, `1.5` and `2024-01-01` are keys where a key must come.
    #[soft] TRUE = "true";
    #[soft] FALSE = "false";
    #[soft] #[label("an integer")]
    INTEGER = r"[+-]?(0|[1-9](_?[0-9])*)|0x[0-9A-Fa-f](_?[0-9A-Fa-f])*|0o[0-7](_?[0-7])*|0b[01](_?[01])*";
    #[soft] #[label("a float")]
    FLOAT = r"(?x) [+-]? (inf | nan | (0|[1-9](_?[0-9])*)
        (\.[0-9](_?[0-9])* | (\.[0-9](_?[0-9])*)? [eE][+-]?[0-9](_?[0-9])*))";
    #[soft] #[label("a date")]
    DATE_TIME = r"(?x) [0-9]{4}-[0-9]{2}-[0-9]{2}
        ([Tt\x20] [0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)? ([Zz] | [+-][0-9]{2}:[0-9]{2})?)?";
    #[label("a time")]
    TIME = r"[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?";

    // In `[[1], [2]]`, each bracket stands alone.
    #[soft] ARRAY_TABLE_OPEN = "[[";
    #[soft] ARRAY_TABLE_CLOSE = "]]";

    pub toml -> expression? ++ NEWLINE;

    expression
        -> pair:keyval { document.assign(pair.0, pair.1)? }
         | "[" key:key "]" { document.open_table(key)? }
         | "[[" key:key "]]" { document.open_array_table(key)? };

    keyval: (Key<'input>, Value<'input>) -> key:key "=" value:val { (key, value) };

    #[label("a key")]
    key: Key<'input> -> name:simple_key { Key::new(name) } | outer:key "." name:simple_key { outer.then(name)? };

    #[label("a key")]
    simple_key: Cow<'input, str>
        -> text:UNQUOTED_KEY { text.into() }
         | text:BASIC_STRING { scalars::basic_string(text)? }
         | text:LITERAL_STRING { scalars::literal_string(text) };

    #[label("a value")]
    val: Value<'input>
        -> text:BASIC_STRING { Value::String(scalars::basic_string(text)?) }
         | text:ML_BASIC_STRING { Value::String(scalars::ml_basic_string(text)?) }
         | text:LITERAL_STRING { Value::String(scalars::literal_string(text)) }
         | text:ML_LITERAL_STRING { Value::String(scalars::ml_literal_string(text)) }
         | TRUE { Value::Boolean(true) }
         | FALSE { Value::Boolean(false) }
         | text:INTEGER { Value::Integer(scalars::integer(text)?) }
         | text:FLOAT { Value::Float(scalars::float(text)?) }
         | text:DATE_TIME { Value::Datetime(Datetime::with_date(text)?) }
         | text:TIME { Value::Datetime(Datetime::time_alone(text)?) }
         | "[" NEWLINE* items:array_value ** ("," NEWLINE*)? "]" { Value::Array(items) }
         | "{" pairs:keyval ** "," "}" { Value::Table(Table::inline(pairs)?) };

    array_value: Value<'input> -> value:val NEWLINE* { value };
}

/// The root table of a document.
pub fn parse(text: &str) -> Result<Table<'_>, grammar::ParseError> {
    let mut document = Document::default();
    TomlParser::parse(text, &mut document)?;
    Ok(document.finish())
}

/// All the errors in a document.
pub fn errors(text: &str) -> Vec<grammar::ParseError> {
    TomlParser::parse_recovering(text, &mut Document::default()).1
}
