//! A tree as an s-expression, a drawing or a graph.

use super::raw::{Flavour, RawNode};
use crate::tables::Tables;
use crate::text::Quoted;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

/// A drawing indents this far and then states the depth, so that its size stays linear.
const DEEPEST_INDENT: usize = 100;

pub(super) struct Printer<'a> {
    pub tables: &'static Tables,
    pub bytes: &'a [u8],
    pub nodes: &'a [RawNode],
}

impl Printer<'_> {
    fn name(&self, node: RawNode) -> &'static str {
        node.name(self.tables)
    }

    fn text(&self, node: RawNode) -> Quoted<'_> {
        Quoted(&self.bytes[node.span()])
    }

    /// The index after a node's last descendant.
    fn end(&self, index: usize) -> usize {
        index + 1 + self.nodes[index].descendants as usize
    }

    /// Calls `visit` with each node's index and those of its ancestors.
    fn walk(&self, mut visit: impl FnMut(usize, &[usize]) -> fmt::Result) -> fmt::Result {
        let mut ancestors = Vec::new();
        for index in 0..self.nodes.len() {
            while ancestors.pop_if(|&mut ancestor| self.end(ancestor) <= index).is_some() {}
            visit(index, &ancestors)?;
            ancestors.push(index);
        }
        Ok(())
    }

    pub fn sexp(&self) -> String {
        let mut out = String::new();
        let mut open_ends = Vec::new();
        for (index, &node) in self.nodes.iter().enumerate() {
            out += if index == 0 { "" } else { " " };
            match node.flavour() {
                Flavour::Token => out += &self.text(node).to_string(),
                Flavour::Missing => out.extend(["(missing ", self.name(node), ")"]),
                _ => {
                    out.extend(["(", self.name(node)]);
                    open_ends.push(self.end(index));
                }
            }
            while open_ends.pop_if(|end| *end == index + 1).is_some() {
                out.push(')');
            }
        }
        out
    }

    fn label(&self, node: RawNode) -> String {
        let is_named = self.name(node).chars().all(|c| c == '_' || c.is_alphanumeric());
        match node.flavour() {
            Flavour::Token if is_named => format!("{} {}", self.name(node), self.text(node)),
            Flavour::Token => self.text(node).to_string(),
            Flavour::Missing => format!("missing {}", self.name(node)),
            _ => self.name(node).into(),
        }
    }

    pub fn draw(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.walk(|index, ancestors| {
            let is_last = |child, parent| self.end(child) == self.end(parent);
            if let Some(&parent) = ancestors.last() {
                f.write_str("\n")?;
                for pair in ancestors.windows(2).take(DEEPEST_INDENT) {
                    f.write_str(if is_last(pair[1], pair[0]) { "   " } else { "│  " })?;
                }
                if ancestors.len() > DEEPEST_INDENT + 1 {
                    write!(f, "[depth {}] ", ancestors.len())?;
                }
                f.write_str(if is_last(index, parent) { "└─ " } else { "├─ " })?;
            }
            f.write_str(&self.label(self.nodes[index]))
        })
    }

    pub fn dot(&self) -> String {
        use fmt::Write;
        let mut out = String::from("digraph tree {\n  ordering=out;\n");
        // Writing to a string cannot fail.
        _ = self.walk(|index, ancestors| {
            let node = self.nodes[index];
            let label = self.label(node).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            let style = match node.flavour() {
                Flavour::Rule | Flavour::Repaired | Flavour::Abandoned => "",
                Flavour::Token => ", shape=box",
                Flavour::Missing => ", shape=box, style=dashed, color=red",
                Flavour::Error => ", color=red",
            };
            writeln!(out, "  n{index} [label=\"{label}\"{style}];")?;
            ancestors.last().map_or(Ok(()), |parent| writeln!(out, "  n{parent} -> n{index};"))
        });
        out + "}\n"
    }
}
