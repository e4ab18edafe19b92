//! One statement: a rule, a token, a precedence line or `indent`.

use super::alternatives::{AlternativeParser, level_member};
use super::ast::{Associativity, File, LevelDecl, Mapping, Name, Payload, RuleDecl, TokenAttributes, TokenDecl};
use super::attributes::Attribute;
use super::cursor::{Cursor, Parsed};
use super::options::Input;
use super::statements::{find_arrow, find_equals};
use crate::diagnostic::Diagnostic;
use crate::problems;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::HashSet;

pub(super) struct DeclarationParser<'a> {
    pub file: &'a mut File,
    pub templates: &'a HashSet<String>,
    pub errors: &'a mut Vec<Diagnostic>,
}

/// `name` or `<name>`.
pub(super) fn rule_name(cursor: &mut Cursor, what: &str) -> Parsed<Name> {
    let bracketed = cursor.eat("<");
    let name = cursor.name(what)?;
    if bracketed && !cursor.eat(">") {
        return Err(cursor.expected("`>` (a name is a Rust identifier)"));
    }
    Ok(name)
}

fn visibility(cursor: &mut Cursor) -> Option<TokenStream> {
    let restricted = cursor.skipped(1).eat_group(Delimiter::Parenthesis).is_some();
    cursor.at_word("pub").then(|| cursor.take(1 + usize::from(restricted)).stream())
}

/// The name that `statement` declares, and whether parameters follow it.
pub(super) fn declared_name(mut statement: Cursor) -> Option<(Name, bool)> {
    while statement.at("#") {
        statement.take(2);
    }
    visibility(&mut statement);
    let name = rule_name(&mut statement, "").ok()?;
    Some((name, statement.at("<")))
}

impl DeclarationParser<'_> {
    pub fn statement(&mut self, mut cursor: Cursor) -> Parsed<()> {
        while let Some(option) = Attribute::eat(&mut cursor, "#!")? {
            self.errors.push(problems::late_option(option.span));
        }
        let mut attributes = Vec::new();
        while let Some(attribute) = Attribute::eat(&mut cursor, "#")? {
            attributes.push(attribute);
        }
        if cursor.is_empty() && attributes.is_empty() {
            return Ok(());
        }
        let equals = find_equals(&cursor);
        match find_arrow(&cursor).filter(|&(arrow, _)| equals.is_none_or(|equals| arrow < equals)) {
            Some((arrow, length)) => {
                let head = cursor.take(arrow);
                self.rule(&attributes, head, cursor.skipped(length))
            }
            None if equals.is_some() || cursor.at_word("ignore") => self.token(&attributes, cursor, equals),
            None => self.line(&attributes, cursor),
        }
    }

    fn report(&mut self, result: Parsed<()>) {
        self.errors.extend(result.err().map(|error| *error));
    }

    fn rule(&mut self, attributes: &[Attribute], mut head: Cursor, mut body: Cursor) -> Parsed<()> {
        let visibility = visibility(&mut head);
        let name = rule_name(&mut head, "a rule's name")?;
        let mut parameters = Vec::new();
        if head.eat("<") {
            while !head.eat(">") {
                parameters.push(head.name("a parameter's name")?);
                if !head.eat(",") && !head.at(">") {
                    return Err(head.expected("`,` or `>`"));
                }
            }
        }
        let ty = if head.eat(":") { Some(head.ty()?) } else { head.finish("`:` or `->`").map(|()| None)? };
        if body.eat("|") {
            self.errors.push(problems::leading_bar(body.previous));
        }
        let mut parser = AlternativeParser { templates: self.templates, errors: self.errors, nesting: 0 };
        let alternatives = parser.alternatives(body);
        let docs = attributes.iter().filter(|a| a.is_doc()).map(|a| a.source.clone()).collect();
        let mut rule = RuleDecl { name, docs, visibility, parameters, ty, inline: false, label: None, alternatives };
        for attribute in attributes {
            let applied = match attribute.name.text.as_str() {
                "doc" => Ok(()),
                "inline" => attribute.flag().map(|inline| rule.inline = inline),
                "label" => attribute.label().map(|label| rule.label = Some(label)),
                _ => Err(attribute.unknown("a rule", &["inline", "label"])),
            };
            self.report(applied);
        }
        self.file.rules.push(rule);
        Ok(())
    }

    fn token(&mut self, written: &[Attribute], mut cursor: Cursor, equals: Option<usize>) -> Parsed<()> {
        let mut attributes = TokenAttributes::default();
        for attribute in written {
            self.report(attributes.apply(attribute));
        }
        let foreign = matches!(self.file.options.input, Input::Tokens(_));
        let (ignored, span) = (equals.is_none(), cursor.whole_span());
        let mut token = TokenDecl { name: None, pattern: None, mapping: None, ignored, attributes, span };
        let mut head = cursor.take(equals.unwrap_or(0));
        cursor.take(1);
        if !ignored {
            token.pattern = if foreign { head.eat_pattern()? } else { None };
            if token.pattern.is_none() {
                token.name = Some(rule_name(&mut head, "a token's name")?);
            }
        }
        let ty = if foreign && head.eat(":") { Some(head.ty()?) } else { head.finish("`=`").map(|()| None)? };
        if foreign {
            token.mapping = Some(mapping(cursor, ty)?);
        } else {
            let start = cursor;
            token.pattern = cursor.eat_pattern()?;
            match &token.name {
                _ if token.pattern.is_some() && cursor.is_empty() => {}
                Some(name) if !start.is_empty() => {
                    return Err(problems::rule_with_equals(start.whole_span(), &name.text).into());
                }
                _ if token.pattern.is_some() => return Err(cursor.expected("`;`")),
                _ => return Err(start.expected("a literal or a regular expression")),
            }
        }
        self.file.tokens.push(token);
        Ok(())
    }

    /// A precedence line, or `indent`.
    fn line(&mut self, attributes: &[Attribute], mut cursor: Cursor) -> Parsed<()> {
        let span = cursor.whole_span();
        if let Some(&(associativity, _)) = Associativity::ALL.iter().find(|(_, word)| cursor.eat_word(word)) {
            let mut members = vec![level_member(&mut cursor)?];
            while !cursor.is_empty() {
                members.push(level_member(&mut cursor)?);
            }
            self.file.levels.push(LevelDecl { associativity, members, span });
        } else if cursor.eat_word("indent") {
            let mut name = || cursor.name("three names, as in `indent NEWLINE INDENT DEDENT;`");
            let names = [name()?, name()?, name()?];
            cursor.finish("`;`")?;
            if self.file.layout.replace(names).is_some() {
                return Err(problems::repeated(span, "`indent`").into());
            }
        } else {
            visibility(&mut cursor);
            let name = rule_name(&mut cursor, "a rule, a token or a precedence line")?;
            let error = cursor.expected("`->` for a rule or `=` for a token");
            let words = Associativity::ALL.map(|(_, word)| word).into_iter().chain(["ignore", "indent"]);
            return Err(problems::suggest(*error, &name.text, words).into());
        }
        match attributes.iter().find(|attribute| !attribute.is_doc()) {
            Some(attribute) => Err(attribute.unknown("this line", &[])),
            None => Ok(()),
        }
    }
}

/// `pattern`, or with a type `pattern => value`.
fn mapping(mut cursor: Cursor, ty: Option<TokenStream>) -> Parsed<Mapping> {
    let pattern = cursor.take(cursor.find("=>").unwrap_or(usize::MAX));
    if pattern.is_empty() {
        return Err(pattern.expected("a pattern, such as `Token::Plus`"));
    }
    for case in pattern.rest.split(|token| matches!(token, TokenTree::Punct(bar) if bar.as_char() == '|')) {
        if let [TokenTree::Ident(name)] = case
            && name != "true"
            && name != "false"
        {
            return Err(problems::catch_all_pattern(name.span(), &name.to_string()).into());
        }
    }
    let payload = match (ty, cursor.eat("=>") && !cursor.is_empty()) {
        (None, false) => None,
        (Some(ty), true) => Some(Payload { ty, value: cursor.stream() }),
        _ => return Err(problems::malformed(pattern.whole_span(), "NAME: Type = Token::Variant(x) => x").into()),
    };
    Ok(Mapping { pattern: pattern.stream(), payload })
}
