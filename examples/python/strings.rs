//! The checks on strings and f-strings.

use crate::encoding::{NOT_UTF8, UNDECODED};
use crate::syntax::FileSymbol as Symbol;
use crate::syntax::ast::partial::{Fstring, ReplacementField, Strings};

pub type Node<'a> = grammar::Node<'a, 'a, Symbol>;
/// Byte offsets, each with a message.
pub type Errors = Vec<(usize, &'static str)>;

/// `f"{a:{b:{c}}}"` has as many fields inside one another's formats as CPython takes.
const MAX_FIELD_DEPTH: usize = 3;

/// What a literal's prefix and opening quote say about its text.
#[derive(Clone, Copy)]
struct Form {
    is_raw: bool,
    is_bytes: bool,
    quote: &'static str,
}

/// Checks literals that stand side by side, and so are joined.
pub fn check(strings: Strings, errors: &mut Errors) {
    let mut first_is_bytes = None;
    for literal in strings.literals() {
        // What recovery has assumed has no form.
        let Some(form) = Form::of(literal.text()) else { continue };
        if *first_is_bytes.get_or_insert(form.is_bytes) != form.is_bytes {
            errors.push((literal.span().start, "bytes and text literals cannot be joined"));
        }
        match Fstring::of(literal) {
            Some(fstring) => form.check_parts(literal, fstring.fields(), 0, errors),
            None => form.check_text(literal.span().start, literal.text(), errors),
        }
    }
}

impl Form {
    fn of(literal: &str) -> Option<Self> {
        let quoted = literal.trim_start_matches(|character: char| character.is_ascii_alphabetic());
        let prefix = &literal[..literal.len() - quoted.len()];
        let quote = ["'''", "\"\"\"", "'", "\""].into_iter().find(|quote| quoted.starts_with(quote))?;
        Some(Self { is_raw: prefix.contains(['r', 'R']), is_bytes: prefix.contains(['b', 'B']), quote })
    }

    /// Checks `parent` and its `fields`. It is an f-string, or a format that lies inside `depth` fields.
    fn check_parts<'a>(
        self,
        parent: Node<'a>,
        fields: impl Iterator<Item = ReplacementField<'a, 'a>>,
        depth: usize,
        errors: &mut Errors,
    ) {
        let start = parent.span().start;
        let check_between = |from: usize, to: usize, errors: &mut Errors| {
            let text = &parent.text()[from - start..to - start];
            if depth == 0 { self.check_text(from, text, errors) } else { self.check_format(from, text, errors) }
        };
        let mut from = start;
        for field in fields {
            check_between(from, field.node().span().start, errors);
            self.check_field(field, depth + 1, errors);
            from = field.node().span().end;
        }
        check_between(from, parent.span().end, errors);
    }

    fn check_field(self, field: ReplacementField, depth: usize, errors: &mut Errors) {
        if depth > MAX_FIELD_DEPTH {
            return errors.push((field.node().span().start, "the fields of this f-string are nested too deeply"));
        }
        let conversion = field.conversion().and_then(|conversion| conversion.name());
        if let Some(name) = conversion.filter(|name| !["s", "r", "a"].contains(&name.text())) {
            errors.push((name.span().start, "a conversion must be `s`, `r` or `a`"));
        }
        if let Some(format) = field.format() {
            self.check_parts(format.node(), format.fields(), depth, errors);
        }
    }

    /// The lexer has one mode for all formats, which does not know the quote of the f-string around them.
    fn check_format(self, start: usize, text: &str, errors: &mut Errors) {
        // CPython reads the escapes of a format even in a raw f-string.
        Self { is_raw: false, ..self }.check_text(start, text, errors);
        let mut characters = text.char_indices();
        while let Some((index, character)) = characters.next() {
            if character == '\\' {
                characters.next();
            } else if text[index..].starts_with(self.quote) {
                return errors.push((start + index, "the f-string ends inside a format; expected \"}\""));
            } else if character == '\n' && self.quote.len() == 1 {
                let is_blank = |line: &str| matches!(line.trim_ascii_start().as_bytes(), [] | [b'#', ..]);
                if !text[index..].lines().all(is_blank) {
                    errors.push((start + index, "only in triple quotes can a format go on in the next line"));
                }
                return;
            }
        }
    }

    /// Checks the characters and escapes of `text`, which is at `start` in the file.
    fn check_text(self, start: usize, text: &str, errors: &mut Errors) {
        if let Some(index) = text.find(UNDECODED) {
            errors.push((start + index, NOT_UTF8));
        }
        if self.is_bytes
            && let Some(index) = text.find(|character: char| !character.is_ascii())
        {
            errors.push((start + index, "a bytes literal can contain only ASCII characters"));
        }
        if self.is_raw {
            return;
        }
        let mut rest = text;
        while let Some((_, escape)) = rest.split_once('\\') {
            let backslash = start + text.len() - escape.len() - 1;
            errors.extend(self.fault_in_escape(escape).map(|message| (backslash, message)));
            rest = escape.strip_prefix('\\').unwrap_or(escape);
        }
    }

    /// `escape` is all that follows a backslash. An unknown one, such as `\q`, is no error.
    fn fault_in_escape(self, escape: &str) -> Option<&'static str> {
        let code = |digits: usize| {
            escape.get(1..=digits)?.chars().try_fold(0, |code: u32, digit| Some(code << 4 | digit.to_digit(16)?))
        };
        match escape.chars().next()? {
            'x' if code(2).is_none() => Some("`\\x` needs two hexadecimal digits"),
            _ if self.is_bytes => None,
            'u' if code(4).is_none() => Some("`\\u` needs four hexadecimal digits"),
            'U' if code(8).is_none() => Some("`\\U` needs eight hexadecimal digits"),
            'U' if code(8) > Some(char::MAX.into()) => Some("Unicode ends at `\\U0010FFFF`"),
            'N' if !starts_with_braced_name(&escape[1..]) => Some("`\\N` needs the name of a character, in braces"),
            _ => None,
        }
    }
}

fn starts_with_braced_name(text: &str) -> bool {
    let is_in_name = |character: char| character.is_ascii_alphanumeric() || " -".contains(character);
    text.strip_prefix('{')
        .is_some_and(|name| name.starts_with(is_in_name) && name.trim_start_matches(is_in_name).starts_with('}'))
}
