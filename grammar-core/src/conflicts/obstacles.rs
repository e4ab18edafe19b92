//! Explains why a top-down back end refuses a grammar, where the reason is not a conflict: left recursion under
//! `#![no_rewrite]`, for example.

use super::trials::{Switch, Trials};
use super::wording::SHOWN;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::sets;
use crate::model::{Production, Symbol};
use crate::select::Analysis;
use crate::support::collections::CollectVec;
use crate::support::ids::RuleId;
use crate::syntax::Backend;
use crate::topdown::{self, Obstacle};

/// The most steps of a cycle that are listed.
const LISTED: usize = 12;

pub(super) fn explain(analysis: &Analysis, obstacle: &Obstacle, trials: &mut Trials) -> Vec<Diagnostic> {
    let grammar = &analysis.grammar;
    let mut switches = vec![Switch::Backend(Backend::Lr1)];
    let mut errors = match *obstacle {
        Obstacle::LeftRecursion(_) => {
            switches.splice(..0, (!grammar.options.rewrite).then_some(Switch::Rewrite));
            switches.push(Switch::Backend(Backend::Glr));
            let cycles = topdown::left_recursion(grammar, trials.backend == Some(Backend::Backtrack));
            cycles.take(SHOWN).filter_map(|cycle| left_recursion(analysis, &cycle)).collect_vec()
        }
        Obstacle::UnnameableType(rule) => {
            switches.insert(0, Switch::Backend(Backend::Ll1));
            vec![problems::unnameable_type(grammar.rules[rule].span, &grammar.rules[rule].name)]
        }
        Obstacle::SoftToken(token) => {
            vec![problems::undecided_soft_token(grammar.tokens[token].span, &grammar.token_name(token))]
        }
        Obstacle::ForkToken(token) => {
            vec![problems::top_down_fork_token(grammar.tokens[token].span, &grammar.token_name(token))]
        }
        Obstacle::Limit(limit) => vec![problems::past_limit(Span::call_site(), limit)],
    };
    if let Some(fix) = trials.switch_clear(&switches) {
        errors.iter_mut().for_each(|error| error.help = Some(fix.text()));
    }
    errors
}

/// `cycle` lists the rules that start with one another, and ends where it begins.
fn left_recursion(analysis: &Analysis, cycle: &[RuleId]) -> Option<Diagnostic> {
    let grammar = &analysis.grammar;
    let steps = cycle.windows(2).filter_map(|pair| step(analysis, pair[0], pair[1])).collect_vec();
    let hidden_by = steps.iter().find(|&&(_, position)| position > 0).map(|(production, _)| production.symbols[0]);
    let named = steps.iter().filter(|(production, _)| grammar.rules[production.rule].declared_name().is_some());
    let alternatives = named.map(|(production, _)| production.alternative).collect_vec();
    let first = &grammar.alternatives[*alternatives.first()?];
    let rules = alternatives.iter().map(|&id| grammar.alternatives[id].rule).chain([first.rule]).collect_vec();
    let name = &grammar.rules[first.rule].name;
    let path = crate::check::path_text(grammar, &rules);
    let mut error = match hidden_by.filter(|_| grammar.options.rewrite) {
        Some(empty) => problems::hidden_left_recursion(first.span, name, &path, &grammar.symbol_name(empty)),
        None => problems::left_recursion(first.span, name, &path),
    };
    let texts = alternatives.iter().take(LISTED).map(|&id| format!("\n    {}", grammar.alternative_text(id)));
    error.notes.push(format!(
        "a top-down parser would enter the left-recursive `{name}` again without reading a token:\n{}",
        texts.collect::<String>()
    ));
    for &id in alternatives.iter().skip(1).filter(|_| alternatives.len() <= 3) {
        let text = format!("`{}` is part of that left recursion", grammar.alternative_text(id));
        error.related.push((grammar.alternatives[id].span, text));
    }
    Some(error)
}

/// A production of `from` that can start with `to`, and the position of `to` in it. A hidden one is preferred.
fn step(analysis: &Analysis, from: RuleId, to: RuleId) -> Option<(&Production, usize)> {
    let Analysis { grammar, sets, .. } = analysis;
    let productions = grammar.rules[from].productions.iter().map(|&id| &grammar.productions[id]);
    let starts = productions.filter_map(|production| {
        let leading = sets::leading(&sets.nullable, &production.symbols);
        Some((production, leading.iter().rposition(|&symbol| symbol == Symbol::Rule(to))?))
    });
    starts.min_by_key(|&(_, position)| position == 0)
}
