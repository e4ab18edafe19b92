//! Lays a program out afresh: four spaces for each block, one around each operator, and at most one blank line in a row.
//!
//! It writes the tokens of the tree in order, each with the comments before and after it, so none can be lost. Line
//! breaks inside brackets stay where the author put them, and strings stay as they are.

use crate::syntax::{ProgramSymbol, ast};
use grammar::{Comment, Tree};
use std::ops::Range;

const INDENT: &str = "    ";

type Node<'tree, 'input> = grammar::Node<'tree, 'input, ProgramSymbol>;

/// The formatted text of a program without errors.
pub fn format(source: &str, tree: &Tree<'_, ProgramSymbol>) -> String {
    let mut writer = Writer { source, output: String::new(), written: 0, depth: 0 };
    let mut previous = None;
    for node in tree.root().descendants() {
        let is_inside_string = node.span().start < writer.written;
        match node.kind() {
            ProgramSymbol::INDENT => writer.depth += 1,
            ProgramSymbol::DEDENT => writer.depth -= 1,
            ProgramSymbol::NEWLINE => {}
            _ if !is_inside_string && (node.is_token() || ast::Text::of(node).is_some()) => {
                writer.word(node, previous.is_some_and(|previous| has_space_between(previous, node)));
                previous = Some(node);
            }
            _ => {}
        }
    }
    let last_word = writer.written;
    tree.comments().filter(|comment| comment.span().start >= last_word).for_each(|comment| writer.comment(comment));
    if !writer.output.is_empty() {
        writer.output.push('\n');
    }
    writer.output
}

/// Whether a space parts two words on one line.
fn has_space_between(left: Node, right: Node) -> bool {
    let is_prefix = |parent| ast::Negation::of(parent).is_some_and(|negation| negation.sign() == left);
    let follows_its_subject = |parent| {
        let opening = ast::Call::of(parent).map(ast::Call::open).or(ast::Index::of(parent).map(ast::Index::open));
        opening.or(ast::DefHead::of(parent).map(ast::DefHead::open)) == Some(right)
    };
    let clings_left = matches!(right.text(), ")" | "]" | "," | ":") || right.parent().is_some_and(follows_its_subject);
    let clings_right = matches!(left.text(), "(" | "[") || left.parent().is_some_and(is_prefix);
    !clings_left && !clings_right
}

struct Writer<'input> {
    source: &'input str,
    output: String,
    /// Where the last word or comment that was written ends in the source.
    written: usize,
    /// The number of open blocks and brackets.
    depth: usize,
}

impl Writer<'_> {
    /// Writes a token or a whole string.
    fn word(&mut self, word: Node, has_space_before: bool) {
        word.comments_before().for_each(|comment| self.comment(comment));
        self.depth -= usize::from(matches!(word.text(), ")" | "]"));
        self.write(word.span(), if has_space_before { " " } else { "" });
        self.depth += usize::from(matches!(word.text(), "(" | "["));
        word.comments_after().for_each(|comment| self.comment(comment));
    }

    fn comment(&mut self, comment: Comment) {
        self.write(comment.span(), "  ");
    }

    /// Writes the text at `span`: on a new line if it starts one in the source, and else after `space`.
    fn write(&mut self, span: Range<usize>, space: &str) {
        let gap = &self.source[self.written..span.start];
        match gap.replace("\r\n", "\n").matches(['\n', '\r']).count() {
            _ if self.output.is_empty() => {}
            0 => self.output.push_str(space),
            line_breaks => self.output.extend(["\n".repeat(line_breaks.min(2)), INDENT.repeat(self.depth)]),
        }
        self.output.push_str(self.source[span.clone()].trim_end());
        self.written = span.end;
    }
}
