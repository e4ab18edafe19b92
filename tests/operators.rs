//! `#[operators]`: precedence by the order of a rule's alternatives.

use grammar::grammar;

mod settled {
    use super::*;

    grammar! {
        N = r"[0-9]";
        #[operators] pub e: String
            -> a:e "!" { format!("({a}!)") }
             | #[right] a:e "^" b:e { format!("({a}^{b})") }
             | "-" a:e { format!("(-{a})") }
             | a:e op:times b:e { format!("({a}{op}{b})") }
             | a:e "-" b:e { format!("({a}-{b})") }
             | a:e "not"? "in" b:e { format!("({a} in {b})") }
             | "~" a:e { format!("(~{a})") }
             | #[right] a:e "?" b:e ":" c:e { format!("({a}?{b}:{c})") }
             | n:N { n.to_owned() };
        times: &'input str -> "*" | "/";
    }

    #[test]
    fn earlier_alternatives_bind_tighter() {
        assert_eq!(EParser::BACKEND, "lr1");
        for (input, value) in [
            ("1-2*3/4-5", "((1-((2*3)/4))-5)"),
            ("-1^2^3!", "(-(1^(2^(3!))))"),
            ("-1*2", "((-1)*2)"),
            ("1-2 not in 3-4 in 5", "(((1-2) in (3-4)) in 5)"),
            ("1*~2-3?4:5", "((1*(~(2-3)))?4:5)"),
            ("1?2?3:4:5?6:7", "(1?(2?3:4):(5?6:7))"),
        ] {
            assert_eq!(EParser::parse(input).as_deref(), Ok(value));
        }
    }
}

mod forking {
    use super::*;

    grammar! {
        #![ambiguity(first)]
        N = r"[a-z]";
        pub line: String -> e | a:e "*" "*" { format!("{a} stars") };
        #[fork] #[operators] e: String
            -> "(" a:e ")" { format!("[{a}]") }
             | "(" to:N ")" a:e { format!("({a} as {to})") }
             | "-" a:e { format!("(-{a})") }
             | a:e "*" b:e { format!("({a}*{b})") }
             | a:e "-" b:e { format!("({a}-{b})") }
             | a:e "<" "<" b:e { format!("({a}<<{b})") }
             | a:e "&" b:e { format!("({a}&{b})") }
             | a:e "<" b:e { format!("({a}<{b})") }
             | n:N { n.to_owned() };
    }

    #[test]
    fn a_token_may_be_more_than_an_operator() {
        assert_eq!(LineParser::parse("a-b*c").as_deref(), Ok("(a-(b*c))"));
        assert_eq!(LineParser::parse("a-b*c**").as_deref(), Ok("(a-(b*c)) stars"));
    }

    #[test]
    fn operators_that_start_alike_keep_their_order() {
        assert_eq!(LineParser::parse("a&b<<c").as_deref(), Ok("(a&(b<<c))"));
        assert_eq!(LineParser::parse("a&b<c").as_deref(), Ok("((a&b)<c)"));
        assert_eq!(LineParser::parse("a<b&c<d<<e").as_deref(), Ok("((a<(b&c))<(d<<e))"));
    }

    #[test]
    fn the_first_operand_is_chosen_before_any_operator() {
        assert_eq!(LineParser::parse("(a)-b").as_deref(), Ok("([a]-b)"));
        assert_eq!(LineParser::parse("(a)b-c").as_deref(), Ok("((b as a)-c)"));
    }
}
