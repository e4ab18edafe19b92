//! Tokens as they are written, and the comments between them. A doc comment is a comment here.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::ops::Range;

/// Signs that are never parted.
const LONG_SIGNS: [&str; 4] = ["::=", "::", "->", "=>"];

/// A word, a literal, a sign, a lifetime, or brackets with all that is in them.
#[derive(Clone)]
pub struct Token<'a> {
    /// The white space and the comments before it.
    pub gap: &'a str,
    pub text: &'a str,
    /// The text that it is part of, and its offset there.
    source: &'a str,
    pub start: usize,
    tree: TokenTree,
}

/// The tokens at one depth.
pub struct Tokens<'a> {
    pub all: Vec<Token<'a>>,
    /// The gap after the last one.
    pub tail: &'a str,
}

impl<'a> Tokens<'a> {
    /// `stream` is what `source` has within `range`.
    pub fn new(source: &'a str, stream: TokenStream, range: Range<usize>) -> Self {
        let mut all = Vec::new();
        let mut end = range.start;
        let mut trees = stream.into_iter().peekable();
        while let Some(tree) = trees.next() {
            let own = tree.span().byte_range();
            let rest = &source[own.start..];
            if own.start < end || starts_comment(rest) {
                continue;
            }
            let gap = &source[end..own.start];
            end = match (&tree, trees.peek()) {
                (TokenTree::Punct(_), Some(name)) if rest.starts_with('\'') => name.span().byte_range().end,
                _ => LONG_SIGNS
                    .iter()
                    .find(|&sign| rest.starts_with(sign))
                    .map_or(own.end, |sign| own.start + sign.len()),
            };
            all.push(Token { gap, text: &source[own.start..end], source, start: own.start, tree });
        }
        Self { all, tail: &source[end..range.end] }
    }
}

impl<'a> Token<'a> {
    pub fn is_word(&self) -> bool {
        matches!(self.tree, TokenTree::Ident(_))
    }

    pub fn delimiter(&self) -> Option<Delimiter> {
        if let TokenTree::Group(group) = &self.tree { Some(group.delimiter()) } else { None }
    }

    /// What is between its brackets. Any other token holds nothing.
    pub fn inside(&self) -> Tokens<'a> {
        match &self.tree {
            TokenTree::Group(group) => Tokens::new(self.source, group.stream(), self.start + 1..self.end() - 1),
            _ => Tokens { all: Vec::new(), tail: "" },
        }
    }

    /// The text from this token up to and including `last`.
    pub fn through(&self, last: &Self) -> &'a str {
        &self.source[self.start..last.end()]
    }

    fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

fn starts_comment(text: &str) -> bool {
    text.starts_with("//") || text.starts_with("/*")
}

pub struct Comment<'a> {
    pub text: &'a str,
    /// Where it starts in its gap.
    start: usize,
    /// The number of line ends between it and what comes before.
    pub breaks: usize,
}

impl Comment<'_> {
    pub fn ends_line(&self) -> bool {
        self.text.starts_with("//")
    }
}

/// The comments of `gap`, and the number of line ends after them.
pub fn comments(gap: &str) -> (Vec<Comment<'_>>, usize) {
    let mut found = Vec::new();
    let mut end = 0;
    while let Some(start) = gap[end..].find('/').map(|offset| end + offset) {
        let text = &gap[start..start + comment_length(&gap[start..])];
        found.push(Comment { text, start, breaks: gap[end..start].matches('\n').count() });
        end = start + text.len();
    }
    (found, gap[end..].matches('\n').count())
}

fn comment_length(text: &str) -> usize {
    if text.starts_with("//") {
        return text[..text.find('\n').unwrap_or(text.len())].trim_end_matches('\r').len();
    }
    let mut depth = 0;
    let mut length = 0;
    while let Some(pair) = text.as_bytes().get(length..length + 2) {
        depth += i32::from(pair == b"/*") - i32::from(pair == b"*/");
        length += if pair == b"/*" || pair == b"*/" { 2 } else { 1 };
        if depth == 0 {
            return length;
        }
    }
    text.len()
}

/// Where each comment, bracket and other token of `source` is, in order. `None` if it is not made of Rust tokens.
pub fn ranges(source: &str) -> Option<Vec<Range<usize>>> {
    let mut ranges = Vec::new();
    let mut pending = vec![source.parse::<TokenStream>().ok()?];
    while let Some(stream) = pending.pop() {
        for tree in stream {
            let range = tree.span().byte_range();
            match tree {
                _ if starts_comment(&source[range.start..]) => {}
                TokenTree::Group(group) => {
                    ranges.extend([range.start..range.start + 1, range.end - 1..range.end]);
                    pending.push(group.stream());
                }
                _ => ranges.push(range),
            }
        }
    }
    ranges.sort_by_key(|range| range.start);
    let mut all = Vec::new();
    let mut end = 0;
    for range in ranges.into_iter().map(Some).chain([None]) {
        let (comments, _) = comments(&source[end..range.as_ref().map_or(source.len(), |range| range.start)]);
        all.extend(comments.iter().map(|it| end + it.start..end + it.start + it.text.len()));
        end = range.as_ref().map_or(end, |range| range.end);
        all.extend(range);
    }
    Some(all)
}

/// The text at each of the [`ranges`].
pub fn texts(source: &str) -> Option<Vec<&str>> {
    Some(ranges(source)?.into_iter().map(|range| &source[range]).collect())
}

/// The lines of a piece of Rust, each with the white space before it. A line end in a literal or a comment ends none.
pub fn lines(code: &str) -> Vec<(&str, &str)> {
    let Some(ranges) = code.contains('\n').then(|| ranges(code)).flatten() else { return vec![("", code.trim())] };
    let mut lines: Vec<(&str, Range<usize>)> = Vec::new();
    let mut end = 0;
    for range in ranges {
        let gap = &code[end..range.start];
        end = range.end;
        match (gap.rsplit_once('\n'), lines.last_mut()) {
            (None, Some((_, line))) => line.end = range.end,
            (None, None) => lines.push(("", range)),
            (Some((before, indentation)), last) => {
                // The first line is that of the opening bracket, even if nothing else is on it.
                if last.is_none() || before.contains('\n') {
                    lines.push(("", 0..0));
                }
                lines.push((indentation, range));
            }
        }
    }
    let ends_with_break = code[end..].contains('\n');
    let lines = lines.into_iter().map(|(indentation, range)| (indentation, &code[range]));
    lines.chain(ends_with_break.then_some(("", ""))).collect()
}
