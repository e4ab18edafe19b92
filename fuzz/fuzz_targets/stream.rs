//! Prefixes, streams and completion, on grammars that together have most things that make a lexer wait.

#![no_main]

#[allow(dead_code, reason = "values are built, but not read")]
#[path = "../../examples/json/syntax.rs"]
mod json;

use std::ops::Range;

type Spans = Vec<Range<usize>>;

/// `(* … *)`, which nests.
fn nested_comment(text: &str) -> Option<usize> {
    let mut depth = 1;
    let mut end = "(*".len();
    while depth > 0 {
        match text.as_bytes().get(end..end + 2)? {
            b"(*" => (depth, end) = (depth + 1, end + 2),
            b"*)" => (depth, end) = (depth - 1, end + 2),
            _ => end += 1,
        }
    }
    Some(end)
}

grammar::grammar! {
    #[in_brackets] indent NEWLINE INDENT DEDENT;
    ID = r"[a-zé]+";
    #[soft] DO = "do";
    #[push(text)] OPEN = "`";
    #[mode(text)] #[pop] CLOSE = "`";
    #[mode(text)] TEXT = r"[^`{]+";
    #[mode(text)] #[push(main)] HOLE = "{";
    #[pop] FILLED = "}";
    ignore r"#[^\r\n]*";
    #[scan(nested_comment)] ignore "(*";

    pub line: Spans -> _@at:value NEWLINE below:(INDENT line+ DEDENT)? { [vec![at], below.unwrap_or_default().concat()].concat() };
    value -> ID | "[" (value | DO NEWLINE INDENT line+ DEDENT) ** "," "]" | OPEN (TEXT | HOLE value FILLED)* CLOSE;
}

grammar::grammar! {
    #![state(types: Vec<String> = Vec::new())]
    #![allow(ambiguity)]
    implied END before "}";
    ID = r"[a-z]+";
    #[when(|text| types.iter().any(|name| name == text))] TYPE = r"[a-z]+";
    #[not_before(".")] FLOAT = r"[0-9]+\.";
    INT = r"[0-9]+";
    #[fork] SHIFT = ">>";
    #[soft] REGEX = r"/[^/*\n]+/";
    #[line_start] ignore r"#.*";
    ignore r"(?s)/\*.*?\*/";

    pub statement: Range<usize> -> at:@ body { at };
    #[fork] body
        -> "{" body* "}" | "type" name:ID !{ types.push(name.to_owned()) } END | TYPE ID? | generic "!" | sum (END | ";");
    #[fork] generic -> ID ("<" generic ">")?;
    #[fork] sum -> sum ("<" | SHIFT | "/" | "..") sum | atom;
    #[fork] atom -> ID | atom #[adjacent] "(" ")" | FLOAT | REGEX | digits:INT { digits.parse::<u8>()?; };
}

macro_rules! check {
    ($parser:ty, $bytes:expr, $size:expr, $caret:expr) => {{
        // Values may borrow from the stream, so they are compared as text.
        let stream = |size| {
            let mut stream = <$parser>::stream();
            let mut results = Vec::new();
            for chunk in $bytes.chunks(size).map(Some).chain([None]) {
                match chunk {
                    Some(chunk) => stream.feed(chunk),
                    None => stream.close(),
                }
                while let Some(result) = stream.next() {
                    let result = result.map(|value| format!("{value:?}"));
                    if let Err(error) = &result {
                        assert!(error.render("").starts_with(&error.to_string()));
                        stream.skip_line();
                    }
                    results.push(result);
                }
            }
            results
        };
        let results = stream($size);
        assert_eq!(results, stream(usize::MAX));
        if let Ok(input) = str::from_utf8($bytes) {
            let entries: Vec<_> = <$parser>::parse_each(input).map(|it| it.map(|value| format!("{value:?}"))).collect();
            let first_error = results.iter().position(Result::is_err);
            assert_eq!(results[..first_error.map_or(results.len(), |at| at + 1)], entries);
            let prefix = <$parser>::parse_prefix(input).ok().map(|(value, _)| format!("{value:?}"));
            assert_eq!(prefix.as_ref(), entries.first().and_then(|first| first.as_ref().ok()));
            let completion = <$parser>::complete(input, $caret);
            assert_eq!(completion.span().end, input.floor_char_boundary($caret));
            assert!(completion.literals().all(|literal| literal.starts_with(&input[completion.span()])));
        }
    }};
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[grammar, size, caret], bytes)) = bytes.split_first_chunk() else { return };
    let size = usize::from(size) + 1;
    let caret = usize::from(caret);
    match grammar % 3 {
        0 => check!(json::JsonParser, bytes, size, caret),
        1 => check!(LineParser, bytes, size, caret),
        _ => check!(StatementParser, bytes, size, caret),
    }
});
