//! A top-down parser, shown as the rewritten grammar of a textbook and its predictive table.
//!
//! Each choice of the parser's plan is a nonterminal, and each arm of the choice a right-hand side. For
//! `E -> E "+" T | T` these are `E -> T E'` and `E' -> "+" T E' | ε`.

use super::notation::token_text;
use super::sets::SetsRow;
use crate::model::{Grammar, RuleKind};
use crate::support::bitset::TokenSet;
use crate::support::ids::{ChoiceId, Id, IdVec, InstanceId, RuleId};
use crate::topdown::{Arm, Exit, Step, TopDown};

/// One row of a predictive table.
pub struct PredictiveRow {
    /// The nonterminal's name.
    pub rule: String,
    /// Each right-hand side that some token picks, with those tokens. They overlap where there is a conflict.
    pub predictions: Vec<(String, TokenSet)>,
    /// The tokens that `nonassoc` rules out.
    pub errors: TokenSet,
}

impl PredictiveRow {
    /// The tokens that pick more than one right-hand side.
    pub fn contested(&self, grammar: &Grammar) -> TokenSet {
        let mut claimed = grammar.token_set();
        let mut contested = grammar.token_set();
        for (_, tokens) in &self.predictions {
            contested.union(&claimed.intersection(tokens));
            claimed.union(tokens);
        }
        contested
    }
}

/// The grammar that a top-down parser really parses by.
pub struct RewrittenGrammar<'a> {
    grammar: &'a Grammar,
    parser: &'a TopDown,
    names: IdVec<ChoiceId, String>,
}

impl<'a> RewrittenGrammar<'a> {
    /// `parser` must have been made from `grammar`.
    pub fn new(grammar: &'a Grammar, parser: &'a TopDown) -> Self {
        Self { grammar, parser, names: parser.plan.names(grammar) }
    }

    /// The nonterminals that `rule` has become.
    fn nonterminals_of(&self, rule: RuleId) -> impl Iterator<Item = ChoiceId> {
        let plan = &self.parser.plan;
        let is_start = matches!(self.grammar.rules[rule].kind, RuleKind::Start);
        plan.choices_of(rule).filter(move |&choice| !is_start && !plan.choices[choice].arms.is_empty())
    }

    pub(super) fn nonterminals(&self) -> impl Iterator<Item = ChoiceId> {
        self.grammar.rules.ids().flat_map(|rule| self.nonterminals_of(rule))
    }

    /// Precedence can make several instances of a rule. Given one, the name tells which: `expr`, `expr#2` and so on.
    pub(super) fn name(&self, choice: ChoiceId, instance: Option<InstanceId>) -> String {
        match instance.map_or(0, |instance| self.parser.instances[instance].variant) {
            0 => self.names[choice].clone(),
            variant => format!("{}#{}", self.names[choice], variant + 1),
        }
    }

    /// The symbols of `arm`, [named](Self::name) for `instance`.
    pub(super) fn right_side(&self, arm: &Arm, instance: Option<InstanceId>) -> String {
        let steps = arm.steps.iter().filter_map(|step| match *step {
            Step::Token(token) => Some(token_text(self.grammar, token)),
            Step::Call { rule, site, .. } => {
                let callee = instance.map(|instance| self.parser.instances[instance].callees[site]);
                Some(self.name(self.parser.plan.start(rule), callee))
            }
            Step::Reduce(_) => None,
        });
        let next = if let Exit::Goto(next) = arm.exit { Some(self.name(next, instance)) } else { None };
        let symbols: Vec<_> = steps.chain(next).collect();
        if symbols.is_empty() { "ε".to_owned() } else { symbols.join(" ") }
    }

    /// The sets of its rules.
    pub fn sets(&self) -> Vec<SetsRow> {
        let row =
            |choice: ChoiceId| SetsRow::new(&self.parser.sets, RuleId::new(choice.index()), self.name(choice, None));
        self.nonterminals().map(row).collect()
    }

    /// Its sets, or `None` if rewriting added no rule.
    pub fn changed_sets(&self) -> Option<Vec<SetsRow>> {
        let rows = self.sets();
        rows.iter().any(|row| row.rule.contains('\'')).then_some(rows)
    }

    /// The instances of each rule.
    pub(super) fn instances(&self) -> IdVec<RuleId, Vec<InstanceId>> {
        let mut instances = IdVec::<RuleId, Vec<InstanceId>>::filled(self.grammar.rules.len(), Vec::new());
        self.parser.instances.entries().for_each(|(id, instance)| instances[instance.rule].push(id));
        instances
    }

    /// The predictive table: a row for each nonterminal of each instance.
    pub fn predictive_rows(&self) -> Vec<PredictiveRow> {
        let mut rows = Vec::new();
        for (rule, instances) in self.instances().entries() {
            for &instance in instances {
                rows.extend(self.nonterminals_of(rule).map(|choice| self.row(choice, instance)));
            }
        }
        rows
    }

    /// The name of each row of the packed table, in its order.
    pub fn packed_row_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for (id, instance) in self.parser.instances.entries() {
            names.extend(self.parser.plan.choices_of(instance.rule).map(|choice| self.name(choice, Some(id))));
        }
        names
    }

    fn row(&self, choice: ChoiceId, instance: InstanceId) -> PredictiveRow {
        let decision = self.parser.decision(instance, choice);
        let arms = self.parser.plan.choices[choice].arms.iter().zip(&decision.arms);
        let picked = arms.filter(|(_, tokens)| !tokens.is_empty());
        let predictions = picked.map(|(arm, tokens)| (self.right_side(arm, Some(instance)), tokens.clone())).collect();
        PredictiveRow { rule: self.name(choice, Some(instance)), predictions, errors: decision.errors.clone() }
    }
}
