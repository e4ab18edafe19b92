//! Writes random grammars and token sets as `grammar!` calls, for `checks::compiled`.

#[allow(dead_code, reason = "some parts are only for the references")]
#[path = "src/cases/mod.rs"]
mod cases;

use cases::lexicon::Lexicon;
use cases::random::{scaled, seeds};
use cases::spec::Spec;
use cases::{invent, marks};
use grammar_core::select::select;
use grammar_core::syntax::Backend;

/// `descent` has the most code of its own. `lalr` has none that `lr1` lacks.
const TURNS: [&str; 8] = ["descent", "ll1", "descent", "lr1", "descent", "descent", "backtrack", "descent"];
/// Those that have streams.
const LEXER_TURNS: [&str; 4] = ["descent", "ll1", "descent", "lr1"];
const FORKING_TURNS: [&str; 5] = ["glr", "auto", "glr", "auto", "backtrack"];

/// Whether `source` compiles, and is LR(1) exactly if that is wanted.
fn is_fit(source: &str, wants_lr1: bool) -> bool {
    let prepared = grammar_core::prepare(source.parse().expect("the source is made of Rust's tokens"));
    let Some(lexer) = &prepared.lexer else { return false };
    // Selecting is quick, where compiling would go on to explain each conflict.
    let parser = |backend| select(&prepared.grammar, lexer, backend).ok();
    let is_lr1 = parser(Some(Backend::Lr1)).is_some_and(|parser| parser.analysis.table.conflicts().next().is_none());
    is_lr1 == wants_lr1
        && parser(prepared.grammar.options.backend).is_some()
        && source.parse().is_ok_and(|body| grammar_core::compile(body).packed.is_some())
}

/// The grammars in one generated file.
struct Batch {
    file: &'static str,
    /// The macro that each is passed to.
    call: &'static str,
    count: usize,
    /// The grammars take these in turn.
    backends: &'static [&'static str],
    is_lr1: bool,
    invent: fn(u64) -> Option<String>,
}

const BATCHES: [Batch; 3] = [
    Batch {
        file: "parsers.rs",
        call: "parser",
        count: 40,
        backends: &TURNS,
        is_lr1: true,
        invent: |seed| unless_tiny(&invent::grammar(seed)),
    },
    Batch {
        file: "forking_parsers.rs",
        call: "parser",
        count: 10,
        backends: &FORKING_TURNS,
        is_lr1: false,
        invent: |seed| Some(marks::grammar(seed)).filter(is_worth_forking).as_ref().and_then(unless_tiny),
    },
    Batch {
        file: "lexers.rs",
        call: "lexer",
        count: 16,
        backends: &LEXER_TURNS,
        is_lr1: true,
        invent: |seed| Some(Lexicon::invent(seed).to_string()),
    },
];

/// Whether `spec` has preferences, and no `#[prec]` that reaches further than the references know.
fn is_worth_forking(spec: &Spec) -> bool {
    let mut alternatives = spec.rules.iter().flat_map(|rule| &rule.alternatives);
    spec.has_preferences() && !alternatives.any(|alternative| alternative.has_prec_around_sugar(&spec.rules))
}

fn unless_tiny(spec: &Spec) -> Option<String> {
    let size: usize = spec.rules.iter().map(|rule| rule.alternatives.len()).sum();
    (size >= 5).then(|| spec.to_string())
}

fn write(batch: &Batch) -> std::io::Result<()> {
    let mut seeds = seeds();
    let mut calls = String::new();
    for backend in batch.backends.iter().cycle().take(scaled(batch.count)) {
        calls.extend(seeds.find_map(|seed| {
            let source = format!("#![parser({backend})]\n{}", (batch.invent)(seed)?);
            is_fit(&source, batch.is_lr1).then(|| format!("{}! {{ {seed}\n{source}}},\n", batch.call))
        }));
    }
    let directory = std::env::var("OUT_DIR").map_err(std::io::Error::other)?;
    std::fs::write(format!("{directory}/{}", batch.file), format!("[\n{calls}]\n"))
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-env-changed=GRAMMAR_TEST_SEED");
    println!("cargo::rerun-if-env-changed=GRAMMAR_TEST_SCALE");
    BATCHES.iter().try_for_each(write)
}
