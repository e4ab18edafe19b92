//! Reading Rust tokens one at a time.

use super::ast::{Name, Pattern, PatternUse};
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};

/// Errors are boxed to keep the frames of the recursive descent small.
pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The tokens of `stream`, without the invisible groups that `macro_rules!` puts round its arguments.
pub(super) fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let mut tokens = Vec::new();
    for token in stream {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => tokens.extend(flatten(group.stream())),
            token => tokens.push(token),
        }
    }
    tokens
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub rest: &'a [TokenTree],
    /// The last token taken, where an error at the end is reported.
    pub previous: proc_macro2::Span,
}

impl<'a> Cursor<'a> {
    pub fn new(rest: &'a [TokenTree], previous: proc_macro2::Span) -> Self {
        Self { rest, previous }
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
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        let part = Cursor::new(taken, self.previous);
        *self = Cursor::new(rest, taken.last().map_or(self.previous, TokenTree::span));
        part
    }

    /// The cursor `count` tokens on.
    pub fn skipped(mut self, count: usize) -> Self {
        self.take(count);
        self
    }

    pub fn stream(&self) -> TokenStream {
        self.rest.iter().cloned().collect()
    }

    /// Whether the punctuation `signs` comes next.
    pub fn at(&self, signs: &str) -> bool {
        let signs = signs.as_bytes();
        let mut index = 0;
        while index < signs.len() {
            match self.rest.get(index) {
                Some(TokenTree::Punct(punct)) if punct.as_char() == signs[index] as char => index += 1,
                _ => return false,
            }
        }
        true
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
        (0..self.rest.len()).find(|&index| Cursor::new(&self.rest[index..], self.previous).at(signs))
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

    /// All that is left, read by `syn`, whose recursion must be kept shallow.
    pub fn rust<T: syn::parse::Parse>(&self) -> Parsed<T> {
        let mut pending = self.rest.to_vec();
        let mut count = 0;
        let mut nesting = 0;
        while let Some(token) = pending.pop() {
            count += 1;
            match token {
                TokenTree::Group(group) => {
                    nesting += 1;
                    pending.extend(group.stream());
                }
                TokenTree::Punct(punct) if !matches!(punct.as_char(), ':' | ',' | '\'' | '>') => nesting += 1,
                _ => {}
            }
            limits::check(count, limits::TYPE_TOKENS, "tokens in a type")
                .and(limits::check(nesting, limits::NESTING, "brackets and signs in a type"))
                .map_err(|limit| problems::past_limit(self.whole_span(), limit))?;
        }
        syn::parse2(self.stream()).map_err(|_| problems::bad_type(self.whole_span()).into())
    }

    /// All that is left, checked to be a type.
    pub fn ty(&self) -> Parsed<TokenStream> {
        if self.is_empty() {
            return Err(self.expected("a type"));
        }
        // `(fn())` needs its parentheses before `->`, but rustc would call them unused wherever the type is put.
        Ok(match (self.rust::<syn::Type>()?, self.stream().into_iter().next()) {
            (syn::Type::Paren(_), Some(TokenTree::Group(inner))) => inner.stream(),
            _ => self.stream(),
        })
    }

    /// A literal or regular expression, if one comes next.
    pub fn eat_pattern(&mut self) -> Parsed<Option<PatternUse>> {
        self.eat_literal().map(pattern).transpose()
    }
}

fn pattern(literal: &Literal) -> Parsed<PatternUse> {
    let source = literal.to_string();
    let span = Span::from(literal.span());
    let not_a_token = || Box::new(problems::not_a_token(span, &source, source.rsplit('"').nth(1).unwrap_or(&source)));
    // `syn` panics on the placeholder that stands for a literal which rustc has already rejected.
    if !source.trim_start_matches(['b', 'r']).starts_with(['"', '\'', '#']) {
        return Err(not_a_token());
    }
    let parsed = syn::Lit::new(literal.clone());
    let bytes = match &parsed {
        syn::Lit::Str(text) => text.value().into_bytes(),
        syn::Lit::Char(character) => character.value().to_string().into_bytes(),
        syn::Lit::ByteStr(bytes) => bytes.value(),
        syn::Lit::Byte(byte) => vec![byte.value()],
        _ => return Err(not_a_token()),
    };
    if bytes.is_empty() {
        return Err(problems::empty_literal(span).into());
    }
    let byte_literal = source.starts_with('b');
    let raw = source.trim_start_matches('b').starts_with('r');
    let text = String::from_utf8_lossy(&bytes).into_owned();
    let pattern = match parsed.suffix() {
        "" if raw => Pattern::Regex { source: text, unicode: !byte_literal },
        "" => Pattern::Literal { bytes, ignore_case: false },
        "i" if raw => return Err(problems::regex_suffix(span).into()),
        "i" if text.chars().any(char::is_alphabetic) => Pattern::Literal { bytes, ignore_case: true },
        suffix => return Err(problems::literal_suffix(span, &source[..source.len() - suffix.len()], suffix).into()),
    };
    Ok(PatternUse { pattern, byte_literal, span })
}
