//! Spreads `#[fork]` from where it is written to all that it covers.

use super::Lowering;
use crate::model::RuleKind;
use crate::support::collections::Set;
use crate::support::graph;
use crate::support::ids::Id;

impl Lowering<'_> {
    /// Marks the alternatives of marked rules, and those of the sugar written inside marked alternatives.
    ///
    /// Equal sugar is one rule, so `#[fork] a x*` also marks the `x*` of any other alternative.
    pub(super) fn spread_forks(&mut self) {
        let rules = &self.grammar.rules;
        // For each rule, the rules that are written where it is used: `x?` in `(x? y)`, and in `list<x?>`.
        let mut written_inside = vec![Vec::new(); rules.len()];
        for (rule, _, scope) in &self.instances {
            for &(_, argument) in scope.iter() {
                let forms = [false, true].into_iter().filter_map(|bound| self.lowered.get(&(argument, bound)));
                written_inside[rule.index()].extend(forms.map(|form| form.index()));
            }
        }
        let marked_rules: Set<_> =
            self.file.rules.iter().filter(|rule| rule.fork).map(|rule| &*rule.name.text).collect();
        let mut roots = Vec::new();
        for production in &self.productions {
            let rule = &rules[production.rule];
            let alternative = &mut self.grammar.alternatives[production.alternative];
            let used = || production.symbols.iter().filter_map(|symbol| symbol.rule()).map(Id::index);
            match rule.declared_name() {
                Some(name) => alternative.fork |= marked_rules.contains(&name),
                None => written_inside[production.rule.index()].extend(used()),
            }
            if let RuleKind::List { collecting_twin: Some(twin) } = rule.kind {
                written_inside[production.rule.index()].push(twin.index());
            }
            if alternative.fork {
                roots.extend(used());
            }
        }
        let covered = graph::reachable(&written_inside, roots);
        for alternative in self.grammar.alternatives.iter_mut() {
            alternative.fork |= covered[alternative.rule.index()] && rules[alternative.rule].declared_name().is_none();
        }
    }
}
