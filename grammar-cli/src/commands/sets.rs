//! `grammar sets`: nullable, FIRST and FOLLOW, of the rules as written and as rewritten.

use crate::emit::layout::labelled;
use crate::failure::Outcome;
use crate::io::output::Output;
use crate::io::text::printable;
use crate::load::compiled::CompiledGrammar;
use crate::load::file::GrammarFile;
use crate::load::selection::Selection;
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_core::print::{self, RewrittenGrammar, SetsRow, token_texts};
use serde_json::{Value, json};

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
        GrammarFile::load(&self.selection)?.print(self.json, out, sets_text, sets_json)
    }

    fn wants_json(&self) -> bool {
        self.json
    }
}

fn rewritten_sets(compiled: &CompiledGrammar) -> Option<Vec<SetsRow>> {
    let tables = compiled.tables()?;
    RewrittenGrammar::new(&tables.analysis.grammar, tables.top_down?).changed_sets()
}

fn sets_text(compiled: &CompiledGrammar) -> Option<String> {
    let names = |set| token_texts(&compiled.compilation.grammar, &set);
    let list = |rows: Vec<SetsRow>| -> String {
        let row = |SetsRow { rule, nullable, first, follow }| {
            let nullable = vec![if nullable { "yes" } else { "no" }.to_owned()];
            let sets = [("nullable", nullable), ("FIRST", names(first)), ("FOLLOW", names(follow))];
            format!("{}\n{}", printable(&rule), labelled("  ", &sets.map(|(name, set)| (name.to_owned(), set))))
        };
        rows.into_iter().map(row).collect()
    };
    let written = compiled.is_well_formed().then(|| list(print::written_sets(&compiled.compilation.grammar)))?;
    Some(
        written
            + &rewritten_sets(compiled).map(|rows| format!("\nAfter rewriting:\n\n{}", list(rows))).unwrap_or_default(),
    )
}

fn sets_json(compiled: &CompiledGrammar) -> Option<Value> {
    let names = |set| token_texts(&compiled.compilation.grammar, &set);
    let list = |rows: Vec<SetsRow>| -> Vec<_> {
        let row = |SetsRow { rule, nullable, first, follow }| json!({ "rule": rule, "nullable": nullable, "first": names(first), "follow": names(follow) });
        rows.into_iter().map(row).collect()
    };
    let written = compiled.is_well_formed().then(|| list(print::written_sets(&compiled.compilation.grammar)))?;
    Some(json!({ "sets": written, "rewritten_sets": rewritten_sets(compiled).map(list) }))
}
