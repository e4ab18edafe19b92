//! Makes the typed views of `#![views]`, once all rules are lowered. [`crate::model::views`] describes the result.
//!
//! Views change nothing in the BNF, so a grammar has the same conflicts and the same trees with them and without.

mod bindings;
mod declare;
mod geometry;
mod selection;
mod walk;

use super::lowering::Lowering;
use super::shapes::ShapeId;
use crate::diagnostic::limits::Exceeded;
use crate::diagnostic::{Diagnostic, problems};
use crate::model::views::{Layout, Places, Views};
use crate::model::{RuleKind, Symbol};
use crate::support::collections::{CollectVec, Map};
use crate::support::graph::Components;
use crate::support::ids::{Id, IdVec, RuleId};
use bindings::Binder;
use declare::Declarations;
use geometry::Geometry;
use proc_macro2::Ident;
use walk::Walk;

/// Adds the views to the grammar, and to each production the places of its symbols.
pub(super) fn add(lowering: &mut Lowering, module: &Ident) {
    let mut views =
        Views { module: module.clone(), types: Vec::new(), layouts: vec![Layout::default()], layout_of: Map::new() };
    let mut errors = Vec::new();
    match make(lowering, &mut views, &mut errors) {
        Ok(places) => lowering.productions.iter_mut().zip(places).for_each(|(production, own)| production.places = own),
        Err((shape, limit)) => errors.push(problems::past_limit(lowering.shapes[shape.0].span, limit)),
    }
    lowering.errors.extend(errors);
    lowering.grammar.views = Some(views);
}

fn make(
    lowering: &Lowering,
    views: &mut Views,
    errors: &mut Vec<Diagnostic>,
) -> Result<Vec<Places>, (ShapeId, Exceeded)> {
    // These errors are reported elsewhere, and leave nothing to measure.
    if lowering.gave_up || has_inline_recursion(lowering) {
        return Ok(Vec::new());
    }
    let geometry = Geometry::new(lowering)?;
    let mut walk = Walk { binder: Binder::new(&geometry, Declarations::new(lowering, errors)), layouts: Map::new() };
    walk.all_rules()?;
    let mut productions = IdVec::<RuleId, Vec<usize>>::filled(lowering.grammar.rules.len(), Vec::new());
    lowering.productions.iter().enumerate().for_each(|(index, production)| productions[production.rule].push(index));
    let mut places = vec![Places::default(); lowering.productions.len()];
    for (&(shape, _), &rule) in lowering.lowered.keys().zip(lowering.lowered.values()) {
        for (number, (&index, row)) in productions[rule].iter().zip(geometry.rows(shape)).enumerate() {
            let production = &lowering.productions[index];
            let layout = walk.layouts.get(&shape).map(|layouts| layouts[number]);
            layout.into_iter().for_each(|layout| _ = views.layout_of.insert(production.alternative, layout));
            // The children of a node need no places if no method looks for them.
            let is_unread =
                geometry.is_node_rule(shape) && layout.is_none_or(|it| walk.binder.layouts[it].fields.is_empty());
            let mut starts = row.into_iter().map(|(_, start)| if is_unread { 0 } else { start });
            let is_marker = |rule| matches!(lowering.grammar.rules[rule].kind, RuleKind::Marker);
            let start =
                |symbol: &Symbol| if symbol.rule().is_some_and(is_marker) { 0 } else { starts.next().unwrap_or(0) };
            let is_list = matches!(lowering.grammar.rules[rule].kind, RuleKind::List { .. });
            places[index] = Places {
                starts: production.symbols.iter().map(start).collect_vec(),
                round: geometry
                    .round_height(shape)
                    .filter(|_| is_list)
                    .map(|height| (production.symbols.len() - 1, height)),
            };
        }
    }
    errors.extend(walk.binder.errors);
    views.types = walk.binder.declarations.views;
    views.layouts = walk.binder.layouts;
    Ok(places)
}

fn has_inline_recursion(lowering: &Lowering) -> bool {
    let rules = &lowering.grammar.rules;
    let mut inlines = vec![Vec::new(); rules.len()];
    for production in &lowering.productions {
        let leaves_no_node = |rule: &RuleId| rules[*rule].inline || !matches!(rules[*rule].kind, RuleKind::Named(_));
        let is_the_list_itself = |rule: &RuleId| *rule == production.rule && !rules[*rule].inline;
        let used = production.symbols.iter().filter_map(|symbol| symbol.rule());
        inlines[production.rule.index()]
            .extend(used.filter(|it| leaves_no_node(it) && !is_the_list_itself(it)).map(Id::index));
    }
    Components::new(&inlines).cyclic.contains(&true)
}
