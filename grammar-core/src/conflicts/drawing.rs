//! Draws a derivation as text: its leaves on one line, and under them a bracket for each rule.
//!
//! ```text
//! sum "+" sum • "+" sum
//! └── sum ──┘
//! └─────── sum ───────┘
//! ```

use super::explanation::Derivation;
use crate::support::collections::CollectVec;

/// The most columns of a drawing. With the indentation that rustc and the command give it, that makes 100.
pub(super) const WIDTH: usize = 84;
/// The most characters of a name, in a drawing that would be too wide.
const NAME_WIDTH: usize = 32;
const ELLIPSIS: &str = "…";

/// `text`, without its end if it has more than `width` characters.
pub(super) fn shortened(text: &str, width: usize) -> String {
    if text.chars().count() <= width {
        text.to_owned()
    } else {
        text.chars().take(width - 1).collect::<String>() + ELLIPSIS
    }
}

impl Derivation {
    pub(super) fn leaf(symbol: String) -> Self {
        Self { symbol, children: Vec::new(), is_lookahead: false, is_chosen: false }
    }

    pub(super) fn height(&self) -> usize {
        self.children.iter().map(|child| child.height() + 1).max().unwrap_or(0)
    }

    /// The lines of the drawing. If it would be too wide, what is furthest from the look-ahead is left out.
    pub fn draw(&self) -> Vec<String> {
        let fitted = self.fitted();
        let mut lines = vec![String::new(); fitted.height() + 1];
        fitted.draw_at(0, &mut lines);
        lines
    }

    fn fitted(&self) -> Self {
        if self.width() <= WIDTH {
            return self.clone();
        }
        let mut leaves = Vec::new();
        self.list_leaves(&mut leaves);
        let centre = leaves.iter().position(|leaf| leaf.is_lookahead).unwrap_or(leaves.len() - 1);
        let mut cut = self.clone();
        for radius in (0..=leaves.len().min(WIDTH / 2)).rev() {
            cut = self.cut(&(centre.saturating_sub(radius)..=centre + radius), &mut 0);
            if cut.width() <= WIDTH {
                break;
            }
        }
        // What is left is brackets inside brackets, so the outer ones go.
        while cut.width() > WIDTH
            && let Some(widest) = cut.children.iter().max_by_key(|child| child.width())
        {
            cut = widest.clone();
        }
        cut
    }

    fn list_leaves<'a>(&'a self, leaves: &mut Vec<&'a Self>) {
        leaves.extend(self.children.is_empty().then_some(self));
        self.children.iter().for_each(|child| child.list_leaves(leaves));
    }

    /// This tree with short names, and an ellipsis for the leaves whose numbers are not `kept`.
    fn cut(&self, kept: &std::ops::RangeInclusive<usize>, next_leaf: &mut usize) -> Self {
        let is_gap = |node: &Self| node.children.is_empty() && node.symbol == ELLIPSIS;
        let mut children = self.children.iter().map(|child| child.cut(kept, next_leaf)).collect_vec();
        children.dedup_by(|later, earlier| is_gap(later) && is_gap(earlier));
        let is_left_out = match &children[..] {
            [] => !kept.contains(&std::mem::replace(next_leaf, *next_leaf + 1)),
            [only] => is_gap(only),
            _ => false,
        };
        if is_left_out {
            Self::leaf(ELLIPSIS.to_owned())
        } else {
            Self { symbol: shortened(&self.symbol, NAME_WIDTH), children, ..*self }
        }
    }

    fn label(&self) -> String {
        if self.is_lookahead { format!("• {}", self.symbol) } else { self.symbol.clone() }
    }

    fn inner_width(&self) -> usize {
        self.children.iter().map(|child| child.width() + 1).sum::<usize>().saturating_sub(1)
    }

    fn width(&self) -> usize {
        self.inner_width().max(self.label().chars().count() + if self.children.is_empty() { 0 } else { 2 })
    }

    fn draw_at(&self, column: usize, lines: &mut [String]) {
        let width = self.width();
        let mut inner = column + (width - self.inner_width()) / 2;
        for child in &self.children {
            child.draw_at(inner, lines);
            inner += child.width() + 1;
        }
        let line = &mut lines[self.height()];
        *line += &" ".repeat(column - line.chars().count());
        let bracket = |label: &str, dashes: usize| {
            format!("└{}{label}{}┘", "─".repeat(dashes / 2), "─".repeat(dashes.div_ceil(2)))
        };
        *line += &match width - self.label().chars().count() {
            0 => self.label(),
            spare @ ..6 => bracket(&self.symbol, spare - 2),
            spare => bracket(&format!(" {} ", self.symbol), spare - 4),
        };
    }
}
