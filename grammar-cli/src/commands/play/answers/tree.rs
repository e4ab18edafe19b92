//! The errors of an input, and its tree as recovery left it.

use super::marks::Offsets;
use crate::interpreter::Interpreter;
use crate::io::text::Text;
use grammar_runtime::Node;
use grammar_runtime::internal::Source;
use serde_json::{Value, json};

/// The nodes of a tree that the page is sent.
const NODES: usize = 50_000;

pub fn of(interpreter: &Interpreter, input: &str) -> Value {
    let offsets = Offsets::new(input);
    if interpreter.lexer.unicode {
        parse(interpreter, input, &Text::new(String::new(), input.to_owned()), &offsets)
    } else {
        parse(interpreter, input.as_bytes(), &Text::of_bytes(String::new(), input.as_bytes()), &offsets)
    }
}

fn parse<S: Source + ?Sized>(interpreter: &Interpreter, source: &S, text: &Text, offsets: &Offsets) -> Value {
    let parsed = interpreter.parse(source);
    let messages = interpreter.messages(&parsed, text);
    let mut marks = offsets.marks(text, messages.iter());
    // `grammar parse` stops at a token that needs Rust code. On a page, the tree that comes of a guess is still of use.
    if let Some(mark) = marks.iter_mut().find(|mark| mark["code"] == "needs_rust") {
        mark["severity"] = "warning".into();
        mark["help"] =
            "from here on each condition counts as false and each scan as failed, and no errors are listed".into();
    }
    let mut nodes = flatten(parsed.tree.root(), offsets);
    let is_cut = nodes.len() > NODES;
    nodes.truncate(NODES);
    json!({
        "marks": marks,
        "mark_count": messages.len(),
        "nodes": nodes,
        "is_cut": is_cut,
    })
}

/// The nodes in preorder, each with its depth, up to one more than [`NODES`]. Nested JSON could be too deep to read.
fn flatten<S: Source + ?Sized>(root: Node<(), S>, offsets: &Offsets) -> Vec<Value> {
    let mut nodes = vec![describe(&root, 0, offsets)];
    let mut open = vec![root.children()];
    while let Some(siblings) = open.last_mut().filter(|_| nodes.len() <= NODES) {
        match siblings.next() {
            Some(node) => {
                nodes.push(describe(&node, open.len(), offsets));
                open.push(node.children());
            }
            None => _ = open.pop(),
        }
    }
    nodes
}

fn describe<S: Source + ?Sized>(node: &Node<(), S>, depth: usize, offsets: &Offsets) -> Value {
    let kind = match node {
        _ if node.is_missing() => "missing",
        _ if node.is_error() => "error",
        _ if node.is_token() => "terminal",
        _ => "nonterminal",
    };
    json!({ "name": node.name(), "kind": kind, "depth": depth, "span": offsets.span(&node.span()) })
}
