//! Draws a derivation as a tree. Its leaves stand on one line, so that they read as the input.

use super::html::Html;
use grammar_core::conflicts::Derivation;
use unicode_width::UnicodeWidthStr;

// In pixels, for the style sheet's 13-pixel monospace.
const CHARACTER: usize = 8;
const PADDING: usize = 16;
const GAP: usize = 10;
const ROW: usize = 48;
const BOX: usize = 24;

/// A node with its place.
struct Placed<'a> {
    node: &'a Derivation,
    centre: usize,
    top: usize,
    children: Vec<Placed<'a>>,
}

fn box_width(node: &Derivation) -> usize {
    node.symbol.width() * CHARACTER + PADDING
}

fn tree_width(node: &Derivation) -> usize {
    node.children.iter().map(tree_width).sum::<usize>().max(box_width(node) + GAP)
}

/// The number of rows under the root.
pub fn depth(node: &Derivation) -> usize {
    node.children.iter().map(|child| depth(child) + 1).max().unwrap_or(0)
}

fn place(node: &Derivation, left: usize, row: usize, last_row: usize) -> Placed<'_> {
    let width = tree_width(node);
    let mut next = left + (width - node.children.iter().map(tree_width).sum::<usize>()) / 2;
    let mut children = Vec::new();
    for child in &node.children {
        children.push(place(child, next, row + 1, last_row));
        next += tree_width(child);
    }
    let (centre, row) = match (children.first(), children.last()) {
        (Some(first), Some(last)) => ((first.centre + last.centre) / 2, row),
        _ => (left + width / 2, last_row),
    };
    let half = (box_width(node) + GAP) / 2;
    Placed { node, centre: centre.clamp(left + half, left + width - half), top: row * ROW + 2, children }
}

/// Draws `root` with its leaves in row `last_row`. `is_rule` tells a rule's name from a token's.
pub fn draw(html: &mut Html, root: &Derivation, last_row: usize, is_rule: &dyn Fn(&str) -> bool) {
    let width = tree_width(root);
    let height = last_row * ROW + BOX + 4;
    let placed = place(root, 0, 0, last_row);
    let view = format!("0 0 {width} {height}");
    html.element_with(
        "svg class=derivation role=img",
        &[("viewBox", &view), ("width", &width), ("aria-label", &sexp(root))],
        |html| {
            draw_node(html, &placed, is_rule);
        },
    );
}

fn draw_node(html: &mut Html, placed: &Placed, is_rule: &dyn Fn(&str) -> bool) {
    let Placed { node, centre, top, children } = placed;
    for child in children {
        // Slanting only as far as the next row keeps the line to a leaf clear of its neighbours.
        let path = format!("M{centre} {}L{} {}V{}", top + BOX, child.centre, top + ROW, child.top);
        html.element_with("path", &[("d", &path)], |_| ());
        draw_node(html, child, is_rule);
    }
    let (class, radius) = match &node.symbol {
        _ if node.is_lookahead => ("lookahead", BOX / 2),
        symbol if symbol == "ε" => ("empty", 0),
        symbol if !children.is_empty() || is_rule(symbol) => ("nonterminal", 3),
        _ => ("terminal", BOX / 2),
    };
    let width = box_width(node);
    html.element_with("g", &[("class", &class)], |html| {
        let left = centre - width / 2;
        html.element_with(
            "rect",
            &[("x", &left), ("y", top), ("width", &width), ("height", &BOX), ("rx", &radius)],
            |_| (),
        );
        html.element_with("text", &[("x", centre), ("y", &(top + BOX / 2 + 4))], |html| _ = html.text(&node.symbol));
    });
}

/// The tree as text, for screen readers.
fn sexp(node: &Derivation) -> String {
    let children: Vec<_> = node.children.iter().map(sexp).collect();
    if children.is_empty() { node.symbol.clone() } else { format!("({} {})", node.symbol, children.join(" ")) }
}
