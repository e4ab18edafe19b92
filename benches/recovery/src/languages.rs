//! The example grammars, behind one interface.

use crate::{c, javascript, lua, python};
use generator::{Node, ParseError, Tree};
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

/// A node, as far as it counts for the shape of a tree.
#[derive(PartialEq)]
pub struct Part {
    pub name: &'static str,
    pub children: usize,
}

pub struct Parsed {
    /// The nodes, parents first. An assumed token looks like a real one, and what was skipped is left out.
    pub shape: Vec<Part>,
    pub tokens: Vec<(&'static str, Range<usize>)>,
    pub errors: Vec<ParseError>,
}

#[derive(Clone, Copy)]
pub struct Language {
    pub name: &'static str,
    extension: &'static str,
    pub is_valid: fn(&str) -> bool,
    pub recover: fn(&str) -> Parsed,
}

macro_rules! language {
    ($name:literal, $extension:literal, $parser:ty) => {
        Language {
            name: $name,
            extension: $extension,
            is_valid: |text| <$parser>::tree(text).is_ok(),
            recover: |text| parsed(<$parser>::tree_recovering(text)),
        }
    };
}

pub const LUA: Language = language!("lua", "lua", lua::ChunkParser);
pub const PYTHON: Language = language!("python", "py", python::FileParser);
pub const ALL: [Language; 4] = [
    LUA,
    PYTHON,
    language!("javascript", "js", javascript::ScriptParser),
    language!("c", "i", c::TranslationUnitParser),
];

fn parsed<K>((tree, errors): (Tree<K>, Vec<ParseError>)) -> Parsed {
    let mut shape = Vec::new();
    let mut nodes = tree.root().descendants();
    let part =
        |node: Node<K>| Part { name: node.name(), children: node.children().filter(|it| !it.is_error()).count() };
    while let Some(node) = nodes.next() {
        if node.is_error() {
            nodes.by_ref().take(node.descendants().len()).for_each(drop);
        } else {
            shape.push(part(node));
        }
    }
    let tokens = tree.root().descendants().filter(|node| node.is_token());
    Parsed { shape, tokens: tokens.map(|node| (node.name(), node.span())).collect(), errors }
}

impl Language {
    /// The distinct files of this language under `folder` that parse, in a fixed order.
    pub fn texts(self, folder: &Path) -> std::io::Result<Vec<String>> {
        let mut texts = BTreeSet::new();
        self.read(folder, &mut texts)?;
        Ok(texts.into_iter().filter(|text| (self.is_valid)(text)).collect())
    }

    fn read(self, folder: &Path, texts: &mut BTreeSet<String>) -> std::io::Result<()> {
        for entry in folder.read_dir()? {
            let (kind, path) = entry.and_then(|entry| Ok((entry.file_type()?, entry.path())))?;
            if kind.is_dir() {
                self.read(&path, texts)?;
            } else if kind.is_file() && path.extension().is_some_and(|extension| extension == self.extension) {
                texts.extend(String::from_utf8(std::fs::read(path)?));
            }
        }
        Ok(())
    }
}
