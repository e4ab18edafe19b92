//! The grammars and inputs that the page offers to start from.
//!
//! They are the files of the package's folder `starts`. Those of the examples are links, which `cargo package`
//! replaces by what they point to.

use crate::failure::{Failure, Outcome};
use crate::io::text::Text;
use crate::load::calls::{as_written, first_call};
use serde_json::{Value, json};
use std::path::Path;

/// A larger file could not be sent back in a request, where JSON may take two bytes for one.
const FILE_BYTES: usize = 400 << 10;

macro_rules! start {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/starts/", $name))
    };
}

/// Each has a title, a grammar's body and an input.
const TEXTBOOK: [[&str; 3]; 8] = [
    ["Expressions", start!("expressions.g"), "id + id * id"],
    ["An ambiguous grammar", start!("ambiguous.g"), "id + id * id"],
    ["The dangling else", start!("dangling_else.g"), "if b then if b then a else a"],
    ["Handles", start!("handles.g"), "a b b c d e"],
    ["Backtracking", start!("backtracking.g"), "c a d"],
    ["Palindromes", start!("palindromes.g"), "a b b a"],
    ["LR(1), but not LALR(1)", start!("not_lalr.g"), "a c e"],
    ["A fork", start!("fork.g"), "(a, b) => (a, b)"],
];

/// Each has a title, a Rust file and an input. The last three inputs parse the same without the Rust code in their grammars.
const EXAMPLES: [[&str; 3]; 8] = [
    ["Calculator", start!("calc.rs"), start!("sample.calc")],
    ["JSON", start!("json.rs"), start!("sample.json")],
    ["Script", start!("script.rs"), start!("sample.script")],
    ["SQL", start!("sql.rs"), start!("sample.sql")],
    ["Python", start!("python.rs"), start!("sample.py")],
    ["Lua", start!("lua.rs"), "local function twice(x)\n  return 2 * x\nend\nprint(twice(21))\n"],
    ["JavaScript", start!("javascript.rs"), "const twice = (x) => 2 * x\nconsole.log(`${twice(21)}`)\n"],
    ["C", start!("c.rs"), "int twice(int x) {\n    return 2 * x;\n}\n"],
];

/// The textbook grammars, and then the examples.
pub fn built_in() -> impl Iterator<Item = Value> {
    let start = |group: &str, title: &str, source: &str, input: &str| json!({ "group": group, "title": title, "source": source, "input": input, "is_file": false });
    let textbook = TEXTBOOK.into_iter().map(move |[title, source, input]| start("Textbook", title, source, input));
    let examples = EXAMPLES
        .into_iter()
        .filter_map(move |[title, rust, input]| Some(start("Examples", title, &grammar_in(rust)?, input)));
    textbook.chain(examples)
}

/// The body of the `grammar!` call in `rust`, moved to the margin. A checkout without links has none.
fn grammar_in(rust: &str) -> Option<String> {
    let text = rust.contains("grammar!").then(|| Text::new("example".to_owned(), rust.replace("\r\n", "\n")))?;
    let body = as_written(&first_call(&text).ok()?.body);
    Some(body.replace("\n    ", "\n") + "\n")
}

/// The user's file as it is now.
pub fn of_file(path: &Path) -> Outcome<Value> {
    let text = Text::read_source(path)?;
    if text.content.len() > FILE_BYTES {
        let limit = FILE_BYTES >> 10;
        return Err(Failure::Faulty(format!("{} is larger than the {limit} KiB that the playground takes", text.name)));
    }
    Ok(json!({ "group": "Your file", "title": text.name, "source": text.content, "input": "", "is_file": true }))
}
