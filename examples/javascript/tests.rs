use crate::common::File;
use crate::syntax::{ScriptParser, ScriptSymbol, ast};
use crate::{JAVASCRIPT, count_statements, parse};

/// The count of top-level statements, or `None` if the text is refused.
fn statements(name: &str, text: &str) -> Option<usize> {
    Some(count_statements(&parse(File { name, text }).ok()?))
}

#[track_caller]
fn check(name: &str, valid: &[&str], invalid: &[&str]) {
    let refused: Vec<_> = valid.iter().filter(|text| statements(name, text).is_none()).collect();
    let accepted: Vec<_> = invalid.iter().filter(|text| statements(name, text).is_some()).collect();
    assert!(refused.is_empty() && accepted.is_empty(), "refused {refused:?}, and accepted {accepted:?}");
}

fn has(text: &str, kind: ScriptSymbol) -> bool {
    ScriptParser::tree(text).unwrap().root().descendants().any(|node| node.kind() == kind)
}

#[test]
fn the_name_of_a_file_tells_a_module_from_a_script() {
    let sample = include_str!("sample.mjs");
    assert_eq!(["a.mjs", "a.module.js", "a.js"].map(|name| statements(name, sample)), [Some(4), Some(4), None]);
    assert_eq!(JAVASCRIPT.capture("#!/bin/node\na; b").0, "test: ok (top-level statements: 2)\n");
    check("a.mjs", &["await a", "import.meta.url", "import { as as as } from 'a'"], &["a\n--> b", "with (a);", "010"]);
    check("a.js", &["var await", "<!-- a", "a\n  --> b", "a /*\n*/ --> b"], &["await a", "import.meta", " #!a"]);
}

#[test]
fn semicolons_are_inserted() {
    for (text, count) in [
        ("a\nb", 2),
        ("a\n(b)\n[c]\n`d`", 1),
        ("a\n++\nb", 2),
        ("a /*\n*/ b", 2),
        ("a\u{2028}b", 2),
        ("a\rb", 2),
        ("a\n/b/g", 1),
        ("var a\n/b/.test(c)", 2),
        ("a = () => {}\n(b)", 2),
        ("async\nfunction f() {}", 2),
        ("async\n(a)", 1),
        ("a\nasync function f() {}", 2),
        ("let\na", 1),
        ("if (a) let\nb", 2),
        ("do ; while (a) b", 2),
        ("do ; while (a);", 1),
    ] {
        assert_eq!(statements("a.js", text), Some(count), "{text}");
    }
    let invalid = ["a b", "for (a\nb\n);", "if (a)\nelse b", "throw\na", "a\n=> b", "async\n(a) => b"];
    check("a.js", &["class A { a\n b = 1\n *c\n static d }", "{ a } b"], &invalid);
}

#[test]
fn forks_tell_patterns_from_expressions() {
    assert!(has("({ a, b: [c] })", ScriptSymbol::object_literal));
    assert!(has("({ a, b: [c] } = d)", ScriptSymbol::assignment_pattern));
    assert!(has("({ a, b: [c] }) => d", ScriptSymbol::binding_pattern));
    assert!(has("async (a, ...b)", ScriptSymbol::arguments));
    assert!(has("async (a, ...b) => c", ScriptSymbol::formal_parameters));
    let valid = ["[(a), b.c, ...d[0]] = e", "(a) = 1", "f().a++", "for ({ a = 1 } of b);"];
    let invalid = ["1 = a", "f() = a", "a + b = c", "([a]) = b", "a?.b = c", "[a] += b", "({ a = 1 })", "(a.b) => c"];
    check("a.js", &valid, &invalid);
}

#[test]
fn keywords_depend_on_their_place() {
    assert!(has("function* f() { yield /a/g }", ScriptSymbol::REGEX));
    assert!(!has("function* f() { function g() { yield /a/g } }", ScriptSymbol::REGEX));
    assert!(has("async () => await /a/g", ScriptSymbol::REGEX));
    assert!(!has("async () => a, await /a/g", ScriptSymbol::REGEX));
    let valid =
        ["for (let of of of);", "for (async of => 1;;);", "for (let in a);", "({ get, set: 1, async get() {} })"];
    let invalid = ["function* f() { var yield }", "if (a) let [b] = c", "for (async of a);", "for (let.a of b);"];
    check("a.js", &valid, &invalid);
}

#[test]
fn operators_and_literals_have_their_limits() {
    let valid =
        ["(-a) ** -b", "a ?? b ?? c", "a?.5:1", "1..a", "f`\\u`", "`${{ a: `${b}` }}$`", "for (a ? b in c : d;;);"];
    let invalid =
        ["-a ** b", "a ?? b || c", "3in a", "1.a", "1__0", "`\\u`", "a?.b`c`", "for (a in b;;);", "new a?.b()"];
    check("a.js", &valid, &invalid);
}

#[test]
fn some_early_errors_are_found() {
    let valid = ["'\\1'; 010", "'use strict'.a; 010", "'use strict'; a.static, '\\\\1\\0'", "a.\\u0069f"];
    let invalid =
        ["return", "() => new.target", "'\\1'; 'use strict'", "class A { a() { 010 } }", "\\u0069f", "a\\u002a"];
    check("a.js", &valid, &invalid);
}

#[test]
fn a_phrase_that_is_almost_valid_is_refused() {
    check("a.js", &["a == #b in c", "const a = 1, [b] = c"], &["a + #b in c", "a?.b\n`c`", "const a"]);
    assert_eq!(JAVASCRIPT.error_places("a; /* b c\nd e"), ["1:4"]);
}

#[test]
fn every_error_is_reported() {
    assert_eq!(JAVASCRIPT.error_places("let a = ;\nf(a);\nif (a b) c;\nf(a);\nb = [1 2];\n"), ["1:9", "3:7", "5:8"]);
}

#[test]
fn long_and_nested_forks_finish() {
    let long = format!("([{}])", "{ a: b, c }, ".repeat(2_000));
    let nested = format!("{}a{}", "(a = [{ b: ".repeat(100), "}])".repeat(100));
    let with_effects = format!("async function f() {{ (a = async () => {{ {} }}) }}", "await (() => b);".repeat(2_000));
    check("a.js", &[&long, &nested, &with_effects], &[]);
}

#[test]
fn views_name_the_parts() {
    let tree = ScriptParser::tree("if (a) if (b) f(c, ...d); else e").unwrap();
    let ifs = tree.root().descendants().filter_map(ast::IfStatement::of);
    let parts: Vec<_> = ifs.map(|it| (it.test().node().text(), it.otherwise().map(|it| it.node().text()))).collect();
    assert_eq!(parts, [("a", None), ("b", Some("e"))]);
    assert_eq!(tree.root().descendants().find_map(ast::Call::of).unwrap().arguments().elements().count(), 2);
}
