//! Says how each token joins the one before it: among symbols, in types, and in attributes.

use super::lexemes::{Token, lines};
use super::page::{self, Form, Group, Join, Piece};
use grammar_core::diagnostic::limits;
use proc_macro2::Delimiter;
use std::collections::HashSet;

/// The attributes whose arguments hold expressions, which are kept as written.
const WITH_EXPRESSIONS: [&str; 3] = ["when", "scan", "state"];
/// The attributes that stay on the line of the symbol after them.
const MARKS: [&str; 4] = ["adjacent", "same_line", "not_first", "lazy"];

/// The text of the token `distance` before the one at `index`.
fn before<'a>(tokens: &[Token<'a>], index: usize, distance: usize) -> &'a str {
    tokens.get(index.wrapping_sub(distance)).map_or("", |token| token.text)
}

fn starts_with(tokens: &[Token], texts: &[&str]) -> bool {
    tokens.iter().map(|token| token.text).take(texts.len()).eq(texts.iter().copied())
}

/// Gives the first of `pieces` its `join`.
pub fn joined(mut pieces: Vec<Piece<'_>>, join: Join) -> Vec<Piece<'_>> {
    pieces.iter_mut().take(1).for_each(|first| first.join = join);
    pieces
}

/// The alternatives of a rule or a group.
pub struct Alternatives<'a> {
    /// Each `|`.
    pub bars: Vec<Token<'a>>,
    /// One more than there are bars.
    pub all: Vec<Vec<Piece<'a>>>,
}

impl<'a> Alternatives<'a> {
    pub fn new(tokens: &[Token<'a>], templates: &HashSet<&str>, depth: usize) -> Self {
        let is_bar = |token: &Token| token.text == "|";
        Self {
            bars: tokens.iter().filter(|token| is_bar(token)).cloned().collect(),
            all: tokens.split(is_bar).map(|alternative| symbols(alternative, templates, depth)).collect(),
        }
    }

    /// Whether the alternative at `index` is one name or pattern, and so may share a line with others like it.
    pub fn is_single(&self, index: usize) -> bool {
        matches!(self.all[index][..], [Piece { form: Form::Text(_), .. }])
    }

    /// All of them and then `end`, with the bars between them.
    pub fn into_pieces(self, end: Option<Piece<'a>>) -> Vec<Piece<'a>> {
        let is_last_empty = self.all.last().is_some_and(Vec::is_empty);
        let mut bars = self.bars.iter().map(|bar| Piece { outdent: "| ".len(), ..Piece::of(bar, Join::Wrap) });
        let mut pieces = Vec::new();
        for mut alternative in self.all {
            // A comment after a `|` does not leave that alone on its line.
            if let Some(first) = alternative.first_mut().filter(|_| !pieces.is_empty()) {
                first.gap = first.gap.trim_start();
            }
            pieces.extend(joined(alternative, Join::Space));
            pieces.extend(bars.next());
        }
        pieces.extend(end.map(|end| Piece { join: if is_last_empty { Join::Space } else { Join::Tight }, ..end }));
        pieces
    }
}

/// One alternative, or the words of a precedence line. `templates` are the rules that take arguments.
pub fn symbols<'a>(tokens: &[Token<'a>], templates: &HashSet<&str>, depth: usize) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    // How many tokens of a `**` or `++` and of the start of its separator are still to come.
    let mut separated = 0_usize;
    for (index, token) in tokens.iter().enumerate() {
        let rest = &tokens[index..];
        let sign = token.text;
        separated = separated.saturating_sub(1);
        // `x* ** ","` is a list of lists.
        if separated == 0
            && ["*", "+"].contains(&sign)
            && starts_with(rest, &[sign; 2])
            && !starts_with(rest, &[sign; 3])
        {
            separated = 3;
        }
        let join = match (before(tokens, index, 1), sign) {
            _ if separated == 3 || separated == 1 => Join::Space,
            (_, "*" | "+" | "?" | ":" | "@" | "," | ">") | (":" | "!" | "#" | "<", _) => Join::Tight,
            ("@", _) if before(tokens, index, 2) != ":" => Join::Tight,
            ("mut" | ",", _) => Join::Space,
            // In `a <b>`, the `b` is a name in angle brackets, unless `a` takes arguments.
            (name, "<") if index > 0 && tokens[index - 1].is_word() => {
                let is_bracketed_name = rest.get(1).is_some_and(Token::is_word) && before(rest, 2, 0) == ">";
                if token.gap.is_empty() || templates.contains(name) || !is_bracketed_name {
                    Join::Tight
                } else {
                    Join::Wrap
                }
            }
            _ if before(tokens, index, 2) == "#" && MARKS.contains(&attribute_name(&tokens[index - 1])) => Join::Space,
            _ => Join::Wrap,
        };
        match token.delimiter() {
            Some(Delimiter::Bracket) => pieces.extend(attribute(token)),
            Some(Delimiter::Brace) => {
                pieces.push(Piece::new(token.gap, join, Form::Block(lines(&token.text[1..token.text.len() - 1]))));
            }
            Some(_) if depth <= limits::NESTING => {
                pieces.push(Piece::new(token.gap, join, group(token, templates, depth)))
            }
            _ => pieces.push(Piece::of(token, join)),
        }
    }
    pieces
}

fn group<'a>(token: &Token<'a>, templates: &HashSet<&str>, depth: usize) -> Form<'a> {
    let inside = token.inside();
    let alternatives = Alternatives::new(&inside.all, templates, depth + 1);
    let bars = alternatives.bars.len();
    let is_listed = bars > 0 && !(0..=bars).all(|index| alternatives.is_single(index));
    let end = Piece::new(inside.tail, Join::Tight, Form::Text(")"));
    let pieces = joined(alternatives.into_pieces(Some(end)), Join::Tight);
    Form::Group(Group { width: page::width(&pieces), pieces, is_listed })
}

fn attribute_name<'a>(brackets: &Token<'a>) -> &'a str {
    brackets.inside().all.first().map_or("", |name| name.text)
}

/// The brackets of an attribute. One that the author has spread over several lines keeps them.
pub fn attribute<'a>(brackets: &Token<'a>) -> Vec<Piece<'a>> {
    if brackets.text.contains('\n') {
        return vec![Piece::new(brackets.gap, Join::Tight, Form::code(brackets.text))];
    }
    let inside = brackets.inside();
    let contents = match &inside.all[..] {
        [name, arguments] if WITH_EXPRESSIONS.contains(&name.text) && arguments.delimiter().is_some() => {
            let code = as_written(&arguments.inside().all);
            [Piece::of(name, Join::Tight)].into_iter().chain(bracketed(arguments, Join::Tight, code)).collect()
        }
        tokens => types(tokens, 0),
    };
    bracketed(brackets, Join::Tight, contents)
}

/// `tokens`, which are Rust, as one piece.
pub fn as_written<'a>(tokens: &[Token<'a>]) -> Vec<Piece<'a>> {
    let ends = tokens.first().zip(tokens.last());
    ends.map(|(first, last)| Piece::new(first.gap, Join::Space, Form::code(first.through(last)))).into_iter().collect()
}

fn bracketed<'a>(brackets: &Token<'a>, join: Join, contents: Vec<Piece<'a>>) -> Vec<Piece<'a>> {
    let (open, rest) = brackets.text.split_at(1);
    let mut pieces = vec![Piece::new(brackets.gap, join, Form::Text(open))];
    pieces.extend(joined(contents, Join::Tight));
    pieces.push(Piece::new(brackets.inside().tail, Join::Tight, Form::Text(&rest[rest.len() - 1..])));
    pieces
}

/// The head of a declaration, a `use` line or the arguments of an attribute: all are spaced as Rust's types are.
pub fn types<'a>(tokens: &[Token<'a>], depth: usize) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let previous = before(tokens, index, 1);
        if previous == ";" {
            // The length of an array is an expression.
            pieces.extend(as_written(&tokens[index..]));
            break;
        }
        let is_keyword = ["mut", "const", "dyn", "impl", "as", "in", "use", "where", "pub"].contains(&previous);
        let follows_name = index > 0 && tokens[index - 1].is_word() && !is_keyword;
        let is_call =
            token.delimiter() == Some(Delimiter::Parenthesis) && (follows_name || ["pub", ">"].contains(&previous));
        let join = match (previous, token.text) {
            ("," | ":" | "=" | "+" | "->", _) | (_, "=" | "+" | "->") => Join::Space,
            (_, "," | ";" | ":" | ">") | ("<" | "&" | "::" | "-" | "*" | "?", _) | (">", "::") => Join::Tight,
            (_, "<" | "::") if follows_name => Join::Tight,
            _ if token.is_word() && previous.starts_with('(') => Join::Space,
            _ if is_call || token.gap.is_empty() && !is_keyword => Join::Tight,
            _ => Join::Space,
        };
        let is_code = previous == "!" || token.delimiter() == Some(Delimiter::Brace) && previous != "::";
        match token.delimiter() {
            Some(_) if is_code || depth > limits::NESTING => {
                pieces.push(Piece::new(token.gap, join, Form::code(token.text)))
            }
            Some(_) => pieces.extend(bracketed(token, join, types(&token.inside().all, depth + 1))),
            None => pieces.push(Piece::of(token, join)),
        }
    }
    pieces
}
