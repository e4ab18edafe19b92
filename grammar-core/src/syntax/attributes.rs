//! `#[name(arguments)]`, and the attributes of tokens.

use super::ast::{Name, PatternUse, TokenAttributes};
use super::cursor::{Cursor, Parsed, flatten};
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

pub(super) struct Attribute {
    pub name: Name,
    /// The tokens between the name and the parentheses: generics, or the text of a doc comment.
    pub before_arguments: Vec<TokenTree>,
    pub arguments: Option<Vec<TokenTree>>,
    pub source: TokenStream,
    pub span: Span,
}

impl Attribute {
    /// Reads an attribute that starts with `opener`: `#` or `#!`.
    pub fn eat(cursor: &mut Cursor, opener: &str) -> Parsed<Option<Self>> {
        let mut after = *cursor;
        if !after.eat(opener) {
            return Ok(None);
        }
        let Some(group) = after.eat_group(Delimiter::Bracket) else { return Ok(None) };
        let whole = cursor.take(opener.len() + 1);
        let tokens = flatten(group.stream());
        let mut inside = Cursor::new(&tokens, group.span());
        let name = inside.eat_name().ok_or_else(|| inside.expected("an attribute's name"))?;
        let (before, arguments) = match inside.rest {
            [before @ .., TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
                (before, Some(flatten(group.stream())))
            }
            before => (before, None),
        };
        let source = whole.stream();
        let span = whole.whole_span();
        Ok(Some(Self { name, before_arguments: before.to_vec(), arguments, source, span }))
    }

    pub fn is_doc(&self) -> bool {
        self.name.text == "doc"
    }

    pub fn malformed(&self, form: &str) -> Box<Diagnostic> {
        problems::malformed(self.span, form).into()
    }

    /// Reads all the arguments with `read`; `form` shows how they should look.
    pub fn read<T>(&self, form: &str, read: impl FnOnce(&mut Cursor) -> Option<T>) -> Parsed<T> {
        let arguments = self.arguments.as_ref().filter(|_| self.before_arguments.is_empty());
        let mut cursor = Cursor::new(arguments.ok_or_else(|| self.malformed(form))?, self.span.last);
        read(&mut cursor).filter(|_| cursor.is_empty()).ok_or_else(|| self.malformed(form))
    }

    /// Checks that there are no arguments.
    pub fn flag(&self) -> Parsed<bool> {
        if self.arguments.is_none() && self.before_arguments.is_empty() {
            Ok(true)
        } else {
            Err(self.malformed(&self.name.text))
        }
    }

    pub fn names(&self, form: &str) -> Parsed<Vec<Name>> {
        self.read(form, |cursor| {
            let mut names = vec![cursor.eat_name()?];
            while cursor.eat(",") && !cursor.is_empty() {
                names.push(cursor.eat_name()?);
            }
            Some(names)
        })
    }

    pub fn label(&self) -> Parsed<String> {
        self.read("label(\"a number\")", |cursor| {
            let literal = cursor.eat_literal().filter(|literal| literal.to_string().starts_with(['"', 'r']))?;
            match syn::Lit::new(literal.clone()) {
                syn::Lit::Str(text) => Some(text.value()),
                _ => None,
            }
        })
    }

    /// The argument, which is Rust.
    pub fn code(&self, form: &str) -> Parsed<TokenStream> {
        self.read(form, |cursor| (!cursor.is_empty()).then(|| cursor.take(usize::MAX).stream()))
    }

    /// The argument, which is one literal or regular expression.
    pub fn pattern(&self) -> Parsed<PatternUse> {
        self.read(&format!("{}(\"text\")` or `{0}(r\"pattern\")", self.name.text), |cursor| {
            cursor.eat_pattern().transpose()
        })?
    }

    /// Stores the `value` of an attribute that may not be repeated.
    pub fn set_once<T>(&self, slot: &mut Option<T>, value: T) -> Parsed<()> {
        match slot.replace(value) {
            Some(_) => Err(problems::repeated(self.span, &format!("`{}`", self.name.text)).into()),
            None => Ok(()),
        }
    }

    /// The weight in `#[prefer]` or `#[prefer(N)]`.
    pub fn weight(&self) -> Parsed<i32> {
        if self.flag().is_ok() {
            return Ok(1);
        }
        let weight: i64 = self.read("prefer(2)", integer)?;
        let allowed = i32::try_from(weight).ok().filter(|weight| (-limits::WEIGHT..=limits::WEIGHT).contains(weight));
        allowed.ok_or_else(|| problems::weight_out_of_range(self.span, limits::WEIGHT).into())
    }

    pub fn unknown(&self, place: &str, known: &[&str]) -> Box<Diagnostic> {
        let mut error = problems::unknown_attribute(self.span, &self.name.text, place);
        error.help = (!known.is_empty()).then(|| format!("{place} takes {}", problems::listing(known.iter().copied())));
        problems::suggest(error, &self.name.text, known.iter().copied()).into()
    }
}

pub(super) fn integer<T: TryFrom<i64>>(cursor: &mut Cursor) -> Option<T> {
    let sign = if cursor.eat("-") { -1 } else { 1 };
    let digits =
        cursor.eat_literal().filter(|literal| literal.to_string().starts_with(|c: char| c.is_ascii_digit()))?;
    let syn::Lit::Int(number) = syn::Lit::new(digits.clone()) else { return None };
    T::try_from(sign * number.base10_parse::<i64>().ok()?).ok()
}

const TOKEN_ATTRIBUTES: [&str; 12] =
    ["label", "priority", "soft", "fork", "scan", "when", "before", "not_before", "line_start", "mode", "push", "pop"];

impl TokenAttributes {
    pub(super) fn apply(&mut self, attribute: &Attribute) -> Parsed<()> {
        match attribute.name.text.as_str() {
            "doc" => {}
            "label" => self.label = Some(attribute.label()?),
            "priority" => self.priority = attribute.read("priority(1)", integer)?,
            "soft" => self.soft = attribute.flag()?,
            "fork" => self.fork = attribute.flag()?,
            "scan" => self.scan = Some(attribute.code("scan(function)")?),
            "when" => attribute.set_once(&mut self.when, attribute.code("when(|text| condition)")?)?,
            "before" => attribute.set_once(&mut self.before, attribute.pattern()?)?,
            "not_before" => attribute.set_once(&mut self.not_before, attribute.pattern()?)?,
            "line_start" => self.line_start = attribute.flag()?,
            "mode" => self.modes.extend(attribute.names("mode(name, …)")?),
            "push" => self.push = Some(attribute.read("push(mode)", |cursor| cursor.eat_name())?),
            "pop" => self.pop = attribute.flag()?,
            _ => return Err(attribute.unknown("a token", &TOKEN_ATTRIBUTES)),
        }
        Ok(())
    }
}
