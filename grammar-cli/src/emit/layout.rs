//! Lays out `grammar!` source and other running text within a line width.

use super::format::{self, Frame};
use crate::io::text::printable;
use grammar_core::syntax::ConflictCounts;
use unicode_width::UnicodeWidthStr;

const OPENING: &str = "grammar::grammar! {";
pub const WIDTH: usize = 100;
/// A first column wider than this would push every line's second column away.
const LABEL_WIDTH: usize = 44;

/// `first` and then `words` with spaces between them. Further lines start with `next`.
pub fn wrap(first: &str, next: &str, words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = first.to_owned();
    let mut column = first.width();
    for (index, word) in words.into_iter().enumerate() {
        let word = word.as_ref();
        if index > 0 && column + 1 + word.width() > WIDTH {
            text = text + "\n" + next;
            column = next.width();
        } else if index > 0 {
            text.push(' ');
            column += 1;
        }
        text.push_str(word);
        column += word.width();
    }
    text
}

/// Lines of a label and a list of words, with the lists aligned.
pub fn labelled(indent: &str, lines: &[(String, Vec<String>)]) -> String {
    let width = lines.iter().map(|(label, _)| label.width()).filter(|&width| width <= LABEL_WIDTH).max().unwrap_or(0);
    let margin = format!("{indent}{}  ", " ".repeat(width));
    let line = |(label, words): &(String, Vec<String>)| {
        let first = format!("{indent}{}{}  ", printable(label), " ".repeat(width.saturating_sub(label.width())));
        wrap(&first, &margin, words.iter().map(|word| printable(word))).trim_end().to_owned() + "\n"
    };
    lines.iter().map(line).collect()
}

/// A rule inside a `grammar!` call, on one line if it is short. Each alternative is a list of words.
pub fn rule(head: &str, alternatives: &[Vec<String>]) -> String {
    // `ε` would trip a lint in the user's crate. Writing nothing will do, except that `-> |` is refused.
    let empty = |index: usize| if index == 0 && alternatives.len() > 1 { "()" } else { "/* empty */" };
    let words = |(index, words): (usize, &Vec<String>)| {
        if words.is_empty() { vec![empty(index).to_owned()] } else { words.clone() }
    };
    let alternatives: Vec<_> = alternatives.iter().enumerate().map(words).collect();
    let joined: Vec<_> = alternatives.iter().map(|words| words.join(" ")).collect();
    let line = format!("    {head} -> {};\n", joined.join(" | "));
    if line.width() <= WIDTH && (alternatives.len() == 1 || alternatives.iter().all(|words| words.len() == 1)) {
        return line;
    }
    let mut text = format!("    {head}");
    for (index, words) in alternatives.iter().enumerate() {
        text = text + "\n" + &wrap(if index == 0 { "        -> " } else { "         | " }, "             ", words);
    }
    text + ";\n"
}

/// A `grammar!` call with blank lines between those `sections` that hold anything.
pub fn call(sections: &[String]) -> String {
    let filled: Vec<_> = sections.iter().map(String::as_str).filter(|section| !section.is_empty()).collect();
    format!("{OPENING}\n{}}}\n", filled.join("\n"))
}

/// What [`call`] has written, as `grammar fmt` would lay it out. `None` if it is not made of Rust tokens.
pub fn formatted(call: &str) -> Option<String> {
    let inside = call.strip_prefix(OPENING)?.strip_suffix("}\n")?;
    let body = format::body(inside, Frame { margin: Some(""), line_end: "\n" })?;
    Some(format!("{OPENING}{body}}}\n"))
}

/// The option for an LALR(1) parser that has exactly these conflicts.
pub fn lalr_option(conflicts: ConflictCounts) -> String {
    let counts = [("shift_reduce", conflicts.shift_reduce), ("reduce_reduce", conflicts.reduce_reduce)];
    let stated: Vec<_> =
        counts.iter().filter(|(_, count)| *count > 0).map(|(kind, count)| format!("{kind} = {count}")).collect();
    if stated.is_empty() { "parser(lalr)".to_owned() } else { format!("conflicts({})", stated.join(", ")) }
}
