//! One keystroke: our `tree_recovering` of the whole file, beside tree-sitter's incremental reparse.

use crate::parsers::{Language, timed};
use crate::speed::median;
use std::path::Path;
use std::{fs, io};
use tree_sitter::{InputEdit, Point};

/// The number of places, spread evenly over the file, at which each key is typed.
const PLACES: usize = 31;

/// The end of the first word from `offset` on.
fn word_end(text: &str, offset: usize) -> usize {
    let mut pairs = text.as_bytes()[offset..].windows(2);
    let found = pairs.position(|pair| pair[0].is_ascii_alphabetic() && pair[1] == b'(');
    found.map_or(text.len(), |index| offset + index + 1)
}

fn insertion(text: &str, offset: usize) -> InputEdit {
    let line_start = text[..offset].rfind('\n').map_or(0, |index| index + 1);
    let start = Point::new(text[..offset].matches('\n').count(), offset - line_start);
    InputEdit {
        start_byte: offset,
        old_end_byte: offset,
        new_end_byte: offset + 1,
        start_position: start,
        old_end_position: start,
        new_end_position: Point::new(start.row, start.column + 1),
    }
}

/// Types a letter, which leaves the file valid, and a bracket, which mostly does not, after a name that is called.
pub fn report(language: Language, path: &Path) -> io::Result<()> {
    let text = fs::read_to_string(path)?;
    let mut parser = language.tree_sitter();
    let original = parser.parse(&text, None).ok_or_else(|| io::Error::other("tree-sitter gave up"))?;
    println!("{}: {} kB", path.display(), text.len() / 1000);
    for key in ["x", "("] {
        let mut times = Vec::new();
        let mut broken = 0;
        for place in 0..PLACES {
            let offset = word_end(&text, text.len() * place / PLACES);
            let edited = [&text[..offset], key, &text[offset..]].concat();
            let (ours, errors) = language.recover(&edited);
            let mut old = original.clone();
            let reparse = || {
                old.edit(&insertion(&text, offset));
                parser.parse(&edited, Some(&old))
            };
            let theirs = timed(reparse, Option::is_some).ok_or_else(|| io::Error::other("tree-sitter gave up"))?;
            times.push([ours, theirs].map(|time| time.as_secs_f64() * 1e3));
            broken += usize::from(errors > 0);
        }
        let [ours, theirs] = [0, 1].map(|side| median(times.iter().map(|pair| pair[side])));
        println!("  `{key}`, {broken} of {PLACES} with errors: ours {ours:.2} ms, tree-sitter {theirs:.2} ms");
    }
    Ok(())
}
