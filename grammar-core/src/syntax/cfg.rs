//! `#[cfg(…)]` on the parts of a grammar.
//!
//! Only rustc knows which predicates hold. So the macro asks it about all [`predicates`], and then [`settle`]s each as
//! `true` or `false`. The command settles them by its arguments. The reader takes any name that is left as not set.

use super::attributes::Attribute;
use super::cursor::{Cursor, Parsed};
use super::flat::FlatTokens;
use super::literals;
use crate::diagnostic::limits;
use crate::support::collections::CollectVec;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};

/// A name that is set, as `unix` or `feature = "json"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// What stands before any `=`.
    pub name: String,
    /// What stands after it.
    pub value: Option<String>,
}

/// Whether `predicate` holds where just the `settings` are set. `None` if it is malformed.
pub fn holds(predicate: TokenStream, settings: &[Setting]) -> Option<bool> {
    match list(predicate, settings, 0)?[..] {
        [verdict] => Some(verdict),
        _ => None,
    }
}

/// The verdicts on predicates with commas between them.
fn list(predicates: TokenStream, settings: &[Setting], depth: usize) -> Option<Vec<bool>> {
    (depth <= limits::NESTING).then_some(())?;
    let flat = FlatTokens::new(predicates);
    let mut cursor = Cursor::new(&flat, proc_macro2::Span::call_site());
    let mut verdicts = Vec::new();
    while !cursor.is_empty() {
        let name = cursor.eat_name()?.text;
        verdicts.push(if let Some(operands) = cursor.eat_group(Delimiter::Parenthesis) {
            match (&*name, &list(operands.stream(), settings, depth + 1)?[..]) {
                ("all", operands) => !operands.contains(&false),
                ("any", operands) => operands.contains(&true),
                ("not", [operand]) => !operand,
                _ => return None,
            }
        } else {
            let value = if cursor.eat("=") { Some(literals::string(cursor.eat_literal()?)?) } else { None };
            name == "true" || settings.contains(&Setting { name, value })
        });
        (cursor.eat(",") || cursor.is_empty()).then_some(())?;
    }
    Some(verdicts)
}

/// The well-formed predicates of the `#[cfg]` attributes in `body`, but for those in actions.
pub fn predicates(body: &TokenStream) -> Vec<TokenStream> {
    let mut found = Vec::new();
    settle(body, &mut |predicate| {
        found.push(predicate);
        true
    });
    found
}

/// `body` with the verdict of `decide` in place of each of its [`predicates`], which are visited in the same order.
pub fn settle(body: &TokenStream, decide: &mut dyn FnMut(TokenStream) -> bool) -> TokenStream {
    settled(body.clone(), decide, 0).unwrap_or_else(|| body.clone())
}

/// `None` if nothing changes: such a group must be passed on unopened.
fn settled(stream: TokenStream, decide: &mut dyn FnMut(TokenStream) -> bool, depth: usize) -> Option<TokenStream> {
    let mut tokens = stream.into_iter().collect_vec();
    let mut has_changed = false;
    let mut follows_hash = false;
    for token in &mut tokens {
        if let TokenTree::Group(group) = token {
            let inside = match group.delimiter() {
                Delimiter::Bracket if follows_hash => settled_attribute(group, decide),
                Delimiter::Parenthesis | Delimiter::None if depth <= limits::NESTING => {
                    settled(group.stream(), decide, depth + 1)
                }
                _ => None,
            };
            if let Some(inside) = inside {
                *group = super::code::refilled(group, inside);
                has_changed = true;
            }
        }
        follows_hash = matches!(token, TokenTree::Punct(punct) if punct.as_char() == '#');
    }
    has_changed.then(|| tokens.into_iter().collect())
}

fn settled_attribute(brackets: &Group, decide: &mut dyn FnMut(TokenStream) -> bool) -> Option<TokenStream> {
    let flat = FlatTokens::new(brackets.stream());
    let [TokenTree::Ident(name), TokenTree::Group(predicate)] = &flat.tokens[..] else { return None };
    // A malformed one is left for the reader to report.
    (name == "cfg" && holds(predicate.stream(), &[]).is_some()).then_some(())?;
    let verdict = Ident::new(if decide(predicate.stream()) { "true" } else { "false" }, predicate.span());
    let verdict = super::code::refilled(predicate, TokenTree::from(verdict).into());
    Some([TokenTree::from(name.clone()), verdict.into()].into_iter().collect())
}

impl Attribute {
    pub(super) fn is_cfg(&self) -> bool {
        self.name.text == "cfg"
    }

    /// False only for a `#[cfg]` that does not hold.
    pub(super) fn enables(&self) -> Parsed<bool> {
        if !self.is_cfg() {
            return Ok(true);
        }
        self.read("cfg(feature = \"name\")", |cursor| holds(cursor.take(usize::MAX).stream(), &[]))
    }
}
