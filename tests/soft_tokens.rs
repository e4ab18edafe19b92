//! `#[soft]` tokens yield to the next best match wherever the grammar cannot take them.

mod common;

use common::lossless::{Skip, assert_lossless};
use grammar::ErrorKind;

on_backends!(keywords {
    ID = r"[a-z]+";
    #[soft] TO = "to";
    pub s: (&'input str, &'input str) -> "from" a:ID TO b:ID { (a, b) };
    pub names: Vec<&'input str> -> ids:ID* ";" TO? { ids };
} {
    #[test]
    fn a_soft_keyword_is_also_a_name() {
        assert_eq!(SParser::parse("from to to to").unwrap(), ("to", "to"));
        assert_eq!(SParser::parse("from t to too").unwrap(), ("t", "too"));
        assert_eq!(SParser::parse("from from to a").unwrap_err().span(), 5..9);
        assert_eq!(NamesParser::parse("to a to; to").unwrap(), ["to", "a", "to"]);
    }

    #[test]
    fn trees_traces_and_errors_see_the_same_tokens() {
        let tree = SParser::tree("from to to to").unwrap();
        let kinds: Vec<_> = tree.root().children().skip(1).map(|token| token.kind()).collect();
        assert_eq!(kinds, [SSymbol::ID, SSymbol::TO, SSymbol::ID]);
        assert!(SParser::trace("from to to to").to_string().trim_end().ends_with("accept"));
        let error = SParser::parse("from to to to to").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 14..16));
        assert_eq!(error.expected().collect::<Vec<_>>(), ["end of input"]);
    }

    #[test]
    fn recovery_lets_them_yield_too() {
        let (value, errors) = SParser::parse_recovering("from $ to to to");
        assert_eq!((value, errors.len()), ((SParser::BACKEND != "backtrack").then_some(("to", "to")), 1));
    }
});

on_backends!(angles {
    ID = r"[a-z]+";
    NUM = r"[0-9]+";
    #[soft] SHR = ">>";
    left SHR;
    pub item: u32 -> ty | shift;
    ty: u32 -> ID inner:("<" ty ">")? { inner.map_or(0, |depth| depth + 1) };
    shift: u32 -> a:shift SHR b:shift { a >> b } | n:NUM { n.parse()? };
} {
    #[test]
    fn a_long_token_splits() {
        assert_eq!(ItemParser::parse("a<b<c>>").unwrap(), 2);
        assert_eq!(ItemParser::parse("a<b<c<d<e<f>>>>>").unwrap(), 5);
        assert_eq!(ItemParser::parse("16>>2>>1").unwrap(), 2);
        assert_eq!(ItemParser::parse("1> >2").unwrap_err().span(), 1..2);
        assert_eq!(ItemParser::parse("a<b>>").unwrap_err().span(), 4..5);
        assert_lossless(&ItemParser::tree("a<b<c>> ").unwrap(), "a<b<c>> ", &[Skip::Space]);
    }
});

on_backends!(overlapping {
    #[soft] HEX = r"[0-9a-f]+";
    #[soft] WORD = r"[a-z]+";
    pub s: Vec<(&'input str, &'input str)> -> (name:WORD "=" value:HEX { (name, value) })*;
} {
    #[test]
    fn position_tells_patterns_apart() {
        assert_eq!(SParser::parse("face = face zed = 12").unwrap(), [("face", "face"), ("zed", "12")]);
        assert_eq!(SParser::parse("a = 12 b = fez = 1").unwrap(), [("a", "12"), ("b", "fe"), ("z", "1")]);
        assert_eq!(SParser::parse("a = z").unwrap_err().span(), 4..5);
        assert_eq!(SParser::parse("12 = 1").unwrap_err().span(), 0..2);
    }
});

// LALR has one state after `"n"`, whose look-ahead holds both `END` and `ID`.
on_backends!(merged {
    #![context(log: &mut Vec<&'static str>)]
    ID = r"[a-z]+";
    #[soft] END = "end";
    pub s -> "<" v END { log.push("keyword") } | "[" v ID { log.push("name") };
    v -> "n" { log.push("v") } | "n" "!";
} {
    #[test]
    fn merged_states_and_default_reductions_change_nothing() {
        for (input, expected) in [("< n end", ["v", "keyword"]), ("[ n end", ["v", "name"])] {
            let mut log = Vec::new();
            SParser::parse(input, &mut log).unwrap();
            assert_eq!(log, expected);
        }
    }
});

// Whether `as` continues `item` as a name depends on whether the caller could take the keyword.
on_backends!(caller_decides {
    ID = r"[a-z]+";
    #[soft] AS = "as";
    pub s: usize -> "<" n:item AS { n } | "[" n:item "]" { n };
    item: usize -> "!" ids:ID* { ids.len() };
} {
    #[test]
    fn the_keyword_wins_only_where_it_can_follow() {
        assert_eq!(SParser::parse("< ! a b as").unwrap(), 2);
        assert_eq!(SParser::parse("[ ! a as b as ]").unwrap(), 4);
        assert_eq!(SParser::parse("< ! as as").unwrap_err().span(), 7..9);
    }
});

on_backends!(chain {
    #[soft] RANGE = "..=";
    #[soft] DOTS = "..";
    #[soft] KEY = "key"i;
    ID = r"[A-Za-z]+";
    pub s: u8 -> "1" RANGE { 1 } | "2" DOTS "=" { 2 } | "3" "." "." "=" { 3 } | "4" KEY ID { 4 };
} {
    #[test]
    fn a_token_can_yield_to_another_that_yields() {
        assert_eq!(["1..=", "2..=", "3..=", "4 Key KEY"].map(|input| SParser::parse(input).unwrap()), [1, 2, 3, 4]);
    }
});

on_backends!(skipped {
    #![strict_whitespace]
    #[soft] EOL = "\n";
    ignore r"[ \n]";
    NUM = r"[0-9]+";
    pub lines: Vec<usize> -> (terms:NUM ++ "+" EOL { terms.len() })*;
} {
    #[test]
    fn a_token_can_yield_to_skipped_text() {
        assert_eq!(LinesParser::parse("\n1 +\n\n 2\n\n3\n\n").unwrap(), [2, 1]);
        assert_eq!(LinesParser::parse("1\n+ 2\n").unwrap_err().span(), 2..3);
    }
});

/// Precedence takes the soft `==` away after `a == b`, which only LR knows in time.
mod undecided {
    grammar::grammar! {
        #[soft] EQ = "==";
        nonassoc EQ;
        pub s -> e ("=" "=" "!")?;
        e -> e EQ e | "n";
    }

    #[test]
    fn auto_takes_lr() {
        assert_eq!(SParser::BACKEND, "lr1");
        SParser::parse("n == n == !").unwrap();
        assert_eq!(SParser::parse("n == n == n").unwrap_err().span(), 10..11);
    }
}

on_backends!(in_a_right_recursion {
    ID = r"[a-z]+";
    #[soft] END = "end";
    pub block: usize -> "<" words ">" | "[" words END;
    words: usize -> ID rest:words { rest + 1 } | { 0 };
} {
    /// Asking all the words before whether the token can follow them would take many minutes.
    #[test]
    fn yielding_is_linear() {
        assert_eq!(BlockParser::parse(&format!("<{}>", "end ".repeat(20_000))).unwrap(), 20_000);
        assert_eq!(BlockParser::parse("[a b end").unwrap(), 2);
    }
});

on_backends!(far_matches {
    #![allow(unused_token)]
    #[soft] RUN = r"a+b?";
    #[soft] PAIRS = r"(aa)+";
    pub letters: usize -> "x" letters:"a"* { letters.len() } | "y" RUN { 0 };
} {
    /// Reading to the end of the run for each letter would take many minutes.
    #[test]
    fn a_pattern_that_matches_far_and_always_yields_stays_linear() {
        let input = format!("x {}", "a".repeat(20_000));
        assert_eq!(LettersParser::parse(&input).unwrap(), 20_000);
        let broken = format!("{input} x");
        assert_eq!(LettersParser::tree(&broken).unwrap_err().span(), 20_003..20_004);
        assert_eq!(LettersParser::parse_recovering(&broken).1.len(), 1);
    }
});

on_backends!(divisions [descent, lr1] {
    ID = r"[a-z]+";
    #[soft] REGEX = r"/[^/]+/";
    pub all: Vec<&'input str> -> operand ++ ("/" | "/=");
    operand: &'input str -> ID | REGEX;
} {
    /// Each division starts a pattern that reaches to the next one, far ahead.
    #[test]
    fn a_long_soft_match_yields_to_the_longest_other() {
        let name = "a".repeat(100);
        let pattern = format!("/{name}/");
        let input = format!("{name}/{name}/={name}/ {pattern} /").repeat(50) + "z";
        let expected = [[&name[..], &name, &name, &pattern].repeat(50), vec!["z"]].concat();
        assert_eq!(AllParser::parse(&input).unwrap(), expected);
    }
});
