//! Moving about in a tree, its comments, positions, and the spans that actions give their errors.

mod common;

use grammar::{Comment, ErrorSpan, LineIndex, Node, OwnedTree, Position, Tree, error_at};
use std::ops::Range;

grammar::grammar! {
    ignore r"//.*";
    ignore r"/\*([^*]|\*+[^*/])*\*+/";
    ignore r"[\u{A0}]+";
    pub list -> nothing item*;
    item -> nothing "(" list ")" nothing | r"[a-zé]+" | "-" item | "<" chain ">";
    chain -> chain "+" |;
    nothing -> ;
}

type ListNode<'tree> = Node<'tree, 'tree, ListSymbol>;

fn all_nodes<'tree, K>(root: Node<'tree, 'tree, K>) -> impl Iterator<Item = Node<'tree, 'tree, K>> {
    std::iter::once(root).chain(root.descendants())
}

/// Nested and flat stretches that cross the blocks of the index at every offset.
fn varied_input(pieces: usize) -> String {
    let piece = |n: usize| match n % 4 {
        0 => format!("{} a {}", "( ".repeat(n % 23), ") ".repeat(n % 23)),
        1 => format!("<{}>  ", "+".repeat(n % 37)),
        2 => "-".repeat(n % 41) + "é /* c */",
        _ => "bc d ".repeat(n % 13),
    };
    (0..pieces).map(piece).collect()
}

#[test]
fn parents_and_siblings_agree_with_children() {
    let valid = varied_input(200);
    let broken = valid.replace("> ", " ").replacen("a )", "a ] )", 9);
    for input in [&valid[..], &broken[..900], "", "a"] {
        let tree = ListParser::tree_recovering(input).0;
        let root = tree.root();
        assert_eq!([root.parent(), root.next_sibling(), root.previous_sibling()], [None; 3]);
        for node in all_nodes(root) {
            let children: Vec<_> = node.children().collect();
            for (index, child) in children.iter().enumerate() {
                assert_eq!(child.parent(), Some(node));
                assert_eq!(child.next_sibling(), children.get(index + 1).copied());
                assert_eq!(child.previous_sibling(), children.get(index.wrapping_sub(1)).copied());
            }
        }
        let last = all_nodes(root).last().unwrap();
        assert_eq!(last.ancestors().next(), last.parent());
        assert_eq!(last.ancestors().last(), Some(root));
    }
}

#[test]
fn token_at_and_covering_agree_with_a_search() {
    let valid = format!(" {} ", varied_input(8));
    for input in [valid.clone(), valid.replacen(')', "", 1).replacen('+', "]", 1)] {
        let tree = ListParser::tree_recovering(&input).0;
        for start in 0..input.len() + 2 {
            let token = all_nodes(tree.root()).find(|node| node.is_token() && node.span().contains(&start));
            assert_eq!(tree.token_at(start), token);
            for end in start + 1..input.len() + 2 {
                let covers = |node: &ListNode| node.span().start <= start && end <= node.span().end;
                assert_eq!(
                    tree.covering(start..end),
                    all_nodes(tree.root()).filter(covers).last().unwrap_or(tree.root())
                );
            }
            assert!(token.is_none_or(|token| tree.covering(start..start) == token));
        }
        assert_eq!((tree.token_at(usize::MAX), tree.covering(usize::MAX..usize::MAX)), (None, tree.root()));
    }
}

/// A walk for each question would take billions of steps.
#[test]
fn no_step_walks_a_long_list_or_a_long_chain() {
    const COUNT: usize = 100_000;
    let input = format!("{} <{}> {}a b", "a ".repeat(COUNT), "+".repeat(COUNT), "-".repeat(COUNT));
    let tree = ListParser::tree(&input).unwrap();
    let last = tree.root().children().last().unwrap();
    for node in tree.root().descendants().step_by(61) {
        let parent = node.parent().unwrap();
        assert!(node.previous_sibling().is_none_or(|previous| previous.next_sibling() == Some(node)));
        assert_eq!(last.previous_sibling().unwrap().span().len(), COUNT + 1);
        assert_eq!(tree.covering(node.span().start..input.len()).span().end, input.len());
        assert_eq!(parent.comments_before().count() + parent.comments_after().count(), 0);
    }
}

fn texts<'input>(comments: impl Iterator<Item = Comment<'input>>) -> Vec<&'input str> {
    comments.map(|comment| comment.text()).collect()
}

#[test]
fn a_comment_is_after_the_token_on_its_line_or_else_before_the_next() {
    let input = "\u{FEFF}// 1\n/* 2 */ a /* 3 */ /* 4\n */ // 5\n\u{A0}// 6\n( b ) // 7\n// 8";
    let tree = ListParser::tree(input).unwrap();
    assert_eq!(texts(tree.comments()), ["// 1", "/* 2 */", "/* 3 */", "/* 4\n */", "// 5", "// 6", "// 7", "// 8"]);
    assert!(tree.comments().all(|comment| input[comment.span()] == *comment.text()));
    let [nothing, a, group] = tree.root().children().collect::<Vec<_>>()[..] else { panic!("{tree}") };
    assert_eq!(
        [texts(a.comments_before()), texts(a.comments_after())],
        [["// 1", "/* 2 */"], ["/* 3 */", "/* 4\n */"]]
    );
    assert_eq!((texts(group.comments_before()), texts(group.comments_after())), (vec!["// 5", "// 6"], vec!["// 7"]));
    assert_eq!(nothing.comments_before().chain(nothing.comments_after()).count(), 0);
    assert_eq!(texts(ListParser::tree("// only").unwrap().comments()), ["// only"]);
    assert_eq!(texts(ListParser::tree_recovering("( /* a */ ] // b").0.comments()), ["/* a */", "// b"]);
}

#[test]
fn layout_tokens_do_not_part_a_comment_from_its_line() {
    grammar::grammar! {
        indent NEWLINE INDENT DEDENT;
        ignore r"#.*";
        block -> line+;
        line -> r"[a-z]+" NEWLINE (INDENT block DEDENT)?;
    }
    let tree = BlockParser::tree("a # 1\n  # 2\n  b # 3\n# 4\nc\n# 5\n").unwrap();
    let lines = tree.root().descendants().filter(|node| node.kind() == BlockSymbol::line);
    let around = lines.map(|line| (texts(line.comments_before()).concat(), texts(line.comments_after()).concat()));
    assert_eq!(
        around.map(|(before, after)| format!("{before}/{after}")).collect::<Vec<_>>(),
        ["/# 3", "# 2/# 3", "# 4/"]
    );
    assert_eq!(tree.comments().count(), 5);
}

#[test]
fn comments_come_from_modes_scans_and_tokens_that_yield() {
    fn to_bar(text: &str) -> Option<usize> {
        Some(text[1..].find('|')? + 2)
    }
    grammar::grammar! {
        #[mode(main, nested)] #[push(nested)] ignore "(*";
        #[mode(nested)] #[pop] ignore "*)";
        #[mode(nested)] ignore r"(?s).";
        #[scan(to_bar)] ignore "|";
        ignore r"#.*";
        #[soft] PRAGMA = r"#![a-z ]*";
        #[push(text)] OPEN = "'";
        #[mode(text)] #[pop] CLOSE = "'";
        #[mode(text)] CHARS = r"[^'%]+";
        #[mode(text)] ignore r"%[a-z]";
        file -> PRAGMA? (OPEN CHARS* CLOSE)*;
    }
    let tree = FileParser::tree("#!a\n'x # %c%d' (* a (* b *) *)|'| #!b\n'%e'").unwrap();
    assert_eq!(texts(tree.comments()), ["%c", "%d", "(* a (* b *) *)", "|'|", "#!b", "%e"]);
}

#[test]
fn an_outside_lexer_has_the_comments_that_the_grammar_ignores() {
    grammar::grammar! { #![input(tokens = u8)] WORD = 0; ignore 1; words -> WORD*; }
    let tree = WordsParser::tree("a #b ?? c", [(0, 0..1), (1, 1..2), (1, 2..4), (0, 8..9)]).unwrap();
    assert_eq!(texts(tree.comments()), ["#b"]);
    assert_eq!(texts(tree.token_at(0).unwrap().comments_after()), ["#b"]);
}

#[test]
fn an_owned_tree_outlives_its_input_and_its_thread() {
    fn is_portable<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone>() {}
    is_portable::<(Tree<ListSymbol>, OwnedTree<ListSymbol>, OwnedTree<ListSymbol, [u8]>, ListNode)>();
    let owned = ListParser::tree(&String::from("a // b\n(c)")).unwrap().into_owned();
    let owned = std::thread::spawn(move || owned).join().unwrap();
    assert_eq!((owned.token_at(8).unwrap().text(), owned.covering(7..9).text()), ("c", "(c)"));
    assert_eq!((texts(owned.comments()), &*owned.to_source()), (vec!["// b"], "a // b\n(c)"));
    assert_eq!(owned.line_index().position(8), Position { line: 2, column: 2 });
    assert_eq!(owned.to_string(), ListParser::tree("a (c)").unwrap().to_string());
}

#[test]
fn offsets_convert_to_positions_and_back() {
    let text = (0..60).map(|n| "aé😀".repeat(n * n % 70) + ["\n", "\r\n", "\r"][n % 3]).collect::<String>() + "z";
    let index = LineIndex::new(&text);
    let mut characters = Position { line: 1, column: 1 };
    let mut units = characters;
    for (offset, character) in text.char_indices().chain([(text.len(), ' ')]) {
        assert_eq!(
            [index.position(offset), index.position_utf16(offset + character.len_utf8() - 1)],
            [characters, units]
        );
        let start = offset - usize::from(character == '\n' && text[..offset].ends_with('\r'));
        assert_eq!([index.offset(characters), index.offset_utf16(units)], [Some(start); 2]);
        characters.column += 1;
        units.column += character.len_utf16();
        if character == '\n' || character == '\r' && !text[offset..].starts_with("\r\n") {
            assert_eq!(index.offset(Position { column: usize::MAX, ..characters }), Some(start));
            characters = Position { line: characters.line + 1, column: 1 };
            units = characters;
        }
    }
    assert_eq!(index.offset(Position { line: characters.line + 1, column: 1 }), None);
    assert_eq!(index.offset(Position { line: 0, column: 0 }), None);
    assert_eq!(index.position(usize::MAX), index.position(text.len()));
    assert_eq!(LineIndex::new("😀").offset_utf16(Position { line: 1, column: 2 }), Some(0));
    assert_eq!(LineIndex::new("\u{FEFF}a").offset(Position { line: 1, column: 1 }), Some(3));
}

on_backends!(chosen_span {
    KEY = r"[a-zé]+";
    pub tables -> table*;
    table -> "{" keys:(key@at:KEY { (key, at) })* "}" {
        if let Some(pair) = keys.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(error_at(pair[1].1.clone(), std::io::Error::other("duplicate key")));
        }
    } | "!" { Err(error_at(2..usize::MAX, "made up"))? };
} {
    #[test]
    fn an_action_points_at_a_part_of_its_alternative() {
        let error = TablesParser::parse("{ a\n  b b }").unwrap_err();
        assert_eq!((error.to_string(), error.span()), ("2:5: duplicate key".into(), 8..9));
        assert!(error.into_action_error().unwrap().is::<std::io::Error>());
        let errors = TablesParser::parse_recovering("{é} {a a} !").1;
        assert_eq!(errors.iter().map(grammar::ParseError::span).collect::<Vec<_>>(), [1..12, 8..9]);
    }
});

#[test]
fn an_error_type_can_choose_its_span() {
    #[derive(Debug)]
    struct Own(Option<Range<usize>>);
    impl ErrorSpan for Own {
        fn error_span(&self) -> Option<Range<usize>> {
            self.0.clone()
        }
    }
    grammar::grammar! { #![error(Own)] pair -> "a" _@at:"b" { return Err(Own(Some(at))) } | "c" "d" { return Err(Own(None)) }; }
    assert_eq!(["a b", "c d"].map(|input| PairParser::parse(input).unwrap_err().span()), [2..3, 0..3]);
}
