//! Checks that a tree has lost no token.
//!
//! `to_source` cannot show that alone: it fills every gap between tokens from the input, so a tree without a single
//! token would give the input back too. Here each gap must be text that the grammar skips, as the test describes it.

#![allow(dead_code, reason = "no test uses all of this")]

use grammar::Tree;

/// One kind of text that a grammar skips.
#[derive(Clone, Copy)]
pub enum Skip<'a> {
    /// White space, and a byte-order mark at the start.
    Space,
    Text(&'a str),
    /// From this text up to the line's end.
    Line(&'a str),
    /// From the first text to the end of the second.
    Between(&'a str, &'a str),
    /// Gives the length of what is skipped at the start of a text.
    With(&'a dyn Fn(&str) -> Option<usize>),
}

impl Skip<'_> {
    fn length(self, input: &str, at: usize) -> Option<usize> {
        let rest = &input[at..];
        match self {
            Self::Space if at == 0 && rest.starts_with('\u{FEFF}') => Some('\u{FEFF}'.len_utf8()),
            Self::Space => rest.starts_with([' ', '\t', '\r', '\n']).then_some(1),
            Self::Text(text) => rest.starts_with(text).then_some(text.len()),
            Self::Line(start) => rest.lines().next().filter(|line| line.starts_with(start)).map(str::len),
            Self::Between(start, end) => Some(start.len() + rest.strip_prefix(start)?.find(end)? + end.len()),
            Self::With(length) => length(rest),
        }
    }
}

/// Whether the tokens of `tree` are in order, and only `skipped` text lies between them. If not, says why.
pub fn check_lossless<K>(tree: &Tree<K>, input: &str, skipped: &[Skip]) -> Result<(), String> {
    let tokens = tree.root().descendants().filter(|node| node.is_token()).map(|node| node.span());
    let mut at = 0;
    for token in tokens.chain(std::iter::once(input.len()..input.len())) {
        while at < token.start {
            let length = skipped.iter().find_map(|skip| skip.length(input, at));
            at += length.ok_or_else(|| format!("{:?}, at byte {at}, is in no token", &input[at..token.start]))?;
        }
        if at > token.start || token.start > token.end {
            return Err(format!("the token at {token:?} is out of order: the text up to byte {at} comes before it"));
        }
        at = token.end;
    }
    if tree.to_source() == input { Ok(()) } else { Err(format!("`to_source` gives {:?}", tree.to_source())) }
}

#[track_caller]
pub fn assert_lossless<K>(tree: &Tree<K>, input: &str, skipped: &[Skip]) {
    if let Err(fault) = check_lossless(tree, input, skipped) {
        panic!("{fault:.200}\nin {:.200}", format!("{input:?}"));
    }
}
