//! `import`.

use crate::{assert_has, run};

/// The source for `yacc`, which must compile without a warning.
#[track_caller]
fn import(yacc: &str) -> String {
    let source = run("import", yacc, &[]).ok();
    let checked = run("check", &source, &[]);
    assert_eq!((checked.status, checked.err.as_str()), (Some(0), ""), "{source}");
    source
}

#[test]
fn converts_a_calculator() {
    let yacc = r#"
%{
#include <stdio.h>
static const char *end = "%}"; /* %} */
%}
%union { int value; }
%token <value> NUM 258
%token PLUS "+" SPARE
%left "+" '-'
%precedence NEG
%type <value> exp
%start lines
%%
exp[sum] : exp[a] "+" exp[b] { $sum = $a + $b; }
    | '-' exp %prec NEG { $$ = -$2; }
    | NUM
lines: %empty
    | lines { puts("} {"); /* } */ } exp '\n' { putchar('}'); // }
      }
    | lines error '\n'
    ;
%%
int main(void) { return yyparse(); } ' "
"#;
    let expected = r#"// Imported from a yacc grammar. What is left to do:
// - Add `ignore` lines for comments. White space between tokens is skipped already.
// - Write the types and actions in Rust: the C code is dropped.
// - Fill in or remove each `({})`, which stands for a mid-rule action.
// - Give a pattern to each token that only has a placeholder: NUM.
// - Tokens left out, as nothing uses them: SPARE.

grammar::grammar! {
    #![parser(lalr)]

    PLUS = "+";

    // Placeholders
    NUM = "NUM";

    left PLUS "-";
    precedence NEG;

    exp
        -> exp PLUS exp
         | #[prec(NEG)] "-" exp
         | NUM;

    pub lines
        -> ()
         | lines ({}) exp "\n"
         | lines error "\n";
}
"#;
    assert_eq!(import(yacc), expected);
    run("parse", expected, &["--text", "NUM + - NUM\n"]).ok();
}

#[test]
fn keeps_yaccs_conflicts() {
    let dangling = "%token IF ELSE X\n%%\ns: IF s | IF s ELSE s | X;";
    assert_has(&import(dangling), &["#![conflicts(shift_reduce = 1)]"]);
    assert_has(&import(&format!("%expect 1\n{dangling}")), &["#![conflicts(shift_reduce = 1)]"]);
    // Each mid-rule action is a rule of its own.
    assert_has(&import("%%\ns: { a(); } 'x' 'y' | { b(); } 'x' 'z';"), &["#![conflicts(reduce_reduce = 1)]"]);
    // The rule that comes first in the file wins, not the one that is used first.
    let source = import("%%\ns: a | b; b: 'x'; a: 'x';");
    assert_eq!(run("parse", source, &["--sexp", "--text", "x"]).ok(), "(s (b \"x\"))\n");

    let wrong = run("import", format!("%expect 0\n{dangling}"), &[]);
    assert_has(&wrong.out, &["pub s"]);
    assert_has(&wrong.fails(1), &["shift/reduce", "was converted"]);
}

#[test]
fn an_alternative_without_precedence_still_yields_to_a_shift() {
    for yacc in [
        "%token N\n%no-default-prec\n%left '+'\n%expect 1\n%%\ne: e '+' e | N;",
        "%token N NONE\n%left '+'\n%expect 1\n%%\ne: e '+' e %prec NONE | N;",
    ] {
        let source = import(yacc);
        assert_has(&source, &["had no precedence", "precedence LOWEST;\n    left \"+\";", "#[prec(LOWEST)] e"]);
        let tree = run("parse", source, &["--sexp", "--text", "N + N + N"]).ok();
        assert_eq!(tree.trim_end(), r#"(e (e "N") "+" (e (e "N") "+" (e "N")))"#);
    }
}

#[test]
fn expect_is_not_held_against_other_conflicts_than_bison_counts() {
    let cut_off = "%left 'a'\n%%\ns: x 'a' | 'a' 'a' e; x: 'a'; e: e '+' e | 'n';";
    let cases = [
        ("%left error\n%expect 0\n%%\ne: e error e | 'n';".to_owned(), "conflicts(shift_reduce = 1)"),
        ("%token END 0\n%expect 1\n%%\ns: 'a' | 'a' END;".to_owned(), "parser(lalr)"),
        ("%expect-rr 2\n%%\ns: 'a';".to_owned(), "parser(lalr)"),
        (format!("%define lr.keep-unreachable-state\n%expect 1\n{cut_off}"), "parser(lalr)"),
    ];
    for (yacc, option) in cases {
        assert_has(&import(&yacc), &[option]);
    }
    assert_has(&run("import", "%glr-parser\n%expect-rr 2\n%%\ns: 'a';", &[]).fails(1), &["reduce/reduce"]);
}

#[test]
fn lr_type_picks_lr1() {
    let yacc = "%define lr.type ielr\n%%\ns: '1' a 'x' | '1' b 'y' | '2' a 'y' | '2' b 'x'; a: 'k'; b: 'k';";
    assert_has(&import(yacc), &["#![parser(lr1)]"]);
}

#[test]
fn falling_back_to_lalr_is_told_where_it_changes_the_parser() {
    let yacc = |rules: &str| format!("%token A\n%define lr.type ielr\n%expect 1\n%%\ns: 'i' s | 'i' s 'e' s | {rules}");
    let found = run("import", yacc("'a' x 'c' | 'a' y 'd' | 'b' x 'd' | 'b' y 'c'; x: A; y: A;"), &[]);
    let place = r#"after `"a" A`, on "d": lalr does `reduce x -> A`, lr1 does `reduce y -> A`"#;
    assert_has(&found.err, &["warning: Settle the conflicts", "in 2 places", place]);
    let source = found.ok();
    assert_has(&source, &["// - Settle the conflicts", place]);
    assert_has(&run("check", source, &[]).err, &["`y -> A` can never be parsed"]);

    // After `a A`, LR(1) has a conflict too, but `x` has no part in it.
    let settled = run(
        "import",
        yacc("'a' x 'c' | 'a' y 'd' | 'a' z 'd' | 'b' x 'd' | 'b' y 'f' | 'b' z 'g'; x: A; y: A; z: A;"),
        &[],
    );
    assert_has(&settled.err, &["in 1 place,", place]);

    let alike = run("import", yacc("A;"), &[]);
    assert_eq!((alike.err.as_str(), alike.out.contains("Settle")), ("", false));
}

#[test]
fn names_become_identifiers_and_stay_distinct() {
    let source = import(
        "%token left Self\n%left left\n%%\npub: a.b | a-b | a_b | type | mut; a.b: left; a-b: Self; a_b: '1'; type: '2'; mut: '3';",
    );
    assert_has(
        &source,
        &["pub pub_ -> a_b2 | a_b3 | a_b | type | mut_;", "a_b2 -> left_;", "a_b3 -> Self_;", "a.b to a_b2"],
    );
}

#[test]
fn tokens_with_the_same_text_stay_distinct() {
    let source =
        import(r#"%token A PLUS "+" %% s: A | 'A' | PLUS | '+' | "A" | '\x42' | '\103' | '\'' | '"' | "\\\t";"#);
    assert_has(
        &source,
        &[r#"A = "A_";"#, r#"PLUS = "PLUS";"#, r#"| "B" | "C" | "'" | "\"" | "\\\t";"#, "#![parser(lalr)]"],
    );
}

#[test]
fn passes_over_what_concerns_only_bison() {
    let yacc = r#"
%require "3.8"
%glr-parser
%define api.value.type {std::variant<int, char>}
%name-prefix="yy_"
%code requires { auto raw = R"x(")})x"; int million = 1'000; }
%destructor { free($$); } <*> WORD
%token <std::function<auto()->int>> WORD _("word")
%token END 0 "end of file"
%%
%token LATE;
s: t %dprec 1 %merge <pick> ; | LATE <int>{ $$ = 1; }[one] %?{ ok() } "word" = { old(); }
t: WORD | endless;
endless: endless WORD;
unused: 'u';
"#;
    assert_has(
        &import(yacc),
        &["| LATE ({}) ({}) WORD;", "t -> WORD;", "finish them: endless.", "GLR", "#![allow(unreachable_rule)]"],
    );
}

#[test]
fn a_faulty_file_gets_an_error_with_its_place() {
    let cases = [
        ("s: 'a';", "no `%%`"),
        ("%token A\n%%\n", "no rules"),
        ("%%\ns: 'a' { if (x) { };", "g:2:8"),
        ("%%\ns: 'a;\n", "never closed"),
        ("%%\ns: '\\q';", "escapes"),
        ("%%\ns: missing;", "`missing` is not declared"),
        ("%token s\n%%\ns: 'a';", "is a token"),
        ("%start t\n%%\ns: 'a';", "`t` has no rule"),
        ("%%\ns: s 'a';", "no input can finish"),
        ("%%\ns: 'a' %prec;", "after `%prec`"),
        ("%%\ns 'a';", "expected `:`"),
    ];
    for (yacc, cause) in cases {
        assert_has(&run("import", yacc, &[]).fails(1), &[cause]);
    }
}

fn accepts(source: &str, input: &str) -> bool {
    let status = run("parse", source, &["--quiet", "--text", input]).status;
    assert!(matches!(status, Some(0 | 1)), "{input:?} ended with {status:?}");
    status == Some(0)
}

#[track_caller]
fn assert_language(yacc: &str, good: &[&str], bad: &[&str]) {
    let source = import(yacc);
    good.iter().for_each(|input| assert!(accepts(&source, input), "{input:?} is refused by\n{source}"));
    bad.iter().for_each(|input| assert!(!accepts(&source, input), "{input:?} is accepted by\n{source}"));
}

#[test]
fn finds_the_end_of_an_action_as_bison_does() {
    let actions = [
        "{ do <% f(); } while (0); }",
        "{ do { f(); %> while (0); }",
        "{ do <\\\n% f(); %\\\n> while (0); }",
        "{ a <<% b; }",
        "{ // one \\\n } two \\ \t\n } three\n }",
        "{ /\\\n* } *\\\n/ }",
        "{ /\\\n/ }\n }",
        "{ puts(\"a\\  \n}\"); }",
        "{ puts(\"\\\\\n\"}\"); }",
        "[\n\tname /* a */ // b\n]",
    ];
    for action in actions {
        assert_has(&import(&format!("%%\ns: 'a' {action} | 'b';")), &[r#"pub s -> "a" | "b";"#]);
    }
    import("%{\n// one \\\n%} two\n%}\n%%\ns: 'a';");
    // Outside C, a backslash continues no comment.
    assert_has(&import("%%\ns: 'a' // \\\n | 'b';"), &[r#""a" | "b""#]);
}

#[test]
fn quotes_inside_an_alias_are_not_part_of_the_token() {
    let yacc = r#"%token A "'->'" B "`do'" C "\"in\"" D "'\"'" E "end (E)" F "'''" %% s: A B C D E F "'of'";"#;
    assert_language(yacc, &["-> do in \" end ''' of"], &["'->' do in \" end ''' of"]);
    assert_has(&import(yacc), &["not a description: E."]);
}

#[test]
fn expect_also_expects_no_conflicts_of_the_other_kind() {
    let reduce_reduce = "%%\ns: a | b; a: 'x'; b: 'x';";
    let shift_reduce = "%%\ne: e e | 'x';";
    for head in ["%expect 0", "%expect 0 %expect-rr 1", "%glr-parser %expect 0"] {
        assert_has(&run("import", format!("{head}\n{reduce_reduce}"), &[]).fails(1), &["reduce/reduce"]);
    }
    assert_has(&run("import", format!("%glr-parser %expect-rr 0\n{shift_reduce}"), &[]).fails(1), &["1 shift/reduce"]);
    import(&format!("%expect-rr 0\n{shift_reduce}"));
    assert_has(&import("%%\ne: e e %expect 1 | 'x';"), &["is not checked in: e."]);
}

#[test]
fn a_rule_may_read_the_end_of_the_input() {
    let statements = "%%\nlist: item | list item; item: 'x' stop; stop: ';' | EOI;";
    for head in ["%token EOI 0", "%token EOI 0x0 \"the end\"", "%left EOI 0"] {
        assert_language(
            &format!("{head}\n{statements}"),
            &["x", "x;", "x; x", "x; x;"],
            &["", "x x", "x EOI", "x; x x"],
        );
    }
    assert_has(&import("%%\ns: e YYEOF; e: 'x';"), &["pub s -> e;"]);
    // The lexer gives the end again and again, and nothing else after it.
    assert_language("%%\ns: 'a' YYEOF YYEOF o | 'b' YYEOF 'c'; o: %empty | 'o';", &["a"], &["a o", "b", "b c"]);
    assert_language("%%\ns: t 'b' | t; t: 'a' YYEOF | 'c';", &["a", "c", "c b"], &["a b"]);
    assert_language("%%\ns: %empty | s l; l: { f(); } 'x' e; e: ';' | YYEOF;", &["", "x", "x; x"], &["x x"]);
    assert_has(&run("import", "%%\ns: YYEOF 'a';", &[]).fails(1), &["no input can finish"]);
}

#[test]
fn a_cycle_is_settled_as_any_other_conflict() {
    let yacc = "%%\nlist: '[' items ']'; items: items gap item | %empty; gap: ';' | %empty; item: 'x' | %empty;";
    assert_language(yacc, &["[]", "[x x]", "[;;x;]"], &["[", "[x", "[[", "[x ?", "[] x"]);
    let tree = run("parse", import(yacc), &["--sexp", "--text", "[;]"]).ok();
    assert_eq!(tree.trim_end(), r#"(list "[" (items (items) (gap ";") (item)) "]")"#);
    assert_language("%%\ns: s | 'x';", &["x"], &["x x", ""]);
    assert_language("%left LOW\n%left ';'\n%%\ns: a ';'; a: a %prec LOW | 'x';", &["x;"], &["x x", "x"]);
    for command in ["sets", "table", "report", "generate"] {
        run(command, import(yacc), &[]).ok();
    }
    assert_has(&run("rewrite", import(yacc), &[]).fails(1), &["cannot rewrite"]);
    assert_has(&run("import", format!("%expect 1\n{yacc}"), &[]).fails(1), &["shift/reduce"]);
}

#[test]
fn a_cycle_that_the_parser_would_never_leave_is_refused() {
    for rules in ["%start s\n%%\na: b | 'x'; b: a; s: a;", "%start s\n%%\ne: %empty; l: l e | 'x'; s: l;"] {
        assert_has(&run("import", rules, &[]).fails(1), &["forever"]);
    }
}

#[test]
fn a_glr_grammar_gets_forks_and_preferences() {
    let rules = "%%\ns: a %dprec 1 | b %dprec 2 | c %merge <both>; a: 'x'; b: 'x'; c: %?{ ok() } 'y';";
    let source = run("import", format!("%glr-parser %expect-rr 1\n{rules}"), &[]).out;
    assert_has(&source, &["#![parser(glr)]\n    #![allow(ambiguity)]", "-> #[prefer(1)] a\n", "| #[prefer(2)] b\n"]);
    assert_has(&source, &["`%merge` is left out", "`%?{…}` is left out", "Check each `#[prefer]`"]);

    let plain = import(rules);
    assert!(!plain.contains("#[prefer(") && !plain.contains("glr"), "{plain}");
    let large = import("%glr-parser\n%%\ns: 'a' %dprec 2000000000 | 'b' %dprec 7;");
    assert_has(&large, &["#![parser(glr)]\n\n", r#"#[prefer(2)] "a""#, r#"#[prefer(1)] "b""#]);
    assert_has(&run("import", "%glr-parser\n%%\ns: s | 'x';", &[]).err, &["warning: Remove the cycle"]);
    assert_has(&run("import", "%%\ns: 'a' %dprec 0;", &[]).fails(1), &["positive number"]);
}
