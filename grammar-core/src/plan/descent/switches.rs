//! Plans the `match` of each choice, and finds the repetitions that can run as one loop.

use super::function::{Branch, Call, Rotation, Switch, is_last_call};
use super::variants::{Sharing, Variants};
use crate::model::{Grammar, RuleKind};
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::ids::{ChoiceId, ProductionId};
use crate::topdown::{Arm, Decision, Exit, Role, Step};

/// The `match` for each choice of a function, which makes these `calls`.
pub(super) fn switches(variants: Variants, calls: &[Call], soft: &TokenSet) -> Vec<Switch> {
    let Sharing { grammar, top_down, tokens, .. } = variants.sharing;
    let unwanted_soft_tokens = |row: &Decision| {
        let mut unwanted = soft.clone();
        row.arms.iter().for_each(|tokens| unwanted.subtract(tokens));
        unwanted.iter().collect_vec()
    };
    let switch = |choice: ChoiceId| {
        let rotation = rotation(variants, choice);
        let all_arms = &top_down.plan.choices[choice].arms;
        if all_arms.len() == 1 {
            return Switch { branches: Vec::new(), yielding: None, errors: None, rotation };
        }
        let branch = |arms: Vec<usize>| {
            let case = variants.case(choice, &|row| arms.iter().flat_map(|&arm| row.arms[arm].iter()).collect_vec())?;
            let first = &all_arms[arms[0]];
            let symbols = top_down.plan.symbols(&first.steps, first.exit);
            let can_be_empty = top_down.sets.add_first(&symbols, &mut grammar.token_set());
            Some(Branch { case, arms, can_be_empty })
        };
        Switch {
            branches: group_operators(variants, calls, all_arms).into_iter().filter_map(branch).collect_vec(),
            yielding: if tokens.can_yield { variants.case(choice, &unwanted_soft_tokens) } else { None },
            errors: variants.case(choice, &|row| row.errors.iter().collect_vec()),
            rotation,
        }
    };
    top_down.plan.choices_of(variants.rule).map(switch).collect_vec()
}

/// The positions of `arms`, with the operators of one level together.
fn group_operators(variants: Variants, calls: &[Call], arms: &[Arm]) -> Vec<Vec<usize>> {
    let Sharing { grammar, tokens, .. } = variants.sharing;
    let operator_family = |arm: &Arm| match arm.steps[..] {
        [Step::Token(token), Step::Call { .. }, Step::Reduce(production), ..] => {
            let becomes_a_loop = is_last_call(calls, &arm.steps[1..], arm.exit) || is_repetition(grammar, production);
            tokens.taking[token].family.filter(|_| !becomes_a_loop)
        }
        _ => None,
    };
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, arm) in arms.iter().enumerate() {
        let family = operator_family(arm);
        let is_alike =
            |other: &Arm| operator_family(other) == family && same_step(variants, other.steps[1], arm.steps[1]);
        match family.and_then(|_| groups.iter_mut().find(|members| is_alike(&arms[members[0]]))) {
            Some(members) => members.push(index),
            None => groups.push(vec![index]),
        }
    }
    groups
}

/// Present if the innermost region of `choice` is a repetition, and nothing else starts in it.
fn rotation(variants: Variants, choice: ChoiceId) -> Option<Rotation> {
    let Sharing { grammar, top_down, .. } = variants.sharing;
    let choices = &top_down.plan.choices;
    let [first] = &choices[choice].arms[..] else { return None };
    let [tail] = choices[choice].regions.last()?.tails[..] else { return None };
    let (last, item) = first.steps.split_last()?;
    let single = &grammar.productions[last.production()?];
    let is_plain_list = is_repetition(grammar, last.production()?) && grammar.rules[single.rule].productions.len() == 2;
    let leads_to_its_tail = first.exit == Exit::Goto(tail) && choices[tail].role == Role::Tail(single.rule);
    if !is_plain_list || !leads_to_its_tail {
        return None;
    }
    choices[tail].arms.iter().enumerate().find_map(|(index, arm)| {
        let (last, steps) = arm.steps.split_last().filter(|_| arm.exit == Exit::Goto(tail))?;
        let append = last.production()?;
        let separators = steps.len().checked_sub(item.len())?;
        let repeats_the_item =
            steps[separators..].iter().zip(item).all(|(&again, &once)| same_step(variants, again, once));
        let only_tokens_between = steps[..separators].iter().all(|step| step.token().is_some())
            && grammar.productions[append].calls.len() == single.calls.len();
        (repeats_the_item && only_tokens_between).then_some(Rotation { tail, arm: index, separators, append })
    })
}

/// Whether the two steps have the same code.
fn same_step(variants: Variants, ours: Step, theirs: Step) -> bool {
    match (ours, theirs) {
        (Step::Call { nesting, site, .. }, Step::Call { nesting: other_nesting, site: other_site, .. }) => {
            nesting == other_nesting && variants.callees(site) == variants.callees(other_site)
        }
        _ => ours == theirs,
    }
}

fn is_repetition(grammar: &Grammar, production: ProductionId) -> bool {
    matches!(grammar.rules[grammar.productions[production].rule].kind, RuleKind::List { .. })
}
