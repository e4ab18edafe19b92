//! `grammar import`: a yacc or Bison grammar as `grammar!` source.
//!
//! The source has the same productions in the same order, so that LALR(1) finds the same conflicts and settles them
//! the same way.

mod prune;
mod reader;
mod scanner;
mod spelling;
mod writer;

use crate::failure::{Failure, Outcome};
use crate::message::Message;
use crate::output::Output;
use crate::project::Unit;
use crate::text::Text;
use crate::{layout, overwrite, source};
use grammar_core::diagnostic::Severity;
use grammar_core::select::Analysis;
use grammar_core::syntax::{Backend, ConflictCounts};
use reader::Yacc;
use scanner::Kind;
use std::path::Path;
use writer::Writer;

pub fn run(file: &Path, target: Option<&Path>, out: &mut Output) -> Outcome {
    target.iter().try_for_each(|target| overwrite::refuse(file, target))?;
    let text = Text::read_source(file)?;
    let mut yacc = read(&text)?;
    let endless = prune::remove_endless(&mut yacc);
    if let Some((name, place)) = yacc.starts.iter().find(|(name, _)| endless.contains(name)) {
        return Err(scanner::error(place.clone(), format!("no input can finish the start symbol `{name}`")).fail(&text));
    }
    let writer = Writer::new(&yacc);
    let mut header = "// Imported from a yacc grammar. What is left to do:\n".to_owned();
    for task in writer.tasks(&endless) {
        header = header + &layout::wrap("// - ", "//   ", task.split(' ')) + "\n";
    }
    let name = target.map_or("<output>".to_owned(), |path| path.display().to_string());
    let document = |options: &[String]| Text::new(name.clone(), format!("{header}\n{}", writer.call(options)));

    let mut options = vec![parser_option(&yacc, &writer, &document(&[]))?];
    let draft = document(&options);
    let unit = Unit::of_source(&draft)?;
    if unit.compilation.parser.is_none() {
        out.deliver(target, &draft.content)?;
        unit.messages.iter().filter(|it| it.severity == Severity::Error).for_each(|error| error.print(&draft));
        return Err(Failure::Faulty(format!("{} was converted, but has the errors above", text.name)));
    }
    // What yacc let pass should not warn in every build.
    options.extend(unit.allow_options());
    out.deliver(target, &document(&options).content)
}

fn read(text: &Text) -> Outcome<Yacc> {
    let fail = |error: Box<Message>| text.require_utf8(error.range.clone()).err().unwrap_or_else(|| error.fail(text));
    let tokens = scanner::scan(&text.content).map_err(fail)?;
    for token in tokens.iter().filter(|token| matches!(token.kind, Kind::Character(_) | Kind::Quoted(_))) {
        text.require_utf8(token.range.clone())?;
    }
    let yacc = reader::read(&tokens).map_err(fail)?;
    let errors = prune::name_errors(&yacc);
    errors.iter().for_each(|error| error.print(text));
    if errors.is_empty() { Ok(yacc) } else { Err(Failure::Reported) }
}

/// The option that makes the parser act as yacc's would.
fn parser_option(yacc: &Yacc, writer: &Writer, document: &Text) -> Outcome<String> {
    let prepared = grammar_core::prepare(source::first_call(document)?.body);
    let conflicts = |backend| {
        let analysis = prepared.lexer.as_ref().and_then(|_| Analysis::new(&prepared.grammar, backend).ok());
        analysis.map(|analysis| analysis.table.conflict_counts()).unwrap_or_default()
    };
    if yacc.full_lr && conflicts(Backend::Lr1) == ConflictCounts::default() {
        return Ok("parser(lr1)".to_owned());
    }
    let found = conflicts(Backend::Lalr);
    let count = |expected: Option<usize>, found| expected.filter(|_| writer.keeps_conflict_counts()).unwrap_or(found);
    Ok(layout::lalr_option(ConflictCounts {
        shift_reduce: count(yacc.expected_shift_reduce, found.shift_reduce),
        // Bison ignores `%expect-rr` but in a GLR parser.
        reduce_reduce: count(yacc.expected_reduce_reduce.filter(|_| yacc.glr), found.reduce_reduce),
    }))
}
