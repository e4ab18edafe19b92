//! Finds the inputs.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

/// The text of the file at `path`, or the distinct texts of the files below it that have `extension`, in a fixed order.
pub fn texts(path: &Path, extension: &str) -> io::Result<BTreeSet<String>> {
    if path.is_file() {
        return Ok(String::from_utf8(std::fs::read(path)?).into_iter().collect());
    }
    let mut all = BTreeSet::new();
    for entry in path.read_dir()? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() || path.extension().is_some_and(|it| it == extension) {
            all.extend(texts(&path, extension)?);
        }
    }
    Ok(all)
}
