//! Syntax to plain BNF: resolves names, instantiates rules with parameters, and makes rules of sugar.
//!
//! The result is complete even after errors, with [`RuleKind::Undefined`] for what is missing, so
//! that the macro can still emit the actions.

mod alternatives;
mod forks;
mod shapes;
mod sugar;
mod tokens;
mod types;

use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::value::Value;
use crate::model::{Entry, Grammar, Production, Rule, RuleKind, Symbol};
use crate::support::collections::{CollectVec, Map, Set};
use crate::support::ids::{RuleId, TokenId, TypeId};
use crate::syntax::{File, RuleDecl};
use shapes::{Occurrence, Scope, Shape, ShapeId};
use tokens::Tokens;
use types::Types;

/// What the rule around an alternative wants from it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// A value, from an action or by default.
    Value,
    /// `()`, which any action must return.
    Unit,
    /// Nothing: an action's result is dropped.
    Nothing,
}

struct Lowering<'a> {
    file: &'a File,
    grammar: Grammar,
    productions: Vec<Production>,
    tokens: Tokens<'a>,
    types: Types,
    definitions: Map<&'a str, Vec<&'a RuleDecl>>,
    shapes: Vec<Occurrence<'a>>,
    shape_ids: Map<Shape<'a>, ShapeId>,
    /// The rule for each shape, bound or not.
    lowered: Map<(ShapeId, bool), RuleId>,
    instances: Vec<(RuleId, &'a str, Scope<'a>)>,
    errors: &'a mut Vec<Diagnostic>,
    reported: Set<(*const (), &'static str)>,
    undefined: Set<&'a str>,
    gave_up: bool,
}

/// Lowers `file`, and adds its faults to `errors`.
pub fn lower(file: &File, errors: &mut Vec<Diagnostic>) -> Grammar {
    let mut types = Types::new();
    let mut lowering = Lowering {
        file,
        grammar: Grammar { options: file.options.clone(), ..Grammar::default() },
        productions: Vec::new(),
        tokens: Tokens::new(file, &mut types),
        types,
        definitions: Map::new(),
        shapes: Vec::new(),
        shape_ids: Map::new(),
        lowered: Map::new(),
        instances: Vec::new(),
        errors,
        reported: Set::new(),
        undefined: Set::new(),
        gave_up: false,
    };
    lowering.declare_rules();
    lowering.lower_bodies();
    lowering.add_entries();
    lowering.tokens.resolve_implied();
    lowering.spread_forks();
    lowering.finish()
}

impl<'a> Lowering<'a> {
    /// Reports a fault in `node` once, however often a rule with parameters is instantiated.
    fn report_once<T>(&mut self, node: &T, error: Diagnostic) {
        if self.reported.insert((std::ptr::from_ref(node).cast(), error.code)) {
            self.errors.push(error);
        }
    }

    /// Stops instantiating rules.
    fn give_up(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.gave_up, true) {
            self.errors.push(error);
        }
    }

    fn type_of(&self, symbol: Symbol) -> TypeId {
        match symbol {
            Symbol::Token(token) => self.tokens.all[token].ty,
            Symbol::Rule(rule) => self.grammar.rules[rule].ty,
        }
    }

    fn declare_rules(&mut self) {
        for rule in &self.file.rules {
            let name = rule.name.text.as_str();
            if self.tokens.by_name.contains_key(name) {
                self.errors.push(problems::defined_twice(rule.name.span(), name));
            }
            let earlier = self.definitions.get_or_default(name);
            let parameters = |rule: &'a RuleDecl| rule.parameters.iter().map(|parameter| &parameter.text);
            if earlier.first().is_some_and(|first| !parameters(first).eq(parameters(rule))) {
                self.errors.push(problems::rule_mismatch(rule.name.span(), name, "parameters"));
                continue;
            }
            if let Some(ty) = &rule.ty
                && earlier
                    .iter()
                    .find_map(|earlier| earlier.ty.as_ref())
                    .is_some_and(|first| first.to_string() != ty.to_string())
            {
                self.errors.push(problems::rule_mismatch(rule.name.span(), name, "type"));
                continue;
            }
            if let Some(twice) =
                parameters(rule).enumerate().position(|(at, p)| parameters(rule).take(at).any(|q| p == q))
            {
                self.errors.push(problems::defined_twice(rule.parameters[twice].span(), &rule.parameters[twice].text));
            }
            earlier.push(rule);
        }
        // Rules are numbered in the order written, not in the order used.
        for rule in self.plain_rules() {
            self.rule_id(rule);
        }
    }

    /// The accepted definitions that have no parameters.
    fn plain_rules(&self) -> Vec<&'a RuleDecl> {
        let accepted: Set<_> = self.definitions.values().flatten().map(|&rule| std::ptr::from_ref(rule)).collect();
        let rules = self.file.rules.iter();
        rules.filter(|&rule| rule.parameters.is_empty() && accepted.contains(&std::ptr::from_ref(rule))).collect_vec()
    }

    fn rule_id(&mut self, rule: &'a RuleDecl) -> RuleId {
        let shape = self.intern(Shape::Rule(&rule.name.text, Vec::new()), rule.name.span(), &[], &Scope::default());
        self.symbol(shape, true);
        self.lowered[&(shape, true)]
    }

    fn lower_bodies(&mut self) {
        for definition in self.plain_rules() {
            let rule = self.rule_id(definition);
            self.body(rule, definition, &Scope::default());
        }
        let mut next = 0;
        while let Some((rule, name, scope)) = self.instances.get(next).cloned().filter(|_| !self.gave_up) {
            for definition in self.definitions[name].clone() {
                self.body(rule, definition, &scope);
            }
            if let Err(limit) = limits::check(self.productions.len(), limits::PRODUCTIONS, "productions") {
                self.give_up(problems::past_limit(self.grammar.rules[rule].span, limit));
            }
            next += 1;
        }
    }

    fn body(&mut self, rule: RuleId, definition: &'a RuleDecl, scope: &Scope<'a>) {
        let wanted = if self.grammar.rules[rule].ty == TypeId::UNIT { Wanted::Unit } else { Wanted::Value };
        for alternative in &definition.alternatives {
            self.alternative(rule, alternative, scope, wanted);
        }
    }

    fn add_entries(&mut self) {
        let rules = &self.file.rules;
        let mut chosen = rules.iter().filter(|rule| rule.visibility.is_some()).collect_vec();
        if chosen.is_empty() {
            chosen.extend(rules.iter().find(|rule| rule.parameters.is_empty()).or(rules.first()));
        }
        if rules.is_empty() && self.errors.is_empty() {
            self.errors.push(problems::no_rules(Span::call_site()));
        }
        for definition in chosen {
            let name = &definition.name;
            if !definition.parameters.is_empty() || !self.definitions[&*name.text][0].parameters.is_empty() {
                self.errors.push(problems::bad_entry(name.span(), &name.text, "it has parameters"));
                continue;
            }
            let rule = self.rule_id(definition);
            if self.grammar.rules[rule].inline {
                self.errors.push(problems::bad_entry(name.span(), &name.text, "it is `#[inline]`"));
            }
            let visibility = definition.visibility.clone().unwrap_or_else(|| crate::syntax::fixed_code("pub(crate)"));
            let docs = self.definitions[&*name.text].iter().map(|definition| definition.docs.clone()).collect();
            let mut entry = Entry { name: name.clone(), rule, start: rule, visibility, docs };
            let item = entry.item_name("Parser");
            match self.grammar.entries.iter().find(|earlier| earlier.item_name("Parser") == item) {
                Some(earlier) if earlier.rule == rule => {}
                Some(earlier) => {
                    self.errors.push(problems::entry_clash(name.span(), &earlier.name.text, &name.text, &item))
                }
                None => {
                    let start = Rule {
                        kind: RuleKind::Start,
                        ty: TypeId::UNIT,
                        label: None,
                        ..self.grammar.rules[rule].clone()
                    };
                    entry.start = self.grammar.rules.push(Rule { name: "start".to_owned(), inline: false, ..start });
                    self.implied(entry.start, vec![Symbol::Rule(rule), Symbol::Token(TokenId::END)], Value::Unit);
                    self.grammar.entries.push(entry);
                }
            }
        }
    }

    fn finish(self) -> Grammar {
        let Self { mut grammar, tokens, errors, .. } = self;
        errors.extend(tokens.errors);
        let sizes = limits::check(tokens.all.len(), limits::TOKENS, "tokens").and(limits::check(
            self.productions.len(),
            limits::PRODUCTIONS,
            "productions",
        ));
        errors
            .extend(sizes.err().filter(|_| !self.gave_up).map(|limit| problems::past_limit(Span::call_site(), limit)));
        grammar.tokens = tokens.all;
        grammar.levels = tokens.levels;
        grammar.types = self.types.all;
        grammar.modes = tokens.modes;
        grammar.layout = tokens.layout;
        grammar.layout_in_brackets = self.file.layout_in_brackets;
        for production in &self.productions {
            if !grammar.alternatives[production.alternative].written {
                grammar.alternatives[production.alternative].text = grammar.symbols_text(&production.symbols);
            }
        }
        grammar.set_productions(self.productions);
        for (rank, &production) in grammar.rules.iter().flat_map(|rule| rule.productions.iter().enumerate()) {
            grammar.alternatives[grammar.productions[production].alternative].rank = rank;
        }
        grammar
    }
}
