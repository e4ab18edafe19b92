//! Random grammars on the tables of every back end.

use super::compare::{Check, Tally, check_input, check_recovery, for_each_grammar, same};
use super::machine::{BACKENDS, Machine, is_endless, prepare};
use crate::cases::invent;
use crate::cases::random::Random;
use crate::cases::spec::Spec;
use crate::reference::{Reference, Verdict};
use grammar_core::syntax::Backend;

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
    if lr1.is_none() && reference.is_deterministic() && is_endless(source) {
        return Ok(Vec::new());
    }
    // The reference does not let `#[prec]` reach into a repetition or a group, and neither does `backtrack`.
    if lr1.is_some() && !reference.is_deterministic() && reference.has_prec_around_sugar() {
        machines.retain(|machine| machine.backend == Backend::Backtrack);
        return Ok(machines);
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

fn check_grammar(seed: u64, spec: &Spec, reference: &Reference, tally: &mut Tally) -> Check {
    let source = spec.to_string();
    let machines = machines(&source, reference, tally)?;
    // Most random grammars have conflicts, and those are the slowest to check.
    if machines.is_empty() || !reference.is_deterministic() && !seed.is_multiple_of(3) {
        return Ok(());
    }
    let precedence = if reference.uses_precedence() { " with precedence" } else { "" };
    machines.iter().for_each(|machine| tally.add(&format!("{}{precedence}", machine.backend.name())));
    for input in reference.inputs(&mut Random::new(seed), 16, 24) {
        let Some(verdict) = reference.verdict(&input) else { continue };
        tally.add(match verdict {
            Verdict::Valid(..) => "valid",
            Verdict::Invalid { .. } => "invalid",
            Verdict::Ambiguous => "ambiguous",
        });
        for machine in &machines {
            // Recovery is slow, and the other back ends share the tables and code that `lr1` has for it.
            let recovers = matches!(machine.backend, Backend::Lr1 | Backend::Backtrack);
            check_input(machine, &input, &verdict, source.contains('@'))
                .and_then(|()| if recovers { check_recovery(machine, &input, &verdict) } else { Ok(()) })
                .map_err(|fault| format!("{} on {input:?}: {fault}", machine.backend.name()))?;
        }
    }
    Ok(())
}

#[test]
fn every_back_end_agrees_with_the_references() {
    let tally = for_each_grammar(1000, invent::grammar, check_grammar);
    for (what, floor) in [("valid", 2000), ("invalid", 2000), ("ambiguous", 100), ("lr1 differs from lalr", 4)] {
        tally.require(what, floor);
    }
    for name in BACKENDS.map(Backend::name) {
        tally.require(name, 200);
        tally.require(&format!("{name} with precedence"), 35);
    }
}
