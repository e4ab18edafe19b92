//! Prefixes and entries against the references, and streams against those entries.

use super::compare::{Check, Tally, check_error, for_each_grammar, same};
use super::machine::{Machine, Run, prepare};
use crate::cases::random::Random;
use crate::cases::spec::{Spec, Token};
use crate::cases::{invent, marks};
use crate::reference::{Meaning, Reference, Verdict};
use grammar_core::syntax::Backend;

/// Chunks of `input`, which may split its characters: single bytes, a few, or many.
pub fn cut<'a>(input: &'a str, random: &mut Random) -> Vec<&'a [u8]> {
    let longest = random.pick(&[1, 3, 10, 200]);
    let mut rest = input.as_bytes();
    let chunks = std::iter::from_fn(|| rest.split_off(..random.between(1, longest).min(rest.len().max(1))));
    chunks.collect()
}

/// Checks that a stream gives the results of `parse_each`.
pub fn check_stream(machine: &Machine, input: &str, with_spans: bool, random: &mut Random) -> Check {
    let chunks = cut(input, random);
    let mut stream = machine.stream();
    let mut results = Vec::new();
    for chunk in &chunks {
        stream.feed(chunk);
        results.extend(std::iter::from_fn(|| machine.next_record(&mut stream, with_spans)));
    }
    stream.close();
    results.extend(std::iter::from_fn(|| machine.next_record(&mut stream, with_spans)));
    let lengths: Vec<_> = chunks.iter().map(|chunk| chunk.len()).collect();
    same(&format!("in chunks of {lengths:?}"), results, machine.each(input, with_spans))
}

/// The LR parser for a grammar, if the references say what it must do. Every back end streams by that.
pub fn machine(spec: &Spec, reference: &Reference) -> Option<Machine> {
    let backend = if reference.is_deterministic() && !spec.has_forking_token() { Backend::Lr1 } else { Backend::Glr };
    let source = format!("#![parser({})]\n{spec}", backend.name());
    (!reference.has_prec_around_sugar()).then(|| Machine::new(&prepare(&source), Some(backend)))?
}

/// The entry at the start of an input, by the references.
struct Entry {
    verdict: Verdict,
    /// The end of its last token, if it is complete.
    end: usize,
    /// Whether no token could extend it.
    is_final: bool,
}

impl Entry {
    fn first(reference: &Reference, input: &str) -> Option<Self> {
        // No grammar has this token, so the verdict tells what was expected even at the end.
        let Verdict::Invalid { span, expected } = reference.verdict(&format!("{input} $"))? else { unreachable!() };
        let text = input[..span.start.min(input.len())].trim_end();
        let is_complete = expected.contains(&Token::End.to_string());
        let verdict = reference.verdict(if is_complete { text } else { input })?;
        Some(Self { verdict, end: text.len(), is_final: is_complete && expected.len() == 1 })
    }
}

/// The actions of an entry that follows a token which ends at `start`.
fn runs(meaning: &Meaning, start: usize, with_spans: bool) -> Vec<Run> {
    let placed = |span: &std::ops::Range<usize>| span.start.max(start)..span.end.max(start);
    meaning.runs.iter().map(|run| (run.number, with_spans.then(|| placed(&run.span)))).collect()
}

fn check_prefix(machine: &Machine, reference: &Reference, input: &str, with_spans: bool, tally: &mut Tally) -> Check {
    let Some(Entry { verdict, end, is_final }) = Entry::first(reference, input) else { return Ok(()) };
    let prefix = machine.prefix(input, with_spans);
    check_error(prefix.as_ref().err(), &verdict)?;
    let Verdict::Valid(meaning, _) = verdict else { return Ok(()) };
    tally.add(if input[end..].trim().is_empty() { "whole input" } else { "prefix with a rest" });
    same("prefix", prefix, Ok((runs(&meaning, 0, with_spans), end)))?;
    if is_final && end > 0 {
        tally.add("record that nothing extends");
        let mut stream = machine.stream();
        stream.feed(format!("{} ", &input[..end]));
        same("the record is out", machine.next_record(&mut stream, with_spans).is_some(), true)?;
    }
    Ok(())
}

fn check_each(machine: &Machine, reference: &Reference, input: &str, with_spans: bool, tally: &mut Tally) -> Check {
    let mut results = machine.each(input, with_spans).into_iter();
    let mut start = 0;
    while !input[start..].trim().is_empty() {
        let rest = " ".repeat(start) + &input[start..];
        let Some(Entry { verdict, end, .. }) = Entry::first(reference, &rest) else { return Ok(()) };
        let result = results.next().ok_or("too few entries")?;
        if end == 0 {
            same("an entry without tokens fails", result.is_err(), true)?;
            break;
        }
        check_error(result.as_ref().err(), &verdict)?;
        let Verdict::Valid(meaning, _) = verdict else { break };
        same("entry", result, Ok(runs(&meaning, start, with_spans)))?;
        tally.add(if start > 0 { "later entry" } else { "first entry" });
        start = end;
    }
    same("further entries", results.next(), None)
}

fn check_grammar(seed: u64, spec: &Spec, reference: &Reference, tally: &mut Tally) -> Check {
    let Some(machine) = machine(spec, reference) else { return Ok(()) };
    let with_spans = spec.to_string().contains('@');
    let mut random = Random::new(seed);
    let parts = reference.inputs(&mut random, 8, 6);
    for _ in 0..6 {
        let input: String = (0..random.between(1, 3)).map(|_| parts[random.below(parts.len())].as_str()).collect();
        check_prefix(&machine, reference, &input, with_spans, tally)
            .and_then(|()| check_each(&machine, reference, &input, with_spans, tally))
            .and_then(|()| check_stream(&machine, &input, with_spans, &mut random))
            .map_err(|fault| format!("on {input:?}: {fault}"))?;
    }
    Ok(())
}

#[test]
fn entries_agree_with_the_references_however_they_are_cut() {
    for invent in [invent::grammar, marks::grammar] {
        let tally = for_each_grammar(150, invent, check_grammar);
        for what in ["whole input", "prefix with a rest", "record that nothing extends", "later entry"] {
            tally.require(what, 20);
        }
    }
}
