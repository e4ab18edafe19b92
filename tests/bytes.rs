//! `#![input(bytes)]`

mod common;

use grammar::ErrorKind;

/// A length in one byte, and then that many bytes.
fn counted(bytes: &[u8]) -> Option<usize> {
    let length = 2 + usize::from(*bytes.get(1)?);
    (length <= bytes.len()).then_some(length)
}

/// For a grammar that skips nothing: each token starts where the one before it ends.
#[track_caller]
fn assert_tokens_cover<K>(tree: &grammar::Tree<K, [u8]>, input: &[u8]) {
    let mut end = 0;
    for token in tree.root().descendants().filter(|node| node.is_token()) {
        assert_eq!(token.span().start, end);
        end = token.span().end;
    }
    assert_eq!(end, input.len());
    assert_eq!(tree.to_source(), input);
}

on_backends!(records {
    #![input(bytes)]
    #[scan(counted)] BLOB = b"\xFE";
    HIGH = br"[\x80-\xBF]+";
    LINE = br"#.*\n";
    pub file: Vec<&'input [u8]> -> b"\x89PK\0" fields:(BLOB | HIGH | LINE | "é" | "get"i) ** b'\0' { fields };
} {
    #[test]
    fn tokens_are_any_bytes() {
        let input = b"\x89PK\0\xFE\x02\0\xFF\0\x80\xBF\0#\xFF\xC3\n\0\xC3\xA9\0GeT";
        let fields: [&[u8]; 5] = [b"\xFE\x02\0\xFF", b"\x80\xBF", b"#\xFF\xC3\n", "é".as_bytes(), b"GeT"];
        assert_eq!(FileParser::parse(input).unwrap(), fields);
        let tree = FileParser::tree(input).unwrap();
        assert_tokens_cover(&tree, input);
        assert!(tree.to_sexp().to_lowercase().contains(r"\x80\xbf"), "{}", tree.to_sexp());
    }

    #[test]
    fn nothing_is_skipped() {
        for (input, span) in [(&b"\x89PK\0 get"[..], 4..5), (b"\xEF\xBB\xBF\x89PK\0", 0..1), (b"\x89PK\0get\n", 7..8)] {
            let error = FileParser::parse(input).unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, span));
        }
    }

    #[test]
    fn errors_name_bytes() {
        let error = FileParser::parse(b"\x89PK\0\xFF").unwrap_err();
        assert!(error.to_string().to_lowercase().contains("xff"), "{error}");
        assert!(error.render(b"\x89PK\0\xFF").chars().all(|shown| shown == '\n' || !shown.is_control()));
        assert!(FileParser::parse(b"\x89PK\0\xFE\x09a").unwrap_err().to_string().contains("unterminated"));
    }

    #[test]
    fn every_byte_is_survived() {
        let input: Vec<u8> = (0..=255).collect();
        let (tree, errors) = FileParser::tree_recovering(&input);
        assert_tokens_cover(&tree, &input);
        assert_eq!(errors[0].span().start, 0);
    }
});

on_backends!(unicode {
    #![input(bytes)]
    ignore " ";
    WORD = r"\p{Greek}+";
    ASCII = br"\w+";
    pub s: Vec<usize> -> (w:(WORD | ASCII) { w.len() })*;
} {
    #[test]
    fn a_pattern_without_b_matches_utf8() {
        assert_eq!(SParser::parse("αβγ ab".as_bytes()).unwrap(), [6, 2]);
        assert_eq!(SParser::parse(b"\xCE\xB1\xCE").unwrap_err().span(), 2..3);
    }
});
