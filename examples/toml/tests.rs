use super::TOML;
use super::document::Value;
use super::syntax::{TomlParser, parse};

/// The JSON for `text`, with each scalar as `type:value`, and without quotes.
fn values(text: &str) -> String {
    let (json, errors) = TOML.capture(text);
    assert_eq!(errors, [""; 0], "{text}");
    json.trim_end().replace(r#"{"type": ""#, "").replace(r#"", "value": ""#, ":").replace("\"}", "").replace('"', "")
}

fn first_error(text: &str) -> String {
    TOML.capture(text).1.into_iter().next().unwrap_or_else(|| panic!("accepted: {text}"))
}

#[test]
fn reads_the_sample() {
    assert_eq!(TomlParser::BACKEND, "descent");
    assert_eq!(
        values(include_str!("sample.toml")),
        "{hours: {from: time-local:21:30:00, next: datetime:2031-01-02T21:30:00.5+01:00}, \
         name: string:Hill \\Top\\ ★, opened: date-local:1987-03-14, \
         site: {height: {metres: integer:2150}, latitude: float:46.25, longitude: float:-7.5}, \
         telescope: [{mirror: integer:600, notes: string:Recoated last year.}, \
         {filters: [[string:U, string:B], [[string:V]]], remote: bool:true}]}"
    );
}

#[test]
fn what_looks_like_a_value_can_be_a_key() {
    assert_eq!(
        values("1.5 = 1.5\ntrue = true\n2024-01-01 = -inf\n[[0x1.nan]]"),
        "{0x1: {nan: [{}]}, 1: {5: float:1.5}, 2024-01-01: float:-inf, true: bool:true}"
    );
}

#[test]
fn a_string_is_borrowed_unless_it_has_escapes() {
    let table = parse("a = \"é\"\nb = '''\r\n\\'x'''''\nc = \"\"\"\\U0001F600\\t\\ \n\n \"\"\"\"").unwrap();
    assert!(matches!(&table.entries["a"], Value::String(std::borrow::Cow::Borrowed("é"))));
    assert_eq!(table.entries["b"], Value::String("\\'x''".into()));
    assert_eq!(table.entries["c"], Value::String("😀\t\"".into()));
}

#[test]
fn a_table_is_defined_once() {
    assert_eq!(values("[a.b]\n[a]\nc.d = 1\n[a.c.e]"), "{a: {b: {}, c: {d: integer:1, e: {}}}}");
    assert_eq!(values("[[a]]\n[a.b]\n[[a]]\n[a.b]"), "{a: [{b: {}}, {b: {}}]}");
    let twice = [
        "a = 1\n'a' = 2",
        "[a]\n[a]",
        "a.b = 1\n[a]",
        "[b.a]\n[b]\na.c = 1",
        "a = {}\n[a.b]",
        "a = {}\na.b = 1",
        "a = [{}]\n[[a]]",
        "a = []\n[a.b]",
        "[[a]]\n[a]",
        "[a]\n[[a]]",
        "b = { a = 1, a.c = 2 }",
    ];
    for text in twice {
        assert!(first_error(text).ends_with("`a` is already defined"), "{text}");
    }
}

#[test]
fn values_out_of_range_are_refused() {
    assert_eq!(values("a = 2000-02-29 23:59:60z"), "{a: datetime:2000-02-29T23:59:60Z}");
    assert_eq!(first_error("a = 1900-02-29"), "1:5: there is no day 29");
    assert_eq!(first_error("a = 2000-01-01T00:00:00+24:00"), "1:5: there is no hour 24");
    assert_eq!(first_error("a = 9_223_372_036_854_775_808"), "1:5: this integer does not fit in 64 bits");
    assert_eq!(first_error(r#"a = "\uD800""#), "1:5: U+D800 is not a character");
}

#[test]
fn nesting_is_limited() {
    assert!(first_error(&format!("a{} = 1", ".a".repeat(10_000))).ends_with("a key has more than 50 parts"));
    assert!(first_error(&format!("a = {}", "[".repeat(10_000))).ends_with("nested more than 100 deep"));
}

#[test]
fn reports_every_error() {
    assert_eq!(TOML.error_places("a = 1\nb 2\nc = 3\nd = 4\n[e\nf = 5\n"), ["2:3", "5:3"]);
}
