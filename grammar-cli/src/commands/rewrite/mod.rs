//! `grammar rewrite`: the grammar that the top-down back ends really parse by, as `grammar!` source.
//!
//! [`unfold`] makes rules of the parser's plan, [`tidy`] simplifies them and [`writer`] prints them. The result is then
//! compiled and, where conflicts were settled, compared with the original on sample inputs.
//!
//! Types and actions are left out: they belong to alternatives that no longer exist.

#[cfg(test)]
mod tests;
mod tidy;
mod unfold;
mod writer;

use crate::analysis::classes::obstacle;
use crate::analysis::differences::{Conflicts, differences};
use crate::emit::layout;
use crate::failure::{Failure, Outcome};
use crate::interpreter::Interpreter;
use crate::io::output::Output;
use crate::io::text::{Text, printable};
use crate::load::calls;
use crate::load::compiled::{CompiledGrammar, Tables};
use crate::load::file::GrammarFile;
use crate::load::selection::Selection;
use crate::sampling;
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_core::Compilation;
use grammar_core::diagnostic::Lint;
use grammar_core::lexer::Lexer;
use grammar_core::model::Grammar;
use grammar_core::select::{self, Analysis, Rejection};
use grammar_core::syntax::{Backend, quoted};
use grammar_core::topdown::TopDown;
use serde_json::json;
use unfold::DeadArms;
use writer::Writer;

/// The most reduce/reduce conflicts, before precedence, in a result whose LR states must be split. Rewriting an
/// ambiguous grammar multiplies them, and the cost of splitting grows exponentially with them.
const REDUCE_CONFLICTS: usize = 50;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        let grammar_file = GrammarFile::load(&self.selection)?;
        if !self.json {
            grammar_file.print_errors();
        }
        let mut sources = Vec::new();
        for compiled in &grammar_file.grammars {
            sources.push(compiled.compilation.lexer.as_ref().map(|lexer| rewrite(compiled, lexer)).transpose()?);
        }
        if self.json {
            let mut sources = sources.into_iter();
            out.print(&grammar_file.to_json(|_| Some(json!({ "source": sources.next()?? }))))?;
        } else {
            out.print(&sources.into_iter().flatten().collect::<Vec<_>>().join("\n"))?;
        }
        grammar_file.verdict()
    }

    fn wants_json(&self) -> bool {
        self.json
    }
}

/// The source for one well-formed grammar, under a comment that says what rewriting could not do.
fn rewrite(compiled: &CompiledGrammar, lexer: &Lexer) -> Outcome<String> {
    let cannot = |cause: String| refusal(compiled, cause);
    let mut grammar = compiled.compilation.grammar.clone();
    let has_copies = grammar.rules.iter().any(|rule| rule.copy_of.is_some());
    let has_marks = has_copies || grammar.tokens.iter().any(|token| token.variant_of.is_some());
    if has_marks || grammar.has_state() {
        return Err(cannot(
            "the result would lose its state, its `#[when]` conditions or its marks on symbols".to_owned(),
        ));
    }
    grammar.options.rewrite = true;
    // Only `backtrack` has a plan for every grammar.
    let analysis = Analysis::new(&grammar, Backend::Backtrack).map_err(|limit| cannot(limit.message))?;
    let parser = match TopDown::new(&analysis.grammar, lexer, Backend::Backtrack) {
        Ok(parser) => parser,
        Err(cause) => return Err(cannot(format!("it meets {}", obstacle(&Rejection::Obstacle(analysis, cause))))),
    };
    let mut draft = Draft::new(compiled, &analysis.grammar, &parser, DeadArms::Drop)?;
    if !draft.compiled.is_well_formed() {
        draft = Draft::new(compiled, &analysis.grammar, &parser, DeadArms::Keep)?;
    }
    let mut remarks = Vec::new();
    if let Err(rejection) = select::select(&grammar, lexer, Some(Backend::Ll1)) {
        remarks.push(format!("Rewriting does not make this grammar LL(1), because of {}.", obstacle(&rejection)));
    }
    if grammar.has_preferences() {
        remarks.push("Where an input can be read in two ways, this grammar may choose another reading.".to_owned());
    }
    if compiled.compilation.parser.is_some() {
        if let Some(error) = draft.compiled.compilation.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            return Err(cannot(format!("the result would not be accepted: {}", error.message)));
        }
        // The new rules derive the same inputs, but settling their conflicts may rule out other ones than before.
        if settles_conflicts(compiled) || settles_conflicts(&draft.compiled) {
            let samples = draft.compare(compiled).map_err(cannot)?;
            let is_top_down = remarks.is_empty() && draft.needed_options.is_empty();
            if !is_top_down || !acts_as_lr1(compiled) {
                let evidence =
                    if samples == 0 { "No inputs could be compared." } else { "Only sample inputs were compared." };
                remarks.push(format!("Its conflicts may be settled differently. {evidence}"));
            }
        }
    }
    let comment = remarks.iter().map(|remark| layout::wrap("// ", "// ", printable(remark).split(' ')) + "\n");
    Ok(comment.collect::<String>() + &draft.source)
}

fn refusal(compiled: &CompiledGrammar, cause: String) -> Failure {
    Failure::Faulty(format!("cannot rewrite `{}`: {cause}", compiled.name()))
}

/// Whether precedence or `#![conflicts]` takes an action out of the parser of `compiled`.
fn settles_conflicts(compiled: &CompiledGrammar) -> bool {
    compiled.tables().is_some_and(|Tables { backend, analysis: Analysis { table, .. }, .. }| {
        table.uses_precedence() || backend == Backend::Lalr && table.conflicts().next().is_some()
    })
}

/// Whether the parser of `compiled` settles conflicts as the top-down back ends do. That of `lalr` may not.
fn acts_as_lr1(compiled: &CompiledGrammar) -> bool {
    let Some(Tables { backend: Backend::Lalr, analysis: lalr, .. }) = compiled.tables() else { return true };
    Analysis::new(&compiled.compilation.grammar, Backend::Lr1)
        .is_ok_and(|lr1| differences(&lr1.grammar, &lalr.table, &lr1.table, Conflicts::Refused).is_empty())
}

/// A rewritten grammar, written out and compiled.
struct Draft {
    source: String,
    compiled: CompiledGrammar,
    /// Empty if `auto` takes it.
    needed_options: Vec<String>,
}

impl Draft {
    /// `grammar` and `parser` are the expanded grammar of `old`, and its plan.
    fn new(old: &CompiledGrammar, grammar: &Grammar, parser: &TopDown, dead_arms: DeadArms) -> Outcome<Self> {
        let mut rules = unfold::unfold(grammar, parser, dead_arms);
        let order = tidy::tidy(&mut rules, grammar.entries.len());
        let writer = Writer::new(&old.compilation.file, grammar, &rules, &order);
        let text = |options: &[String]| Text::new("<output>".to_owned(), writer.call(options));
        let prepared = grammar_core::prepare(calls::first_call(&text(&[]))?.body);
        let needed_options = needed_options(old, &prepared).map_err(|cause| refusal(old, cause))?;
        let compiled = CompiledGrammar::of_source(&text(&needed_options))?;
        let options: Vec<_> = needed_options.iter().cloned().chain(compiled.allow_options()).collect();
        Ok(Self { source: writer.call(&options), compiled, needed_options })
    }

    /// Fails, with the cause, if this grammar and `old` disagree on an input generated from either.
    /// Returns how many inputs there were.
    fn compare(&self, old: &CompiledGrammar) -> Result<usize, String> {
        let mut count = 0;
        for entry in old.entries() {
            // An outside lexer's tokens cannot be generated.
            let [Ok(before), Ok(after)] =
                [old, &self.compiled].map(|compiled| Interpreter::new(compiled, Some(&entry.name.text)))
            else {
                break;
            };
            for (source, other, verb) in [(&before, &after, "refuse"), (&after, &before, "accept")] {
                let samples = sampling::samples(source);
                count += samples.len();
                if let Some(input) = samples.into_iter().filter(|input| !other.accepts(input)).min_by_key(Vec::len) {
                    return Err(format!(
                        "its conflicts cannot be settled alike from the top down: the result would {verb} {}",
                        quoted(&input)
                    ));
                }
            }
        }
        Ok(count)
    }
}

/// The options without which the macro would refuse `new`, the rewriting of `old`. Fails, with the cause, past a limit.
fn needed_options(old: &CompiledGrammar, new: &Compilation) -> Result<Vec<String>, String> {
    let Some(lexer) = &new.lexer else { return Ok(Vec::new()) };
    let lalr = Analysis::new(&new.grammar, Backend::Lalr).map_err(|limit| limit.message)?.table;
    let conflicts = lalr.conflict_counts();
    let has_parser = old.compilation.parser.is_some();
    if has_parser && old.compilation.grammar.options.conflicts.is_some() {
        return Ok(vec![layout::lalr_option(conflicts)]);
    }
    let reduce_conflicts: usize = lalr.all_conflicts.iter().map(|conflict| conflict.reductions.len() - 1).sum();
    // Without precedence `backtrack` splits no states, and no splitting would remove a shift/reduce conflict.
    let skips_splitting =
        has_parser && !lalr.uses_precedence() && (conflicts.shift_reduce > 0 || reduce_conflicts > REDUCE_CONFLICTS);
    if !skips_splitting && reduce_conflicts > REDUCE_CONFLICTS {
        return Err(format!(
            "the result would have {reduce_conflicts} reduce/reduce conflicts: the limit is {REDUCE_CONFLICTS}"
        ));
    }
    if !has_parser || !skips_splitting && select::select(&new.grammar, lexer, None).is_ok() {
        return Ok(Vec::new());
    }
    // Compiling the result would also find that `backtrack` refuses it, but would then spend long looking for a fix.
    select::select(&new.grammar, lexer, Some(Backend::Backtrack))
        .map_err(|rejection| format!("the result would meet {}", obstacle(&rejection)))?;
    // With so many conflicts, the search behind the warning of ambiguity would slow down every build.
    let allow = (reduce_conflicts > REDUCE_CONFLICTS).then(|| format!("allow({})", Lint::Ambiguity.name()));
    Ok(["parser(backtrack)".to_owned()].into_iter().chain(allow).collect())
}
