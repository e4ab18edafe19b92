//! Analyses a grammar for the `grammar!` macro and the `grammar` command.
//!
//! **Internal.** Nothing here is a stable API: depend on the `grammar` crate.
//!
//! [`compile`] lists the stages. Cargo builds this crate unoptimised for every user, so it must be
//! fast by its algorithms; searches are bounded by steps, so that every build gives the same output.

mod check;
pub mod conflicts;
pub mod diagnostic;
pub mod lexer;
mod lower;
pub mod lr;
pub mod model;
pub mod pack;
pub mod plan;
pub mod print;
pub mod select;
pub mod support;
pub mod syntax;
pub mod topdown;

use diagnostic::{Diagnostic, Severity};
use lexer::Lexer;
use model::Grammar;
use proc_macro2::TokenStream;
use select::Parser;
use syntax::Backend;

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
    pub packed: Option<pack::Packed>,
    /// Its errors, and the warnings that it does not allow.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads and checks the body of a `grammar!` call and builds its lexer, but no parser.
pub fn prepare(body: TokenStream) -> Compilation {
    let mut compilation = read(body);
    compilation.lexer.take_if(|_| has_errors(&compilation.diagnostics));
    compilation
}

/// Keeps the lexer even if some tokens are faulty, so long as the rules are sound and can be searched for conflicts.
fn read(body: TokenStream) -> Compilation {
    let mut diagnostics = Vec::new();
    let file = syntax::parse(body, &mut diagnostics);
    let grammar = lower::lower(&file, &mut diagnostics);
    // A rule that has lost an alternative, or a name, would only echo that error.
    if !has_errors(&diagnostics) {
        check::unused(&file, &grammar, &mut diagnostics);
    }
    let within_limits = diagnostics.iter().all(|diagnostic| diagnostic.code != "past_limit");
    if within_limits {
        check::structure(&file, &grammar, &mut diagnostics);
    }
    let has_sound_rules = !has_errors(&diagnostics);
    let lexer = within_limits.then(|| Lexer::new(&grammar, &mut diagnostics)).flatten().filter(|_| has_sound_rules);
    check::note_unquoted_operators(&file, &mut diagnostics);
    let mut compilation = Compilation { file, grammar, lexer, parser: None, packed: None, diagnostics };
    compilation.drop_allowed_warnings();
    compilation
}

/// Compiles the body of a `grammar!` call.
pub fn compile(body: TokenStream) -> Compilation {
    let mut compilation = read(body);
    let Compilation { file, grammar, lexer: Some(lexer), diagnostics, .. } = &mut compilation else {
        return compilation;
    };
    let has_faulty_tokens = has_errors(diagnostics);
    match select::select(grammar, lexer, grammar.options.backend) {
        Err(rejection) => {
            diagnostics.extend(conflicts::explain(grammar, lexer, &rejection));
            check::note_unquoted_operators(file, diagnostics);
        }
        Ok(_) if has_faulty_tokens => {}
        // The later stages run the table, and would never return.
        Ok(parser) if let Some(error) = lr::endless_cycle(&parser.analysis.grammar, &parser.analysis.table) => {
            diagnostics.push(error);
        }
        Ok(parser) => {
            lexer.check_soft_ties(&parser.analysis.grammar, &parser.analysis.table, diagnostics);
            if parser.backend == Backend::Backtrack {
                diagnostics.extend(conflicts::ambiguities(grammar, lexer, &parser));
            }
            if parser.is_deterministic() {
                lr::validate(&parser.analysis.grammar, &parser.analysis.table, diagnostics);
            }
            match pack::pack(&parser, lexer) {
                Err(limit) => diagnostics.push(diagnostic::problems::past_limit(diagnostic::Span::call_site(), limit)),
                Ok(_) if has_errors(diagnostics) => {}
                Ok(packed) => (compilation.parser, compilation.packed) = (Some(parser), Some(packed)),
            }
        }
    }
    compilation.lexer.take_if(|_| has_faulty_tokens);
    compilation.drop_allowed_warnings();
    compilation
}

fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}

impl Compilation {
    fn drop_allowed_warnings(&mut self) {
        let allowed = &self.grammar.options.allowed;
        self.diagnostics.retain(|found| !matches!(found.severity, Severity::Warning(lint) if allowed.contains(&lint)));
    }
}
