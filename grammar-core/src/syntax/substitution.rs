//! Puts the types of a rule's arguments in place of its parameters, in the author's Rust.
//!
//! In `two<T>: Vec<T> -> a:T b:T { Vec::<T>::from([a, b]) }`, `T` stands for a type in the rule's type and in its
//! action. A type alias would not do, since it could not name `'input` or the generics of the context. So the tokens
//! are replaced. In an action that happens only where Rust expects a type: a variable or a constant may have the same
//! name.

use super::code::{inside_of_expression, inside_of_type};
use super::snippet::any_token;
use crate::diagnostic::limits;
use crate::support::collections::CollectVec;
use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};

/// Each parameter's name, and the type to put for it.
pub type Arguments<'a> = [(&'a str, &'a TokenStream)];

/// The type `ty`, with every use of a parameter replaced.
pub fn in_type(ty: TokenStream, arguments: &Arguments) -> TokenStream {
    let substitution = Substitution { arguments, is_everywhere: true };
    substitution.stream(ty.clone(), Place::in_types(), 0).unwrap_or(ty)
}

/// The statements of `action`, with the parameters replaced. `None` if it uses none of them as a type.
pub fn in_action(action: &Group, arguments: &Arguments) -> Option<TokenStream> {
    Substitution { arguments, is_everywhere: false }.inside(action, false, 0)
}

struct Substitution<'a> {
    arguments: &'a Arguments<'a>,
    /// Whether a parameter is replaced in expressions too.
    is_everywhere: bool,
}

impl Substitution<'_> {
    fn argument(&self, name: &Ident) -> Option<&TokenStream> {
        self.arguments.iter().find(|(parameter, _)| name == parameter).map(|&(_, ty)| ty)
    }

    /// The new contents of `group`. `None` if they stay the same: such a group must be passed on unopened.
    fn inside(&self, group: &Group, is_type: bool, depth: usize) -> Option<TokenStream> {
        let is_parameter = |token: &TokenTree, _: Option<&TokenTree>| match token {
            TokenTree::Ident(name) => self.argument(name).is_some(),
            _ => false,
        };
        if self.arguments.is_empty() || depth > limits::NESTING || !any_token(group.stream(), is_parameter) {
            return None;
        }
        if is_type && group.delimiter() != Delimiter::Brace {
            return self.stream(inside_of_type(group), Place::in_types(), depth + 1);
        }
        let place = Place { declares: group.delimiter() == Delimiter::Parenthesis, ..Place::default() };
        self.stream(inside_of_expression(group), place, depth + 1)
    }

    fn stream(&self, stream: TokenStream, mut place: Place, depth: usize) -> Option<TokenStream> {
        let tokens = stream.into_iter().collect_vec();
        let mut result = tokens.clone();
        let mut has_changed = false;
        for (index, token) in tokens.iter().enumerate() {
            let before = &tokens[..index];
            let after = &tokens[index + 1..];
            place.advance(before, token, after);
            let replacement = match token {
                TokenTree::Group(group) => {
                    self.inside(group, place.is_in_type(), depth).map(|inside| Group::new(group.delimiter(), inside))
                }
                TokenTree::Ident(name) => self.argument(name).and_then(|ty| {
                    let is_member = ends_with(before, "::") || ends_with(before, ".") || ends_with(before, "'");
                    let stands_for_type = self.is_everywhere || place.expects_type(name, before, after);
                    (stands_for_type && !is_member).then(|| type_before(ty, after))
                }),
                _ => None,
            };
            if let Some(mut group) = replacement {
                group.set_span(token.span());
                result[index] = group.into();
                has_changed = true;
            }
        }
        has_changed.then(|| result.into_iter().collect())
    }
}

/// `ty` in a form that can stand before `after`: `Vec<u8>` needs angle brackets before `::new`.
fn type_before(ty: &TokenStream, after: &[TokenTree]) -> Group {
    let bracket = |sign| starts_with(after, "::").then(|| TokenTree::from(Punct::new(sign, Spacing::Alone)));
    Group::new(Delimiter::None, bracket('<').into_iter().chain(ty.clone()).chain(bracket('>')).collect())
}

/// Follows the tokens of one group, to tell where Rust expects a type.
#[derive(Default)]
struct Place {
    /// Whether a type goes on outside any angle brackets, as it does after `as`.
    is_type: bool,
    /// Whether the whole group is a list of types, as a tuple type is.
    lists_types: bool,
    /// How many angle brackets of types are open.
    angles: usize,
    /// Whether a `:` would announce a type, as it does after `let` or `|` or in parentheses, and not the value of a
    /// field.
    declares: bool,
}

impl Place {
    fn in_types() -> Self {
        Self { is_type: true, lists_types: true, ..Self::default() }
    }

    fn is_in_type(&self) -> bool {
        self.is_type || self.angles > 0
    }

    fn advance(&mut self, before: &[TokenTree], token: &TokenTree, after: &[TokenTree]) {
        let follows_operand = !matches!(before.last(), None | Some(TokenTree::Punct(_))) || ends_with(before, "?");
        match token {
            TokenTree::Ident(word) if word == "as" && self.angles == 0 => self.is_type = true,
            TokenTree::Ident(word) if word == "let" => self.declares = true,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && self.angles == 0 => {
                self.is_type = false
            }
            TokenTree::Punct(punct) => match punct.as_char() {
                '>' if ends_with(before, "-") => self.is_type = true,
                '<' if self.is_in_type() || !(follows_operand || ends_with(before, "<")) => self.angles += 1,
                '>' if self.angles > 0 => self.angles -= 1,
                ';' => *self = Self::default(),
                _ if self.angles > 0 => {}
                ':' if starts_with(after, ":") || ends_with(before, ":") => {}
                ':' => self.is_type = self.declares,
                '|' => *self = Self { declares: true, ..Self::default() },
                ',' => self.is_type = self.lists_types,
                '\'' => {}
                '&' | '*' if !follows_operand => {}
                _ => self.is_type = false,
            },
            _ => {}
        }
    }

    /// Whether `name` stands for a type that the author cannot name otherwise.
    fn expects_type(&self, name: &Ident, before: &[TokenTree], after: &[TokenTree]) -> bool {
        if starts_with(after, "::") {
            let is_module = !name.to_string().starts_with(char::is_uppercase);
            let member = after.get(2).map(ToString::to_string).unwrap_or_default();
            let is_variant = member.starts_with(char::is_uppercase) && member.contains(char::is_lowercase);
            return !is_module && (self.is_in_type() || !is_variant);
        }
        let is_trait = matches!(before.last(), Some(TokenTree::Ident(word)) if word == "dyn" || word == "impl");
        let is_associated_type = self.angles > 0 && starts_with(after, "=");
        self.is_in_type() && !is_trait && !is_associated_type && !starts_with(after, "<")
    }
}

fn starts_with(tokens: &[TokenTree], signs: &str) -> bool {
    let is_sign =
        |(token, sign): (&TokenTree, char)| matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign);
    tokens.len() >= signs.len() && tokens.iter().zip(signs.chars()).all(is_sign)
}

fn ends_with(tokens: &[TokenTree], signs: &str) -> bool {
    starts_with(&tokens[tokens.len().saturating_sub(signs.len())..], signs)
}
