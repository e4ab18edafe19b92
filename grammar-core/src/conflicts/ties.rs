//! Looks among forks for an input that would fail at run time with `ErrorKind::Ambiguous`.
//!
//! A large grammar has hundreds of forks, nearly all of them harmless, and every build pays for this search. So it goes
//! from cheap to costly. First it parses the shortest inputs that pass through each pair of items, every way. Then the
//! steps that are left are shared out for unifying searches.

use super::budget::Budget;
use super::causes::{self, ItemPair};
use super::example::{self, Example, INPUTS_STEPS, UNIFY_STEPS};
use super::proof::Judge;
use super::unify::Pruning;
use super::variations;
use crate::lr::Conflict;
use crate::support::collections::{Map, Order};
use crate::support::ids::ProductionId;

/// The most steps for parsing longer inputs than the shortest.
const VARIATION_STEPS: usize = 15_000;
/// The most cells in which one pair of items is probed.
const PROBES: usize = 24;

/// Conflicts between the same actions, in whatever states and on whatever tokens.
pub(super) struct Group<'a> {
    pub conflicts: Vec<&'a Conflict>,
    pub example: Option<Example>,
}

/// A pair of items in one cell.
struct Candidate {
    pair: ItemPair,
    group: usize,
    /// How many cells that are nearer to an entry have the same pair. Every pair gets a turn before any gets a second.
    earlier: usize,
}

/// Groups `conflicts`, and gives each group an example if `judge` finds one ambiguous.
pub(super) fn search<'a>(judge: &Judge, conflicts: &[&'a Conflict], budget: &mut Budget) -> Vec<Group<'a>> {
    let graph = judge.graph;
    let mut conflicts = conflicts.to_vec();
    conflicts.order_by_key(|conflict| graph.distance[conflict.state]);
    let mut groups = Vec::<Group>::new();
    let mut numbers = Map::<(bool, &[ProductionId]), usize>::new();
    let mut repeats = Map::<_, usize>::new();
    let mut candidates = Vec::new();
    let mut surveyed = 0;
    for &conflict in &conflicts {
        let group = *numbers.get_or_insert((conflict.survivors.shift, &conflict.survivors.reductions), groups.len());
        if group == groups.len() {
            groups.push(Group { conflicts: Vec::new(), example: None });
        }
        groups[group].conflicts.push(conflict);
        if surveyed > budget.left() {
            continue;
        }
        for pair in causes::bottom_up_pairs(graph.analysis, conflict) {
            surveyed += 1;
            let earlier = repeats.get_or_default((group, pair.items));
            candidates.extend((*earlier < PROBES).then_some(Candidate { pair, group, earlier: *earlier }));
            *earlier += 1;
        }
    }
    candidates.order_by_key(|candidate| candidate.earlier);

    budget.lend(budget.left() / 2, |budget| {
        for &Candidate { pair, group, .. } in &candidates {
            if groups[group].example.is_none() {
                budget.spend(INPUTS_STEPS)?;
                let inputs = example::divergent(graph, &[pair], budget);
                groups[group].example = inputs.and_then(|inputs| example::probe(judge, &inputs, budget));
            }
        }
        Some(())
    });

    // A preferred reading may beat both of those in a shortest input, and leave a longer one tied.
    if judge.has_preferences() {
        budget.lend(VARIATION_STEPS.min(budget.left() / 3), |budget| {
            for sentence in budget.lend(budget.left() / 3, |budget| variations::sentences(graph, &conflicts, budget)) {
                let tie = judge.tie(&[sentence], |_| true, budget);
                let Some(example) = tie.and_then(|moves| Example::of_tie(judge, moves)) else { continue };
                let conflict = graph.analysis.table.conflict_at(example.pair.state, example.pair.token);
                if let Some(&group) =
                    conflict.and_then(|it| numbers.get(&(it.survivors.shift, &it.survivors.reductions[..])))
                {
                    groups[group].example.get_or_insert(example);
                }
            }
        });
    }

    let mut pairs = vec![Vec::new(); groups.len()];
    candidates.iter().for_each(|&Candidate { pair, group, .. }| pairs[group].push(pair));
    let count = groups.len();
    for (index, (group, pairs)) in groups.iter_mut().zip(&pairs).enumerate() {
        // A probe's input is a shortest for one reading only, so a search may still find a simpler one.
        let steps = (budget.left() / (count - index))
            .clamp(UNIFY_STEPS / 48, if group.example.is_some() { UNIFY_STEPS / 24 } else { UNIFY_STEPS / 2 });
        let unified = example::ambiguous(judge, pairs, Pruning::LeftCorners, steps, budget);
        group.example = unified.or(group.example.take());
    }
    groups
}
