//! Prefixes and entries against the references, and streams against those entries.

use super::compare::{Check, Tally, check_error, for_each_grammar, report, same};
use super::machine::{Error, Machine, Run, prepare};
use crate::cases::random::{Random, scaled, seeds};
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

/// All that a stream gives for `chunks`, if a line is skipped after each error.
fn stream(machine: &Machine, chunks: &[&[u8]], with_spans: bool) -> Vec<Result<Vec<Run>, Error>> {
    let mut stream = machine.stream();
    let mut results = Vec::new();
    for chunk in chunks.iter().map(Some).chain([None]) {
        match chunk {
            Some(chunk) => stream.feed(chunk),
            None => stream.close(),
        }
        while let Some(result) = machine.next_record(&mut stream, with_spans) {
            if result.is_err() {
                stream.skip_line();
            }
            results.push(result);
        }
    }
    results
}

/// Checks that a stream gives the results of `parse_each`, and that it goes on after an error as if it had not been cut.
pub fn check_stream(machine: &Machine, input: &str, with_spans: bool, random: &mut Random) -> Check {
    let chunks = cut(input, random);
    let how = format!("in chunks of {:?}", chunks.iter().map(|chunk| chunk.len()).collect::<Vec<_>>());
    let results = stream(machine, &chunks, with_spans);
    let first_error = results.iter().position(Result::is_err);
    same(&how, &results[..first_error.map_or(results.len(), |at| at + 1)], &machine.each(input, with_spans))?;
    first_error.map_or(Ok(()), |_| same(&how, results, stream(machine, &[input.as_bytes()], with_spans)))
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
        let tally = for_each_grammar(100, invent, check_grammar);
        for what in ["whole input", "prefix with a rest", "record that nothing extends", "later entry"] {
            tally.require(what, 20);
        }
    }
}

/// Grammars whose lexers have state or depend on the parser, each with whole records to make inputs from.
const STATEFUL: [(&str, &[&str]); 6] = [
    (
        r##"indent NL IN OUT; ID = r"[a-zé]+"; #[soft] IF = "if"; ignore r"#[^\r\n]*"; ignore r"\\\r?\n";
        line -> at:@ IF ID ":" NL IN line+ OUT { 0 } | at:@ "." ID ("(" ID ++ "," ")")? NL { 1 };"##,
        &["if if:\n  .a\n", "if é: # x\r\n\tif b:\r\t\t.c\n\n", ".f(a,\n b)\n", "# y\n", ". \\\n g\n", "\n"],
    ),
    (
        r#"#[in_brackets] indent NL IN OUT; ID = r"[a-z]+"; ignore r"(?s)/\*.*?\*/";
        line -> at:@ ID "(" argument ** "," ")" NL { 0 }; argument -> at:@ ID { 1 } | "do" NL IN line+ OUT;"#,
        &["f(a,\n  b)\n", "g(do\n  h()\n  i(do\n    j()))\n", "/* \n */", "k(do\n  l()\n, m)\n"],
    ),
    (
        r#"ID = r"[a-z]+"; #[soft] SHR = ">>"; #[push(text)] OPEN = "`"; #[mode(text)] #[pop] CLOSE = "`";
        #[mode(text)] TEXT = r"[^`{]+"; #[mode(text)] #[push(main)] HOLE = "{"; #[pop] FILLED = "}";
        #[mode(main, note)] #[push(note)] ignore "(*"; #[mode(note)] #[pop] ignore "*)"; #[mode(note)] ignore r"(?s).";
        e -> at:@ e SHR t { 0 } | t; t -> at:@ ID { 1 } | "<" t ">" | at:@ OPEN (TEXT | HOLE e FILLED)* CLOSE { 2 };"#,
        &["<<a>> >> b ", "`x{b >> `é\n`} y`", "(* (* a *)\n*)", "c\n"],
    ),
    (
        r##"implied END before "}"; ID = r"[a-z]+"; #[not_before(".")] FLOAT = r"[0-9]+\."; INT = r"[0-9]+";
        #[before(r" *:")] LABEL = r"[a-z]+"; #[line_start] ignore r"#.*"; ignore r"(?s)<!--.*?-->";
        s -> at:@ "{" s* "}" { 0 } | at:@ LABEL ":" { 1 } | at:@ ("return" #[same_line] e | #[not_first("{")] e) END { 2 };
        e -> at:@ e #[adjacent] "(" e ")" { 3 } | atom | e ".." atom; atom -> ID | INT | FLOAT | "{" "}";"##,
        &["\n# top\n", "a  : ", "f(1..2) <!--\n-->", "{ return 1. }", "g\n..{}\n", "x\u{2028}"],
    ),
    (
        r#"implied END after ID ")"; ID = r"[a-z]+"; ignore r"//[^\r\n]*"; ignore r"(?s)/\*.*?\*/";
        s -> at:@ e (END | ";") { 0 }; e -> ID | at:@ e "(" e ** "," ")" { 1 } | e "/" ID;"#,
        &["f(a,\n b)\n", "c /\n d // e\r\n", "g /* \n */", "h;", "\n"],
    ),
    (
        r#"#![ambiguity(first)] ID = r"[a-z]+"; #[fork] SHR = ">>"; #[fork] LET = "let"; #[fork] REGEX = r"/[a-z ]+/";
        s -> at:@ LET ID "=" e { 0 } | at:@ ty "!" { 1 } | at:@ e { 2 };
        #[fork] ty -> ID ("<" ty ">")?; #[fork] e -> e ("<" | SHR | "/") atom | atom; #[fork] atom -> ID | REGEX;"#,
        &["let let = a ", "a<b<c>>!", "a<b<c>>d\n", "let / a / b ", "/a b/"],
    ),
];

#[test]
fn layout_modes_and_soft_tokens_survive_any_cut() {
    let mut failures = Vec::new();
    for (source, records) in STATEFUL {
        let prepared = prepare(source);
        let machine = Machine::new(&prepared, None).unwrap_or_else(|| panic!("{source}: {:?}", prepared.diagnostics));
        let characters: Vec<_> = records.concat().chars().collect();
        let mut valid = 0;
        failures.extend(seeds().take(scaled(100)).find_map(|seed| {
            let mut random = Random::new(seed);
            let mut text: Vec<_> = (0..random.between(1, 5)).flat_map(|_| random.pick(records).chars()).collect();
            for _ in 0..random.below(3) {
                let at = random.below(text.len());
                text.splice(at..at + random.below(2), [random.pick(&characters)]);
            }
            let input = String::from_iter(text);
            valid += machine.each(&input, true).iter().flatten().count();
            let fault = check_stream(&machine, &input, true, &mut random).err()?;
            Some(format!("{source}\non {input:?}: {fault}"))
        }));
        assert!(valid > scaled(50) || !failures.is_empty(), "only {valid} records were valid for {source}");
    }
    report(failures);
}
