//! `#[scan(f)]` lets a function say how long a token is.

mod common;

use common::lossless::{Skip, assert_lossless};
use grammar::ErrorKind;

fn nested_comment(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut rest = text.as_bytes();
    loop {
        (depth, rest) = match rest {
            [b'/', b'*', rest @ ..] => (depth + 1, rest),
            [b'*', b'/', rest @ ..] if depth == 1 => return Some(text.len() - rest.len()),
            [b'*', b'/', rest @ ..] => (depth - 1, rest),
            _ => (depth, rest.get(1..)?),
        };
    }
}

fn raw_string(text: &str) -> Option<usize> {
    let quote = text.find('"')?;
    let closer = format!("\"{}", &text[1..quote]);
    Some(quote + 1 + text[quote + 1..].find(&closer)? + closer.len())
}

on_backends!(delimited {
    #[scan(nested_comment)] ignore "/*";
    #[scan(raw_string)] RAW = r##"r#*""##;
    ID = r"[a-z]+";
    pub s: Vec<&'input str> -> (RAW | ID | "/" | "*")*;
} {
    fn comment(text: &str) -> Option<usize> {
        if text.starts_with("/*") { nested_comment(text) } else { None }
    }

    #[test]
    fn the_function_gives_the_length() {
        let input = r##"a /* é /* b */ c */ / * r#"x"y/*"# r/**/r"""##;
        assert_eq!(SParser::parse(input).unwrap(), ["a", "/", "*", r##"r#"x"y/*"#"##, "r", r#"r"""#]);
        assert_lossless(&SParser::tree(input).unwrap(), input, &[Skip::Space, Skip::With(&comment)]);
    }

    #[test]
    fn none_means_unterminated() {
        for input in ["a\n /* /* */ b", "a\n r#\"b\" c"] {
            let error = SParser::parse(input).unwrap_err();
            assert_eq!((error.kind(), error.line(), error.column()), (ErrorKind::InvalidToken, 2, 2));
            assert!(error.to_string().contains("unterminated"), "{error}");
            assert_eq!(SParser::tree(input).unwrap_err().to_string(), error.to_string());
        }
    }

    #[test]
    fn what_an_unterminated_token_holds_gives_no_more_errors() {
        let input = format!("a {}", "/* $ ".repeat(100_000));
        let (tree, errors) = SParser::tree_recovering(&input);
        assert_eq!((errors.len(), errors[0].span()), (1, 2..4));
        assert_lossless(&tree, &input, &[Skip::Space, Skip::With(&comment)]);
    }
});

on_backends!(lengths {
    #[scan(|text| text[1..].split(':').next()?.parse().ok())] SIZED = r"#[0-9]+:";
    REST = r"[0-9:a-zé]+";
    pub s: &'input str -> token:SIZED REST? { token };
} {
    #[test]
    fn a_length_may_be_shorter_or_longer_than_the_match() {
        assert_eq!(["#1:é", "#3:é", "#5:é"].map(|input| SParser::parse(input).unwrap()), ["#", "#3:", "#5:é"]);
    }

    #[test]
    fn an_impossible_length_is_an_error() {
        for input in [" #0:é", " #4:é", " #6:é", &format!(" #{}:é", usize::MAX)] {
            let error = SParser::parse(input).unwrap_err();
            assert_eq!((error.kind(), error.span().start), (ErrorKind::InvalidToken, 1), "{input}");
            assert!(!error.to_string().contains("unterminated"), "{error}");
            assert_lossless(&SParser::tree_recovering(input).0, input, &[Skip::Space]);
        }
    }
});

fn until_slash(text: &str) -> Option<usize> {
    Some(text[1..].find('/')? + 2)
}

// A regular expression where a value can start, and division elsewhere.
on_backends!(with_soft {
    #[soft] #[scan(until_slash)] REGEX = r"/[^ ]";
    NUM = r"[0-9]+";
    pub s: Vec<&'input str> -> (NUM | REGEX) ++ "/";
} {
    #[test]
    fn a_soft_token_yields_whether_or_not_it_ends() {
        assert_eq!(SParser::parse("/a b/ / 2").unwrap(), ["/a b/", "2"]);
        assert_eq!(SParser::parse("8/4/2").unwrap(), ["8", "4", "2"]);
        assert_eq!(SParser::parse("1 / /a").unwrap_err().span(), 4..5);
    }
});
