//! The tables by which a tree's nodes get their places, and views find them.

use super::writer::Writer;
use crate::model::views::Layout;
use crate::model::{Grammar, Production};
use crate::support::collections::{CollectVec, Map, Order};
use crate::support::ids::{Id, IdVec, ProductionId};
use grammar_format::sections::Section;
use grammar_format::views::{HEIGHT_BITS, occurrence};

pub(super) fn write(writer: &mut Writer, grammar: &Grammar) {
    let Some(views) = &grammar.views else { return };
    writer.words(Section::Originals, grammar.rules.ids().map(|rule| grammar.original_rule(rule).index()));
    for production in grammar.productions.iter() {
        writer.word(Section::ProductionLayouts, views.layout_of.get(&production.alternative).copied().unwrap_or(0));
    }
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

/// Writes each distinct record of [`Section::Places`] once, and returns the offset of each production's.
pub(super) fn write_places(writer: &mut Writer, grammar: &Grammar) -> IdVec<ProductionId, usize> {
    let mut offsets = Map::new();
    let mut offset = |production: &Production| {
        let starts = &production.places.starts;
        let moved = &starts[starts.iter().position(|&start| start != 0).unwrap_or(starts.len())..];
        let (position, height) = round(production).unwrap_or((0, 0));
        let places = moved.iter().map(|start| start << HEIGHT_BITS);
        let words = [height, starts.len() - position, moved.len()].into_iter().chain(places).collect_vec();
        *offsets.get_or_make(words, |words| {
            let offset = writer.length(Section::Places);
            writer.words(Section::Places, words.iter().copied());
            offset
        })
    };
    grammar.productions.iter().map(|production| if has_places(production) { offset(production) } else { 0 }).collect()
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
