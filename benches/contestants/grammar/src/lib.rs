//! This project's `descent`. `grammar-tables` runs the same grammars on the table back ends.
#![forbid(unsafe_code)]

/// The three grammars on one back end, and their `ENTRY` in the race.
#[macro_export]
macro_rules! contestant {
    ($name:literal, $backend:ident) => {
        use common::{Contestant, Json, X, div, int};

        grammar::grammar! {
            #![parser($backend)]
            STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
            NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

            pub value: Json<'input>
                -> s:STRING { Json::Str(s) }
                 | n:NUMBER { Json::Num(n) }
                 | "{" members:member ** "," "}" { Json::Obj(members) }
                 | "[" items:value ** "," "]" { Json::Arr(items) }
                 | "true" { Json::Bool(true) }
                 | "false" { Json::Bool(false) }
                 | "null" { Json::Null };
            member: (&'input str, Json<'input>) -> key:STRING ":" value:value { (key, value) };
        }

        grammar::grammar! {
            #![parser($backend)]
            STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
            NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

            pub check -> STRING | NUMBER | "{" member ** "," "}" | "[" check ** "," "]" | "true" | "false" | "null";
            member -> STRING ":" check;
        }

        grammar::grammar! {
            #![parser($backend)]
            INT = r"[0-9]+";
            ignore r"#.*";

            left "+" "-";
            left "*" "/";
            precedence NEG;

            pub program: i64 -> total:program value:statement { total.wrapping_add(value) } | { 0 };
            statement: i64 -> "print" "(" expr ")" | "save" "(" expr ")";
            expr: i64
                -> a:expr "+" b:expr { a.wrapping_add(b) }
                 | a:expr "-" b:expr { a.wrapping_sub(b) }
                 | a:expr "*" b:expr { a.wrapping_mul(b) }
                 | a:expr "/" b:expr { div(a, b) }
                 | #[prec(NEG)] "-" e:expr { e.wrapping_neg() }
                 | "(" expr ")"
                 | digits:INT { int(digits.as_bytes()) }
                 | "x" { X };
        }

        pub const ENTRY: Contestant = Contestant::new($name, json, Some(json_check), calc);

        pub fn json(src: &str) -> Option<Json<'_>> {
            ValueParser::parse(src).ok()
        }

        pub fn json_check(src: &str) -> bool {
            CheckParser::parse(src).is_ok()
        }

        pub fn calc(src: &str) -> Option<i64> {
            ProgramParser::parse(src).ok()
        }
    };
}

contestant!("grammar-descent", descent);

pub const ENTRIES: &[Contestant] = &[ENTRY];
