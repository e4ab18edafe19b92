//! The few parts of the Language Server Protocol's messages that this server reads.

use serde::{Deserialize, Serialize};

/// The parameters of any message about one file.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Parameters {
    pub text_document: TextDocument,
    #[serde(default)]
    pub position: Position,
    #[serde(default)]
    pub content_changes: Vec<Change>,
}

#[derive(Deserialize)]
pub struct TextDocument {
    pub uri: String,
    /// Only when it is opened.
    pub text: Option<String>,
}

#[derive(Deserialize)]
pub struct Change {
    pub text: String,
}

/// Both count from 0, and `character` counts UTF-16 units.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

impl From<grammar::Position> for Position {
    fn from(grammar::Position { line, column }: grammar::Position) -> Self {
        Self { line: line - 1, character: column - 1 }
    }
}

impl From<Position> for grammar::Position {
    fn from(Position { line, character }: Position) -> Self {
        Self { line: line.saturating_add(1), column: character.saturating_add(1) }
    }
}

pub const ERROR_SEVERITY: u8 = 1;

/// The numbers of `CompletionItemKind`.
pub mod item {
    pub const FUNCTION: u8 = 3;
    pub const VARIABLE: u8 = 6;
    pub const KEYWORD: u8 = 14;
}

/// The numbers of `SymbolKind`.
pub mod symbol {
    pub const FUNCTION: u8 = 12;
    pub const VARIABLE: u8 = 13;
}
