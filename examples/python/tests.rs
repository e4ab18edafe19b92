use crate::PYTHON;
use crate::encoding::decode;
use crate::syntax::{FileParser, FileSymbol, ast};

/// Asserts that the texts in `valid` have no error, and that those in `invalid` have.
#[track_caller]
fn check<Text: AsRef<str>>(valid: &[Text], invalid: &[Text]) {
    for text in valid.iter().map(Text::as_ref) {
        assert_eq!(PYTHON.capture(text).1, [""; 0], "{text}");
    }
    for text in invalid.iter().map(Text::as_ref) {
        assert!(!PYTHON.capture(text).1.is_empty(), "{text}");
    }
}

/// The text of each node of this kind.
fn texts(text: &str, kind: FileSymbol) -> Vec<&str> {
    let tree = FileParser::tree(text).unwrap();
    tree.root().descendants().filter(|node| node.kind() == kind).map(|node| node.text()).collect()
}

#[test]
fn statements_are_counted_as_in_pythons_ast() {
    assert_eq!(PYTHON.capture(include_str!("sample.py")).0, "test: ok (top-level statements: 7)\n");
    assert_eq!(PYTHON.capture("a; b;\nif a: b; c\nelse: d").0, "test: ok (top-level statements: 3)\n");
    assert_eq!(PYTHON.capture("  # nothing").0, "test: ok (top-level statements: 0)\n");
}

#[test]
fn targets_are_exact() {
    check(
        &["a, (b.c, [*d[0]]) = e = f", "() = []", "f().a += 1", "(a): int", "(a + b).c: int", "del (a), [b.c],"],
        &["1 = 2", "a, f() = b", "(*a) = b", "a, b += 1", "[a]: int", "((a)).b: int", "del *a", "for a + b in c: d"],
    );
    assert_eq!(texts("(a, b[c, d]) = (e, f)", FileSymbol::tuple), ["(e, f)"]);
}

#[test]
fn soft_keywords_are_names_too() {
    check(&["match not in x", "match[x]: int", "match(x)", "type type = type", "type(x)", "case = _"], &["match x"]);
    assert_eq!(texts("match -a\nmatch -b:\n case case: type", FileSymbol::subject_expr), ["-b"]);
}

#[test]
fn parentheses_after_with_hold_items_if_they_can() {
    assert_eq!(texts("with (a, b): c", FileSymbol::with_item), ["a", "b"]);
    assert_eq!(texts("with (a, b) as c: d", FileSymbol::with_item), ["(a, b) as c"]);
    assert_eq!(texts("with (a, *b): c", FileSymbol::with_item), ["(a, *b)"]);
    check(&["with (a as b, c,): d", "with (yield): a"], &["with (a as b) as c: d", "with a,: b"]);
}

#[test]
fn patterns() {
    let case = |pattern| format!("match x:\n case {pattern}: pass");
    check(
        &["-1 + 2j", "a.b | 'c' as d", "*_, a", "{1: _, _.a: b, **c}", "C(a, b=1, _=2,)"].map(case),
        &["1 + 2", "*a", "a as _", "{**_}", "{**a, 1: b}", "{a: 1}", "_.a", "C(a=1, b)", "C(a, _=1)"].map(case),
    );
}

#[test]
fn arguments_and_parameters_have_an_order() {
    check(
        &["f(a, *b, c, d=1, *e, **f, g=2,)", "f(a for a in b)", "def f(a, b=1, /, c=2, *d: *e, f, **g,): h"],
        &["f(a=1, b)", "f(**a, *b)", "f(a for a in b, c)", "def f(a=1, /, b): c", "lambda *: 1", "lambda *, **a: 1"],
    );
}

#[test]
fn fstrings_nest() {
    assert_eq!(texts(r#"f"{f"{a:=5}" + {1: 2}[1]!r:>{b}}""#, FileSymbol::format_spec), ["=5", ">{b}"]);
    check(
        &[r"f'{{\N{EM DASH}\{a}}}'", r"rf'\N{a.b}'", "f'{a # }'\n}'", "f'''{a = :'\n}'''", "f'{a:{b:{c}}}'"],
        &["f'}'", "f'{}'", "f'{a!x}'", "f'{a! r}'", "f'{lambda: 1}'", "f'{a:'}'", "f'{a:\nb}'", "f'{a:{b:{c:{d}}}}'"],
    );
}

#[test]
fn literals() {
    check(
        &["0_0 + 01.5 + 1.e1j + 0x_f", "1if a else 0xfor b", r"'\q\\x' r'\x'", r"b'\u' Rb''", "''''a''' ''"],
        &["01", "1_", "0or 1", "raise 1from a", r"'\x4'", r"'\U00110000'", r"f'\N'", "b'é'", "b'' f''", "'''a'"],
    );
}

#[test]
fn lines() {
    check(
        &["a = \\\n  1", "if a:\n\x0C\tb\n\tc", "if a:\n\\\n  b\n  c", "a # \\\n"],
        &["a \\\n", "a \\ \nb", " a", "\\\n a", "if a:\n\tb\n        c", "if a:\n  b\n c"],
    );
}

#[test]
fn limits_are_those_of_cpython() {
    let brackets = |depth| "[".repeat(depth) + &"]".repeat(depth);
    let blocks = |depth| (0..depth).map(|level| format!("if a:\n{}", " ".repeat(level + 1))).collect::<String>() + "b";
    let fstrings = |depth| "f'{".repeat(depth) + "a" + &"}'".repeat(depth);
    check(
        &[brackets(200), blocks(99), fstrings(149), "1".repeat(4300)],
        &[brackets(201), blocks(100), fstrings(150), "1".repeat(4301)],
    );
}

#[test]
fn files_are_decoded_as_they_declare() {
    let errors =
        |bytes: &[u8]| decode(bytes).map_or_else(|failure| failure.first_lines(), |text| PYTHON.capture(&text).1);
    assert_eq!(decode(b"\r\n# coding=Latin_1\r\xE9").unwrap(), "\n# coding=Latin_1\né");
    for valid in [&b"\xEF\xBB\xBFa"[..], b"a # \xE9", b"# coding: sjis\n'\x95\\'", b"a\n# coding: none"] {
        assert_eq!(errors(valid), [""; 0]);
    }
    for (invalid, error) in [
        (&b"a = '\xE9'"[..], "1:6: this byte is not UTF-8"),
        (b"a\xE9 = 1", "1:2: this byte is not UTF-8"),
        (b"\n# coding: none", "2:1: unknown encoding `none`"),
        (b"# coding: ascii\n# \xE9", "2:3: this byte is not ASCII"),
        (b"\xEF\xBB\xBF# coding: latin-1", "1:1: after a byte-order mark"),
        (b"a # \0", "1:5: a source file cannot contain a null byte"),
    ] {
        assert!(errors(invalid).concat().starts_with(error), "{:?}", errors(invalid));
    }
}

#[test]
fn every_error_is_reported_in_order() {
    let text = "def f(a b):\n    return '\\x'\n\nprint(a,, b)\nc = f'{d!e}'\n";
    assert_eq!(PYTHON.error_places(text), ["1:9", "2:13", "4:9", "5:10"]);
}

#[test]
fn views_tell_parameters_and_arguments_apart() {
    let tree = FileParser::tree("def f(a, /, b, c=1, *d, e, **g): h(i, *j, k=2, *l, **m)").unwrap();
    let function = tree.root().descendants().find_map(ast::FunctionDef::of).unwrap();
    let parameters = function.parameters().unwrap();
    assert_eq!(parameters.required().map(|it| it.name().text()).collect::<String>(), "ab");
    assert_eq!(parameters.optional().map(|it| it.node().text()).collect::<String>(), "c=1");
    assert_eq!(parameters.vararg().unwrap().name().text(), "d");
    assert_eq!(parameters.kwarg().unwrap().name().text(), "g");
    let arguments = tree.root().descendants().find_map(ast::Call::of).unwrap().arguments().unwrap();
    assert_eq!(arguments.starred().map(|it| it.value().node().text()).collect::<String>(), "jl");
    assert_eq!(arguments.keywords().map(|it| it.name().text()).collect::<String>(), "k");
}
