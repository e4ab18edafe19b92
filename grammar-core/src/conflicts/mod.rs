//! Explains why a back end rejects a grammar.

mod explanation;

pub use explanation::{Derivation, Explanation, Fix, Kind, Place, Reading, Verdict};

use crate::diagnostic::{Diagnostic, Span};
use crate::lexer::Lexer;
use crate::model::Grammar;
use crate::select::{Parser, Rejection};

/// The errors for `rejection`. `grammar` is the unexpanded grammar.
pub fn explain(_grammar: &Grammar, _lexer: &Lexer, rejection: &Rejection) -> Vec<Diagnostic> {
    let error = |span, message| Diagnostic::error("conflict", span, message);
    match rejection {
        Rejection::Limit(diagnostic) => vec![diagnostic.clone()],
        Rejection::Obstacle(_, obstacle) => vec![error(Span::call_site(), format!("{obstacle:?}"))],
        Rejection::BottomUp(analysis) => {
            let grammar = &analysis.grammar;
            let mut errors = vec![error(Span::call_site(), format!("{:?}", analysis.table.conflict_counts()))];
            errors.extend(analysis.table.conflicts().take(10).map(|contest| {
                let alternative = grammar.productions[contest.reductions[0]].alternative;
                error(
                    grammar.alternatives[alternative].span,
                    format!("conflict on {}", grammar.token_name(contest.token)),
                )
            }));
            errors
        }
        Rejection::TopDown(analysis, parser) => (parser.conflicts.iter())
            .map(|conflict| {
                let span = analysis.grammar.rules[parser.plan.choices[conflict.choice].routine].span;
                let tokens: Vec<_> = conflict.tokens.iter().map(|token| analysis.grammar.token_name(token)).collect();
                error(span, format!("LL(1) conflict on {}", tokens.join(" ")))
            })
            .collect(),
    }
}

/// Warnings for the ambiguities that can be proven in a `backtrack` grammar.
pub fn ambiguities(_grammar: &Grammar, _lexer: &Lexer, _parser: &Parser) -> Vec<Diagnostic> {
    Vec::new()
}
