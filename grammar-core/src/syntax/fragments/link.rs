//! Puts the text of fragments in place of the paths that name them.

use super::scope::Scope;
use crate::diagnostic::{Diagnostic, problems};
use crate::support::collections::{CollectVec, Set};
use crate::syntax::attributes::Attribute;
use crate::syntax::code::fixed_code;
use crate::syntax::cursor::Cursor;
use crate::syntax::flat::FlatTokens;
use crate::syntax::imports::{Import, is_import, read_written};
use crate::syntax::names::visibility;
use crate::syntax::statements::without_attributes;
use crate::syntax::{reader, types};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};

/// The statements of one fragment between two of its `use` lines.
#[derive(Clone, Debug)]
pub struct Part {
    /// The same wherever the part comes from, so that it counts once.
    pub id: String,
    /// The statements.
    pub statements: TokenStream,
}

/// What a path leads to: the [parts](Fragment::parts) of a fragment, or the message that says why there are none.
pub type Found = Result<Vec<Part>, String>;

/// The body of a `fragment!` call.
#[derive(Clone, Debug)]
pub struct Fragment {
    /// The doc comments and any `#[cfg]` before its name.
    pub attributes: TokenStream,
    /// `pub`, `pub(…)` or nothing.
    pub visibility: TokenStream,
    /// Its name.
    pub name: Ident,
    /// All that follows the line with its name.
    pub statements: TokenStream,
}

impl Fragment {
    /// Reads the line with the fragment's name.
    pub fn read(body: TokenStream) -> Result<Self, Box<Diagnostic>> {
        let mut tokens = body.into_iter();
        let flat = FlatTokens::new(tokens.by_ref().take_while(|token| !is_semicolon(token)).collect());
        let mut line = Cursor::new(&flat, Span::call_site());
        let mut attributes = TokenStream::new();
        while let Some(attribute) = Attribute::eat(&mut line, "#")? {
            if !attribute.is_doc() && !attribute.is_cfg() {
                return Err(problems::unnamed_fragment(attribute.span).into());
            }
            attributes.extend(attribute.source);
        }
        let visibility = visibility(&mut line).unwrap_or_default();
        match line.rest {
            [TokenTree::Ident(name)] if name != "_" && !types::is_keyword(name) => {
                Ok(Self { attributes, visibility, name: name.clone(), statements: tokens.collect() })
            }
            _ => Err(problems::unnamed_fragment(line.whole_span()).into()),
        }
    }

    /// Its own statements, with what was `found` for each of their [`imports`] in between. No part comes twice.
    ///
    /// `id` must differ from that of every other fragment.
    pub fn parts(&self, id: &str, found: Vec<Found>) -> Vec<Part> {
        let mut found = found.into_iter();
        let mut parts = Vec::new();
        let mut own = Vec::new();
        for (number, line) in lines(&self.statements).into_iter().enumerate() {
            if line.imports.is_empty() {
                own.extend(line.tokens);
                continue;
            }
            // The line stays, for the reader to check its attributes and to report what is missing.
            let mut missing = Vec::new();
            let mut used = Vec::new();
            for (import, found) in line.imports.iter().zip(&mut found) {
                match found {
                    Ok(found) => used.extend(found),
                    Err(why) => missing.push(reason(import, &why)),
                }
            }
            own.extend(line.with(missing));
            parts.push(Part { id: format!("{id}.{number}"), statements: own.drain(..).collect() });
            parts.extend(used);
        }
        parts.push(Part { id: id.to_owned(), statements: own.into_iter().collect() });
        let mut seen = Set::new();
        parts.retain(|part| seen.insert(part.id.clone()));
        parts
    }

    /// The mistakes that it has whichever grammar uses it.
    pub fn syntax_errors(&self) -> Vec<Diagnostic> {
        let part = Part { id: String::new(), statements: without_fragments(&self.statements) };
        let after = |options: &'static str| {
            // With the author's own name in the path, an error is the very one that a grammar gives, and rustc shows
            // it once.
            let mut line = fixed_code("use");
            line.extend([TokenTree::from(self.name.clone())]);
            let mut body = fixed_code(options);
            body.extend(link(&line, vec![Ok(vec![part.clone()])]));
            syntax_errors(&body)
        };
        // Tokens are declared in another way for an outside lexer.
        let mut errors = after("");
        if !errors.is_empty() {
            let foreign = after("#![input(tokens = Token)]");
            errors.retain(|error| foreign.iter().any(|other| other.message == error.message));
        }
        errors
    }
}

/// The paths that `body` uses, in order. Those under a `#[cfg]` that does not hold are left out.
pub fn imports(body: &TokenStream) -> Vec<Import> {
    lines(body).into_iter().flat_map(|line| line.imports).collect_vec()
}

/// The `body` of a grammar, with what was `found` for each of its [`imports`].
pub fn link(body: &TokenStream, found: Vec<Found>) -> TokenStream {
    let scope = Scope::of(body);
    let mut found = found.into_iter();
    let mut seen = Set::new();
    let mut linked = Vec::new();
    for line in lines(body) {
        if line.imports.is_empty() {
            linked.extend(line.tokens);
            continue;
        }
        let mut contents = Vec::new();
        for (import, found) in line.imports.iter().zip(&mut found) {
            let parts = found.unwrap_or_else(|why| {
                contents.push(reason(import, &why));
                Vec::new()
            });
            for part in parts.into_iter().filter(|part| seen.insert(part.id.clone())) {
                let statements = scope.adopt(part.statements, import.span().last);
                contents.push(Group::new(Delimiter::Brace, statements).into());
            }
        }
        linked.extend(line.with(contents));
    }
    linked.into_iter().collect()
}

/// The mistakes in the `body` of a grammar that show without looking up any name.
pub fn syntax_errors(body: &TokenStream) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    reader::read(without_fragments(body), &mut errors);
    errors
}

fn without_fragments(body: &TokenStream) -> TokenStream {
    link(body, vec![Ok(Vec::new()); imports(body).len()])
}

fn reason(import: &Import, why: &str) -> TokenTree {
    let mut reason = Literal::string(why);
    reason.set_span(import.span().last);
    reason.into()
}

/// A statement with its `;`. Its tokens are as they came, with the invisible groups of any `macro_rules!`.
struct Line {
    tokens: Vec<TokenTree>,
    /// Empty unless it is a well-formed `use` line that is enabled.
    imports: Vec<Import>,
}

impl Line {
    /// This `use` line, with `contents` in brackets in place of its paths.
    fn with(&self, contents: Vec<TokenTree>) -> Vec<TokenTree> {
        let flat = FlatTokens::new(self.tokens.iter().cloned().collect());
        let after_attributes = without_attributes(Cursor::new(&flat, Span::call_site()));
        let mut tokens = flat.tokens[..=flat.tokens.len() - after_attributes.rest.len()].to_vec();
        tokens.push(Group::new(Delimiter::Bracket, contents.into_iter().collect()).into());
        tokens.extend(fixed_code(";"));
        tokens
    }
}

fn is_semicolon(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';')
}

fn lines(body: &TokenStream) -> Vec<Line> {
    let tokens = body.clone().into_iter().collect_vec();
    let may_be_use = |token: &TokenTree| match token {
        TokenTree::Ident(word) => word == "use",
        TokenTree::Group(group) => group.delimiter() == Delimiter::None,
        _ => false,
    };
    let line = |tokens: &[TokenTree]| {
        let imports = tokens.iter().any(may_be_use).then(|| enabled_imports(tokens)).flatten();
        Line { tokens: tokens.to_vec(), imports: imports.unwrap_or_default() }
    };
    tokens.split_inclusive(is_semicolon).map(line).collect_vec()
}

fn enabled_imports(line: &[TokenTree]) -> Option<Vec<Import>> {
    let flat = FlatTokens::new(line.iter().cloned().collect());
    let mut cursor = Cursor::new(&flat, Span::call_site());
    // The grammar's options end without a `;`.
    while Attribute::eat(&mut cursor, "#!").ok()?.is_some() {}
    while let Some(attribute) = Attribute::eat(&mut cursor, "#").ok()? {
        attribute.enables().ok()?.then_some(())?;
    }
    is_import(cursor).then_some(())?;
    let imports = read_written(&mut cursor).ok()?;
    cursor.eat(";");
    cursor.is_empty().then_some(imports)
}
