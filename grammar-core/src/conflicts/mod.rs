//! Explains why a back end rejects a grammar.
//!
//! Conflicts are grouped by cause (`causes`). Each cause gets an example (`example`), which is drawn in the
//! author's terms (`derivation`), and a fix that has been tried (`fixes`). The result is an [`Explanation`],
//! which `wording` turns into an error.

mod budget;
mod causes;
mod derivation;
mod example;
mod explanation;
mod findings;
mod fixes;
mod levels;
mod obstacles;
mod openings;
mod partial;
mod proof;
mod samples;
mod shortest;
mod state_graph;
mod unify;
mod wording;

pub use explanation::{Derivation, Explanation, Fix, Kind, Place, Reading, Verdict};

use crate::diagnostic::{Diagnostic, Lint};
use crate::lexer::Lexer;
use crate::model::Grammar;
use crate::select::{Analysis, Parser, Rejection};
use crate::support::collections::CollectVec;
use crate::syntax::Backend;
use budget::Budget;
use findings::{Inquiry, Report};
use fixes::FixSearch;
use state_graph::StateGraph;

/// The errors for `rejection`. `grammar` is the unexpanded grammar, whose options name the back end.
pub fn explain(grammar: &Grammar, lexer: &Lexer, rejection: &Rejection) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    match rejection {
        Rejection::Limit(diagnostic) => return vec![diagnostic.clone()],
        Rejection::Obstacle(analysis, obstacle) => {
            let mut fixes = FixSearch::new(grammar, lexer, analysis, None, Some(top_down_backend(grammar)));
            return obstacles::explain(analysis, obstacle, &mut fixes);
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
    // The searches for examples assume that a derivation cannot grow without reading.
    if grammar.has_cycle() {
        return Report::default();
    }
    match rejection {
        Rejection::BottomUp(analysis) => {
            let fixes = FixSearch::new(grammar, lexer, analysis, None, grammar.options.backend);
            Inquiry::new(grammar, lexer, &StateGraph::new(analysis)).conflicts(causes::bottom_up(analysis), fixes)
        }
        Rejection::TopDown(analysis, parser) => {
            let fixes = FixSearch::new(grammar, lexer, analysis, Some(parser), Some(top_down_backend(grammar)));
            let causes = causes::top_down(&analysis.grammar, parser);
            Inquiry::new(grammar, lexer, &StateGraph::new(analysis)).conflicts(causes, fixes)
        }
        Rejection::Obstacle(..) | Rejection::Limit(_) => Report::default(),
    }
}

fn top_down_backend(grammar: &Grammar) -> Backend {
    grammar
        .options
        .backend
        .filter(|backend| !matches!(backend, Backend::Lalr | Backend::Lr1 | Backend::Glr))
        .unwrap_or(Backend::Descent)
}

/// Warnings for the ambiguities that can be proven in a `backtrack` grammar.
pub fn ambiguities(grammar: &Grammar, lexer: &Lexer, parser: &Parser) -> Vec<Diagnostic> {
    let causes = causes::bottom_up(&parser.analysis);
    if causes.is_empty() || grammar.options.allowed.contains(&Lint::Ambiguity) {
        return Vec::new();
    }
    let fixes = FixSearch::new(grammar, lexer, &parser.analysis, None, Some(parser.backend));
    let proven = Inquiry::new(grammar, lexer, &StateGraph::new(&parser.analysis)).ambiguities(causes, fixes);
    proven.iter().map(Explanation::warning).collect_vec()
}

/// For each of `analysis.table.conflicts()`, whether a search of its own proves it ambiguous.
///
/// This measures the search. Errors need only one example for each cause.
pub fn proven_ambiguous(analysis: &Analysis) -> Vec<bool> {
    let graph = StateGraph::new(analysis);
    let is_proven = |conflict| {
        let pairs = causes::bottom_up_pairs(analysis, conflict);
        let steps = example::UNIFY_STEPS;
        example::ambiguous(&graph, &pairs, steps, &mut Budget::new(steps)).is_some()
    };
    analysis.table.conflicts().map(is_proven).collect_vec()
}
