//! Random grammars and token sets as compiled code, which the build script writes.

use super::compare::{Check, check_error, report, same};
use super::lexers::tokens_of;
use super::machine::outline;
use super::streams::cut;
use crate::cases::lexicon::Lexicon;
use crate::cases::random::Random;
use crate::cases::spec::Spec;
use crate::cases::{invent, marks};
use crate::reference::lexer::{self, Lexed};
use crate::reference::{Meaning, Reason, Reference, Verdict};
use grammar::{ErrorKind, ParseError};
use std::fmt::Debug;

/// What the actions write to.
#[derive(Default)]
struct Log {
    lines: Vec<String>,
    /// The line that a fallible action fails to write.
    failing: Option<usize>,
}

impl Log {
    fn write(&mut self, action: usize, bound: &[&dyn Debug]) -> usize {
        self.lines.push(format!("{action} {bound:?}"));
        self.lines.len() - 1
    }

    fn try_write(&mut self, action: usize, bound: &[&dyn Debug]) -> Result<usize, &'static str> {
        let line = self.write(action, bound);
        if self.failing == Some(line) { Err("told to fail") } else { Ok(line) }
    }
}

struct CompiledParser {
    seed: u64,
    backend: &'static str,
    parse: fn(&str, &mut Log) -> Result<String, ParseError>,
    recover: fn(&str, &mut Log) -> (Option<String>, usize),
    tree: fn(&str) -> Result<String, ParseError>,
}

struct CompiledLexer {
    seed: u64,
    parse: fn(&str) -> Lexed,
    tree: fn(&str) -> Lexed,
    /// Each token as a record of a stream that is fed these chunks.
    stream: fn(Vec<&[u8]>) -> Lexed,
}

macro_rules! parser {
    ($seed:literal $($grammar:tt)*) => {{
        grammar::grammar! { $($grammar)* }
        CompiledParser {
            seed: $seed,
            backend: R0Parser::BACKEND,
            parse: |input, log| R0Parser::parse(input, log).map(|value| format!("{value:?}")),
            recover: |input, log| {
                let (value, errors) = R0Parser::parse_recovering(input, log);
                (value.map(|value| format!("{value:?}")), errors.len())
            },
            tree: |input| R0Parser::tree(input).map(|tree| outline(tree.root())),
        }
    }};
}

macro_rules! lexer {
    ($seed:literal $($grammar:tt)*) => {{
        grammar::grammar! { $($grammar)* }
        CompiledLexer {
            seed: $seed,
            parse: |input| TokensParser::parse(input).map_err(|error| error.span().start),
            tree: |input| tokens_of(TokensParser::tree(input)),
            stream: |chunks| {
                let mut stream = TokenParser::stream();
                let mut tokens = Vec::new();
                for chunk in chunks.into_iter().map(Some).chain([None]) {
                    match chunk {
                        Some(chunk) => stream.feed(chunk),
                        None => stream.close(),
                    }
                    while let Some(token) = stream.next() {
                        tokens.push(token.map_err(|error| error.span().start)?);
                    }
                }
                Ok(tokens)
            },
        }
    }};
}

const PARSERS: &[CompiledParser] = &include!(concat!(env!("OUT_DIR"), "/parsers.rs"));
const FORKING_PARSERS: &[CompiledParser] = &include!(concat!(env!("OUT_DIR"), "/forking_parsers.rs"));
const LEXERS: &[CompiledLexer] = &include!(concat!(env!("OUT_DIR"), "/lexers.rs"));

impl CompiledParser {
    fn check(&self, input: &str, verdict: &Verdict) -> Check {
        let mut log = Log::default();
        let mut recovery_log = Log::default();
        let value = (self.parse)(input, &mut log);
        let tree = (self.tree)(input);
        check_error(value.as_ref().err(), verdict)?;
        check_error(tree.as_ref().err(), verdict)?;
        let (recovered, errors) = (self.recover)(input, &mut recovery_log);
        same("recovery finds errors", errors > 0, value.is_err())?;
        let Verdict::Valid(meaning, _) = verdict else { return Ok(()) };
        same("tree", tree.ok().as_ref(), Some(&meaning.tree))?;
        for (value, log) in [(value.ok(), log), (recovered, recovery_log)] {
            same("actions", log.lines, meaning.runs.iter().map(|run| run.line.clone()).collect())?;
            same("value", value.as_ref(), Some(&meaning.value))?;
        }
        self.check_failing_actions(input, meaning)
    }

    fn check_failing_actions(&self, input: &str, meaning: &Meaning) -> Check {
        for (line, run) in meaning.runs.iter().enumerate().filter(|(_, run)| run.fallible) {
            let failing = || Log { lines: Vec::new(), failing: Some(line) };
            let error = (self.parse)(input, &mut failing()).err().map(|error| (error.kind(), error.span()));
            same("failed action", error, Some((ErrorKind::Action, run.span.clone())))?;
            same("errors after a failed action", (self.recover)(input, &mut failing()).1, 1)?;
        }
        Ok(())
    }
}

/// Checks `parsers`, which `invent` made, and returns why each valid input has the derivation that it has.
fn check_parsers(parsers: &[CompiledParser], invent: fn(u64) -> Spec, most_tokens: usize) -> Vec<Reason> {
    let mut failures = Vec::new();
    let mut reasons = Vec::new();
    for parser in parsers {
        let spec = invent(parser.seed);
        let Some(reference) = Reference::new(&spec) else { continue };
        failures.extend(reference.inputs(&mut Random::new(parser.seed), 120, most_tokens).iter().find_map(|input| {
            let verdict = reference.verdict(input)?;
            if let Verdict::Valid(_, reason) = verdict {
                reasons.push(reason);
            }
            let fault = parser.check(input, &verdict).err()?;
            Some(format!("seed {}\n{spec}{} on {input:?}: {fault}", parser.seed, parser.backend))
        }));
    }
    report(failures);
    reasons
}

#[test]
fn compiled_parsers_agree_with_the_references() {
    let valid = check_parsers(PARSERS, invent::grammar, 24).len();
    assert!(valid > 20 * PARSERS.len(), "only {valid} inputs were valid");
}

#[test]
fn compiled_forks_run_only_the_actions_of_the_winner() {
    let reasons = check_parsers(FORKING_PARSERS, marks::grammar, 12);
    let contested = reasons.iter().filter(|&&reason| reason != Reason::OnlyDerivation).count();
    assert!(contested > FORKING_PARSERS.len(), "only {contested} inputs had a derivation that lost");
}

#[test]
fn compiled_lexers_take_the_longest_match() {
    let mut failures = Vec::new();
    let mut valid = 0;
    for &CompiledLexer { seed, parse, tree, .. } in LEXERS {
        let lexicon = Lexicon::invent(seed);
        let mut random = Random::new(seed);
        failures.extend((0..200).find_map(|_| {
            let input = lexer::input(&lexicon, &mut random);
            let wanted = lexer::lex(&lexicon, &input);
            valid += usize::from(wanted.is_ok());
            let fault = same("parse", &parse(&input), &wanted).and_then(|()| same("tree", &tree(&input), &wanted));
            fault.err().map(|fault| format!("seed {seed}\n{lexicon}on {input:?}: {fault}"))
        }));
    }
    report(failures);
    assert!(valid > 50 * LEXERS.len(), "only {valid} inputs were valid");
}

/// Generated code is trusted only far from the end of what has arrived, so these inputs are long.
#[test]
fn compiled_lexers_stream() {
    let mut failures = Vec::new();
    let mut long_and_valid = 0;
    for &CompiledLexer { seed, parse, stream, .. } in LEXERS {
        let lexicon = Lexicon::invent(seed);
        let mut random = Random::new(seed);
        failures.extend((0..20).find_map(|_| {
            let mut input = String::new();
            for _ in 0..40 {
                let longer = input.clone() + &lexer::input(&lexicon, &mut random);
                if parse(&longer).is_ok() || random.percent(2) {
                    input = longer;
                }
            }
            let wanted = parse(&input);
            long_and_valid += usize::from(wanted.is_ok() && input.len() > 150);
            let fault = same("tokens", stream(cut(&input, &mut random)), wanted);
            fault.err().map(|fault| format!("seed {seed}\n{lexicon}on {input:?}: {fault}"))
        }));
    }
    report(failures);
    assert!(long_and_valid > 3 * LEXERS.len(), "only {long_and_valid} inputs were long and valid");
}
