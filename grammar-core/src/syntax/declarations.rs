//! One statement: a rule, a token, a precedence line, `indent` or `implied`.

use super::alternatives::AlternativeParser;
use super::ast::{
    Associativity, File, ImpliedDecl, LevelDecl, LevelMember, Mapping, Payload, RuleDecl, TokenAttributes, TokenDecl,
};
use super::attributes::Attribute;
use super::cursor::{Cursor, Parsed};
use super::names::{level_member, rule_name, visibility};
use super::options::Input;
use super::statements::{Sign, find_definer, without_attributes};
use super::{code, header, other_notations, snippet};
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::support::collections::{Map, Set};
use proc_macro2::{TokenStream, TokenTree};

pub(super) struct DeclarationParser<'a> {
    pub file: &'a mut File,
    pub templates: &'a Set<String>,
    pub errors: &'a mut Vec<Diagnostic>,
    /// Whether the next statement is a fragment's.
    pub is_from_fragment: bool,
    /// False for a statement that a `#[cfg]` leaves out.
    is_enabled: bool,
    /// The text of each declaration of tokens so far, and whether a fragment has made it.
    token_lines: Map<String, bool>,
}

/// The name of the rule with parameters that `statement` declares, if it does.
pub(super) fn template_name(statement: Cursor) -> Option<String> {
    let mut head = without_attributes(statement);
    visibility(&mut head);
    rule_name(&mut head, "").ok().filter(|_| head.at("<")).map(|name| name.text)
}

/// The names that a faulty `statement` may have been meant to declare.
pub(super) fn intended_names(statement: Cursor) -> Vec<String> {
    let mut head = without_attributes(statement);
    let mut head = head.take(find_definer(&head).map_or(usize::MAX, |(position, _)| position));
    let mut names = Vec::new();
    while !head.is_empty() && (names.is_empty() || !head.at(":")) {
        match head.eat_name() {
            Some(name) => names.push(name.text),
            None => _ = head.take(1),
        }
    }
    names
}

impl<'a> DeclarationParser<'a> {
    pub fn new(file: &'a mut File, templates: &'a Set<String>, errors: &'a mut Vec<Diagnostic>) -> Self {
        Self { file, templates, errors, is_from_fragment: false, is_enabled: true, token_lines: Map::new() }
    }

    pub fn statement(&mut self, mut cursor: Cursor) -> Parsed<()> {
        while let Some(option) = Attribute::eat(&mut cursor, "#!")? {
            if self.is_from_fragment {
                self.errors.push(problems::option_in_fragment(option.span));
            } else {
                self.errors.push(problems::late_option(option.span));
            }
            // What follows was written with the option in mind. Any fault in the option itself can wait.
            _ = self.file.options.apply(&option);
        }
        let mut attributes = Vec::new();
        let mut is_enabled = true;
        while let Some(attribute) = Attribute::eat(&mut cursor, "#")? {
            if header::NAMES.contains(&attribute.name.text.as_str()) {
                self.errors.push(problems::outer_option(attribute.span, &attribute.name.text));
                _ = self.file.options.apply(&attribute);
            } else if attribute.is_cfg() {
                let enables = attribute.enables().map(|enables| is_enabled &= enables);
                self.report(enables);
            } else {
                attributes.push(attribute);
            }
        }
        if cursor.is_empty() && attributes.iter().all(Attribute::is_doc) {
            return Ok(());
        }
        if is_enabled { self.declaration(&attributes, cursor) } else { self.disabled(&attributes, cursor) }
    }

    /// Checks the syntax of a declaration that a `#[cfg]` leaves out, and notes its name.
    fn disabled(&mut self, attributes: &[Attribute], cursor: Cursor) -> Parsed<()> {
        let mut unused = File::default();
        unused.options.input = self.file.options.input.clone();
        let parser = DeclarationParser::new(&mut unused, self.templates, self.errors);
        DeclarationParser { is_enabled: false, ..parser }.declaration(attributes, cursor)?;
        let rules = unused.rules.into_iter().map(|rule| rule.name);
        let tokens = unused.tokens.into_iter().flat_map(|token| token.name);
        self.file.disabled.extend(rules.chain(tokens).map(|name| name.text));
        Ok(())
    }

    /// Whether the same tokens have been declared before in the same words, by a fragment or for one. That counts once,
    /// so that fragments can each declare the `INT` that they need.
    fn is_repeated(&mut self, attributes: &[Attribute], cursor: Cursor) -> bool {
        if !self.file.uses_fragments {
            return false;
        }
        let attributes = attributes.iter().filter(|attribute| !attribute.is_doc());
        let line = attributes.map(|attribute| attribute.source.clone()).chain([cursor.stream()]).collect();
        let earlier = self.token_lines.insert(snippet::identity(&line), self.is_from_fragment);
        earlier.is_some_and(|was_from_fragment| was_from_fragment || self.is_from_fragment)
    }

    fn declaration(&mut self, attributes: &[Attribute], mut cursor: Cursor) -> Parsed<()> {
        let whole = cursor;
        let declared = match find_definer(&cursor) {
            Some((0, _)) => Err(cursor.expected("a name")),
            Some((arrow, Sign::Arrow(length))) => {
                let head = cursor.take(arrow);
                self.rule(attributes, head, cursor.skipped(length))
            }
            Some((equals, _)) => self.token(attributes, cursor, Some(equals)),
            None if cursor.at_word("ignore") => self.token(attributes, cursor, None),
            None => match other_notations::other_arrow(&cursor) {
                Some(arrow) => {
                    let head = cursor.take(arrow);
                    let sign = cursor.take(2);
                    self.rule(attributes, head, cursor).map(|()| self.errors.push(other_notations::wrong_arrow(&sign)))
                }
                None => self.line(attributes, cursor),
            },
        };
        declared.map_err(|error| {
            if ["expected", "cut_short"].contains(&error.code) {
                other_notations::bad_head(&whole, error)
            } else {
                error
            }
        })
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
        let ty = if head.eat(":") { Some(code::ty(head)?) } else { head.finish("`:` or `->`").map(|()| None)? };
        if body.eat("|") {
            self.errors.push(problems::leading_bar(body.previous));
        }
        let mut parser = AlternativeParser {
            templates: self.templates,
            errors: self.errors,
            nesting: 0,
            is_enabled: self.is_enabled,
        };
        let alternatives = parser.alternatives(body);
        let docs = attributes.iter().filter(|a| a.is_doc()).map(|a| a.source.clone()).collect();
        let mut rule = RuleDecl {
            name,
            docs,
            visibility,
            parameters,
            ty,
            inline: false,
            operators: false,
            fork: false,
            label: None,
            is_from_fragment: self.is_from_fragment,
            alternatives,
        };
        for attribute in attributes {
            let applied = match attribute.name.text.as_str() {
                "doc" => Ok(()),
                "inline" => attribute.flag().map(|inline| rule.inline = inline),
                "operators" => attribute.flag().map(|operators| rule.operators = operators),
                "fork" => attribute.flag().map(|fork| rule.fork = fork),
                "label" => attribute.label().map(|label| rule.label = Some(label)),
                _ => Err(attribute.unknown("a rule", &["inline", "label", "fork", "operators"])),
            };
            self.report(applied);
        }
        self.file.rules.push(rule);
        Ok(())
    }

    fn token(&mut self, written: &[Attribute], mut cursor: Cursor, equals: Option<usize>) -> Parsed<()> {
        if self.is_repeated(written, cursor) {
            return Ok(());
        }
        let mut attributes = TokenAttributes::default();
        for attribute in written {
            self.report(attributes.apply(attribute));
        }
        let foreign = matches!(self.file.options.input, Input::Tokens(_));
        let ignored = equals.is_none();
        let span = cursor.whole_span();
        let is_from_fragment = self.is_from_fragment;
        let mut token =
            TokenDecl { name: None, pattern: None, mapping: None, ignored, attributes, is_from_fragment, span };
        let mut head = cursor.take(equals.unwrap_or(0));
        cursor.take(1);
        if head.at_word("pub") {
            return Err(problems::public_token(head.span()).into());
        }
        if !ignored {
            token.pattern = if foreign { head.eat_pattern()? } else { None };
            if token.pattern.is_none() {
                token.name = Some(rule_name(&mut head, "a token's name")?);
            }
        }
        if !foreign && head.at(":") {
            return Err(problems::typed_token(head.whole_span()).into());
        }
        let ty = if foreign && head.eat(":") { Some(code::ty(head)?) } else { head.finish("`=`").map(|()| None)? };
        if foreign {
            // The token stays declared, or each use of it would be a further error.
            let mapped = mapping(cursor, ty.clone()).map(|mapping| token.mapping = Some(mapping));
            if mapped.is_err() && ty.is_some() {
                return mapped;
            }
            self.report(mapped);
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

    /// Reads on after a fault, so that a `#[prec]` still finds its name. Only the first is reported.
    fn level_members(&mut self, mut cursor: Cursor, what: &str) -> Vec<LevelMember> {
        let mut members = Vec::new();
        let mut fault = Ok(());
        while !cursor.is_empty() {
            let after_one = cursor.skipped(1);
            match level_member(&mut cursor, what) {
                Ok(member) => members.push(member),
                Err(error) => {
                    cursor = after_one;
                    fault = fault.and(Err(error));
                }
            }
        }
        self.report(fault);
        members
    }

    fn layout(&mut self, attributes: &[Attribute], mut cursor: Cursor, span: Span) -> Parsed<()> {
        let mut name = || cursor.name("three names, as in `indent NEWLINE INDENT DEDENT;`");
        let names = [name()?, name()?, name()?];
        cursor.finish("`;`")?;
        if self.file.layout.replace(names).is_some() {
            return Err(problems::repeated(span, "`indent`").into());
        }
        self.file.layout_is_from_fragment = self.is_from_fragment;
        for attribute in attributes {
            match attribute.name.text.as_str() {
                "doc" => {}
                "in_brackets" => self.file.layout_in_brackets = attribute.flag()?,
                _ => return Err(attribute.unknown("`indent`", &["in_brackets"])),
            }
        }
        Ok(())
    }

    fn implied(&mut self, attributes: &[Attribute], mut cursor: Cursor, span: Span) -> Parsed<()> {
        let name = rule_name(&mut cursor, "a token's name")?;
        let after = cursor.at_word("after");
        let at_end = cursor.eat_word("at_end");
        if at_end {
            cursor.finish("`;`")?;
        } else if !cursor.eat_word("after") && !cursor.eat_word("before") {
            cursor.finish("`before`, `after`, `at_end` or `;`")?;
        } else if cursor.is_empty() {
            return Err(cursor.expected("a token"));
        }
        let listed = self.level_members(cursor, "a token");
        let label = self.only_label(attributes, "an implied token");
        self.file.implied.push(ImpliedDecl {
            name,
            label,
            after,
            at_end,
            listed,
            is_from_fragment: self.is_from_fragment,
            span,
        });
        Ok(())
    }

    /// The label among the `attributes` of a `place` that takes no other.
    fn only_label(&mut self, attributes: &[Attribute], place: &str) -> Option<String> {
        let mut label = None;
        for attribute in attributes {
            self.report(match attribute.name.text.as_str() {
                "doc" => Ok(()),
                "label" => attribute.label().map(|text| label = Some(text)),
                _ => Err(attribute.unknown(place, &["label"])),
            });
        }
        label
    }

    /// A precedence line, `indent` or `implied`.
    fn line(&mut self, attributes: &[Attribute], mut cursor: Cursor) -> Parsed<()> {
        let span = cursor.whole_span();
        if let Some(&(associativity, _)) = Associativity::ALL.iter().find(|(_, word)| cursor.eat_word(word)) {
            if cursor.is_empty() {
                return Err(problems::empty_level(span, associativity.word()).into());
            }
            let members = self.level_members(cursor, "a token or a fresh name");
            let label = self.only_label(attributes, "a precedence line");
            self.file.levels.push(LevelDecl {
                associativity,
                members,
                label,
                is_from_fragment: self.is_from_fragment,
                span,
            });
            Ok(())
        } else if (cursor.at_word("indent") || cursor.at_word("implied")) && self.is_repeated(attributes, cursor) {
            Ok(())
        } else if cursor.eat_word("indent") {
            self.layout(attributes, cursor, span)
        } else if cursor.eat_word("implied") {
            self.implied(attributes, cursor, span)
        } else {
            visibility(&mut cursor);
            let name = rule_name(&mut cursor, "a rule, a token or a precedence line")?;
            let words = Associativity::ALL.map(|(_, word)| word).into_iter().chain(["ignore", "indent", "implied"]);
            Err(match crate::diagnostic::nearest(&name.text, words).filter(|_| !cursor.at(":")) {
                Some(word) => problems::misspelt_word(name.span(), &name.text, word).into(),
                None => cursor.expected("`->` for a rule or `=` for a token"),
            })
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
        (Some(ty), true) => Some(Payload { ty, value: code::expression(cursor) }),
        _ => return Err(problems::malformed(pattern.whole_span(), "NAME: Type = Token::Variant(x) => x").into()),
    };
    Ok(Mapping { pattern: code::expression(pattern), payload })
}
