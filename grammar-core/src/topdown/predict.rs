//! Decides which token picks which arm, and makes precedence mean what it means to canonical LR(1).
//!
//! Where two arms claim a token, an LR parser would be choosing between the first move of each: a shift, or a
//! reduction. So the arms' first moves go to the same [`settle`] that the LR tables use. If an arm just returns, its
//! first move is whatever the caller does next, so the answer may depend on the caller. After the `2` in `1 + 2 * 3`,
//! the operand's routine reads on, but in `1 * 2 * 3` it returns. A routine therefore has an [`Instance`] for each
//! *context*: what its caller would do on each token in dispute. For an expression rule these instances are the binding
//! powers of an operator-precedence parser.
//!
//! Soft tokens use the same contexts, to learn whether the caller can take them.

use super::plan::{Exit, Plan, Step};
use crate::diagnostic::limits::{self, Exceeded};
use crate::model::Grammar;
use crate::model::precedence::settle;
use crate::model::sets::Sets;
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Map, SortedMap};
use crate::support::graph;
use crate::support::ids::{ChoiceId, Id, IdVec, InstanceId, ProductionId, RuleId, TokenId};

/// A routine in one context.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The routine.
    pub rule: RuleId,
    /// Its number among the routine's instances.
    pub variant: usize,
    /// A decision for each of the routine's choices.
    pub decisions: Vec<Decision>,
    /// The instance that each call site calls.
    pub callees: Vec<InstanceId>,
}

/// One row of the predictive table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decision {
    /// The tokens that pick each arm. They overlap only where there is a conflict.
    pub arms: Vec<TokenSet>,
    /// The tokens that `nonassoc` rules out.
    pub errors: TokenSet,
}

/// Arms of one choice that one token of look-ahead cannot tell apart.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The choice.
    pub choice: ChoiceId,
    /// The arms.
    pub arms: Vec<usize>,
    /// The tokens that they all claim.
    pub tokens: TokenSet,
    /// Whether it is FIRST/FOLLOW: one arm claims the tokens only because it can be empty.
    pub through_follow: bool,
}

/// A set of first moves on one token. Reductions differ only in how they fare against a shift.
type Moves = u8;
const SHIFT: Moves = 1;
const REDUCE_WINS: Moves = 2;
const REDUCE_LOSES: Moves = 4;
const REDUCE_FORBIDS: Moves = 8;
const REDUCE_UNSETTLED: Moves = 16;

/// Tokens that can follow a routine, with the caller's first moves on them.
type Context = Vec<(TokenId, Moves)>;

/// What can come first in a sequence of steps.
struct Opening {
    first: TokenSet,
    nullable: bool,
}

pub(super) struct Predictor<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    sets: &'a Sets,
    /// Whether the parser backtracks, and so checks each of its moves against the LR table.
    backtracks: bool,
    openings: IdVec<ChoiceId, Vec<Opening>>,
    /// The decisions by FIRST and FOLLOW alone.
    plain: IdVec<ChoiceId, Decision>,
    /// The tokens whose arm is not known from FIRST and FOLLOW alone.
    disputed: IdVec<ChoiceId, TokenSet>,
    /// The tokens for which each routine needs its context.
    tracked: IdVec<RuleId, TokenSet>,
    known_moves: Map<(ChoiceId, TokenId, Moves), Moves>,
    conflicts: SortedMap<(ChoiceId, Vec<usize>, bool), TokenSet>,
}

impl<'a> Predictor<'a> {
    /// `soft` lists the soft tokens, each with the tokens it may yield to.
    pub fn new(
        grammar: &'a Grammar,
        plan: &'a Plan,
        sets: &'a Sets,
        soft: &[(TokenId, TokenSet)],
        backtracks: bool,
    ) -> Self {
        let mut predictor = Self {
            grammar,
            plan,
            sets,
            backtracks,
            openings: IdVec::default(),
            plain: IdVec::default(),
            disputed: IdVec::default(),
            tracked: IdVec::filled(grammar.rules.len(), grammar.token_set()),
            known_moves: Map::new(),
            conflicts: SortedMap::new(),
        };
        let ranked =
            TokenSet::of(grammar.tokens.len(), grammar.tokens.ids().filter(|&id| grammar.tokens[id].level.is_some()));
        for choice in plan.choices.ids() {
            predictor.survey(choice, &ranked, soft);
        }
        predictor.track_through_calls();
        predictor
    }

    fn opening(&self, steps: &[Step], exit: Exit) -> Opening {
        let mut first = self.grammar.token_set();
        Opening { nullable: self.sets.add_first(&self.plan.symbols(steps, exit), &mut first), first }
    }

    fn survey(&mut self, id: ChoiceId, ranked: &TokenSet, soft: &[(TokenId, TokenSet)]) {
        let choice = &self.plan.choices[id];
        let follow = &self.sets.follow[RuleId::new(id.index())];
        let openings = choice.arms.iter().map(|arm| self.opening(&arm.steps, arm.exit)).collect_vec();
        let mut claimed = self.grammar.token_set();
        let mut disputed = self.grammar.token_set();
        let mut arms = Vec::new();
        for opening in &openings {
            let mut tokens = opening.first.clone();
            if opening.nullable {
                tokens.union(follow);
            }
            disputed.union(&claimed.intersection(&tokens));
            claimed.union(&tokens);
            arms.push(tokens);
        }
        for (index, opening) in openings.iter().enumerate().filter(|(_, opening)| opening.nullable) {
            let mut tracked = disputed.intersection(ranked).intersection(follow);
            for (token, fallbacks) in soft.iter().filter(|(token, _)| follow.contains(*token)) {
                // Were the token to yield, another arm might be the right one.
                if arms.iter().enumerate().any(|(other, tokens)| other != index && tokens.intersects(fallbacks)) {
                    tracked.insert(*token);
                }
            }
            if !choice.arms[index].steps.is_empty() {
                tracked.subtract(&opening.first);
            }
            disputed.union(&tracked);
            self.tracked[choice.routine].union(&tracked);
        }
        self.openings.push(openings);
        self.plain.push(Decision { arms, errors: self.grammar.token_set() });
        self.disputed.push(disputed);
    }

    /// A routine that can end with a call needs the context that its callee needs.
    fn track_through_calls(&mut self) {
        let mut last_calls = Vec::new();
        for choice in self.plan.choices.iter() {
            for arm in &choice.arms {
                for (position, step) in arm.steps.iter().enumerate() {
                    if let &Step::Call { rule, .. } = step {
                        let after = self.opening(&arm.steps[position + 1..], arm.exit);
                        last_calls.extend(after.nullable.then_some((choice.routine, rule, after.first)));
                    }
                }
            }
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (caller, callee, certain) in last_calls.iter().rev() {
                let mut needed = self.tracked[*callee].clone();
                needed.subtract(certain);
                grew |= self.tracked[*caller].union(&needed);
            }
        }
    }

    fn reduction(&self, production: ProductionId, token: TokenId) -> Moves {
        let survivors = settle(self.grammar, token, true, [((), self.grammar.level(production))]);
        match (survivors.shift, survivors.reductions.is_empty()) {
            (true, true) => REDUCE_LOSES,
            (true, false) => REDUCE_UNSETTLED,
            (false, true) => REDUCE_FORBIDS,
            (false, false) => REDUCE_WINS,
        }
    }

    /// Whether `token` can come first in `steps`, `exit` and then a caller whose first moves are `after`.
    fn admits(&self, steps: &[Step], exit: Exit, token: TokenId, after: Moves) -> bool {
        let enter = |choice: ChoiceId| {
            let rule = RuleId::new(choice.index());
            if self.sets.first[rule].contains(token) {
                Some(true)
            } else {
                (!self.sets.nullable[rule]).then_some(false)
            }
        };
        let within = steps.iter().find_map(|step| match *step {
            Step::Token(expected) => Some(expected == token),
            Step::Call { rule, .. } => enter(self.plan.start(rule)),
            Step::Reduce(_) => None,
        });
        within.or_else(|| if let Exit::Goto(next) = exit { enter(next) } else { None }).unwrap_or(after != 0)
    }

    fn moves(&mut self, steps: &[Step], exit: Exit, token: TokenId, after: Moves) -> Moves {
        if !self.admits(steps, exit, token, after) {
            return 0;
        }
        let (choice, after) = match (steps.first(), exit) {
            // Without a level, only whether the token can come matters.
            _ if self.grammar.tokens[token].level.is_none() => return SHIFT,
            (Some(Step::Token(_)), _) => return SHIFT,
            (Some(&Step::Reduce(production)), _) => return self.reduction(production, token),
            (None, Exit::Return) => return after,
            (None, Exit::Goto(next)) => (next, after),
            // A callee reduces before it returns, so it needs to know only whether the token can follow.
            (Some(&Step::Call { rule, .. }), _) => {
                (self.plan.start(rule), self.admits(&steps[1..], exit, token, after).into())
            }
        };
        if let Some(&known) = self.known_moves.get(&(choice, token, after)) {
            return known;
        }
        let plan = self.plan;
        let moves =
            plan.choices[choice].arms.iter().fold(0, |all, arm| all | self.moves(&arm.steps, arm.exit, token, after));
        self.known_moves.insert((choice, token, after), moves);
        moves
    }

    fn decide(&mut self, id: ChoiceId, context: &Context) -> Decision {
        let choice = &self.plan.choices[id];
        let mut decision = self.plain[id].clone();
        for token in self.disputed[id].clone().iter() {
            let tracked = self.tracked[choice.routine].contains(token);
            let after = if tracked {
                moves_on(context, token)
            } else {
                self.sets.follow[RuleId::new(id.index())].contains(token).into()
            };
            let mut claims = Vec::new();
            for (index, arm) in choice.arms.iter().enumerate() {
                if decision.arms[index].contains(token) {
                    decision.arms[index].remove(token);
                    claims.push((index, self.moves(&arm.steps, arm.exit, token, after)));
                }
            }
            let all = claims.iter().fold(0, |all, &(_, moves)| all | moves);
            // If one reduction beats the shift and `nonassoc` forbids another, the one written first decides. `Moves`
            // does not keep that order, so the LR table is left to tell. Only `backtrack` can meet the winner first:
            // to the other back ends, that order is a conflict.
            let table_decides = self.backtracks && all & REDUCE_WINS != 0;
            let surviving = match all {
                _ if all & SHIFT == 0 => all,
                _ if all & REDUCE_FORBIDS != 0 && !table_decides => {
                    decision.errors.insert(token);
                    0
                }
                _ if all & REDUCE_WINS != 0 => REDUCE_WINS | REDUCE_UNSETTLED,
                _ => SHIFT | REDUCE_UNSETTLED,
            };
            let arms = claims.iter().filter(|&&(_, moves)| moves & surviving != 0).map(|&(arm, _)| arm).collect_vec();
            arms.iter().for_each(|&arm| _ = decision.arms[arm].insert(token));
            if arms.len() > 1 {
                let through_follow =
                    arms.iter().filter(|&&arm| self.openings[id][arm].first.contains(token)).count() == 1;
                self.conflicts.get_or_make((id, arms, through_follow), |_| self.grammar.token_set()).insert(token);
            }
        }
        decision
    }

    /// Every instance that the entries reach, starting with theirs, and the conflicts in them.
    pub fn instances(mut self) -> Result<(IdVec<InstanceId, Instance>, Vec<Conflict>), Exceeded> {
        let plan = self.plan;
        let mut keys: Vec<(RuleId, Context)> =
            self.grammar.entries.iter().map(|entry| (entry.start, Vec::new())).collect_vec();
        let mut ids = Map::new();
        let mut instances = Vec::new();
        let mut size = 0;
        while let Some((rule, context)) = keys.get(instances.len()).cloned() {
            let decisions = plan.choices_of(rule).map(|choice| self.decide(choice, &context)).collect_vec();
            let mut callees = Vec::new();
            for arm in plan.choices_of(rule).flat_map(|choice| &plan.choices[choice].arms) {
                size += arm.steps.len() + 1;
                for (position, step) in arm.steps.iter().enumerate() {
                    let &Step::Call { rule: callee, .. } = step else { continue };
                    let rest = &arm.steps[position + 1..];
                    let tracked = self.tracked[callee].clone();
                    let moves = tracked
                        .iter()
                        .map(|token| (token, self.moves(rest, arm.exit, token, moves_on(&context, token))));
                    let key = (callee, moves.filter(|&(_, moves)| moves != 0).collect_vec());
                    callees.push(*ids.get_or_make(key, |key| {
                        keys.push(key.clone());
                        InstanceId::new(keys.len() - 1)
                    }));
                }
            }
            limits::check(size, limits::TOP_DOWN_SIZE, "top-down steps")?;
            instances.push(Instance { rule, variant: 0, decisions, callees });
        }
        let conflict = |((choice, arms, through_follow), tokens)| Conflict { choice, arms, tokens, through_follow };
        Ok((merge_equal(instances), self.conflicts.into_iter().map(conflict).collect_vec()))
    }
}

fn moves_on(context: &Context, token: TokenId) -> Moves {
    context.binary_search_by_key(&token, |&(token, _)| token).map_or(0, |index| context[index].1)
}

/// Merges the instances that act alike, and numbers the variants of each routine.
fn merge_equal(instances: Vec<Instance>) -> IdVec<InstanceId, Instance> {
    let mut class = graph::classes(instances.iter().map(|instance| (instance.rule, &instance.decisions)));
    loop {
        let callees = |instance: &Instance| instance.callees.iter().map(|callee| class[callee.index()]).collect_vec();
        let refined = graph::classes(instances.iter().zip(&class).map(|(instance, own)| (own, callees(instance))));
        if refined == class {
            break;
        }
        class = refined;
    }
    let mut merged = IdVec::default();
    let mut variants = Map::new();
    for (mut instance, &own) in instances.into_iter().zip(&class) {
        if own == merged.len() {
            instance.callees.iter_mut().for_each(|callee| *callee = InstanceId::new(class[callee.index()]));
            let count = variants.get_or_default(instance.rule);
            instance.variant = *count;
            *count += 1;
            merged.push(instance);
        }
    }
    merged
}
