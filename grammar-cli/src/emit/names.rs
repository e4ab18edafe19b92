//! Hands out names that `grammar!` accepts, each only once.

use std::collections::HashSet;

/// Reserved by `grammar!`, or impossible as a variant of the generated enum.
const REFUSED: [&str; 10] = ["pub", "mut", "error", "ε", "_", "self", "Self", "super", "crate", "Anonymous"];

#[derive(Debug, Default)]
pub struct Names {
    taken: HashSet<String>,
}

impl Names {
    /// Keeps `name` from being handed out.
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    /// Whether `name` can be written as it is.
    pub fn is_valid(name: &str) -> bool {
        !REFUSED.contains(&name) && name == identifier(name)
    }

    /// A name like `wish` that is neither reserved nor handed out before.
    pub fn fresh(&mut self, wish: &str) -> String {
        let stem = identifier(wish) + if REFUSED.contains(&&*identifier(wish)) { "_" } else { "" };
        let mut name = stem.clone();
        let mut number = 1;
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}{number}");
        }
        name
    }
}

fn identifier(text: &str) -> String {
    let name = text.replace(|character: char| character.is_ascii() && !character.is_ascii_alphanumeric(), "_");
    if name.starts_with(|first: char| !first.is_ascii_digit()) { name } else { format!("_{name}") }
}
