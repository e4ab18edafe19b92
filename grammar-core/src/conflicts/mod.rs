//! Explains conflicts, forks and ambiguities in the author's own terms.
//!
//! | Stage | Modules |
//! | --- | --- |
//! | Group the cells of a table by their cause | `causes` |
//! | Find an example: two derivations that part there | `example`, by `state_graph` and `unify`; `ties`, `soft` |
//! | Check that an ambiguity is real | `proof`, by `parses` and `lexing` |
//! | Find a fix, and try it | `fixes`, by `trials`, `levels`, `marks`, `prefer` and `losses` |
//! | Put it together as an [`Explanation`] | `findings`; `errors` for conflicts, `ambiguity` for forks |
//! | Word it and draw it | `wording`, `derivation`, `drawing` |
//!
//! Ambiguity cannot be decided, so every search has a `budget` of steps. Finding nothing proves nothing.

mod ambiguity;
mod budget;
mod causes;
mod contrast;
mod derivation;
mod drawing;
mod errors;
mod example;
mod explanation;
mod findings;
mod fixes;
mod levels;
mod lexing;
mod losses;
mod marks;
mod obstacles;
mod openings;
mod parses;
mod partial;
mod prefer;
mod proof;
mod samples;
mod shortest;
mod soft;
mod state_graph;
mod ties;
mod trials;
mod unify;
mod variations;
mod wording;

pub use explanation::{Derivation, Explanation, Fix, HiddenName, Kind, Place, Reading, Verdict};

use crate::diagnostic::{Diagnostic, Lint};
use crate::lexer::Lexer;
use crate::model::{Grammar, Token};
use crate::select::{Analysis, Parser, Rejection};
use crate::support::collections::CollectVec;
use crate::syntax::Backend;
use budget::Budget;
use causes::Cause;
use errors::Report;
use findings::{Finding, Inquiry};
use fixes::FixSearch;
use lexing::Lexing;
use proof::Judge;
use state_graph::StateGraph;
use trials::{Target, Trials};
use unify::Pruning;

/// The most causes of forks that get an example.
const FORKS_SHOWN: usize = 100;
/// The steps of a search for an input in which a soft token and its fallback both fit.
const SOFT_STEPS: usize = 20_000;

/// The errors for `rejection`. `grammar` is the unexpanded grammar, whose options name the back end.
pub fn explain(grammar: &Grammar, lexer: &Lexer, rejection: &Rejection) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    match rejection {
        Rejection::Limit(diagnostic) => return vec![diagnostic.clone()],
        Rejection::Obstacle(analysis, obstacle) => {
            let mut trials =
                Trials::new(grammar, lexer, analysis, Some(top_down_backend(grammar)), Target::Errors(None));
            return obstacles::explain(analysis, obstacle, &mut trials);
        }
        Rejection::BottomUp(analysis) => {
            if let Some((expected, span)) = grammar.options.conflicts {
                let found = analysis.table.unmarked_conflict_counts();
                errors.push(wording::wrong_counts(span, expected, found));
                if found.shift_reduce <= expected.shift_reduce && found.reduce_reduce <= expected.reduce_reduce {
                    return errors;
                }
            }
        }
        Rejection::TopDown(..) => {}
    }
    let Report { explanations, unexplained } = report(grammar, lexer, rejection);
    errors.extend(explanations.iter().map(Explanation::diagnostic));
    errors.extend(unexplained.first().map(|&span| wording::more_conflicts(span, unexplained.len())));
    errors
}

/// The conflicts behind `rejection` as data, in the order that [`explain`] reports them.
pub fn explanations(grammar: &Grammar, lexer: &Lexer, rejection: &Rejection) -> Vec<Explanation> {
    report(grammar, lexer, rejection).explanations
}

fn report(grammar: &Grammar, lexer: &Lexer, rejection: &Rejection) -> Report {
    let (analysis, top_down, backend) = match rejection {
        Rejection::BottomUp(analysis) => (analysis, None, grammar.options.backend),
        Rejection::TopDown(analysis, parser) => (analysis, Some(parser), Some(top_down_backend(grammar))),
        Rejection::Obstacle(..) | Rejection::Limit(_) => return Report::default(),
    };
    let causes = match top_down {
        Some(parser) => causes::top_down(&analysis.grammar, parser),
        None => causes::bottom_up(analysis, analysis.table.unmarked_conflicts()),
    };
    inquire(grammar, lexer, analysis, |inquiry| {
        let trials = Trials::new(grammar, lexer, analysis, backend, Target::Errors(top_down));
        errors::report(inquiry, causes, FixSearch::new(inquiry.graph, inquiry.lexing, trials))
    })
}

fn top_down_backend(grammar: &Grammar) -> Backend {
    let is_top_down = |backend: &Backend| matches!(backend, Backend::Ll1 | Backend::Backtrack);
    grammar.options.backend.filter(is_top_down).unwrap_or(Backend::Descent)
}

fn inquire<T: Default>(grammar: &Grammar, lexer: &Lexer, analysis: &Analysis, work: impl FnOnce(&Inquiry) -> T) -> T {
    // The searches for examples assume that a derivation cannot grow without reading.
    if grammar.has_cycle() {
        return T::default();
    }
    work(&Inquiry::new(grammar, &StateGraph::new(analysis), &Lexing::new(grammar, lexer)))
}

/// The ambiguities that can be proven, and that nothing settles: errors in forks, and warnings under `backtrack`.
pub fn ambiguities(grammar: &Grammar, lexer: &Lexer, parser: &Parser) -> Vec<Diagnostic> {
    let report = |explanation: &Explanation| match parser.backend {
        Backend::Backtrack => explanation.ambiguity().warning(Lint::Ambiguity),
        _ => explanation.ambiguous_fork(),
    };
    explain_ambiguities(grammar, lexer, parser, ambiguity::in_build).iter().map(report).collect_vec()
}

/// Warnings for the ambiguities that [`ambiguities`] misses, and a search that is too slow for every build finds.
pub fn further_ambiguities(grammar: &Grammar, lexer: &Lexer, parser: &Parser) -> Vec<Diagnostic> {
    let explanations = explain_ambiguities(grammar, lexer, parser, ambiguity::in_check);
    explanations.iter().map(|explanation| explanation.ambiguity().warning(Lint::Ambiguity)).collect_vec()
}

fn explain_ambiguities(
    grammar: &Grammar,
    lexer: &Lexer,
    parser: &Parser,
    search: for<'p> fn(&Inquiry, &'p Parser) -> Vec<Finding<'p>>,
) -> Vec<Explanation> {
    let options = &grammar.options;
    let backtracks = parser.backend == Backend::Backtrack && parser.analysis.table.conflicts().next().is_some();
    if options.first_reading_wins || options.allowed.contains(&Lint::Ambiguity) || !(backtracks || parser.can_fork()) {
        return Vec::new();
    }
    inquire(grammar, lexer, &parser.analysis, |inquiry| {
        let findings = search(inquiry, parser);
        if findings.is_empty() {
            return Vec::new();
        }
        let trials = Trials::new(grammar, lexer, &parser.analysis, options.backend, Target::Ambiguities);
        ambiguity::explain(inquiry, parser, &findings, FixSearch::new(inquiry.graph, inquiry.lexing, trials))
    })
}

/// The forks of `parser`, one for each cause: those in its table, and then its tokens. None has a fix.
///
/// [`Verdict::Ambiguous`] says here that both ways can succeed, even if a preference then chooses between them.
pub fn forks(grammar: &Grammar, lexer: &Lexer, parser: &Parser) -> Vec<Explanation> {
    if !parser.can_fork() {
        return Vec::new();
    }
    let analysis = &parser.analysis;
    inquire(grammar, lexer, analysis, |inquiry| {
        let causes = causes::bottom_up(analysis, analysis.table.conflicts().filter(|conflict| conflict.is_fork));
        let mut findings = inquiry.examine(causes, FORKS_SHOWN);
        let judge = Judge::of_derivations(inquiry.graph, Some(inquiry.lexing));
        for &token in &parser.forking_tokens {
            let example = inquiry.lexing.fallback(token).and_then(|fallback| {
                let tokens = [token, fallback];
                soft::tie(&judge, tokens, &mut Budget::new(SOFT_STEPS))
                    .or_else(|| soft::divergent(&judge, tokens, &mut Budget::new(SOFT_STEPS)))
            });
            findings.push(inquiry.finding(Cause::of_token(analysis, token), example));
        }
        findings.iter().map(|finding| inquiry.explanation(finding, None)).collect_vec()
    })
}

/// The soft keywords without `#[fork]` that make some input a syntax error, by hiding the name that it needs.
pub fn hidden_names(grammar: &Grammar, lexer: &Lexer, parser: &Parser) -> Vec<HiddenName> {
    let can_hide = |token: &Token| lexing::always_hides(token) && token.literal().is_some();
    if !grammar.tokens.iter().any(can_hide) {
        return Vec::new();
    }
    inquire(grammar, lexer, &parser.analysis, |Inquiry { graph, lexing, .. }| {
        let judge = Judge::of_derivations(graph, Some(lexing));
        let hidden_name = |soft| {
            let hidden = lexing.fallback(soft)?;
            let place = soft::hidden(&judge, [soft, hidden], &mut Budget::new(SOFT_STEPS))?;
            Some(HiddenName {
                span: grammar.tokens[soft].span,
                soft: grammar.token_name(soft),
                hidden: grammar.token_name(hidden),
                text: lexing.samples.text(soft).to_owned(),
                example: lexing.samples.input(place.sentence.tokens.into_iter()),
            })
        };
        grammar.tokens.ids().filter(|&id| can_hide(&grammar.tokens[id])).filter_map(hidden_name).collect_vec()
    })
}

/// For each of `analysis.table.conflicts()`, whether a search of its own proves it ambiguous.
///
/// This measures the search. Errors need only one example for each cause.
pub fn proven_ambiguous(analysis: &Analysis) -> Vec<bool> {
    let graph = StateGraph::new(analysis);
    let judge = Judge::of_derivations(&graph, None);
    let is_proven = |conflict| {
        let pairs = causes::bottom_up_pairs(analysis, conflict);
        let steps = example::UNIFY_STEPS;
        example::ambiguous(&judge, &pairs, Pruning::LeftCorners, steps, &mut Budget::new(steps)).is_some()
    };
    analysis.table.conflicts().map(is_proven).collect_vec()
}
