//! Reads a `use` line, as written and as linked.

use super::cursor::{Cursor, Parsed};
use super::flat::FlatTokens;
use super::literals;
use crate::diagnostic::{Span, limits, problems};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use std::fmt::{self, Display};

/// One path of a `use` line. `use a::{b, c};` has two.
#[derive(Clone, Debug)]
pub struct Import {
    /// Whether it starts with `::`.
    pub is_global: bool,
    /// Its names. There is at least one, except before a `*`.
    pub segments: Vec<Ident>,
    /// What follows them.
    pub form: ImportForm,
}

/// How a path ends. A grammar takes only plain ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ImportForm {
    /// `a::b`
    Plain,
    /// `a::b as c`
    Renamed(Ident),
    /// `a::*`
    Glob,
}

impl Import {
    /// Where its names stand.
    pub fn span(&self) -> Span {
        let ends = self.segments.first().zip(self.segments.last());
        ends.map_or_else(Span::call_site, |(first, last)| Span::from(first.span()).to(last.span()))
    }

    fn could_name_fragment(&self) -> bool {
        let is_standard = |first: &Ident| ["std", "core", "alloc"].iter().any(|library| first == library);
        self.form == ImportForm::Plain && !(self.segments.len() > 1 && is_standard(&self.segments[0]))
    }
}

impl Display for Import {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, segment) in self.segments.iter().enumerate() {
            write!(f, "{}{segment}", if index > 0 || self.is_global { "::" } else { "" })?;
        }
        Ok(())
    }
}

/// The paths in what stands between Rust's `use` and its `;`. `None` if that is malformed.
pub fn use_tree(tokens: TokenStream) -> Option<Vec<Import>> {
    let flat = FlatTokens::new(tokens);
    let mut cursor = Cursor::new(&flat, proc_macro2::Span::call_site());
    paths(&mut cursor).ok().filter(|_| cursor.is_empty())
}

fn paths(cursor: &mut Cursor) -> Parsed<Vec<Import>> {
    let mut found = Vec::new();
    tree(cursor, Import { is_global: false, segments: Vec::new(), form: ImportForm::Plain }, 0, &mut found)?;
    Ok(found)
}

/// Adds the paths that go on from `prefix`, inside `depth` braces.
fn tree(cursor: &mut Cursor, mut prefix: Import, depth: usize, found: &mut Vec<Import>) -> Parsed<()> {
    prefix.is_global |= prefix.segments.is_empty() && cursor.eat("::");
    loop {
        limits::check(depth + prefix.segments.len(), limits::NESTING, "names and braces in a path")
            .map_err(|limit| problems::past_limit(cursor.span(), limit))?;
        if let Some(braces) = cursor.eat_group(Delimiter::Brace) {
            let flat = FlatTokens::new(braces.stream());
            let mut inside = Cursor::new(&flat, braces.span());
            while !inside.is_empty() {
                tree(&mut inside, prefix.clone(), depth + 1, found)?;
                if !inside.eat(",") {
                    inside.finish("`,`")?;
                }
            }
            return Ok(());
        }
        if cursor.eat("*") {
            prefix.form = ImportForm::Glob;
            break;
        }
        prefix.segments.push(cursor.eat_name().ok_or_else(|| cursor.expected("the name of a fragment"))?.ident);
        if cursor.eat_word("as") {
            prefix.form = ImportForm::Renamed(cursor.eat_name().ok_or_else(|| cursor.expected("a name"))?.ident);
        }
        if prefix.form != ImportForm::Plain || !cursor.eat("::") {
            break;
        }
    }
    found.push(prefix);
    Ok(())
}

/// Whether `statement`, which is past its attributes, is a `use` line. A rule or a token may have that name too.
pub(super) fn is_import(statement: Cursor) -> bool {
    let mut after = statement;
    after.eat_word("use") && {
        after.eat("::");
        let is_name = matches!(after.rest.first(), Some(TokenTree::Ident(_)));
        is_name || after.at_group(Delimiter::Brace) || after.at_group(Delimiter::Bracket)
    }
}

/// The paths of a `use` line as it was written. `line` is left after them.
pub(super) fn read_written(line: &mut Cursor) -> Parsed<Vec<Import>> {
    let whole = *line;
    line.take(1);
    let imports = paths(line)?;
    if !imports.iter().all(Import::could_name_fragment) {
        return Err(problems::not_a_fragment({ whole }.take(whole.rest.len() - line.rest.len()).whole_span()).into());
    }
    Ok(imports)
}

/// A `use` line, as the reader needs it.
#[derive(Default)]
pub(super) struct Linked {
    /// The braces, which hold statements.
    pub parts: Vec<Group>,
    /// Each path whose fragment is missing, with the reason.
    pub missing: Vec<(Span, String)>,
}

/// Reads a `use` line, and leaves `line` after it. If it has not been linked, all its fragments are missing.
pub(super) fn read_linked(line: &mut Cursor) -> Parsed<Linked> {
    let mut linked = Linked::default();
    let Some(brackets) = line.skipped(1).eat_group(Delimiter::Bracket) else {
        let reason = |import: &Import| (import.span(), format!("the fragment `{import}` has not been loaded"));
        linked.missing.extend(read_written(line)?.iter().map(reason));
        return Ok(linked);
    };
    let malformed = || problems::malformed(brackets.span(), "use module::fragment;");
    line.take(2);
    for token in brackets.stream() {
        match token {
            TokenTree::Group(part) if part.delimiter() == Delimiter::Brace => linked.parts.push(part),
            TokenTree::Literal(reason) => {
                linked.missing.push((reason.span().into(), literals::string(&reason).ok_or_else(malformed)?));
            }
            _ => return Err(malformed().into()),
        }
    }
    Ok(linked)
}
