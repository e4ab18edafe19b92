//! `grammar rewrite`: the grammar that the top-down back ends really parse by, as `grammar!` source.
//!
//! Types and actions are left out: they belong to alternatives that no longer exist.

#[cfg(test)]
mod tests;
mod tidy;
mod unfold;
mod writer;

use crate::arguments::Inspect;
use crate::check::classes::obstacle;
use crate::failure::{Failure, Outcome};
use crate::layout;
use crate::output::Output;
use crate::project::{Project, Unit};
use crate::text::{Text, printable};
use grammar_core::lexer::Lexer;
use grammar_core::model::Grammar;
use grammar_core::select::{self, Analysis, Rejection};
use grammar_core::syntax::Backend;
use grammar_core::topdown::TopDown;
use serde_json::json;
use writer::Writer;

pub fn run(arguments: &Inspect, out: &mut Output) -> Outcome {
    let project = Project::load(&arguments.selection)?;
    if !arguments.json {
        project.print_errors();
    }
    let mut sources = Vec::new();
    for unit in &project.units {
        sources.push(unit.compilation.lexer.as_ref().map(|lexer| rewrite(unit, lexer)).transpose()?);
    }
    if arguments.json {
        let mut sources = sources.into_iter();
        out.print(&project.to_json(|_| Some(json!({ "source": sources.next()?? }))))?;
    } else {
        out.print(&sources.into_iter().flatten().collect::<Vec<_>>().join("\n"))?;
    }
    project.verdict()
}

/// The source for one well-formed grammar, under a comment that says what rewriting could not do.
pub fn rewrite(unit: &Unit, lexer: &Lexer) -> Outcome<String> {
    let cannot = |cause: String| Failure::Faulty(format!("cannot rewrite `{}`: {cause}", unit.name()));
    let mut grammar = unit.compilation.grammar.clone();
    grammar.options.rewrite = true;
    // Only `backtrack` has a plan for every grammar.
    let analysis = Analysis::new(&grammar, Backend::Backtrack).map_err(|limit| cannot(limit.message))?;
    let parser = match TopDown::new(&analysis.grammar, lexer, Backend::Backtrack) {
        Ok(parser) => parser,
        Err(cause) => return Err(cannot(format!("it meets {}", obstacle(&Rejection::Obstacle(analysis, cause))))),
    };
    let mut rules = unfold::unfold(&analysis.grammar, &parser);
    let order = tidy::tidy(&mut rules, grammar.entries.len());
    let writer = Writer::new(&unit.compilation.file, &analysis.grammar, &rules, &order);
    let compile = |options: &[String]| Unit::of_source(&Text::new("<output>".to_owned(), writer.call(options)));

    let (mut options, mut remarks) = (Vec::new(), Vec::new());
    let mut result = compile(&options)?;
    if let Err(rejection) = select::select(&grammar, lexer, Some(Backend::Ll1)) {
        remarks.push(format!("Rewriting does not make this grammar LL(1), because of {}.", obstacle(&rejection)));
    }
    if result.compilation.parser.is_none() && unit.compilation.parser.is_some() {
        let (option, remark) = last_resort(&grammar, &result);
        options.push(option);
        remarks.extend(remark.map(str::to_owned));
        result = compile(&options)?;
        if let Some(error) = result.compilation.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            return Err(cannot(format!("the result would not be accepted: {}", error.message)));
        }
    }
    options.extend(result.allow_options());
    let comment = remarks.iter().map(|remark| layout::wrap("// ", "// ", printable(remark).split(' ')) + "\n");
    Ok(comment.collect::<String>() + &writer.call(&options))
}

/// The option under which a `result` that `auto` refuses is accepted, and how that may depart from `old`.
fn last_resort(old: &Grammar, result: &Unit) -> (String, Option<&'static str>) {
    let has_conflicts = old.options.conflicts.is_some() && result.is_well_formed();
    match has_conflicts.then(|| Analysis::new(&result.compilation.grammar, Backend::Lalr).ok()).flatten() {
        Some(analysis) => (
            layout::lalr_option(analysis.table.conflict_counts()),
            Some(
                "Its conflicts are still settled yacc's way, but they are not the same ones, so it may parse differently.",
            ),
        ),
        None => (
            "parser(backtrack)".to_owned(),
            (old.options.backend != Some(Backend::Backtrack)).then_some(
                "It is no longer LR(1). Precedence may settle less than it did, so it may parse differently.",
            ),
        ),
    }
}
