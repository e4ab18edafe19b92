//! Picks the back end that acts most as yacc's parser would, and finds where it falls short.

use super::reader::Yacc;
use crate::analysis::differences::{Conflicts, DIFFERENCES_SHOWN, differences};
use crate::emit::layout;
use crate::io::output::counted;
use grammar_core::Compilation;
use grammar_core::select::Analysis;
use grammar_core::syntax::{Backend, ConflictCounts};

pub struct Choice {
    pub option: String,
    /// Where the parser acts differently from yacc's, in sentences.
    pub warnings: Vec<String>,
}

/// `source` is the converted grammar. `%expect` holds for it only if it `keeps_counts`.
pub fn choose(yacc: &Yacc, keeps_counts: bool, source: &Compilation) -> Choice {
    let analyse = |backend| source.lexer.as_ref().and_then(|_| Analysis::new(&source.grammar, backend).ok());
    let conflicts =
        |analysis: &Option<Analysis>| analysis.as_ref().map(|it| it.table.conflict_counts()).unwrap_or_default();
    let lr1 = if yacc.full_lr { analyse(Backend::Lr1) } else { None };
    if yacc.full_lr && conflicts(&lr1) == ConflictCounts::default() {
        return Choice { option: "parser(lr1)".to_owned(), warnings: Vec::new() };
    }
    let lalr = analyse(Backend::Lalr);
    let found = conflicts(&lalr);
    let count = |expected: Option<usize>, found| expected.filter(|_| keeps_counts).unwrap_or(found);
    let option = layout::lalr_option(ConflictCounts {
        shift_reduce: count(yacc.expected_shift_reduce, found.shift_reduce),
        // Bison ignores `%expect-rr` but in a GLR parser.
        reduce_reduce: count(yacc.expected_reduce_reduce.filter(|_| yacc.glr), found.reduce_reduce),
    });
    Choice { option, warnings: lalr.zip(lr1).map(|(lalr, lr1)| shortfalls(&lalr, &lr1)).unwrap_or_default() }
}

fn shortfalls(lalr: &Analysis, lr1: &Analysis) -> Vec<String> {
    let found = differences(&lr1.grammar, &lalr.table, &lr1.table, Conflicts::SettledAsYacc);
    let summary = format!(
        "Settle the conflicts and choose `#![parser(lr1)]`, as `lr.type` asks. Only `lalr` allows conflicts, and it parses differently in {}, so it may refuse input that Bison's parser takes.",
        counted(found.len(), "place")
    );
    let places = found.iter().take(DIFFERENCES_SHOWN).map(|it| format!("They differ {}.", it.sentence()));
    if found.is_empty() { Vec::new() } else { [summary].into_iter().chain(places).collect() }
}
