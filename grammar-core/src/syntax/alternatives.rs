//! The right-hand side of a rule.

use super::ast::{Alternative, Binding, Effect, Item, Marks, Placement, Repeat, Term, TermKind};
use super::attributes::Attribute;
use super::cursor::{Cursor, Parsed};
use super::flat::FlatTokens;
use super::names::{level_member, rule_name};
use super::{other_notations, types};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::support::collections::Set;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::mem::take;

/// The attributes that stand before an alternative.
const ALTERNATIVE_ATTRIBUTES: [&str; 6] = ["prec", "right", "fork", "prefer", "name", "cfg"];
/// The attributes that stand before a symbol.
const MARKS: [&str; 4] = ["adjacent", "same_line", "not_first", "lazy"];

pub(super) struct AlternativeParser<'a> {
    /// The rules declared with parameters: only after one of these does `<` start arguments.
    pub templates: &'a Set<String>,
    pub errors: &'a mut Vec<Diagnostic>,
    pub nesting: usize,
    /// False inside a rule or an alternative that a `#[cfg]` leaves out.
    pub is_enabled: bool,
}

impl AlternativeParser<'_> {
    /// Reads all of `cursor`, and gives the alternatives that no `#[cfg]` leaves out. An error costs only the
    /// alternative that it is in.
    pub fn alternatives(&mut self, mut cursor: Cursor) -> Vec<Alternative> {
        let mut alternatives = Vec::new();
        // A doc comment before a `|` is about the alternative after it.
        let mut docs = TokenStream::new();
        let outer = self.is_enabled;
        loop {
            let mut part = cursor.take(cursor.find("|").unwrap_or(usize::MAX));
            let mut alternative = Alternative { docs: take(&mut docs), ..Alternative::empty(part.span()) };
            let read = alternative_attributes(&mut part, &mut alternative).and_then(|is_enabled| {
                self.is_enabled = outer && is_enabled;
                self.alternative(&mut part, &mut alternative, &mut docs).map(|()| is_enabled)
            });
            self.is_enabled = outer;
            alternative.broken = read.is_err();
            if read.map_err(|error| self.errors.push(*error)).unwrap_or(true) {
                alternatives.push(alternative);
            }
            if !cursor.eat("|") {
                return alternatives;
            }
        }
    }

    /// Leaves in `docs` any doc comments at its end.
    fn alternative(
        &mut self,
        cursor: &mut Cursor,
        alternative: &mut Alternative,
        docs: &mut TokenStream,
    ) -> Parsed<()> {
        alternative.span = cursor.span();
        let mut epsilon = None;
        while !cursor.is_empty() {
            if let Some(action) = cursor.eat_group(Delimiter::Brace) {
                alternative.action = Some(action.clone());
                *docs = doc_comments(cursor);
                return match cursor.is_empty() {
                    true => check_epsilon(epsilon, alternative),
                    false if alternative.items.is_empty() => Err(problems::leading_action(action.span()).into()),
                    false => Err(problems::after_action(cursor.span()).into()),
                };
            }
            if cursor.eat_word("ε") {
                epsilon = Some(cursor.previous);
            } else if let Some(code) = cursor.skipped(1).eat_group(Delimiter::Brace).filter(|_| cursor.at("!")) {
                cursor.take(2);
                alternative.effects.push(Effect {
                    code: code.clone(),
                    position: alternative.items.len(),
                    span_bindings: alternative.span_bindings.len(),
                });
            } else {
                self.item(cursor, alternative, take(docs))?;
            }
            alternative.span = alternative.span.to(cursor.previous);
            *docs = doc_comments(cursor);
        }
        check_epsilon(epsilon, alternative)
    }

    fn item(&mut self, cursor: &mut Cursor, alternative: &mut Alternative, docs: TokenStream) -> Parsed<()> {
        let marks = eat_marks(cursor, Marks::default())?;
        let after_name = cursor.skipped(1);
        let named = matches!(cursor.rest.first(), Some(TokenTree::Ident(_)));
        if cursor.at_group(Delimiter::Parenthesis) && after_name.at(":") {
            return Err(other_notations::not_a_binding(cursor));
        }
        if named && after_name.at("=") && !after_name.at("=>") {
            return Err(other_notations::not_a_symbol(&after_name));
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
            if span.is_none() && marks.is_empty() && cursor.eat("@") {
                alternative.span_bindings.extend(value);
                return Ok(());
            }
        }
        alternative.items.push(Item { binding: value, span_binding: span, term: self.term(cursor, marks)?, docs });
        Ok(())
    }

    /// A symbol with its repetition signs. Its marks, which add to `marks`, are for all of that.
    fn term(&mut self, cursor: &mut Cursor, marks: Marks) -> Parsed<Term> {
        let marks = eat_marks(cursor, marks)?;
        let outer = self.nesting;
        let term = self.repeated(cursor);
        self.nesting = outer;
        marked(term?, marks)
    }

    fn separator(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        let marks = eat_marks(cursor, Marks::default())?;
        marked(self.atom(cursor)?, marks)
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
                let separator = if sign.len() == 2 { Some(self.separator(cursor)?) } else { None };
                let trailing = separator.is_some() && cursor.eat("?");
                let may_be_empty = sign.starts_with('*');
                TermKind::Repeat(Box::new(Repeat { item: term, may_be_empty, separator, trailing, lazy: false }))
            };
            term = Term { kind, marks: Marks::default(), span: start.to(cursor.previous) };
        }
        Ok(term)
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Parsed<Term> {
        self.deepen(cursor)?;
        let start = cursor.span();
        let kind = if let Some(pattern) = cursor.eat_pattern()? {
            TermKind::Pattern(pattern)
        } else if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            let alternatives = self.alternatives(Cursor::new(&FlatTokens::new(group.stream()), group.span()));
            if alternatives.is_empty() && self.is_enabled {
                return Err(problems::emptied_group(group.span()).into());
            }
            TermKind::Group(alternatives)
        } else if cursor.eat_word("error") {
            TermKind::Error
        } else if cursor.at("->") || cursor.at("::=") {
            return Err(problems::stray_arrow(cursor.take(2).whole_span()).into());
        } else if !cursor.at_name() {
            return Err(other_notations::not_a_symbol(cursor));
        } else {
            let name = rule_name(cursor, "a symbol")?;
            let mut arguments = Vec::new();
            let bracketed_name = matches!(cursor.rest.get(1), Some(TokenTree::Ident(_))) && cursor.skipped(2).at(">");
            // Arguments to a rule without parameters are read too, for the error about their number.
            if (self.templates.contains(&name.text) || !bracketed_name) && cursor.eat("<") {
                while !cursor.eat(">") {
                    arguments.push(self.term(cursor, Marks::default())?);
                    if !cursor.eat(",") && !cursor.at(">") {
                        return Err(cursor.expected("`,` or `>`"));
                    }
                }
            }
            TermKind::Name(name, arguments)
        };
        Ok(Term { kind, marks: Marks::default(), span: start.to(cursor.previous) })
    }
}

/// Reads the attributes at the start of an alternative, up to any mark on its first symbol. Tells whether it is enabled.
fn alternative_attributes(cursor: &mut Cursor, alternative: &mut Alternative) -> Parsed<bool> {
    let mut is_enabled = true;
    let mut after = *cursor;
    while let Some(attribute) = Attribute::eat(&mut after, "#")? {
        match attribute.name.text.as_str() {
            "doc" => alternative.docs.extend(attribute.source),
            "name" => {
                let name = attribute.read("name(Variant)", |cursor| cursor.eat_name())?;
                attribute.set_once(&mut alternative.name, name)?;
            }
            "prec" => {
                let level = attribute.read("prec(NAME)", |cursor| level_member(cursor, "a level").ok())?;
                attribute.set_once(&mut alternative.prec, level)?;
            }
            "cfg" => is_enabled &= attribute.enables()?,
            "right" => alternative.right = attribute.flag()?.then_some(attribute.span),
            "fork" => alternative.fork = attribute.flag()?,
            "prefer" => attribute.set_once(&mut alternative.weight, attribute.weight()?)?,
            name if MARKS.contains(&name) => break,
            _ => return Err(attribute.unknown("an alternative", &[&ALTERNATIVE_ATTRIBUTES[..], &MARKS].concat())),
        }
        *cursor = after;
    }
    Ok(is_enabled)
}

/// `marks`, and those that come next.
fn eat_marks(cursor: &mut Cursor, mut marks: Marks) -> Parsed<Marks> {
    let mut after = *cursor;
    while let Some(attribute) = Attribute::eat(&mut after, "#")? {
        let placed = |placement| attribute.flag().map(|_| Some(placement));
        match attribute.name.text.as_str() {
            "doc" => {}
            "adjacent" => marks.placement = placed(Placement::Adjacent)?,
            "same_line" => marks.placement = marks.placement.max(placed(Placement::SameLine)?),
            "lazy" => marks.lazy = attribute.flag()?.then_some(attribute.span),
            "not_first" => attribute.read("not_first(\"text\", TOKEN, …)", |cursor| {
                loop {
                    marks.not_first.push(level_member(cursor, "a token").ok()?);
                    if !cursor.eat(",") || cursor.is_empty() {
                        return Some(());
                    }
                }
            })?,
            // The caller expects a symbol, and its error says where these go.
            name if ALTERNATIVE_ATTRIBUTES.contains(&name) => break,
            _ => return Err(attribute.unknown("a symbol", &MARKS)),
        }
        *cursor = after;
    }
    Ok(marks)
}

fn marked(mut term: Term, mut marks: Marks) -> Parsed<Term> {
    match (marks.lazy.take(), &mut term.kind) {
        (None, _) => {}
        (Some(_), TermKind::Repeat(repeat)) => repeat.lazy = true,
        (Some(span), _) => return Err(problems::stray_lazy(span).into()),
    }
    Ok(Term { marks, ..term })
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

/// Takes the doc comments that come next.
fn doc_comments(cursor: &mut Cursor) -> TokenStream {
    let mut docs = TokenStream::new();
    let mut after = *cursor;
    while let Some(comment) = Attribute::eat(&mut after, "#").ok().flatten().filter(Attribute::is_doc) {
        docs.extend(comment.source);
        *cursor = after;
    }
    docs
}

/// `None` for `_`.
fn binding(cursor: &mut Cursor) -> Parsed<Option<Binding>> {
    let mutable = if cursor.at_word("mut") { cursor.eat_name().map(|word| word.ident) } else { None };
    let error = *cursor;
    let name = cursor.eat_name().ok_or_else(|| error.expected("a name to bind"))?;
    if types::is_keyword(&name.ident) {
        return Err(problems::keyword_binding(name.span(), &name.text).into());
    }
    Ok((name.text != "_").then_some(Binding { mutable, name: name.ident }))
}
