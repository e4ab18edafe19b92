//! What the contestants are given to do.

use common::Json;
use std::path::Path;
use std::{fs, io};

pub enum Task<'a> {
    Tree(Json<'a>),
    Check,
    Calc(i64),
}

pub struct Workload<'a> {
    pub name: String,
    pub src: &'a str,
    pub task: Task<'a>,
}

/// The name and the text of each `.json` file in `folder`. One that is at least 1% white space has a minified twin.
pub fn documents(folder: &Path) -> io::Result<Vec<(String, String)>> {
    let mut documents = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".json")) else { continue };
        let text = fs::read_to_string(&path)?;
        let twin = minified(&text);
        if twin.len() * 100 <= text.len() * 99 {
            documents.push((format!("{name}.min"), twin));
        }
        documents.push((name.to_owned(), text));
    }
    documents.sort();
    Ok(documents)
}

fn minified(json: &str) -> String {
    let mut is_in_string = false;
    let mut is_escaped = false;
    let is_kept = |&character: &char| {
        is_in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        is_in_string || !character.is_ascii_whitespace()
    };
    json.chars().filter(is_kept).collect()
}

#[test]
fn minifying_leaves_strings_alone() {
    assert_eq!(minified(r#"{ "a \" b\\" : [ 1, " " ] }"#), r#"{"a \" b\\":[1," "]}"#);
}
