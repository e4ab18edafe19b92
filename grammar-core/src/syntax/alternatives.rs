//! The right-hand side of a rule.

use super::ast::{Alternative, Binding, Item, LevelMember, Repeat, Term, TermKind};
use super::attributes::Attribute;
use super::cursor::{Cursor, Parsed, flatten};
use super::habits;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::support::collections::Set;
use proc_macro2::{Delimiter, TokenTree};

pub(super) struct AlternativeParser<'a> {
    /// The rules declared with parameters: only after one of these does `<` start arguments.
    pub templates: &'a Set<String>,
    pub errors: &'a mut Vec<Diagnostic>,
    pub nesting: usize,
}

impl AlternativeParser<'_> {
    /// Reads all of `cursor`. An error costs only the alternative that it is in.
    pub fn alternatives(&mut self, mut cursor: Cursor) -> Vec<Alternative> {
        let mut alternatives = Vec::new();
        loop {
            let mut part = cursor.take(cursor.find("|").unwrap_or(usize::MAX));
            let items = Vec::new();
            let span_bindings = Vec::new();
            let span = part.span();
            let mut alternative = Alternative {
                prec: None,
                fork: false,
                weight: None,
                items,
                span_bindings,
                action: None,
                broken: false,
                span,
            };
            if let Err(error) = self.alternative(&mut part, &mut alternative) {
                self.errors.push(*error);
                alternative.broken = true;
            }
            alternatives.push(alternative);
            if !cursor.eat("|") {
                return alternatives;
            }
        }
    }

    fn alternative(&mut self, cursor: &mut Cursor, alternative: &mut Alternative) -> Parsed<()> {
        while let Some(attribute) = Attribute::eat(cursor, "#")? {
            match attribute.name.text.as_str() {
                "doc" => {}
                "prec" if alternative.prec.is_some() => return Err(problems::repeated(attribute.span, "`prec`").into()),
                "prec" => alternative.prec = Some(attribute.read("prec(NAME)", |cursor| level_member(cursor).ok())?),
                "fork" => alternative.fork = attribute.flag()?,
                "prefer" if alternative.weight.is_some() => {
                    return Err(problems::repeated(attribute.span, "`prefer`").into());
                }
                "prefer" => alternative.weight = Some(attribute.weight()?),
                _ => return Err(attribute.unknown("an alternative", &["prec", "fork", "prefer"])),
            }
        }
        alternative.span = cursor.span();
        let mut epsilon = None;
        while !cursor.is_empty() {
            if let Some(action) = cursor.eat_group(Delimiter::Brace) {
                alternative.action = Some(action.clone());
                skip_doc_comments(cursor);
                return match cursor.is_empty() {
                    true => check_epsilon(epsilon, alternative),
                    false if alternative.items.is_empty() => Err(problems::leading_action(action.span()).into()),
                    false => Err(problems::after_action(cursor.span()).into()),
                };
            }
            if cursor.eat_word("ε") {
                epsilon = Some(cursor.previous);
            } else {
                self.item(cursor, alternative)?;
            }
            alternative.span = alternative.span.to(cursor.previous);
            skip_doc_comments(cursor);
        }
        check_epsilon(epsilon, alternative)
    }

    fn item(&mut self, cursor: &mut Cursor, alternative: &mut Alternative) -> Parsed<()> {
        let after_name = cursor.skipped(1);
        let named = matches!(cursor.rest.first(), Some(TokenTree::Ident(_)));
        if cursor.at_group(Delimiter::Parenthesis) && after_name.at(":") {
            return Err(habits::not_a_binding(cursor));
        }
        if named && after_name.at("=") && !after_name.at("=>") {
            return Err(habits::not_a_symbol(&after_name));
        }
        let mut value = None;
        let mut span = None;
        if cursor.at_word("mut") || named && (after_name.at(":") || after_name.at("@")) {
            value = binding(cursor)?;
            if cursor.eat("@") {
                span = binding(cursor)?;
            }
            if !cursor.eat(":") {
                return Err(cursor.expected("`:` and a symbol"));
            }
            if span.is_none() && cursor.eat("@") {
                alternative.span_bindings.extend(value);
                return Ok(());
            }
        }
        alternative.items.push(Item { binding: value, span_binding: span, term: self.term(cursor)? });
        Ok(())
    }

    fn term(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let outer = self.nesting;
        let term = self.repeated(cursor);
        self.nesting = outer;
        term
    }

    fn deepen(&mut self, cursor: &Cursor) -> Parsed<()> {
        self.nesting += 1;
        limits::check(self.nesting, limits::NESTING, "levels of nesting")
            .map_err(|limit| problems::past_limit(cursor.span(), limit).into())
    }

    fn repeated(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let mut term = self.atom(cursor)?;
        while let Some(sign) = eat_repetition_sign(cursor) {
            self.deepen(cursor)?;
            let start = term.span;
            let kind = if sign == "?" {
                TermKind::Optional(Box::new(term))
            } else {
                if sign.len() == 2 && (cursor.is_empty() || cursor.at_group(Delimiter::Brace)) {
                    return Err(problems::missing_separator(cursor.previous, sign).into());
                }
                let separator = if sign.len() == 2 { Some(self.atom(cursor)?) } else { None };
                let trailing = separator.is_some() && cursor.eat("?");
                let may_be_empty = sign.starts_with('*');
                TermKind::Repeat(Box::new(Repeat { item: term, may_be_empty, separator, trailing }))
            };
            term = Term { kind, span: start.to(cursor.previous) };
        }
        Ok(term)
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        self.deepen(cursor)?;
        let start = cursor.span();
        let kind = if let Some(pattern) = cursor.eat_pattern()? {
            TermKind::Pattern(pattern)
        } else if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            TermKind::Group(self.alternatives(Cursor::new(&flatten(group.stream()), group.span())))
        } else if cursor.eat_word("error") {
            TermKind::Error
        } else if cursor.at("->") || cursor.at("::=") {
            return Err(problems::stray_arrow(cursor.take(2).whole_span()).into());
        } else if !cursor.at_name() {
            return Err(habits::not_a_symbol(cursor));
        } else {
            let name = super::declarations::rule_name(cursor, "a symbol")?;
            let mut arguments = Vec::new();
            let bracketed_name = matches!(cursor.rest.get(1), Some(TokenTree::Ident(_))) && cursor.skipped(2).at(">");
            // Arguments to a rule without parameters are read too, for the error about their number.
            if (self.templates.contains(&name.text) || !bracketed_name) && cursor.eat("<") {
                while !cursor.eat(">") {
                    arguments.push(self.term(cursor)?);
                    if !cursor.eat(",") && !cursor.at(">") {
                        return Err(cursor.expected("`,` or `>`"));
                    }
                }
            }
            TermKind::Name(name, arguments)
        };
        Ok(Term { kind, span: start.to(cursor.previous) })
    }
}

fn eat_repetition_sign(cursor: &mut Cursor) -> Option<&'static str> {
    // `x* ** ","` is a list of lists.
    let doubles = if cursor.at("***") || cursor.at("+++") { &[][..] } else { &["**", "++"] };
    doubles.iter().copied().chain(["*", "+", "?"]).find(|sign| cursor.eat(sign))
}

fn check_epsilon(epsilon: Option<proc_macro2::Span>, alternative: &Alternative) -> Parsed<()> {
    match epsilon {
        Some(span) if !alternative.items.is_empty() => Err(problems::epsilon_not_alone(span).into()),
        _ => Ok(()),
    }
}

/// Inside a rule, `///` is a comment like any other.
fn skip_doc_comments(cursor: &mut Cursor) {
    let mut after = *cursor;
    while Attribute::eat(&mut after, "#").is_ok_and(|attribute| attribute.is_some_and(|attribute| attribute.is_doc())) {
        *cursor = after;
    }
}

/// `None` for `_`.
fn binding(cursor: &mut Cursor) -> Parsed<Option<Binding>> {
    let mutable = if cursor.at_word("mut") { cursor.eat_name().map(|word| word.ident) } else { None };
    let error = *cursor;
    let name = cursor.eat_name().ok_or_else(|| error.expected("a name to bind"))?;
    if name.text != "_" && syn::parse2::<syn::Ident>(TokenTree::from(name.ident.clone()).into()).is_err() {
        return Err(problems::keyword_binding(name.span(), &name.text).into());
    }
    Ok((name.text != "_").then_some(Binding { mutable, name: name.ident }))
}

pub(super) fn level_member(cursor: &mut Cursor) -> Parsed<LevelMember> {
    match cursor.eat_pattern()? {
        Some(pattern) => Ok(LevelMember::Pattern(pattern)),
        None if !cursor.at_name() => Err(habits::not_a_level_member(cursor)),
        None => super::declarations::rule_name(cursor, "a token or a fresh name").map(LevelMember::Name),
    }
}
