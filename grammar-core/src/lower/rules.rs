//! Declares the named rules, lowers their bodies, and adds the entries.

use super::lowering::{Lowering, Wanted};
use super::shapes::{Scope, Shape};
use crate::diagnostic::Span;
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::model::value::Value;
use crate::model::{Entry, RuleKind, Symbol};
use crate::support::collections::{CollectVec, Set};
use crate::support::ids::{RuleId, TokenId, TypeId};
use crate::syntax::RuleDecl;
use proc_macro2::TokenStream;

/// How the author wrote a type. In a fragment, `crate` has become `$crate`, and the spacing may have changed.
fn spelling(ty: &TokenStream) -> String {
    ty.to_string().replace(['$', ' ', '\n'], "")
}

impl<'a> Lowering<'a> {
    pub(super) fn declare_rules(&mut self) {
        for rule in &self.file.rules {
            let name = rule.name.text.as_str();
            if let Some(&token) = self.tokens.by_name.get(name) {
                let error = problems::defined_twice(rule.name.span(), name);
                self.errors.push(self.tokens.clash(error, self.tokens.all[token].span));
            }
            let earlier = self.definitions.get_or_default(name);
            let parameters = |rule: &'a RuleDecl| rule.parameters.iter().map(|parameter| &parameter.text);
            let mismatch = |first: &RuleDecl, part| {
                self.tokens.clash(problems::rule_mismatch(rule.name.span(), name, part), first.name.span())
            };
            if let Some(first) = earlier.first().filter(|first| !parameters(first).eq(parameters(rule))) {
                self.errors.push(mismatch(first, "parameters"));
                continue;
            }
            if let Some(first) = earlier.iter().find(|earlier| earlier.ty.is_some())
                && rule.ty.is_some()
                && first.ty.as_ref().map(spelling) != rule.ty.as_ref().map(spelling)
            {
                self.errors.push(mismatch(first, "type"));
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

    pub(super) fn lower_bodies(&mut self) {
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

    pub(super) fn add_entries(&mut self) {
        let rules = &self.file.rules;
        let own = || rules.iter().filter(|rule| !rule.is_from_fragment);
        let mut chosen = own().filter(|rule| rule.visibility.is_some()).collect_vec();
        let public = rules.iter().filter(|rule| rule.is_from_fragment && rule.visibility.is_some()).collect_vec();
        if chosen.is_empty() && public.is_empty() {
            chosen.extend(own().find(|rule| rule.parameters.is_empty()).or(own().next()));
        }
        chosen.extend(public);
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
                    entry.start = self.add_rule("start".to_owned(), RuleKind::Start, self.grammar.rules[rule].span);
                    self.add_unwritten(entry.start, vec![Symbol::Rule(rule), Symbol::Token(TokenId::END)], Value::Unit);
                    self.grammar.entries.push(entry);
                }
            }
        }
    }
}
