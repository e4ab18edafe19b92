//! Reads the statements of a grammar, and those of its fragments where their `use` lines stand.

use super::ast::File;
use super::attributes::Attribute;
use super::cursor::{Cursor, Parsed};
use super::declarations::{DeclarationParser, intended_names, template_name};
use super::flat::FlatTokens;
use super::imports::{Linked, is_import, read_linked};
use super::options::Input;
use super::{header, statements};
use crate::diagnostic::{Diagnostic, problems};
use crate::support::collections::{CollectVec, Set};
use proc_macro2::{Span, TokenStream};

/// The grammar with all of its fragments, whether or not it needs them.
pub(super) fn read(body: TokenStream, errors: &mut Vec<Diagnostic>) -> File {
    let tokens = FlatTokens::new(body);
    let mut cursor = Cursor::new(&tokens, Span::call_site());
    let mut file = File { options: header::options(&mut cursor, errors), ..File::default() };
    let foreign = matches!(file.options.input, Input::Tokens(_));
    let own = statements::split(cursor, foreign, errors);
    let parts = own.iter().map(|&statement| parts_of(statement, &mut file, errors)).collect_vec();

    let mut all = Vec::new();
    for (statement, parts) in own.into_iter().zip(&parts) {
        all.extend(parts.is_none().then_some((statement, false)));
        for part in parts.iter().flatten() {
            for statement in statements::split(Cursor::new(part, Span::call_site()), foreign, errors) {
                // The text behind a fragment's own `use` line is among the other parts.
                all.extend(parts_of(statement, &mut file, errors).is_none().then_some((statement, true)));
            }
        }
    }

    let templates = all.iter().filter_map(|&(statement, _)| template_name(statement)).collect();
    let mut parser = DeclarationParser::new(&mut file, &templates, errors);
    for (statement, is_from_fragment) in all {
        parser.is_from_fragment = is_from_fragment;
        if let Err(error) = parser.statement(statement) {
            parser.errors.push(*error);
            parser.file.broken.extend(intended_names(statement));
        }
    }
    drop_emptied_rules(&mut file);
    file
}

/// The text that `statement` brings in, if it is a `use` line.
fn parts_of(statement: Cursor, file: &mut File, errors: &mut Vec<Diagnostic>) -> Option<Vec<FlatTokens>> {
    is_import(statements::without_attributes(statement)).then_some(())?;
    let known_errors = errors.len();
    let Linked { parts, missing } = use_line(statement).map_err(|error| errors.push(*error)).unwrap_or_default();
    errors.extend(missing.iter().map(|(span, reason)| problems::missing_fragment(*span, reason)));
    file.uses_fragments = true;
    file.lacks_fragment |= errors.len() > known_errors;
    Some(parts.iter().map(|part| FlatTokens::new(part.stream())).collect_vec())
}

fn use_line(mut line: Cursor) -> Parsed<Linked> {
    let mut is_enabled = true;
    while let Some(attribute) = Attribute::eat(&mut line, "#")? {
        if !attribute.is_doc() && !attribute.is_cfg() {
            return Err(attribute.unknown("a `use` line", &["cfg"]));
        }
        is_enabled &= attribute.enables()?;
    }
    if line.at("#!") {
        return Err(problems::late_option(line.take(3).whole_span()).into());
    }
    let linked = read_linked(&mut line)?;
    line.finish("`;`")?;
    Ok(if is_enabled { linked } else { Linked::default() })
}

/// A rule of which `#[cfg]` has left no alternative is left out itself.
fn drop_emptied_rules(file: &mut File) {
    let has_alternatives = file.rules.iter().filter(|rule| !rule.alternatives.is_empty());
    let filled: Set<_> = has_alternatives.map(|rule| rule.name.text.clone()).collect();
    let emptied = file.rules.extract_if(.., |rule| !filled.contains(&rule.name.text));
    file.disabled.extend(emptied.map(|rule| rule.name.text));
}
