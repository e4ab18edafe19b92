//! `complete` against the tokens and the rules that Earley's algorithm predicts.

use super::compare::{Check, Tally, for_each_grammar, same};
use super::machine::Machine;
use super::streams::machine;
use crate::cases::random::Random;
use crate::cases::spec::{Spec, Token};
use crate::cases::{invent, marks};
use crate::reference::{Reference, Verdict};
use std::collections::BTreeSet;

/// Checks a caret after `before`, which ends with a space, and after half a word there.
fn check_caret(machine: &Machine, spec: &Spec, reference: &Reference, before: &str, tally: &mut Tally) -> Check {
    // No grammar has this token, so the verdict tells what was expected at the caret.
    let stopped = format!("{before}$");
    let Some(Verdict::Invalid { span, expected }) = reference.verdict(&stopped) else { return Ok(()) };
    if span.start < before.len() {
        tally.add("after a mistake");
        return same("span", machine.complete(before, before.len()).span().end, before.len());
    }
    let mut literals = BTreeSet::new();
    let mut kinds = reference.predicted(&stopped);
    for (index, &token) in spec.tokens.iter().enumerate().filter(|(_, token)| expected.contains(&token.to_string())) {
        match token {
            Token::Literal(text) => _ = literals.insert(text),
            Token::Soft(text) => _ = (literals.insert(text), kinds.insert(format!("SOFT{index}"))),
            _ => _ = kinds.insert(token.to_string()),
        }
    }
    for word in ["", "i"] {
        let caret = before.len() + word.len();
        // What follows the caret makes no difference.
        let completion = machine.complete(&format!("{before}{word} ) $"), caret);
        same("span", completion.span(), before.len()..caret)?;
        let wanted = literals.iter().copied().filter(|literal| literal.starts_with(word));
        same("literals", completion.literals().collect::<BTreeSet<_>>(), wanted.collect())?;
        let found: BTreeSet<_> = completion.kinds().map(str::to_owned).collect();
        // Precedence rules out some predictions, and so does `error`, which no input holds.
        if reference.uses_precedence() || spec.tokens.contains(&Token::Error) {
            same("kinds beyond Earley's", found.difference(&kinds).next(), None)?;
        } else {
            tally.add(if kinds.iter().any(|kind| kind.starts_with('r')) { "with rules" } else { "without rules" });
            same("kinds", &found, &kinds)?;
        }
    }
    Ok(())
}

fn check_grammar(seed: u64, spec: &Spec, reference: &Reference, tally: &mut Tally) -> Check {
    let Some(machine) = machine(spec, reference) else { return Ok(()) };
    let mut random = Random::new(seed);
    for input in reference.inputs(&mut random, 8, 10) {
        let before = format!("{} ", &input[..random.between(0, input.len())]);
        check_caret(&machine, spec, reference, &before, tally).map_err(|fault| format!("after {before:?}: {fault}"))?;
    }
    Ok(())
}

#[test]
fn completion_offers_what_earley_predicts() {
    for invent in [invent::grammar, marks::grammar] {
        let tally = for_each_grammar(100, invent, check_grammar);
        for what in ["with rules", "without rules", "after a mistake"] {
            tally.require(what, 20);
        }
    }
}
