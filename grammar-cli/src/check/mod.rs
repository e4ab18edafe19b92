//! `grammar check`: the macro's diagnostics, and what kind of grammar it is.

pub mod classes;
pub mod differences;

use crate::arguments::Inspect;
use crate::failure::Outcome;
use crate::output::{self, Output, counted};
use crate::project::{Project, Unit};
use crate::text::printable;
use classes::Classes;
use differences::DIFFERENCES_SHOWN;
use grammar_core::syntax::Backend;
use serde_json::{Map, Value, json};
use std::collections::BTreeSet;

pub fn run(arguments: &Inspect, out: &mut Output) -> Outcome {
    let project = Project::load(&arguments.selection)?;
    if arguments.json {
        out.print(&project.to_json(to_json))?;
    } else {
        project.messages().for_each(|message| message.print(&project.text));
        warn_of_encoding(&project);
        let summaries: Vec<_> = project.units.iter().filter_map(|unit| summary(&project, unit)).collect();
        out.print(&summaries.join("\n"))?;
    }
    project.verdict()
}

/// The command reads more encodings than the compiler does.
fn warn_of_encoding(project: &Project) {
    let text = &project.text;
    let encoding = text.converted_from.or(text.has_strays().then_some("a legacy code page"));
    if let Some(encoding) = encoding.filter(|_| text.name.ends_with(".rs")) {
        output::to_stderr(&format!("warning: {} is in {encoding}, and rustc reads only UTF-8\n", text.name));
    }
}

pub fn classes(unit: &Unit) -> Option<Classes> {
    Some(Classes::new(&unit.compilation.grammar, unit.compilation.lexer.as_ref()?))
}

/// The numbers of rules, alternatives and tokens, in words.
pub fn size(unit: &Unit) -> String {
    let file = &unit.compilation.file;
    let grammar = &unit.compilation.grammar;
    let rules: BTreeSet<_> = file.rules.iter().map(|rule| &rule.name.text).collect();
    let alternatives = file.rules.iter().map(|rule| rule.alternatives.len()).sum();
    let tokens =
        grammar.tokens.iter().filter(|token| !token.ignored && (token.name.is_some() || token.pattern.is_some()));
    [counted(rules.len(), "rule"), counted(alternatives, "alternative"), counted(tokens.count(), "token")].join(", ")
}

fn summary(project: &Project, unit: &Unit) -> Option<String> {
    let classes = classes(unit)?;
    let mut lines = vec![format!("{}: {}", project.title(unit), size(unit))];
    for class in &classes.memberships {
        lines.push(format!("  {:23}{:5}{}", class.name, if class.holds { "yes" } else { "no" }, class.detail));
    }
    lines.push(classes.auto_sentence());
    lines.extend(unit.compilation.grammar.options.backend.map(|it| format!("The options choose `{}`.", it.name())));
    match classes.differences.len() {
        0 => lines.push("`lalr` and `lr1` parse alike.".to_owned()),
        count => lines.push(format!("`lalr` would parse differently from `lr1` in {}:", counted(count, "place"))),
    }
    lines.extend(classes.differences.iter().take(DIFFERENCES_SHOWN).map(|it| format!("  {}", it.sentence())));
    if classes.differences.len() > DIFFERENCES_SHOWN {
        lines.push("  (`--json` lists the rest)".to_owned());
    }
    Some(lines.iter().map(|line| printable(line.trim_end()) + "\n").collect())
}

fn to_json(unit: &Unit) -> Option<Value> {
    let classes = classes(unit)?;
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
    Some(json!({
        "backend": unit.compilation.parser.as_ref().map(|parser| parser.backend.name()),
        "classes": memberships.collect::<Map<_, _>>(),
        "auto": { "backend": classes.auto.map(Backend::name), "reason": classes.auto_reason },
        "lalr_differences": differences.collect::<Vec<_>>(),
    }))
}
