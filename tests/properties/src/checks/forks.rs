//! Random ambiguous grammars, with marks and preferences, on the parsers that follow several ways.

use super::compare::{Check, Tally, check_input, check_recovery, for_each_grammar, same};
use super::machine::{Machine, is_endless, prepare};
use crate::cases::marks;
use crate::cases::random::Random;
use crate::cases::spec::Spec;
use crate::reference::{Reason, Reference, Verdict};

/// The back ends that take the grammar, each by the name that selects it.
fn machines(spec: &Spec, reference: &Reference, tally: &mut Tally) -> Result<Vec<(&'static str, Machine)>, String> {
    let mut machines = Vec::new();
    for name in ["glr", "auto", "backtrack"] {
        let source = format!("#![parser({name})]\n{spec}");
        let prepared = prepare(&source);
        if prepared.lexer.is_none() {
            return Err(format!("refused: {:?}", prepared.diagnostics));
        }
        match Machine::new(&prepared, prepared.grammar.options.backend) {
            Some(machine) => machines.push((name, machine)),
            None if name == "glr" && reference.uses_precedence() && is_endless(&source) => return Ok(Vec::new()),
            None if name == "auto" => {
                same(
                    "auto refuses a grammar whose rules are all marked",
                    spec.rules.iter().all(|rule| rule.fork),
                    false,
                )?;
                tally.add("a conflict without a mark");
            }
            None => return Err(format!("{name} refuses the grammar")),
        }
    }
    // The reference does not let `#[prec]` reach into a repetition or a group, and neither does `backtrack`.
    if reference.has_prec_around_sugar() {
        machines.retain(|&(name, _)| name == "backtrack");
    }
    if !reference.is_deterministic() {
        machines.iter().for_each(|(name, _)| tally.add(&format!("{name} with conflicts")));
    }
    Ok(machines)
}

fn check_grammar(seed: u64, spec: &Spec, reference: &Reference, tally: &mut Tally) -> Check {
    // The other tests have enough of these.
    if reference.is_deterministic() && !spec.has_forking_token() {
        return Ok(());
    }
    let machines = machines(spec, reference, tally)?;
    let binds_spans = spec.to_string().contains('@');
    let mut random = Random::new(seed);
    for input in reference.inputs(&mut random, 16, 12) {
        let Some(verdict) = reference.verdict(&input) else { continue };
        tally.add(match verdict {
            Verdict::Valid(_, Reason::OnlyDerivation) => "one derivation",
            Verdict::Valid(_, Reason::Weight) => "won by weight",
            Verdict::Valid(_, Reason::Order) => "won by order",
            Verdict::Invalid { .. } => "invalid",
            Verdict::Ambiguous => "tie",
        });
        for (feature, is_present) in [
            ("precedence", reference.uses_precedence()),
            ("hidden left recursion", reference.has_hidden_left_recursion()),
            ("a token that forks", spec.has_forking_token() && input.contains('t')),
        ] {
            if is_present && matches!(verdict, Verdict::Valid(..)) {
                tally.add(feature);
            }
        }
        for (name, machine) in &machines {
            // The search for repairs takes most of the time, so it gets only a sample of the invalid inputs.
            let is_invalid = matches!(verdict, Verdict::Invalid { .. });
            let recovers = !is_invalid || random.percent(12);
            if is_invalid && recovers {
                tally.add("recovery");
            }
            check_input(machine, &input, &verdict, binds_spans)
                .and_then(|()| if recovers { check_recovery(machine, &input, &verdict) } else { Ok(()) })
                .map_err(|fault| format!("{name} on {input:?}: {fault}"))?;
        }
    }
    Ok(())
}

#[test]
fn forks_and_preferences_agree_with_the_references() {
    let tally = for_each_grammar(400, marks::grammar, check_grammar);
    for (what, floor) in [
        ("glr with conflicts", 100),
        ("auto with conflicts", 70),
        ("backtrack with conflicts", 100),
        ("a conflict without a mark", 10),
        ("one derivation", 300),
        ("won by weight", 50),
        ("won by order", 50),
        ("tie", 50),
        ("invalid", 300),
        ("recovery", 200),
        ("precedence", 50),
        ("hidden left recursion", 50),
        ("a token that forks", 20),
    ] {
        tally.require(what, floor);
    }
}
