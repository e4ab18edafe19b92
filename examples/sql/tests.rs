use crate::SQL;
use crate::syntax::{ScriptParser, ScriptSymbol};
use grammar::{ErrorKind, Node};

/// The text of `node`, with parentheses round each part that has several children.
fn grouped(node: Node<'_, '_, ScriptSymbol>) -> String {
    match node.children().map(grouped).collect::<Vec<_>>().as_slice() {
        [] => node.text().into(),
        [only] => only.clone(),
        parts => format!("({})", parts.join(" ")),
    }
}

fn texts(source: &str, kind: ScriptSymbol) -> Vec<&str> {
    let tree = ScriptParser::tree(source).unwrap();
    tree.root().descendants().filter(|node| node.kind() == kind).map(|node| node.text()).collect()
}

#[test]
fn lists_the_samples_tables() {
    let lines = [
        "test: create_table (customers)",
        "test: create_table (customers, orders)",
        "test: insert (customers)",
        "test: update (orders)",
        "test: select (customers, orders, totals)",
        "test: delete (main.customers, orders)",
    ];
    assert_eq!(SQL.capture(include_str!("sample.sql")), (lines.join("\n") + "\n", vec![]));
    ScriptParser::parse(include_str!("sample.sql")).unwrap();
}

#[test]
fn keywords_ignore_case_and_soft_ones_are_names_too() {
    let source = "SeLeCt left, key desc FROM by LEFT JOIN replace ORDER BY by DESC, desc desc";
    assert_eq!(texts(source, ScriptSymbol::NAME), ["left", "key", "desc", "by", "replace", "by", "desc"]);
    assert_eq!(texts("select case end when end then end end end", ScriptSymbol::END), ["end"]);
    assert_eq!(texts(r#"select "from", [a b], `c`, selects, é"#, ScriptSymbol::NAME).len(), 5);
    assert_eq!(SQL.error_places("select 1 from select"), ["1:15"]);
}

#[test]
fn operators_bind_as_in_sqlite() {
    for (text, shape) in [
        ("a or b and not c = d", "(a or (b and (not (c = d))))"),
        ("a between b and c and d", "((a between b and c) and d)"),
        ("a is not b < c", "(a is not (b < c))"),
        ("a = b not like c + d escape e", "((a = b) not like (c + d) escape e)"),
        ("a | b + c * d || e", "(a | (b + (c * (d || e))))"),
        ("a || - b collate c", "(a || ((- b) collate c))"),
    ] {
        let source = format!("select {text}");
        assert_eq!(grouped(ScriptParser::tree(&source).unwrap().root()), format!("(select {shape})"));
    }
}

#[test]
fn on_after_a_join_is_its_condition() {
    let joined = "insert into t select * from a join b on conflict on conflict do nothing";
    assert_eq!(texts(joined, ScriptSymbol::join), ["join b on conflict"]);
    assert_eq!(texts(joined, ScriptSymbol::upsert), ["on conflict do nothing"]);
}

#[test]
fn every_error_is_reported() {
    let source = "select a,, b from t;\ndelete from t;\ninsert t values (1);\ndelete from t;\nupdate t set a = 'x";
    assert_eq!(SQL.error_places(source), ["1:10", "3:8", "5:18"]);
}

#[test]
fn chains_have_no_limit_but_nesting_has() {
    for link in ["1 + ", "- ", "not ", "1 union select "] {
        assert_eq!(SQL.capture(&format!("select {}1", link.repeat(20_000))).0, "test: select ()\n", "{link}");
    }
    ScriptParser::parse(&format!("select {}1{}", "(".repeat(500), ")".repeat(500))).unwrap();
    assert_eq!(ScriptParser::tree(&"select (".repeat(100_000)).unwrap_err().kind(), ErrorKind::TooDeep);
}
