//! Railroad diagrams of the rules as written, sugar and all.

use super::anchors::Anchors;
use super::attributes;
use crate::draw::html::Html;
use crate::io::text::printable;
use grammar_core::syntax::{Alternative, Name, Repeat, RuleDecl, Term, TermKind};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, MultiChoice, Node, NonTerminal, Optional, Sequence, SimpleEnd,
    SimpleStart, Stack, Terminal,
};

type Track = Box<dyn Node>;

/// The width in pixels at which a sequence goes on in a further row.
const ROW_WIDTH: i64 = 770;
/// More single symbols than this are set in columns.
const COLUMN_HEIGHT: usize = 8;

/// Draws one rule from all of its `definitions`.
pub fn draw(html: &mut Html, definitions: &[&RuleDecl], anchors: &Anchors) {
    let drawing = Drawing { anchors, parameters: &definitions[0].parameters };
    let body = drawing.choice(definitions.iter().flat_map(|rule| &rule.alternatives).collect());
    let mut diagram = Diagram::new(Sequence::<Track>::new(vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)]));
    let width = diagram.compute_geometry().width;
    let label = format!("Railroad diagram of {}", definitions[0].name.text);
    for (name, value) in [("width", width.to_string()), ("aria-label", label)] {
        diagram.attr(name.to_owned()).or_insert(value);
    }
    html.diagram(&diagram);
}

struct Drawing<'a> {
    anchors: &'a Anchors,
    parameters: &'a [Name],
}

impl Drawing<'_> {
    fn choice(&self, alternatives: Vec<&Alternative>) -> Track {
        let is_blank = |it: &&Alternative| it.items.is_empty() && attributes::of_alternative(it).next().is_none();
        let (empty, solid): (Vec<_>, Vec<_>) = alternatives.into_iter().partition(is_blank);
        let mut tracks: Vec<_> = solid.iter().map(|alternative| self.sequence(alternative)).collect();
        let track: Track = match tracks.len() {
            0 => return Box::new(Empty),
            1 => tracks.remove(0),
            count if count > COLUMN_HEIGHT && solid.iter().all(|it| it.items.len() == 1) => columns(tracks),
            _ => Box::new(Choice::new(tracks)),
        };
        if empty.is_empty() { track } else { Box::new(Optional::new(track)) }
    }

    fn sequence(&self, alternative: &Alternative) -> Track {
        let mut rows = vec![Vec::new()];
        let mut width = 0;
        let attributes = attributes::of_alternative(alternative).map(|attribute| remark(&attribute));
        for track in attributes.chain(alternative.items.iter().map(|item| self.term(&item.term))) {
            let own = track.compute_geometry().width + 10;
            if width > 0 && width + own > ROW_WIDTH {
                rows.push(Vec::new());
                width = 0;
            }
            width += own;
            rows.last_mut().into_iter().zip([track]).for_each(|(row, track)| row.push(track));
        }
        let mut rows: Vec<_> = rows.into_iter().map(Sequence::new).collect();
        if rows.len() == 1 { Box::new(rows.remove(0)) } else { Box::new(Stack::new(rows)) }
    }

    fn term(&self, term: &Term) -> Track {
        let label = || printable(&term.to_string());
        // A single symbol has its marks in its label.
        let marked = |track: Track| -> Track {
            if term.marks.is_empty() {
                return track;
            }
            Box::new(Sequence::new(vec![remark(term.marks.to_string().trim_end()), track]))
        };
        match &term.kind {
            TermKind::Name(name, _) if self.parameters.iter().any(|it| it.text == name.text) => {
                Box::new(NonTerminal::new(label()))
            }
            TermKind::Name(name, _) => match (self.anchors.rule(&name.text), self.anchors.token(&name.text)) {
                (Some(anchor), _) => Box::new(Link::new(NonTerminal::new(label()), format!("#{anchor}"))),
                (_, Some(anchor)) => Box::new(Link::new(Terminal::new(label()), format!("#{anchor}"))),
                _ => Box::new(NonTerminal::new(label())),
            },
            TermKind::Pattern(_) => Box::new(Terminal::new(label())),
            TermKind::Error => Box::new(LabeledBox::without_label(Comment::new(label()))),
            TermKind::Group(alternatives) => marked(self.choice(alternatives.iter().collect())),
            TermKind::Optional(inner) => marked(Box::new(Optional::new(self.term(inner)))),
            TermKind::Repeat(repeat) => marked(self.repeat(repeat)),
        }
    }

    fn repeat(&self, repeat: &Repeat) -> Track {
        let way_back = repeat.separator.as_ref().map_or(Box::new(Empty) as Track, |separator| self.term(separator));
        let mut track: Track = Box::new(railroad::Repeat::new(self.term(&repeat.item), way_back));
        if let Some(separator) = repeat.separator.as_ref().filter(|_| repeat.trailing) {
            // Drawing a group twice, at each level of nesting, would double the picture each time.
            let again = match separator.kind {
                TermKind::Group(_) => Box::new(Comment::new("separator".to_owned())),
                _ => self.term(separator),
            };
            track = Box::new(Sequence::<Track>::new(vec![track, Box::new(Optional::new(again))]));
        }
        if repeat.may_be_empty {
            track = Box::new(Optional::new(track));
        }
        if repeat.lazy { Box::new(Sequence::new(vec![remark("#[lazy]"), track])) } else { track }
    }
}

fn remark(text: &str) -> Track {
    Box::new(Comment::new(printable(text)))
}

/// As many columns as fit in a row.
fn columns(tracks: Vec<Track>) -> Track {
    let widest = tracks.iter().map(|track| track.compute_geometry().width).max().unwrap_or(0);
    let fitting = usize::try_from(ROW_WIDTH / (widest + 60)).unwrap_or(1).max(1);
    let height = tracks.len().div_ceil(fitting.min(tracks.len().div_ceil(COLUMN_HEIGHT / 2)));
    let mut columns: Vec<Vec<Track>> = Vec::new();
    for (index, track) in tracks.into_iter().enumerate() {
        columns.resize_with(index / height + 1, Vec::new);
        columns[index / height].push(track);
    }
    Box::new(MultiChoice::new(columns))
}
