//! Builds the parser that a grammar's options ask for, or says why there is none.
//!
//! Every back end starts from an [`Analysis`]: the grammar with enough of its sugar expanded, and its LR table. The
//! bottom-up back ends take it if its only conflicts are forks. The top-down ones go on to rewrite the grammar.

mod inline;
mod levels;
mod markers;

use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::lexer::Lexer;
use crate::lr::{self, Conflict, Fork, Forking, Table};
use crate::model::sets::Sets;
use crate::model::{Grammar, RuleKind};
use crate::select::inline::Expansion;
use crate::support::collections::{CollectVec, Order};
use crate::support::graph;
use crate::support::ids::{Id, RuleId, TokenId};
use crate::syntax::Backend;
use crate::topdown::{Obstacle, TopDown};

/// A grammar with its sugar expanded, and its LR table.
///
/// Every back end has this table at run time too: errors, trees and recovery come from it. `backtrack` asks it
/// only about precedence, and for errors if it has no conflict.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The expanded grammar. Its rule, token and alternative ids are those of the unexpanded one, except that it may
    /// have further copies of rules: [`Grammar::original_rule`] is valid in both.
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
    /// Present if it is run top-down. For tokens that need the LR automaton, a top-down back end only checks the grammar.
    pub top_down: Option<TopDown>,
    /// The `#[fork]` tokens that the grammar can, in some place, take both as themselves and as the next best token.
    pub forking_tokens: Vec<TokenId>,
}

impl Parser {
    /// The cells of the LR table in which the parser follows several actions, in order of state and token. The rows
    /// of the table hold only the first action of each. The top-down back ends have none.
    pub fn forks(&self) -> Vec<Fork> {
        self.analysis.table.forks(&self.analysis.grammar)
    }

    /// Whether it parses by a top-down search that backtracks.
    pub fn backtracks(&self) -> bool {
        self.backend == Backend::Backtrack && self.top_down.is_some()
    }

    /// Whether some input makes the LR parser follow more than one way.
    pub fn can_fork(&self) -> bool {
        self.top_down.is_none() && !(self.forking_tokens.is_empty() && self.forks().is_empty())
    }

    /// Whether the LR table alone, with its forks, parses as this does. Only under `backtrack` may it not.
    pub fn is_deterministic(&self) -> bool {
        let Analysis { grammar, table, .. } = &self.analysis;
        !self.backtracks() || table.conflicts().next().is_none() && !lr::has_hidden_left_recursion(grammar)
    }
}

/// Why a back end does not take a grammar.
#[derive(Clone, Debug)]
pub enum Rejection {
    /// The LR table has conflicts that are not forks, or not the number that `#![conflicts]` expects.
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
        let forking = forking(backend);
        // Expanding sugar would hide what `#![no_rewrite]` asks to see, so then only precedence may call for it.
        let strict = !grammar.options.rewrite && !matches!(backend, Backend::Lalr | Backend::Lr1 | Backend::Glr);
        let ranked = if strict { holds_ranked_token(grammar) } else { Vec::new() };
        let allowed = |rule: RuleId| !strict || ranked[rule.index()];
        let mut expansion = Expansion::new(grammar);
        let mut analysis = Self::lalr(expansion.apply(grammar)?, forking)?;
        loop {
            let before = expansion.clone();
            analysis.grow(&mut expansion, grammar, &allowed);
            if expansion == before {
                analysis.inherit_levels(&mut expansion, backend);
            }
            if expansion == before {
                break;
            }
            match expansion.apply(grammar).and_then(|expanded| Self::lalr(expanded, forking)) {
                Ok(expanded) => analysis = expanded,
                // The conflicts say more than the limit would.
                Err(_) if analysis.table.conflicts().next().is_some() => break,
                Err(limit) => return Err(limit),
            }
        }
        if backend != Backend::Lalr && (backend != Backend::Backtrack || analysis.table.uses_precedence()) {
            let refined =
                lr::refine(&analysis.grammar, &analysis.sets, &analysis.table, forking).map_err(past_limit)?;
            analysis.table = refined.unwrap_or(analysis.table);
        }
        Ok(analysis)
    }

    fn lalr(grammar: Grammar, forking: Forking) -> Result<Self, Box<Diagnostic>> {
        let sets = Sets::new(&grammar);
        let table = lr::lalr(&grammar, &sets, forking).map_err(past_limit)?;
        Ok(Self { grammar, sets, table })
    }

    /// Adds to `expansion` of the `written` grammar the sugar that this table's conflicts may be due to.
    fn grow(&self, expansion: &mut Expansion, written: &Grammar, allowed: &impl Fn(RuleId) -> bool) {
        let grow = |expansion: &mut Expansion, conflicts: Vec<&Conflict>| {
            let mut reduced = conflicts.iter().flat_map(|conflict| &conflict.reductions).copied().collect_vec();
            reduced.order();
            reduced.dedup();
            reduced.into_iter().for_each(|production| expansion.grow(&self.grammar, production, allowed));
        };
        // A fork parses the same whether its sugar is expanded or not, unless precedence could then settle it.
        let is_optional = |it: &&Conflict| it.is_fork && self.grammar.tokens[it.token].level.is_none();
        let (optional, required): (Vec<_>, Vec<_>) = self.table.all_conflicts.iter().partition(is_optional);
        grow(expansion, required);
        let mut wanted = expansion.clone();
        grow(&mut wanted, optional);
        if wanted != *expansion {
            expansion.adopt_affordable(wanted, written);
        }
    }

    /// Asks `expansion` for the levels that reductions lack, where they conflict with shifting a token that has one.
    fn inherit_levels(&self, expansion: &mut Expansion, backend: Backend) {
        let conflicts =
            self.table.conflicts().filter(|it| it.survivors.shift && self.grammar.tokens[it.token].level.is_some());
        let mut reduced = conflicts.flat_map(|conflict| &conflict.survivors.reductions).copied().collect_vec();
        reduced.order();
        reduced.dedup();
        reduced.into_iter().for_each(|production| expansion.inherit_level(&self.grammar, production, backend));
    }

    /// The `#[fork]` tokens that this table can, in some place, take both as themselves and as the next best token.
    fn forking_tokens(&self, lexer: &Lexer) -> Vec<TokenId> {
        let Self { grammar, table, .. } = self;
        let mut marked = grammar.tokens.ids().filter(|&token| grammar.tokens[token].fork).collect_vec();
        if !marked.is_empty() {
            let below = table.automaton.predecessors();
            marked.retain(|&token| {
                lexer.fallbacks(grammar, token).iter().any(|fallback| {
                    // Skipped text fits wherever the token does.
                    let other = if grammar.tokens[fallback].ignored { token } else { fallback };
                    lr::can_shift_both(grammar, table, &below, [token, other])
                })
            });
        }
        marked
    }
}

fn forking(backend: Backend) -> Forking {
    match backend {
        Backend::Glr => Forking::Always,
        Backend::Lalr | Backend::Lr1 => Forking::WhereMarked,
        _ => Forking::Never,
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
    match backend {
        Some(backend @ (Backend::Lalr | Backend::Lr1 | Backend::Glr)) => {
            bottom_up(analyse(grammar, backend)?, lexer, backend)
        }
        // Preferences and tokens with several readings have one implementation, which is that of forks.
        Some(Backend::Backtrack) if needs_forks(grammar) => {
            bottom_up(analyse(grammar, Backend::Glr)?, lexer, Backend::Backtrack)
        }
        Some(backend) => {
            let parser = top_down(analyse(grammar, backend)?, lexer, backend)?;
            Ok(if grammar.has_contextual_tokens() { Parser { top_down: None, ..parser } } else { parser })
        }
        None => auto(grammar, lexer),
    }
}

fn needs_forks(grammar: &Grammar) -> bool {
    grammar.has_preferences() || grammar.has_contextual_tokens() || grammar.tokens.iter().any(|token| token.fork)
}

fn analyse(grammar: &Grammar, backend: Backend) -> Result<Analysis, Box<Rejection>> {
    Analysis::new(grammar, backend).map_err(|limit| Box::new(Rejection::Limit(*limit)))
}

/// The fastest back end that takes the grammar: `descent`, else `lr1`, else `glr` with forks only where marked.
fn auto(grammar: &Grammar, lexer: &Lexer) -> Result<Parser, Box<Rejection>> {
    // The two back ends share one analysis, except that under `#![no_rewrite]` `descent` expands less sugar.
    let is_shared = grammar.options.rewrite;
    let analysis = analyse(grammar, if is_shared { Backend::Lr1 } else { Backend::Descent })?;
    if analysis.table.conflicts().next().is_none()
        && !grammar.has_contextual_tokens()
        && analysis.forking_tokens(lexer).is_empty()
        && let Ok(top_down) = TopDown::new(&analysis.grammar, lexer, Backend::Descent)
        && top_down.conflicts.is_empty()
    {
        return Ok(Parser {
            backend: Backend::Descent,
            analysis,
            top_down: Some(top_down),
            forking_tokens: Vec::new(),
        });
    }
    let parser = bottom_up(if is_shared { analysis } else { analyse(grammar, Backend::Lr1)? }, lexer, Backend::Lr1)?;
    Ok(if parser.can_fork() { Parser { backend: Backend::Glr, ..parser } } else { parser })
}

fn bottom_up(analysis: Analysis, lexer: &Lexer, backend: Backend) -> Result<Parser, Box<Rejection>> {
    let expected = analysis.grammar.options.conflicts.filter(|_| backend == Backend::Lalr);
    if analysis.table.unmarked_conflict_counts() == expected.map(|(counts, _)| counts).unwrap_or_default() {
        Ok(Parser { backend, forking_tokens: analysis.forking_tokens(lexer), analysis, top_down: None })
    } else {
        Err(Rejection::BottomUp(analysis).into())
    }
}

fn top_down(analysis: Analysis, lexer: &Lexer, backend: Backend) -> Result<Parser, Box<Rejection>> {
    let top_down = match TopDown::new(&analysis.grammar, lexer, backend) {
        Ok(top_down) => top_down,
        // It is the conflicts that made the rewriting grow, and they say more than the limit would.
        Err(Obstacle::Limit(_)) if backend != Backend::Backtrack && analysis.table.conflicts().next().is_some() => {
            return Err(Rejection::BottomUp(analysis).into());
        }
        Err(obstacle) => return Err(Rejection::Obstacle(analysis, obstacle).into()),
    };
    if backend == Backend::Backtrack {
        let forking_tokens = analysis.forking_tokens(lexer);
        return Ok(Parser { backend, analysis, top_down: Some(top_down), forking_tokens });
    }
    if !top_down.conflicts.is_empty() {
        return Err(Rejection::TopDown(analysis, top_down).into());
    }
    let parser = bottom_up(analysis, lexer, backend)?;
    match parser.forking_tokens.first() {
        Some(&token) => Err(Rejection::Obstacle(parser.analysis, Obstacle::ForkToken(token)).into()),
        None => Ok(Parser { top_down: Some(top_down), ..parser }),
    }
}
