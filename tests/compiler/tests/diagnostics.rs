//! Every mistake but a conflict: one error each, on the right text, and never a panic.

use grammar_core::diagnostic::Diagnostic;
use proc_macro2::{TokenStream, TokenTree};

fn diagnostics(source: &str) -> Vec<Diagnostic> {
    grammar_core::compile(source.parse().expect("Rust tokens")).diagnostics
}

/// Each diagnostic as its code and the text that it points at.
fn summary(source: &str) -> Vec<String> {
    let line = |Diagnostic { code, span, .. }: Diagnostic| {
        format!("{code} at {}", span.first.join(span.last).and_then(|span| span.source_text()).unwrap_or_default())
    };
    diagnostics(source).into_iter().map(line).collect()
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(summary(source), [*expected], "{source}");
    }
}

/// One of each kind of statement, with and without what may stand before and after it.
const STATEMENTS: [&str; 13] = [
    r#"#[label("a name")] ID = r"[a-z]+""#,
    r#"INT = r"[0-9]+""#,
    r#"ignore r"--.*""#,
    r#"left "+" "-""#,
    "precedence NEG",
    "indent NEWLINE INDENT DEDENT",
    r#"pub program -> line*"#,
    r#"line -> ID "=" sum NEWLINE { () } | list<sum> NEWLINE INDENT line DEDENT { () }"#,
    r#"#[soft] TO = "to""#,
    r#"list<Item>: Vec<Item> -> "[" all:Item ** "," "]" { all }"#,
    r#"pub(crate) sum: Box<dyn Fn(u8) -> u8> ::= sum sign sum { f() } | #[prec(NEG)] TO sum { f() } | atom"#,
    r#"#[inline] sign -> "+" | "-""#,
    r#"atom: Box<dyn Fn(u8) -> u8> -> x@at:INT all:@ { f() }"#,
];

#[test]
fn a_forgotten_semicolon_is_one_error_between_any_two_statements() {
    assert_eq!(summary(&STATEMENTS.join(";")), [""; 0]);
    for (first, second) in STATEMENTS.iter().flat_map(|first| STATEMENTS.iter().map(move |second| (first, second))) {
        let others = STATEMENTS.iter().filter(|other| ![first, second].contains(other));
        let source = format!("{first} {second}; {}", others.copied().collect::<Vec<_>>().join(";"));
        let errors = diagnostics(&source);
        let is_reported = errors.len() == 1 && errors[0].text().contains("`;` before");
        assert!(is_reported || first == second, "{first} {second}: {:?}", summary(&source));
    }
}

#[test]
fn no_half_typed_grammar_panics() {
    let tokens: Vec<TokenTree> = STATEMENTS.join(";").parse::<TokenStream>().unwrap().into_iter().collect();
    for cut in 0..tokens.len() {
        let (before, after) = tokens.split_at(cut);
        for parts in [[before, &[]], [&[], after], [before, &after[1..]], [&tokens[..=cut], after]] {
            let compilation = grammar_core::compile(parts.concat().into_iter().collect());
            assert_eq!(compilation.parser.is_none(), compilation.diagnostics.iter().any(Diagnostic::is_error));
        }
    }
}

#[test]
fn valid_spellings_are_accepted() {
    for source in [
        r#"e -> e "+" "n" | "n""#,
        r#"<e> ::= <t> <t>* x:<u> { () }; <t> ::= "a"; <u> ::= 'b' | "c"i"#,
        r#"e -> "a"; e -> "b" | ; e -> "c" t; t -> ε | "d""#,
        r#"left -> ignore type; ignore -> "a"; type -> r#error; r#error -> "e" | error ";""#,
        r#"e -> mut x@at:"a" all:@ _@s:"b" left:t right:t { () }; t -> "c""#,
        r#"e -> l<l<"a">> pair<"b", ("c" | "d")+>; l<T>: Vec<T> -> "[" xs:T ** ","? "]" { xs }; pair<A, B> -> A B"#,
        r#"e -> "a"+ ++ "," ({ () }) ";" (k:"k" ":" v:"v" { (k, v) })?"#,
        r#"pub e -> "(" left "a" right "b" p<"c">; pub left: u8 -> "d" { 1 }; right = "e"; p<indent> -> "f" indent "g""#,
        r#"#![context<F, const N: usize>(f: F, all: [u8; N]) where F: Fn(u8) + Copy, for<'a> &'a F: Send] e -> "a""#,
        r#"#![state(m: Map<u8, u8> = Map::<u8, u8>::new(), i: impl It<Item = u8>,)] #![state(n: u8)] e -> "a""#,
        r#"#![state(n: u8)] e -> !{ f() } left:"a" !{ f(left) } right:"b" (x:"c" !{ f(x) }) !{ f(right) } { x() }"#,
        r#"left implied "+"; e -> #[prec(implied)] "-" e | e "+" e | "n""#,
        r#"implied -> "a" implied | before after; before = "b"; after -> "c""#,
        r#"#[label("a line end")] implied END before "}" left; left = "l"; e: &str -> "{" r"[0-9]" END left? "}" { "" }"#,
        r#"e -> #[adjacent] "a" #[same_line] v:t w:#[not_first("b",)] t "c" ++ #[adjacent] "," { () }; t -> "b" | "d""#,
        r#"e: (fn(u8)) -> "a" { f }"#,
        r#"e: fn(u8) -> u8 -> "a" { f }"#,
        r#"e: Box<dyn Iterator<Item = [u8; 2]> + 'input> -> "a" { f() }"#,
        "/// docs\n pub e -> /// one\n \"a\" /// two\n { () } /// three\n | \"b\"; /// four\n",
        r#"#![parser(lalr)]; #![context<'a, B: Build>(b: &'a B)] #![error(E)] #![max_depth(9)] #![report] e -> "a""#,
        r#"#![input(bytes)] #![recovery(panic)] #![strict_whitespace] #![no_rewrite] e -> b"\xff" b'a' r"[0-9]""#,
        r#"#![input(tokens = Tok<'input>)] "+" = Tok::Plus; N: u8 = Tok::N(n @ 0..=9) => n; e -> N "+""#,
        r#"#[push(text)] OPEN = "<"; #[mode(text)] #[pop] END = ">"; #[scan(f)] #[priority(-1)] L = "["; e -> OPEN END L"#,
    ] {
        assert_eq!(summary(source), [""; 0], "{source}");
    }
}

#[test]
fn other_notations_get_one_error_that_shows_ours() {
    for (source, help) in [
        (r#"e : "a" | "b";"#, "name -> a b"),
        (r#"e => "a";"#, "name -> a b"),
        (r#"e = "a" | "b";"#, "e -> …"),
        (r#"e -> ["a"];"#, "( … )?"),
        (r#"e -> {"a"} "b";"#, "( … )*"),
        (r#"e -> "a" / "b";"#, "`|`"),
        (r#"e -> "a" => 1;"#, "an action is a block"),
        (r#"e -> 'a'..='z';"#, "[a-z]"),
        (r#"e -> x="a" { () };"#, "value:expr"),
        (r#"e -> <x:"a"> { () };"#, "value:expr"),
        (r#"e -> (x, y):"a" { () };"#, "take it apart"),
        (r#"e -> "a" %prec X;"#, "#[prec(NAME)]"),
        (r#"e -> "a" | epsilon;"#, "`ε`"),
        (r#"e -> "a" EOF;"#, "leave out"),
        (r#"%token N; e -> N;"#, "NAME = r"),
        (r#"token N = "n"; e -> N;"#, "NAME = r"),
        (r#"ignore WS = r"\s"; e -> "a";"#, "without a name"),
        (r#"left "+", X; e -> #[prec(X)] "a";"#, "only spaces"),
        (r#"N: u8 = r"[0-9]"; e -> N;"#, "convert it in a rule"),
        (r#"fn f() -> u8 { 1 } e -> "a";"#, "out of the macro"),
        (r#"e -> e + e | "n";"#, r#"write `"+"`"#),
    ] {
        let errors = diagnostics(source);
        assert!(errors.len() == 1 && errors[0].text().contains(help), "{source}: {errors:#?}");
    }
}

#[test]
fn faults_of_syntax() {
    check(&[
        (r#"e -> "a", t -> "b";"#, "wrong_terminator at ,"),
        (r#"<e> ::= t <t> ::= "y""#, "second_arrow at ::="),
        (r#"e -> "a" -> "b";"#, "stray_arrow at ->"),
        (r#"e -> | "a";"#, "leading_bar at |"),
        (r#"e -> "("e ")" | "x";"#, r#"literal_suffix at "("e"#),
        (r#"e -> "+"i;"#, r#"literal_suffix at "+"i"#),
        (r#"e -> "";"#, r#"empty_literal at """#),
        (r#"e -> "a" ε;"#, "epsilon_not_alone at ε"),
        (r#"e -> "a"**;"#, "missing_separator at *"),
        (r#"e -> x: ;"#, "cut_short at :"),
        (r#"e: u8 => "a" { 1 };"#, "expected at =>"),
        (r#"#![input(tokens = T)] "+" = Plus; e -> "+";"#, "catch_all_pattern at Plus"),
        (r#"lefft "+"; e -> "a";"#, "misspelt_word at lefft"),
        (r#"#[input(bytes)] e -> b"a";"#, "outer_option at #[input(bytes)]"),
        (r#"#![input(byte)] e -> b"a";"#, "malformed at #![input(byte)]"),
        (r#"#![input(token = T)] "+" = T::P; e -> "+";"#, "malformed at #![input(token = T)]"),
    ]);
}

#[test]
fn faults_of_forks_and_preferences() {
    check(&[
        (r#"e -> #[prefer(2000000)] "a";"#, "weight_out_of_range at #[prefer(2000000)]"),
        (r#"e -> #[prefer(much)] "a";"#, "malformed at #[prefer(much)]"),
        (r#"e -> #[prefer] #[prefer(2)] "a";"#, "repeated at #[prefer(2)]"),
        (r#"#[prefer] e -> "a";"#, "unknown_attribute at #[prefer]"),
        (r#"e -> "a" #[fork] "b";"#, "expected at #"),
        (r#"#![ambiguity(last)] e -> "a";"#, "malformed at #![ambiguity(last)]"),
    ]);
}

#[test]
fn faults_of_token_conditions() {
    let foreign = r#"#![input(tokens = T)] "a" = T::A;"#;
    check(&[
        (r#"#[before(ID)] A = "a"; e -> A;"#, "malformed at #[before(ID)]"),
        (r#"#[before("b")] #[before("c")] A = "a"; e -> A;"#, r#"repeated at #[before("c")]"#),
        (r#"#[not_before(b"b")] A = "a"; e -> A;"#, r#"needs_bytes at b"b""#),
        (r#"#[in_bracket] indent N I D; e -> "a" N;"#, "unknown_attribute at #[in_bracket]"),
        (r#"implied END behind "a"; e -> "a" END;"#, "expected at behind"),
        (r#"implied END after; e -> "a" END;"#, "cut_short at after"),
        (r#"implied END after e; e -> "a" END;"#, "needs_token at e"),
        (r#"implied END at_end "a"; e -> "a" END;"#, r#"expected at "a""#),
        (r#"#[push(main)] #[switch(main)] A = "a"; e -> A;"#, "switch_and_stack at #[switch(main)]"),
        (r#"#[pop(0)] A = "a"; e -> A;"#, "malformed at #[pop(0)]"),
        (r#"e -> #[lazy] "a"?;"#, "stray_lazy at #[lazy]"),
        (r#"e -> #[right] e "+" e | "a";"#, "stray_right at #[right]"),
        (r#"implied END before END; e -> "a" END;"#, "implied_by_implied at END"),
        (r#"implied END after "a" e -> "a" END;"#, "missing_semicolon at e"),
        (&format!(r#"{foreign} implied END; e -> "a" END;"#), "needs_own_lexer at implied END"),
        (&format!(r#"{foreign} #[line_start] B = T::B; e -> "a" B;"#), "needs_own_lexer at B = T::B"),
    ]);
}

#[test]
fn faults_of_marks() {
    check(&[
        (r#"e -> "a" #[adjacnt] "b";"#, "unknown_attribute at #[adjacnt]"),
        (r#"e -> "a" #[same_line];"#, "cut_short at [same_line]"),
        (r#"e -> #[not_first()] "a";"#, "malformed at #[not_first()]"),
        (r#"e -> #[not_first(t)] t; t -> "a";"#, "needs_token at t"),
        (r#"e -> #[not_first("a")] t; t -> t "b" | "a";"#, "no_first_token at t"),
    ]);
}

#[test]
fn faults_of_state() {
    check(&[
        (r#"e -> "a" !{ f() } "b" !{ g() };"#, "effect_without_state at { f() }"),
        (r#"#![state(n)] e -> "a" !{ n += 1 };"#, "malformed at #![state(n)]"),
        (r#"#![state(n: u8 =)] e -> "a";"#, "malformed at #![state(n: u8 =)]"),
        (r#"#![context(n: u8)] #![state(n: u8)] e -> "a";"#, "defined_twice at n"),
        (r#"#![state(n: u8)] e -> n:"a" !{ f(n) };"#, "binding_hides_state at n"),
        (r#"#![state(n: u8)] e -> x:"a" x:"b" !{ f(x) };"#, "bound_twice at x"),
        (r#"#![state(n: u8)] e -> x:!{ f() } "a";"#, "expected at !"),
        (r#"#![state(n: u8)] e -> "a" { () } !{ f() };"#, "after_action at !"),
        (r#"#![input(tokens = T)] #![state(n: u8)] "a" = T::A; e -> "a";"#, "needs_own_lexer at n"),
    ]);
}

#[test]
fn types_are_told_from_slips() {
    for ty in [
        "[u8; if true { 1 } else { 2 }]",
        "&'input mut [(u8, *const ::core::ffi::c_void,)]",
        "<Vec<u8> as IntoIterator>::Item",
        "Grid<3, { 1 + 1 }, -1, true>",
        "Box<dyn for<'a> Fn(&'a u8) -> u8 + Send + 'static>",
        "(for<'a> unsafe extern \"C\" fn(x: &'a u8))",
        "self::r#type::List::<'_, Self>",
        "ty![1 2 3]",
    ] {
        assert_eq!(summary(&format!("e: {ty} -> 'a' {{ f() }};")), [""; 0], "{ty}");
    }
    for ty in ["u8 u8", "Vec<u8", "Vec<u8>>", "&", "*u8", "(u8 u8)", "[u8;]", "match", "dyn", "1", "a.b", "a::"] {
        assert_eq!(summary(&format!("e: {ty} -> 'a' {{ f() }};")), [format!("bad_type at {ty}")]);
    }
}

#[test]
fn faults_of_structure_are_reported_at_their_root() {
    check(&[
        ("e -> e;", "never_finishes at e"),
        (r#"e -> t "x"; t -> t "y";"#, "never_finishes at t"),
        (r#"e -> t | "x"; t -> e;"#, "cycle at t"),
        (r#"e -> t*; t -> "a"?;"#, "empty_repetition at t*"),
        (r#"e -> e "x" | 1;"#, "not_a_token at 1"),
        (r#"e: u8 -> e "x" | "a" "b";"#, r#"needs_value at "a" "b""#),
        (r#"e -> l<"a">; l<T> -> T | l<(T T)>;"#, "endless_instances at l<(T T)>"),
    ]);
}

#[test]
fn independent_mistakes_are_reported_together() {
    let found = summary(r#"#![parsr(lalr)] A = r"(" e -> exrp A | 1 | t; expr -> "x"; t -> t "y";"#);
    let codes: Vec<_> = found.iter().map(|line| line.split(' ').next().unwrap()).collect();
    let expected =
        ["unknown_option", "missing_semicolon", "not_a_token", "undefined_name", "never_finishes", "bad_regex"];
    assert_eq!(codes, expected);
}

#[test]
fn a_faulty_token_does_not_hide_a_conflict() {
    assert_eq!(summary(r#"A = r"("; e -> e A e | r"[0-9]";"#), [r#"bad_regex at A = r"(""#, "conflict at e A e"]);
}

#[test]
fn each_warning_can_be_allowed() {
    for (name, source) in [
        ("unreachable_rule", r#"e -> "a"; t -> "b";"#),
        ("unused_token", r#"B = "b"; e -> "a";"#),
        ("unused_precedence", r#"left "+"; e -> "a";"#),
        ("impossible_alternative", r#"left "a"; s -> t "a"; t -> "a" | "a" "a" "b";"#),
        ("regex_like_literal", r#"N = "[0-9]+"; e -> N;"#),
        ("ambiguity", r#"#![parser(backtrack)] e -> e e | "a";"#),
    ] {
        let found: Vec<_> = diagnostics(source).iter().map(|warning| (warning.code, warning.is_error())).collect();
        assert_eq!(found, [(name, false)]);
        assert_eq!(summary(&format!("#![allow({name})] {source}")), [""; 0]);
    }
}

#[test]
fn the_help_for_a_wrong_mode_fits_its_cause() {
    let help =
        |rest| diagnostics(&format!(r#"#[push(t)] O = "<"; #[mode(t)] T = "t"; {rest}"#))[0].help.clone().unwrap();
    assert_eq!(help(r#"#[pop] C = ">"; s -> O T C;"#), "declare the token with `#[mode(t)]`");
    assert_eq!(help(r#"#[mode(t)] #[pop] C = ">"; s -> "," O T "," C;"#), "declare the token with `#[mode(main, t)]`");
    assert_eq!(
        help(r#"#[mode(t)] C = ">"; s -> O T C ";";"#),
        "no token leaves `t`: put `#[pop]` on the one that ends it, or declare the token with `#[mode(t)]`"
    );
}

#[test]
fn a_token_that_the_lexer_never_gives_is_a_warning() {
    let quoted = r#"#[push(t)] O = "'"; #[mode(t)] #[pop] C = "'";"#;
    for (source, expected) in [
        (r#"#[priority(1)] ID = r"[a-z]+"; s -> "let" ID;"#, r#"shadowed_token at "let""#),
        (r#"A = r"[ab]"; s -> A | r"a" | r"b";"#, r#"shadowed_token at A = r"[ab]""#),
        (&format!(r#"{quoted} #[mode(t)] B = "{{"; s -> "{{" "}}" | O B C;"#), r#"wrong_mode at "{" "}""#),
        (&format!(r#"{quoted} s -> O bar C; bar -> "|";"#), r#"wrong_mode at "|""#),
    ] {
        assert_eq!(summary(source), [expected], "{source}");
        assert_eq!(summary(&format!("#![allow(unlexable_token)] {source}")), [""; 0]);
    }
    for source in [
        r#"#[soft] #[priority(1)] ID = r"[a-z]+"; s -> "let" ID;"#,
        r#"#[priority(-1)] HEX = r"[0-9a-f]+"; ID = r"[a-z][a-z0-9]*"; s -> "let" ID HEX;"#,
        r#"#[push(t)] ignore "<"; #[mode(t)] #[pop] ignore ">"; #[mode(t)] T = "t"; s -> "a" T "b";"#,
    ] {
        assert_eq!(summary(source), [""; 0], "{source}");
    }
}

#[test]
fn precedence_can_make_an_alternative_impossible_under_backtrack() {
    check(&[(
        r#"#![parser(backtrack)] left "a"; s -> t "a"; t -> "a" | "a" "a" "b";"#,
        r#"impossible_alternative at "a" "a" "b""#,
    )]);
}

#[test]
fn absurd_nesting_is_one_error() {
    let nested = |open: &str, inside: &str, close: &str| format!("{}{inside}{}", open.repeat(3000), close.repeat(3000));
    for source in [
        format!("e -> {};", nested("(", "'a'", ")")),
        format!("e -> {};", nested("", "'a'", "?")),
        format!("e -> {}; l<T> -> T;", nested("l<", "'a'", ">")),
        format!("e: {} -> 'a';", nested("Vec<", "u8", ">")),
        format!("e: {} -> 'a';", nested("(", "u8", ")")),
    ] {
        assert_eq!(diagnostics(&source).iter().map(|error| error.code).collect::<Vec<_>>(), ["past_limit"]);
    }
}
