//! Cuts a grammar into statements, also where a `;` was forgotten, so that each is read on its own.

use super::cursor::Cursor;
use super::flat::FlatTokens;
use super::imports::{is_import, read_linked};
use super::names::visibility;
use super::other_notations;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::support::collections::Set;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// What tells the kind of a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    /// `->` or `::=`, of this many tokens.
    Arrow(usize),
    /// The `=` that defines a token.
    Equals,
    /// `left`, `ignore` and their like.
    Word,
}

/// Every sign with its position, passing over the arrows and `=` of types.
fn signs<'a>(cursor: Cursor<'a>) -> impl Iterator<Item = (usize, Sign)> + 'a {
    let tokens = cursor.rest;
    let mut open_angles = 0usize;
    let in_function_type = move |index: usize| match &tokens[..index] {
        // A fragment is a whole type: it holds all of its arrow, or none.
        _ if cursor.origins[index].continues => true,
        [_, .., TokenTree::Ident(word), TokenTree::Group(_)] if !cursor.origins[index - 1].continues => {
            ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|f| word == f)
        }
        _ => false,
    };
    let follows =
        move |index: usize, signs: [char; 2]| index > 0 && signs.iter().any(|&sign| is_punct(&tokens[index - 1], sign));
    let sign = move |index: usize| {
        let here = Cursor { rest: &tokens[index..], origins: &cursor.origins[index..], ..cursor };
        let TokenTree::Punct(punct) = &tokens[index] else {
            return here.at_declaration_word().then_some((index, Sign::Word));
        };
        match punct.as_char() {
            ':' if here.at("::=") => return Some((index, Sign::Arrow(3))),
            '-' if here.at("->") && !in_function_type(index) => return Some((index, Sign::Arrow(2))),
            '=' if open_angles == 0 && !follows(index, [':', '.']) && !here.at("=>") => {
                return Some((index, Sign::Equals));
            }
            '<' => open_angles += 1,
            '>' => open_angles = open_angles.saturating_sub(1),
            _ => {}
        }
        None
    };
    (0..tokens.len()).filter_map(sign)
}

/// The first arrow or `=`, and its position.
pub(super) fn find_definer(cursor: &Cursor) -> Option<(usize, Sign)> {
    signs(*cursor).find(|&(_, sign)| sign != Sign::Word)
}

/// Where the arrow of each rule in `body` starts, and where the `=` of each token stands.
pub fn definers(body: TokenStream) -> Vec<Span> {
    let flat = FlatTokens::new(body);
    let mut cursor = Cursor::new(&flat, Span::call_site());
    let mut found = Vec::new();
    while !cursor.is_empty() {
        let statement = cursor.take(cursor.find(";").map_or(usize::MAX, |end| end + 1));
        found.extend(find_definer(&statement).map(|(position, _)| statement.rest[position].span()));
    }
    found
}

/// `cursor` after the attributes at its start.
pub(super) fn without_attributes(mut cursor: Cursor) -> Cursor {
    while cursor.at("#") {
        cursor.take(if cursor.at("#!") { 3 } else { 2 });
    }
    cursor
}

/// The statements of `cursor`, without their `;`. Each token is looked at a bounded number of times.
pub(super) fn split<'a>(mut cursor: Cursor<'a>, foreign: bool, errors: &mut Vec<Diagnostic>) -> Vec<Cursor<'a>> {
    let mut statements = Vec::new();
    let names = words_used_as_names(cursor);
    while !cursor.is_empty() {
        let mut statement = cursor.take(cursor.find(";").unwrap_or(usize::MAX));
        cursor.eat(";");
        loop {
            let mut after_paths = without_attributes(statement);
            if is_import(after_paths) {
                if read_linked(&mut after_paths).is_err() || !(after_paths.at_name() || after_paths.at("#")) {
                    break;
                }
                let next = without_attributes(after_paths).rest.first().map(ToString::to_string).unwrap_or_default();
                errors.push(problems::missing_semicolon(after_paths.span(), &next));
                statements.push(statement.take(statement.rest.len() - after_paths.rest.len()));
                continue;
            }
            if let Some(length) = rust_item(statement) {
                errors.push(problems::rust_item(statement.take(length).whole_span()));
                continue;
            }
            let Some((next, mut error)) = run_on(&statement, &names, foreign) else { break };
            let mut first = statement.take(next);
            if let Some(end) = first.rest.last().filter(|end| is_punct(end, ',') || is_punct(end, '.')) {
                error = problems::wrong_terminator(end.span(), &end.to_string());
                first = first.take(next - 1);
            }
            errors.push(error);
            statements.push(first);
        }
        statements.push(statement);
    }
    statements.retain(|statement| !statement.is_empty());
    statements
}

/// The length of the Rust item that `statement` starts with, if it does.
fn rust_item(statement: Cursor) -> Option<usize> {
    let mut item = without_attributes(statement);
    visibility(&mut item);
    let body = || item.rest.iter().position(is_action).map_or(item.rest.len(), |body| body + 1);
    other_notations::is_rust_item(&item).then(|| statement.rest.len() - item.rest.len() + body())
}

/// Where a second statement starts inside `statement`.
fn run_on(statement: &Cursor, names: &Set<String>, foreign: bool) -> Option<(usize, Diagnostic)> {
    let head = without_attributes(*statement);
    let after_word = head.skipped(1);
    // `implied` starts a line only here, at the start of a statement. Anywhere else it is a name.
    let is_implied = head.at_word("implied");
    let is_line =
        (head.at_declaration_word() || is_implied) && !["->", ":", "<", "="].iter().any(|sign| after_word.at(sign));
    let (position, sign) = if is_line { (0, Sign::Word) } else { find_definer(&head)? };
    let in_rule = matches!(sign, Sign::Arrow(_));
    if foreign && !in_rule && (!is_line || head.at_word("ignore")) {
        return None; // The rest is Rust.
    }
    let rest = head.skipped(position + if let Sign::Arrow(length) = sign { length } else { 1 });
    let (name, error) = signs(rest).find_map(|(index, sign)| {
        let name = match sign {
            Sign::Arrow(_) => rule_start(&rest.rest[..index], head.at("<"))?,
            Sign::Equals => index.checked_sub(1).filter(|&name| starts_token(rest.skipped(name), foreign))?,
            Sign::Word if is_implied && !in_rule => {
                (!names.contains(&rest.rest[index].to_string())).then_some(index)?
            }
            Sign::Word => (!in_rule || starts_line(rest, index, names)).then_some(index)?,
        };
        let next = rest.skipped(name + usize::from(rest.skipped(name).at("<"))).rest[0].to_string();
        let error = match sign {
            Sign::Arrow(length) if in_rule => {
                problems::second_arrow(rest.skipped(index).take(length).whole_span(), &next)
            }
            _ => problems::missing_semicolon(rest.skipped(name).span(), &next),
        };
        // `ignore NAME = …` is one faulty statement, not an empty one and another.
        (name > 0 || !is_line).then_some((name, error))
    })?;
    Some((statement.rest.len() - rest.rest.len() + with_modifiers(&rest.rest[..name]), error))
}

/// The declaration words that the grammar also defines, as rules, tokens or parameters.
fn words_used_as_names(cursor: Cursor) -> Set<String> {
    let is_defined = |&index: &usize| {
        let before = cursor.rest[..index].last();
        let after = cursor.skipped(index + 1);
        let starts_statement = before.is_none_or(|before| match before {
            TokenTree::Ident(word) => word == "pub",
            TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
            other => is_punct(other, ';'),
        });
        ["->", "::=", "=", "<", ">", ","].iter().any(|sign| after.at(sign)) || after.at(":") && starts_statement
    };
    let words = (0..cursor.rest.len()).filter(|&index| cursor.skipped(index).at_declaration_word());
    words.filter(is_defined).map(|index| cursor.rest[index].to_string()).collect()
}

/// Whether the declaration word at `index` of a rule's `body` starts a line, rather than being one of its symbols.
fn starts_line(body: Cursor, index: usize, names: &Set<String>) -> bool {
    let is_effect = index >= 2 && is_punct(&body.rest[index - 2], '!');
    match (body.rest[..index].last(), body.rest.get(index + 1)) {
        (Some(before), _) if is_action(before) && !is_effect => true,
        (Some(before), Some(TokenTree::Ident(_) | TokenTree::Literal(_))) => {
            !is_punct(before, '|') && !is_punct(before, ':') && !names.contains(&body.rest[index].to_string())
        }
        _ => false,
    }
}

/// Whether `NAME = …` reads as a token's definition rather than as a binding with the wrong sign.
fn starts_token(cursor: Cursor, foreign: bool) -> bool {
    match cursor.rest {
        [TokenTree::Ident(_) | TokenTree::Literal(_), ..] if foreign => true,
        [TokenTree::Ident(_), _, TokenTree::Literal(_), after @ ..] => after
            .first()
            .is_none_or(|next| matches!(next, TokenTree::Ident(_)) || is_punct(next, '#') || is_punct(next, '<')),
        _ => false,
    }
}

fn is_action(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

fn is_punct(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

/// Where the name starts, of the rule whose arrow comes after `tokens`. In a grammar that writes
/// `<name>`, `a <b>` ends in a name, and otherwise in parameters.
fn rule_start(tokens: &[TokenTree], brackets_names: bool) -> Option<usize> {
    let cannot_be_in_head =
        |token: &TokenTree| matches!(token, TokenTree::Literal(_)) || is_action(token) || is_punct(token, '|');
    let nearest = tokens.len().saturating_sub(limits::TYPE_TOKENS);
    let floor = nearest + tokens[nearest..].iter().rposition(cannot_be_in_head).map_or(0, |index| index + 1);
    let colon = |index: usize| tokens.get(index).is_some_and(|token| is_punct(token, ':'));
    let type_colon = (floor + 1..tokens.len()).rfind(|&index| colon(index) && !colon(index - 1) && !colon(index + 1));
    let head = &tokens[floor..type_colon.unwrap_or(tokens.len())];
    let is_name = |index: usize| matches!(head[index], TokenTree::Ident(_));
    if is_punct(head.last()?, '>') {
        let open = head.iter().rposition(|token| is_punct(token, '<'))?;
        let has_parameters = open > 0 && is_name(open - 1) && !brackets_names;
        return Some(floor + open - usize::from(has_parameters));
    }
    is_name(head.len() - 1).then(|| floor + head.len() - 1)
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
