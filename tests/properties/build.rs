//! Writes random grammars and token sets as `grammar!` calls, for `checks::compiled`.

#[allow(dead_code, reason = "some parts are only for the references")]
#[path = "src/cases/mod.rs"]
mod cases;

use cases::lexicon::Lexicon;
use cases::random::{scaled, seeds};
use grammar_core::select::select;
use grammar_core::syntax::Backend::{self, Backtrack, Descent, Ll1, Lr1};

/// `descent` has the most code of its own. `lalr` has none that `lr1` lacks.
const TURNS: [Backend; 8] = [Descent, Ll1, Descent, Lr1, Descent, Descent, Backtrack, Descent];

/// Whether `source` is LR(1), and compiles for `backend`.
fn compiles(source: &str, backend: Backend) -> bool {
    let prepared = grammar_core::prepare(source.parse().expect("the source is made of Rust's tokens"));
    let Some(lexer) = &prepared.lexer else { return false };
    [backend, Lr1].into_iter().all(|backend| select(&prepared.grammar, lexer, Some(backend)).is_ok())
        && source.parse().is_ok_and(|body| grammar_core::compile(body).packed.is_some())
}

fn write(name: &str, count: usize, invent: impl Fn(u64) -> Option<String>) -> std::io::Result<()> {
    let mut seeds = seeds();
    let mut calls = String::new();
    for backend in TURNS.into_iter().cycle().take(scaled(count)) {
        calls.extend(seeds.find_map(|seed| {
            let source = format!("#![parser({})]\n{}", backend.name(), invent(seed)?);
            compiles(&source, backend).then(|| format!("{name}! {{ {seed}\n{source}}},\n"))
        }));
    }
    let directory = std::env::var("OUT_DIR").map_err(std::io::Error::other)?;
    std::fs::write(format!("{directory}/{name}s.rs"), format!("[\n{calls}]\n"))
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-env-changed=GRAMMAR_TEST_SEED");
    println!("cargo::rerun-if-env-changed=GRAMMAR_TEST_SCALE");
    write("parser", 40, |seed| {
        let spec = cases::invent::grammar(seed);
        let size: usize = spec.rules.iter().map(|rule| rule.alternatives.len()).sum();
        (size >= 5).then(|| spec.to_string())
    })?;
    write("lexer", 16, |seed| Some(Lexicon::invent(seed).to_string()))
}
