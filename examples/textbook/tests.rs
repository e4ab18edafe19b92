use crate::grammars::{ambiguous, calculator, guessing, handles, palindromes, predictive};
use grammar::Trace;

/// The last column of a trace.
fn actions(trace: &Trace) -> Vec<String> {
    trace.to_string().lines().skip(1).map(|row| row.rsplit("  ").next().unwrap().into()).collect()
}

fn report_lines(start: &str) -> Vec<&'static str> {
    predictive::EParser::REPORT.lines().filter(|line| line.starts_with(start)).collect()
}

#[test]
fn the_sets_are_the_textbooks() {
    let first = [
        r#"FIRST(E) = { "(", "id" }"#,
        r#"FIRST(E') = { "+", ε }"#,
        r#"FIRST(T) = { "(", "id" }"#,
        r#"FIRST(T') = { "*", ε }"#,
        r#"FIRST(F) = { "(", "id" }"#,
    ];
    let follow = [
        r#"FOLLOW(E) = { ")", $ }"#,
        r#"FOLLOW(E') = { ")", $ }"#,
        r#"FOLLOW(T) = { "+", ")", $ }"#,
        r#"FOLLOW(T') = { "+", ")", $ }"#,
        r#"FOLLOW(F) = { "+", "*", ")", $ }"#,
    ];
    assert_eq!(report_lines("FIRST("), first);
    assert_eq!(report_lines("FOLLOW("), follow);
}

#[test]
fn the_table_is_the_textbooks() {
    let table = [
        r#"M[E, "("] = E -> T E'"#,
        r#"M[E, "id"] = E -> T E'"#,
        r#"M[E', "+"] = E' -> "+" T E'"#,
        r#"M[E', ")"] = E' -> ε"#,
        r#"M[E', $] = E' -> ε"#,
        r#"M[T, "("] = T -> F T'"#,
        r#"M[T, "id"] = T -> F T'"#,
        r#"M[T', "*"] = T' -> "*" F T'"#,
        r#"M[T', "+"] = T' -> ε"#,
        r#"M[T', ")"] = T' -> ε"#,
        r#"M[T', $] = T' -> ε"#,
        r#"M[F, "("] = F -> "(" E ")""#,
        r#"M[F, "id"] = F -> "id""#,
    ];
    assert_eq!(report_lines("M["), table);
    assert_eq!(
        predictive::EParser::tree("id + id * id").unwrap().to_sexp(),
        r#"(E (E (T (F "id"))) "+" (T (T (F "id")) "*" (F "id")))"#
    );
}

#[test]
fn precedence_shifts_the_star_and_reduces_the_product_first() {
    let steps = [
        r#"shift "*""#,
        r#"shift "id""#,
        r#"reduce E -> "id""#,
        r#"reduce E -> E "*" E"#,
        r#"reduce E -> E "+" E"#,
        "accept",
    ];
    assert_eq!(actions(&ambiguous::EParser::trace("id + id * id"))[5..], steps);
}

#[test]
fn backtracking_undoes_the_first_alternative() {
    let steps = [
        r#"predict S -> "c" A "d""#,
        r#"match "c""#,
        r#"predict A -> "a" "b""#,
        r#"match "a""#,
        r#"undo A -> "a" "b""#,
        r#"predict A -> "a""#,
        r#"match "a""#,
        r#"match "d""#,
        "accept",
    ];
    assert_eq!(actions(&guessing::SParser::trace("cad")), steps);
}

#[test]
fn palindromes_of_400_letters_parse() {
    for half in ["a".repeat(200), "abbab".repeat(40)] {
        let mirror: String = half.chars().rev().collect();
        palindromes::PParser::parse(&format!("{half}{mirror}")).unwrap();
        palindromes::PParser::parse(&format!("{half}a{mirror}")).unwrap_err();
        palindromes::PParser::parse(&format!("{half}ab{mirror}")).unwrap_err();
    }
}

#[test]
fn reductions_take_the_handles() {
    let reductions = [r#"A -> "b""#, r#"A -> A "b" "c""#, r#"B -> "d""#, r#"S -> "a" A B "e""#];
    assert_eq!(handles::SParser::trace("abbcde").productions().collect::<Vec<_>>(), reductions);
}

#[test]
fn every_back_end_gives_the_same_tree() {
    let tree = concat!(
        r#"(prog (stmt "save" "(" (expr "10") ")") "#,
        r#"(prog (stmt "print" "(" (expr (expr "2") "*" (expr "x")) ")") (prog)))"#
    );
    let trees = ["descent", "ll1", "lalr", "lr1", "backtrack"].map(|backend| (backend, tree.to_owned()));
    assert_eq!(calculator::trees("save(10) print(2*x)").unwrap(), trees);
}
