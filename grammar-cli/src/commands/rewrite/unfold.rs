//! Turns a top-down parser back into a grammar.
//!
//! The parser has a routine for each rule, and an instance of that routine for each precedence context: the operand of
//! `*` is parsed by another instance than the operand of `+`. Each choice in each instance becomes a rule, and the arms
//! of the choice become its alternatives. An arm that precedence rules out in an instance is left out. So
//! `e -> e "+" e | e "*" e | N` unfolds into a rule for sums and one for products.
//!
//! Two arms may still claim one token, as "an `else`" and "nothing" do after an `if`. The arm that would end the
//! alternative then gets a precedence level that makes the new parser choose as the old one did.

use crate::emit::names::Names;
use grammar_core::model::sets::Sets;
use grammar_core::model::{Entry, Grammar, Production, Rule, RuleKind, Symbol};
use grammar_core::support::bitset::TokenSet;
use grammar_core::support::ids::{ChoiceId, Id, IdVec, InstanceId, LevelId, RuleId, TokenId};
use grammar_core::syntax::Associativity;
use grammar_core::topdown::{Arm, Decision, Exit, Role, Step, TopDown};
use std::cmp::Ordering;
use std::collections::HashMap;

/// The precedence of an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rank {
    /// Below every declared level: any token that can go on does.
    Lowest,
    Declared(LevelId),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct NewAlternative {
    pub rank: Option<Rank>,
    /// Their rule ids are those of the new rules.
    pub symbols: Vec<Symbol>,
}

#[derive(Clone, Debug)]
pub struct NewRule {
    /// The rule as written that it is part of.
    pub origin: RuleId,
    /// What its name should be, if that is free.
    pub wish: String,
    /// Whether it stands for the whole of `origin`, and the author declared that.
    pub is_declared: bool,
    pub alternatives: Vec<NewAlternative>,
}

/// The new rules. The first are those of the entries, in their order.
pub type NewRules = IdVec<RuleId, NewRule>;

/// What becomes of an arm that no token picks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DeadArms {
    Drop,
    /// Precedence rules it out again. This is for where it was a rule's only way to finish.
    Keep,
}

struct Unfolding<'a> {
    dead_arms: DeadArms,
    grammar: &'a Grammar,
    parser: &'a TopDown,
    places: IdVec<RuleId, (InstanceId, ChoiceId)>,
    ids: HashMap<(InstanceId, ChoiceId), RuleId>,
}

pub fn unfold(grammar: &Grammar, parser: &TopDown, dead_arms: DeadArms) -> NewRules {
    let mut unfolding = Unfolding { dead_arms, grammar, parser, places: IdVec::default(), ids: HashMap::new() };
    for entry in 0..grammar.entries.len() {
        // Each start rule only calls its entry.
        unfolding.call(InstanceId::new(entry), 0);
    }
    let mut rules = NewRules::default();
    while let Some(&(instance, choice)) = unfolding.places.get(rules.len()) {
        rules.push(unfolding.rule(instance, choice));
    }
    let sets = sets_of(grammar, &rules);
    for id in rules.ids() {
        unfolding.rank_arms(&mut rules, &sets, id);
    }
    rules
}

impl<'a> Unfolding<'a> {
    fn symbol(&mut self, instance: InstanceId, choice: ChoiceId) -> Symbol {
        Symbol::Rule(*self.ids.entry((instance, choice)).or_insert_with(|| self.places.push((instance, choice))))
    }

    fn call(&mut self, caller: InstanceId, site: usize) -> Symbol {
        let callee = self.parser.instances[caller].callees[site];
        self.symbol(callee, self.parser.plan.start(self.parser.instances[callee].rule))
    }

    /// The arms that a token picks, and those that must stay for `nonassoc` to rule a token out. Each with its index.
    fn live_arms(&self, instance: InstanceId, choice: ChoiceId) -> Vec<(usize, &'a Arm)> {
        let decision = self.parser.decision(instance, choice);
        let arms = &self.parser.plan.choices[choice].arms;
        let is_live = |&(index, arm): &(usize, &Arm)| {
            let mut claimed = self.grammar.token_set();
            if self.parser.sets.add_first(&self.parser.plan.symbols(&arm.steps, arm.exit), &mut claimed) {
                claimed.union(&decision.errors);
            }
            self.dead_arms == DeadArms::Keep || !decision.arms[index].is_empty() || claimed.intersects(&decision.errors)
        };
        arms.iter().enumerate().filter(is_live).collect()
    }

    fn rule(&mut self, instance: InstanceId, id: ChoiceId) -> NewRule {
        let mut alternatives = Vec::new();
        for (_, arm) in self.live_arms(instance, id) {
            let mut symbols = Vec::new();
            for step in &arm.steps {
                match *step {
                    Step::Token(token) => symbols.push(Symbol::Token(token)),
                    Step::Call { site, .. } => symbols.push(self.call(instance, site)),
                    Step::Reduce(_) => {}
                }
            }
            if let Exit::Goto(next) = arm.exit {
                symbols.push(self.symbol(instance, next));
            }
            alternatives.push(NewAlternative { rank: None, symbols });
        }
        let choice = &self.parser.plan.choices[id];
        let wish = match choice.role {
            Role::Start => stem(&self.grammar.rules[choice.routine]),
            Role::Suffix => stem(&self.grammar.rules[choice.routine]) + "_rest",
            Role::Tail(rule) => stem(&self.grammar.rules[rule]) + "_tail",
        };
        let is_declared =
            choice.role == Role::Start && matches!(self.grammar.rules[choice.routine].kind, RuleKind::Named(_));
        NewRule { origin: choice.routine, wish, is_declared, alternatives }
    }

    fn rank_arms(&self, rules: &mut NewRules, sets: &Sets, id: RuleId) {
        let (instance, choice) = self.places[id];
        let claim = |alternative: &NewAlternative| {
            let mut tokens = self.grammar.token_set();
            if sets.add_first(&alternative.symbols, &mut tokens) {
                tokens.union(&sets.follow[id]);
            }
            tokens
        };
        let claims: Vec<_> = rules[id].alternatives.iter().map(claim).collect();
        let mut claimed = self.grammar.token_set();
        let mut shared = self.grammar.token_set();
        for claim in &claims {
            shared.union(&claimed.intersection(claim));
            claimed.union(claim);
        }
        for (position, (index, arm)) in self.live_arms(instance, choice).into_iter().enumerate() {
            let disputed = shared.intersection(&claims[position]);
            let rank = match arm.steps.first() {
                // The reduction of an empty alternative may be in dispute where its rule is called.
                Some(&Step::Reduce(production))
                    if !disputed.is_empty() || self.grammar.productions[production].symbols.is_empty() =>
                {
                    self.grammar.level(production).map(Rank::Declared)
                }
                None if arm.exit == Exit::Return => {
                    self.return_rank(self.parser.decision(instance, choice), index, &disputed)
                }
                _ => None,
            };
            let empty = NewAlternative { rank, symbols: Vec::new() };
            if rules[id].alternatives[position].symbols.is_empty() {
                rules[id].alternatives[position] = empty;
            } else if rank.is_some() {
                // The reduction comes before the arm's symbols, so it needs a rule of its own.
                let origin = rules[id].origin;
                let wish = rules[id].wish.clone() + "_end";
                let marker = rules.push(NewRule { origin, wish, is_declared: false, alternatives: vec![empty] });
                rules[id].alternatives[position].symbols.insert(0, Symbol::Rule(marker));
            }
        }
    }

    /// The level with which returning fares against each `disputed` token as it does in `decision`.
    fn return_rank(&self, decision: &Decision, arm: usize, disputed: &TokenSet) -> Option<Rank> {
        let level = |token: TokenId| Some((token, self.grammar.tokens[token].level?));
        let ranked: Vec<_> = disputed.iter().filter_map(level).collect();
        let agrees = |rank: Rank, token: TokenId, level: LevelId| {
            let winner = match rank {
                Rank::Lowest => Associativity::Right,
                Rank::Declared(ours) => match ours.cmp(&level) {
                    Ordering::Less => Associativity::Right,
                    Ordering::Equal => self.grammar.levels[level].associativity,
                    Ordering::Greater => Associativity::Left,
                },
            };
            match winner {
                Associativity::Left => decision.arms[arm].contains(token),
                Associativity::Right => !decision.arms[arm].contains(token) && !decision.errors.contains(token),
                Associativity::Nonassoc => decision.errors.contains(token),
                Associativity::Precedence => false,
            }
        };
        // A token that cannot really follow here was read on without a dispute, so getting it wrong may be harmless.
        let mistakes = |&rank: &Rank| {
            let wrong = ranked.iter().filter(|&&(token, level)| !agrees(rank, token, level));
            let is_certain = |token: TokenId| decision.arms[arm].contains(token) || decision.errors.contains(token);
            (wrong.clone().filter(|&&(token, _)| is_certain(token)).count(), wrong.count())
        };
        let candidates = self.grammar.levels.ids().rev().map(Rank::Declared).chain([Rank::Lowest]);
        candidates.min_by_key(mistakes).filter(|_| !ranked.is_empty())
    }
}

/// An identifier that recalls `rule`: its own name, or for `stmt*` and the like the names in it.
fn stem(rule: &Rule) -> String {
    if matches!(&rule.kind, RuleKind::Named(name) if name.text == rule.name) {
        return rule.name.clone();
    }
    let unquoted = rule.name.split('"').step_by(2);
    let words =
        unquoted.flat_map(|part| part.split(|character: char| !character.is_ascii_alphanumeric() && character != '_'));
    let mut words: Vec<_> = words.filter(|word| Names::is_valid(word)).take(2).collect();
    words.extend(match rule.kind {
        RuleKind::Named(_) => None,
        RuleKind::List { .. } => Some("list"),
        _ if rule.name.ends_with(')') => Some("group"),
        _ => Some("opt"),
    });
    words.join("_")
}

/// FIRST and FOLLOW of the new rules.
fn sets_of(grammar: &Grammar, rules: &NewRules) -> Sets {
    let some_rule = &grammar.rules[RuleId::new(0)];
    let some_production = grammar.productions.iter().next();
    let alternatives = rules.entries().flat_map(|(rule, new)| new.alternatives.iter().map(move |it| (rule, it)));
    let production = |(rule, new): (RuleId, &NewAlternative)| {
        Some(Production { rule, symbols: new.symbols.clone(), ..some_production?.clone() })
    };
    let entry = |(index, entry): (usize, &Entry)| Entry { start: RuleId::new(index), ..entry.clone() };
    Sets::new(&Grammar {
        tokens: grammar.tokens.clone(),
        rules: IdVec::filled(rules.len(), some_rule.clone()),
        productions: alternatives.filter_map(production).collect(),
        entries: grammar.entries.iter().enumerate().map(entry).collect(),
        ..Grammar::default()
    })
}
