//! The stages, in order.

use crate::diagnostic::stages::{Findings, Stage};
use crate::diagnostic::{Diagnostic, Span, problems};
use crate::lexer::Lexer;
use crate::lower::Lowered;
use crate::model::Grammar;
use crate::pack::Packed;
use crate::select::{Analysis, Parser};
use crate::{check, conflicts, lower, lr, pack, restrict, select, syntax};
use proc_macro2::TokenStream;

/// All that is known about one grammar.
#[derive(Debug)]
pub struct Compilation {
    /// The grammar as written.
    pub file: syntax::File,
    /// As plain BNF, before any inlining. After errors, it holds what could be read.
    pub grammar: Grammar,
    /// Its lexer. Present if the grammar has no errors, conflicts apart.
    pub lexer: Option<Lexer>,
    /// Its parser. Present if there are no errors.
    pub parser: Option<Parser>,
    /// Its tables. Present if there are no errors.
    pub packed: Option<Packed>,
    /// Its errors, and the warnings that it does not allow.
    pub diagnostics: Vec<Diagnostic>,
}

/// Compiles the body of a `grammar!` call.
pub fn compile(body: TokenStream) -> Compilation {
    run(body, Findings::up_to(Stage::Pack))
}

/// Reads and checks the body of a `grammar!` call and builds its lexer, but no parser.
pub fn prepare(body: TokenStream) -> Compilation {
    run(body, Findings::up_to(Stage::Lexer))
}

/// Only reads the body of a `grammar!` call, and lowers it to plain BNF.
pub fn read(body: TokenStream) -> Compilation {
    run(body, Findings::up_to(Stage::Read))
}

/// `findings` collects the diagnostics, and skips each stage that could only echo an earlier error.
fn run(body: TokenStream, mut findings: Findings) -> Compilation {
    let file = findings.always(Stage::Read, |errors| syntax::parse(body, errors));
    let Lowered { mut grammar, marks } = findings.always(Stage::Read, |errors| lower::lower(&file, errors));
    findings.run(Stage::Unused, |warnings| check::unused(&file, &grammar, warnings));
    findings.run(Stage::Structure, |errors| check::structure(&file, &grammar, errors));
    findings.run(Stage::Restrict, |errors| restrict::apply(&mut grammar, &marks, errors));
    let lexer = findings.run(Stage::Lexer, |errors| Lexer::new(&grammar, errors)).flatten();
    let parser = findings.run(Stage::Parser, |errors| build_parser(&grammar, lexer.as_ref()?, errors)).flatten();
    let built = parser.as_ref().zip(lexer.as_ref());
    findings.run(Stage::Validate, |errors| built.map(|(parser, lexer)| validate(&grammar, parser, lexer, errors)));
    let packed = findings
        .run(Stage::Pack, |errors| built.and_then(|(parser, lexer)| pack_tables(parser, lexer, errors)))
        .flatten();

    let lexer = lexer.filter(|_| findings.is_sound_through(Stage::Lexer));
    let parser = parser.filter(|_| packed.is_some());
    let mut diagnostics = findings.without(&grammar.options.allowed);
    check::note_unquoted_operators(&file, &mut diagnostics);
    Compilation { file, grammar, lexer, parser, packed, diagnostics }
}

fn build_parser(grammar: &Grammar, lexer: &Lexer, errors: &mut Vec<Diagnostic>) -> Option<Parser> {
    let selected = select::select(grammar, lexer, grammar.options.backend);
    selected.map_err(|rejection| errors.extend(conflicts::explain(grammar, lexer, &rejection))).ok()
}

/// Looks for the faults that only show in a finished parser.
fn validate(written: &Grammar, parser: &Parser, lexer: &Lexer, errors: &mut Vec<Diagnostic>) {
    let Analysis { grammar, table, .. } = &parser.analysis;
    // The other checks run the table, and would never return.
    if let Some(error) = lr::endless_cycle(grammar, table) {
        return errors.push(error);
    }
    lexer.check_soft_ties(grammar, table, errors);
    errors.extend(conflicts::ambiguities(written, lexer, parser));
    if parser.is_deterministic() {
        lr::validate(grammar, table, errors);
    }
}

fn pack_tables(parser: &Parser, lexer: &Lexer, errors: &mut Vec<Diagnostic>) -> Option<Packed> {
    pack::pack(parser, lexer).map_err(|limit| errors.push(problems::past_limit(Span::call_site(), limit))).ok()
}
