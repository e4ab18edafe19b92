//! A rewritten grammar must accept exactly what the original does.

use super::rewrite;
use crate::interpreter::Interpreter;
use crate::io::text::Text;
use crate::load::compiled::CompiledGrammar;
use crate::sampling::random::Random;
use grammar_core::select::select;
use grammar_core::syntax::Backend;

fn compile(source: &str) -> CompiledGrammar {
    CompiledGrammar::of_source(&Text::new("test".to_owned(), source.to_owned())).unwrap()
}

/// The rewritten source, or the reason for refusing.
fn outcome(source: &str) -> Result<String, String> {
    let old = compile(source);
    rewrite(&old, old.compilation.lexer.as_ref().unwrap()).map_err(|refusal| refusal.to_string())
}

/// Compares the two grammars on every string of up to `length` `letters`. Returns how many they accept.
fn compare(source: &str, letters: &str, length: usize) -> usize {
    let old = compile(source);
    let rewritten =
        rewrite(&old, old.compilation.lexer.as_ref().unwrap()).unwrap_or_else(|error| panic!("{error}\n{source}"));
    let new = compile(&rewritten);
    assert!(new.messages.is_empty(), "{source}\n{rewritten}\n{:?}", new.messages);
    assert!(!rewritten.contains("//"), "{source}\n{rewritten}");
    let [old, new] = [&old, &new].map(|compiled| Interpreter::new(compiled, None).unwrap());
    let mut inputs = vec![String::new()];
    let mut accepted = 0;
    while let Some(input) = inputs.pop() {
        let verdict = old.accepts(input.as_bytes());
        assert_eq!(new.accepts(input.as_bytes()), verdict, "on {input:?}\n{source}\n{rewritten}");
        accepted += usize::from(verdict);
        inputs.extend(letters.chars().filter(|_| input.len() < length).map(|letter| format!("{input}{letter}")));
    }
    accepted
}

#[test]
fn operators_keep_their_language() {
    let binary = r#"nonassoc "<"; left "+"; right "^"; e -> e "<" e | e "+" e | e "^" e | "n";"#;
    // 1 + 3 + 9 + 27 chains of up to three operators, less the 1 + 7 with two `<`.
    assert_eq!(compare(binary, "n<+^", 7), 32);
    let loose_prefix = r#"precedence "!"; nonassoc "<"; left "*"; e -> "!" e | e "<" e | e "*" e | "n";"#;
    assert!(compare(loose_prefix, "n<*!", 7) > 50);
    let ternary = r#"right "?" ":"; precedence "!"; e -> e "?" e ":" e | e "!" | "n";"#;
    assert!(compare(ternary, "n?:!", 7) > 10);
}

#[test]
fn precedence_that_depends_on_the_caller_is_kept() {
    // `aaa`, `bab` and `baab`; `left` rules out `aaaa`.
    assert_eq!(compare(r#"left "a"; s -> "a" x "a" | "b" x "b"; x -> "a" | "a" "a";"#, "ab", 6), 3);
    assert!(compare(r#"right "i" "e"; s -> "i" s | "i" s "e" s | "x";"#, "iex", 7) > 10);
}

#[test]
fn a_rule_that_precedence_never_lets_finish_is_kept() {
    // After one `t`, `left` always takes a further "a" as another.
    assert_eq!(compare(r#"left "b"; left "a"; s -> "a" "b" | ε | t* "a" "a"; t -> "a";"#, "ab", 5), 2);
}

#[test]
fn a_result_that_is_seen_to_differ_is_refused() {
    let refusal = outcome(r#"right "a"; right "b"; s -> "a" s | "a" "a" | s "a" "b";"#).unwrap_err();
    assert!(refusal.contains("the result would accept"), "{refusal}");
}

#[test]
fn lalr_is_compared_where_its_merged_states_settle_differently() {
    let rules = r#"left "a"; s -> "a" x "a" | "b" x "b"; x -> "a" | "a" "a";"#;
    let refusal = outcome(&format!("#![parser(lalr)] {rules}")).unwrap_err();
    assert!(refusal.ends_with(r#"the result would accept "b a a b""#), "{refusal}");
    assert_eq!(compare(r#"#![parser(lalr)] left "+"; e -> e "+" e | "n";"#, "n+", 5), 3);
}

#[test]
fn a_conflict_that_precedence_only_narrows_is_compared() {
    let refusal = outcome(r#"#![parser(backtrack)] left "b"; nonassoc "c"; s -> s s? "c" | "b"? | "a";"#).unwrap_err();
    assert!(refusal.contains("the result would refuse"), "{refusal}");
}

#[test]
fn the_comment_says_what_was_compared() {
    let rules = r#"s -> "i" s | "i" s "e" s | "x";"#;
    let mapping = r#"#![input(tokens = T)] "i" = T::I; "e" = T::E; "x" = T::X;"#;
    for (lexer, evidence) in [("", "Only sample inputs were compared."), (mapping, "No inputs could be compared.")] {
        let rewritten = outcome(&format!("#![conflicts(shift_reduce = 1)] {lexer} {rules}")).unwrap();
        assert!(rewritten.contains(evidence), "{rewritten}");
    }
}

#[test]
fn a_result_with_too_many_conflicts_to_split_its_states_is_refused() {
    let source = r#"#![parser(backtrack)] precedence "a"; nonassoc "c";
        s -> x x | #[prec("c")] s s x ** "a" | "b"; x -> "b" s ++ "b"? s | "a" | "a";"#;
    let refusal = outcome(source).unwrap_err();
    assert!(refusal.ends_with("reduce/reduce conflicts: the limit is 50"), "{refusal}");
}

#[test]
fn a_result_past_a_limit_of_backtrack_is_refused() {
    let source = r#"#![parser(backtrack)] s -> y x | "b" | x "b" z | ; x -> x "c" x | "a" "a" | x y | "c";
        y -> y "a" | x s "a" | "a"; z -> "c" | x* x ++ "c"?;"#;
    assert_eq!(
        outcome(source).unwrap_err(),
        "cannot rewrite `s`: the result would meet its limit of 100 levels of rewriting"
    );
}

#[test]
fn without_precedence_a_result_with_many_conflicts_backtracks() {
    let source = r#"#![parser(backtrack)] s -> (s+ "b"* | "b" "a" ** "a" s) s | "a";"#;
    let rewritten = outcome(source).unwrap();
    assert!(rewritten.contains("#![parser(backtrack)]\n    #![allow(ambiguity)]\n\n"), "{rewritten}");
    let new = compile(&rewritten);
    let interpreter = Interpreter::new(&new, None).unwrap();
    assert_eq!(["a", "aba", "baa", "ab"].map(|input| interpreter.accepts(input.as_bytes())), [true, true, true, false]);
}

#[test]
fn random_grammars_keep_their_language() {
    let mut random = Random::new(1);
    let mut compared = 0;
    let mut with_precedence = 0;
    while compared < 60 {
        let source = random_grammar(&mut random);
        let prepared = grammar_core::prepare(source.parse().unwrap());
        let Some(Ok(parser)) = prepared.lexer.map(|lexer| select(&prepared.grammar, &lexer, Some(Backend::Ll1))) else {
            continue;
        };
        let needs_precedence = !parser.analysis.table.all_conflicts.is_empty();
        // Most random grammars that are LL(1) do without precedence, and those are the easy ones.
        if (needs_precedence || random.one_in(8)) && compile(&source).compilation.parser.is_some() {
            compare(&source, "abc", 5);
            compared += 1;
            with_precedence += usize::from(needs_precedence);
        }
    }
    assert!(with_precedence > 20);
}

fn random_grammar(random: &mut Random) -> String {
    let mut source = String::new();
    let first = random.below(3);
    for token in ["a", "b", "c", "a", "b"].into_iter().skip(first).take(3) {
        source += &format!("{} \"{token}\";\n", random.pick(&["left", "right", "nonassoc"]).unwrap());
    }
    let symbols = [r#""a""#, r#""b""#, r#""c""#, r#""a""#, r#""b""#, "s", "s", "t", r#""c"?"#, "t*"];
    for rule in ["s", "t"] {
        let alternative = |random: &mut Random| {
            let prec = if random.one_in(6) { format!("#[prec({})] ", symbols[random.below(3)]) } else { String::new() };
            let words: Vec<_> = (0..random.below(4)).filter_map(|_| random.pick(&symbols)).collect();
            prec + &if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
        };
        let alternatives: Vec<_> = (0..=random.below(3)).map(|_| alternative(random)).collect();
        source += &format!("{rule} -> {};\n", alternatives.join(" | "));
    }
    source
}
