//! `import` of ANTLR grammars. The trees and verdicts here are those of ANTLR 4.13, less its `EOF`.

use crate::{Folder, assert_has, run};

/// An imported grammar, which compiles without a warning and is laid out as `fmt` would do it.
struct Imported {
    source: String,
}

impl Imported {
    /// Imports a combined grammar with these `rules`.
    #[track_caller]
    fn combined(rules: &str) -> Self {
        Self::checked(run("import", format!("grammar G;\n{rules}"), &[]).ok())
    }

    /// Imports a parser grammar, which finds its lexer beside it.
    #[track_caller]
    fn split(lexer: &str, parser: &str) -> Self {
        let folder = Folder::new()
            .with("L.g4", format!("lexer grammar L;\n{lexer}"))
            .with("P.g4", format!("parser grammar P;\noptions {{ tokenVocab = L; }}\n{parser}"));
        Self::checked(folder.run(&["import", "P.g4"]).ok())
    }

    #[track_caller]
    fn checked(source: String) -> Self {
        let checked = run("check", &source, &[]);
        assert_eq!((checked.status, checked.err.as_str()), (Some(0), ""), "{source}");
        assert_eq!(run("fmt", &source, &["--check"]).status, Some(0), "{source}");
        Self { source }
    }

    /// `tree` is an s-expression with `'` for `"`.
    #[track_caller]
    fn parses(&self, input: &str, tree: &str) -> &Self {
        let parsed = run("parse", &self.source, &["--sexp", "--text", input]);
        assert_eq!(parsed.out.trim_end(), tree.replace('\'', "\""), "{}{}", parsed.err, self.source);
        self
    }

    #[track_caller]
    fn refuses(&self, input: &str) -> &Self {
        run("parse", &self.source, &["--text", input]).fails(1);
        self
    }

    /// Lines of comments count as one, since they are wrapped.
    #[track_caller]
    fn has(&self, parts: &[&str]) -> &Self {
        assert_has(&self.source.replace("\n//   ", " "), parts);
        self
    }
}

#[test]
fn converts_a_calculator() {
    let imported = Imported::combined(
        r"
/** A file is a list of sums. */
file : (sum ';')* EOF ;

sum
    : <assoc = right> sum '^' sum // binds tightest
    | '-' sum
    | sum ('+' | '-') sum
    // Operands.
    | '(' sum ')'
    | NUMBER
    ;

// No exponent.
NUMBER : DIGIT+ ('.' DIGIT+)? ;
fragment DIGIT : '0'..'9' ;
SPACE : [ \t\n]+ -> skip ;
",
    );
    let expected = r#"// Imported from the ANTLR grammar G.

grammar::grammar! {
    #![strict_whitespace]

    // No exponent.
    NUMBER = r"[0-9]+(\.[0-9]+)?";
    ignore r"[\t\n ]+"; // SPACE

    left "+" "-";
    precedence PREFIX;
    right "^";

    // A file is a list of sums.
    pub file -> (sum ";")*;

    sum
        -> sum "^" sum // binds tightest
         | #[prec(PREFIX)] "-" sum
         | sum ("+" | "-") sum
         // Operands.
         | "(" sum ")"
         | NUMBER;
}
"#;
    assert_eq!(imported.source, expected);
    imported
        .parses("-1^2-3;", "(file (sum (sum '-' (sum (sum '1') '^' (sum '2'))) '-' (sum '3')) ';')")
        .refuses("1\r;");
}

#[test]
fn reads_sets_escapes_and_negation() {
    Imported::combined(
        r"s : (WORD | SIGNS | FACE | QUOTED)* EOF ;
        WORD : [\p{Ll}_\u00C0-\u00C5]+ ;
        SIGNS : [\]\-^&~\\]+ ;
        FACE : '\u{1F600}' ;
        QUOTED : '<' ~('>' | [\n])* '>' ;",
    )
    .parses("é_Á]-^&&~~😀<a b>", "(s 'é_Á' ']-^&&~~' '😀' '<a b>')")
    .refuses("Z")
    .refuses("<\n>");
}

#[test]
fn the_longest_token_wins_and_then_the_first() {
    Imported::combined(
        "s : (name | hex | word | key)* EOF ; name : NAME ; hex : HEX ; word : IF ; key : 'do' ;
        HEX : [0-9a-f]+ ; NAME : [a-z]+ ; IF : 'if' ; SPACE : ' ' -> skip ;",
    )
    .parses("abc abz if do", "(s (hex 'abc') (name 'abz') (name 'if') (key 'do'))");
}

#[test]
fn ignores_case_by_option_and_by_fragments() {
    Imported::combined(
        "options { caseInsensitive = true; }
        s : 'go' NAME EXACT? EOF ;
        NAME : [a-z]+ ; EXACT options { caseInsensitive = false; } : '#x' ; SPACE : ' ' -> skip ;",
    )
    .parses("gO Home #x", "(s 'gO' 'Home' '#x')")
    .refuses("go home #X");
    Imported::combined("s : GO ; GO : G O ; fragment G : [gG] ; fragment O : 'o' | 'O' ;").has(&[r#"GO = "go"i;"#]);
}

#[test]
fn lazy_tokens_stop_early() {
    Imported::combined("s : TEXT* EOF ; TEXT : '<' .*? '>' | '<<' .*? '>>' ; REST : '#' .*? ('\\n' | EOF) -> skip ;")
        .parses("<a><<b>c>>#x\n<d>#y", "(s '<a>' '<<b>c>>' '<d>')");
}

#[test]
fn a_token_may_use_itself() {
    Imported::combined("s : X* EOF ; X : 'x' ; NOTE : '(' (NOTE | ~[()])* ')' -> skip ;")
        .parses("x(a(b(c))x)x", "(s 'x' 'x')")
        .has(&["nest only to the depth given", "NOTE (9)"]);
}

#[test]
fn converts_modes_channels_and_types() {
    Imported::split(
        "tokens { WORD } channels { NOTES }
        NAME : [a-z]+ -> type(WORD) ; OPEN : '{' -> pushMode(Inner) ; NOTE : '#' -> channel(NOTES) ; ON : '!' -> mode(Last) ;
        mode Inner; LETTER : [a-z] -> type(WORD) ; CLOSE : '}' -> popMode ;
        mode Last; REST : .+ ;",
        "s : (WORD | '{' | '}')* ('!' REST)? EOF ;",
    )
    .parses("ab#{cd}ef!{#", "(s 'ab' '{' 'c' 'd' '}' 'ef' '!' '{#')")
    .refuses("{#}")
    .has(&["Tokens on other channels are skipped", "NOTE.", "Several patterns give each of these tokens"]);
}

#[test]
fn skipped_text_may_leave_several_modes_or_none() {
    Imported::split(
        "X : 'x' ; HASH : '#' -> skip, pushMode(Line) ;
        mode Line; OPEN : '(' -> skip, pushMode(Inner) ; WORD : [a-z]+ -> skip ;
        mode Inner; DONE : ')' -> skip, popMode, popMode ; ELSE : '|' -> skip, popMode, mode(Rest) ;
        mode Rest; END : '.' -> skip, popMode ;",
        "s : X* EOF ;",
    )
    .parses("x#x()x#(|.x#x", "(s 'x' 'x' 'x')");
}

#[test]
fn a_token_made_with_more_is_a_node() {
    Imported::split(
        "OPEN : '<' -> more, pushMode(In) ; NOTE : '(' -> more, pushMode(Note) ;
        mode In; TEXT : '>' -> popMode ; PART : . -> more ;
        mode Note; END : ')' -> skip, popMode ; ANY : . -> more ;",
        "s : TEXT* EOF ;",
    )
    .parses("<a>(<)<>", "(s (TEXT '<' 'a' '>') (TEXT '<' '>'))")
    .has(&["made with `more`"]);
}

#[test]
fn rules_take_any_token_or_all_but_some() {
    Imported::combined("s : ('(' ~(')' | A)* ')' | '<' .*? '>')* EOF ; A : 'a' ; B : 'b' ; C : 'c' ;")
        .parses("(b<c)<a)><b>", "(s '(' 'b' '<' 'c' ')' '<' 'a' ')' '>' '<' 'b' '>')")
        .refuses("(a)");
    Imported::combined("s : (quote | .)* EOF ; quote : '<' .*? '>' ; A : 'a' ;")
        .parses("<a>a>", "(s (quote '<' 'a' '>') 'a' '>')");
}

#[test]
fn eof_may_end_an_inner_rule() {
    Imported::combined("s : line+ EOF ; line : 'x' (';' | EOF) ;")
        .parses("x;x;", "(s (line 'x' ';') (line 'x' ';'))")
        .parses("x;x", "(s (line 'x' ';') (line 'x' ''))")
        .refuses("xx");
    Imported::combined("s : line+ EOF ; line : 'x' end? ; end : ';' | EOF ;").parses("x", "(s (line 'x' (end '')))");
}

#[test]
fn entries_are_the_first_rule_and_those_that_end_in_eof() {
    let grammar = "grammar G; first : inner ; whole : inner EOF ; inner : asked 'x' ; asked : 'y' ;";
    Imported::checked(run("import", grammar, &["--entry", "asked"]).ok()).has(&[
        "pub first ->",
        "pub whole -> inner;",
        "\n    inner ->",
        "pub asked ->",
        "`parse_prefix` stops earlier: first, asked.",
    ]);
    assert_has(&run("import", grammar, &["--entry", "other"]).fails(2), &["no parser rule `other`"]);
}

#[test]
fn the_first_alternative_that_fits_wins() {
    Imported::combined(
        "s : stat EOF ;
        stat : 'if' stat ('else' stat)? | call ';' | cast ';' | cast '!' ;
        call : ID '(' ID ')' ; cast : ID '(' ID ')' ; ID : [a-z] ; SPACE : ' ' -> skip ;",
    )
    .has(&["#![ambiguity(first)]", "#[fork]"])
    .parses(
        "if if f(x); else t(x)!",
        "(s (stat 'if' (stat 'if' (stat (call 'f' '(' 'x' ')') ';') 'else' (stat (cast 't' '(' 'x' ')') '!'))))",
    );
}

#[test]
fn operators_may_be_rules_or_several_tokens() {
    Imported::combined("s : e EOF ; e : e times e | e '<' '<' e | e '<' e | N ; times : '*' ; N : [0-9] ;")
        .has(&["#[operators]"])
        .parses("1<2<<3*4", "(s (e (e '1') '<' (e (e '2') '<' '<' (e (e '3') (times '*') (e '4')))))");
}

#[test]
fn a_binary_operator_comes_before_a_postfix_one() {
    Imported::combined("s : e EOF ; e : e argument | '-' e | e '-' e | N ; argument : e ; N : [0-9] ;")
        .parses("1-2", "(s (e (e '1') '-' (e '2')))");
}

#[test]
fn labels_become_views() {
    Imported::combined(
        "s : items+=e (',' items+=e)* EOF ;
        e : leftSide=e op=('+' | '-') type=e # addExpr | N # number | '(' e ')' # number ; N : [0-9] ;",
    )
    .has(&[
        "#![views(ast)]",
        r#"items:e ("," items:e)*"#,
        r#"#[name(AddExpr)] left_side:e op:("+" | "-") type_:e"#,
        "a further Number in e to Number2",
    ]);
}

#[test]
fn a_grammar_overrides_what_it_imports() {
    let folder = Folder::new()
        .with("Main.g4", "grammar Main; import Base; s : item+ EOF ; value : 'b' ;")
        .with("Base.g4", "grammar Base; item : value ';' ; value : 'a' ;");
    Imported::checked(folder.run(&["import", "Main.g4"]).ok())
        .parses("b;", "(s (item (value 'b') ';'))")
        .refuses("a;")
        .has(&["Base.value"]);
    assert_has(&folder.run(&["import", "Main.g4", "--output", "Base.g4"]).fails(2), &["Base.g4"]);
}

#[test]
fn lists_the_code_that_is_left_out() {
    Imported::combined(
        r#"options { superClass = Base; }
        @parser::members { String close = "}"; /* } */ }
        s returns [int n] : {isReady()}? item[1] { $n = 1; } INDENT? EOF ;
        item[int depth] : 'x' ;"#,
    )
    .has(&[
        "`superClass = Base`",
        "`@parser::members { String close",
        "s: `returns [int n]`, `{isReady()}?`, `item[1]`, `{ $n = 1; }`",
        "placeholder for your pattern: INDENT.",
    ])
    .parses("x", "(s (item 'x'))");
}

#[test]
fn keeps_every_comment() {
    let grammar = "/* c01 */ grammar /* c02 */ G; // c03
        options { /* c04 */ caseInsensitive = true; }
        /** c05 */ s /* c06 */ : /* c07 */ ( A // c08
            | /* c09 */ 'b' ) # One // c10
          | /* c11 */ ; //! c12
        /// c13
        A : /* c14 */ B -> /* c15 */ channel(0) ; /* c16 /* */
        // c17
        fragment B : 'a' ; // c18
        // c19 \u{1b}[0m";
    let imported = Imported::checked(run("import", grammar, &[]).ok());
    (1..=19).for_each(|number| assert_eq!(imported.source.matches(&format!("c{number:02}")).count(), 1, "{number}"));
    assert!(!imported.source.contains('\u{1b}'));
}

#[test]
fn rules_keep_names_that_rust_reserves() {
    Imported::combined(
        "s : type error pub self Self EOF ; type : 't' ; error : 'e' ; pub : 'p' ; self : 's' ; Self : 'S' ;",
    )
    .parses("tepsS", "(s (type 't') (error 'e') (pub 'p') (self 's') 'S')");
}

#[test]
fn points_at_faults() {
    let deep = format!("s : {}'a'{} ;", "(".repeat(100_000), ")".repeat(100_000));
    let doubling: String = (0..40).map(|n| format!("fragment F{n} : F{0} F{0} ;", n + 1)).collect();
    for (rules, message) in [
        ("s : 'a' t : 'b' ;", "expected `;` before the next rule's name"),
        ("s : t ;", "there is no rule `t`"),
        ("s : A ; A : B ;", "there is no lexer rule `B`"),
        ("s : 'a' ; s : 'b' ;", "`s` is defined twice"),
        ("s : \"a\" ;", "single quotes"),
        ("s : 'a ;", "never closed"),
        ("s : 'a' { ;", "never closed"),
        ("s : A ; A : [z-a] ;", "ends before it starts"),
        ("s : A ; A : '\\q' ;", "is no escape"),
        ("s : A ; A : ~'ab' ;", "only single characters"),
        ("s : A ; A : 'a' -> pushMode(M) ;", "which is no mode"),
        ("import Other; s : 'a' ;", "cannot find `Other.g4`"),
        (&deep, "groups inside one another"),
        (&format!("s : A ; A : F0 ; {doubling} fragment F40 : 'a' ;"), "has more than"),
    ] {
        assert_has(&run("import", format!("grammar G;\n{rules}"), &[]).fails(1), &[message, "g:2:"]);
    }
}
