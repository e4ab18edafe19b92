//! `grammar sets` and `grammar table`.

use crate::arguments::Inspect;
use crate::failure::Outcome;
use crate::layout::wrap;
use crate::output::Output;
use crate::project::{Project, Tables, Unit};
use crate::text::printable;
use crate::views::{self, SetsRow, StateView, action_text, item_text, token_text, token_texts};
use grammar_core::lr::Action;
use grammar_core::model::Grammar;
use grammar_core::support::ids::{Id, TokenId};
use grammar_core::topdown::TopDown;
use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

/// A first column wider than this would push every line's second column away.
const LABEL_WIDTH: usize = 44;

pub fn sets(arguments: &Inspect, out: &mut Output) -> Outcome {
    show(arguments, out, sets_text, sets_json)
}

pub fn table(arguments: &Inspect, out: &mut Output) -> Outcome {
    show(arguments, out, |unit| unit.tables().map(table_text), |unit| unit.tables().map(table_json))
}

/// Conflicts are errors, but do not stop the output: it is there to help with them.
fn show(
    arguments: &Inspect,
    out: &mut Output,
    text: fn(&Unit) -> Option<String>,
    json: fn(&Unit) -> Option<Value>,
) -> Outcome {
    let project = Project::load(&arguments.selection)?;
    if arguments.json {
        out.print(&project.to_json(json))?;
    } else {
        project.print_errors();
        out.print(&project.sections(text))?;
    }
    project.verdict()
}

/// Lines of a label and a list of words, with the lists aligned.
fn labelled(indent: &str, lines: &[(String, Vec<String>)]) -> String {
    let width = lines.iter().map(|(label, _)| label.width()).filter(|&width| width <= LABEL_WIDTH).max().unwrap_or(0);
    let margin = format!("{indent}{}  ", " ".repeat(width));
    let line = |(label, words): &(String, Vec<String>)| {
        let first = format!("{indent}{}{}  ", printable(label), " ".repeat(width.saturating_sub(label.width())));
        wrap(&first, &margin, words.iter().map(|word| printable(word))).trim_end().to_owned() + "\n"
    };
    lines.iter().map(line).collect()
}

fn rewritten_sets(unit: &Unit) -> Option<Vec<SetsRow>> {
    let tables = unit.tables()?;
    views::rewritten_sets(&tables.analysis.grammar, tables.top_down?)
}

fn sets_text(unit: &Unit) -> Option<String> {
    let names = |set| token_texts(&unit.compilation.grammar, &set);
    let list = |rows: Vec<SetsRow>| -> String {
        let row = |SetsRow { rule, nullable, first, follow }| {
            let nullable = vec![if nullable { "yes" } else { "no" }.to_owned()];
            let sets = [("nullable", nullable), ("FIRST", names(first)), ("FOLLOW", names(follow))];
            format!("{}\n{}", printable(&rule), labelled("  ", &sets.map(|(name, set)| (name.to_owned(), set))))
        };
        rows.into_iter().map(row).collect()
    };
    let written = unit.is_well_formed().then(|| list(views::written_sets(&unit.compilation.grammar)))?;
    Some(
        written + &rewritten_sets(unit).map(|rows| format!("\nAfter rewriting:\n\n{}", list(rows))).unwrap_or_default(),
    )
}

fn sets_json(unit: &Unit) -> Option<Value> {
    let names = |set| token_texts(&unit.compilation.grammar, &set);
    let list = |rows: Vec<SetsRow>| -> Vec<_> {
        let row = |SetsRow { rule, nullable, first, follow }| json!({ "rule": rule, "nullable": nullable, "first": names(first), "follow": names(follow) });
        rows.into_iter().map(row).collect()
    };
    let written = unit.is_well_formed().then(|| list(views::written_sets(&unit.compilation.grammar)))?;
    Some(json!({ "sets": written, "rewritten_sets": rewritten_sets(unit).map(list) }))
}

fn table_text(Tables { backend, analysis, top_down }: Tables) -> String {
    let grammar = &analysis.grammar;
    match top_down {
        Some(parser) => format!("Predictive table for `{}`\n{}", backend.name(), predictive_text(grammar, parser)),
        None => {
            let states: String =
                views::states(grammar, &analysis.table).iter().map(|state| state_text(grammar, state)).collect();
            format!("LR table for `{}`\n{states}", backend.name())
        }
    }
}

fn predictive_text(grammar: &Grammar, parser: &TopDown) -> String {
    let row = |row: views::PredictiveRow| {
        let on = |tokens| [vec!["on".to_owned()], token_texts(grammar, tokens)].concat();
        let mut lines: Vec<_> = row
            .predictions
            .iter()
            .map(|(symbols, tokens)| (format!("{} -> {symbols}", row.rule), on(tokens)))
            .collect();
        let contested = row.contested(grammar);
        let remarks = [("error (nonassoc)", &row.errors), ("conflict", &contested)];
        lines.extend(
            remarks
                .into_iter()
                .filter(|(_, tokens)| !tokens.is_empty())
                .map(|(what, tokens)| (what.to_owned(), on(tokens))),
        );
        format!("\n{}", labelled("", &lines))
    };
    views::predictive_rows(grammar, parser).into_iter().map(row).collect()
}

fn state_text(grammar: &Grammar, state: &StateView) -> String {
    let mut text = format!(
        "\nstate {}, viable prefix: {}\n",
        state.id.index(),
        printable(&state.prefix_text(grammar, usize::MAX))
    );
    let closure = state.closure(grammar);
    for &item in state.kernel.iter().chain(closure.iter().flatten()) {
        text = text + "    " + &printable(&item_text(grammar, item)) + "\n";
    }
    if closure.is_none() {
        let rules = state.predicted.iter().map(|&rule| printable(&grammar.rules[rule].name));
        text = text + &wrap("    and the start of every alternative of: ", "      ", rules) + "\n";
    }
    let on = |tokens: &[TokenId]| {
        ["on".to_owned()].into_iter().chain(tokens.iter().map(|&it| token_text(grammar, it))).collect()
    };
    let mut actions: Vec<_> =
        state.actions.iter().map(|(action, tokens)| (action_text(grammar, tokens[0], *action), on(tokens))).collect();
    for (&token, losers) in &state.overruled {
        let conflict =
            |&loser| (format!("conflict: {}", action_text(grammar, token, Action::Reduce(loser))), on(&[token]));
        actions.extend(losers.iter().map(conflict));
    }
    let goto = |&(rule, target): &(_, grammar_core::support::ids::StateId)| {
        (format!("state {}", target.index()), vec!["on".to_owned(), grammar.rules[rule].name.clone()])
    };
    for (title, lines) in [("ACTION", actions), ("GOTO", state.gotos.iter().map(goto).collect())] {
        if !lines.is_empty() {
            text = text + "  " + title + "\n" + &labelled("    ", &lines);
        }
    }
    text
}

fn table_json(Tables { backend, analysis, top_down }: Tables) -> Value {
    let grammar = &analysis.grammar;
    let Some(parser) = top_down else {
        let states: Vec<_> =
            views::states(grammar, &analysis.table).iter().map(|state| state_json(grammar, state)).collect();
        return json!({ "backend": backend.name(), "states": states });
    };
    let row = |row: views::PredictiveRow| {
        let predictions = row.predictions.iter();
        let predictions = predictions.map(|(symbols, on)| json!({ "production": format!("{} -> {symbols}", row.rule), "on": token_texts(grammar, on) }));
        json!({
            "rule": row.rule,
            "predictions": predictions.collect::<Vec<_>>(),
            "nonassoc": token_texts(grammar, &row.errors),
            "conflicts": token_texts(grammar, &row.contested(grammar)),
        })
    };
    json!({ "backend": backend.name(), "rows": views::predictive_rows(grammar, parser).into_iter().map(row).collect::<Vec<_>>() })
}

fn state_json(grammar: &Grammar, state: &StateView) -> Value {
    let cells = state.actions.iter().flat_map(|(action, tokens)| tokens.iter().map(|&token| (token, *action)));
    let actions = cells.map(|(token, action)| (token_text(grammar, token), action_text(grammar, token, action).into()));
    let gotos = state.gotos.iter().map(|&(rule, target)| (grammar.rules[rule].name.clone(), target.index().into()));
    let conflicts = state.overruled.iter().map(|(&token, losers)| {
        (
            token_text(grammar, token),
            losers.iter().map(|&loser| action_text(grammar, token, Action::Reduce(loser))).collect(),
        )
    });
    json!({
        "state": state.id.index(),
        "prefix": state.prefix.iter().map(|&symbol| views::symbol_text(grammar, symbol)).collect::<Vec<_>>(),
        "items": state.kernel.iter().map(|&item| item_text(grammar, item)).collect::<Vec<_>>(),
        "closure": state.predicted.iter().map(|&rule| &grammar.rules[rule].name).collect::<Vec<_>>(),
        "action": actions.collect::<Map<_, _>>(),
        "goto": gotos.collect::<Map<_, _>>(),
        "conflicts": conflicts.collect::<Map<_, _>>(),
    })
}
