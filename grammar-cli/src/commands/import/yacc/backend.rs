//! Picks the options under which the parser acts most as Bison's would, and says where it still differs.

use super::model::Yacc;
use crate::analysis::differences::{Conflicts, DIFFERENCES_SHOWN, differences};
use crate::emit::layout;
use crate::io::output::counted;
use grammar_core::Compilation;
use grammar_core::diagnostic::Lint;
use grammar_core::select::Analysis;
use grammar_core::syntax::{Backend, ConflictCounts};

pub const GLR: &str = "parser(glr)";
/// Lets a grammar with a cycle through the checks, so that its conflicts can be counted.
pub const ALLOW_CYCLES: &str = "conflicts(shift_reduce = 0)";

#[derive(Default)]
pub struct Choice {
    pub options: Vec<String>,
    /// Where the parser acts differently from yacc's, in sentences.
    pub warnings: Vec<String>,
    /// Why Bison would refuse the grammar, if `options` would let it pass.
    pub fault: Option<String>,
}

/// `source` is the converted grammar. `%expect` is checked only if `keeps_counts`: if it has Bison's very conflicts.
pub fn choose(yacc: &Yacc, keeps_counts: bool, source: &Compilation) -> Choice {
    let analyse = |backend| source.lexer.as_ref().and_then(|_| Analysis::new(&source.grammar, backend).ok());
    let conflicts =
        |analysis: &Option<Analysis>| analysis.as_ref().map(|it| it.table.conflict_counts()).unwrap_or_default();
    let has_cycle = source.grammar.has_cycle();
    let lalr = analyse(Backend::Lalr);
    let found = conflicts(&lalr);
    let expected = yacc.expected_conflicts().filter(|_| keeps_counts).unwrap_or(found);
    if yacc.glr && !has_cycle {
        return glr(expected, found);
    }
    let lr1 = if yacc.full_lr { analyse(Backend::Lr1) } else { None };
    if yacc.full_lr && !has_cycle && conflicts(&lr1) == ConflictCounts::default() {
        return Choice { options: vec!["parser(lr1)".to_owned()], ..Choice::default() };
    }
    let precedence_settles_cycle = has_cycle && expected == ConflictCounts::default();
    let option = if precedence_settles_cycle { ALLOW_CYCLES.to_owned() } else { layout::lalr_option(expected) };
    let mut warnings = lalr.zip(lr1).map(|(lalr, lr1)| shortfalls(&lalr, &lr1)).unwrap_or_default();
    if yacc.glr {
        warnings.push(
            "Remove the cycle, in which a rule derives just itself, and choose `#![parser(glr)]`, as `%glr-parser` \
             asks. Only `lalr` allows a cycle, and it follows one side of each conflict."
                .to_owned(),
        );
    }
    Choice { options: vec![option], warnings, fault: None }
}

/// `glr` takes any number of conflicts, so `%expect` is checked here.
fn glr(expected: ConflictCounts, found: ConflictCounts) -> Choice {
    let mut options = vec![GLR.to_owned()];
    if expected != found {
        let text = |ConflictCounts { shift_reduce, reduce_reduce }| {
            format!("{shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce")
        };
        let fault = format!("expects {} conflicts, and has {}", text(expected), text(found));
        return Choice { options, warnings: Vec::new(), fault: Some(fault) };
    }
    // Bison looks for ambiguities only at run time. Without a conflict there are none.
    options.extend((found != ConflictCounts::default()).then(|| format!("allow({})", Lint::Ambiguity.name())));
    Choice { options, ..Choice::default() }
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
