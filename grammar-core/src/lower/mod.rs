//! Syntax to plain BNF: resolves names, instantiates rules with parameters, and makes rules of sugar.
//!
//! The result is complete even after errors, with [`RuleKind::Undefined`] for what is missing, so
//! that the macro can still emit the actions.

mod alternatives;
mod classes;
mod effects;
mod forks;
mod lowering;
mod parameter_types;
mod resolve;
mod rules;
mod shapes;
mod sugar;
mod tokens;
mod types;
mod views;

use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::Grammar;
use crate::model::marks::MarkedSymbol;
use crate::syntax::File;
use lowering::Lowering;

/// A grammar whose symbols' marks have yet to be applied.
pub struct Lowered {
    pub grammar: Grammar,
    pub marks: Vec<MarkedSymbol>,
}

/// Lowers `file`, and adds its faults to `errors`.
pub fn lower(file: &File, errors: &mut Vec<Diagnostic>) -> Lowered {
    let mut lowering = Lowering::new(file, errors);
    lowering.declare_rules();
    lowering.lower_bodies();
    lowering.add_entries();
    lowering.tokens.resolve_implied();
    lowering.spread_forks();
    if let Some(module) = &file.options.views {
        views::add(&mut lowering, module);
    }
    finish(lowering)
}

fn finish(lowering: Lowering) -> Lowered {
    let Lowering { file, mut grammar, productions, marks, tokens, types, errors, gave_up, .. } = lowering;
    errors.extend(tokens.errors);
    let sizes = limits::check(tokens.all.len(), limits::TOKENS, "tokens").and(limits::check(
        productions.len(),
        limits::PRODUCTIONS,
        "productions",
    ));
    errors.extend(sizes.err().filter(|_| !gave_up).map(|limit| problems::past_limit(Span::call_site(), limit)));
    grammar.tokens = tokens.all;
    grammar.levels = tokens.levels;
    grammar.types = types.all;
    grammar.modes = tokens.modes;
    grammar.layout = tokens.layout;
    grammar.layout_in_brackets = file.layout_in_brackets;
    for production in &productions {
        if !grammar.alternatives[production.alternative].written {
            grammar.alternatives[production.alternative].text = grammar.symbols_text(&production.symbols);
        }
    }
    grammar.set_productions(productions);
    for (rank, &production) in grammar.rules.iter().flat_map(|rule| rule.productions.iter().enumerate()) {
        grammar.alternatives[grammar.productions[production].alternative].rank = rank;
    }
    classes::assign(file, &mut grammar);
    Lowered { grammar, marks }
}
