//! Shapes of routine that have faster code than the general one.

use super::function::Function;
use grammar_core::model::RuleKind;
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::{ChoiceId, ProductionId};
use grammar_core::topdown::{Arm, Exit, Plan, Role, Step};

/// A repetition `item (separator item)*`, which as a loop from the item needs the item's code only once.
#[derive(Clone, Copy)]
pub struct Rotation {
    /// The choice after each item.
    pub tail: ChoiceId,
    /// The arm of it that goes on.
    pub arm: usize,
    /// How many steps of that arm read the separator.
    pub separators: usize,
    /// The production that adds an item.
    pub append: ProductionId,
}

impl Function<'_> {
    fn plan(&self) -> &Plan {
        &self.descent.top_down.plan
    }

    pub fn can_be_empty(&self, arm: &Arm) -> bool {
        let symbols = self.plan().symbols(&arm.steps, arm.exit);
        self.descent.top_down.sets.add_first(&symbols, &mut self.descent.unit.grammar.token_set())
    }

    /// Whether some variant takes an arm.
    fn is_live(&self, choice: ChoiceId, arm: usize) -> bool {
        self.rows(choice).rows.iter().any(|row| !row.arms[arm].is_empty())
    }

    fn same_step(&self, ours: Step, theirs: Step) -> bool {
        match (ours, theirs) {
            (Step::Call { nesting, site, .. }, Step::Call { nesting: other_nesting, site: other_site, .. }) => {
                nesting == other_nesting && self.callees(site) == self.callees(other_site)
            }
            _ => ours == theirs,
        }
    }

    /// Whether the region at `depth` of `choice` is a repetition with nothing else starting in it.
    pub fn rotation(&self, choice: ChoiceId, depth: usize) -> Option<Rotation> {
        let grammar = self.descent.unit.grammar;
        let choice = &self.plan().choices[choice];
        let ([region], [first]) = (&choice.regions[depth..], &choice.arms[..]) else { return None };
        let (&[tail], (last, item)) = (&region.tails[..], first.steps.split_last()?) else { return None };
        let single = &grammar.productions[last.production()?];
        let is_list = matches!(grammar.rules[single.rule].kind, RuleKind::List { .. })
            && grammar.rules[single.rule].productions.len() == 2;
        if !is_list || first.exit != Exit::Goto(tail) || self.plan().choices[tail].role != Role::Tail(single.rule) {
            return None;
        }
        self.plan().choices[tail].arms.iter().enumerate().find_map(|(index, arm)| {
            let (last, steps) = arm.steps.split_last().filter(|_| arm.exit == Exit::Goto(tail))?;
            let append = last.production()?;
            let separators = steps.len().checked_sub(item.len())?;
            let is_same = steps[separators..].iter().zip(item).all(|(&ours, &theirs)| self.same_step(ours, theirs));
            let is_plain = steps[..separators].iter().all(|step| step.token().is_some())
                && grammar.productions[append].calls.len() == single.calls.len();
            (is_same && is_plain).then_some(Rotation { tail, arm: index, separators, append })
        })
    }

    /// The arms of `choice`, with the operators of one level together: they call their operand from one place.
    pub fn families(&self, choice: ChoiceId) -> Vec<Vec<usize>> {
        let arms = &self.plan().choices[choice].arms;
        let family = |arm: &Arm| match arm.steps[..] {
            [Step::Token(token), Step::Call { .. }, Step::Reduce(production), ..]
                if !self.is_last_call(&arm.steps[1..], arm.exit) && !self.is_repetition(production) =>
            {
                self.descent.tokens.family(token)
            }
            _ => None,
        };
        let mut families: Vec<Vec<usize>> = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            let own = family(arm);
            let is_kin = |other: &Arm| family(other) == own && self.same_step(other.steps[1], arm.steps[1]);
            match own.and_then(|_| families.iter_mut().find(|members| is_kin(&arms[members[0]]))) {
                Some(members) => members.push(index),
                None => families.push(vec![index]),
            }
        }
        families
    }

    fn is_repetition(&self, production: ProductionId) -> bool {
        let grammar = self.descent.unit.grammar;
        matches!(grammar.rules[grammar.productions[production].rule].kind, RuleKind::List { .. })
    }

    /// Whether `steps` call the function itself, in the same context, and then only reduce and return.
    pub fn is_last_call(&self, steps: &[Step], exit: Exit) -> bool {
        let [Step::Call { nesting: 0, site, .. }, after @ ..] = steps else { return false };
        exit == Exit::Return
            && after.iter().all(|step| step.production().is_some())
            && self.callees(*site) == self.instances
    }

    /// Whether the rule is a list written as right recursion, which then runs as a loop. A rule that
    /// cannot be empty and starts with its token, such as a prefix operator, is seldom long enough to gain.
    pub fn unrolls(&self) -> bool {
        let plan = self.plan();
        let is_nullable = self.descent.built.parser.analysis.sets.nullable[self.rule];
        let is_list = |choice, arm: &Arm| {
            let is_prefix =
                |at| at == 1 && choice == plan.start(self.rule) && arm.steps[0].token().is_some() && !is_nullable;
            (0..arm.steps.len()).any(|at| self.is_last_call(&arm.steps[at..], arm.exit) && !is_prefix(at))
        };
        plan.choices_of(self.rule).any(|choice| plan.choices[choice].arms.iter().any(|arm| is_list(choice, arm)))
    }

    /// Whether `exit` returns without a look at the next token, as the operand of the tightest operator does.
    fn just_returns(&self, exit: Exit) -> bool {
        let Exit::Goto(tail) = exit else { return true };
        let returns = |(index, arm): (usize, &Arm)| {
            arm.steps.is_empty() && arm.exit == Exit::Return || !self.is_live(tail, index)
        };
        let may_look = self.descent.unit.grammar.has_stateful_lexer()
            || self.rows(tail).rows.iter().any(|row| !row.errors.is_empty());
        !may_look && self.plan().choices[tail].arms.iter().enumerate().all(returns)
    }

    /// The first arms that the callers get a copy of, so that a lone token costs no call.
    pub fn leaf_arms(&self) -> Option<Vec<bool>> {
        let is_leaf = |arm: &Arm| match arm.steps.split_first() {
            Some((Step::Token(_), rest)) => {
                rest.iter().all(|step| step.production().is_some()) && self.just_returns(arm.exit)
            }
            _ => false,
        };
        let leaves = self.plan().choices[self.plan().start(self.rule)].arms.iter().map(is_leaf).collect_vec();
        let is_mixed =
            leaves.contains(&true) && leaves.contains(&false) && self.plan().callees(self.rule).next().is_some();
        (is_mixed && self.descent.tokens.is_small() && !self.unrolls()).then_some(leaves)
    }
}
