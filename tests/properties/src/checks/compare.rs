//! Compares what a parser does with what the references say.

use super::lossless::{Skip, check_lossless};
use super::machine::{Error, Machine, outline};
use crate::cases::random::{only_seed, scaled, seeds};
use crate::cases::spec::Spec;
use crate::reference::{Reference, Verdict};
use grammar_runtime::{ErrorKind, ParseError};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What is wrong, if anything.
pub type Check = Result<(), String>;

pub fn same<T: PartialEq + Debug>(what: &str, found: T, wanted: T) -> Check {
    if found == wanted { Ok(()) } else { Err(format!("{what}:\n   found {found:?}\n  wanted {wanted:?}")) }
}

/// Fails with the shortest of `failures`, which are the easiest to read.
pub fn report(mut failures: Vec<String>) {
    failures.sort_by_key(String::len);
    assert!(failures.is_empty(), "{} failures\n\n{}", failures.len(), failures[..failures.len().min(6)].join("\n\n"));
}

pub fn check_error<E: Debug>(error: Option<&ParseError<E>>, verdict: &Verdict) -> Check {
    match (error, verdict) {
        (None, Verdict::Valid(..)) => Ok(()),
        (Some(error), Verdict::Ambiguous) => same("kind", error.kind(), ErrorKind::Ambiguous),
        (Some(error), Verdict::Invalid { span, expected }) => {
            if error.kind() == ErrorKind::InvalidToken {
                same("start of the error", error.span().start, span.start)?;
            } else {
                same("span of the error", &error.span(), span)?;
            }
            same("expected", &error.expected().map(str::to_owned).collect::<BTreeSet<_>>(), expected)
        }
        _ => Err(format!("found {error:?}, wanted {verdict:?}")),
    }
}

pub fn check_recovery(machine: &Machine, input: &str, verdict: &Verdict) -> Check {
    let (tree, errors) = machine.tree_recovering(input);
    check_lossless(&tree, input, &[Skip::Space])?;
    // Recovery may meet a tie in the text before a syntax error, which `parse` does not get to judge.
    let is_relevant =
        |error: &&Error| error.kind() != ErrorKind::Ambiguous || !matches!(verdict, Verdict::Invalid { .. });
    check_error(errors.iter().find(is_relevant), verdict).map_err(|fault| format!("in recovery, {fault}"))?;
    let Verdict::Valid(meaning, _) = verdict else { return Ok(()) };
    same("recovered tree", &outline(tree.root()), &meaning.tree)
}

pub fn check_input(machine: &Machine, input: &str, verdict: &Verdict, with_spans: bool) -> Check {
    let tree = machine.tree(input);
    let actions = machine.actions(input, with_spans);
    check_error(tree.as_ref().err(), verdict)?;
    check_error(actions.as_ref().err(), verdict)?;
    // Traces are slow to draw, and stop at the first derivation.
    if input.len() < 12 && !matches!(verdict, Verdict::Ambiguous) {
        same("the trace accepts", machine.trace(input).to_string().trim_end().ends_with("accept"), tree.is_ok())?;
    }
    if let (Ok(tree), Ok(actions), Verdict::Valid(meaning, _)) = (tree, actions, verdict) {
        same("tree", &outline(tree.root()), &meaning.tree)?;
        let runs = meaning.runs.iter().map(|run| (run.number, with_spans.then(|| run.span.clone())));
        same("actions", actions, runs.collect())?;
    }
    Ok(())
}

/// How often each thing was really tested.
#[derive(Default)]
pub struct Tally(BTreeMap<String, usize>);

impl Tally {
    pub fn add(&mut self, what: &str) {
        *self.0.entry(what.to_owned()).or_default() += 1;
    }

    pub fn require(&self, what: &str, floor: usize) {
        let is_enough = self.0.get(what).is_some_and(|&count| count >= scaled(floor));
        assert!(is_enough || only_seed().is_some(), "too few cases of: {what}");
    }
}

/// Invents `count` grammars, checks those that the references take, and fails if any check does.
pub fn for_each_grammar(
    count: usize,
    invent: fn(u64) -> Spec,
    check: fn(u64, &Spec, &Reference, &mut Tally) -> Check,
) -> Tally {
    let mut tally = Tally::default();
    let mut failures = Vec::new();
    for seed in only_seed().map_or_else(|| seeds().take(scaled(count)).collect(), |seed| vec![seed]) {
        let spec = invent(seed);
        let Some(reference) = Reference::new(&spec) else { continue };
        let checked = catch_unwind(AssertUnwindSafe(|| check(seed, &spec, &reference, &mut tally)));
        let fault = checked.unwrap_or_else(|_| Err("panicked".to_owned())).err();
        failures.extend(fault.map(|fault| format!("seed {seed}\n{spec}{fault}")));
    }
    println!("{:#?}", tally.0);
    report(failures);
    tally
}
