//! Joins a lexer, a parser and the grammars that they import.

use super::super::notes::{Note, Notes};
use super::ast::{Fault, File, Grammar, Rule};
use std::collections::HashSet;

/// `files` has every grammar that one of them names. A grammar's own rules come first, and then those of its imports,
/// depth first. Of two rules with one name, the first counts.
pub fn assemble(files: Vec<File>, notes: &mut Notes) -> Result<Grammar, Fault> {
    let order = order(&files)?;
    let mut files: Vec<_> = files.into_iter().map(Some).collect();
    let mut whole = Grammar::default();
    let mut defined = HashSet::new();
    for File { name, contents, .. } in order.into_iter().filter_map(|index| files[index].take()) {
        let mut own = HashSet::new();
        let mut rules = contents.lexer_rules.iter().chain(&contents.parser_rules);
        if let Some(twice) = rules.find(|rule| !own.insert(&rule.name.text)) {
            return Err(twice.name.place.fault(format!("`{}` is defined twice", twice.name.text)));
        }
        let mut is_new = |rule: &Rule| {
            let is_new = defined.insert(rule.name.text.clone());
            if !is_new {
                notes.add(Note::Overridden, format!("{}.{}", name.text, rule.name.text));
            }
            is_new
        };
        whole.lexer_rules.extend(contents.lexer_rules.into_iter().filter(&mut is_new));
        whole.parser_rules.extend(contents.parser_rules.into_iter().filter(&mut is_new));
        whole.ignores_case = whole.ignores_case.or(contents.ignores_case);
        // A lexer and its parser mostly open with the same licence.
        if !whole.opening_comments.starts_with(&contents.opening_comments) {
            whole.opening_comments.extend((!whole.opening_comments.is_empty()).then(String::new));
            whole.opening_comments.extend(contents.opening_comments);
        }
        whole.closing_comments.extend(contents.closing_comments);
        whole.code.extend(contents.code);
    }
    Ok(whole)
}

/// The indices of `files`, in the order in which their rules count.
fn order(files: &[File]) -> Result<Vec<usize>, Fault> {
    let index = |name: &str| files.iter().position(|file| file.name.text == name);
    if let Some((_, twice)) = files.iter().enumerate().find(|&(own, file)| index(&file.name.text) != Some(own)) {
        return Err(twice.name.place.fault(format!("another file is the grammar `{}` too", twice.name.text)));
    }
    let is_imported = |file: &File| files.iter().flat_map(|it| &it.imports).any(|name| name.text == file.name.text);
    let roots: Vec<_> = (0..files.len()).filter(|&index| !is_imported(&files[index])).collect();
    let mut parsers = roots.iter().map(|&root| &files[root]).filter(|file| !file.contents.parser_rules.is_empty());
    if let (Some(first), Some(second)) = (parsers.next(), parsers.next()) {
        let message =
            format!("`{}` and `{}` are two parsers: import each by itself", first.name.text, second.name.text);
        return Err(second.name.place.fault(message));
    }
    let mut order = Vec::new();
    // Files that only import one another have no root, and come last.
    let mut pending: Vec<_> = roots.into_iter().chain(0..files.len()).rev().collect();
    while let Some(next) = pending.pop() {
        if !order.contains(&next) {
            order.push(next);
            pending.extend(files[next].imports.iter().rev().filter_map(|name| index(&name.text)));
        }
    }
    Ok(order)
}
