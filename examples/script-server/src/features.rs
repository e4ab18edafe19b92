//! The answers to an editor's requests. Each parses the file afresh, which takes less time than a keystroke.

use crate::code::Compiler;
use crate::format::format;
use crate::names::{self, Definition, Node};
use crate::protocol::{ERROR_SEVERITY, Position, item, symbol};
use crate::syntax::{ProgramParser, ProgramSymbol};
use grammar::{LineIndex, ParseError, Tree};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::ops::Range;

const BUILT_IN: [&str; 3] = ["print", "len", "range"];

pub struct Document<'a> {
    uri: &'a str,
    text: &'a str,
    lines: LineIndex<'a>,
}

impl<'a> Document<'a> {
    pub fn new(uri: &'a str, text: &'a str) -> Self {
        Self { uri, text, lines: LineIndex::new(text) }
    }

    pub fn offset(&self, position: Position) -> usize {
        self.lines.offset_utf16(position.into()).unwrap_or(self.text.len())
    }

    fn range(&self, span: Range<usize>) -> Value {
        let [start, end] = [span.start, span.end].map(|offset| Position::from(self.lines.position_utf16(offset)));
        json!({ "start": start, "end": end })
    }

    fn location(&self, node: Node) -> Value {
        json!({ "uri": self.uri, "range": self.range(node.span()) })
    }

    /// The syntax errors, and those of the compiler's actions, such as a `break` outside a loop.
    pub fn diagnostics(&self) -> Value {
        let (_, errors) = ProgramParser::parse_recovering(self.text, &mut Compiler::default());
        let diagnostic = |error: &ParseError| {
            let range = self.range(error.span());
            json!({ "range": range, "severity": ERROR_SEVERITY, "source": "script", "message": error.message() })
        };
        errors.iter().map(diagnostic).collect()
    }

    /// The grammar's keywords, and the program's names wherever an expression can start.
    pub fn completions(&self, caret: usize) -> Value {
        let completion = ProgramParser::complete(self.text, caret);
        let word = completion.span();
        let keywords = completion.literals().filter(|literal| literal.starts_with(char::is_alphabetic));
        let mut offers: Vec<_> = keywords.map(|keyword| (keyword, item::KEYWORD)).collect();
        let (tree, _) = ProgramParser::tree_recovering(self.text);
        if completion.kinds().any(|kind| kind == ProgramSymbol::expr) {
            let defined = names::visible(tree.root(), self.function_at(&tree, word.start));
            let others = defined.filter(|definition| definition.name.span().start != word.start);
            let kind = |definition: Definition| definition.function.map_or(item::VARIABLE, |_| item::FUNCTION);
            offers.extend(others.map(|definition| (definition.name.text(), kind(definition))));
            offers.extend(BUILT_IN.map(|name| (name, item::FUNCTION)));
        }
        let mut seen = HashSet::new();
        offers.retain(|&(label, _)| label.starts_with(&self.text[word.clone()]) && seen.insert(label));
        let range = self.range(word);
        let item = |(label, kind)| {
            let edit = json!({ "range": range, "newText": label });
            json!({ "label": label, "kind": kind, "textEdit": edit })
        };
        offers.into_iter().map(item).collect()
    }

    /// The function that a word typed at `offset` would belong to. On a line that is still blank, the indentation tells.
    fn function_at<'tree>(&self, tree: &'tree Tree<ProgramSymbol>, offset: usize) -> Option<Node<'tree>> {
        let last_token =
            (0..offset).rev().find_map(|at| tree.token_at(at).filter(|it| !it.text().trim().is_empty()))?;
        let column = |offset| self.lines.position(offset).column;
        names::functions_around(last_token).find(|function| column(function.span().start) < column(offset))
    }

    /// The functions, and the global variables.
    pub fn outline(&self) -> Value {
        let (tree, _) = ProgramParser::tree_recovering(self.text);
        let symbol = |Definition { name, scope, function }| {
            json!({
                "name": name.text(),
                "kind": function.map_or(symbol::VARIABLE, |_| symbol::FUNCTION),
                "location": self.location(function.unwrap_or(name)),
                "containerName": scope.and_then(names::name_of).unwrap_or_default(),
            })
        };
        let definitions = names::definitions(tree.root()).into_iter();
        definitions.filter(|it| it.function.is_some() || it.scope.is_none()).map(symbol).collect()
    }

    /// Where the name that the caret touches first gets a value.
    pub fn definition(&self, caret: usize) -> Value {
        let (tree, _) = ProgramParser::tree_recovering(self.text);
        let mut touched = [caret, caret.saturating_sub(1)].into_iter().filter_map(|at| tree.token_at(at));
        let definition = touched.find(|token| token.kind() == ProgramSymbol::NAME).and_then(|name| {
            names::visible(tree.root(), names::functions_around(name).next()).find(|it| it.name.text() == name.text())
        });
        definition.map_or(Value::Null, |definition| self.location(definition.name))
    }

    /// One edit for the whole file. A file with errors is left as it is.
    pub fn formatting(&self) -> Value {
        let formatted = ProgramParser::tree(self.text).map(|tree| format(self.text, &tree));
        let changed = formatted.ok().filter(|formatted| formatted != self.text);
        changed.map(|text| json!({ "range": self.range(0..self.text.len()), "newText": text })).into_iter().collect()
    }
}
