//! Keeps the user's constants from capturing the variables of generated code.
//!
//! Hygiene hides our variables from the user, but not the user's items from us. With `const at: u8` in scope, or after
//! `use ExprSymbol::*`, `let at = 0` is no longer a declaration but a pattern that compares. So the templates are
//! written with plain names, and one last pass gives each variable the reserved prefix `__`.
//!
//! The pass renames each of our own lower-case words, unless its neighbours show it to be something else:
//!
//! | Kept | Example |
//! | --- | --- |
//! | A keyword, a primitive type, a raw identifier, or a word that starts with `_` | `match`, `bool`, `r#input` |
//! | A segment of a path, a field or a method | `__rt::pop`, `token.start` |
//! | A lifetime, a label, a macro, or the name after `fn` | `'input`, `fn parse` |
//! | All inside an attribute or `cfg!` | `#[inline(always)]` |
//! | A field in braces that start with `name:` or `name,` | `Parse { request, source: input }` |
//!
//! So a struct with one field must be written `Wrapper { inner: inner }`.
//!
//! A block that also holds the user's statements must write its variables with the prefix. If the pass had to rebuild
//! it, any `macro_rules!` fragment in those statements would lose its grouping.

use grammar_core::support::collections::{CollectVec, Set};
use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

pub struct Renamer {
    /// The words in the user's grammar. Any other word is ours.
    users_words: Set<String>,
    /// How the span of our own tokens prints. Stable Rust has no other way to compare spans.
    our_span: String,
}

impl Renamer {
    pub fn new(grammar: TokenStream) -> Self {
        let mut users_words = Set::new();
        let mut pending = vec![grammar];
        while let Some(stream) = pending.pop() {
            for token in stream {
                match token {
                    TokenTree::Ident(word) => _ = users_words.insert(word.to_string()),
                    TokenTree::Group(group) => pending.push(group.stream()),
                    _ => {}
                }
            }
        }
        Self { users_words, our_span: format!("{:?}", Span::mixed_site()) }
    }

    /// `code`, with our variables renamed.
    pub fn rename(&self, code: TokenStream) -> TokenStream {
        self.stream(code.clone(), false).unwrap_or(code)
    }

    /// `None` if nothing changes. Such a group is passed on as it came, which keeps the grouping of any
    /// `macro_rules!` fragments in the user's code.
    fn stream(&self, stream: TokenStream, is_in_braces: bool) -> Option<TokenStream> {
        let mut tokens = stream.into_iter().collect_vec();
        let has_fields = is_in_braces && is_field(&tokens, 0) && tokens.len() > 1;
        let mut has_changed = false;
        let mut index = 0;
        while index < tokens.len() {
            let replacement = match &tokens[index] {
                TokenTree::Group(group) if !is_attribute(&tokens, index) => self.group(group).map(TokenTree::from),
                TokenTree::Ident(word) if stands_alone(&tokens, index) => self.variable(word).map(TokenTree::from),
                _ => None,
            };
            if let Some(replacement) = replacement {
                if !(has_fields && is_field(&tokens, index)) {
                    tokens[index] = replacement;
                } else if sign(&tokens, index + 1) != ':' {
                    tokens.insert(index + 1, Punct::new(':', Spacing::Alone).into());
                    tokens.insert(index + 2, replacement);
                }
                has_changed = true;
            }
            index += 1;
        }
        has_changed.then(|| tokens.into_iter().collect())
    }

    fn group(&self, group: &Group) -> Option<Group> {
        let mut renamed =
            Group::new(group.delimiter(), self.stream(group.stream(), group.delimiter() == Delimiter::Brace)?);
        renamed.set_span(group.span());
        Some(renamed)
    }

    /// The new name of `word`, if it is a variable of ours.
    fn variable(&self, word: &Ident) -> Option<Ident> {
        let mut text = word.to_string();
        if !text.as_bytes()[0].is_ascii_lowercase() || text.starts_with("r#") || is_rusts_own(&text) {
            return None;
        }
        let is_ours = !self.users_words.contains(&text) || format!("{:?}", word.span()) == self.our_span;
        text.insert_str(0, "__");
        is_ours.then(|| Ident::new(&text, word.span()))
    }
}

#[rustfmt::skip]
fn is_rusts_own(word: &str) -> bool {
    matches!(
        word,
        "let" | "return" | "if" | "match" | "mut" | "fn" | "else" | "break" | "continue" | "loop" | "while" | "for"
            | "in" | "as" | "const" | "static" | "move" | "ref" | "true" | "false" | "pub" | "crate" | "self" | "impl"
            | "dyn" | "enum" | "struct" | "type" | "use" | "where"
            | "bool" | "char" | "str" | "u8" | "u16" | "u32" | "u64" | "usize"
    )
}

/// The punctuation at `index`, or a space.
fn sign(tokens: &[TokenTree], index: usize) -> char {
    match tokens.get(index) {
        Some(TokenTree::Punct(punct)) => punct.as_char(),
        _ => ' ',
    }
}

/// The punctuation `distance` tokens before `index`, or a space.
fn sign_before(tokens: &[TokenTree], index: usize, distance: usize) -> char {
    sign(tokens, index.wrapping_sub(distance))
}

fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

/// Whether the word at `index` is a whole path, and so could be a variable.
fn stands_alone(tokens: &[TokenTree], index: usize) -> bool {
    let continues_something = match sign_before(tokens, index, 1) {
        '\'' => true,
        '.' => sign_before(tokens, index, 2) != '.',
        ':' => sign_before(tokens, index, 2) == ':',
        ' ' => is_word(tokens.get(index.wrapping_sub(1)), "fn"),
        _ => false,
    };
    let starts_something = match sign(tokens, index + 1) {
        ':' => sign(tokens, index + 2) == ':' && sign(tokens, index + 3) != ':',
        '!' => sign(tokens, index + 2) != '=',
        _ => false,
    };
    !continues_something && !starts_something
}

/// Whether the group at `index` belongs to an attribute or to `cfg!`.
fn is_attribute(tokens: &[TokenTree], index: usize) -> bool {
    match sign_before(tokens, index, 1) {
        '#' => true,
        '!' => is_word(tokens.get(index.wrapping_sub(2)), "cfg"),
        _ => false,
    }
}

/// Whether the token at `index` has the place of a field's name in a list of fields.
fn is_field(tokens: &[TokenTree], index: usize) -> bool {
    let starts_item = index == 0 || sign_before(tokens, index, 1) == ',';
    let has_value = sign(tokens, index + 1) == ':' && sign(tokens, index + 2) != ':';
    let ends_item = sign(tokens, index + 1) == ',' || index + 1 == tokens.len();
    starts_item && matches!(tokens.get(index), Some(TokenTree::Ident(_))) && (has_value || ends_item)
}
