//! A tree as an s-expression, a drawing or a graph.

use super::nodes::{NodeId, Nodes, Walk};
use super::record::{Flavour, RawNode};
use crate::text::Quoted;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

/// A drawing indents this far and then states the depth, so that its size stays linear.
const DEEPEST_INDENT: usize = 100;

pub(super) struct Printer<'a> {
    pub nodes: &'a Nodes,
    pub bytes: &'a [u8],
    pub root: NodeId,
}

impl Printer<'_> {
    fn name(&self, node: RawNode) -> &'static str {
        node.name(self.nodes.tables)
    }

    fn text(&self, node: RawNode) -> Quoted<'_> {
        Quoted(&self.bytes[node.span()])
    }

    fn all(&self) -> Walk<'_> {
        Walk { nodes: self.nodes, front: self.root, back: self.nodes.after(self.root) }
    }

    /// Calls `visit` with each node and its ancestors.
    fn walk(&self, mut visit: impl FnMut(NodeId, &[NodeId]) -> fmt::Result) -> fmt::Result {
        let mut ancestors = Vec::new();
        for id in self.all() {
            while ancestors.pop_if(|&mut ancestor| self.nodes.after(ancestor) <= id).is_some() {}
            visit(id, &ancestors)?;
            ancestors.push(id);
        }
        Ok(())
    }

    pub fn sexp(&self) -> String {
        let mut out = String::new();
        let mut open_ends = Vec::new();
        for id in self.all() {
            let node = self.nodes.get(id);
            out += if id == self.root { "" } else { " " };
            match node.flavour {
                Flavour::Token => out += &self.text(node).to_string(),
                Flavour::Missing => out.extend(["(missing ", self.name(node), ")"]),
                _ => {
                    out.extend(["(", self.name(node)]);
                    open_ends.push(self.nodes.after(id));
                }
            }
            while open_ends.pop_if(|end| *end == self.nodes.successor(id)).is_some() {
                out.push(')');
            }
        }
        out
    }

    fn label(&self, node: RawNode) -> String {
        let is_named = self.name(node).chars().all(|c| c == '_' || c.is_alphanumeric());
        match node.flavour {
            Flavour::Token if is_named => format!("{} {}", self.name(node), self.text(node)),
            Flavour::Token => self.text(node).to_string(),
            Flavour::Missing => format!("missing {}", self.name(node)),
            _ => self.name(node).into(),
        }
    }

    pub fn draw(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.walk(|id, ancestors| {
            let is_last = |child, parent| self.nodes.after(child) == self.nodes.after(parent);
            if let Some(&parent) = ancestors.last() {
                f.write_str("\n")?;
                for pair in ancestors.windows(2).take(DEEPEST_INDENT) {
                    f.write_str(if is_last(pair[1], pair[0]) { "   " } else { "│  " })?;
                }
                if ancestors.len() > DEEPEST_INDENT + 1 {
                    write!(f, "[depth {}] ", ancestors.len())?;
                }
                f.write_str(if is_last(id, parent) { "└─ " } else { "├─ " })?;
            }
            f.write_str(&self.label(self.nodes.get(id)))
        })
    }

    pub fn dot(&self) -> String {
        use fmt::Write;
        let mut out = String::from("digraph tree {\n  ordering=out;\n");
        // Writing to a string cannot fail.
        _ = self.walk(|id, ancestors| {
            let node = self.nodes.get(id);
            let label = self.label(node).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            let style = match node.flavour {
                Flavour::Rule | Flavour::Repaired | Flavour::Abandoned | Flavour::Wrapped => "",
                Flavour::Token => ", shape=box",
                Flavour::Missing => ", shape=box, style=dashed, color=red",
                Flavour::Error => ", color=red",
            };
            let number = self.nodes.rank(id);
            writeln!(out, "  n{number} [label=\"{label}\"{style}];")?;
            ancestors.last().map_or(Ok(()), |&parent| writeln!(out, "  n{} -> n{number};", self.nodes.rank(parent)))
        });
        out + "}\n"
    }
}
