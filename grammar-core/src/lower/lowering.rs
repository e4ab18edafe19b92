//! What is known while a grammar is being lowered. The other files of this folder each add their step to it.

use super::shapes::{Occurrence, Scope, Shape, ShapeId};
use super::tokens::Tokens;
use super::types::Types;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::effect::EffectCall;
use crate::model::marks::MarkedSymbol;
use crate::model::value::Value;
use crate::model::{Alternative, Grammar, Operands, Production, Rule, RuleKind, Symbol};
use crate::support::collections::{CollectVec, Map, Set};
use crate::support::ids::{EffectId, Id, ProductionId, RuleId, TokenId, TypeId};
use crate::syntax::{self, File, RuleDecl, Term};

/// What the rule around an alternative wants from it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// A value, from an action or by default.
    Value,
    /// `()`, which any action must return.
    Unit,
    /// Nothing: an action's result is dropped.
    Nothing,
}

pub(super) struct Lowering<'a> {
    pub file: &'a File,
    pub grammar: Grammar,
    pub productions: Vec<Production>,
    pub marks: Vec<MarkedSymbol>,
    pub tokens: Tokens<'a>,
    pub types: Types,
    pub definitions: Map<&'a str, Vec<&'a RuleDecl>>,
    pub shapes: Vec<Occurrence<'a>>,
    pub shape_ids: Map<Shape<'a>, ShapeId>,
    /// The shape of each term in each scope. It is kept only for views.
    pub term_shapes: Map<(*const Term, Scope<'a>), ShapeId>,
    /// The rule for each shape, bound or not.
    pub lowered: Map<(ShapeId, bool), RuleId>,
    /// The instances of rules with parameters, in the order in which their bodies are lowered.
    pub instances: Vec<(RuleId, &'a str, Scope<'a>)>,
    /// The effects, by the text of their parameters and code.
    pub effect_ids: Map<String, EffectId>,
    /// The marker rules, by what they run.
    pub markers: Map<Vec<EffectCall>, RuleId>,
    pub errors: &'a mut Vec<Diagnostic>,
    /// The address of each node of the syntax tree that has an error, with the error's code.
    reported: Set<(*const (), &'static str)>,
    pub undefined: Set<&'a str>,
    /// Whether a declaration or an option may have been lost.
    pub has_syntax_errors: bool,
    /// Whether rules are no longer instantiated, after an error.
    pub gave_up: bool,
}

impl<'a> Lowering<'a> {
    pub fn new(file: &'a File, errors: &'a mut Vec<Diagnostic>) -> Self {
        let mut types = Types::new();
        Self {
            file,
            grammar: Grammar { options: file.options.clone(), ..Grammar::default() },
            productions: Vec::new(),
            marks: Vec::new(),
            tokens: Tokens::new(file, &mut types),
            types,
            definitions: Map::new(),
            shapes: Vec::new(),
            shape_ids: Map::new(),
            term_shapes: Map::new(),
            lowered: Map::new(),
            instances: Vec::new(),
            effect_ids: Map::new(),
            markers: Map::new(),
            has_syntax_errors: errors.iter().any(Diagnostic::is_error),
            errors,
            reported: Set::new(),
            undefined: Set::new(),
            gave_up: false,
        }
    }

    /// Reports a fault in `node` once, however often a rule with parameters is instantiated.
    pub fn report_once<T>(&mut self, node: &T, error: Diagnostic) {
        if self.reported.insert((std::ptr::from_ref(node).cast(), error.code)) {
            self.errors.push(error);
        }
    }

    /// Stops instantiating rules.
    pub fn give_up(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.gave_up, true) {
            self.errors.push(error);
        }
    }

    pub fn type_of(&self, symbol: Symbol) -> TypeId {
        match symbol {
            Symbol::Token(token) => self.tokens.all[token].ty,
            Symbol::Rule(rule) => self.grammar.rules[rule].ty,
        }
    }

    /// The alternatives of all the definitions of the rule `name`.
    pub fn alternatives_of(&self, name: &str) -> Vec<&'a syntax::Alternative> {
        self.definitions[name].iter().flat_map(|definition| &definition.alternatives).collect_vec()
    }

    pub fn is_inline(&self, name: &str) -> bool {
        self.definitions[name].iter().any(|definition| definition.inline)
    }

    /// The shape under any marks.
    pub fn unmarked(&self, id: ShapeId) -> ShapeId {
        if let Shape::Marked(_, bare) = self.shapes[id.0].shape { bare } else { id }
    }

    /// The token that a shape is, if it is one.
    pub fn token_of(&self, id: ShapeId) -> Option<TokenId> {
        if let Shape::Token(token) = self.shapes[self.unmarked(id).0].shape { Some(token) } else { None }
    }

    /// Adds a rule that the author did not declare. Its value is `()` until its type is set.
    pub fn add_rule(&mut self, name: String, kind: RuleKind, span: Span) -> RuleId {
        let productions = Vec::new();
        self.grammar.rules.push(Rule {
            name,
            kind,
            ty: TypeId::UNIT,
            label: None,
            inline: false,
            has_operators: false,
            copy_of: None,
            productions,
            span,
        })
    }

    /// Adds a production that the author did not write out.
    pub fn add_unwritten(&mut self, rule: RuleId, symbols: Vec<Symbol>, value: Value) -> &mut Production {
        let span = self.grammar.rules[rule].span;
        // The text and the rank wait until all tokens and productions are known.
        let alternative = Alternative {
            rule,
            text: String::new(),
            span,
            written: false,
            fork: false,
            weight: 0,
            rank: 0,
            chosen_after: 0,
            lazy: false,
            operands: Operands::default(),
        };
        let alternative = self.grammar.alternatives.push(alternative);
        self.productions.push_mut(Production::plain(rule, symbols, alternative, value))
    }

    /// Notes any marks of `shape`, which gave the symbol at `position` of the latest production.
    pub fn note_marks(&mut self, position: usize, shape: ShapeId) {
        if let Occurrence { shape: Shape::Marked(restriction, _), span, .. } = &self.shapes[shape.0] {
            let production = ProductionId::new(self.productions.len() - 1);
            self.marks.push(MarkedSymbol { production, position, restriction: restriction.clone(), span: *span });
        }
    }
}
