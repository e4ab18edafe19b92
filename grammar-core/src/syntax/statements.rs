//! Cuts a grammar into statements, also where a `;` was forgotten, so that each is read on its own.

use super::ast::Associativity;
use super::cursor::Cursor;
use crate::diagnostic::Diagnostic;
use crate::problems;
use proc_macro2::{Delimiter, TokenTree};

pub(super) fn is_declaration_word(cursor: &Cursor) -> bool {
    Associativity::ALL.iter().map(|(_, word)| *word).chain(["ignore", "indent"]).any(|word| cursor.at_word(word))
}

/// The position and length of the first arrow, passing over those of function types.
pub(super) fn find_arrow(cursor: &Cursor) -> Option<(usize, usize)> {
    let tokens = cursor.rest;
    let in_function_type = |index: usize| match &tokens[..index] {
        [_, .., TokenTree::Ident(word), TokenTree::Group(_)] => {
            ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|f| word == f)
        }
        _ => false,
    };
    (0..tokens.len()).filter(|&index| matches!(tokens[index], TokenTree::Punct(_))).find_map(|index| {
        let here = cursor.skipped(index);
        if here.at("::=") {
            Some((index, 3))
        } else {
            (here.at("->") && !in_function_type(index)).then_some((index, 2))
        }
    })
}

/// The position of the first `=` that defines a token.
pub(super) fn find_equals(cursor: &Cursor) -> Option<usize> {
    let mut open_angles = 0usize;
    (0..cursor.rest.len()).find(|&index| {
        let TokenTree::Punct(punct) = &cursor.rest[index] else { return false };
        match punct.as_char() {
            '<' => open_angles += 1,
            '>' => open_angles = open_angles.saturating_sub(1),
            _ => {}
        }
        let before = cursor.skipped(index.saturating_sub(1));
        punct.as_char() == '=' && open_angles == 0 && !before.at(":") && !before.at(".")
    })
}

/// The statements of `cursor`, without their `;`.
pub(super) fn split<'a>(mut cursor: Cursor<'a>, foreign: bool, errors: &mut Vec<Diagnostic>) -> Vec<Cursor<'a>> {
    let mut statements = Vec::new();
    while !cursor.is_empty() {
        let mut statement = cursor.take(cursor.find(";").unwrap_or(usize::MAX));
        cursor.eat(";");
        while let Some((next, error)) = run_on(&statement, foreign) {
            errors.push(error);
            statements.push(statement.take(next));
        }
        statements.push(statement);
    }
    statements.retain(|statement| !statement.is_empty());
    statements
}

/// Where a second statement starts inside `statement`.
fn run_on(statement: &Cursor, foreign: bool) -> Option<(usize, Diagnostic)> {
    let mut first = 0;
    while statement.skipped(first).at("#") {
        first += 2;
    }
    let head = statement.skipped(first);
    let after_word = head.skipped(1);
    let is_line = is_declaration_word(&head) && !["-", ":", "<", "="].iter().any(|sign| after_word.at(sign));
    let equals = find_equals(&head);
    let arrow = find_arrow(&head).filter(|&(arrow, _)| equals.is_none_or(|equals| arrow < equals));
    let body = first
        + match arrow {
            _ if is_line => 1,
            Some((arrow, length)) => arrow + length,
            None => equals? + 1,
        };
    let in_rule = !is_line && arrow.is_some();
    if foreign && !in_rule && (!is_line || head.at_word("ignore")) {
        return None; // The rest is Rust.
    }
    let rest = statement.skipped(body);
    let next_arrow = find_arrow(&rest).map(|(arrow, _)| arrow);
    let next_equals =
        find_equals(&rest).filter(|&index| index > 0 && matches!(rest.rest[index - 1], TokenTree::Ident(_)));
    let next_word = (0..rest.rest.len()).find(|&index| {
        let here = rest.skipped(index);
        // In a rule the word could name a rule; straight after an action it cannot.
        is_declaration_word(&here) && (!in_rule || index > 0 && is_action(&rest.rest[index - 1]))
    });
    let rule = next_arrow.and_then(|arrow| rule_start(&rest.rest[..arrow]));
    let name = [rule, next_equals.map(|index| index - 1), next_word].into_iter().flatten().min()?;
    let next = rest.skipped(name + usize::from(rest.skipped(name).at("<"))).rest[0].to_string();
    let error = match next_arrow {
        Some(arrow) if in_rule && rule == Some(name) => {
            problems::second_arrow(rest.skipped(arrow).take(2).whole_span(), &next)
        }
        _ => problems::missing_semicolon(rest.skipped(name).span(), &next),
    };
    Some((body + with_modifiers(&rest.rest[..name]), error))
}

fn is_action(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

fn is_punct(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

/// Where the name starts, of the rule whose arrow comes after `tokens`.
fn rule_start(tokens: &[TokenTree]) -> Option<usize> {
    let cannot_be_in_head =
        |token: &TokenTree| matches!(token, TokenTree::Literal(_)) || is_action(token) || is_punct(token, '|');
    let floor = tokens.iter().rposition(cannot_be_in_head).map_or(0, |index| index + 1);
    let colon = |index: usize| tokens.get(index).is_some_and(|token| is_punct(token, ':'));
    let type_colon = (floor + 1..tokens.len()).rfind(|&index| colon(index) && !colon(index - 1) && !colon(index + 1));
    let head = &tokens[..type_colon.unwrap_or(tokens.len())];
    let is_name = |index: usize| matches!(head[index], TokenTree::Ident(_));
    if is_punct(head.last()?, '>') {
        let open = head.iter().rposition(|token| is_punct(token, '<'))?;
        let is_parameter = head[open + 1].to_string().len() == 1 || head.len() - open > 3;
        return Some(if open > 0 && is_name(open - 1) && is_parameter { open - 1 } else { open });
    }
    is_name(head.len() - 1).then(|| head.len() - 1)
}

/// The length of `tokens` without the visibility and attributes at its end.
fn with_modifiers(mut tokens: &[TokenTree]) -> usize {
    loop {
        tokens = match tokens {
            [before @ .., TokenTree::Ident(word)] | [before @ .., TokenTree::Ident(word), TokenTree::Group(_)]
                if word == "pub" =>
            {
                before
            }
            [before @ .., hash, TokenTree::Group(_)] if is_punct(hash, '#') => before,
            _ => return tokens.len(),
        }
    }
}
