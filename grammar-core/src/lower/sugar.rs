//! Turns each term into one symbol of plain BNF. *Sugar*, such as `x*`, `x?` or a group, gets a rule of its own.

use super::lowering::{Lowering, Wanted};
use super::shapes::{Occurrence, Scope, Shape, ShapeId};
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::model::value::Value;
use crate::model::{RuleKind, Symbol};
use crate::support::collections::CollectVec;
use crate::support::ids::{RuleId, TypeId};
use crate::syntax::snippet::mentions;

impl<'a> Lowering<'a> {
    /// The symbol for a shape. Sugar makes a value only if it is `bound`.
    pub(super) fn symbol(&mut self, id: ShapeId, bound: bool) -> Symbol {
        let bound = match self.shapes[id.0].shape {
            Shape::Token(token) => return Symbol::Token(token),
            Shape::Marked(_, bare) => return self.symbol(bare, bound),
            Shape::Rule(..) | Shape::Undefined => true,
            _ => bound,
        };
        if let Some(&rule) = self.lowered.get(&(id, bound)) {
            return Symbol::Rule(rule);
        }
        let occurrence = self.shapes[id.0].clone();
        let rule = self.add_rule(occurrence.name.clone(), RuleKind::Sugar, occurrence.span);
        self.lowered.insert((id, bound), rule);
        match occurrence.shape {
            Shape::Rule(name, ref arguments) => self.instance(rule, name, arguments),
            Shape::PlainGroup(_) | Shape::UniqueGroup(..) => self.group(rule, &occurrence, bound),
            Shape::Undefined => {
                self.grammar.rules[rule].kind = RuleKind::Undefined;
                self.grammar.rules[rule].ty = TypeId::UNKNOWN;
            }
            _ => self.repetition(rule, id, bound),
        }
        if let (Some(&plain), Some(&twin)) = (self.lowered.get(&(id, false)), self.lowered.get(&(id, true)))
            && let RuleKind::List { collecting_twin } = &mut self.grammar.rules[plain].kind
        {
            *collecting_twin = Some(twin);
        }
        Symbol::Rule(rule)
    }

    /// Declares a named rule. The body of one with parameters waits in `self.instances`.
    fn instance(&mut self, rule: RuleId, name: &'a str, arguments: &[ShapeId]) {
        let definitions = self.definitions[name].clone();
        let names = definitions[0].parameters.iter().map(|parameter| parameter.text.as_str());
        let scope: Scope = names.zip(arguments.iter().copied()).collect();
        if let Some(written) = definitions.iter().find_map(|definition| definition.ty.as_ref()) {
            let mut types = Vec::new();
            for &(parameter, argument) in scope.iter().filter(|(parameter, _)| mentions(written.clone(), parameter)) {
                let symbol = self.symbol(argument, true);
                types.push((parameter.to_owned(), self.type_of(symbol)));
            }
            self.grammar.rules[rule].ty = self.types.written(written, types);
        }
        let declared = &mut self.grammar.rules[rule];
        declared.kind = RuleKind::Named(definitions[0].name.clone());
        declared.span = definitions[0].name.span();
        declared.inline = definitions.iter().any(|definition| definition.inline);
        declared.has_operators = definitions.iter().any(|definition| definition.operators);
        declared.label = definitions.iter().find_map(|definition| definition.label.clone());
        if !arguments.is_empty() {
            self.instances.push((rule, name, scope));
            if let Err(limit) = limits::check(self.instances.len(), limits::INSTANCES, "instances of rules") {
                self.give_up(problems::past_limit(definitions[0].name.span(), limit));
            }
        }
    }

    fn group(&mut self, rule: RuleId, group: &Occurrence<'a>, bound: bool) {
        let has_action = group.alternatives.iter().any(|alternative| alternative.action.is_some());
        if has_action {
            self.grammar.rules[rule].kind = RuleKind::ActionGroup;
            if bound {
                self.grammar.rules[rule].ty = self.types.inferred();
            }
        }
        for (index, alternative) in group.alternatives.iter().enumerate() {
            let wanted = if bound { Wanted::Value } else { Wanted::Nothing };
            let ty = self.alternative(rule, alternative, &group.scope, wanted);
            if bound && (!has_action && index == 0 || ty == TypeId::UNKNOWN) {
                self.grammar.rules[rule].ty = ty;
            }
        }
    }

    /// Gives `rule` the two productions of `?` or of a repetition, in the order in which they are tried.
    fn repetition(&mut self, rule: RuleId, id: ShapeId, bound: bool) {
        let first = || Box::new(Value::Symbol(0));
        // Each part is a shape, and whether its value is wanted.
        let (part, productions) = match self.shapes[id.0].shape {
            Shape::Optional(item) => (item, [(vec![(item, bound)], Value::Some(first())), (vec![], Value::None)]),
            Shape::List { item, separator, .. } => {
                let separator = separator.map(|separator| (separator, false));
                let longer = [(id, bound)].into_iter().chain(separator).chain([(item, bound)]).collect_vec();
                let append = Value::Append(Box::new(Value::Symbol(longer.len() - 1)));
                (item, [(vec![(item, bound)], Value::Single(first())), (longer, append)])
            }
            Shape::Trailing(list, separator) => {
                (list, [(vec![(list, bound), (separator, false)], *first()), (vec![(list, bound)], *first())])
            }
            Shape::MaybeEmpty(list) => (list, [(vec![(list, bound)], *first()), (vec![], Value::EmptyList)]),
            _ => return,
        };
        let part = self.symbol(part, bound);
        let part_type = self.type_of(part);
        let productions = productions.map(|(parts, value)| {
            let symbols = parts.iter().map(|&(shape, bound)| self.symbol(shape, bound)).collect_vec();
            (parts, symbols, if bound { value } else { Value::Unit })
        });
        let ty = match self.shapes[id.0].shape {
            Shape::Optional(_) => self.types.option(part_type),
            Shape::List { .. } => {
                self.grammar.rules[rule].kind = RuleKind::List { collecting_twin: None };
                self.types.list(part_type)
            }
            _ => part_type,
        };
        self.grammar.rules[rule].ty = if bound { ty } else { TypeId::UNIT };
        for (parts, symbols, value) in productions {
            let alternative = self.add_unwritten(rule, symbols, value).alternative;
            self.grammar.alternatives[alternative].lazy = self.is_lazy(id);
            if matches!(self.shapes[id.0].shape, Shape::Trailing(..)) {
                self.grammar.alternatives[alternative].chosen_after = 1;
            }
            for (position, (shape, _)) in parts.into_iter().enumerate() {
                self.note_marks(position, shape);
            }
        }
    }

    fn is_lazy(&self, id: ShapeId) -> bool {
        match self.shapes[id.0].shape {
            Shape::List { is_lazy, .. } => is_lazy,
            Shape::Trailing(list, _) | Shape::MaybeEmpty(list) => self.is_lazy(list),
            _ => false,
        }
    }
}
