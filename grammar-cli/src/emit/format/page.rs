//! Puts pieces of text on lines, with the comments before each.

use super::lexemes::{Token, comments, lines};
use unicode_width::UnicodeWidthStr;

pub const WIDTH: usize = 120;
/// One level of indentation, and the width of a tab.
pub const STEP: usize = 4;
/// The lines of a group hang from its bracket, but from no further right than this.
const DEEPEST_INDENT: usize = 80;

/// What separates a piece from the one before it, unless a comment forces a line end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Join {
    Tight,
    Space,
    /// A space, or a line end if the text up to the next `Wrap` does not fit.
    Wrap,
    /// A line end, and a blank line if the author has any.
    Line,
    /// A blank line.
    Paragraph,
}

pub struct Piece<'a> {
    pub gap: &'a str,
    pub join: Join,
    /// How far left of the other pieces it stands if it starts a line, as a `|` does.
    pub outdent: usize,
    pub form: Form<'a>,
}

pub enum Form<'a> {
    /// Text that is kept as it is.
    Text(&'a str),
    /// The lines of some Rust. All but the first move sideways together.
    Code(Vec<(&'a str, &'a str)>),
    /// The lines between the braces of an action or an effect.
    Block(Vec<(&'a str, &'a str)>),
    Group(Group<'a>),
}

/// `( a | b )`
pub struct Group<'a> {
    /// All after the `(`.
    pub pieces: Vec<Piece<'a>>,
    /// Whether each alternative gets a line, if they do not all fit on one.
    pub is_listed: bool,
    /// That of `pieces`, if they can stand on one line.
    pub width: Option<usize>,
}

impl<'a> Piece<'a> {
    pub fn new(gap: &'a str, join: Join, form: Form<'a>) -> Self {
        Self { gap, join, outdent: 0, form }
    }

    pub fn of(token: &Token<'a>, join: Join) -> Self {
        Self::new(token.gap, join, Form::Text(token.text))
    }

    pub fn is_bar(&self) -> bool {
        matches!(self.form, Form::Text("|"))
    }

    /// The width of its gap, if that holds no line end.
    fn gap_width(&self) -> Option<usize> {
        let (comments, _) = comments(self.gap);
        let is_inline = comments.iter().all(|it| it.breaks == 0 && !it.ends_line() && !it.text.contains('\n'));
        let spaced: usize = comments.iter().map(|comment| 1 + comment.text.width()).sum();
        let is_unbroken = is_inline && !matches!(self.join, Join::Line | Join::Paragraph);
        is_unbroken.then_some(spaced + usize::from(self.has_space(!comments.is_empty())))
    }

    fn has_space(&self, follows_comment: bool) -> bool {
        let closes = matches!(self.form, Form::Text(";" | "," | ")"));
        if follows_comment { !closes } else { self.join != Join::Tight }
    }
}

impl<'a> Form<'a> {
    pub fn code(code: &'a str) -> Self {
        Self::Code(lines(code))
    }

    /// Its width up to its first line end, and whether that is all of it.
    fn first_line(&self) -> (usize, bool) {
        let first = |text: &str| (text.lines().next().unwrap_or("").width(), !text.contains('\n'));
        match self {
            Self::Text(text) => first(text),
            Self::Code(lines) => {
                lines.first().map_or((0, true), |(_, line)| (first(line).0, first(line).1 && lines.len() == 1))
            }
            Self::Block(lines) => match &lines[..] {
                [(_, "")] => ("{}".len(), true),
                [(_, line)] => ("{  }".len() + first(line).0, first(line).1),
                _ => ("{".len(), false),
            },
            Self::Group(group) => group.width.map_or((WIDTH, false), |width| ("(".len() + width, true)),
        }
    }
}

/// The width of `pieces`, if they can stand on one line.
pub fn width(pieces: &[Piece]) -> Option<usize> {
    let one = |piece: &Piece| {
        let (width, is_whole) = piece.form.first_line();
        is_whole.then_some(piece.gap_width()? + width)
    };
    pieces.iter().map(one).sum()
}

/// The width of the first of `pieces` without its gap, and of those that must stay on its line.
fn unbreakable_width(pieces: &[Piece]) -> usize {
    let mut total = 0;
    for (index, piece) in pieces.iter().enumerate() {
        let gap = if index == 0 { Some(0) } else { piece.gap_width().filter(|_| piece.join != Join::Wrap) };
        let Some(gap) = gap else { break };
        let (width, is_whole) = piece.form.first_line();
        total += gap + width;
        if !is_whole || total > WIDTH {
            break;
        }
    }
    total
}

fn indentation_width(indentation: &str) -> usize {
    indentation.chars().map(|blank| if blank == '\t' { STEP } else { 1 }).sum()
}

pub struct Page<'a> {
    text: String,
    /// What starts each line. `None` in a file of its own.
    margin: Option<&'a str>,
    line_end: &'a str,
    /// Counted from the margin.
    column: usize,
    /// The columns after the margin.
    room: usize,
    /// How many lines have been started.
    pub lines: usize,
}

impl<'a> Page<'a> {
    pub fn new(margin: Option<&'a str>, line_end: &'a str) -> Self {
        let room = WIDTH.saturating_sub(margin.map_or(0, indentation_width));
        Self { text: String::new(), margin, line_end, column: 0, room, lines: 0 }
    }

    pub fn finish(self) -> String {
        self.text + self.line_end + self.margin.unwrap_or("")
    }

    pub fn fits(&self, width: usize) -> bool {
        self.column + width <= self.room
    }

    /// Prints `pieces`. Any line that they start is indented by `indent`.
    pub fn print(&mut self, pieces: &[Piece], indent: usize) {
        self.print_joined(pieces, indent, &|_, piece| piece.join);
    }

    fn print_joined(&mut self, pieces: &[Piece], indent: usize, join: &dyn Fn(usize, &Piece) -> Join) {
        let mut is_too_long = false;
        for (index, piece) in pieces.iter().enumerate() {
            let needed = unbreakable_width(&pieces[index..]);
            // Where an alternative must be broken anyway, its author knows the best places.
            let keeps_break = is_too_long && !piece.is_bar() && piece.gap.contains('\n');
            let room = if keeps_break { WIDTH } else { needed };
            self.gap(piece, join(index, piece), indent.saturating_sub(piece.outdent), room);
            if index == 0 || piece.is_bar() {
                let rest = pieces[index + 1..].split(Piece::is_bar).next().unwrap_or_default();
                is_too_long = !width(rest).is_some_and(|rest| self.fits(piece.form.first_line().0 + rest));
            }
            match &piece.form {
                Form::Text(text) => self.push(text),
                Form::Code(lines) => self.code(lines, indent),
                Form::Block(lines) => self.block(lines, indent),
                Form::Group(group) => self.group(group, needed),
            }
        }
    }

    /// Prints the comments of `gap`. One that followed other text stays on its line.
    pub fn comments(&mut self, gap: &str, join: Join, indent: usize) -> AfterComments {
        let (comments, breaks) = comments(gap);
        let mut after = AfterComments::None;
        for comment in comments {
            let starts_file = self.text.is_empty() && self.margin.is_none();
            if comment.breaks > 0 || starts_file {
                self.break_line(indent, comment.breaks > 1 && (join == Join::Line || after != AfterComments::None));
                after = AfterComments::Leading;
            } else {
                self.push(" ");
                after = after.max(AfterComments::Trailing);
            }
            self.push(comment.text);
            if comment.ends_line() {
                after = AfterComments::LineEnd;
            }
        }
        if after == AfterComments::Leading && breaks > 0 { AfterComments::LineEnd } else { after }
    }

    fn gap(&mut self, piece: &Piece, join: Join, indent: usize, needed: usize) {
        let has_blank_line = comments(piece.gap).1 > 1;
        match (self.comments(piece.gap, join, indent), join) {
            (AfterComments::Leading, _) => self.push(" "),
            (AfterComments::LineEnd, _) | (_, Join::Line) => self.break_line(indent, has_blank_line),
            (_, Join::Paragraph) => self.break_line(indent, true),
            (_, Join::Wrap) if self.column > indent && !self.fits(1 + needed) => self.break_line(indent, false),
            (AfterComments::None, Join::Tight) => {}
            (after, _) if after == AfterComments::None || piece.has_space(true) => self.push(" "),
            _ => {}
        }
    }

    fn group(&mut self, group: &Group, needed: usize) {
        let is_broken = !self.fits(needed);
        let is_listed = group.is_listed && is_broken;
        let bracket = self.column.min(DEEPEST_INDENT);
        self.push("(");
        let last = group.pieces.len() - 1;
        self.print_joined(&group.pieces, bracket + "( ".len(), &|index, piece| {
            if piece.is_bar() && (is_listed || is_broken && piece.gap.contains('\n')) {
                Join::Line
            } else if is_listed && (index == 0 || index == last) {
                Join::Space
            } else {
                piece.join
            }
        });
    }

    fn code(&mut self, lines: &[(&str, &str)], indent: usize) {
        let Some(((_, first), others)) = lines.split_first() else { return };
        self.push(first);
        let ends_with_bracket = others.last().is_some_and(|(_, line)| line.starts_with([')', ']', '}']));
        self.shifted(others, if ends_with_bracket { indent } else { indent + STEP });
    }

    fn block(&mut self, lines: &[(&str, &str)], indent: usize) {
        match lines {
            [(_, "")] => self.push("{}"),
            [(_, line)] => self.push(&format!("{{ {line} }}")),
            _ => {
                self.push("{");
                let (first, others) = lines.split_at(1.min(lines.len()));
                self.shifted(first, indent + STEP);
                self.shifted(others, indent + STEP);
                self.break_line(indent, false);
                self.push("}");
            }
        }
    }

    /// Prints `lines` with their own differences of indentation, the leftmost at `indent`.
    fn shifted(&mut self, lines: &[(&str, &str)], indent: usize) {
        let filled = || lines.iter().enumerate().filter(|(_, (_, line))| !line.is_empty());
        let common = filled().map(|(_, (indentation, _))| indentation_width(indentation)).min().unwrap_or(0);
        for (index, (indentation, line)) in filled() {
            let follows_blank_line = index > 0 && lines[index - 1].1.is_empty();
            self.break_line(indent + indentation_width(indentation) - common, follows_blank_line);
            self.push(line);
        }
    }

    /// Starts a line. No blank line comes before the first.
    fn break_line(&mut self, indent: usize, after_blank_line: bool) {
        let ends = if self.lines == 0 { usize::from(self.margin.is_some()) } else { 1 + usize::from(after_blank_line) };
        self.text += &self.line_end.repeat(ends);
        self.text += self.margin.unwrap_or("");
        self.text += &" ".repeat(indent);
        self.column = indent;
        self.lines += 1;
    }

    fn push(&mut self, text: &str) {
        self.text += text;
        self.column = match text.rsplit_once('\n') {
            Some((_, last)) => (last.width() + self.room).saturating_sub(WIDTH),
            None => self.column + text.width(),
        };
    }
}

/// How the comments of a gap leave the line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum AfterComments {
    /// There are none.
    None,
    /// They follow other text, and more may follow them.
    Trailing,
    /// They start the line of the next piece.
    Leading,
    /// The line must end.
    LineEnd,
}
