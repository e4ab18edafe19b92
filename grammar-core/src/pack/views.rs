//! The tables by which a tree's nodes get their places, and views find them.

use super::writer::Writer;
use crate::model::views::Layout;
use crate::model::{Grammar, Production};
use crate::support::collections::{CollectVec, Order};
use crate::support::ids::Id;
use grammar_format::sections::Section;
use grammar_format::views::occurrence;

pub(super) fn write(writer: &mut Writer, grammar: &Grammar) {
    let Some(views) = &grammar.views else { return };
    writer.words(Section::Originals, grammar.rules.ids().map(|rule| grammar.original_rule(rule).index()));
    for production in grammar.productions.iter() {
        writer.word(Section::ProductionLayouts, views.layout_of.get(&production.alternative).copied().unwrap_or(0));
        writer.long(Section::PlaceOffsets, writer.length(Section::Places));
        write_places(writer, production);
    }
    writer.long(Section::PlaceOffsets, writer.length(Section::Places));
    for layout in &views.layouts {
        writer.long(Section::LayoutOffsets, writer.length(Section::Layouts));
        write_layout(writer, layout);
    }
    writer.long(Section::LayoutOffsets, writer.length(Section::Layouts));
}

/// The round that `production` marks. An item that was inlined as nothing has no node to mark.
fn round(production: &Production) -> Option<(usize, usize)> {
    production.places.round.filter(|&(position, _)| position < production.places.starts.len())
}

/// Whether `production` changes the place or the height of any node.
pub(super) fn has_places(production: &Production) -> bool {
    round(production).is_some() || production.places.starts.iter().any(|&start| start != 0)
}

fn write_places(writer: &mut Writer, production: &Production) {
    if !has_places(production) {
        return;
    }
    let starts = &production.places.starts;
    let first_moved = starts.iter().position(|&start| start != 0);
    let (position, height) = round(production).unwrap_or((0, 0));
    writer.words(Section::Places, [height, starts.len() - position]);
    writer.words(Section::Places, starts[first_moved.unwrap_or(starts.len())..].iter().rev().copied());
}

fn write_layout(writer: &mut Writer, layout: &Layout) {
    writer.word(Section::Layouts, layout.variant);
    let mut fields = layout.fields.iter().collect_vec();
    fields.order_by_key(|&&(field, _)| field);
    for &(field, found) in fields {
        let flag = |flag: u16, is_set: bool| if is_set { usize::from(flag) } else { 0 };
        let flags = flag(occurrence::MAY_BE_EMPTY, found.may_be_empty)
            | flag(occurrence::ONE_NODE, found.is_one_node)
            | flag(occurrence::ERROR, found.is_error);
        writer.words(
            Section::Layouts,
            [field, found.start, found.length, found.layout.unwrap_or(0), found.height | flags],
        );
    }
}
