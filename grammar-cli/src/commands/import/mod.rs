//! `grammar import`: a yacc or Bison grammar as `grammar!` source.
//!
//! The source has the same productions in the same order, so that LALR(1) finds the same conflicts and settles them
//! the same way.

mod backend;
mod prune;
mod reader;
mod scanner;
mod spelling;
mod writer;

use crate::emit::layout;
use crate::failure::{Failure, Outcome};
use crate::io::message::Message;
use crate::io::output::{self, Output};
use crate::io::overwrite;
use crate::io::text::{Text, printable};
use crate::load::calls;
use crate::load::compiled::CompiledGrammar;
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_core::diagnostic::{Lint, Severity};
use reader::Yacc;
use scanner::Kind;
use std::path::PathBuf;
use writer::Writer;

#[derive(Args)]
pub struct Arguments {
    /// A yacc or Bison grammar; `-` is standard input
    file: PathBuf,
    /// Write the source to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        let file = &self.file;
        let target = self.output.as_deref();
        target.iter().try_for_each(|target| overwrite::refuse(file, target))?;
        let text = Text::read_source(file)?;
        let mut yacc = read(&text)?;
        let endless = prune::remove_endless(&mut yacc);
        if let Some((name, place)) = yacc.starts.iter().find(|(name, _)| endless.contains(name)) {
            return Err(
                scanner::error(place.clone(), format!("no input can finish the start symbol `{name}`")).fail(&text)
            );
        }
        let writer = Writer::new(&yacc);
        let name = target.map_or("<output>".to_owned(), |path| path.display().to_string());
        let bare = calls::first_call(&Text::new(name.clone(), writer.call(&[])))?;
        let choice = backend::choose(&yacc, writer.keeps_conflict_counts(), &grammar_core::prepare(bare.body));
        let mut header = "// Imported from a yacc grammar. What is left to do:\n".to_owned();
        for task in choice.warnings.iter().cloned().chain(writer.tasks(&endless)) {
            header = header + &layout::wrap("// - ", "//   ", printable(&task).split(' ')) + "\n";
        }
        let document = |options: &[String]| Text::new(name.clone(), format!("{header}\n{}", writer.call(options)));

        choice.warnings.iter().for_each(|warning| output::to_stderr(&format!("warning: {}", printable(warning))));
        let mut options = vec![choice.option];
        let draft = document(&options);
        let compiled = CompiledGrammar::of_source(&draft)?;
        if compiled.compilation.parser.is_none() {
            out.deliver(target, &draft.content)?;
            compiled.messages.iter().filter(|it| it.severity == Severity::Error).for_each(|error| error.print(&draft));
            return Err(Failure::Faulty(format!("{} was converted, but has the errors above", text.name)));
        }
        // What yacc let pass should not warn in every build, but an alternative that only LALR(1) loses should.
        let lost = format!("allow({})", Lint::ImpossibleAlternative.name());
        options.extend(compiled.allow_options().filter(|option| choice.warnings.is_empty() || *option != lost));
        out.deliver(target, &document(&options).content)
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
