//! Finds phrases that are wrong because of where they stand, such as `return` outside a function.
//!
//! These are only some of the specification's early errors. Names that are declared twice, labels, `super` and the
//! patterns of regular expressions are not checked.

use crate::syntax::{ScriptSymbol as Kind, ast};

type Node<'tree> = grammar::Node<'tree, 'tree, Kind>;

const KEYWORDS: &str = "break case catch class const continue debugger default delete do else enum export extends \
    false finally for function if import in instanceof new null return super switch this throw true try typeof var \
    void while with";
const RESERVED_IN_STRICT_CODE: [&str; 9] =
    ["implements", "interface", "let", "package", "private", "protected", "public", "static", "yield"];

/// What surrounds a node.
#[derive(Clone, Copy)]
struct Place {
    is_module: bool,
    is_strict: bool,
    can_return: bool,
    has_new_target: bool,
    /// Inside `identifier_name`, as after a `.`, no word is reserved.
    is_any_name: bool,
}

/// Each error's byte offset and message.
pub fn find(root: Node<'_>) -> Vec<(usize, &'static str)> {
    let is_module = root.kind() == Kind::module;
    let is_strict = is_module || has_use_strict(root);
    let top = Place { is_module, is_strict, can_return: false, has_new_target: false, is_any_name: false };
    let mut errors = Vec::new();
    // A chain of operators makes a tree of any depth, so this does not recurse.
    let mut pending = vec![(root, top)];
    while let Some((node, place)) = pending.pop() {
        errors.extend(place.error(node).map(|message| (node.span().start, message)));
        let inside = place.inside(node);
        pending.extend(node.children().map(|child| (child, inside)));
    }
    errors
}

impl Place {
    fn inside(self, node: Node<'_>) -> Self {
        match node.kind() {
            Kind::function_body => Self { is_strict: self.is_strict || has_use_strict(node), can_return: true, ..self },
            Kind::function_rest | Kind::method_definition | Kind::field_definition => {
                Self { has_new_target: true, ..self }
            }
            Kind::class_static_block => Self { can_return: false, has_new_target: true, ..self },
            Kind::class_declaration | Kind::class_expression => Self { is_strict: true, ..self },
            Kind::identifier_name => Self { is_any_name: true, ..self },
            _ => self,
        }
    }

    fn error(self, node: Node<'_>) -> Option<&'static str> {
        match node.kind() {
            Kind::return_statement if !self.can_return => Some("`return` is outside a function"),
            Kind::new_target if !self.has_new_target => Some("`new.target` is outside a function"),
            Kind::import_meta if !self.is_module => Some("`import.meta` is outside a module"),
            Kind::with_statement if self.is_strict => Some("strict code cannot use `with`"),
            Kind::INTEGER | Kind::NUMBER if self.is_strict && has_leading_zero(node.text()) => {
                Some("in strict code, a number cannot have a leading zero")
            }
            Kind::STRING if self.is_strict && has_octal_escape(node.text()) => {
                Some("in strict code, a string cannot have an octal escape")
            }
            Kind::for_of_target if starts_with(node, Kind::LET) => {
                Some("the target of `for … of` cannot start with `let`")
            }
            Kind::optional_expression if ast::TaggedChain::of(node).is_some() => {
                Some("an optional chain cannot tag a template")
            }
            Kind::binary_expression if splits_private_in(node) => Some("a private name can only stand before `in`"),
            Kind::identifier => self.name_error(node.text()),
            _ => None,
        }
    }

    fn name_error(self, written: &str) -> Option<&'static str> {
        if !written.contains('\\') {
            return self.reserved_word_error(written);
        }
        match unescape(written) {
            None => Some("an escape stands for a character that cannot be in a name"),
            Some(name) if !self.is_any_name && KEYWORDS.split(' ').any(|keyword| keyword == name) => {
                Some("a keyword cannot be a name, even with an escape")
            }
            Some(name) => self.reserved_word_error(&name),
        }
    }

    fn reserved_word_error(self, name: &str) -> Option<&'static str> {
        let is_reserved = match name {
            "await" => self.is_module,
            _ => self.is_strict && RESERVED_IN_STRICT_CODE.contains(&name),
        };
        (is_reserved && !self.is_any_name).then_some("this word is reserved here")
    }
}

/// Whether `"use strict"` is among the strings that a script or a function's body starts with.
fn has_use_strict(body: Node<'_>) -> bool {
    let statements = body.children().filter(|child| !child.is_token());
    statements.map_while(directive).any(|string| matches!(string, "'use strict'" | "\"use strict\""))
}

/// The string that is all of `statement`.
fn directive(statement: Node<'_>) -> Option<&str> {
    let mut tokens = statement.descendants().filter(|node| node.is_token());
    let string = tokens.next().filter(|first| first.kind() == Kind::STRING)?;
    tokens.next().is_none_or(|next| next.kind() == Kind::END || next.text() == ";").then(|| string.text())
}

/// Whether `binary` is like `a + #b in c`, where the operator binds at least as tightly as the `in`.
fn splits_private_in(binary: Node<'_>) -> bool {
    let mut parts = binary.children().skip(1);
    let (Some(operator), Some(right)) = (parts.next(), parts.next()) else { return false };
    let is_looser = matches!(operator.text(), "==" | "!=" | "===" | "!==" | "&" | "^" | "|");
    !is_looser && starts_with(right, Kind::PRIVATE_NAME)
}

fn starts_with(node: Node<'_>, token: Kind) -> bool {
    node.descendants().find(|node| node.is_token()).is_some_and(|first| first.kind() == token)
}

fn has_leading_zero(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0', b'0'..=b'9', ..])
}

fn has_octal_escape(string: &str) -> bool {
    let mut rest = string.as_bytes();
    loop {
        rest = match rest {
            [b'\\', b'1'..=b'9', ..] | [b'\\', b'0', b'0'..=b'9', ..] => return true,
            [b'\\', _, after @ ..] | [_, after @ ..] => after,
            [] => return false,
        };
    }
}

/// A name with each `\u0061` or `\u{61}` replaced, or `None` if one is plainly no part of a name.
fn unescape(written: &str) -> Option<String> {
    let mut pieces = written.split("\\u");
    let mut name = pieces.next()?.to_owned();
    for piece in pieces {
        let (digits, rest) = match piece.strip_prefix('{') {
            Some(braced) => braced.split_once('}')?,
            None => piece.split_at_checked(4)?,
        };
        let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
        // The standard library has no tables of `ID_Start` and `ID_Continue`, so only ASCII is judged exactly.
        let fits = match character {
            '$' | '_' | 'a'..='z' | 'A'..='Z' => true,
            '0'..='9' | '\u{200C}' | '\u{200D}' => !name.is_empty(),
            _ => !character.is_ascii() && !character.is_whitespace(),
        };
        name.push(fits.then_some(character)?);
        name.push_str(rest);
    }
    Some(name)
}
