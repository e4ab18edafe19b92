//! Random grammars on the tables of every back end.

use super::lossless::{Skip, check_lossless};
use super::machine::{BACKENDS, Machine, outline, prepare};
use crate::cases::invent;
use crate::cases::random::{Random, scaled, seeds};
use crate::reference::{Reference, Verdict};
use grammar_core::syntax::Backend;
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
        (None, Verdict::Valid(_)) => Ok(()),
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

fn check_recovery(machine: &Machine, input: &str, verdict: &Verdict) -> Check {
    let (tree, errors) = machine.tree_recovering(input);
    check_lossless(&tree, input, &[Skip::Space])?;
    same("recovery finds no errors", errors.is_empty(), matches!(verdict, Verdict::Valid(_)))?;
    let Verdict::Valid(meaning) = verdict else { return Ok(()) };
    same("recovered tree", &outline(tree.root()), &meaning.tree)
}

fn check_input(machine: &Machine, input: &str, verdict: &Verdict, with_spans: bool) -> Check {
    let tree = machine.tree(input);
    let actions = machine.actions(input, with_spans);
    check_error(tree.as_ref().err(), verdict)?;
    check_error(actions.as_ref().err(), verdict)?;
    // Recovery is slow, and the other back ends share the tables and code that `lr1` has for it.
    if matches!(machine.backend, Backend::Lr1 | Backend::Backtrack) {
        check_recovery(machine, input, verdict)?;
    }
    // Traces are slow to draw, and stop at the first derivation.
    if input.len() < 12 && !matches!(verdict, Verdict::Ambiguous) {
        same("the trace accepts", machine.trace(input).to_string().trim_end().ends_with("accept"), tree.is_ok())?;
    }
    if let (Ok(tree), Ok(actions), Verdict::Valid(meaning)) = (tree, actions, verdict) {
        same("tree", &outline(tree.root()), &meaning.tree)?;
        let runs = meaning.runs.iter().map(|run| (run.number, with_spans.then(|| run.span.clone())));
        same("actions", actions, runs.collect())?;
    }
    Ok(())
}

/// How often each thing was really tested.
#[derive(Default)]
struct Tally(BTreeMap<String, usize>);

impl Tally {
    fn add(&mut self, what: &str) {
        *self.0.entry(what.to_owned()).or_default() += 1;
    }

    fn require(&self, what: &str, floor: usize) {
        assert!(self.0.get(what).is_some_and(|&count| count >= scaled(floor)), "too few cases of: {what}");
    }
}

/// The back ends that take the grammar and must parse as the references do.
fn machines(source: &str, reference: &Reference, tally: &mut Tally) -> Result<Vec<Machine>, String> {
    let prepared = prepare(source);
    if prepared.lexer.is_none() {
        return Err(format!("refused: {:?}", prepared.diagnostics));
    }
    let mut machines: Vec<_> = BACKENDS.iter().filter_map(|&backend| Machine::new(&prepared, Some(backend))).collect();
    let states = |backend| machines.iter().find(|machine| machine.backend == backend).map(|machine| machine.states);
    let lalr = states(Backend::Lalr);
    let lr1 = states(Backend::Lr1);
    let is_endless = || {
        let diagnostics = grammar_core::compile(source.parse().unwrap()).diagnostics;
        diagnostics.iter().any(|diagnostic| diagnostic.code == "endless_reductions")
    };
    if lr1.is_none() && reference.is_deterministic() && is_endless() {
        return Ok(Vec::new());
    }
    same("lr1 takes the grammar", lr1.is_some(), reference.is_deterministic())?;
    same("backtrack takes the grammar", states(Backend::Backtrack).is_some(), true)?;
    if lalr != lr1 {
        tally.add("lr1 differs from lalr");
        // Where precedence settles merged states, `lalr` does as yacc does.
        machines.retain(|machine| machine.backend != Backend::Lalr || !reference.has_precedence());
    }
    same("a conflict is taken silently", !reference.is_deterministic() && machines.len() > 1, false)?;
    Ok(machines)
}

fn check_grammar(seed: u64, source: &str, reference: &Reference, tally: &mut Tally) -> Check {
    let machines = machines(source, reference, tally)?;
    // Most random grammars have conflicts, and those are the slowest to check.
    if machines.is_empty() || !reference.is_deterministic() && !seed.is_multiple_of(3) {
        return Ok(());
    }
    let precedence = if reference.uses_precedence() { " with precedence" } else { "" };
    machines.iter().for_each(|machine| tally.add(&format!("{}{precedence}", machine.backend.name())));
    for input in reference.inputs(&mut Random::new(seed), 16) {
        let Some(verdict) = reference.verdict(&input) else { continue };
        tally.add(match verdict {
            Verdict::Valid(_) => "valid",
            Verdict::Invalid { .. } => "invalid",
            Verdict::Ambiguous => "ambiguous",
        });
        for machine in &machines {
            check_input(machine, &input, &verdict, source.contains('@'))
                .map_err(|fault| format!("{} on {input:?}: {fault}", machine.backend.name()))?;
        }
    }
    Ok(())
}

#[test]
fn every_back_end_agrees_with_the_references() {
    let mut tally = Tally::default();
    let mut failures = Vec::new();
    for seed in seeds().take(scaled(1000)) {
        let spec = invent::grammar(seed);
        if let Some(reference) = Reference::new(&spec) {
            let source = spec.to_string();
            let checked = catch_unwind(AssertUnwindSafe(|| check_grammar(seed, &source, &reference, &mut tally)));
            let fault = checked.unwrap_or_else(|_| Err("panicked".to_owned())).err();
            failures.extend(fault.map(|fault| format!("seed {seed}\n{source}{fault}")));
        }
    }
    println!("{:#?}", tally.0);
    report(failures);
    for (what, floor) in [("valid", 2000), ("invalid", 2000), ("ambiguous", 100), ("lr1 differs from lalr", 4)] {
        tally.require(what, floor);
    }
    for name in BACKENDS.map(Backend::name) {
        tally.require(name, 200);
        tally.require(&format!("{name} with precedence"), 35);
    }
}
