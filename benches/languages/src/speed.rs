//! The time for a folder of files, with the contestants interleaved.

use crate::files;
use crate::parsers::{Contestant, Language};
use std::io;
use std::path::Path;

const ROUNDS: usize = 9;

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The seconds for each contestant. They take turns after each megabyte or so: often enough that a slow spell of the
/// machine hits them alike, and seldom enough that each has warm caches.
fn round(contestants: &mut [Contestant], texts: &[String]) -> Vec<f64> {
    let bytes: usize = texts.iter().map(String::len).sum();
    let mut seconds = vec![0.0; contestants.len()];
    for batch in texts.chunks((texts.len() * 1_000_000 / bytes.max(1)).max(1)) {
        for (contestant, total) in contestants.iter_mut().zip(&mut seconds) {
            for text in batch {
                *total += (contestant.parse)(text).expect("it has accepted this text before").as_secs_f64();
            }
        }
    }
    seconds
}

/// Races on the files at `path` that every contestant accepts.
pub fn report(language: Language, path: &Path) -> io::Result<()> {
    let mut contestants = language.contestants();
    let mut texts = Vec::from_iter(files::texts(path, language.extension())?);
    let found = texts.len();
    texts.retain(|text| contestants.iter_mut().all(|contestant| (contestant.parse)(text).is_some()));
    if texts.is_empty() {
        return Err(io::Error::other(format!("{} has no file that all contestants accept", path.display())));
    }
    let megabytes = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    println!("{}: {} of {found} files, {megabytes:.2} MB", path.display(), texts.len());
    println!("{:<18}{:>8}{:>14}{:>26}", "", "MB/s", "tree over it", "tree_recovering over it");
    let rounds: Vec<_> = (0..ROUNDS).map(|_| round(&mut contestants, &texts)).collect();
    for (index, Contestant { name, .. }) in contestants.iter().enumerate() {
        let speed = megabytes / median(rounds.iter().map(|round| round[index]));
        let [tree, recovering] = [0, 1].map(|ours| median(rounds.iter().map(|round| round[ours] / round[index])));
        println!("{name:<18}{speed:>8.1}{tree:>14.3}{recovering:>26.3}");
    }
    Ok(())
}
