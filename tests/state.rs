//! `#![state]`: effects, and the tokens that depend on them.

mod common;

use grammar::{ErrorKind, grammar};
use std::cell::Cell;
use std::collections::HashSet;

on_backends!(stateless [auto, descent, ll1, lalr, glr, backtrack] {
    #[when(|text| text.parse::<u8>().is_ok())] BYTE = r"[0-9]+";
    INT = r"[0-9]+";
    #[scan(|text| Some(text.find('>')? + 1))] TAG = "<";
    pub kinds: String -> kinds:(BYTE { 'b' } | INT { 'i' } | TAG { 't' })* ";" { kinds.into_iter().collect() };
} {
    #[test]
    fn a_closure_needs_no_state() {
        assert_eq!(KindsParser::parse("255 256 <1 2> 7;").unwrap(), "bitb");
        assert_eq!(KindsParser::parse_recovering("256 1").0.unwrap(), "ib");
    }
});

#[test]
fn a_stream_asks_a_condition_without_state() {
    grammar! {
        #[when(|text| text.len() == 1)] DIGIT = r"[0-9]+";
        INT = r"[0-9]+";
        is_digit: bool -> DIGIT ";" { true } | INT ";" { false };
    }
    let mut stream = IsDigitParser::stream();
    stream.feed("1; 12;");
    assert_eq!((stream.next(), stream.next()), (Some(Ok(true)), Some(Ok(false))));
}

on_backends!(typedefs [auto, descent, ll1, lalr, glr, backtrack] {
    #![state(types: Vec<&'input str>)]
    ID = r"[a-z]+";
    #[when(|text| types.contains(&text))] TYPE = r"[a-z]+";
    pub items: String -> items:item* { items.concat() };
    item: &'static str
        -> "typedef" TYPE name:ID ";" !{ types.push(name) } { "t" } | TYPE "*" ID ";" { "d" } | ID "*" ID ";" { "e" };
} {
    #[test]
    fn a_condition_sees_the_effect_just_before_its_token() {
        assert_eq!(ItemsParser::parse("a * b; typedef int a; a * b; b * c;", vec!["int"]).unwrap(), "etde");
        assert!(ItemsParser::tree("typedef int a; typedef a b; b * c;", vec!["int"]).is_ok());
    }

    #[test]
    fn a_conditional_token_is_not_soft() {
        let error = ItemsParser::parse("typedef int a; b * a;", vec!["int"]).unwrap_err();
        assert_eq!((error.span(), error.expected().collect::<Vec<_>>()), (19..20, vec!["ID"]));
    }

    #[test]
    fn effects_run_in_recovery() {
        let (value, errors) = ItemsParser::parse_recovering("typedef int a typedef a b; b * c; c * d;", vec!["int"]);
        assert_eq!((value.as_deref(), errors.len()), (Some("ttde"), 1));
    }
});

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

/// A set that counts its clones.
#[derive(Default)]
struct Names(HashSet<String>);

impl Clone for Names {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0.clone())
    }
}

mod forks {
    use super::*;

    grammar! {
        #![state(names: Names = Names::default())]
        ID = r"[a-z][0-9]*";
        #[when(|text| names.0.contains(text))] TYPE = r"[a-z][0-9]*";
        pub items: usize -> items:item* { items.iter().sum() };
        item: usize
            -> "typedef" name:ID ";" !{ names.0.insert(name.into()); } { 0 }
             | TYPE ";" { 1 }
             | ID ";" { 0 }
             | "(" declared "," (ID | TYPE) ")" "=>" { 0 }
             | "(" used "," (ID | TYPE) ")" ";" { 0 }
             | "[" declared "," TYPE "]" { 10 }
             | "[" used "," ID "]" { 100 }
             | "{" declared "," "," "}" { 0 }
             | "{" used "," "," ";" { 0 };
        #[fork] declared -> name:ID !{ names.0.insert(name.into()); };
        used -> ID;
    }

    #[test]
    fn each_way_sees_its_own_effects_and_the_dead_leave_none() {
        assert_eq!(ItemsParser::parse("(a, b) => a;"), Ok(1));
        assert_eq!(ItemsParser::parse("(a, b); a;"), Ok(0));
        assert_eq!(ItemsParser::parse("[a, b] a;"), Ok(100));
    }

    #[test]
    fn forks_and_errors_do_not_copy_the_state() {
        for (between, errors) in [("{x,,;", 0), ("{x,,,;", 2_000)] {
            let input: String = (0..2_000).map(|n| format!("typedef t{n}; {between} t{n}; ")).collect();
            CLONES.set(0);
            let (value, found) = ItemsParser::parse_recovering(&input);
            assert_eq!((value, found.len()), (Some(2_000), errors));
            assert!(CLONES.get() <= 3, "{} clones", CLONES.get());
        }
    }
}

#[test]
fn an_effect_that_depends_on_the_token_is_seen_by_it() {
    grammar! {
        #![state(known: Vec<&str> = Vec::new())]
        ID = r"[a-z]+";
        #[when(|text| known.contains(&text))] KNOWN = r"[a-z]+";
        pub pair: bool -> name:ID !{ known.push(name) } KNOWN { true } | ID ID last:(ID { false } | KNOWN { true }) { last };
    }
    assert_eq!(PairParser::parse("a a"), Ok(true));
    assert_eq!(PairParser::parse("a b a"), Ok(false));
}

#[test]
fn a_scan_that_reads_the_state_finds_a_heredoc() {
    grammar! {
        #![state(tags: Vec<&'input str> = Vec::new())]
        WORD = r"[a-zA-Z]+";
        #[soft] #[scan(|text| {
            let end = format!("\n{}\n", tags.first()?);
            Some(text.find(&end)? + end.len() - 1)
        })] BODY = "\n";
        #[soft] #[priority(-1)] END = r"\n";
        pub script: Vec<&'input str> -> lines:line* { lines.concat() };
        line: Vec<&'input str> -> word+ bodies:body* END { bodies };
        word -> WORD | "<<" tag:WORD !{ tags.push(tag) };
        body: &'input str -> BODY !{ tags.remove(0); };
    }
    assert_eq!(ScriptParser::parse("cat <<A <<B x\n1 ;\nA\n2\nB\nls\n").unwrap(), ["\n1 ;\nA", "\n2\nB"]);
    assert_eq!(ScriptParser::parse("cat <<A\n1\n").unwrap_err().kind(), ErrorKind::InvalidToken);
}

#[test]
fn the_state_can_turn_skipped_text_on() {
    grammar! {
        #![state(comments: bool = false)]
        #[when(|_| *comments)] ignore r"#[a-z ]*";
        pub hashes: usize -> all:("#" { 1 } | "on" !{ *comments = true } { 0 } | ";" { 0 })* { all.iter().sum() };
    }
    assert_eq!(HashesParser::parse("# # on # not this; #;"), Ok(2));
}

#[test]
fn a_long_series_of_effects_before_one_token_takes_linear_time() {
    grammar! {
        #![state(closed: usize = 0)]
        #[when(|_| *closed == 100_000)] LAST = "!";
        pub line -> nested LAST;
        nested -> "a" nested !{ *closed += 1 } | ;
    }
    assert!(LineParser::tree(&format!("{}!", "a".repeat(100_000))).is_ok());
}
