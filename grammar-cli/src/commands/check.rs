//! `grammar check`: the macro's diagnostics, what kind of grammar it is, and where its parser forks.

use crate::analysis::classes::Classes;
use crate::analysis::differences::DIFFERENCES_SHOWN;
use crate::analysis::forks::Forks;
use crate::analysis::slow_paths::SlowPath;
use crate::failure::Outcome;
use crate::io::output::{self, Output, counted};
use crate::io::text::printable;
use crate::load::compiled::CompiledGrammar;
use crate::load::file::GrammarFile;
use crate::load::selection::Selection;
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_core::syntax::Backend;
use serde_json::{Map, Value, json};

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
        let mut grammar_file = GrammarFile::load(&self.selection)?;
        grammar_file.grammars.iter_mut().for_each(|compiled| compiled.search_further(&grammar_file.text));
        if self.json {
            out.print(&grammar_file.to_json(|compiled| to_json(&grammar_file, compiled)))?;
        } else {
            grammar_file.messages().for_each(|message| message.print(&grammar_file.text));
            warn_of_encoding(&grammar_file);
            let summaries: Vec<_> =
                grammar_file.grammars.iter().filter_map(|compiled| summary(&grammar_file, compiled)).collect();
            out.print(&summaries.join("\n"))?;
        }
        grammar_file.verdict()
    }

    fn wants_json(&self) -> bool {
        self.json
    }
}

/// The command reads more encodings than the compiler does.
fn warn_of_encoding(grammar_file: &GrammarFile) {
    let text = &grammar_file.text;
    let encoding = text.converted_from.or(text.has_invalid_bytes().then_some("a legacy code page"));
    if let Some(encoding) = encoding.filter(|_| text.name.ends_with(".rs")) {
        output::to_stderr(&format!("warning: {} is in {encoding}, and rustc reads only UTF-8\n", text.name));
    }
}

fn summary(grammar_file: &GrammarFile, compiled: &CompiledGrammar) -> Option<String> {
    let classes = Classes::of(compiled)?;
    let mut lines = vec![format!("{}: {}", grammar_file.title(compiled), compiled.size_text())];
    for class in &classes.memberships {
        lines.push(format!("  {:23}{:5}{}", class.name, if class.holds { "yes" } else { "no" }, class.detail));
    }
    lines.push(classes.auto_sentence());
    lines.extend(compiled.compilation.grammar.options.backend.map(|it| format!("The options choose `{}`.", it.name())));
    lines.extend(SlowPath::all(compiled).into_iter().map(|slow| slow.sentence));
    match classes.differences.len() {
        0 => lines.push("`lalr` and `lr1` parse alike.".to_owned()),
        count => lines.push(format!("`lalr` would parse differently from `lr1` in {}:", counted(count, "place"))),
    }
    lines.extend(classes.differences.iter().take(DIFFERENCES_SHOWN).map(|it| format!("  {}", it.sentence())));
    if classes.differences.len() > DIFFERENCES_SHOWN {
        lines.push("  (`--json` lists the rest)".to_owned());
    }
    lines.extend(Forks::of(&grammar_file.text, compiled).lines());
    Some(lines.iter().map(|line| printable(line.trim_end()) + "\n").collect())
}

fn to_json(grammar_file: &GrammarFile, compiled: &CompiledGrammar) -> Option<Value> {
    let classes = Classes::of(compiled)?;
    let memberships = classes.memberships.iter().map(|class| {
        let mut fields = json!({ "holds": class.holds, "detail": class.detail });
        if let Some(size) = class.automaton {
            fields["states"] = size.states.into();
            fields["shift_reduce"] = size.conflicts.shift_reduce.into();
            fields["reduce_reduce"] = size.conflicts.reduce_reduce.into();
        }
        (class.key.to_owned(), fields)
    });
    let differences = classes.differences.iter();
    let differences =
        differences.map(|it| json!({ "prefix": it.prefix, "token": it.token, "lalr": it.lalr, "lr1": it.lr1 }));
    let forks = Forks::of(&grammar_file.text, compiled);
    Some(json!({
        "backend": compiled.compilation.parser.as_ref().map(|parser| parser.backend.name()),
        "classes": memberships.collect::<Map<_, _>>(),
        "auto": { "backend": classes.auto.map(Backend::name), "reason": classes.auto_reason },
        "lalr_differences": differences.collect::<Vec<_>>(),
        "slow_paths": SlowPath::all(compiled).iter().map(SlowPath::to_json).collect::<Vec<_>>(),
        "forks": forks.forks_json(),
        "hidden_names": forks.hidden_names_json(),
    }))
}
