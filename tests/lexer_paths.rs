//! Generated code and the tables find matches in different ways. Both must give the same tokens.

use grammar::{ErrorKind, ParseError, Trace, Tree};
use std::ops::Range;

type Tokens = Vec<(String, Range<usize>)>;

fn tokens<K>(tree: &Tree<K>) -> Tokens {
    tree.root().children().map(|token| (token.name().to_owned(), token.span())).collect()
}

/// The names of the tokens that a trace takes, if it accepts.
fn taken(trace: &Trace) -> Option<Vec<String>> {
    let rows = trace.to_string();
    let name = |row: &str| Some(row.rsplit_once("  match ").or(row.rsplit_once("  shift "))?.1.to_owned());
    rows.ends_with("  accept").then(|| rows.lines().filter_map(name).collect())
}

/// Checks generated code against the tables, for random joins of `parts`. A trace always runs on the tables, and so does
/// the search for an error.
fn compare<K: 'static>(
    parts: &[&str],
    tree: fn(&str) -> Result<Tree<K>, ParseError>,
    trace: fn(&str) -> Trace,
    count: fn(&str) -> Result<usize, ParseError>,
) {
    let mut seed = parts.len() as u64;
    let mut valid = 0;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    let brief = |error: &ParseError| -> (ErrorKind, Range<usize>) { (error.kind(), error.span()) };
    for _ in 0..500 {
        let input: String = (0..below(14)).map(|_| parts[below(parts.len())]).collect();
        let found = tree(&input).as_ref().map(tokens).map_err(brief);
        let names = found.as_ref().ok().map(|tokens| tokens.iter().map(|(name, _)| name.clone()).collect());
        assert_eq!(names, taken(&trace(&input)), "{input:?}");
        valid += usize::from(found.is_ok());
        assert_eq!(count(&input).map_err(|error| brief(&error)), found.map(|tokens| tokens.len()), "{input:?}");
    }
    assert!(valid >= 75, "only {valid} inputs were valid");
}

/// A test of some tokens, in a grammar that takes any sequence of them. It is run again with one more token, which
/// makes the lexer large enough to have a front.
macro_rules! lexer {
    ($name:ident { $($declarations:tt)* } ($($tokens:tt)*) $parts:expr) => {
        #[test]
        fn $name() {
            grammar::grammar! { $($declarations)* pub all: usize -> all:($($tokens)*)* { all.len() }; }
            compare(&$parts, AllParser::tree, AllParser::trace, AllParser::parse);
            grammar::grammar! { $($declarations)* pub large: usize -> all:($($tokens)* | r"~[0-9]{50}")* { all.len() }; }
            compare(&$parts, LargeParser::tree, LargeParser::trace, LargeParser::parse);
        }
    };
}

fn closed(text: &str) -> Option<usize> {
    Some(text[1..].find('$')? + 2)
}

lexer!(layout { indent NL IN OUT; W = r"[a-z]+"; ignore r"#.*"; ignore r"/\*[^*]*\*/"; ignore r"\\\r?\n"; }
    (NL | IN | OUT | W | "if" | "(" | ")")
    ["a", "if", " ", "  ", "\t", "\n", "\n ", "\r\n", "\r", "(", ")", "#c", "/* */", "/*\n*/", "\\\n",
     "\n# Long enough for the way to the next token to be kept for each DEDENT.\n"]);

lexer!(layout_with_runs_of_space { indent NL IN OUT; W = r"[a-z]+"; ignore r"[ \t\r\n]+"; ignore r"#.*\n"; }
    (NL | IN | OUT | W | "[" | "]")
    ["a", "b", " ", "  ", "\n", "\n ", "\r\n", "[", "]", "#c\n"]);

lexer!(layout_with_odd_space { indent NL IN OUT; W = r"[a-z]+"; ignore r"[\s,]+"; }
    (NL | IN | OUT | W)
    ["a", "b", " ", "\n", "\n ", ",", "\u{2003}", "\x0B"]);

lexer!(layout_with_continuations { indent NL IN OUT; W = r"[a-z]+"; ignore r"\n *\.\."; }
    (NL | IN | OUT | W)
    ["a", "b", " ", "\n", "\n ", "\n ..", "\n.."]);

lexer!(strict_layout { #![strict_whitespace] indent NL IN OUT; W = r"[a-z]+"; }
    (NL | IN | OUT | W | " ")
    ["a", "b", " ", "\n", "\n  ", "\r\n"]);

lexer!(modes_in_layout {
        indent NL IN OUT;
        W = r"[a-z]+";
        #[push(text)] OPEN = "'";
        #[mode(text)] #[pop] CLOSE = "'";
        #[mode(text)] TEXT = r"[^'{_]+";
        #[mode(text)] ignore "_";
        #[mode(text)] #[push(main)] HOLE = "{";
        #[soft] #[pop] END = "}";
        #[push(note)] ignore "<";
        #[mode(note)] #[pop] ignore ">";
        #[mode(note)] ignore r"[^>]";
    }
    (NL | IN | OUT | W | OPEN | CLOSE | TEXT | HOLE | END | r"[}{]" | "(" | ")")
    ["a", " ", "\n", "\n ", "'", "'a'", "'{", "}'", "}", "(", ")", "<a\n>", "'_'"]);

lexer!(keywords_that_switch_modes {
        W = r"[a-z]+";
        #[push(raw)] BEGIN = "begin";
        #[mode(raw)] RAW = r"[a-z]+";
        #[mode(raw)] #[pop] STOP = "end";
        #[mode(raw)] ignore r" +";
        #[mode(main, raw)] #[scan(closed)] LONG = "$";
    }
    (W | BEGIN | RAW | STOP | LONG)
    ["begin ", "end ", "a", " ", "$a$", "$", "\n"]);

lexer!(soft_tokens {
        #![allow(unused_token)]
        W = r"[a-z]+";
        #[soft] TO = "to";
        #[soft] SHIFT = ">>";
        #[soft] #[scan(closed)] LONG = r"\$a";
    }
    (W | ">" | "$" | LONG)
    ["to", "a", " ", ">", ">>", "$a", "$"]);

lexer!(overshooting_in_a_mode {
        #[push(main)] OPEN = "(";
        #[pop] CLOSE = ")";
        DIGIT = r"[0-9]";
        PERCENT = r"[0-9]+%";
    }
    (OPEN | CLOSE | DIGIT | PERCENT)
    ["(", "()", "1", "1%", " ", "1234567890123456789012345678901234567890"]);

lexer!(too_large_for_code {
        #[push(main)] OPEN = "(";
        W = r"[ab]*a[ab]{9}";
        LETTER = r"[a-z]";
        ignore r"#.*";
    }
    (OPEN | W | LETTER)
    ["(", "a", "b", "abab", "bbbaab", " ", "#a\n"]);

lexer!(past_the_states_that_have_code {
        LONG = r"@[a-z]{450}";
        SHORT = r"@[a-z]{1,30}!?";
        W = r"[a-z]+";
        // Its loop has two ways in.
        ZIGZAG = r"<(\[\])*\[?>|<\](\[\])*\[?>";
    }
    (LONG | SHORT | W | ZIGZAG)
    ["@a", " ", "@abcdefghijklmnopqrstuvwxyz", "@a!", "<][]>", "<[][>", "<[]>", &"a".repeat(424), &"a".repeat(449)]);

lexer!(loops_with_several_ways_in {
        STRING = r"'([^'\\]|\\[^x]|\\x[0-9][0-9])+'";
        WALK = r"<(a(bc)*|(cb)*c?)+>|<b(cb)*(ca)*>";
    }
    (STRING | WALK | r"[abcx0<>'\\]")
    ["'", "a", "b", "c", "bc", "cb", "<", ">", "\\", "\\x00", "'\\", "a'", "<a", "<b", "c>"]);

lexer!(conditions {
        #![allow(unused_token)]
        ignore r"\s+";
        W = r"[a-z]+";
        #[before(r" *\(")] CALL = r"[a-z]+";
        #[line_start] LABEL = r"[a-zé]+:";
        #[line_start] MARGIN = r" +";
        #[line_start] ignore r"#.*";
        #[not_before("(")] ignore "#";
        #[soft] RUN = r"[a-z(]+";
        #[soft] TO = "to";
    }
    (W | CALL | LABEL | MARGIN | "if" | "(" | ":" | "é")
    ["a", "if", "to", " ", "\n", "\r", "(", ":", "#", "é", "a(a(a(a(a(a(a(a(a(a(a(a(a(a(a(a(a(a("]);

lexer!(implied_tokens_and_blocks_in_brackets {
        #[in_brackets] indent NL IN OUT;
        implied END after W ")";
        W = r"[a-z]+";
        #[line_start] ignore r"#.*";
        #[not_before("a")] STAR = "*";
        ignore r"(?s)/\*.*?\*/";
    }
    (NL | IN | OUT | END | W | STAR | "(" | ")")
    ["a", " ", "\n", "\n ", "\r", "\r\n  ", "(", ")", "\n#c", "*", "/* */", "/*\n*/"]);

lexer!(a_mode_with_only_skipped_text {
        #[push(comment)] ignore "(";
        #[mode(comment)] #[pop] ignore ")";
        #[mode(comment)] ignore r"[^)]";
        #[push(blank)] STOP = ".";
        #[mode(blank)] ignore " ";
    }
    ("a" | STOP)
    ["a", " ", "(a)", "( )", "(", "."]);
