//! A yacc or Bison grammar as `grammar!` source.
//!
//! The source has the same productions in the same order, so that LALR(1) finds the same conflicts and settles them
//! the same way.
//!
//! [`scanner`] and [`reader`] make a [`Yacc`] of the file. [`prune`] and [`end_of_input`] remove what `grammar!` cannot
//! say. [`backend`] picks the options, and [`writer`] prints the source with the names from [`spelling`].

mod backend;
mod end_of_input;
mod model;
mod prune;
mod reader;
mod scanner;
mod spelling;
mod writer;

use crate::emit::layout;
use crate::failure::{Failure, Outcome};
use crate::io::message::Message;
use crate::io::output::{self, Output};
use crate::io::text::{Text, printable};
use crate::load::calls;
use crate::load::compiled::CompiledGrammar;
use backend::Choice;
use grammar_core::diagnostic::{Lint, Severity};
use model::Yacc;
use scanner::Kind;
use std::path::Path;
use writer::Writer;

/// Writes the source to `target`, or else to `out`.
pub fn import(text: &Text, target: Option<&Path>, out: &mut Output) -> Outcome {
    let mut yacc = read(text)?;
    let endless = prune::remove_endless(&mut yacc);
    refuse_lost_start(&yacc, text)?;
    end_of_input::remove(&mut yacc);
    refuse_lost_start(&yacc, text)?;

    let name = target.map_or("<output>".to_owned(), |path| path.display().to_string());
    let writer = Writer::new(&yacc);
    let bare = calls::first_call(&Text::new(name.clone(), writer.call(&[backend::ALLOW_CYCLES.to_owned()])))?;
    let Choice { mut options, warnings, fault } =
        backend::choose(&yacc, writer.keeps_conflict_counts(), &grammar_core::prepare(bare.body));
    let is_glr = options.iter().any(|option| option == backend::GLR);
    let header = header(warnings.iter().cloned().chain(writer.tasks(&endless, is_glr)));
    let document = |options: &[String]| Text::new(name.clone(), format!("{header}\n{}", writer.call(options)));
    warnings.iter().for_each(|warning| output::to_stderr(&format!("warning: {}", printable(warning))));

    let draft = document(&options);
    let converted_but = |fault: &str| Failure::Faulty(format!("{} was converted, but {fault}", text.name));
    if let Some(fault) = fault {
        out.deliver(target, &draft.content)?;
        return Err(converted_but(&fault));
    }
    let compiled = CompiledGrammar::of_source(&draft)?;
    if compiled.compilation.parser.is_none() {
        out.deliver(target, &draft.content)?;
        compiled.messages.iter().filter(|it| it.severity == Severity::Error).for_each(|error| error.print(&draft));
        return Err(converted_but("has the errors above"));
    }
    // What yacc let pass should not warn in every build, but an alternative that only LALR(1) loses should.
    let lost = format!("allow({})", Lint::ImpossibleAlternative.name());
    options.extend(compiled.allow_options().filter(|option| warnings.is_empty() || *option != lost));
    out.deliver(target, &document(&options).content)
}

/// The comment at the top of the source.
fn header(tasks: impl Iterator<Item = String>) -> String {
    let lines = tasks.map(|task| layout::wrap("// - ", "//   ", printable(&task).split(' ')) + "\n");
    format!("// Imported from a yacc grammar. What is left to do:\n{}", lines.collect::<String>())
}

/// Fails if a start symbol was among the rules that no input can finish.
fn refuse_lost_start(yacc: &Yacc, text: &Text) -> Outcome {
    match yacc.starts.iter().find(|(name, _)| yacc.rules.iter().all(|rule| rule.name != *name)) {
        Some((name, place)) => {
            Err(scanner::error(place.clone(), format!("no input can finish the start symbol `{name}`")).fail(text))
        }
        None => Ok(()),
    }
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
