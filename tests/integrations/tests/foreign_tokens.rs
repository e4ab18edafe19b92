//! `#![input(tokens = …)]` parses the tokens of an outside lexer.

#[path = "../../common/mod.rs"]
mod common;

use common::lossless::{Skip, assert_lossless};
use grammar::ErrorKind;
use logos::Logos;
use std::rc::Rc;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum LexError {
    #[default]
    Stray,
    TooBig,
}

#[derive(Debug, Logos)]
#[logos(skip r"[ \n]+", error = LexError)]
pub enum Tok<'s> {
    #[token("+")]
    Plus,
    #[token("*")]
    Star,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("@")]
    At,
    #[regex("[a-z]+")]
    Id,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().or(Err(LexError::TooBig)))]
    Num(i64),
    #[regex("'[^']*'", |lexer| lexer.slice().trim_matches('\''))]
    Str(&'s str),
    #[regex("#[a-z]*")]
    Comment,
}

on_backends!(with_logos {
    #![input(tokens = Tok<'input>)]
    #![context(scale: i64)]
    "+" = Tok::Plus;
    "*" = Tok::Star;
    "(" = Tok::Open;
    ")" = Tok::Close;
    ID = Tok::Id;
    #[label("a number")] NUM: i64 = Tok::Num(n) => n;
    STR: &'input str = Tok::Str(text) => text;
    ignore Tok::Comment;

    left "+";
    left "*";
    pub expr: i64
        -> a:expr "+" b:expr { a + b }
         | a:expr "*" b:expr { a * b }
         | "(" expr ")"
         | n:NUM { n * scale }
         | id:ID { id.len() as i64 }
         | text:STR { text.parse::<i64>()? };
} {
    fn parse(input: &str) -> Result<i64, grammar::ParseError> {
        ExprParser::parse(input, Tok::lexer(input).spanned(), 10)
    }

    #[test]
    fn tokens_have_payloads_and_text() {
        assert_eq!(parse("2 + abc * #note ('4' + 1)").unwrap(), 62);
        assert_eq!(parse(&format!("{}7{}", "(".repeat(500), ")".repeat(500))).unwrap(), 70);
    }

    #[test]
    fn the_tree_keeps_what_the_lexer_skipped() {
        let input = " 1 + #note\n'é' ";
        let tree = ExprParser::tree(input, Tok::lexer(input).spanned()).unwrap();
        assert_eq!(tree.to_sexp(), r#"(expr (expr "1") "+" (expr "'é'"))"#);
        assert_lossless(&tree, input, &[Skip::Space, Skip::Line("#")]);
    }

    #[test]
    fn errors_have_the_lexers_spans() {
        for (input, kind, span, word) in [
            ("1 +\n * 2", ErrorKind::UnexpectedToken, 5..6, "2:2: "),
            ("1 + ", ErrorKind::UnexpectedEnd, 4..4, "a number"),
            ("1 + 99999999999999999999", ErrorKind::InvalidToken, 4..24, "TooBig"),
            ("1 é", ErrorKind::InvalidToken, 2..4, "Stray"),
            ("1 @", ErrorKind::UnexpectedToken, 2..3, "@"),
            ("1 + 'x'", ErrorKind::Action, 4..7, "invalid digit"),
        ] {
            let error = parse(input).unwrap_err();
            assert_eq!((error.kind(), error.span()), (kind, span), "{input}");
            assert!(error.to_string().contains(word), "{error}");
        }
        assert_eq!(parse("(1").unwrap_err().expected().collect::<Vec<_>>(), ["\"+\"", "\"*\"", "\")\""]);
    }

    #[test]
    fn recovery_keeps_payloads() {
        let input = "1 $ + (2 + 3";
        let (value, errors) = ExprParser::parse_recovering(input, Tok::lexer(input).spanned(), 1);
        assert_eq!(errors[0].span(), 2..3);
        assert_eq!((value, errors.len()), if ExprParser::BACKEND == "backtrack" { (None, 1) } else { (Some(6), 2) });
    }
});

pub enum Owned {
    Word(Rc<str>),
    Sign { text: char },
}

on_backends!(by_hand {
    #![input(tokens = Owned)]
    "let" = Owned::Word(word) if &**word == "let";
    WORD: Rc<str> = Owned::Word(word) => word;
    ";" = Owned::Sign { text: ';' | '\n' };
    SIGN: char = Owned::Sign { text } if text.is_ascii() => text;
    pub s: Vec<(Rc<str>, Option<char>)> -> ("let" word:WORD sign:SIGN? WORD? ";" { (word, sign) })*;
} {
    fn tokens(word: &Rc<str>) -> Vec<Owned> {
        let word = || Owned::Word(word.clone());
        vec![Owned::Word("let".into()), word(), Owned::Sign { text: '!' }, word(), Owned::Sign { text: '\n' }]
    }

    #[test]
    fn patterns_are_tried_in_order_and_payloads_move() {
        let word = Rc::from("x");
        let value = SParser::parse("", tokens(&word).into_iter().map(|token| (token, 0..0))).unwrap();
        assert_eq!(Rc::strong_count(&word), 2);
        assert_eq!(value, [(Rc::from("x"), Some('!'))]);
        drop(value);
        SParser::parse("", tokens(&word).into_iter().take(4).map(|token| (token, 0..0))).unwrap_err();
        assert_eq!(Rc::strong_count(&word), 1);
    }

    #[test]
    fn wrong_spans_do_no_harm() {
        let spans = [3..9, 1..2, std::ops::Range { start: 5, end: 0 }, 99..100, 0..usize::MAX];
        let tree = SParser::tree("éééééé", tokens(&Rc::from("x")).into_iter().zip(spans)).unwrap();
        let spans: Vec<_> = tree.root().children().map(|token| token.span()).collect();
        assert_eq!(spans, [2..10, 10..10, 10..10, 12..12, 12..12]);
        assert_lossless(&tree, "éééééé", &[Skip::Text("é")]);
    }

    #[test]
    fn a_lexer_can_yield_results() {
        let lexed = [Ok((Owned::Word("let".into()), 0..3)), Err(("no such sign", 4..5))];
        let error = SParser::parse("let ?", lexed).unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 4..5));
        assert!(error.to_string().contains("no such sign"), "{error}");
    }
});

#[test]
fn lifetimes_left_out_are_the_inputs() {
    grammar::grammar! {
        #![input(tokens = Tok<'_>)]
        STR: &str = Tok::Str(text) => text;
        strings: Vec<&str> -> STR*;
    }
    let source = "'a' 'b'";
    assert_eq!(StringsParser::parse(source, Tok::lexer(source).spanned()).unwrap(), ["a", "b"]);
}
