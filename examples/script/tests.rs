use crate::SCRIPT;

fn output(program: &str) -> String {
    let (output, errors) = SCRIPT.capture(program);
    assert_eq!(errors, [""; 0]);
    output
}

#[test]
fn runs_the_sample() {
    let expected = "The café's first 6 primes: [2, 3, 5, 7, 11, 13]\nStrings nest: \"<-6>\"\n";
    assert_eq!(output(include_str!("sample.script")), expected);
    assert_eq!(output(&include_str!("sample.script").replace("    ", "\t")), expected);
}

#[test]
fn operators_bind_and_short_circuit() {
    assert_eq!(output("print(1 + 2 * 3 - 4, -[5][0] % 3, not 1 == 2 and 7 / 2)"), "3 -2 3\n");
    assert_eq!(output("print(none and undefined, 1 or undefined, false and 1 or 2)"), "none 1 2\n");
    assert_eq!(output(r#"print("a" < "b", [1, "\{"] == [1] + ["{"\{"}"], "a}" + "\tb")"#), "true true a}\tb\n");
    assert_eq!(SCRIPT.error_places("print(1 < 2 < 3)"), ["1:13"]);
}

#[test]
fn else_belongs_to_the_if_at_its_indentation() {
    let program = |indent| format!("if true:\n  if false:\n    pass\n{indent}else:\n{indent}  print(1)\n");
    assert_eq!((output(&program("  ")), output(&program(""))), ("1\n".into(), String::new()));
}

#[test]
fn loops_and_functions_nest() {
    let program = "
n = 7
def factorial(n):
    for _ in [0]:
        if n > 1:
            return n * factorial(n - 1)
    return 1
for a in range(3):
    for b in range(9):
        if b == a:
            break
        print(a, b)
print(factorial(20), n)";
    assert_eq!(output(program), "1 0\n2 0\n2 1\n2432902008176640000 7\n");
}

#[test]
fn a_failure_ends_the_program_with_its_place() {
    for (program, error) in [
        ("x = 1 / 0", "2:7: division by zero"),
        ("x = 9223372036854775807 + 1", "2:25: the result does not fit in 64 bits"),
        ("x = \"é{y}\"", "2:8: `y` is not defined"),
        ("x = [1][1]", "2:8: a list of length 1 has no index 1"),
        ("x = 1 + \"\"", "2:7: this operator does not take a number and a string"),
        ("for x in 3:\n pass", "2:10: `for` needs a list"),
        ("def f():\n f()\nf()", "3:3: calls are nested more than 10000 deep"),
        ("x = 0\nwhile true:\n x = [x]", "4:6: the result is too large"),
        ("x = \"a\"\nwhile true:\n x = x + x", "4:8: the result is too large"),
    ] {
        assert_eq!(SCRIPT.capture(&format!("print(1)\n{program}\nprint(2)")), ("1\n".into(), vec![error.into()]));
    }
}

#[test]
fn every_error_is_reported_before_anything_runs() {
    let program = "print(1)\nif true\n    x = 1\n    x = 2\nbreak\nx = \"\\q\"\nx = 3\nx = * 4\n";
    assert_eq!(SCRIPT.capture(program).0, "");
    assert_eq!(SCRIPT.error_places(program), ["2:8", "5:1", "6:6", "8:5"]);
    assert_eq!(SCRIPT.error_places("while true:\n  def f():\n    continue\n  return"), ["3:5", "4:3"]);
}

#[test]
fn long_chains_are_not_nesting() {
    assert_eq!(output(&format!("print({}0, {}7)", "1+".repeat(50_000), "-".repeat(50_001))), "50000 -7\n");
}
