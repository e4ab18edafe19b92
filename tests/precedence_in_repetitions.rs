//! `#[prec]` reaches into the repetitions and groups of its alternative.

macro_rules! on_backends {
    ($($backend:ident)*) => {$(
        #[test]
        fn $backend() {
            grammar::grammar! {
                #![parser($backend)]
                right LOOSE ",";
                left "+";
                precedence TIGHT;

                // The two lists are one rule as written, but end at different places.
                e: String -> a:e "+" b:e { format!("({a}+{b})") }
                    | #[prec(LOOSE)] "all" items:e ++ "," { format!("all[{}]", items.join(" ")) }
                    | #[prec(TIGHT)] "one" items:e ++ "," { format!("one[{}]", items.join(" ")) }
                    | #[prec(TIGHT)] "-" negated:(value:e { format!("-{value}") }) { negated }
                    | "n" { "n".to_owned() };
            }
            assert_eq!(EParser::parse("all n + n, n + n").unwrap(), "all[(n+n) (n+n)]");
            assert_eq!(EParser::parse("one n + n").unwrap(), "(one[n]+n)");
            assert_eq!(EParser::parse("- n + n").unwrap(), "(-n+n)");
        }
    )*};
}

on_backends!(auto lalr);
