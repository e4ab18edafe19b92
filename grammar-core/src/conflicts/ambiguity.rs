//! Explains the ambiguities that can be proven in a grammar whose parser follows several ways.

use super::budget::Budget;
use super::causes::{self, Cause};
use super::example::{self, UNIFY_STEPS};
use super::explanation::Explanation;
use super::findings::{Finding, Inquiry};
use super::fixes::FixSearch;
use super::parses::Unmarked;
use super::proof::Judge;
use super::unify::Pruning;
use super::wording::SHOWN;
use super::{soft, ties};
use crate::select::Parser;
use crate::support::collections::CollectVec;
use crate::syntax::Backend;

/// The steps of the search among forks, which every build of the grammar pays for.
const FORK_STEPS: usize = 100_000;
/// The steps of the search that the macro makes under `backtrack`.
const BACKTRACK_STEPS: usize = 30_000;
/// The steps of the search that only `grammar check` makes.
const CHECK_STEPS: usize = 400_000;

/// The ambiguities that the macro reports.
pub(super) fn in_build<'p>(inquiry: &Inquiry, parser: &'p Parser) -> Vec<Finding<'p>> {
    if parser.backend == Backend::Backtrack {
        in_backtracking(inquiry, parser)
    } else {
        search(inquiry, parser, FORK_STEPS)
    }
}

/// The ambiguities that a longer search finds, without those that the macro reports.
pub(super) fn in_check<'p>(inquiry: &Inquiry, parser: &'p Parser) -> Vec<Finding<'p>> {
    let known = in_build(inquiry, parser);
    let mut findings = search(inquiry, parser, CHECK_STEPS);
    findings.retain(|finding| known.iter().all(|known| known.cause.signatures.is_disjoint(&finding.cause.signatures)));
    findings
}

fn judge<'a>(inquiry: &Inquiry<'a>, parser: &Parser) -> Judge<'a> {
    let unmarked = if parser.backend == Backend::Backtrack { Unmarked::AllActions } else { Unmarked::FirstAction };
    Judge::of_ties(inquiry.graph, inquiry.lexing, unmarked)
}

fn search<'p>(inquiry: &Inquiry, parser: &'p Parser, steps: usize) -> Vec<Finding<'p>> {
    let judge = judge(inquiry, parser);
    let budget = &mut Budget::new(steps);
    let mut findings = Vec::new();
    for &token in parser.forking_tokens.iter().filter(|_| parser.can_fork()) {
        let Some(fallback) = inquiry.lexing.fallback(token) else { continue };
        let share = steps / 8 / parser.forking_tokens.len();
        if let Some(example) = budget.lend(share, |budget| soft::tie(&judge, [token, fallback], budget)) {
            inquiry.finding(Cause::of_token(&parser.analysis, token), Some(example)).join(&mut findings);
        }
    }
    let followed = parser.analysis.table.conflicts().filter(|it| it.is_fork || parser.backend == Backend::Backtrack);
    for group in ties::search(&judge, &followed.collect_vec(), budget) {
        if group.example.is_some() {
            inquiry.finding(Cause::of_bottom_up(&parser.analysis, group.conflicts), group.example).join(&mut findings);
        }
    }
    findings.truncate(SHOWN);
    findings
}

/// One short unifying search for each cause, without pruning.
///
/// This is weaker than [`search`], and has to stay so: a grammar that builds without a warning must go on doing so.
fn in_backtracking<'p>(inquiry: &Inquiry, parser: &'p Parser) -> Vec<Finding<'p>> {
    let judge = judge(inquiry, parser);
    let causes = causes::bottom_up(&parser.analysis, parser.analysis.table.conflicts());
    let budget = &mut Budget::new(BACKTRACK_STEPS);
    let steps = (BACKTRACK_STEPS / causes.len().max(1)).clamp(UNIFY_STEPS / 40, UNIFY_STEPS / 6);
    let mut findings = Vec::new();
    for cause in causes {
        if budget.spend(inquiry.survey_steps()).is_some()
            && let Some(example) = example::ambiguous(&judge, &cause.pairs(inquiry.graph), Pruning::None, steps, budget)
        {
            inquiry.finding(cause, Some(example)).join(&mut findings);
        }
    }
    findings.truncate(SHOWN);
    findings
}

/// `findings` with their fixes. A fork is there to be settled by a preference, so that is offered first.
pub(super) fn explain(
    inquiry: &Inquiry,
    parser: &Parser,
    findings: &[Finding],
    mut fixes: FixSearch,
) -> Vec<Explanation> {
    let explain = |finding: &Finding| {
        let Finding { cause, example, .. } = finding;
        let fix = example.as_ref().and_then(|example| match parser.backend {
            Backend::Backtrack => fixes.remove_reading(cause, example).or_else(|| fixes.prefer(cause, example)),
            _ => fixes.prefer(cause, example).or_else(|| fixes.remove_reading(cause, example)),
        });
        inquiry.explanation(finding, fix)
    };
    findings.iter().map(explain).collect_vec()
}
