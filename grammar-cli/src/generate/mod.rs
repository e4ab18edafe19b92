//! `grammar generate`: random inputs that the parser takes, and that together use every alternative.

mod lexemes;
mod search;
mod sentences;
mod typist;

use crate::arguments::Generate;
use crate::failure::{Failure, Outcome};
use crate::machine::Machine;
use crate::output::{self, Output, counted};
use crate::overwrite;
use crate::project::Project;
use crate::text::printable;
use grammar_core::model::Grammar;
use search::{Gap, Search};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

/// The fewest inputs, unless a count is given.
const DEFAULT_COUNT: usize = 10;
/// Tries for an input that has not been printed yet. A language may have only a few.
const REDRAWS: usize = 5;
/// The random ones among [`samples`], and their size in tokens.
const SAMPLES: usize = 100;
const SAMPLE_SIZE: usize = 12;

pub fn run(arguments: &Generate, out: &mut Output) -> Outcome {
    let project = Project::load_one(&arguments.selection, arguments.json, out)?;
    let machine = Machine::new(&project.units[0], arguments.selection.entry.as_deref())?;
    let mut search = Search::new(&machine, arguments.seed, arguments.size as usize);
    let inputs = inputs(&mut search, arguments.count);
    if inputs.is_empty() && arguments.count != Some(0) {
        let cause = if search.coverage().any(|(_, gap)| gap == Some(Gap::NeedsRust)) {
            "the grammar needs Rust code to lex its `#[scan]` tokens, which the command cannot run"
        } else {
            "its inputs need `error`, are too long, or are ruled out by precedence or the lexer"
        };
        return Err(Failure::Faulty(format!(
            "found no input for `{}`: {cause}",
            machine.grammar.rules[machine.rule].name
        )));
    }
    if arguments.json {
        return out.print(&format!("{:#}\n", to_json(&machine, arguments.seed, &inputs, &search)));
    }
    match &arguments.output {
        Some(directory) => {
            save(&arguments.selection.file, directory, &inputs, if machine.lexer.unicode { "txt" } else { "bin" })?
        }
        None => print(&inputs, out)?,
    }
    report_coverage(machine.grammar, inputs.len(), &search);
    Ok(())
}

/// Inputs that the parser takes, for trying another parser on.
pub fn samples(machine: &Machine) -> Vec<Vec<u8>> {
    let mut search = Search::new(machine, 0, SAMPLE_SIZE).hasty();
    let mut samples = inputs(&mut search, None);
    samples.extend((0..SAMPLES).filter_map(|_| search.next_random()));
    samples
}

/// Those that cover come first, so that any count gets as much coverage as it can.
fn inputs(search: &mut Search, count: Option<usize>) -> Vec<Vec<u8>> {
    let mut inputs: Vec<_> = std::iter::from_fn(|| search.next_covering()).take(count.unwrap_or(usize::MAX)).collect();
    let mut seen: HashSet<_> = inputs.iter().cloned().collect();
    while !inputs.is_empty() && inputs.len() < count.unwrap_or(DEFAULT_COUNT) {
        let fresh = (0..REDRAWS).filter_map(|_| search.next_random()).find(|input| seen.insert(input.clone()));
        match (fresh, count) {
            (Some(input), _) => inputs.push(input),
            (None, Some(_)) => inputs.push(inputs[inputs.len() - seen.len()].clone()),
            (None, None) => break,
        }
    }
    inputs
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

fn to_json(machine: &Machine, seed: u64, inputs: &[Vec<u8>], search: &Search) -> Value {
    let input =
        |bytes: &Vec<u8>| if machine.lexer.unicode { json!(String::from_utf8_lossy(bytes)) } else { json!(bytes) };
    let gap = |(id, gap): (_, Option<Gap>)| {
        Some(json!({ "alternative": machine.grammar.alternative_text(id), "reason": reason(gap?) }))
    };
    json!({
        "ok": true,
        "seed": seed,
        "inputs": inputs.iter().map(input).collect::<Vec<_>>(),
        "alternatives": search.coverage().count(),
        "uncovered": search.coverage().filter_map(gap).collect::<Vec<_>>(),
    })
}
