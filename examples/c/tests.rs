use crate::C;
use crate::syntax::{TranslationUnitParser, TranslationUnitSymbol};

/// For each `T * x` in `text`, after `typedef int T;`: `d` if it declares, and `m` if it multiplies.
fn readings(text: &str) -> String {
    let source = format!("typedef int T; {text}");
    let tree = TranslationUnitParser::tree(&source).unwrap_or_else(|error| panic!("{}", error.render(&source)));
    let uses =
        tree.root().descendants().filter(|node| node.is_token() && source[node.span().start..].starts_with("T * x"));
    uses.map(|token| if token.kind() == TranslationUnitSymbol::TYPEDEF_NAME { 'd' } else { 'm' }).collect()
}

#[test]
fn the_sample_parses() {
    assert_eq!(C.capture(include_str!("sample.c")).0, "test: ok (external declarations: 6)\n");
}

#[test]
fn typedef_names_have_exact_scopes() {
    for (text, expected) in [
        ("void f() { T * x; { int T; T * x; } T * x; }", "dmd"),
        ("void f() { T T; T * x; }", "m"),
        ("void f() { unsigned (T); T * x; }", "m"),
        ("void f(int T) { T * x; } T * x;", "md"),
        ("void f(int T, int a[T * x]); T * x;", "md"),
        ("void f(int (T), T * x);", "d"),
        ("int (*f(int a))(int T) { T * x; }", "d"),
        ("int (*f(int T))(int a) { T * x; }", "m"),
        ("void f() { int T(T * x), a = T * x; }", "dm"),
        ("void f() { for (int T;;) if (a) T * x; T * x; }", "md"),
        ("void f() { if (a) (enum { T }) 0; else (void (*)(T * x)) 0; T * x; }", "dd"),
        ("void f() { enum { T = sizeof(void (T * x)), U = T * x }; }", "dm"),
        ("void f() { struct T { int T; } s; T: s.T; T * x; }", "d"),
        ("void f() { typedef struct { int a; } U; int T; T * x; { U typedef T; T * x; } }", "md"),
        ("void f() { typedef int g(int T, int a[T * x]); }", "m"),
        ("int f(a) T a; { T * x; }", "d"),
    ] {
        assert_eq!(readings(text), expected, "{text}");
    }
}

#[test]
fn extensions_and_rare_forms_parse() {
    for text in [
        "__extension__ typedef __signed__ long long int a __attribute__((aligned(8), mode(__DI__)));",
        "extern int f(const char *__restrict, __builtin_va_list) __asm__(\"\" \"g\") __attribute__((const));",
        "void (__attribute__((noreturn)) *f)(__attribute__((unused)) int a, int (__attribute__((b)) int));",
        "int f(int a) { return __extension__({ __typeof__(a) b = a ?: 1; b; }); }",
        "void f(int a) { switch (a) { case 1 ... 3: __attribute__((fallthrough)); default: goto *&&end; } end:; }",
        "void f(int a) { asm volatile(\"\" : [b] \"=r\"(a) :: \"memory\"); }",
        "int asm, typeof; void f() { asm = typeof; }",
        "_Static_assert(_Generic(0x1p-2f, float: 1, default: 0), u8\"a\");",
        "int a<:2:> = <% [1] = L'\\0' %>;\n  #pragma once\nvoid f(int a[static const 1], int b[*]);",
    ] {
        assert_eq!(C.capture(text).1, [""; 0], "{text}");
    }
}

#[test]
fn invalid_text_is_refused() {
    for text in
        ["T a;", "f() {}", "int a = 08;", "int a = 1.2.3;", "typedef int T; int a = T;", "int a; # 1", "#include <a>"]
    {
        assert_ne!(C.error_places(text), [""; 0], "{text}");
    }
}

#[test]
fn every_error_is_reported_with_its_origin() {
    let text = "int a = ;\n# 40 \"b.h\" 1\ntypedef int T;\nT b[1;\n#line 7\nT c = 1 2;\n";
    assert_eq!(C.error_places(text), ["1:9", "4:6", "6:9"]);
    let failure = crate::check(crate::File { name: "test", text }, &mut Vec::new());
    let Err(crate::Failure::Input(errors)) = failure else { panic!("{failure:?}") };
    let origins: Vec<_> = errors.iter().map(|error| Some(error.split_once("comes from ")?.1)).collect();
    assert_eq!(origins, [None, Some("b.h:41"), Some("b.h:7")]);
}

#[test]
fn a_long_chain_of_else_if_finishes() {
    assert_eq!(readings(&format!("void f() {{ {} b; T * x; }}", "if (a) b; else ".repeat(1_000))), "d");
}
