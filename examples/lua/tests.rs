use crate::LUA;
use crate::syntax::ast::{Expr, ExprId, Exprs, Number, Var};
use crate::syntax::{ChunkParser, parse};
use grammar::ErrorKind;

fn show(exprs: &Exprs, id: ExprId) -> String {
    match &exprs[id] {
        Expr::Var(Var::Name(name)) => name.text.into(),
        Expr::Var(Var::Field(table, field)) => format!("{}.{field}", show(exprs, *table)),
        Expr::Call(call) => {
            let arguments: Vec<_> = call.arguments.iter().map(|&argument| show(exprs, argument)).collect();
            format!("{}[{}]", show(exprs, call.callee), arguments.join(" "))
        }
        Expr::Unary(operator, operand) => format!("({operator:?} {})", show(exprs, *operand)),
        Expr::Binary(left, operator, right) => format!("({} {operator:?} {})", show(exprs, *left), show(exprs, *right)),
        other => format!("{other:?}"),
    }
}

fn with_expr<T>(text: &str, inspect: impl Fn(&Exprs, ExprId) -> T) -> T {
    let source = format!("return {text}");
    let chunk = parse(&source).unwrap();
    inspect(&chunk.exprs, chunk.block.returns.as_ref().unwrap()[0])
}

#[test]
fn the_sample_parses_by_descent() {
    assert_eq!(ChunkParser::BACKEND, "descent");
    assert_eq!(parse(include_str!("sample.lua")).unwrap().block.stats.len(), 7);
    assert_eq!(LUA.error_places(include_str!("sample.lua")), [""; 0]);
    assert_eq!(LUA.error_places("# any first line\nx = = 1"), ["2:5"]);
}

#[test]
fn operators_bind_as_the_manual_says() {
    for (text, shape) in [
        ("a or b and c < d", "(a Or (b And (c Less d)))"),
        ("a | b ~ c & d << e", "(a BitOr (b BitXor (c BitAnd (d ShiftLeft e))))"),
        ("a .. b .. c + d", "(a Concat (b Concat (c Add d)))"),
        ("a - b - c // d", "((a Subtract b) Subtract (c FloorDivide d))"),
        ("-a ^ -b ^ c", "(Negate (a Power (Negate (b Power c))))"),
        ("not a.b == #f(c)", "((Not a.b) Equal (Length f[c]))"),
    ] {
        assert_eq!(with_expr(text, show), shape);
    }
}

#[test]
fn a_parenthesis_on_a_new_line_continues_a_call() {
    assert_eq!(with_expr("f\n(g).x(a)", show), "f[g].x[a]");
    for (source, statements) in [("a = f\n(g)()", 1), ("f()\n(g)()", 1), ("a = f;\n(g)()", 3), ("a = 1\n(g)()", 2)] {
        assert_eq!(parse(source).unwrap().block.stats.len(), statements, "{source}");
    }
}

#[test]
fn numerals_have_values() {
    use Number::{Float, Integer};
    for (text, value) in [
        ("42", Integer(42)),
        ("0xffffffffffffffff", Integer(-1)),
        ("9223372036854775808", Float(9_223_372_036_854_775_808.0)),
        ("3.", Float(3.0)),
        (".5e+1", Float(5.0)),
        ("0x.8P-1", Float(0.25)),
        ("0xA.", Float(10.0)),
    ] {
        assert!(with_expr(text, |exprs, id| matches!(exprs[id], Expr::Number(found) if found == value)), "{text}");
    }
    assert_eq!(with_expr("0xE+1", show), "(Number(Integer(14)) Add Number(Integer(1)))");
    for text in ["3x", "1..2", "0x", "1e", "0x1p", "0x1pinf", "1_000"] {
        assert_eq!(LUA.capture(&format!("x = {text}")).1, ["1:5: malformed number"], "{text}");
    }
}

#[test]
fn strings_have_values() {
    let cases: [(&str, &[u8]); 6] = [
        (r#""a\tb\"\65\x41\2550""#, b"a\tb\"AA\xFF0"),
        ("'a\\z \n  b\\\r\nc'", b"ab\nc"),
        (r"'\u{41}\u{e9}\u{20AC}\u{1F600}'", "Aé€😀".as_bytes()),
        (r"'\u{7FFFFFFF}'", b"\xFD\xBF\xBF\xBF\xBF\xBF"),
        ("[[\r\na\r\nb\\n]]", b"a\nb\\n"),
        ("[==[]]]=]]==]", b"]]]=]"),
    ];
    for (text, value) in cases {
        assert!(with_expr(text, |exprs, id| matches!(&exprs[id], Expr::String(found) if found == &value)), "{text}");
    }
    for text in [r"'\q'", r"'\256'", r"'\x4'", r"'\u{}'", r"'\u{80000000}'", "'a\nb'", "[=[a]]"] {
        assert_eq!(parse(&format!("x = {text}")).unwrap_err().span().start, 4, "{text}");
    }
}

#[test]
fn comments_are_long_only_with_a_whole_opener() {
    assert_eq!(parse("--[=x\nf() --[[\nf()]] f() --").unwrap().block.stats.len(), 2);
    assert_eq!(LUA.error_places("f() --[[ never closed"), ["1:5"]);
}

#[test]
fn only_calls_are_statements_and_only_variables_are_targets() {
    for (source, column) in [("a.b c = 1", 5), ("f() = 1", 5), ("(a) = 1", 5), ("a, f() = 1", 8), ("return 1 f()", 10)]
    {
        assert_eq!(parse(source).unwrap_err().column(), column, "{source}");
    }
}

#[test]
fn every_error_is_reported() {
    let source = "local a = = 1\nprint(a)\nif a print(1) end\nprint(a)\nb = 3x\nprint(a)\nprint(a";
    assert_eq!(LUA.error_places(source), ["1:11", "3:6", "5:5", "7:8"]);
}

#[test]
fn scopes_are_checked() {
    for source in [
        "while a do if b then break end end",
        "goto done; local a; ::done:: ;",
        "do ::a:: end ::a::",
        "local a <const> = 1; local a = 2; a = 3",
        "local self <const> = 1; function t:m(...) self = ... end",
    ] {
        assert_eq!(LUA.error_places(source), [""; 0], "{source}");
    }
    for (source, place) in [
        ("while a do f(function() break end) end", "1:25"),
        ("goto a; do ::a:: end", "1:6"),
        ("goto a; local b; ::a:: f(b)", "1:6"),
        ("repeat goto a; local b; ::a:: until b", "1:13"),
        ("::a:: do ::a:: end", "1:12"),
        ("function f() return { ... } end", "1:23"),
        ("local a <close> = 1; function f() a = 2 end", "1:35"),
        ("local a <close>, b <close>", "1:18"),
        ("local a <final>", "1:9"),
        (&"local a\n".repeat(300), "201:7"),
    ] {
        assert_eq!(LUA.error_places(source), [place], "{source}");
    }
}

#[test]
fn chains_have_no_limit_but_nesting_has() {
    for link in ["1 + ", "- ", "a .. ", "f()."] {
        assert_eq!(LUA.error_places(&format!("x = {}a", link.repeat(100_000))), [""; 0], "{link}");
    }
    assert_eq!(LUA.error_places(&format!("{}{}", "f(function() ".repeat(150), "end) ".repeat(150))), [""; 0]);
    assert_eq!(parse(&"do ".repeat(100_000)).unwrap_err().kind(), ErrorKind::TooDeep);
}

#[test]
fn every_function_runs_on_a_small_stack() {
    let sample = include_str!("sample.lua");
    let deep = "if x then y = { f(function() ".repeat(10) + "do end" + &" end) } end".repeat(10);
    let parentheses = format!("x = {}1{}", "(".repeat(200), ")".repeat(200));
    let broken = deep.replace("do end", "do = end");
    let run = move || {
        for (source, errors) in [(sample, 0), (&deep, 0), (&parentheses, 0), (&broken, 1)] {
            assert_eq!(parse(source).is_ok(), errors == 0);
            assert_eq!(crate::syntax::parse_recovering(source).1.len(), errors);
            assert_eq!(ChunkParser::tree(source).is_ok(), errors == 0);
            assert_eq!(ChunkParser::tree_recovering(source).1.len(), errors);
            assert!(!ChunkParser::trace(source).to_string().is_empty());
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap();
}
