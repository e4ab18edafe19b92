//! Keeps a command from writing over the file that it reads.

use crate::failure::{Failure, Outcome};
use std::path::Path;

/// Fails if `target` is the file `source`, under any name. `-` is a standard stream.
pub fn refuse(source: &Path, target: &Path) -> Outcome {
    // A terminal can be both read and written.
    if target != Path::new("-") && target.is_file() && is_same(source, target).unwrap_or(false) {
        let target = target.display();
        return Err(Failure::WrongCall(format!("{target} is the input file: choose another `--output`")));
    }
    Ok(())
}

#[cfg(unix)]
fn is_same(source: &Path, target: &Path) -> std::io::Result<bool> {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};
    let source = if source == Path::new("-") {
        std::fs::File::from(std::io::stdin().as_fd().try_clone_to_owned()?).metadata()?
    } else {
        source.metadata()?
    };
    let target = target.metadata()?;
    Ok((source.dev(), source.ino()) == (target.dev(), target.ino()))
}

/// Only on Unix does stable Rust give a file's identity, so hard links go unseen here.
#[cfg(not(unix))]
fn is_same(source: &Path, target: &Path) -> std::io::Result<bool> {
    Ok(source.canonicalize()? == target.canonicalize()?)
}
