use crate::syntax::ProgramParser;
use crate::{FORMAT, SCRIPT};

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

/// The formatted program, which must be stable, and have the tree and the comments of the original.
fn formatted(program: &str) -> String {
    let (output, errors) = FORMAT.capture(program);
    assert_eq!(errors, [""; 0], "{program}");
    assert_eq!(FORMAT.capture(&output).0, output);
    let meaning = |text: &str| {
        let tree = ProgramParser::tree(text).unwrap();
        let nodes = tree.root().descendants().map(|node| (node.kind(), node.is_token().then(|| node.text().trim())));
        format!("{:?}", (nodes.collect::<Vec<_>>(), tree.comments().map(|it| it.text().trim_end()).collect::<Vec<_>>()))
    };
    assert_eq!(meaning(&output), meaning(program));
    output
}

#[test]
fn the_formatter_spaces_and_indents() {
    assert_eq!(formatted(include_str!("sample.script")), include_str!("sample.script"));
    let messy = "\n\ndef f ( a,b ) :#1\n\t#2\n\treturn(a- -b)*[ 1 ] [0]\r\n\n\n\nif not(f (1,#3\n #4\n2\n  )):\n x=\"{ 1+#5\n2 }\" #6  \n  #7";
    let tidy = "def f(a, b):  #1\n    #2\n    return (a - -b) * [1][0]\n\nif not (f(1,  #3\n        #4\n        2\n    )):\n    x = \"{ 1+#5\n2 }\"  #6\n#7\n";
    assert_eq!(formatted(messy), tidy);
    assert_eq!([formatted(""), formatted(" # only\n\n")], ["", "# only\n"]);
    assert_eq!(FORMAT.error_places("x = = 1\ny = 2\nz = *\n"), ["1:5", "3:5"]);
}

#[test]
fn the_formatter_keeps_a_comment_wherever_it_stands() {
    let sample = include_str!("sample.script");
    let places = sample.char_indices().filter(|(_, character)| "\n(),[]".contains(*character)).map(|(at, _)| at);
    let variants =
        places.flat_map(|at| ["#a\n", "\n #b\n\n#c\n"].map(|comment| [&sample[..at], comment, &sample[at..]].concat()));
    let valid: Vec<_> = variants.filter(|program| ProgramParser::tree(program).is_ok()).collect();
    assert!(valid.len() > 80);
    valid.iter().for_each(|program| _ = formatted(program));
}
