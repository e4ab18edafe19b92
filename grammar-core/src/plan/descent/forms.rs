//! Chooses the form of a function: plain, inlined, unrolled into a loop, or split in two.

use super::function::{Call, Form, is_last_call};
use super::variants::{Sharing, Variants};
use crate::model::RuleKind;
use crate::support::collections::CollectVec;
use crate::topdown::{Arm, Exit, Step};

/// A head is copied to each caller, while its arms times the callers stay within this.
const MOST_COPIED_LEAVES: usize = 48;
/// Against a function of more steps than this, a call costs too little to be worth the larger frame of its caller.
const MOST_INLINED_STEPS: usize = 16;

/// The form of a function that makes these `calls`.
pub(super) fn form(variants: Variants, calls: &[Call], is_nullable: bool, is_guarded: bool) -> Form {
    let unrolls = is_right_recursive_list(variants, calls, is_nullable);
    let is_small = variants.sharing.steps[variants.rule] <= MOST_INLINED_STEPS;
    if let Some(leaves) = (!unrolls).then(|| leaf_arms(variants, calls)).flatten() {
        Form::Split(leaves)
    } else if unrolls {
        Form::Unrolled
    } else if is_small && !is_guarded && has_one_caller(variants) {
        Form::Inlined
    } else {
        Form::Plain
    }
}

/// Whether the rule is a list such as `list -> item list | ε`. A prefix operator, as in `e -> "-" e | INT`, is not
/// one: its chains are seldom long enough to gain from a loop.
fn is_right_recursive_list(variants: Variants, calls: &[Call], is_nullable: bool) -> bool {
    let plan = &variants.sharing.top_down.plan;
    let continues_a_list = |choice, arm: &Arm, position: usize| {
        let is_operand = position == 1 && choice == plan.start(variants.rule) && arm.steps[0].token().is_some();
        is_last_call(calls, &arm.steps[position..], arm.exit) && (is_nullable || !is_operand)
    };
    plan.choices_of(variants.rule).any(|choice| {
        let mut arms = plan.choices[choice].arms.iter();
        arms.any(|arm| (0..arm.steps.len()).any(|position| continues_a_list(choice, arm, position)))
    })
}

/// For each of the rule's first arms, whether it takes one token and returns. `None` unless a split would save calls.
fn leaf_arms(variants: Variants, calls: &[Call]) -> Option<Vec<bool>> {
    let plan = &variants.sharing.top_down.plan;
    let is_leaf = |arm: &Arm| match arm.steps.split_first() {
        Some((&Step::Token(token), rest)) if !variants.sharing.tokens.taking[token].leads_to_lexer => {
            rest.iter().all(|step| step.production().is_some()) && just_returns(variants, arm.exit)
        }
        _ => false,
    };
    let leaves = plan.choices[plan.start(variants.rule)].arms.iter().map(is_leaf).collect_vec();
    let is_mixed = leaves.contains(&true) && leaves.contains(&false);
    let copies = leaves.iter().filter(|&&is_leaf| is_leaf).count() * variants.callers().len();
    (is_mixed && copies <= MOST_COPIED_LEAVES && !calls.is_empty()).then_some(leaves)
}

/// Whether `exit` returns without a look at the next token, as the operand of the tightest operator does.
fn just_returns(variants: Variants, exit: Exit) -> bool {
    let Exit::Goto(tail) = exit else { return true };
    let top_down = variants.sharing.top_down;
    let returns_or_is_dead = |(index, arm): (usize, &Arm)| {
        let returns = arm.steps.is_empty() && arm.exit == Exit::Return;
        returns || variants.rows(tail).all(|row| row.arms[index].is_empty())
    };
    let may_look = variants.sharing.tokens.can_yield || variants.rows(tail).any(|row| !row.errors.is_empty());
    !may_look && top_down.plan.choices[tail].arms.iter().enumerate().all(returns_or_is_dead)
}

/// Whether the function is called from one place. The two calls of a repetition count as one, since they become a loop.
fn has_one_caller(variants: Variants) -> bool {
    let Sharing { grammar, top_down, .. } = variants.sharing;
    match variants.callers()[..] {
        [_] => true,
        [first, second] => {
            first == second && matches!(grammar.rules[top_down.instances[first].rule].kind, RuleKind::List { .. })
        }
        _ => false,
    }
}
