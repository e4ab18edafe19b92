//! Reading Rust tokens one at a time.

use super::ast::{Associativity, Name, PatternUse};
use super::flat::{FlatTokens, Origin};
use super::literals;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};

/// Errors are boxed to keep the frames of the recursive descent small.
pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub rest: &'a [TokenTree],
    /// One for each token of `rest`.
    pub origins: &'a [Origin],
    /// The last token taken, where an error at the end is reported.
    pub previous: proc_macro2::Span,
}

impl<'a> Cursor<'a> {
    pub fn new(flat: &'a FlatTokens, previous: proc_macro2::Span) -> Self {
        Self { rest: &flat.tokens, origins: &flat.origins, previous }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// The next token's span, or at the end the last one's.
    pub fn span(&self) -> Span {
        self.rest.first().map_or(self.previous, TokenTree::span).into()
    }

    /// The span of all that is left.
    pub fn whole_span(&self) -> Span {
        self.span().to(self.rest.last().map_or(self.previous, TokenTree::span))
    }

    /// Takes `count` tokens, or all if there are fewer.
    pub fn take(&mut self, count: usize) -> Cursor<'a> {
        let count = count.min(self.rest.len());
        let part = Cursor { rest: &self.rest[..count], origins: &self.origins[..count], previous: self.previous };
        let previous = part.rest.last().map_or(self.previous, TokenTree::span);
        *self = Cursor { rest: &self.rest[count..], origins: &self.origins[count..], previous };
        part
    }

    /// The cursor `count` tokens on.
    pub fn skipped(mut self, count: usize) -> Self {
        self.take(count);
        self
    }

    /// All that is left. It has lost the grouping of fragments, which `code::expression` keeps.
    pub fn stream(&self) -> TokenStream {
        self.rest.iter().cloned().collect()
    }

    /// Whether the punctuation `signs` comes next.
    pub fn at(&self, signs: &str) -> bool {
        has_signs(self.rest, signs)
    }

    pub fn eat(&mut self, signs: &str) -> bool {
        let found = self.at(signs);
        if found {
            self.take(signs.len());
        }
        found
    }

    /// How many tokens come before the punctuation `signs`.
    pub fn find(&self, signs: &str) -> Option<usize> {
        (0..self.rest.len()).find(|&index| has_signs(&self.rest[index..], signs))
    }

    /// Whether a word comes next that starts a precedence line, `ignore` or `indent`.
    pub fn at_declaration_word(&self) -> bool {
        let Some(TokenTree::Ident(ident)) = self.rest.first() else { return false };
        let text = ident.to_string();
        Associativity::ALL.iter().map(|(_, word)| *word).chain(["ignore", "indent"]).any(|word| text == word)
    }

    pub fn at_word(&self, word: &str) -> bool {
        matches!(self.rest.first(), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.at_word(word);
        if found {
            self.take(1);
        }
        found
    }

    pub fn eat_name(&mut self) -> Option<Name> {
        let TokenTree::Ident(ident) = self.rest.first()? else { return None };
        self.take(1);
        let text = ident.to_string();
        Some(Name { text: text.strip_prefix("r#").map_or_else(|| text.clone(), str::to_owned), ident: ident.clone() })
    }

    /// A name that is not a reserved word.
    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        if let Some(word) = ["pub", "mut", "error", "ε"].into_iter().find(|word| self.at_word(word)) {
            return Err(problems::reserved(self.span(), word).into());
        }
        self.eat_name().ok_or_else(|| self.expected(what))
    }

    pub fn at_group(&self, delimiter: Delimiter) -> bool {
        matches!(self.rest.first(), Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
    }

    /// Whether a name, plain or in angle brackets, could start here.
    pub fn at_name(&self) -> bool {
        matches!(self.skipped(usize::from(self.at("<"))).rest.first(), Some(TokenTree::Ident(_)))
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<&'a Group> {
        match self.rest.first()? {
            TokenTree::Group(group) if group.delimiter() == delimiter => {
                self.take(1);
                Some(group)
            }
            _ => None,
        }
    }

    pub fn eat_literal(&mut self) -> Option<&'a Literal> {
        let TokenTree::Literal(literal) = self.rest.first()? else { return None };
        self.take(1);
        Some(literal)
    }

    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        let long_signs = ["::=", "..=", "->", "=>", ":=", "<-", ".."];
        let sign = { *self }.take(long_signs.iter().find(|sign| self.at(sign)).map_or(1, |sign| sign.len()));
        let found = match self.rest.first() {
            None => return problems::cut_short(self.span(), what).into(),
            Some(TokenTree::Group(group)) => match group.delimiter() {
                Delimiter::Brace => "`{ … }`".to_owned(),
                Delimiter::Bracket => "`[ … ]`".to_owned(),
                _ => "`( … )`".to_owned(),
            },
            Some(TokenTree::Punct(_)) => format!("`{}`", sign.rest.iter().map(ToString::to_string).collect::<String>()),
            Some(token) => format!("`{token}`"),
        };
        problems::expected(sign.whole_span(), what, &found).into()
    }

    /// Fails unless everything has been read.
    pub fn finish(&self, what: &str) -> Parsed<()> {
        if self.is_empty() { Ok(()) } else { Err(self.expected(what)) }
    }

    /// A literal or regular expression, if one comes next.
    pub fn eat_pattern(&mut self) -> Parsed<Option<PatternUse>> {
        self.eat_literal().map(literals::pattern).transpose()
    }

    /// An integer, if one that fits `T` comes next.
    pub fn eat_integer<T: TryFrom<i64>>(&mut self) -> Option<T> {
        let sign = if self.eat("-") { -1 } else { 1 };
        T::try_from(sign * literals::integer(self.eat_literal()?)?).ok()
    }
}

/// Whether `tokens` start with the punctuation `signs`.
fn has_signs(tokens: &[TokenTree], signs: &str) -> bool {
    let signs = signs.as_bytes();
    let mut index = 0;
    while index < signs.len() {
        match tokens.get(index) {
            Some(TokenTree::Punct(punct)) if punct.as_char() == signs[index] as char => index += 1,
            _ => return false,
        }
    }
    true
}
