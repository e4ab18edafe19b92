//! Gives each statement a line, and each rule one of its forms.

use super::lexemes::Token;
use super::page::{self, Form, Join, Page, Piece, STEP};
use super::spacing::{self, Alternatives, joined};
use grammar_core::syntax::{Associativity, definers};
use proc_macro2::{Delimiter, TokenStream};
use std::collections::HashSet;

/// Statements of different kinds that the author has run together get a blank line between them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Option,
    /// A `use` line, or the name of a fragment.
    Path,
    Token,
    Level,
    Rule,
}

struct Statement<'t, 'a> {
    kind: Kind,
    attributes: &'t [Token<'a>],
    /// All up to any arrow or `=`.
    head: &'t [Token<'a>],
    /// The arrow or `=`, and what follows it.
    rest: &'t [Token<'a>],
    semicolon: Option<&'t Token<'a>>,
}

/// Prints `tokens`, which are those of `stream`.
pub fn print(page: &mut Page, tokens: &[Token], stream: TokenStream, indent: usize) {
    let definers = definers(stream).iter().map(|span| span.byte_range().start).collect();
    let statements = split(tokens, &definers);
    let templates = statements.iter().filter_map(Statement::template_name).collect();
    let mut previous = None;
    for statement in statements {
        let first = statement.attributes.iter().chain(statement.head).chain(statement.rest).next();
        let is_run_on = first.is_some_and(|first| !first.gap.contains('\n'));
        let stands_apart = previous.is_some_and(|(kind, is_long)| kind != statement.kind || is_long);
        let start = page.lines;
        let join = match first {
            None if previous.is_some() => Join::Tight,
            _ if is_run_on && stands_apart => Join::Paragraph,
            _ => Join::Line,
        };
        statement.print(page, join, &templates, indent);
        previous = Some((statement.kind, statement.kind == Kind::Rule && page.lines > start + 1));
    }
}

fn split<'t, 'a>(mut tokens: &'t [Token<'a>], definers: &HashSet<usize>) -> Vec<Statement<'t, 'a>> {
    let is_bracket = |token: &Token| token.delimiter() == Some(Delimiter::Bracket);
    let mut statements = Vec::new();
    while !tokens.is_empty() {
        let is_option =
            matches!(tokens, [hash, bang, it, ..] if hash.text == "#" && bang.text == "!" && is_bracket(it));
        let length = if is_option { 3 } else { tokens.iter().position(|it| it.text == ";").unwrap_or(tokens.len()) };
        let (whole, after) = tokens.split_at(length);
        let semicolon = after.first().filter(|token| token.text == ";");
        tokens = &after[usize::from(semicolon.is_some())..];

        let pairs = whole.chunks_exact(2).take_while(|pair| pair[0].text == "#" && is_bracket(&pair[1])).count();
        let (attributes, declaration) = whole.split_at(if is_option { length } else { 2 * pairs });
        let definer = declaration.iter().position(|token| definers.contains(&token.start));
        let word = declaration.first().map_or("", |token| token.text);
        let kind = match definer {
            _ if is_option => Kind::Option,
            Some(definer) if declaration[definer].text == "=" => Kind::Token,
            Some(_) => Kind::Rule,
            None if ["ignore", "indent", "implied"].contains(&word) => Kind::Token,
            None if Associativity::ALL.iter().any(|&(_, own)| own == word) => Kind::Level,
            None => Kind::Path,
        };
        let (head, rest) = declaration.split_at(definer.unwrap_or(declaration.len()));
        statements.push(Statement { kind, attributes, head, rest, semicolon });
    }
    statements
}

/// An attribute keeps a line of its own, or its place before what follows.
fn after_attribute(token: &Token) -> Join {
    if token.gap.contains('\n') { Join::Line } else { Join::Wrap }
}

impl<'a> Statement<'_, 'a> {
    fn template_name(&self) -> Option<&'a str> {
        let mut signature = self.head.split(|token| token.text == ":").next()?.windows(2);
        signature
            .find(|pair| pair[0].is_word() && pair[0].text != "pub" && pair[1].text == "<")
            .map(|pair| pair[0].text)
    }

    fn print(&self, page: &mut Page, join: Join, templates: &HashSet<&str>, indent: usize) {
        let mut pieces = Vec::new();
        for token in self.attributes {
            match token.text {
                "#" => pieces.push(Piece::of(token, after_attribute(token))),
                "!" => pieces.push(Piece::of(token, Join::Tight)),
                _ => pieces.extend(spacing::attribute(token)),
            }
        }
        let semicolon = self.semicolon.map(|token| Piece::of(token, Join::Tight));
        let head_join = self.head.first().map_or(Join::Space, after_attribute);
        let first_continuation = pieces.len() + 1;
        pieces.extend(joined(self.head_pieces(templates), head_join));
        if self.kind == Kind::Rule {
            page.print(&joined(pieces, join), indent);
            return self.print_alternatives(page, semicolon, templates, indent);
        }
        if let Some((equals, definition)) = self.rest.split_first() {
            pieces.push(Piece::of(equals, Join::Space));
            pieces.extend(spacing::as_written(definition));
        }
        pieces.extend(semicolon);
        // The members of a long list go on further in.
        let hanging = if self.rest.is_empty() && !self.head.is_empty() { STEP } else { 0 };
        pieces.iter_mut().take(first_continuation).for_each(|piece| piece.outdent = hanging);
        page.print(&joined(pieces, join), indent + hanging);
    }

    fn head_pieces(&self, templates: &HashSet<&str>) -> Vec<Piece<'a>> {
        match self.head {
            _ if self.kind == Kind::Path || !self.rest.is_empty() => spacing::types(self.head, 0),
            [word, pattern @ ..] if word.text == "ignore" => {
                [Piece::of(word, Join::Space)].into_iter().chain(spacing::as_written(pattern)).collect()
            }
            words => spacing::symbols(words, templates, 0),
        }
    }

    /// A rule stays on one line if the author has it so and it fits. So does one whose only action takes several lines.
    /// In any other, each alternative starts a line, except within a run of single symbols.
    fn print_alternatives(&self, page: &mut Page, end: Option<Piece<'a>>, templates: &HashSet<&str>, indent: usize) {
        // The reader lets white space stand inside an arrow.
        let signs = if self.rest[0].text.starts_with('-') { "->".len() } else { "::=".len() };
        let is_whole = |&count: &usize| self.rest[..count].iter().map(|sign| sign.text.len()).sum::<usize>() >= signs;
        let length = (1..self.rest.len()).find(is_whole).unwrap_or(self.rest.len());
        let (arrow, body) = self.rest.split_at(length);
        let alternatives = Alternatives::new(body, templates, 0);

        let is_parted = |sign: &Token, after: &[Piece]| {
            sign.gap.contains('\n') || after.first().is_some_and(|next| next.gap.contains('\n'))
        };
        let bars = || alternatives.bars.iter().zip(&alternatives.all[1..]);
        let is_spread = is_parted(&arrow[0], &alternatives.all[0]) || bars().any(|(bar, after)| is_parted(bar, after));
        let bar_joins = bars().enumerate().map(|(index, (bar, after))| {
            let is_in_run = alternatives.is_single(index) && alternatives.is_single(index + 1);
            if is_in_run && !is_parted(bar, after) { Join::Wrap } else { Join::Line }
        });
        let bar_joins: Vec<_> = bar_joins.collect();
        let bars = bar_joins.len();

        let mut pieces = joined(arrow.iter().map(|sign| Piece::of(sign, Join::Tight)).collect(), Join::Space);
        pieces.extend(alternatives.into_pieces(end));
        let opening = || width_up_to_action(&pieces).filter(|_| bars == 0);
        if !is_spread && page::width(&pieces).or_else(opening).is_some_and(|width| page.fits(width)) {
            pieces.iter_mut().filter(|piece| piece.join == Join::Wrap).for_each(|piece| piece.join = Join::Space);
            return page.print(&pieces, indent);
        }
        let bar_pieces = pieces.iter_mut().filter(|piece| piece.is_bar());
        bar_pieces.zip(bar_joins).for_each(|(bar, join)| bar.join = join);
        pieces[0].join = Join::Line;
        pieces[0].outdent = signs + 1;
        page.print(&pieces, indent + STEP + signs + 1);
    }
}

/// The width of the first line of `pieces`, if they end with an action of several lines and nothing else breaks them.
fn width_up_to_action(pieces: &[Piece]) -> Option<usize> {
    let index = pieces.iter().position(|piece| matches!(&piece.form, Form::Block(lines) if lines.len() > 1))?;
    let is_last = matches!(pieces[index + 1..], [] | [Piece { form: Form::Text(";"), .. }]);
    (is_last && pieces[index].gap.trim().is_empty()).then_some(page::width(&pieces[..index])? + " {".len())
}
