//! Typed views, under `#![views]`.

#![deny(warnings)]

mod common;

/// The text of each view or node, with spaces between them.
macro_rules! texts {
    ($items:expr) => {
        texts!($items, |it| it.text())
    };
    ($items:expr, $text:expr) => {
        $items.map($text).collect::<Vec<_>>().join(" ")
    };
}

on_backends!(statements {
    #![views(ast)]
    ID = r"[a-z]+";
    INT = r"[0-9]+";
    left "+";
    left "*";

    /// A whole program.
    pub file -> items:item*;
    item -> #[name(Let)] "let" name:ID (":" ty:ID)? "=" value:sum ";" | print_call | #[name(Empty)] ";";
    print_call -> "print" "(" arguments:sum ** ","? ")" ";";
    sum -> #[name(Binary)] left:sum op:("+" | "*") right:sum | #[name(Group)] "(" inner:sum ")" | INT | "nil";
} {
    fn show(sum: ast::Sum) -> String {
        match sum {
            ast::Sum::Binary(it) => format!("({} {} {})", it.op().text(), show(it.left()), show(it.right())),
            ast::Sum::Group(it) => show(it.inner()),
            ast::Sum::Int(token) | ast::Sum::Nil(token) => token.text().to_owned(),
        }
    }

    #[test]
    fn each_binding_is_a_method() {
        let tree = FileParser::tree("let a: b = 1 + 2 * (3 + nil); let c = 4; ; print(5, 6 * 7,); print();").unwrap();
        let items = texts!(ast::File::of(tree.root()).unwrap().items(), |item| match item {
            ast::Item::Let(it) => format!("{}:{:?}={}", it.name().text(), it.ty().map(|ty| ty.text()), show(it.value())),
            ast::Item::PrintCall(it) => format!("[{}]", texts!(it.arguments(), show)),
            ast::Item::Empty(it) => it.node().text().to_owned(),
        });
        assert_eq!(items, r#"a:Some("b")=(+ 1 (* 2 (+ 3 nil))) c:None=4 ; [5 (* 6 7)] []"#);
    }

    #[test]
    fn of_and_node_undo_each_other_for_the_right_kind_alone() {
        let tree = FileParser::tree("let a = (1); print(2 + 3);").unwrap();
        for node in tree.root().descendants() {
            let node_if = |is_right: bool| is_right.then_some(node);
            assert_eq!(ast::Item::of(node).map(ast::Item::node), node_if(node.kind() == FileSymbol::item));
            assert_eq!(ast::Sum::of(node).map(ast::Sum::node), node_if(node.kind() == FileSymbol::sum));
            assert_eq!(ast::Group::of(node).map(ast::Group::node), node_if(node.text() == "(1)"));
            assert!(ast::File::of(node).is_none());
        }
        let sum = tree.root().descendants().find_map(ast::Sum::of).unwrap();
        assert_eq!(format!("{sum:?}"), r#"Group(Group((sum "(" (sum "1") ")")))"#);
    }

    #[test]
    fn a_long_list_is_read_in_linear_time() {
        let input = format!("print({});", "1,".repeat(100_000));
        let tree = FileParser::tree(&input).unwrap().into_owned();
        assert_eq!(tree.root().descendants().find_map(ast::PrintCall::of).unwrap().arguments().count(), 100_000);
    }
});

grammar::grammar! {
    #![views(broken)]
    ID = r"[a-z]+";
    INT = r"[0-9]+";
    pub program -> statements:statement*;
    statement -> #[name(Let)] "let" name:ID equals:"=" value:value end:";" | #[name(Bad)] "try" skipped:error ";";
    value -> #[name(List)] "[" entries:(key:ID ":" value:value) ** "," "]" | INT;
}

#[test]
fn only_partial_views_take_what_recovery_has_touched() {
    use broken::partial;
    let (tree, errors) = ProgramParser::tree_recovering(
        "let a = 1; let b 2; let c = 3; let d = [x: 4, 9 y: 5]; let e = 6; try = = = = = = ;",
    );
    assert_eq!(errors.len(), 3);
    assert!(broken::Program::of(tree.root()).is_none());
    let statements: Vec<_> = partial::Program::of(tree.root()).unwrap().statements().collect();
    let is_whole = statements.iter().map(|it| broken::Statement::of(it.node()).is_some());
    assert_eq!(is_whole.collect::<Vec<_>>(), [true, false, true, false, true, false]);

    let partial::Statement::Let(b) = statements[1] else { panic!("{statements:?}") };
    assert!(b.equals().is_none() && b.end().is_some());
    assert_eq!((b.name().unwrap().text(), b.value().unwrap().node().text()), ("b", "2"));
    let list = statements[3].node().descendants().find_map(partial::List::of).unwrap();
    assert_eq!(texts!(list.entries(), |it| it.key().unwrap().text()), "x y");
    let partial::Statement::Bad(bad) = statements[5] else { panic!("{statements:?}") };
    assert_eq!(bad.skipped().unwrap().text(), "= = = = = =");
}

/// Whatever recovery does, a whole view has all its children, and a partial one gives only nodes of the right kind.
#[test]
fn no_repair_makes_a_view_lie() {
    let tokens: Vec<_> = "let a = [ x : 1 , y : [ z : 2 ] ] ; try ; let b = 3 ;".split(' ').collect();
    let mut lost = 0;
    for (start, length, inserted) in
        (0..tokens.len()).flat_map(|at| (0..5).flat_map(move |n| ["", ": :", "] ] ] let"].map(|text| (at, n, text))))
    {
        let input = [&tokens[..start], &[inserted], &tokens[tokens.len().min(start + length)..]].concat().join(" ");
        let tree = ProgramParser::tree_recovering(&input).0;
        assert!(broken::partial::Program::of(tree.root()).is_some(), "{input}");
        for node in tree.root().descendants() {
            let is_touched = node.descendants().any(|below| below.is_error() || below.is_missing());
            assert_eq!(
                broken::Value::of(node).is_some(),
                node.kind() == ProgramSymbol::value && !is_touched,
                "{input}"
            );
            if let Some(it) = broken::Let::of(node) {
                assert_eq!(
                    [it.name(), it.equals(), it.value().node(), it.end()],
                    *node.children().skip(1).collect::<Vec<_>>()
                );
            }
            if let Some(it) = broken::partial::Let::of(node) {
                assert!(it.name().is_none_or(|name| name.is_token() && name.kind() == ProgramSymbol::ID), "{input}");
                assert!(it.end().is_none_or(|end| end.text() == ";"), "{input}");
                lost += usize::from(it.value().is_none());
            }
            for entry in broken::partial::List::of(node).into_iter().flat_map(|list| list.entries()) {
                assert!(entry.key().is_none_or(|key| key.is_token() && key.kind() == ProgramSymbol::ID), "{input}");
                assert!(entry.value().is_none_or(|value| value.node().kind() == ProgramSymbol::value), "{input}");
            }
        }
    }
    assert!(lost > 0);
}

on_backends!(sugar [descent, lalr, backtrack] {
    #![views(ast)]
    ID = r"[a-z]+";
    INT = r"[0-9]+";

    pub line
        -> #[name(Last)] "1:" (first:ID ",")* last:ID
         | #[name(Twice)] "2:" name:ID ("." name:ID)* ("!" name:INT)?
         | #[name(Either)] "3:" (a:ID "<" b:ID | b:ID ">" a:ID | b:INT) kind:("x" | "y" |)
         | #[name(Rounds)] "4:" rounds:(key:ID | number:INT "!" | "[" cells:(cell:INT "?"?)* "]" "." )*
         | #[name(Rows)] "5:" rows:INT+ ++ (separator:(";" | "|"))? all:("(" ID ** "," ")")?
         | #[name(Words)] "6:" op:("is" "not" | "not" "in" | "<") node:ID r#type:ID of:INT
         | #[name(Units)] "7:" (number:INT | word:outer)* "/" pairs:(a:ID b:ID)*;
    outer -> inner;
    inner -> ID;
} {
    fn with<T>(input: &str, read: impl Fn(ast::Line) -> Option<T>) -> T {
        let tree = LineParser::tree(input).unwrap();
        read(ast::Line::of(tree.root()).unwrap()).unwrap()
    }

    #[test]
    fn one_kind_can_be_bound_in_several_places() {
        let last = |line: ast::Line| ast::Last::of(line.node()).map(|it| format!("{}/{}", texts!(it.first()), it.last().text()));
        assert_eq!([with("1: a, b, c", last), with("1: a", last)], ["a b/c", "/a"]);
        assert_eq!(with("2: a.b.c ! 1", |line| Some(texts!(ast::Twice::of(line.node())?.name()))), "a b c 1");
        let either = |line: ast::Line| {
            let it = ast::Either::of(line.node())?;
            Some(format!("{} {} {}", texts!(it.a().into_iter()), it.b().text(), texts!(it.kind().into_iter())))
        };
        assert_eq!([with("3: p < q x", either), with("3: p > q", either), with("3: 7 y", either)], ["p q x", "q p ", " 7 y"]);
    }

    #[test]
    fn a_bound_group_has_a_view_for_each_round() {
        let rounds = with("4: a 1! b c [2 3? 4]. []. 5!", |line| Some(texts!(ast::Rounds::of(line.node())?.rounds(), |it| {
            format!("<{}{}{}>", texts!(it.key().into_iter()), texts!(it.number().into_iter()), texts!(it.cells(), |it| it.cell().text()))
        })));
        assert_eq!(rounds, "<a> <1> <b> <c> <2 3 4> <> <5>");
    }

    #[test]
    fn a_chain_of_unit_rules_keeps_its_places() {
        let units = |line: ast::Line| {
            let it = ast::Units::of(line.node())?;
            Some([texts!(it.number()), texts!(it.word(), |it| it.node().text()), texts!(it.pairs(), |it| it.b().text())])
        };
        assert_eq!(with("7: a 1 b 2 / c d e f", units), ["1 2", "a b", "d f"]);
    }

    #[test]
    fn signs_nest() {
        let rows = |line: ast::Line| {
            let it = ast::Rows::of(line.node())?;
            let rows = texts!(it.rows(), |row| format!("[{}]", texts!(row)));
            Some((rows, texts!(it.separator()), it.all().map(|all| texts!(all))))
        };
        assert_eq!(with("5: 1 2; 3 | 4 5;", rows), ("[1 2] [3] [4 5]".into(), "; | ;".into(), None));
        assert_eq!(with("5: 1 ()", rows).2.unwrap(), "");
        assert_eq!(with("5: 1 (a, b)", rows).2.unwrap(), "a b");
    }

    #[test]
    fn several_tokens_are_an_iterator_and_taken_names_get_an_underscore() {
        let words = |line: ast::Line| {
            let it = ast::Words::of(line.node())?;
            Some(format!("{}/{}", texts!(it.op()), texts!([it.node_(), it.r#type(), it.of_()].into_iter())))
        };
        assert_eq!(with("6: not in a b 1", words), "not in/a b 1");
    }
});

on_backends!(templates [descent, lr1] {
    #![views(ast)]
    ID = r"[a-z]+";
    INT = r"[0-9]+";
    left "+" "-";
    left "*" "<<";

    pub all
        -> names:list<ID> sums:list<sum> pairs:list<(k:ID "=" v:INT)> others:list<(left:ID "=" right:INT)>
           lists:list<ID+> choice:either<ID, sum> maybe:boxed<INT?> assignment ("," more:assignment)* sign:sign;
    list<T> -> "[" items:T ** "," "]";
    either<A, B> -> A | #[name(Right)] "!" value:B;
    boxed<T> -> "(" inner:T ")";
    sum -> #[name(Binary)] a:sum op:operator b:sum | #[name(Scaled)] a:sum op:scaling b:sum | INT;
    #[inline] operator -> "+" | "-";
    #[inline] scaling -> #[name(Times)] "*" | #[name(Shift)] "<<";
    #[inline] assignment -> target:ID ":=" values:INT*;
    #[inline] sign -> #[name(Minus)] "~" count:INT | ID | #[name(Nothing)];
} {
    const START: &str = "[a, b] [1 - 2, 3 << 4] [c = 5] [d = 6, e = 7] [f g, h]";

    #[test]
    fn a_rule_with_parameters_has_a_generic_view() {
        let input = format!("{START} ! 8 (9) x :=");
        let tree = AllParser::tree(&input).unwrap();
        let all = ast::All::of(tree.root()).unwrap();
        assert_eq!(texts!(all.names().items()), "a b");
        assert_eq!(texts!(all.pairs().items(), |it| format!("{}{}", it.k().text(), it.v().text())), "c5");
        assert_eq!(texts!(all.others().items(), |it| format!("{}{}", it.right().text(), it.left().text())), "6d 7e");
        assert_eq!(texts!(all.lists().items(), |it| format!("({})", texts!(it))), "(f g) (h)");
        assert!(matches!(all.choice(), ast::Either::Right(it) if it.value().node().text() == "8"));
        assert_eq!(all.maybe().inner().unwrap().text(), "9");
        assert_eq!(tree.root().children().filter_map(ast::List::<ast::Sum>::of).count(), 1);

        let input = format!("{START} z () x :=");
        let tree = AllParser::tree(&input).unwrap();
        let all = ast::All::of(tree.root()).unwrap();
        assert!(matches!(all.choice(), ast::Either::A(name) if name.text() == "z") && all.maybe().inner().is_none());
        assert_eq!(all.choice().node().kind(), AllSymbol::either);
    }

    #[test]
    fn an_inlined_rule_is_a_node_a_view_or_a_part_of_its_host() {
        for (end, sign) in [("~ 3", "3"), ("", "nothing"), ("q", "q")] {
            let input = format!("{START} z () x := 1 2, y :=, z := 3 {end}");
            let tree = AllParser::tree(&input).unwrap();
            let all = ast::All::of(tree.root()).unwrap();
            let operators = texts!(all.sums().items(), |sum| match sum {
                ast::Sum::Binary(it) => it.op().text(),
                ast::Sum::Scaled(it) if matches!(it.op(), ast::Scaling::Shift(_)) => it.op().node().text(),
                _ => "?",
            });
            assert_eq!(operators, "- <<");
            assert_eq!((all.target().text(), texts!(all.values())), ("x", "1 2".into()));
            assert_eq!(texts!(all.more(), |it| format!("{}({})", it.target().text(), texts!(it.values()))), "y() z(3)");
            assert_eq!(sign, match all.sign() {
                ast::Sign::Minus(it) => it.count().text(),
                ast::Sign::Nothing(_) => "nothing",
                ast::Sign::Id(name) => name.text(),
            });
        }
    }
});

#[test]
fn views_follow_the_reading_that_a_fork_chose() {
    grammar::grammar! {
        #![views(ast)]
        #![parser(glr)]
        #![allow(ambiguity)]
        ID = r"[a-z]+";
        pub line -> #[name(Words)] (plain:ID | #[prefer] first:ID second:ID)* "." | #[name(Pair)] #[prefer(5)] a:ID b:ID ".";
    }
    let tree = LineParser::tree("a b c d .").unwrap();
    let words = ast::Words::of(tree.root()).unwrap();
    assert_eq!([texts!(words.plain()), texts!(words.first()), texts!(words.second())], ["", "a c", "b d"]);
    let tree = LineParser::tree("a b .").unwrap();
    assert_eq!(ast::Pair::of(tree.root()).unwrap().b().text(), "b");
}

#[test]
fn views_see_through_marks_and_effects() {
    grammar::grammar! {
        #![views(ast)]
        #![state(count: usize = 0)]
        ID = r"[a-z]+";
        pub lines -> all:line*;
        line
            -> #[name(Return)] "return" !{ *count += 1 } (#[same_line] value:term)? next:term? ";"
             | #[name(Plain)] #[not_first("{")] value:term ";"
             | #[name(Block)] "{" inner:line* "}";
        term -> signs:"-"* (name:ID | "{" key:ID "}");
    }
    let tree = LinesParser::tree("return - - a; return\nb; - {c}; { d; }").unwrap();
    let term = |it: ast::Term| format!("{}{}", it.signs().count(), it.name().or(it.key()).unwrap().text());
    let lines = texts!(ast::Lines::of(tree.root()).unwrap().all(), |line| match line {
        ast::Line::Return(it) => format!("{:?}/{:?}", it.value().map(term), it.next().map(term)),
        ast::Line::Plain(it) => term(it.value()),
        ast::Line::Block(it) => it.inner().count().to_string(),
    });
    assert_eq!(lines, r#"Some("2a")/None None/Some("0b") 1c 1"#);
    assert_eq!(tree.root().descendants().filter_map(ast::Term::of).count(), 4);
}

#[test]
fn views_stand_beside_actions_on_bytes_and_under_any_names() {
    grammar::grammar! {
        #![views(r#type)]
        #![input(bytes)]
        pub(crate) option: usize -> first:self unused:b"," rest:(node:node { 1 })* { first + rest.len() };
        self: usize -> #[name(Node)] b"a" { 1 } | #[name(Some)] b"b" { 2 };
        node -> b"n";
    }
    assert_eq!(OptionParser::parse(b"b,nn"), Ok(4));
    let tree = OptionParser::tree(b"a,nn").unwrap();
    let option = r#type::Option::of(tree.root()).unwrap();
    assert!(matches!(option.first(), r#type::Self_::Node(r#type::Self_Node { .. })));
    assert_eq!((option.unused().text(), option.rest().count()), (&b","[..], 2));
}
