//! `#[name(arguments)]`, and the attributes of tokens.

use super::ast::{Name, PatternUse, TokenAttributes};
use super::cursor::{Cursor, Parsed};
use super::flat::FlatTokens;
use super::{code, literals};
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

pub(super) struct Attribute {
    pub name: Name,
    /// All that is between the brackets.
    content: FlatTokens,
    /// What is in the parentheses, if the name is followed by those alone.
    arguments: Option<FlatTokens>,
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
        let content = FlatTokens::new(group.stream());
        let mut inside = Cursor::new(&content, group.span());
        let name = inside.eat_name().ok_or_else(|| inside.expected("an attribute's name"))?;
        let arguments = match inside.rest {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
                Some(FlatTokens::new(group.stream()))
            }
            _ => None,
        };
        Ok(Some(Self { name, content, arguments, source: whole.stream(), span: whole.whole_span() }))
    }

    /// All that follows the name.
    pub fn after_name(&self) -> Cursor<'_> {
        Cursor::new(&self.content, self.span.last).skipped(1)
    }

    /// The arguments, or no tokens if it has none.
    pub fn arguments(&self) -> Cursor<'_> {
        let cursor = Cursor::new(self.arguments.as_ref().unwrap_or(&self.content), self.span.last);
        if self.arguments.is_some() { cursor } else { { cursor }.take(0) }
    }

    pub fn is_doc(&self) -> bool {
        self.name.text == "doc"
    }

    pub fn malformed(&self, form: &str) -> Box<Diagnostic> {
        problems::malformed(self.span, form).into()
    }

    /// Reads all the arguments with `read`; `form` shows how they should look.
    pub fn read<T>(&self, form: &str, read: impl FnOnce(&mut Cursor) -> Option<T>) -> Parsed<T> {
        if self.arguments.is_none() {
            return Err(self.malformed(form));
        }
        let mut cursor = self.arguments();
        read(&mut cursor).filter(|_| cursor.is_empty()).ok_or_else(|| self.malformed(form))
    }

    /// Checks that there are no arguments.
    pub fn flag(&self) -> Parsed<bool> {
        if self.after_name().is_empty() { Ok(true) } else { Err(self.malformed(&self.name.text)) }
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
        self.read("label(\"a number\")", |cursor| literals::string(cursor.eat_literal()?))
    }

    /// The argument, which is Rust.
    pub fn code(&self, form: &str) -> Parsed<TokenStream> {
        self.read(form, |cursor| (!cursor.is_empty()).then(|| code::expression(cursor.take(usize::MAX))))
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
        let weight: i64 = self.read("prefer(2)", |cursor| cursor.eat_integer())?;
        let allowed = i32::try_from(weight).ok().filter(|weight| (-limits::WEIGHT..=limits::WEIGHT).contains(weight));
        allowed.ok_or_else(|| problems::weight_out_of_range(self.span, limits::WEIGHT).into())
    }

    pub fn unknown(&self, place: &str, known: &[&str]) -> Box<Diagnostic> {
        let mut error = problems::unknown_attribute(self.span, &self.name.text, place);
        error.help = (!known.is_empty()).then(|| format!("{place} takes {}", problems::listing(known.iter().copied())));
        problems::suggest(error, &self.name.text, known.iter().copied()).into()
    }
}

const TOKEN_ATTRIBUTES: [&str; 14] = [
    "label",
    "priority",
    "soft",
    "fork",
    "scan",
    "when",
    "before",
    "not_before",
    "line_start",
    "not_keyword",
    "mode",
    "push",
    "pop",
    "switch",
];

impl TokenAttributes {
    pub(super) fn apply(&mut self, attribute: &Attribute) -> Parsed<()> {
        match attribute.name.text.as_str() {
            "doc" => {}
            "label" => self.label = Some(attribute.label()?),
            "priority" => self.priority = attribute.read("priority(1)", |cursor| cursor.eat_integer())?,
            "soft" => self.soft = attribute.flag()?,
            "fork" => self.fork = attribute.flag()?,
            "scan" => self.scan = Some(attribute.code("scan(function)")?),
            "when" => attribute.set_once(&mut self.when, attribute.code("when(|text| condition)")?)?,
            "before" => attribute.set_once(&mut self.before, attribute.pattern()?)?,
            "not_before" => attribute.set_once(&mut self.not_before, attribute.pattern()?)?,
            "not_keyword" => self.not_keyword = attribute.flag()?,
            "line_start" => self.line_start = attribute.flag()?,
            "mode" => self.modes.extend(attribute.names("mode(name, …)")?),
            "push" => self.push = Some(attribute.read("push(mode)", |cursor| cursor.eat_name())?),
            "pop" if attribute.flag().is_ok() => self.pops = 1,
            "pop" => self.pops = attribute.read("pop` or `pop(2)", |it| it.eat_integer().filter(|&count| count > 0))?,
            "switch" => self.switch = Some(attribute.read("switch(mode)", |cursor| cursor.eat_name())?),
            _ => return Err(attribute.unknown("a token", &TOKEN_ATTRIBUTES)),
        }
        if self.push.is_some() && self.switch.take().is_some() {
            return Err(problems::switch_and_stack(attribute.span).into());
        }
        Ok(())
    }
}
