//! What `ast.parse` refuses beyond the grammar. Errors that only `compile` finds, such as `return` outside a function,
//! are not looked for.

use crate::strings::{self, Errors, Node};
use crate::syntax::{FileSymbol as Symbol, ast};

/// The most digits in a decimal integer.
const MAX_DIGITS: usize = 4300;

/// One of CPython's limits on nesting, and how much of it is used.
struct Nesting {
    depth: usize,
    limit: usize,
    message: &'static str,
}

/// The errors in `file`, which is the tree of `text`, and may have been recovered.
pub fn check(file: Node<'_>, text: &str) -> Errors {
    let mut errors = Errors::new();
    let mut brackets = Nesting { depth: 0, limit: 200, message: "more than 200 brackets are open" };
    let mut blocks = Nesting { depth: 0, limit: 99, message: "more than 99 blocks are open" };
    let mut fstrings = Nesting { depth: 0, limit: 149, message: "more than 149 f-strings are open" };
    // For each open field of an f-string, the number of brackets around its expression.
    let mut fields = Vec::new();
    for node in file.descendants() {
        let error = match node.kind() {
            Symbol::strings => {
                ast::partial::Strings::of(node).into_iter().for_each(|it| strings::check(it, &mut errors));
                None
            }
            Symbol::INTEGER | Symbol::FLOAT | Symbol::IMAGINARY => number(node, &text[node.span().end..]),
            Symbol::capture_pattern if node.text() == "_" => Some("`_` cannot capture a value"),
            Symbol::class_pattern => ast::ClassPattern::of(node).and_then(class_pattern),
            Symbol::annotated_assignment => ast::AnnotatedAssignment::of(node).and_then(annotated_assignment),
            Symbol::lambdef if fields.last() == Some(&brackets.depth) => {
                Some("in an f-string, a lambda needs parentheses, or its `:` would start the format")
            }

            Symbol::INDENT => blocks.open(),
            Symbol::DEDENT => blocks.close(),
            Symbol::fstring => fstrings.open(),
            Symbol::SINGLE_END | Symbol::DOUBLE_END | Symbol::LONG_SINGLE_END | Symbol::LONG_DOUBLE_END => {
                fstrings.close()
            }
            Symbol::FIELD_START => {
                fields.push(brackets.depth + 1);
                brackets.open()
            }
            Symbol::FIELD_END | Symbol::FORMAT_END => {
                fields.pop();
                brackets.close()
            }
            Symbol::Anonymous | Symbol::OPEN_BRACE if matches!(node.text(), "(" | "[" | "{") => brackets.open(),
            Symbol::Anonymous | Symbol::CLOSE_BRACE if matches!(node.text(), ")" | "]" | "}") => brackets.close(),
            _ => None,
        };
        errors.extend(error.map(|message| (node.span().start, message)));
    }
    errors
}

impl Nesting {
    fn open(&mut self) -> Option<&'static str> {
        self.depth += 1;
        (self.depth == self.limit + 1).then_some(self.message)
    }

    fn close(&mut self) -> Option<&'static str> {
        self.depth = self.depth.saturating_sub(1);
        None
    }
}

/// Some keywords may touch a number, as in `1if a else 2`, but not these. `0o` always starts an octal number.
fn number(number: Node<'_>, rest: &str) -> Option<&'static str> {
    let text = number.text();
    let runs_into_keyword = rest.starts_with("as") || rest.starts_with("from") || text == "0" && rest.starts_with("or");
    if runs_into_keyword && !number.is_missing() {
        return Some("this number needs a space after it");
    }
    let is_decimal = number.kind() == Symbol::INTEGER && !text.starts_with('0');
    (is_decimal && text.bytes().filter(u8::is_ascii_digit).count() > MAX_DIGITS)
        .then_some("a decimal integer cannot have more than 4300 digits")
}

/// In `C(a, _=1)`, CPython takes `_` for one more positional pattern, and does not go back.
fn class_pattern(class: ast::ClassPattern) -> Option<&'static str> {
    class.positional().next()?;
    (class.keywords().next()?.name().text() == "_")
        .then_some("`_` cannot be the first keyword after a positional pattern")
}

/// In `(a).b: int`, CPython takes `(a)` for the whole target, and does not go back.
fn annotated_assignment(assignment: ast::AnnotatedAssignment) -> Option<&'static str> {
    let ast::Atom::Group(mut group) = first_children(assignment.target().node()).find_map(ast::Atom::of)? else {
        return None;
    };
    loop {
        // Each level of operators adds a node with one child, down to the innermost that covers the whole text.
        let inner = first_children(group.value()?.node()).find(|node| node.children().count() != 1)?;
        match ast::Group::of(inner) {
            Some(nested) => group = nested,
            None => {
                return matches!(inner.kind(), Symbol::NAME | Symbol::attributeref | Symbol::subscription)
                    .then_some("an annotated target cannot start with a target in parentheses");
            }
        }
    }
}

/// `node`, its first child, the first child of that, and so on.
fn first_children(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(node), |node| node.children().next())
}
