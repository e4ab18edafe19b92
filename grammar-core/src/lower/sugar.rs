//! Turns each shape into a symbol, making a rule where it needs one.

use super::shapes::{Occurrence, Scope, Shape, ShapeId};
use super::{Lowering, Wanted};
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::model::value::Value;
use crate::model::{Alternative, Production, Rule, RuleKind, Symbol};
use crate::support::collections::CollectVec;
use crate::support::ids::{RuleId, TypeId};
use crate::syntax::snippet::mentions;

impl<'a> Lowering<'a> {
    /// The symbol for a shape. Sugar makes a value only if it is `bound`.
    pub(super) fn symbol(&mut self, id: ShapeId, bound: bool) -> Symbol {
        let bound = match self.shapes[id.0].shape {
            Shape::Token(token) => return Symbol::Token(token),
            Shape::Rule(..) | Shape::Undefined => true,
            _ => bound,
        };
        if let Some(&rule) = self.lowered.get(&(id, bound)) {
            return Symbol::Rule(rule);
        }
        let occurrence = self.shapes[id.0].clone();
        let rule = self.grammar.rules.push(Rule {
            name: occurrence.name.clone(),
            kind: RuleKind::Sugar,
            ty: TypeId::UNIT,
            label: None,
            inline: false,
            copy_of: None,
            productions: Vec::new(),
            span: occurrence.span,
        });
        self.lowered.insert((id, bound), rule);
        match occurrence.shape {
            Shape::Rule(name, ref arguments) => self.instance(rule, name, arguments),
            Shape::PlainGroup(_) | Shape::UniqueGroup(..) => self.group(rule, &occurrence, bound),
            Shape::Undefined => {
                self.grammar.rules[rule].kind = RuleKind::Undefined;
                self.grammar.rules[rule].ty = TypeId::UNKNOWN;
            }
            ref shape => self.repetition(rule, shape, bound),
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

    fn repetition(&mut self, rule: RuleId, shape: &Shape, bound: bool) {
        let first = || Box::new(Value::Symbol(0));
        let (ty, productions) = match *shape {
            Shape::Optional(item) => {
                let item = self.symbol(item, bound);
                (self.types.option(self.type_of(item)), [(vec![item], Value::Some(first())), (vec![], Value::None)])
            }
            Shape::List(item, separator) => {
                let item = self.symbol(item, bound);
                let separator = separator.map(|separator| self.symbol(separator, false));
                let longer = [Symbol::Rule(rule)].into_iter().chain(separator).chain([item]).collect_vec();
                let append = Value::Append(Box::new(Value::Symbol(longer.len() - 1)));
                self.grammar.rules[rule].kind = RuleKind::List { collecting_twin: None };
                (self.types.list(self.type_of(item)), [(vec![item], Value::Single(first())), (longer, append)])
            }
            Shape::Trailing(list, separator) => {
                let list = self.symbol(list, bound);
                let separator = self.symbol(separator, false);
                (self.type_of(list), [(vec![list, separator], *first()), (vec![list], *first())])
            }
            Shape::MaybeEmpty(list) => {
                let list = self.symbol(list, bound);
                (self.type_of(list), [(vec![list], *first()), (vec![], Value::EmptyList)])
            }
            _ => return,
        };
        self.grammar.rules[rule].ty = if bound { ty } else { TypeId::UNIT };
        for (symbols, value) in productions {
            self.implied(rule, symbols, if bound { value } else { Value::Unit });
        }
    }

    /// Adds a production that the author did not write out.
    pub(super) fn implied(&mut self, rule: RuleId, symbols: Vec<Symbol>, value: Value) {
        let span = self.grammar.rules[rule].span;
        // The text and the rank wait until all tokens and productions are known.
        let alternative = self.grammar.alternatives.push(Alternative {
            rule,
            text: String::new(),
            span,
            written: false,
            fork: false,
            weight: 0,
            rank: 0,
        });
        self.productions.push(Production {
            rule,
            symbols,
            alternative,
            inlined: vec![],
            prec: None,
            calls: vec![],
            effects: vec![],
            value,
        });
    }
}
