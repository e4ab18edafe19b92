//! Builds the parser that a grammar's options ask for, or says why there is none.

mod inline;

use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::lexer::Lexer;
use crate::lr::{self, Table};
use crate::model::sets::Sets;
use crate::model::{Grammar, RuleKind};
use crate::select::inline::Expansion;
use crate::support::collections::{CollectVec, Order};
use crate::support::graph;
use crate::support::ids::{Id, RuleId};
use crate::syntax::Backend;
use crate::topdown::{Obstacle, TopDown};

/// A grammar with its sugar expanded, and its LR table.
///
/// Every back end has this table at run time too: errors, trees and recovery come from it. `backtrack` asks it
/// only about precedence, and for errors if it has no conflict.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The expanded grammar. Its rule, token and alternative ids are those of the unexpanded one.
    pub grammar: Grammar,
    /// Its sets.
    pub sets: Sets,
    /// LALR(1) under `lalr`, and under `backtrack` without precedence; otherwise as strong as canonical LR(1).
    pub table: Table,
}

/// A parser that works.
#[derive(Clone, Debug)]
pub struct Parser {
    /// Its back end.
    pub backend: Backend,
    /// Its grammar and LR table.
    pub analysis: Analysis,
    /// Present for the top-down back ends.
    pub top_down: Option<TopDown>,
}

impl Parser {
    /// Whether the LR table alone parses as this does. Only under `backtrack` may it not.
    pub fn is_deterministic(&self) -> bool {
        let Analysis { grammar, table, .. } = &self.analysis;
        self.backend != Backend::Backtrack
            || table.conflicts().next().is_none() && !lr::has_hidden_left_recursion(grammar)
    }
}

/// Why a back end does not take a grammar.
#[derive(Clone, Debug)]
pub enum Rejection {
    /// The LR table has conflicts, or not the number that `#![conflicts]` expects.
    BottomUp(Analysis),
    /// The top-down parser has conflicts.
    TopDown(Analysis, TopDown),
    /// There is no top-down parser.
    Obstacle(Analysis, Obstacle),
    /// The grammar is past a limit.
    Limit(Diagnostic),
}

impl Analysis {
    /// Analyses `grammar`, which has passed the checks, for `backend`.
    pub fn new(grammar: &Grammar, backend: Backend) -> Result<Self, Box<Diagnostic>> {
        // Expanding sugar would hide what `#![no_rewrite]` asks to see, so then only precedence may call for it.
        let strict = !grammar.options.rewrite && !matches!(backend, Backend::Lalr | Backend::Lr1 | Backend::Glr);
        let ranked = if strict { holds_ranked_token(grammar) } else { Vec::new() };
        let allowed = |rule: RuleId| !strict || ranked[rule.index()];
        let mut expansion = Expansion::new(grammar);
        let mut analysis = Self::lalr(expansion.apply(grammar)?)?;
        loop {
            let before = expansion.clone();
            let mut reduced =
                analysis.table.all_conflicts.iter().flat_map(|conflict| conflict.reductions.clone()).collect_vec();
            reduced.order();
            reduced.dedup();
            reduced.into_iter().for_each(|production| expansion.grow(&analysis.grammar, production, &allowed));
            if expansion == before {
                break;
            }
            match expansion.apply(grammar).and_then(Self::lalr) {
                Ok(expanded) => analysis = expanded,
                // The conflicts say more than the limit would.
                Err(_) if analysis.table.conflicts().next().is_some() => break,
                Err(limit) => return Err(limit),
            }
        }
        if backend != Backend::Lalr && (backend != Backend::Backtrack || analysis.table.uses_precedence()) {
            let refined = lr::refine(&analysis.grammar, &analysis.sets, &analysis.table).map_err(past_limit)?;
            analysis.table = refined.unwrap_or(analysis.table);
        }
        Ok(analysis)
    }

    fn lalr(grammar: Grammar) -> Result<Self, Box<Diagnostic>> {
        let sets = Sets::new(&grammar);
        let table = lr::lalr(&grammar, &sets).map_err(past_limit)?;
        Ok(Self { grammar, sets, table })
    }
}

fn past_limit(limit: crate::diagnostic::limits::Exceeded) -> Box<Diagnostic> {
    problems::past_limit(Span::call_site(), limit).into()
}

/// Whether each rule is sugar with a token in it that has a precedence level.
fn holds_ranked_token(grammar: &Grammar) -> Vec<bool> {
    let mut users = vec![Vec::new(); grammar.rules.len()];
    let mut holders = Vec::new();
    for production in grammar.productions.iter().filter(|p| matches!(grammar.rules[p.rule].kind, RuleKind::Sugar)) {
        for symbol in &production.symbols {
            symbol.rule().into_iter().for_each(|rule| users[rule.index()].push(production.rule.index()));
            holders
                .extend(symbol.token().and_then(|token| grammar.tokens[token].level).map(|_| production.rule.index()));
        }
    }
    graph::reachable(&users, holders)
}

/// Builds the parser for `backend`, or with `None` the one that `auto` picks.
pub fn select(grammar: &Grammar, lexer: &Lexer, backend: Option<Backend>) -> Result<Parser, Box<Rejection>> {
    let analyse = |backend| Analysis::new(grammar, backend).map_err(|limit| Box::new(Rejection::Limit(*limit)));
    match backend {
        Some(backend @ (Backend::Lalr | Backend::Lr1 | Backend::Glr)) => bottom_up(analyse(backend)?, backend),
        Some(backend) => top_down(analyse(backend)?, lexer, backend),
        None => {
            let analysis = analyse(Backend::Descent)?;
            let analysis = if analysis.table.conflicts().next().is_some() {
                analysis
            } else {
                match TopDown::new(&analysis.grammar, lexer, Backend::Descent) {
                    Ok(parser) if parser.conflicts.is_empty() => {
                        return Ok(Parser { backend: Backend::Descent, analysis, top_down: Some(parser) });
                    }
                    _ => analysis,
                }
            };
            bottom_up(if grammar.options.rewrite { analysis } else { analyse(Backend::Lr1)? }, Backend::Lr1)
        }
    }
}

fn bottom_up(analysis: Analysis, backend: Backend) -> Result<Parser, Box<Rejection>> {
    let expected = analysis.grammar.options.conflicts.filter(|_| backend == Backend::Lalr);
    if analysis.table.conflict_counts() == expected.map(|(counts, _)| counts).unwrap_or_default() {
        Ok(Parser { backend, analysis, top_down: None })
    } else {
        Err(Rejection::BottomUp(analysis).into())
    }
}

fn top_down(analysis: Analysis, lexer: &Lexer, backend: Backend) -> Result<Parser, Box<Rejection>> {
    match TopDown::new(&analysis.grammar, lexer, backend) {
        Err(obstacle) => Err(Rejection::Obstacle(analysis, obstacle).into()),
        Ok(parser) if backend == Backend::Backtrack => Ok(Parser { backend, analysis, top_down: Some(parser) }),
        Ok(parser) if !parser.conflicts.is_empty() => Err(Rejection::TopDown(analysis, parser).into()),
        Ok(parser) => Ok(Parser { top_down: Some(parser), ..bottom_up(analysis, backend)? }),
    }
}
