//! Keeps the bindings of effects right when symbols before them are inlined.
//!
//! An effect finds its bindings by counting slots back on the stack. In `name:ID size? !{ … }`, the name is two slots
//! down, or one once `size?` has been expanded to nothing. So that production needs another marker.

use crate::model::effect::{EffectCall, mirrored};
use crate::model::{Grammar, Production, RuleKind, Symbol};
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::RuleId;

/// The marker rules of a grammar that is being expanded.
pub(super) struct Markers<'a> {
    written: &'a Grammar,
    /// The grammar that gets the new rules.
    expanded: &'a mut Grammar,
    by_effects: Map<Vec<EffectCall>, RuleId>,
    new_productions: Vec<Production>,
}

impl<'a> Markers<'a> {
    pub fn new(written: &'a Grammar, expanded: &'a mut Grammar) -> Self {
        let markers = written.productions.iter().filter(|it| matches!(written.rules[it.rule].kind, RuleKind::Marker));
        let by_effects = markers.map(|marker| (marker.effects.clone(), marker.rule)).collect();
        Self { written, expanded, by_effects, new_productions: Vec::new() }
    }

    /// `symbol`, or if it is a marker, the one that finds the same bindings. See [`relocate`] for `starts`.
    pub fn relocated(&mut self, symbol: Symbol, starts: &[usize]) -> Symbol {
        let Some(rule) = symbol.rule().filter(|&rule| matches!(self.written.rules[rule].kind, RuleKind::Marker)) else {
            return symbol;
        };
        let marker = &self.written.productions[self.written.rules[rule].productions[0]];
        Symbol::Rule(*self.by_effects.get_or_make(relocate(&marker.effects, starts), |effects| {
            let copy = self.expanded.add_copy(rule);
            self.new_productions.push(Production { rule: copy, effects: effects.clone(), ..marker.clone() });
            copy
        }))
    }

    /// The productions of the markers that were added.
    pub fn into_productions(self) -> Vec<Production> {
        self.new_productions
    }
}

/// `calls` as they are after inlining. `starts` has the new position of each symbol before them, and then their own.
pub(super) fn relocate(calls: &[EffectCall], starts: &[usize]) -> Vec<EffectCall> {
    let old_height = starts.len() - 1;
    let relocated = |slots| {
        let symbols = mirrored(slots, old_height);
        mirrored(&(starts[symbols.start]..starts[symbols.end]), starts[old_height])
    };
    calls
        .iter()
        .map(|call| EffectCall { effect: call.effect, arguments: call.arguments.iter().map(relocated).collect_vec() })
        .collect_vec()
}
