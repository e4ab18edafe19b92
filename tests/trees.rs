//! Trees and traces.

mod common;

use common::lossless::{Skip, assert_lossless};

on_backends!(program {
    ID = r"[a-z]+";
    LET = "let";
    ignore r"#.*";
    pub prog -> stmt*;
    stmt -> "let" ID (":" type)? end | list<ID> end;
    type -> ID | ;
    list<T> -> "[" T ** "," "]";
    #[inline] end -> ";";
} {
    const INPUT: &str = "# é\nlet a: ; [b, c];  ";

    #[test]
    fn only_named_rules_leave_nodes() {
        assert_eq!(
            ProgParser::tree(INPUT).unwrap().to_sexp(),
            r#"(prog (stmt "let" "a" ":" (type) ";") (stmt (list "[" "b" "," "c" "]") ";"))"#
        );
        assert_eq!(ProgParser::tree(" ").unwrap().to_sexp(), "(prog)");
    }

    #[test]
    fn the_check_for_lost_text_can_fail() {
        let tree = ProgParser::tree(INPUT).unwrap();
        assert!(common::lossless::check_lossless(&tree, INPUT, &[Skip::Space]).unwrap_err().contains("is in no token"));
    }

    #[test]
    fn gives_its_source_back() {
        assert_lossless(&ProgParser::tree(INPUT).unwrap(), INPUT, &[Skip::Space, Skip::Line("#")]);
    }

    #[test]
    fn can_be_walked() {
        use ProgSymbol::{Anonymous, ID, LET, list, r#type};
        let tree = ProgParser::tree(INPUT).unwrap();
        assert_eq!((tree.root().name(), tree.root().text()), ("prog", "let a: ; [b, c];"));
        let first = tree.root().children().next().unwrap();
        assert_eq!(first.children().map(|node| node.kind()).collect::<Vec<_>>(), [LET, ID, Anonymous, r#type, Anonymous]);
        assert_eq!(first.child(r#type).unwrap().span(), 11..11);
        assert!(first.child(list).is_none());
        let names: Vec<_> = tree.root().descendants().filter(|node| node.kind() == ID).map(|node| node.text()).collect();
        assert_eq!(names, ["a", "b", "c"]);
    }

    #[test]
    fn is_drawn() {
        let drawing = "prog\n├─ stmt\n│  ├─ LET \"let\"\n│  ├─ ID \"a\"\n│  └─ \";\"\n└─ stmt\n   ├─ list\n   │  ├─ \"[\"\n   │  └─ \"]\"\n   └─ \";\"";
        assert_eq!(ProgParser::tree("let a; [];").unwrap().to_string(), drawing);
    }
});

mod text_stays_text {
    grammar::grammar! { line -> r"[^ ]+" }

    #[test]
    fn in_every_format() {
        let tree = LineParser::tree("\"];\\N&lt;\u{1b}").unwrap();
        assert_eq!(tree.to_sexp(), r#"(line "\"];\\N&lt;\u{1b}")"#);
        let dot = r#"digraph tree {
  ordering=out;
  n0 [label="line"];
  n1 [label="\"\\\"];\\\\N&amp;lt;\\u{1b}\"", shape=box];
  n0 -> n1;
}
"#;
        assert_eq!(tree.to_dot(), dot);
        assert!(!LineParser::trace("\u{1b}[31m \u{7}").to_string().contains(['\u{1b}', '\u{7}']));
    }
}

on_backends!(top_down_trace [descent, ll1, backtrack] {
    pub e -> e "+" t | t;
    t -> "n";
} {
    #[test]
    fn shows_the_rewritten_grammar() {
        let table = r#"stack         input  action
e $         n + n $  predict e -> t e'
t e' $      n + n $  predict t -> "n"
"n" e' $    n + n $  match "n"
e' $          + n $  predict e' -> "+" t e'
"+" t e' $    + n $  match "+"
t e' $          n $  predict t -> "n"
"n" e' $        n $  match "n"
e' $              $  predict e' -> ε
$                 $  accept"#;
        assert_eq!(EParser::trace("n + n").to_string(), table);
    }

    #[test]
    fn derives_by_the_grammar_as_written() {
        let trace = EParser::trace("n + n");
        assert_eq!(trace.productions().collect::<Vec<_>>(), ["e -> e \"+\" t", "e -> t", "t -> \"n\"", "t -> \"n\""]);
    }

    #[test]
    fn ends_at_an_error() {
        let table = EParser::trace("n + + n").to_string();
        assert!(table.lines().last().unwrap().contains("+ n $  error at 1:5: "), "{table}");
    }
});

on_backends!(bottom_up_trace [lalr, lr1] {
    pub e -> e "+" t | t;
    t -> "n";
} {
    #[test]
    fn shows_shifts_and_handles() {
        let table = r#"stack          input  action
$            n + n $  shift "n"
$ "n"          + n $  reduce t -> "n"
$ t            + n $  reduce e -> t
$ e            + n $  shift "+"
$ e "+"          n $  shift "n"
$ e "+" "n"        $  reduce t -> "n"
$ e "+" t          $  reduce e -> e "+" t
$ e                $  accept"#;
        assert_eq!(EParser::trace("n + n").to_string(), table);
    }

    #[test]
    fn ends_at_an_error() {
        let table = EParser::trace("n + + n").to_string();
        assert!(table.lines().last().unwrap().contains("+ n $  error at 1:5: "), "{table}");
    }
});
