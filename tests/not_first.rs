//! `#[not_first]` changes what is accepted, and nothing that the user sees of what is.

macro_rules! on_backends {
    ($($backend:ident)*) => {$(
        #[test]
        fn $backend() {
            grammar::grammar! {
                #![parser($backend)]
                ID = r"[a-z]";

                pub stmt: String -> "{" "}" { "block".to_owned() }
                    | #[not_first("{")] sum ";"
                    | "!" #[not_first("-")] parts:(sign:"-"? a:atom { (sign.is_some(), a) }) ** "," { format!("{parts:?}") };
                sum: String -> a:sum "+" b:atom { format!("({a}+{b})") } | atom;
                atom: String -> name:ID { name.to_owned() } | "{" "}" { "object".to_owned() };
            }
            assert_eq!(StmtParser::parse("{}").unwrap(), "block");
            assert_eq!(StmtParser::parse("a + {} + b;").unwrap(), "((a+object)+b)");
            assert_eq!(StmtParser::parse("{} + a;").unwrap_err().span(), 3..4);
            assert_eq!(StmtParser::parse("!").unwrap(), "[]");
            assert_eq!(StmtParser::parse("! a, -b").unwrap(), r#"[(false, "a"), (true, "b")]"#);
            assert_eq!(StmtParser::parse("! -a").unwrap_err().span(), 2..3);

            let tree = StmtParser::tree("a + b;").unwrap();
            assert_eq!(tree.to_sexp(), r#"(stmt (sum (sum (atom "a")) "+" (atom "b")) ";")"#);
            assert_eq!(tree.root().children().next().unwrap().kind(), StmtSymbol::sum);
        }
    )*};
}

on_backends!(descent ll1 lr1 backtrack);
