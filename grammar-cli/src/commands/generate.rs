//! `grammar generate`: random inputs that the parser takes, and that together use every alternative.

use crate::failure::{Failure, Outcome};
use crate::interpreter::Interpreter;
use crate::io::output::{self, Output, counted};
use crate::io::overwrite;
use crate::io::text::printable;
use crate::load::file::GrammarFile;
use crate::load::selection::Selection;
use crate::sampling::{
    self,
    search::{Gap, Search},
};
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_core::model::Grammar;
use serde_json::{Value, json};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The same seed gives the same inputs
    #[arg(short, long, default_value_t = 0)]
    seed: u64,
    /// How many inputs [default: enough to use every alternative, and at least 10]
    #[arg(short = 'n', long, value_name = "N")]
    count: Option<usize>,
    /// Roughly the most tokens in one input
    #[arg(long, value_name = "TOKENS", default_value_t = 30, value_parser = clap::value_parser!(u32).range(..=100_000))]
    size: u32,
    /// Write each input to a file of its own in this directory
    #[arg(short, long, value_name = "DIRECTORY", conflicts_with = "json")]
    output: Option<PathBuf>,
    /// Print the inputs and the coverage as JSON
    #[arg(long)]
    json: bool,
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        let grammar_file = GrammarFile::load_one(&self.selection, self.json, out)?;
        let interpreter = Interpreter::new(&grammar_file.grammars[0], self.selection.entry.as_deref())?;
        let mut search = Search::new(&interpreter, self.seed, self.size as usize);
        let inputs = sampling::inputs(&mut search, self.count);
        if inputs.is_empty() && self.count != Some(0) {
            let cause = if search.coverage().any(|(_, gap)| gap == Some(Gap::NeedsRust)) {
                "the grammar needs Rust code to lex its `#[scan]` tokens, which the command cannot run"
            } else {
                "its inputs need `error`, are too long, or are ruled out by precedence or the lexer"
            };
            return Err(Failure::Faulty(format!(
                "found no input for `{}`: {cause}",
                interpreter.grammar.rules[interpreter.rule].name
            )));
        }
        if self.json {
            return out.print(&format!("{:#}\n", to_json(&interpreter, self.seed, &inputs, &search)));
        }
        match &self.output {
            Some(directory) => {
                save(&self.selection.file, directory, &inputs, if interpreter.lexer.unicode { "txt" } else { "bin" })?
            }
            None => print(&inputs, out)?,
        }
        report_coverage(interpreter.grammar, inputs.len(), &search);
        Ok(())
    }

    fn wants_json(&self) -> bool {
        self.json
    }
}

fn print(inputs: &[Vec<u8>], out: &mut Output) -> Outcome {
    let has_lines = inputs.iter().any(|input| input.contains(&b'\n'));
    for (index, input) in inputs.iter().enumerate() {
        out.print(if has_lines && index > 0 { "---\n" } else { "" })?;
        out.write_all(input)?;
        out.print(if input.ends_with(b"\n") { "" } else { "\n" })?;
    }
    out.flush()?;
    if has_lines {
        output::to_stderr(
            "note: `---` parts these inputs, as some have several lines; `--output` and `--json` give them exactly",
        );
    }
    Ok(())
}

fn save(source: &Path, directory: &Path, inputs: &[Vec<u8>], extension: &str) -> Outcome {
    std::fs::create_dir_all(directory)
        .map_err(|cause| Failure::Write { name: directory.display().to_string(), cause })?;
    let digits = inputs.len().to_string().len().max(3);
    let paths: Vec<_> =
        (1..=inputs.len()).map(|number| directory.join(format!("{number:0digits$}.{extension}"))).collect();
    paths.iter().try_for_each(|path| overwrite::refuse(source, path))?;
    paths.iter().zip(inputs).try_for_each(|(path, input)| output::save(path, input))
}

fn reason(gap: Gap) -> &'static str {
    match gap {
        Gap::NeedsRust => "it needs Rust code to lex",
        Gap::NotTried => "the count is too small",
        Gap::NotFound => "no input was found; precedence or the lexer may rule it out",
    }
}

fn report_coverage(grammar: &Grammar, inputs: usize, search: &Search) {
    let gaps = || search.coverage().filter_map(|(alternative, gap)| Some((alternative, gap?)));
    for (alternative, gap) in gaps().filter(|&(_, gap)| gap != Gap::NotTried) {
        output::to_stderr(&format!(
            "warning: no input uses `{}`: {}",
            printable(&grammar.alternative_text(alternative)),
            reason(gap)
        ));
    }
    let total = search.coverage().count();
    let cut_short = gaps().any(|(_, gap)| gap == Gap::NotTried);
    let advice = if cut_short { "; leave out `--count` for more" } else { "" };
    output::to_stderr(&format!(
        "{}, using {} of {}{advice}",
        counted(inputs, "input"),
        total - gaps().count(),
        counted(total, "alternative")
    ));
}

fn to_json(interpreter: &Interpreter, seed: u64, inputs: &[Vec<u8>], search: &Search) -> Value {
    let input =
        |bytes: &Vec<u8>| if interpreter.lexer.unicode { json!(String::from_utf8_lossy(bytes)) } else { json!(bytes) };
    let gap = |(id, gap): (_, Option<Gap>)| {
        Some(json!({ "alternative": interpreter.grammar.alternative_text(id), "reason": reason(gap?) }))
    };
    json!({
        "ok": true,
        "seed": seed,
        "inputs": inputs.iter().map(input).collect::<Vec<_>>(),
        "alternatives": search.coverage().count(),
        "uncovered": search.coverage().filter_map(gap).collect::<Vec<_>>(),
    })
}
