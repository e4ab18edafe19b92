//! `parse_prefix`, `parse_each` and `stream`. However a stream is cut, it must give what `parse_each` does.

mod common;

use grammar::{ErrorKind, ParseError, Stream};
use std::fmt::Debug;
use std::ops::Range;

/// All that can be seen of a result.
fn show<T: Debug>(result: Result<T, ParseError>, input: &[u8]) -> String {
    match result {
        Ok(value) => format!("{value:?}"),
        Err(error) => {
            let expected: Vec<_> = error.expected().collect();
            format!("{} {:?} {:?} {expected:?}", error.render(input), error.kind(), error.span())
        }
    }
}

/// The results of `parse_each` without the details of errors, after checking that streams agree on all of them.
macro_rules! each {
    ($parser:ident, $input:expr $(, $state:expr)?) => {{
        let input = $input;
        let bytes: &[u8] = input.as_ref();
        let whole: Vec<_> = $parser::parse_each(input $(, $state)?).map(|result| show(result, bytes)).collect();
        for size in [1, 2, 3, 7, 200, usize::MAX] {
            let mut stream = $parser::stream($($state)?);
            let mut streamed = Vec::new();
            for chunk in bytes.chunks(size).map(Some).chain([None]) {
                match chunk {
                    Some(chunk) => stream.feed(chunk),
                    None => stream.close(),
                }
                while let Some(result) = stream.next() {
                    streamed.push(show(result, bytes));
                }
            }
            assert_eq!(streamed, whole, "in chunks of {size}");
        }
        whole.iter().map(|shown| shown.lines().next().unwrap().to_owned()).collect::<Vec<_>>()
    }};
}

/// Feeds a stream, and gives the values and the messages that come out.
macro_rules! feed {
    ($stream:expr, $chunk:expr) => {{
        $stream.feed($chunk);
        let mut results = Vec::new();
        while let Some(result) = $stream.next() {
            results.push(result.map_or_else(|error| error.to_string(), |value| format!("{value:?}")));
        }
        results
    }};
}

/// Feeds a stream a byte at a time, and gives what comes out.
macro_rules! trickle {
    ($stream:expr, $input:expr) => {
        $input.bytes().flat_map(|byte| feed!($stream, [byte])).collect::<Vec<_>>()
    };
}

const NOTHING: [&str; 0] = [];

on_backends!(sums [descent, ll1, lalr, glr] {
    INT = r"[0-9]+";
    STRING = r#""[^"]*""#;
    ignore r"/\*([^*]|\*+[^*/])*\*+/";
    left "+";
    left "/";

    pub sum: u32
        -> a:sum "+" b:sum { a + b }
         | a:sum "/" b:sum { a / b }
         | "(" sum ")"
         | digits:INT { digits.parse()? }
         | text:STRING { text.len() as u32 - 2 };
    pub record: (u32, Range<usize>, Range<usize>) -> _@sign:"-"? value@at:sum ";" { (value, at, sign) };
    pub dots: usize -> dots:"."* { dots.len() };
} {
    #[test]
    fn a_prefix_ends_after_its_last_token() {
        assert_eq!(SumParser::parse_prefix("1 + 2 }} tail"), Ok((3, " }} tail")));
        assert_eq!(SumParser::parse_prefix("1 + 4 / 2 ) 5"), Ok((3, " ) 5")));
        assert_eq!(SumParser::parse_prefix("(1) /* a */ 2"), Ok((1, " /* a */ 2")));
        assert_eq!(SumParser::parse_prefix("7 "), Ok((7, " ")));
        assert_eq!(DotsParser::parse_prefix(" 1"), Ok((0, " 1")));
        assert_eq!(DotsParser::parse_prefix(""), Ok((0, "")));
    }

    #[test]
    fn an_incomplete_prefix_has_the_error_of_parse() {
        for input in ["1 + }}", "(1 2)", "", "1 +", "99999999999 + ;", "99999999999"] {
            assert_eq!(SumParser::parse_prefix(input).unwrap_err(), SumParser::parse(input).unwrap_err());
        }
        assert_eq!(SumParser::parse_prefix("1 + 99999999999 }}").unwrap_err().span(), 4..15);
    }

    #[test]
    fn entries_follow_one_another() {
        assert_eq!(each!(SumParser, "\u{FEFF}1 + 2 34 (5)\"é日\" /* x */ 8 / 2 /**/"), ["3", "34", "5", "5", "4"]);
        assert_eq!(each!(SumParser, " "), NOTHING);
        assert_eq!(each!(RecordParser, " 1; 2 + 3; -4;"), ["(1, 1..2, 0..0)", "(5, 4..9, 3..3)", "(4, 12..13, 11..12)"]);
    }

    #[test]
    fn an_error_ends_the_entries() {
        assert!(each!(SumParser, "1\n2 + ) 3")[1].starts_with("2:5: unexpected \")\""));
        assert_eq!(each!(SumParser, "1\n 99999999999 3")[1..], ["2:2: number too large to fit in target type"]);
        assert!(each!(SumParser, "1 (2\n+ 3")[1].ends_with("unclosed \"(\" at 1:3"));
        assert_eq!(each!(SumParser, "1 \"é\n")[1..], ["1:3: unclosed string"]);
        assert_eq!(each!(SumParser, "1 $ 2").len(), 2);
    }

    #[test]
    fn an_entry_that_can_be_empty_does_not_loop() {
        assert_eq!(each!(DotsParser, ""), NOTHING);
        assert_eq!(each!(DotsParser, ". . "), ["2"]);
        assert!(matches!(&each!(DotsParser, ". . 1 .")[..], [two, error] if two == "2" && error.starts_with("1:5: ")));
    }

    #[test]
    fn positions_count_from_the_start_of_a_long_stream() {
        let long_comment = format!("6 /* {} */ / 2;", "8 + ".repeat(200));
        let input = format!("{}{long_comment}{}(\n1 + ;\n", "\"é\" + 1;\n".repeat(900), "\"é\";".repeat(900));
        let results = each!(RecordParser, &input);
        assert_eq!(results.len(), 1802);
        assert!(results[900].starts_with("(3, 9000.."));
        assert!(results[1801].starts_with("902:5: "));
    }

    #[test]
    fn a_record_comes_as_soon_as_nothing_can_extend_it() {
        let mut records = RecordParser::stream();
        assert_eq!(feed!(records, "1 + 2"), NOTHING);
        assert_eq!(feed!(records, ";"), ["(3, 0..5, 0..0)"]);
        let mut sums = SumParser::stream();
        assert_eq!(trickle!(sums, "1 + 2 "), NOTHING);
        assert_eq!(feed!(sums, "3"), ["3"]);
        assert_eq!(feed!(sums, "4 \"unfinished"), ["34"]);
    }
});

grammar::grammar! {
    INT = r"[0-9]+";
    STRING = r#""[^"]*""#;
    ignore r"/\*([^*]|\*+[^*/])*\*+/";

    pub record: (u32, Range<usize>) -> value@at:sum ";" { (value, at) };
    pub sum: u32 -> terms:term ++ "+" { terms.iter().sum() };
    term: u32 -> digits:INT { digits.parse()? } | text:STRING { text.len() as u32 - 2 };
}

#[test]
fn a_byte_at_a_time_is_linear() {
    let size = 60_000;
    let inputs = [
        (format!("\"{}\";", "é".repeat(size / 2)), size),
        (format!("1 /*{}*/ + 1;", "* ".repeat(size / 2)), 2),
        (format!("1{}+ 1;", " /**/\n".repeat(size / 6)), 2),
        (format!("1{};", "+\"0123456789\"".repeat(size / 10)), size + 1),
    ];
    for (input, value) in inputs {
        let mut stream = RecordParser::stream();
        assert_eq!(trickle!(stream, input), [format!("({value}, 0..{})", input.len() - 1)]);
    }
}

#[test]
fn a_long_token_ends_where_it_should() {
    for length in (250..300).chain([1000]) {
        let run = "a ".repeat(length)[..length].to_owned();
        let input = format!("\"{run}\"/*{run}*{run}*/\"{run}é{run}\" {}7", "0".repeat(length));
        let values = each!(SumParser, &input);
        assert_eq!(values, [length, 2 * length + 2, 7].map(|value| value.to_string()));
    }
}

#[test]
fn skip_line_goes_on_after_an_error() {
    let input = "1;\n2 + ; 3;\n4;\n99999999999 +\n1; 5;\n\"\u{FFFD}\" é\n6;\n";
    for size in [1, 5, 100] {
        let mut stream = RecordParser::stream();
        let mut results = Vec::new();
        for chunk in input.as_bytes().chunks(size) {
            stream.feed(chunk);
            while let Some(result) = stream.next() {
                results.push(result.map(|record| record.0).map_err(|error| (error.line(), error.column())));
                if results.last().unwrap().is_err() {
                    assert!(stream.next().is_none());
                    stream.skip_line();
                }
            }
        }
        assert_eq!(results, [Ok(1), Err((2, 5)), Ok(4), Err((4, 1)), Err((6, 5)), Ok(6)]);
    }
}

#[test]
fn many_errors_in_one_chunk_are_linear() {
    let mut stream = RecordParser::stream();
    stream.feed("1 + ;\n".repeat(20_000));
    for line in 1..=20_000 {
        assert_eq!(stream.next().unwrap().unwrap_err().line(), line);
        stream.skip_line();
    }
    assert!(stream.next().is_none());
}

#[test]
fn an_error_renders_without_the_input() {
    let mut stream = RecordParser::stream();
    feed!(stream, "1;\n".repeat(5000));
    stream.feed("2 + ; 3;\n");
    let rendered = stream.next().unwrap().unwrap_err().render("");
    assert!(rendered.ends_with("\n5001 | 2 + ; 3;\n     |     ^"), "{rendered}");
}

#[test]
fn invalid_utf8_is_an_error_at_its_place() {
    let cases: [(&[u8], _); 4] =
        [(b"1;\n\"a\xFFb\";", "2:3"), (b"1; \xFF", "1:4"), (b"1; /* \xFF */", "1:7"), (b"1;\"\xFF", "1:4")];
    for (input, place) in cases {
        for size in [1, 100] {
            let mut stream = RecordParser::stream();
            let results: Vec<_> = input.chunks(size).flat_map(|chunk| feed!(stream, chunk)).collect();
            assert_eq!(results, ["(1, 0..1)", &format!("{place}: invalid UTF-8: unexpected byte 0xFF")]);
            stream.skip_line();
            assert!(feed!(stream, "\n2;")[0].starts_with("(2, "));
        }
    }
    let mut stream = SumParser::stream();
    assert_eq!(feed!(stream, b"1 + 2\n\xC3"), NOTHING);
    stream.close();
    assert_eq!(feed!(stream, ""), ["3", "2:1: invalid UTF-8: unexpected byte 0xC3"]);
}

#[test]
fn a_record_past_the_limit_is_an_error() {
    let input = format!("1 + 23456;{}1 + 234567;\n7;", "\n".repeat(500));
    for size in [1, 1000] {
        let mut stream = RecordParser::stream();
        stream.set_limit(10);
        let results: Vec<_> = input.as_bytes().chunks(size).flat_map(|chunk| feed!(stream, chunk)).collect();
        assert_eq!(results[1..], ["501:1: this record is longer than the limit of 10 bytes"]);
        stream.skip_line();
        assert!(feed!(stream, "")[0].starts_with("(7, "));
    }
    let mut stream = RecordParser::stream();
    stream.set_limit(10);
    stream.feed("\"never closed");
    assert_eq!(stream.next().unwrap().unwrap_err().kind(), ErrorKind::TooLarge);
    let mut stream = SumParser::stream();
    stream.set_limit(10);
    let error = "1:6: the text after this record is longer than the limit of 10 bytes";
    assert_eq!(trickle!(stream, format!("1 + 2{}", " ".repeat(20))), [error]);
}

#[test]
fn a_stream_can_be_stored_and_sent() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<Stream<RecordParser>>();
    is_shareable::<Stream<declarations::ItemParser>>();
}

#[cfg(feature = "std")]
#[test]
fn a_stream_reads_from_a_reader() {
    let input = "1 + 1 ".repeat(20_000);
    let mut reader = input.as_bytes();
    let mut stream = SumParser::stream();
    let mut total = 0;
    while stream.read_from(&mut reader).unwrap() {
        while let Some(sum) = stream.next() {
            total += sum.unwrap();
        }
    }
    assert_eq!(total, 40_000);
}

mod context {
    use super::*;

    grammar::grammar! {
        #![context<T: From<u8>>(seen: &mut Vec<T>, step: u8)]
        pub word: &'input str -> word@at:r"[a-z]+" {
            if word == "no" { return Err(grammar::error_at(at.start + 1..at.end, "not that")) }
            seen.push(step.into());
            word
        };
    }

    #[test]
    fn each_action_runs_once_with_the_context() {
        let mut seen = Vec::<u32>::new();
        assert_eq!(WordParser::parse_prefix("a b", &mut seen, 1), Ok(("a", " b")));
        assert_eq!(WordParser::parse_each("a b", &mut seen, 2).collect::<Vec<_>>(), [Ok("a"), Ok("b")]);
        let mut stream = WordParser::stream();
        stream.feed("ab");
        assert_eq!(stream.next(&mut seen, 3), None);
        stream.feed("c ");
        assert_eq!(stream.next(&mut seen, 4), Some(Ok("abc")));
        assert_eq!(seen, [1, 2, 2, 4]);
    }

    #[test]
    fn an_action_may_choose_its_span_in_a_stream() {
        let input = "abc\n".repeat(3000) + "no ";
        let mut seen = Vec::<u8>::new();
        let mut stream = WordParser::stream();
        stream.feed(&input);
        let error = std::iter::from_fn(|| stream.next(&mut seen, 0).map(Result::err)).flatten().next().unwrap();
        assert_eq!((error.span(), error.line(), error.kind()), (12_001..12_002, 3001, ErrorKind::Action));
        assert_eq!(WordParser::parse_each(&input, &mut seen, 0).last(), Some(Err(error)));
    }
}

mod declarations {
    use super::*;
    use std::collections::BTreeSet;

    grammar::grammar! {
        #![state(types: BTreeSet<String>, tag: String = String::new())]
        ID = r"[a-z0-9]+";
        #[when(|text| types.contains(text))] TYPE = r"[a-z0-9]+";
        #[scan(|rest| Some(rest.find(tag.as_str())? + tag.len()))] BODY = "|";

        pub item: &'input str
            -> "type" name:ID ";" !{ types.insert(name.to_owned()) } { "type" }
             | TYPE "*" ID ";" { "pointer" }
             | ID "*" ID ";" { "product" }
             | "<<" name:ID !{ *tag = name.to_owned() } body:BODY ";" { body };
    }

    grammar::grammar! {
        #![state(names: Vec<&'input str> = Vec::new())]
        #[when(|text| !names.contains(&text))] NEW = r"[a-z]+";
        pub unique -> name:NEW !{ names.push(name) };
    }

    #[test]
    fn the_state_goes_from_one_entry_to_the_next() {
        let results = each!(ItemParser, "a * b; type a; a * b; <<end|a; en end; a * a;", BTreeSet::new());
        assert_eq!(results[..4], ["\"product\"", "\"type\"", "\"pointer\"", "\"|a; en end\""]);
        assert!(results[4].starts_with("1:44: "));
        assert_eq!(UniqueParser::parse_each("a b a").map(|it| it.is_ok()).collect::<Vec<_>>(), [true, true, false]);
    }

    #[test]
    fn the_state_is_not_cloned_for_each_entry() {
        let input: String = (0..20_000).map(|number| format!("type t{number}; t0 * x;")).collect();
        let items = ItemParser::parse_each(&input, BTreeSet::new());
        assert_eq!(items.filter(|item| *item == Ok("pointer")).count(), 20_000);
    }

    #[test]
    fn a_record_that_fails_leaves_no_effect() {
        let mut stream = ItemParser::stream(BTreeSet::new());
        stream.set_limit(9);
        assert_eq!(feed!(stream, "type a; type    b;\n").len(), 2);
        stream.skip_line();
        assert_eq!(feed!(stream, "a * x; b * x;"), ["\"pointer\"", "\"product\""]);
    }
}

mod forks {
    use super::*;

    grammar::grammar! {
        #![allow(ambiguity)]
        ID = r"[a-z]+";
        pub item: &'static str -> left ID* "!"? { "left" } | right ID* "?" { "right" } | "=" pair { "pair" };
        #[fork] left -> "<";
        #[fork] right -> "<";
        #[fork] pair -> pair "," pair | "0";
    }

    #[test]
    fn an_entry_can_end_inside_a_fork() {
        assert_eq!(ItemParser::parse_prefix("< a b < c"), Ok(("left", " < c")));
        assert_eq!(each!(ItemParser, "<< a b ? < a ! < a b"), ["\"left\"", "\"right\"", "\"left\"", "\"left\""]);
        assert!(each!(ItemParser, "=0,0 =0,0,0 <")[1].starts_with("1:7: ambiguous input"));
        assert!(each!(ItemParser, "=0,0,0,<")[0].starts_with("1:8: unexpected"));
        let mut stream = ItemParser::stream();
        assert_eq!(trickle!(stream, "< a b ?"), ["\"right\""]);
    }
}

mod lines {
    use super::*;

    grammar::grammar! {
        indent NEWLINE INDENT DEDENT;
        ignore r"#[^\r\n]*";
        #[push(text)] OPEN = "'";
        #[mode(text)] #[pop] CLOSE = "'";
        #[mode(text)] CHARS = r"[^']+";
        pub item: usize -> word NEWLINE { 1 } | word ":" NEWLINE INDENT sizes:item+ DEDENT { 1 + sizes.iter().sum::<usize>() };
        word -> r"[a-z]+" | OPEN CHARS CLOSE;
    }

    grammar::grammar! {
        implied END before "}";
        pub statement: usize -> terms:r"[a-z]+" ++ "+" (END | ";") { terms.len() } | "{" statement* "}" { 0 };
    }

    grammar::grammar! {
        implied END after WORD;
        WORD = r"[a-z]+";
        ignore r"#[^\r\n]*";
        pub phrase: usize -> words:WORD+ (END | ";") { words.len() };
    }

    #[test]
    fn a_gap_between_records_is_not_kept() {
        let input = format!("a;{}b;{}c;", " ".repeat(1000), "\n ".repeat(1000));
        let mut statements = StatementParser::stream();
        statements.set_limit(10);
        assert_eq!(trickle!(statements, input), ["1", "1", "1"]);
        let mut phrases = PhraseParser::stream();
        phrases.set_limit(10);
        assert_eq!(trickle!(phrases, input), ["1", "1", "1"]);
    }

    #[test]
    fn invalid_utf8_in_a_comment_spares_the_record_before_it() {
        for size in [1, 100] {
            let mut stream = PhraseParser::stream();
            let results: Vec<_> = b"a b # \xFF\n".chunks(size).flat_map(|chunk| feed!(stream, chunk)).collect();
            assert_eq!(results, ["2", "1:7: invalid UTF-8: unexpected byte 0xFF"]);
        }
    }

    #[test]
    fn layout_goes_from_one_entry_to_the_next() {
        let input = "a\r\nb:\r\n  c:\n    'd\n'\n\n # note\n  e\rf:\n  g";
        assert_eq!(each!(ItemParser, input), ["1", "4", "2"]);
        assert_eq!(each!(ItemParser, &format!("{input}\n").repeat(200)).len(), 600);
        assert!(each!(ItemParser, "a:\n    b\n  c\n")[0].starts_with("3:3: "));
        assert!(each!(ItemParser, "a\n\n\n  b\n")[1].starts_with("4:3: "));
        let mut stream = ItemParser::stream();
        assert_eq!(trickle!(stream, "a # note\n"), ["1"]);
        assert_eq!(trickle!(stream, format!("b:\n  c\n{}d\n", "#\n".repeat(30_000))), ["2", "1"]);
    }

    grammar::grammar! {
        indent NEWLINE INDENT DEDENT;
        ignore r"[a-z]+!";
        ignore r"\n *";
        PIPE = r"\n *\|";
        pub step: usize -> words:r"[a-z]+" ++ PIPE NEWLINE below:(INDENT step DEDENT)? { words.len() + below.unwrap_or(0) };
    }

    #[test]
    fn a_layout_token_waits_for_the_long_text_that_decides_it() {
        let spaces = " ".repeat(300);
        let word = "a".repeat(300);
        assert_eq!(each!(StepParser, &format!("a\n{spaces}| b\nc\n")), ["2", "1"]);
        assert_eq!(each!(StepParser, &format!("a\n  {word}!\nc\n")), ["1", "1"]);
        assert_eq!(each!(StepParser, &format!("a\n  b\n{word}!\n    c\n")), ["3"]);
    }

    #[test]
    fn an_implied_token_can_end_an_entry() {
        assert_eq!(each!(StatementParser, "a\n+ b\nc; { d }\ne"), ["2", "1", "0", "1"]);
    }
}

mod bytes {
    use super::*;

    /// `3:abc`
    fn counted(text: &[u8]) -> Option<usize> {
        let colon = text.iter().position(|&byte| byte == b':')?;
        let length: usize = str::from_utf8(&text[..colon]).ok()?.parse().ok()?;
        Some(colon + 1 + length).filter(|&end| end <= text.len())
    }

    /// `(…)`, whose end takes a search.
    fn bracketed(text: &[u8]) -> Option<usize> {
        Some(text.iter().position(|&byte| byte == b')')? + 1)
    }

    grammar::grammar! {
        #![input(bytes)]
        #[scan(counted)] COUNTED = br"[0-9]+:";
        #[scan(bracketed)] BRACKETED = b"(";
        #[before(br"[a-z]*!")] LOUD = b"-";
        QUIET = b"-";
        pub frame: usize -> text:(COUNTED | BRACKETED) b"," { text.len() } | LOUD { 100 } | QUIET { 0 } | br"[a-z!]" { 1 };
    }

    #[test]
    fn scans_and_conditions_wait_for_their_text() {
        assert_eq!(FrameParser::parse_prefix(b"1:\xFF,\xFE"), Ok((3, &b"\xFE"[..])));
        assert_eq!(each!(FrameParser, &b"3:\xFF,,,(a),-ab!-a"[..]), ["5", "3", "100", "1", "1", "1", "0", "1"]);
        let mut stream = FrameParser::stream();
        assert_eq!(trickle!(stream, "(abc),"), ["5"]);
    }

    #[test]
    fn a_huge_scanned_token_is_linear() {
        let mut stream = FrameParser::stream();
        let mut results = trickle!(stream, format!("({}),", "a".repeat(100_000)));
        results.extend(feed!(stream, ""));
        assert_eq!(results, ["100002"]);
    }
}
