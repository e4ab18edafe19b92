//! An ANTLR grammar as written.

use super::super::charset::CharSet;
use std::ops::Range;

/// The mode in which ANTLR's lexer starts.
pub const DEFAULT_MODE: &str = "DEFAULT_MODE";
/// The token for the end of the input.
pub const EOF: &str = "EOF";

/// Some bytes of one of the files that were read.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: usize,
    pub range: Range<usize>,
}

/// Why a grammar cannot be imported.
#[derive(Debug)]
pub struct Fault {
    pub place: Place,
    pub message: String,
}

impl Place {
    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault { place: self.clone(), message: message.into() }
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub place: Place,
}

impl Name {
    /// ANTLR tells tokens from rules by their first letter.
    pub fn is_token(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

/// Lines of comments, without their `//` or `/*`.
#[derive(Clone, Debug, Default)]
pub struct Comments {
    pub above: Vec<String>,
    /// Those that start on the line where the thing ends.
    pub beside: Vec<String>,
}

#[derive(Debug)]
pub struct File {
    pub name: Name,
    pub imports: Vec<Name>,
    /// The lexer that the option `tokenVocab` names.
    pub vocabulary: Option<Name>,
    /// Where its literals and sets are. Only there does the encoding matter.
    pub quoted: Vec<Range<usize>>,
    pub contents: Grammar,
}

/// The contents of one file, or of several.
#[derive(Debug, Default)]
pub struct Grammar {
    /// The comments before the first rule, and after the last.
    pub opening_comments: Vec<String>,
    pub closing_comments: Vec<String>,
    /// The option `caseInsensitive`.
    pub ignores_case: Option<bool>,
    pub lexer_rules: Vec<Rule>,
    pub parser_rules: Vec<Rule>,
    /// The code and options that are left out, each with the name of the rule or grammar that has it.
    pub code: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Rule {
    pub name: Name,
    pub is_fragment: bool,
    pub mode: String,
    /// The option `caseInsensitive`, of the rule itself.
    pub ignores_case: Option<bool>,
    pub alternatives: Vec<Alternative>,
    pub comments: Comments,
}

#[derive(Debug, Default)]
pub struct Alternative {
    pub elements: Vec<Element>,
    /// `# Label`
    pub label: Option<String>,
    /// `<assoc = right>`
    pub groups_right: bool,
    /// What follows `->`.
    pub commands: Vec<Command>,
    pub comments: Comments,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Skip,
    More,
    Type(String),
    Channel(String),
    Mode(String),
    PushMode(String),
    PopMode,
}

#[derive(Debug)]
pub struct Element {
    /// `label=` or `label+=`
    pub label: Option<String>,
    pub term: Term,
    pub place: Place,
}

#[derive(Debug)]
pub enum Term {
    Name(Name),
    /// Code points, which may be lone surrogates.
    Literal(Vec<u32>),
    /// `[a-z]` or `'a'..'z'`
    Set(CharSet),
    /// `~x`
    Not(Box<Term>),
    /// `.`
    Any,
    Group(Vec<Alternative>),
    Repeat {
        term: Box<Term>,
        count: Count,
        is_lazy: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Optional,
    Any,
    AtLeastOne,
}

impl Count {
    pub fn sign(self) -> char {
        match self {
            Self::Optional => '?',
            Self::Any => '*',
            Self::AtLeastOne => '+',
        }
    }
}

impl Rule {
    /// Calls `visit` with each name, literal, set and wildcard in it, in order.
    pub fn visit_leaves<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        self.alternatives.iter().flat_map(|it| &it.elements).for_each(|element| element.term.visit_leaves(visit));
    }
}

impl Term {
    pub fn visit_leaves<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match self {
            Self::Group(alternatives) => {
                alternatives.iter().flat_map(|it| &it.elements).for_each(|element| element.term.visit_leaves(visit));
            }
            Self::Not(term) | Self::Repeat { term, .. } => term.visit_leaves(visit),
            leaf => visit(leaf),
        }
    }

    pub fn is_named(&self, wanted: &str) -> bool {
        matches!(self, Self::Name(name) if name.text == wanted)
    }
}
