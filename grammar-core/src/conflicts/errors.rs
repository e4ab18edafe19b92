//! Explains the conflicts for which a back end rejects a grammar, each cause with a fix that has been tried.

use super::causes::Cause;
use super::explanation::{Explanation, Verdict};
use super::findings::{Finding, Inquiry};
use super::fixes::FixSearch;
use super::marks::Names;
use super::wording::SHOWN;
use crate::diagnostic::Span;
use crate::support::collections::{CollectVec, Order, SortedMap};
use std::cmp::Reverse;

#[derive(Default)]
pub(super) struct Report {
    pub explanations: Vec<Explanation>,
    /// Where each of the causes past the limit is.
    pub unexplained: Vec<Span>,
}

/// Explains `causes`, as far as the limits allow.
pub(super) fn report(inquiry: &Inquiry, causes: Vec<Cause>, mut fixes: FixSearch) -> Report {
    let mut findings = inquiry.examine(causes, SHOWN);
    let beyond = findings.split_off(findings.len().min(SHOWN));
    let first_place = |finding: &Finding| Some(inquiry.written.alternatives[*finding.places.first()?].span);
    let findings = join_by_marks(findings, &mut fixes);
    // A large grammar allows few trials, which go to the causes of most conflicts.
    let mut ranked = findings.iter().enumerate().collect_vec();
    ranked.order_by_key(|(_, finding)| Reverse(finding.cause.signatures.len()));
    let explained: SortedMap<_, _> =
        ranked.into_iter().map(|(index, finding)| (index, explain(inquiry, finding, &mut fixes))).collect();
    Report {
        explanations: explained.into_iter().map(|(_, explanation)| explanation).collect_vec(),
        unexplained: beyond.iter().filter_map(first_place).collect_vec(),
    }
}

/// Joins the findings for which one `#[fork]` would be the advice, as the author has only one thing to do.
fn join_by_marks<'c>(findings: Vec<Finding<'c>>, fixes: &mut FixSearch) -> Vec<Finding<'c>> {
    let mut joined = Vec::<(Finding, Names)>::new();
    for mut finding in findings {
        let needs_marks = finding.verdict() == Verdict::CommonPrefix && !finding.cause.is_top_down();
        let mut marks = if needs_marks { fixes.marks_for(&finding.cause) } else { Names::new() };
        let mut position = joined.len();
        while let Some(index) = joined.iter().rposition(|(_, others)| !others.is_disjoint(&marks)) {
            let (mut earlier, others) = joined.remove(index);
            earlier.absorb(finding);
            finding = earlier;
            marks.extend(others);
            position = index.min(position - 1);
        }
        joined.insert(position, (finding, marks));
    }
    joined.into_iter().map(|(finding, _)| finding).collect_vec()
}

fn explain(inquiry: &Inquiry, finding: &Finding, fixes: &mut FixSearch) -> Explanation {
    if let Some(example) = finding.example.as_ref().filter(|example| example.verdict == Verdict::Ambiguous) {
        return inquiry.explanation(finding, fixes.disambiguate(&finding.cause, example));
    }
    match fixes.unmerge(&finding.cause) {
        // The trial proves the verdict, whatever the search for an example made of it.
        Some(fix) => Explanation { verdict: Verdict::MergedContexts, ..inquiry.explanation(finding, Some(fix)) },
        None => inquiry.explanation(finding, fixes.look_further(&finding.cause)),
    }
}
